//! Sets the channels of one log or several side by side, at the same times.

use hxlab_core::{Figure, did_you_mean};
use hxlab_table::{Base, Column, Table, Timeline};
use indexmap::IndexMap;
use serde::Deserialize;

use super::method::{Method, SAME, Sampling};
use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::step::Step;
use crate::engine::stream::{Stream, check_room};
use crate::engine::tally::{Counts, Topic};
use crate::engine::uncertainty::listed;
use crate::error::{At, Error, Result, refuse};
use crate::steps::rigs::times;
use crate::study::given::{Given, List};

/// Puts one log or several on one time base, with their channels side by side.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Resample {
    /// The logs. A column whose name an earlier one has gains `_` and the name of its log.
    from: List<String>,
    /// The interval of the new rows, such as "10 s". Without it, the rows are at the times of the first log.
    every: Option<Given>,
    /// How a reading is found. By default `mean` if `every` is given, and otherwise `linear`.
    method: Option<Method>,
    /// The column of times: one for all logs, or one for each. By default, the one that looks like it.
    #[serde(default)]
    time: List<String>,
    /// What to add to the times of a log whose clock is off, as in `weather = "-1 h"`.
    #[serde(default)]
    shift: IndexMap<String, Given>,
    /// The longest break that `linear` and `hold` bridge. By default, five times each channel's usual interval.
    gap: Option<Given>,
}

struct Log<'a> {
    name: &'a str,
    time: String,
    /// Every column but the time and its parts.
    channels: Vec<Column>,
    timeline: Timeline,
    shift: Option<f64>,
}

fn described(base: Base) -> &'static str {
    match base {
        Base::Elapsed => "counts from its own start",
        Base::Clock => "has times without dates",
        Base::Local => "has dates and times without a zone",
        Base::Zoned(_) => "has times with an offset from UTC",
    }
}

impl Log<'_> {
    /// Takes its times as seconds since 1970, if they all would be moments from 2001 to 2096.
    fn take_unix_times(&mut self, context: &mut Context<'_>) {
        let seconds = &self.timeline.seconds;
        if self.timeline.base == Base::Elapsed && seconds.iter().all(|time| time.is_nan() || (1e9..4e9).contains(time))
        {
            context.say(format!("the times of `{}` are taken as seconds since 1970, in UTC", self.name));
            let first = seconds.iter().copied().fold(f64::NAN, f64::min).floor();
            self.timeline = Timeline {
                seconds: seconds.iter().map(|time| time - first).collect(),
                start: Some(first),
                base: Base::Zoned(0),
            };
        }
    }

    /// What its own clock showed at its first row.
    fn start(&self) -> f64 {
        self.timeline.start.unwrap_or(0.0)
            + if let Base::Zoned(minutes) = self.timeline.base { 60.0 * f64::from(minutes) } else { 0.0 }
    }

    /// Its times, counted from the start of `first`.
    fn times(&self, first: &Self, context: &Context<'_>) -> Result<Vec<f64>> {
        let (own, other, is_shifted) = (self.timeline.base, first.timeline.base, self.shift.or(first.shift).is_some());
        // Without dates, two logs are taken to start within half a day of each other.
        let by_the_clock = (self.start() - first.start() + 43_200.0).rem_euclid(86_400.0) - 43_200.0;
        let later = match (own, other) {
            (Base::Zoned(_), Base::Zoned(_)) => {
                self.timeline.start.unwrap_or(0.0) - first.timeline.start.unwrap_or(0.0)
            }
            (Base::Clock, Base::Clock | Base::Local) | (Base::Local, Base::Clock) => by_the_clock,
            _ if own == other => self.start() - first.start(),
            (Base::Elapsed, _) | (_, Base::Elapsed) if is_shifted => 0.0,
            (Base::Clock, _) | (_, Base::Clock) if is_shifted => by_the_clock,
            _ if is_shifted => self.start() - first.start(),
            _ => refuse!(
                at "from";
                "`{}` {}, but `{}` {}, so they cannot be aligned as they are. Say what to add to its times, even if that is nothing: {}",
                first.name, described(other), self.name, described(own),
                context.advice(format!("--shift {}=0s", self.name), format!("shift.{} = \"0 s\"", self.name))
            ),
        };
        Ok(self
            .timeline
            .seconds
            .iter()
            .map(|own| ((own + later + self.shift.unwrap_or(0.0)) * 1e6).round() / 1e6)
            .collect())
    }
}

