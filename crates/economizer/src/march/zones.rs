//! Whether a channel had enough zones. Near saturation or a pinch, one zone may take much of the condensate.

use hxlab_core::Notes;

use super::{Channel, Guess, MOST_ZONES, Marched, Water};
use crate::surface::Surface;

/// The finer zones are swept until they settle so far, which is ample to tell a change of 1 %.
const ROUGHLY: f64 = 2e-3;

impl<S: Surface> Channel<'_, S> {
    /// Warns if more zones would give a sized channel another length.
    pub(crate) fn check_sizing(&self, marched: &Marched, known: Water, notes: &mut Notes) {
        let ratio = |finer: Self, guess: &mut Guess| {
            let quickly = finer.sized_quickly(marched.gas_out, known, guess, ROUGHLY).map(|swept| swept.length);
            let slowly = || Some(finer.size(marched.gas_out, known, &mut Notes::muted()).ok()?.length);
            Some(quickly.or_else(slowly)? / marched.length)
        };
        self.check_zones(marched, ("surface", 0.15), ratio, notes);
    }

    /// Warns if more zones would give a rated channel another duty.
    pub(super) fn check_rating(&self, marched: &Marched, water_flow: f64, notes: &mut Notes) {
        let ratio = |finer: Self, guess: &mut Guess| {
            let (known, start) = (Water::Flow(water_flow), self.ln_units(marched.gas_out));
            let quickly = finer.rated_quickly(marched.length, known, guess, start, ROUGHLY).map(|found| found.0.duty);
            let slowly = || {
                let gas_out = finer.bracketed(marched.length, known, guess, 0.01)?;
                Some(finer.settle(gas_out, known, &mut guess.0, 1e-4).ok()?.duty)
            };
            Some(quickly.or_else(slowly)? / marched.exchange.duty)
        };
        self.check_zones(marched, ("duty", 0.25), ratio, notes);
    }

    /// `ratio` gives the result called `name` of a finer channel over that of this one. It is tried only if one zone has
    /// a `long` share of a wet surface.
    fn check_zones(
        &self,
        marched: &Marched,
        (name, long): (&str, f64),
        ratio: impl Fn(Self, &mut Guess) -> Option<f64>,
        notes: &mut Notes,
    ) {
        const COARSE: &str = "the zones are too coarse for this condensation";
        let zones = self.zones.saturating_mul(4).min(MOST_ZONES as u32);
        if marched.exchange.condensate == 0.0 || marched.longest_zone < long || zones <= self.zones {
            return;
        }
        let finer = Self { zones, ..*self };
        let mut guess = finer.guess();
        guess.spread(&marched.held);
        match ratio(finer, &mut guess).map(|ratio| 100.0 * (ratio - 1.0)) {
            Some(change) if change.abs() < 1.0 => {}
            Some(change) => notes.warn(format_args!(
                "{COARSE}: with {zones} the {name} is about {:.0} % {}. Give more zones",
                change.abs(),
                if change > 0.0 { "larger" } else { "smaller" }
            )),
            None => notes.warn(format_args!("{COARSE}: with {zones} there is no solution. Give more zones")),
        }
    }
}
