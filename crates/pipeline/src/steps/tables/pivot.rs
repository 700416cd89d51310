//! Spreads the values of one column across the page.

use hxlab_table::Table;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::error::{At, Error, Result, refuse};
use crate::study::given::List;

const MOST_COLUMNS: usize = 1000;

/// Makes one column for each value of `across`.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Pivot {
    /// The table to spread.
    from: String,
    /// The columns whose values define the rows.
    #[serde(default)]
    by: List<String>,
    /// The column whose values become headings.
    across: String,
    /// The columns that fill the cells. With several, each heading is VALUES_ACROSS.
    values: List<String>,
}

impl Step for Pivot {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        let (keys, values) = (table.select(&self.by).at("by")?, table.select(&self.values).at("values")?);
        let across = table.column(&self.across).at("across")?;
        if self.values.is_empty() {
            refuse!(at "values"; "name the column that fills the cells");
        }
        if context.checking {
            return Err(Error::deferred());
        }

        let (lines, levels) = (keys.groups()?, table.select(&[&self.across])?.groups()?);
        if levels.len() * self.values.len() > MOST_COLUMNS {
            refuse!(at "across"; "{} has {} values, which would make more than {MOST_COLUMNS} columns", self.across, levels.len());
        }
        let mut line_of = vec![0; table.rows()];
        lines.iter().enumerate().for_each(|(line, rows)| rows.iter().for_each(|row| line_of[*row as usize] = line));
        let mut columns = keys.take(&lines.iter().map(|rows| rows[0]).collect::<Vec<_>>())?.columns().to_vec();
        for rows in &levels {
            let level = match across.cell(rows[0] as usize) {
                cell if cell.is_empty() => "missing".into(),
                cell => format!("{cell} {}", across.unit()).trim_end_matches(" -").trim_end().to_owned(),
            };
            let mut sources = vec![None; lines.len()];
            if let Some(twin) = rows.iter().find(|row| sources[line_of[**row as usize]].replace(**row).is_some()) {
                let place =
                    table.place(*twin as usize).map(|place| format!(", the second at {place}")).unwrap_or_default();
                refuse!(at "by"; "two rows fall in one cell under `{level}`{place}. Add the columns in which they differ, or summarise first");
            }
            let heading = |name: &str| if self.values.len() == 1 { level.clone() } else { format!("{name}_{level}") };
            columns.extend(
                values
                    .take_or_empty(&sources)?
                    .columns()
                    .iter()
                    .map(|column| column.clone().named(&heading(column.name()))),
            );
        }
        Ok(Some(Stream::of(Table::new(columns).at("across")?)))
    }
}
