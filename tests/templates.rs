//! `hxlab init` and the schema.

use crate::lab::{Lab, Sheet, project};

#[test]
fn every_template_is_whole_in_an_empty_folder() {
    let listed = Lab::new().run("init").exits(0).stdout;
    assert!(listed.contains("coil-comparison"));
    for name in listed.lines().filter_map(|line| line.split(' ').next()) {
        let lab = Lab::new();
        lab.run(&format!("init {name}")).exits(0);
        lab.run(&format!("run {name}.toml --dry-run")).exits(0).says(&format!(
            "would write {}",
            std::path::PathBuf::from_iter(["results", name, "report.html"]).display()
        ));
    }
}

#[test]
fn an_edited_study_is_not_written_over() {
    let lab = Lab::new();
    lab.put("wet-coil.toml", "mine").run("init wet-coil").exits(2).says("will not be written over");
    assert_eq!(lab.read("wet-coil.toml"), "mine");
    lab.run("init wet-coils").exits(2).says("Did you mean `wet-coil`?");
}

#[test]
fn the_schema_has_the_keys_of_each_step() {
    let schema: serde_json::Value = serde_json::from_str(&Lab::new().run("schema").exits(0).stdout).unwrap();
    let place = schema["properties"]["sweep"]["additionalProperties"]["$ref"].as_str().unwrap();
    let sweep = schema.pointer(&place[1..]).unwrap();
    assert_eq!(sweep["required"], serde_json::json!(["model", "vary"]));
    assert!(sweep["properties"]["model"]["enum"].as_array().unwrap().contains(&"liquid".into()));
}

/// Runs a template in an empty folder, and reads one of its results.
fn result(lab: &Lab, name: &str, options: &str, file: &str) -> Sheet {
    lab.run(&format!("init {name}")).exits(0);
    lab.run(&format!("run {name}.toml {options}")).exits(0);
    lab.sheet(&format!("results/{name}/{file}"))
}

/// Asserts that each true value lies within the 95 % interval of its row.
#[track_caller]
fn holds(table: &Sheet, truths: &[f64]) {
    for ((low, high), truth) in table.numbers("lower_95").iter().zip(table.numbers("upper_95")).zip(truths) {
        assert!((*low..=high).contains(truth), "{truth} is outside {low} to {high}");
    }
}

#[test]
fn the_jobs_are_listed_ahead_of_the_papers() {
    let listed = Lab::new().run("init").stdout;
    assert!(listed.starts_with("wind-tunnel") && listed.find("plate-wilson") < listed.find("coil-comparison"));
}

#[test]
fn the_wind_tunnel_finds_its_law_whichever_sensor_is_dead() {
    let log = std::fs::read_to_string(project().join("data/made-up/wind-tunnel/log.csv")).unwrap();
    // A column, the lines in which it is dead, and how near j must be.
    for (dead, lines, tolerance) in [(5, 0..0, 0.003), (13, 100..500, 0.003), (2, 2..2000, 0.003), (12, 2..2000, 0.02)]
    {
        let kill = |(line, text): (usize, &str)| {
            let cells = text
                .split(',')
                .enumerate()
                .map(|(at, cell)| if at == dead && lines.contains(&line) { "+9.9E+37" } else { cell });
            cells.collect::<Vec<_>>().join(",") + "\n"
        };
        let lab = Lab::new();
        lab.put("other.csv", log.lines().enumerate().map(kill).collect::<String>());
        let runs = result(&lab, "wind-tunnel", "--set log=other.csv", "runs.csv");
        let truths: Vec<f64> = runs.numbers("reynolds").iter().map(|reynolds| 0.22 * reynolds.powf(-0.39)).collect();
        assert_eq!(truths.len(), 12);
        runs.has("colburn_j", &truths, tolerance);
        holds(&lab.sheet("results/wind-tunnel/laws.csv"), &[0.22, -0.39, 0.75, -0.37]);
    }
}

