use approx::assert_relative_eq;
use hxlab_core::units::Unit;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const COLUMNS: [(&str, &str, f64); 9] = [
    ("x", "", 3.0),
    ("gap", "mm", 2.6),
    ("duty", "kW", 5.0),
    ("t_in", "°C", 20.0),
    ("t_out", "°F", 50.0),
    ("imbalance", "%", 6.0),
    ("air speed", "m/s", 4.0),
    ("lost", "", f64::NAN),
    ("price", "EUR", 7.0),
];

struct Sample;

impl Row for Sample {
    fn number(&self, column: usize) -> f64 {
        COLUMNS[column].2
    }

    fn text(&self, _: usize) -> Option<&str> {
        Some("wavy")
    }
}

fn formula(source: &str) -> Result<Formula> {
    let numbers = COLUMNS.iter().map(|(name, unit, _)| ((*name).to_owned(), Operand::Numbers(Unit::new(unit))));
    Formula::new(source, &numbers.chain([("coil".into(), Operand::Text)]).collect::<Vec<_>>())
}

#[test]
fn numbers_come_out_with_their_units() {
    for (source, value, unit) in [
        ("-x^2", -9.0, ""),
        ("-2^2", -4.0, ""),
        ("2^3^2", 512.0, ""),
        ("2^-1*4 - 1 - 1", 0.0, ""),
        ("gap", 2.6, "mm"),
        ("x * gap", 0.0078, "m"),
        ("abs(-imbalance) / 2", 3.0, "%"),
        ("(t_out + t_out) / 2", 50.0, "°F"),
        ("t_in - t_out", 10.0, "K"),
        ("(t_in + t_out)/2", 15.0, "°C"),
        ("max(t_out, -5[°C]) + 9[delta_degF]", 15.0, "°C"),
        ("duty / (2[m2] * (t_in - t_out))", 250.0, "W/(m2 K)"),
        ("kelvin(t_out)", 283.15, "K"),
        ("sqrt(`air speed` * 1[m/s])", 2.0, "m/s"),
        ("number(gap, 'cm') + number(price)", 7.26, ""),
        ("duty / 4000[W] - 1", 0.25, ""),
        ("if(coil == 'wavy', 1.1, 1)", 1.1, ""),
    ] {
        let formula = formula(source).expect(source);
        assert_relative_eq!(formula.number(&Sample), value, max_relative = 1e-14);
        assert!(matches!(formula.outcome(), Outcome::Number(found) if found.to_string() == unit), "{source}");
    }
}

#[test]
fn conditions_have_three_values() {
    for (source, truth) in [
        ("abs(imbalance) > 5% and t_in >= 20", 1.0),
        ("gap == 0.0026[m] and gap > 0", 1.0),
        ("not x < 4 or contains(coil, 'flat')", 0.0),
        ("lost > 1 or x = 3", 1.0),
        ("lost > 1 and x < 3", 0.0),
        ("missing(lost) and missing(1/(1/(x - 3))) and missing(lost^0)", 1.0),
    ] {
        assert_eq!(formula(source).expect(source).number(&Sample), truth, "{source}");
    }
    assert!(formula("not lost > 1").unwrap().number(&Sample).is_nan());
}

#[test]
fn what_could_be_misread_is_refused() {
    for (source, words) in [
        ("gap > 2", "needs its unit"),
        ("imbalance > 5", "needs its unit"),
        ("t_out > 0", "needs its unit"),
        ("t_in + 273.15", "needs its unit"),
        ("t_in * duty", "kelvin(t)"),
        ("t_in + t_out", "where the temperature scale starts"),
        ("t_in - t_out > 5[°C]", "is a temperature difference"),
        ("gap + duty", "is in m, but `duty` is in W"),
        ("ln(gap)", "needs a pure number"),
        ("gap^0.8", "needs a pure number"),
        ("price * 2", "number(price)"),
        ("log(x)", "ln() or log10()"),
        ("1 < x < 4", "Join conditions"),
        ("dutty", "Did you mean `duty`?"),
        ("2gap", "runs into a name"),
        ("(x + 1", "`)` is missing"),
        (&"(".repeat(300), "nested"),
        (&"x+".repeat(600), "more than 400 parts"),
    ] {
        let refusal = formula(source).expect_err(source).to_string();
        assert!(refusal.contains(words), "{source}: {refusal}");
    }
}

#[test]
fn the_longest_formula_fits_a_thread_stack() {
    assert_eq!(formula(&format!("{}x", "x+".repeat(199))).unwrap().number(&Sample), 600.0);
}

#[test]
fn equations_know_their_parameters_and_print_their_figures() {
    for (source, parameters, linear, shown) in [
        ("y = a*x + b", "a b", true, "y = 2*x - 3"),
        ("ln(y) = a - (b)^2/x", "a b", false, "ln(y) = 2 - (-3)^2/x"),
        ("y = a*x^b", "a b", false, "y = 2*x^(-3)"),
        ("y ~ line(x)", "intercept slope", true, "y = 2 - 3*x"),
        ("y ~ poly(x - 1, 2)", "c0 c1 c2", true, "y = 2 - 3*(x - 1) + 4*(x - 1)^2"),
        ("y ~ power(x, `z 1`)", "coefficient exponent_x exponent_z_1", true, "y = 2*x^(-3)*`z 1`^4"),
    ] {
        let equation = Equation::new(source, &["x", "y", "z 1"]).expect(source);
        assert_eq!(equation.parameters().join(" "), parameters);
        assert_eq!(equation.right().is_linear_in(|_| true), linear, "{source}");
        assert_eq!(equation.with_figures(&["2", "-3", "4"].map(String::from)), shown);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn derivatives_match_central_differences(a in 0.2..0.7, b in 0.5..2.0, x in 0.3..1.2) {
        let source = "y = a*exp(-b*x) + sqrt(a)/tanh(b) - (a + x)^b + ln(b)*log10(a) + sin(a)*cos(b)*tan(a*x) \
                      + asin(a) - 2*acos(a*x) + atan(b) + sinh(a)/cosh(b) + abs(-a)";
        let equation = Equation::new(source, &["x", "y"]).unwrap();
        let (scratch, mut by_variable, mut by_parameter) = (&mut Scratch::default(), [0.0; 2], [0.0; 2]);
        equation.right().slopes(&[0.0, x], &[a, b], &mut by_variable, &mut by_parameter, scratch);
        let mut at = |a, b, x| equation.right().value(&[0.0, x], &[a, b], scratch);
        let h = 1e-6;
        assert_relative_eq!(by_parameter[0], (at(a + h, b, x) - at(a - h, b, x)) / (2.0 * h), epsilon = 1e-7);
        assert_relative_eq!(by_parameter[1], (at(a, b + h, x) - at(a, b - h, x)) / (2.0 * h), epsilon = 1e-7);
        assert_relative_eq!(by_variable[1], (at(a, b, x + h) - at(a, b, x - h)) / (2.0 * h), epsilon = 1e-7);
    }

    #[test]
    fn any_text_yields_a_finite_number_or_a_refusal(source in "(x|gap|t_in|[-+*/^(),<=~`'%]|2|1e308|\\[K\\]|min\\(|if\\(|°| ){0,12}") {
        if let Ok(formula) = formula(&source) {
            prop_assert!(!formula.number(&Sample).is_infinite());
        }
    }
}
