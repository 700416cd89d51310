//! Exchanger relations and correlations against ht 1.2, their limits, and a plain cell model.
#![allow(clippy::unwrap_used)]

use approx::assert_relative_eq;
use hxlab_core::Notes;
use hxlab_core::model::Calculation;
use hxlab_correlations::annulus::{AnnulusFlow, tube_equivalent};
use hxlab_correlations::arrangement::Arrangement::{self, *};
use hxlab_correlations::arrangement::FlowPattern;
use hxlab_correlations::comparison::TwoSurfaces;
use hxlab_correlations::digon::DigonFlow;
use hxlab_correlations::friction::{FrictionCorrelation, TubeFriction};
use hxlab_correlations::lmtd::Terminals;
use hxlab_correlations::rows::{Circuit, RowBank};
use hxlab_correlations::tube::{TubeCorrelation, TubeFlow};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const ALL: [Arrangement; 6] =
    [Counterflow, Parallel, CrossflowUnmixed, CrossflowCminMixed, CrossflowCmaxMixed, ShellAndTube];

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

fn pattern(arrangement: Arrangement) -> FlowPattern {
    FlowPattern::default().arrangement(arrangement)
}

#[test]
fn effectiveness_and_f_agree_with_ht() {
    let expected = [
        0.7746003264394359,
        0.6334752877547574,
        0.7324092524821475,
        0.7175464361494597,
        0.7020127152802531,
        0.6930921317145714,
    ];
    assert_relative_eq!(
        &ALL.map(|each| pattern(each).effectiveness(2.0, 0.5))[..],
        &expected[..],
        max_relative = 1e-12
    );
    assert_relative_eq!(
        pattern(ShellAndTube).shells(3).effectiveness(3.0, 0.8),
        0.777898323593807,
        max_relative = 1e-13
    );
    let terminals = Terminals::default().hot_in(130.0).hot_out(80.0).cold_in(20.0).cold_out(70.0);
    for (shells, factor) in [(1, 0.8710034847038669), (2, 0.9703627339742578)] {
        assert_relative_eq!(
            run(terminals.pattern(pattern(ShellAndTube).shells(shells))).correction_factor,
            factor,
            max_relative = 1e-13
        );
    }
}

#[test]
fn the_awkward_ratios_are_ordinary() {
    for each in ALL.map(pattern).into_iter().flat_map(|each| [each, each.shells(3)]) {
        assert_relative_eq!(each.effectiveness(1.5, 0.0), 1.0 - (-1.5f64).exp(), max_relative = 1e-14);
        assert_relative_eq!(each.effectiveness(1.5, 1.0 - 1e-14), each.effectiveness(1.5, 1.0), max_relative = 1e-13);
        assert_relative_eq!(each.effectiveness(1e4, 0.5), each.limit(0.5), max_relative = 1e-9);
        assert_eq!((each.effectiveness(0.0, 0.5), each.ntu(0.0, 0.5)), (0.0, Ok(0.0)));
    }
    assert!(pattern(Parallel).ntu(0.6, 1.0).unwrap_err().to_string().ends_with("is 0.5"));
}

#[test]
fn tube_correlations_agree_with_ht_and_fluids() {
    let nusselt = |correlation, reynolds, prandtl, shortness| {
        run(TubeFlow::default()
            .correlation(correlation)
            .reynolds(reynolds)
            .prandtl(prandtl)
            .diameter_over_length(shortness))
        .nusselt
    };
    assert_relative_eq!(nusselt(TubeCorrelation::Auto, 1500.0, 5.0, 0.01), 6.58746433882207, max_relative = 1e-13);
    assert_relative_eq!(nusselt(TubeCorrelation::Auto, 5e4, 3.0, 0.0), 226.2504986424914, max_relative = 1e-13);
    assert_relative_eq!(
        nusselt(TubeCorrelation::DittusBoelterHeating, 5e4, 3.0, 0.0),
        204.9992826660905,
        max_relative = 1e-13
    );
    assert_relative_eq!(
        nusselt(TubeCorrelation::DittusBoelterCooling, 5e4, 3.0, 0.0),
        183.67084156597147,
        max_relative = 1e-13
    );
    let rough = TubeFriction::default().reynolds(5e4).relative_roughness(1e-3);
    assert_relative_eq!(run(rough).darcy_friction, 0.02418693996435248, max_relative = 1e-13);
    assert_relative_eq!(
        run(rough.correlation(FrictionCorrelation::Colebrook)).darcy_friction,
        0.024020783975372002,
        max_relative = 1e-13
    );
    assert_relative_eq!(
        run(TubeFriction::default().reynolds(2800.0)).darcy_friction,
        0.0412910959480335,
        max_relative = 1e-13
    );
}

