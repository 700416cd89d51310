//! The reduction by today's accepted practice.

use hxlab_core::{Figure, Impossible, Notes, require, roots};
use hxlab_correlations::arrangement::counterflow;
use hxlab_correlations::rows::Circuit;
use hxlab_fluids::air::Air;

use crate::build::Coil;
use crate::exchange::{Exchange, Passed};
use crate::measured::{AirSide, Measured};
use crate::wet::Zones;
use crate::working::Working;
use crate::{CoilRun, EfficiencyBasis, ReducedRun, hazards};

/// A coefficient in W/(m² K) that stands for no resistance at all on the air side.
const ENDLESS: f64 = 1e5;
/// A duty that rises less than this with the coefficient, both in per cent, tells little of it.
const LEAST_SLOPE: f64 = 0.05;

/// The coefficient at which a dry coil passes `duty`.
fn dry_coefficient(
    coil: &Coil<'_>,
    exchange: &Exchange<'_>,
    duty: f64,
    given_ua: Option<f64>,
) -> Result<f64, Impossible> {
    let (air_rate, difference) = (exchange.air_rate(), (exchange.air_in.temperature() - exchange.water_in).abs());
    let measured = || {
        exchange.rows(air_rate / exchange.water_rate).ntu_for(duty / (air_rate * difference)).map(|ntu| ntu * air_rate)
    };
    let ua = given_ua.map_or_else(measured, Ok)?;
    let inner_share = ua * exchange.inner_resistance;
    require!(
        inner_share < 1.0,
        "no resistance is left for the air: the water side, the wall and any fouling take {} % of the whole",
        Figure(100.0 * inner_share)
    );
    coil.air_coefficient(EfficiencyBasis::Surface, ua / ((1.0 - inner_share) * coil.surfaces.outer_area))
}

/// A run of a coil that may be wet.
struct Search<'a> {
    measured: &'a Measured<'a>,
    zones: Zones,
}

impl Search<'_> {
    /// What the coil passes at this ln α, the air's side then, and the measured duty that counts.
    fn at(
        &mut self,
        exchange: &Exchange<'_>,
        ln_coefficient: f64,
        tolerance: f64,
    ) -> Result<(Passed, AirSide, f64), Impossible> {
        let passed = self.zones.solve(exchange, ln_coefficient.exp(), tolerance)?;
        let air = self.measured.air_side(exchange, &passed)?;
        Ok((passed, air, self.measured.duty(air.duty)))
    }

    /// Roughly the ln α at which the coil passes the measured duty, and how fast the ratio of the two rises with it.
    fn roughly(&mut self, exchange: &Exchange<'_>) -> Result<(f64, f64), Impossible> {
        let mut duties = |at: f64| self.at(exchange, at, 1e-6).map(|(passed, _, wanted)| (passed.duty, wanted));
        let mut from = 4.0;
        let mut step = duties(from).map(|(passes, wanted)| 0.3f64.copysign(wanted - passes))?;
        loop {
            let to = (from + step).clamp(-7.0, ENDLESS.ln());
            let (passes, wanted) = duties(to)?;
            if (passes - wanted) * step >= 0.0 {
                let mut excess = |at: f64| duties(at).map_or(f64::NAN, |(passes, wanted)| passes / wanted - 1.0);
                let found = roots::bracketed(&mut excess, from, to, 1e-3).unwrap_or(from);
                return Ok((found, (excess(found + 0.01) - excess(found - 0.01)) / 0.02));
            }
            require!(to > -7.0, "the duty is too small to reduce");
            require!(
                to < ENDLESS.ln(),
                "no resistance is left for the air: even without any, the coil could pass only {} W of the {} W measured",
                Figure(passes),
                Figure(wanted)
            );
            (from, step) = (to, 3.0 * step);
        }
    }
}

/// Roughly the per cent by which a coil's duty rises with each per cent of its air's coefficient.
fn responsiveness(exchange: &Exchange<'_>, passed: &Passed, coefficient: f64) -> f64 {
    let ([ntu, ratio], bank) = (passed.size, &exchange.bank);
    let effectiveness = counterflow(ntu, ratio);
    let fin = passed.wet_fin_efficiency.unwrap_or_else(|| bank.fin.efficiency(coefficient));
    let by_size = ntu * (1.0 - effectiveness) * (1.0 - ratio * effectiveness) / effectiveness;
    let by_fin = 1.0 - 0.93 * bank.fin_share * fin * (1.0 - fin) / bank.surface_efficiency(fin);
    by_size * by_fin * passed.air_resistance / (passed.air_resistance + exchange.inner_resistance)
}

