//! Files are written whole or not at all, never over an input, and with a manifest.

use std::io::Read;
use std::process::Stdio;

use sha2::{Digest, Sha256};

use crate::lab::{Lab, files_in};

const RUNS: &str = "temperature\n20\n80\n";
const STUDY: &str = "output = 'out'\n[read.runs]\nfile = 'runs.csv'\n[write.copy]\nfrom = 'runs'\nfile = 'copy.csv'\n";

#[test]
fn an_input_is_never_written_over() {
    let lab = Lab::new();
    lab.put("runs.csv", RUNS).put("study.toml", STUDY.replace("copy.csv", "runs.csv"));
    std::fs::hard_link(lab.path("runs.csv"), lab.path("alias.csv")).unwrap();
    for output in ["runs.csv", "./runs.csv", "new/../runs.csv", "alias.csv"] {
        lab.run(&format!("calc liquid --input runs.csv --output {output}")).exits(2).says("is an input");
    }
    lab.run("run study.toml --out .").exits(2).says("is an input");
    assert_eq!(lab.read("runs.csv"), RUNS);
}

#[test]
fn a_late_failure_leaves_the_earlier_results_as_they_were() {
    let lab = Lab::new();
    lab.put("runs.csv", RUNS).put("out/copy.csv", "earlier");
    lab.put(
        "study.toml",
        format!("{STUDY}[fit.line]\nfrom = 'runs'\nformula = 'ln(temperature) = a + b*temperature'\n"),
    );
    lab.run("run study.toml").exits(2).says("too few");
    assert_eq!((files_in(&lab.path("out")).len(), lab.read("out/copy.csv")), (1, "earlier".into()));
}

#[test]
fn a_dry_run_writes_nothing() {
    let lab = Lab::new();
    lab.put("runs.csv", RUNS).put("study.toml", STUDY).run("run study.toml --dry-run").exits(0).says("copy.csv");
    assert!(!lab.path("out").exists());
}

#[test]
fn the_manifest_hashes_inputs_and_outputs() {
    let lab = Lab::new();
    lab.put("runs.csv", RUNS)
        .put("study.toml", STUDY)
        .put("other.toml", STUDY)
        .run("run study.toml other.toml --out all")
        .exits(0);
    let manifest: serde_json::Value = serde_json::from_str(&lab.read("all/other/manifest.json")).unwrap();
    let hashed = |name: &str, text: &str| {
        let digits: String = Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
        serde_json::json!({ "file": name, "sha256": digits })
    };
    assert_eq!(manifest["pipeline"], hashed("other.toml", STUDY));
    assert_eq!(manifest["inputs"][0], hashed("runs.csv", RUNS));
    assert_eq!(manifest["outputs"][0], hashed("copy.csv", &lab.read("all/other/copy.csv")));
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let lab = Lab::new();
    lab.put("runs.csv", "temperature [°C]\n".to_owned() + &"20\n".repeat(5000));
    let mut child = lab
        .command("calc liquid --input runs.csv --format csv")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn outside_its_folder_a_study_replaces_only_what_hxlab_wrote() {
    let lab = Lab::new();
    lab.put("study/runs.csv", RUNS)
        .put("study/a.toml", STUDY.replace("'out'", "'../shared'"))
        .put("shared/copy.csv", "thesis");
    lab.run("run study/a.toml").exits(2).says("--overwrite");
    assert_eq!(lab.read("shared/copy.csv"), "thesis");
    lab.run("run study/a.toml --overwrite").exits(0);
    // Two studies may take turns in one folder, and each hears of the other's files.
    lab.put("study/b.toml", lab.read("study/a.toml").replace("copy.csv", "other.csv"));
    lab.run("run study/b.toml").exits(0).says("stale files").says("copy.csv");
    lab.run("run study/a.toml").exits(0).says("other.csv");
    lab.put("shared/copy.csv", "edited").run("run study/a.toml").exits(2);
    lab.run("run study/a.toml --out shared").exits(0);
}

#[cfg(unix)]
#[test]
fn a_link_or_a_shard_does_not_lead_to_a_strangers_file() {
    let lab = Lab::new();
    lab.put("study/runs.csv", RUNS).put("study/a.toml", STUDY).put("study/out/x", "").put("thesis.csv", "thesis");
    std::os::unix::fs::symlink(lab.path("thesis.csv"), lab.path("study/out/copy.csv")).unwrap();
    lab.run("run study/a.toml").exits(2).says("--overwrite");
    lab.run("run study/a.toml --out study/out").exits(2);
    let (work, thesis) = (Lab::new(), lab.path("thesis.csv"));
    work.run(&format!("sweep liquid temperature=10,20 -o '{}' --shard 1/1", thesis.display())).exits(0);
    work.run("merge").exits(2).says("--overwrite");
    assert_eq!(lab.read("thesis.csv"), "thesis");
    work.run("merge --overwrite").exits(0);
    lab.sheet("thesis.csv").has("temperature", &[10.0, 20.0], 0.0);
}

/// A study that stages its files and then prints more than a pipe holds, so that it waits until that is read.
fn stalled(lab: &Lab, mut command: std::process::Command) -> std::process::Child {
    let write = |name: &str| format!("write.{name} = {{ from = 'cases', file = '{name}.csv' }}\n");
    let study = "output = 'out'\ngrid.cases.vary.x = '0..1:50000'\n".to_owned() + &["a", "b", "c"].map(write).concat();
    lab.put("study.toml", study + "write.shown.from = 'cases'");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 10]).unwrap();
    child
}

