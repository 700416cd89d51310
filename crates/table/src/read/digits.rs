//! Reads an everyday number from the middle of a text, eight bytes at a time.

use std::ops::Range;

use super::cell::{OVERLOAD, TENS};

/// What [`Cell::of`](super::cell::Cell::of) would call a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Whole,
    Decimal,
    Either,
}

/// The number that the `count` bytes before `end` spell without their mark, and how many of them follow the mark.
///
/// There must be one to eight, all digits but for one `mark` at most.
#[inline(always)]
fn digits_before(text: &[u8], end: usize, count: usize, mark: u8) -> Option<(i64, Option<usize>)> {
    let bytes = u64::from_le_bytes(*text.get(..end)?.last_chunk()?);
    let word = (bytes ^ 0x3030_3030_3030_3030) & u64::MAX << (64 - 8 * count);
    let others = (word | word.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    if others == 0 {
        return Some((value_of(word), None));
    }
    let at = others.trailing_zeros() - 7;
    if others & (others - 1) != 0 || (bytes >> at) as u8 != mark {
        return None;
    }
    // The digits before the mark move up into its place.
    let before = (others >> 7) - 1;
    Some((value_of(word & !before << 8 | (word & before) << 8), Some(7 - at as usize / 8)))
}

/// The number that eight digits spell, the first being the lowest byte.
#[inline(always)]
fn value_of(word: u64) -> i64 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64
}

/// The number in the `span` of `text`, if it is an everyday one with this decimal mark or with none.
#[inline(always)]
pub(super) fn plain_number(text: &[u8], span: Range<usize>, mark: u8) -> Option<(f64, Form)> {
    match short_number(text, span.clone(), mark) {
        None => Some((long_number(text.get(span)?, mark)?, Form::Decimal)),
        found => found,
    }
}

#[inline(always)]
fn short_number(text: &[u8], span: Range<usize>, mark: u8) -> Option<(f64, Form)> {
    let is_negative = *text.get(span.start)? == b'-';
    let start = span.start + usize::from(is_negative);
    let length = span.end.wrapping_sub(start);
    let (digits, decimals) = match length {
        1..=8 => digits_before(text, span.end, length, mark)?,
        9..=15 => match (digits_before(text, span.end - 8, length - 8, mark)?, digits_before(text, span.end, 8, mark)?)
        {
            ((first, after), (last, None)) => (first * 100_000_000 + last, after.map(|after| after + 8)),
            ((first, None), (last, after)) => (first * 10_000_000 + last, after),
            _ => return None,
        },
        _ => return None,
    };
    let value = f64::from_bits((digits as f64).to_bits() | u64::from(is_negative) << 63);
    let is_padded = || text[start] == b'0';
    match decimals {
        None => (length == 1 || !is_padded()).then_some((value, Form::Whole)),
        Some(0) => None,
        Some(3) if (5..=7).contains(&length) && !is_padded() => Some((value / 1e3, Form::Either)),
        // Such a quotient is correctly rounded.
        Some(decimals) => Some((value / TENS.get(decimals)?, Form::Decimal)),
    }
}

/// A number of many digits or with an exponent. It must be too long for its point to set off thousands.
#[inline(never)]
fn long_number(text: &[u8], mark: u8) -> Option<f64> {
    let has_a_point = mark == b'.' && text.first_chunk::<9>()?.contains(&b'.');
    fast_float2::parse::<f64, _>(text).ok().filter(|value| has_a_point && value.abs() < *OVERLOAD.start())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::read::Mark;
    use crate::read::cell::Cell;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

        #[test]
        fn a_plain_number_is_the_one_that_its_cell_holds(
            before in "[-0-9.,é]{0,10}",
            text in "[-+]?[0-9]{0,9}[.,é:/]?([0-9]{3}|[0-9]{0,12})([e .]|e-?[0-9]{1,3})?",
        ) {
            let line = format!("{before};{text};12");
            for (byte, mark) in [(b'.', Mark::Point), (b',', Mark::Comma)] {
                let Some((value, form)) = plain_number(line.as_bytes(), before.len() + 1..line.len() - 3, byte) else { continue };
                let cell = match form {
                    Form::Whole => Cell::Whole(value),
                    Form::Decimal => Cell::Decimal(value, mark),
                    Form::Either => Cell::Either(value, mark),
                };
                prop_assert_eq!(cell, Cell::of(&text));
                prop_assert_eq!(Ok(value.to_bits()), text.replace(',', ".").parse().map(f64::to_bits));
            }
        }
    }

    #[test]
    fn ordinary_readings_are_plain_numbers() {
        let read = |text: &str| plain_number(format!("1234567;{text}").as_bytes(), 8..8 + text.len(), b'.');
        assert_eq!(read("-20.25"), Some((-20.25, Form::Decimal)));
        assert_eq!(read("9000.1234"), Some((9000.1234, Form::Decimal)));
        assert_eq!(read("0.123456789"), Some((0.123_456_789, Form::Decimal)));
        assert_eq!(read("1700000000"), Some((1.7e9, Form::Whole)));
        assert_eq!(read("0.30000000000000004"), Some((0.1 + 0.2, Form::Decimal)));
        assert_eq!(read("+2.3150E+01"), Some((23.15, Form::Decimal)));
        assert_eq!(read("1.234"), Some((1.234, Form::Either)));
        assert_eq!(["9.9000000000E+37", "007", "1.2.3", "1,5", "-", ""].map(read), [None; 6]);
    }
}
