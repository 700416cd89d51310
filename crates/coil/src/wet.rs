//! The heat that a coil passes at a given air-side coefficient: dry, partly wet or wet.
//!
//! A dry coil follows the exact row relation. A wet one follows the same relation on the enthalpy potential
//! (Threlkeld), with its fins evaluated at α b/c_p. A partly wet one is a dry part and a wet part in series, which meet
//! where the mean surface reaches the dew point. Each part keeps the whole coil's correction to counterflow.

use hxlab_core::{Impossible, Notes, choices, polynomial, roots};
use hxlab_correlations::arrangement::{counterflow, counterflow_ntu};
use hxlab_correlations::rows::RowBank;
use hxlab_fluids::air::{Air, Humidity};

use crate::build::Coil;

choices! {
    /// Whether vapour condenses on a coil.
    pub enum SurfaceState {
        /// Nowhere
        Dry = "dry",
        /// On part of it
        PartlyWet = "partly-wet",
        /// Everywhere
        Wet = "wet",
    }
}

impl SurfaceState {
    pub(crate) fn note_frost(self, water_in: f64, notes: &mut Notes) {
        if self != Self::Dry && water_in < 0.0 {
            notes.warn(format_args!("the liquid enters below 0 °C, so frost may form, which is not allowed for"));
        }
    }
}

/// The enthalpy of saturated air between the entering water and the air's dew point, as a cubic through four points.
#[derive(Clone, Copy)]
pub(crate) struct Saturation {
    pub dew_point: f64,
    coldest: f64,
    powers: [f64; 4],
}

impl Saturation {
    /// None if the water is too warm for anything to condense.
    pub(crate) fn new(air: &Air, pressure: f64, water_in: f64) -> Result<Option<Self>, Impossible> {
        let Some(dew_point) =
            (air.humidity_ratio() > 0.0).then(|| air.dew_point()).flatten().filter(|dew_point| *dew_point > water_in)
        else {
            return Ok(None);
        };
        let step = (dew_point - water_in).max(1.0) / 3.0;
        let at = |steps: f64| {
            Air::moist(water_in + steps * step, pressure, Humidity::Relative(1.0)).map(|air| air.enthalpy())
        };
        let (a, b, c, d) = (at(0.0)?, at(1.0)?, at(2.0)?, at(3.0)?);
        let (first, second, third) = (b - a, c - 2.0 * b + a, d - 3.0 * (c - b) - a);
        let powers = [
            a,
            (first - second / 2.0 + third / 3.0) / step,
            (second - third) / (2.0 * step * step),
            third / (6.0 * step.powi(3)),
        ];
        Ok(Some(Self { dew_point, coldest: water_in, powers }))
    }

    fn enthalpy(&self, temperature: f64) -> f64 {
        polynomial(&self.powers, temperature - self.coldest)
    }

    /// The slope of the chord between two temperatures, which may be equal.
    fn slope(&self, one: f64, other: f64) -> f64 {
        let (a, b) = (one - self.coldest, other - self.coldest);
        self.powers[1] + self.powers[2] * (a + b) + self.powers[3] * (a * a + a * b + b * b)
    }

    fn temperature(&self, enthalpy: f64) -> f64 {
        (0..8).fold(self.dew_point, |guess, _| guess - (self.enthalpy(guess) - enthalpy) / self.slope(guess, guess))
    }
}

/// A coil with its flows and properties settled.
pub(crate) struct Exchange<'a> {
    pub coil: &'a Coil<'a>,
    /// Dry air in kg/s, and its specific heat with its vapour, per kg of dry air.
    pub air_flow: f64,
    pub specific_heat: f64,
    pub air_in: Air,
    pub water_in: f64,
    pub water_rate: f64,
    /// From the fins' root to the water, in K/W.
    pub inner_resistance: f64,
    pub saturation: Option<Saturation>,
    /// The share of the air's loss of enthalpy that reaches the water; the rest drains with the condensate.
    pub kept: f64,
}

pub(crate) struct Passed {
    /// Heat to or from the water.
    pub duty: f64,
    pub air_out: f64,
    pub wet_share: f64,
    pub state: SurfaceState,
    pub wet_fin_efficiency: Option<f64>,
    /// The air side's resistance in K/W, condensation included.
    pub air_resistance: f64,
}

