//! Slopes by differences, and the places where there is none.

use hxlab_core::Figure;

/// The step of the differences, as a share of the input's uncertainty.
const STEP: f64 = 0.01;

/// A jump or a corner of one result, next to the reading.
#[derive(Clone, Copy)]
pub(crate) struct Break {
    pub output: usize,
    jump: f64,
    /// How far the two sides' slopes are apart, times the input's uncertainty.
    bend: f64,
    /// Whether it lies beside the reading, which has a slope of its own.
    is_beside: bool,
}

impl Break {
    /// A place where the slope is infinite.
    pub(crate) const STEEP: Self = Self { output: 0, jump: 0.0, bend: f64::INFINITY, is_beside: false };

    /// Whether it is more than rounding, and counts beside the result's uncertainty.
    pub(crate) fn matters(&self, value: f64, uncertainty: f64) -> bool {
        let least = 1e-6 * value.abs() + 1e-12;
        self.jump > least.max(0.05 * uncertainty) || self.bend > least.max(0.1 * uncertainty)
    }

    pub(crate) fn is_a_jump(&self) -> bool {
        self.jump > STEP * self.bend
    }

    /// What happens to `result` at the reading of `input`.
    pub(crate) fn describe(&self, result: &str, value: f64, input: &str) -> String {
        let what = match self.is_a_jump() {
            true if value == 0.0 => "jumps".to_owned(),
            true => format!("jumps by {:.2} %", Figure(100.0 * self.jump / value.abs())),
            false => "has a corner".to_owned(),
        };
        if self.is_beside {
            return format!(
                "{result} {what} within twice the uncertainty of {input}, which its own uncertainty leaves out: use Monte Carlo"
            );
        }
        format!(
            "{result} {what} at this {input} and has no derivative there, so its uncertainty covers one side only: use Monte Carlo"
        )
    }
}

/// Room for the results at four points about a reading.
pub(crate) struct Differences([Vec<f64>; 4]);

impl Differences {
    pub(crate) fn new(outputs: usize) -> Self {
        Self(std::array::from_fn(|_| vec![f64::NAN; outputs]))
    }

    /// Fills the slope of every result by one input; NaN where neither side has a value. `evaluate` gives the results
    /// at a value of the input, and whether there are any. At a jump or a corner the slope is the steeper side's.
    pub(crate) fn slopes(
        &mut self,
        (reading, uncertainty): (f64, f64),
        centre: &[f64],
        mut evaluate: impl FnMut(f64, &mut [f64]) -> bool,
        slopes: &mut [f64],
        mut found: impl FnMut(Break),
    ) {
        let step = (STEP * uncertainty).max(1e-9 * reading.abs());
        let mut fill = |steps: f64, side: &mut Vec<f64>| {
            if !evaluate(reading + steps * step, side) {
                side.fill(f64::NAN);
            }
        };
        let [far_below, below, above, far_above] = &mut self.0;
        fill(-1.0, below);
        fill(1.0, above);
        let mut has_far_sides = false;
        for (output, (slope, centre)) in slopes.iter_mut().zip(centre).enumerate() {
            let (fall, rise) = (centre - below[output], above[output] - centre);
            *slope = (above[output] - below[output]) / (2.0 * step);
            if centre.is_nan() || (rise - fall).abs() <= 0.02 * rise.abs().max(fall.abs()) + 1e-9 * centre.abs() {
                continue;
            }
            if !std::mem::replace(&mut has_far_sides, true) {
                fill(-2.0, far_below);
                fill(2.0, far_above);
            }
            let (change, jump, bend) =
                judge([below[output] - far_below[output], fall, rise, far_above[output] - above[output]]);
            *slope = change / step;
            if jump > 0.0 || bend > 0.0 {
                found(Break { output, jump, bend: bend / step * uncertainty, is_beside: false });
            }
        }
    }

