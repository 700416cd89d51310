//! The reduction of Popovski and Andreevski (2013), with what the paper leaves unsaid recovered from its tables.

use hxlab_core::{Figure, Impossible, Notes, require};
use hxlab_fluids::Coolant;
use hxlab_fluids::air::Air;

use crate::build::Coil;
use crate::{CoilRun, EfficiencyBasis, ReducedRun, streams};

pub(crate) fn reduce(run: &CoilRun, notes: &mut Notes) -> Result<ReducedRun, Impossible> {
    let coil = Coil::new(&run.coil, notes)?;
    let (dimensions, surfaces) = (&run.coil.dimensions, &coil.surfaces);
    let lmtd = streams::checked_lmtd(run)?;
    let cools = run.air_in > run.water_in;

    let liquid = Coolant::water(run.water_pressure);
    liquid.check([("water_in", run.water_in), ("water_out", run.water_out)], notes)?;
    let water = liquid.at((run.water_in + run.water_out) / 2.0)?;
    let air = Air::dry((run.air_in + run.air_out) / 2.0, run.air_pressure)?.properties();
    let water_flow = run.water_flow.mass(|| Ok(liquid.at(run.water_in)?.density))?;
    let air_flow = run.air_flow.mass(|| Ok(Air::dry(run.air_in, run.air_pressure)?.properties().density))?;

    let water_duty = water_flow * water.specific_heat * (run.water_out - run.water_in).abs();
    let sensible_duty = run.sensible_duty.unwrap_or(air_flow * air.specific_heat * (run.air_out - run.air_in).abs());
    let air_duty = run.air_duty.unwrap_or(sensible_duty);
    let duty = (air_duty + water_duty) / 2.0;
    let imbalance = if cools { air_duty - water_duty } else { water_duty - air_duty } / duty;
    if imbalance.abs() > run.imbalance_limit {
        let (missed, limit) = (Figure(100.0 * imbalance), Figure(100.0 * run.imbalance_limit));
        notes.warn(format_args!("the heat balance is off by {missed:.3} % (limit {limit} %)"));
    }
    let wet_factor = air_duty / sensible_duty;
    if wet_factor < 1.0 - run.imbalance_limit || !cools && wet_factor > 1.0 + run.imbalance_limit {
        notes.warn(format_args!(
            "air_duty is {} times the sensible duty, which condensation cannot explain",
            Figure(wet_factor)
        ));
    }

    // Resistances in m² K/W on the outer area. The paper treats the wall as plane, on the inner area.
    let overall_coefficient = run.overall_coefficient.unwrap_or(duty / (surfaces.outer_area * lmtd));
    let water_side = coil.water_side(run.water_coefficient, water_flow, &water, notes)?;
    let area_ratio = surfaces.outer_area / surfaces.inner_area;
    let wall_thickness = (dimensions.tube_outer_diameter - dimensions.tube_inner_diameter) / 2.0;
    let water_share = overall_coefficient * area_ratio / water_side.coefficient;
    let wall_share = overall_coefficient * area_ratio * wall_thickness / run.coil.tube_conductivity;
    let air_share = 1.0 - water_share - wall_share;
    require!(
        air_share > 0.0,
        "no resistance is left for the air: the wall and a water_coefficient of {} W/(m2 K) take {} % of the whole",
        Figure(water_side.coefficient),
        Figure(100.0 * (water_share + wall_share))
    );

    let air_coefficient = air_coefficient(&coil, run.efficiency_basis, overall_coefficient / (air_share * wet_factor))?;
    let fin_efficiency = coil.fin.efficiency(air_coefficient);
    if fin_efficiency < 0.5 {
        notes.warn(format_args!(
            "the fin efficiency is {:.2}, below the 0.5 that Schmidt's fin is meant for",
            Figure(fin_efficiency)
        ));
    }
    let mass_velocity = air_flow / surfaces.gross_free_area;
    Ok(ReducedRun {
        air_duty,
        sensible_duty,
        water_duty,
        duty,
        imbalance,
        lmtd,
        overall_coefficient,
        water_reynolds: water_side.reynolds,
        water_coefficient: water_side.coefficient,
        water_resistance_share: water_share,
        wall_resistance_share: wall_share,
        air_resistance_share: air_share,
        air_velocity: mass_velocity / air.density,
        air_coefficient,
        fin_efficiency,
        surface_efficiency: coil.surface_efficiency(fin_efficiency),
        reynolds: mass_velocity * dimensions.longitudinal_pitch / air.viscosity,
        colburn_j: air_coefficient / (mass_velocity * air.specific_heat) * (1.8 * air.prandtl.powf(0.3) - 0.8),
    })
}

/// Solves α η(α) = `effective` by the paper's iteration from η = 0.8.
///
/// η falls no faster than 1/√α, so each pass at least halves the error in ln α.
fn air_coefficient(coil: &Coil<'_>, basis: EfficiencyBasis, effective: f64) -> Result<f64, Impossible> {
    let mut coefficient = effective / 0.8;
    for _ in 0..100 {
        let fin = coil.fin.efficiency(coefficient);
        let next = effective / if basis == EfficiencyBasis::Fin { fin } else { coil.surface_efficiency(fin) };
        if (next - coefficient).abs() <= 1e-14 * next {
            return Ok(next);
        }
        coefficient = next;
    }
    Err(Impossible::new("the air coefficient and the fin efficiency do not converge"))
}
