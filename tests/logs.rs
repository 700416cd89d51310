//! Many files at once, and logs turned into runs.

use crate::lab::Lab;

/// Made up: 20 °C for a minute, then 30 °C, every second, with a spike at 30 s and nothing from 90 to 100 s.
fn log() -> String {
    let row = |time: u32| {
        format!("{time},{},{}\n", if time == 30 { 25 } else { 20 + 10 * u32::from(time >= 60) }, 1 + time % 2)
    };
    "time [s],t [°C],m [kg/s]\n".to_owned()
        + &(0..160).filter(|time| !(91..100).contains(time)).map(row).collect::<String>()
}

#[test]
fn spikes_and_gaps_end_a_period_unless_allowed_for() {
    let lab = Lab::new();
    lab.put("log.csv", log());
    lab.table("steady log.csv --window 25s t=0.1").has("start", &[0.0, 31.0, 60.0, 100.0], 0.0);
    let runs = lab.table("steady log.csv --window 25s t=0.18degF --skip-spikes --gap 15 --instrument t=0.05K");
    runs.has("duration", &[59.0, 99.0], 0.0).has("t", &[20.0, 30.0], 0.0).has("u_t [K]", &[0.05, 0.05], 1e-12);
    // Sixty readings that alternate about 1.5 by 0.5 are not positively correlated.
    approx::assert_relative_eq!(runs.numbers("u_m")[0], 0.5 / 59_f64.sqrt(), max_relative = 1e-12);
    let events = lab.table("steady log.csv --window 25s t=0.1 --show events");
    assert_eq!(events.has("start", &[30.0, 90.0], 0.0).text("event"), ["spike", "gap"]);
    lab.run("steady log.csv --window 2min t=0.1").exits(1).says("no period of 120 s is steady");
    lab.run("steady log.csv --window 25s t=1%").exits(2).says("Give it in K");
}

#[test]
fn given_windows_are_averaged_and_judged() {
    let lab = Lab::new();
    let runs = lab.put("log.csv", log()).table("steady log.csv --windows 0..9,21s..40s,1min..2min t=0.1");
    assert_eq!(runs.has("t", &[20.0, 20.25, 30.0], 1e-12).text("status"), ["ok", "warning", "warning"]);
    lab.run("steady log.csv --windows 2min..6min").exits(0).says("only part of the window");
    lab.run("steady log.csv --windows 5min..6min").exits(2).says("The log runs from 0 to 159 s");
}

#[test]
fn many_files_are_stacked_with_their_names() {
    let lab = Lab::new();
    lab.put("logs/a.csv", "gap [mm]\n2\n").put("logs/b.CSV", "gap [cm];\n0,35;\n");
    assert_eq!(
        lab.table("convert 'logs/*.csv'").has("gap [mm]", &[2.0, 3.5], 1e-12).text("file"),
        ["logs/a.csv", "logs/b.CSV"]
    );
    lab.run("convert 'none/*.csv'").exits(2).says("no file matches");
    lab.run("convert 'logs/*.csv' -o logs/a.csv").exits(2).says("is an input");
    lab.put("day1.txt", log()).put("day2.txt", log());
    lab.run("steady day*.txt --window 55s t=0.1").exits(2).says("day2.txt, line 2: the time goes back");
    assert_eq!(lab.table("steady day*.txt --window 55s t=0.1 --by file").text("file"), ["day1.txt", "day2.txt"]);
}

#[test]
fn a_missing_input_gets_a_suggested_mapping() {
    let lab = Lab::new();
    lab.put("runs.csv", "Water temperature (C)\n20\n");
    lab.run("calc liquid -i runs.csv").exits(2).says("--map \"temperature=Water temperature\"");
}

/// The log was made from UA = 14 q^0.5 at six flows.
#[test]
fn the_raw_log_gives_back_the_law_it_was_made_from() {
    let lab = Lab::stocked();
    lab.run("run pipelines/log-to-runs.toml --out out").exits(0);
    lab.sheet("out/runs.csv").has("Hot flow", &[200.0, 300.0, 400.0, 550.0, 700.0, 850.0], 3e-3);
    lab.sheet("out/law.csv").has("estimate", &[14.0, 0.5], 0.01);
}

