//! The uncertainty of a period's mean: what its readings bring along, their scatter, and the instrument.

use std::ops::Range;
use std::sync::Arc;

use hxlab_core::units::Measure;
use hxlab_stats::scatters_too_little;
use hxlab_stats::sources::{Freedom, Kind, Sizes, Source, Sources, Term};
use hxlab_stats::steady::mean_with_freedom;
use hxlab_table::{Column, Table};
use indexmap::IndexMap;

use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::uncertainty::stated::{self, Statement};
use crate::engine::uncertainty::{coverage, listed};
use crate::error::Result;

/// With fewer degrees of freedom than this, a mean ± 2u holds the truth in clearly less than 95 % of periods.
const LEAST_FREEDOM: f64 = 15.0;

/// What one period's readings of one channel say of their mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Scatter {
    uncertainty: f64,
    freedom: f64,
    /// The size of a `u_` column that the readings do not bear out as random.
    unaveraged: f64,
    is_listed: bool,
}

/// By channel, and then by period.
pub(super) type Scatters = IndexMap<String, Vec<Scatter>>;

/// The mean of `values` in each period, with the sources that do not average away; and its scatter.
pub(super) fn means(column: &Column, values: &[f64], periods: &[Range<usize>]) -> (Column, Vec<Scatter>) {
    let present: Vec<Vec<usize>> =
        periods.iter().map(|rows| rows.clone().filter(|row| values[*row].is_finite()).collect()).collect();
    let seen: Vec<_> = present
        .iter()
        .map(|rows| mean_with_freedom(&rows.iter().map(|row| values[*row]).collect::<Vec<_>>()))
        .collect();
    let mut scatter: Vec<Scatter> = seen
        .iter()
        .map(|(_, uncertainty, freedom)| Scatter { uncertainty: *uncertainty, freedom: *freedom, ..Scatter::default() })
        .collect();
    let means = Column::of_numbers(column.name(), column.unit().clone(), seen.iter().map(|seen| seen.0).collect());
    let Some(sources) = column.sources() else { return (means, scatter) };

    // An error that is new in every reading shows in the scatter, so the larger of the two counts and not their sum.
    let is_noise = |term: &Term| {
        !term.source.is_shared
            && values.len() > 1
            && (1..values.len()).all(|row| term.instances.at(row) != term.instances.at(row - 1))
    };
    let noise = sources.only(is_noise).known();
    let squares = |sources: &Sources| {
        let variances = sources.covariances(sources);
        present.iter().map(|rows| rows.iter().map(|row| variances[*row]).sum()).collect::<Vec<f64>>()
    };
    if !noise.terms().is_empty() {
        let (all, listed) = (squares(&noise), squares(&noise.only(|term| term.source.kind == Kind::Listed)));
        let deviations = present
            .iter()
            .zip(&seen)
            .flat_map(|(rows, seen)| rows.iter().map(move |row| (values[*row] - seen.0).powi(2)));
        let freedom = present.iter().map(|rows| rows.len().saturating_sub(1)).sum::<usize>() as f64;
        let is_constant = scatters_too_little(deviations.sum::<f64>() / listed.iter().sum::<f64>(), freedom);
        for (((scatter, rows), all), listed) in scatter.iter_mut().zip(&present).zip(all).zip(listed) {
            let (count, unaveraged) = (rows.len() as f64, if is_constant { listed } else { 0.0 });
            let implied = (all - unaveraged).max(0.0).sqrt() / count;
            if implied > scatter.uncertainty || scatter.uncertainty.is_nan() && implied > 0.0 {
                (scatter.uncertainty, scatter.freedom) = (implied, f64::INFINITY);
            }
            (scatter.unaveraged, scatter.is_listed) = ((unaveraged / count).sqrt().max(0.0), listed > 0.0);
        }
    }
    let weights =
        present.iter().map(|rows| rows.iter().map(|row| (*row as u32, 1.0 / rows.len() as f64)).collect()).collect();
    let lasting = if noise.terms().is_empty() {
        sources.gathered(weights)
    } else {
        sources.only(|term| !is_noise(term)).gathered(weights)
    };
    (means.with_sources(Some(lasting)), scatter)
}

/// The runs with each channel's scatter and instrument among its sources, and its `u_` column filled.
pub(super) fn completed(
    mut runs: Table,
    scatters: &Scatters,
    instruments: &IndexMap<String, (Measure, Arc<Source>)>,
    context: &mut Context<'_>,
) -> Result<Table> {
    let (mut averaged, mut constant) = (Vec::new(), Vec::new());
    for (name, periods) in scatters {
        let each = |figure: fn(&Scatter) -> f64| Sizes::each(periods.iter().map(figure).collect());
        let freedom = Freedom { each: 1, degrees: periods.iter().map(|period| [period.freedom; 2]).collect() };
        let term = Term::new(stated::scatter(name, freedom, context), 0, each(|period| period.uncertainty));
        let mut column = stated::with_error(runs.column(name)?.clone(), term);
        if periods.iter().any(|period| period.unaveraged > 0.0) {
            let source = stated::sources(
                &[Statement { is_shared: true, ..Statement::of_column(name) }],
                &Default::default(),
                context,
            )?
            .remove(0);
            column = stated::with_error(column, Term::new(source, 0, each(|period| period.unaveraged)));
            constant.push(name.as_str());
        } else if periods.iter().any(|period| period.is_listed) {
            averaged.push(name.as_str());
        }
        if let Some((figure, source)) = instruments.get(name) {
            let term = Term::new(source.clone(), 0, stated::sizes(&column, figure)?);
            column = stated::with_error(column, term);
        }
        runs = listed::with_column(&runs, column)?;
    }
    let cure = context.advice("--shared".into(), "uncertainty.shared where the log is read".into());
    if !constant.is_empty() {
        context.say(format!("these scatter far less than their u_ columns say, so those errors are taken as shared and do not shrink in a mean: {}. To confirm that, name them in {cure}", constant.join(", ")));
    }
    if !averaged.is_empty() {
        context.say(format!("the u_ columns of these are taken as random, and shrink in a mean: {}. If they are an instrument's, name them in {cure}", averaged.join(", ")));
    }
    Ok(runs)
}

/// The runs with a note of the channels whose uncertainty rests on few independent readings. For one that is
/// `watched`, that is a warning.
pub(super) fn with_notes_on_freedom(
    runs: &Table,
    scatters: &Scatters,
    is_watched: impl Fn(&str) -> bool,
) -> Result<Table> {
    let freedom = |name: &String| {
        let column = runs.column(name)?;
        Ok(coverage::freedom(column, &column.sources().map(Sources::uncertainties).unwrap_or_default()))
    };
    let freedom: Vec<Vec<f64>> = scatters.keys().map(freedom).collect::<Result<_>>()?;
    status::amended(runs, |row, notes| {
        let few = scatters.keys().zip(&freedom).filter(|(_, freedom)| freedom[row] < LEAST_FREEDOM);
        let names: Vec<&str> = few.map(|(name, _)| name.as_str()).collect();
        let words = format!(
            "few of the readings of {} are independent, so the uncertainty of the mean is probably too small: average over a longer period",
            names.join(", ")
        );
        match names.iter().any(|name| is_watched(name)) {
            true => notes.warn(format_args!("{words}")),
            false if !names.is_empty() => notes.remark(format_args!("{words}")),
            false => {}
        }
    })
}
