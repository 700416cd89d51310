//! `hxlab calc`

use anyhow::Result;
use clap::Args;
use hxlab_pipeline::Outcome;

use crate::arguments::{ModelArguments, OutputArguments};

/// Run a model on one case, or on every row of a file
#[derive(Args)]
#[command(after_help = "Examples:
  hxlab calc liquid temperature=180degF pressure=3bar
  hxlab calc humid-air temperature=27 wet_bulb=19 --select \"relative_humidity [%],enthalpy [kJ/kg]\"
  hxlab calc liquid --input data/popovski/flat-fins.csv --map temperature=water_in -o water.csv")]
pub(crate) struct Calc {
    #[command(flatten)]
    model: ModelArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Calc {
    pub(crate) fn run(&self) -> Result<Vec<Outcome>> {
        self.model.plan()?.then("model", self.model.keys(&self.model.values)?).write(&self.output)
    }
}
