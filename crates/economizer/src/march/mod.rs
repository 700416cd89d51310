//! Sizing and rating of one counterflow channel.
//!
//! Each zone is as long as its sensible duty needs. Its condensate adds to its duty, which moves the water's
//! temperatures, so the zones are swept until the condensate settles. Whatever else is sought, such as the gas's
//! outlet, moves along with it. Where that fails, as near a pinch, a slow search that cannot miss takes over.

mod rate;
mod sweep;
mod zones;

use hxlab_core::anderson::Anderson;
use hxlab_core::{Figure, Impossible, Notes, require, roots};
use hxlab_correlations::friction::note_pressure_drop;
use hxlab_fluids::{Gas, water};

pub(crate) use self::sweep::{Channel, Water};
use self::sweep::{Middle, PINCH, Removed, Swept};
use crate::surface::{Point, Surface};
use crate::{Exchange, Machines, Powers, Supply};

pub(crate) const USUAL_ZONES: u32 = 20;
pub(crate) const MOST_ZONES: usize = 400;

/// One channel's result.
pub(crate) struct Marched {
    pub length: f64,
    pub gas_out: f64,
    pub water_out: f64,
    pub exchange: Exchange,
    pub outlet_gas: Gas,
    /// The two ends, and the middle of the last zone.
    pub hot_end: Point,
    pub cold_end: Point,
    pub last_zone: Point,
    /// The share of the length that the longest zone has.
    longest_zone: f64,
    held: Guess,
}

/// The drained enthalpy is counted in this many J/kg, which makes it a small part of a step.
const DRAINED: f64 = 4e6;

/// The condensate has settled when it changes by less than this share of the gas's moisture.
const SETTLED: f64 = 1e-7;
/// A search with an unknown of its own starts on so few zones.
const ROUGH_ZONES: usize = 4;

/// What each zone of a channel was last found to remove, from which the next search starts.
#[derive(Clone)]
pub(crate) struct Guess(Vec<Removed>);

impl Guess {
    fn rough(&self) -> Self {
        Self(vec![[0.0; 2]; ROUGH_ZONES.min(self.0.len())])
    }

    fn spread(&mut self, Self(rough): &Self) {
        let share = rough.len() as f64 / self.0.len() as f64;
        for (zone, own) in self.0.iter_mut().enumerate() {
            // A straight line through the middles of the two nearest rough zones.
            let place = (zone as f64 + 0.5) * share - 0.5;
            let first = (place as usize).min(rough.len().saturating_sub(2));
            let (one, other) = (rough[first], rough[(first + 1).min(rough.len() - 1)]);
            *own = [0, 1].map(|part| share * (one[part] + (place - first as f64) * (other[part] - one[part])).max(0.0));
        }
    }
}