#[test]
fn a_spike_must_leave_a_band_in_per_cent_too() {
    let row = |time: u32| {
        format!(
            "{time},{}\n",
            [(20, 102.0), (40, 105.0)]
                .iter()
                .find(|odd| odd.0 == time)
                .map_or(100.0 + 0.01 * f64::from(time % 2), |odd| odd.1)
        )
    };
    let lab = Lab::new();
    lab.put("log.csv", "time [s],m [kg/h]\n".to_owned() + &(0..60).map(row).collect::<String>());
    lab.table("steady log.csv --window 10s m=3% --show events").has("start", &[40.0], 0.0);
}

#[test]
fn channels_that_are_read_at_different_moments_have_steady_periods() {
    let reading = |step: u32| {
        format!("{},a,{}\n{},b,5\n", 60 * step, if step < 10 { 20 } else { 30 }, f64::from(60 * step) + 0.5)
    };
    let lab = Lab::new();
    lab.put("log.csv", "time [s],name,value\n".to_owned() + &(0..20).map(reading).collect::<String>());
    let sheet = lab.table("steady log.csv --long name,value --window 5min a=0.1 b=0.1");
    assert_eq!(sheet.has("a", &[20.0, 30.0], 0.0).has("b", &[5.0, 5.0], 0.0).text("notes"), ["", ""]);
}

#[test]
fn a_log_is_resampled_by_means_lines_or_its_last_readings() {
    let lab = Lab::new();
    lab.put("log.csv", "time [s],x,u_x\n1,10,3\n3,20,4\n5,40,3\n7,50,4\n");
    lab.table("resample log.csv --every 4s").has("time [s]", &[0.0, 4.0], 0.0).has("x", &[15.0, 45.0], 0.0).has(
        "u_x",
        &[2.5, 2.5],
        1e-12,
    );
    lab.table("resample log.csv --every 2s --method linear").has("x", &[f64::NAN, 15.0, 30.0, 45.0], 0.0);
    lab.table("resample log.csv --every 2s --method hold").has("x", &[f64::NAN, 10.0, 20.0, 40.0], 0.0);
    lab.table("resample log.csv --every 2s --method linear --gap 1s").has("x", &[f64::NAN; 4], 0.0);
    lab.put("long.csv", "time [s],x\n0,1\n1e9,2\n").run("resample long.csv --every 1ms").exits(2).says("too many");
}

#[test]
fn logs_are_aligned_by_their_clocks() {
    let lab = Lab::new();
    lab.put("rig.csv", "t,x\n2025-03-18 10:00:10 CET,1\n2025-03-18 10:00:30 CET,2\n");
    lab.put("air.csv", "when,x\n2025-03-18T09:00:00Z,0\n2025-03-18T09:00:40Z,40\n");
    lab.put("pc.csv", "Date,Time,y\n2025-03-18,11:00:00,0\n2025-03-18,11:00:40,4\n");
    let sheet = lab.table("resample rig.csv air.csv");
    assert_eq!(
        sheet.has("x_air", &[10.0, 30.0], 0.0).text("t"),
        ["2025-03-18 10:00:10+01:00", "2025-03-18 10:00:30+01:00"]
    );
    lab.put("hobo.csv", "\"Date Time, GMT-05:00\",y\n2025-03-18 04:00:00,0\n2025-03-18 04:00:40,4\n");
    lab.put("unix.csv", "timestamp,z\n1742288400,0\n1742288440,8\n");
    lab.table("resample rig.csv hobo.csv unix.csv").has("y", &[1.0, 3.0], 1e-12).has("z", &[2.0, 6.0], 1e-12);
    lab.run("resample rig.csv pc.csv").exits(2).says("--shift pc=0s");
    lab.table("resample rig.csv pc.csv --shift pc=-1h").has("y", &[1.0, 3.0], 1e-12);
}
