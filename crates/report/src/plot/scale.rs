//! From values to places along an axis, and its ticks.

use hxlab_core::{Figure, Rounding};

/// `low` and `high` are logarithms on a logarithmic scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    pub is_logarithmic: bool,
    /// The places of `low` and `high`.
    pub ends: (f64, f64),
}

impl Scale {
    /// A scale that holds `values`, with `margin` of their range to spare at each end.
    pub(super) fn over(values: impl Iterator<Item = f64>, is_logarithmic: bool, margin: f64) -> Self {
        let scaled =
            values.map(|value| if is_logarithmic { value.log10() } else { value }).filter(|value| value.abs() < 1e300);
        let (low, high) = scaled.fold((f64::NAN, f64::NAN), |(low, high), value| (value.min(low), value.max(high)));
        let (low, high) = if low.is_nan() { (0.0, 1.0) } else { (low, high) };
        let is_flat = high - low <= 1e-12 * high.abs() + 1e-290;
        let spare =
            if is_flat { if high.abs() < 1e-280 { 1.0 } else { 0.05 * high.abs() } } else { margin * (high - low) };
        Self { low: low - spare, high: high + spare, is_logarithmic, ends: (0.0, 1.0) }
    }

    /// Not finite for a value that the scale cannot show.
    pub(super) fn place(&self, value: f64) -> f64 {
        let scaled = if self.is_logarithmic { value.log10() } else { value };
        self.ends.0 + (scaled - self.low) / (self.high - self.low) * (self.ends.1 - self.ends.0)
    }

    /// Round values with their labels, about `wanted` of them at most.
    pub(super) fn ticks(&self, wanted: usize) -> Vec<(f64, String)> {
        if !self.is_logarithmic {
            return even(self.low, self.high, wanted);
        }
        let (first, last) = (self.low.floor() as i32, self.high.ceil() as i32);
        let is_inside = |value: &f64| (self.low..=self.high).contains(&value.log10());
        let of = |steps: &[f64]| {
            (first..=last)
                .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)))
                .filter(is_inside)
                .collect::<Vec<f64>>()
        };
        let fine = of(&[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0]);
        if fine.len() < 4 {
            return even(10f64.powf(self.low), 10f64.powf(self.high), wanted - 1);
        }
        let values = [fine, of(&[1.0, 2.0, 5.0])]
            .into_iter()
            .find(|values| values.len() <= wanted + 1)
            .unwrap_or_else(|| of(&[1.0]));
        values
            .iter()
            .step_by(values.len().div_ceil(wanted + 1).max(1))
            .map(|value| (*value, Figure(*value).to_string()))
            .collect()
    }
}

fn even(low: f64, high: f64, wanted: usize) -> Vec<(f64, String)> {
    let rough = (high - low) / wanted as f64;
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| *step >= rough).unwrap_or(10.0 * power);
    let decimals = -(step.log10() + 1e-9).floor();
    let label = |value: f64| {
        let mut text = String::new();
        let is_plain = decimals <= 5.0 && low.abs().max(high.abs()) < 1e7;
        let digits = (value.abs().log10().floor() + decimals + 1.0).clamp(1.0, 15.0) as usize;
        // Writing to a String cannot fail.
        let _ = Rounding::Decimals(decimals.max(0.0) as u8).write(value, &mut text);
        if is_plain {
            text
        } else if value == 0.0 {
            "0".into()
        } else {
            format!("{value:.0$e}", digits - 1)
        }
        .replace('-', "−")
    };
    let first = (low / step).ceil();
    (0..=wanted)
        .map(|index| (first + index as f64) * step)
        .filter(|value| *value <= high)
        .map(|value| (value, label(value)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_labelled_alike() {
        let labels = |values: [f64; 2], is_logarithmic| {
            let ticks = Scale::over(values.into_iter(), is_logarithmic, 0.05).ticks(7);
            ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels([-0.2, 0.9], false), "−0.2 0.0 0.2 0.4 0.6 0.8");
        assert_eq!(labels([900.0, 4100.0], true), "1000 1500 2000 3000 4000");
        assert_eq!(labels([0.01, 1e3], true), "0.01 0.1 1 10 100 1000");
        assert_eq!(labels([0.0, 3e-7], false), "0 5e−8 1.0e−7 1.5e−7 2.0e−7 2.5e−7 3.0e−7");
    }
}
