//! Files that other programs wrote, and columns whose names say what they mean.

use crate::lab::{Lab, Ran, project};

fn converted(sample: &str) -> Ran {
    converted_with(sample, "")
}

fn converted_with(sample: &str, options: &str) -> Ran {
    Lab::new()
        .run(&format!("convert '{}' -f csv {options}", project().join("tests/samples").join(sample).display()))
        .exits(0)
}

#[test]
fn parquet_has_dates_decimals_and_categories() {
    let expected = "when,day,clock,span [s],small,exact [mm],kind,on\n\
                    2025-03-04 09:15:00.5+00:00,2025-03-04,09:15:00,1.5,-3,1.25,a,true\n,,,,,,,\n";
    assert_eq!(converted("types.parquet").stdout, expected);
}

#[test]
fn older_and_open_workbooks_are_read() {
    for sample in ["runs.xls", "runs.ods"] {
        assert_eq!(converted(sample).stdout, "run,T [°C]\n1,20.125\n2,21.5\n");
    }
}

#[test]
fn a_formula_without_a_result_is_a_missing_reading() {
    converted("uncalculated.xlsx").says("2 formulas have no saved result").sheet().has(
        "T",
        &[20.0, 21.0, f64::NAN],
        0.0,
    );
}

#[test]
fn an_uncertainty_or_a_difference_in_degrees_is_never_shifted() {
    let lab = Lab::new();
    lab.put("a.csv", "T [°C],u_T [°C],ΔT [°C],dT_hot [K],LMTD [°C]\n20,0.1,5,5,5\n");
    lab.put("b.csv", "T [°F],u_T [°F],ΔT [°F],dT_hot [°F],LMTD [°F]\n68,0.18,9,9,9\n");
    let both = lab.table("convert a.csv b.csv --select 'T [°F],u_T [K],ΔT [K],dT_hot [°F],LMTD [K]'");
    both.has("T", &[68.0; 2], 1e-12).has("u_T", &[0.1; 2], 1e-12).has("ΔT", &[5.0; 2], 1e-12);
    both.has("dT_hot", &[9.0; 2], 1e-12).has("LMTD", &[5.0; 2], 1e-12);
}

#[test]
fn tdms_channels_keep_their_units_scales_and_times() {
    let stamp = "2025-03-04 09:15:0";
    let expected = format!(
        "time [s],timestamp,hot in [°C],flow [L/h]\n0,{stamp}0.25+00:00,60.1,610\n0.5,{stamp}0.75+00:00,60.2,\n\
         1,{stamp}1.25+00:00,60.3,612\n1.5,{stamp}1.75+00:00,60.4,\n"
    );
    assert_eq!(converted("rig.tdms").says("wf_increment").stdout, expected);
    let expected = format!("when,note,hot in [°F]\n{stamp}0.25+00:00,warm,140\n{stamp}0.375+00:00,ö,141.8\n");
    assert_eq!(converted_with("rig.tdms", "--sheet 'Run 2'").stdout, expected);
    let both = converted_with("rig.tdms", "--sheet 'Run *'").sheet();
    both.has("hot in [°C]", &[60.1, 60.2, 60.3, 60.4, 60.0, 61.0], 1e-12);
}

/// Written byte by byte, since npTDMS reads such files but does not write them. It gives the same numbers.
#[test]
fn tdms_may_be_interleaved_big_endian_and_cut_short() {
    converted("interleaved.tdms").says("was not closed").sheet().has("a", &[1.5, 2.5, 3.5], 0.0).has(
        "b",
        &[-1.0, -2.0, -3.0],
        0.0,
    );
}

#[test]
fn a_matlab_file_gives_its_vectors_and_names_the_rest() {
    let ran = converted("rig.mat").says("rig.area, title").says("sparse");
    assert_eq!(ran.stdout, "t,T_1,T_2,rig.flow,rig.coil\n0,60.1,40.5,0.2,a\n10,60.2,40.6,0.21,b\n20,60.3,,0.22,c\n");
    assert_eq!(converted_with("rig.mat", "--sheet rig").stdout, "flow,coil\n0.2,a\n0.21,b\n0.22,c\n");
}

#[test]
fn per_cent_formats_and_merged_cells_count_in_every_workbook() {
    assert_eq!(converted("per-cent.xls").says("`share`").stdout, "RH [%],share,load [%]\n45,0.45,45\n7.5,0.075,7.5\n");
    converted_with("per-cent.xls", "--unit share=%").sheet().has("share [%]", &[45.0, 7.5], 0.0);
    assert_eq!(converted("merged.ods").stdout, "flow & more,RH [%],a,b\n900,45,1.234,1.234\n900,7.5,2,2\n");
    Lab::new()
        .run(&format!("convert '{}'", project().join("tests/samples/vast.ods").display()))
        .exits(2)
        .says("50 million");
    assert_eq!(converted_with("vast.ods", "--range A1:B3").stdout, "a,b\n1,2\n7,7\n");
}

#[test]
fn parquet_has_its_index_and_obeys_the_options() {
    let options = "--missing -9999 --missing 'No flow' --dates day-first --lines 2.. --separator tab";
    let expected = "run,T [°C],q,day,at\n12,,,2025-05-03,2025-03-04 09:15:00.000002\n14,20.7,2.5,2025-06-03,2025-03-04 09:15:00.999999\n";
    assert_eq!(converted_with("pandas.parquet", options).says("`separator` has no effect").stdout, expected);
}