impl Exchange<'_> {
    pub(crate) fn air_rate(&self) -> f64 {
        self.air_flow * self.specific_heat
    }

    pub(crate) fn bank(&self, capacity_ratio: f64) -> RowBank {
        RowBank::default()
            .circuit(self.coil.build.circuit)
            .rows(self.coil.build.dimensions.rows)
            .capacity_ratio(capacity_ratio)
    }

    /// The NTU of the counterflow exchanger that does as well as this coil.
    fn as_counterflow(&self, ntu: f64, capacity_ratio: f64) -> f64 {
        counterflow_ntu(self.bank(capacity_ratio).ntu(ntu).effectiveness(), capacity_ratio).min(ntu)
    }

    pub(crate) fn at(&self, coefficient: f64) -> Passed {
        let (coil, air_in, air_rate) = (self.coil, self.air_in.temperature(), self.air_rate());
        let film = coefficient * coil.surfaces.outer_area;
        let air_resistance = 1.0 / (film * coil.surface_efficiency(coil.fin.efficiency(coefficient)));
        let (ua, ratio) = (1.0 / (air_resistance + self.inner_resistance), air_rate / self.water_rate);
        let effectiveness = self.bank(ratio).ntu(ua / air_rate).effectiveness();
        let fall = effectiveness * (air_in - self.water_in);
        let mut dry = Passed {
            duty: air_rate * fall.abs(),
            air_out: air_in - fall,
            wet_share: 0.0,
            state: SurfaceState::Dry,
            wet_fin_efficiency: None,
            air_resistance,
        };
        let Some(saturation) = self.saturation else { return dry };
        let cold_end = dry.air_out - self.water_in;
        if dry.air_out - cold_end * ua / film >= saturation.dew_point {
            let roots_are_wet = self.water_in + cold_end * ua * self.inner_resistance < saturation.dew_point;
            dry.state = if roots_are_wet { SurfaceState::PartlyWet } else { SurfaceState::Dry };
            return dry;
        }
        self.wet(coefficient, &saturation, &dry, counterflow_ntu(effectiveness, ratio).min(ua / air_rate))
    }

    fn wet(&self, coefficient: f64, saturation: &Saturation, dry: &Passed, dry_ntu: f64) -> Passed {
        let (coil, air_in, water_in, flow, air_rate) =
            (self.coil, self.air_in.temperature(), self.water_in, self.air_flow, self.air_rate());
        let (film, entering) = (coefficient * coil.surfaces.outer_area, self.air_in.enthalpy());
        let surface_drop = 1.0 / (film * (dry.air_resistance + self.inner_resistance));
        // The wet part's water outlet, and its mean root and surface temperatures, at which the slopes are taken.
        let mut temperatures = [water_in, water_in, saturation.dew_point];
        let mut passed = None;
        for _ in 0..200 {
            let [water_between, root, surface] = temperatures;
            let (water_mean, fin_slope) = (water_in.midpoint(water_between), saturation.slope(root, surface));
            let fin_efficiency = coil.fin.efficiency(coefficient * fin_slope / self.specific_heat);
            let wet_film = film * coil.surface_efficiency(fin_efficiency) / self.specific_heat;
            let conductance =
                1.0 / (1.0 / wet_film + self.kept * self.inner_resistance * saturation.slope(water_mean, root));
            let ratio = self.kept * flow * saturation.slope(water_in, water_between) / self.water_rate;
            let wet_ntu = self.as_counterflow(conductance / flow, ratio);
            // The saturation curve sags below its chord, so the chord is lowered to the curve's mean.
            let [first, middle, last] =
                [water_in, water_mean, water_between].map(|temperature| saturation.enthalpy(temperature));
            let at_inlet = first - 2.0 / 3.0 * (first.midpoint(last) - middle);
            // The dry part's and the wet part's loss of enthalpy, in W, when this share of the coil is wet.
            let split = |share: f64| {
                let (dry_gain, wet_gain) = (
                    counterflow((1.0 - share) * dry_ntu, air_rate / self.water_rate) * air_rate,
                    counterflow(share * wet_ntu, ratio),
                );
                let (dry_alone, feedback) = (dry_gain * (air_in - water_in), dry_gain * self.kept / self.water_rate);
                let wet =
                    wet_gain * (flow * (entering - at_inlet) - dry_alone) / (1.0 - wet_gain * feedback).max(1e-12);
                (dry_alone - feedback * wet, wet)
            };
            let above_dew = |share: f64| {
                let (dry, wet) = split(share);
                let (air, water) = (air_in - dry / air_rate, water_in + self.kept * wet / self.water_rate);
                air - (air - water) * surface_drop - saturation.dew_point
            };
            let share =
                if above_dew(1.0) <= 0.0 { 1.0 } else { roots::bracketed(above_dew, 0.0, 1.0, 1e-14).unwrap_or(0.0) }
                    .max(1e-9);
            let (dry_part, wet_part) = split(share);

            // The air in the wet part heads for one effective saturated state.
            let approach = -(-share * film / air_rate).exp_m1();
            let effective = saturation.temperature(entering - (dry_part + wet_part / approach) / flow);
            let air_between = air_in - dry_part / air_rate;
            let new_between = water_in + self.kept * wet_part / self.water_rate;
            let new_root = water_in.midpoint(new_between) + self.kept * wet_part / share * self.inner_resistance;
            let new_surface = new_root + (1.0 / wet_film - self.specific_heat / film) * wet_part / share / fin_slope;
            passed = Some(Passed {
                duty: dry_part + self.kept * wet_part,
                air_out: air_between + approach * (effective - air_between),
                wet_share: share,
                state: if share < 1.0 { SurfaceState::PartlyWet } else { SurfaceState::Wet },
                wet_fin_efficiency: Some(fin_efficiency),
                air_resistance: 1.0 / ((1.0 - share) / dry.air_resistance + share * wet_film * fin_slope),
            });
            let next = [new_between, new_root, new_surface]
                .map(|temperature| temperature.min(saturation.dew_point + 2.0).max(water_in));
            if next
                .iter()
                .zip(std::mem::replace(&mut temperatures, next))
                .all(|(next, last)| (next - last).abs() < 1e-10)
            {
                break;
            }
        }
        passed.unwrap_or(Passed { ..*dry })
    }
}
