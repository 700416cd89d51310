//! `hxlab init` and the schema.

use crate::lab::Lab;

#[test]
fn every_template_is_whole_in_an_empty_folder() {
    let listed = Lab::new().run("init").exits(0).stdout;
    assert!(listed.contains("coil-comparison"));
    for name in listed.lines().filter_map(|line| line.split(' ').next()) {
        let lab = Lab::new();
        lab.run(&format!("init {name}")).exits(0);
        lab.run(&format!("run {name}.toml --dry-run"))
            .exits(0)
            .says(&format!("would write results/{name}/report.html"));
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
