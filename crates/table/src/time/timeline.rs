//! The time of each row of a log.

use hxlab_core::folded;
use hxlab_core::units::Unit;

use super::stamp::{DateOrder, Stamp};
use super::text::{self, EPOCH, SERIALS};
use super::timing::Timing;
use super::zone::Zone;
use crate::{Column, Kind, Result, Table, TableError, refuse};

const TIME_WORDS: [&str; 9] = ["time", "elapsed", "timestamp", "zeit", "temps", "tiempo", "tempo", "čas", "seconds"];
const DATE_WORDS: [&str; 5] = ["date", "datum", "day", "fecha", "yyyymmdd"];
/// The names of a column that holds what a time has beyond its whole seconds, by the seconds that each unit of it is.
const FRACTIONS: [(f64, &str); 3] = [
    (1.0, "fractional_seconds fractional_second fraction frac frac_seconds subsecond subseconds"),
    (1e-3, "ms msec millis millisecond milliseconds millitm"),
    (1e-6, "us µs μs usec micros microsecond microseconds"),
];

/// What the times of a log count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// The log's own zero.
    Elapsed,
    /// Midnight, on a day that is not known.
    Clock,
    /// The start of 1970, by a clock whose zone is not known.
    Local,
    /// The start of 1970 in UTC. The log's first time is so many minutes ahead of that.
    Zoned(i32),
}

/// The times of a log's rows.
#[derive(Clone, Debug)]
pub struct Timeline {
    /// In seconds from `start`; NaN where there is none.
    pub seconds: Vec<f64>,
    /// In seconds from the base, unless the dates do not tell day from month.
    pub start: Option<f64>,
    /// What that counts from.
    pub base: Base,
}

impl Base {
    /// The column of these times, each so many seconds after `start`.
    pub fn column(self, name: &str, start: f64, seconds: &[f64]) -> Column {
        let micros = |seconds: &f64| ((start * 1e6).round() + (seconds * 1e6).round()) as i64;
        let (timing, minutes) = match self {
            Self::Elapsed => {
                return Column::of_numbers(
                    name,
                    Unit::new("s"),
                    seconds.iter().map(|own| micros(own) as f64 / 1e6).collect(),
                );
            }
            Self::Clock => (Timing::Clock, None),
            Self::Local => (Timing::Local, None),
            Self::Zoned(minutes) => (Timing::Zoned, Some(minutes)),
        };
        let text = |micros: i64| match self {
            Self::Clock => text::of_seconds(micros.rem_euclid(86_400_000_000) as f64 / 1e6),
            _ => text::of_micros(micros.saturating_add(60_000_000 * i64::from(minutes.unwrap_or(0))))
                .map_or_else(String::new, |moment| moment + &minutes.map(text::of_offset).unwrap_or_default()),
        };
        Column::of_text(name, seconds.iter().map(micros).map(text)).timed(Some(timing))
    }
}

fn has_word(column: &Column, words: &[&str]) -> bool {
    folded(column.name()).split('_').any(|word| words.contains(&word))
}

fn stamp(column: &Column, row: usize) -> Option<Stamp> {
    column.values().map_or_else(|| Stamp::parse(column.text(row)), |values| Stamp::of_digits(values[row]))
}

/// A column's first stamps. Numbers count as such under a fitting name, if all of them spell one.
fn first_stamps(column: &Column) -> impl Iterator<Item = Stamp> {
    let rows = 0..column.rows().min(100);
    let is_stamped = column.values().is_none_or(|values| {
        let is_named =
            has_word(column, &TIME_WORDS) || has_word(column, &DATE_WORDS) || has_word(column, &["datetime"]);
        is_named
            && column.unit().is_bare()
            && rows.clone().all(|row| values[row].is_nan() || stamp(column, row).is_some())
    });
    rows.filter(move |_| is_stamped).filter_map(|row| stamp(column, row))
}

/// A workbook gives a date the time 00:00:00.
fn is_of_dates(column: &Column) -> bool {
    first_stamps(column).next().is_some()
        && first_stamps(column).all(|stamp| stamp.has_date() && stamp.clock().is_some_and(|clock| clock.0 == 0.0))
}

impl Table {
    /// The column that tells the time: the first of clock times, or else the first that is named or measured like one.
    pub fn time_column(&self) -> Option<&Column> {
        let is_measured = |column: &&Column| column.unit().dimension() == Unit::new("s").dimension();
        let columns = || self.columns().iter();
        let stamped = || columns().filter(|column| first_stamps(column).next().is_some_and(|stamp| stamp.has_time()));
        stamped()
            .find(|column| !is_of_dates(column))
            .or_else(|| stamped().next())
            .or_else(|| columns().find(|column| has_word(column, &TIME_WORDS)))
            .or_else(|| columns().find(is_measured))
            .or_else(|| columns().find(|column| column.kind() == Kind::Text && is_of_dates(column)))
    }

    /// The time of each row in seconds, NaN where there is none. Clock times count from the first of them.
    ///
    /// A column of dates beside a column of times is used, and so is a column of fractions of a second after it. Without
    /// dates, a clock that falls back by more than half its round has passed midnight.
    pub fn seconds(&self, name: &str) -> Result<Vec<f64>> {
        self.timeline(name).map(|timeline| timeline.seconds)
    }

