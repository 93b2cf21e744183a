//! Finding MTL files and reading them. tobj parses their values, once the text is mended.

use super::entry::{Entry, Exporter};
use super::map_statement::MapStatement;
use super::material;
use super::repair::state::{Named, Outline};
use crate::import::{Loader, text};
use crate::scene::{Material, Slot};
use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

/// A material for each name that faces use.
pub fn materials(
    loader: &mut Loader,
    model: &Path,
    outline: &Outline,
    wanted: &[Named],
    model_size: f32,
) -> Vec<Material> {
    let names_any = outline.materials.len() > 1;
    let files = find_libraries(loader, model, &outline.libraries, outline.materials.get(1));
    let libraries: Vec<_> = files.iter().map(|file| read_library(loader, file)).collect();
    // Of namesakes the last in this list wins: the one in the first library, as the OBJ specification says.
    let entries: Vec<_> = libraries.into_iter().rev().flatten().collect();
    // Names are matched exactly if they can be, and else without case, quotes, comment or extra spaces.
    let loosely = |name: &str| {
        let words = text::without_comment(name).trim_matches('"').split(text::is_blank).filter(|it| !it.is_empty());
        text::folded(&words.collect::<Vec<_>>().join("_"))
    };
    let exact: HashMap<_, _> = entries.iter().map(|entry| (entry.name.as_str(), entry)).collect();
    let loose: HashMap<_, _> = entries.iter().map(|entry| (loosely(&entry.name), entry)).collect();
    let choose = |(name, line): &Named| {
        let found = exact.get(name.as_str()).or_else(|| loose.get(&loosely(name))).copied();
        let is_none = matches!(name.as_str(), "" | "(null)" | "None");
        match &entries[..] {
            _ if found.is_some() => found,
            [only] if !names_any => {
                loader.report.repaired(
                    (model, None),
                    "no face names a material",
                    format_args!("using the only one, {}", only.name),
                );
                Some(only)
            }
            [_, ..] if !is_none => {
                loader.report.warn(
                    (model, *line),
                    "a material is not in any library",
                    format_args!("{name}; drawn plain"),
                );
                None
            }
            _ => None,
        }
    };
    let chosen: Vec<_> = wanted.iter().map(choose).collect();
    let mut made =
        material::convert(loader, model, &chosen.iter().copied().flatten().collect::<Vec<_>>(), model_size).into_iter();
    chosen
        .iter()
        .map(|entry| entry.and_then(|_| made.next()).unwrap_or_else(|| Material::neutral(outline.has_colors)))
        .collect()
}

pub fn note_references(loader: &mut Loader, model: &Path, bytes: &[u8]) {
    let (mut libraries, mut first_use) = (Vec::new(), None);
    for (line, statement) in text::statements(&text::decode(bytes).0) {
        match text::split_keyword(&statement) {
            (keyword, names) if keyword.eq_ignore_ascii_case("mtllib") => libraries.push((names.into(), Some(line))),
            (keyword, name) if keyword.eq_ignore_ascii_case("usemtl") => {
                _ = first_use.get_or_insert((name.into(), Some(line)))
            }
            _ => {}
        }
    }
    for file in find_libraries(loader, model, &libraries, first_use.as_ref()) {
        let maps = read_library(loader, &file).into_iter().flat_map(|entry| entry.maps);
        maps.for_each(|map| loader.note_image(&map.name, &file, model));
    }
}

fn find_libraries(loader: &mut Loader, model: &Path, libraries: &[Named], first_use: Option<&Named>) -> Vec<PathBuf> {
    let folder = model.parent().unwrap_or(model);
    let (mut found, mut lost, mut seen) = (Vec::new(), Vec::new(), std::collections::HashSet::new());
    for (names, line) in libraries.iter().filter(|(names, _)| !names.is_empty() && seen.insert(names)) {
        // The line is one name with spaces in it, or else several names.
        let mut pieces = vec![String::new()];
        for word in text::without_comment(names).split(text::is_blank).filter(|word| !word.is_empty()) {
            match pieces.last_mut().filter(|piece| !piece.trim_end_matches('"').to_ascii_lowercase().ends_with(".mtl"))
            {
                Some(piece) => piece.extend([if piece.is_empty() { "" } else { " " }, word]),
                None => pieces.push(word.into()),
            }
        }
        for name in
            if pieces.len() > 1 && !loader.files.is_file(&folder.join(names)) { pieces } else { vec![names.clone()] }
        {
            match loader.find(&name, &[folder], (model, *line)) {
                Ok(path) => found.push(path),
                Err(_) => lost.push((name, *line)),
            }
        }
    }
    if found.is_empty() && (first_use.is_some() || !lost.is_empty()) {
        let listing = loader.files.list(folder);
        let namesakes = [model.file_stem(), model.file_name()]
            .map(|name| format!("{}.mtl", text::folded(&name.unwrap_or_default().to_string_lossy())));
        let namesake = namesakes.iter().find_map(|name| listing.get(name));
        match namesake {
            Some(path) => {
                let line = std::mem::take(&mut lost).first().and_then(|(_, line)| *line);
                loader.report.warn(
                    (model, line),
                    "using the material library that is named like the model",
                    path.display(),
                );
            }
            None if lost.is_empty() => loader.report.warn(
                (model, first_use.and_then(|(_, line)| *line)),
                "materials are named, but no library is",
                "drawn plain",
            ),
            None => {}
        }
        found.extend(namesake.cloned());
    }
    lost.iter().for_each(|(name, line)| {
        loader.report.warn(
            (model, *line),
            "a material library is missing",
            format_args!("{name}; put it beside the model"),
        )
    });
    found.dedup();
    found
}

