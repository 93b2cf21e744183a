//! PLY: text or binary; meshes, edges, point clouds and Gaussian splats.

mod colors;
mod geometry;
mod header;
mod table;

use super::format::{Format, Head, Likeness};
use super::images::Request;
use super::meshes::{check_size, mesh_name};
use super::{Loader, mend, text};
use crate::Result;
use crate::geometry::{Mesh, Topology};
use crate::scene::{Alpha, Map, Material, Model, Node, Piece, Reflection, Slot};
use colors::Palette;
use glam::{DAffine3, Vec3};
use header::Header;
use std::path::Path;
use table::{Body, Table};

pub const FORMAT: Format = Format {
    name: "PLY",
    extensions: &["ply"],
    likeness,
    read: |loader, path, bytes| read(loader, path, &bytes),
    note_references,
};

fn likeness(head: &Head) -> Option<Likeness> {
    (head.start.starts_with("ply") && head.start.contains("format")).then_some(Likeness::Signature)
}

fn read(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Model> {
    // A text file may have been saved in another encoding; a binary one never is.
    let recoded = (!bytes.starts_with(b"ply")).then(|| loader.decode(path, bytes));
    let (header, body) = Header::parse(path, recoded.as_deref().map_or(bytes, str::as_bytes))?;
    let text = text::decode(if header.is_big_endian.is_none() { body } else { &[] }).0;
    let words = text::lines(&text).flat_map(|(line, words)| {
        let words =
            words.split(text::is_blank).filter(|word| !word.is_empty()).take_while(|word| !word.starts_with('#'));
        words.map(move |word| (header.line_count + line, word))
    });
    let mut body = match header.is_big_endian {
        Some(is_big_endian) => Body::Binary { rest: body, is_big_endian },
        None => Body::Text { words: Box::new(words), line: header.line_count },
    };

    let mut tables = Vec::new();
    for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        let count_of = |name| if element.name == name { element.count } else { 0 };
        check_size(path, count_of("vertex"), count_of("face"))?;
        let table = Table::read(element, &mut body);
        let rows = table.rows;
        tables.push(table);
        if (rows as u64) < element.count {
            let detail = format_args!("after {rows} of {} {} elements", element.count, element.name);
            loader.report.warn((path, body.line()), "the data is cut short or is not a number", detail);
            break;
        }
    }
    Ok(convert(loader, path, &header, &tables))
}

fn note_references(loader: &mut Loader, path: &Path, bytes: &[u8]) {
    let recoded = (!bytes.starts_with(b"ply")).then(|| text::decode(bytes).0);
    if let Ok((header, _)) = Header::parse(path, recoded.as_deref().map_or(bytes, str::as_bytes)) {
        header.textures.iter().for_each(|(name, _)| loader.note_image(name, path, path));
    }
}

fn convert(loader: &mut Loader, path: &Path, header: &Header, tables: &[Table]) -> Model {
    let named =
        |names: &'static [&str]| tables.iter().filter(|it| it.rows > 0 && names.contains(&it.element.name.as_str()));
    let Some(vertex_table) = named(&["vertex"]).next() else { return Model::default() };
    let report = &mut loader.report;
    let palette = Palette::new(&named(&["vertex", "face", "tristrips", "edge"]).collect::<Vec<_>>(), path, report);
    let (vertices, origin) = geometry::vertices(vertex_table, &palette);

    let mut meshes = Vec::new();
    for table in named(&["face", "tristrips"]) {
        meshes.extend(geometry::surfaces(&vertices, table, &palette, path, report));
    }
    meshes.extend(named(&["edge"]).map(|table| (-1, geometry::lines(&vertices, table, &palette, path, report))));
    meshes.retain(|(_, mesh)| !mesh.indices.is_empty());
    let is_splats = meshes.is_empty() && colors::harmonics(vertex_table).is_some();
    if is_splats {
        report.warn(
            (path, None),
            "Gaussian splats are drawn as points",
            "a splat viewer shows their sizes and opacity",
        );
    }
    if meshes.is_empty() {
        meshes.push((0, geometry::cloud(vertices, path, report)));
    }

    let mut materials = materials(loader, path, header, &meshes);
    if is_splats {
        // Their colours are the light that was captured.
        materials[0].reflection = Reflection::Unlit;
    }
    let piece = |(index, (_, mesh))| {
        Piece::new(Mesh { name: mesh_name(path), ..mesh }.finish(), index, DAffine3::from_translation(origin))
    };
    let pieces = meshes.into_iter().enumerate().map(piece).collect();
    let mut model = Model::still(vec![Node::new(mesh_name(path), None)], pieces, materials);
    mend::drop_colors_under_textures(&mut model, path, &mut loader.report);
    model
}

/// One for each mesh, which comes with its texture's number.
fn materials(loader: &mut Loader, path: &Path, header: &Header, meshes: &[(i64, Mesh)]) -> Vec<Material> {
    let name = |number: i64| if number > 0 { format!("texture {number}") } else { "default".into() };
    let mut requests = Vec::new();
    for (owner, (number, _)) in
        meshes.iter().enumerate().filter(|(_, (number, mesh))| *number >= 0 && !mesh.uvs.is_empty())
    {
        match header.textures.get(*number as usize) {
            Some((image, line)) => requests.push((
                owner,
                Request {
                    name: image.clone(),
                    embedded: None,
                    file: path,
                    line: Some(*line),
                    material: name(*number),
                    slot: Some(Slot::Diffuse),
                    is_alpha_stated: false,
                },
            )),
            None if *number > 0 => {
                loader.report.warn((path, None), "a texnumber has no `comment TextureFile` line", number)
            }
            None => {}
        }
    }
    let (owners, requests): (Vec<_>, Vec<_>) = requests.into_iter().unzip();
    let mut materials: Vec<_> = meshes.iter().map(|(_, mesh)| Material::neutral(!mesh.colors.is_empty())).collect();
    for (owner, texture) in owners.into_iter().zip(loader.textures(&requests, path)) {
        if let Some(texture) = texture {
            let maps = [(Slot::Diffuse, Map::new(texture))].into();
            materials[owner] = Material { name: name(meshes[owner].0), maps, ..Material::default() };
        }
    }
    for (material, (_, mesh)) in materials.iter_mut().zip(meshes) {
        material.infer_alpha();
        if mesh.colors.iter().any(|color| color[3] < u16::MAX) {
            material.alpha = Alpha::Blend;
        }
        if mesh.topology == Topology::Lines && mesh.colors.is_empty() && meshes.len() > 1 {
            // In the faces' own colour they would not show.
            (material.name, material.diffuse) = ("edges".into(), Vec3::splat(0.02));
        }
    }
    materials
}
