//! The outlets of a channel whose length is given.

use hxlab_core::{Impossible, Notes, roots};

use super::sweep::{PINCH, Removed, Swept};
use super::{Channel, Guess, Marched, SETTLED, Water};
use crate::Supply;
use crate::surface::Surface;

impl<S: Surface> Channel<'_, S> {
    /// The logarithm of the gas's transfer units, to which the length is nearly in proportion.
    pub(super) fn ln_units(&self, gas_out: f64) -> f64 {
        let Supply { gas_in, water_in, .. } = *self.supply;
        ((gas_in - water_in) / (gas_out - water_in)).ln().ln()
    }

    /// Seeks those units, from `start` on.
    pub(super) fn rated_quickly(
        &self,
        length: f64,
        known: Water,
        guess: &mut Guess,
        start: f64,
        tolerance: f64,
    ) -> Option<(Swept, f64)> {
        let Supply { gas_in, water_in, .. } = *self.supply;
        let sweep = |ln_units: f64, held: &[Removed], change: &mut [Removed]| {
            let swept = self.sweep(water_in + (gas_in - water_in) * (-ln_units.exp()).exp(), known, held, change)?;
            let shift = (length / swept.length).ln();
            Ok((swept, shift))
        };
        self.accelerated(guess, start, tolerance, sweep)
    }

    /// The outlet temperatures of a channel of this length.
    pub(crate) fn rate(&self, length: f64, water_flow: f64, notes: &mut Notes) -> Result<Marched, Impossible> {
        let (known, mut guess) = (Water::Flow(water_flow), self.guess());
        let heat_ratio = water_flow * 4200.0 / (self.dry_flow * 1200.0);
        let (first, mut rough) = ((0.3 * heat_ratio).min(0.6).ln(), guess.rough());
        let start = self.rated_quickly(length, known, &mut rough, first, 0.02).map(|found| found.1);
        let start = start.or_else(|| Some(self.ln_units(self.bracketed(length, known, &mut rough, 0.05)?)));
        guess.spread(&rough);
        let swept = match start.and_then(|start| self.rated_quickly(length, known, &mut guess, start, SETTLED)) {
            Some((swept, _)) => swept,
            None => self.search(length, known, &mut guess)?,
        };
        let mut marched = self.finished(&swept, guess, notes)?;
        let stretch = length / marched.length;
        if stretch > 1.001 {
            notes.warn(format_args!("the gas and the water meet, so part of the surface is idle"));
        }
        marched.length = length;
        marched.exchange.gas_pressure_drop *= stretch;
        marched.exchange.water_pressure_drop *= stretch;
        self.check_rating(&marched, water_flow, notes);
        Ok(marched)
    }

    /// The gas leaves where the length runs out or the streams meet, whichever comes first. `tolerance` is in kelvins.
    pub(super) fn bracketed(&self, length: f64, known: Water, guess: &mut Guess, tolerance: f64) -> Option<f64> {
        let Supply { gas_in, water_in, .. } = *self.supply;
        let slack = |needed: Swept| {
            ((length - needed.length) / (length + needed.length)).min((needed.approach.0 - PINCH) / (gas_in - water_in))
        };
        let settled = (0.01 * tolerance).max(1e-10);
        let spare = |gas_out| match gas_out {
            _ if gas_out == gas_in => 1.0,
            _ if gas_out == water_in => -1.0,
            _ => self.settle(gas_out, known, &mut guess.0, settled).map_or(-1.0, slack),
        };
        roots::bracketed(spare, water_in, gas_in, tolerance)
    }

    fn search(&self, length: f64, known: Water, guess: &mut Guess) -> Result<Swept, Impossible> {
        self.bracketed(length, known, guess, 1e-9)
            .and_then(|gas_out| self.settle(gas_out, known, &mut guess.0, 1e-10).ok())
            .filter(|swept| (swept.length / length - 1.0).abs() < 1e-3 || swept.approach.0.abs() < 10.0 * PINCH)
            .ok_or_else(|| {
                Impossible::new(
                    "the outlets cannot be resolved, as happens when the water flow is far too small for the surface",
                )
            })
    }
}
