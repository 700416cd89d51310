//! The normal equations in double-double arithmetic.
//!
//! Forming them squares the condition number. With 32 digits that still leaves more than QR keeps in 16, and it takes
//! one pass over the points and no memory for them.

use twofloat::TwoFloat;

/// A column counts as a combination of earlier ones when less than this share of its square is its own: an angle of
/// 1e-12 to their span, which is the rounding of the data and no more.
const LEAST_PIVOT: f64 = 1e-24;

const ZERO: TwoFloat = TwoFloat::from_f64(0.0);

/// The sums JᵀJ, Jᵀr and rᵀr, as the lower triangle of one matrix whose last column is the residual.
pub(super) struct Normal {
    sums: Vec<Vec<TwoFloat>>,
}

impl Normal {
    pub(super) fn new(parameters: usize) -> Self {
        Self { sums: (0..=parameters).map(|row| vec![ZERO; row + 1]).collect() }
    }

    /// Adds a point: its slopes, then its residual.
    pub(super) fn add(&mut self, point: &[f64]) {
        for (sums, one) in self.sums.iter_mut().zip(point) {
            for (sum, other) in sums.iter_mut().zip(point) {
                *sum += TwoFloat::new_mul(*one, *other);
            }
        }
    }

    fn last_row(&self) -> &[TwoFloat] {
        &self.sums[self.sums.len() - 1]
    }

    pub(super) fn residual_sum(&self) -> f64 {
        self.last_row()[self.sums.len() - 1].hi()
    }

    /// The cosine between a parameter's slopes and the residuals: positive if raising the parameter would help.
    pub(super) fn pull(&self, parameter: usize) -> f64 {
        self.last_row()[parameter].hi() / (self.sums[parameter][parameter].hi() * self.residual_sum()).sqrt()
    }

    /// Factors JᵀJ as L D Lᵀ, or gives the first column that depends on those before it.
    pub(super) fn factor(&self) -> Result<Factor, usize> {
        let mut factor = Factor { lower: Vec::new(), inverse_pivots: Vec::new() };
        for (index, sums) in self.sums[..self.sums.len() - 1].iter().enumerate() {
            let solved = factor.forward(sums[..index].to_vec());
            let row: Vec<TwoFloat> =
                solved.iter().zip(&factor.inverse_pivots).map(|(value, inverse)| value * inverse).collect();
            let pivot = sums[index] - dot(&row, &solved);
            if !(pivot.hi().is_normal() && pivot.hi() > LEAST_PIVOT * sums[index].hi()) {
                return Err(index);
            }
            factor.lower.push(row);
            factor.inverse_pivots.push(reciprocal(pivot));
        }
        Ok(factor)
    }

    /// The Gauss–Newton step, and the fall in the residual sum that it promises.
    pub(super) fn step(&self) -> Result<(Vec<f64>, f64), usize> {
        let factor = self.factor()?;
        let solved = factor.forward(self.last_row()[..self.sums.len() - 1].to_vec());
        let mut step: Vec<TwoFloat> =
            solved.iter().zip(&factor.inverse_pivots).map(|(value, inverse)| value * inverse).collect();
        let fall = dot(&step, &solved).hi();
        for (index, row) in factor.lower.iter().enumerate().rev() {
            let known = step[index];
            step.iter_mut().zip(row).for_each(|(value, entry)| *value -= entry * known);
        }
        Ok((step.iter().map(TwoFloat::hi).collect(), fall))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Factor {
    /// The rows of L, without their unit diagonal.
    lower: Vec<Vec<TwoFloat>>,
    inverse_pivots: Vec<TwoFloat>,
}

impl Factor {
    fn forward(&self, mut values: Vec<TwoFloat>) -> Vec<TwoFloat> {
        for (index, row) in self.lower.iter().enumerate() {
            let known = dot(row, &values);
            values[index] -= known;
        }
        values
    }

    /// The vector whose square is aᵀ (JᵀJ)⁻¹ a.
    pub(super) fn whitened(&self, a: &[f64]) -> Vec<f64> {
        let solved = self.forward(a.iter().map(|value| TwoFloat::from(*value)).collect());
        solved.iter().zip(&self.inverse_pivots).map(|(value, inverse)| value.hi() * inverse.hi().sqrt()).collect()
    }

    /// aᵀ (JᵀJ)⁻¹ b.
    pub(super) fn inverse_form(&self, a: &[f64], b: &[f64]) -> f64 {
        let [a, b] = [a, b].map(|values| self.forward(values.iter().map(|value| TwoFloat::from(*value)).collect()));
        a.iter().zip(&b).zip(&self.inverse_pivots).fold(ZERO, |sum, ((a, b), inverse)| sum + a * inverse * b).hi()
    }
}

fn dot(a: &[TwoFloat], b: &[TwoFloat]) -> TwoFloat {
    a.iter().zip(b).fold(ZERO, |sum, (a, b)| sum + a * b)
}

/// One Newton step from the ordinary reciprocal, which doubles its digits.
fn reciprocal(value: TwoFloat) -> TwoFloat {
    let rough = 1.0 / value.hi();
    (1.0 - value * rough) * rough + rough
}
