//! The points that no other point beats in every aim. All aims are minimised.

/// Whether `one` is at least as good as `other` in every aim.
pub(crate) fn covers(one: &[f64], other: &[f64]) -> bool {
    one.iter().zip(other).all(|(one, other)| one <= other)
}

/// The positions of the Pareto front among `points`, in order of the first aim. Points that tie in every aim all stay.
pub fn front(points: &[impl AsRef<[f64]>]) -> Vec<usize> {
    let point = |index: usize| points[index].as_ref();
    let mut order: Vec<usize> =
        (0..points.len()).filter(|index| !point(*index).iter().any(|aim| aim.is_nan())).collect();
    order.sort_by(|a, b| point(*a).partial_cmp(point(*b)).unwrap_or(std::cmp::Ordering::Equal));
    let mut front: Vec<usize> = Vec::new();
    for index in order {
        // In this order only an earlier point can beat a later one, and with two aims only the last one kept.
        let rivals = front.iter().rev().take(if point(index).len() <= 2 { 1 } else { usize::MAX });
        if !rivals.map(|rival| point(*rival)).any(|rival| covers(rival, point(index)) && rival != point(index)) {
            front.push(index);
        }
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
        fn agrees_with_comparing_every_pair(grid in proptest::collection::vec([0..5u8, 0..5u8, 0..5u8], 0..30), aims in 1..=3usize) {
            let points: Vec<Vec<f64>> = grid.iter().map(|point| point[..aims].iter().map(|aim| f64::from(*aim)).collect()).collect();
            let beats = |a: &Vec<f64>, b: &Vec<f64>| (0..aims).all(|aim| a[aim] <= b[aim]) && (0..aims).any(|aim| a[aim] < b[aim]);
            let expected: Vec<usize> = (0..points.len()).filter(|index| !points.iter().any(|rival| beats(rival, &points[*index]))).collect();
            let mut found = super::front(&points);
            found.sort_unstable();
            prop_assert_eq!(found, expected);
        }
    }
}
