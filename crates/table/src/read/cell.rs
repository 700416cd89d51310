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
pub(super) const OVERLOAD: std::ops::RangeInclusive<f64> = 9.899e37..=1.0e38;

pub(super) const TENS: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

impl Cell {
    #[inline(always)]
    pub(super) fn of(text: &str) -> Self {
        short_number(text.as_bytes()).unwrap_or_else(|| Self::of_any(text))
    }

    #[inline(never)]
    fn of_any(text: &str) -> Self {
        if Stamp::of_usual(text).is_some() {
            return Self::Stamp;
        }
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
    if !text.bytes().any(|byte| byte == b'#') {
        return text.starts_with("Err:5");
    }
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

fn any_number(text: &str) -> Option<Cell> {
    if let Some(value) = fast_float2::parse::<f64, _>(text).ok().filter(|value| value.is_finite()) {
        return Some(match text.bytes().any(|byte| byte == b'.') {
            true => Cell::Decimal(value, Mark::Point),
            false if text.bytes().all(|byte| byte.is_ascii_digit()) => Cell::Code(value),
            false => Cell::Whole(value),
        });
    }
    let is_of_a_word = |byte: u8| byte == b':' || byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'e');
    if text.len() > 400 || !text.ends_with(|last: char| last.is_numeric()) || text.bytes().any(is_of_a_word) {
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
