//! The gas and water that every economizer is fed with, and what a surface economizer does to them.

use hxlab_core::model::common::{MACHINE_EFFICIENCY, PRESSURE};
use hxlab_core::model::{Flow, Spec, group, positive, quantity};
use hxlab_core::{Figure, Impossible, NORMAL_VOLUME, Notes, Range, inputs, outputs, require};
use hxlab_fluids::{Composition, Coolant, FlueGas, Gas};

inputs! {
    /// The gas and the water as they enter.
    pub struct Supply {
        /// Gas temperature at the inlet
        gas_in: f64 = FlueGas::TEMPERATURE,
        /// Water temperature at the inlet
        water_in: f64 = quantity("°C").limits(Range::between(0.0, 250.0)).ordinary(0.0, 150.0),
        /// What the gas is made of
        composition: Composition = group(),
        /// Absolute pressure of the gas
        gas_pressure: f64 = FlueGas::PRESSURE,
        /// Absolute pressure of the water at its inlet
        water_pressure: f64 = PRESSURE,
        /// Dew point of the entering gas, if a unit upstream has changed it. The gas and its flow are then given as they
        /// leave the boiler, except for actual_gas_flow
        inlet_dew_point: Option<f64> = positive("°C").ordinary(5.0, 85.0),
    }
}

const OTHER_FLOWS: &[&str] = &["actual_gas_flow", "gas_mass_flow", "firing_rate"];
/// The flow of gas at normal conditions, which is NaN if it is given in another way.
pub(crate) const GAS_FLOW: Spec = positive("m3/s").normal().or_empty().unless(OTHER_FLOWS).ordinary(0.001, 50.0);
pub(crate) const FIRING_RATE: Spec = positive("W").ordinary(5000.0, 2e8);

inputs! {
    /// The other ways to give the flow of gas.
    pub struct OtherGasFlows {
        /// In place of gas_flow: the flow at gas_in and gas_pressure
        actual_gas_flow: Option<f64> = positive("m3/s").ordinary(0.001, 50.0),
        /// In place of gas_flow: the flow by mass, vapour included
        gas_mass_flow: Option<f64> = positive("kg/s").ordinary(0.001, 60.0),
    }
}

inputs! {
    /// What moves the gas and the water.
    pub struct Machines {
        /// Efficiency of the fan, which stands after the unit; at 1 the fan power is the air power
        fan_efficiency: f64 = MACHINE_EFFICIENCY,
        /// Efficiency of the pump; at 1 the pump power is the hydraulic power
        pump_efficiency: f64 = MACHINE_EFFICIENCY,
    }
}

outputs! {
    /// What it takes to move them.
    pub struct Powers {
        /// Power of the fan
        fan_power: f64 = quantity("W").added_later(),
        /// Power of the pump
        pump_power: f64 = quantity("W").added_later(),
    }
}

impl Machines {
    /// For the gas and for the water: the pressure lost, and the flow by volume.
    pub(crate) fn powers(&self, gas: [f64; 2], water: [f64; 2]) -> Powers {
        Powers {
            fan_power: gas[0] * gas[1] / self.fan_efficiency,
            pump_power: water[0] * water[1] / self.pump_efficiency,
        }
    }
}

outputs! {
    /// What passes between the gas and the water of a whole unit.
    pub struct Exchange {
        /// Heat taken up by the water
        duty: f64 = quantity("W"),
        /// Mass flow of the water
        water_flow: f64 = quantity("kg/s"),
        /// Water condensed from the gas
        condensate: f64 = quantity("kg/s"),
        /// Mean temperature at which it drains
        condensate_temperature: Option<f64> = quantity("°C"),
        /// Water dew point of the entering gas
        dew_point: Option<f64> = quantity("°C"),
        /// Water dew point of the leaving gas
        outlet_dew_point: Option<f64> = quantity("°C"),
        /// Acid dew point of the entering gas
        acid_dew_point: Option<f64> = quantity("°C"),
        /// Coldest temperature that the gas touches
        coldest_surface: f64 = quantity("°C"),
        /// Pressure lost by the gas
        gas_pressure_drop: f64 = quantity("Pa"),
        /// Pressure lost by the water
        water_pressure_drop: f64 = quantity("Pa"),
    }
}

