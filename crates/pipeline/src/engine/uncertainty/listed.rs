//! `u_` columns: one that a user supplies becomes a source, and one that hxlab shows is kept in step with its sources.

use std::sync::Arc;

use hxlab_core::folded;
use hxlab_stats::sources::{Instances, Sizes, Source, Sources, Term};
use hxlab_table::{Column, Kind, Table};
use indexmap::IndexSet;

use super::stated::{self, Statement};
use crate::engine::context::Context;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Tally, Topic};
use crate::error::Result;
use crate::study::uncertainty::Uncertainty;

/// The position of the column whose uncertainty the one called `name` gives.
pub(crate) fn owner(table: &Table, name: &str) -> Option<usize> {
    let rest = name.strip_prefix(['u', 'U'])?.strip_prefix(['_', ' ', '-'])?;
    let owner = table.position(rest)?;
    // `U_x` stands for `u_x` only if that is not there.
    (name.starts_with("u_") || table.position(&folded(name)).is_some_and(|found| table.columns()[found].name() == name))
        .then_some(owner)
}

/// The position of a column's `u_` column.
pub(crate) fn twin(table: &Table, name: &str) -> Option<usize> {
    table
        .position(&format!("u_{name}"))
        .filter(|twin| owner(table, table.columns()[*twin].name()) == table.position(name))
}

/// How to declare the `u_` columns behind these sources shared.
pub(crate) fn how_to_share(sources: &Sources, context: &Context<'_>) -> String {
    let names: IndexSet<&str> = sources.terms().iter().map(|term| &*term.source.quantity).collect();
    let names = Vec::from_iter(names);
    context.advice(
        format!("add --shared {}", names.join(",")),
        format!("add uncertainty.shared = {names:?} where they are read"),
    )
}

/// Tells of columns that are named as uncertainties are elsewhere, such as `u(x)` and `x_u`, and so are not carried along.
pub(crate) fn note_lookalikes(head: &Table, context: &mut Context<'_>) {
    const FORMS: [(&str, &str); 7] = [
        ("u(", ")"),
        ("", "_u"),
        ("", "_unc"),
        ("", "_uncertainty"),
        ("unc_", ""),
        ("uncertainty_", ""),
        ("sigma_", ""),
    ];
    let meant = |name: &str| {
        let name = folded(name);
        let owner =
            FORMS.iter().find_map(|(before, after)| head.position(name.strip_prefix(before)?.strip_suffix(after)?))?;
        Some(head.columns()[owner].name()).filter(|owner| twin(head, owner).is_none())
    };
    let found = head.names().filter_map(|name| Some(format!("`{name}` as u_{}", meant(name)?)));
    let found = found.collect::<Vec<_>>().join(", ");
    if !found.is_empty() && context.is_read_later() {
        context.say(format!(
            "only a column called u_NAME counts as a standard uncertainty. If these are such, head them so: {found}"
        ));
    }
}

/// The table with this column in place of any of its name, and with that column's `u_` column made to agree.
pub(crate) fn with_column(table: &Table, column: Column) -> Result<Table> {
    let (table, shown) = (table.with_column(column.clone())?, column.uncertainty());
    let mut columns = table.columns().to_vec();
    match (twin(&table, column.name()), shown) {
        (Some(twin), Some(shown)) => columns[twin] = shown.named(columns[twin].name()),
        (Some(twin), None) if columns[twin].shows_sources() => {
            columns[twin] = columns[twin].with_numbers(vec![f64::NAN; table.rows()])
        }
        (None, Some(shown)) => columns.push(shown),
        (_, None) => {}
    }
    Ok(table.with_columns(columns)?)
}

fn sizes(values: &Column, figures: &Column) -> Result<Sizes> {
    let (own, given, numbers) = (values.unit(), figures.unit(), figures.numbers()?);
    let is_relative = ["%", "pct", "percent"].contains(&&*given.to_string()) && own.to_si().ok() != given.to_si().ok();
    let factor = match () {
        () if is_relative => 0.01,
        () if given.is_bare() => 1.0,
        () if own.is_bare() => given.of_difference().to_si()?.slope(),
        () => given.of_difference().conversion_to(&own.of_difference())?.slope(),
    };
    if !is_relative && !numbers.iter().any(|figure| *figure < 0.0) {
        return Ok(figures.sizes().times(factor));
    }
    let size = |(figure, value): (&f64, &f64)| {
        if *figure < 0.0 { f64::NAN } else { figure * factor * if is_relative { *value } else { 1.0 } }
    };
    Ok(Sizes::each(numbers.iter().zip(values.numbers()?).map(size).collect()))
}

