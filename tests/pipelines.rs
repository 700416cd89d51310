//! The steps that reshape tables, and the errors of a pipeline file.

use crate::lab::Lab;

const READ: &str = "[read.runs]\nfile = 'runs.csv'\n";
const EMPTY: f64 = f64::NAN;

fn lab() -> Lab {
    let lab = Lab::new();
    lab.put("runs.csv", "rig,gap [mm],t [°C]\na,2,20\nb,4,80\na,6,-5\na,,30\n")
        .put("rigs.csv", "rig,gap [cm]\na,1\nc,2\n");
    lab
}

#[test]
fn derive_converts_and_reports_what_is_undefined() {
    let steps = r#"
        [values]
        least = "2 mm"
        [derive.result]
        from = "runs"
        columns = { "rise [°F]" = "t - 20[°C]", ratio = "least / (gap - least)", wide = "gap > 3[mm]" }"#;
    let sheet = lab()
        .pipeline(&format!("{READ}{steps}"))
        .exits(0)
        .says("1 of 4 rows left empty in ratio")
        .says("runs.csv, line 2")
        .sheet();
    sheet.has("rise [°F]", &[0.0, 108.0, -45.0, 18.0], 1e-14).has("ratio", &[EMPTY, 1.0, 0.5, EMPTY], 1e-14);
    assert_eq!(sheet.text("wide"), ["no", "yes", "yes", ""]);
}

#[test]
fn filter_and_sort_count_what_they_cannot_judge() {
    let steps = "[filter.wide]\nfrom = 'runs'\nkeep = 'gap >= 0.4[cm]'\n[sort.result]\nfrom = 'wide'\nby = '-gap'";
    lab().pipeline(&format!("{READ}{steps}")).exits(0).says("1 of 4 rows dropped").sheet().has("gap", &[6.0, 4.0], 0.0);
}

#[test]
fn summarise_keeps_units_and_skips_missing_values() {
    let steps = r#"
        [summarise.result]
        from = "runs"
        by = "rig"
        columns = { n = "count()", gaps = "count(gap)", warm = "count(t > 0)", gap = "mean(gap)", mid = "median(t)", spread = "std(t)" }"#;
    let sheet = lab().pipeline(&format!("{READ}{steps}")).exits(0).sheet();
    sheet.has("n", &[3.0, 1.0], 0.0).has("gaps", &[2.0, 1.0], 0.0).has("warm", &[2.0, 1.0], 0.0).has(
        "gap [mm]",
        &[4.0, 4.0],
        0.0,
    );
    sheet.has("mid [°C]", &[20.0, 80.0], 0.0).has("spread [K]", &[325_f64.sqrt(), EMPTY], 1e-14);
}

#[test]
fn join_keeps_the_order_and_counts_rows_without_a_match() {
    let steps = "[read.rigs]\nfile = 'rigs.csv'\n[join.result]\nfrom = 'runs'\nwith = 'rigs'\non = 'rig'\n";
    let lab = lab();
    lab.pipeline(&format!("{READ}{steps}")).says("1 of 4 rows kept with empty cells").sheet().has(
        "gap_rigs [cm]",
        &[1.0, EMPTY, 1.0, 1.0],
        0.0,
    );
    lab.pipeline(&format!("{READ}{steps}unmatched = 'drop'")).sheet().has("t", &[20.0, -5.0, 30.0], 0.0);
}

#[test]
fn a_failed_row_stays_failed_through_a_second_model() {
    let steps = "[model.water]\nfrom = 'runs'\nmodel = 'liquid'\nmap.temperature = 't'\n\
                 [model.result]\nfrom = 'water'\nmodel = 'humid-air'\nmap.temperature = 't'\nset.relative_humidity = 0.5";
    assert_eq!(lab().pipeline(&format!("{READ}{steps}")).exits(0).sheet().text("status"), ["ok", "ok", "failed", "ok"]);
}

#[test]
fn set_changes_values_and_inputs() {
    let lab = Lab::new();
    lab.pipeline("values.t = 20\n[model.result]\nmodel = 'liquid'\nset.temperature = '$t'").sheet().has(
        "density",
        &[998.207],
        1e-5,
    );
    for setting in ["t=80", "temperature=176degF", "result.temperature=80"] {
        lab.run(&format!("run study.toml --set {setting}")).exits(0).sheet().has("density", &[971.79], 2e-5);
    }
    lab.run("run study.toml --set presure=2bar").exits(2).says("Did you mean `pressure`?");
}

#[test]
fn a_fault_is_found_before_any_work_with_its_line_and_cure() {
    let lab = lab();
    let printing = format!("{READ}[write.first]\nfrom = 'runs'\n");
    for (steps, line, words) in [
        ("[filter.x]\nfrom = 'runs'\nkepe = 't > 0'", 7, "unknown key `kepe`. Did you mean `keep`?"),
        ("[filter.x]\nfrom = 'runs'", 5, "missing key `keep`"),
        ("[fitler.x]", 5, "Did you mean `filter`?"),
        ("[filter]\nfrom = 'runs'", 5, "a step needs a name"),
        ("[filter.x]\nfrom = 'rusn'\nkeep = 't > 0'", 6, "Did you mean `runs`?"),
        ("[filter.x]\nfrom = 'y'\nkeep = 't > 0'\n[sort.y]\nfrom = 'runs'\nby = 't'", 6, "top to bottom"),
        ("[sort.runs]\nfrom = 'runs'\nby = 't'", 5, "already makes a table"),
        ("[derive.x]\nfrom = 'runs'\ncolumns.a = 'gap'\ncolumns.b = 'gap + t'", 8, "the units do not agree"),
        ("[model.x]\nmodel = 'liquid'\nset.temperature = '3 m'", 7, "cannot be converted"),
        ("[write.x]\nfrom = 'runs'\ncolumns = [\n't',\n'gap [kg]',\n]", 9, "mm cannot be converted to kg"),
        ("[write.x]\nfrom = 'runs'\nfile = '../x.csv'", 7, "leaves the output folder"),
        ("[read.x]\nfile = \"C:\\data\\x.csv\"", 6, "single quotes"),
    ] {
        let ran = lab.put("study.toml", format!("{printing}{steps}\n")).run("run study.toml").exits(2);
        assert_eq!(ran.says(&format!("study.toml, line {line},")).says(words).stdout, "");
    }
    lab.put("study.toml", "format = 2\n").run("run study.toml").exits(2).says("Install a newer one");
}
