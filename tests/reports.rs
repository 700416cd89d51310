//! Plots, pages, workbooks and the further formats of a table.

use crate::lab::Lab;

const HOSTILE: &str = "<script>document.title=1</script>&\"";

fn hostile_study() -> Lab {
    let lab = Lab::new();
    lab.put("runs.csv", format!("name,temperature [°C]\n{HOSTILE},20\n=1+1,30\n../x,900\n"));
    lab.put(
        "study.toml",
        format!(
            "title = '{HOSTILE}'\nread.runs.file = 'runs.csv'\nmodel.water = {{ model = 'liquid', from = 'runs' }}\n\
             write.table = {{ from = 'water', columns = ['name', 'density'] }}\n\
             plot.chart = {{ from = 'water', x = 'temperature', y = 'density', by = 'name', title = '{HOSTILE}', file = ['a.svg', 'a.png'] }}\n\
             report.report.file = ['report.html', 'tables.xlsx']"
        ),
    );
    lab.run("run study.toml --out out").exits(0).says("points that are not drawn");
    lab
}

#[test]
fn a_users_text_stays_text_in_every_part_of_a_report() {
    let lab = hostile_study();
    let page = lab.read("out/report.html");
    assert!(
        [&page, &lab.read("out/a.svg")].iter().all(|text| !text.contains("<script") && text.contains("&lt;script&gt;"))
    );
    let places = ["Results", "Warnings", "Plots", "Methods", "Provenance"]
        .map(|part| page.find(&format!("<h2>{part}")).unwrap());
    assert!(places.is_sorted());
    // The failed row is marked though its status is not among the columns.
    assert!(
        page.contains("<tr class=\"failed\">") && page.contains("No result: water at 900") && page.contains("IAPWS")
    );
    assert_eq!(lab.table("convert out/tables.xlsx").text("name"), [HOSTILE, "'=1+1", "../x"]);
    assert!(std::fs::read(lab.path("out/a.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
#[ignore = "needs Chromium, named in HXLAB_CHROMIUM"]
fn in_chromium_a_report_shows_its_text_and_prints() {
    let lab = hostile_study();
    let browse = |action: &str| {
        let mut command = std::process::Command::new(std::env::var("HXLAB_CHROMIUM").unwrap());
        // Chromium's sandbox refuses to start for root, as in a container. The page is our own.
        command.args([
            "--headless",
            "--no-sandbox",
            "--disable-background-networking",
            "--disable-component-update",
            action,
        ]);
        let output = command
            .arg(format!("--user-data-dir={}", lab.path("profile").display()))
            .arg(lab.path("out/report.html"))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let document = browse("--dump-dom");
    assert!(
        document.contains("<h1>&lt;script&gt;document.title=1")
            && !document.contains("<script")
            && !document.contains("src=")
    );
    assert_eq!((document.matches("<svg").count(), document.matches("<tr").count()), (1, 4));
    browse(&format!("--print-to-pdf={}", lab.path("report.pdf").display()));
    assert!(std::fs::read(lab.path("report.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn every_format_that_is_read_gives_back_what_was_written() {
    let lab = Lab::new();
    let table = "run,gap [mm],name\n1,-0.12345678901234568,a\n2,,\"b, c\"\n3,1.234,\n";
    lab.put("in.csv", table);
    for output in ["out.parquet", "out.xlsx", "out.csv -f csv-semicolon"] {
        lab.run(&format!("convert in.csv -o {output}")).exits(0);
        assert_eq!(lab.run(&format!("convert {} -f csv", output.split(' ').next().unwrap())).stdout, table, "{output}");
    }
}

#[test]
fn a_value_is_rounded_with_its_uncertainty() {
    let lab = Lab::new();
    lab.put("in.csv", "duty [W],u_duty [%],t [°C],u_t [K]\n4715.1,1,20,0.5\n");
    assert_eq!(
        lab.table("convert in.csv --select 'duty [kW] +- u_duty,t [°F] ± u_t'").rows,
        [["4.715 ± 0.047", "68.00 ± 0.90"]]
    );
}

#[test]
fn a_plot_that_would_mislead_is_refused() {
    let lab = Lab::new();
    lab.put("in.csv", "x [m],y [s],z [K]\n1,1,5\n1,1,6\n");
    lab.run("plot in.csv -x x -y y,z -o a.svg").exits(2).says("cannot be converted");
    lab.run("plot in.csv -x x -y y -z z -o a.svg").exits(2).says("one row for each pair");
    lab.run("plot in.csv -x x -y y --kind outline -o a.svg").exits(2).says("in one unit");
    lab.run("plot in.csv -x 'x [mm]' -y x --kind parity -o a.svg").exits(2).says("in one unit");
}

/// The text of a page, with sub- and superscripts marked.
fn words(page: &str) -> String {
    let page = page.replace("<sub>", "_").replace("<sup>", "^").replace("&#x2f;", "/").replace('\u{a0}', " ");
    page.split('<').filter_map(|piece| piece.split_once('>')).map(|(_, text)| text).collect()
}

#[test]
fn a_report_says_each_warning_once_and_prints_its_equations() {
    let lab = Lab::new();
    let runs = [(1, 41.0), (2, 43.0), (3, 43.6), (4, 40.4), (7, 44.0)]
        .map(|(run, out)| format!("{run},0.{run},0.{run},60,{out},15,35\n"));
    lab.put(
        "rig.csv",
        format!(
            "run,hot_flow [kg/s],cold_flow [kg/s],hot_in [°C],hot_out [°C],cold_in [°C],cold_out [°C]\n{}",
            runs.concat()
        ),
    );
    // Least squares by hand: slope 1.95 ± 0.059, intercept 0.17 ± 0.20.
    lab.put("line.csv", "air_velocity [m/s],duty [W]\n1,2.2\n2,3.9\n3,6.2\n4,7.8\n5,10.0\n");
    lab.put(
        "study.toml",
        "read.runs.file = 'rig.csv'\nread.points.file = 'line.csv'\n\
         model.one = { model = 'exchanger-reduce', from = 'runs', set = { arrangement = 'counterflow', imbalance_limit = '10 %' } }\n\
         model.two = { model = 'exchanger-reduce', from = 'runs', set = { arrangement = 'parallel', imbalance_limit = '10 %' } }\n\
         fit.law = { from = 'points', formula = 'duty ~ line(air_velocity)' }\n\
         write.one = { from = 'one', columns = ['run', 'hot_in', 'notes'] }\nwrite.two = { from = 'two', columns = ['run', 'ua'] }\n\
         write.law = { from = 'law.goodness', columns = 'equation', title = 'The law' }\n\
         report.r = { file = 'r.html', author = 'Lab 2', date = 2026-03-16, fields = { 'Report no.' = 17 } }",
    );
    lab.run("run study.toml --out out").exits(0);
    let text = words(&lab.read("out/r.html"));
    assert_eq!(text.matches("heat balance is off").count(), 1, "{text}");
    for wanted in [
        "AuthorLab 2Date2026-03-16Report no.17",
        "This concerns rig.csv, runs 2–3, 7. See Table 1.",
        "Hot inlet temperaturet_h,in",
        "warning 1",
        "Table 3. The law",
        "Q̇ = 0.17 + 1.950 · w_a",
        "w_a: Air velocity, in m/s.",
    ] {
        assert!(text.contains(wanted), "{wanted} is not in {text}");
    }
}

#[test]
fn a_study_chooses_its_csv_form_and_its_headings() {
    let lab = Lab::new();
    let steps = "model.w = { model = 'liquid', set.temperature = 20.5 }\nwrite.w = { from = 'w', columns = 'temperature', file = ['w.csv', 'w.md'] }";
    for (settings, csv, heading) in [
        ("", "temperature [°C]\n20.5\n", "temperature"),
        ("csv = 'excel'\nheadings = 'labels'", "\u{feff}temperature [°C]\n20.5\n", "Temperature"),
        ("csv = 'semicolon'", "\u{feff}temperature [°C]\n20,5\n", "temperature"),
    ] {
        lab.put("s.toml", format!("{settings}\n{steps}")).run("run s.toml --out out").exits(0);
        assert!(lab.read("out/w.csv") == csv && lab.read("out/w.md").contains(heading), "{settings}");
    }
}

#[test]
fn a_logo_that_is_no_picture_is_refused() {
    let lab = Lab::new();
    lab.put("logo.png", "<svg onload='x'/>").put("s.toml", "report.r = { file = 'r.docx', logo = 'logo.png' }");
    lab.run("run s.toml").exits(2).says("not a PNG or JPEG");
}

#[test]
fn a_report_names_what_a_filter_leaves_out_and_keeps_what_a_reader_has_edited() {
    let lab = Lab::new();
    lab.put("r.csv", "run,flow [gpm]\n1,5\n2,6\n4,7\n").put(
        "s.toml",
        "output = 'out'\nread.r = { file = 'r.csv', units.flow = 'L/min' }\nfilter.good = { from = 'r', keep = 'run != 4' }
         write.good = { from = 'good', file = 'good.csv' }\nreport.r.file = ['r.html', 'r.docx']",
    );
    lab.run("run s.toml").exits(0).says("the file has `flow` in gpm, but its numbers are taken as L/min");
    assert!(lab.read("out/r.html").contains("leaves out 1 of 3 rows: r.csv, run 4."));
    assert!(!lab.run("run s.toml").stderr.contains("edits"));
    for (text, copy) in [("mine", "out/r.edited-1.docx"), ("mine too", "out/r.edited-2.docx")] {
        lab.put("out/r.docx", text).run("run s.toml").exits(0).says("your edits");
        assert_eq!(lab.read(copy), text);
    }
}

#[test]
fn the_methods_round_an_input_with_every_digit_and_the_manifest_keeps_it() {
    let lab = Lab::new();
    lab.put(
        "s.toml",
        "model.w = { model = 'liquid', set = { temperature = 33.333333333333336, pressure = '101325.25 Pa' } }
         write.w.from = 'w'\nreport.r.file = 'r.html'",
    );
    lab.run("run s.toml --out out").exits(0);
    let page = lab.read("out/r.html");
    assert!(page.contains("33.3333 °C") && page.contains("101325.25 Pa") && !page.contains("33.33333"));
    assert!(lab.read("out/manifest.json").contains("33.3333333333333"));
}
