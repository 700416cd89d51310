//! The columns that a model step yields: those it was given, its constants, its results, then status and notes.

use hxlab_core::model::{Kind, Variable};
use hxlab_core::units::{Conversion, Unit};
use hxlab_table::{self as table, Column, Table};

use super::Binding;
use crate::engine::context::Context;
use crate::error::Result;

/// A column that a job fills with SI numbers, or with the positions of choices.
#[derive(Clone)]
pub(crate) struct Product {
    pub name: String,
    pub unit: Unit,
    pub kind: Kind,
}

impl Product {
    pub(crate) fn of(variable: &Variable) -> Self {
        Self { name: variable.name().into(), unit: variable.unit(), kind: variable.kind() }
    }

    pub(crate) fn column(&self, mut values: Vec<f64>) -> Result<Column> {
        Ok(match self.kind {
            Kind::Choice(choices) => Column::of_text(
                &self.name,
                values
                    .iter()
                    .map(|index| choices.get(*index as usize).filter(|_| !index.is_nan()).map_or("", |(name, _)| name)),
            ),
            Kind::Count => Column::of_counts(&self.name, values),
            _ => {
                let from_si = self.unit.to_si()?.inverse();
                if from_si != Conversion::NONE {
                    values.iter_mut().for_each(|value| *value = from_si.apply(*value));
                }
                Column::of_numbers(&self.name, self.unit.clone(), values)
            }
        })
    }
}

enum Place {
    /// A column of the input, under this name and unit.
    Passed(usize, String, Unit),
    /// A column of the input whose empty cells a product fills.
    Completed {
        column: usize,
        unit: Unit,
        product: usize,
        from_si: Conversion,
    },
    Constant(usize),
    /// The uncertainty of an input, if it is the same in every row.
    Doubt(usize),
    Product(usize),
}

pub(super) struct Layout {
    places: Vec<Place>,
    products: Vec<Product>,
    /// The status and notes columns of an earlier model, which this one carries on.
    pub earlier: Option<(usize, usize)>,
}

impl Layout {
    pub(super) fn new(head: &Table, binding: &Binding, products: Vec<Product>, context: &mut Context<'_>) -> Self {
        let own = |name: &str| head.columns().iter().position(|column| column.name() == name && column.is_computed());
        let earlier = own("status").zip(own("notes"));
        let product_named = |name: &str| products.iter().position(|product| product.name == name);
        let mut places = Vec::new();
        let mut shown = vec![false; products.len()];
        for (position, column) in head.columns().iter().enumerate() {
            let (name, port) = (column.name(), binding.ports.iter().find(|port| port.column == position));
            let doubt = binding.doubts.iter().find(|doubt| doubt.column() == Some(position));
            let unit = port.map(|port| &port.unit).or(doubt.map(|doubt| &doubt.unit)).unwrap_or(column.unit()).clone();
            let own_port =
                port.filter(|port| hxlab_core::folded(name) == port.input.name() && column.kind() != table::Kind::Text);
            if let Some((port, product)) = own_port.and_then(|port| Some((port, product_named(port.input.name())?))) {
                shown[product] = true;
                // A flow by volume stays as it is, since the product of that name is by mass.
                places.push(match port.slot == port.input.slot() {
                    true => Place::Completed { column: position, unit, product, from_si: port.conversion.inverse() },
                    false => Place::Passed(position, name.into(), unit),
                });
            } else if earlier.is_none_or(|(status, notes)| position != status && position != notes) {
                let is_constant = binding.constant_columns(0).any(|constant| constant.name() == name);
                let is_taken = is_constant
                    || product_named(name).is_some()
                    || ["status", "notes"].contains(&name)
                    || port.is_none() && binding.gives(name);
                places.push(Place::Passed(
                    position,
                    if is_taken { step_aside(name, head, context) } else { name.into() },
                    unit,
                ));
            }
        }
        for (position, constant) in binding.constants.iter().enumerate() {
            product_named(constant.input.name()).into_iter().for_each(|product| shown[product] = true);
            places.push(Place::Constant(position));
        }
        places.extend(
            (0..binding.doubts.len()).filter(|doubt| binding.doubts[*doubt].column().is_none()).map(Place::Doubt),
        );
        places.extend((0..products.len()).filter(|product| !shown[*product]).map(Place::Product));
        Self { places, products, earlier }
    }

    /// How many values a row's job yields.
    pub(super) fn width(&self) -> usize {
        self.products.len()
    }

    /// How many columns there are, besides status and notes.
    pub(super) fn places(&self) -> usize {
        self.places.len()
    }

    /// Every wanted column but status and notes. `results` holds the rows' products, one row after another.
    pub(super) fn columns(
        &self,
        chunk: &Table,
        binding: &Binding,
        results: &[f64],
        wanted: &[bool],
    ) -> Result<Vec<Column>> {
        let values = |product: usize| results.chunks_exact(self.width()).map(move |row| row[product]);
        let column = |place: &Place| match place {
            Place::Passed(column, name, unit) => {
                Ok(chunk.columns()[*column].clone().named(name).labelled(unit.clone()))
            }
            Place::Completed { column, unit, product, from_si } => {
                let given = &chunk.columns()[*column];
                let cells = given
                    .numbers()?
                    .iter()
                    .zip(values(*product))
                    .map(|(given, found)| if given.is_nan() { from_si.apply(found) } else { *given });
                Ok(Column::of_numbers(&self.products[*product].name, unit.clone(), cells.collect()))
            }
            Place::Constant(constant) => Ok(binding.constants[*constant].column(chunk.rows())),
            Place::Doubt(doubt) => binding.doubts[*doubt]
                .constant(chunk.rows())
                .ok_or_else(|| crate::error::Error::new("an uncertainty has no value")),
            Place::Product(product) => self.products[*product].column(values(*product).collect()),
        };
        self.places.iter().zip(wanted).filter(|(_, wanted)| **wanted).map(|(place, _)| column(place)).collect()
    }
}

/// A new name for a column whose own is needed for something else.
fn step_aside(name: &str, head: &Table, context: &mut Context<'_>) -> String {
    let mut renamed = format!("input_{name}");
    while head.names().any(|taken| taken == renamed) {
        renamed.insert_str(0, "input_");
    }
    context.say(format!("column `{name}` is kept as `{renamed}`, because this step gives its own {name}"));
    renamed
}
