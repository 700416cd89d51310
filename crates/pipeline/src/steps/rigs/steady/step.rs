//! Turns a log into runs: one row of means for each steady period, or for each given window.

use hxlab_core::Figure;
use hxlab_table::{Column, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use super::band::Band;
use super::explain;
use super::log::Log;
use super::scatter::{self, Scatter, Scatters};
use crate::engine::context::Context;
use crate::engine::status;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::{Counts, Topic};
use crate::engine::uncertainty::stated::{self, Statement};
use crate::engine::uncertainty::{listed, results};
use crate::error::{At, Result, refuse};
use crate::steps::account::Method;
use crate::steps::rigs::times::{self, duration, seconds};
use crate::study::given::{Given, List};
use crate::study::uncertainty::Uncertainty;

const METHOD: Method = Method {
    name: "steady",
    summary: "Steady periods",
    text: "A period is steady while every watched channel stays within its band of its mean. The uncertainty of a mean \
           counts correlated readings as fewer independent ones, and includes any stated uncertainty of the instrument.",
};

/// Turns a log into runs: one row of means for each steady period, or for each given window. It also makes NAME.log,
/// NAME.events and NAME.bands.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Steady {
    /// The log.
    from: String,
    /// The column of times. By default, the one that looks like it.
    time: Option<String>,
    /// The least duration of a steady period, such as "2 min".
    window: Option<Given>,
    /// How far each watched column may stray from its mean: in its own unit, with a unit, or in % of the mean.
    /// Without any, every channel is watched within a band that is proposed from its noise.
    #[serde(default)]
    bands: IndexMap<String, Given>,
    /// Times to average over in place of a search, each as "10min..15min".
    #[serde(default)]
    windows: List<String>,
    /// The standard uncertainty of each column's instrument, which is combined with the scatter of its mean.
    #[serde(default)]
    instrument: IndexMap<String, Given>,
    /// Columns that tell separate logs apart, such as `file`.
    #[serde(default)]
    by: List<String>,
    /// The longest break that a period may span. By default, five times the usual interval.
    gap: Option<Given>,
    /// Leave spikes out of the search and the means.
    #[serde(default)]
    skip_spikes: bool,
    /// Leave out the rows that carry a warning.
    #[serde(default)]
    skip_warnings: bool,
    /// Describes the instruments' errors, and asks for more than `u_NAME` of the means.
    #[serde(default)]
    uncertainty: Uncertainty,
}

fn bands(given: &IndexMap<String, Given>, head: &Table, context: &Context<'_>) -> Result<Vec<Band>> {
    given
        .iter()
        .map(|(name, band)| context.overrides.resolve(band).and_then(|band| Band::new(head, name, band)).named(name))
        .collect()
}

fn without_warned(table: &Table, context: &mut Context<'_>) -> Result<Table> {
    let warned = status::warned(table);
    context
        .tally(Topic::Remark("with a warning, and left out".into()))
        .record(0, Counts::of_rows(table, warned.iter().copied()));
    Ok(table.take(&status::others(table, &warned))?)
}

/// The table NAME.bands.
fn band_table(watched: &[Band], log: &Table) -> Result<Table> {
    let names = Column::of_text("column", watched.iter().map(|band| log.columns()[band.column].name()));
    Ok(Table::new(vec![names, Column::of_text("band", watched.iter().map(|band| band.shown(log)))])?)
}

impl Steady {
    /// A band for every channel that can be watched.
    fn proposed(&self, table: &Table, time: &str, window: f64, context: &mut Context<'_>) -> Result<Vec<Band>> {
        let (times, mut watched, mut unwatched) = (table.seconds(time).at("time")?, Vec::new(), Vec::new());
        let others: Vec<usize> =
            self.by.iter().map(String::as_str).chain([time]).filter_map(|name| table.position(name)).collect();
        for (position, column) in table.columns().iter().enumerate().filter(|(position, _)| !others.contains(position))
        {
            if column.values().is_some() && !column.shows_sources() && listed::owner(table, column.name()).is_none() {
                match Band::proposed(position, column, &times, window) {
                    Ok(band) => watched.push(band),
                    Err(reason) => unwatched.push(format!("{} ({reason})", column.name())),
                }
            }
        }
        if watched.is_empty() {
            refuse!("no band can be proposed for any channel: {}. Give the bands yourself", unwatched.join(", "));
        }
        let bands = watched.iter().map(|band| format!("{} {}", table.columns()[band.column].name(), band.shown(table)));
        context.say(format!("bands proposed from the log's noise: {}", bands.collect::<Vec<_>>().join(", ")));
        if !unwatched.is_empty() {
            context.say(format!("not watched: {}", unwatched.join(", ")));
        }
        Ok(watched)
    }

