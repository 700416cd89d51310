//! Moist air against CoolProp, and the states where psychrometric solvers tend to fail.
#![allow(clippy::unwrap_used)]

use approx::{assert_abs_diff_eq, assert_relative_eq};
use hxlab_core::Notes;
use hxlab_core::model::Calculation;
use hxlab_fluids::HumidAir;
use hxlab_fluids::air::{Air, Humidity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// CoolProp 8.1 (ASHRAE RP-1485): t, p, RH, wet bulb, dew point, humidity ratio, enthalpy, density, specific heat.
const STATES: [[f64; 9]; 7] = [
    [25.0, 101325.0, 0.5, 17.883, 13.867, 0.00992574, 50423.5, 1.17736, 1014.9],
    [-15.0, 101325.0, 0.7, -15.686, -18.809, 0.000714124, -13318.2, 1.36794, 1006.1],
    [7.0, 100000.0, 0.61, 3.921, 0.001, 0.00384063, 16695.3, 1.24132, 1009.1],
    [60.0, 80000.0, 0.9, 57.855, 57.743, 0.181117, 532954.0, 0.76627, 1151.8],
    [45.0, 101325.0, 1.0, 45.000, 45.000, 0.0654161, 214172.9, 1.07027, 1063.7],
    [120.0, 101325.0, 0.1, 63.044, 59.789, 0.151683, 534242.2, 0.83168, 1133.1],
    [30.0, 500000.0, 0.6, 26.930, 21.379, 0.00323541, 37557.1, 5.74282, 1015.5],
];

#[test]
fn agrees_with_coolprop() {
    for [temperature, pressure, relative, wet_bulb, dew_point, ratio, enthalpy, density, specific_heat] in STATES {
        let air = Air::moist(temperature, pressure, Humidity::Relative(relative)).unwrap();
        assert_abs_diff_eq!(air.wet_bulb().unwrap(), wet_bulb, epsilon = 0.01);
        assert_abs_diff_eq!(air.dew_point().unwrap(), dew_point, epsilon = 0.01);
        assert_relative_eq!(air.humidity_ratio(), ratio, max_relative = 1e-3);
        assert_relative_eq!(air.enthalpy(), enthalpy, max_relative = 1e-3);
        assert_relative_eq!(air.properties().density, density, max_relative = 2e-4);
        assert_relative_eq!(air.properties().specific_heat, specific_heat, max_relative = 2e-3);
    }
}

#[test]
fn dry_air_agrees_with_coolprop() {
    for [temperature, density, specific_heat, viscosity, conductivity] in [
        [-30.0, 1.45332, 1005.58, 1.56807e-5, 0.0220232],
        [20.0, 1.20458, 1006.14, 1.82057e-5, 0.0258738],
        [150.0, 0.833995, 1017.13, 2.40269e-5, 0.0350007],
    ] {
        let air = Air::dry(temperature, 101_325.0).unwrap().properties();
        assert_relative_eq!(air.density, density, max_relative = 1e-4);
        assert_relative_eq!(air.specific_heat, specific_heat, max_relative = 3e-4);
        assert_relative_eq!(air.viscosity, viscosity, max_relative = 3e-4);
        assert_relative_eq!(air.conductivity, conductivity, max_relative = 3e-4);
    }
    assert_abs_diff_eq!(Air::dry(0.0, 101_325.0).unwrap().enthalpy(), 0.0, epsilon = 1.0);
}

#[test]
fn hot_moist_gas_has_a_wet_bulb_below_boiling() {
    let air = Air::moist(200.0, 1e6, Humidity::Ratio(0.2)).unwrap();
    assert_abs_diff_eq!(air.wet_bulb().unwrap(), 130.6, epsilon = 0.2);
}

#[test]
fn the_wet_bulb_is_found_all_around_freezing() {
    for tenths in -30..=100 {
        for percent in 1..=100 {
            let temperature = f64::from(tenths) / 10.0;
            let air = Air::moist(temperature, 1e5, Humidity::Relative(f64::from(percent) / 100.0)).unwrap();
            let (wet_bulb, dew_point) = (air.wet_bulb().unwrap(), air.dew_point().unwrap());
            assert!(dew_point - 1e-8 <= wet_bulb && wet_bulb <= temperature, "{temperature} °C, {percent} %");
            let back = Air::moist(temperature, 1e5, Humidity::WetBulb(wet_bulb)).unwrap();
            assert_abs_diff_eq!(back.humidity_ratio(), air.humidity_ratio(), epsilon = 1e-10);
        }
    }
}

#[test]
fn impossible_states_name_their_limit() {
    let at = |temperature| HumidAir::default().temperature(temperature);
    for (state, words) in [
        (at(120.0).relative_humidity(0.9), "would reach the total pressure"),
        (at(20.0).relative_humidity(50.0), "write 50%"),
        (at(20.0).wet_bulb(21.0), "above the dry bulb"),
        (at(40.0).wet_bulb(5.0), "perfectly dry air"),
        (at(150.0).dew_point(105.0), "boiling point"),
        (at(20.0).humidity_ratio(0.02), "can hold"),
        (at(20.0), "exactly one"),
        (at(20.0).wet_bulb(15.0).dew_point(10.0), "exactly one"),
    ] {
        let refusal = state.evaluate(&mut Notes::new()).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn dry_air_has_no_dew_point() {
    let state = HumidAir::default().temperature(20.0).relative_humidity(0.0).evaluate(&mut Notes::new()).unwrap();
    assert_eq!((state.dew_point, state.humidity_ratio), (None, 0.0));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

    #[test]
    fn the_four_measures_state_the_same_air(temperature in -60.0..370.0, pressure in 2e4..2e6, dew_point in -70.0..55.0f64) {
        let air = Air::moist(temperature, pressure, Humidity::DewPoint(dew_point.min(temperature))).unwrap();
        for humidity in [
            Humidity::Relative(air.relative_humidity().unwrap()),
            Humidity::WetBulb(air.wet_bulb().unwrap()),
            Humidity::DewPoint(air.dew_point().unwrap()),
            Humidity::Ratio(air.humidity_ratio()),
        ] {
            let again = Air::moist(temperature, pressure, humidity).unwrap();
            assert_relative_eq!(again.humidity_ratio(), air.humidity_ratio(), max_relative = 1e-8, epsilon = 1e-11);
        }
    }
}
