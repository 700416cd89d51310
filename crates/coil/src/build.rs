//! A coil's dimensions, materials and circuits, and what follows from them alone.

use std::f64::consts::PI;

use hxlab_core::model::{Calculation, choice, count, group, non_negative, positive};
use hxlab_core::{Figure, Impossible, Notes, inputs, require};
use hxlab_correlations::fin::{PlateFin, Schmidt};
use hxlab_correlations::rows::Circuit;
use hxlab_correlations::tube::TubeFlow;
use hxlab_fluids::Properties;
use hxlab_geometry::{CoilDimensions, CoilSurfaces};

use crate::{EfficiencyBasis, Inlets};

inputs! {
    /// How a coil is built.
    pub struct CoilBuild {
        /// Its dimensions
        dimensions: CoilDimensions = group(),
        /// Number of water circuits fed in parallel; needed unless water_coefficient is given
        circuits: Option<u32> = count().unless(&["water_coefficient"]),
        /// How the water is led through the rows
        circuit: Circuit = choice().default_choice("counter-cross"),
        /// Conductivity of the fins
        fin_conductivity: f64 = positive("W/(m K)"),
        /// Conductivity of the tubes
        tube_conductivity: f64 = positive("W/(m K)"),
        /// Fouling resistance inside the tubes
        water_fouling: f64 = non_negative("m2 K/W").default(0.0),
        /// Resistance between tube and fin collar, on the collar's area. Published j factors already include it
        contact_resistance: f64 = non_negative("m2 K/W").default(0.0),
    }
}

/// A build with its areas and its fin worked out.
pub(crate) struct Coil<'a> {
    pub build: &'a CoilBuild,
    pub surfaces: CoilSurfaces,
    pub fin: Schmidt,
}

/// The film inside the tubes.
pub(crate) struct WaterSide {
    pub coefficient: f64,
    pub reynolds: Option<f64>,
}

impl<'a> Coil<'a> {
    pub(crate) fn new(build: &'a CoilBuild, notes: &mut Notes) -> Result<Self, Impossible> {
        let dimensions = &build.dimensions;
        let surfaces = dimensions.compute(notes)?;
        let circuits = build.circuits.unwrap_or(1);
        require!(
            circuits <= surfaces.tube_count,
            "circuits is {circuits}, more than the {} tubes",
            surfaces.tube_count
        );
        let fin = Schmidt::new(&PlateFin {
            tube_outer_diameter: dimensions.tube_outer_diameter,
            transverse_pitch: dimensions.transverse_pitch,
            longitudinal_pitch: dimensions.longitudinal_pitch,
            staggered: dimensions.is_staggered(),
            thickness: dimensions.fin_thickness,
            conductivity: build.fin_conductivity,
        })?;
        Ok(Self { build, surfaces, fin })
    }

    /// The efficiency of fins and bare tube together.
    pub(crate) fn surface_efficiency(&self, fin_efficiency: f64) -> f64 {
        1.0 - self.surfaces.fin_area / self.surfaces.outer_area * (1.0 - fin_efficiency)
    }

    /// The given coefficient, or else that of the flow in one circuit. Each bend remixes the flow, so the entry length
    /// is that of one straight tube.
    pub(crate) fn water_side(
        &self,
        inlets: &Inlets,
        flow: f64,
        water: &Properties,
        notes: &mut Notes,
    ) -> Result<WaterSide, Impossible> {
        let bore = self.build.dimensions.tube_inner_diameter;
        let reynolds =
            self.build.circuits.map(|circuits| 4.0 * flow / f64::from(circuits) / (PI * bore * water.viscosity));
        let coefficient = match (inlets.water_coefficient, reynolds) {
            (Some(given), _) => given,
            (None, Some(reynolds)) => {
                let flow = TubeFlow::default()
                    .reynolds(reynolds)
                    .prandtl(water.prandtl)
                    .diameter_over_length(bore / self.surfaces.tube_length);
                flow.nusselt(notes) * water.conductivity / bore
            }
            (None, None) => {
                return Err(Impossible::new("give water_coefficient, or circuits so that it can be computed"));
            }
        };
        Ok(WaterSide { coefficient: coefficient * inlets.water_coefficient_factor, reynolds })
    }

    /// The resistances in K/W of the water's film, the wall, and fouling with contact.
    pub(crate) fn inner_resistances(&self, water_coefficient: f64) -> [f64; 3] {
        let (build, inner_area) = (self.build, self.surfaces.inner_area);
        let (bore, collar) = (build.dimensions.tube_inner_diameter, build.dimensions.tube_outer_diameter);
        let wall = bore * (collar / bore).ln() / (2.0 * build.tube_conductivity);
        [1.0 / water_coefficient, wall, build.water_fouling + build.contact_resistance * bore / collar]
            .map(|resistance| resistance / inner_area)
    }

    /// Solves α η(α) = `effective` by iterating from η = 0.8.
    ///
    /// η falls no faster than 1/√α, so each pass at least halves the error in ln α.
    pub(crate) fn air_coefficient(&self, basis: EfficiencyBasis, effective: f64) -> Result<f64, Impossible> {
        let fin_share =
            if basis == EfficiencyBasis::Fin { 1.0 } else { self.surfaces.fin_area / self.surfaces.outer_area };
        self.fin
            .coefficient(effective, fin_share)
            .ok_or_else(|| Impossible::new("the air coefficient and the fin efficiency do not converge"))
    }

    pub(crate) fn checked_fin_efficiency(&self, air_coefficient: f64, notes: &mut Notes) -> f64 {
        let efficiency = self.fin.efficiency(air_coefficient);
        if efficiency < 0.5 {
            notes.warn(format_args!(
                "the fin efficiency is {:.2}, below the 0.5 that Schmidt's fin is meant for",
                Figure(efficiency)
            ));
        }
        efficiency
    }
}
