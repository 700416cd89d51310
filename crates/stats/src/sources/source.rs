//! One independent error, and sums of many.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::uncertainty::Correlations;

/// How a source became known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// One figure, as from a certificate.
    #[default]
    Stated,
    /// A column of figures, which may have lost the sources that it was made from.
    Listed,
    /// The scatter of readings.
    Scatter,
}

/// How well a source's own size is known.
#[derive(Clone, Debug, Default)]
pub struct Freedom {
    /// So many consecutive instances share one estimate of size. Zero if all do.
    pub each: u32,
    /// For each estimate: its degrees of freedom, and those with which it enters Welch and Satterthwaite's formula.
    /// Empty if the size is known exactly.
    pub degrees: Vec<[f64; 2]>,
}

impl Freedom {
    /// The estimate that an instance belongs to, and its degrees of freedom if they are finite.
    pub(super) fn of(&self, instance: u32) -> Option<(u32, [f64; 2])> {
        let estimate = instance.checked_div(self.each).unwrap_or(0);
        Some((estimate, *self.degrees.get(estimate as usize).filter(|degrees| degrees[0].is_finite())?))
    }
}

/// One kind of error. Each of its instances has a standard deviation of one.
#[derive(Debug, Default)]
pub struct Source {
    /// The quantity in which it arises.
    pub quantity: String,
    /// What it is within that quantity, such as `calibration`.
    pub cause: String,
    /// The step that brought it in.
    pub step: String,
    /// How it became known.
    pub kind: Kind,
    /// Whether it is the same error in every row.
    pub is_shared: bool,
    /// Whether it is drawn from a rectangular distribution, and not a normal one.
    pub is_rectangular: bool,
    /// Its standard uncertainty and that figure's unit, if one figure was stated.
    pub figure: Option<(f64, String)>,
    /// How well its size is known.
    pub freedom: Freedom,
    /// The stream of its draws.
    pub(super) key: u64,
    /// The key and the coefficients of the sources that it is correlated with, and its place among them.
    pub(super) correlated: Option<(u64, Arc<Correlations>, usize)>,
    /// The order of creation. A sum comes after all that it is made of.
    pub(super) serial: u64,
    /// If there are any, each instance is one of these and not an error of its own.
    pub(super) sums: Vec<Sum>,
}

/// FNV-1a, which unlike the standard library's hasher is the same in every release.
fn key_of(identity: &str) -> u64 {
    identity.bytes().fold(0xcbf2_9ce4_8422_2325, |key, byte| (key ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

impl Source {
    /// A new error, independent of all others. `identity` fixes its draws, so no two in a study may share one.
    pub fn new(identity: &str) -> Self {
        static CREATED: AtomicU64 = AtomicU64::new(0);
        Self { key: key_of(identity), serial: CREATED.fetch_add(1, Ordering::Relaxed), ..Self::default() }
    }

    /// The same error as the one at `place` in a set of correlated ones, instance by instance.
    pub fn correlated(self, identity: &str, set: Arc<Correlations>, place: usize) -> Self {
        Self { correlated: Some((key_of(identity), set, place)), ..self }
    }

    pub(super) fn of_sums(sums: Vec<Sum>) -> Self {
        let is_finite = sums.iter().flat_map(|sum| &sum.parts).any(|part| part.source.has_finite_freedom());
        let degrees = if is_finite { vec![[0.0; 2]] } else { Vec::new() };
        Self { sums, freedom: Freedom { each: 0, degrees }, ..Self::new("") }
    }

    /// Whether it is an error of its own, and independent of all others.
    pub fn is_independent(&self) -> bool {
        !self.is_sum() && self.correlated.is_none()
    }

    /// Whether its size is itself an estimate from few readings.
    pub fn has_finite_freedom(&self) -> bool {
        !self.freedom.degrees.is_empty()
    }

    pub(super) fn is_sum(&self) -> bool {
        !self.sums.is_empty()
    }

    /// The correlation between like instances of two sources, neither of which is a sum.
    pub(super) fn correlation(&self, other: &Self) -> f64 {
        match (&self.correlated, &other.correlated) {
            _ if self.serial == other.serial => 1.0,
            (Some((_, set, own)), Some((_, theirs, place))) if Arc::ptr_eq(set, theirs) => {
                set.coefficient(*own, *place)
            }
            _ => 0.0,
        }
    }
}

/// The instances of one source within a sum, each with its size.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub source: Arc<Source>,
    /// Empty if they count up from `first`, as those of consecutive rows do.
    instances: Vec<u32>,
    first: u32,
    count: usize,
    /// Only one, once settled, if they are all the same.
    sizes: Vec<f64>,
}

impl Part {
    pub(super) fn len(&self) -> usize {
        self.count
    }

    fn size(&self, index: usize) -> f64 {
        self.sizes[index.min(self.sizes.len() - 1)]
    }

    fn instance(&self, index: usize) -> u32 {
        self.instances.get(index).copied().unwrap_or(self.first.wrapping_add(index as u32))
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (u32, f64)> {
        (0..self.count).map(|index| (self.instance(index), self.size(index)))
    }

    fn add(&mut self, instance: u32, size: f64) {
        let count = self.count;
        self.sizes.resize(count, self.sizes.first().copied().unwrap_or(0.0));
        if count > 0 && self.instance(count - 1) == instance {
            self.sizes[count - 1] += size;
            return;
        }
        if count == 0 {
            self.first = instance;
        } else if !self.instances.is_empty() || self.instance(count) != instance {
            let known = self.instances.len();
            self.instances.extend((known..count).map(|index| self.first.wrapping_add(index as u32)).chain([instance]));
        }
        self.sizes.push(size);
        self.count += 1;
    }

    /// Puts the entries in order, each instance once.
    fn settle(&mut self) {
        if !self.instances.is_sorted() {
            let mut entries: Vec<(u32, f64)> = self.entries().collect();
            entries.sort_by_key(|entry| entry.0);
            (self.instances, self.sizes, self.count) = Default::default();
            entries.into_iter().for_each(|(instance, size)| self.add(instance, size));
        }
        if self.sizes.iter().all(|size| *size == self.sizes[0]) {
            self.sizes = self.sizes.iter().take(1).copied().collect();
        }
        self.instances.shrink_to_fit();
        self.sizes.shrink_to_fit();
    }

    pub(super) fn size_of(&self, instance: u32) -> f64 {
        let index = if self.instances.is_empty() {
            Ok(instance.wrapping_sub(self.first) as usize)
        } else {
            self.instances.binary_search(&instance)
        };
        index.ok().filter(|index| *index < self.count).map_or(0.0, |index| self.size(index))
    }

    /// Each instance that both have, with the product of its two sizes.
    pub(super) fn products<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u32, f64)> + 'a {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        short.entries().enumerate().map(move |(index, (instance, size))| {
            (instance, size * if long.instance(index) == instance { long.size(index) } else { long.size_of(instance) })
        })
    }
}

