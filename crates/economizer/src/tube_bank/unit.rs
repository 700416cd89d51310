//! The `tube-bank-size` and `tube-bank-rate` models, each the other's inverse.

use hxlab_core::model::common::LIQUID_TEMPERATURE;
use hxlab_core::model::{About, Calculation, Flow, count, flow, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, Range, inputs, outputs, require};
use hxlab_fluids::FlueGas;

use super::TubeRows;
use super::rows::Built;
use crate::march::{Channel, MOST_ZONES, Marched, Water};
use crate::supply::{FIRING_RATE, GAS_FLOW, dry_mass};
use crate::{Exchange, Machines, OtherGasFlows, Powers, Supply};

inputs! {
    /// A bank of tubes and what it is fed with.
    pub struct TubeBankPlant {
        /// Its rows
        tubes: TubeRows = group(),
        /// The streams as they enter
        supply: Supply = group(),
        /// All the gas, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// In place of gas_flow: the fuel burnt, as heat on its lower heating value
        firing_rate: Option<f64> = FIRING_RATE,
        /// The fan and the pump
        machines: Machines = group(),
        /// Number of zones
        zones: u32 = count().default(20.0).limits(Range::between(1.0, MOST_ZONES as f64)).ordinary(1.0, 400.0),
    }
}

outputs! {
    /// How a bank of tubes works. Velocities and coefficients are the means of the two ends.
    pub struct TubeBankUnit {
        /// What passes between the gas and the water
        exchange: Exchange = group(),
        /// Surface of all tubes and fins
        heated_area: f64 = quantity("m2"),
        /// Velocity of the gas in the narrowest section, at normal conditions
        gas_velocity: f64 = quantity("m/s"),
        /// Reynolds number of the gas there, on the tubes' diameter
        gas_reynolds: f64 = quantity("-"),
        /// Film coefficient of the gas, without condensation or fouling
        gas_coefficient: f64 = quantity("W/(m2 K)"),
        /// Velocity of the water in a tube
        water_velocity: f64 = quantity("m/s"),
        /// Reynolds number of the water
        water_reynolds: f64 = quantity("-"),
        /// Film coefficient of the water
        water_coefficient: f64 = quantity("W/(m2 K)"),
        /// The fan and the pump
        powers: Powers = group(),
    }
}

impl TubeBankPlant {
    fn channel<'a>(&'a self, built: &'a Built<'a>, notes: &mut Notes) -> Result<Channel<'a, Built<'a>>, Impossible> {
        let gas = self.supply.gas(notes)?;
        let dry_flow =
            dry_mass(&gas, self.supply.gas_flow(&gas, self.gas_flow, &self.other_flows, self.firing_rate, notes)?);
        Ok(Channel { supply: &self.supply, surface: built, gas, dry_flow, zones: self.zones, condenses: true })
    }

    fn unit(
        &self,
        channel: &Channel<'_, Built<'_>>,
        marched: &Marched,
        rows: f64,
        notes: &mut Notes,
    ) -> Result<TubeBankUnit, Impossible> {
        let (built, mut exchange) = (channel.surface, channel.whole_unit(marched, 1.0, notes)?);
        let [hot, cold] = [&marched.hot_end, &marched.cold_end].map(|end| built.films(end, &mut Notes::muted()));
        if built.bank.fins.is_some() {
            // ESDU's loss on entering and leaving.
            exchange.gas_pressure_drop += (1.0 + (built.bank.gap() / self.tubes.transverse_pitch).powi(2))
                * hot.velocity_head.midpoint(cold.velocity_head);
        }
        let passes = rows * f64::from(self.tubes.tubes_per_row) / built.circuits;
        if passes < 4.0 || rows < if built.bank.fins.is_some() { 4.0 } else { 7.0 } {
            notes.warn(format_args!(
                "the bank has {rows} rows and each circuit {:.2} tubes, too few for a deep bank in counterflow, so it is overrated by 5 % or more", Figure(passes)));
        }
        Ok(TubeBankUnit {
            exchange,
            heated_area: rows * built.length * built.bank.areas().iter().sum::<f64>(),
            gas_velocity: marched.hot_end.gas_flow / (channel.gas.normal_density() * built.free_area),
            gas_reynolds: hot.gas_reynolds.midpoint(cold.gas_reynolds),
            gas_coefficient: hot.gas_coefficient.midpoint(cold.gas_coefficient),
            water_velocity: hot.water_velocity.midpoint(cold.water_velocity),
            water_reynolds: hot.water_reynolds.midpoint(cold.water_reynolds),
            water_coefficient: hot.water_coefficient.midpoint(cold.water_coefficient),
            powers: marched.powers(&exchange, 1.0, &self.machines),
        })
    }
}

