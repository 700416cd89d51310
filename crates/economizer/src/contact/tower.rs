//! The integration along a counterflow packing.
//!
//! With N = σF/G and a Lewis number of 1, dh/dN = −(h − h_sat) and dW/dN = −(W − W_sat), both taken at the water's
//! temperature. Unlike Merkel's shortcut, the water's flow changes with what condenses into it.

use hxlab_core::model::{Flow, flow, group, positive, quantity, temperature};
use hxlab_core::quadrature::runge_kutta;
use hxlab_core::{Figure, Impossible, Notes, Range, inputs, outputs, require, roots};
use hxlab_fluids::{Gas, water};

use super::indices;
use crate::Supply;
use crate::supply::dry_mass;

const MOST_UNITS: f64 = 30.0;

inputs! {
    /// The streams of a contact unit.
    pub struct ContactStreams {
        /// The streams as they enter
        supply: Supply = group(),
        /// Flow of the gas, at normal conditions
        gas_flow: f64 = positive("m3/s").normal(),
        /// Water fed to the packing, by mass or by volume
        water_flow: Flow = flow(),
        /// Water temperature below the packing
        water_out: f64 = temperature(),
        /// Temperature of the surroundings, for the indices
        ambient: f64 = quantity("°C").default(20.0).limits(Range::between(0.0, 60.0)),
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

/// The water's temperature at this enthalpy, by Newton's method on a nearly straight line.
fn water_temperature(enthalpy: f64) -> f64 {
    (0..5).fold(enthalpy / 4187.0, |temperature, _| {
        (temperature + (enthalpy - water::enthalpy(temperature)) / 4187.0).max(0.0)
    })
}

/// The gas, and the water per kilogram of it as it leaves at the bottom.
struct Tower<'a> {
    gas: &'a Gas,
    /// The gas's enthalpy and moisture at the bottom.
    entering: [f64; 2],
    water_ratio: f64,
    water_out: f64,
}

impl Tower<'_> {
    fn slopes(&self, [enthalpy, moisture]: [f64; 2]) -> [f64; 2] {
        let heat = self.water_ratio * water::enthalpy(self.water_out) - (self.entering[0] - enthalpy);
        let temperature = water_temperature(heat / (self.water_ratio - (self.entering[1] - moisture)));
        let saturated = self.gas.saturated_moisture(temperature);
        [self.gas.total_enthalpy(temperature, saturated) - enthalpy, saturated - moisture]
    }

    /// The transfer units at which the water above is `feed`, a flow and an enthalpy per kg of gas, and the gas there.
    fn climb(&self, feed: [f64; 2]) -> Option<(f64, [f64; 2])> {
        let target = self.entering[0] - (self.water_ratio * water::enthalpy(self.water_out) - feed[0] * feed[1]);
        let saturated = |temperature| self.gas.total_enthalpy(temperature, self.gas.saturated_moisture(temperature));
        // The step resolves the faster of the two streams' responses.
        let step = (0.04
            / (1.0 + (saturated(self.water_out) - saturated(self.water_out - 0.1)) / (418.7 * self.water_ratio)))
            .max(1e-4);
        let (mut units, mut state) = (0.0, self.entering);
        while units < MOST_UNITS {
            let after = |step| runge_kutta(|state| self.slopes(state), state, step);
            let next = after(step);
            if next[0] <= target {
                let rest = roots::bracketed(|part| after(part)[0] - target, 0.0, step, 0.0)?;
                return Some((units + rest, after(rest)));
            }
            (units, state) = (units + step, Some(next).filter(|next| next[0] < state[0])?);
        }
        None
    }
}

impl ContactStreams {
    /// What is recovered, and the flow of dry gas in kg/s.
    pub(super) fn recover(&self, notes: &mut Notes) -> Result<(Recovery, f64), Impossible> {
        let (supply, gas) = (&self.supply, self.supply.gas(notes)?);
        let (water_in, water_out) = (supply.water_in, self.water_out);
        let wet_bulb = gas.wet_bulb(supply.gas_in).unwrap_or(0.0);
        require!(
            water_out > water_in,
            "water_out, {} °C, must be above water_in, {} °C",
            Figure(water_out),
            Figure(water_in)
        );
        require!(
            water_out < wet_bulb,
            "water_out, {} °C, must be below the gas's wet bulb, {} °C",
            Figure(water_out),
            Figure(wet_bulb)
        );
        require!(self.ambient < supply.gas_in, "ambient, {} °C, must be below gas_in", Figure(self.ambient));
        let dry_flow = dry_mass(&gas, self.gas_flow);
        let feed = [supply.water_mass(self.water_flow)? / dry_flow, water::enthalpy(water_in)];
        let entering = [gas.total_enthalpy(supply.gas_in, gas.moisture()), gas.moisture()];
        let rise = water::enthalpy(water_out) - feed[1];
        let most = indices::released(&gas, supply.gas_in, water_in, gas.saturated_moisture(water_in));

        // The water gained must be guessed to start at the bottom. Too high a guess may pinch, and then counts as too high.
        let climb = |gained: f64| Tower { gas: &gas, entering, water_ratio: feed[0] + gained, water_out }.climb(feed);
        let mismatch = |gained: f64| climb(gained).map_or(1.0, |(_, leaving)| gained - (entering[1] - leaving[1]));
        let gained = roots::bracketed(
            mismatch,
            (entering[1] - gas.saturated_moisture(wet_bulb)).max(-0.9 * feed[0]),
            entering[1],
            1e-13,
        );
        let found =
            gained.filter(|gained| mismatch(*gained).abs() < 1e-9).and_then(|gained| Some((gained, climb(gained)?)));
        let Some((gained, (transfer_units, [enthalpy, moisture]))) = found else {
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
