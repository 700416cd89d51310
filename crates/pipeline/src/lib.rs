//! The catalogue of models, and the runner of pipelines: TOML files of named steps, each making a table.
//!
//! The pipeline format is the interface. Every command of `hxlab` is a short pipeline, run by this crate.
//!
//! ```
//! use hxlab_pipeline::{Options, Pipeline};
//!
//! let pipeline = Pipeline::command(
//!     r#"
//!     model.water = { model = "liquid", set = { temperature = "68degF" } }
//!     write.result = { from = "water", format = "csv", columns = ["density"], digits = 4 }
//!     "#,
//! )?;
//! let mut printed = Vec::new();
//! pipeline.run(&Options::default(), &mut printed, &())?;
//! assert_eq!(printed, b"density [kg/m3]\n998.2\n");
//! # Ok::<(), hxlab_pipeline::Error>(())
//! ```

mod aims;
mod axis;
mod cases;
mod catalogue;
mod context;
mod crossing;
pub mod describe;
mod document;
mod error;
mod factor;
mod files;
mod formulas;
mod given;
mod load;
mod manifest;
mod overrides;
mod rows;
mod run;
mod schema;
mod selection;
mod shards;
mod statistic;
mod steps;
mod stream;
mod tally;

pub use error::Error;
pub use files::abandon;
pub use load::Pipeline;
pub use run::{Monitor, Options, Outcome};
pub use schema::schema;
pub use shards::merge;
