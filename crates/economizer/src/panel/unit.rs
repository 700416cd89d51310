//! The `panel-size` and `panel-rate` models: a whole economizer, each the other's inverse.

use hxlab_core::model::common::{LIQUID_TEMPERATURE, LOSS_COEFFICIENT, MACHINE_EFFICIENCY};
use hxlab_core::model::{About, Calculation, Flow, count, flow, group, positive, quantity, temperature};
use hxlab_core::{Figure, Impossible, Notes, Range, inputs, outputs, require, roots};
use hxlab_fluids::FlueGas;

use super::build::Built;
use super::{Panel, PanelMethod};
use crate::march::{Channel, MOST_ZONES, Marched, Water};
use crate::savings::Unit;
use crate::supply::{GAS_FLOW, dry_mass};
use crate::{Economics, Exchange, Machines, OtherGasFlows, Powers, Savings, Supply};

inputs! {
    /// A panel economizer and the boiler that it serves.
    pub struct PanelPlant {
        /// One panel
        panel: Panel = group(),
        /// The streams as they enter
        supply: Supply = group(),
        /// All the boiler's gas, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// Number of zones; if left out, 2 by the paper's method and 20 by the standard one
        zones: Option<u32> = count().limits(Range::between(1.0, MOST_ZONES as f64)).ordinary(1.0, 400.0),
        /// Velocity heads that the gas loses on entering and leaving the gaps
        end_loss_coefficient: f64 = LOSS_COEFFICIENT,
        /// Efficiency of the fan, which stands after the unit; at 1 the fan power is the air power
        fan_efficiency: f64 = MACHINE_EFFICIENCY,
        /// The boiler and the prices
        economics: Economics = group(),
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// Efficiency of the pump; at 1 the pump power is the hydraulic power
        pump_efficiency: f64 = MACHINE_EFFICIENCY,
    }
}

outputs! {
    /// How a panel economizer works.
    pub struct PanelUnit {
        /// What passes between the gas and the water
        exchange: Exchange = group(),
        /// Duty of one panel
        duty_per_panel: f64 = quantity("W"),
        /// Water through one panel
        water_flow_per_panel: f64 = quantity("kg/s"),
        /// Conductivity across the tubes
        panel_conductivity: f64 = quantity("W/(m K)"),
        /// Tubes in one panel
        tubes_per_panel: u32 = count(),
        /// Tubes fed in parallel at the water's inlet
        parallel_tubes: u32 = count(),
        /// Reynolds number of the entering water
        water_reynolds: f64 = quantity("-"),
        /// Power of the fan
        fan_power: f64 = quantity("W"),
        /// Temperature of the gas once any bypass has rejoined it
        stack_temperature: f64 = quantity("°C"),
        /// What it saves
        savings: Savings = group(),
        /// Power of the pump
        pump_power: f64 = quantity("W").added_later(),
    }
}

impl PanelPlant {
    /// The same plant with its flow of gas at normal conditions.
    fn resolved(&self, notes: &mut Notes) -> Result<Self, Impossible> {
        let gas = self.supply.gas(&mut Notes::muted())?;
        Ok(Self {
            gas_flow: self.supply.gas_flow(
                &gas,
                self.gas_flow,
                &self.other_flows,
                self.economics.firing_rate,
                notes,
            )?,
            ..*self
        })
    }

