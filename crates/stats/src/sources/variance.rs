//! Covariances row by row. Each sum is opened once, however many rows refer to it.

use std::borrow::Cow;
use std::collections::HashMap;

use super::source::{Source, Sum};
use super::term::{Term, product};

/// Opened sums are forgotten once they hold more entries than this.
const MOST_KEPT: usize = 4_000_000;

/// One instance of one source.
type Instance<'a> = (&'a Source, u32);
type Key = (u64, u32);

#[derive(Default)]
pub(super) struct Covariances<'a> {
    flat: HashMap<Key, Cow<'a, Sum>>,
    kept: usize,
    of_sums: HashMap<(Key, Key), f64>,
}

fn key((source, instance): Instance<'_>) -> Key {
    (source.serial, instance)
}

impl<'a> Covariances<'a> {
    pub(super) fn of(mut self, own: &'a [Term], theirs: &'a [Term], rows: usize) -> Vec<f64> {
        let (mut sums, mut scales) = (vec![0.0; rows], vec![0.0; rows]);
        for (one, other) in own.iter().flat_map(|one| theirs.iter().map(move |other| (one, other))) {
            let has_a_sum = one.source.is_sum() || other.source.is_sum();
            let coefficient = one.source.correlation(&other.source);
            if !has_a_sum && coefficient == 0.0 {
                continue;
            }
            for row in 0..rows {
                let sizes = product(one.sizes.at(row), other.sizes.at(row));
                let (first, second) = (one.instances.at(row), other.instances.at(row));
                let covariance = match has_a_sum {
                    _ if sizes == 0.0 => continue,
                    true => self.between((&one.source, first), (&other.source, second)),
                    false if first == second => coefficient,
                    false => continue,
                };
                sums[row] += product(sizes, covariance);
                scales[row] += product(sizes, covariance).abs();
            }
        }
        // What is left of errors that cancel is rounding.
        sums.iter().zip(scales).map(|(sum, scale)| if sum.abs() < 1e-14 * scale { 0.0 } else { *sum }).collect()
    }

    /// Opens a sum, unless there is no such instance.
    fn open(&mut self, sum: Instance<'a>) -> Option<()> {
        if !self.flat.contains_key(&key(sum)) {
            let flat = sum.0.sums.get(sum.1 as usize)?.flat(|_| true);
            if let Cow::Owned(flat) = &flat {
                self.kept += flat.parts.iter().map(|part| part.len()).sum::<usize>();
            }
            self.flat.insert(key(sum), flat);
        }
        Some(())
    }

    /// At least one of the two is a sum.
    fn between(&mut self, one: Instance<'a>, other: Instance<'a>) -> f64 {
        let (sum, other) = if one.0.is_sum() { (one, other) } else { (other, one) };
        if key(sum) == key(other) {
            return sum.0.sums.get(sum.1 as usize).map_or(0.0, Sum::variance);
        }
        if let Some(known) = self.of_sums.get(&(key(sum), key(other))) {
            return *known;
        }
        if self.kept > MOST_KEPT && !self.flat.contains_key(&key(sum)) {
            (self.flat, self.kept) = Default::default();
        }
        if self.open(sum).is_none() {
            return 0.0;
        }
        if !other.0.is_sum() {
            let parts = self.flat[&key(sum)].parts.iter();
            return parts.map(|part| product(part.source.correlation(other.0), part.size_of(other.1))).sum();
        }
        let covariance = self.open(other).map_or(0.0, |()| self.flat[&key(sum)].covariance(&self.flat[&key(other)]));
        self.of_sums.insert((key(sum), key(other)), covariance);
        covariance
    }
}
