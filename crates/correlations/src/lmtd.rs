//! The logarithmic mean temperature difference.

use hxlab_core::{Figure, Impossible, require};

/// The logarithmic mean of two positive numbers, accurate however close they are.
///
/// ```
/// let mean = hxlab_correlations::lmtd::log_mean(72.9 - 30.2, 62.8 - 20.1);
/// assert!((mean - 42.7).abs() < 1e-12);
/// ```
#[inline]
pub fn log_mean(one: f64, other: f64) -> f64 {
    let (small, gap) = (one.min(other), (one - other).abs());
    if gap == 0.0 { small } else { gap / (gap / small).ln_1p() }
}

/// A temperature and the name by which a message should call it.
pub type Named<'a> = (&'a str, f64);

/// The LMTD between two ends of an exchanger, each given as its hot and its cold temperature.
///
/// Fails, naming the two temperatures, if they meet or cross at either end.
#[inline]
pub fn between_ends(ends: [(Named<'_>, Named<'_>); 2]) -> Result<f64, Impossible> {
    for ((hot_name, hot), (cold_name, cold)) in ends {
        require!(
            hot > cold,
            "the temperatures meet or cross: {hot_name}, {:.6} °C, must be above {cold_name}, {:.6} °C",
            Figure(hot),
            Figure(cold)
        );
    }
    let [one, other] = ends.map(|(hot, cold)| hot.1 - cold.1);
    Ok(log_mean(one, other))
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn matches_the_definition_and_its_limit() {
        assert_relative_eq!(log_mean(50.0, 10.0), 40.0 / 5f64.ln(), max_relative = 1e-15);
        assert_eq!(log_mean(7.0, 7.0), 7.0);
    }

    #[test]
    fn a_cross_names_both_temperatures() {
        let ends = [(("hot_in", 60.0), ("cold_out", 65.0)), (("hot_out", 40.0), ("cold_in", 20.0))];
        assert!(between_ends(ends).unwrap_err().to_string().contains("hot_in, 60 °C, must be above cold_out, 65 °C"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..ProptestConfig::default() })]

        #[test]
        fn lies_between_the_geometric_and_arithmetic_means(one in 1e-3..1e3f64, exponent in -17.0..3.0f64) {
            let other = one * (1.0 + 10f64.powf(exponent));
            let mean = log_mean(one, other);
            prop_assert!((one * other).sqrt() * (1.0 - 1e-15) <= mean && mean <= (one + other) / 2.0 * (1.0 + 1e-15));
        }
    }
}
