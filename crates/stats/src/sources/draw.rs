//! One draw of every error in a study (JCGM 101).

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use statrs::distribution::{ContinuousCDF, Normal};

use super::source::Source;
use crate::sampling::uniform;

type Work = dyn Fn(&mut Draw) -> Vec<f64> + Send + Sync;

/// Numbers that follow from a draw. They are worked out once a draw, however many later recipes use them.
#[derive(Clone)]
pub struct Recipe(Arc<Work>);

impl Recipe {
    /// The recipe that does this work.
    pub fn new(work: impl Fn(&mut Draw) -> Vec<f64> + Send + Sync + 'static) -> Self {
        Self(Arc::new(work))
    }

    /// Its numbers in one draw.
    pub fn cook(&self, draw: &mut Draw) -> Rc<Vec<f64>> {
        let place = Arc::as_ptr(&self.0).addr();
        if let Some(done) = draw.done.get(&place) {
            return done.clone();
        }
        let numbers = Rc::new((self.0)(draw));
        draw.done.insert(place, numbers.clone());
        numbers
    }
}

// A recipe changes nothing but its draw, so a panic leaves it whole. These keep a table usable within `catch_unwind`.
impl std::panic::UnwindSafe for Recipe {}
impl std::panic::RefUnwindSafe for Recipe {}

impl fmt::Debug for Recipe {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Recipe")
    }
}

/// A value for every instance of every source. Each depends on the seed, the draw's number and the source alone.
#[derive(Default)]
pub struct Draw {
    seed: u64,
    number: u64,
    done: HashMap<usize, Rc<Vec<f64>>>,
    sums: HashMap<(u64, u32), f64>,
}

impl Draw {
    /// The draw of this number.
    pub fn new(seed: u64, number: u32) -> Self {
        Self { seed, number: number.into(), ..Self::default() }
    }

    fn uniform(&self, key: u64, stream: u64) -> f64 {
        uniform(self.seed ^ key, stream, self.number)
    }

    fn normal(&self, key: u64, stream: u64) -> f64 {
        Normal::standard().inverse_cdf(self.uniform(key, stream))
    }

    /// χ² over its degrees of freedom, by Marsaglia and Tsang's method for the gamma distribution (ACM TOMS 26, 2000).
    fn reduced_chi_squared(&self, key: u64, estimate: u32, degrees: f64) -> f64 {
        let stream = |number: u64| number << 32 | u64::from(estimate);
        let shape = degrees / 2.0;
        let (base, boost) = if shape < 1.0 {
            (shape + 2.0 / 3.0, self.uniform(key, stream(1)).powf(shape.recip()))
        } else {
            (shape - 1.0 / 3.0, 1.0)
        };
        let accepted = (1..64).find_map(|trial| {
            let normal = self.normal(key, stream(2 * trial));
            let cube = (1.0 + normal / (9.0 * base).sqrt()).powi(3);
            let bound = normal * normal / 2.0 + base * (1.0 - cube + cube.ln());
            (self.uniform(key, stream(2 * trial + 1)).ln() < bound).then_some(cube)
        });
        base * accepted.unwrap_or(1.0) * boost / shape
    }

    /// One instance's error, in units of its standard uncertainty. With finite degrees of freedom it follows Student's t.
    pub(super) fn error(&mut self, source: &Source, instance: u32) -> f64 {
        if source.is_sum() {
            if let Some(known) = self.sums.get(&(source.serial, instance)) {
                return *known;
            }
            let mut total = 0.0;
            for part in source.sums.get(instance as usize).into_iter().flat_map(|sum| &sum.parts) {
                for (instance, size) in part.entries().filter(|entry| !entry.1.is_nan()) {
                    total += size * self.error(&part.source, instance);
                }
            }
            self.sums.insert((source.serial, instance), total);
            return total;
        }
        let (key, normal) = match &source.correlated {
            Some((key, set, place)) => {
                let mixed = (0..)
                    .zip(set.mixture(*place))
                    .map(|(other, weight)| weight * self.normal(key.wrapping_add(other << 32), instance.into()));
                (*key, mixed.sum())
            }
            None => (source.key, self.normal(source.key, instance.into())),
        };
        match source.freedom.of(instance) {
            _ if source.is_rectangular => 12f64.sqrt() * (Normal::standard().cdf(normal) - 0.5),
            Some((estimate, [degrees, _])) => normal / self.reduced_chi_squared(key, estimate, degrees).sqrt(),
            None => normal,
        }
    }
}
