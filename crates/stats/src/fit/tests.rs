use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn polynomial(x: &[f64]) -> impl FnMut(usize, &[f64], &mut [f64]) -> f64 {
    move |point, parameters, slopes| {
        slopes.iter_mut().zip(0..).for_each(|(slope, power)| *slope = x[point].powi(power));
        slopes.iter().zip(parameters).map(|(slope, parameter)| slope * parameter).sum()
    }
}

fn saturation(x: &[f64]) -> impl FnMut(usize, &[f64], &mut [f64]) -> f64 {
    move |point, parameters, slopes| {
        let decay = (-parameters[1] * x[point]).exp();
        slopes.copy_from_slice(&[1.0 - decay, parameters[0] * x[point] * decay]);
        parameters[0] * (1.0 - decay)
    }
}

fn linear(count: usize) -> Vec<Parameter> {
    vec![Parameter::default().linear(true); count]
}

/// The thermometer calibration of the GUM (JCGM 100:2008), annex H.3.
#[test]
fn reproduces_the_calibration_line_of_the_gum() {
    let readings =
        [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511].map(|t| t - 20.0);
    let corrections = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160];
    let fit = least_squares(polynomial(&readings), &corrections, None, &linear(2)).unwrap();
    let errors = [0, 1].map(|index| fit.standard_error(index).unwrap());
    assert_relative_eq!(fit.estimates(), &[-0.1712, 0.00218][..], epsilon = 5e-6);
    assert_relative_eq!(errors[0], 0.0029, epsilon = 5e-5);
    assert_relative_eq!(errors[1], 0.00067, epsilon = 5e-6);
    assert_relative_eq!(fit.covariance(0, 1).unwrap() / errors[0] / errors[1], -0.930, epsilon = 5e-4);
    assert_relative_eq!(fit.residual_deviation(), 0.0035, epsilon = 5e-5);
    assert_relative_eq!(fit.curve_error(&[1.0, 10.0]), 0.0041, epsilon = 5e-5);
}

#[test]
fn an_ill_conditioned_polynomial_is_exact() {
    let x: Vec<f64> = (100..121).map(f64::from).collect();
    let y: Vec<f64> = x.iter().map(|x| (0..6).map(|power| x.powi(power)).sum()).collect();
    assert_relative_eq!(
        least_squares(polynomial(&x), &y, None, &linear(6)).unwrap().estimates(),
        &[1.0; 6][..],
        epsilon = 1e-7
    );
}

#[test]
fn a_parameter_held_by_its_bound_has_no_error() {
    let parameters = [linear(1)[0].within(0.0, 5.0), linear(1)[0]];
    let fit = least_squares(polynomial(&[1.0, 2.0, 3.0]), &[1.0, 3.0, 5.0], None, &parameters).unwrap();
    // The free line is 2x − 1. Through the origin the slope is Σxy/Σx².
    assert_relative_eq!(fit.estimates(), &[0.0, 22.0 / 14.0][..]);
    assert_eq!((fit.standard_error(0), fit.degrees_of_freedom()), (None, 2));
}

#[test]
fn what_cannot_be_fitted_gives_no_numbers() {
    let error = |x: &[f64], y: &[f64]| least_squares(polynomial(x), y, None, &linear(2)).unwrap_err();
    assert_eq!(error(&[1.0, 2.0], &[1.0, 2.0]), FitError::TooFewPoints { points: 2, parameters: 2 });
    assert_eq!(error(&[0.1; 3], &[1.0, 2.0, 3.0]), FitError::Collinear(1));
    assert_eq!(error(&[1.0, f64::NAN, 3.0], &[1.0, 2.0, 3.0]), FitError::Undefined(1));
    // Points on a straight line push the level of a saturating curve to infinity.
    let x = [1.0, 2.0, 3.0, 4.0];
    let start = [Parameter::default().start(5.0), Parameter::default().start(0.5)];
    assert_eq!(least_squares(saturation(&x), &x, None, &start).unwrap_err(), FitError::NoConvergence);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn a_curve_is_recovered_without_a_start(level in -1e3..1e3f64, decades in -3.0..3.0f64) {
        let rate = 10f64.powf(decades);
        let x: Vec<f64> = (1..9).map(|step| f64::from(step) * 0.4 / rate).collect();
        let y: Vec<f64> = x.iter().map(|x| level * (1.0 - (-rate * x).exp())).collect();
        let fit = least_squares(saturation(&x), &y, None, &[linear(1)[0], Parameter::default()]).unwrap();
        assert_relative_eq!(fit.estimates(), &[level, rate][..], max_relative = 1e-10);
    }

    #[test]
    fn a_point_of_half_the_uncertainty_counts_four_times(y in proptest::array::uniform4(-9.0..9.0f64)) {
        let weighted = least_squares(polynomial(&[1.0, 2.0, 4.0, 7.0]), &y, Some(&[1.0, 1.0, 1.0, 0.5]), &linear(2)).unwrap();
        let repeated = [y[0], y[1], y[2], y[3], y[3], y[3], y[3]];
        let plain = least_squares(polynomial(&[1.0, 2.0, 4.0, 7.0, 7.0, 7.0, 7.0]), &repeated, None, &linear(2)).unwrap();
        assert_relative_eq!(weighted.estimates(), plain.estimates(), epsilon = 1e-13);
        assert_relative_eq!(weighted.r_squared().unwrap(), plain.r_squared().unwrap(), epsilon = 1e-12);
    }
}
