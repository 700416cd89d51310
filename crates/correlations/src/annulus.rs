//! A concentric annulus that is heated or cooled through its inner wall, the outer one being insulated.
//!
//! Source: V. Gnielinski, Heat Transfer Engineering 30 (2009), and his chapter G2 of the VDI Heat Atlas.

use hxlab_core::{Notes, Range};

use crate::tube::across_regimes;

const REYNOLDS: Range = Range::between(0.0, 1e6);
const PRANDTL: Range = Range::between(0.6, 1000.0);
const DIAMETER_RATIO: Range = Range::between(0.1, 1.0);

/// The numbers that describe flow in an annulus. Its hydraulic diameter is the outer diameter less the inner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AnnulusFlow {
    /// Reynolds number on the hydraulic diameter.
    pub reynolds: f64,
    /// Prandtl number.
    pub prandtl: f64,
    /// The inner diameter over the outer.
    pub diameter_ratio: f64,
    /// The hydraulic diameter over the length; zero for developed flow.
    pub diameter_over_length: f64,
}

/// The factor that turns an annulus's Re into that of a round tube with the same friction factor.
///
/// It makes 64/Re exact for laminar flow, and is ⅔ for a narrow gap.
#[inline]
pub fn tube_equivalent(diameter_ratio: f64) -> f64 {
    let (a, gap) = (diameter_ratio, 1.0 - diameter_ratio);
    if gap < 2e-3 { 2.0 / 3.0 } else { (1.0 + a * a + (1.0 - a * a) / a.ln()) / (gap * gap) }
}

impl AnnulusFlow {
    /// The mean Nusselt number on the hydraulic diameter, in any regime and without a jump.
    pub fn nusselt(&self, notes: &mut Notes) -> f64 {
        const SOURCE: &str = "Gnielinski's annulus correlation";
        let Self { prandtl, diameter_ratio: a, diameter_over_length: shortness, .. } = *self;
        REYNOLDS.vouch("the annulus's Re", self.reynolds, SOURCE, notes);
        PRANDTL.vouch("the annulus's Pr", prandtl, SOURCE, notes);
        DIAMETER_RATIO.vouch("the ratio of the annulus's diameters", a, SOURCE, notes);
        let laminar = |reynolds: f64| {
            ((3.66 + 1.2 * a.powf(-0.8)).powi(3)
                + (1.615 * (1.0 + 0.14 / a.sqrt())).powi(3) * reynolds * prandtl * shortness)
                .cbrt()
        };
        let turbulent = |reynolds: f64| {
            let eighth = (1.8 * (reynolds * tube_equivalent(a)).log10() - 1.5).powi(-2) / 8.0;
            let offset = 1.07 + 900.0 / reynolds - 0.63 / (1.0 + 10.0 * prandtl);
            let developed =
                eighth * reynolds * prandtl / (offset + 12.7 * eighth.sqrt() * (prandtl.powf(2.0 / 3.0) - 1.0));
            developed * (1.0 + shortness.powf(2.0 / 3.0)) * 0.75 * a.powf(-0.17)
        };
        across_regimes(self.reynolds, laminar, turbulent)
    }
}