#[test]
fn the_acceptance_test_gives_each_verdict_where_it_is_due() {
    let verdicts = result(&Lab::new(), "acceptance", "", "verdicts.csv");
    assert_eq!(
        verdicts.has("duty", &[20.22, 19.28, 17.98], 0.01).text("verdict"),
        ["pass", "too close to tell", "fail"]
    );
}

/// The plan's figure for one case, beside the spread of that case in a simulation of its own.
#[test]
fn the_test_plan_foretells_the_spread_of_a_test() {
    let lab = Lab::new();
    let planned = result(&lab, "test-plan", "", "cases.csv").only("instruments", "good").numbers("j_uncertainty")[15];
    let case = "--params data/made-up/wind-tunnel/coil.toml air_flow=0.8 water_flow=0.5 air_in=20 water_in=60";
    let rated = lab.table(&format!("calc coil-rate {case}"));
    let drawn = lab.table(&format!(
        "calc coil-reduce {case} air_out={} water_out={} duty_basis=weighted u_air_flow=1.5% u_air_in=0.1K u_air_out=0.1K u_water_flow=0.5% \
         u_water_in=0.05K u_water_out=0.05K u_water_coefficient_factor=10% --monte-carlo 2000",
        rated.numbers("air_out")[0], rated.numbers("water_out")[0]));
    drawn.has("mc_u_colburn_j", &[planned / 100.0 * rated.numbers("colburn_j")[0]], 0.1);
}

#[test]
fn the_date_to_clean_is_within_its_interval() {
    let lab = Lab::new();
    let date = result(&lab, "fouling", "", "cleaning.csv");
    let [low, high] = ["lower_95", "upper_95"].map(|end| date.text(end)[0]);
    assert!(("2026-07-10".."2026-07-20").contains(&low) && ("2026-07-21".."2026-07-31").contains(&high), "{date:?}");
    holds(&lab.sheet("results/fouling/growth.csv"), &[0.0, 0.4, 200.0]);
}

#[test]
fn each_specimen_is_reduced_with_its_own_coil() {
    let compared = result(&Lab::new(), "specimens", "", "comparison.csv");
    compared.has("colburn_j", &[0.235, 0.22, 0.2].map(|own| own * 3000f64.powf(-0.39)), 0.005);
    compared.has("friction_factor", &[0.8, 0.75, 0.68].map(|own| own * 3000f64.powf(-0.37)), 0.01);
}

#[test]
fn the_evaporator_gives_back_its_j() {
    let runs = result(&Lab::new(), "evaporator-test", "", "runs.csv");
    runs.has(
        "colburn_j",
        &runs.numbers("reynolds").iter().map(|reynolds| 0.25 * reynolds.powf(-0.4)).collect::<Vec<_>>(),
        0.03,
    );
    runs.has("superheat", &[7.1; 6], 0.05);
}

/// The duty is that of the true law, with CoolProp's water.
#[test]
fn the_plates_law_is_found_and_carried_to_another_duty() {
    let lab = Lab::new();
    holds(&result(&lab, "plate-wilson", "", "law.csv").only("parameter", "hot_exponent"), &[0.68]);
    lab.sheet("results/plate-wilson/rated.csv").has("duty", &[64.812], 0.003);
}

/// The year is added up here by hand from the study's own loads.
#[test]
fn each_economizer_saves_what_its_loads_add_up_to() {
    let lab = Lab::new();
    let (year, loads) =
        (result(&lab, "boiler-economizer", "", "saving.csv"), lab.sheet("results/boiler-economizer/loads.csv"));
    assert_eq!(year.text("kind"), ["tubes", "panels", "film", "contact"]);
    for kind in year.text("kind") {
        let [hours, duty, efficiency] =
            ["hours", "duty", "efficiency"].map(|name| loads.only("kind", kind).numbers(name));
        let fuel: f64 = (0..4).map(|load| hours[load] * duty[load] / (10.0 * efficiency[load])).sum();
        year.only("kind", kind).has("annual_fuel_saved", &[fuel], 0.002).has("annual_co2_saved", &[0.2 * fuel], 0.005);
    }
}
