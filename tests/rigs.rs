//! From raw signals to results: sensors, grids, nozzles, dates, interpolation, and the choice of duty.

use crate::lab::Lab;

fn calibrated(table: &str, channels: &str) -> crate::lab::Ran {
    Lab::new()
        .put("raw.csv", table)
        .pipeline(&format!("read.raw.file = 'raw.csv'\n[calibrate.result]\nfrom = 'raw'\n{channels}"))
}

/// The tables of IEC 60751 and of NIST's ITS-90, with the junction at 0 °C and at 25 °C.
#[test]
fn thermometers_agree_with_their_standards() {
    let platinum =
        calibrated("a [Ohm],b [kOhm]\n60.26,1.3851\n", "channels.a.sensor = 'pt100'\nchannels.b.sensor = 'pt1000'");
    platinum.exits(0).sheet().has("a", &[-100.0], 2e-4).has("b", &[100.0], 2e-4);
    for (kind, at_200, at_25) in
        [("k", 8.138, 1.000), ("t", 9.288, 0.992), ("j", 10.779, 1.277), ("e", 13.421, 1.495), ("n", 5.913, 0.659)]
    {
        let table = format!("e [mV],block [°C]\n{at_200},0\n{},25\n", at_200 - at_25);
        calibrated(&table, &format!("channels.e = {{ sensor = 'type-{kind}', junction = 'block' }}"))
            .exits(0)
            .sheet()
            .has("e", &[200.0; 2], 2e-4);
    }
    calibrated("e [mV]\n1\n", "channels.e.sensor = 'type-k'").exits(2).says("junction");
}

#[test]
fn a_broken_loop_is_no_reading_and_a_certificate_is_read_between_its_points() {
    let channels = "channels.p = { signal = '4..20 mA', span = '0..200 Pa', corrections = [[0, 1], [200, -3]] }";
    calibrated("p [mA]\n12\n0.1\n", channels).exits(0).sheet().has("p", &[99.0, f64::NAN], 1e-12);
}

#[test]
fn a_grid_allows_for_the_offset_of_a_dead_sensor() {
    let lab = Lab::new();
    lab.put("grid.csv", "a [°C],b [°C],c [°C]\n19,20,24\n29,30,\n");
    let ran = lab.pipeline("read.g.file = 'grid.csv'\nderive.result = { from = 'g', columns = { plain = 'mean(a..c)', fair = 'grid_mean(a..c)' } }");
    ran.exits(0).says("without c").sheet().has("plain", &[21.0, 29.5], 1e-12).has("fair", &[21.0, 31.0], 1e-12);
}

#[test]
fn a_bank_of_nozzles_is_the_sum_of_them_and_shares_its_coefficient() {
    let (lab, meter) = (Lab::new(), "flow-meter meter=chamber-nozzle fluid=air temperature=30 pressure_difference=200");
    let each = lab.table(&format!("sweep {meter} throat_diameter=0.1,0.15")).numbers("mass_flow");
    let bank = lab.table(&format!(
        "sweep {meter} throat_diameter=0.1 throat_diameter_2=0,0.15 u_discharge_coefficient_factor=1%"
    ));
    let flows = [each[0], each[0] + each[1]];
    bank.has("mass_flow", &flows, 1e-12).has("u_mass_flow", &flows.map(|flow| flow / 100.0), 1e-6);
}

#[test]
fn dates_are_subtracted_filtered_fitted_and_solved_for() {
    let lab = Lab::new();
    lab.put("d.csv", "Date,y\n2024-02-20,9\n2024-02-27,1\n2024-03-01,2.5\n2024-03-08,6\n");
    let start = "read.d.file = 'd.csv'\nfilter.late = { from = 'd', keep = 'Date > \"2024-02-25\"' }\n";
    let aged =
        lab.pipeline(&format!("{start}derive.result = {{ from = 'late', columns.'age [d]' = 'elapsed(Date)' }}"));
    aged.exits(0).sheet().has("age", &[0.0, 3.0, 10.0], 1e-12);
    let fitted = format!(
        "{start}fit.law = {{ from = 'late', formula = 'y ~ line(Date)' }}\nplot.p = {{ from = 'law', kind = 'fit', file = 'p.svg' }}\n"
    );
    let forwards = lab.pipeline(&format!("{fitted}predict.result = {{ from = 'law', at.Date = '2024-02-29' }}"));
    forwards.exits(0).sheet().has("y", &[2.0], 1e-9);
    let backwards = lab.pipeline(&format!("{fitted}predict.result = {{ from = 'law', at.y = 11 }}"));
    assert_eq!(backwards.exits(0).sheet().text("Date"), ["2024-03-18"]);
}