/// A `u_` column that becomes the one source of its owner.
#[derive(Clone)]
pub(crate) struct Listed {
    pub owner: usize,
    pub figures: usize,
    source: Arc<Source>,
    negative: Arc<Tally>,
}

impl Listed {
    /// The pair of columns, if the second can be the uncertainty of the first. If it cannot, the user is told.
    pub(crate) fn is_usable(head: &Table, (owner, figures): (usize, usize), context: &mut Context<'_>) -> bool {
        let (values, figures) = (&head.columns()[owner], &head.columns()[figures]);
        let (name, own, unit) = (figures.name(), values.name(), values.unit());
        if values.kind() == Kind::Text {
            return false;
        }
        if let Err(error) = sizes(values, figures) {
            context.say(format!("column `{name}` is not carried along as the uncertainty of {own}: {error}"));
            return false;
        }
        stated::note_percentage(own, unit, figures.unit(), context);
        if figures.unit().is_bare() && unit.of_difference().to_si().is_ok_and(|to_si| to_si.slope() != 1.0) {
            context.say(format!(
                "column `{name}` has no unit, so it is taken to be in {}, as {own} is",
                unit.of_difference()
            ));
        }
        true
    }

    pub(crate) fn new((owner, figures): (usize, usize), source: Arc<Source>, context: &mut Context<'_>) -> Self {
        let negative =
            context.tally(Topic::Remark(format!("with a negative u_{}, which is taken as not known", source.quantity)));
        Self { owner, figures, source, negative }
    }

    /// `first` numbers the chunk's rows. `instances` says which rows have their figure from one row of another table.
    pub(crate) fn apply(&self, chunk: &Table, first: u64, instances: Option<&Instances>) -> Result<Table> {
        let mut columns = chunk.columns().to_vec();
        let (values, figures) = (&chunk.columns()[self.owner], &chunk.columns()[self.figures]);
        let numbers = figures.numbers()?;
        self.negative.record(first, Counts::of_rows(chunk, (0..numbers.len()).filter(|row| numbers[*row] < 0.0)));
        let mut term = Term::new(self.source.clone(), first as u32, sizes(values, figures)?);
        term.instances = instances.filter(|_| !self.source.is_shared).cloned().unwrap_or(term.instances);
        columns[self.owner] = values.clone().with_sources(Some(Sources::new(chunk.rows(), [term])));
        columns[self.figures] = figures.clone().showing_sources();
        Ok(chunk.with_columns(columns)?)
    }
}

/// Every `u_` column whose figures no source holds yet.
pub(crate) fn find(head: &Table, keys: &Uncertainty, context: &mut Context<'_>) -> Result<Vec<Listed>> {
    let pairs = head.columns().iter().enumerate().filter_map(|(position, figures)| {
        let owner = owner(head, figures.name())?;

        (!figures.shows_sources() || head.columns()[owner].sources().is_none()).then_some((owner, position))
    });
    let pairs: Vec<_> = pairs.filter(|pair| Listed::is_usable(head, *pair, context)).collect();
    let statements: Vec<_> =
        pairs.iter().map(|(owner, _)| Statement::of_column(head.columns()[*owner].name())).collect();
    let sources = stated::sources(&statements, keys, context)?;
    Ok(pairs.into_iter().zip(sources).map(|(pair, source)| Listed::new(pair, source, context)).collect())
}

/// The stream with a source for each of those columns.
pub(crate) fn adopted(stream: Stream, keys: &Uncertainty, context: &mut Context<'_>) -> Result<Stream> {
    let listed = find(stream.head(), keys, context)?;
    if listed.is_empty() {
        return Ok(stream);
    }
    let adopt = move |chunk: &Table, first| {
        listed.iter().try_fold(chunk.clone(), |chunk, listed| listed.apply(&chunk, first, None))
    };
    stream.at_once(adopt)
}
