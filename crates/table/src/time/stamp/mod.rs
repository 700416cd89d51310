//! Dates and times of day as loggers and people write them.

mod usual;

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Deserialize;

use super::text::{push_date, push_seconds};
use super::zone::Zone;

/// The order of the parts of a date such as 03/04/25.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// 3 April 2025.
    DayFirst,
    /// 4 March 2025.
    MonthFirst,
    /// 25 April 2003.
    YearFirst,
}

/// What a time of two parts, such as 12:30, means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
pub enum ShortTime {
    /// Hours and minutes.
    #[serde(rename = "h:m")]
    HoursMinutes,
    /// Minutes and seconds.
    #[serde(rename = "m:s")]
    MinutesSeconds,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Day {
    Known(Date),
    /// Three numbers whose order the text does not show.
    Parts([i16; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Time {
    Seconds(f64),
    /// Minutes or seconds, as in 12:30.
    Short(f64),
    /// Seconds, from minutes and seconds with decimals. A spreadsheet shows a time so, without its hour.
    WithinAnHour(f64),
}

/// A date, a time, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    day: Option<Day>,
    pub(super) time: Option<Time>,
    pub(super) zone: Option<Zone>,
}

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

fn whole(text: &str, digits: std::ops::RangeInclusive<usize>) -> Option<i16> {
    (digits.contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().ok())?
}

fn calendar(year: i16, month: i16, day: i16) -> Option<Date> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        1900..2200 => year,
        _ => return None,
    };
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// ISO's basic form, as in 20250318T101500, with the signs that the extended form has.
fn extended(text: &str) -> Option<String> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (date, rest) = text.split_at_checked(8).filter(|(date, _)| is_digits(date))?;
    let rest = rest.strip_prefix(['T', ' ', '_', '-'])?;
    let clock = match rest.bytes().take_while(u8::is_ascii_digit).count() {
        6 => format!("{}:{}:{}", &rest[..2], &rest[2..4], &rest[4..]),
        4 if text.contains('T') => format!("{}:{}", &rest[..2], &rest[2..]),
        _ => rest.contains(':').then(|| rest.into())?,
    };
    Some(format!("{}-{}-{} {clock}", &date[..4], &date[4..6], &date[6..]))
}

/// The form of the C library, as in `Tue Mar 18 10:15:00 CET 2025`, with its year ahead of its time.
fn with_the_year_ahead(text: &str) -> Option<String> {
    let words: Vec<&str> =
        text.get(..3).filter(|start| WEEKDAYS.contains(start)).map(|_| text.split_whitespace().collect())?;
    let [_, month, day, clock @ .., year] = &words[..] else { return None };
    (clock.first()?.contains(':') && whole(day, 1..=2).is_some() && whole(year, 4..=4).is_some())
        .then(|| format!("{day} {month} {year} {}", clock.join(" ")))
}

fn day(text: &str, has_time: bool) -> Option<Day> {
    let is_on_a_weekday = WEEKDAYS.iter().any(|name| text.starts_with(name));
    let text = if is_on_a_weekday { text.trim_start_matches(char::is_alphabetic) } else { text };
    let mut parts = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let [first, second, third] = [parts.next()?, parts.next()?, parts.next().filter(|_| parts.next().is_none())?];
    let named = |word: &str| {
        let is_named = |month: &&str| {
            word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(month))
                && word.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        MONTHS.iter().position(is_named).map(|index| index as i16 + 1)
    };
    let known = |year: &str, month: Option<i16>, day: &str| {
        calendar(whole(year, 2..=4)?, month?, whole(day, 1..=2)?).map(Day::Known)
    };
    match (named(first), named(second)) {
        (None, month) if first.len() == 4 => known(first, month.or(whole(second, 1..=2)), third),
        (None, Some(month)) => known(third, Some(month), first),
        (Some(month), _) => known(third, Some(month), second),
        // 1.2.10 alone is more often a label.
        _ if third.len() != 4 && !has_time && !text.contains('/') && text.len() != 8 => None,
        _ => Some(Day::Parts([whole(first, 1..=2)?, whole(second, 1..=2)?, whole(third, 2..=4)?])),
    }
}

fn time(text: &str, is_of_day: bool) -> Option<Time> {
    let lower = text.to_ascii_lowercase().replace(".m.", "m");
    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find_map(|(suffix, hours)| Some((lower.strip_suffix(suffix)?.trim_end(), hours)));
    let clock = half.map_or(&*lower, |(clock, _)| clock);
    let (clock, decimals) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let mut fraction = if decimals.is_empty() {
        0.0
    } else {
        format!("0.{decimals}").parse().ok().filter(|_| decimals.bytes().all(|byte| byte.is_ascii_digit()))?
    };
    let parts: Vec<&str> = clock.split(':').collect();
    let sixtieths = |part: &str| whole(part, 2..=2).filter(|value| *value < 60).map(f64::from);
    let first = match (whole(parts[0], 1..=4)?, half) {
        (hour @ 0..=12, Some((_, later))) => hour % 12 + later,
        (hour, None) if hour < 24 || !is_of_day || hour == 24 => hour,
        _ => return None,
    };
    let leading = f64::from(first) * 60.0 + sixtieths(parts.get(1)?)?;
    match parts[2..] {
        [] if !decimals.is_empty() => return (!is_of_day).then_some(Time::WithinAnHour(leading + fraction)),
        [] if is_of_day || half.is_some() => return Some(Time::Seconds(leading * 60.0)),
        [] => return Some(Time::Short(leading)),
        [_] => {}
        [_, milli] if decimals.is_empty() => {
            let is_digits = [3, 6].contains(&milli.len()) && milli.bytes().all(|byte| byte.is_ascii_digit());
            fraction = format!("0.{milli}").parse().ok().filter(|_| is_digits)?;
        }
        _ => return None,
    }
    Some(Time::Seconds(leading * 60.0 + sixtieths(parts[2])? + fraction))
}

impl Stamp {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::of_usual(text).or_else(|| Self::of_any(text))
    }

