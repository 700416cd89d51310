//! What the scatter of rows says of the uncertainty of their means.

use hxlab_core::Figure;
use hxlab_stats::scatters_too_little;
use hxlab_stats::sources::{Kind, Sources};
use hxlab_stats::uncertainty::Correlations;
use hxlab_table::Column;

use super::statistic::{Gathered, Statistic};
use crate::engine::context::Context;
use crate::engine::uncertainty::{listed, stated};

/// One column's mean in each group of rows.
pub(super) struct Mean<'a> {
    values: &'a [f64],
    groups: &'a [Vec<u32>],
    /// The number of values, their mean, and the standard deviation of that mean by their scatter.
    seen: Vec<[f64; 3]>,
    /// The part of the rows' errors that can show as scatter.
    random: Sources,
}

impl<'a> Mean<'a> {
    pub(super) fn new(column: &'a Column, groups: &'a [Vec<u32>]) -> Self {
        let values = column.values().unwrap_or_default();
        let seen = |rows: &Vec<u32>| {
            let mut all = Gathered::new(Statistic::Mean, rows.iter().map(|row| values[*row as usize]));
            [all.count(), all.value(), (all.squares() / (all.count() * (all.count() - 1.0))).sqrt()]
        };
        let random = column.sources().map(|sources| sources.known().random_within(groups.iter().map(Vec::as_slice)));
        Self {
            values,
            groups,
            seen: groups.iter().map(seen).collect(),
            random: random.unwrap_or_else(|| Sources::new(values.len(), [])),
        }
    }

    /// The uncertainty of each mean that these errors of its rows imply.
    fn implied(&self, sources: &Sources) -> Vec<f64> {
        sources
            .gathered(self.groups.iter().map(|rows| Statistic::Mean.slopes(self.values, rows.clone())).collect())
            .uncertainties()
    }

    /// Says so if the rows scatter far less than a `u_` column says, or more than the whole uncertainty of `result` allows for.
    pub(super) fn judge(&self, result: &Column, are_repeats: bool, context: &mut Context<'_>) {
        let columns = self.random.only(|term| term.source.kind == Kind::Listed);
        let (name, listed) = (result.name(), self.implied(&columns));
        if self
            .seen
            .iter()
            .zip(listed)
            .any(|([count, _, scatter], listed)| scatters_too_little((scatter / listed).powi(2), count - 1.0))
        {
            context.say(format!(
                "the rows of {name} scatter far less than their u_ column says, so those errors are probably shared and u_{name} is too small. If so, {}",
                listed::how_to_share(&columns, context)
            ));
        }
        let (whole, random) =
            (result.sources().map(Sources::uncertainties).unwrap_or_default(), self.implied(&self.random));
        let is_beyond = |((seen, whole), random): &((&[f64; 3], f64), f64)| {
            !are_repeats && seen[2] > 2.0 * random && seen[2] > 0.5 * whole
        };
        if let Some(((seen, whole), _)) = self.seen.iter().zip(whole).zip(random).find(is_beyond) {
            context.say(format!(
                "u_{name} ({:.2}) holds the stated errors alone, while the scatter of the rows would give {:.2}. If they are repeats of one measurement, add {}",
                Figure(whole),
                Figure(seen[2]),
                context.advice("--repeats".into(), "repeats = true".into())
            ));
        }
    }

    /// The correlation of two columns within a group.
    fn correlation(&self, other: &Self, group: usize) -> f64 {
        let ([count, mean, scatter], [their_count, their_mean, theirs]) = (self.seen[group], other.seen[group]);
        let products = self.groups[group]
            .iter()
            .map(|row| (self.values[*row as usize] - mean) * (other.values[*row as usize] - their_mean));
        let squares = scatter * theirs * (count * (count - 1.0) * their_count * (their_count - 1.0)).sqrt();
        if squares > 0.0 { products.filter(|product| !product.is_nan()).sum::<f64>() / squares } else { 0.0 }
    }
}

/// For each mean, the scatter that its rows' random errors do not explain (JCGM 100, 4.2). Means of the same rows are
/// correlated as those rows are (5.2.3).
pub(super) fn scatter(means: &[Mean<'_>], context: &Context<'_>) -> Vec<Sources> {
    let (count, groups) = (means.len(), means.first().map_or(0, |mean| mean.groups.len()));
    let implied: Vec<Vec<f64>> = means.iter().map(|mean| mean.implied(&mean.random)).collect();
    let (mut degrees, mut sizes) = (Vec::new(), vec![vec![Vec::new(); count]; count]);
    for group in 0..groups {
        let correlations = Correlations::new(count, |one, other| means[one].correlation(&means[other], group));
        let (mut freedom, mut largest) = (f64::INFINITY, 0.0_f64);
        for (index, (mean, sizes)) in means.iter().zip(&mut sizes).enumerate() {
            let ([rows, _, scatter], implied) = (mean.seen[group], implied[index][group]);
            // One row shows no scatter. Unless its random error is stated, its uncertainty is then not known.
            let excess = if scatter.is_nan() && implied == 0.0 {
                f64::NAN
            } else {
                (scatter * scatter - implied * implied).max(0.0)
            };
            (freedom, largest) =
                (if rows > 1.0 { freedom.min(rows - 1.0) } else { freedom }, largest.max(excess / scatter.powi(2)));
            let weight = |axis: usize| {
                correlations
                    .as_ref()
                    .map_or((axis == index).into(), |set| set.mixture(index).get(axis).copied().unwrap_or(0.0))
            };
            sizes.iter_mut().enumerate().for_each(|(axis, sizes)| sizes.push(excess.sqrt() * weight(axis)));
        }
        degrees.push([freedom, freedom * largest * largest]);
    }
    stated::joint_scatter(sizes, degrees, context)
}
