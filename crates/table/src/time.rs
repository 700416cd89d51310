//! Dates and times of day as loggers and people write them.

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use schemars::JsonSchema;
use serde::Deserialize;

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
enum Time {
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
    time: Option<Time>,
    /// Minutes ahead of UTC.
    offset: Option<i32>,
}

/// From 1 January 1970 to the end of 2099, as a spreadsheet counts days.
pub(crate) const SERIALS: std::ops::Range<f64> = 25_569.0..73_051.0;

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

fn day(text: &str, has_time: bool) -> Option<Day> {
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
        [_, milli] if decimals.is_empty() => fraction = f64::from(whole(milli, 3..=3)?) / 1e3,
        _ => return None,
    }
    Some(Time::Seconds(leading * 60.0 + sixtieths(parts[2])? + fraction))
}

impl Stamp {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if !(4..=48).contains(&text.len()) || !text.contains(|letter: char| letter.is_ascii_digit()) {
            return None;
        }
        let Some(colon) = text.find(':') else {
            return Self { day: Some(day(text, false)?), time: None, offset: None }.checked();
        };
        let before = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let (clock, before) = (&text[before.len()..], before.trim_end_matches(['T', ' ', ',', '_']));
        let day = if before.is_empty() { None } else { Some(day(before, true)?) };
        let (clock, offset) = match clock.rfind(['+', '-']) {
            Some(at) => {
                let digits = format!("{:0<4}", clock[at + 1..].replace(':', ""));
                let both = i32::from(whole(&digits, 4..=4)?);
                (&clock[..at], Some((both / 100 * 60 + both % 100) * if clock[at..].starts_with('-') { -1 } else { 1 }))
            }
            None => {
                clock.strip_suffix('Z').or(clock.strip_suffix("UTC")).map_or((clock, None), |clock| (clock, Some(0)))
            }
        };
        Self { day, time: Some(time(clock.trim(), day.is_some())?), offset }.checked()
    }

    fn checked(self) -> Option<Self> {
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
        (self.day.is_none() && self.offset.is_none() || orders.iter().any(|order| self.date(*order).is_some()))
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
            Some(Time::Seconds(seconds)) => Some((seconds - 60.0 * f64::from(self.offset.unwrap_or(0)), 86_400.0)),
            Some(Time::WithinAnHour(seconds)) => Some((seconds, 3600.0)),
            Some(Time::Short(_)) => None,
        }
    }

    /// The ISO form, if the stamp has only one meaning.
    pub(crate) fn plain(&self, order: Option<DateOrder>, short: Option<ShortTime>) -> Option<String> {
        let date = if self.has_date() { Some(self.date(order?)?.to_string()) } else { None };
        let time = match self.time {
            None => None,
            Some(Time::Seconds(seconds)) => Some(of_seconds(seconds)),
            Some(Time::Short(count)) => {
                Some(of_seconds(if short? == ShortTime::HoursMinutes { count * 60.0 } else { count }))
            }
            Some(Time::WithinAnHour(_)) => return None,
        };
        let offset = self.offset.map(|minutes| {
            format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
        });
        Some(date.into_iter().chain(time).collect::<Vec<_>>().join(" ") + &offset.unwrap_or_default())
    }
}

/// `hh:mm:ss`, with such decimals as there are down to a microsecond.
pub(crate) fn of_seconds(seconds: f64) -> String {
    let micro = (seconds.abs() * 1e6).round() as u64;
    let (whole, decimals) = (micro / 1_000_000, format!(".{:06}", micro % 1_000_000));
    let sign = if seconds < 0.0 { "-" } else { "" };
    format!(
        "{sign}{:02}:{:02}:{:02}{}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60,
        decimals.trim_end_matches('0').trim_end_matches('.')
    )
}

/// The moment that a spreadsheet's count of days stands for, to a millisecond.
pub(crate) fn of_serial(days: f64) -> Option<String> {
    let milli = days.is_finite().then(|| (days * 86_400_000.0).round() as i64)?;
    let midnight = date(1899, 12, 30).at(0, 0, 0, 0).checked_add(SignedDuration::from_millis(milli)).ok()?.date();
    Some(format!("{midnight} {}", of_seconds(milli.rem_euclid(86_400_000) as f64 / 1e3)))
}
