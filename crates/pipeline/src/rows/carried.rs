//! What must come along when a model takes an earlier result: the limits of a test, and the moisture of a gas.

use hxlab_core::model::{Kind, Model};
use hxlab_core::units::split_heading;
use hxlab_table::Table;

use super::constants::Constant;
use super::inherited::Taken;
use super::setup::Setup;
use crate::engine::context::Context;
use crate::engine::values::PARAMETERS;

/// A fit's own first and last runs, rated by it, may lie this share outside its range.
const SLACK: f64 = 0.01;

/// An input such as `min_reynolds`, from the fits whose parameters the step names. Of several ranges the narrowest counts.
pub(super) fn fitted_end(name: &str, setup: &Setup<'_>, context: &Context<'_>) -> Option<f64> {
    let inwards = [("min_", 1.0), ("max_", -1.0)].iter().find(|(start, _)| name.starts_with(start))?.1;
    let steps = setup.set.values().filter_map(|given| Some(given.0.strip_prefix('$')?.split_once('.')?.0));
    let ends = steps.filter_map(|step| {
        let parameters = context.table(&format!("{step}.{PARAMETERS}")).ok()?;
        parameters.at_hand()?.column(name).ok()?.values()?.first().copied()
    });
    ends.max_by(|one, other| (one * inwards).total_cmp(&(other * inwards))).map(|end| end * (1.0 - inwards * SLACK))
}

/// The column of `inlet_dew_point` for an economizer that stands behind another, and so takes that one's `gas_out`.
pub(super) fn dew_point_upstream(name: &str, setup: &Setup<'_>, head: &Table) -> Option<usize> {
    let is_wanted = name == "inlet_dew_point" && !setup.ignore.iter().any(|ignored| ignored == name);
    let mapped = head.column(split_heading(setup.map.get("gas_in").filter(|_| is_wanted)?).0).ok()?;
    head.position(&format!("{}outlet_dew_point", mapped.name().strip_suffix("gas_out")?))
}

/// A warning and a remark on an input that an earlier step found at conditions which this step gives anew.
///
/// Another temperature alone gets the remark, unless a fluid comes from a user's table, which is most often an oil.
pub(super) fn doubts(
    (model, constants): (&Model, &[Constant]),
    taken: &[Taken],
    is_stated: impl Fn(&str) -> bool,
    head: &Table,
    context: &Context<'_>,
) -> (Option<String>, Option<String>) {
    let (mut warning, mut remark) = (None, None);
    for one in taken.iter().filter(|one| !one.maker.is_typed) {
        let (name, step) = (one.input.name(), &one.maker.step);
        let earlier = context.constants.get(&**step);
        let has_a_table =
            earlier.into_iter().flatten().any(|(input, given)| input.ends_with("fluid") && given.contains('.'));
        let conditions = model.inputs().iter().filter(|input| one.input.changes_with().contains(&input.name()));
        for condition in conditions.filter(|input| is_stated(input.name())) {
            let changed = condition.name();
            let had_a_column = head.position(changed).or(head.position(&format!("input_{changed}"))).is_some();
            let before = earlier.and_then(|constants| constants.get(changed));
            let now = constants.iter().find(|constant| constant.input.name() == changed);
            let is_changed = match before.zip(now).filter(|_| matches!(condition.kind(), Kind::Choice(_))) {
                Some((before, now)) => *before != now.word(),
                None => had_a_column,
            };
            if is_changed && condition.unit().is_temperature() && !has_a_table {
                remark.get_or_insert(format!("{name} is that of `{step}`, and is taken not to change with {changed}"));
            } else if is_changed {
                let cure = context.advice(format!("--map {name}={name}"), format!("map = {{ {name} = \"{name}\" }}"));
                warning.get_or_insert(format!(
                    "{name} is that of `{step}`, but it changes with {changed}, which this step gives anew. \
                     Rate by a fitted law, or to confirm it add {cure}"
                ));
            }
        }
    }
    let remark = remark.filter(|_| warning.is_none());
    (warning, remark)
}
