//! Flue gas and combustion against Cantera, CoolProp and the figures in the papers.
#![allow(clippy::unwrap_used)]

use approx::{assert_abs_diff_eq, assert_relative_eq};
use hxlab_core::Notes;
use hxlab_core::model::Calculation;
use hxlab_fluids::{Combustion, Composition, FlueGas, Fuel};

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

#[test]
fn properties_agree_with_cantera_and_coolprop() {
    let state = run(FlueGas::default()
        .temperature(215.0)
        .composition(Composition::default().x_co2(0.1164).x_h2o(0.07249).x_o2(0.04094).x_n2(0.77017)));
    let found = [
        state.properties.density,
        state.properties.specific_heat,
        state.properties.viscosity,
        state.properties.conductivity,
    ];
    assert_relative_eq!(&found[..], &[0.731822, 1083.24, 2.48431e-5, 0.0372013][..], max_relative = 3e-3);
    assert_abs_diff_eq!(state.dew_point.unwrap(), 39.898, epsilon = 0.01);
}

#[test]
fn the_gas_of_stanasila_has_both_dew_points() {
    let gas = Composition::default().x_n2(0.73).x_co2(0.135).x_h2o(0.095).x_o2(0.035).x_so2(0.005);
    let state = run(FlueGas::default().temperature(180.0).composition(gas).actual_flow(100_000.0));
    assert_abs_diff_eq!(state.dew_point.unwrap(), 45.0, epsilon = 0.1);
    // Verhoff and Banchero's equation by hand, at 72.2 and 0.038 mm of mercury.
    assert_abs_diff_eq!(state.acid_dew_point.unwrap(), 153.5, epsilon = 0.1);
    assert_relative_eq!(state.normal_flow.unwrap(), 60_278.0, max_relative = 1e-5);
    let refusal =
        FlueGas::default().temperature(180.0).composition(gas.x_n2(0.7)).evaluate(&mut Notes::new()).unwrap_err();
    assert!(refusal.to_string().contains("sum to 0.97"));
}

#[test]
fn methane_burns_as_its_equation_says() {
    // CH₄ + 2.4 O₂ + 9.029 N₂ gives CO₂ + 2 H₂O + 0.4 O₂ + 9.029 N₂.
    let methane = Combustion::default().x_ch4(1.0);
    let burnt = run(methane.air_ratio(1.2));
    assert_relative_eq!(
        &[burnt.flue_x_h2o, burnt.dry_o2][..],
        &[2.0 / 12.4286, 0.4 / 10.4286][..],
        max_relative = 1e-5
    );
    assert_relative_eq!(
        &[burnt.lower_heating_value, burnt.higher_heating_value][..],
        &[35.81e6, 39.73e6][..],
        max_relative = 3e-4
    );
    for measured in [methane.dry_o2(burnt.dry_o2), methane.wet_o2(burnt.flue_x_o2)] {
        assert_relative_eq!(run(measured).air_ratio, 1.2, max_relative = 1e-14);
    }
    assert_relative_eq!(
        run(Combustion::default().fuel(Fuel::Endogas).air_ratio(1.1)).lower_heating_value,
        6650e3,
        max_relative = 2e-3
    );
}