    fn of_any(text: &str) -> Option<Self> {
        if !(4..=72).contains(&text.len()) || !text.contains(|letter: char| letter.is_ascii_digit()) {
            return None;
        }
        if !text.is_ascii() && text.contains(['\u{a0}', '\u{202f}']) {
            return Self::parse(&text.replace(['\u{a0}', '\u{202f}'], " "));
        }
        if let Some(usual) = extended(text).or_else(|| with_the_year_ahead(text)) {
            return Self::parse(&usual);
        }
        let Some(colon) = text.find(':') else {
            return Self { day: Some(day(text, false)?), time: None, zone: None }.checked();
        };
        let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let (clock, before) = (&text[before.len()..], before.trim_end_matches(['T', ' ', ',', '_']));
        let day = if before.is_empty() { None } else { Some(day(before, true)?) };
        let (clock, zone) = Zone::split(clock)?;
        Self { day, time: Some(time(clock.trim(), day.is_some())?), zone }.checked()
    }

    /// The stamp that a whole number such as 20250318 or 20250318101500 spells.
    pub(super) fn of_digits(number: f64) -> Option<Self> {
        let digits = (number.fract() == 0.0 && (1.97e7..2.1e13).contains(&number)).then(|| number.to_string())?;
        let stamp = Self::parse(&format!("{}T{:0<6}", &digits[..8], &digits[8..]))?;
        let is_of_our_time = (1970..2100).contains(&stamp.date(DateOrder::DayFirst)?.year());
        ([8, 12, 14].contains(&digits.len()) && is_of_our_time)
            .then_some(Self { time: stamp.time.filter(|_| digits.len() > 8), ..stamp })
    }

    fn checked(self) -> Option<Self> {
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
        (self.day.is_none() && self.zone.is_none() || orders.iter().any(|order| self.date(*order).is_some()))
            .then_some(self)
    }

    pub(crate) fn has_date(&self) -> bool {
        self.day.is_some()
    }

    pub(crate) fn has_time(&self) -> bool {
        self.time.is_some()
    }

    pub(crate) fn date(&self, order: DateOrder) -> Option<Date> {
        match (self.day?, order) {
            (Day::Known(date), _) => Some(date),
            (Day::Parts([day, month, year]), DateOrder::DayFirst)
            | (Day::Parts([month, day, year]), DateOrder::MonthFirst)
            | (Day::Parts([year, month, day]), DateOrder::YearFirst) => calendar(year, month, day),
        }
    }

    /// The seconds on the clock, and those after which it starts again; `None` for a time such as 12:30.
    pub(crate) fn clock(&self) -> Option<(f64, f64)> {
        match self.time {
            None => Some((0.0, 86_400.0)),
            Some(Time::Seconds(seconds)) => Some((seconds, 86_400.0)),
            Some(Time::WithinAnHour(seconds)) => Some((seconds, 3600.0)),
            Some(Time::Short(_)) => None,
        }
    }

    /// The ISO form, if the stamp has only one meaning.
    pub(crate) fn plain(&self, order: Option<DateOrder>, short: Option<ShortTime>) -> Option<String> {
        let mut text = String::with_capacity(32);
        if self.has_date() {
            push_date(self.date(order?)?, &mut text);
        }
        if let Some(time) = self.time {
            text.extend(self.has_date().then_some(' '));
            let seconds = match time {
                Time::Short(count) if short? == ShortTime::HoursMinutes => count * 60.0,
                Time::Seconds(seconds) | Time::Short(seconds) => seconds,
                Time::WithinAnHour(_) => return None,
            };
            push_seconds(seconds, &mut text);
        }
        text.extend(self.zone.map(|zone| zone.to_string()));
        Some(text)
    }
}
