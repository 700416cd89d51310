//! Whether a channel had enough zones. Near saturation or a pinch, one zone may take much of the condensate.

use hxlab_core::{Impossible, Notes};

use super::{Channel, Guess, MOST_ZONES, Marched, USUAL_ZONES, Water};
use crate::surface::Surface;

/// The finer zones are swept until they settle so far, which is ample to tell a change of 1 %.
const ROUGHLY: f64 = 2e-3;

impl<S: Surface> Channel<'_, S> {
    /// Warns if more zones would give a sized channel another length.
    pub(crate) fn check_sizing(&self, marched: &Marched, known: Water, notes: &mut Notes) {
        let ratio = |finer: Self, guess: &mut Guess| {
            let length = match finer.sized_quickly(marched.gas_out, known, guess, ROUGHLY) {
                Some(swept) => swept.length,
                None => finer.size(marched.gas_out, known, &mut Notes::muted())?.length,
            };
            Ok(length / marched.length)
        };
        self.check_zones(marched, ("surface", 0.15), ratio, notes);
    }

    /// Warns if more zones would give a rated channel another duty.
    pub(super) fn check_rating(&self, marched: &Marched, water_flow: f64, notes: &mut Notes) {
        let ratio = |finer: Self, guess: &mut Guess| {
            let (known, start) = (Water::Flow(water_flow), self.ln_units(marched.gas_out));
            let swept = match finer.rated_quickly(marched.length, known, guess, start, ROUGHLY) {
                Some((swept, _)) => swept,
                None => {
                    let gas_out = finer.bracketed(marched.length, known, guess, 0.01);
                    let gas_out = gas_out.ok_or_else(|| Impossible::new("the outlets cannot be resolved"))?;
                    finer.settle(gas_out, known, &mut guess.0, 1e-4)?
                }
            };
            Ok(swept.duty / marched.exchange.duty)
        };
        self.check_zones(marched, ("duty", 0.25), ratio, notes);
    }

    /// `ratio` gives the result called `name` of a finer channel over that of this one. With the usual zones or more, it is
    /// tried only if one of them has a `long` share of the surface.
    fn check_zones(
        &self,
        marched: &Marched,
        (name, long): (&str, f64),
        ratio: impl Fn(Self, &mut Guess) -> Result<f64, Impossible>,
        notes: &mut Notes,
    ) {
        let zones = self.zones.max(USUAL_ZONES).saturating_mul(4).min(MOST_ZONES as u32);
        let is_wet = self.condenses && marched.exchange.dew_point_above_surface().is_some();
        // Fewer than the usual zones may miss condensation altogether.
        let is_doubtful = self.zones < USUAL_ZONES || marched.longest_zone >= long;
        if !(is_wet && is_doubtful && zones > self.zones) {
            return;
        }
        let finer = Self { zones, ..*self };
        let mut guess = finer.guess();
        guess.spread(&marched.held);
        match ratio(finer, &mut guess).map(|ratio| 100.0 * (ratio - 1.0)) {
            Ok(change) if change.abs() < 1.0 => {}
            Ok(change) => notes.warn(format_args!(
                "the zones are too coarse for this condensation: with {zones} zones the {name} is about {:.0} % {}. Give more zones",
                change.abs(),
                if change > 0.0 { "larger" } else { "smaller" }
            )),
            Err(reason) => notes.warn(format_args!(
                "this case may be impossible, since with {zones} zones {reason}"
            )),
        }
    }
}
