//! The `contact-reduce`, `contact-size` and `contact-rate` models, each the inverse of the others.

use hxlab_core::model::{About, Calculation, Flow, Spec, flow, group, positive, quantity};
use hxlab_core::{Figure, Impossible, Notes, inputs, outputs, require, roots};

use super::streams::AMBIENT;
use super::{ContactStreams, Hydraulics, PackingFlow, Recovery};
use crate::supply::{FIRING_RATE, GAS_FLOW};
use crate::{OtherGasFlows, Supply};

const SIGMA: Spec = positive("kg/(m2 h)").ordinary(5.0 / 3600.0, 2000.0 / 3600.0);
const SPECIFIC_AREA: Spec = positive("m2/m3").default(90.0).ordinary(20.0, 1000.0);

inputs! {
    /// A measured run of a contact unit.
    pub struct ContactRun {
        /// The streams
        streams: ContactStreams = group(),
        /// Surface of the packing, F
        area: f64 = positive("m2").ordinary(0.05, 5000.0),
    }
}

outputs! {
    /// A reduced run of a contact unit.
    pub struct ReducedContact {
        /// Coefficient of total heat transfer, per kg of dry gas
        sigma: f64 = quantity("kg/(m2 h)"),
        /// What it recovers
        recovery: Recovery = group(),
    }
}

impl Calculation for ContactRun {
    const ABOUT: About = About {
        name: "contact-reduce",
        summary: "Total-heat transfer coefficient σ and efficiency indices of a contact unit from a measured run",
        method: "```text\nσ = (1/F) ∫ dQ/(h_gas − h_sat(t_water))\n```\n\n\
                 The integral runs along a counterflow packing, with a Lewis number of 1 and the water's flow changing with \
                 what condenses. The duty comes from the water's side; the gas's outlet state is computed, and so is a \
                 check on a measured one. Voznyak et al. name the three indices without defining their terms: the \
                 definitions in the list of outputs are hxlab's.",
        example: "fuel=endogas air_ratio=1.2 gas_flow=120Nm3/h gas_in=350 water_flow=450L/h water_in=12 water_out=48 area=4m2",
    };
    type Output = ReducedContact;

    fn compute(&self, notes: &mut Notes) -> Result<ReducedContact, Impossible> {
        let (recovery, dry_flow) = self.streams.recover(0.0, notes)?;
        let warmer = ContactStreams { water_out: self.streams.water_out + 0.1, ..self.streams }
            .recover(0.0, &mut Notes::muted());
        if !warmer.is_ok_and(|(warmer, _)| warmer.transfer_units < 1.2 * recovery.transfer_units) {
            notes.warn(format_args!(
                "the streams all but meet: 0.1 K in water_out changes sigma by more than 20 %, so it may be far larger"
            ));
        }
        Ok(ReducedContact { sigma: recovery.transfer_units * dry_flow / self.area, recovery })
    }
}

inputs! {
    /// A contact unit whose packing is sought.
    pub struct ContactSizing {
        /// The streams
        streams: ContactStreams = group(),
        /// Coefficient of total heat transfer, per kg of dry gas
        sigma: f64 = SIGMA,
        /// Surface in each cubic metre of packing; the default is typical of 50 mm Raschig rings
        specific_area: f64 = SPECIFIC_AREA,
        /// Mass velocity of the entering gas in the empty tower, which sets its section
        mass_velocity: f64 = positive("kg/(m2 s)").ordinary(0.1, 5.0),
        /// The packing's pressure drop
        packing: PackingFlow = group(),
    }
}

outputs! {
    /// A sized contact unit.
    pub struct SizedContact {
        /// Surface of the packing, F
        area: f64 = quantity("m2"),
        /// Section of the tower
        section_area: f64 = quantity("m2"),
        /// Height of the packing
        packing_height: f64 = quantity("m"),
        /// What it recovers
        recovery: Recovery = group(),
        /// How it takes its flows
        hydraulics: Hydraulics = group(),
    }
}

