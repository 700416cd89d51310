//! Seeded simulations on made-up data: do the 95 % intervals hold the truth that the data were made from?

use std::fmt::Write;

use crate::lab::{Lab, Sheet};

/// Normal numbers by Box and Muller's method, on a linear congruence.
fn normal(mut state: u64) -> impl FnMut() -> f64 {
    let mut uniform = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
    };
    move || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()
}

/// The shares of the rows that hold the truth, that have a warning, and that do either.
fn shares(sheet: &Sheet, holds: impl Fn(usize) -> bool) -> [f64; 3] {
    let status = sheet.text("status");
    let share =
        |is: &dyn Fn(usize) -> bool| (0..status.len()).filter(|row| is(*row)).count() as f64 / status.len() as f64;
    [share(&holds), share(&|row| status[row] != "ok"), share(&|row| holds(row) || status[row] != "ok")]
}

fn of_parameter(sheet: &Sheet, name: &str, truth: f64) -> [f64; 3] {
    let own = sheet.only("parameter", name);
    let (lower, upper) = (own.numbers("lower_95"), own.numbers("upper_95"));
    shares(&own, |row| lower[row] < truth && truth < upper[row])
}

#[track_caller]
fn is_honest([held, warned, _]: [f64; 3], what: &str) {
    println!("{what}: held {held:.3}, warned {warned:.3}");
    assert!((0.92..=0.98).contains(&held) && warned < 0.1, "{what}: held {held}, warned {warned}");
}

#[test]
fn fits_hold_the_truth_with_shared_errors_in_both_variables() {
    for (stated, weighted) in [("1", true), ("1", false), ("", false)] {
        let (mut draw, mut points) =
            (normal(1), if stated.is_empty() { "test,x,y,none\n" } else { "test,x,y,u_y [%]\n" }.to_owned());
        for test in 0..1000 {
            let (in_x, in_y) = (1.0 + 0.02 * draw(), 1.0 + 0.015 * draw());
            for x in (0..10).map(|point| 1000.0 * 1.26_f64.powi(point)) {
                writeln!(
                    points,
                    "{test},{},{},{stated}",
                    x * in_x,
                    0.24 * x.powf(-0.45) * in_y * (1.0 + 0.01 * draw())
                )
                .unwrap();
            }
        }
        let steps = format!(
            "read.raw.file = 'points.csv'\ncalibrate.points = {{ from = 'raw', channels.x.uncertainty = '2 %', channels.y.uncertainty = '1.5 %' }}\n\
             fit.result = {{ from = 'points', formula = 'y ~ power(x)', by = 'test', weighted = {weighted} }}"
        );
        let sheet = Lab::new().put("points.csv", points).pipeline(&steps).exits(0).sheet();
        is_honest(of_parameter(&sheet, "coefficient", 0.24), "fit, coefficient");
        is_honest(of_parameter(&sheet, "exponent", -0.45), "fit, exponent");
    }
}

