//! Sweeps, solving, optimising and summaries, on problems whose answers are known in closed form.

use std::f64::consts::PI;

use crate::lab::Lab;

/// Counterflow at equal capacity rates has ε = NTU/(1 + NTU).
const BALANCED: &str = "effectiveness arrangement=counterflow capacity_ratio=1";
const EMPTY: f64 = f64::NAN;

#[test]
fn a_grid_runs_in_a_fixed_order_with_the_last_axis_fastest() {
    let lab = Lab::new();
    let sheet = lab.table("sweep effectiveness arrangement=Counterflow,parallel ntu=1..9:3:log capacity_ratio=1");
    let parallel = |ntu: f64| (1.0 - (-2.0 * ntu).exp()) / 2.0;
    sheet.has("ntu", &[1.0, 3.0, 9.0, 1.0, 3.0, 9.0], 0.0).has(
        "effectiveness",
        &[0.5, 0.75, 0.9, parallel(1.0), parallel(3.0), parallel(9.0)],
        1e-15,
    );
    lab.table("sweep row-effectiveness rows=2..4 ntu=1 capacity_ratio=0").has("rows", &[2.0, 3.0, 4.0], 0.0);
}

#[test]
fn inputs_vary_together_and_cross_a_table_of_cases() {
    let lab = Lab::new();
    lab.put("shapes.csv", "shape\ndigonal\nhyperbolic\n");
    let sheet = lab.table(
        "sweep duct-shape --input shapes.csv half_width=1,2cm half_height=10..20mm:2 --together half_width,half_height",
    );
    sheet.has("area", &[PI * 1e-4, PI * 4e-4, 2e-4, 8e-4], 1e-12);
}

#[test]
fn an_impossible_case_is_a_failed_row() {
    let ran =
        Lab::new().run("sweep ntu arrangement=parallel capacity_ratio=1 effectiveness=0.6,0 --format csv").exits(0);
    ran.says("case 1: an effectiveness of 0.6 is beyond parallel").sheet().has("ntu", &[EMPTY, 0.0], 0.0);
}

#[test]
fn samples_are_stratified_and_repeat_with_their_seed() {
    let lab = Lab::new();
    for design in ["sobol", "latin-hypercube"] {
        let sample = |options: &str| {
            lab.table(&format!("sweep {BALANCED} ntu=0..64 --sample {design} --count 64 {options}")).numbers("ntu")
        };
        let mut slices: Vec<usize> = sample("--seed 3").iter().map(|ntu| *ntu as usize).collect();
        slices.sort_unstable();
        assert!(slices.into_iter().eq(0..64));
        assert_eq!(sample("--seed 3"), sample("--seed 3 --threads 1"));
        assert_ne!(sample("--seed 3"), sample("--seed 4"));
    }
}

#[test]
fn a_long_sweep_streams_into_its_summaries() {
    let steps = "[sweep.cases]\nmodel = 'effectiveness'\nset = { arrangement = 'counterflow', capacity_ratio = 1 }\nvary.ntu = '-1..1:200001'\n\
                 [summarise.result]\nfrom = 'cases'\nby = 'status'\ncolumns = { n = 'count()', mean = 'mean(effectiveness)' }";
    let sheet = Lab::new().pipeline(steps).exits(0).says("100000 of 200001 rows failed").sheet();
    sheet.has("n", &[100_000.0, 100_001.0], 0.0).has("mean", &[EMPTY, 1.0 - 2f64.ln()], 1e-5);
}

/// A long table is made with only the selected columns, and a short one whole.
#[test]
fn a_selection_from_a_long_sweep_has_the_figures_of_a_short_one() {
    let sweep = |count: u32, columns: &str| {
        Lab::new().table(&format!(
            "sweep double-pipe-size method=vaskovic tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm \
             shell_inner_diameter=37.2mm wall_material=steel hot_in=140 hot_out=80 cold_in=70 velocity=0.5..1:{count} \
             cold_out=90,150,95 --select {columns}"
        ))
    };
    for columns in ["lmtd,length,velocity", "annulus_pressure_drop"] {
        let (long, short) = (sweep(66_667, columns).rows, sweep(2, columns).rows);
        assert_eq!([&long[..3], &long[long.len() - 3..]].concat(), short);
        assert!(short[1][0].is_empty() && short[2][0].parse::<f64>().unwrap() > 1.0, "{short:?}");
    }
}

#[test]
fn solve_hits_each_rows_target_or_says_what_is_reachable() {
    let lab = Lab::new();
    lab.put("wishes.csv", "wish [%]\n75\n95\n");
    let sheet = lab.table(&format!("solve {BALANCED} --input wishes.csv --find ntu=1..9 --target effectiveness=wish"));
    sheet.has("ntu", &[3.0, EMPTY], 1e-13);
    assert_eq!(
        sheet.text("notes")[1],
        "effectiveness cannot reach 95 %: with ntu from 1 to 9 it runs from 50 % to 90 %"
    );
    // Water is densest near 4 °C, so a slightly lower density occurs twice.
    let twice = lab.table("solve liquid --find temperature=0..20 --target density=999.95");
    assert!(twice.text("notes")[0].starts_with("there is another solution at temperature = 5."), "{twice:?}");
}

