//! Mean Nusselt numbers for flow in a round tube, and the `tube-nusselt` model.

use hxlab_core::model::common::REYNOLDS;
use hxlab_core::model::{About, Calculation, choice, non_negative, positive, quantity};
use hxlab_core::{Figure, Impossible, Notes, Range, choices, inputs, outputs, require};

use crate::scatter;

/// The Reynolds number up to which the flow in a tube is laminar.
#[doc(hidden)]
pub const LAMINAR_END: f64 = 2300.0;
const TURBULENT_START: f64 = 1e4;

const HAUSEN_REYNOLDS: Range = Range::between(0.0, LAMINAR_END);
const GNIELINSKI_REYNOLDS: Range = Range::between(3000.0, 5e6);
const GNIELINSKI_PRANDTL: Range = Range::between(0.5, 2000.0);
const GNIELINSKI_SHORTNESS: Range = Range::between(0.0, 1.0);
const TURBULENT_REYNOLDS: Range = Range::between(TURBULENT_START, f64::INFINITY);
const DITTUS_BOELTER_PRANDTL: Range = Range::between(0.6, 160.0);
const DITTUS_BOELTER_SHORTNESS: Range = Range::between(0.0, 0.1);

choices! {
    /// The correlations for a round tube.
    pub enum TubeCorrelation {
        /// Hausen's up to Re 2300, Gnielinski's from 10 000, and a straight line between
        Auto = "auto",
        /// Laminar with a thermal entry length: Re up to 2300
        Hausen = "hausen",
        /// Turbulent: Re 3000 to 5e6, Pr 0.5 to 2000
        Gnielinski = "gnielinski",
        /// Turbulent, fluid being heated: Re from 10 000, Pr 0.6 to 160, at least 10 bores long
        DittusBoelterHeating = "dittus-boelter-heating",
        /// The same for a fluid being cooled
        DittusBoelterCooling = "dittus-boelter-cooling",
    }
}

choices! {
    /// The state of a flow in a tube or an annulus.
    pub enum Regime {
        /// Re up to 2300
        Laminar = "laminar",
        /// Between the two, where any correlation is rough
        Transitional = "transitional",
        /// Re from 10 000
        Turbulent = "turbulent",
    }
}

impl Regime {
    /// The regime at a Reynolds number.
    #[inline]
    pub fn at(reynolds: f64) -> Self {
        if reynolds <= LAMINAR_END {
            Self::Laminar
        } else if reynolds < TURBULENT_START {
            Self::Transitional
        } else {
            Self::Turbulent
        }
    }
}

/// No rig runs a liquid faster than this, in m/s. Pipes erode from about a third of it.
const FASTEST_LIQUID: f64 = 10.0;

/// About a third of the speed of sound in air, in m/s.
const FASTEST_GAS: f64 = 100.0;
/// A fluid that is lighter than this, in kg/m³, is taken as a gas.
#[doc(hidden)]
pub const DENSEST_GAS: f64 = 300.0;

/// Warns of a fluid that is too fast to be believed, in the passage called `place`.
#[doc(hidden)]
#[inline(always)]
pub fn note_velocity(place: &str, velocity: f64, density: f64, notes: &mut Notes) {
    if density < DENSEST_GAS {
        if velocity > FASTEST_GAS {
            notes.warn(format_args!(
                "the gas runs at {:.3} m/s in the {place}, where its compression is felt but not allowed for",
                Figure(velocity)
            ));
        }
    } else if velocity > FASTEST_LIQUID {
        notes.warn(format_args!(
            "the liquid runs at {:.3} m/s in the {place}, which is hardly possible. Check the flow and the bore",
            Figure(velocity)
        ));
    }
}

/// Says so if the flow in the passage called `place` is transitional.
#[doc(hidden)]
#[inline]
pub fn note_transition(place: &str, reynolds: f64, notes: &mut Notes) {
    if Regime::at(reynolds) == Regime::Transitional {
        notes.remark(format_args!(
            "the flow in the {place} is transitional (Re {:.2}), so its coefficient is rough",
            Figure(reynolds)
        ));
    }
}

/// Joins a laminar and a turbulent correlation, both functions of Re, by the straight line of Gnielinski (1995).
pub fn across_regimes(reynolds: f64, laminar: impl FnOnce(f64) -> f64, turbulent: impl FnOnce(f64) -> f64) -> f64 {
    match Regime::at(reynolds) {
        Regime::Laminar => laminar(reynolds),
        Regime::Turbulent => turbulent(reynolds),
        Regime::Transitional => {
            let turbulence = (reynolds - LAMINAR_END) / (TURBULENT_START - LAMINAR_END);
            (1.0 - turbulence) * laminar(LAMINAR_END) + turbulence * turbulent(TURBULENT_START)
        }
    }
}

inputs! {
    /// Flow in a round tube.
    pub struct TubeFlow {
        /// Which correlation
        correlation: TubeCorrelation = choice().default_choice("auto"),
        /// Reynolds number on the bore
        reynolds: f64 = REYNOLDS,
        /// Prandtl number
        prandtl: f64 = positive("-").ordinary(0.5, 2000.0),
        /// The bore over the length since the flow was last mixed; zero for developed flow
        diameter_over_length: f64 = non_negative("-").default(0.0).ordinary(0.0, 0.5),
        /// Nu by Gnielinski (1976)
        @hidden gnielinski: f64 = scatter::GNIELINSKI,
        /// Nu by Dittus and Boelter
        @hidden dittus_boelter: f64 = scatter::DITTUS_BOELTER,
    }
}

