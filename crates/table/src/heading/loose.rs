//! A unit that no sign sets off for certain: after a bare slash or a space, or ahead of more text.
//!
//! `L/D`, `T cal`, `Fins/inch` and `P atm` spell units too. So a lone symbol counts only if it is seldom anything else, or
//! if the name says that the column measures just that.

use hxlab_core::folded;
use hxlab_core::units::{Dimension, Unit};

use super::{is_a_unit, is_surely_of};

/// Symbols that are seldom anything else, in lower case.
const SURE: &str = "°c °f ℃ ℉ degc degf celsius fahrenheit kelvin % ppm pa hpa kpa mpa mbar bar bara barg psi psia psig kpag \
    mmhg inhg mmh2o mmwc mmwg mmws inh2o inwc inwg kw mw watts btuh mbh kwh mwh kj mj mv ma volts amps ohm ohms ω gpm cfm lpm \
    lph fpm hz mm cm µm μm cst mpas m² m³";

/// An SI unit, the symbols of quantities that have it, and the starts of the words for those.
const QUANTITIES: [(&str, &str, &str); 12] = [
    ("s", "t τ Δt dt", "time duration elapsed zeit dauer period interval temps tiempo"),
    (
        "m",
        "x y z l L d D h H s δ b r",
        "length height width depth diam bore thick pitch gap dist posit level radius head spacing läng höhe",
    ),
    ("kg", "m M", "mass weight gewicht condensate"),
    ("m2", "A S F", "area fläche surface"),
    ("m3", "V", "vol"),
    ("K", "T t ΔT dT ϑ θ LMTD", "temp lmtd"),
    ("W", "Q q P Φ Q̇", "power duty heat load capacity leistung"),
    ("J", "E Q W", "energ"),
    ("Pa", "p P Δp ΔP dp dP", "press druck"),
    ("Pa s", "μ µ η", "visc"),
    ("V", "U V u E", "volt spann signal supply batt emf heater output input"),
    ("A", "I i", "current strom amp"),
];

/// Words after which a slash means "per".
const COUNTED: &str = "fins tubes rows pulses counts cycles rev revs samples cost price eur usd gbp $ € £ ct no number";

/// Starts of compounds whose first symbol is one letter. Others, such as `L/m` and `t/s`, are a quantity and its unit.
const LETTER_STARTS: &str =
    "m/s m/h m/min l/s l/h l/min g/s g/h g/min g/kg g/m3 g/m³ g/cm g/l t/h w/ j/ k/w k/kw k/min k/s n/m";

fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.split([' ', '_', '-', '.', ',', '(', ')', '/']).filter(|word| !word.is_empty())
}

fn is_named_for(name: &str, dimension: Dimension) -> bool {
    let Some((_, symbols, starts)) = QUANTITIES.iter().find(|own| Unit::new(own.0).dimension() == Ok(dimension)) else {
        return false;
    };
    words(name).any(|word| {
        let (symbol, lower) = (word.trim_end_matches(|last: char| last.is_ascii_digit()), word.to_lowercase());
        symbols.split(' ').any(|own| own == symbol) || starts.split(' ').any(|start| lower.starts_with(start))
    })
}

/// Whether the name says that the column measures what the unit does.
pub(super) fn suits(name: &str, unit: &str) -> bool {
    Unit::new(unit).dimension().is_ok_and(|dimension| is_named_for(name, dimension))
}

fn is_usual(unit: &str) -> bool {
    let unit = Unit::new(unit);
    unit.absolute().unwrap_or(unit).dimension().is_ok_and(Dimension::is_usual)
}

/// A number ahead of a unit makes a value, as in `depth 10 cm`, unless it is that of a channel.
fn ends_in_a_value(name: &str, unit: &str) -> bool {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '.');
    let is_apart = stem.len() < name.len() && (stem.is_empty() || stem.ends_with([' ', '_', '-', '=', '@']));
    let is_a_channel = stem.ends_with(' ')
        && name.len() == stem.len() + 1
        && !words(stem).next_back().is_none_or(|word| ["at", "@", "of", "for", "=", "bei"].contains(&word))
        && !["m", "s", "", "m/s"].iter().any(|other| Unit::new(other).dimension() == Unit::new(unit).dimension());
    is_apart && !is_a_channel
}

