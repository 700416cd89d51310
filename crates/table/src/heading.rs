//! Finds the unit in a heading as people write it.

use hxlab_core::units::{Unit, UnitError, split_heading};

/// Splits `name [unit]`, or `name (unit)` where the parentheses hold a unit and not a remark such as `(left)`.
pub(crate) fn name_and_unit(heading: &str) -> (&str, Unit) {
    let (name, unit) = split_heading(heading);
    if let Some(unit) = unit {
        return (name, Unit::new(unit));
    }
    let enclosed = name
        .strip_suffix(')')
        .into_iter()
        .flat_map(|open| open.match_indices('(').take(4).map(|(at, _)| (&open[..at], &open[at + 1..])));
    for (before, unit) in enclosed {
        if !before.trim().is_empty() && is_surely_a_unit(unit) {
            return (before.trim(), Unit::new(unit));
        }
    }
    (name, Unit::default())
}

/// `T (in)` is an inlet more often than a length, and `T (1)` is a channel.
fn is_surely_a_unit(text: &str) -> bool {
    let is_word = ["", "1", "in", "min", "d", "t"].contains(&text.trim().to_lowercase().as_str());
    !is_word && !matches!(Unit::new(text).dimension(), Err(UnitError::Unknown(_)))
}