    /// The runs with their uncertainties. `watched` and `instruments` are of the columns of `log`.
    fn finished(
        &self,
        runs: Table,
        mut scatters: Scatters,
        log: &Table,
        [watched, instruments]: [&[Band]; 2],
        context: &mut Context<'_>,
    ) -> Result<Stream> {
        let (column, name) = (
            |band: &Band| &log.columns()[band.column],
            |band: &Band| super::means::own_name(log.columns()[band.column].name()),
        );
        let statement = |(band, (key, given)): (&Band, (&String, &Given))| {
            Statement::of_figure(key, "instrument", band.as_figure(column(band).unit()), given)
        };
        let statements: Vec<Statement> = instruments.iter().zip(&self.instrument).map(statement).collect();
        let sources = stated::sources(&statements, &self.uncertainty, context)?;
        stated::note_twins(&sources, context);
        let instruments = instruments
            .iter()
            .map(name)
            .zip(statements.into_iter().filter_map(|statement| statement.figure).zip(sources))
            .collect();
        scatters.values_mut().for_each(|periods| periods.resize(runs.rows(), Scatter::default()));
        let runs = scatter::completed(runs, &scatters, &instruments, context)?;
        let runs = scatter::with_notes_on_freedom(&runs, &scatters, |own| {
            watched.is_empty() || watched.iter().any(|band| name(band) == own)
        })?;
        context.tally(Topic::Status).record(0, Counts::of_statuses(&runs));
        results::reported(
            Stream::of(runs),
            &scatters.keys().map(String::as_str).collect::<Vec<_>>(),
            &self.uncertainty,
            context,
        )
    }
}

impl Step for Steady {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        let table = if self.skip_warnings { without_warned(&table, context)? } else { table };
        context.hand_on(METHOD);
        let mut scatters = Scatters::new();
        let mut watched = bands(&self.bands, &table, context).at("bands")?;
        let instruments = bands(&self.instrument, &table, context).at("instrument")?;
        let (window, gap) = (
            duration(self.window.as_ref(), context).named("window")?,
            duration(self.gap.as_ref(), context).named("gap")?,
        );
        let span = |text: &String| match text.split_once("..").map(|(from, to)| (seconds(from), seconds(to))) {
            Some((from, to)) if !text.contains(':') && from.clone()? < to.clone()? => Ok((from?, to?)),
            _ => refuse!(
                "`{text}` is not a window of time. Write it as in 10min..15min, counting clock times from the first row"
            ),
        };
        let windows: Vec<(f64, f64)> = self.windows.iter().map(span).collect::<Result<_>>().at("windows")?;
        if window.is_some() != windows.is_empty() {
            refuse!(
                "{}",
                context.advice(
                    "give either --window, the least duration of a steady period, or --windows".into(),
                    "give either `window`, the least duration of a steady period, or `windows`".into()
                )
            );
        }
        for (later, (from, to)) in windows.iter().enumerate() {
            if let Some(earlier) = windows[..later].iter().position(|other| other.0 < *to && *from < other.1) {
                context.say(format!(
                    "the windows {} and {} overlap, so some readings count twice. A time without a unit is in seconds",
                    self.windows[earlier], self.windows[later]
                ));
            }
        }
        let keys = table.select(&self.by).at("by")?;
        if table.rows() == 0 {
            self.time.iter().try_for_each(|time| table.find(time).map(drop)).at("time")?;
            context.keep_part("bands", band_table(&watched, &table)?)?;
            let log = Log::empty(table);
            context.keep_part("log", log.marked(&[], 0)?)?;
            context.keep_part("events", log.events(&self.by)?)?;
            let runs = super::means::table(&log, &[], 0, &watched, &mut scatters)?;
            return self.finished(runs, scatters, &log.table, [&watched, &instruments], context).map(Some);
        }
        let time = times::column(self.time.as_deref(), &table, context)?;
        let (mut runs, mut logs, mut events, mut count) = (Vec::new(), Vec::new(), Vec::new(), 0);
        if let Some(window) = window.filter(|_| watched.is_empty()) {
            watched = self.proposed(&table, time, window, context)?;
        }
        context.keep_part("bands", band_table(&watched, &table)?)?;
        let (groups, mut reason) = (keys.groups()?, None);
        for rows in &groups {
            let log = Log::new(
                if groups.len() == 1 { table.clone() } else { table.take(rows)? },
                time,
                &watched,
                gap,
                self.skip_spikes,
            )?;
            let periods = match window {
                Some(window) => log.steady_periods(&watched, window),
                None => windows.iter().map(|window| log.within(*window)).collect::<Result<_>>().at("windows")?,
            };
            if let Some(window) = window {
                explain::dead_stretches(&log, &watched, window).iter().for_each(|words| context.say(words));
                reason =
                    reason.or_else(|| (count + periods.len() == 0).then(|| explain::nothing(&log, &watched, window)));
            }
            let (first, last) = (log.times[0] - log.longest_step, log.times[log.times.len() - 1] + log.longest_step);
            for (text, _) in self.windows.iter().zip(&windows).filter(|(_, (from, to))| *from < first || *to > last) {
                context.say(format!("the log covers only part of the window {text}"));
            }
            runs.push(super::means::table(&log, &periods, count, &watched, &mut scatters)?);
            logs.push(log.marked(&periods, count)?);
            events.push(log.events(&self.by)?);
            count += periods.len();
        }
        let events = Table::stack(&events)?;
        if events.rows() > 0 {
            let kinds = events.column("event")?;
            let of_kind = |kind: &str| (0..events.rows()).filter(|row| kinds.text(*row) == kind).count();
            let see = context.advice("--show events".into(), format!("table `{}.events`", context.step));
            context.say(format!("gaps in the log: {}; spikes: {}. See {see}", of_kind("gap"), of_kind("spike")));
        }
        if count == 0 {
            let window = Figure(window.unwrap_or(0.0));
            context.say(format!("no period of {window} s is steady. {}", reason.unwrap_or_default()));
            context.found_nothing = true;
        }
        context.keep_part("log", Table::stack(&logs)?)?;
        context.keep_part("events", events)?;
        self.finished(Table::stack(&runs)?, scatters, &table, [&watched, &instruments], context).map(Some)
    }
}
