//! Sweeps that are split, interrupted or resumed.

use std::fs;

use crate::lab::{Lab, files_in};

/// Water boils in some of these cases, so failures are part of what must come back.
const SWEEP: &str = "sweep liquid temperature=10..130:300 pressure=1..3bar:7";

#[test]
fn merged_shards_equal_the_single_run_byte_for_byte() {
    for output in ["out.csv", "out.parquet"] {
        let lab = Lab::new();
        let whole = lab.run(&format!("{SWEEP} -o whole-{output} --threads 1")).exits(0);
        (1..=3).for_each(|shard| drop(lab.run(&format!("{SWEEP} -o {output} --shard {shard}/3")).exits(0)));
        assert!(!lab.path(output).exists());
        lab.run("merge").exits(0).says(&whole.stderr);
        assert_eq!(fs::read(lab.path(output)).unwrap(), fs::read(lab.path(format!("whole-{output}"))).unwrap());
    }
}

#[test]
fn a_whole_study_comes_out_of_its_shards() {
    let lab = Lab::stocked();
    let run = "run pipelines/double-pipe-design.toml";
    lab.run(&format!("{run} --out whole")).exits(0);
    lab.run(&format!("{run} --shard 1/2")).exits(2).says("--shard-step: standard-pipes, trade");
    (1..=2).for_each(|shard| {
        drop(lab.run(&format!("{run} --out merged --shard {shard}/2 --shard-step standard-pipes")).exits(0))
    });
    lab.run("merge").exits(0);
    let contents = |folder| files_in(&lab.path(folder)).iter().map(|file| fs::read(file).unwrap()).collect::<Vec<_>>();
    assert!(contents("whole") == contents("merged"));
    lab.put("data/made-up/pipe-sizes.csv", lab.read("data/made-up/pipe-sizes.csv").replace("13.6", "13.5"));
    lab.run("merge").exits(2).says("has changed since the shards were made");
}

#[test]
fn missing_foreign_short_and_damaged_shards_are_refused() {
    let lab = Lab::new();
    lab.run(&format!("{SWEEP} -o out.csv --shard 1/2")).exits(0);
    lab.run("merge").exits(2).says("these are missing: 2");
    lab.run(&format!("{SWEEP} -o out.csv --digits 3 --shard 2/2 --shard-folder other")).exits(0);
    lab.run("merge hxlab-shards other").exits(2).says("are not of one run");
    lab.run(&format!("{SWEEP} -o out.csv --shard 2/2")).exits(0);
    let shard = files_in(&lab.path("hxlab-shards")).remove(0);
    let mut bytes = fs::read(&shard).unwrap();
    lab.put(&shard, &bytes[..bytes.len() - 1]).run("merge").exits(2).says("is cut short");
    *bytes.last_mut().unwrap() ^= 1;
    lab.put(&shard, bytes).run("merge").exits(2).says("is damaged");
    assert!(!lab.path("out.csv").exists());
}

#[test]
fn a_sweep_resumes_from_half_a_record() {
    let lab = Lab::new();
    let whole = lab.run(&format!("{SWEEP} -f csv")).stdout;
    lab.run(&format!("{SWEEP} -f csv --shard 1/1")).exits(0);
    let shard = files_in(&lab.path("hxlab-shards")).remove(0);
    let bytes = fs::read(&shard).unwrap();
    fs::remove_file(&shard).unwrap();
    lab.put(shard.with_extension("part"), &bytes[..bytes.len() / 2]);
    assert_eq!(lab.run(&format!("{SWEEP} -f csv --resume")).exits(0).says("resuming after").stdout, whole);
    assert!(files_in(&lab.path("")).is_empty());
}

/// Written by the first release. Every later one must merge them.
#[test]
fn shards_of_format_1_are_merged() {
    let folder = crate::lab::project().join("tests/stored/shards-1");
    let merged = Lab::new().run(&format!("merge '{}'", folder.display())).exits(0).sheet();
    // Counterflow at equal capacity rates: NTU/(1 + NTU).
    merged.has("effectiveness", &[0.5, 2.0 / 3.0, 0.75], 1e-12);
}

#[cfg(unix)]
#[test]
fn an_interruption_or_a_full_disk_leaves_the_earlier_output_alone() {
    let lab = Lab::new();
    let long = "sweep liquid temperature=10..90:10000 pressure=1..3bar:10000 -o out.csv";
    let mut running = lab.put("out.csv", "earlier").command(long).spawn().unwrap();
    while files_in(&lab.path("")).len() < 2 {
        assert!(running.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let shell = |script: String| {
        std::process::Command::new("sh").current_dir(lab.path("")).args(["-c", &script]).output().unwrap()
    };
    shell(format!("kill -TERM {}", running.id()));
    assert_eq!(running.wait().unwrap().code(), Some(130));
    // A limit on file size makes writes fail part-way, as a full disk does.
    let full = shell(format!(
        "trap '' XFSZ; ulimit -f 100; exec '{}' {long}",
        assert_cmd::cargo::cargo_bin!("hxlab").display()
    ));
    assert_eq!(full.status.code(), Some(2));
    assert_eq!((files_in(&lab.path("")).len(), lab.read("out.csv")), (1, "earlier".into()));
}
