//! Every unit symbol that hxlab knows. Sizes follow NIST Special Publication 811, appendix B.
//!
//! Prefixed forms are listed rather than generated, so that `mK` is a metre kelvin and `min` is a minute.

use std::sync::LazyLock;

use super::{Dimension, Sense};

/// The size of a unit in SI. It is a fraction so that 17.2 mm is 17.2/1000, with a single rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Size {
    pub times: f64,
    pub over: f64,
    pub dimension: Dimension,
}

const INCH: f64 = 0.0254;
const FOOT: f64 = 0.3048;
const POUND: f64 = 0.453_592_37;
const GRAVITY: f64 = 9.806_65;
const BTU: f64 = 1_055.055_852_62;
const US_GALLON: f64 = 0.003_785_411_784;
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;

/// Spellings separated by spaces, then the size as a numerator and a denominator.
type Entry = (&'static str, f64, f64);

#[rustfmt::skip]
const SYMBOLS: &[([i8; 6], &[Entry])] = &[
    ([0, 0, 0, 0, 0, 0], &[
        ("% pct percent %RH %rH", 1.0, 100.0), ("ppm", 1.0, 1e6), ("rad", 1.0, 1.0),
        ("deg °", std::f64::consts::PI, 180.0),
    ]),
    ([1, 0, 0, 0, 0, 0], &[
        ("kg", 1.0, 1.0), ("g", 1.0, 1e3), ("mg", 1.0, 1e6), ("t tonne", 1e3, 1.0),
        ("lb lbm lbs", POUND, 1.0), ("grain", POUND, 7000.0),
    ]),
    ([0, 1, 0, 0, 0, 0], &[
        ("m", 1.0, 1.0), ("km", 1e3, 1.0), ("dm", 1.0, 10.0), ("cm", 1.0, 100.0), ("mm", 1.0, 1e3),
        ("um µm μm", 1.0, 1e6), ("in inch", INCH, 1.0), ("ft", FOOT, 1.0),
    ]),
    ([0, 0, 1, 0, 0, 0], &[
        ("s sec", 1.0, 1.0), ("ms", 1.0, 1e3), ("min", 60.0, 1.0), ("h hr hour", 3600.0, 1.0),
        ("d day", 86_400.0, 1.0), ("yr year", 31_536_000.0, 1.0),
    ]),
    ([0, 0, 0, 1, 0, 0], &[("K degC °C", 1.0, 1.0), ("degF °F degR °R", 5.0, 9.0)]),
    ([0, 0, 0, 0, 1, 0], &[("mol", 1.0, 1.0), ("kmol", 1e3, 1.0), ("Nm3", 1.0, crate::NORMAL_VOLUME)]),
    ([0, 0, -1, 0, 0, 0], &[("Hz", 1.0, 1.0)]),
    ([0, 3, 0, 0, 0, 0], &[("L l litre liter", 1.0, 1e3), ("mL ml", 1.0, 1e6), ("gal", US_GALLON, 1.0)]),
    ([0, 1, -1, 0, 0, 0], &[("fpm", FOOT, 60.0), ("fps", FOOT, 1.0)]),
    ([0, 3, -1, 0, 0, 0], &[("gpm", US_GALLON, 60.0), ("cfm", CUBIC_FOOT, 60.0), ("lpm", 1.0, 6e4), ("lph", 1.0, 3.6e6)]),
    ([0, 2, -1, 0, 0, 0], &[("cSt", 1.0, 1e6)]),
    ([1, 1, -2, 0, 0, 0], &[("N", 1.0, 1.0), ("kN", 1e3, 1.0), ("lbf", POUND * GRAVITY, 1.0)]),
    ([1, -1, -2, 0, 0, 0], &[
        ("Pa", 1.0, 1.0), ("mPa", 1.0, 1e3), ("uPa µPa μPa", 1.0, 1e6), ("hPa mbar", 100.0, 1.0), ("kPa", 1e3, 1.0),
        ("MPa", 1e6, 1.0), ("bar bara", 1e5, 1.0), ("atm", 101_325.0, 1.0),
        ("psi psia", POUND * GRAVITY, INCH * INCH), ("mmHg", 133.322_387_415, 1.0), ("inHg", 3_386.388_640_341, 1.0),
        ("mmH2O mmWC mmWG", GRAVITY, 1.0), ("mH2O", 1e3 * GRAVITY, 1.0), ("inH2O inWC inWG", 1e3 * GRAVITY * INCH, 1.0),
        ("ftH2O", 1e3 * GRAVITY * FOOT, 1.0),
    ]),
    ([1, -1, -1, 0, 0, 0], &[("Pas", 1.0, 1.0), ("cP mPas", 1.0, 1e3)]),
    ([1, 2, -2, 0, 0, 0], &[
        ("J", 1.0, 1.0), ("kJ", 1e3, 1.0), ("MJ", 1e6, 1.0), ("GJ", 1e9, 1.0), ("Wh", 3600.0, 1.0), ("kWh", 3.6e6, 1.0),
        ("MWh", 3.6e9, 1.0), ("cal", 4.1868, 1.0), ("kcal", 4186.8, 1.0), ("Btu", BTU, 1.0), ("kBtu", 1e3 * BTU, 1.0),
    ]),
    ([1, 2, -3, 0, 0, 0], &[
        ("W", 1.0, 1.0), ("mW", 1.0, 1e3), ("kW", 1e3, 1.0), ("MW", 1e6, 1.0), ("Btuh", BTU, 3600.0),
        ("MBH", 1e3 * BTU, 3600.0), ("TR", 12e3 * BTU, 3600.0), ("hp", 550.0 * FOOT * POUND * GRAVITY, 1.0),
    ]),
    // Products that labs write without a space, as in W/mK and kJ/kgK.
    ([0, 1, 0, 1, 0, 0], &[("mK m°C", 1.0, 1.0)]),
    ([1, 0, 0, 1, 0, 0], &[("kgK kg°C", 1.0, 1.0)]),
    ([1, 0, 0, 1, 0, 0], &[("lb°F", 5.0 * POUND, 9.0)]),
];

/// Symbols that a result without a unit may also take as a plain label.
#[rustfmt::skip]
const FURTHER: &[([i8; 6], &[Entry])] = &[
    ([0, 0, 1, 0, 0, 0], &[("us µs μs", 1.0, 1e6), ("ns", 1.0, 1e9)]),
    ([0, 0, 0, 0, 0, 1], &[("A", 1.0, 1.0), ("mA", 1.0, 1e3), ("uA µA μA", 1.0, 1e6)]),
    ([1, 2, -3, 0, 0, -1], &[("V", 1.0, 1.0), ("mV", 1.0, 1e3), ("uV µV μV", 1.0, 1e6), ("kV", 1e3, 1.0)]),
    ([1, 2, -3, 0, 0, -2], &[("Ohm \u{3a9} \u{2126}", 1.0, 1.0), ("kOhm k\u{3a9} k\u{2126}", 1e3, 1.0)]),
];

/// The size of a symbol of either list.
pub(super) fn size_of_any(symbol: &str) -> Option<Size> {
    size_of(symbol).or_else(|| spellings(FURTHER).find(|(name, _)| *name == symbol).map(|(_, size)| size))
}

fn spellings(list: &'static [([i8; 6], &[Entry])]) -> impl Iterator<Item = (&'static str, Size)> {
    list.iter().flat_map(|&(powers, entries)| {
        entries.iter().flat_map(move |&(names, times, over)| {
            names.split(' ').map(move |name| (name, Size { times, over, dimension: Dimension(powers) }))
        })
    })
}

/// The size of one symbol. The wrong case is forgiven where it cannot change the meaning, as it can in mW and MW.
pub(super) fn size_of(symbol: &str) -> Option<Size> {
    let symbol = match symbol {
        "C" => "°C",
        "F" => "°F",
        other => other,
    };
    let case_is_safe = symbol.len() > 1 && (!symbol.starts_with(['m', 'M']) || symbol.eq_ignore_ascii_case("min"));
    static ALL: LazyLock<Vec<(&str, Size)>> = LazyLock::new(|| spellings(SYMBOLS).collect());
    let exact = ALL.iter().find(|(name, _)| *name == symbol);
    let found = exact.or_else(|| ALL.iter().find(|(name, _)| case_is_safe && name.eq_ignore_ascii_case(symbol)));
    found.map(|(_, size)| *size)
}

/// For a temperature scale standing alone: the reading at 0 °C, and what the unit is taken to measure.
pub(super) fn temperature_scale(symbol: &str) -> Option<(f64, Sense)> {
    match symbol.to_ascii_lowercase().as_str() {
        "°c" | "degc" | "c" => Some((0.0, Sense::LikelyTemperature)),
        "°f" | "degf" | "f" => Some((32.0, Sense::LikelyTemperature)),
        "k" => Some((273.15, Sense::Either)),
        "°r" | "degr" => Some((491.67, Sense::Either)),
        _ => None,
    }
}

/// For a unit of pressure above the ambient, the symbol of its size.
pub(super) fn gauge(text: &str) -> Option<&'static str> {
    let letters = text.chars().filter(|letter| letter.is_alphabetic()).collect::<String>().to_lowercase();
    let stem = ["gauge", "g", "ü", "rel"].iter().find_map(|suffix| letters.strip_suffix(suffix))?;
    let is_it = |symbol: &&str| symbol.eq_ignore_ascii_case(stem);
    ["bar", "mbar", "psi", "Pa", "hPa", "kPa", "MPa"].into_iter().find(is_it).filter(|_| !text.contains('/'))
}