#[test]
fn if_one_file_cannot_take_its_place_none_does() {
    let lab = Lab::new();
    lab.put("out/a.csv", "earlier");
    let child = stalled(&lab, lab.command("run study.toml"));
    lab.put("out/c.csv/blocks", "");
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("No file has been changed")
    );
    assert_eq!((files_in(&lab.path("out")).len(), lab.read("out/a.csv")), (2, "earlier".into()));
}

#[test]
fn a_run_waits_while_another_moves_its_files_in() {
    let lab = Lab::new();
    lab.put("out/.hxlab-lock", "");
    let other = std::fs::File::open(lab.path("out/.hxlab-lock")).unwrap();
    other.lock().unwrap();
    let mut child = stalled(&lab, lab.command("run study.toml"));
    drop(child.stdout.take());
    std::thread::sleep(std::time::Duration::from_millis(700));
    assert!(!lab.path("out/a.csv").exists());
    drop(other);
    assert!(child.wait().unwrap().success());
    assert_eq!(files_in(&lab.path("out")).len(), 4);
}

#[cfg(target_os = "linux")]
#[test]
fn a_hang_up_ends_a_run_unless_it_is_under_nohup() {
    for (starter, code, files) in [("nohup", 0, 4), ("env --default-signal=HUP", 130, 0)] {
        let lab = Lab::new();
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", &format!("exec {starter} \"$0\" run study.toml"), env!("CARGO_BIN_EXE_hxlab")])
            .current_dir(lab.path(""));
        let mut child = stalled(&lab, command);
        std::process::Command::new("sh").args(["-c", &format!("kill -HUP {}", child.id())]).status().unwrap();
        let status = if code == 0 { child.wait_with_output().unwrap().status } else { child.wait().unwrap() };
        assert_eq!((status.code(), files_in(&lab.path("out")).len()), (Some(code), files));
    }
}

#[test]
fn too_much_is_refused_before_any_work() {
    let lab = Lab::new();
    lab.run("sweep liquid temperature=10..90:20000000 -o a.xlsx").exits(2).says("1048575 rows");
    lab.pipeline("sweep.all = { model = 'liquid', vary.temperature = '10..90:100000000' }\nsort.result = { from = 'all', by = 'density' }")
        .exits(2)
        .says("300 million cells");
    lab.run("slurm 4 sweep liquid temprature=10..90:100").exits(2).says("temperature");
    lab.run("slurm 4 run absent.toml").exits(2).says("no such file");
}

#[test]
fn a_long_workbook_is_written_row_by_row() {
    let lab = Lab::new();
    let steps = "output = '.'\ngrid.all.vary.x = '0..200000:200001'\nfilter.some = { from = 'all', keep = 'x < 2 or x > 199999' }\n\
        write.some = { from = 'some', file = 'some.xlsx' }";
    lab.put("study.toml", steps).run("run study.toml").exits(0);
    lab.table("convert some.xlsx").has("x", &[0.0, 1.0, 200_000.0], 0.0);
}
