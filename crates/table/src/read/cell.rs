//! What one cell is, judged by itself.

use super::Mark;
use crate::heading::is_a_unit;
use crate::time::Stamp;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Empty,
    /// The mark of a missing reading. One that is not `sure`, such as `open`, is ordinary text among text.
    Missing {
        sure: bool,
    },
    /// A number without a decimal mark.
    Whole(f64),
    /// Digits that a number would not give back: 007, or a long serial number.
    Code(f64),
    /// A number that shows which decimal mark is in use.
    Decimal(f64, Mark),
    /// A number such as 1,234, whose mark may also set off thousands. The value is that with a decimal mark.
    Either(f64, Mark),
    Stamp,
    Word,
}

/// Follows a workbook's number that is shown in per cent. Like the next, it is a code that Unicode keeps for such uses.
pub(super) const IN_PER_CENT: char = '\u{fdd0}';
/// Follows a number such as 1.202 that a workbook holds as text, so that its point need not be decimal.
pub(super) const TYPED: char = '\u{fdd1}';

pub(super) fn unmarked(text: &str) -> &str {
    text.strip_suffix([IN_PER_CENT, TYPED]).unwrap_or(text)
}

const SURELY_MISSING: [&str; 18] = [
    "no data",
    "nodata",
    "nan",
    "-nan",
    "+nan",
    "n/a",
    "inf",
    "+inf",
    "-inf",
    "infinity",
    "-infinity",
    "∞",
    "-∞",
    "burnout",
    "overload",
    "ovld",
    "+over",
    "-over",
];
const PERHAPS_MISSING: [&str; 27] = [
    "unavailable",
    "unknown",
    "no value",
    "no reading",
    "no sample",
    "data loss",
    "bad input",
    "i/o timeout",
    "comm fail",
    "offline",
    "invalid",
    "n.v.",
    "na",
    "n.a.",
    "n.a",
    "null",
    "none",
    "nil",
    "missing",
    "open",
    "over",
    "under",
    "ol",
    "err",
    "error",
    "nd",
    "n.d.",
];

/// Meters send 9.9E+37 for an overload and 9.91E+37 for no reading (SCPI 1999, volume 1, 7.2.1).
const OVERLOAD: std::ops::RangeInclusive<f64> = 9.899e37..=1.0e38;

const TENS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

impl Cell {
    #[inline(always)]
    pub(super) fn of(text: &str) -> Self {
        short_number(text.as_bytes()).unwrap_or_else(|| Self::of_any(text))
    }

    #[inline(never)]
    fn of_any(text: &str) -> Self {
        if unmarked(text).len() < text.len() {
            return short_number(unmarked(text).as_bytes())
                .or_else(|| any_number(unmarked(text)))
                .unwrap_or(Self::Word);
        }
        match any_number(text) {
            Some(Self::Whole(value) | Self::Decimal(value, _)) if OVERLOAD.contains(&value.abs()) => {
                Self::Missing { sure: true }
            }
            Some(number) => number,
            None if text.is_empty() => Self::Empty,
            None if is_spreadsheet_error(text) || is_among(text, &SURELY_MISSING) => Self::Missing { sure: true },
            None if is_among(text, &PERHAPS_MISSING)
                || text.chars().all(|sign| "-–—−+*?.#".contains(sign)) && text != "#" =>
            {
                Self::Missing { sure: false }
            }
            None if Stamp::parse(text).is_some() => Self::Stamp,
            None => Self::Word,
        }
    }

    /// As [`of`](Self::of), but a number counts as one even with a unit or a flag, as in `<0.1` or `20.1*`.
    pub(super) fn of_measure(text: &str) -> Self {
        match Self::of(text) {
            Self::Word => {
                let unflagged = Some(Self::of(text.trim_matches(['<', '>', '≤', '≥', '~', '≈', '*', '?', ' '])))
                    .filter(|cell| cell.is_number());
                unflagged.or_else(|| measure(text).map(|(number, _)| number)).unwrap_or(Self::Word)
            }
            other => other,
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Whole(_) | Self::Code(_) | Self::Decimal(..) | Self::Either(..))
    }

    /// Whether it belongs among readings, and not among headings.
    pub(super) fn is_value(self) -> bool {
        self.is_number() || matches!(self, Self::Stamp | Self::Missing { sure: true })
    }

    /// Its number, or NaN. `thousands` is the mark that sets off thousands in its column.
    #[inline]
    pub(super) fn number(self, thousands: Option<Mark>) -> f64 {
        match self {
            Self::Either(value, mark) if Some(mark) == thousands => (value * 1e3).round(),
            Self::Whole(value) | Self::Code(value) | Self::Decimal(value, _) | Self::Either(value, _) => value,
            _ => f64::NAN,
        }
    }
}

