//! `method=standard` and rating: against cell-by-cell models of the same coils, and against each other.
#![allow(clippy::unwrap_used)]

mod fine_grid;

use approx::assert_relative_eq;
use hxlab_coil::{CoilBuild, CoilRating, CoilRun, FinType, Fins, Inlets, RatedCoil, SurfaceState};
use hxlab_core::Notes;
use hxlab_core::model::{Calculation, Flow};
use hxlab_correlations::rows::Circuit;
use hxlab_geometry::CoilDimensions;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

fn coil(rows: u32, circuit: Circuit) -> CoilBuild {
    let fins = CoilDimensions::default()
        .face_height(0.3556)
        .face_width(0.503)
        .fin_thickness(0.1405e-3)
        .fin_pitch(2.515e-3)
        .fin_count(200);
    let tubes = fins
        .transverse_pitch(0.0254)
        .longitudinal_pitch(0.022)
        .tube_inner_diameter(9.33e-3)
        .tube_outer_diameter(10.23e-3);
    CoilBuild::default()
        .dimensions(tubes.rows(rows).tubes_per_row(14))
        .circuit(circuit)
        .circuits(7)
        .fin_conductivity(220.0)
        .tube_conductivity(380.0)
}

fn inlets(air_flow: f64, water_flow: f64, air_in: f64, water_in: f64) -> Inlets {
    Inlets::default()
        .air_flow(Flow::Mass(air_flow))
        .water_flow(Flow::Mass(water_flow))
        .air_in(air_in)
        .water_in(water_in)
}

fn as_measured(rating: &CoilRating, rated: &RatedCoil) -> CoilRun {
    CoilRun::default().coil(rating.coil).inlets(rating.inlets).air_out(rated.air_out).water_out(rated.water_out)
}

/// A heating coil marched cell by cell in Python, with CoolProp's properties.
#[test]
fn a_dry_coil_agrees_with_an_independent_calculation() {
    let rating = CoilRating::default()
        .coil(coil(5, Circuit::SinglePass))
        .inlets(inlets(0.2747, 1.4952, 10.83, 54.64).water_coefficient(5788.0));
    let rated = run(rating.fins(Fins::default().fin_type(FinType::Plain)));
    let found = [
        rated.air_out,
        rated.water_out,
        rated.pressure_drop.unwrap(),
        rated.reynolds,
        rated.colburn_j,
        rated.air_coefficient,
    ];
    assert_relative_eq!(
        &found[..],
        &[47.37407, 53.02441, 22.49741, 1494.308, 0.01259465, 43.51126][..],
        max_relative = 5e-4
    );
}

#[test]
fn wet_coils_agree_with_the_fine_grid() {
    let (mut worst_duty, mut worst_outlet, mut worst_coefficient, mut states) = (0.0_f64, 0.0_f64, 0.0_f64, Vec::new());
    for (rows, circuit) in [(2, Circuit::SinglePass), (3, Circuit::CounterCross), (6, Circuit::CounterCross)] {
        for (relative, water_flow) in
            [0.3, 0.4, 0.5, 0.65, 0.85].into_iter().flat_map(|relative| [(relative, 0.25), (relative, 0.8)])
        {
            let inlets = inlets(0.45, water_flow, 27.0, 7.0).relative_humidity_in(relative).water_coefficient(5000.0);
            let rating = CoilRating::default().coil(coil(rows, circuit)).inlets(inlets).air_coefficient(55.0);
            let (rated, grid) = (run(rating), fine_grid::solve(&rating));
            let reduced = run(as_measured(&rating, &rated).air_out(grid.air_out).water_out(grid.water_out));
            worst_duty = worst_duty.max((rated.duty / grid.duty - 1.0).abs());
            worst_outlet = worst_outlet.max((rated.air_out - grid.air_out).abs());
            worst_coefficient = worst_coefficient.max((reduced.air_coefficient / 55.0 - 1.0).abs());
            states.push(rated.surface);
        }
    }
    assert!(
        worst_duty < 0.008 && worst_outlet < 0.25 && worst_coefficient < 0.02,
        "{worst_duty} {worst_outlet} {worst_coefficient}"
    );
    assert!([SurfaceState::Dry, SurfaceState::PartlyWet, SurfaceState::Wet].iter().all(|state| states.contains(state)));
}

#[test]
fn rating_survives_the_jump_in_the_wavy_correlation() {
    let rating = CoilRating::default()
        .coil(coil(2, Circuit::CounterCross))
        .fins(Fins::default().fin_type(FinType::Wavy).corrugation_angle(0.245));
    for (air_in, water_in) in [(10.0, 90.0), (90.0, 10.0)] {
        let reynolds: Vec<f64> = (0..400)
            .map(|step| run(rating.inlets(inlets(0.17 + 1e-4 * f64::from(step), 0.5, air_in, water_in))).reynolds)
            .collect();
        assert!(reynolds[0] < 1000.0 && reynolds[399] > 1000.0, "{reynolds:?}");
    }
}

#[test]
fn what_cannot_be_reduced_says_why() {
    let measured = CoilRun::default()
        .coil(coil(1, Circuit::SinglePass))
        .inlets(inlets(0.4, 0.1, 20.0, 60.0))
        .air_out(30.0)
        .water_out(50.4);
    for (case, words) in [
        (measured.inlets(measured.inlets.water_coefficient(100.0)), "no resistance is left for the air"),
        (measured.air_out(50.0).water_out(31.1), "is beyond 1 single-pass rows"),
        (measured.air_duty(8000.0), "as on a wet coil"),
        (measured.relative_humidity_out(0.3), "but not the inlet's"),
        (measured.inlets(measured.inlets.wet_bulb_in(15.0).dew_point_in(5.0)), "disagree"),
    ] {
        let refusal = case.evaluate(&mut Notes::new()).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(13), ..ProptestConfig::default() })]

    #[test]
    fn reducing_a_rated_coil_returns_its_coefficient(
        rows in 1..7u32, single in any::<bool>(), flows in (0.15..1.2, 0.1..1.5), air_in in 20.0..45.0, relative in 0.0..=1.0, water_in in prop_oneof![2.0..16.0, 50.0..90.0]
    ) {
        let coil = coil(rows, if single { Circuit::SinglePass } else { Circuit::CounterCross }).water_fouling(1e-4);
        let inlets = inlets(flows.0, flows.1, air_in, water_in).relative_humidity_in(relative);
        let rating = CoilRating::default().coil(coil).inlets(inlets).fins(Fins::default().fin_type(FinType::Plain));
        let rated = run(rating);
        let measured = as_measured(&rating, &rated).pressure_drop(rated.pressure_drop.unwrap()).fins(rating.fins);
        for reduced in [run(measured.humidity_ratio_out(rated.humidity_ratio_out)), run(measured)] {
            assert_relative_eq!(&[reduced.j_ratio.unwrap(), reduced.f_ratio.unwrap()][..], &[1.0; 2][..], max_relative = 1e-4);
            prop_assert!(reduced.surface == Some(rated.surface) && reduced.imbalance.unwrap_or(0.0).abs() < 1e-4);
        }
    }
}
