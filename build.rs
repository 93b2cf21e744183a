//! Compiles `shaders/` to SPIR-V, and turns the declarations that shaders share with Rust into Rust.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, process};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() {
    println!("cargo::rerun-if-changed=shaders");
    // A digest of the checkout, from scripts/setup: checkouts share a build cache, and file times cannot tell them apart.
    println!("cargo::rerun-if-env-changed=SHADELIGHT_SOURCES");
    if let Err(error) = generate() {
        // shaderc's lines already start with `file:line:`.
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
        process::exit(1);
    }
}

fn generate() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("shaders.rs"), compile_shaders(&out)?)?;
    let shared = shared_declarations(&(included("frame/shared.glsl")? + &included("trace/shared.glsl")?))?;
    let variant = variant_struct(&fs::read_to_string("shaders/include/frame/variant.glsl")?)?;
    Ok(fs::write(out.join("shared.rs"), shared + &variant)?)
}

/// Entry points that are compiled once more with a macro defined, and the word that is put before their names.
const SECOND_VERSIONS: [(&[&str], &str, &str); 2] = [
    (&["mesh.vert", "forward.frag", "ground.vert", "ground.frag"], "CARRIES_UNIFORMS", "carrying"),
    (&["store_surface.vert", "store_surface.frag"], "TINTED", "tinted"),
];

fn compile_options(macros: &[&str]) -> Result<shaderc::CompileOptions<'static>> {
    let mut options = shaderc::CompileOptions::new()?;
    // SPIR-V 1.5 keeps `discard` free of the optional demote-to-helper feature.
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    options.set_warnings_as_errors();
    if env::var_os("CARGO_FEATURE_SHADER_SOURCE").is_some() {
        options.set_generate_debug_info();
    } else {
        options.set_optimization_level(shaderc::OptimizationLevel::Performance);
    }
    options.set_include_callback(|name, _, _, _| {
        let resolved_name = format!("shaders/include/{name}");
        let content = included(name).map_err(|error| format!("{resolved_name}: {error}"))?;
        Ok(shaderc::ResolvedInclude { resolved_name, content })
    });
    macros.iter().for_each(|name| options.add_macro_definition(name, None));
    Ok(options)
}

/// Returns Rust source with one constant for each entry point: `sky.frag` becomes `SKY_FRAG`.
fn compile_shaders(out: &Path) -> Result<String> {
    let compiler = shaderc::Compiler::new()?;
    let mut paths = Vec::new();
    for folder in ["shaders/raster", "shaders/trace", "shaders/post", "shaders/test"] {
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
    }
    paths.sort();
    let mut rust = String::new();
    for path in paths {
        let (kind, stage) = match path.extension().and_then(|extension| extension.to_str()) {
            Some("vert") => (shaderc::ShaderKind::Vertex, "VERTEX_STAGE"),
            Some("frag") => (shaderc::ShaderKind::Fragment, "FRAGMENT_STAGE"),
            Some("comp") => (shaderc::ShaderKind::Compute, "COMPUTE_STAGE"),
            _ => continue,
        };
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let source = fs::read_to_string(&path)?;
        let mut versions = vec![(file_name.to_string(), vec![stage])];
        for (_, defined, word) in SECOND_VERSIONS.iter().filter(|(names, ..)| names.contains(&&*file_name)) {
            versions.push((format!("{word}_{file_name}"), vec![stage, defined]));
        }
        for (name, macros) in versions {
            let options = compile_options(&macros)?;
            let spirv = compiler.compile_into_spirv(&source, kind, &path.to_string_lossy(), "main", Some(&options))?;
            fs::write(out.join(format!("{name}.spv")), spirv.as_binary_u8())?;
            let constant = name.replace('.', "_").to_uppercase();
            let bytes = format!("include_bytes!(concat!(env!(\"OUT_DIR\"), \"/{name}.spv\"))");
            if path.starts_with("shaders/test") {
                writeln!(rust, "#[cfg(test)]")?;
            }
            writeln!(rust, "pub static {constant}: Shader = Shader {{ name: {name:?}, spirv: {bytes} }};")?;
        }
    }
    Ok(rust)
}

