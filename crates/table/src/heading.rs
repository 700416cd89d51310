//! Finds the unit in a heading as people write it.

use hxlab_core::units::{Unit, UnitError, split_heading};

/// Splits `name [unit]`, `name (unit)`, `name, unit`, `name / unit` or `name °C`.
///
/// Outside square brackets the text must be a unit for certain, and not a remark such as `(left)`.
pub(crate) fn name_and_unit(heading: &str) -> (String, Unit) {
    let (name, unit) = split_heading(heading);
    if let Some(unit) = unit {
        return (name.into(), Unit::new(unit));
    }
    let enclosed = name
        .strip_suffix(')')
        .into_iter()
        .flat_map(|open| open.match_indices('(').take(4).map(|(at, _)| (&open[..at], &open[at + 1..], "")));
    // A remark may follow, as in `Temp, °C (S/N: 7)`.
    let remarked =
        name.split_once(", ").and_then(|(before, rest)| rest.find(" (").map(|at| (before, &rest[..at], &rest[at..])));
    let after = |sign: &'static str| name.split_once(sign).map(|(before, unit)| (before, unit, ""));
    let worded = name.rsplit_once(" in ").filter(|(_, unit)| unit.len() > 1).map(|(before, unit)| (before, unit, ""));
    let degrees = name
        .rfind('°')
        .filter(|at| name[*at..].chars().count() == 2)
        .map(|at| (name[..at].trim_end_matches(['/', '_', ' ']), &name[at..], ""));
    for (before, unit, remark) in
        [after(","), after(" / ")].into_iter().flatten().chain(enclosed).chain(remarked).chain(worded).chain(degrees)
    {
        if !before.trim().is_empty()
            && is_surely_a_unit(unit)
            && (unit.trim() != "h" || is_a_time(before))
            && (before.len() + 1 != name.len() - unit.len() || !is_a_subscript(name, before))
        {
            return (format!("{}{remark}", before.trim()), Unit::new(unit));
        }
    }
    (name.into(), Unit::default())
}

/// `T,h` is a hot temperature and `ΔT,m` a mean, where `T, h` would be in hours.
fn is_a_subscript(name: &str, before: &str) -> bool {
    name[before.len()..].strip_prefix(',').is_some_and(|rest| rest.chars().all(|letter| letter.is_ascii_alphabetic()))
}

/// `m (h)` is the hot side's, where `time (h)` is in hours.
fn is_a_time(name: &str) -> bool {
    name.trim() == "t"
        || ["time", "duration", "elapsed", "zeit", "hours", "age"].iter().any(|word| name.to_lowercase().contains(word))
}

/// `T (in)` is an inlet more often than a length, and `T (1)` is a channel.
fn is_surely_a_unit(text: &str) -> bool {
    !["1", "in", "min", "d", "t"].contains(&text.trim().to_lowercase().as_str()) && is_a_unit(text)
}

pub(crate) fn is_a_unit(text: &str) -> bool {
    !text.trim().is_empty() && !matches!(Unit::new(text).dimension(), Err(UnitError::Unknown(_)))
}
