//! The points that no other point beats in every aim. All aims are minimised.

use std::collections::BTreeMap;

/// Whether `one` is at least as good as `other` in every aim.
pub(crate) fn covers(one: &[f64], other: &[f64]) -> bool {
    one.iter().zip(other).all(|(one, other)| one <= other)
}

/// A whole number that sorts as `aim` does.
fn rank(aim: f64) -> u64 {
    let bits = (aim + 0.0).to_bits();
    if aim < 0.0 { !bits } else { bits | 1 << 63 }
}

/// The best pairs of the second and third aim so far. As the second rises, the third falls.
#[derive(Default)]
struct Staircase(BTreeMap<u64, u64>);

impl Staircase {
    /// Adds a pair, unless one is there that is at least as good in both.
    fn takes(&mut self, point: &[f64]) -> bool {
        let [second, third] = [1, 2].map(|aim| rank(point.get(aim).copied().unwrap_or(0.0)));
        if self.0.range(..=second).next_back().is_some_and(|(_, best)| *best <= third) {
            return false;
        }
        while let Some((&beaten, _)) = self.0.range(second..).next().filter(|(_, own)| **own >= third) {
            self.0.remove(&beaten);
        }
        self.0.insert(second, third);
        true
    }
}

/// The positions of the Pareto front among `points`, in order of the first aim. Points that tie in every aim all stay.
pub fn front(points: &[impl AsRef<[f64]>]) -> Vec<usize> {
    let point = |index: usize| points[index].as_ref();
    let mut order: Vec<usize> =
        (0..points.len()).filter(|index| !point(*index).iter().any(|aim| aim.is_nan())).collect();
    order.sort_by(|a, b| point(*a).partial_cmp(point(*b)).unwrap_or(std::cmp::Ordering::Equal));
    let (mut front, mut staircase) = (Vec::<usize>::new(), Staircase::default());
    for index in order {
        // In this order only an earlier point can beat a later one, so the first aim needs no comparing.
        let is_kept = match point(index) {
            own if front.last().is_some_and(|last| point(*last) == own) => true,
            own if own.len() <= 3 => staircase.takes(own),
            own => !front.iter().rev().any(|rival| covers(point(*rival), own)),
        };
        front.extend(is_kept.then_some(index));
    }
    front
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_comparing_every_pair(grid in proptest::collection::vec([-2..3i8, -2..3i8, -2..3i8, -2..3i8], 0..30), aims in 1..=4usize) {
            let points: Vec<Vec<f64>> = grid.iter().map(|point| point[..aims].iter().map(|aim| f64::from(*aim)).collect()).collect();
            let beats = |a: &Vec<f64>, b: &Vec<f64>| (0..aims).all(|aim| a[aim] <= b[aim]) && (0..aims).any(|aim| a[aim] < b[aim]);
            let expected: Vec<usize> = (0..points.len()).filter(|index| !points.iter().any(|rival| beats(rival, &points[*index]))).collect();
            let mut found = super::front(&points);
            found.sort_unstable();
            prop_assert_eq!(found, expected);
        }
    }
}