impl Resample {
    fn log<'a>(&'a self, index: usize, context: &mut Context<'_>) -> Result<Log<'a>> {
        let name = &self.from[index];
        let table = context.whole(&context.source(name)?)?;
        let time = times::column(self.time.get(index).or(self.time.first()).map(String::as_str), &table, context)?;
        let (timeline, position) = (table.timeline(time).at("time")?, table.find(time)?);
        if timeline.start.is_none() {
            refuse!(
                "the dates of column `{time}` do not tell day from month. Set the option `dates` to day-first or month-first"
            );
        }
        let timed: Vec<usize> = (0..table.rows()).filter(|row| !timeline.seconds[*row].is_nan()).collect();
        let back = timed.windows(2).find(|pair| timeline.seconds[pair[1]] < timeline.seconds[pair[0]]);
        match back {
            Some(pair) => refuse!(
                "{}: the time goes back. Sort the rows first",
                table.place(pair[1]).unwrap_or_else(|| name.clone())
            ),
            None if timed.is_empty() => refuse!(at "time"; "column `{time}` of `{name}` has no times in it"),
            None => {}
        }
        let untimed = (0..table.rows()).filter(|row| timeline.seconds[*row].is_nan());
        context
            .tally(Topic::Remark(format!("of `{name}` left out, for want of a time")))
            .record(0, Counts::of_rows(&table, untimed));
        let warned = Counts::of_rows(&table, status::warned(&table).into_iter());
        context.tally(Topic::Remark(format!("of `{name}` with a warning, and counted all the same"))).record(0, warned);
        let (dates, fraction) = table.time_parts(position);
        let is_of_the_time = |column: &Column| {
            [&table.columns()[position]]
                .into_iter()
                .chain(dates)
                .chain(fraction.map(|own| own.0))
                .any(|own| own.name() == column.name())
        };
        let channels = table
            .columns()
            .iter()
            .filter(|column| !is_of_the_time(column) && !column.is_computed() && !column.shows_sources());
        let channels = channels.filter(|column| listed::owner(&table, column.name()).is_none()).cloned().collect();
        let shift = self
            .shift
            .get(name)
            .map(|shift| times::seconds(context.overrides.resolve(shift)?))
            .transpose()
            .at("shift")?;
        Ok(Log { name, time: table.columns()[position].name().into(), channels, timeline, shift })
    }

    /// The times of the new rows, and the end of the last. With `every`, they are its multiples on the first log's clock.
    fn grid(&self, logs: &[Log<'_>], times: &[Vec<f64>], every: Option<f64>) -> Result<(Vec<f64>, f64)> {
        let Some(every) = every else {
            let mut own: Vec<f64> = times[0].iter().copied().filter(|time| !time.is_nan()).collect();
            own.dedup();
            let end = own[own.len() - 1] + hxlab_stats::steady::interval(&own).max(4.0 * SAME);
            return Ok((own, end));
        };
        let (all, lead) = (|| times.iter().flatten().copied(), logs[0].start().rem_euclid(86_400.0));
        let [first, last] = [all().fold(f64::NAN, f64::min), all().fold(f64::NAN, f64::max)]
            .map(|time| ((time + lead + SAME) / every).floor());
        let width = logs.iter().map(|log| log.channels.len()).sum::<usize>() + 3;
        check_room(((last - first + 1.0) * width as f64) as usize)
            .map_err(|_| {
                Error::new(format!(
                    "{} rows are too many. Choose a longer interval, and check the logs' dates",
                    Figure(last - first + 1.0)
                ))
            })
            .at("every")?;
        let at = |index: f64| (((first + index) * every - lead) * 1e6).round() / 1e6;
        Ok(((0..=(last - first) as usize).map(|index| at(index as f64)).collect(), at(last - first + 1.0)))
    }
}

impl Step for Resample {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let every = times::duration(self.every.as_ref(), context).named("every")?;
        let gap = times::duration(self.gap.as_ref(), context).named("gap")?;
        if self.from.is_empty()
            || self.time.len() > 1 && self.time.len() != self.from.len()
            || every.is_some_and(|every| every < 1e-6)
        {
            refuse!(
                "name at least one log, one column of times for all or one for each, and an interval of a microsecond or more"
            );
        }
        if let Some(name) = self.shift.keys().find(|name| !self.from.contains(name)) {
            refuse!(at "shift"; "there is no log `{name}`. {}", did_you_mean(name, self.from.iter().map(String::as_str)));
        }
        if context.checking {
            // Which columns tell the time shows only in their cells.
            self.from.iter().try_for_each(|name| context.source(name).map(drop))?;
            return Err(Error::deferred());
        }
        let mut logs: Vec<Log<'_>> =
            (0..self.from.len()).map(|index| self.log(index, context)).collect::<Result<_>>()?;
        if logs.iter().any(|log| matches!(log.timeline.base, Base::Local | Base::Zoned(_))) {
            logs.iter_mut().for_each(|log| log.take_unix_times(context));
        }
        let times: Vec<Vec<f64>> = logs.iter().map(|log| log.times(&logs[0], context)).collect::<Result<_>>()?;
        let (wanted, end) = self.grid(&logs, &times, every)?;
        let method = self.method.unwrap_or(if every.is_some() { Method::Mean } else { Method::Linear });
        let sampling = Sampling { times: &wanted, end, method, gap };
        let mut table = Table::new(vec![logs[0].timeline.base.column(
            &logs[0].time,
            logs[0].timeline.start.unwrap_or(0.0),
            &wanted,
        )])?;
        let mut lacking = Vec::new();
        for (log, times) in logs.iter().zip(&times) {
            for column in &log.channels {
                let mut found = sampling.column(column, times)?;
                while table.names().any(|name| name == found.name()) {
                    found =
                        found.clone().named(&format!("{}_{}", found.name(), log.name.replace(['-', '.', ' '], "_")));
                }
                let empty = found.values().map_or(0, |values| values.iter().filter(|value| value.is_nan()).count());
                lacking.extend((empty > 0).then(|| format!("{} in {empty}", found.name())));
                if let Some(stray) = column.stray() {
                    context.say(format!("column `{}` is taken as text, since {stray}", column.name()));
                }
                table = listed::with_column(&table, found)?;
            }
        }
        if !lacking.is_empty() {
            lacking.truncate(8);
            context.say(format!(
                "of {} rows, some lie outside a log or in a break, and have no reading: {}",
                wanted.len(),
                lacking.join(", ")
            ));
        }
        Ok(Some(Stream::of(table)))
    }
}