/// The error of one number, as so much of each instance of each source.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// In the order in which their sources were created.
    pub(super) parts: Vec<Part>,
    variance: OnceLock<f64>,
}

impl Sum {
    pub(super) fn add(&mut self, source: &Arc<Source>, instance: u32, size: f64) {
        if size == 0.0 {
            return;
        }
        let place =
            self.parts.binary_search_by_key(&source.serial, |part| part.source.serial).unwrap_or_else(|place| {
                self.parts.insert(
                    place,
                    Part { source: source.clone(), instances: Vec::new(), first: 0, count: 0, sizes: Vec::new() },
                );
                place
            });
        self.parts[place].add(instance, size);
    }

    pub(super) fn settled(mut self) -> Self {
        self.parts.iter_mut().for_each(Part::settle);
        self
    }

    /// The same error without sums within it, and with only the sources that are `wanted`.
    pub(super) fn flat(&self, wanted: impl Fn(&Source) -> bool) -> Cow<'_, Self> {
        if self.parts.iter().all(|part| !part.source.is_sum() && wanted(&part.source)) {
            return Cow::Borrowed(self);
        }
        let kept = self.parts.iter().filter(|part| wanted(&part.source));
        let mut flat = Self { parts: kept.cloned().collect(), ..Self::default() };
        // The latest comes first, so that each sum is opened once however many rows refer to it.
        while let Some(latest) = flat.parts.iter().rposition(|part| part.source.is_sum()) {
            let mut opened = flat.parts.remove(latest);
            opened.settle();
            for (instance, weight) in opened.entries() {
                let inner = opened.source.sums.get(instance as usize).into_iter().flat_map(|sum| &sum.parts);
                for part in inner.filter(|part| wanted(&part.source)) {
                    part.entries().for_each(|(instance, size)| flat.add(&part.source, instance, weight * size));
                }
            }
        }
        Cow::Owned(flat.settled())
    }

    /// Every pair of parts that are correlated, with their coefficient. Both sums must be flat.
    pub(super) fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Part, &'a Part, f64)> {
        let with = move |own: &'a Part| {
            other.parts.iter().map(move |theirs| (own, theirs, own.source.correlation(&theirs.source)))
        };
        self.parts.iter().flat_map(with).filter(|pair| pair.2 != 0.0)
    }

    /// The covariance of two flat sums.
    pub(super) fn covariance(&self, other: &Self) -> f64 {
        let of_pair = |(own, theirs, coefficient): (&Part, &Part, f64)| {
            coefficient * own.products(theirs).map(|product| product.1).sum::<f64>()
        };
        self.pairs(other).map(of_pair).sum()
    }

    pub(super) fn variance(&self) -> f64 {
        *self.variance.get_or_init(|| {
            let flat = self.flat(|_| true);
            flat.covariance(&flat)
        })
    }
}
