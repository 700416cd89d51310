//! Numerical integration.

use std::f64::consts::FRAC_PI_2;

/// The integral of `function` from `low` to `high`, by the tanh-sinh rule, to about 13 digits.
///
/// The rule crowds its points towards both ends, so it suits a function that is smooth inside the interval and may be
/// steep at an end. Gives `None` if it does not settle, as across a kink or a pole.
///
/// ```
/// let quarter_circle = hxlab_core::quadrature::integral(|x| (1.0 - x * x).sqrt(), 0.0, 1.0).unwrap();
/// assert!((quarter_circle - std::f64::consts::FRAC_PI_4).abs() < 1e-14);
/// assert_eq!(hxlab_core::quadrature::integral(|x| 1.0 / (x - 0.3), 0.0, 1.0), None);
/// ```
///
/// Source: H. Takahasi and M. Mori, Publications of the Research Institute for Mathematical Sciences 9 (1974).
pub fn integral(mut function: impl FnMut(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    const REACH: f64 = 3.25;
    let half = (high - low) / 2.0;
    let mut sum = FRAC_PI_2 * function(low + half);
    let mut last = f64::NAN;
    for level in 0..12 {
        let step = 0.5f64.powi(level);
        // After the first level, only the odd multiples of the step are new.
        for place in (1..)
            .step_by(if level == 0 { 1 } else { 2 })
            .map(|count| f64::from(count) * step)
            .take_while(|place| *place <= REACH)
        {
            let inner = FRAC_PI_2 * place.sinh();
            let from_the_end = half / (inner.exp() * inner.cosh());
            sum += FRAC_PI_2 * place.cosh() / inner.cosh().powi(2)
                * (function(low + from_the_end) + function(high - from_the_end));
        }
        let estimate = sum * step * half;
        if level > 2 && (estimate - last).abs() <= 1e-11 * estimate.abs() {
            return Some(estimate);
        }
        last = estimate;
    }
    None
}

/// One step of the classical Runge–Kutta method, for a system whose slopes depend on its state alone.
///
/// ```
/// let [grown] = hxlab_core::quadrature::runge_kutta(|[y]| [y], [1.0], 0.1);
/// assert!((grown - 0.1f64.exp()).abs() < 1e-7);
/// ```
#[inline]
pub fn runge_kutta<const N: usize>(slopes: impl Fn([f64; N]) -> [f64; N], state: [f64; N], step: f64) -> [f64; N] {
    let ahead = |by: f64, along: [f64; N]| slopes(std::array::from_fn(|index| state[index] + by * along[index]));
    let first = slopes(state);
    let second = ahead(step / 2.0, first);
    let third = ahead(step / 2.0, second);
    let fourth = ahead(step, third);
    std::array::from_fn(|index| {
        state[index] + step / 6.0 * (first[index] + 2.0 * (second[index] + third[index]) + fourth[index])
    })
}
