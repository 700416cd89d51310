//! Finds the unit in a heading as people write it.

mod loose;
#[cfg(test)]
mod tests;

use hxlab_core::units::{Unit, UnitError, split_heading};

use crate::Former;

/// A heading taken apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Split {
    pub name: String,
    pub unit: Unit,
    pub former: Option<Former>,
}

impl Split {
    /// Outside square brackets the text must be a unit for certain, and not a remark such as `(left)`.
    pub(crate) fn of(heading: &str) -> Self {
        if heading.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
            return Self { name: heading.into(), ..Self::default() };
        }
        // The name by the plain forms and the usual spellings alone is the one that stored studies may use.
        let plain = |is_known: fn(&str) -> bool| marked(heading, is_known).or_else(|| degrees(heading, is_known));
        let before = plain(|unit| {
            is_a_unit(unit) && (!Unit::new(unit).may_be_a_label() || Unit::new(unit).absolute().is_some())
        });
        let found =
            marked(heading, is_a_unit).or_else(|| loose::split(heading.trim())).or_else(|| degrees(heading, is_a_unit));
        let Some((name, unit)) = found else { return Self { name: heading.trim().into(), ..Self::default() } };
        let name = Some(name.trim_end_matches(['/', ' '])).filter(|name| !name.is_empty()).unwrap_or(&name).to_owned();
        let (former, has_unit) = before.as_ref().map_or((heading.trim(), false), |(name, _)| (name, true));
        Self { former: (former != name).then(|| Former { name: former.into(), has_unit }), name, unit: Unit::new(unit) }
    }
}

/// Splits `name [unit]`, `name (unit)`, `name, unit`, `name / unit` or `name in unit`.
fn marked(heading: &str, is_known: fn(&str) -> bool) -> Option<(String, &str)> {
    let (name, unit) = split_heading(heading);
    if let Some(unit) = unit {
        return Some((name.into(), unit));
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
    let mut forms = [after(","), after(" / ")].into_iter().flatten().chain(enclosed).chain(remarked).chain(worded);
    let found = forms.find(|(before, unit, _)| {
        is_known(unit)
            && is_surely_of(before, unit)
            && (before.len() + 1 != name.len() - unit.len() || !is_a_subscript(name, before))
    });
    found.map(|(before, unit, remark)| (format!("{}{remark}", before.trim()), unit))
}

/// Splits `name °C`.
fn degrees(heading: &str, is_known: fn(&str) -> bool) -> Option<(String, &str)> {
    let name = heading.trim();
    let (before, unit) = name.split_at(name.rfind(['°', '℃', '℉'])?);
    let before = before.trim_end_matches(['/', '_', ' ', 'Â']);
    let is_a_sign = unit.chars().count() == 1 && unit != "°";
    (!before.is_empty()
        && (is_known(unit) && unit.starts_with('°') && unit.chars().count() == 2 || is_a_sign && is_known("oC")))
    .then(|| (before.into(), unit))
}

/// `T,h` is a hot temperature and `ΔT,m` a mean, where `T, h` would be in hours.
fn is_a_subscript(name: &str, before: &str) -> bool {
    name[before.len()..].strip_prefix(',').is_some_and(|rest| rest.chars().all(|letter| letter.is_ascii_alphabetic()))
}

/// `T (in)` is an inlet more often than a length, `T (1)` is a channel, `T (A)` a place and `m (h)` the hot side's.
fn is_surely_of(name: &str, unit: &str) -> bool {
    let is_of_time = || {
        name.trim() == "t"
            || ["time", "duration", "elapsed", "zeit", "hours", "age"]
                .iter()
                .any(|word| name.to_lowercase().contains(word))
    };
    !name.trim().is_empty()
        && match unit.trim().to_lowercase().as_str() {
            "1" | "in" | "min" | "d" | "t" => false,
            "h" => is_of_time(),
            "a" | "v" | "us" | "ns" | "lt" | "oc" | "second" | "meter" | "foot" => loose::suits(name, unit),
            _ => true,
        }
}

pub(crate) fn is_a_unit(text: &str) -> bool {
    !text.trim().is_empty() && !matches!(Unit::new(text).dimension(), Err(UnitError::Unknown(_)))
}