/// Whether `unit`, after a slash or else a space, is the unit of a column called `name`.
fn is_meant(name: &str, unit: &str, is_after_a_slash: bool) -> bool {
    let (lower, last) = (unit.to_lowercase(), words(name).next_back().map(folded).unwrap_or_default());
    let is_per = last == "per" || is_after_a_slash && COUNTED.split(' ').any(|word| word == last);
    if name.is_empty()
        || unit.len() > 40
        || is_per
        || !is_usual(unit)
        || !is_after_a_slash && ends_in_a_value(name, unit)
    {
        return false;
    }
    let first = lower.split(['/', ' ']).next().unwrap_or("");
    if first.len() < lower.len() {
        let is_of_time = first == "t" && suits(name, "s");
        let is_a_letter = first.len() == 1 && first != "%" && !is_after_a_slash;
        return !["in", "min", "cp", ""].contains(&first)
            && !is_of_time
            && (!is_a_letter || LETTER_STARTS.split(' ').any(|start| lower.starts_with(start)));
    }
    match lower.as_str() {
        // A mean, the ambient, a thermocouple and its type, and the least.
        "bar" | "pa" if suits(name, "K") => false,
        "atm" | "in" | "d" | "t" | "tr" | "hp" | "cal" | "rad" if !is_after_a_slash => false,
        "d" => folded(name).contains("time"),
        "c" | "f" => folded(name).contains("temp"),
        "k" if ["type", "tc", "thermocouple"].contains(&last.as_str()) => false,
        "min" | "sec" | "h" | "s" | "w" | "m" | "v" if !is_after_a_slash && name.chars().count() < 3 => {
            unit == "W" && suits(name, unit)
        }
        "l" if !suits(name, unit) => false,
        _ if unit == "pa" && is_after_a_slash => false,
        _ => SURE.split_whitespace().any(|sure| sure == lower) || lower.starts_with('%') || suits(name, unit),
    }
}

/// A unit in brackets that is not a plain form: one ahead of more text, or one that only the name makes certain.
fn bracketed(heading: &str) -> Option<(String, &str)> {
    heading.match_indices(['(', '[']).take(4).find_map(|(at, open)| {
        let (before, rest) = (heading[..at].trim(), &heading[at + 1..]);
        let mut ends = rest.match_indices(if open == "(" { ')' } else { ']' }).take(2);
        let is_sure =
            |unit: &str| is_a_unit(unit) && (is_surely_of(before, unit) || suits(before, unit) && before.len() > 2);
        let (end, _) = ends.find(|(end, _)| is_sure(&rest[..*end]))?;
        let after = rest[end + 1..].trim_start_matches([' ', ',', ':']);
        // A HOBO logger's serial numbers are no part of a name, but its label is.
        let after = if after.contains("LBL:") { after } else { after.split("LGR S/N").next().unwrap_or("") };
        let is_one_thing = !after.starts_with(['/', '*', '^'])
            && (after.is_empty()
                || rest[..end].chars().count() > 1
                || open == "["
                || &rest[..end] == "%"
                || suits(before, &rest[..end]));
        is_one_thing.then(|| (format!("{before} {}", after.trim_end_matches(['(', ' '])).trim().into(), &rest[..end]))
    })
}

pub(super) fn split(heading: &str) -> Option<(String, &str)> {
    // A heading such as `kg/h` is a unit by itself, where `t/s` and `L/mm` are not.
    let is_a_quantity =
        heading.split_once('/').is_some_and(|(name, unit)| ["t", "L", "l"].contains(&name) && suits(name, unit));
    if heading.len() > 400 || is_usual(heading) && !is_a_quantity && !heading.ends_with(" %") {
        return None;
    }
    let parts = |(at, sign): (usize, &str)| (heading[..at].trim_end(), heading[at + 1..].trim_start(), sign == "/");
    let found = heading.match_indices(['/', ' ']).map(parts).find(|(name, unit, is_after_a_slash)| {
        // What is left of `10 kg/h` or `Fins/m K` is not a unit either.
        let last = name.rsplit(' ').next().unwrap_or("");
        let is_a_remnant = *is_after_a_slash
            && name.contains(' ')
            && is_meant("x", &format!("{last}/{unit}"), false)
            && !suits(name, unit);
        !is_a_remnant && is_meant(name, unit, *is_after_a_slash)
    });
    bracketed(heading).or(found.map(|(name, unit, _)| (name.into(), unit)))
}
