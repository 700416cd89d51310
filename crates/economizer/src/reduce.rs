//! The `economizer-reduce` model: one steady run of an economizer whose water does not touch the gas.

use hxlab_core::model::common::{LIQUID_TEMPERATURE, SATURATION_TEMPERATURE};
use hxlab_core::model::{About, Calculation, Flow, choice, flow, group, non_negative, positive, quantity};
use hxlab_core::{Figure, Impossible, Notes, choices, inputs, outputs, require};
use hxlab_correlations::balance::{Balance, IMBALANCE_LIMIT};
use hxlab_correlations::lmtd;
use hxlab_fluids::{FlueGas, Gas, water};

use crate::supply::{FIRING_RATE, GAS_FLOW, dry_mass};
use crate::{OtherGasFlows, Supply};

/// The share of the entering vapour by which the water balance may be off before the run gets a warning.
const WATER_TOLERANCE: f64 = 0.1;

choices! {
    /// Which of an economizer's two measured duties counts.
    pub enum EconomizerDuty {
        /// Their mean
        Mean = "mean",
        /// The gas's
        Gas = "gas",
        /// The water's
        Water = "water",
        /// The combination of least uncertainty
        Weighted = "weighted",
    }
}

inputs! {
    /// One steady run of a surface economizer.
    pub struct EconomizerRun {
        /// The streams as they enter
        supply: Supply = group(),
        /// The gas through the unit, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// In place of gas_flow: the fuel burnt, as heat on its lower heating value
        firing_rate: Option<f64> = FIRING_RATE,
        /// Flow of the water, by mass or by volume at the inlet
        water_flow: Flow = flow().ordinary(0.001, 100.0),
        /// Gas temperature at the outlet
        gas_out: f64 = FlueGas::TEMPERATURE,
        /// Water temperature at the outlet
        water_out: f64 = LIQUID_TEMPERATURE,
        /// Condensate that is collected, by mass
        condensate: Option<f64> = non_negative("kg/s").ordinary(0.0, 5.0),
        /// Dew point measured in the leaving gas
        outlet_dew_point: Option<f64> = SATURATION_TEMPERATURE,
        /// Temperature of the condensate; if left out, midway between water_in and the dew point
        condensate_temperature: Option<f64> = quantity("°C").ordinary(0.0, 100.0),
        /// Surface on the gas's side, for the overall coefficient
        heated_area: Option<f64> = positive("m2").ordinary(0.1, 5000.0),
        /// Imbalance beyond which the run gets a warning
        imbalance_limit: f64 = IMBALANCE_LIMIT,
        /// Which duty counts
        duty_basis: EconomizerDuty = choice().default_choice("mean"),
        /// The heat balance
        balance: Balance = group(),
    }
}

outputs! {
    /// A reduced run of an economizer.
    pub struct ReducedEconomizer {
        /// Heat given by the gas, latent heat included
        gas_duty: f64 = quantity("W"),
        /// Heat taken by the water
        water_duty: f64 = quantity("W"),
        /// The duty that counts
        duty: f64 = quantity("W"),
        /// The gas's duty less the water's, over their mean; empty if the condensate follows from it
        imbalance: Option<f64> = quantity("%"),
        /// The part of the gas's duty that comes from its vapour condensing
        latent_duty: f64 = quantity("W"),
        /// Water condensed from the gas
        condensate: f64 = quantity("kg/s"),
        /// Vapour that enters, less the vapour and the condensate that leave, over that which enters
        water_imbalance: Option<f64> = quantity("%"),
        /// Water dew point of the entering gas
        dew_point: Option<f64> = quantity("°C"),
        /// Water dew point of the leaving gas
        outlet_dew_point: Option<f64> = quantity("°C"),
        /// Logarithmic mean temperature difference of counterflow
        lmtd: f64 = quantity("K"),
        /// The duty without its latent part, over the LMTD
        ua: f64 = quantity("W/K"),
        /// That over the area
        overall_coefficient: Option<f64> = quantity("W/(m2 K)"),
        /// Duty over the heat that the gas would give in cooling to water_in, with condensation
        thermal_efficiency: f64 = quantity("-"),
        /// Duty over the firing rate: the points of boiler efficiency gained
        efficiency_gain: Option<f64> = quantity("%"),
    }
}

impl Calculation for EconomizerRun {
    const ABOUT: About = About {
        name: "economizer-reduce",
        summary: "Duties, heat and water balances and UA of a dry or condensing economizer from a measured run",
        method: "The gas's duty is its fall in enthalpy, less that of its condensate. The condensate is the one collected, or \
                 else follows from `outlet_dew_point`; with both there is a water balance. With neither, it is none if the \
                 water enters above the dew point, and otherwise whatever closes the heat balance, which then tests nothing. \
                 For a unit in which the water touches the gas, use `contact-reduce`.",
        example: "fuel=natural-gas dry_o2=3% firing_rate=2MW gas_in=180 gas_out=60 water_flow=2 water_in=35 water_out=54.2 \
                  condensate=75kg/h",
    };
    type Output = ReducedEconomizer;

