//! What one source does to a column. Runs of equal or counted values take no memory, and lists are shared.

use std::sync::Arc;

use super::source::Source;

/// A shared list, and the place in it of the first row.
type Shared<T> = (Arc<Vec<T>>, usize);

/// How far one standard deviation of a source moves each row. NaN where that is not known.
#[derive(Clone, Debug)]
pub struct Sizes {
    list: Option<Shared<f64>>,
    factor: f64,
}

impl Sizes {
    /// One size for every row.
    pub fn same(size: f64) -> Self {
        Self { list: None, factor: size }
    }

    /// The numbers of a column from `first` on, without a copy.
    pub fn sharing(list: Arc<Vec<f64>>, first: usize) -> Self {
        Self { list: Some((list, first)), factor: 1.0 }
    }

    /// A size for each row.
    pub fn each(sizes: Vec<f64>) -> Self {
        match sizes.first() {
            Some(first) if sizes.iter().any(|size| size.to_bits() != first.to_bits()) => Self::sharing(sizes.into(), 0),
            first => Self::same(first.copied().unwrap_or(0.0)),
        }
    }

    /// Every size times `factor`.
    pub fn times(&self, factor: f64) -> Self {
        if factor == 0.0 { Self::same(0.0) } else { Self { list: self.list.clone(), factor: self.factor * factor } }
    }

    /// The size in one row.
    #[inline]
    pub fn at(&self, row: usize) -> f64 {
        self.list.as_ref().map_or(self.factor, |(list, first)| self.factor * list.get(first + row).unwrap_or(&0.0))
    }

    pub(super) fn constant(&self) -> Option<f64> {
        self.list.is_none().then_some(self.factor)
    }

    fn from(&self, row: usize) -> Self {
        Self { list: self.list.clone().map(|(list, first)| (list, first + row)), factor: self.factor }
    }

    /// Row by row, these times `slopes`. A slope of zero makes even an unknown size harmless.
    pub(super) fn by(&self, slopes: &Self, rows: usize) -> Self {
        match (self.constant(), slopes.constant()) {
            (_, Some(slope)) => self.times(slope),
            (Some(size), _) if !size.is_nan() => slopes.times(size),
            _ => Self::each((0..rows).map(|row| product(self.at(row), slopes.at(row))).collect()),
        }
    }

    /// Row by row, these plus `other`. What cancels to within the error of a numerical slope is nothing.
    pub(super) fn plus(&self, other: &Self, rows: usize) -> Self {
        let sum = |row: usize| {
            let (own, theirs) = (self.at(row), other.at(row));
            if (own + theirs).abs() < 1e-7 * own.abs() { 0.0 } else { own + theirs }
        };
        if self.list.is_none() && other.list.is_none() {
            Self::same(sum(0))
        } else {
            Self::each((0..rows).map(sum).collect())
        }
    }

    fn is(&self, other: &Self) -> bool {
        self.factor.to_bits() == other.factor.to_bits() && is_same_list(&self.list, &other.list)
    }
}

/// A product in which zero outweighs the unknown.
pub(super) fn product(one: f64, other: f64) -> f64 {
    if one == 0.0 || other == 0.0 { 0.0 } else { one * other }
}

fn is_same_list<T>(one: &Option<Shared<T>>, other: &Option<Shared<T>>) -> bool {
    let place = |list: &Option<Shared<T>>| list.as_ref().map(|(list, first)| (Arc::as_ptr(list), *first));
    place(one) == place(other)
}

/// Which instance of a source each row has.
#[derive(Clone, Debug, Default)]
pub struct Instances {
    list: Option<Shared<u32>>,
    first: u32,
    step: u32,
}

impl Instances {
    /// A new one in each row.
    pub fn counting(first: u32) -> Self {
        Self { list: None, first, step: 1 }
    }

    /// These, row by row.
    pub fn each(list: Vec<u32>) -> Self {
        let first = list.first().copied().unwrap_or(0);
        let ruled = [1, 0].map(|step| Self { list: None, first, step });
        let fits = |rule: &Self| list.iter().enumerate().all(|(row, instance)| rule.at(row) == *instance);
        ruled.into_iter().find(fits).unwrap_or_else(|| Self { list: Some((list.into(), 0)), ..Self::default() })
    }

    /// The instance in one row.
    #[inline]
    pub fn at(&self, row: usize) -> u32 {
        match &self.list {
            Some((list, first)) => list.get(first + row).copied().unwrap_or(0),
            None => self.first.wrapping_add(self.step * row as u32),
        }
    }

    fn from(&self, row: usize) -> Self {
        Self { list: self.list.clone().map(|(list, first)| (list, first + row)), first: self.at(row), step: self.step }
    }

    pub(super) fn agree(&self, other: &Self, rows: usize) -> bool {
        is_same_list(&self.list, &other.list) && (self.first, self.step) == (other.first, other.step)
            || (0..rows).all(|row| self.at(row) == other.at(row))
    }
}

/// What one source does to every row of a column.
#[derive(Clone, Debug)]
pub struct Term {
    /// The error.
    pub source: Arc<Source>,
    /// Which instance of it each row has.
    pub instances: Instances,
    /// How far it moves each row.
    pub sizes: Sizes,
}

impl Term {
    /// `source` in rows that are numbered from `first`: one instance for all if it is shared, or else one each.
    pub fn new(source: Arc<Source>, first: u32, sizes: Sizes) -> Self {
        let instances = if source.is_shared { Instances::default() } else { Instances::counting(first) };
        Self { source, instances, sizes }
    }

    pub(super) fn from(&self, row: usize) -> Self {
        Self { source: self.source.clone(), instances: self.instances.from(row), sizes: self.sizes.from(row) }
    }

    pub(super) fn take(&self, rows: &[usize], length: usize) -> Self {
        let size = |row: &usize| if *row < length { self.sizes.at(*row) } else { 0.0 };
        let instances = match self.source.is_shared {
            true => Instances::default(),
            false => Instances::each(rows.iter().map(|row| self.instances.at((*row).min(length))).collect()),
        };
        let sizes =
            if self.sizes.list.is_none() { self.sizes.clone() } else { Sizes::each(rows.iter().map(size).collect()) };
        Self { source: self.source.clone(), instances, sizes }
    }

    /// Runs of rows one after another, each with its length. None of them is empty.
    pub(super) fn stack(source: Arc<Source>, parts: &[(Self, usize)]) -> Self {
        let Some((first, _)) = parts.first() else { return Self::new(source, 0, Sizes::same(0.0)) };
        let starts =
            || parts.iter().scan(0, |start, (part, rows)| Some((part, std::mem::replace(start, *start + rows), *rows)));
        let cells = || parts.iter().flat_map(|(part, rows)| (0..*rows).map(move |row| (part, row)));
        let sizes = match starts().all(|(part, start, _)| part.sizes.is(&first.sizes.from(start))) {
            true => first.sizes.clone(),
            false => Sizes::each(cells().map(|(part, row)| part.sizes.at(row)).collect()),
        };
        let goes_on =
            |(part, start, rows): (&Self, usize, usize)| part.instances.agree(&first.instances.from(start), rows);
        let instances = match first.instances.list.is_none() && starts().all(goes_on) {
            true => first.instances.clone(),
            false => Instances::each(cells().map(|(part, row)| part.instances.at(row)).collect()),
        };
        Self { source, instances, sizes }
    }
}
