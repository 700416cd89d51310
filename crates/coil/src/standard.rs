//! The reduction by today's accepted practice.

use hxlab_core::{Figure, Impossible, Notes, require, roots};
use hxlab_correlations::balance;
use hxlab_correlations::plate_fin::WAVY_SWITCH;
use hxlab_fluids::air::Air;

use crate::build::Coil;
use crate::streams::{Entering, stated_air};
use crate::wet::{Exchange, Saturation};
use crate::working::{Working, heat_from_air};
use crate::{CoilRun, EfficiencyBasis, ReducedRun, SurfaceState};

/// A coefficient in W/(m² K) that stands for no resistance at all on the air side.
const ENDLESS: f64 = 1e6;

/// The leaving air, and whether its state was measured rather than taken from the water's duty.
fn leaving_air(run: &CoilRun, entering: &Entering, water_duty: f64) -> Result<(Air, bool), Impossible> {
    let (inlets, moisture) = (&run.inlets, entering.air.humidity_ratio());
    let humidities = [run.humidity_ratio_out, run.relative_humidity_out, run.wet_bulb_out, run.dew_point_out];
    let measured = stated_air("outlet", run.air_out, inlets.air_pressure, humidities)?;
    require!(
        entering.has_humidity || measured.is_none_or(|air| air.humidity_ratio() == 0.0),
        "the outlet's humidity is given, but not the inlet's"
    );
    let with = |moisture| Air::of_ratio(run.air_out, inlets.air_pressure, moisture);
    if Saturation::new(&entering.air, inlets.air_pressure, inlets.water_in)?.is_none() {
        return Ok((with(moisture)?, true));
    }
    if let Some(measured) = measured {
        return Ok((if measured.humidity_ratio() < moisture { measured } else { with(moisture)? }, true));
    }
    let heat = run.air_duty.unwrap_or(water_duty) / entering.air_flow;
    let surplus = |moisture| with(moisture).map_or(f64::NAN, |leaving| heat_from_air(&entering.air, &leaving) - heat);
    if surplus(moisture) >= 0.0 {
        return Ok((with(moisture)?, true));
    }
    let found = roots::bracketed(surplus, 0.0, moisture, 0.0)
        .ok_or_else(|| Impossible::new("the duty is more than the air could give by losing all its vapour"))?;
    Ok((with(found)?, run.air_duty.is_some()))
}

/// The coefficient at which the coil passes `duty`.
fn air_coefficient(exchange: &Exchange<'_>, duty: f64, given_ua: Option<f64>) -> Result<f64, Impossible> {
    let nothing_left = |share: f64| {
        Impossible::new(format!(
            "no resistance is left for the air: the water side, the wall and any fouling take {} % of the whole",
            Figure(100.0 * share)
        ))
    };
    if exchange.saturation.is_some() {
        require!(given_ua.is_none(), "overall_coefficient cannot stand for a coil that may be wet. Leave it out");
        let most = exchange.at(ENDLESS).duty;
        require!(
            duty < most,
            "no resistance is left for the air: even without any, the coil could pass only {} W of the {} W measured",
            Figure(most),
            Figure(duty)
        );
        let excess = |ln_coefficient: f64| exchange.at(ln_coefficient.exp()).duty / duty - 1.0;
        return roots::bracketed(excess, -7.0, ENDLESS.ln(), 1e-12)
            .map(f64::exp)
            .ok_or_else(|| Impossible::new("the duty is too small to reduce"));
    }
    let (air_rate, difference) = (exchange.air_rate(), (exchange.air_in.temperature() - exchange.water_in).abs());
    let measured = || {
        exchange.bank(air_rate / exchange.water_rate).ntu_for(duty / (air_rate * difference)).map(|ntu| ntu * air_rate)
    };
    let ua = given_ua.map_or_else(measured, Ok)?;
    let inner_share = ua * exchange.inner_resistance;
    if inner_share >= 1.0 {
        return Err(nothing_left(inner_share));
    }
    exchange
        .coil
        .air_coefficient(EfficiencyBasis::Surface, ua / ((1.0 - inner_share) * exchange.coil.surfaces.outer_area))
}