fn read_library(loader: &mut Loader, file: &Path) -> Vec<Entry> {
    let bytes = loader.files.read(file).unwrap_or_else(|cause| {
        loader.report.warn((file, None), "a material library cannot be used", cause);
        Vec::new()
    });
    loader.report.files.push(file.into());
    let (mut entries, mut mended) = (Vec::<Entry>::new(), String::new());
    let text = loader.decode(file, &bytes);
    let exporter = Exporter::of(&text);
    for (line, statement) in text::statements(&text) {
        let (keyword, rest) = text::split_keyword(&statement);
        let keyword = keyword.to_ascii_lowercase();
        if keyword == "newmtl" {
            // Numbered, because tobj refuses an empty name.
            let _ = writeln!(mended, "newmtl {}", entries.len());
            entries.push(Entry {
                name: rest.into(),
                file: file.into(),
                line,
                exporter,
                values: tobj::Material::default(),
                maps: Vec::new(),
            });
            continue;
        }
        let value = ["Ka", "Kd", "Ks", "Ke", "Tf", "Ns", "Ni", "d", "Tr", "Pr", "Pm", "illum"]
            .into_iter()
            .find(|it| it.eq_ignore_ascii_case(&keyword));
        match (entries.last_mut(), value) {
            (None, _) => loader.report.warn((file, Some(line)), "skipped a statement before any newmtl", keyword),
            (Some(_), Some(keyword)) => match mend_value(keyword, rest) {
                Some(values) => mended.extend([keyword, " ", &values, "\n"]),
                None => loader.report.warn((file, Some(line)), "skipped a value that cannot be read", &statement),
            },
            (Some(entry), None) => match MapStatement::parse(&keyword, rest, line) {
                Some(map) if map.is_reflection && (map.surrounds || exporter == Exporter::Max) => loader.report.warn(
                    (file, Some(line)),
                    "a reflection map is not used",
                    format_args!("{}; mirrors show the sky, so give it as --sky", map.name),
                ),
                Some(map) => entry.maps.push(map),
                None => loader.report.repaired(
                    (file, Some(line)),
                    "passed over a statement that has no effect here",
                    keyword,
                ),
            },
        }
    }
    match tobj::load_mtl_buf(&mut mended.as_bytes()) {
        Ok((values, _)) => entries.iter_mut().zip(values).for_each(|(entry, values)| entry.values = values),
        Err(error) => loader.report.warn((file, None), "a material library cannot be used", error),
    }
    entries.iter_mut().for_each(tell_roughness_from_shininess);
    entries
}

/// Exporters of physical materials put the roughness map in `map_Ns`.
fn tell_roughness_from_shininess(entry: &mut Entry) {
    let has_map = |slot| entry.maps.iter().any(|map| map.slot == slot);
    let has_own = has_map(Slot::Roughness);
    let is_physical = entry.exporter == Exporter::Blender
        || has_map(Slot::Metallic)
        || ["Pr", "Pm"].iter().any(|&keyword| entry.values.unknown_param.contains_key(keyword));
    for map in entry.maps.iter_mut().filter(|map| map.slot == Slot::Shininess && !has_own) {
        if is_physical || map.name.to_ascii_lowercase().contains("rough") {
            map.slot = Slot::Roughness;
        }
    }
}

/// The numbers of a statement, as many as tobj expects.
fn mend_value(keyword: &str, rest: &str) -> Option<String> {
    let rest = rest.strip_prefix("-halo").or(rest.strip_prefix("xyz")).unwrap_or(rest);
    let values = text::numbers(rest).filter(|values| values.iter().all(|&value| (value as f32).is_finite()))?;
    match (keyword, &values[..]) {
        ("Ka" | "Kd" | "Ks" | "Ke" | "Tf", [r, g, b, ..]) => Some(format!("{r} {g} {b}")),
        ("Ka" | "Kd" | "Ks" | "Ke" | "Tf", [grey]) => Some(format!("{grey} {grey} {grey}")),
        ("Ka" | "Kd" | "Ks" | "Ke" | "Tf", _) | (_, []) => None,
        ("illum", [model, ..]) => Some((*model as u8).to_string()),
        (_, [value, ..]) => Some(value.to_string()),
    }
}
