//! Loads each input as the file that `FUZZ_FILE` names, through the model or scene that `FUZZ_INPUT` names.
//! A 3MF model part is first put into a package, whose checksums would give away any change to that.
#![no_main]

#[path = "../tests/product/zip_file.rs"]
mod zip_file;

/// libFuzzer takes any panic for a find. Those of openusd's binary reader become errors, and are none.
fn excuse_openusd() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("openusd-"))
            && !panic.to_string().contains("capacity overflow")
        {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: excuse_openusd(), |bytes: &[u8]| {
    let [file, input] = ["FUZZ_FILE", "FUZZ_INPUT"].map(|name| std::env::var(name).expect("scripts/fuzz sets it"));
    let packed = file.ends_with(".model").then(|| zip_file::three_mf(bytes, &[]));
    std::fs::write(file, packed.as_deref().unwrap_or(bytes)).expect("the scratch folder can be written");
    let said = match shadelight::Scene::load(input) {
        Ok(scene) => scene.warnings().collect(),
        Err(error) => error.to_string(),
    };
    assert!(!said.contains(char::is_control), "{said:?}");
});
