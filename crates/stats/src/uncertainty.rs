//! Propagation of uncertainty, to first order (JCGM 100:2008, the GUM) and by Monte Carlo (JCGM 101:2008).

use statrs::distribution::{ContinuousCDF, Normal};

use crate::sampling::uniform;

/// The correlation coefficients between some inputs, as the factor L of their matrix L Lᵀ.
#[derive(Clone, Debug)]
pub struct Correlations {
    lower: Vec<Vec<f64>>,
}

impl Correlations {
    /// From the coefficient of each pair, the second of which comes first among the inputs.
    /// None if no quantities could be so correlated.
    pub fn new(inputs: usize, coefficient: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for input in 0..inputs {
            let mut row: Vec<f64> = Vec::new();
            for (earlier, theirs) in lower.iter().enumerate() {
                let unexplained = coefficient(input, earlier) - row.iter().zip(theirs).map(|(a, b)| a * b).sum::<f64>();
                // An input that earlier ones determine wholly can add nothing of its own.
                row.push(if theirs[earlier] > 1e-7 {
                    unexplained / theirs[earlier]
                } else {
                    (unexplained.abs() < 1e-7).then_some(0.0)?
                });
            }
            let own = 1.0 - row.iter().map(|entry| entry * entry).sum::<f64>();
            row.push((own > -1e-9).then(|| own.max(0.0).sqrt())?);
            lower.push(row);
        }
        Some(Self { lower })
    }

    /// The weights of the independent errors that make up one input's.
    #[doc(hidden)]
    pub fn mixture(&self, input: usize) -> &[f64] {
        &self.lower[input]
    }

    pub(crate) fn coefficient(&self, one: usize, other: usize) -> f64 {
        self.lower[one].iter().zip(&self.lower[other]).map(|(one, other)| one * other).sum()
    }

    /// The combined standard uncertainty, from each input's sensitivity times its standard uncertainty.
    pub fn combine(&self, contribution: impl Fn(usize) -> f64) -> f64 {
        let along = |axis: usize| {
            self.lower.iter().enumerate().skip(axis).map(|(input, row)| row[axis] * contribution(input)).sum::<f64>()
        };
        (0..self.lower.len()).map(|axis| along(axis).powi(2)).sum::<f64>().sqrt()
    }

    /// Draws of every input in units of its standard uncertainty, one draw after another. Each depends on its number alone.
    ///
    /// Inputs are normal unless `is_rectangular`; those are correlated through the normal variables behind them.
    pub fn draws(&self, numbers: std::ops::Range<u32>, seed: u64, is_rectangular: impl Fn(usize) -> bool) -> Vec<f64> {
        let (normal, mut independent, mut draws) = (Normal::standard(), vec![0.0; self.lower.len()], Vec::new());
        for draw in numbers {
            (0..)
                .zip(&mut independent)
                .for_each(|(input, value)| *value = normal.inverse_cdf(uniform(seed, input, draw.into())));
            draws.extend(self.lower.iter().enumerate().map(|(input, row)| {
                let value = row.iter().zip(&independent).map(|(a, b)| a * b).sum();
                if is_rectangular(input) { 12f64.sqrt() * (normal.cdf(value) - 0.5) } else { value }
            }));
        }
        draws
    }
}

/// What the draws of one output say.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Spread {
    /// Their standard deviation.
    pub deviation: f64,
    /// The ends of the 95 % interval that leaves equal shares on both sides.
    pub interval: [f64; 2],
    count: usize,
}

impl Spread {
    /// Summarises draws, reordering them. None if there are too few for an interval.
    pub fn of(draws: &mut [f64]) -> Option<Self> {
        let count = Some(draws.len()).filter(|count| *count >= 40)?;
        let mean = draws[0] + draws.iter().map(|draw| draw - draws[0]).sum::<f64>() / count as f64;
        let deviation = (draws.iter().map(|draw| (draw - mean).powi(2)).sum::<f64>() / (count - 1) as f64).sqrt();
        let interval =
            [count / 40, count - 1 - count / 40].map(|rank| *draws.select_nth_unstable_by(rank, f64::total_cmp).1);
        Some(Self { deviation, interval, count })
    }

    /// Whether either end differs from that of value ± 1.96 u by over a tenth of that half-width, beyond the draws' own scatter.
    pub fn contradicts(&self, value: f64, uncertainty: f64) -> bool {
        let half = 1.959_964 * uncertainty;
        // The 2.5 % point of a normal sample has a standard error of 2.67 σ/√n. Three of those are allowed.
        let allowed = 0.1 * half + 8.0 * uncertainty / (self.count as f64).sqrt() + 1e-9 * value.abs();
        (self.interval[0] - (value - half)).abs().max((self.interval[1] - (value + half)).abs()) > allowed
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// The resistance of the GUM's annex H.2: R = (V/I) cos φ, with all three inputs correlated.
    #[test]
    fn reproduces_the_gums_correlated_example() {
        let correlations = Correlations::new(3, |one, other| {
            [[1.0, -0.36, 0.86], [-0.36, 1.0, -0.65], [0.86, -0.65, 1.0]][one][other]
        })
        .unwrap();
        let contributions = [127.732 * 0.0032 / 4.999, -127.732 * 0.0095 / 19.661, -219.847 * 0.00075];
        assert_relative_eq!(correlations.combine(|input| contributions[input]), 0.071, epsilon = 0.0015);
        let mut sums: Vec<f64> = correlations
            .draws(0..20_000, 1, |_| false)
            .chunks(3)
            .map(|draw| (0..3).map(|input| draw[input] * contributions[input]).sum())
            .collect();
        assert!(!Spread::of(&mut sums).unwrap().contradicts(0.0, 0.071));
    }

    #[test]
    fn full_correlation_is_possible_and_a_contradiction_is_not() {
        assert_relative_eq!(Correlations::new(3, |_, _| 1.0).unwrap().combine(|input| [3.0, -1.0, 2.0][input]), 4.0);
        assert!(Correlations::new(3, |_, _| -0.9).is_none());
    }

    #[test]
    fn a_rectangular_input_has_its_own_interval() {
        let spread = Spread::of(&mut Correlations::new(1, |_, _| 0.0).unwrap().draws(0..100_000, 0, |_| true)).unwrap();
        assert_relative_eq!(
            &[spread.deviation, spread.interval[1]][..],
            &[1.0, 0.95 * 3f64.sqrt()][..],
            max_relative = 5e-3
        );
        assert!(spread.contradicts(0.0, 1.0));
    }
}
