//! The values and uncertainties of an equation's variables, row by row.

use hxlab_table::Table;

use super::curve::Curve;
use crate::engine::context::Context;
use crate::error::{Result, refuse};

pub(super) struct Points<'a> {
    table: &'a Table,
    values: Vec<&'a [f64]>,
    /// The standard uncertainty of each variable that has a `u_` column, in a weighted fit.
    uncertainties: Vec<Option<Vec<f64>>>,
}

impl<'a> Points<'a> {
    pub(super) fn new(curve: &Curve, table: &'a Table, context: &mut Context<'_>) -> Result<Self> {
        let names = curve.equation.variables();
        let values: Vec<&[f64]> =
            names.iter().map(|name| table.column(name)?.numbers()).collect::<std::result::Result<_, _>>()?;
        let mut uncertainties = vec![None; names.len()];
        for (variable, name) in names.iter().enumerate() {
            let Some(column) = table.position(&format!("u_{name}")).map(|position| &table.columns()[position]) else {
                continue;
            };
            let unit = &curve.units[variable];
            uncertainties[variable] = Some(match column.unit().to_string().as_str() {
                _ if !curve.weighted => {
                    let switch = context.advice("--weighted".into(), "weighted = true".into());
                    context.say(format!("all points count alike; to weight them by their u_ columns, add {switch}"));
                    continue;
                }
                "" => column.numbers()?.to_vec(),
                "%" if unit.is_temperature() => {
                    refuse!("u_{name} is in %, which has no meaning for a temperature. Give it in K")
                }
                "%" if unit.to_string() != "%" => column
                    .numbers()?
                    .iter()
                    .zip(values[variable])
                    .map(|(percent, value)| percent / 100.0 * value.abs())
                    .collect(),
                _ => column.converted(&unit.of_difference())?.numbers()?.to_vec(),
            });
        }
        if curve.weighted && uncertainties.iter().all(Option::is_none) {
            refuse!("a weighted fit needs a column of standard uncertainties, such as u_{}", names[0]);
        }
        Ok(Self { table, values, uncertainties })
    }

    pub(super) fn rows(&self) -> usize {
        self.table.rows()
    }

    /// The variables' values in one row.
    pub(super) fn point(&self, row: u32) -> impl Iterator<Item = f64> {
        self.values.iter().map(move |values| values[row as usize])
    }

    /// Their uncertainties, zero where none is given.
    pub(super) fn uncertainty(&self, row: u32) -> impl Iterator<Item = f64> {
        self.uncertainties.iter().map(move |values| values.as_ref().map_or(0.0, |values| values[row as usize]))
    }

    pub(super) fn is_uncertain(&self, variable: usize) -> bool {
        self.uncertainties[variable].is_some()
    }

    pub(super) fn is_complete(&self, row: u32) -> bool {
        !self.point(row).chain(self.uncertainty(row)).any(f64::is_nan)
    }

    pub(super) fn place(&self, row: u32) -> String {
        self.table.place(row as usize).unwrap_or_else(|| format!("row {}", row + 1))
    }
}
