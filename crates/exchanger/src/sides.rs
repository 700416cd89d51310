//! The passages of the two sides of an exchanger, and the laws that a lab has fitted to them.

use hxlab_core::model::common::{LAW_COEFFICIENT, REYNOLDS};
use hxlab_core::model::{Spec, non_negative, positive, quantity};
use hxlab_core::{Impossible, Notes, Range, inputs, outputs, require};
use hxlab_fluids::Properties;

use crate::stream::Course;

const DIAMETER: Spec = positive("m").ordinary(3e-4, 0.3);
const FLOW_AREA: Spec = positive("m2").ordinary(1e-6, 0.5);
const HOT: &[&str] = &["hot_flow_area", "plate_count"];
const COLD: &[&str] = &["cold_flow_area", "plate_count"];
const EXPONENT: Spec = quantity("-").ordinary(0.2, 1.0);
pub(crate) const AREA: Spec = positive("m2").ordinary(0.002, 500.0);

inputs! {
    /// The passages of an exchanger.
    pub struct Passages {
        /// Hydraulic diameter of the hot side, for its Re
        hot_hydraulic_diameter: Option<f64> = DIAMETER,
        /// Section through which the hot stream flows, in all its channels together
        hot_flow_area: Option<f64> = FLOW_AREA,
        /// Hydraulic diameter of the cold side
        cold_hydraulic_diameter: Option<f64> = DIAMETER,
        /// Section through which the cold stream flows
        cold_flow_area: Option<f64> = FLOW_AREA,
    }
}

outputs! {
    /// What a film coefficient is correlated with, at each stream's mean temperature. It is empty for a change of phase.
    pub struct SideNumbers {
        /// Reynolds number of the hot side
        hot_reynolds: Option<f64> = quantity("-").only_with(HOT),
        /// Its Prandtl number
        hot_prandtl: Option<f64> = quantity("-").only_with(HOT),
        /// Its conductivity
        hot_mean_conductivity: Option<f64> = quantity("W/(m K)").only_with(HOT),
        /// Reynolds number of the cold side
        cold_reynolds: Option<f64> = quantity("-").only_with(COLD),
        /// Its Prandtl number
        cold_prandtl: Option<f64> = quantity("-").only_with(COLD),
        /// Its conductivity
        cold_mean_conductivity: Option<f64> = quantity("W/(m K)").only_with(COLD),
    }
}

/// One phase in its passage.
#[derive(Clone, Copy)]
pub(crate) struct Channel {
    pub diameter: f64,
    pub mass_flux: f64,
    pub fluid: Properties,
    pub reynolds: f64,
}

