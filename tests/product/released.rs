//! Scene files of earlier releases, exactly as they were. These files are never edited.

use crate::support::*;
use serde_json::Value;

#[test]
fn the_demos_of_version_1_open_whole() {
    let (sandbox, folder) = (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/version-1"));
    let lines = stdout(&sandbox.command("info --json --strict").arg(folder).assert().success());
    assert_eq!(lines.lines().count(), 18);
    for facts in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let file: toml::Table = std::fs::read_to_string(facts["input"].as_str().unwrap()).unwrap().parse().unwrap();
        let listed = |key| file.get(key).map_or(0, |list| list.as_array().unwrap().len());
        assert!(facts["objects"] == listed("objects") && facts["lights"] == listed("lights"), "{facts}");
        let materials = facts["material_list"].as_array().unwrap();
        for (name, keys) in file.get("materials").into_iter().flat_map(|it| it.as_table().unwrap()) {
            let maps = materials.iter().find(|it| it["name"] == **name).unwrap()["maps"].as_array().unwrap();
            let stated = keys.as_table().unwrap().keys().filter(|key| key.ends_with("_map")).count();
            assert_eq!(maps.iter().filter(|map| map["problem"].is_null()).count(), stated, "{name}");
        }
    }
}