    /// A jump within two uncertainties of the reading. `standard` has each result's uncertainty, or NaN to pass it over.
    pub(crate) fn jump_beside(
        &mut self,
        (reading, uncertainty): (f64, f64),
        [centre, slopes, standard]: [&[f64]; 3],
        mut evaluate: impl FnMut(f64, &mut [f64]) -> bool,
    ) -> Option<Break> {
        let results = &mut self.0[0];
        let least = |output: usize| 0.5 * standard[output] + 1e-6 * centre[output].abs() + 1e-12;
        let departure =
            |results: &[f64], shift: f64, output: usize| results[output] - centre[output] - slopes[output] * shift;
        [-2.0 * uncertainty, 2.0 * uncertainty].into_iter().find_map(|reach| {
            evaluate(reading + reach, results).then_some(())?;
            let excess =
                (0..centre.len()).map(|output| (output, departure(results, reach, output).abs() / least(output)));
            let (output, _) =
                excess.filter(|(_, excess)| *excess > 1.0).max_by(|one, other| one.1.total_cmp(&other.1))?;
            // Halving the stretch halves what a curve departs from the line, but leaves a jump whole.
            let mut ends = [(0.0, 0.0), (reach, departure(results, reach, output))];
            let least = least(output).max(0.3 * ends[1].1.abs());
            for _ in 0..10 {
                let shift = ends[0].0.midpoint(ends[1].0);
                evaluate(reading + shift, results).then_some(())?;
                let middle = (shift, departure(results, shift, output));
                ends[usize::from((middle.1 - ends[0].1).abs() > (ends[1].1 - middle.1).abs())] = middle;
                ((ends[1].1 - ends[0].1).abs() > least).then_some(())?;
            }
            Some(Break { output, jump: (ends[1].1 - ends[0].1).abs(), bend: 0.0, is_beside: true })
        })
    }
}

/// From the changes over four steps in a row: the change to use for one step, the jump, and the bend.
fn judge([before, fall, rise, after]: [f64; 4]) -> (f64, f64, f64) {
    // Next to a limit only one side is possible.
    let one_side = |inner: f64, outer: f64| match (inner - outer).abs() > 0.5 * inner.abs().max(outer.abs())
        && inner.abs() > outer.abs()
    {
        true => (outer, (inner - outer).abs(), 0.0),
        false => (inner, 0.0, 0.0),
    };
    match (fall.is_nan(), rise.is_nan()) {
        (true, _) => return one_side(rise, after),
        (_, true) => return one_side(fall, before),
        _ => {}
    }
    // On a smooth curve the slope changes evenly, even at a peak.
    let curvature = rise - fall;
    if (after - rise - curvature).abs() + (fall - before - curvature).abs() < 0.5 * curvature.abs() {
        return (rise.midpoint(fall), 0.0, 0.0);
    }
    let gentler = if rise.abs() < fall.abs() { rise } else { fall };
    let [before, after] = [before, after].map(|outer| if outer.is_nan() { gentler } else { outer });
    let bend = (after - before).abs();
    (
        if after.abs() < before.abs() { before } else { after },
        ((rise + fall - before - after).abs() - bend).max(0.0),
        bend,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The slope at `reading` ± 1, and what is said of it.
    fn at(reading: f64, function: fn(f64) -> f64) -> (f64, Option<String>) {
        let (mut slope, mut said, centre) = ([0.0], None, function(reading));
        let evaluate = |input, output: &mut [f64]| {
            output[0] = function(input);
            !output[0].is_nan()
        };
        Differences::new(1).slopes((reading, 1.0), &[centre], evaluate, &mut slope, |found| {
            said = found.matters(centre, 1.0).then(|| found.describe("y", centre, "x"));
        });
        ((slope[0] * 1e6).round() / 1e6, said)
    }

    #[test]
    fn a_jump_is_never_divided_by_the_step() {
        for reading in [-0.009, -0.004, 0.0, 0.003, 0.0099] {
            let (slope, said) = at(reading, |x| if x < 0.0 { 100.0 + 2.0 * x } else { 150.0 + 3.0 * x });
            assert_eq!(slope, 3.0);
            assert!(said.unwrap().contains("jumps by"));
        }
    }

    #[test]
    fn a_corner_is_told_from_a_peak_and_from_a_limit() {
        for reading in [-0.006, 0.0, 0.002] {
            assert!(matches!(at(reading, |x| 5.0 + x.max(-4.0 * x)), (-4.0, Some(said)) if said.contains("corner")));
        }
        assert_eq!(at(0.001, |x| 5.0 + 50.0 * x * x), (0.1, None));
        assert_eq!(at(0.0, |x| if x < 0.0 { f64::NAN } else { 7.0 * x }), (7.0, None));
    }
}
