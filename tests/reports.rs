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
    assert!(page.contains("<tr class=\"failed\">") && page.contains("1 of 3 rows failed") && page.contains("IAPWS"));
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
