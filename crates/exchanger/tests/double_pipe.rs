//! Double pipes against the paper's table, an independent calculation, and each other.
#![allow(clippy::unwrap_used)]

use approx::assert_relative_eq;
use hxlab_core::Notes;
use hxlab_core::model::{Calculation, Flow};
use hxlab_exchanger::double_pipe::{Bank, DoublePipe, PipeMethod, Rating, Sizing, Temperatures, WallMaterial};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

fn pipe(method: PipeMethod) -> DoublePipe {
    DoublePipe::default()
        .method(method)
        .tube_inner_diameter(0.0136)
        .tube_outer_diameter(0.0172)
        .shell_inner_diameter(0.0372)
        .wall_material(WallMaterial::Steel)
}

fn temperatures() -> Temperatures {
    Temperatures::default().hot_in(140.0).hot_out(80.0).cold_in(70.0).cold_out(90.0)
}

#[test]
fn reproduces_the_papers_table_at_one_metre_a_second() {
    let sized = run(Sizing::default().pipe(pipe(PipeMethod::Vaskovic)).temperatures(temperatures()).velocity(1.0));
    let at = sized.performance;
    let found = [at.tube_coefficient, at.annulus_coefficient, at.overall_coefficient, sized.duty];
    assert_relative_eq!(&found[..], &[9451.8, 3576.8, 2355.6, 36485.0][..], max_relative = 1e-4);
    assert_relative_eq!(&[at.duty_per_length, sized.length][..], &[2937.0, 12.4][..], max_relative = 3e-3);
}

/// Worked out separately in Python, with CoolProp's water and the correlations of ht and fluids.
#[test]
fn the_standard_method_agrees_with_an_independent_calculation() {
    let pipe = pipe(PipeMethod::Standard).hot_pressure(1e6).tube_fouling(1e-4).annulus_fouling(2e-4).roughness(45e-6);
    let sized = run(Sizing::default()
        .pipe(pipe.tube_loss_coefficient(3.0).pump_efficiency(0.6))
        .temperatures(temperatures())
        .velocity(1.0));
    let at = sized.performance;
    let found = [
        sized.duty,
        at.tube_coefficient,
        at.annulus_coefficient,
        sized.length,
        at.tube_pressure_drop,
        at.annulus_pressure_drop,
        at.pumping_power,
    ];
    assert_relative_eq!(
        &found[..],
        &[35044.6, 8414.5, 3644.3, 20.748, 22838.6, 3941.2, 8.3517][..],
        max_relative = 2e-3
    );
}

#[test]
fn the_turbulent_formula_warns_in_slow_flow() {
    let mut notes = Notes::new();
    Sizing::default()
        .pipe(pipe(PipeMethod::Vaskovic))
        .temperatures(temperatures())
        .velocity(0.02)
        .evaluate(&mut notes)
        .unwrap();
    assert!(notes.has_warning() && notes.text().starts_with("the tube's Re is 1016,"), "{}", notes.text());
}

#[test]
fn a_bank_rounds_up_and_cools_further_at_part_load() {
    // The paper's tube passes 36 485 W at 1 m/s in 12.4 m, and 21 891 W at 0.6 m/s and 1951 W/m, so in 11.22 m.
    let bank = Bank::default().pipe(pipe(PipeMethod::Vaskovic)).temperatures(temperatures()).duty(500e3);
    assert_eq!((run(bank).tube_count, run(bank.length(11.22)).tube_count), (14, 23));
    let (full, half) = (run(bank), run(bank.load(0.5)));
    assert!(half.actual_hot_out < full.actual_hot_out && full.actual_hot_out < 80.0 && full.actual_duty > 500e3);
    assert_relative_eq!(half.actual_duty, 0.5 * 500e3 * (140.0 - half.actual_hot_out) / 60.0, max_relative = 1e-10);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(10), ..ProptestConfig::default() })]

    #[test]
    fn rating_inverts_sizing_in_every_regime(decades in -2.0..0.5f64, hot_in in 30.0..180.0, fall in 0.05..0.95, rise in 0.05..0.95, fouling in 0.0..1e-3) {
        let (hot_out, cold_out) = (hot_in - fall * (hot_in - 10.0), 10.0 + rise * (hot_in - 10.0));
        for pipe in [PipeMethod::Standard, PipeMethod::Vaskovic].map(|method| pipe(method).tube_fouling(fouling)) {
            let at = Temperatures::default().hot_in(hot_in).hot_out(hot_out).cold_in(10.0).cold_out(cold_out);
            let sized = run(Sizing::default().pipe(pipe).temperatures(at).velocity(10f64.powf(decades)));
            let rating = Rating::default().pipe(pipe).length(sized.length).hot_in(hot_in).cold_in(10.0);
            let rated = run(rating.velocity(sized.performance.velocity).cold_flow(Flow::Mass(sized.performance.cold_flow)));
            assert_relative_eq!(&[rated.hot_out, rated.cold_out, rated.duty][..], &[hot_out, cold_out, sized.duty][..], max_relative = 1e-9);
        }
    }
}
