//! Fits an equation to a table, group by group.

use hxlab_formula::Equation;
use hxlab_table::Table;
use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Deserialize;

use super::curve::Curve;
use super::fitted::Fitted;
use super::group::Group;
use crate::engine::context::Context;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::Topic;
use crate::error::{At, Error, Result};
use crate::study::given::{Given, List};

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

impl Step for FitStep {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        let equation = Equation::new(&self.formula, &table.names().collect::<Vec<_>>()).at("formula")?;
        let parameters =
            super::parameters::resolve([&self.start, &self.bounds, &self.fix], &equation, &table, context)?;
        let curve = Curve::new(equation, &table, self.weighted).at("formula")?;
        let points = super::points::Points::new(&curve, &table, context).at("formula")?;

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
        let residuals = super::residuals::Residuals::new(&fitted, &points);
        residuals.report(&table, context);
        fitted.goodness = super::tables::goodness(&fitted, &residuals).at("by")?;
        let (estimates, counts) = super::tables::estimates(&fitted, &parameters).at("by")?;
        context.tally(Topic::Status).record(0, counts);
        context.keep_part("goodness", fitted.goodness.clone())?;
        context.keep_part("covariance", super::tables::covariance(&fitted).at("by")?)?;
        context.keep_part("residuals", residuals.table(&fitted.curve, &table)?)?;
        context.hand_on(fitted);
        Ok(Some(Stream::of(estimates)))
    }
}
