//! A coil's dimensions, materials and circuits, and what follows from them alone.

use std::f64::consts::PI;

use hxlab_core::model::{Calculation, count, group, positive};
use hxlab_core::{Impossible, Notes, inputs, require};
use hxlab_correlations::fin::{PlateFin, Schmidt};
use hxlab_correlations::tube::TubeFlow;
use hxlab_fluids::Properties;
use hxlab_geometry::{CoilDimensions, CoilSurfaces};

inputs! {
    /// How a coil is built.
    pub struct CoilBuild {
        /// Its dimensions
        dimensions: CoilDimensions = group(),
        /// Number of water circuits fed in parallel; needed unless water_coefficient is given
        circuits: Option<u32> = count(),
        /// Conductivity of the fins
        fin_conductivity: f64 = positive("W/(m K)"),
        /// Conductivity of the tubes
        tube_conductivity: f64 = positive("W/(m K)"),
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
        given: Option<f64>,
        flow: f64,
        water: &Properties,
        notes: &mut Notes,
    ) -> Result<WaterSide, Impossible> {
        let bore = self.build.dimensions.tube_inner_diameter;
        let reynolds =
            self.build.circuits.map(|circuits| 4.0 * flow / f64::from(circuits) / (PI * bore * water.viscosity));
        let coefficient = match (given, reynolds) {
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
        Ok(WaterSide { coefficient, reynolds })
    }
}
