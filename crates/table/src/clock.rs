//! The time of each row of a log.

use hxlab_core::folded;
use hxlab_core::units::Unit;

use crate::time::{DateOrder, SERIALS, Stamp};
use crate::{Column, Kind, Result, Table, TableError, refuse};

const TIME_WORDS: [&str; 9] = ["time", "elapsed", "timestamp", "zeit", "temps", "tiempo", "tempo", "čas", "seconds"];

fn first_stamp(column: &Column) -> Option<Stamp> {
    (0..column.len().min(100)).find_map(|row| Stamp::parse(column.text(row)))
}

impl Table {
    /// The column that tells the time: the first of clock times, or else the first that is named or measured like one.
    pub fn time_column(&self) -> Option<&Column> {
        let is_named = |column: &&Column| folded(column.name()).split('_').any(|word| TIME_WORDS.contains(&word));
        let is_measured = |column: &&Column| column.unit().dimension() == Unit::new("s").dimension();
        let columns = || self.columns().iter();
        let stamped = columns().find(|column| first_stamp(column).is_some_and(|stamp| stamp.has_time()));
        stamped
            .or_else(|| columns().find(is_named))
            .or_else(|| columns().find(is_measured))
            .or_else(|| columns().find(|column| first_stamp(column).is_some()))
    }

    /// The time of each row in seconds, NaN where there is none. Clock times count from the first of them.
    ///
    /// A column of dates beside a column of times is used, and so is a column `ms` after it. Without dates, a clock that
    /// falls back by more than half its round has passed midnight.
    pub fn seconds(&self, name: &str) -> Result<Vec<f64>> {
        let position = self.find(name)?;
        let column = &self.columns()[position];
        if column.kind() != Kind::Text || first_stamp(column).is_none() {
            let values = column.numbers()?;
            if column.unit().is_bare()
                && values.iter().any(|value| value.fract() != 0.0)
                && values.iter().all(|value| !(*value < SERIALS.start || *value > SERIALS.end))
            {
                refuse!("column `{name}` may count seconds, or days as a spreadsheet does. Give it the unit s or d");
            }
            return Ok(if column.unit().is_bare() {
                values.into()
            } else {
                column.converted(&Unit::new("s"))?.numbers()?.into()
            });
        }
        let dates = self
            .columns()
            .iter()
            .find(|column| first_stamp(column).is_some_and(|stamp| stamp.has_date() && !stamp.has_time()));
        let milli = self.columns().get(position + 1).filter(|next| next.name() == "ms").and_then(|next| next.values());
        let [day_first, month_first] =
            [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| self.elapsed(column, dates, order));
        let mut seconds = match (day_first, month_first) {
            (Ok(one), Ok(other)) if one.iter().zip(&other).any(|(one, other)| (one - other).abs() > 0.0) => {
                refuse!(
                    "the dates of column `{name}` do not tell day from month. Set the option `dates` to day-first or month-first"
                )
            }
            (Ok(seconds), _) | (_, Ok(seconds)) => seconds,
            (Err(error), _) => return Err(error),
        };
        seconds
            .iter_mut()
            .zip(milli.unwrap_or_default())
            .for_each(|(seconds, milli)| *seconds += (milli / 1e3).max(0.0));
        Ok(seconds)
    }

    fn elapsed(&self, column: &Column, dates: Option<&Column>, order: DateOrder) -> Result<Vec<f64>> {
        let (mut first_date, mut first, mut previous, mut rounds) = (None, None, f64::NEG_INFINITY, 0.0);
        let of_row = |row: usize| {
            let text = column.text(row);
            let fault = |what: &str| {
                let place = self.place(row).map(|place| place + ": ").unwrap_or_default();
                TableError(format!("{place}`{text}` in column `{}` {what}", column.name()))
            };
            if text.is_empty() {
                return Ok(f64::NAN);
            }
            let stamp = Stamp::parse(text).ok_or_else(|| fault("is not a time"))?;
            let (clock, round) = stamp.clock().ok_or_else(|| {
                fault("may be hours and minutes, or minutes and seconds. Set the option `short-times` to h:m or m:s")
            })?;
            match Some(stamp).filter(Stamp::has_date).or_else(|| Stamp::parse(dates?.text(row))) {
                Some(dated) => {
                    let date = dated
                        .date(order)
                        .ok_or_else(|| fault("has its day and month in another order than the rest"))?;
                    rounds = date.duration_since(*first_date.get_or_insert(date)).as_secs_f64();
                }
                None if clock < previous - round / 2.0 => rounds += round,
                None => {}
            }
            previous = clock;
            Ok(((rounds + clock - *first.get_or_insert(rounds + clock)) * 1e6).round() / 1e6)
        };
        (0..self.rows()).map(of_row).collect()
    }
}
