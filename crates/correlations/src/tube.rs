//! Mean Nusselt numbers for flow in a round tube.

use hxlab_core::{Notes, Range};

/// Flow is laminar up to this Reynolds number.
pub const LAMINAR_END: f64 = 2300.0;
/// Flow is fully turbulent from this Reynolds number.
pub const TURBULENT_START: f64 = 1e4;

const GNIELINSKI_REYNOLDS: Range = Range::between(3000.0, 5e6);
const GNIELINSKI_PRANDTL: Range = Range::between(0.5, 2000.0);

/// The numbers that describe flow in a tube.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TubeFlow {
    /// Reynolds number on the bore.
    pub reynolds: f64,
    /// Prandtl number.
    pub prandtl: f64,
    /// The bore over the length since the flow was last mixed; zero for developed flow.
    pub diameter_over_length: f64,
}

impl TubeFlow {
    /// Laminar flow with a thermal entry length, at uniform wall temperature.
    ///
    /// Nu = 3.66 + 0.0668 Gz/(1 + 0.04 Gz^⅔), with Gz = Re Pr d/L. Source: H. Hausen (1943).
    fn hausen(&self) -> f64 {
        let graetz = self.reynolds * self.prandtl * self.diameter_over_length;
        3.66 + 0.0668 * graetz / (1.0 + 0.04 * graetz.cbrt().powi(2))
    }

    /// Turbulent flow, with Filonenko's Darcy factor f = (0.790 ln Re − 1.64)⁻².
    ///
    /// Nu = (f/8)(Re − 1000) Pr/[1 + 12.7 √(f/8) (Pr^⅔ − 1)] × [1 + (d/L)^⅔]. Source: V. Gnielinski (1976).
    fn gnielinski(&self, notes: &mut Notes) -> f64 {
        GNIELINSKI_REYNOLDS.vouch("the tube's Re", self.reynolds, "Gnielinski's correlation", notes);
        GNIELINSKI_PRANDTL.vouch("the tube's Pr", self.prandtl, "Gnielinski's correlation", notes);
        let eighth = (0.790 * self.reynolds.ln() - 1.64).powi(-2) / 8.0;
        let developed = eighth * (self.reynolds - 1000.0) * self.prandtl
            / (1.0 + 12.7 * eighth.sqrt() * (self.prandtl.cbrt().powi(2) - 1.0));
        developed * (1.0 + self.diameter_over_length.cbrt().powi(2))
    }

    /// The mean Nusselt number in any regime, without a jump.
    ///
    /// Hausen's up to Re 2300, Gnielinski's from 10 000, and between them the straight line in Re that Gnielinski
    /// (1995) recommends.
    pub fn nusselt(&self, notes: &mut Notes) -> f64 {
        let turbulence = (self.reynolds - LAMINAR_END) / (TURBULENT_START - LAMINAR_END);
        if turbulence <= 0.0 {
            return self.hausen();
        }
        if turbulence >= 1.0 {
            return self.gnielinski(notes);
        }
        let at = |reynolds| Self { reynolds, ..*self };
        (1.0 - turbulence) * at(LAMINAR_END).hausen() + turbulence * at(TURBULENT_START).gnielinski(notes)
    }
}
