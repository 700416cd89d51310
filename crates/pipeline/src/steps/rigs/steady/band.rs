//! How far a watched channel may stray, as it is given or as its own noise suggests.

use hxlab_core::Figure;
use hxlab_core::units::{Measure, Unit};
use hxlab_table::{Column, Table};

use crate::error::{Result, refuse};

/// A proposed band in standard deviations of the noise. Pure noise leaves it about once in a million readings.
const DEVIATIONS: f64 = 5.0;
/// The fewest readings from which the noise of a window is judged.
const FEWEST: usize = 6;

/// A distance from a column's mean.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub column: usize,
    pub size: f64,
    pub is_share: bool,
}

impl Band {
    pub(super) fn new(head: &Table, name: &str, text: &str) -> Result<Self> {
        let (column, given): (usize, Measure) = (head.find(name)?, text.parse()?);
        let own = head.columns()[column].unit();
        head.columns()[column].numbers()?;
        if given.value < 0.0 {
            refuse!("`{text}` is below zero");
        }
        let is_share = given.unit.to_string() == "%" && !own.to_string().starts_with('%');
        let size = match is_share {
            true if own.is_temperature() => refuse!("a percentage of a temperature has no meaning. Give it in K"),
            true => given.value / 100.0,
            false if given.unit.is_bare() => given.value,
            false if own.is_bare() => given.unit.of_difference().to_si()?.apply(given.value),
            false => given.unit.of_difference().conversion_to(&own.of_difference())?.apply(given.value),
        };
        Ok(Self { column, size, is_share })
    }

    /// The same as an uncertainty of the column, whose unit is `unit`.
    pub(super) fn as_figure(&self, unit: &Unit) -> Measure {
        match self.is_share {
            true => Measure { value: 100.0 * self.size, unit: Unit::new("%") },
            false => Measure { value: self.size, unit: unit.of_difference() },
        }
    }

    pub(super) fn at(&self, mean: f64) -> f64 {
        if self.is_share { self.size * mean.abs() } else { self.size }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// The level of some readings, and their standard deviation about a straight line, so that a ramp is not taken for noise.
fn level_and_noise(readings: &[(f64, f64)]) -> (f64, f64) {
    let count = readings.len() as f64;
    let sum = |term: &dyn Fn(f64, f64) -> f64| readings.iter().map(|(time, value)| term(*time, *value)).sum::<f64>();
    let (middle, level) = (sum(&|time, _| time) / count, sum(&|_, value| value) / count);
    let slope = sum(&|time, value| (time - middle) * (value - level))
        / sum(&|time, _| (time - middle).powi(2)).max(f64::MIN_POSITIVE);
    (level, (sum(&|time, value| (value - level - slope * (time - middle)).powi(2)) / (count - 2.0)).sqrt())
}

/// The level and the noise in each stretch of this length that has readings enough. `phase` shifts them by a share of it.
fn stretches(readings: &[(f64, f64)], length: f64, phase: f64) -> Vec<(f64, f64)> {
    let stretches =
        readings.chunk_by(|one, next| (one.0 / length + phase).floor() == (next.0 / length + phase).floor());
    stretches.filter(|own| own.len() >= FEWEST).map(level_and_noise).collect()
}

/// The stretches from which the noise is judged. A window that is nearly as long as the plateaus mostly holds a step, which
/// is no noise. Shorter stretches are then taken, provided that some whole window is as quiet as they are.
fn samples(readings: &[(f64, f64)], window: f64) -> Vec<(f64, f64)> {
    let usual = |stretches: &[(f64, f64)]| median(stretches.iter().map(|own| own.1).collect());
    let (whole, short) = (stretches(readings, window, 0.0), stretches(readings, window / 4.0, 0.0));
    let quiet = usual(&short);
    let has_a_quiet_window = |phase: u32| {
        let shifted = stretches(readings, window, f64::from(phase) / 16.0);
        // The first and the last are cut short.
        shifted.iter().skip(1).rev().skip(1).any(|own| own.1 <= 1.5 * quiet)
    };
    if usual(&whole) > 3.0 * quiet && (0..16).any(has_a_quiet_window) { short } else { whole }
}

impl Band {
    /// The band that a channel's noise suggests, or why it is better left unwatched.
    pub(super) fn proposed(
        position: usize,
        column: &Column,
        times: &[f64],
        window: f64,
    ) -> std::result::Result<Self, &'static str> {
        let all = times.iter().copied().zip(column.values().unwrap_or_default().iter().copied());
        let readings: Vec<(f64, f64)> = all.filter(|(time, value)| (time + value).is_finite()).collect();
        let steps = || readings.windows(2).map(|pair| pair[1].1 - pair[0].1);
        let finest = steps().map(f64::abs).filter(|step| *step > 0.0).fold(f64::INFINITY, f64::min);
        if readings.is_empty() {
            return Err("empty");
        }
        if finest.is_infinite() {
            return Err("constant");
        }
        if steps().all(|step| step > 0.0) && !column.unit().is_temperature() {
            return Err("a counter");
        }
        let windows = readings.chunk_by(|one, next| (one.0 / window).floor() == (next.0 / window).floor()).count();
        let timed: Vec<f64> =
            times.iter().filter(|time| time.is_finite()).map(|time| (time / window).floor()).collect();
        if windows < timed.chunk_by(|one, next| one == next).count() {
            return Err("empty for a while");
        }
        let noises = samples(&readings, window);
        if noises.is_empty() {
            return Err("read too seldom for this window");
        }
        // Noise that grows with the level, as a flow's does, is more nearly the same in every window as a share.
        let usual = |figure: fn(&(f64, f64)) -> f64| {
            let usual = median(noises.iter().map(figure).collect());
            (usual, median(noises.iter().map(|own| (figure(own) / usual).ln().abs()).collect()))
        };
        let (amount, share) = (usual(|own| own.1), usual(|own| own.1 / own.0.abs()));
        let is_share = share.1 < 0.8 * amount.1
            && share.0 < 0.1
            && amount.0 > finest
            && !column.unit().is_temperature()
            && !column.unit().to_string().starts_with('%');
        // The last digit of a quiet channel flickers up and down. A channel without any noise only steps.
        let finest_steps: Vec<bool> =
            steps().filter(|step| *step != 0.0 && step.abs() < 1.5 * finest).map(|step| step > 0.0).collect();
        let flickers =
            finest_steps.windows(2).filter(|pair| pair[0] != pair[1]).count() > 2 && finest_steps.len() > noises.len();
        let size = if is_share {
            DEVIATIONS * share.0
        } else {
            (DEVIATIONS * amount.0).max(if flickers { 1.5 * finest } else { 0.0 })
        };
        // It is rounded as it is shown, so that giving it back yields the same periods.
        Ok(Self { column: position, size: format!("{size:.1e}").parse().unwrap_or(size), is_share })
    }

    /// As a user would write it.
    pub(super) fn shown(&self, table: &Table) -> String {
        let Measure { value, unit } = self.as_figure(table.columns()[self.column].unit());
        format!("{} {unit}", Figure(value)).trim_end_matches([' ', '-']).into()
    }
}