#[test]
fn optimise_finds_a_peak_a_constraint_and_a_choice() {
    let lab = Lab::new();
    lab.table("optimise liquid --find temperature=-5..20 --maximise density").has("temperature", &[3.98], 0.01);
    let command = "optimise effectiveness capacity_ratio=1 --find ntu=0..20 --find arrangement=parallel,counterflow,shell-and-tube --minimise ntu --subject-to";
    let sheet = lab.table(&format!("{command} 'effectiveness >= 0.55'"));
    assert_eq!(sheet.has("ntu", &[0.55 / 0.45], 1e-9).text("arrangement"), ["counterflow"]);
    lab.run(&format!("{command} 'effectiveness > 0.99'")).exits(1).says("misses `effectiveness > 0.99`");
}

#[test]
fn a_pareto_front_holds_only_the_better_shape() {
    let sheet = Lab::new().table("optimise effectiveness capacity_ratio=1 --find ntu=1..3 --find arrangement=parallel,counterflow --minimise ntu --maximise effectiveness --count 8");
    let ntu = sheet.numbers("ntu");
    sheet.has("effectiveness", &ntu.iter().map(|ntu| ntu / (1.0 + ntu)).collect::<Vec<_>>(), 1e-14);
    assert_eq!((ntu.len(), ntu[0], ntu[7]), (8, 1.0, 3.0));
}

#[test]
fn tables_are_ranked_and_spread() {
    let lab = Lab::new();
    lab.put(
        "units.csv",
        "make,size [m],cost,duty,status\na,1,5,10,ok\na,2,7,30,ok\nb,1,6,9,ok\nb,2,6,20,ok\nb,3,1,99,failed\n",
    );
    lab.table("best units.csv --minimise cost --maximise duty").has("duty", &[10.0, 20.0, 30.0], 0.0);
    lab.table("best units.csv --maximise duty/cost --by make --subject-to 'cost < 7'").has("duty", &[10.0, 20.0], 0.0);
    lab.table("pivot units.csv --by make --across size --values duty").has("2 m", &[30.0, 20.0], 0.0).has(
        "3 m",
        &[EMPTY, 99.0],
        0.0,
    );
    lab.run("pivot units.csv --across make --values duty").exits(2).says("two rows fall in one cell");
}

/// For y = a + 2b with a and b spread alike, the shares of the variance are 1/5 and 4/5.
#[test]
fn sensitivity_gives_the_shares_of_the_variance() {
    for (cases, tolerance) in [
        ("vary = { a = '0..1:5', b = '0..1:5' }", 1e-12),
        ("vary = { a = '0..1', b = '0..1' }\nsample = 'sobol'\ncount = 1024", 0.08),
    ] {
        let sheet = Lab::new()
            .pipeline(&format!("[grid.cases]\n{cases}\n[sensitivity.result]\nfrom = 'cases'\nof = 'a - 2*b'"))
            .exits(0)
            .sheet();
        assert_eq!(sheet.has("variance_share", &[80.0, 20.0], tolerance).text("trend"), ["falls", "rises"]);
    }
}

#[test]
fn a_cast_is_found_in_any_position_and_order() {
    let lab = Lab::stocked();
    for (ratio, angle) in [(0.02, 1.2), (0.4, -0.5), (0.97, 0.3), (1.0, EMPTY)] {
        let outline =
            lab.table(&format!("sweep duct-outline half_width=0.02 half_height={} position=0..1:24", 0.02 * ratio));
        let (sine, cosine) = if ratio < 1.0 { f64::sin_cos(angle) } else { (0.0, 1.0) };
        let moved = outline
            .numbers("x")
            .into_iter()
            .zip(outline.numbers("y"))
            .map(|(x, y)| format!("{},{}\n", 3.0 + x * cosine - y * sine, -1.0 + x * sine + y * cosine));
        let mut lines: Vec<String> = moved.collect();
        lines.sort();
        let sheet = lab.put("cast.csv", format!("x,y\n{}", lines.concat())).table("cast cast.csv");
        sheet.has("half_width", &[0.02], 1e-7).has("aspect_ratio", &[ratio], 1e-7).has("centre_x", &[3.0], 1e-9).has(
            "rotation",
            &[angle.to_degrees()],
            1e-6,
        );
    }
    lab.table("cast data/made-up/cast.csv").has("half_width", &[0.015], 0.005).has("half_height", &[0.006], 0.005);
}

#[test]
fn an_unusable_study_says_why() {
    for (arguments, words) in [
        ("sweep liquid temperature=20", "nothing is varied"),
        ("sweep liquid temperature=20..80", "needs its number of points"),
        ("sweep liquid temperature=20..80:0", "number of points"),
        ("sweep liquid temperature=1..9m:3", "cannot be converted"),
        ("sweep liquid temperature=1,2 pressure=1,2,3 --together temperature,pressure", "same number of values"),
        ("sweep liquid temperature=1..2:4000000000 pressure=1..2:4000000000", "limit of 4 billion"),
        ("sweep row-effectiveness rows=1..4:3 ntu=1 capacity_ratio=1", "2.5 is not a whole number"),
        ("solve liquid --find temperature=0..20 --target densty=1000", "Did you mean `density`?"),
        ("solve liquid temperature=3 --find temperature=0..20 --target density=1000", "cannot also be given"),
        ("optimise liquid --find temperature=0..20", "there is no aim"),
    ] {
        Lab::new().run(arguments).exits(2).says(words);
    }
}

#[test]
fn the_papers_table_differs_from_ours_only_where_it_is_marked() {
    let lab = Lab::stocked();
    lab.run("run pipelines/copper-vs-steel.toml --strict").exits(0);
    let sound = lab.sheet("reports/copper-vs-steel/coefficients.csv").only("Misprint", "");
    assert_eq!(sound.rows.len(), 21);
    assert!(sound.numbers("Largest difference").iter().all(|percent| *percent < 0.1), "{sound:?}");
}