/// Fieller's interval and the first-order uncertainty, worked out with SciPy.
#[test]
fn a_line_solved_for_x_has_fiellers_interval() {
    let lab = Lab::new();
    lab.put("p.csv", "x,y\n1,2.3\n2,3.6\n3,6.4\n4,7.7\n5,10.2\n");
    let ran = lab.pipeline("read.p.file = 'p.csv'\nfit.law = { from = 'p', formula = 'y ~ line(x)' }\npredict.result = { from = 'law', at.y = 9 }");
    ran.exits(0)
        .sheet()
        .has("x", &[4.4874372], 1e-6)
        .has("u_x", &[0.1372151], 1e-5)
        .has("lower_95", &[4.1055200], 1e-6)
        .has("upper_95", &[5.0104054], 1e-6);
}

#[test]
fn a_table_is_read_between_its_rows_with_the_keys_uncertainty() {
    let lab = Lab::new();
    lab.put("runs.csv", "t [°C],u_t [K]\n25,0.5\n70,0.5\n")
        .put("table.csv", "t [K],k\n283.15,10\n303.15,14\n323.15,30\n");
    let ran = lab.pipeline(
        "read.r.file = 'runs.csv'\nread.t.file = 'table.csv'\njoin.j = { from = 'r', with = 't', interpolate = 't' }\nderive.result = { from = 'j', columns.z = 'k' }",
    );
    ran.exits(0).sheet().has("z", &[13.0, f64::NAN], 1e-9).has("u_z", &[0.1, f64::NAN], 1e-6);
}

/// The duties are 10 and 10.5 kW. With 2 % and 1 % on them, the weights are those of their variances.
#[test]
fn two_duties_are_weighted_and_judged_by_their_uncertainties() {
    let lab = Lab::new();
    let run = "calc exchanger-reduce arrangement=counterflow hot_fluid=stated cold_fluid=stated hot_specific_heat=1000 cold_specific_heat=1000 \
               hot_flow=1 cold_flow=1.05 hot_in=60 hot_out=50 cold_in=20 cold_out=30";
    let weight = 105f64.powi(2) / (200f64.powi(2) + 105f64.powi(2));
    let weighted =
        lab.table(&format!("{run} duty_basis=weighted imbalance_test=uncertainty u_hot_flow=2% u_cold_flow=1%"));
    weighted.has("duty", &[10_500.0 - 500.0 * weight], 1e-7).has("u_duty", &[200.0 * weight.sqrt()], 1e-5);
    assert!(weighted.text("notes")[0].contains("more than the 4.3 % that its uncertainty explains"));
    assert_eq!(
        lab.table(&format!("{run} imbalance_test=uncertainty u_hot_flow=3% u_cold_flow=1%")).text("status"),
        ["ok"]
    );
    lab.table(&format!("{run} duty_basis=cold")).has("duty", &[10_500.0], 1e-12);
    lab.run(&format!("{run} duty_basis=weighted")).exits(1).says("needs the uncertainties");
}

#[test]
fn steady_proposes_its_bands_and_names_the_channel_that_spoils_a_search() {
    let lab = Lab::stocked();
    let search = "steady data/made-up/rig-log.csv --window 3min --skip-spikes";
    assert_eq!(lab.run(&format!("{search} --format csv")).exits(0).says("bands proposed").sheet().rows.len(), 6);
    lab.run(&format!("{search} T1=0.2 T2=0.001")).exits(1).says("T2 never stays within 0.001");
}

#[test]
fn a_coil_is_rated_from_its_conductances_as_from_its_geometry() {
    let lab = Lab::stocked();
    let (coil, streams) = (
        "--params data/made-up/wind-tunnel/coil.toml",
        "air_flow=0.5 air_in=27 wet_bulb_in=21 water_flow=0.4 water_in=6",
    );
    let areas = lab.table(&format!("calc coil-geometry {coil}"));
    let whole = lab.table(&format!(
        "calc coil-rate {coil} {streams} air_coefficient=60 water_coefficient=6000 tube_conductivity=1e9"
    ));
    let [outer, fins, inner] = ["outer_area", "fin_area", "inner_area"].map(|name| areas.numbers(name)[0]);
    let efficiency = 1.0 - fins / outer * (1.0 - whole.numbers("fin_efficiency")[0]);
    let short = lab.table(&format!(
        "calc coil-rate {streams} rows=3 surface_efficiency={efficiency} air_conductance={} water_conductance={}",
        60.0 * outer * efficiency,
        6000.0 * inner
    ));
    short.has("duty", &whole.numbers("duty"), 2e-3).has("condensate", &whole.numbers("condensate"), 5e-3);
    assert!(!short.headings.iter().any(|heading| heading.starts_with("reynolds")));
}

