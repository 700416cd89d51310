//! `hxlab calc`: units, sources of inputs, and bad rows. Water's densities are CoolProp's.

use crate::lab::Lab;

const AT_20: f64 = 998.207;
const AT_80: f64 = 971.790;
const EMPTY: f64 = f64::NAN;

#[test]
fn units_are_converted_on_the_way_in_and_out() {
    let sheet = Lab::new().table("calc liquid temperature=68degF 'pressure=14.696 psi' --select 'temperature [K],density [lb/ft3],boiling_point [°F]'");
    sheet.has("temperature [K]", &[293.15], 1e-12).has("density [lb/ft3]", &[62.316], 1e-4).has(
        "boiling_point [°F]",
        &[211.954],
        1e-5,
    );
}

#[test]
fn a_difference_converts_without_an_offset() {
    let lab = Lab::stocked();
    let command = "calc coil-reduce method=popovski fin_area_factor=1.1 --params data/popovski/coil.toml \
                   --params data/popovski/materials.toml --input data/popovski/wavy-fins.csv --select 'run,lmtd [°F],air_in [°F]'";
    let lmtd = (10.70 - 7.51) / (10.70_f64 / 7.51).ln();
    lab.table(command).only("run", "1").has("lmtd", &[1.8 * lmtd], 1e-12).has("air_in", &[69.584], 1e-12);
}

#[test]
fn a_bad_row_fails_alone_and_says_why() {
    let lab = Lab::new();
    lab.put("runs.csv", "run,temperature\na,20\nb,-5\nc,\nd,2o\ne,176 degF\nf,140\n");
    let ran = lab
        .run("calc liquid --input runs.csv --format csv")
        .exits(0)
        .says("3 of 6 rows failed")
        .says("runs.csv, line 3: temperature is -5 °C, at which the liquid is frozen");
    let sheet = ran.sheet();
    sheet.has("density", &[AT_20, EMPTY, EMPTY, EMPTY, AT_80, 926.13], 1e-4);
    assert_eq!(sheet.text("status"), ["ok", "failed", "failed", "failed", "ok", "warning"]);
    assert_eq!(sheet.text("notes")[2..4], ["temperature is missing", "temperature: `2o` is not a number"]);
    assert_eq!(sheet.text("temperature")[3], "2o");
    lab.run("calc liquid --input runs.csv --strict").exits(1);
    lab.run("calc liquid temperature=-5").exits(1).says("frozen");
}

#[test]
fn a_value_beats_a_column_which_beats_a_parameter_file() {
    let lab = Lab::new();
    lab.put("runs.csv", "Temperature,t [°F]\n20,176\n").put("rig.toml", "temperature = 50\nrows = 6\n");
    let ran = lab.run("calc liquid --input runs.csv --params rig.toml --format csv");
    ran.says("taken from their columns").says("does not use these values of rig.toml: rows").sheet().has(
        "density",
        &[AT_20],
        1e-5,
    );
    lab.table("calc liquid --input runs.csv --map temperature=t").has("density", &[AT_80], 2e-5);
    lab.table("calc liquid --input runs.csv temperature=80").has("density", &[AT_80], 2e-5);
}

#[test]
fn no_column_of_the_user_is_lost() {
    let lab = Lab::new();
    lab.put("runs.csv", "temperature,density [g/cm3],notes,price [EUR]\n20,0.99,\"leak, fixed\",1.5\n");
    let sheet = lab.table("calc liquid --input runs.csv");
    sheet.has("input_density [g/cm3]", &[0.99], 0.0).has("density [kg/m3]", &[AT_20], 1e-5).has(
        "price [EUR]",
        &[1.5],
        0.0,
    );
    assert_eq!(sheet.text("input_notes"), ["leak, fixed"]);
}

#[test]
fn an_input_that_is_also_an_output_appears_once() {
    let lab = Lab::new();
    lab.put("air.csv", "temperature,relative_humidity [%],wet_bulb\n25,50,\n25,,17.883\n");
    let sheet = lab.table("calc humid-air --input air.csv");
    sheet.has("relative_humidity [%]", &[50.0, 50.0], 1e-3).has("wet_bulb [°C]", &[17.883, 17.883], 1e-3);
    assert_eq!(sheet.headings.iter().filter(|heading| heading.contains("wet_bulb")).count(), 1);
}

#[test]
fn nothing_is_substituted_in_silence() {
    let lab = Lab::new();
    lab.put("slip.csv", "temperature,presure\n20,2e6\n")
        .put("gap.csv", "temperature [°C],pressure [Pa]\n20,2e6\n20,\n");
    lab.run("calc liquid --input slip.csv").exits(0).says("column `presure` is not used");
    assert_eq!(
        lab.table("calc liquid --input gap.csv").text("notes"),
        ["", "pressure is empty, so its default of 101325 Pa is used"]
    );
}

#[test]
fn an_unusable_call_exits_2_with_its_cure() {
    let lab = Lab::new();
    lab.put("runs.csv", "temprature [mm]\n20\n")
        .put("rig.toml", "# rig\npresure = 1\n")
        .put("unit.toml", "pressure = 2 bar\n");
    for (arguments, words) in [
        ("calc liqid", "Did you mean `liquid`?"),
        ("calc liquid", "liquid needs temperature"),
        ("calc liquid temprature=20", "Did you mean `temperature`?"),
        ("calc liquid temperature=20 temperature=30", "given twice"),
        ("calc liquid temperature=20mm", "mm cannot be converted to a temperature"),
        ("calc liquid temperature=20,5", "decimal point"),
        ("calc liquid temperature=NaN", "not a number"),
        ("calc liquid temperature=20 pressure=2barg", "Give the ambient pressure"),
        ("calc liquid temperature=20 fluid=watter", "Did you mean `water`?"),
        ("calc liquid temperature=20 --select densty", "Did you mean `density`?"),
        ("calc liquid temperature=20 --select 'density [m]'", "kg/m3 cannot be converted to m"),
        ("calc liquid --input runs.csv", "--map \"temperature=temprature\""),
        ("calc liquid --input runs.csv --map temperature=temprature", "mm cannot be converted"),
        ("calc liquid --input absent.csv", "cannot read absent.csv: there is no such file"),
        ("calc liquid --params rig.toml", "rig.toml, line 2, column 1: there is no input `presure`"),
        ("calc liquid --params unit.toml", "goes in quotes"),
        ("calc liquid temperature=20 --output result.doc", "End its name in"),
    ] {
        assert_eq!(lab.run(arguments).exits(2).says(words).stdout, "");
    }
}