/// Whether a word is several numbers, or a word and numbers, run together by a separator that was not taken as one.
pub(super) fn is_run_together(word: &str) -> bool {
    let numbers =
        |separators: &[char]| word.split(separators).filter(|piece| Cell::of(piece.trim()).is_number()).count();
    numbers(&['\t', ';', ',', '|']) > 1 || numbers(&[' ']) > 1 && numbers(&[' ']) == word.split_whitespace().count()
}

/// Full-width digits and signs, as East Asian keyboards type them, in their ASCII forms.
pub(super) fn narrowed(text: &str) -> String {
    let narrow = |letter: char| {
        if ('！'..='～').contains(&letter) { char::from((u32::from(letter) - 0xfee0) as u8) } else { letter }
    };
    text.chars().map(narrow).collect()
}

/// The number and the unit of a cell such as `17.2 mm`.
pub(super) fn measure(text: &str) -> Option<(Cell, &str)> {
    let unit = text.trim_start_matches(|sign: char| sign.is_ascii_digit() || "+-−.,".contains(sign));
    let number = Cell::of(&text[..text.len() - unit.len()]);
    // 1d and 2h are more often labels.
    (number.is_number() && (unit.len() > 1 || unit == "%") && is_a_unit(unit)).then(|| (number, unit.trim()))
}

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// #DIV/0! and its kin, in any language.
fn is_spreadsheet_error(text: &str) -> bool {
    let is_shouted = text.starts_with('#')
        && text.ends_with(['!', '?'])
        && !text.contains(|letter: char| letter.is_lowercase() || letter == ' ');
    is_shouted
        || is_among(text, &["#N/A", "#NV", "#N/D", "#N/B"])
        || text.starts_with("Err:5")
        || text.contains(".#IN")
        || text.contains(".#QNAN")
}

/// Up to 15 digits with at most one mark, which is nearly every cell. Such a quotient is correctly rounded.
#[inline(always)]
fn short_number(text: &[u8]) -> Option<Cell> {
    let (sign, digits) = match text {
        [b'-', rest @ ..] => (-1.0, rest),
        [b'+', rest @ ..] => (1.0, rest),
        _ => (1.0, text),
    };
    if digits.is_empty() || digits.len() > 15 {
        return None;
    }
    let (mut whole, mut mark_at) = (0_i64, None);
    for (position, byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark_at.is_none() && position + 1 < digits.len() => mark_at = Some(position),
            _ => return None,
        }
    }
    let (value, is_padded) = (sign * whole as f64, digits[0] == b'0');
    let Some(at) = mark_at else {
        return Some(if is_padded && text.len() > 1 && text[0] == b'0' {
            Cell::Code(value)
        } else {
            Cell::Whole(value)
        });
    };
    let (decimals, mark) = (digits.len() - at - 1, if digits[at] == b'.' { Mark::Point } else { Mark::Comma });
    let value = value / TENS[decimals];
    Some(if decimals == 3 && (1..=3).contains(&at) && !is_padded {
        Cell::Either(value, mark)
    } else {
        Cell::Decimal(value, mark)
    })
}

/// The eight bytes from `at` on, with each digit as its value, and how many digits they start with.
#[inline(always)]
fn leading_digits(window: &[u8; WINDOW], at: usize) -> (u64, usize) {
    let word = window[at..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes)) ^ 0x3030_3030_3030_3030;
    (word, ((word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080).trailing_zeros() as usize / 8)
}

