//! The `film-size` and `film-rate` models.

use hxlab_core::model::common::LIQUID_TEMPERATURE;
use hxlab_core::model::{About, Calculation, Flow, count, flow, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, Range, inputs, outputs, require};
use hxlab_correlations::tube::LAMINAR_END;
use hxlab_fluids::{FlueGas, Gas};

use super::FilmSection;
use super::section::Built;
use crate::march::{Channel, MOST_ZONES, Marched, USUAL_ZONES, Water};
use crate::supply::{FIRING_RATE, GAS_FLOW, dry_mass};
use crate::surface::Surface;
use crate::{Exchange, Machines, OtherGasFlows, Powers, Supply};

const MOST_SECTIONS: u32 = 1 << 20;

inputs! {
    /// A film economizer and what it is fed with.
    pub struct FilmPlant {
        /// One section
        section: FilmSection = group(),
        /// The streams as they enter
        supply: Supply = group(),
        /// All the gas, at normal conditions
        gas_flow: f64 = GAS_FLOW,
        /// Number of zones
        zones: u32 = count().default(USUAL_ZONES as f64).limits(Range::between(1.0, MOST_ZONES as f64)).ordinary(1.0, 400.0),
        /// The other ways to give the gas
        other_flows: OtherGasFlows = group(),
        /// In place of gas_flow: the fuel burnt, as heat on its lower heating value
        firing_rate: Option<f64> = FIRING_RATE,
        /// The fan and the pump
        machines: Machines = group(),
    }
}

outputs! {
    /// How a film economizer works. Velocities and coefficients are the means of the two ends.
    pub struct FilmUnit {
        /// What passes between the gas and the water
        exchange: Exchange = group(),
        /// Heated surface of all sections
        heated_area: f64 = quantity("m2"),
        /// Velocity of the water in a duct
        water_velocity: f64 = quantity("m/s"),
        /// Reynolds number of the water
        water_reynolds: f64 = quantity("-"),
        /// Film coefficient of the water
        water_coefficient: f64 = quantity("W/(m2 K)"),
        /// Resistance of the polymer
        film_resistance: f64 = quantity("m2 K/W"),
        /// Velocity of the gas between the sections, at normal conditions
        gas_velocity: f64 = quantity("m/s"),
        /// Reynolds number of the gas
        gas_reynolds: f64 = quantity("-"),
        /// Film coefficient of the gas, without condensation
        gas_coefficient: f64 = quantity("W/(m2 K)"),
        /// Temperature of the film where the gas enters
        hottest_surface: f64 = quantity("°C"),
        /// Tension in the film at the water's inlet: the pressure difference times the arc's radius
        film_tension: f64 = quantity("N/m"),
        /// That tension over the film's thickness
        film_stress: f64 = quantity("Pa"),
        /// The fan and the pump
        powers: Powers = group(),
    }
}

impl FilmPlant {
    /// The same plant with its flow of gas at normal conditions.
    fn resolved(&self, notes: &mut Notes) -> Result<Self, Impossible> {
        let gas = self.supply.gas(&mut Notes::muted())?;
        Ok(Self {
            gas_flow: self.supply.gas_flow(&gas, self.gas_flow, &self.other_flows, self.firing_rate, notes)?,
            ..*self
        })
    }

    fn channel<'a>(&'a self, built: &'a Built<'a>, gas: Gas, sections: u32) -> Channel<'a, Built<'a>> {
        Channel {
            supply: &self.supply,
            surface: built,
            gas,
            dry_flow: dry_mass(&gas, self.gas_flow / f64::from(sections)),
            zones: self.zones,
            condenses: true,
        }
    }

    fn unit(
        &self,
        channel: &Channel<'_, Built<'_>>,
        marched: &Marched,
        sections: u32,
        notes: &mut Notes,
    ) -> Result<FilmUnit, Impossible> {
        let (built, section, sections) = (channel.surface, &self.section, f64::from(sections));
        let exchange = channel.whole_unit(marched, sections, notes)?;
        let overpressure = self.supply.water_pressure - self.supply.gas_pressure;
        require!(
            overpressure > exchange.water_pressure_drop,
            "the ducts would collapse: water_pressure, which is absolute, must exceed gas_pressure by more than the water's loss of {} Pa",
            Figure(exchange.water_pressure_drop)
        );
        let film_tension = overpressure * built.duct.arc_radius.unwrap_or(f64::NAN);
        let (film_stress, hottest_surface) =
            (film_tension / section.film_thickness, built.local(&marched.hot_end, &mut Notes::muted()).surface);
        if let Some(allowed) = section.allowed_stress.filter(|allowed| film_stress > *allowed) {
            notes.warn(format_args!(
                "the film's stress is {:.3} MPa, above the allowed {} MPa",
                Figure(film_stress / 1e6),
                Figure(allowed / 1e6)
            ));
        }
        let limit = Figure(section.temperature_limit);
        if hottest_surface > section.temperature_limit {
            notes.warn(format_args!(
                "the film reaches {:.3} °C, above its limit of {limit} °C",
                Figure(hottest_surface)
            ));
        } else if self.supply.gas_in > section.temperature_limit {
            notes.warn(format_args!(
                "the gas enters above the film's limit of {limit} °C, which the welds or a dry duct could reach"
            ));
        }
        let [hot, cold] = [&marched.hot_end, &marched.cold_end].map(|end| built.films(end, &mut Notes::muted()));
        Ok(FilmUnit {
            exchange,
            heated_area: sections * built.perimeter() * section.duct_length,
            water_velocity: hot.water_velocity.midpoint(cold.water_velocity),
            water_reynolds: hot.water_reynolds.midpoint(cold.water_reynolds),
            water_coefficient: hot.water_coefficient.midpoint(cold.water_coefficient),
            film_resistance: built.film_resistance(),
            gas_velocity: self.gas_flow / (sections * built.gas_area),
            gas_reynolds: hot.slot.reynolds.midpoint(cold.slot.reynolds),
            gas_coefficient: hot.gas_coefficient.midpoint(cold.gas_coefficient),
            hottest_surface,
            film_tension,
            film_stress,
            powers: marched.powers(&exchange, sections, &self.machines),
        })
    }
}