/// Newton's method on ln α, with the zones and the properties settling along with it. None if that does not end soon, or the
/// coil is near its limit.
fn quickly<'a>(
    measured: &Measured<'_>,
    mut leaving: Air,
    exchange_at: impl Fn(Air) -> Result<Exchange<'a>, Impossible>,
) -> Option<(f64, Passed, AirSide)> {
    let (mut zones, mut exchange, mut coefficient) = (Zones::default(), exchange_at(leaving).ok()?, 50.0);
    let mut last_step = 1.0_f64;
    for _ in 0..25 {
        let passed = zones.step(&exchange, coefficient);
        let air = measured.air_side(&exchange, &passed).ok()?;
        let slope = responsiveness(&exchange, &passed, coefficient) * measured.independent_share(&air);
        let step = ((measured.duty(air.duty) / passed.duty).ln() / slope).clamp(-0.7, 0.7);
        let has_moved = (air.leaving.humidity_ratio() - leaving.humidity_ratio()).abs() > 3e-7;
        if !has_moved && step.abs() < 2e-6 && last_step.abs() < 2e-5 {
            return (slope > 2.0 * LEAST_SLOPE).then_some((coefficient * (1.0 + step), passed, air));
        }
        if has_moved {
            (leaving, exchange) = (air.leaving, exchange_at(air.leaving).ok()?);
        }
        (coefficient, last_step) = (Some(coefficient * step.exp()).filter(|next| (0.1..ENDLESS).contains(next))?, step);
    }
    None
}

/// The air's coefficient, what the coil passes at it, and the air's side of the balance.
fn settle(coil: &Coil<'_>, measured: &Measured<'_>, notes: &mut Notes) -> Result<(f64, Passed, AirSide), Impossible> {
    let (run, entering) = (measured.run, measured.entering);
    let working = |leaving| Working::new(coil, &run.inlets, entering, leaving, run.water_out, &mut Notes::muted());
    let mut leaving = measured.first_guess()?;
    if entering.saturation.is_none() {
        let exchange = working(leaving)?.exchange;
        let air = measured.dry_air_side(&exchange, leaving);
        require!(
            air.duty <= (1.0 + run.imbalance_limit) * air.sensible_duty,
            "air_duty is {} times the sensible duty, as on a wet coil. Give the inlet's humidity, or use method=popovski",
            Figure(air.duty / air.sensible_duty)
        );
        let given_ua = run.overall_coefficient.map(|coefficient| coefficient * coil.surfaces.outer_area);
        let coefficient = dry_coefficient(coil, &exchange, measured.duty(air.duty), given_ua)?;
        return Ok((coefficient, exchange.idle(coefficient), air));
    }
    require!(
        run.overall_coefficient.is_none(),
        "overall_coefficient cannot stand for a coil that may be wet. Leave it out"
    );
    if let Some(found) = quickly(measured, leaving, |leaving| Ok(working(leaving)?.exchange)) {
        return Ok(found);
    }
    let mut search = Search { measured, zones: Zones::default() };
    let (rough, slope) = search.roughly(&working(leaving)?.exchange)?;
    // The properties depend a little on the outlet's humidity, which may depend on the coefficient.
    let (mut ln_coefficient, mut step) = (rough, 1e-3_f64);
    for _ in 0..if slope > LEAST_SLOPE / 20.0 { 40 } else { 0 } {
        let (passed, air, wanted) =
            search.at(&working(leaving)?.exchange, ln_coefficient, (1e-4 * step.abs()).max(1e-12))?;
        let is_settled = step.abs() < 1e-6 && (air.leaving.humidity_ratio() - leaving.humidity_ratio()).abs() < 1e-9;
        step = ((1.0 - passed.duty / wanted) / slope).clamp(-0.1, 0.1);
        if is_settled && step.abs() < 1e-9 {
            if slope < LEAST_SLOPE {
                notes.warn(format_args!(
                    "the coil is so near its limit that 1 % in duty is {:.2} % in the air's coefficient",
                    Figure(1.0 / slope)
                ));
            }
            return Ok((ln_coefficient.exp(), passed, air));
        }
        (ln_coefficient, leaving) = (ln_coefficient + step, air.leaving);
    }
    notes.warn(format_args!("the coil is so near its limit that the duty hardly fixes the air's coefficient"));
    search.at(&working(leaving)?.exchange, rough, 1e-9).map(|(passed, air, _)| (rough.exp(), passed, air))
}

