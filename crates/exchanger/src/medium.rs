//! The fluids of the two streams of an exchanger.

use hxlab_core::model::common::{ANY_PRESSURE, PRESSURE, QUALITY, REFRIGERANT_TEMPERATURE};
use hxlab_core::model::{Spec, choice, group, quantity};
use hxlab_core::{Impossible, Range, inputs, require};
use hxlab_fluids::{Coolant, Fluid, Medium, OwnProperties};

hxlab_fluids::fluids! {
    /// What flows in a stream.
    StreamFluid {
        /// A side that keeps its temperature, such as a stirred bath, and whose flow is not known
        Isothermal = "isothermal",
    }
}

hxlab_fluids::stated!(HotProperties: hot_density, hot_specific_heat, hot_viscosity, hot_conductivity, hot_fluid_table);
hxlab_fluids::stated!(ColdProperties: cold_density, cold_specific_heat, cold_viscosity, cold_conductivity, cold_fluid_table);

pub(crate) const STEAM_QUALITY: Spec = quantity("-").default(1.0).limits(Range::above(0.0, 1.0)).ordinary(0.5, 1.0);

impl StreamFluid {
    /// The fluid at a pressure. `strict` marks the stated properties that are refused for any other fluid.
    #[inline(always)]
    pub(crate) fn medium(
        self,
        prefix: &'static str,
        mass_fraction: (&str, Option<f64>),
        pressure: f64,
        own: OwnProperties,
        strict: [bool; 4],
    ) -> Result<Medium, Impossible> {
        let fluid = Fluid::at(self as usize)
            .ok_or_else(|| Impossible::new(format!("{self} is only for a side of an exchanger")))?;
        if let Some(name) = own.first_stated(strict) {
            require!(
                fluid == Fluid::Stated,
                "{prefix}{name} is given, but the fluid is {self}. Set the fluid to `stated`"
            );
        }
        Medium::new(fluid, prefix, mass_fraction, pressure, own)
    }
}

inputs! {
    /// The states in which two streams enter, where a temperature does not fix them.
    pub struct SaturatedInlets {
        /// Share of vapour in a hot stream that enters saturated
        hot_quality_in: Option<f64> = QUALITY,
        /// Share of vapour in a cold stream that enters saturated
        cold_quality_in: Option<f64> = QUALITY,
        /// In place of that, the temperature of the liquid before its expansion valve
        liquid_temperature: Option<f64> = REFRIGERANT_TEMPERATURE,
    }
}

inputs! {
    /// The fluids of an exchanger.
    pub struct TwoFluids {
        /// The hot fluid
        hot_fluid: StreamFluid = choice().default_choice("water"),
        /// Its absolute pressure. If left out, it is 101325 Pa, or for steam that of saturation at hot_in
        hot_pressure: Option<f64> = ANY_PRESSURE,
        /// Its share of glycol by mass
        hot_mass_fraction: Option<f64> = Coolant::MASS_FRACTION,
        /// Its properties
        hot_properties: HotProperties = group(),
        /// Share of vapour in entering saturated steam
        steam_quality: f64 = STEAM_QUALITY,
        /// The cold fluid
        cold_fluid: StreamFluid = choice().default_choice("water"),
        /// Its absolute pressure
        cold_pressure: f64 = PRESSURE,
        /// Its share of glycol by mass
        cold_mass_fraction: Option<f64> = Coolant::MASS_FRACTION,
        /// Its properties
        cold_properties: ColdProperties = group(),
        /// Saturated inlets
        saturated: SaturatedInlets = group(),
    }
}
