//! The worked examples of JCGM 100:2008 (the GUM) and JCGM 101:2008. Digits beyond those printed there are from GTC 1.5.

use crate::lab::Lab;

/// Annex H.1, with lengths in nanometres.
#[test]
fn an_end_gauge_has_its_uncertainty_and_degrees_of_freedom() {
    let steps = r#"
        values = { standard = 50000623, u_standard = 25, repeated = 215, u_repeated = 5.8, comparator = 0, u_comparator = 3.9, bias = 0, u_bias = 6.7, alpha = 11.5e-6, u_alpha = 1.2e-6, theta = -0.1, u_theta = 0.41, d_alpha = 0, u_d_alpha = 0.58e-6, d_theta = 0, u_d_theta = 0.029 }
        uncertainty.degrees_of_freedom = { standard = 18, repeated = 24, comparator = 5, bias = 8, d_alpha = 50, d_theta = 2 }
        [derive.gauge]
        columns.difference = "repeated + comparator + bias"
        columns.length = "standard + difference - standard * (d_alpha * theta + alpha * d_theta)"
        uncertainty.coverage = "99 %"
    "#;
    let lab = Lab::new();
    let gauge = lab.pipeline(&format!("{steps}[stack.result]\nfrom = 'gauge'")).exits(0).sheet();
    gauge.has("length", &[50_000_838.0], 1e-15).has("u_length", &[31.705_090_5], 1e-8).has(
        "u_difference",
        &[9.7],
        0.002,
    );
    gauge.has("degrees_of_freedom_length", &[16.644_609], 1e-7).has("coverage_factor_length", &[2.905_900], 1e-3);
    // The GUM rounds to 16 degrees of freedom and to 32 nm first, and so prints 93 nm.
    gauge.has("expanded_u_length", &[93.0], 0.01);

    let budget = lab.pipeline(&format!("{steps}[budget.result]\nfrom = 'gauge'\nof = 'length'")).exits(0).sheet();
    assert_eq!(budget.text("quantity")[..2], ["standard, value", "d_theta, value"]);
    budget.has("contribution", &[25.0, 16.675, 6.7, 5.8, 3.9, 2.9, 31.705], 1e-4);
}

/// Annex H.2, from its five simultaneous observations.
#[test]
fn resistance_and_reactance_are_correlated_through_their_observations() {
    let lab = Lab::new();
    lab.put("h2.csv", "v,i,phase\n5.007,19.663e-3,1.0456\n4.994,19.639e-3,1.0438\n5.005,19.640e-3,1.0468\n4.990,19.685e-3,1.0428\n4.999,19.678e-3,1.0433\n");
    let steps = r#"
        read.observations.file = "h2.csv"
        summarise.means = { from = "observations", repeats = true, columns = { v = "mean(v)", i = "mean(i)", phase = "mean(phase)" } }
        [derive.result]
        from = "means"
        columns = { r = "v / i * cos(phase)", x = "v / i * sin(phase)", z = "v / i", both = "r + x" }
        uncertainty.coverage = "95 %"
    "#;
    let sheet = lab.pipeline(steps).exits(0).sheet();
    for (name, value, uncertainty) in
        [("r", 127.732_17, 0.071_071_41), ("x", 219.846_51, 0.295_581_68), ("z", 254.259_70, 0.236_336_13)]
    {
        sheet.has(name, &[value], 1e-7).has(&format!("u_{name}"), &[uncertainty], 1e-6).has(
            &format!("degrees_of_freedom_{name}"),
            &[4.0],
            0.0,
        );
    }
    let [r, x, both] = ["u_r", "u_x", "u_both"].map(|name| sheet.numbers(name)[0]);
    approx::assert_abs_diff_eq!((both * both - r * r - x * x) / (2.0 * r * x), -0.588, epsilon = 5e-4);
}

/// JCGM 101, 9.2: the sum of four quantities, in its three cases.
#[test]
fn the_additive_model_has_its_three_intervals() {
    for (last, rectangular, deviation, end) in
        [(1, "[]", 2.0, 3.92), (1, "['a', 'b', 'c', 'd']", 2.0, 3.88), (10, "['a', 'b', 'c', 'd']", 10.15, 17.0)]
    {
        let steps = format!(
            "values = {{ a = 0, b = 0, c = 0, d = 0, u_a = 1, u_b = 1, u_c = 1, u_d = {last} }}\nuncertainty.rectangular = {rectangular}\n\
             derive.result = {{ columns.y = 'a + b + c + d', uncertainty.monte_carlo = 200000 }}"
        );
        let sheet = Lab::new().pipeline(&steps).exits(0).sheet();
        sheet.has("u_y", &[deviation], 2e-4).has("mc_u_y", &[deviation], 0.005).has("mc_lower_y", &[-end], 0.008).has(
            "mc_upper_y",
            &[end],
            0.008,
        );
        assert_eq!(sheet.text("status"), [if last == 1 { "ok" } else { "warning" }]);
    }
}

/// JCGM 101, 9.3, where first order misses the buoyancy. The steps are apart, so that the draws must pass through both.
#[test]
fn a_mass_calibration_needs_monte_carlo() {
    let [air, weight, reference] = [0.1, 1000.0, 50.0].map(|half_width: f64| half_width / 3f64.sqrt());
    let steps = format!(
        r#"
        [values]
        standard = "100000 mg"
        u_standard = "0.050 mg"
        added = "1.234 mg"
        u_added = "0.020 mg"
        air = "1.2 kg/m3"
        u_air = "{air} kg/m3"
        weight = "8000 kg/m3"
        u_weight = "{weight} kg/m3"
        reference = "8000 kg/m3"
        u_reference = "{reference} kg/m3"
        [uncertainty]
        rectangular = ["air", "weight", "reference"]
        [derive.buoyancy]
        columns.factor = "1 + (air - 1.2[kg/m3]) * (1 / weight - 1 / reference)"
        [derive.result]
        columns."error [mg]" = "(standard + added) * buoyancy.factor - 100[g]"
        uncertainty.monte_carlo = 100000"#
    );
    let sheet = Lab::new().pipeline(&steps).exits(0).sheet();
    sheet.has("error", &[1.234], 1e-9).has("u_error", &[0.0539], 1e-3).has("mc_u_error", &[0.0754], 0.01);
    sheet.has("mc_lower_error", &[1.0834], 0.003).has("mc_upper_error", &[1.3825], 0.003);
    assert!(sheet.text("notes")[0].contains("misleads"));
}