/// The number that the first one to eight digits of such a word spell. All are worked on at once.
#[inline(always)]
fn value_of(word: u64, count: usize) -> f64 {
    let pairs = ((word << (64 - 8 * count)).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    f64::from((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32)
}

/// A sign, seven digits, a mark and eight more digits, and the byte after them.
const WINDOW: usize = 18;

/// The cell at the start of `text` and its length, if it is a plain number with up to seven digits before its mark.
/// It is what [`Cell::of`] would give, found in the same pass that finds the cell's end.
#[inline(always)]
pub(super) fn leading_number(text: &[u8], separator: u8) -> Option<(Cell, usize)> {
    let window: &[u8; WINDOW] = text.first_chunk()?;
    let start = usize::from(window[0] == b'-');
    let (whole, count) = Some(leading_digits(window, start)).filter(|(_, count)| (1..8).contains(count))?;
    let (is_padded, at) = (whole as u8 == 0, start + count);
    let signed = |value: f64| f64::from_bits(value.to_bits() | (start as u64) << 63);
    let is_an_end = |byte: u8| byte == separator || byte == b'\n';
    let mark = match window[at] {
        byte if is_an_end(byte) => {
            return (!is_padded || count == 1).then(|| (Cell::Whole(signed(value_of(whole, count))), at));
        }
        b'.' => Mark::Point,
        b',' => Mark::Comma,
        _ => return None,
    };
    let (fraction, decimals) = leading_digits(window, at + 1);
    if !(1..8).contains(&decimals) {
        return (decimals == 8 && mark == Mark::Point).then(|| long_number(text, separator))?;
    }
    let digits = match count + decimals {
        all @ ..=8 => value_of(whole & !(u64::MAX << (8 * count)) | fraction << (8 * count), all),
        _ => value_of(whole, count) * TENS[decimals] + value_of(fraction, decimals),
    };
    let value = signed(digits / TENS[decimals]);
    let cell =
        if decimals == 3 && count <= 3 && !is_padded { Cell::Either(value, mark) } else { Cell::Decimal(value, mark) };
    is_an_end(window[at + 1 + decimals]).then_some((cell, at + 1 + decimals))
}

#[inline(never)]
fn long_number(text: &[u8], separator: u8) -> Option<(Cell, usize)> {
    let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let is_whole = value.abs() < *OVERLOAD.start() && [separator, b'\n'].contains(text.get(length)?);
    is_whole.then_some((Cell::Decimal(value, Mark::Point), length))
}

fn any_number(text: &str) -> Option<Cell> {
    if let Some(value) = fast_float2::parse::<f64, _>(text).ok().filter(|value| value.is_finite()) {
        return Some(match text.bytes().any(|byte| byte == b'.') {
            true => Cell::Decimal(value, Mark::Point),
            false if text.bytes().all(|byte| byte.is_ascii_digit()) => Cell::Code(value),
            false => Cell::Whole(value),
        });
    }
    if text.len() > 400 || !text.ends_with(|last: char| last.is_numeric()) {
        return None;
    }
    let plain =
        narrowed(text).replace(['−', '–', '‐'], "-").replace(['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'], " ");
    let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(&plain);
    let sign = &plain[..plain.len() - unsigned.len()];
    let (digits, exponent) = unsigned
        .trim_start()
        .split_once(['e', 'E'])
        .map_or((unsigned.trim_start(), None), |(digits, exponent)| (digits, Some(exponent)));
    if exponent.is_none()
        && let Some(number) = short_number(format!("{sign}{digits}").as_bytes())
    {
        return Some(number);
    }
    // The decimal mark is the last of the marks, unless it occurs twice.
    let decimal_at = digits.rfind(['.', ',']).filter(|at| digits.matches(&digits[*at..=*at]).count() == 1);
    let (whole, fraction) = decimal_at.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let grouping = whole.chars().find(|letter| ".,' ".contains(*letter));
    let groups: Vec<&str> = whole.split(grouping.unwrap_or('_')).collect();
    let is_grouped_well = grouping.is_none() && groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && grouping.is_some();
    let whole = groups.concat();
    if !is_grouped_well || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let value = format!("{sign}{whole}.{fraction}e{}", exponent.unwrap_or("0"))
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())?;
    Some(match (decimal_at.map(|at| digits.as_bytes()[at]), grouping) {
        (Some(b'.'), _) | (None, Some(',')) => Cell::Decimal(value, Mark::Point),
        (Some(_), _) | (None, Some('.')) => Cell::Decimal(value, Mark::Comma),
        _ => Cell::Whole(value),
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

        #[test]
        fn a_number_found_while_cutting_is_the_one_that_the_cell_holds(text in "[-+]?[0-9]{0,9}[.,é:/]?[0-9]{0,18}([e .]|e-?[0-9]{1,3})?") {
            let line = format!("{text};1234567890123456789");
            if let Some((cell, length)) = leading_number(line.as_bytes(), b';') {
                prop_assert_eq!((cell, length), (Cell::of(&text), text.len()));
                prop_assert_eq!(Ok(cell.number(None)), text.replace(',', ".").parse());
            }
        }
    }

    #[test]
    fn ordinary_readings_are_found_while_cutting() {
        assert_eq!(leading_number(b"-20.25,1,2,3,4,5,6,7", b','), Some((Cell::Decimal(-20.25, Mark::Point), 6)));
        assert_eq!(leading_number(b"0.30000000000000004,1", b','), Some((Cell::Decimal(0.1 + 0.2, Mark::Point), 19)));
        assert_eq!(leading_number(b"9.90000000E+37,1,2,3", b','), None);
        assert_eq!(leading_number(b"1,234\n1;2;3;4;5;6;7;8", b';'), Some((Cell::Either(1.234, Mark::Comma), 5)));
        assert_eq!(leading_number(b"1,234\n1,2,3,4,5,6,7,8", b','), Some((Cell::Whole(1.0), 1)));
    }
}