impl Passages {
    /// None for a side whose passage is not given, or that has no single phase.
    #[inline(always)]
    pub(crate) fn channels(
        &self,
        courses: &[Course<'_>; 2],
        flows: [f64; 2],
    ) -> Result<[Option<Channel>; 2], Impossible> {
        let given =
            [self.hot_hydraulic_diameter, self.hot_flow_area, self.cold_hydraulic_diameter, self.cold_flow_area];
        if given.iter().all(Option::is_none) {
            return Ok([None; 2]);
        }
        let channel = |side: usize, diameter: Option<f64>, area: Option<f64>| {
            let name = courses[side].stream.names.side;
            require!(
                diameter.is_some() == area.is_some(),
                "give both {name}_hydraulic_diameter and {name}_flow_area, or neither"
            );
            let Some((diameter, mass_flux)) = diameter.zip(area.map(|area| flows[side] / area)) else {
                return Ok(None);
            };
            Ok(courses[side].mean_properties()?.map(|fluid| Channel {
                diameter,
                mass_flux,
                fluid,
                reynolds: mass_flux * diameter / fluid.viscosity,
            }))
        };
        Ok([
            channel(0, self.hot_hydraulic_diameter, self.hot_flow_area)?,
            channel(1, self.cold_hydraulic_diameter, self.cold_flow_area)?,
        ])
    }
}

/// Warns of a fluid whose properties at its mean temperature do not stand for its whole passage, as near the critical point.
#[inline(always)]
pub(crate) fn note_variation(courses: &[Course<'_>; 2], channels: &[Option<Channel>; 2], notes: &mut Notes) {
    for (course, channel) in [(&courses[0], &channels[0]), (&courses[1], &channels[1])] {
        let Some(channel) = channel else { continue };
        let ratio = course.heat / ((course.stream.inlet - course.outlet).abs() * channel.fluid.specific_heat);
        if (ratio - 1.0).abs() > 0.05 {
            notes.warn(format_args!(
                "the {} fluid's properties change so much along its passage that one Re and Pr cannot stand for it, and its coefficient may be off by tens of per cent",
                course.stream.names.side));
        }
    }
}

impl SideNumbers {
    #[inline]
    pub(crate) fn of([hot, cold]: &[Option<Channel>; 2]) -> Self {
        Self {
            hot_reynolds: hot.map(|own| own.reynolds),
            hot_prandtl: hot.map(|own| own.fluid.prandtl),
            hot_mean_conductivity: hot.map(|own| own.fluid.conductivity),
            cold_reynolds: cold.map(|own| own.reynolds),
            cold_prandtl: cold.map(|own| own.fluid.prandtl),
            cold_mean_conductivity: cold.map(|own| own.fluid.conductivity),
        }
    }
}

inputs! {
    /// The lab's own Nu = C Re^m Pr^n for each side, under the names that a Wilson plot gives them.
    pub struct Laws {
        /// C of the hot side's own Nu = C Re^m Pr^n
        hot_constant: Option<f64> = LAW_COEFFICIENT,
        /// Its exponent m
        hot_exponent: Option<f64> = EXPONENT,
        /// Its exponent n
        hot_prandtl_exponent: Option<f64> = EXPONENT,
        /// C of the cold side's own law
        cold_constant: Option<f64> = LAW_COEFFICIENT,
        /// Its exponent m
        cold_exponent: Option<f64> = EXPONENT,
        /// Its exponent n
        cold_prandtl_exponent: Option<f64> = EXPONENT,
        /// Resistance of all that has no law: the wall, any fouling, and a side without a law of its own
        other_resistance: Option<f64> = non_negative("K/W").ordinary(0.0, 0.05),
        /// Least Re at which the hot side's law was fitted
        min_hot_reynolds: Option<f64> = REYNOLDS,
        /// The greatest
        max_hot_reynolds: Option<f64> = REYNOLDS,
        /// Least Re at which the cold side's law was fitted
        min_cold_reynolds: Option<f64> = REYNOLDS,
        /// The greatest
        max_cold_reynolds: Option<f64> = REYNOLDS,
    }
}

impl Laws {
    /// The film coefficient of the hot side, 0, or the cold one, if it has a law.
    pub(crate) fn coefficient(
        &self,
        side: usize,
        channel: Option<&Channel>,
        notes: &mut Notes,
    ) -> Result<Option<f64>, Impossible> {
        let (name, reynolds, law) = [
            ("hot", "hot_reynolds", [self.hot_constant, self.hot_exponent, self.hot_prandtl_exponent]),
            ("cold", "cold_reynolds", [self.cold_constant, self.cold_exponent, self.cold_prandtl_exponent]),
        ][side];
        let [Some(constant), Some(exponent), Some(prandtl_exponent)] = law else {
            require!(
                law == [None; 3],
                "a law needs all of {name}_constant, {name}_exponent and {name}_prandtl_exponent"
            );
            return Ok(None);
        };
        let Some(channel) = channel else {
            return Err(Impossible::new(format!(
                "the {name} side's law needs {name}_hydraulic_diameter and {name}_flow_area, and a fluid that keeps its phase"
            )));
        };
        let (least, most) =
            [(self.min_hot_reynolds, self.max_hot_reynolds), (self.min_cold_reynolds, self.max_cold_reynolds)][side];
        let fitted = Range::between(least.unwrap_or(0.0), most.unwrap_or(f64::INFINITY));
        // The law's own first and last runs, rated by it, have a slightly different Re.
        if !fitted.contains(0.98 * channel.reynolds) && !fitted.contains(1.02 * channel.reynolds) {
            fitted.vouch(reynolds, channel.reynolds, "the lab's law", notes);
        }
        Ok(Some(
            constant
                * channel.reynolds.powf(exponent)
                * channel.fluid.prandtl.powf(prandtl_exponent)
                * channel.fluid.conductivity
                / channel.diameter,
        ))
    }
}
