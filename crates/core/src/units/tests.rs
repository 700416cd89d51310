use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn convert(given: &str, target: &Unit) -> Result<f64, UnitError> {
    let given: Measure = given.parse()?;
    Ok(given.unit.conversion_to(target)?.apply(given.value))
}

/// Factors from NIST Special Publication 811, appendix B.
#[test]
fn sizes_agree_with_nist() {
    for (given, target, expected) in [
        ("17.2mm", "m", 0.0172),
        ("650L/h", "m3/s", 1.805_556e-4),
        ("1 gpm", "m3/s", 6.309_020e-5),
        ("1 CFM", "m3/s", 4.719_474e-4),
        ("1 psi", "Pa", 6_894.757),
        ("1 inH2O", "Pa", 249.088_9),
        ("1 inHg", "Pa", 3_386.389),
        ("1 mm Hg", "Pa", 133.322_4),
        ("2 bar abs", "Pa", 2e5),
        ("1 Btu/h", "W", 0.293_071_1),
        ("1 TR", "W", 3_516.853),
        ("1 hp", "W", 745.699_9),
        ("1 kcal/h", "W", 1.163),
        ("1 Btu/(h ft2 °F)", "W/(m2 K)", 5.678_263),
        ("1 BTU/hr-ft2-F", "W/(m2 K)", 5.678_263),
        ("1 Btu/(h ft degF)", "W/(m K)", 1.730_735),
        ("1 Btu/lb°F", "J/(kg K)", 4186.8),
        ("1 lb/ft3", "kg/m3", 16.018_46),
        ("1 lb/h", "kg/s", 1.259_979e-4),
        ("1 cP", "Pa s", 1e-3),
        ("8 g/kg", "kg/kg", 0.008),
        ("50%", "-", 0.5),
        ("1 Nm³", "mol", 44.615_03),
        ("−1.5e3 [W]", "kW", -1.5),
    ] {
        assert_relative_eq!(convert(given, &Unit::declared(target)).expect(given), expected, max_relative = 3e-7);
    }
}

#[test]
fn every_spelling_of_a_film_coefficient_is_one_unit() {
    for unit in ["W/m2K", "W/m²K", "W/m^2/K", "W/(m2·K)", "W·m⁻²·K⁻¹", "W m-2 K-1", "W/m2.K", "W/m2°C", "W / (m^2 * K)"]
    {
        assert_eq!(convert(&format!("3 {unit}"), &Unit::declared("W/(m2 K)")), Ok(3.0), "{unit}");
    }
    assert_eq!(convert("220 W/mK", &Unit::declared("W/(m K)")), Ok(220.0));
    assert_eq!(convert("4.2 kJ/kgK", &Unit::declared("J/(kg K)")), Ok(4200.0));
    assert_eq!(convert("2 1/mm", &Unit::declared("1/m")), Ok(2000.0));
}

#[test]
fn other_spellings_are_taken_where_one_meaning_is_left() {
    for (usual, others) in [
        ("L/h", "L/H|l/H|ltr/hr|litres per hour"),
        ("m3/h", "M3/H|mÂ³/h|m³/H"),
        ("kg/s", "Kg/S|KG/S|kg/SEC"),
        ("°C", "oC|Â°C|Celsius|deg. C|DEG C|Grad C"),
        ("°F", "oF|degrees F|Fahrenheit"),
        ("%", "%rF|%Hr|% RH|% r.H.|RH%"),
        ("g/kg", "g/kg DA|g/kg dry air|g/kg(da)|G/KG|g/kg_da"),
        ("W/(m2 K)", "w/m2k|W/M2K|W/m2 oC"),
        ("V", "Volts|VDC|Volt DC"),
        ("V/A", "Ohm|ohms|OHM|Ω"),
        ("V A", "W|Watts"),
        ("mmH2O", "mmWS|MMH2O|mm WC|mmh2o"),
        ("hPa", "MBAR|mBar|millibar"),
    ] {
        for other in others.split('|') {
            assert_relative_eq!(
                convert(&format!("3 {other}"), &Unit::new(usual)).expect(other),
                3.0,
                max_relative = 1e-15
            );
        }
    }
    for unclear in ["ML/h", "MV", "ma", "L/D", "W/H", "H", "of", "MG/L"] {
        assert!(Unit::new(unclear).dimension().is_err(), "{unclear}");
    }
    assert_relative_eq!(convert("1 barg", &Unit::new("psig")).unwrap(), 14.503_77, max_relative = 1e-6);
}

#[test]
fn a_temperature_is_not_a_difference() {
    let (temperature, difference) = (Unit::declared("°C"), Unit::declared("K"));
    assert_eq!(convert("68degF", &temperature), Ok(20.0));
    assert_eq!(convert("36degF", &difference), Ok(20.0));
    assert_eq!(convert("20K", &difference), Ok(20.0));
    assert_relative_eq!(convert("293.15K", &temperature).unwrap(), 20.0, epsilon = 1e-12);
    assert_relative_eq!(convert("527.67degR", &temperature).unwrap(), 20.0, epsilon = 1e-12);
    assert_eq!(difference.conversion_to(&Unit::new("°F")).unwrap().apply(20.0), 36.0);
    assert_eq!(temperature.conversion_to(&Unit::new("°F")).unwrap().apply(20.0), 68.0);
    assert!(matches!(difference.conversion_to(&temperature), Err(UnitError::Mismatch { .. })));
    assert!(matches!(convert("20 delta_degC", &temperature), Err(UnitError::Mismatch { .. })));
}

#[test]
fn kelvins_of_unknown_meaning_are_not_guessed() {
    assert_eq!(convert("300K", &Unit::new("°C")), Err(UnitError::Ambiguous("K".into())));
    assert_relative_eq!(convert("300 K abs", &Unit::new("°C")).unwrap(), 26.85, epsilon = 1e-12);
    assert_eq!(convert("300 delta_K", &Unit::new("°C")), Ok(300.0));
}

#[test]
fn doubtful_values_are_refused() {
    let pascal = Unit::declared("Pa");
    for gauge in ["2barg", "2 bar g", "2 bar(g)", "30psig", "5 kPa gauge"] {
        assert!(matches!(convert(gauge, &pascal), Err(UnitError::Gauge(_))), "{gauge}");
    }
    for unknown in ["1 mpa", "1 Mm", "1 mw", "1 m/", "1 (m", "1 m^", "1 000", "1 m0"] {
        assert!(matches!(convert(unknown, &pascal), Err(UnitError::Unknown(_))), "{unknown}");
    }
    for word in ["NaN", "inf", "", "1e999", "1.2.3", "mm"] {
        assert!(matches!(convert(word, &pascal), Err(UnitError::NotANumber(_))), "{word}");
    }
    assert!(matches!(convert("1,5", &pascal), Err(UnitError::Comma(_))));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_safe_to_parse(text in "[-0-9 mKWsH°²^/().eΔO%]{0,14}") {
        if let Ok(measure) = text.parse::<Measure>() {
            prop_assert!(measure.value.is_finite() && measure.unit.to_si().is_ok());
        }
    }

    #[test]
    fn the_si_unit_of_a_dimension_reads_back_as_that_dimension(powers in proptest::array::uniform6(-3i8..4)) {
        let unit = Unit::si(Dimension(powers), Sense::Difference);
        prop_assert_eq!(unit.dimension(), Ok(Dimension(powers)), "{}", unit);
        prop_assert_eq!(unit.to_si(), Ok(Conversion::NONE));
    }
}
