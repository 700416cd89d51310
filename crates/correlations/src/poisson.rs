//! The sum behind the exact crossflow relations.

/// E[min(X, Y)]/λ, for a Poisson variable Y of mean λ and a count X that exceeds 0, 1, 2… with the chances in `exceeds`.
///
/// Every term is positive, so the sum keeps its digits for any λ, zero included.
pub(crate) fn mean_minimum(mean: f64, exceeds: impl Iterator<Item = f64>) -> f64 {
    let terms = (mean + 10.0 * mean.sqrt()) as usize + 30;
    let (mut tail, mut ln_chance, mut sum) = (saturation(mean), -mean, 0.0);
    for (count, other) in (2..).zip(exceeds.take(terms)) {
        sum += other.max(0.0) * tail.max(0.0);
        tail -= ln_chance.exp();
        ln_chance += (mean / f64::from(count)).ln();
    }
    sum
}

/// The chances that a Poisson variable of this mean exceeds 0, 1, 2…
pub(crate) fn exceedances(mean: f64) -> impl Iterator<Item = f64> {
    (1..).scan((-(-mean).exp_m1(), -mean), move |(tail, ln_chance), count| {
        let current = *tail;
        *ln_chance += (mean / f64::from(count)).ln();
        *tail -= ln_chance.exp();
        Some(current)
    })
}

/// (1 − e⁻ˣ)/x, which is 1 at zero.
#[inline]
pub(crate) fn saturation(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { -(-x).exp_m1() / x }
}