impl<S: Surface> Channel<'_, S> {
    /// The length that cools the gas to `gas_out`.
    pub(crate) fn size(&self, gas_out: f64, known: Water, notes: &mut Notes) -> Result<Marched, Impossible> {
        self.size_from(gas_out, known, &mut self.guess(), notes)
    }

    /// Nothing removed.
    pub(crate) fn guess(&self) -> Guess {
        Guess(vec![[0.0; 2]; (self.zones as usize).clamp(1, MOST_ZONES)])
    }

    /// The same from an earlier solution.
    pub(crate) fn size_from(
        &self,
        gas_out: f64,
        known: Water,
        guess: &mut Guess,
        notes: &mut Notes,
    ) -> Result<Marched, Impossible> {
        self.check(gas_out, known)?;
        let quickly = self.sized_quickly(gas_out, known, guess, SETTLED);
        let swept = quickly.map_or_else(|| self.settle(gas_out, known, &mut guess.0, 1e-10), Ok)?;
        require!(
            swept.approach.0 > 0.0,
            "the water would be hotter than the gas where that is at {} °C",
            Figure(swept.approach.1)
        );
        self.finished(&swept, guess.clone(), notes)
    }

    /// The same, if it settles without the slow search.
    pub(crate) fn size_at_once(&self, gas_out: f64, known: Water, notes: &mut Notes) -> Option<Marched> {
        let mut guess = self.check(gas_out, known).ok().map(|()| self.guess())?;
        self.finished(&self.sized_quickly(gas_out, known, &mut guess, SETTLED)?, guess, notes).ok()
    }

    fn sized_quickly(&self, gas_out: f64, known: Water, guess: &mut Guess, tolerance: f64) -> Option<Swept> {
        let sweep = |_, held: &[Removed], change: &mut [Removed]| Ok((self.sweep(gas_out, known, held, change)?, 0.0));
        self.accelerated(guess, 0.0, tolerance, sweep).map(|found| found.0)
    }

    /// Roughly the length that cools the gas so.
    pub(crate) fn rough_length(&self, gas_out: f64, known: Water) -> Option<f64> {
        self.sized_quickly(gas_out, known, &mut self.guess().rough(), 0.01).map(|swept| swept.length)
    }

    /// Roughly how many times this channel's flow one of this length could cool so.
    pub(crate) fn capacity(&self, length: f64, gas_out: f64, known: Water, guess: &mut Guess) -> Option<f64> {
        self.check(gas_out, known).ok()?;
        let sweep = |ln_share: f64, held: &[Removed], change: &mut [Removed]| {
            let swept =
                Self { dry_flow: self.dry_flow * ln_share.exp(), ..*self }.sweep(gas_out, known, held, change)?;
            let shift = (length / swept.length).ln();
            Ok((swept, shift))
        };
        let mut rough = guess.rough();
        let start = self.accelerated(&mut rough, 0.0, 0.02, sweep).map_or(0.0, |found| found.1);
        guess.spread(&rough);
        self.accelerated(guess, start, 3e-4, sweep).map(|found| found.1.exp())
    }

    /// Sweeps until the condensate and one more unknown settle together. `sweep` is given that unknown, and says how it should
    /// change. None if they do not soon settle with the streams apart.
    fn accelerated(
        &self,
        Guess(held): &mut Guess,
        unknown: f64,
        tolerance: f64,
        sweep: impl Fn(f64, &[Removed], &mut [Removed]) -> Result<(Swept, f64), Impossible>,
    ) -> Option<(Swept, f64)> {
        let (count, scale) = (held.len(), self.gas.moisture().max(1e-6));
        let scaled = |zone: &Removed| [zone[0] / scale, zone[1] / (scale * DRAINED)];
        let mut state: Vec<f64> = held.iter().flat_map(scaled).chain([unknown / 20.0]).collect();
        let (mut change, mut step, mut memory) = (held.clone(), state.clone(), Anderson::default());
        let (mut least, mut patience) = (f64::INFINITY, 0);
        for _ in 0..40 {
            let unknown = 20.0 * state[2 * count];
            let Ok((swept, shift)) = sweep(unknown, held, &mut change) else { break };
            step.iter_mut()
                .zip(change.iter().flat_map(scaled).chain([shift.clamp(-0.7, 0.7) / 20.0]))
                .for_each(|(step, own)| *step = own);
            match step.iter().map(|own| own.abs()).sum::<f64>() + shift.abs() {
                size if size <= tolerance && swept.approach.0 > 100.0 * PINCH => return Some((swept, unknown)),
                size if size > tolerance && size < 0.8 * least => (least, patience) = (size, 4),
                size if size > tolerance && patience > 0 => patience -= 1,
                _ => break,
            }
            memory.advance(&mut state, &step);
            state[2 * count] = state[2 * count].max((unknown - 1.0) / 20.0).min((unknown + 1.0) / 20.0);
            for (held, own) in held.iter_mut().zip(state.chunks_exact_mut(2)) {
                own.iter_mut().for_each(|own| *own = own.max(0.0));
                *held = [own[0] * scale, own[1] * scale * DRAINED];
            }
        }
        held.fill([0.0; 2]);
        None
    }

    fn check(&self, gas_out: f64, known: Water) -> Result<(), Impossible> {
        let Supply { gas_in, water_in, .. } = *self.supply;
        require!(gas_out < gas_in, "gas_out, {} °C, must be below gas_in, {} °C", Figure(gas_out), Figure(gas_in));
        require!(
            gas_out > water_in,
            "gas_out, {} °C, must be above water_in, {} °C",
            Figure(gas_out),
            Figure(water_in)
        );
        if let Water::Outlet(outlet) | Water::Both { outlet, .. } = known {
            require!(
                outlet > water_in,
                "water_out, {} °C, must be above water_in, {} °C",
                Figure(outlet),
                Figure(water_in)
            );
            require!(outlet < gas_in, "water_out, {} °C, must be below gas_in, {} °C", Figure(outlet), Figure(gas_in));
        }
        Ok(())
    }

    /// Sweeps from the guess in `held` until it no longer changes.
    fn settle(&self, gas_out: f64, known: Water, held: &mut [Removed], tolerance: f64) -> Result<Swept, Impossible> {
        let (mut change, mut last) = (held.to_vec(), vec![0.0; held.len()]);
        let mut share = 0.7_f64;
        for pass in 0..400 {
            let swept = self.sweep(gas_out, known, held, &mut change)?;
            let changes = || change.iter().map(|zone| zone[0]).zip(last.iter().copied());
            if changes().map(|(now, _)| now.abs()).sum::<f64>() <= tolerance * self.gas.moisture() {
                return Ok(swept);
            }
            // More condensate warms the water, which then condenses less. Aitken's rule picks the step that allows for it.
            let (along, squared) = changes().fold((0.0, 0.0), |(along, squared), (now, before)| {
                (along + before * (before - now), squared + (before - now).powi(2))
            });
            share = if pass > 0 && along > 0.0 { (share * along / squared).clamp(1e-3, 1.0) } else { share };
            for ((held, change), last) in held.iter_mut().zip(&change).zip(&mut last) {
                (*held, *last) = ([0, 1].map(|part| (held[part] + share * change[part]).max(0.0)), change[0]);
            }
        }
        held.fill([0.0; 2]);
        Err(Impossible::new("the condensate does not settle, as happens where the gas and the water all but meet"))
    }

    /// The result of a settled sweep, with its warnings.
    fn finished(&self, swept: &Swept, held: Guess, notes: &mut Notes) -> Result<Marched, Impossible> {
        let Swept { gas_out, length, duty, water_flow, water_out, removed: [condensed, drained], .. } = *swept;
        if let Some(zone) = swept.first_warned {
            self.surface.local(&swept.points[zone], notes);
        }
        let [gas_drop, water_drop] = self.pressure_drops(swept, notes);
        let (Supply { gas_in, water_in, .. }, gas) = (*self.supply, &self.gas);
        let (entering, leaving) = (gas.moisture(), gas.moisture() - condensed);
        let end = |gas_temperature, moisture, bulk, place| Middle {
            gas_temperature,
            moisture,
            water_temperature: bulk,
            bulk,
            place,
        };
        let ends =
            self.points(&[end(gas_in, entering, water_out, 1.0), end(gas_out, leaving, water_in, 0.0)], water_flow)?;
        let (&[hot_end, cold_end], Some(&last_zone)) = (&ends[..], swept.points.last()) else {
            return Err(Impossible::new("the channel has no zones"));
        };
        let outlet_gas = gas.with_moisture(leaving);
        let drain =
            || roots::bracketed(|temperature| water::enthalpy(temperature) - drained / condensed, 0.0, 270.0, 1e-10);
        let is_wet = condensed > 1e-9 * entering;
        let exchange = Exchange {
            duty,
            water_flow,
            condensate: if is_wet { self.dry_flow * condensed } else { 0.0 },
            condensate_temperature: is_wet.then(drain).flatten(),
            dew_point: gas.dew_point(),
            outlet_dew_point: outlet_gas.dew_point(),
            acid_dew_point: gas.acid_dew_point(),
            coldest_surface: self.surface.local(&cold_end, &mut Notes::muted()).surface,
            gas_pressure_drop: gas_drop,
            water_pressure_drop: water_drop,
        };
        let longest_zone = swept.lengths.iter().fold(0.0, |most: f64, own| most.max(*own)) / length;
        Ok(Marched {
            length,
            gas_out,
            water_out,
            exchange,
            outlet_gas,
            hot_end,
            cold_end,
            last_zone,
            longest_zone,
            held,
        })
    }

    /// Those of the gas and of the water. Only the first zone that has anything to warn of is heard.
    fn pressure_drops(&self, swept: &Swept, notes: &mut Notes) -> [f64; 2] {
        let (mut drops, mut heard) = ([0.0; 2], Notes::muted());
        for (point, length) in swept.points.iter().zip(&swept.lengths) {
            let had_warned = heard.has_warning();
            let [gas, water] = self.surface.gradients(point, &mut heard);
            if heard.has_warning() && !had_warned {
                self.surface.gradients(point, notes);
            }
            drops = [drops[0] + length * gas, drops[1] + length * water];
        }
        drops
    }

    /// The exchange of `count` such channels side by side, with its warnings.
    pub(crate) fn whole_unit(&self, marched: &Marched, count: f64, notes: &mut Notes) -> Result<Exchange, Impossible> {
        let one = marched.exchange;
        self.supply.water().at(marched.water_out)?;
        self.supply.water().check([("water_out", marched.water_out)], notes)?;
        note_pressure_drop("gas", one.gas_pressure_drop, self.supply.gas_pressure, notes);
        let coldest = Figure(one.coldest_surface);
        if let Some(dew_point) = one.dew_point_above_surface() {
            let consequence = if self.condenses { "so it runs wet" } else { "but this method ignores condensation" };
            notes.warn(format_args!(
                "the coldest surface, at {coldest:.3} °C, is below the water dew point of {:.3} °C, {consequence}",
                Figure(dew_point)
            ));
        }
        if let Some(dew_point) = one.acid_dew_point.filter(|dew_point| *dew_point > one.coldest_surface) {
            notes.warn(format_args!(
                "the coldest surface, at {coldest:.3} °C, is below the acid dew point of {:.3} °C",
                Figure(dew_point)
            ));
        }
        Ok(Exchange {
            duty: count * one.duty,
            water_flow: count * one.water_flow,
            condensate: count * one.condensate,
            ..one
        })
    }
}

impl Marched {
    /// The powers of the fan and the pump of `count` such channels, whose exchange this is.
    pub(crate) fn powers(&self, exchange: &Exchange, count: f64, machines: &Machines) -> Powers {
        let end = &self.cold_end;
        machines.powers(
            [exchange.gas_pressure_drop, count * end.gas_flow / end.gas.density],
            [exchange.water_pressure_drop, exchange.water_flow / end.water.density],
        )
    }
}
