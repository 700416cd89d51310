//! The `liquid` model.

use hxlab_core::model::{About, Calculation, choice, group, positive, quantity, temperature};
use hxlab_core::{ATMOSPHERE, Impossible, Notes, choices, inputs, outputs};

use crate::{Properties, water};

choices! {
    /// The liquids whose properties are built in.
    pub enum LiquidKind {
        /// Pure water
        Water = "water",
    }
}

inputs! {
    /// A liquid at one state.
    pub struct Liquid {
        /// Which liquid
        fluid: LiquidKind = choice().default_choice("water"),
        /// Temperature
        temperature: f64 = temperature(),
        /// Absolute pressure
        pressure: f64 = positive("Pa").default(ATMOSPHERE),
    }
}

outputs! {
    /// The properties of a liquid.
    pub struct LiquidState {
        /// The properties that every fluid gives
        properties: Properties = group(),
        /// Boiling point at this pressure
        boiling_point: Option<f64> = quantity("°C"),
    }
}

impl Calculation for Liquid {
    const ABOUT: About = About {
        name: "liquid",
        summary: "Properties of a liquid",
        method: "Water follows IAPWS-IF97, with the IAPWS viscosity (2008) and conductivity (2011), from 0 to 350 °C and \
                 up to 100 MPa. Water that would boil at the given pressure is taken as pressurised, with a warning; \
                 vapour properties are never returned. The conductivity leaves out the critical enhancement, which \
                 passes 1 % above about 280 °C.",
        example: "temperature=180degF pressure=3bar",
    };
    type Output = LiquidState;

    fn compute(&self, notes: &mut Notes) -> Result<LiquidState, Impossible> {
        let properties = water::liquid(self.temperature, self.pressure)?;
        water::note_boiling("temperature", self.temperature, self.pressure, notes);
        Ok(LiquidState { properties, boiling_point: water::boiling_point(self.pressure) })
    }
}
