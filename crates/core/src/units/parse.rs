//! The grammar of compound units.
//!
//! Factors are separated by spaces, dots or stars. As on a lab's column heading, everything after a slash is in the
//! denominator: `W/m2K`, `W/m2/K`, `W/(m2 K)` and `W·m⁻²·K⁻¹` are one unit.

use super::Dimension;
use super::symbols::Size;

/// Gives the size of one symbol.
pub(super) type Symbols = fn(&str) -> Option<Size>;

pub(super) const ONE: Size = Size { times: 1.0, over: 1.0, dimension: Dimension::NONE };

/// Far longer than any real unit. It bounds the depth of brackets too.
const LONGEST: usize = 100;

/// Replaces the typographic forms of signs, powers and degrees with the plain ones.
pub(super) fn plain(text: &str) -> String {
    let mut out = String::new();
    for letter in text.trim().chars() {
        match letter {
            'º' | '˚' | 'ﾟ' | '゜' => out.push('°'),
            '℃' => out.push_str("°C"),
            '℉' => out.push_str("°F"),
            '⁻' | '−' | '–' => out.push('-'),
            '¹' => out.push('1'),
            '²' | '₂' => out.push('2'),
            '³' => out.push('3'),
            '⁴' => out.push('4'),
            '·' | '⋅' | '∙' | '×' | '*' | '.' | '\u{a0}' => out.push(' '),
            other => out.push(other),
        }
    }
    // Left apart, `deg C` would be an angle times a temperature.
    let mut words = out.split_whitespace().peekable();
    let mut joined = Vec::new();
    while let Some(word) = words.next() {
        let start = word.len().saturating_sub(3);
        let stem =
            word.strip_suffix('°').or_else(|| word.get(..start).filter(|_| word[start..].eq_ignore_ascii_case("deg")));
        let is_a_scale = |next: &&str| {
            next.starts_with(['C', 'F', 'K', 'R', 'c', 'f', 'k']) && !next[1..].starts_with(char::is_alphabetic)
        };
        joined.push(match stem.and_then(|stem| Some((stem, words.next_if(is_a_scale)?))) {
            Some((stem, scale)) => format!("{stem}°{}{}", scale[..1].to_uppercase(), &scale[1..]),
            None => word.into(),
        });
    }
    [("°K", "K"), (" Hg", "Hg"), (" H2O", "H2O")]
        .iter()
        .fold(joined.join(" "), |text, (apart, usual)| text.replace(apart, usual))
}

/// The size of a compound unit written in [`plain`] form.
pub(super) fn compound(mut text: &str, size_of: Symbols) -> Option<Size> {
    if text.len() > LONGEST {
        return None;
    }
    let size = product(&mut text, size_of)?;
    (text.is_empty() && (size.times / size.over).is_normal()).then_some(size)
}

fn product(rest: &mut &str, size_of: Symbols) -> Option<Size> {
    let mut size = None;
    let mut sign = 1;
    loop {
        *rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with(')') {
            return size;
        }
        if size.is_some() && take(rest, "/") {
            sign = -1;
        } else if size.is_some() {
            // A hyphen joins factors, as in Btu/h-ft2-F.
            take(rest, "-");
        }
        let base = factor(rest, size_of)?;
        let power = sign * exponent(rest)?;
        let so_far = size.unwrap_or(ONE);
        let (times, over) = if power < 0 { (base.over, base.times) } else { (base.times, base.over) };
        size = Some(Size {
            times: so_far.times * times.powi(power.abs()),
            over: so_far.over * over.powi(power.abs()),
            dimension: so_far.dimension.times(base.dimension, power.into())?,
        });
    }
}

fn factor(rest: &mut &str, size_of: Symbols) -> Option<Size> {
    *rest = rest.trim_start();
    if take(rest, "(") {
        let inner = product(rest, size_of)?;
        return take(rest, ")").then_some(inner);
    }
    if rest.starts_with("1/") && take(rest, "1") {
        return Some(ONE);
    }
    let letters = rest.find(|letter: char| !(letter.is_alphabetic() || "°%".contains(letter))).unwrap_or(rest.len());
    // A digit is part of the name in mmH2O, and in Nm3, the normal cubic metre.
    let length = match rest.split_at(letters) {
        (name, after) if name.ends_with('H') && after.starts_with("2O") => letters + 2,
        ("Nm", after) if after.starts_with('3') => letters + 1,
        _ => letters,
    };
    let (symbol, after) = rest.split_at(length);
    *rest = after;
    size_of(symbol)
}

fn exponent(rest: &mut &str) -> Option<i32> {
    let marked = take(rest, "^");
    let unsigned = rest.strip_prefix('-').unwrap_or(rest);
    let digits = unsigned.bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 {
        return (!marked).then_some(1);
    }
    let (number, after) = rest.split_at(rest.len() - unsigned.len() + digits);
    *rest = after;
    number.parse::<i8>().ok().filter(|power| *power != 0).map(i32::from)
}

fn take(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}
