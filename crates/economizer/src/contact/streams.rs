//! The streams of a contact unit, and what its packing recovers from them.

use hxlab_core::model::{Flow, Spec, flow, group, quantity, temperature};

use hxlab_core::{Figure, Impossible, Notes, Range, inputs, outputs, require, roots};
use hxlab_fluids::{Gas, water};

use super::indices;
use crate::packing::{Climbed, Packing, Transfer};
use crate::supply::{FIRING_RATE, GAS_FLOW, dry_mass};
use crate::{OtherGasFlows, Supply};

pub(super) const AMBIENT: Spec = quantity("°C").default(20.0).limits(Range::between(0.0, 60.0)).ordinary(0.0, 45.0);

inputs! {
    /// The streams of a contact unit.
    pub struct ContactStreams {
        /// The streams as they enter
        supply: Supply = group(),
        /// Flow of the gas, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// Water fed to the packing, by mass or by volume
        water_flow: Flow = flow().ordinary(0.001, 100.0),
        /// Water temperature below the packing
        water_out: f64 = temperature().ordinary(0.0, 100.0),
        /// Temperature of the surroundings, for the indices
        ambient: f64 = AMBIENT,
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// In place of gas_flow: the fuel burnt, as heat on its lower heating value
        firing_rate: Option<f64> = FIRING_RATE,
    }
}

outputs! {
    /// What a contact unit recovers.
    pub struct Recovery {
        /// Heat in the leaving water, condensate included, above the feed's temperature
        duty: f64 = quantity("W"),
        /// Transfer units on the dry gas, σF/G
        transfer_units: f64 = quantity("-"),
        /// Gas temperature above the packing
        gas_out: f64 = quantity("°C"),
        /// Dew point of the leaving gas
        outlet_dew_point: Option<f64> = quantity("°C"),
        /// Water gained from the gas; negative where more evaporates
        condensate: f64 = quantity("kg/s"),
        /// Mist that the gas carries off
        mist: f64 = quantity("kg/s"),
        /// Wet bulb of the entering gas, which the water cannot pass
        wet_bulb: f64 = quantity("°C"),
        /// Duty over the heat that the gas would give in cooling to the ambient
        utilisation: f64 = quantity("-"),
        /// Duty over the heat that it would give in leaving saturated at the feed's temperature
        thermal_efficiency: f64 = quantity("-"),
        /// Exergy gained by the water over the gas's thermal exergy
        exergy_efficiency: f64 = quantity("-"),
    }
}

impl Transfer for Gas {
    fn saturated(&self, temperature: f64) -> [f64; 2] {
        let moisture = self.saturated_moisture(temperature);
        [self.total_enthalpy(temperature, moisture), moisture]
    }
}

impl ContactStreams {
    pub(super) fn dry_flow(&self, gas: &Gas, notes: &mut Notes) -> Result<f64, Impossible> {
        Ok(dry_mass(gas, self.supply.gas_flow(gas, self.gas_flow, &self.other_flows, self.firing_rate, notes)?))
    }

    /// The packing that brings so much water for each kg of dry gas to its outlet; none if the streams pinch. In its lowest
    /// `idle` transfer units the water is at the wet bulb, and only moistens the gas.
    pub(super) fn climb(&self, gas: &Gas, feed: f64, wet_bulb: f64, idle: f64) -> Option<Climbed> {
        let (given, saturated) =
            ([gas.total_enthalpy(self.supply.gas_in, gas.moisture()), gas.moisture()], gas.saturated(wet_bulb));
        let entering = [0, 1].map(|part| given[part] - (saturated[part] - given[part]) * (-idle).exp_m1());
        let packing = Packing { gas, entering, feed, water_in: self.supply.water_in, water_out: self.water_out };
        let above = packing.balanced(entering[1] - saturated[1], entering[1])?;
        Some(Climbed { gas_units: above.gas_units + idle, gained: above.gained + given[1] - entering[1], ..above })
    }

    /// What is recovered, and the flow of dry gas in kg/s.
    pub(super) fn recover(&self, idle: f64, notes: &mut Notes) -> Result<(Recovery, f64), Impossible> {
        let (supply, water_in, water_out) = (&self.supply, self.supply.water_in, self.water_out);
        require!(
            water_out > water_in,
            "water_out, {} °C, must be above water_in, {} °C. For water that is cooled, use tower-reduce",
            Figure(water_out),
            Figure(water_in)
        );
        let gas = supply.gas(notes)?;
        let wet_bulb = gas.wet_bulb(supply.gas_in).unwrap_or(0.0);
        require!(
            water_out < wet_bulb,
            "water_out, {} °C, must be below the gas's wet bulb, {} °C",
            Figure(water_out),
            Figure(wet_bulb)
        );
        require!(self.ambient < supply.gas_in, "ambient, {} °C, must be below gas_in", Figure(self.ambient));
        let dry_flow = self.dry_flow(&gas, notes)?;
        let feed = [supply.water_mass(self.water_flow)? / dry_flow, water::enthalpy(water_in)];

        let rise = water::enthalpy(water_out) - feed[1];
        let most = indices::released(&gas, supply.gas_in, water_in, gas.saturated_moisture(water_in));

        let found = self.climb(&gas, feed[0], wet_bulb, idle);
        let Some(Climbed { gas_units: transfer_units, leaving: [enthalpy, moisture], gained, .. }) = found else {
            return Err(Impossible::new(format!(
                "no packing could do this: the gas would reach the enthalpy of saturation at the water's temperature. \
                 The water takes {:.3} kW, and even an endless flow of it could take {:.3} kW",
                Figure(dry_flow * feed[0] * rise / 1e3),
                Figure(dry_flow * most / 1e3)
            )));
        };

        let vapour = |temperature| moisture.min(gas.saturated_moisture(temperature));
        let excess = |temperature| {
            gas.total_enthalpy(temperature, vapour(temperature))
                + (moisture - vapour(temperature)) * water::enthalpy(temperature)
                - enthalpy
        };
        let gas_out = roots::bracketed(excess, 0.0, supply.gas_in + 1.0, 1e-11).unwrap_or(f64::NAN);
        let heat = (feed[0] + gained) * rise;
        let exergy = (feed[0] + gained) * indices::water_exergy(water_out, self.ambient)
            - feed[0] * indices::water_exergy(water_in, self.ambient);
        let recovery = Recovery {
            duty: dry_flow * heat,
            transfer_units,
            gas_out,
            outlet_dew_point: gas.with_moisture(vapour(gas_out)).dew_point(),
            condensate: dry_flow * gained,
            mist: dry_flow * (moisture - vapour(gas_out)),
            wet_bulb,
            utilisation: heat / indices::on_cooling(&gas, supply.gas_in, self.ambient),
            thermal_efficiency: heat / most,
            exergy_efficiency: exergy / indices::gas_exergy(&gas, supply.gas_in, self.ambient),
        };
        Ok((recovery, dry_flow))
    }
}