/// 300 tests of a counterflow exchanger with 1/UA = 0.0008 + 1/(3000 flow^0.8), read by instruments with shared errors of
/// `shared` times 1 % and 0.05 K, and random ones of 0.5 % and 0.03 K.
fn wilson_plots(shared: f64, states_random: bool) -> Sheet {
    const NAMES: [&str; 6] = ["hot_flow", "cold_flow", "hot_in", "hot_out", "cold_in", "cold_out"];
    let (mut draw, mut runs) = (
        normal(2),
        "test,hot_flow [kg/s],cold_flow [kg/s],hot_in [°C],hot_out [°C],cold_in [°C],cold_out [°C]\n".to_owned(),
    );
    let mut plots = String::new();
    for test in 0..300 {
        let offsets = [0.01, 0.01, 0.05, 0.05, 0.05, 0.05].map(|size| shared * size * draw());
        for flow in (0..8).map(|run| 0.05 + 0.2 * f64::from(run) / 7.0) {
            let (ua, hot, cold) = (1.0 / (8e-4 + 1.0 / (3000.0 * flow.powf(0.8))), 4180.0 * flow, 4180.0 * 0.3);
            let decay = (ua / cold - ua / hot).exp();
            let duty = (1.0 - decay) / (1.0 - hot / cold * decay) * hot * 45.0;
            let truth = [flow, 0.3, 60.0, 60.0 - duty / hot, 15.0, 15.0 + duty / cold];
            let read = |at: usize| {
                if at < 2 {
                    truth[at] * (1.0 + offsets[at] + 0.005 * draw())
                } else {
                    truth[at] + offsets[at] + 0.03 * draw()
                }
            };
            writeln!(runs, "{test},{}", (0..6).map(read).map(|value| value.to_string()).collect::<Vec<_>>().join(","))
                .unwrap();
        }
        writeln!(plots, "filter.runs{test} = {{ from = 'reduced', keep = 'test == {test}' }}").unwrap();
        writeln!(plots, "wilson.plot{test} = {{ from = 'runs{test}', sides.tube.flow = 'hot_flow' }}").unwrap();
    }
    let channels = |flow: f64, temperature: f64| {
        NAMES
            .map(|name| {
                if name.ends_with("flow") {
                    format!("{name}.uncertainty = '{flow} %'")
                } else {
                    format!("{name}.uncertainty = '{temperature} K'")
                }
            })
            .join(", ")
    };
    let noise = if states_random { channels(0.5, 0.03) } else { channels(0.0, 0.0) };
    let steps = format!(
        "read.raw.file = 'runs.csv'\ncalibrate.noisy = {{ from = 'raw', channels = {{ {noise} }}, uncertainty.random = {NAMES:?} }}\n\
         calibrate.runs = {{ from = 'noisy', channels = {{ {} }} }}\n\
         model.reduced = {{ from = 'runs', model = 'exchanger-reduce', set = {{ arrangement = 'counterflow', hot_fluid = 'stated', \
         cold_fluid = 'stated', hot_specific_heat = 4180, cold_specific_heat = 4180, imbalance_limit = '50 %' }} }}\n{plots}stack.result.from = {:?}",
        channels(shared, 0.05 * shared),
        (0..300).map(|test| format!("plot{test}")).collect::<Vec<_>>()
    );
    Lab::new().put("runs.csv", runs).pipeline(&steps).exits(0).sheet()
}

#[test]
fn wilson_plots_hold_the_truth_with_ordinary_instruments() {
    let sheet = wilson_plots(1.0, true);
    is_honest(of_parameter(&sheet, "tube_constant", 3000.0), "Wilson, constant");
    is_honest(of_parameter(&sheet, "other_resistance", 8e-4), "Wilson, other resistance");
}

#[test]
fn a_wilson_plot_that_cannot_be_weighted_says_so() {
    let [held, warned, _] = of_parameter(&wilson_plots(0.0, false), "tube_constant", 3000.0);
    println!("Wilson, unweighted: held {held:.3}, warned {warned:.3}");
    assert!(held < 0.92 && warned > 0.99, "held {held}, warned {warned}");
}

#[test]
fn steady_means_hold_the_truth_or_warn() {
    for correlation in [0.0, 0.5, 0.8, 0.97] {
        let (mut draw, mut log) = (normal(3), "test,time [s],x\n".to_owned());
        for test in 0..500 {
            let mut reading = draw() / (1.0_f64 - correlation * correlation).sqrt();
            for time in 0..180 {
                reading = correlation * reading + draw();
                writeln!(log, "{test},{time},{reading:.4}").unwrap();
            }
        }
        let sheet = Lab::new()
            .put("log.csv", log)
            .table("steady log.csv --by test --windows 0..179 --skip-spikes --coverage 95%");
        let (means, half) = (sheet.numbers("x"), sheet.numbers("expanded_u_x"));
        let found = shares(&sheet, |row| means[row].abs() < half[row]);
        println!("steady at {correlation}: held {:.3}, warned {:.3}", found[0], found[1]);
        assert!(
            if correlation > 0.7 {
                found[1] > 0.85 && found[2] > 0.95
            } else {
                (0.92..=0.98).contains(&found[0]) && found[1] < 0.15
            },
            "{correlation}: {found:?}"
        );
    }
}
