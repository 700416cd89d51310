//! The one form in which hxlab writes a time, from whatever a file counts it in.

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use jiff::fmt::strtime;

pub(super) const EPOCH: Date = date(1970, 1, 1);
/// From 1 January 1970 to the end of 2099, as a spreadsheet counts days.
pub(crate) const SERIALS: std::ops::Range<f64> = 25_569.0..73_051.0;

/// The number format in which hxlab writes a date without a time to a workbook.
pub const DATE_FORMAT: &str = "yyyy-mm-dd;@";

/// Appends the last so many digits of a number.
#[inline(always)]
fn push_digits(number: u64, count: u32, text: &mut String) {
    for place in (0..count).rev() {
        text.push(char::from(b'0' + (number / 10_u64.pow(place) % 10) as u8));
    }
}

/// Appends `yyyy-mm-dd`, for a year of four digits.
pub(super) fn push_date(date: Date, text: &mut String) {
    push_digits(date.year().unsigned_abs().into(), 4, text);
    for part in [date.month(), date.day()] {
        text.push('-');
        push_digits(part.unsigned_abs().into(), 2, text);
    }
}

/// Appends `hh:mm:ss`, with such decimals as there are down to a microsecond.
pub(super) fn push_seconds(seconds: f64, text: &mut String) {
    let micro = (seconds.abs() * 1e6).round() as u64;
    let (whole, decimals) = (micro / 1_000_000, micro % 1_000_000);
    text.extend((seconds < 0.0).then_some('-'));
    match whole / 3600 {
        hours @ ..100 => push_digits(hours, 2, text),
        hours => text.push_str(&hours.to_string()),
    }
    for part in [whole / 60 % 60, whole % 60] {
        text.push(':');
        push_digits(part, 2, text);
    }
    if decimals > 0 {
        text.push('.');
        push_digits(decimals, 6, text);
        text.truncate(text.trim_end_matches('0').len());
    }
}

pub(crate) fn of_seconds(seconds: f64) -> String {
    let mut text = String::new();
    push_seconds(seconds, &mut text);
    text
}

/// `+01:00`, from the minutes ahead of UTC.
pub(crate) fn of_offset(minutes: i32) -> String {
    format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
}

/// The date and time so many microseconds after the start of 1970.
pub(crate) fn of_micros(micros: i64) -> Option<String> {
    let day = EPOCH.at(0, 0, 0, 0).checked_add(SignedDuration::from_micros(micros)).ok()?.date();
    Some(format!("{day} {}", of_seconds(micros.rem_euclid(86_400_000_000) as f64 / 1e6)))
}

/// The moment that a spreadsheet's count of days stands for, to a millisecond.
pub(crate) fn of_serial(days: f64) -> Option<String> {
    let milli = days.is_finite().then(|| ((days - SERIALS.start) * 86_400_000.0).round() as i64)?;
    of_micros(milli.checked_mul(1000)?)
}

/// A date, a time or both, written in a format of the C library's `strptime`.
pub(crate) fn of_format(format: &str, text: &str) -> Result<String, jiff::Error> {
    let parts = strtime::parse(format, text)?;
    if let Some(moment) = parts.timestamp() {
        return Ok(of_micros(moment.as_microsecond()).unwrap_or_default() + &of_offset(0));
    }
    let has_date = parts.year().is_some() || parts.day().is_some() || parts.hour().is_none();
    let date = has_date.then(|| parts.to_date()).transpose()?.map(|date| date.to_string());
    let time = parts.hour().map(|_| parts.to_time()).transpose()?;
    let time = time.map(|time| of_seconds(time.duration_since(jiff::civil::Time::midnight()).as_secs_f64()));
    let offset = parts.offset().map(|offset| of_offset(offset.seconds() / 60)).unwrap_or_default();
    Ok(date.into_iter().chain(time).collect::<Vec<_>>().join(" ") + &offset)
}