    fn built(&self) -> Result<Built<'_>, Impossible> {
        Built::new(&self.panel, self.supply.water().at(self.supply.water_in)?)
    }

    fn channel<'a>(
        &'a self,
        built: &'a Built<'a>,
        gas_velocity: f64,
        notes: &mut Notes,
    ) -> Result<Channel<'a, Built<'a>>, Impossible> {
        let (gas, condenses) = (self.supply.gas(notes)?, self.panel.method == PanelMethod::Standard);
        let zones = self.zones.unwrap_or(if condenses { 20 } else { 2 });
        Ok(Channel {
            supply: &self.supply,
            surface: built,
            gas,
            dry_flow: dry_mass(&gas, gas_velocity * built.flow_area()),
            zones,
            condenses,
        })
    }

    /// The unit made of `gaps` such channels, which need not be a whole number, and `panels` panels.
    fn unit(
        &self,
        channel: &Channel<'_, Built<'_>>,
        marched: &Marched,
        [gaps, panels, bypass]: [f64; 3],
        notes: &mut Notes,
    ) -> Result<PanelUnit, Impossible> {
        let (built, mut exchange) = (channel.surface, channel.whole_unit(marched, gaps, notes)?);
        let [hot, cold] = [&marched.hot_end, &marched.cold_end].map(|end| built.detail(end, &mut Notes::muted()));
        exchange.gas_pressure_drop +=
            self.end_loss_coefficient * hot.slot.velocity_head().midpoint(cold.slot.velocity_head());
        let machines = Machines { fan_efficiency: self.fan_efficiency, pump_efficiency: self.pump_efficiency };
        let Powers { fan_power, pump_power } = marched.powers(&exchange, gaps, &machines);
        let warming = |stack: f64| (1.0 - bypass) * reheat(marched, stack) - bypass * cooling(channel, stack);
        let unit = Unit {
            duty: exchange.duty,
            fan_power,
            area: panels * marched.length * self.panel.panel_width,
            gas_flow: self.gas_flow,
        };
        Ok(PanelUnit {
            exchange,
            duty_per_panel: marched.exchange.duty,
            water_flow_per_panel: marched.exchange.water_flow,
            panel_conductivity: built.conductivity,
            tubes_per_panel: (marched.length / self.panel.tube_pitch).ceil() as u32,
            parallel_tubes: cold.parallel_tubes as u32,
            water_reynolds: cold.water_reynolds,
            fan_power,
            pump_power,
            stack_temperature: roots::bracketed(warming, marched.gas_out, self.supply.gas_in, 1e-11)
                .unwrap_or(f64::NAN),
            savings: self.economics.savings(&unit, &self.supply, &channel.gas, notes)?,
        })
    }
}

/// The heat that a kilogram of the cooled dry gas takes to reach the stack's temperature.
fn reheat(marched: &Marched, stack: f64) -> f64 {
    let gas = &marched.outlet_gas;
    gas.total_enthalpy(stack, gas.moisture()) - gas.total_enthalpy(marched.gas_out, gas.moisture())
}

/// The heat that a kilogram of bypassed dry gas gives in falling to it.
fn cooling(channel: &Channel<'_, Built<'_>>, stack: f64) -> f64 {
    let gas = &channel.gas;
    gas.total_enthalpy(channel.supply.gas_in, gas.moisture()) - gas.total_enthalpy(stack, gas.moisture())
}

inputs! {
    /// A panel economizer whose size is sought.
    pub struct PanelSizing {
        /// The plant
        plant: PanelPlant = group(),
        /// Gas temperature at the panels' outlet
        gas_out: f64 = FlueGas::TEMPERATURE,
        /// Water temperature at the outlet
        water_out: f64 = LIQUID_TEMPERATURE,
        /// Velocity of the gas in the gaps, at normal conditions
        gas_velocity: f64 = positive("m/s").ordinary(0.5, 30.0),
        /// Lowest temperature allowed in the stack; hot gas is bypassed to hold it
        min_stack_temperature: Option<f64> = temperature().ordinary(20.0, 250.0),
    }
}

outputs! {
    /// A sized panel economizer.
    pub struct SizedPanels {
        /// Height of the panels
        height: f64 = quantity("m"),
        /// Number of panels, rounded up
        panel_count: u32 = count(),
        /// Share of the gas that passes by the unit
        bypass_share: f64 = quantity("-"),
        /// How it works
        unit: PanelUnit = group(),
    }
}

