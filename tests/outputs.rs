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
