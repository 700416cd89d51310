//! How a section of film is built, and how it takes heat at one point.

use hxlab_core::model::common::GAS_COEFFICIENT;
use hxlab_core::model::{Calculation, count, non_negative, positive, temperature};
use hxlab_core::{Figure, Impossible, Notes, inputs, require};
use hxlab_correlations::digon::{DigonFlow, DigonLaminar};
use hxlab_correlations::friction::churchill;
use hxlab_correlations::scatter;
use hxlab_correlations::tube::{across_regimes, note_velocity};
use hxlab_geometry::{Duct, DuctSection};

use crate::surface::{Local, Point, Slot, Surface, turbulent_nusselt};

inputs! {
    /// One section and the gap beside it.
    pub struct FilmSection {
        /// Half the distance between a duct's welds
        half_width: f64 = positive("m").ordinary(0.001, 0.2),
        /// Half the greatest gap between the films
        half_height: f64 = positive("m").ordinary(0.0003, 0.1),
        /// Length of the ducts
        duct_length: f64 = positive("m").ordinary(0.1, 20.0),
        /// Ducts side by side in one section
        ducts_per_section: u32 = count().ordinary(1.0, 500.0),
        /// Width of the weld between two ducts, which passes no heat
        weld_width: f64 = non_negative("m").default(0.0).ordinary(0.0, 0.05),
        /// Distance between sections, centre to centre
        section_pitch: f64 = positive("m").ordinary(0.002, 0.3),
        /// Thickness of one film
        film_thickness: f64 = positive("m").ordinary(1e-5, 0.003),
        /// Conductivity of the film
        film_conductivity: f64 = positive("W/(m K)").ordinary(0.1, 430.0),
        /// Highest temperature at which the film may work
        temperature_limit: f64 = temperature().ordinary(40.0, 300.0),
        /// Highest stress at which the film may work
        allowed_stress: Option<f64> = positive("Pa").ordinary(500000.0, 5e8),
        /// Film coefficient of the gas; correlated if left out
        gas_coefficient: Option<f64> = GAS_COEFFICIENT,
        /// Nu of the water in its ducts
        @hidden gnielinski_duct: f64 = scatter::GNIELINSKI_ADAPTED,
        /// Nu of the gas in its gap
        @hidden gnielinski_slot: f64 = scatter::GNIELINSKI_ADAPTED,
        /// The friction factors
        @hidden friction: f64 = scatter::FRICTION,
    }
}

/// A section whose parts fit together.
pub(super) struct Built<'a> {
    pub section: &'a FilmSection,
    pub duct: DuctSection,
    laminar: DigonLaminar,
    /// The gas's flow area and hydraulic diameter in one gap.
    pub gas_area: f64,
    gas_diameter: f64,
}

/// The two films at one point.
pub(super) struct Films {
    pub slot: Slot,
    pub gas_coefficient: f64,
    pub water_velocity: f64,
    pub water_reynolds: f64,
    pub water_coefficient: f64,
}

impl<'a> Built<'a> {
    pub(super) fn new(section: &'a FilmSection, notes: &mut Notes) -> Result<Self, Impossible> {
        let duct = Duct::default().half_width(section.half_width).half_height(section.half_height).compute(notes)?;
        let thickness = 2.0 * (section.half_height + section.film_thickness);
        require!(
            thickness < section.section_pitch,
            "section_pitch, {} m, must exceed a duct's thickness, {} m",
            Figure(section.section_pitch),
            Figure(thickness)
        );
        require!(
            section.film_thickness < section.half_height,
            "film_thickness, {} m, must be less than half_height",
            Figure(section.film_thickness)
        );
        let beside_one = (2.0 * section.half_width + section.weld_width) * section.section_pitch
            - duct.area
            - duct.perimeter * section.film_thickness;
        require!(beside_one > 0.0, "the sections leave no room for the gas");
        Ok(Self {
            section,
            duct,
            laminar: DigonFlow::default().aspect_ratio(duct.aspect_ratio).compute(notes)?,
            gas_area: beside_one * f64::from(section.ducts_per_section),
            gas_diameter: 4.0 * beside_one / (duct.perimeter + 2.0 * section.weld_width),
        })
    }

    /// The heated surface in each metre of one section.
    pub(super) fn perimeter(&self) -> f64 {
        self.duct.perimeter * f64::from(self.section.ducts_per_section)
    }

    pub(super) fn film_resistance(&self) -> f64 {
        self.section.film_thickness / self.section.film_conductivity
    }

    fn slot(&self, point: &Point) -> Slot {
        Slot::new(point, self.gas_area, self.gas_diameter)
    }

    /// The water's velocity and Reynolds number.
    fn water_motion(&self, point: &Point) -> (f64, f64) {
        let mass_velocity = point.water_flow / (self.duct.area * f64::from(self.section.ducts_per_section));
        (mass_velocity / point.water.density, mass_velocity * self.duct.hydraulic_diameter / point.water.viscosity)
    }

    pub(super) fn films(&self, point: &Point, notes: &mut Notes) -> Films {
        let (slot, water, diameter) = (self.slot(point), &point.water, self.duct.hydraulic_diameter);
        let (water_velocity, water_reynolds) = self.water_motion(point);
        note_velocity("ducts", water_velocity, 1e3, notes);
        let nusselt = self.section.gnielinski_duct
            * across_regimes(
                water_reynolds,
                |_| self.laminar.nusselt_t,
                |reynolds| turbulent_nusselt(reynolds, water.prandtl, notes),
            );
        let gas_coefficient = self
            .section
            .gas_coefficient
            .unwrap_or_else(|| slot.coefficient(self.section.gnielinski_slot * slot.nusselt(notes)));
        Films {
            slot,
            gas_coefficient,
            water_velocity,
            water_reynolds,
            water_coefficient: nusselt * water.conductivity / diameter,
        }
    }
}

impl Surface for Built<'_> {
    fn local(&self, point: &Point, notes: &mut Notes) -> Local {
        let films = self.films(point, notes);
        let ratio = films.gas_coefficient * (self.film_resistance() + 1.0 / films.water_coefficient);
        let dry = (point.water_temperature + ratio * point.gas_temperature) / (1.0 + ratio);
        let wet = point.wet.and_then(|wet| wet.surface(dry, ratio).map(|surface| (surface, wet.flux(surface))));
        let (surface, flux) = wet.unwrap_or((dry, 0.0));
        Local {
            sensible: self.perimeter() * films.gas_coefficient * (point.gas_temperature - surface),
            condensate: self.perimeter() * films.gas_coefficient * flux,
            surface,
        }
    }

    fn gradients(&self, point: &Point, notes: &mut Notes) -> [f64; 2] {
        let (velocity, reynolds) = self.water_motion(point);
        let friction = churchill(reynolds * 64.0 / self.laminar.poiseuille_number, 0.0, notes);
        let water = friction / self.duct.hydraulic_diameter * point.water.density * velocity.powi(2) / 2.0;
        [self.slot(point).gradient(0.0, notes), water].map(|gradient| self.section.friction * gradient)
    }
}
