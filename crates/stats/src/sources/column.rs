//! The sources of a column, and the chain rule on them.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::draw::{Draw, Recipe};
use super::source::{Source, Sum};
use super::term::{Instances, Sizes, Term, product};
use super::variance::Covariances;

/// How each row of a column depends on each source, in the column's own unit.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    rows: usize,
    terms: Vec<Term>,
    /// How a draw moves each row, if not simply as the terms say.
    recipe: Option<Recipe>,
}

impl Sources {
    /// The sum of these terms, in so many rows.
    pub fn new(rows: usize, terms: impl IntoIterator<Item = Term>) -> Self {
        let mut merged: Vec<Term> = Vec::new();
        for term in terms {
            let is_alike = |kept: &&mut Term| {
                Arc::ptr_eq(&kept.source, &term.source) && kept.instances.agree(&term.instances, rows)
            };
            match merged.iter_mut().find(is_alike) {
                Some(kept) => kept.sizes = kept.sizes.plus(&term.sizes, rows),
                None => merged.push(term),
            }
        }
        // A table without rows keeps them all, since it stands for the rows to come.
        merged.retain(|term| rows == 0 || term.sizes.constant() != Some(0.0));
        Self { rows, terms: merged, recipe: None }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// What each source does. One source may have several terms, as after a join.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The same to first order, but moved by a draw as `recipe` says.
    pub fn drawn_by(self, recipe: Option<Recipe>) -> Self {
        Self { recipe, ..self }
    }

    /// Whether a draw moves it as its terms say.
    pub fn is_linear(&self) -> bool {
        self.recipe.is_none()
    }

    /// How far one draw moves each row. NaN where it makes the row impossible.
    pub fn deviations(&self, draw: &mut Draw) -> Rc<Vec<f64>> {
        if let Some(recipe) = &self.recipe {
            return recipe.cook(draw);
        }
        let mut deviations = vec![0.0; self.rows];
        for term in &self.terms {
            let mut last = None;
            for (row, deviation) in deviations.iter_mut().enumerate() {
                let (instance, size) = (term.instances.at(row), term.sizes.at(row));
                if size.abs() > 0.0 {
                    let known = last.filter(|(known, _)| *known == instance);
                    *deviation +=
                        size * last.insert(known.unwrap_or_else(|| (instance, draw.error(&term.source, instance)))).1;
                }
            }
        }
        deviations.into()
    }

    /// With a recipe that works on the deviations of `from`, if any of those needs one.
    fn following(self, from: &[&Self], work: impl Fn(&[Rc<Vec<f64>>]) -> Vec<f64> + Send + Sync + 'static) -> Self {
        if from.iter().all(|from| from.is_linear()) {
            return self;
        }
        let from: Vec<Self> = from.iter().map(|from| (*from).clone()).collect();
        self.drawn_by(Some(Recipe::new(move |draw| {
            work(&from.iter().map(|from| from.deviations(draw)).collect::<Vec<_>>())
        })))
    }

    /// A run of rows.
    pub fn slice(&self, first: usize, rows: usize) -> Self {
        let sliced = Self { rows, terms: self.terms.iter().map(|term| term.from(first)).collect(), recipe: None };
        sliced.following(&[self], move |all| all[0][first..first + rows].into())
    }

    /// The given rows. One beyond the last stands for a missing value.
    pub fn take(&self, rows: Vec<usize>) -> Self {
        let terms = self.terms.iter().map(|term| term.take(&rows, self.rows)).collect();
        Self { rows: rows.len(), terms, recipe: None }
            .following(&[self], move |all| rows.iter().map(|row| all[0].get(*row).copied().unwrap_or(0.0)).collect())
    }

    /// Runs of rows one after another. In a run that has no sources, the uncertainty is not known.
    pub fn stack(parts: &[(Option<&Self>, usize)]) -> Self {
        let mut found = BTreeMap::new();
        for (index, (part, _)) in parts.iter().enumerate() {
            let terms = part.map_or(&[][..], |part| &part.terms);
            for (position, term) in terms.iter().enumerate() {
                let earlier =
                    terms[..position].iter().filter(|earlier| Arc::ptr_eq(&earlier.source, &term.source)).count();
                found
                    .entry((term.source.serial, earlier))
                    .or_insert_with(|| (&term.source, vec![None; parts.len()]))
                    .1[index] = Some(term);
            }
        }
        let stacked = |(source, terms): (&Arc<Source>, Vec<Option<&Term>>)| {
            let run = |(term, (part, rows)): (Option<&Term>, &(Option<&Self>, usize))| {
                let absent = || Term::new(source.clone(), 0, Sizes::same(if part.is_some() { 0.0 } else { f64::NAN }));
                (term.cloned().unwrap_or_else(absent), *rows)
            };
            Term::stack(
                source.clone(),
                &terms.into_iter().zip(parts).map(run).filter(|run| run.1 > 0).collect::<Vec<_>>(),
            )
        };
        let exact: Vec<Self> = parts.iter().map(|(_, rows)| Self::new(*rows, [])).collect();
        let from: Vec<&Self> = parts.iter().zip(&exact).map(|((part, _), exact)| part.unwrap_or(exact)).collect();
        Self {
            rows: parts.iter().map(|part| part.1).sum(),
            terms: found.into_values().map(stacked).collect(),
            recipe: None,
        }
        .following(&from, |all| all.iter().flat_map(|run| run.iter().copied()).collect())
    }

    /// The chain rule: the sources of a result that has these slopes by these columns, row by row.
    pub fn chain(rows: usize, inputs: &[(&Self, Sizes)]) -> Self {
        let terms = inputs.iter().flat_map(|(input, slopes)| {
            input.terms.iter().map(move |term| Term { sizes: term.sizes.by(slopes, rows), ..term.clone() })
        });
        let slopes: Vec<Sizes> = inputs.iter().map(|input| input.1.clone()).collect();
        Self::new(rows, terms).following(&inputs.iter().map(|input| input.0).collect::<Vec<_>>(), move |all| {
            (0..rows)
                .map(|row| all.iter().zip(&slopes).map(|(input, slopes)| product(input[row], slopes.at(row))).sum())
                .collect()
        })
    }

    /// The sources of the column times `factor`.
    pub fn times(&self, factor: f64) -> Self {
        Self::chain(self.rows, &[(self, Sizes::same(factor))])
    }

    /// These and `other`'s together.
    pub fn plus(&self, other: &Self) -> Self {
        Self::chain(self.rows, &[(self, Sizes::same(1.0)), (other, Sizes::same(1.0))])
    }

    /// Only the terms that are `wanted`, to first order.
    pub fn only(&self, wanted: impl Fn(&Term) -> bool) -> Self {
        Self { rows: self.rows, terms: self.terms.iter().filter(|term| wanted(term)).cloned().collect(), recipe: None }
    }

    /// The same with every size that is not known taken as nothing.
    pub fn known(&self) -> Self {
        let known = |term: &Term| match (0..self.rows).any(|row| term.sizes.at(row).is_nan()) {
            true => {
                let sizes =
                    (0..self.rows).map(|row| term.sizes.at(row)).map(|size| if size.is_nan() { 0.0 } else { size });
                Term { sizes: Sizes::each(sizes.collect()), ..term.clone() }
            }
            false => term.clone(),
        };
        Self { terms: self.terms.iter().map(known).collect(), ..self.clone() }
    }

    /// The part that can show as scatter within each group of rows: the errors that those rows do not all share.
    pub fn random_within<'a>(&self, groups: impl Iterator<Item = &'a [u32]> + Clone) -> Self {
        let varying = |term: &Term| {
            let instance = |row: &u32| term.instances.at(*row as usize);
            let mut common = groups
                .clone()
                .filter(|rows| rows.len() > 1 && rows.iter().all(|row| instance(row) == instance(&rows[0])))
                .peekable();
            if common.peek().is_none() {
                return term.clone();
            }
            let mut sizes: Vec<f64> = (0..self.rows).map(|row| term.sizes.at(row)).collect();
            let mut is_inside = vec![false; self.rows];
            groups.clone().flatten().for_each(|row| is_inside[*row as usize] = true);
            common
                .flatten()
                .map(|row| *row as usize)
                .chain((0..self.rows).filter(|row| !is_inside[*row]))
                .for_each(|row| sizes[row] = 0.0);
            Term { sizes: Sizes::each(sizes), ..term.clone() }
        };
        Self::new(self.rows, self.terms.iter().filter(|term| !term.source.is_shared).map(varying))
    }

