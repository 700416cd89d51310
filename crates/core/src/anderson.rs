//! Anderson's acceleration of an iteration that moves a state by a step until the step vanishes.
//!
//! Source: D. G. Anderson, Journal of the ACM 12 (1965).

/// How many of the latest steps are combined.
const DEPTH: usize = 5;

/// The memory of one iteration.
#[derive(Default)]
pub struct Anderson {
    /// The last step followed by the state to which it would have led, and likewise the changes in both.
    last: Vec<f64>,
    changes: Vec<f64>,
    /// The dot products of the changes in the step with each other.
    products: [[f64; DEPTH]; DEPTH],
    count: usize,
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

impl Anderson {
    /// Moves `state` by the combination of this step and the earlier ones that leaves the least step.
    pub fn advance(&mut self, state: &mut [f64], step: &[f64]) {
        let size = state.len();
        state.iter_mut().zip(step).for_each(|(state, step)| *state += step);
        if self.last.is_empty() {
            (self.last, self.changes) = ([step, state].concat(), vec![0.0; 2 * size * DEPTH]);
            return;
        }
        let newest = &mut self.changes[2 * size * (self.count % DEPTH)..][..2 * size];
        for ((change, last), now) in newest.iter_mut().zip(&mut self.last).zip(step.iter().chain(&*state)) {
            *change = now - std::mem::replace(last, *now);
        }
        self.count += 1;
        let (depth, change) =
            (self.count.min(DEPTH), |index: usize| self.changes[2 * size * index..][..2 * size].split_at(size));

        // The normal equations, by Gauss's elimination. A little is added to their diagonal, since late steps are nearly alike.
        let mut rows = [[0.0; DEPTH + 1]; DEPTH];
        let newest = (self.count - 1) % DEPTH;
        for other in 0..depth {
            let product = dot(change(newest).0, change(other).0);
            (self.products[newest][other], self.products[other][newest]) = (product, product);
        }
        for (index, row) in rows[..depth].iter_mut().enumerate() {
            row[..DEPTH].copy_from_slice(&self.products[index]);
            (row[index], row[DEPTH]) = (row[index] * (1.0 + 1e-9) + 1e-300, dot(change(index).0, step));
        }
        for pivot in 0..depth {
            for row in (0..depth).filter(|row| *row != pivot) {
                let (factor, above) = (rows[row][pivot] / rows[pivot][pivot], rows[pivot]);
                rows[row].iter_mut().zip(above).for_each(|(own, above)| *own -= factor * above);
            }
        }
        for (index, row) in rows[..depth].iter().enumerate() {
            let weight = row[DEPTH] / row[index];
            state.iter_mut().zip(change(index).1).for_each(|(state, change)| *state -= weight * change);
        }
    }
}

#[cfg(test)]
mod tests {
    /// Plain iteration of this pair diverges. Its fixed point is (2, −1).
    #[test]
    fn a_linear_pair_is_solved_in_a_few_steps() {
        let (mut memory, mut state) = (super::Anderson::default(), [0.0; 2]);
        for _ in 0..5 {
            let [x, y] = [state[0] - 2.0, state[1] + 1.0];
            memory.advance(&mut state, &[-3.0 * x + y, 0.5 * x - 0.1 * y]);
        }
        assert!((state[0] - 2.0).abs() + (state[1] + 1.0).abs() < 1e-6, "{state:?}");
    }
}
