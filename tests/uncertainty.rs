//! Uncertainty, on cases that can be differentiated by hand.

use crate::lab::Lab;

/// The duty is 4000 × flow × rise = 20 kW.
const HEATER: &str =
    "exchanger-reduce arrangement=counterflow hot_in=90 hot_out=70 cold_fluid=stated cold_specific_heat=4000";
const RUN: &str = "cold_flow=0.5 cold_in=20 cold_out=30";

#[test]
fn a_share_of_the_reading_is_worked_out_for_each_row() {
    let lab = Lab::new();
    lab.put("runs.csv", "m [kg/h],cold_in,T2 [°F],u_T2 [°F]\n1800,20,86,0.18\n3600,20,86,0\n");
    let sheet = lab.table(&format!(
        "calc {HEATER} --input runs.csv --map cold_flow=m --map cold_out=T2 u_cold_flow=1% --coverage-factor 2"
    ));
    let first = 200f64.hypot(2000.0 * 0.1);
    sheet.has("u_duty [W]", &[first, 400.0], 1e-9).has("expanded_u_duty", &[2.0 * first, 800.0], 1e-9);
}

#[test]
fn a_common_error_cancels_in_a_difference() {
    let with = |correlation: f64| {
        Lab::new()
            .table(&format!(
                "calc {HEATER} {RUN} u_cold_in=0.1 u_cold_out=0.1 --correlation cold_in,cold_out={correlation}"
            ))
            .numbers("u_duty")[0]
    };
    approx::assert_abs_diff_eq!(
        &[with(0.0), with(0.5), with(1.0), with(-1.0)][..],
        &[200.0 * 2f64.sqrt(), 200.0, 0.0, 400.0][..],
        epsilon = 1e-5
    );
}

#[test]
fn a_budget_ranks_its_lines_and_adds_up() {
    let sheet = Lab::new().table(&format!("budget {HEATER} {RUN} u_cold_in=0.1 u_cold_out=0.2 u_cold_flow=0.5% --correlation cold_in,cold_out=0.5 --of duty"));
    assert_eq!(sheet.text("quantity"), ["cold_out", "cold_in", "cold_flow", "(correlations)", "duty"]);
    // The variance is 400² + 200² + 100² − 400 × 200.
    sheet.has("share", &[16.0, 4.0, 1.0, -8.0, 13.0].map(|part| part / 0.13), 1e-8).has(
        "sensitivity",
        &[2000.0, -2000.0, 40_000.0, f64::NAN, f64::NAN],
        1e-8,
    );
}

#[test]
fn monte_carlo_agrees_when_linear_and_warns_when_not() {
    let lab = Lab::new();
    let command = format!("calc {HEATER} {RUN} --of duty --monte-carlo 20000");
    let linear = lab.table(&format!("{command} u_cold_out=0.1"));
    assert_eq!(linear.has("mc_u_duty", &[200.0], 0.02).has("mc_upper_duty", &[20_392.0], 6e-4).text("status"), ["ok"]);
    assert_eq!(linear.rows, lab.table(&format!("{command} u_cold_out=0.1 --threads 1")).rows);
    assert_ne!(linear.text("mc_u_duty"), lab.table(&format!("{command} u_cold_out=0.1 --seed 1")).text("mc_u_duty"));
    // A rise of 10 ± 10 K is impossible in the 15.9 % of draws that lie a standard deviation low.
    let wide = lab.table(&format!("{command} u_cold_out=10"));
    assert!(wide.has("failed_draws", &[3173.0], 0.05).text("notes")[0].contains("misleads for duty"));
}

#[test]
fn uncertainty_passes_through_a_solved_input_and_a_limit() {
    let lab = Lab::new();
    // At ε = 0.75 and Cr = 0 the NTU is ln 4, and its slope by Cr is NTU − ε.
    let sheet = lab.table("solve effectiveness arrangement=counterflow capacity_ratio=0 u_capacity_ratio=0.01 --find ntu=0..9 --target effectiveness=0.75");
    sheet.has("u_ntu", &[0.01 * (4f64.ln() - 0.75)], 1e-3);
}

#[test]
fn an_unclear_uncertainty_is_refused() {
    for (more, words) in [
        ("cold_flow=1800kg/h u_cold_flow=5", "needs a unit too"),
        ("cold_flow=0.5 u_cold_flow=5L/h", "cannot be converted"),
        ("cold_flow=0.5 u_area=1%", "area is not"),
        ("cold_flow=0.5 u_shells=1", "cannot be uncertain"),
        ("cold_flow=0.5 u_cold_folw=1%", "Did you mean `cold_flow`?"),
        ("cold_flow=0.5 --monte-carlo 1000", "no input has an uncertainty"),
        ("cold_flow=0.5 u_cold_in=1 u_cold_out=1 u_hot_in=1 --correlation cold_in,cold_out,hot_in=-0.9", "contradict"),
    ] {
        Lab::new().run(&format!("calc {HEATER} cold_in=20 cold_out=30 {more}")).exits(2).says(words);
    }
}