pub(crate) fn reduce(run: &CoilRun, notes: &mut Notes) -> Result<ReducedRun, Impossible> {
    let (coil, inlets) = (Coil::new(&run.coil, run.fins.corrugation(), notes)?, &run.inlets);
    require!(run.efficiency_basis == EfficiencyBasis::Surface, "efficiency_basis=fin is for method=popovski");
    let (lmtd, entering) = (inlets.checked_lmtd(run.air_out, run.water_out)?, inlets.entering()?);
    entering.liquid.check([("water_in", inlets.water_in), ("water_out", run.water_out)], notes)?;
    let measured = Measured::new(run, &entering)?;
    let (air_coefficient, passed, air) = settle(&coil, &measured, notes).map_err(|reason| measured.explain(reason))?;
    let working = Working::new(&coil, inlets, &entering, air.leaving, run.water_out, notes)?;
    let (exchange, outer_area) = (&working.exchange, coil.surfaces.outer_area);

    let (air_duty, sensible_duty, water_duty) = (air.duty, air.sensible_duty, measured.water_duty);
    let (hot, cold) = if inlets.cools() { (air_duty, water_duty) } else { (water_duty, air_duty) };
    let (duty, imbalance) = (measured.duty(air_duty), run.balance.judged(hot, cold, run.imbalance_limit, notes)?);
    if !entering.intake.has_humidity && inlets.cools() && imbalance < -run.imbalance_limit {
        notes.warn(format_args!("no humidity is given, so the coil is taken as dry"));
    }
    measured.note_humidity(exchange, &air, &passed, notes)?;

    let by_temperatures = exchange.air_rate() * (run.air_out - inlets.air_in).abs();
    if working.condensate > 0.0 && (sensible_duty / by_temperatures - 1.0).abs() > 0.01 {
        notes.warn(format_args!(
            "sensible_duty is not used on a wet coil. The air's temperatures give {} W",
            Figure(by_temperatures)
        ));
    }

    let fin_efficiency = coil.checked_fin_efficiency(air_coefficient, notes);
    let (dry_resistance, air_resistance) = (exchange.bank.dry_resistance(air_coefficient), passed.air_resistance);
    let whole = air_resistance + exchange.inner_resistance;
    if air_resistance < 0.2 * whole {
        notes.warn(format_args!(
            "the air side holds only {:.2} % of the resistance, so its coefficient is very uncertain",
            Figure(100.0 * air_resistance / whole)
        ));
    }

    if passed.wet_share > 0.0 && coil.circuit == Circuit::SinglePass && run.water_out - inlets.water_in > 25.0 {
        notes.warn(format_args!(
            "in a single pass with so large a rise of the water, a wet coil's coefficient may be up to 8 % too high"
        ));
    }
    hazards::note(&working, &entering, &passed, run.water_out, notes);

    let flow = &working.flow;
    let friction_factor = flow.friction_factor(run.pressure_drop, notes)?;
    let [j_ratio, f_ratio] = flow.ratios(&run.fins, air_coefficient, friction_factor, notes)?;
    let [water_share, wall_share, fouling_share] = working.resistances.map(|resistance| resistance / whole);
    Ok(ReducedRun {
        air_duty,
        sensible_duty,
        water_duty,
        duty,
        imbalance: Some(imbalance),
        lmtd,
        overall_coefficient: 1.0 / ((dry_resistance + exchange.inner_resistance) * outer_area),
        water_reynolds: working.water_side.reynolds,
        water_coefficient: working.water_side.coefficient,
        water_resistance_share: water_share,
        wall_resistance_share: wall_share,
        fouling_resistance_share: fouling_share,
        air_resistance_share: air_resistance / whole,
        air_velocity: flow.velocity(),
        air_coefficient,
        fin_efficiency,
        surface_efficiency: exchange.bank.surface_efficiency(fin_efficiency),
        reynolds: flow.reynolds,
        colburn_j: air_coefficient / flow.coefficient_per_j(),
        friction_factor,
        j_ratio,
        f_ratio,
        surface: Some(passed.state),
        wet_share: Some(passed.wet_share),
        wet_fin_efficiency: passed.wet_fin_efficiency,
        condensate: Some(working.condensate),
    })
}
