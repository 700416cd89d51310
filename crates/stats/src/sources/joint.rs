//! What a few numbers owe to each source: their covariances, degrees of freedom and budgets.

use std::collections::BTreeMap;
use std::sync::Arc;

use nalgebra::DMatrix;

use super::source::{Source, Sum};

/// The uncertainty of one number.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    /// Its standard uncertainty.
    pub uncertainty: f64,
    /// The part of that which comes from shared sources.
    pub shared: f64,
    /// Its effective degrees of freedom, which may be infinite.
    pub freedom: f64,
}

/// The covariances of a few numbers, each matrix being row after row.
#[derive(Clone, Debug, Default)]
pub struct Joint {
    whole: Vec<f64>,
    shared: Vec<f64>,
    /// The part of each estimate of size that has finite degrees of freedom, with those.
    estimated: Vec<(f64, Vec<f64>)>,
}

impl Joint {
    /// Of these numbers' errors.
    pub fn new(numbers: &[Sum]) -> Self {
        Self::of(numbers, |_| true)
    }

    fn of(numbers: &[Sum], wanted: impl Fn(&Source) -> bool + Copy) -> Self {
        let (flat, blank): (Vec<_>, _) =
            (numbers.iter().map(|sum| sum.flat(wanted)).collect(), vec![0.0; numbers.len().pow(2)]);
        let (mut whole, mut shared, mut estimated) = (blank.clone(), blank.clone(), BTreeMap::new());
        for cell in 0..blank.len() {
            for (own, theirs, coefficient) in flat[cell / flat.len()].pairs(&flat[cell % flat.len()]) {
                let source = &own.source;
                // Correlated sources were estimated from the same readings, and so count as one.
                let set = source.correlated.as_ref().map_or(source.key, |set| set.0);
                for (instance, product) in own.products(theirs) {
                    let covariance = coefficient * product;
                    whole[cell] += covariance;
                    shared[cell] += if source.is_shared { covariance } else { 0.0 };
                    if let Some((estimate, [_, degrees])) = source.freedom.of(instance) {
                        let part = estimated.entry((set, estimate)).or_insert_with(|| (degrees, blank.clone()));
                        part.0 = degrees.min(part.0);
                        part.1[cell] += covariance;
                    }
                }
            }
        }
        Self { whole, shared, estimated: estimated.into_values().collect() }
    }

    /// The covariance of each pair, row after row.
    pub fn matrix(&self) -> &[f64] {
        &self.whole
    }

    /// The covariance of two weighted sums of the numbers.
    pub fn covariance(&self, one: &[f64], other: &[f64]) -> f64 {
        form(&self.whole, one, other)
    }

    /// The uncertainty of a weighted sum of the numbers.
    pub fn total(&self, weights: &[f64]) -> Total {
        let root = |matrix: &[f64]| {
            Some(form(matrix, weights, weights))
                .filter(|variance| *variance > 0.0 || variance.is_nan())
                .map_or(0.0, f64::sqrt)
        };
        let uncertainty = root(&self.whole);
        Total { uncertainty, shared: root(&self.shared), freedom: self.freedom(weights, uncertainty) }
    }

    /// Welch and Satterthwaite's formula (JCGM 100, G.4.1).
    fn freedom(&self, weights: &[f64], uncertainty: f64) -> f64 {
        let term = |(degrees, matrix): &(f64, Vec<f64>)| {
            (form(matrix, weights, weights) / uncertainty.powi(2)).powi(2) / degrees
        };
        let freedom = self.estimated.iter().map(term).filter(|term| *term > 0.0).sum::<f64>().abs().recip();
        // A whole number that has been through the formula comes back whole.
        if (freedom - freedom.round()).abs() < 1e-9 * freedom { freedom.round() } else { freedom }
    }
}

fn form(matrix: &[f64], one: &[f64], other: &[f64]) -> f64 {
    let row =
        |(weight, row): (&f64, &[f64])| weight * row.iter().zip(other).map(|(cell, weight)| cell * weight).sum::<f64>();
    one.iter().zip(matrix.chunks(other.len().max(1))).map(row).sum()
}

/// One line of a budget.
#[derive(Clone, Debug)]
pub struct Share {
    /// The source.
    pub source: Arc<Source>,
    /// The standard uncertainty that it alone would give. Negative if it has one instance, which lowers the value.
    pub contribution: f64,
    /// Whether one instance of it is all that counts.
    pub is_single: bool,
    /// The degrees of freedom of that contribution.
    pub freedom: f64,
}

impl Sum {
    /// The effective degrees of freedom of a number that has this error and this standard uncertainty.
    pub fn freedom(&self, uncertainty: f64) -> f64 {
        Joint::of(std::slice::from_ref(self), Source::has_finite_freedom).freedom(&[1.0], uncertainty)
    }

    /// What each source contributes, largest first.
    pub fn budget(&self) -> Vec<Share> {
        let mut shares = Vec::new();
        for part in &self.flat(|_| true).parts {
            let mut alone = Self::default();
            alone.parts.push(part.clone());
            let total = Joint::new(&[alone]).total(&[1.0]);
            let (is_single, source) = (part.len() == 1, part.source.clone());
            let contribution = if is_single { part.entries().map(|entry| entry.1).sum() } else { total.uncertainty };
            shares.push(Share { source, contribution, is_single, freedom: total.freedom });
        }
        shares.retain(|share| share.contribution != 0.0);
        shares.sort_by(|one, other| other.contribution.abs().total_cmp(&one.contribution.abs()));
        shares
    }
}

/// The independent errors that raise the covariance matrix `known` to at least `variance` in every direction, and no
/// further. Each is given by its size in every coordinate.
pub fn excess(known: &[f64], variance: f64) -> Vec<Vec<f64>> {
    let size = known.len().isqrt();
    let is_usable = size > 0 && known.iter().all(|cell| cell.is_finite());
    let eigen = is_usable
        .then(|| DMatrix::from_row_slice(size, size, known).try_symmetric_eigen(f64::EPSILON, 10_000))
        .flatten();
    let direction = |index: usize| match &eigen {
        Some(eigen) => {
            let length = (variance - eigen.eigenvalues[index].max(0.0)).max(0.0).sqrt();
            eigen.eigenvectors.column(index).iter().map(|cell| cell * length).collect()
        }
        None => (0..size).map(|other| if other == index { variance.sqrt() } else { 0.0 }).collect(),
    };
    (0..size).map(direction).collect()
}