#[test]
fn out_of_range_warns_and_a_negative_nusselt_number_fails() {
    let (flow, mut notes) = (TubeFlow::default().correlation(TubeCorrelation::Gnielinski).prandtl(3.0), Notes::new());
    flow.reynolds(2000.0).evaluate(&mut notes).unwrap();
    assert!(notes.text().contains("Re is 2000, outside the range of Gnielinski's correlation"));
    assert!(flow.reynolds(900.0).evaluate(&mut notes).is_err());
}

#[test]
fn the_regimes_join_without_a_jump() {
    let tube = |reynolds| {
        TubeFlow::default().reynolds(reynolds).prandtl(5.0).diameter_over_length(0.01).nusselt(&mut Notes::new())
    };
    let annulus = |reynolds| {
        AnnulusFlow { reynolds, prandtl: 5.0, diameter_ratio: 0.5, diameter_over_length: 0.01 }
            .nusselt(&mut Notes::new())
    };
    for edge in [2300.0, 1e4] {
        assert_relative_eq!(tube(edge - 1e-6), tube(edge + 1e-6), max_relative = 1e-7);
        assert_relative_eq!(annulus(edge - 1e-6), annulus(edge + 1e-6), max_relative = 1e-7);
    }
}

/// The exact laminar solutions, as tabulated by Shah and London.
#[test]
fn laminar_annuli_and_digons_meet_their_exact_solutions() {
    assert_relative_eq!(64.0 / tube_equivalent(0.5), 95.25, max_relative = 1e-4);
    assert_relative_eq!(64.0 / tube_equivalent(0.997), 96.0, max_relative = 1e-6);
    let developed = AnnulusFlow { reynolds: 500.0, prandtl: 5.0, diameter_ratio: 0.5, diameter_over_length: 0.0 };
    assert_relative_eq!(developed.nusselt(&mut Notes::new()), 5.74, max_relative = 3e-3);
    // The thin lens by lubrication theory, a separate Galerkin solution, and the circle.
    for (ratio, expected) in [
        (1e-9, [560.0 / 9.0, 3.605, 2.2981]),
        (0.4126, [63.65853, 4.12646, 3.34080]),
        (1.0, [64.0, 48.0 / 11.0, 3.65679]),
    ] {
        let flow = run(DigonFlow::default().aspect_ratio(ratio));
        assert_relative_eq!(
            &[flow.poiseuille_number, flow.nusselt_h1, flow.nusselt_t][..],
            &expected[..],
            max_relative = 4e-4
        );
    }
}

