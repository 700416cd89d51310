//! Statistics on plain slices of numbers.

pub mod evolve;
pub mod fit;
pub mod pareto;
pub mod sampling;
#[doc(hidden)]
pub mod sources;
pub mod steady;
pub mod uncertainty;

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

/// The factor by which a standard error becomes the half-width of a two-sided interval of the given coverage.
pub fn student_factor(coverage: f64, degrees_of_freedom: f64) -> f64 {
    if !(coverage > 0.0 && coverage < 1.0) {
        return f64::NAN;
    }
    let level = 0.5 + coverage / 2.0;
    // The library's inverse loses digits as the degrees of freedom grow, where the Cornish–Fisher series gains them.
    if degrees_of_freedom > 500.0 {
        let (z, inverse) = (Normal::standard().inverse_cdf(level), 1.0 / degrees_of_freedom);
        return z * (1.0 + inverse * ((z * z + 1.0) / 4.0 + inverse * (5.0 * z.powi(4) + 16.0 * z * z + 3.0) / 96.0));
    }
    StudentsT::new(0.0, 1.0, degrees_of_freedom).map_or(f64::NAN, |distribution| distribution.inverse_cdf(level))
}

/// Whether readings scatter far less than their stated uncertainties say: by under half as much, and beyond chance.
/// `ratio` is the variance that is seen over that which is stated.
#[doc(hidden)]
pub fn scatters_too_little(ratio: f64, degrees_of_freedom: f64) -> bool {
    (0.0..0.25).contains(&ratio)
        && ChiSquared::new(degrees_of_freedom)
            .is_ok_and(|distribution| distribution.cdf(ratio * degrees_of_freedom) < 0.01)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From SciPy's `t.ppf`.
    #[test]
    fn student_factors_match_the_tables() {
        for (degrees, factor) in
            [(1.0, 12.706_204_7), (10.0, 2.228_138_85), (1000.0, 1.962_339_08), (1e5, 1.959_987_7), (1e9, 1.959_964)]
        {
            approx::assert_relative_eq!(student_factor(0.95, degrees), factor, max_relative = 2e-8);
        }
    }
}
