//! The integration along a counterflow packing, in which a gas warms or cools the water that trickles against it.
//!
//! With N = σF/G on the dry gas, dW/dN = W_sat − W, and at a Lewis number of 1 dh/dN = h_sat − h, both taken at the water's
//! temperature. Unlike in Merkel's shortcut, the water's flow changes with what condenses or evaporates.

use hxlab_core::quadrature::runge_kutta;
use hxlab_core::roots;
use hxlab_fluids::water;

const MOST_UNITS: f64 = 30.0;

/// The gas in a packing. Its state is its enthalpy and its moisture, per kg of dry gas.
pub(crate) trait Transfer {
    /// The state of the gas when it is saturated at this temperature.
    fn saturated(&self, temperature: f64) -> [f64; 2];

    /// How fast its state changes with N, over water at this temperature.
    fn rates(&self, [enthalpy, moisture]: [f64; 2], water: f64) -> [f64; 2] {
        let saturated = self.saturated(water);
        [saturated[0] - enthalpy, saturated[1] - moisture]
    }
}

/// A packing whose water has known temperatures at both ends.
pub(crate) struct Packing<'a, T> {
    pub gas: &'a T,
    /// The gas's state at the bottom.
    pub entering: [f64; 2],
    /// The water fed at the top, per kg of dry gas.
    pub feed: f64,
    pub water_in: f64,
    pub water_out: f64,
}

/// What it takes to bring the water to its outlet temperature.
#[derive(Clone, Copy)]
pub(crate) struct Climbed {
    /// Transfer units on the dry gas, and on the water as it is at each height.
    pub gas_units: f64,
    pub water_units: f64,
    /// The gas's state at the top.
    pub leaving: [f64; 2],
    /// What the water gains from a kg of dry gas; negative if it evaporates.
    pub gained: f64,
}

/// The water's temperature at this enthalpy, by Newton's method on a nearly straight line.
fn water_temperature(enthalpy: f64) -> f64 {
    const PER_HEAT: f64 = 1.0 / 4187.0;
    (0..3).fold(enthalpy * PER_HEAT, |temperature, _| {
        (temperature + (enthalpy - water::enthalpy(temperature)) * PER_HEAT).max(0.0)
    })
}

impl<T: Transfer> Packing<'_, T> {
    /// Climbs from the bottom, where the water has gained so much, until the water is at its inlet temperature. The gas's
    /// enthalpy cannot serve to tell that, since it rises at first where a hot gas evaporates water that is near its wet bulb.
    fn climb(&self, gained: f64) -> Option<Climbed> {
        let (bottom, saturated) = (self.feed + gained, |temperature| self.gas.saturated(temperature)[0]);
        let drained = bottom * water::enthalpy(self.water_out);
        let water_at = |[enthalpy, moisture, _]: [f64; 3]| {
            let per_flow = 1.0 / (bottom - (self.entering[1] - moisture));
            ((drained - (self.entering[0] - enthalpy)) * per_flow, per_flow)
        };
        let slopes = |state: [f64; 3]| {
            let (enthalpy, per_flow) = water_at(state);
            let [heating, moistening] = self.gas.rates([state[0], state[1]], water_temperature(enthalpy));
            [heating, moistening, per_flow]
        };
        let target = water::enthalpy(self.water_in);
        let excess = |state| water_at(state).0 - target;
        // The step resolves the faster of the two streams' responses.
        let (warmest, direction) = (self.water_in.max(self.water_out), (self.water_in - self.water_out).signum());
        let step = (0.12 / (1.0 + (saturated(warmest) - saturated(warmest - 0.1)) / (418.7 * bottom))).max(1e-4);
        let (mut units, mut state) = (0.0, [self.entering[0], self.entering[1], 0.0]);
        while units < MOST_UNITS {
            let after = |step| runge_kutta(slopes, state, step);
            let next = after(step);
            if excess(next) * direction >= 0.0 {
                let rest = roots::bracketed(|part| excess(after(part)), 0.0, step, 1e-12 * step)?;
                let [enthalpy, moisture, water_units] = after(rest);
                return Some(Climbed { gas_units: units + rest, water_units, leaving: [enthalpy, moisture], gained });
            }
            (units, state) =
                (units + step, Some(next).filter(|next| (excess(*next) - excess(state)) * direction > 0.0)?);
        }
        None
    }

    /// The climb in which the water's gain, which lies between these two, is the gas's loss. None if the streams pinch.
    pub(crate) fn balanced(&self, least: f64, most: f64) -> Option<Climbed> {
        // Too high a guess may pinch, and then counts as too high.
        let miss = |climbed: &Climbed| climbed.gained - (self.entering[1] - climbed.leaving[1]);
        let (least, mut last) = (least.max(-0.9 * self.feed), None);
        // The gas's loss hardly depends on the guess, so secants nearly always end in a few climbs.
        let mut gained = 0f64.max(least).min(most);
        for _ in 0..7 {
            let Some(climbed) = self.climb(gained).filter(|_| (least..=most).contains(&gained)) else { break };
            let now = miss(&climbed);
            if now.abs() < 1e-12 {
                return Some(climbed);
            }
            gained -= last.replace((gained, now)).map_or(now, |(before, then)| now * (gained - before) / (now - then));
        }
        let mismatch = |gained: f64| self.climb(gained).map_or(1.0, |climbed| miss(&climbed));
        let gained = roots::bracketed(mismatch, least, most, 1e-13)?;
        self.climb(gained).filter(|climbed| miss(climbed).abs() < 1e-9)
    }
}
