//! A tube or an annulus with one phase flowing through it.

use std::f64::consts::PI;

use hxlab_core::{Impossible, Notes, choices};
use hxlab_correlations::annulus::{self, AnnulusFlow};
use hxlab_correlations::friction::churchill;
use hxlab_correlations::tube::{DENSEST_GAS, TubeCorrelation, TubeFlow, WaterFlow, note_velocity, stender_merkel};
use hxlab_fluids::{Medium, Properties};

pub(crate) const STENDER_MERKEL: &str = "the formula of Stender and Merkel";

choices! {
    /// Whether a liquid's coefficient and friction allow for its viscosity at the wall, by Sieder and Tate.
    pub enum WallCorrection {
        /// For every liquid but water and the glycols
        Auto = "auto",
        /// For every liquid
        SiederTate = "sieder-tate",
        /// For none
        None = "none",
    }
}

impl WallCorrection {
    /// Whether it applies to this fluid, whose properties in the bulk these are.
    #[inline]
    pub(crate) fn applies(self, medium: &Medium, bulk: &Properties) -> bool {
        (self == Self::SiederTate || self == Self::Auto && !medium.is_watery()) && bulk.density > DENSEST_GAS
    }
}

/// Sieder and Tate's factor on the coefficient of a liquid at `bulk`. A wall at which that would freeze or boil is taken
/// at that limit.
pub(crate) fn sieder_tate(medium: &Medium, bulk: Properties, wall: f64) -> Result<f64, Impossible> {
    let boiling =
        medium.isobar().and_then(|isobar| isobar.dome()).map_or(f64::INFINITY, |dome| dome.temperatures[0] - 1e-6);
    Ok((bulk.viscosity / medium.at(wall.max(medium.freezing_point()).min(boiling))?.viscosity).powf(0.14))
}

/// A round tube if `core` is zero, otherwise an annulus that is heated through its core.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    pub bore: f64,
    pub core: f64,
}

/// The flow in a passage, at its mean temperature.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    pub passage: Passage,
    pub temperature: f64,
    pub liquid: Properties,
    pub mass_flow: f64,
    pub velocity: f64,
    pub reynolds: f64,
}

impl Passage {
    /// What a message calls it.
    pub(crate) fn name(&self) -> &'static str {
        if self.core == 0.0 { "tube" } else { "annulus" }
    }

    pub(crate) fn area(&self) -> f64 {
        PI / 4.0 * (self.bore * self.bore - self.core * self.core)
    }

    pub(crate) fn hydraulic_diameter(&self) -> f64 {
        self.bore - self.core
    }

    #[inline]
    pub(crate) fn carrying(self, mass_flow: f64, temperature: f64, liquid: Properties) -> Stream {
        let mass_velocity = mass_flow / self.area();
        let reynolds = mass_velocity * self.hydraulic_diameter() / liquid.viscosity;
        Stream { passage: self, temperature, liquid, mass_flow, velocity: mass_velocity / liquid.density, reynolds }
    }
}

impl Stream {
    #[inline(always)]
    pub(crate) fn note_velocity(&self, notes: &mut Notes) {
        note_velocity(self.passage.name(), self.velocity, self.liquid.density, notes);
    }

    pub(crate) fn capacity_rate(&self) -> f64 {
        self.mass_flow * self.liquid.specific_heat
    }

    /// The mean film coefficient over `length`. An annulus has one correlation, whatever is asked for.
    pub(crate) fn coefficient(self, correlation: TubeCorrelation, length: f64, notes: &mut Notes) -> f64 {
        let (Passage { bore, core }, diameter) = (self.passage, self.passage.hydraulic_diameter());
        let (reynolds, prandtl, diameter_over_length) = (self.reynolds, self.liquid.prandtl, diameter / length);
        let nusselt = match core {
            0.0 => TubeFlow::default()
                .correlation(correlation)
                .reynolds(reynolds)
                .prandtl(prandtl)
                .diameter_over_length(diameter_over_length)
                .nusselt(notes),
            _ => AnnulusFlow { reynolds, prandtl, diameter_ratio: core / bore, diameter_over_length }.nusselt(notes),
        };
        nusselt * self.liquid.conductivity / diameter
    }

    #[inline(always)]
    pub(crate) fn stender_merkel(&self, notes: &mut Notes) -> f64 {
        let Passage { bore, core } = self.passage;
        let (heated_diameter, name) = if core == 0.0 {
            (bore, "the tube's Re")
        } else {
            ((bore * bore - core * core) / core, "the annulus's Re")
        };
        stender_merkel(
            &WaterFlow {
                temperature: self.temperature,
                velocity: self.velocity,
                heated_diameter,
                reynolds: self.reynolds,
            },
            name,
            notes,
        )
    }

    /// The factor on friction that goes with this factor of [`sieder_tate`] on the coefficient. It is a power of the same
    /// ratio of viscosities, by Sieder and Tate as Perry's handbook gives it, and passes evenly from laminar to turbulent.
    fn at_the_wall(self, wall_factor: f64) -> f64 {
        let [laminar, turbulent] = if wall_factor < 1.0 { [0.23, 0.11] } else { [0.38, 0.17] };
        let turbulence = ((self.reynolds - 2100.0) / 1900.0).clamp(0.0, 1.0);
        wall_factor.powf(-(laminar + turbulence * (turbulent - laminar)) / 0.14)
    }

    #[inline(always)]
    pub(crate) fn darcy_friction(&self, roughness: f64, wall_factor: f64, notes: &mut Notes) -> f64 {
        let Passage { bore, core } = self.passage;
        let equivalent = if core == 0.0 { 1.0 } else { annulus::tube_equivalent(core / bore) };
        let isothermal = churchill(self.reynolds * equivalent, roughness / self.passage.hydraulic_diameter(), notes);
        if wall_factor == 1.0 { isothermal } else { isothermal * self.at_the_wall(wall_factor) }
    }

    /// The pressure lost to friction over `length`, and to fittings worth `losses` velocity heads.
    #[inline]
    pub(crate) fn pressure_drop(&self, darcy_friction: f64, length: f64, losses: f64) -> f64 {
        (darcy_friction * length / self.passage.hydraulic_diameter() + losses)
            * self.liquid.density
            * self.velocity
            * self.velocity
            / 2.0
    }
}