impl Exchange {
    /// The entering gas's dew point, if the coldest surface is below it.
    pub(crate) fn dew_point_above_surface(&self) -> Option<f64> {
        self.dew_point.filter(|dew_point| *dew_point > self.coldest_surface)
    }
}

impl Supply {
    /// The entering gas, which must be able to warm the water.
    pub(crate) fn gas(&self, notes: &mut Notes) -> Result<Gas, Impossible> {
        require!(
            self.gas_in > self.water_in,
            "water_in, {} °C, must be below gas_in, {} °C",
            Figure(self.water_in),
            Figure(self.gas_in)
        );
        let gas = self.composition.gas(self.gas_in, self.gas_pressure, notes)?;
        let gas = self.inlet_dew_point.map_or(gas, |dew_point| gas.with_moisture(gas.saturated_moisture(dew_point)));

        require!(gas.moisture() < 5.0, "the gas is nearly pure steam, for which these methods are not meant");
        let dew_point = gas.dew_point().unwrap_or(self.gas_in);
        require!(
            dew_point <= self.gas_in + 1e-6,
            "gas_in, {} °C, is below the gas's dew point, {} °C",
            Figure(self.gas_in),
            Figure(dew_point)
        );
        Ok(gas)
    }

    /// The normal volume and the mass of the entering gas, each over that which left the boiler.
    fn remaining(&self) -> Result<[f64; 2], Impossible> {
        if self.inlet_dew_point.is_none() {
            return Ok([1.0; 2]);
        }
        let (made, entering) = (
            self.composition.gas(self.gas_in, self.gas_pressure, &mut Notes::muted())?,
            self.gas(&mut Notes::muted())?,
        );
        Ok([dry_mass(&made, 1.0) / dry_mass(&entering, 1.0), (1.0 + entering.moisture()) / (1.0 + made.moisture())])
    }

    /// The normal cubic metres of entering gas that each joule of the fuel makes, if a fuel is given.
    pub(crate) fn gas_per_joule(&self) -> Result<Option<f64>, Impossible> {
        let [remaining, _] = self.remaining()?;
        Ok(self
            .composition
            .firing(&mut Notes::muted())?
            .map(|firing| remaining * firing.moles() * NORMAL_VOLUME / firing.charge.heat))
    }

    /// The flow of gas at normal conditions, in whichever way it is given.
    pub(crate) fn gas_flow(
        &self,
        gas: &Gas,
        normal: f64,
        other: &OtherGasFlows,
        firing_rate: Option<f64>,
        notes: &mut Notes,
    ) -> Result<f64, Impossible> {
        let mass = other.actual_gas_flow.map(|actual| actual * gas.properties(self.gas_in).density);
        let [volume_left, mass_left] = self.remaining()?;
        let by_mass = [mass, other.gas_mass_flow.map(|mass| mass * mass_left)]
            .map(|mass| mass.map(|mass| mass / gas.normal_density()));
        let mut given =
            [Some(normal * volume_left).filter(|normal| !normal.is_nan())].into_iter().chain(by_mass).flatten();
        let (flow, fired) =
            (given.next(), firing_rate.zip(self.gas_per_joule()?).map(|(rate, per_joule)| rate * per_joule));
        require!(given.next().is_none(), "give only one of gas_flow, actual_gas_flow and gas_mass_flow");
        if let Some(ratio) = flow.zip(fired).map(|(flow, fired)| flow / fired).filter(|ratio| (ratio - 1.0).abs() > 0.1)
        {
            notes.warn(format_args!(
                "the flow of gas, which is used, is {:.3} times what firing_rate makes of this fuel",
                Figure(ratio)
            ));
        }
        flow.or(fired).ok_or_else(|| {
            Impossible::new(if firing_rate.is_some() {
                "firing_rate gives the flow of gas only with a fuel"
            } else {
                "gas_flow is missing"
            })
        })
    }

    pub(crate) fn water(&self) -> Coolant {
        Coolant::water(self.water_pressure)
    }

    pub(crate) fn water_mass(&self, flow: Flow) -> Result<f64, Impossible> {
        flow.mass(|| Ok(self.water().at(self.water_in)?.density))
    }
}

/// The kilograms of dry gas in a normal volume of the wet gas.
pub(crate) fn dry_mass(gas: &Gas, normal_volume: f64) -> f64 {
    normal_volume * gas.normal_density() / (1.0 + gas.moisture())
}