pub(crate) fn reduce(run: &CoilRun, notes: &mut Notes) -> Result<ReducedRun, Impossible> {
    let (coil, inlets) = (Coil::new(&run.coil, notes)?, &run.inlets);
    require!(run.efficiency_basis == EfficiencyBasis::Surface, "efficiency_basis=fin is for method=popovski");
    let (lmtd, entering) = (inlets.checked_lmtd(run.air_out, run.water_out)?, inlets.entering()?);
    entering.liquid.check([("water_in", inlets.water_in), ("water_out", run.water_out)], notes)?;
    let water_duty = entering.water_flow
        * entering.liquid.at(inlets.water_in.midpoint(run.water_out))?.specific_heat
        * (run.water_out - inlets.water_in).abs();
    let (leaving, is_measured) = leaving_air(run, &entering, water_duty)?;
    let working = Working::new(&coil, inlets, &entering, leaving, run.water_out, notes)?;
    let exchange = &working.exchange;

    let sensible_duty = run.sensible_duty.unwrap_or(exchange.air_rate() * (run.air_out - inlets.air_in).abs());
    let air_duty = run.air_duty.unwrap_or_else(|| {
        if working.condensate > 0.0 {
            entering.air_flow * heat_from_air(&entering.air, &leaving)
        } else {
            sensible_duty
        }
    });
    require!(
        exchange.saturation.is_some() || air_duty <= (1.0 + run.imbalance_limit) * sensible_duty,
        "air_duty is {} times the sensible duty, as on a wet coil. Give the inlet's humidity, or use method=popovski",
        Figure(air_duty / sensible_duty)
    );
    let (hot, cold) = if inlets.cools() { (air_duty, water_duty) } else { (water_duty, air_duty) };
    let imbalance = is_measured.then(|| balance::imbalance(hot, cold, run.imbalance_limit, notes));
    if !is_measured {
        notes.remark(format_args!("the outlet's humidity is not measured, so there is no heat balance"));
    } else if !entering.has_humidity
        && inlets.cools()
        && imbalance.is_some_and(|imbalance| imbalance < -run.imbalance_limit)
    {
        notes.warn(format_args!("no humidity is given, so the coil is taken as dry"));
    }

    let (duty, outer_area) = (air_duty.midpoint(water_duty), coil.surfaces.outer_area);
    let air_coefficient =
        air_coefficient(exchange, duty, run.overall_coefficient.map(|coefficient| coefficient * outer_area))?;
    let fin_efficiency = coil.checked_fin_efficiency(air_coefficient, notes);
    let dry_resistance = 1.0 / (air_coefficient * coil.surface_efficiency(fin_efficiency) * outer_area);
    let passed = exchange.saturation.map(|_| exchange.at(air_coefficient));
    let (surface, air_resistance) =
        passed.as_ref().map_or((SurfaceState::Dry, dry_resistance), |passed| (passed.state, passed.air_resistance));
    let whole = air_resistance + exchange.inner_resistance;
    if air_resistance < 0.2 * whole {
        notes.warn(format_args!(
            "the air side holds only {:.2} % of the resistance, so its coefficient is very uncertain",
            Figure(100.0 * air_resistance / whole)
        ));
    }
    surface.note_frost(inlets.water_in, notes);

    let friction_factor = run
        .pressure_drop
        .map(|drop| (drop, working.pressure_terms()))
        .map(|(drop, (per_unit, acceleration))| (drop - acceleration) / per_unit);
    require!(
        friction_factor.is_none_or(|factor| factor > 0.0),
        "pressure_drop is less than the air's acceleration alone would cause"
    );
    let colburn_j = air_coefficient / working.coefficient_per_j();
    let published = run.fins.published(&coil, working.reynolds, working.reynolds < WAVY_SWITCH, notes)?;
    let [water_share, wall_share, fouling_share] = working.resistances.map(|resistance| resistance / whole);
    Ok(ReducedRun {
        air_duty,
        sensible_duty,
        water_duty,
        duty,
        imbalance,
        lmtd,
        overall_coefficient: 1.0 / ((dry_resistance + exchange.inner_resistance) * outer_area),
        water_reynolds: working.water_side.reynolds,
        water_coefficient: working.water_side.coefficient,
        water_resistance_share: water_share,
        wall_resistance_share: wall_share,
        fouling_resistance_share: fouling_share,
        air_resistance_share: air_resistance / whole,
        air_velocity: working.mass_velocity / working.air.density,
        air_coefficient,
        fin_efficiency,
        surface_efficiency: coil.surface_efficiency(fin_efficiency),
        reynolds: working.reynolds,
        colburn_j,
        friction_factor,
        j_ratio: published.map(|(j, _)| colburn_j / j),
        f_ratio: published.zip(friction_factor).map(|((_, f), own)| own / f),
        surface: Some(surface),
        wet_share: Some(passed.as_ref().map_or(0.0, |passed| passed.wet_share)),
        wet_fin_efficiency: passed.and_then(|passed| passed.wet_fin_efficiency),
        condensate: Some(working.condensate),
    })
}
