//! Steady periods, gaps and spikes in a log, and the uncertainty of a mean of correlated readings.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// A watched channel: its readings, none missing, and how far each may lie from a period's mean.
#[derive(Clone, Copy, Debug)]
pub struct Watch<'a> {
    values: &'a [f64],
    band: f64,
    share: f64,
}

impl<'a> Watch<'a> {
    /// A band in the readings' own unit.
    pub fn within(values: &'a [f64], band: f64) -> Self {
        Self { values, band, share: 0.0 }
    }

    /// A band as a share of the mean.
    pub fn within_share(values: &'a [f64], share: f64) -> Self {
        Self { values, band: 0.0, share }
    }

    /// With room for the rounding of a reading that lies exactly on the edge.
    fn band_at(&self, mean: f64) -> f64 {
        (self.band + self.share * mean.abs()) * (1.0 + 1e-9) + 1e-13 * mean.abs()
    }
}

/// The extremes and the sum of a channel over a sliding run of rows.
struct Slide<'a> {
    watch: Watch<'a>,
    highs: VecDeque<usize>,
    lows: VecDeque<usize>,
}

impl Slide<'_> {
    fn add(&mut self, row: usize) {
        let values = self.watch.values;
        while self.highs.pop_back_if(|last| values[*last] <= values[row]).is_some() {}
        while self.lows.pop_back_if(|last| values[*last] >= values[row]).is_some() {}
        self.highs.push_back(row);
        self.lows.push_back(row);
    }

    /// The lowest and the highest from `start` on.
    fn extremes(&mut self, start: usize) -> (f64, f64) {
        [&mut self.lows, &mut self.highs]
            .map(|rows| {
                while rows.pop_front_if(|first| *first < start).is_some() {}
                rows.front().map_or(0.0, |row| self.watch.values[*row])
            })
            .into()
    }
}

