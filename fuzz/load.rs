//! Loads each input as the file that `FUZZ_FILE` names, through the model or scene that `FUZZ_INPUT` names.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [file, input] = ["FUZZ_FILE", "FUZZ_INPUT"].map(|name| std::env::var(name).expect("scripts/fuzz sets it"));
    std::fs::write(file, bytes).expect("the scratch folder can be written");
    let said = match shadelight::Scene::load(input) {
        Ok(scene) => scene.warnings().collect(),
        Err(error) => error.to_string(),
    };
    assert!(!said.contains(char::is_control), "{said:?}");
});
