//! Runs a model on every row of a table. Names and units are resolved once, here; the row loop sees only slots.

mod binding;
mod constants;
mod doubt;
mod layout;
mod propagate;
mod stage;

use hxlab_core::model::Model;
use hxlab_core::{Impossible, Notes};
use hxlab_table::Table;
use indexmap::IndexMap;

pub(crate) use binding::Binding;
pub(crate) use constants::{Constant, find_either, find_input, unit_as_used};
pub(crate) use layout::Product;
pub(crate) use propagate::{Propagate, Uncertainty};
pub(crate) use stage::{RowStage, attach, attach_as_it_is, carry_over};

use crate::error::Result;
use crate::study::given::Given;

/// The keys that every step with a model has.
pub(crate) struct Setup<'a> {
    pub model: &'a str,
    pub params: &'a [String],
    pub set: &'a IndexMap<String, Given>,
    pub map: &'a IndexMap<String, String>,
    /// The inputs whose columns the step itself has made.
    pub varied: &'a [&'a str],
    /// The inputs that the job fills in.
    pub free: &'a [&'a str],
}

/// Declares a step that has the keys of [`Setup`], and `from`, beside its own.
macro_rules! model_step {
    ($(#[$meta:meta])* struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $kind:ty,)* }) => {
        $(#[$meta])*
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            /// The model's name, as `hxlab models` lists it.
            model: String,
            /// The table of cases. Without it there is one case.
            from: Option<String>,
            /// TOML files of input values. A later file wins over an earlier one, and a column over both.
            #[serde(default)]
            params: $crate::study::given::List<String>,
            /// Input values for every row. `"$name"` stands for an entry of `[values]`.
            #[serde(default)]
            set: indexmap::IndexMap<String, $crate::study::given::Given>,
            /// The column for each input whose name differs from the column's.
            #[serde(default)]
            map: indexmap::IndexMap<String, String>,
            /// How the `u_NAME` inputs are carried to the outputs.
            #[serde(default)]
            uncertainty: $crate::rows::Uncertainty,
            $($(#[$field_meta])* $field: $kind,)*
        }

        impl $name {
            fn setup(&self) -> $crate::rows::Setup<'_> {
                $crate::rows::Setup { model: &self.model, params: &self.params, set: &self.set, map: &self.map, varied: &[], free: &[] }
            }

            fn cases(&self, context: &$crate::engine::context::Context<'_>) -> $crate::error::Result<$crate::engine::stream::Stream> {
                let one_case = || $crate::engine::stream::Stream::of(hxlab_table::Table::blank(usize::from(!context.checking)));
                self.from.as_ref().map_or_else(|| Ok(one_case()), |from| context.source(from))
            }
        }
    };
}
pub(crate) use model_step;

/// Computes one row: from its position in the chunk and its input slots, the products in SI.
pub(crate) type Worker<'a> =
    Box<dyn FnMut(usize, &mut [f64], &mut [f64], &mut Notes) -> std::result::Result<(), Impossible> + 'a>;

/// What is done with the model in each row.
pub(crate) trait Job: Send + Sync {
    /// The columns that it fills.
    fn products(&self) -> Vec<Product>;
    fn worker<'a>(&'a self, chunk: &'a Table) -> Result<Worker<'a>>;
}

/// The plain job: evaluate the model once.
pub(crate) struct Evaluate(pub &'static Model);

impl Job for Evaluate {
    fn products(&self) -> Vec<Product> {
        self.0.outputs().iter().map(Product::of).collect()
    }

    fn worker<'a>(&'a self, _: &'a Table) -> Result<Worker<'a>> {
        Ok(Box::new(|_, inputs, outputs, notes| self.0.evaluate(inputs, outputs, notes)))
    }
}
