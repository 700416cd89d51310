//! The fluid in one stream of a rig.

use hxlab_core::model::Flow;
use hxlab_core::{Impossible, Notes, choices, require};
use hxlab_fluids::air::Air;
use hxlab_fluids::{Coolant, LiquidKind, Properties};

choices! {
    /// What flows in a stream.
    pub enum StreamFluid {
        /// Liquid water
        Water = "water",
        /// Water with ethylene glycol
        EthyleneGlycol = "ethylene-glycol",
        /// Water with propylene glycol
        PropyleneGlycol = "propylene-glycol",
        /// Dry air
        Air = "air",
        /// A fluid whose properties are given
        Stated = "stated",
        /// Condensing steam, on the hot side of an exchanger
        Steam = "steam",
    }
}

/// A fluid that keeps its phase.
pub(crate) enum Medium {
    Liquid(Coolant),
    Air(f64),
    /// NaN stands for a property that was not given.
    Stated(Properties),
}

/// A value, and the name of the input that gives it.
pub(crate) type Named = (&'static str, Option<f64>);

impl Medium {
    /// `stated` holds the density, the specific heat and the viscosity.
    #[inline]
    pub(crate) fn new(
        fluid: StreamFluid,
        mass_fraction: Named,
        pressure: f64,
        stated: [Named; 3],
    ) -> Result<Self, Impossible> {
        if let Some((name, _)) = stated.iter().find(|(_, value)| value.is_some() && fluid != StreamFluid::Stated) {
            return Err(Impossible::new(format!(
                "{name} is given, but the fluid is {fluid}. Set the fluid to `stated`"
            )));
        }
        let kind = match fluid {
            StreamFluid::Water => LiquidKind::Water,
            StreamFluid::EthyleneGlycol => LiquidKind::EthyleneGlycol,
            StreamFluid::PropyleneGlycol => LiquidKind::PropyleneGlycol,
            StreamFluid::Air => return Ok(Self::Air(pressure)),
            StreamFluid::Stated => {
                let [density, specific_heat, viscosity] = stated.map(|(_, value)| value.unwrap_or(f64::NAN));
                return Ok(Self::Stated(Properties::new(density, specific_heat, viscosity, f64::NAN)));
            }
            StreamFluid::Steam => return Err(Impossible::new("steam can only be the hot side of an exchanger")),
        };
        Coolant::new(kind, mass_fraction, pressure).map(Self::Liquid)
    }

    #[inline]
    pub(crate) fn check<const N: usize>(
        &self,
        temperatures: [(&str, f64); N],
        notes: &mut Notes,
    ) -> Result<(), Impossible> {
        if let Self::Liquid(liquid) = self { liquid.check(temperatures, notes) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn at(&self, temperature: f64) -> Result<Properties, Impossible> {
        match self {
            Self::Liquid(liquid) => liquid.at(temperature),
            Self::Air(pressure) => Ok(Air::dry(temperature, *pressure)?.properties()),
            Self::Stated(properties) => Ok(*properties),
        }
    }

    /// A flow in kg/s, a volume being taken at the inlet.
    #[inline]
    pub(crate) fn mass_flow(&self, flow: Flow, inlet: f64, density_name: &str) -> Result<f64, Impossible> {
        let mass = flow.mass(|| Ok(self.at(inlet)?.density))?;
        require!(!mass.is_nan(), "a stated fluid's flow by volume needs {density_name}");
        Ok(mass)
    }
}