inputs! {
    /// A bank whose number of rows is sought.
    pub struct TubeBankSizing {
        /// The plant
        plant: TubeBankPlant = group(),
        /// Gas temperature at the outlet
        gas_out: f64 = FlueGas::TEMPERATURE,
        /// Water temperature at the outlet
        water_out: f64 = LIQUID_TEMPERATURE,
    }
}

outputs! {
    /// A sized bank.
    pub struct SizedTubeBank {
        /// Number of rows, rounded up
        rows: u32 = count(),
        /// The rows that the duty needs
        required_rows: f64 = quantity("-"),
        /// How it works over those
        unit: TubeBankUnit = group(),
    }
}

impl Calculation for TubeBankSizing {
    const ABOUT: About = About {
        name: "tube-bank-size",
        summary: "Number of rows and pressure drops of a conventional economizer of bare or round-finned tubes",
        method: "A deep bank in counterflow, with the zones and the condensation of `panel-size`. Bare tubes follow Žukauskas, \
                 and lose pressure by Jakob. Finned ones follow Briggs and Young, and lose pressure by ESDU's correlation for \
                 high fins. A fin is Schmidt's straight one, and may be wet from its root outwards. Radiation, and the \
                 condensate's hold on the gas's path, are not allowed for.",
        example: "tube_outer_diameter=25mm tube_inner_diameter=21mm tube_length=0.7m tubes_per_row=8 transverse_pitch=56mm \
                  longitudinal_pitch=50mm tube_conductivity=16 fin_height=10mm fin_thickness=0.8mm fin_pitch=4mm circuits=4 \
                  fuel=natural-gas dry_o2=3% firing_rate=2MW gas_in=180 water_in=35 gas_out=60 water_out=55",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = SizedTubeBank;

    fn compute(&self, notes: &mut Notes) -> Result<SizedTubeBank, Impossible> {
        let built = Built::new(&self.plant.tubes)?;
        let channel = self.plant.channel(&built, notes)?;
        let known = Water::Outlet(self.water_out);
        let marched = channel.size(self.gas_out, known, notes)?;
        channel.check_sizing(&marched, known, notes);
        let rows = (marched.length * (1.0 - 1e-7)).ceil().max(1.0);
        require!(rows <= 1e5, "the bank would need {} rows", Figure(rows));
        Ok(SizedTubeBank {
            rows: rows as u32,
            required_rows: marched.length,
            unit: self.plant.unit(&channel, &marched, rows, notes)?,
        })
    }
}

inputs! {
    /// A bank whose outlet temperatures are sought.
    pub struct TubeBankRating {
        /// The plant
        plant: TubeBankPlant = group(),
        /// Number of rows along the gas's path
        rows: u32 = count().ordinary(1.0, 120.0),
        /// All the water, by mass or by volume at the inlet
        water_flow: Flow = flow().ordinary(0.001, 100.0),
    }
}

outputs! {
    /// A rated bank.
    pub struct RatedTubeBank {
        /// Gas temperature at the outlet
        gas_out: f64 = quantity("°C"),
        /// Water temperature at the outlet
        water_out: f64 = quantity("°C"),
        /// How it works
        unit: TubeBankUnit = group(),
    }
}

impl Calculation for TubeBankRating {
    const ABOUT: About = About {
        name: "tube-bank-rate",
        summary: "Outlet temperatures and duty of a conventional economizer of a given size",
        method: "The inverse of `tube-bank-size`.",
        example: "tube_outer_diameter=25mm tube_inner_diameter=21mm tube_length=0.7m tubes_per_row=8 transverse_pitch=56mm \
                  longitudinal_pitch=50mm tube_conductivity=16 fin_height=10mm fin_thickness=0.8mm fin_pitch=4mm circuits=4 \
                  fuel=natural-gas dry_o2=3% firing_rate=2MW gas_in=180 water_in=35 water_flow=2 rows=16",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = RatedTubeBank;

    fn compute(&self, notes: &mut Notes) -> Result<RatedTubeBank, Impossible> {
        let (plant, built, rows) = (&self.plant, Built::new(&self.plant.tubes)?, f64::from(self.rows));
        let channel = plant.channel(&built, notes)?;
        let marched = channel.rate(rows, plant.supply.water_mass(self.water_flow)?, notes)?;
        Ok(RatedTubeBank {
            gas_out: marched.gas_out,
            water_out: marched.water_out,
            unit: plant.unit(&channel, &marched, rows, notes)?,
        })
    }
}
