//! Fills a model step's columns, with their sources, from what the row loop found.

use hxlab_core::units::Unit;
use hxlab_stats::sources::{Sizes, Sources};
use hxlab_table::{Column, Kind, Table};

use super::binding::Binding;
use super::layout::{Layout, Place};
use super::propagate::{Carried, Propagation};
use super::uncertain::{Mode, Uncertain};
use crate::engine::uncertainty::coverage;
use crate::engine::uncertainty::simulation::{self, Verdict};
use crate::error::{Error, Result};

/// What the row loop found in one chunk.
pub(super) struct Found<'a> {
    /// The rows' outputs, one row after another.
    pub results: &'a [f64],
    /// Which outputs those are, if not all.
    pub kept: Option<&'a [usize]>,
    /// The rows and ports whose cells were not used.
    pub withdrawn: &'a [(usize, usize)],
    pub uncertainty: Option<(&'a Propagation, Carried, &'a [Verdict])>,
}

impl Layout {
    /// Every wanted column but status and notes.
    pub(super) fn columns(
        &self,
        chunk: &Table,
        binding: &Binding,
        found: &Found<'_>,
        wanted: &[bool],
    ) -> Result<Vec<Column>> {
        let filler = Filler { layout: self, chunk, binding, found, shown: Vec::new() }.with_shown()?;
        let keeps_sources = found.uncertainty.as_ref().is_none_or(|(propagation, ..)| propagation.keeps_sources);
        let column = |(name, place): &(String, Place)| {
            let column = filler.column(place)?.named(name);
            let column = if keeps_sources { column } else { column.with_sources(None) };
            Ok(match place {
                Place::Constant(_) | Place::Figure(_) => column.made_in(&self.step, true),
                Place::Output(_) => column.made_in(&self.step, false),
                _ => column,
            })
        };
        self.places.iter().zip(wanted).filter(|(_, wanted)| **wanted).map(|(place, _)| column(place)).collect()
    }
}

/// Makes the columns of one chunk.
struct Filler<'a> {
    layout: &'a Layout,
    chunk: &'a Table,
    binding: &'a Binding,
    found: &'a Found<'a>,
    shown: Vec<Column>,
}

impl Filler<'_> {
    fn with_shown(mut self) -> Result<Self> {
        let Some((propagation, _, verdicts)) = &self.found.uncertainty else { return Ok(self) };
        let results: Vec<Column> =
            propagation.shown.iter().map(|output| self.column(&Place::Output(*output))).collect::<Result<_>>()?;
        let standard: Vec<Column> = results.iter().filter_map(Column::uncertainty).collect();
        let expanded = results
            .iter()
            .zip(&standard)
            .flat_map(|(result, standard)| coverage::columns(result, standard, propagation.coverage));
        let from_si: Vec<_> = propagation.shown.iter().map(|output| self.layout.outputs[*output].from_si).collect();
        let to_own = |index: usize, part: usize, figure: f64| {
            if part == 0 { from_si[index].slope() * figure } else { from_si[index].apply(figure) }
        };
        let drawn = propagation.draws.iter().flat_map(|_| simulation::columns(&results, verdicts, to_own));
        self.shown = standard.iter().cloned().chain(expanded).chain(drawn).collect();
        Ok(self)
    }

    fn values(&self, output: usize) -> Result<impl Iterator<Item = f64>> {
        let (width, at) = match self.found.kept {
            Some(kept) => (kept.len(), kept.iter().position(|own| *own == output)),
            None => (self.layout.outputs.len(), Some(output)),
        };
        let at = at.ok_or_else(|| Error::new("a result that was not asked for has no value"))?;
        Ok(self.found.results.chunks_exact(width).map(move |row| row[at]))
    }

    fn output_sources(&self, output: usize) -> Option<&Sources> {
        self.found.uncertainty.as_ref()?.1.outputs[output].as_ref()
    }

    /// The sources of the uncertain input that `is_it` picks, in the unit of its reading.
    fn input_sources(&self, is_it: impl Fn(&Uncertain) -> bool) -> Option<Sources> {
        let index = self.binding.uncertain.iter().position(is_it)?;
        Some(
            self.found.uncertainty.as_ref()?.1.inputs[index]
                .times(self.binding.uncertain[index].reading.1.inverse().slope()),
        )
    }

    fn passed(&self, position: usize, unit: &Unit) -> Column {
        let column = &self.chunk.columns()[position];
        let is_new = |mode: Mode| mode != Mode::Carried && (mode != Mode::Listed || column.unit().is_bare());
        let labelled = column.clone().labelled(unit.clone());
        let is_an_amount =
            self.binding.uncertain.iter().any(|own| own.amount_column().is_some_and(|amount| amount.0 == position));
        match self.input_sources(|own| own.column == Some(position) && is_new(own.mode)) {
            Some(sources) => labelled.with_sources(Some(sources)),
            None if is_an_amount && self.found.uncertainty.is_some() => labelled.showing_sources(),
            None => labelled,
        }
    }

    fn completed(&self, index: usize, output: usize) -> Result<Column> {
        let port = &self.binding.ports[index];
        let (given, from_si) = (self.passed(port.column, &port.unit), port.conversion.inverse());
        let mut is_found: Vec<bool> = given.numbers()?.iter().map(|given| given.is_nan()).collect();
        self.found.withdrawn.iter().filter(|cell| cell.1 == index).for_each(|(row, _)| is_found[*row] = true);
        let cell =
            |((given, found), is_found): ((&f64, f64), &bool)| if *is_found { from_si.apply(found) } else { *given };
        let cells = given.numbers()?.iter().zip(self.values(output)?).zip(&is_found).map(cell).collect();
        let column = match given.kind() {
            Kind::Number => given.with_numbers(cells),
            _ => Column::of_numbers("", port.unit.clone(), cells),
        };
        let only = |wanted: bool, slope: f64| {
            Sizes::each(is_found.iter().map(|is| if *is == wanted { slope } else { 0.0 }).collect())
        };
        let parts = [
            given.sources().map(|own| (own, only(false, 1.0))),
            self.output_sources(output).map(|found| (found, only(true, from_si.slope()))),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        Ok(column.with_sources((!parts.is_empty()).then(|| Sources::chain(is_found.len(), &parts))))
    }

    fn column(&self, place: &Place) -> Result<Column> {
        let (rows, missing) = (self.chunk.rows(), || Error::new("an uncertainty has no value"));
        match place {
            Place::Passed(position, unit) => Ok(self.passed(*position, unit)),
            Place::Completed { port, output } => self.completed(*port, *output),
            Place::Refreshed(owner) => {
                let owner = self.column(&self.layout.places[*owner].1)?;
                Ok(owner
                    .uncertainty()
                    .unwrap_or_else(|| Column::of_numbers("", owner.unit().of_difference(), vec![f64::NAN; rows])))
            }
            Place::Constant(index) => {
                let constant = &self.binding.constants[*index];
                Ok(constant.column(rows).with_sources(self.input_sources(|own| own.name() == constant.input.name())))
            }
            Place::Figure(index) => self.binding.uncertain[*index].figure(rows).ok_or_else(missing),
            Place::Output(position) => {
                let output = &self.layout.outputs[*position];
                let sources = self.output_sources(*position).map(|sources| sources.times(output.from_si.slope()));
                Ok(output.column(&output.name, self.values(*position)?.collect()).with_sources(sources))
            }
            Place::Shown(index) => self.shown.get(*index).cloned().ok_or_else(missing),
        }
    }
}
