//! What the user says of each parameter: start, fixed value or bounds.

use hxlab_core::units::parse_number;
use hxlab_core::{did_you_mean, nearest};
use hxlab_formula::{Equation, Shape};
use hxlab_stats::fit::Parameter;
use hxlab_stats::sources::Sources;
use hxlab_table::Table;

use crate::engine::context::Context;
use crate::engine::values;
use crate::error::{At, Error, Result, refuse};
use crate::study::given::Given;

/// A fixed parameter's position, and its sources.
type Uncertain = (usize, Sources);

pub(super) fn resolve(
    [start, bounds, fix]: [&indexmap::IndexMap<String, Given>; 3],
    equation: &Equation,
    table: &Table,
    context: &Context<'_>,
) -> Result<(Vec<Parameter>, Vec<Uncertain>)> {
    let names = equation.parameters();
    let mut parameters = vec![Parameter::default(); names.len()];
    let (mut declared, mut uncertain) = (vec![false; names.len()], Vec::new());
    for (key, entries) in [("start", start), ("bounds", bounds), ("fix", fix)] {
        for (name, given) in entries {
            let mut apply = || {
                let Some(index) = names.iter().position(|known| known == name) else {
                    let hint = did_you_mean(name, names.iter().map(String::as_str));
                    refuse!(
                        "{} {hint}",
                        if table.names().any(|column| column == name) {
                            "it is a column, not a parameter."
                        } else {
                            "there is no such parameter."
                        }
                    );
                };
                let is_logarithm = equation.shape() == Shape::Power && index == 0;
                let named = values::quantity(given, context)?.filter(|_| key != "bounds");
                // While checking, an earlier result has no number yet.
                let number = named
                    .as_ref()
                    .map(|column| column.numbers().map(|values| if values[0].is_nan() { 1.0 } else { values[0] }))
                    .transpose()?;
                let text = number.map_or_else(
                    || context.overrides.resolve(given).map(String::from),
                    |number| Ok(number.to_string()),
                )?;
                parameters[index] = changed(parameters[index], key, &text, is_logarithm)?;
                if let Some((sources, number)) =
                    named.as_ref().and_then(|column| column.sources()).zip(number).filter(|_| key == "fix")
                {
                    uncertain.push((index, sources.times(if is_logarithm { number.recip() } else { 1.0 })));
                }
                declared[index] = true;
                Ok(())
            };
            apply().named(name).at(key)?;
        }
    }
    if equation.shape() == Shape::Written {
        for name in names.iter().zip(&declared).filter(|(_, declared)| !**declared).map(|(name, _)| name) {
            if let Some(column) = nearest(name, table.names()) {
                let start = context.advice(format!("{name}=1"), format!("start = {{ {name} = 1 }}"));
                refuse!(at "formula"; "there is no column `{name}`. Did you mean `{column}`? If it is a parameter, give it a start: {start}");
            }
        }
    }
    // As many parameters as possible are marked linear, since those need no start.
    let mut linear = vec![false; names.len()];
    for index in (0..names.len()).filter(|index| !parameters[*index].is_fixed()) {
        linear[index] = equation.right().is_linear_in(|other| other == index || linear[other]);
    }
    Ok((parameters.into_iter().zip(linear).map(|(parameter, linear)| parameter.linear(linear)).collect(), uncertain))
}

fn changed(parameter: Parameter, key: &str, text: &str, is_logarithm: bool) -> Result<Parameter> {
    let number = |text: &str| {
        let value = parse_number(text.trim()).ok_or_else(|| Error::new(format!("`{text}` is not a plain number")))?;
        Ok::<_, Error>(if is_logarithm { value.max(0.0).ln() } else { value })
    };
    if key != "bounds" {
        let value = number(text)?;
        if !value.is_finite() {
            refuse!("the coefficient of a power law must be above zero");
        }
        return Ok(if key == "fix" { parameter.within(value, value) } else { parameter.start(value) });
    }
    let Some((low, high)) = text.split_once("..") else { refuse!("write bounds as 0..1, 0.. or ..1") };
    let end = |text: &str, open: f64| if text.trim().is_empty() { Ok(open) } else { number(text) };
    let (low, high) = (end(low, f64::NEG_INFINITY)?, end(high, f64::INFINITY)?);
    if low >= high {
        refuse!("the lower bound must be below the upper one");
    }
    Ok(parameter.within(low, high))
}
