//! Fits an equation to a table, group by group.

mod curve;
mod group;
mod parameters;
mod points;
mod residuals;
mod tables;

use std::sync::Arc;

pub(crate) use curve::Curve;
pub(crate) use group::Group;
use hxlab_formula::Equation;
use hxlab_table::Table;
use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Deserialize;

use super::Step;
use crate::context::Context;
use crate::error::{At, Error, Result};
use crate::given::{Given, List};
use crate::stream::Stream;
use crate::tally::Topic;

/// The coverage of every interval and band.
const COVERAGE: f64 = 0.95;

/// The columns of the confidence band, then of the prediction band.
pub(crate) const BANDS: [&str; 4] = ["lower_95", "upper_95", "prediction_lower_95", "prediction_upper_95"];

/// Fits an equation by least squares. It also makes the tables NAME.goodness, NAME.residuals and NAME.covariance.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FitStep {
    /// The table of points.
    from: String,
    /// The equation, such as `y = a + b*x^n`, `y ~ line(x)`, `y ~ poly(x, 2)` or `y ~ power(x1, x2)`.
    formula: String,
    /// The columns whose values define groups, each fitted by itself.
    #[serde(default)]
    by: List<String>,
    /// Where each parameter's iteration starts.
    #[serde(default)]
    start: IndexMap<String, Given>,
    /// Parameters that are given rather than fitted.
    #[serde(default)]
    fix: IndexMap<String, Given>,
    /// Limits on parameters, as `"0..1"`, `"0.."` or `"..1"`.
    #[serde(default)]
    bounds: IndexMap<String, Given>,
    /// Weight each point by the `u_` columns of the equation's variables.
    #[serde(default)]
    weighted: bool,
}

/// The result of a fit step, as later steps use it.
pub(crate) struct Fitted {
    pub curve: Curve,
    /// The `by` columns, one row a group.
    pub keys: Table,
    pub groups: Vec<std::result::Result<Group, String>>,
    pub goodness: Table,
}

impl Step for FitStep {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        let equation = Equation::new(&self.formula, &table.names().collect::<Vec<_>>()).at("formula")?;
        let parameters = parameters::resolve(self, &equation, &table, context)?;
        let curve = Curve::new(equation, &table, self.weighted).at("formula")?;
        let points = points::Points::new(&curve, &table, context).at("formula")?;

        let all_keys = table.select(&self.by).at("by")?;
        let members = all_keys.groups()?;
        let keys = all_keys.take(&members.iter().map(|rows| rows[0]).collect::<Vec<_>>())?;
        let groups: Vec<_> = members.par_iter().map(|rows| Group::fit(&curve, &points, rows, &parameters)).collect();
        if !context.checking && groups.iter().all(|group| group.is_err()) {
            let reason =
                groups.into_iter().find_map(|group| group.err()).unwrap_or_else(|| "the table has no rows".into());
            return Err(Error::new(reason).about(format!("cannot fit {}", self.formula))).at("formula");
        }

        let mut fitted = Fitted { curve, keys, groups, goodness: Table::default() };
        let residuals = residuals::Residuals::new(&fitted, &points);
        residuals.report(&table, context);
        fitted.goodness = tables::goodness(&fitted, &residuals).at("by")?;
        let (estimates, counts) = tables::estimates(&fitted, &parameters).at("by")?;
        context.tally(Topic::Status).record(0, counts);
        context.keep_part("goodness", fitted.goodness.clone())?;
        context.keep_part("covariance", tables::covariance(&fitted).at("by")?)?;
        context.keep_part("residuals", residuals.table(&fitted.curve, &table)?)?;
        context.fits.insert(context.step.clone(), Arc::new(fitted));
        Ok(Some(Stream::of(estimates)))
    }
}
