//! `method=popovski` against runs printed in the paper, and against its own defining equation.
#![allow(clippy::unwrap_used)]

use approx::{assert_abs_diff_eq, assert_relative_eq};
use hxlab_coil::{CoilBuild, CoilMethod, CoilRun, EfficiencyBasis, Inlets};
use hxlab_core::Notes;
use hxlab_core::model::{Calculation, Flow};
use hxlab_geometry::CoilDimensions;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn inlets() -> Inlets {
    Inlets::default().air_flow(Flow::Mass(0.595)).water_flow(Flow::Mass(0.228)).air_in(21.61).water_in(5.72)
}

/// The sixth run of table 4: flat fins.
fn measured() -> CoilRun {
    let dimensions = CoilDimensions::default()
        .face_height(0.468)
        .face_width(0.5)
        .fin_height(0.465)
        .fin_thickness(0.15e-3)
        .fin_pitch(2.6e-3)
        .transverse_pitch(33.3e-3)
        .longitudinal_pitch(28.8e-3)
        .tube_inner_diameter(11e-3)
        .tube_outer_diameter(12.3e-3)
        .rows(6)
        .tubes_per_row(14);
    CoilRun::default()
        .method(CoilMethod::Popovski)
        .coil(CoilBuild::default().dimensions(dimensions).circuits(16).fin_conductivity(220.0).tube_conductivity(372.0))
        .inlets(inlets())
        .air_out(15.40)
        .water_out(11.31)
        .air_duty(5359.0)
}

#[test]
fn the_printed_coefficients_give_the_printed_results() {
    let run = measured().sensible_duty(3812.0).overall_coefficient(18.16).inlets(inlets().water_coefficient(552.65));
    let reduced = run.efficiency_basis(EfficiencyBasis::Fin).evaluate(&mut Notes::new()).unwrap();
    assert_relative_eq!(reduced.water_duty, 5353.0, max_relative = 0.003);
    assert_relative_eq!(reduced.air_velocity, 3.361, max_relative = 0.003);
    assert_relative_eq!(reduced.air_coefficient, 45.00, max_relative = 0.02);
    assert_relative_eq!(reduced.reynolds, 6505.0, max_relative = 0.015);
    assert_relative_eq!(reduced.colburn_j, 0.0090, max_relative = 0.025);
    assert_abs_diff_eq!(reduced.fin_efficiency, 0.82, epsilon = 0.015);
}

#[test]
fn the_measurements_alone_give_the_printed_coefficients() {
    let reduced = measured().evaluate(&mut Notes::new()).unwrap();
    assert_relative_eq!(reduced.overall_coefficient, 18.16, max_relative = 0.05);
    assert_relative_eq!(reduced.water_coefficient, 552.65, max_relative = 0.05);
}

#[test]
fn a_volume_flow_is_taken_at_the_inlet() {
    // Water at 5.72 °C weighs 999.95 kg/m³, and dry air at 21.61 °C 1.1980 kg/m³.
    let by_volume =
        measured().inlets(inlets().water_flow(Flow::Volume(0.228 / 999.95)).air_flow(Flow::Volume(0.595 / 1.1980)));
    let [by_volume, by_mass] = [by_volume, measured()].map(|run| run.evaluate(&mut Notes::new()).unwrap());
    assert_relative_eq!(by_volume.water_duty, by_mass.water_duty, max_relative = 2e-5);
    assert_relative_eq!(by_volume.reynolds, by_mass.reynolds, max_relative = 1e-4);
}

#[test]
fn impossible_runs_name_the_input() {
    for (run, words) in [
        (measured().inlets(inlets().air_flow(Flow::Mass(-0.5))), "air_flow is -0.5 kg/s"),
        (measured().air_out(25.0), "air_out, 25 °C, must be below air_in"),
        (measured().water_out(5.0), "water_out, 5 °C, must be above water_in"),
        (measured().water_out(22.0), "air_in, 21.61 °C, must be above water_out"),
        (measured().inlets(inlets().water_in(-2.0)), "water_in is -2 °C"),
        (measured().inlets(inlets().water_coefficient(300.0)), "no resistance is left for the air"),
    ] {
        let refusal = run.evaluate(&mut Notes::new()).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..ProptestConfig::default() })]

    /// The three resistances, rebuilt from the paper's printed areas, add up to 1/k.
    #[test]
    fn the_result_satisfies_equation_6(overall in 2.0..60.0, water in 2000.0..9000.0) {
        let reduced = measured().overall_coefficient(overall).inlets(inlets().water_coefficient(water)).evaluate(&mut Notes::new()).unwrap();
        let air = reduced.sensible_duty / (reduced.air_duty * reduced.surface_efficiency * reduced.air_coefficient);
        assert_relative_eq!(air + 28.629 / 1.449 * (1.0 / water + 0.00065 / 372.0), 1.0 / overall, max_relative = 2e-4);
    }
}