#[test]
fn times_are_written_as_times_and_come_back_the_same() {
    let lab = Lab::new();
    let table = "day,clock,local,zoned,label,x\n2025-03-04,09:15:00,2025-03-04 09:15:00.25,2025-03-04 09:15:00+00:00,10:00:00,1\n,,,,,2\n";
    lab.put("t.csv", table);
    for file in ["t.xlsx", "t.parquet"] {
        lab.run(&format!("convert t.csv --text label -o {file}")).exits(0);
        assert_eq!(lab.run(&format!("convert {file} -f csv")).stdout, table, "{file}");
    }
    // As text, a time is in the file just as it is spelt.
    let bytes = std::fs::read(lab.path("t.parquet")).unwrap();
    let holds = |text: &str| bytes.windows(text.len()).any(|part| part == text.as_bytes());
    assert!(holds("10:00:00") && !holds("09:15") && !holds("2025-03"));
}

#[test]
fn a_column_answers_to_its_exact_name_and_to_its_whole_heading() {
    let lab = Lab::new();
    lab.put("t.csv", "Oil kg/h,Water flow [L/h],hot-in\n3600,10,1\n7200,20,3\n10800,30,5\n");
    let steps = "read.raw.file = 't.csv'\n[derive.result]\nfrom = 'raw'\n\
        columns = { 'new [kg/s]' = 'Oil', old = '`Oil kg/h` / 3600', twice = '2 * Water flow [L/h]', same = 'hot-in' }";
    let sheet = lab.pipeline(steps).exits(0).sheet();
    sheet.has("new [kg/s]", &[1.0, 2.0, 3.0], 0.0).has("old", &[1.0, 2.0, 3.0], 0.0).has("same", &[1.0, 3.0, 5.0], 0.0);
    sheet.has("twice [L/h]", &[20.0, 40.0, 60.0], 1e-12);
    lab.table("convert t.csv --select 'Oil kg/h'").has("Oil [kg/h]", &[3600.0, 7200.0, 10_800.0], 0.0);
    lab.table("summarise t.csv 'm=mean(Water flow)'").has("m [L/h]", &[20.0], 0.0);
    lab.table("fit t.csv 'hot-in = a + b*Water flow'").has("estimate", &[-1.0, 0.2], 1e-9);
}

#[test]
fn gauge_pressures_need_the_ambient_and_then_work_everywhere() {
    let lab = Lab::new();
    lab.put("t.csv", "p [barg],u_p [bar],baro [hPa],u_baro [hPa],temperature [°C]\n1,0.03,980,40,20\n");
    lab.run("convert t.csv --select 'p [kPa]'").exits(2).says("--ambient");
    lab.run("convert t.csv --ambient 98").exits(2).says("cannot be 98 Pa");
    lab.table("convert t.csv --ambient baro --select 'p [kPa],u_p [kPa]'").has("p", &[198.0], 1e-12).has(
        "u_p",
        &[5.0],
        1e-12,
    );
    let density = lab.table("calc humid-air temperature=20 relative_humidity=0.5 pressure=198kPa").numbers("density");
    for given in [
        "--input t.csv --map pressure=p --ambient 98kPa",
        "--input t.csv pressure=1barg --ambient baro",
        "temperature=20 pressure=1barg --ambient 98kPa",
    ] {
        lab.table(&format!("calc humid-air relative_humidity=0.5 {given}")).has("density", &density, 1e-9);
    }
    lab.table("sweep humid-air temperature=20 relative_humidity=0.5 pressure=0..1barg:2 --ambient 98kPa").has(
        "pressure [bar]",
        &[0.98, 1.98],
        1e-12,
    );
    let derived = |settings: &str, formula: &str| {
        lab.pipeline(&format!(
            "{settings}\nread.raw.file = 't.csv'\nderive.result = {{ from = 'raw', columns.'x [kPa]' = '{formula}' }}"
        ))
    };
    for (settings, formula, expected) in [
        ("", "p + baro", 198.0),
        ("", "p + 101.3[kPa]", 201.3),
        ("", "p - 20[kPa(g)]", 80.0),
        ("ambient = '98 kPa'", "max(p, 2[barg])", 298.0),
        ("ambient = 'baro'", "0.5[barg]", 148.0),
    ] {
        derived(settings, formula).exits(0).sheet().has("x", &[expected], 1e-12);
    }
    derived("ambient = 'baro'", "p + baro").exits(2).says("twice");
    derived("ambient = 'barro'", "p").exits(2).says("column `barro`");
    lab.put("p.csv", "t [s],p [barg]\n0,1.5\n").put("b.csv", "t [s],BP [mbar]\n0,990\n");
    lab.table("resample p.csv b.csv --ambient BP --select 'p [kPa]'").has("p", &[249.0], 1e-12);
    for formula in ["p + 5[kPa]", "p * p / baro", "max(p, baro)"] {
        derived("", formula).exits(2).says("gauge pressure");
    }
}

#[test]
fn a_dash_is_standard_input() {
    let lab = Lab::new();
    lab.put("t.csv", "a;b\n1,5;2\n");
    let output =
        lab.command("convert - -f csv").stdin(std::fs::File::open(lab.path("t.csv")).unwrap()).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "a,b\n1.5,2\n");
    let output =
        lab.command("convert - -o t.csv").stdin(std::fs::File::open(lab.path("t.csv")).unwrap()).output().unwrap();
    assert_eq!((output.status.code(), lab.read("t.csv")), (Some(2), "a;b\n1,5;2\n".into()));
}
