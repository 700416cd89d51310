//! The tables of a Wilson plot. An interval is that of the resistance, turned over, and so is lopsided.

use hxlab_core::Notes;
use hxlab_core::units::Unit;
use hxlab_stats::fit::Fit;
use hxlab_stats::student_factor;
use hxlab_table::{Column, Table};

use super::side::Split;
use crate::engine::status::Statuses;
use crate::engine::tally::Counts;
use crate::error::Result;

/// An estimate, its standard error, and the ends of its 95 % interval.
fn with_interval(fit: &Fit, value: f64, error: f64) -> [f64; 4] {
    let half = student_factor(0.95, fit.degrees_of_freedom() as f64) * error;
    [value, error, value - half, value + half]
}

/// The same for the reciprocal, which has no upper end if the interval reaches zero.
fn turned_over([value, error, low, high]: [f64; 4]) -> [f64; 4] {
    [1.0 / value, error / (value * value), 1.0 / high, if low > 0.0 { 1.0 / low } else { f64::NAN }]
}

impl Split {
    pub(super) fn estimates(&self, points: usize) -> Result<(Table, Counts)> {
        let (mut lines, mut statuses) = (Vec::new(), Statuses::default());
        if let Some(fit) = &self.fit {
            let names = self.sides.iter().flat_map(|side| {
                [
                    Some(format!("{}_constant", side.name)),
                    side.flows.as_ref().map(|_| format!("{}_exponent", side.name)),
                ]
            });
            for (index, name) in [Some("other_resistance".into())]
                .into_iter()
                .chain(names)
                .enumerate()
                .filter_map(|(index, name)| Some((index, name?)))
            {
                let (mut notes, error) = (Notes::new(), fit.standard_error(index));
                let found = with_interval(fit, fit.estimates()[index], error.unwrap_or(f64::NAN));
                match (error, index) {
                    (None, _) => notes.remark(format_args!("fixed")),
                    (_, 0) if found[3] < 0.0 => notes.warn(format_args!("it is below zero, so an exponent is wrong")),
                    _ if found[2] < 0.0 => notes.warn(format_args!(
                        "the runs cannot tell {} from zero at 95 %",
                        if index % 2 == 1 { "this side's resistance" } else { "it" }
                    )),
                    _ => {}
                }
                if index == 0 {
                    notes.remark(format_args!("in K/W"));
                }
                statuses.done(&notes);
                lines.push((name, if index % 2 == 1 { turned_over(found) } else { found }));
            }
        }
        let figures = ["estimate", "standard_error", "lower_95", "upper_95"].into_iter().enumerate();
        let figures = figures.map(|(index, name)| {
            Column::of_numbers(name, Unit::default(), lines.iter().map(|line| line.1[index]).collect())
        });
        let r_squared = Column::of_numbers(
            "r_squared",
            Unit::default(),
            vec![self.fit.as_ref().and_then(Fit::r_squared).unwrap_or(f64::NAN); lines.len()],
        );
        let (status, counts) = statuses.finish();
        let columns = [Column::of_text("parameter", lines.iter().map(|line| &line.0))].into_iter().chain(figures);
        Ok((
            Table::new(
                columns
                    .chain([r_squared, Column::of_counts("points", vec![points as f64; lines.len()])])
                    .chain(status)
                    .collect(),
            )?,
            counts,
        ))
    }

    /// The runs, each with every side's resistance and coefficient.
    pub(super) fn runs(&self, table: &Table) -> Result<Table> {
        let rest = self.fit.as_ref().map_or(f64::NAN, |fit| fit.estimates()[0]);
        let (mut fitted, mut added) = (vec![rest; table.rows()], Vec::new());
        for (index, side) in self.sides.iter().enumerate() {
            let of_row = |fit: &Fit, row: usize| {
                let found = side.resistance(row, fit.estimates()[1 + 2 * index], fit.estimates()[2 + 2 * index]);
                let mut slopes = vec![0.0; fit.estimates().len()];
                slopes[1 + 2 * index..][..2].copy_from_slice(&found[1..]);
                (
                    found[0],
                    turned_over(with_interval(fit, found[0], fit.curve_error(&slopes)))
                        .map(|conductance| conductance / side.area.unwrap_or(1.0)),
                )
            };
            let found: Vec<(f64, [f64; 4])> =
                self.fit.iter().flat_map(|fit| (0..table.rows()).map(move |row| of_row(fit, row))).collect();
            fitted.iter_mut().zip(&found).for_each(|(sum, (resistance, _))| *sum += resistance);
            let (name, (kind, unit)) =
                (&side.name, if side.area.is_some() { ("coefficient", "W/(m2 K)") } else { ("conductance", "W/K") });
            added.push(Column::of_numbers(
                &format!("{name}_resistance"),
                Unit::new("K/W"),
                found.iter().map(|run| run.0).collect(),
            ));
            let headings = [
                format!("{name}_{kind}"),
                format!("u_{name}_{kind}"),
                format!("{name}_lower_95"),
                format!("{name}_upper_95"),
            ];
            added.extend(headings.iter().enumerate().map(|(part, heading)| {
                Column::of_numbers(heading, Unit::new(unit), found.iter().map(|run| run.1[part]).collect())
            }));
        }
        let totals = [("resistance", self.measured.clone()), ("fitted_resistance", fitted)]
            .map(|(name, values)| Column::of_numbers(name, Unit::new("K/W"), values));
        Ok(table.with_columns(table.columns().iter().cloned().chain(totals).chain(added).collect())?)
    }
}
