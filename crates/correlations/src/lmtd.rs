//! The logarithmic mean temperature difference, its correction factor, and the `lmtd` model.

use hxlab_core::model::common::STREAM_TEMPERATURE;
use hxlab_core::model::{About, Calculation, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, inputs, outputs, require};

use crate::arrangement::{Arrangement, FlowPattern, counterflow_ntu};

/// The logarithmic mean of two positive numbers, accurate however close they are.
///
/// ```
/// let mean = hxlab_correlations::lmtd::log_mean(72.9 - 30.2, 62.8 - 20.1);
/// assert!((mean - 42.7).abs() < 1e-12);
/// ```
#[inline]
pub fn log_mean(one: f64, other: f64) -> f64 {
    let (small, gap) = (one.min(other), (one - other).abs());
    // `ln_1p` is slow, and needed only where the two are close.
    let logarithm = if gap > 0.25 * small { (1.0 + gap / small).ln() } else { (gap / small).ln_1p() };
    if gap == 0.0 { small } else { gap / logarithm }
}

/// A temperature and the name by which a message should call it.
pub type Named<'a> = (&'a str, f64);

/// The LMTD between two ends of an exchanger, each given as its hot and its cold temperature.
///
/// Fails, naming the two temperatures, if they meet or cross at either end.
#[inline(always)]
pub fn between_ends(ends: [(Named<'_>, Named<'_>); 2]) -> Result<f64, Impossible> {
    for ((hot_name, hot), (cold_name, cold)) in ends {
        require!(
            hot > cold,
            "the temperatures meet or cross: {hot_name}, {:.6} °C, must be above {cold_name}, {:.6} °C",
            Figure(hot),
            Figure(cold)
        );
    }
    let gap = |end: usize| ends[end].0.1 - ends[end].1.1;
    Ok(log_mean(gap(0), gap(1)))
}

inputs! {
    /// The four temperatures of an exchanger.
    pub struct Terminals {
        /// How the streams meet
        pattern: FlowPattern = group(),
        /// Hot stream's inlet temperature
        hot_in: f64 = STREAM_TEMPERATURE,
        /// Hot stream's outlet temperature
        hot_out: f64 = STREAM_TEMPERATURE,
        /// Cold stream's inlet temperature
        cold_in: f64 = STREAM_TEMPERATURE,
        /// Cold stream's outlet temperature
        cold_out: f64 = STREAM_TEMPERATURE,
    }
}

outputs! {
    /// The mean difference that drives the duty.
    pub struct MeanDifference {
        /// Logarithmic mean temperature difference: of parallel flow for a parallel unit, otherwise of counterflow
        lmtd: f64 = quantity("K"),
        /// The factor F on the LMTD
        correction_factor: f64 = quantity("-"),
        /// F × LMTD, which is the duty over UA
        mean_difference: f64 = quantity("K"),
    }
}

impl Calculation for Terminals {
    const ABOUT: About = About {
        name: "lmtd",
        summary: "Logarithmic mean temperature difference and its correction factor",
        method: "F is the NTU that counterflow would need for these temperatures over the NTU that the arrangement needs. \
                 Below 0.75 it changes so fast with the temperatures that the row gets a warning. A stream may keep its \
                 temperature, as when it condenses.",
        example: "arrangement=shell-and-tube hot_in=130 hot_out=80 cold_in=20 cold_out=70",
    };
    type Output = MeanDifference;

    #[inline(always)]
    fn compute(&self, notes: &mut Notes) -> Result<MeanDifference, Impossible> {
        let Self { hot_in, hot_out, cold_in, cold_out, pattern } = *self;
        let (fall, rise) = (hot_in - hot_out, cold_out - cold_in);
        require!(fall >= 0.0, "hot_out, {:.6} °C, must not be above hot_in, {:.6} °C", Figure(hot_out), Figure(hot_in));
        require!(
            rise >= 0.0,
            "cold_out, {:.6} °C, must not be below cold_in, {:.6} °C",
            Figure(cold_out),
            Figure(cold_in)
        );
        let (entering, leaving) = (("cold_in", cold_in), ("cold_out", cold_out));
        let is_parallel = pattern.arrangement == Arrangement::Parallel && pattern.shells == 1;
        let (first, second) = if is_parallel { (entering, leaving) } else { (leaving, entering) };
        let lmtd = between_ends([(("hot_in", hot_in), first), (("hot_out", hot_out), second)])?;
        let correction_factor =
            if is_parallel || pattern.arrangement == Arrangement::Counterflow || fall.min(rise) == 0.0 {
                1.0
            } else {
                let (effectiveness, ratio) = (fall.max(rise) / (hot_in - cold_in), fall.min(rise) / fall.max(rise));
                counterflow_ntu(effectiveness, ratio) / pattern.ntu(effectiveness, ratio)?
            };
        if correction_factor < 0.75 {
            notes.warn(format_args!(
                "F is {:.3}, where it is very sensitive to the temperatures",
                Figure(correction_factor)
            ));
        }
        Ok(MeanDifference { lmtd, correction_factor, mean_difference: correction_factor * lmtd })
    }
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