/// The text of a file in `shaders/include`. `FOLDER/*` includes all the files of a folder.
fn included(name: &str) -> Result<String> {
    let root = Path::new("shaders/include");
    let Some(folder) = name.strip_suffix("/*") else { return Ok(fs::read_to_string(root.join(name))?) };
    let mut lines = Vec::new();
    for entry in fs::read_dir(root.join(folder))? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        lines.extend(file.ends_with(".glsl").then(|| format!("#include \"{folder}/{file}\"\n")));
    }
    lines.sort();
    Ok(lines.concat())
}

/// The words of each line, without its comment and punctuation.
fn words_by_line(glsl: &str) -> impl Iterator<Item = Vec<&str>> {
    glsl.lines().map(|line| {
        let code = line.split("//").next().unwrap_or_default();
        code.split(|c: char| c.is_whitespace() || ";=()[]".contains(c)).filter(|word| !word.is_empty()).collect()
    })
}

fn rust_type(glsl: &str) -> &str {
    match glsl {
        "uint" => "u32",
        "float" => "f32",
        "vec2" => "glam::Vec2",
        "vec3" => "glam::Vec3",
        "vec4" => "glam::Vec4",
        "mat4" => "glam::Mat4",
        other => other,
    }
}

/// Constants and structs, one declaration a line. `OFFSETS` lets a test compare layouts with the SPIR-V.
fn shared_declarations(glsl: &str) -> Result<String> {
    let (mut rust, mut offsets, mut current) = (String::new(), String::new(), "");
    for words in words_by_line(glsl) {
        match words[..] {
            [] | ["#ifndef" | "#define" | "#include" | "#endif", ..] => {}
            ["const", kind, name, ref value @ ..] => {
                writeln!(rust, "pub const {name}: {} = {};", rust_type(kind), value.join(" "))?
            }
            ["struct", name, "{"] => {
                current = name;
                writeln!(rust, "#[repr(C)] #[derive(Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]")?;
                writeln!(rust, "pub struct {name} {{")?;
            }
            ["}"] => writeln!(rust, "}}")?,
            [kind, name, ref length @ ..] if length.len() <= 1 => {
                match length.first() {
                    Some(length) if length.parse::<usize>().is_ok() => {
                        writeln!(rust, "pub {name}: [{}; {length}],", rust_type(kind))?
                    }
                    Some(length) => writeln!(rust, "pub {name}: [{}; {length} as usize],", rust_type(kind))?,
                    None => writeln!(rust, "pub {name}: {},", rust_type(kind))?,
                }
                write!(offsets, "({current:?}, {name:?}, std::mem::offset_of!({current}, {name})),")?;
            }
            _ => return Err(format!("a shared.glsl cannot share `{}`", words.join(" ")).into()),
        }
    }
    Ok(rust + &format!("#[cfg(test)] pub const OFFSETS: &[(&str, &str, usize)] = &[{offsets}];\n"))
}

/// A struct with one field for each specialization constant.
fn variant_struct(glsl: &str) -> Result<String> {
    let (mut fields, mut values) = (String::new(), Vec::new());
    for words in words_by_line(glsl) {
        if let ["layout", "constant_id", id, "const", kind, name, _] = words[..] {
            if id.parse() != Ok(values.len()) {
                return Err(format!("shaders/include/frame/variant.glsl: {name} must have id {}", values.len()).into());
            }
            writeln!(fields, "pub {}: {},", name.to_lowercase(), rust_type(kind))?;
            values.push(format!("self.{}{}", name.to_lowercase(), if kind == "bool" { ".into()" } else { "" }));
        }
    }
    Ok(format!(
        "#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)] pub struct Variant {{ {fields} }}
         impl Variant {{ pub fn constants(&self) -> Vec<u32> {{ vec![{}] }} }}",
        values.join(", ")
    ))
}