impl Calculation for PanelSizing {
    const ABOUT: About = About {
        name: "panel-size",
        summary: "Height, panel count, pressure drops and savings of a concrete-panel economizer",
        method: "The fall in gas temperature is split evenly into zones, each computed as by `panel-zone`. The height is that \
                 for `gas_velocity`; rounding the count up slows the gas a little, which `panel-rate` shows. The manual's \
                 page on economizers gives the wet method and where hxlab parts from the paper.",
        example: "panel_width=2m panel_thickness=50mm panel_conductivity=3.36 tube_pitch=100mm tube_inner_diameter=9.5mm \
                  gap=24mm gas_velocity=8 gas_flow=56960Nm3/h gas_in=180 gas_out=80 water_in=15 water_out=65 \
                  fuel=natural-gas air_ratio=1.2",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = SizedPanels;

    fn compute(&self, notes: &mut Notes) -> Result<SizedPanels, Impossible> {
        let (plant, mut built) = (&self.plant.resolved(notes)?, self.plant.built()?);
        let known = Water::Outlet(self.water_out);
        let at_once = |built: &Built<'_>, notes: &mut Notes| {
            plant.channel(built, self.gas_velocity, &mut Notes::muted()).ok()?.size_at_once(self.gas_out, known, notes)
        };
        let size = |built: &Built<'_>, notes: &mut Notes| {
            plant.channel(built, self.gas_velocity, &mut Notes::muted())?.size(self.gas_out, known, notes)
        };
        let marched = at_once(&built, notes).map(Ok).unwrap_or_else(|| {
            // Where each of two groupings gives the flow of water that calls for the other, the smaller one is taken.
            let flow_with =
                |tubes| size(&built.grouped(tubes), &mut Notes::muted()).ok().map(|own| own.exchange.water_flow);
            let flow = plant.panel.parallel_tubes.is_none().then(|| flow_with(1.0)).flatten();
            let most = flow.map_or(0.0, |flow| built.grouping(flow));
            let holds = |tubes: &f64| flow_with(*tubes).is_some_and(|flow| built.grouping(flow) >= *tubes);
            if let Some(tubes) = (1..=most.min(200.0) as u32).rev().map(f64::from).find(holds) {
                built = built.grouped(tubes);
            }
            size(&built, notes)
        })?;
        let channel = plant.channel(&built, self.gas_velocity, notes)?;
        channel.check_sizing(&marched, known, notes);
        let stack = self.min_stack_temperature.unwrap_or(self.gas_out).max(self.gas_out);
        require!(
            stack < plant.supply.gas_in,
            "min_stack_temperature, {} °C, must be below gas_in, {} °C",
            Figure(stack),
            Figure(plant.supply.gas_in)
        );
        let bypass_share = reheat(&marched, stack) / (reheat(&marched, stack) + cooling(&channel, stack));
        let gaps = (1.0 - bypass_share) * plant.gas_flow / (self.gas_velocity * built.flow_area());
        let panels = (gaps - 1e-9).ceil().max(1.0);
        require!(panels <= 1e6, "the unit would need {} panels", Figure(panels));
        Ok(SizedPanels {
            height: marched.length,
            panel_count: panels as u32,
            bypass_share,
            unit: plant.unit(&channel, &marched, [gaps, panels, bypass_share], notes)?,
        })
    }
}

inputs! {
    /// A panel economizer whose outlet temperatures are sought.
    pub struct PanelRating {
        /// The plant
        plant: PanelPlant = group(),
        /// Height of the panels
        height: f64 = positive("m").ordinary(0.2, 30.0),
        /// Number of panels, each with one gap
        panel_count: u32 = count().ordinary(1.0, 500.0),
        /// All the water, by mass or by volume at the inlet
        water_flow: Flow = flow().ordinary(0.001, 100.0),
        /// Share of the gas that passes by the unit
        bypass_share: f64 = quantity("-").default(0.0).limits(Range::between(0.0, 0.99)).ordinary(0.0, 0.9),
    }
}

outputs! {
    /// A rated panel economizer.
    pub struct RatedPanels {
        /// Gas temperature at the panels' outlet
        gas_out: f64 = quantity("°C"),
        /// Water temperature at the outlet
        water_out: f64 = quantity("°C"),
        /// Velocity of the gas in the gaps, at normal conditions
        gas_velocity: f64 = quantity("m/s"),
        /// How it works
        unit: PanelUnit = group(),
    }
}

impl Calculation for PanelRating {
    const ABOUT: About = About {
        name: "panel-rate",
        summary: "Outlet temperatures, duty and savings of a concrete-panel economizer of a given size",
        method: "The inverse of `panel-size`. To find the bypass that holds a stack temperature, solve for `bypass_share`.",
        example: "panel_width=2m panel_thickness=50mm panel_conductivity=3.36 tube_pitch=100mm tube_inner_diameter=9.5mm \
                  gap=24mm height=5m panel_count=42 gas_flow=56960Nm3/h gas_in=180 water_in=15 water_flow=11 \
                  fuel=natural-gas air_ratio=1.2",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = RatedPanels;

    fn compute(&self, notes: &mut Notes) -> Result<RatedPanels, Impossible> {
        let (plant, built, panels) = (&self.plant.resolved(notes)?, self.plant.built()?, f64::from(self.panel_count));
        let gas_velocity = (1.0 - self.bypass_share) * plant.gas_flow / (panels * built.flow_area());
        let channel = plant.channel(&built, gas_velocity, notes)?;
        let marched = channel.rate(self.height, plant.supply.water_mass(self.water_flow)? / panels, notes)?;
        let unit = plant.unit(&channel, &marched, [panels, panels, self.bypass_share], notes)?;
        Ok(RatedPanels { gas_out: marched.gas_out, water_out: marched.water_out, gas_velocity, unit })
    }
}