#[test]
fn a_channel_is_converted_to_its_unit_and_a_junction_comes_first() {
    calibrated("p [kPa]\n2.5\n", "channels.p = { unit = 'Pa', offset = '0.01 kPa' }").exits(0).sheet().has(
        "p",
        &[2510.0],
        1e-12,
    );
    calibrated("p [kPa]\n2.5\n", "channels.p = { unit = 'Pa', gain = 1000 }").exits(0).sheet().has(
        "p",
        &[2500.0],
        1e-12,
    );
    calibrated("e [mV],b [°C]\n1,24\n", "channels.e = { sensor = 'type-k', junction = 'b' }\nchannels.b.offset = 1")
        .exits(2)
        .says("calibrated first");
}

#[test]
fn a_run_of_channels_goes_by_their_numbers() {
    let lab = Lab::new();
    lab.put("g.csv", "T1,T10,T2,T3\n1,50,2,3\n");
    lab.pipeline("read.g.file = 'g.csv'\nderive.result = { from = 'g', columns.m = 'mean(T1..T3)' }")
        .exits(0)
        .sheet()
        .has("m", &[2.0], 1e-12);
}

#[test]
fn a_tested_ua_is_not_carried_to_other_flows_in_silence() {
    let lab = Lab::new();
    lab.run("calc exchanger-reduce arrangement=counterflow hot_flow=0.2 cold_flow=0.2 hot_in=60 hot_out=40 cold_in=15 cold_out=35 -o t.csv").exits(0);
    lab.table("calc exchanger-rate --input t.csv").has("hot_out", &[40.0], 1e-3);
    assert!(
        lab.table("calc exchanger-rate --input t.csv hot_flow=1").text("notes")[0].contains("changes with hot_flow")
    );
}

fn grid_of(table: &str) -> crate::lab::Ran {
    Lab::new().put("grid.csv", table).pipeline(
        "read.g.file = 'grid.csv'\ncalibrate.c = { from = 'g', channels.'a..d'.uncertainty = '0.1 K' }
         derive.result = { from = 'c', columns.t = 'grid_mean(a..d)' }",
    )
}

#[test]
fn a_grid_does_not_trust_offsets_that_no_longer_hold() {
    let table =
        "folder,a [°C],b [°C],c [°C],d [°C]\nx,29,29.5,30.5,31\ny,31,30.5,29.5,\nx,39,39.5,40.5,\ny,21,20.5,19.5,19\n";
    grid_of(table).exits(0).sheet().has("t", &[30.0, 30.0, 40.0, 20.0], 1e-12);
    let pooled = grid_of(table.replace("folder", "day").trim_end_matches("y,21,20.5,19.5,19\n"))
        .exits(0)
        .says("left their offsets")
        .sheet();
    assert!((pooled.numbers("t")[1] - 30.0).abs() < 2.0 * pooled.numbers("u_t")[1]);
    assert!(pooled.numbers("u_t")[2] < 0.1);
}

#[test]
fn a_grid_names_a_sensor_that_is_far_from_the_others() {
    let ran = grid_of("a [°C],b [°C],c [°C],d [°C]\n50,50,50,51\n50,50.1,50,0\n20,25,30,40\n50,50,50,1372\n");
    ran.exits(0).says("2 of 4 rows in which d is far from the other sensors");
}

#[test]
fn a_bare_figure_beside_a_unit_that_is_not_si_is_queried() {
    let channel = "channels.f = { k_factor = '450 /L', unit = 'L/h', uncertainty = 0.5 }";
    calibrated("f [Hz]\n165\n", channel).exits(0).says("taken as 0.5 L/h");
    let lab = Lab::new();
    lab.put("s.toml", "values.flow = '800 L/h'\nderive.d.columns.twice = '2*flow'\nwrite.d.from = 'd'");
    lab.run("run s.toml --set flow=5").exits(0).says("\"flow=5 L/h\"");
}

#[test]
fn one_temperature_less_another_is_a_difference() {
    let lab = Lab::new();
    lab.put("d.csv", "T1-T2 [°F],Tout - Tin [°F],Tank-Top [°F]\n18,36,50\n");
    let sheet = lab.table("convert d.csv --select 'T1-T2 [K],Tout - Tin [K],Tank-Top [°C]'");
    sheet.has("T1-T2", &[10.0], 1e-12).has("Tout - Tin", &[20.0], 1e-12).has("Tank-Top", &[10.0], 1e-12);
}

#[test]
fn a_window_nearly_as_long_as_the_plateaus_does_not_take_their_steps_for_noise() {
    let reading =
        |time: u32| f64::from(20 + 3 * (time / 600)) + f64::from(time.wrapping_mul(2_654_435_761) >> 24) / 5000.0;
    let log: String = (0..4200).step_by(5).map(|time| format!("{time},{:.3}\n", reading(time))).collect();
    let lab = Lab::new();
    lab.put("log.csv", format!("time [s],t [°C]\n{log}"));
    lab.table("steady log.csv --window 8min").has("t", &[20.025, 23.025, 26.025, 29.025, 32.025, 35.025, 38.025], 1e-3);
    lab.run("steady log.csv --windows 1min..9min,22..19min").exits(0).says("overlap");
}
