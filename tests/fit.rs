//! `hxlab fit`. Expected errors and intervals are those of statsmodels.

use crate::lab::Lab;

#[test]
fn a_line_has_its_errors_and_intervals() {
    let sheet = Lab::stocked().table("fit data/popovski/wavy-fins.csv 'printed_alpha = a*printed_velocity + b'");
    assert_eq!(sheet.headings[..3], ["parameter", "estimate", "standard_error"]);
    sheet.has("estimate", &[22.104, -5.1119], 2e-5).has("standard_error", &[1.049596, 4.5163844], 1e-6).has(
        "lower_95",
        &[19.764948, -15.175019],
        1e-6,
    );
    assert_eq!(sheet.text("notes"), ["", "not distinguishable from zero at 95 %"]);
}

#[test]
fn a_power_law_in_two_variables_is_recovered() {
    let lab = Lab::new();
    let rows = [(1e4_f64, 0.7_f64), (3e4, 5.0), (8e4, 2.0), (2e5, 9.0)]
        .map(|(re, pr)| format!("{re},{pr},{}\n", 0.023 * re.powf(0.8) * pr.powf(0.4)));
    lab.put("tube.csv", format!("Re,Pr,Nu\n{}", rows.concat()));
    for formula in ["Nu ~ power(Re, Pr)", "Nu = C*Re^m*Pr^n"] {
        lab.table(&format!("fit tube.csv '{formula}'")).has("estimate", &[0.023, 0.8, 0.4], 1e-9);
    }
}

#[test]
fn json_carries_the_goodness_of_fit() {
    let ran =
        Lab::stocked().run("fit data/popovski/flat-fins.csv 'printed_j ~ power(printed_re)' --format json").exits(0);
    let json: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    approx::assert_abs_diff_eq!(json["goodness"][0]["r_squared"].as_f64().unwrap(), 0.16, epsilon = 0.005);
    assert_eq!(json["rows"][1]["parameter"], "exponent");
}

#[test]
fn what_cannot_be_fitted_gives_an_error_and_no_numbers() {
    let lab = Lab::new();
    lab.put("points.csv", "speed,twice,y,word\n1,2,3,a\n2,4,0,b\n3,6,8,c\n4,8,9,d\n");
    for (formula, words) in [
        ("y = a*sped + b", "Did you mean `speed`?"),
        ("y = a*speed + b*twice", "cannot tell `b`"),
        ("y = a + b*velocity", "Correct any misspelt column"),
        ("y ~ poly(speed, 3)", "4 points are too few for 4 parameters"),
        ("y ~ power(speed)", "points.csv, line 3"),
        ("y ~ line(word)", "is text"),
        ("y = speed", "nothing to fit"),
        ("y + 1", "needs an equation"),
    ] {
        assert_eq!(lab.run(&format!("fit points.csv '{formula}'")).exits(2).says(words).stdout, "");
    }
}

#[test]
fn a_group_that_cannot_be_fitted_fails_alone() {
    let lab = Lab::new();
    lab.put("points.csv", "rig,x,y\na,1,2\na,2,4\nb,1,1\na,3,6\na,4,\n");
    let ran = lab.run("fit points.csv 'y = k*x' --by rig --format csv").exits(0).says("2 of 5 rows not fitted");
    ran.sheet().has("estimate", &[2.0, f64::NAN], 1e-15);
}

/// Pearson's points with York's weights. The solution is that of York et al., Am. J. Phys. 72 (2004) 367.
#[test]
fn uncertainty_in_both_variables_gives_yorks_line() {
    let x = [0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4];
    let y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5];
    let x_weights: [f64; 10] = [1000.0, 1000.0, 500.0, 800.0, 200.0, 80.0, 60.0, 20.0, 1.8, 1.0];
    let y_weights: [f64; 10] = [1.0, 1.8, 4.0, 8.0, 20.0, 20.0, 70.0, 70.0, 100.0, 500.0];
    let row = |at: usize| format!("{},{},{},{}\n", x[at], y[at], x_weights[at].powf(-0.5), y_weights[at].powf(-0.5));
    let lab = Lab::new();
    lab.put("points.csv", "x,y,u_x,u_y\n".to_owned() + &(0..10).map(row).collect::<String>());
    lab.table("fit points.csv 'y = a + b*x' --weighted").has("estimate", &[5.47991, -0.480533], 2e-6);
}

#[test]
fn weights_bounds_and_fixed_parameters_have_their_closed_forms() {
    let lab = Lab::new();
    lab.put("points.csv", "x,y,u_y\n1,2,1\n2,5,0.5\n3,6,1\n");
    // Through the origin the slope is Σwxy/Σwx².
    lab.table("fit points.csv 'y = b*x' --weighted").has("estimate", &[60.0 / 26.0], 1e-12);
    lab.table("fit points.csv 'y = a + b*x' --fix a=0").has("estimate", &[0.0, 30.0 / 14.0], 1e-12);
    lab.table("fit points.csv 'y = a + b*x' --bounds b=..1").has("estimate", &[7.0 / 3.0, 1.0], 1e-8);
}

#[test]
fn an_outlier_is_flagged_and_kept() {
    let lab = Lab::new();
    lab.put("points.csv", "x,y\n1,1.1\n2,1.9\n3,3.1\n4,9\n5,4.9\n6,6.1\n7,6.9\n");
    let residuals = lab.table("fit points.csv 'y ~ line(x)' --show residuals");
    assert_eq!(residuals.only("outlier", "yes").text("x"), ["4"]);
    residuals.only("x", "4").has("fitted", &[33.0 / 7.0], 1e-12);
}