outputs! {
    /// Heat transfer in a tube.
    pub struct TubeNusselt {
        /// Mean Nusselt number on the bore
        nusselt: f64 = quantity("-"),
        /// State of the flow
        regime: Regime = choice(),
    }
}

impl TubeFlow {
    fn by_hausen(&self, reynolds: f64, notes: &mut Notes) -> f64 {
        HAUSEN_REYNOLDS.vouch("the tube's Re", reynolds, "Hausen's correlation", notes);
        let graetz = reynolds * self.prandtl * self.diameter_over_length;
        self.gnielinski * (3.66 + 0.0668 * graetz / (1.0 + 0.04 * graetz.powf(2.0 / 3.0)))
    }

    #[inline]
    fn by_gnielinski(&self, reynolds: f64, notes: &mut Notes) -> f64 {
        const SOURCE: &str = "Gnielinski's correlation";
        GNIELINSKI_REYNOLDS.vouch("the tube's Re", reynolds, SOURCE, notes);
        GNIELINSKI_PRANDTL.vouch("the tube's Pr", self.prandtl, SOURCE, notes);
        GNIELINSKI_SHORTNESS.vouch("the bore over the length", self.diameter_over_length, SOURCE, notes);
        let eighth = (0.790 * reynolds.ln() - 1.64).powi(-2) / 8.0;
        let developed = eighth * (reynolds - 1000.0) * self.prandtl
            / (1.0 + 12.7 * eighth.sqrt() * (self.prandtl.powf(2.0 / 3.0) - 1.0));
        let entry = if self.diameter_over_length == 0.0 { 0.0 } else { self.diameter_over_length.powf(2.0 / 3.0) };
        self.gnielinski * developed * (1.0 + entry)
    }

    fn by_dittus_boelter(&self, exponent: f64, notes: &mut Notes) -> f64 {
        const SOURCE: &str = "the Dittus–Boelter correlation";
        TURBULENT_REYNOLDS.vouch("the tube's Re", self.reynolds, SOURCE, notes);
        DITTUS_BOELTER_PRANDTL.vouch("the tube's Pr", self.prandtl, SOURCE, notes);
        DITTUS_BOELTER_SHORTNESS.vouch("the bore over the length", self.diameter_over_length, SOURCE, notes);
        self.dittus_boelter * 0.023 * self.reynolds.powf(0.8) * self.prandtl.powf(exponent)
    }

    /// The mean Nusselt number, with a warning outside the correlation's range.
    #[inline]
    pub fn nusselt(&self, notes: &mut Notes) -> f64 {
        match self.correlation {
            TubeCorrelation::Auto => across_regimes(
                self.reynolds,
                |reynolds| self.by_hausen(reynolds, &mut Notes::muted()),
                |reynolds| self.by_gnielinski(reynolds, notes),
            ),
            TubeCorrelation::Hausen => self.by_hausen(self.reynolds, notes),
            TubeCorrelation::Gnielinski => self.by_gnielinski(self.reynolds, notes),
            TubeCorrelation::DittusBoelterHeating => self.by_dittus_boelter(0.4, notes),
            TubeCorrelation::DittusBoelterCooling => self.by_dittus_boelter(0.3, notes),
        }
    }
}

impl Calculation for TubeFlow {
    const ABOUT: About = About {
        name: "tube-nusselt",
        summary: "Mean Nusselt number in a round tube, from laminar to turbulent flow",
        method: "```text\n\
                 hausen          Nu = 3.66 + 0.0668 Gz/(1 + 0.04 Gz^(2/3))    Gz = Re Pr d/L, uniform wall temperature\n\
                 gnielinski      Nu = (f/8)(Re − 1000) Pr/[1 + 12.7 √(f/8) (Pr^(2/3) − 1)] × [1 + (d/L)^(2/3)]\n                \
                 f = (0.790 ln Re − 1.64)^−2\n\
                 dittus-boelter  Nu = 0.023 Re^0.8 Pr^n    n = 0.4 heating, 0.3 cooling\n\
                 ```\n\n\
                 No allowance is made for properties at the wall, or for free convection in laminar flow.",
        example: "reynolds=6000 prandtl=4.3 diameter_over_length=0.02",
    };
    type Output = TubeNusselt;

    fn compute(&self, notes: &mut Notes) -> Result<TubeNusselt, Impossible> {
        let nusselt = self.nusselt(notes);
        require!(
            nusselt > 0.0,
            "Gnielinski's correlation is not positive at Re {} and Pr {}",
            Figure(self.reynolds),
            Figure(self.prandtl)
        );
        Ok(TubeNusselt { nusselt, regime: Regime::at(self.reynolds) })
    }
}

/// Turbulent water in a passage, for [`stender_merkel`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WaterFlow {
    /// Mean temperature in °C.
    pub temperature: f64,
    /// Mean velocity in m/s.
    pub velocity: f64,
    /// Four times the flow area over the heated perimeter, in m.
    pub heated_diameter: f64,
    /// Reynolds number, for the check of the range.
    pub reynolds: f64,
}

/// The film coefficient of turbulent water by Stender and Merkel, in W/(m² K): α = 2040 (1 + 0.015 t) w^0.87/d^0.13.
///
/// Below Re 10 000 it warns, calling that number `name`. Source: as quoted by Vasković.
#[inline(always)]
pub fn stender_merkel(flow: &WaterFlow, name: &str, notes: &mut Notes) -> f64 {
    TURBULENT_REYNOLDS.vouch(name, flow.reynolds, "the Stender–Merkel formula", notes);
    2040.0
        * (1.0 + 0.015 * flow.temperature)
        * flow.velocity
        * (-0.13 * (flow.velocity * flow.heated_diameter).ln()).exp()
}
