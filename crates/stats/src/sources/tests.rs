//! The sparse bookkeeping against a dense twin, in which every row is a plain vector over all instances.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::column::Sources;
use super::draw::Draw;
use super::source::{Freedom, Source};
use super::term::{Sizes, Term};
use crate::sampling::uniform;
use crate::uncertainty::Spread;

const ROWS: usize = 6;
/// One shared source, then a random one for each row.
type Dense = Vec<[f64; 1 + ROWS]>;

fn weighted(dense: &Dense, rows: &[(u32, f64)]) -> [f64; 1 + ROWS] {
    std::array::from_fn(|instance| rows.iter().map(|(row, weight)| weight * dense[*row as usize][instance]).sum())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 300, ..ProptestConfig::default() })]

    #[test]
    fn any_chain_of_steps_agrees_with_dense_vectors(steps in proptest::collection::vec(0..4, 1..10), seed: u64) {
        let mut count = 0;
        let mut next = |below: usize| { count += 1; (uniform(seed, 0, count) * below as f64) as usize };
        let mut shared = Source::new("shared");
        shared.is_shared = true;
        let terms = [
            Term::new(shared.into(), 0, Sizes::same(0.5)),
            Term::new(Source::new("random").into(), 0, Sizes::each((1..=ROWS).map(|row| row as f64).collect())),
        ];
        let start = |row: usize| std::array::from_fn(|at| if at == 0 { 0.5 } else { f64::from(at == row + 1) * at as f64 });
        let mut made: Vec<(Sources, Dense)> = vec![(Sources::new(ROWS, terms), (0..ROWS).map(start).collect())];
        for step in steps {
            let ((one, dense), (other, theirs)) = (made[next(made.len())].clone(), made[next(made.len())].clone());
            made.push(match step {
                0 => {
                    let rows: Vec<usize> = (0..ROWS).map(|_| next(ROWS)).collect();
                    (one.take(rows.clone()), rows.iter().map(|row| dense[*row]).collect())
                }
                1 => {
                    let slopes: Vec<f64> = (0..ROWS).map(|_| next(5) as f64 - 2.0).collect();
                    let sum = |row: usize| std::array::from_fn(|at| slopes[row] * dense[row][at] - theirs[row][at]);
                    let inputs = [(&one, Sizes::each(slopes.clone())), (&other, Sizes::same(-1.0))];
                    (Sources::chain(ROWS, &inputs), (0..ROWS).map(sum).collect())
                }
                2 => {
                    let weights: Vec<Vec<(u32, f64)>> =
                        (0..ROWS).map(|_| (0..3).map(|_| (next(ROWS) as u32, next(4) as f64 - 1.5)).collect()).collect();
                    (one.gathered(weights.clone()), weights.iter().map(|rows| weighted(&dense, rows)).collect())
                }
                _ => {
                    let cut = next(ROWS + 1);
                    let (top, rest) = (one.slice(0, cut), other.slice(cut, ROWS - cut));
                    (Sources::stack(&[(Some(&top), cut), (Some(&rest), ROWS - cut)]), [&dense[..cut], &theirs[cut..]].concat())
                }
            });
        }
        let ((last, dense), (first, theirs)) = (&made[made.len() - 1], &made[made.len() / 2]);
        let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(one, other)| one * other).sum::<f64>();
        for (row, (uncertainty, covariance)) in last.uncertainties().into_iter().zip(last.covariances(first)).enumerate() {
            let variance = dot(&dense[row], &dense[row]);
            let budget: f64 = last.row(row).budget().iter().map(|share| share.contribution.powi(2)).sum();
            let found = [uncertainty * uncertainty, budget, covariance];
            let expected = [variance, variance, dot(&dense[row], &theirs[row])];
            prop_assert!(approx::relative_eq!(&found[..], &expected[..], epsilon = 1e-8, max_relative = 1e-9), "{found:?} {expected:?}");
        }
    }
}

/// The 97.5 % points of Student's t, from SciPy.
#[test]
fn a_source_of_few_degrees_of_freedom_is_drawn_from_students_t() {
    for (degrees, point) in [(1.0, 12.706), (4.0, 2.776), (30.0, 2.042)] {
        let mut source = Source::new("scatter");
        source.freedom = Freedom { each: 0, degrees: vec![[degrees; 2]] };
        let column = Sources::new(1, [Term::new(Arc::new(source), 0, Sizes::same(1.0))]);
        let mut draws: Vec<f64> = (0..60_000).map(|number| column.deviations(&mut Draw::new(0, number))[0]).collect();
        let [low, high] = Spread::of(&mut draws).unwrap().interval;
        approx::assert_relative_eq!((high - low) / 2.0, point, max_relative = 0.04);
    }
}