/// The fewest sections whose ducts need no more than this length, searching outwards from a rough count if there is one.
fn fewest(
    rough: Option<f64>,
    length: f64,
    mut needs: impl FnMut(u32) -> Result<f64, Impossible>,
) -> Result<u32, Impossible> {
    let mut suffices = |sections| needs(sections).map(|needed| needed <= length * (1.0 + 1e-7));
    let (mut enough, mut step) = (rough.map_or(1, |rough| (rough.round() as u32).clamp(1, MOST_SECTIONS)), 1);
    let mut too_few = None;
    while !suffices(enough)? {
        require!(enough < MOST_SECTIONS, "ducts {} m long would need over a million sections", Figure(length));
        (too_few, enough, step) = (Some(enough), enough + step, 2 * step);
    }
    while too_few.is_none() {
        let fewer = enough.saturating_sub(step);
        if fewer > 0 && suffices(fewer)? { (enough, step) = (fewer, 2 * step) } else { too_few = Some(fewer) }
    }
    let mut too_few = too_few.unwrap_or(0);
    while enough - too_few > 1 {
        let middle = u32::midpoint(too_few, enough);
        if suffices(middle)? { enough = middle } else { too_few = middle }
    }
    Ok(enough)
}

inputs! {
    /// A film economizer whose number of sections is sought.
    pub struct FilmSizing {
        /// The plant
        plant: FilmPlant = group(),
        /// Gas temperature at the outlet
        gas_out: f64 = FlueGas::TEMPERATURE,
        /// Water temperature at the outlet
        water_out: f64 = LIQUID_TEMPERATURE,
    }
}

outputs! {
    /// A sized film economizer.
    pub struct SizedFilm {
        /// Number of sections
        section_count: u32 = count(),
        /// Length of duct that this many sections need; the rest of duct_length is spare
        required_length: f64 = quantity("m"),
        /// How it works over the required length
        unit: FilmUnit = group(),
    }
}