    fn compute(&self, notes: &mut Notes) -> Result<ReducedEconomizer, Impossible> {
        let (supply @ Supply { gas_in, water_in, .. }, gas_out, water_out) =
            (self.supply, self.gas_out, self.water_out);
        let gas = supply.gas(notes)?;
        require!(gas_out < gas_in, "gas_out, {} °C, must be below gas_in, {} °C", Figure(gas_out), Figure(gas_in));
        require!(
            water_out > water_in,
            "water_out, {} °C, must be above water_in, {} °C",
            Figure(water_out),
            Figure(water_in)
        );
        let lmtd = lmtd::between_ends([
            (("gas_in", gas_in), ("water_out", water_out)),
            (("gas_out", gas_out), ("water_in", water_in)),
        ])?;
        supply.water().check([("water_out", water_out)], notes)?;
        let gas_flow = supply.gas_flow(&gas, self.gas_flow, &self.other_flows, self.firing_rate, notes)?;
        let (dry_flow, moisture, dew_point) = (dry_mass(&gas, gas_flow), gas.moisture(), gas.dew_point());
        let water_duty = supply.water_mass(self.water_flow)?
            * supply.water().at(water_in.midpoint(water_out))?.specific_heat
            * (water_out - water_in);
        let sensible = dry_flow * (gas.total_enthalpy(gas_in, moisture) - gas.total_enthalpy(gas_out, moisture));
        let drain =
            self.condensate_temperature.unwrap_or(water_in.midpoint(dew_point.unwrap_or(water_in).max(water_in)));
        let latent_heat = Gas::vapour_enthalpy(gas_out) - water::enthalpy(drain);

        // The gas can leave no moister than saturated, and no drier than the coldest surface would make it.
        let lost = |dew_point: f64| dry_flow * (moisture - gas.saturated_moisture(dew_point).min(2.0 * moisture));
        let (least, most, vapour) = (lost(gas_out).max(0.0), lost(water_in).max(0.0), dry_flow * moisture);
        require!(
            self.outlet_dew_point.is_none_or(|measured| measured <= gas_out.min(dew_point.unwrap_or(0.0)) + 3.0),
            "outlet_dew_point is above gas_out or above the entering gas's dew point of {:.3} °C, which cannot be",
            Figure(dew_point.unwrap_or(0.0))
        );
        let by_dew_point = self.outlet_dew_point.map(lost);
        let (measured, closing) =
            (self.condensate.or(by_dew_point.map(|lost| lost.max(0.0))), (water_duty - sensible) / latent_heat);
        let condensate = measured.unwrap_or(closing.min(most).max(least));
        require!(
            condensate <= vapour,
            "condensate is more than all the gas's vapour, {:.3} kg/h",
            Figure(3600.0 * vapour)
        );
        if condensate > most + 0.02 * vapour || condensate < least - 0.02 * vapour {
            notes.warn(format_args!(
                "the condensate is {:.3} kg/h, but these temperatures allow only {:.3} to {:.3} kg/h",
                Figure(3600.0 * condensate),
                Figure(3600.0 * least),
                Figure(3600.0 * most)
            ));
        }
        // By the analogy of heat and mass, a gas closes little more of its gap to a surface in moisture than in temperature.
        let on_a_surface = |step: u32| {
            let surface = water_in + f64::from(step) / 8.0 * (dew_point.unwrap_or(water_in) - water_in).max(0.0);
            lost(surface) * (1.0 - ((gas_out - surface) / (gas_in - surface)).max(0.0).powf(1.3))
        };
        let likely = (0..8).map(on_a_surface).fold(least, f64::max);
        if (1.25 * likely + 0.02 * vapour..=most + 0.02 * vapour).contains(&condensate) {
            notes.warn(format_args!(
                "the condensate is {:.3} kg/h, but a gas that is cooled so little could hardly lose more than {:.2} kg/h. Check the flows",
                Figure(3600.0 * condensate),
                Figure(3600.0 * likely)
            ));
        }
        let water_imbalance = self
            .condensate
            .zip(by_dew_point)
            .filter(|_| vapour > 0.0)
            .map(|(collected, lost)| (lost - collected) / vapour);
        if let Some(share) = water_imbalance.filter(|share| share.abs() > WATER_TOLERANCE) {
            notes.warn(format_args!(
                "the water balance is off by {:.3} % of the entering vapour",
                Figure(100.0 * share)
            ));
        }
        let (latent_duty, is_closed) = (condensate * latent_heat, measured.is_none() && condensate == closing);
        let gas_duty = sensible + latent_duty;
        if is_closed {
            notes.remark(format_args!(
                "the condensate is not measured, so it is taken from the heat balance, which then tests nothing"
            ));
        }
        let imbalance =
            (!is_closed).then(|| self.balance.judged(gas_duty, water_duty, self.imbalance_limit, notes)).transpose()?;
        let gas_weight = match self.duty_basis {
            EconomizerDuty::Mean => 0.5,
            EconomizerDuty::Gas => 1.0,
            EconomizerDuty::Water => 0.0,
            EconomizerDuty::Weighted => self.balance.weight()?,
        };
        let duty = water_duty + gas_weight * (gas_duty - water_duty);
        let ua = duty * sensible / gas_duty / lmtd;
        let on_offer = dry_flow * (gas.total_enthalpy(gas_in, moisture) - gas.total_enthalpy(water_in, moisture))
            + most * (Gas::vapour_enthalpy(water_in) - water::enthalpy(water_in));
        Ok(ReducedEconomizer {
            gas_duty,
            water_duty,
            duty,
            imbalance,
            latent_duty,
            condensate,
            water_imbalance,
            dew_point,
            outlet_dew_point: gas.with_moisture(moisture - condensate / dry_flow).dew_point(),
            lmtd,
            ua,
            overall_coefficient: self.heated_area.map(|area| ua / area),
            thermal_efficiency: duty / on_offer,
            efficiency_gain: self
                .firing_rate
                .or(supply.gas_per_joule()?.map(|per_joule| gas_flow / per_joule))
                .map(|rate| duty / rate),
        })
    }
}
