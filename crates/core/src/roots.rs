//! Root finding and minimising, in one variable.

/// A root of `function` between `low` and `high`, by Brent's method, to within `tolerance` or the last few bits.
///
/// Gives `None` if the two ends have the same sign or the function yields NaN. Across a jump it gives the place of the
/// jump, so a caller whose function may jump checks the residual.
///
/// ```
/// let root = hxlab_core::roots::bracketed(|x| x * x - 2.0, 0.0, 2.0, 0.0).unwrap();
/// assert!((root - 2f64.sqrt()).abs() < 1e-15);
/// ```
///
/// Source: R. P. Brent, *Algorithms for Minimization without Derivatives* (1973), chapter 4.
pub fn bracketed(mut function: impl FnMut(f64) -> f64, low: f64, high: f64, tolerance: f64) -> Option<f64> {
    let mut last = (low, function(low));
    let mut best = (high, function(high));
    if last.1 == 0.0 {
        return Some(low);
    }
    if last.1.is_nan() || best.1 != 0.0 && (last.1 > 0.0) == (best.1 > 0.0) {
        return None;
    }
    let mut far = last;
    let (mut step, mut step_before) = (high - low, high - low);
    // Bisection alone crosses the whole range of f64 in about 2100 halvings.
    for _ in 0..4400 {
        if best.1.is_nan() {
            return None;
        }
        if (best.1 > 0.0) == (far.1 > 0.0) {
            far = last;
            step = best.0 - last.0;
            step_before = step;
        }
        if far.1.abs() < best.1.abs() {
            (last, best, far) = (best, far, best);
        }
        let least = 2.0 * f64::EPSILON * best.0.abs() + 0.5 * tolerance + f64::MIN_POSITIVE;
        let half = 0.5 * (far.0 - best.0);
        if half.abs() <= least || best.1 == 0.0 {
            return Some(best.0);
        }
        let guess = interpolated_step(last, best, far);
        let trusted = step_before.abs() >= least
            && last.1.abs() > best.1.abs()
            && guess * half.signum() >= 0.0
            && guess.abs() < (1.5 * half.abs() - 0.5 * least).min(0.5 * step_before.abs());
        (step_before, step) = if trusted { (step, guess) } else { (half, half) };
        last = best;
        best.0 += if step.abs() > least { step } else { least.copysign(half) };
        best.1 = function(best.0);
    }
    None
}

/// Where a rising `function` reaches `target`, searching upwards from zero by doubling `start`. None if that is beyond `most`.
pub fn rising_to(mut function: impl FnMut(f64) -> f64, target: f64, start: f64, most: f64) -> Option<f64> {
    let (mut low, mut high) = (0.0, start.max(f64::MIN_POSITIVE).min(most));
    while function(high) < target && high < most {
        (low, high) = (high, (2.0 * high).min(most));
    }
    bracketed(|x| function(x) - target, low, high, 0.0)
}

/// The place of the least value of `function` between `low` and `high`, by golden section, and that value.
pub fn least(mut function: impl FnMut(f64) -> f64, mut low: f64, mut high: f64) -> (f64, f64) {
    const SHARE: f64 = 0.381_966_011_250_105;
    let start = low + SHARE * (high - low);
    let mut best = (start, function(start));
    for _ in 0..45 {
        let far = if best.0 - low > high - best.0 { low } else { high };
        let place = best.0 + SHARE * (far - best.0);
        let mut trial = (place, function(place));
        if trial.1 < best.1 || best.1.is_nan() {
            std::mem::swap(&mut best, &mut trial);
        }
        if trial.0 < best.0 { low = trial.0 } else { high = trial.0 }
    }
    best
}

/// The step from `best` to the root of the secant, or of the inverse parabola when there are three distinct points.
fn interpolated_step(last: (f64, f64), best: (f64, f64), far: (f64, f64)) -> f64 {
    if last.0 == far.0 {
        return (last.0 - best.0) * (best.1 / (best.1 - last.1));
    }
    (last.0 - best.0) * (best.1 / (last.1 - best.1)) * (far.1 / (last.1 - far.1))
        + (far.0 - best.0) * (best.1 / (far.1 - best.1)) * (last.1 / (far.1 - last.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_fixed_point_of_the_cosine_in_a_few_steps() {
        let mut calls = 0;
        let function = |x: f64| {
            calls += 1;
            x.cos() - x
        };
        assert!((bracketed(function, 0.0, 1.0, 0.0).unwrap() - 0.739_085_133_215_160_7).abs() < 1e-15);
        assert!(calls <= 10, "{calls} calls");
    }

    #[test]
    fn survives_jumps_flat_roots_and_infinities() {
        assert!((bracketed(|x| if x < 0.3 { -1.0 } else { 2.0 }, 0.0, 1.0, 0.0).unwrap() - 0.3).abs() < 1e-15);
        assert!((bracketed(|x| (x - 1.0).powi(9), -3.0, 4.0, 0.0).unwrap() - 1.0).abs() < 1e-12);
        assert!((bracketed(f64::ln, 0.0, 9.0, 0.0).unwrap() - 1.0).abs() < 1e-14);
    }

    #[test]
    fn finds_a_minimum_and_an_unbracketed_root() {
        assert!((least(f64::cos, 0.0, 5.0).0 - std::f64::consts::PI).abs() < 1e-7);
        assert!((rising_to(f64::sqrt, 30.0, 1.0, 1e4).unwrap() - 900.0).abs() < 1e-10);
        assert_eq!(rising_to(f64::sqrt, 300.0, 1.0, 1e4), None);
    }

    #[test]
    fn gives_nothing_without_a_change_of_sign() {
        assert_eq!(bracketed(|x| x * x + 1.0, -1.0, 1.0, 0.0), None);
        assert_eq!(bracketed(|x| x.sqrt() - 0.5, -1.0, 1.0, 0.0), None);
    }
}