    /// The columns that complete the times in the one at `position`: its dates, and its fractions with their unit in seconds.
    #[doc(hidden)]
    pub fn time_parts(&self, position: usize) -> (Option<&Column>, Option<(&Column, f64)>) {
        let column = &self.columns()[position];
        let Some(first) = first_stamps(column).next() else { return (None, None) };
        let dates = self.columns().iter().find(|other| !first.has_date() && is_of_dates(other));
        let is_whole = first_stamps(column).all(|stamp| stamp.clock().is_none_or(|clock| clock.0.fract() == 0.0));
        let fraction = self.columns().get(position + 1).filter(|_| is_whole).and_then(|next| {
            let (size, _) =
                FRACTIONS.iter().find(|(_, names)| names.split(' ').any(|name| name == folded(next.name())))?;
            let size = next.unit().conversion_to(&Unit::new("s")).map_or(*size, |to_seconds| to_seconds.slope());
            // One that counts on past a second is a time of its own.
            next.values()?
                .iter()
                .all(|part| part.is_nan() || (0.0..=1.0).contains(&(part * size)))
                .then_some((next, size))
        });
        (dates, fraction)
    }

    /// As [`seconds`](Self::seconds), with what they count from.
    #[doc(hidden)]
    pub fn timeline(&self, name: &str) -> Result<Timeline> {
        let position = self.find(name)?;
        let column = &self.columns()[position];
        if first_stamps(column).next().is_none() {
            if column.kind() == Kind::Text && column.stray().is_none() && self.rows() > 0 {
                refuse!(
                    "`{}` in column `{name}` is not a time in a form that hxlab knows. Give its format with the option `time-format`",
                    column.text(0)
                );
            }
            let (values, is_bare) = (column.numbers()?, column.unit().is_bare());
            if is_bare
                && values.iter().any(|value| value.fract() != 0.0)
                && values.iter().all(|value| !(*value < SERIALS.start || *value > SERIALS.end))
            {
                refuse!("column `{name}` may count seconds, or days as a spreadsheet does. Give it the unit s or d");
            }
            let seconds = if is_bare { values.into() } else { column.converted(&Unit::new("s"))?.numbers()?.into() };
            return Ok(Timeline { seconds, start: Some(0.0), base: Base::Elapsed });
        }
        let (dates, fraction) = self.time_parts(position);
        let [day_first, month_first] =
            [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| self.elapsed(column, dates, order));
        let mut timeline = match (day_first, month_first) {
            (Ok(one), Ok(other))
                if one.seconds.iter().zip(&other.seconds).any(|(one, other)| (one - other).abs() > 0.0) =>
            {
                refuse!(
                    "the dates of column `{name}` do not tell day from month. Set the option `dates` to day-first or month-first"
                )
            }
            (Ok(one), Ok(other)) if one.start != other.start => Timeline { start: None, ..one },
            (Ok(timeline), _) | (_, Ok(timeline)) => timeline,
            (Err(error), _) => return Err(error),
        };
        if let Some((parts, size)) = fraction {
            for (seconds, part) in timeline.seconds.iter_mut().zip(parts.numbers()?) {
                *seconds = ((*seconds + (part * size).max(0.0)) * 1e6).round() / 1e6;
            }
        }
        Ok(timeline)
    }

    fn elapsed(&self, column: &Column, dates: Option<&Column>, order: DateOrder) -> Result<Timeline> {
        let (mut first, mut previous, mut rounds, mut is_dated) = (None, f64::NEG_INFINITY, 0.0, false);
        let headed = [column].into_iter().chain(dates).find_map(|own| Zone::of_heading(&own.heading()));
        let of_row = |row: usize| {
            let fault = |what: &str| {
                let place = self.place(row).map(|place| place + ": ").unwrap_or_default();
                TableError(format!("{place}`{}` in column `{}` {what}", column.cell(row), column.name()))
            };
            let Some(own) = stamp(column, row) else {
                return if column.cell(row).is_empty() { Ok(f64::NAN) } else { Err(fault("is not a time")) };
            };
            let (clock, round) = own.clock().ok_or_else(|| {
                fault("may be hours and minutes, or minutes and seconds. Set the option `short-times` to h:m or m:s")
            })?;
            match Some(own).filter(Stamp::has_date).or_else(|| stamp(dates?, row)) {
                Some(dated) => {
                    let date = dated
                        .date(order)
                        .ok_or_else(|| fault("has its day and month in another order than the rest"))?;
                    (rounds, is_dated) = (date.duration_since(EPOCH).as_secs_f64(), true);
                }
                None if clock < previous - round / 2.0 => rounds += round,
                None => {}
            }
            previous = clock;
            let zone = own.zone.or(headed.filter(|_| is_dated));
            let (first_rounds, first_clock, first_zone) = *first.get_or_insert((rounds, clock, zone));
            let shift = match [zone, first_zone].map(|zone| zone.and_then(Zone::among_others)) {
                _ if zone == first_zone => 0,
                _ if zone.is_none() || first_zone.is_none() => {
                    let (own, other) = if zone.is_none() { ("no", "one") } else { ("a", "none") };
                    return Err(fault(&format!(
                        "has {own} zone, and the first time has {other}. Name the zone of the plain times in the heading, as in `time (UTC+01:00)`"
                    )));
                }
                [Some(own), Some(first)] => own - first,
                _ => {
                    return Err(fault(
                        "is in another zone than the first time, and that name may mean several. Write both as offsets, such as +01:00",
                    ));
                }
            };
            Ok(((rounds - first_rounds + clock - first_clock - 60.0 * f64::from(shift)) * 1e6).round() / 1e6)
        };
        let seconds = (0..self.rows()).map(of_row).collect::<Result<_>>()?;
        let (rounds, clock, zone) = first.unwrap_or_default();
        let (base, minutes) = match zone {
            Some(Zone::Offset(minutes)) => (Base::Zoned(minutes), minutes),
            _ => (if is_dated { Base::Local } else { Base::Clock }, 0),
        };
        Ok(Timeline { seconds, start: Some(rounds + clock - 60.0 * f64::from(minutes)), base })
    }
}