    /// The sources of weighted sums of rows. Each new row lists its rows and their weights.
    pub fn gathered(&self, weights: Vec<Vec<(u32, f64)>>) -> Self {
        let sizes = |term: &Term, row: &(u32, f64)| product(term.sizes.at(row.0 as usize), row.1);
        let (shared, random): (Vec<&Term>, Vec<&Term>) = self.terms.iter().partition(|term| term.source.is_shared);
        let summed = |term: &&Term| {
            let total = |rows: &Vec<(u32, f64)>| {
                let (sum, scale) = rows
                    .iter()
                    .map(|row| sizes(term, row))
                    .fold((0.0, 0.0), |(sum, scale), size: f64| (sum + size, scale + size.abs()));
                if f64::abs(sum) < 1e-12 * scale { 0.0 } else { sum }
            };
            Term::new(term.source.clone(), 0, Sizes::each(weights.iter().map(total).collect()))
        };
        let mut terms: Vec<Term> = shared.iter().map(summed).collect();
        if !random.is_empty() && !weights.is_empty() {
            let sum = |rows: &Vec<(u32, f64)>| {
                let mut sum = Sum::default();
                for term in &random {
                    rows.iter()
                        .for_each(|row| sum.add(&term.source, term.instances.at(row.0 as usize), sizes(term, row)));
                }
                sum.settled()
            };
            let source = Source::of_sums(weights.iter().map(sum).collect()).into();
            terms.push(Term { source, instances: Instances::counting(0), sizes: Sizes::same(1.0) });
        }
        Self::new(weights.len(), terms).following(&[self], move |all| {
            weights
                .iter()
                .map(|rows| rows.iter().map(|(row, weight)| product(all[0][*row as usize], *weight)).sum())
                .collect()
        })
    }

    /// The error of one row.
    pub fn row(&self, row: usize) -> Sum {
        let mut sum = Sum::default();
        self.terms.iter().for_each(|term| sum.add(&term.source, term.instances.at(row), term.sizes.at(row)));
        sum.settled()
    }

    /// The covariance with another column, row by row.
    pub fn covariances(&self, other: &Self) -> Vec<f64> {
        Covariances::default().of(&self.terms, &other.terms, self.rows)
    }

    /// The standard uncertainty of each row.
    pub fn uncertainties(&self) -> Vec<f64> {
        if let [term] = &self.terms[..]
            && !term.source.is_sum()
        {
            return (0..self.rows).map(|row| term.sizes.at(row).abs()).collect();
        }
        self.covariances(self).into_iter().map(|variance| if variance <= 0.0 { 0.0 } else { variance.sqrt() }).collect()
    }
}