/// Each row cut into cells, swept in the tube fluid's direction until nothing changes. Air enters at 0, tube fluid at 1.
fn cell_model(circuit: Circuit, rows: usize, ntu: f64, ratio: f64) -> f64 {
    const CELLS: usize = 300;
    let closed = 1.0 - (-ntu / rows as f64).exp();
    let per_cell = ratio / CELLS as f64 * if circuit == Circuit::SinglePass { rows as f64 } else { 1.0 };
    let (mut air, mut last) = (vec![[0.0; CELLS]; rows + 1], f64::NAN);
    for sweep in 0.. {
        let mut tube = 1.0;
        for row in (0..rows).rev() {
            let reversed = circuit == Circuit::CounterCross && row % 2 == 1;
            tube = if circuit == Circuit::SinglePass { 1.0 } else { tube };
            for cell in (0..CELLS).map(|cell| if reversed { CELLS - 1 - cell } else { cell }) {
                let fall = (tube - air[row][cell]) * (1.0 - (-closed * per_cell).exp());
                (air[row + 1][cell], tube) = (air[row][cell] + fall / per_cell, tube - fall);
            }
        }
        let mean = air[rows].iter().sum::<f64>() / CELLS as f64;
        if sweep > rows && (mean - last).abs() < 1e-10 {
            break;
        }
        last = mean;
    }
    last
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(9), ..ProptestConfig::default() })]

    #[test]
    fn ntu_inverts_effectiveness_which_lies_between_parallel_and_counterflow(ntu in 1e-6..6.0, ratio in 0.0..=1.0, shells in 1..4u32) {
        for each in ALL.map(|each| pattern(each).shells(shells)) {
            let effectiveness = each.effectiveness(ntu, ratio);
            assert_relative_eq!(each.ntu(effectiveness, ratio).unwrap(), ntu, max_relative = 1e-9);
            let (worst, best) = (pattern(Parallel).effectiveness(ntu, ratio), pattern(Counterflow).effectiveness(ntu, ratio));
            prop_assert!(worst - 1e-14 <= effectiveness && effectiveness <= best + 1e-14);
        }
    }

    #[test]
    fn rows_agree_with_the_cell_model(rows in 1..10u32, ntu in 0.05..6.0, ratio in 0.02..5.0) {
        for circuit in [Circuit::SinglePass, Circuit::CounterCross] {
            let bank = RowBank::default().circuit(circuit).rows(rows).ntu(ntu).capacity_ratio(ratio);
            assert_relative_eq!(bank.effectiveness(), cell_model(circuit, rows as usize, ntu, ratio), max_relative = 2e-5);
            assert_relative_eq!(bank.ntu(bank.ntu_for(bank.effectiveness()).unwrap()).effectiveness(), bank.effectiveness(), max_relative = 1e-12);
        }
    }

    #[test]
    fn any_bank_lies_between_one_row_and_counterflow(rows in 1..=100u32, ntu in -3.0..3.0f64, ratio in -4.0..3.0f64) {
        let (ntu, ratio) = (10f64.powf(ntu), 10f64.powf(ratio));
        let counterflow = if ratio <= 1.0 { pattern(Counterflow).effectiveness(ntu, ratio) } else { pattern(Counterflow).effectiveness(ntu * ratio, 1.0 / ratio) / ratio };
        let one_row = (1.0 - (-ratio * (1.0 - (-ntu).exp())).exp()) / ratio;
        for circuit in [Circuit::SinglePass, Circuit::CounterCross] {
            let effectiveness = RowBank::default().circuit(circuit).rows(rows).ntu(ntu).capacity_ratio(ratio).effectiveness();
            prop_assert!(one_row * (1.0 - 1e-8) <= effectiveness && effectiveness <= counterflow * (1.0 + 1e-9), "{one_row} {effectiveness} {counterflow}");
        }
    }
}

#[test]
fn eight_times_the_friction_halves_the_flow_at_equal_power() {
    let reference = TwoSurfaces::default()
        .reference_j_coefficient(0.2)
        .reference_j_exponent(-0.5)
        .reference_f_coefficient(0.05)
        .reference_f_exponent(0.0);
    let compared =
        run(reference.reynolds(4000.0).j_coefficient(0.4).j_exponent(-0.5).f_coefficient(0.4).f_exponent(0.0));
    let found = [compared.j_ratio, compared.area_goodness, compared.equal_power_reynolds, compared.equal_power_ratio];
    assert_relative_eq!(&found[..], &[2.0, 0.25, 2000.0, 2f64.sqrt()][..], max_relative = 1e-14);
}
