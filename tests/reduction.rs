//! Calibration, Wilson plots, and another lab's runs.

use crate::lab::Lab;

#[test]
fn calibration_corrects_readings_and_combines_uncertainties() {
    let lab = Lab::new();
    lab.put("raw.csv", "t [°C],u_t [K],signal [V]\n20,0.03,2\n");
    let steps = "[read.raw]\nfile = 'raw.csv'\n[calibrate.result]\nfrom = 'raw'\nchannels.t = { gain = 2, offset = -1, uncertainty = '0.144 °F' }\n\
                 channels.signal = { polynomial = [1, 2, 3], name = 'flow', unit = 'L/h', uncertainty = '10 %' }";
    let sheet = lab.pipeline(steps).exits(0).sheet();
    sheet
        .has("t [°C]", &[39.0], 0.0)
        .has("u_t [K]", &[0.1], 1e-14)
        .has("signal [V]", &[2.0], 0.0)
        .has("flow [L/h]", &[17.0], 0.0)
        .has("u_flow", &[1.7], 1e-14);
}

#[test]
fn wilson_plots_return_the_laws_that_made_the_runs() {
    let (lab, mut runs) = (Lab::new(), "q,w,pr,ua [kW/K]\n".to_owned());
    for (q, w, pr) in (0..16).map(|run| (100.0 * 2f64.powi(run / 4), 1.7_f64.powi(run % 4), 2.0 + f64::from(run % 3))) {
        runs += &format!(
            "{q},{w},{pr},{}\n",
            1e-3 / (2e-4 + 1.0 / (0.5 * 40.0 * q.powf(0.8) * pr.powf(0.4)) + 1.0 / (900.0 * w.powf(0.6)))
        );
    }
    let command = "wilson runs.csv --flow tube=q --factor tube=pr^0.4 --area tube=5000cm2 --flow shell=w";
    lab.put("runs.csv", runs).table(&format!("{command} --exponent shell=0.6")).has(
        "estimate",
        &[2e-4, 40.0, 0.8, 900.0, 0.6],
        1e-10,
    );
    lab.table(&format!("{command} --exponent shell=fit --exponent tube=fit")).has(
        "estimate",
        &[2e-4, 40.0, 0.8, 900.0, 0.6],
        1e-8,
    );
    lab.table(&format!("{command} --exponent shell=0.6 --show runs")).only("w", "1").has(
        "shell_conductance [W/K]",
        &[900.0; 4],
        1e-10,
    );
    lab.run("wilson runs.csv --flow tube=q --flow shell=2*q").exits(2).says("cannot separate");
}

#[test]
fn the_shipped_wilson_intervals_hold_the_made_up_truth() {
    let lab = Lab::stocked();
    lab.run("run pipelines/wilson-plot.toml --strict").exits(0);
    let modified = lab.sheet("reports/wilson-plot/constants.csv").only("Plot", "modified");
    for (name, truth) in [("tube_constant", 52.0), ("annulus_constant", 14.0), ("annulus_exponent", 0.75)] {
        let line = modified.only("Parameter", name);
        assert!(line.numbers("95 % from")[0] < truth && truth < line.numbers("95 % to")[0], "{line:?}");
    }
}

/// The runs of a GUNT WL 315C rig in jckantor/cbe31358-book, unedited, against the UA and the fit published with them.
#[test]
#[ignore = "needs that lab's measurements.csv and published-ua.csv in the folder named by HXLAB_DOUBLE_PIPE_LAB"]
fn a_published_lab_is_reproduced() {
    let (lab, folder) = (Lab::new(), crate::lab::project().join(std::env::var("HXLAB_DOUBLE_PIPE_LAB").unwrap()));
    for name in ["measurements.csv", "published-ua.csv"] {
        lab.put(name, std::fs::read(folder.join(name)).unwrap());
    }
    let reduce = "calc exchanger-reduce arrangement=counterflow --input measurements.csv --map 'hot_flow=Hot Flow (L/hr)' \
                  --map 'cold_flow=Cold Flow (L/hr)' --map 'hot_in=H Inlet' --map 'hot_out=H Outlet' --map 'cold_in=C Inlet' \
                  --map 'cold_out=C Outlet' --select 'Hot Flow,Cold Flow,ua [kW/K]'";
    let published = lab.sheet("published-ua.csv").numbers("UA (kW/K)");
    lab.table(reduce).has("ua", &published, 0.015);

    // The author's own simplified water gives his UA, and so his equation.
    let simplified = "hot_fluid=stated hot_density=1000 hot_specific_heat=4180 cold_fluid=stated cold_density=1000 cold_specific_heat=4180";
    for (properties, tolerance) in [(simplified, 1e-5), ("", 0.05)] {
        lab.run(&format!("{reduce} {properties} --output reduced.csv")).exits(0);
        let fit = lab.table("fit reduced.csv '1/ua = a + b*`Hot Flow`^-0.8 + c*`Cold Flow`^-0.8'");
        fit.has("estimate", &[0.141_716, 115.292_199, 186.346_764], tolerance);
    }
}