impl Calculation for ContactSizing {
    const ABOUT: About = About {
        name: "contact-size",
        summary: "Surface and height of the packing of a contact unit",
        method: "The inverse of `contact-reduce`, with all the packing taken as wetted. To size for a gas outlet temperature, \
                 solve for `water_flow`. The pressure drop is Robbins's, as the mean of the two ends, and the packing floods \
                 where that reaches Kister and Gill's limit.",
        example: "fuel=endogas air_ratio=1.2 gas_flow=120Nm3/h gas_in=350 water_flow=450L/h water_in=12 water_out=48 \
                  sigma=120kg/m2h mass_velocity=0.8",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the pressure drop of Robbins"];
    type Output = SizedContact;

    fn compute(&self, notes: &mut Notes) -> Result<SizedContact, Impossible> {
        let (recovery, dry_flow) = self.streams.recover(0.0, notes)?;
        let area = recovery.transfer_units * dry_flow / self.sigma;
        let section_area =
            dry_flow * (1.0 + self.streams.supply.gas(&mut Notes::muted())?.moisture()) / self.mass_velocity;
        let packing_height = area / (self.specific_area * section_area);
        let hydraulics =
            self.packing.hydraulics(&self.streams, (&recovery, dry_flow), [section_area, packing_height], notes)?;
        Ok(SizedContact { area, section_area, packing_height, recovery, hydraulics })
    }
}

inputs! {
    /// A contact unit whose outlets are sought.
    pub struct ContactRating {
        /// The streams as they enter
        supply: Supply = group(),
        /// Flow of the gas, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// In place of gas_flow: the fuel burnt, as heat on its lower heating value
        firing_rate: Option<f64> = FIRING_RATE,
        /// Water fed to the packing, by mass or by volume
        water_flow: Flow = flow().ordinary(0.001, 100.0),
        /// Temperature of the surroundings, for the indices
        ambient: f64 = AMBIENT,
        /// Coefficient of total heat transfer, per kg of dry gas
        sigma: f64 = SIGMA.changes_with(&["gas_flow", "actual_gas_flow", "gas_mass_flow", "firing_rate", "water_flow"]),
        /// Section of the tower
        section_area: f64 = positive("m2").ordinary(0.01, 50.0),
        /// Height of the packing
        packing_height: f64 = positive("m").ordinary(0.1, 12.0),
        /// Surface in each cubic metre of packing; the default is typical of 50 mm Raschig rings
        specific_area: f64 = SPECIFIC_AREA,
        /// The packing's pressure drop
        packing: PackingFlow = group(),
    }
}

outputs! {
    /// A rated contact unit.
    pub struct RatedContact {
        /// Water temperature below the packing
        water_out: f64 = quantity("°C"),
        /// What it recovers
        recovery: Recovery = group(),
        /// How it takes its flows
        hydraulics: Hydraulics = group(),
    }
}

impl Calculation for ContactRating {
    const ABOUT: About = About {
        name: "contact-rate",
        summary: "Outlets, duty, pressure drop and flooding of a contact unit of a given size",
        method: "The inverse of `contact-size`. A packing's σ falls with both flows, so give each load its own. A packing that \
                 floods fails the row.",
        example: "fuel=endogas air_ratio=1.2 gas_flow=120Nm3/h gas_in=350 water_flow=450L/h water_in=12 sigma=120kg/m2h \
                  section_area=0.06m2 packing_height=0.5m",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = ContactSizing::WITHOUT_SCATTER;
    type Output = RatedContact;

    fn compute(&self, notes: &mut Notes) -> Result<RatedContact, Impossible> {
        let Self { supply, gas_flow, other_flows, firing_rate, water_flow, ambient, .. } = *self;
        let streams =
            |water_out| ContactStreams { supply, gas_flow, water_flow, water_out, ambient, other_flows, firing_rate };
        let (gas, water_in) = (supply.gas(&mut Notes::muted())?, supply.water_in);
        let (wet_bulb, dry_flow) =
            (gas.wet_bulb(supply.gas_in).unwrap_or(0.0), streams(water_in).dry_flow(&gas, &mut Notes::muted())?);
        require!(
            water_in < wet_bulb,
            "water_in, {} °C, must be below the gas's wet bulb, {} °C, or the water is cooled",
            Figure(water_in),
            Figure(wet_bulb)
        );
        let (units, feed) = (
            self.sigma * self.specific_area * self.section_area * self.packing_height / dry_flow,
            supply.water_mass(water_flow)? / dry_flow,
        );
        let warmest = wet_bulb - (1e-5 * (wet_bulb - water_in)).min(1e-4);
        let needed =
            |water_out: f64, idle| streams(water_out).climb(&gas, feed, wet_bulb, idle).map(|own| own.gas_units);
        let spare_with =
            |water_out: f64, idle| needed(water_out, idle).map_or(-1.0, |needed| (units - needed) / (units + needed));
        let spare = |water_out: f64| if water_out == water_in { 1.0 } else { spare_with(water_out, 0.0) };
        // Little water reaches the wet bulb long before the bottom.
        let (mut water_out, idle) = match roots::bracketed(spare, water_in, warmest, 1e-9) {
            Some(water_out) => (water_out, 0.0),
            None => (warmest, roots::bracketed(|idle| spare_with(warmest, idle), 0.0, units, 1e-9).unwrap_or(0.0)),
        };
        if idle > 0.0 {
            notes.warn(format_args!(
                "the water reaches the gas's wet bulb, so the lower part of the packing only evaporates it"
            ));
        } else if spare(water_out).abs() > 1e-3 {
            notes.warn(format_args!("the gas and the water meet, so part of the packing is idle"));
            water_out = [1e-8, 1e-6, 1e-4, 1e-2]
                .iter()
                .map(|back| water_out - back)
                .find(|own| spare(*own) > -1.0)
                .unwrap_or(water_out);
        }
        let (recovery, _) = streams(water_out).recover(idle, notes)?;
        let hydraulics = self.packing.hydraulics(
            &streams(water_out),
            (&recovery, dry_flow),
            [self.section_area, self.packing_height],
            notes,
        )?;
        require!(
            hydraulics.flooding_share < 1.0,
            "the packing floods: the gas runs at {:.3} times the flow that it can take",
            Figure(hydraulics.flooding_share)
        );
        Ok(RatedContact { water_out, recovery, hydraulics })
    }
}