/// For each row of `rows` that ends a steady run of at least `window`, a long such run.
fn candidates(times: &[f64], watches: &[Watch<'_>], window: f64, rows: Range<usize>) -> Vec<Range<usize>> {
    let mut slides: Vec<Slide<'_>> =
        watches.iter().map(|watch| Slide { watch: *watch, highs: VecDeque::new(), lows: VecDeque::new() }).collect();
    // Twice the precision, so that a wild reading leaves no trace once it has slid out.
    let mut sums = vec![twofloat::TwoFloat::from(0.0); watches.len()];
    let (mut start, mut found) = (rows.start, Vec::new());
    for end in rows {
        for (slide, sum) in slides.iter_mut().zip(&mut sums) {
            slide.add(end);
            *sum += slide.watch.values[end];
        }
        while times[end] - times[start] >= window * (1.0 - 1e-9) && start < end {
            let is_steady = slides.iter_mut().zip(&sums).all(|(slide, sum)| {
                let ((low, high), mean) = (slide.extremes(start), sum.hi() / (end + 1 - start) as f64);
                (high - mean).max(mean - low) <= slide.watch.band_at(mean)
            });
            if is_steady {
                found.push(start..end + 1);
                break;
            }
            sums.iter_mut().zip(watches).for_each(|(sum, watch)| *sum -= watch.values[start]);
            start += 1;
        }
    }
    found
}

/// The periods, in order, in which every channel stays within its band of its mean for at least `window`.
///
/// Longer periods are taken first, so a plateau is not cut in two by the transient that leads to it. `times` must not
/// fall, and no period spans a step in them of more than `longest_step`.
pub fn periods(times: &[f64], watches: &[Watch<'_>], window: f64, longest_step: f64) -> Vec<Range<usize>> {
    let rows = watches.iter().map(|watch| watch.values.len()).fold(times.len(), usize::min);
    let ends = (1..=rows).filter(|end| *end == rows || times[*end] - times[end - 1] > longest_step);
    let mut open: Vec<Range<usize>> = ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect();
    let mut periods = Vec::new();
    while let Some(stretch) = open.pop() {
        let mut found = candidates(times, watches, window, stretch.clone());
        found.sort_by_key(|run| std::cmp::Reverse(run.len()));
        let Some(longest) = found.first().map(Range::len) else { continue };
        // Taking all that are nearly as long at once keeps a slow ramp from costing a pass for each period.
        let mut taken = BTreeMap::new();
        for run in found.into_iter().take_while(|run| 4 * run.len() >= 3 * longest) {
            if taken.range(..run.end).next_back().is_none_or(|(_, end)| *end <= run.start) {
                taken.insert(run.start, run.end);
            }
        }
        let mut free = stretch.start;
        for (start, end) in taken {
            open.push(std::mem::replace(&mut free, end)..start);
            periods.push(start..end);
        }
        open.push(free..stretch.end);
    }
    periods.sort_by_key(|period| period.start);
    periods
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { f64::NAN } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The usual step from one time to the next.
pub fn interval(times: &[f64]) -> f64 {
    median(times.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0).collect())
}

/// The readings that stand alone: on the same side of both neighbours by more than `least` and than six times the usual
/// step, while those neighbours agree.
pub fn spikes(values: &[f64], least: f64) -> Vec<usize> {
    let rows: Vec<usize> = (0..values.len()).filter(|row| values[*row].is_finite()).collect();
    let steps: Vec<f64> = rows.windows(2).map(|pair| (values[pair[1]] - values[pair[0]]).abs()).collect();
    // The last digit of a quiet channel flickers, though its usual step is zero.
    let finest = steps.iter().copied().filter(|step| *step > 0.0).fold(f64::INFINITY, f64::min);
    let usual = (1.4826 * median(steps)).max(finest);
    let threshold =
        if least > 0.0 && usual == finest { least.max(finest.min(least) * 6.0) } else { least.max(6.0 * usual) };
    let stands_alone = |three: &&[usize]| {
        let [before, own, after] = [0, 1, 2].map(|index| values[three[index]]);
        let height = (own - before.max(after)).max(before.min(after) - own);
        height > threshold && (after - before).abs() < height / 2.0
    };
    rows.windows(3).filter(stands_alone).map(|three| three[1]).collect()
}

/// The mean of consecutive readings and its standard uncertainty, which is NaN for fewer than two.
///
/// Correlated readings count as n/(1 + 2 Σ (1 − k/n) ρₖ) independent ones, with the autocorrelations ρₖ summed while they
/// are positive, and never as fewer than two.
pub fn mean_and_uncertainty(values: &[f64]) -> (f64, f64) {
    let (mean, uncertainty, _) = mean_with_freedom(values);
    (mean, uncertainty)
}

/// As [`mean_and_uncertainty`], with the degrees of freedom of that uncertainty.
#[doc(hidden)]
pub fn mean_with_freedom(values: &[f64]) -> (f64, f64, f64) {
    let Some(first) = values.first() else { return (f64::NAN, f64::NAN, f64::NAN) };
    let mean = first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64;
    // The means of batches have the same mean, and bound the work.
    let size = values.len().div_ceil(4096);
    let deviations: Vec<f64> = values
        .chunks_exact(size)
        .map(|batch| batch.iter().map(|value| value - mean).sum::<f64>() / size as f64)
        .collect();
    let count = deviations.len() as f64;
    let products = |lag: usize| deviations.iter().zip(&deviations[lag..]).map(|(one, other)| one * other).sum::<f64>();
    let squares = products(0);
    let correlations = (1..deviations.len()).map(|lag| (1.0 - lag as f64 / count) * products(lag) / squares);
    let independent = (count / (1.0 + 2.0 * correlations.take_while(|term| *term > 0.0).sum::<f64>())).max(2.0);
    let uncertainty = if count < 2.0 { f64::NAN } else { (squares / (count * (independent - 1.0))).sqrt() };
    // The autocorrelations are estimates too, and cost up to two thirds of the degrees of freedom.
    (mean, uncertainty, ((independent - 1.0) / (3.0 - 2.0 * independent / count)).max(1.0))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Uniform on ±1, by a linear congruence.
    fn noise(mut state: u64) -> impl FnMut() -> f64 {
        move || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
        }
    }

    /// The mean of n readings of x = ρ x′ + e has the variance σₑ²/(n (1 − ρ)²).
    #[test]
    fn the_uncertainty_of_a_mean_allows_for_autocorrelation() {
        for (correlation, count) in [(0.0, 1000), (0.9, 1000), (0.9, 20_000)] {
            let mut draw = noise(7);
            let mut estimate = || {
                let series: Vec<f64> = (0..count)
                    .scan(0.0, |last, _| {
                        *last = correlation * *last + draw();
                        Some(*last)
                    })
                    .collect();
                mean_and_uncertainty(&series).1
            };
            let usual = (0..40).map(|_| estimate()).sum::<f64>() / 40.0;
            let exact = (1.0 / 3.0 / f64::from(count)).sqrt() / (1.0 - correlation);
            approx::assert_relative_eq!(usual, exact, max_relative = 0.1);
        }
        assert_eq!(mean_and_uncertainty(&[0.1; 30]), (0.1, 0.0));
    }

    #[test]
    fn a_spike_is_neither_a_step_nor_a_flicker() {
        let readings = [20.0, 20.0, 20.1, 20.0, 20.0, 27.0, 20.0, f64::NAN, 20.0, 40.0, 40.0, 40.0];
        assert_eq!(spikes(&readings, 0.0), [5]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..ProptestConfig::default() })]

        #[test]
        fn every_plateau_is_one_period(lengths in proptest::collection::vec(5_usize..200, 1..8), seed: u64) {
            let mut draw = noise(seed);
            let (mut values, mut expected) = (Vec::new(), Vec::new());
            for (level, length) in lengths.into_iter().enumerate() {
                expected.extend((length > 30).then_some(values.len()..values.len() + length));
                values.extend((0..length).map(|_| level as f64 + 0.05 * draw()));
            }
            let times: Vec<f64> = (0..values.len()).map(|row| row as f64).collect();
            prop_assert_eq!(periods(&times, &[Watch::within(&values, 0.1)], 30.0, 5.0), expected);
        }

        #[test]
        fn periods_of_a_random_walk_keep_the_definition(seed: u64) {
            let mut draw = noise(seed);
            let values: Vec<f64> = (0..600).scan(0.0, |last, _| { *last += 0.05 * draw(); Some(*last) }).collect();
            let times: Vec<f64> = (0..600).map(f64::from).collect();
            let found = periods(&times, &[Watch::within(&values, 0.1)], 10.0, 5.0);
            prop_assert!(!found.is_empty() && found.windows(2).all(|pair| pair[0].end <= pair[1].start));
            for period in found {
                let mean = values[period.clone()].iter().sum::<f64>() / period.len() as f64;
                prop_assert!(period.len() > 10 && values[period].iter().all(|value| (value - mean).abs() < 0.100_001));
            }
        }
    }
}
