//! `shadelight info`: what a file holds, and why it may look wrong.

use super::flags::{InputFlags, PoseFlags};
use super::outcome::{Outcome, Stop};
use super::{contents, inputs, terminal};
use crate::Error;
use crate::document::{self, Document};
use crate::error::{Place, printable};
use crate::import::TextureSearch;
use crate::names::{decimal, name_of};
use crate::scene::{Alpha, Layer, Material};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A model, a scene file, demo:NAME, or a folder of them
    input: PathBuf,
    /// Print it as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pose: PoseFlags,
    #[command(flatten)]
    flags: InputFlags,
}

/// Each material, with the images that it asked for.
type Materials<'a> = Vec<(&'a Material, Vec<&'a TextureSearch>)>;

pub fn run(arguments: Arguments) -> Outcome {
    let mut outcome = Ok(());
    for input in inputs::expand(std::slice::from_ref(&arguments.input))? {
        match describe(&input.path, &arguments) {
            Err(Stop::Failed(error @ Error::Input { .. })) => {
                log::error!("{error}");
                outcome = Err(Stop::Reported);
            }
            other => other?,
        }
    }
    outcome
}

fn describe(input: &Path, arguments: &Arguments) -> Outcome {
    let mut document = document::load(input, arguments.flags.load_options())?;
    document.arrange(&arguments.pose.arrangement())?;
    let mut searches: HashMap<&str, Vec<_>> = HashMap::new();
    document.report.textures.iter().for_each(|search| searches.entry(&search.material).or_default().push(search));
    let materials =
        document.scene.materials.iter().map(|it| (it, searches.remove(it.name.as_str()).unwrap_or_default())).collect();
    match arguments.json {
        true => terminal::say_json(&as_json(&document, materials))?,
        false => terminal::say(as_lines(&document, materials).join("\n"))?,
    }
    Ok(arguments.flags.check_warnings(&document)?)
}

fn as_json(document: &Document, materials: Materials) -> Value {
    let map = |search: &&TextureSearch| {
        let found = search.outcome.as_ref().ok();
        json!({
            "role": search.role,
            "name": search.name,
            "file": found.map(|(path, _)| path.to_string_lossy()),
            "size": found.map(|(_, size)| size),
            "problem": search.outcome.as_ref().err(),
            "looked_in": search.looked_in.iter().map(|folder| folder.to_string_lossy()).collect::<Vec<_>>(),
        })
    };
    let material = |(material, searches): &(&Material, Vec<_>)| {
        json!({
            "name": material.name,
            "reflection": name_of(&material.reflection),
            "diffuse": material.diffuse.to_array().map(decimal),
            "opacity": decimal(material.opacity),
            "transmission": decimal(material.transmission),
            "ior": decimal(material.ior),
            "layers": material.shown_layers().map(|it| (name_of(&it), layer_json(material, it))).collect::<Value>(),
            "maps": searches.iter().map(map).collect::<Value>(),
        })
    };
    let mut value = json!({
        "input": document.input.to_string_lossy(),
        "format": document.format,
        "bounds": { "min": document.file_bounds[0].to_array(), "max": document.file_bounds[1].to_array() },
        "material_list": materials.iter().map(material).collect::<Value>(),
        "warnings": document.report.warnings.iter().map(ToString::to_string).collect::<Value>(),
        "repairs": document.report.repairs.iter().map(ToString::to_string).collect::<Value>(),
    });
    document.scene.counts().into_iter().for_each(|(name, count)| value[name] = count.into());
    contents::add_json(document, &mut value);
    value
}

fn as_lines(document: &Document, materials: Materials) -> Vec<String> {
    let [min, max] = document.file_bounds;
    // Rounded as the file's own numbers probably were.
    let short = |value: f64| if value.abs() < 1e5 { (value as f32).to_string() } else { format!("{value:.3}") };
    let triple = |value: glam::DVec3| value.to_array().map(short).join("  ");
    let mut lines = vec![format!("{} ({})", Place(&document.input, None), document.format)];
    lines.extend(
        document
            .scene
            .counts()
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(name, count)| format!("  {name:<10} {count}")),
    );
    lines.extend(
        [("min", min), ("max", max), ("size", max - min)]
            .map(|(name, value)| format!("  {name:<10} {}", triple(value))),
    );
    lines.extend(contents::lines(document));
    for (material, searches) in materials {
        let alpha = match material.alpha {
            Alpha::Opaque => "opaque".into(),
            Alpha::Cutout(_) => "cut out".into(),
            Alpha::Blend => format!("blended, opacity {}", material.opacity),
        };
        lines.push(format!(
            "\nmaterial {}: {}, diffuse {:.3}, {alpha}",
            printable(&material.name),
            name_of(&material.reflection),
            material.diffuse
        ));
        lines.extend(layer_lines(material));
        searches.into_iter().for_each(|search| lines.extend(search_lines(search)));
    }
    for (kind, remarks) in [("repaired", &document.report.repairs), ("warning", &document.report.warnings)] {
        lines.extend(remarks.first().map(|_| String::new()));
        lines.extend(remarks.iter().map(|remark| format!("{kind}: {remark}")));
    }
    lines
}

fn layer_json(material: &Material, layer: Layer) -> Value {
    let value = |numbers: Vec<f32>| match numbers[..] {
        [] => Value::Null,
        [one] => decimal(one).into(),
        _ => numbers.into_iter().map(decimal).collect(),
    };
    layer.settings().map(|setting| (setting.key, value(setting.numbers(material.layers)))).collect()
}

fn layer_lines(material: &Material) -> impl Iterator<Item = String> {
    let kind = if material.is_solid_glass() { "solid" } else { "a thin sheet" };
    let glass = format!("  glass: transmission {}, ior {}, {kind}", material.transmission, material.ior);
    let line = |layer: Layer| {
        let values = layer_json(material, layer);
        let stated = layer.settings().filter(|setting| !values[setting.key].is_null());
        let words: Vec<_> = stated.map(|setting| format!("{} {}", setting.key, values[setting.key])).collect();
        format!("  {}: {}", name_of(&layer), words.join(", "))
    };
    material.is_glass().then_some(glass).into_iter().chain(material.shown_layers().map(line))
}

fn search_lines(search: &TextureSearch) -> impl Iterator<Item = String> {
    const MOST_FOLDERS: usize = 12;
    let outcome = match &search.outcome {
        Ok((path, [width, height])) => format!("{} ({width}x{height})", Place(path, None)),
        Err(cause) => printable(&format!("{}: {cause}", search.name)),
    };
    let folders = search.looked_in.iter().take(MOST_FOLDERS).map(|folder| {
        format!("    looked in {}", Place(&std::path::absolute(folder.join(".")).unwrap_or_default(), None))
    });
    let rest = (search.looked_in.len() > MOST_FOLDERS)
        .then(|| format!("    and in {} more", search.looked_in.len() - MOST_FOLDERS));
    [format!("  {} map: {outcome}", search.role)].into_iter().chain(folders).chain(rest)
}