impl Calculation for FilmSizing {
    const ABOUT: About = About {
        name: "film-size",
        summary: "Number of sections, pressure losses and film stress of a welded-film economizer",
        method: "Water flows in parallel digonal ducts and gas in counterflow between the sections, condensing wherever the \
                 film is below its dew point. Both flows are taken as developed, which errs on the safe side: the water's \
                 by `duct-laminar`, the gas's as between flat plates, and both by Gnielinski once turbulent. The count is \
                 the least for which `duct_length` suffices. The paper on the duct's shape gives no thermal method, so \
                 this one has not been compared with measurements.",
        example: "half_width=15mm half_height=6mm duct_length=2m ducts_per_section=30 section_pitch=20mm \
                  film_thickness=0.2mm film_conductivity=0.35 temperature_limit=80 water_pressure=1.2bar \
                  gas_flow=3000Nm3/h gas_in=60 relative_humidity=40% gas_out=40 water_in=10 water_out=30",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = SizedFilm;

    fn compute(&self, notes: &mut Notes) -> Result<SizedFilm, Impossible> {
        let plant = &self.plant.resolved(notes)?;
        let (built, gas) = (Built::new(&plant.section, notes)?, plant.supply.gas(notes)?);
        let (known, length) = (Water::Outlet(self.water_out), plant.section.duct_length);
        // The search starts from the count that would give the gas 4 m/s.
        let first = ((plant.gas_flow / (4.0 * built.gas_area)).ceil() as u32).clamp(1, MOST_SECTIONS);
        let mut guess = plant.channel(&built, gas, first).guess();
        let needed = plant
            .channel(&built, gas, first)
            .capacity(length, self.gas_out, known, &mut guess)
            .map(|share| f64::from(first) / share);
        let mut size = |sections, notes: &mut Notes| {
            plant.channel(&built, gas, sections).size_from(self.gas_out, known, &mut guess, notes)
        };
        let mut enough = match needed
            .filter(|needed| *needed < f64::from(MOST_SECTIONS) && (needed - needed.round()).abs() > 0.003 * needed)
        {
            Some(needed) => needed.ceil() as u32,
            None => fewest(needed, length, |sections| Ok(size(sections, &mut Notes::muted())?.length))?,
        };
        let (before, found) = (notes.clone(), enough);
        let marched = size(enough, notes)?;
        let mut needs = |sections| Ok(size(sections, &mut Notes::muted())?.length);
        if marched.length > length * (1.0 + 1e-7) {
            enough = fewest(Some(enough.into()), length, &mut needs)?;
        }
        // A few sections with turbulent water may do what takes many with laminar water, so the counts at which it is in
        // transition are tried too. More sections never raise the coefficients, so one count's length rules out the next few.
        let in_one_section = f64::from(found) * built.films(&marched.hot_end, &mut Notes::muted()).water_reynolds;
        let mut sections = (in_one_section / 2e4).max(1.0) as u32;
        while sections < enough && in_one_section / f64::from(sections) > 0.95 * LAMINAR_END {
            let rough = plant.channel(&built, gas, sections).rough_length(self.gas_out, known);
            let surely = rough.map(|rough| rough / (1.25 * length)).filter(|lacking| *lacking > 1.0);
            let lacking = surely.unwrap_or_else(|| needs(sections).map_or(2.0, |own: f64| own / length));
            if lacking <= 1.0 {
                enough = fewest(Some(sections.into()), length, &mut needs)?;
            }
            sections = (f64::from(sections) * lacking.clamp(1.02, 10.0)).ceil() as u32;
        }
        let first_laminar = (in_one_section / LAMINAR_END).ceil() as u32;
        let has_a_gap = first_laminar > enough && needs(first_laminar).is_ok_and(|own: f64| own > length);
        let marched = if enough == found {
            marched
        } else {
            *notes = before;
            size(enough, notes)?
        };
        if has_a_gap {
            notes.warn(format_args!("more sections are not always better: with {first_laminar} the water is laminar, and the ducts are too short"));
        }
        let channel = plant.channel(&built, gas, enough);
        channel.check_sizing(&marched, known, notes);
        Ok(SizedFilm {
            section_count: enough,
            required_length: marched.length,
            unit: plant.unit(&channel, &marched, enough, notes)?,
        })
    }
}

inputs! {
    /// A film economizer whose outlet temperatures are sought.
    pub struct FilmRating {
        /// The plant
        plant: FilmPlant = group(),
        /// Number of sections, each with one gap
        section_count: u32 = count().ordinary(1.0, 2000.0),
        /// All the water, by mass or by volume at the inlet
        water_flow: Flow = flow().ordinary(0.001, 100.0),
    }
}

outputs! {
    /// A rated film economizer.
    pub struct RatedFilm {
        /// Gas temperature at the outlet
        gas_out: f64 = quantity("°C"),
        /// Water temperature at the outlet
        water_out: f64 = quantity("°C"),
        /// How it works
        unit: FilmUnit = group(),
    }
}

impl Calculation for FilmRating {
    const ABOUT: About = About {
        name: "film-rate",
        summary: "Outlet temperatures and duty of a welded-film economizer of a given size",
        method: "The inverse of `film-size`.",
        example: "half_width=15mm half_height=6mm duct_length=2m ducts_per_section=30 section_pitch=20mm \
                  film_thickness=0.2mm film_conductivity=0.35 temperature_limit=80 water_pressure=1.2bar \
                  gas_flow=3000Nm3/h gas_in=60 relative_humidity=40% water_in=10 water_flow=0.8 section_count=12",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &["the acid dew point of Verhoff and Banchero"];
    type Output = RatedFilm;

    fn compute(&self, notes: &mut Notes) -> Result<RatedFilm, Impossible> {
        let (plant, sections) = (&self.plant.resolved(notes)?, self.section_count);
        let built = Built::new(&plant.section, notes)?;
        let channel = plant.channel(&built, plant.supply.gas(notes)?, sections);
        let marched = channel.rate(
            plant.section.duct_length,
            plant.supply.water_mass(self.water_flow)? / f64::from(sections),
            notes,
        )?;
        Ok(RatedFilm {
            gas_out: marched.gas_out,
            water_out: marched.water_out,
            unit: plant.unit(&channel, &marched, sections, notes)?,
        })
    }
}
