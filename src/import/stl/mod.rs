//! STL, text and binary. Stored normals are so often wrong that they are never read.

use super::files::has_extension;
use super::format::{Format, Head, Likeness};
use super::meshes::{check_size, mesh_name, vertex_color};
use super::polygons::MACHINED_DEGREES;
use super::{Loader, text};
use crate::geometry::normals::{self, Smoothing};
use crate::geometry::{Mesh, Topology, precision, welded};
use crate::scene::{Material, Model, Node, Piece, Up};
use crate::{Error, Result};
use glam::{DAffine3, DVec3, Vec3};
use rustc_hash::FxHashMap;
use std::path::Path;

pub const FORMAT: Format = Format { name: "STL", extensions: &["stl"], likeness, read, note_references: |_, _, _| () };

fn likeness(head: &Head) -> Option<Likeness> {
    let stated_triangles =
        head.bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count));
    if stated_triangles.is_some_and(|count| is_binary_stl(head.path, head.bytes, count.into())) {
        return Some(Likeness::Signature);
    }
    let says_solid = head.start.starts_with("solid");
    if head.has_line(|word, _| word == "facet" || word == "endsolid")
        || (head.is_text && says_solid && head.start.contains("outer loop"))
    {
        return Some(Likeness::Keywords);
    }
    let may_be_binary = (!head.is_text || head.bytes.starts_with(&[0])) && stated_triangles.is_some();
    (may_be_binary && (says_solid || has_extension(head.path, &["stl"]))).then_some(Likeness::Guess)
}

/// Its header is free text, which may look like any other format's. So its length tells, give or take a trailer.
fn is_binary_stl(path: &Path, bytes: &[u8], stated_triangles: u64) -> bool {
    const LONGEST_TRAILER: u64 = 512;
    let is_glb = bytes.starts_with(b"glTF") && bytes.get(5..8) == Some(&[0; 3]);
    match (bytes.len() as u64).checked_sub(84 + 50 * stated_triangles) {
        Some(0) => !is_glb,
        Some(..=LONGEST_TRAILER) => !is_glb && stated_triangles > 0 && has_extension(path, &["stl"]),
        _ => false,
    }
}

fn read(loader: &mut Loader, path: &Path, bytes: Vec<u8>) -> Result<Model> {
    match likeness(&Head::new(path, &bytes)) {
        Some(Likeness::Keywords) => read_text(loader, path, &bytes),
        _ => read_binary(loader, path, &bytes),
    }
}

struct Solid<'a> {
    /// Of its name.
    words: Vec<&'a str>,
    first_corner: usize,
}

fn read_text(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Model> {
    let text = loader.decode(path, bytes);
    let (mut corners, mut facet) = (Vec::new(), Vec::new());
    // Word by word, since some writers put a whole facet, or a whole file, on one line.
    let mut words = text::lines(&text)
        .flat_map(|(line, words)| {
            words.split(text::is_blank).filter(|word| !word.is_empty()).map(move |word| (line, word))
        })
        .peekable();
    let mut solids: Vec<Solid> = Vec::new();
    let (mut in_loop, mut name_line) = (false, None);
    while let Some((line, word)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        // A solid's name is free text. It ends with its line, unless that goes on with a facet.
        let starts_facet = is("facet") && words.peek().is_some_and(|(_, next)| next.eq_ignore_ascii_case("normal"));
        if name_line == Some(line) && !starts_facet {
            if let Some(solid) = solids.last_mut().filter(|solid| solid.first_corner == corners.len()) {
                solid.words.push(word);
            }
            continue;
        }
        name_line = (!in_loop && (is("solid") || is("endsolid"))).then_some(line);
        if !in_loop && is("solid") {
            solids.pop_if(|empty| empty.first_corner == corners.len());
            solids.push(Solid { words: Vec::new(), first_corner: corners.len() });
        }
        in_loop |= is("loop");
        if is("vertex") && in_loop {
            let mut number =
                || words.next_if(|(_, word)| text::number(word).is_some()).and_then(|(_, word)| text::number(word));
            facet.push(DVec3::from([(); 3].map(|()| number().unwrap_or(f64::NAN))));
        }
        if in_loop && (is("endloop") || is("endfacet") || words.peek().is_none()) {
            match facet.len() >= 3 && facet.iter().all(|&corner| precision::is_position(corner)) {
                true => corners.extend(facet[1..].windows(2).flat_map(|pair| [facet[0], pair[0], pair[1]])),
                false => loader.report.warn((path, Some(line)), "skipped a facet that lacks three finite corners", ""),
            }
            facet.clear();
            in_loop = false;
        }
    }
    build(path, corners.iter().copied(), Vec::new(), &solids)
}

fn read_binary(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Model> {
    let Some((&count, body)) = bytes.get(80..).and_then(|rest| rest.split_first_chunk()) else {
        return Err(Error::input(path, "the file is cut short"));
    };
    let (stated, records) = (u32::from_le_bytes(count) as usize, body.as_chunks::<50>().0);
    check_size(path, 0, stated as u64)?;
    if stated > records.len() {
        loader.report.warn(
            (path, None),
            "the file is cut short",
            format_args!("it holds {} of {stated} triangles", records.len()),
        );
    }
    // Writers that stream leave the count at 0. Others pad the file, or add a trailer.
    let (counted, rest) = records.split_at(if stated == 0 { records.len() } else { stated.min(records.len()) });
    let has_more = body.len().is_multiple_of(50) && rest.as_flattened().iter().any(|&byte| byte != 0);
    if has_more {
        let detail = format_args!("it says {stated} triangles and holds {}, which are all drawn", records.len());
        loader.report.warn((path, None), "the count is too low", detail);
    }
    let records = if has_more { records } else { counted };
    let corners = |record: &[u8; 50]| {
        bytemuck::pod_read_unaligned::<[[u32; 3]; 3]>(&record[12..48])
            .map(|corner| DVec3::from(corner.map(|bits| f64::from(f32::from_bits(u32::from_le(bits))))))
    };
    let is_whole = |triangle: &[DVec3; 3]| triangle.iter().all(|&corner| precision::is_position(corner));
    for _ in records.iter().map(corners).filter(|triangle| !is_whole(triangle)) {
        loader.report.warn((path, None), "skipped a facet that lacks three finite corners", "");
    }
    let attributes: Vec<_> =
        records.iter().filter(|it| is_whole(&corners(it))).map(|it| u16::from_le_bytes([it[48], it[49]])).collect();
    let colors = facet_colors(&bytes[..80], &attributes);
    if colors.is_empty() && attributes.windows(2).any(|pair| pair[0] != pair[1]) {
        loader.report.repaired((path, None), "passed over facet attributes that are not marked as colours", "");
    }
    build(path, records.iter().map(corners).filter(is_whole).flatten(), colors, &[])
}

/// One for each facet, or none. Both conventions give each channel five bits, and disagree about all else.
fn facet_colors(header: &[u8], attributes: &[u16]) -> Vec<[u16; 4]> {
    const MARK: u16 = 1 << 15;
    let unpack = |attribute: u16, shifts: [u16; 3]| {
        let [r, g, b] = shifts.map(|shift| f32::from(attribute >> shift & 31) / 31.0);
        vertex_color([r, g, b, 1.0])
    };
    // Writers that mean no colour leave zeros, spaces or ones throughout.
    let is_filler = [0, 0x2020, 0xffff].iter().any(|filler| attributes.iter().all(|it| it == filler));
    let whole_color = memchr::memmem::find(header, b"COLOR=").and_then(|at| header[at + 6..].first_chunk::<3>());
    match whole_color.map(|color| color.map(|it| f32::from(it) / 255.0)) {
        // Materialise Magics: red is lowest, and the mark means the header's colour.
        Some([r, g, b]) => {
            let whole = vertex_color([r, g, b, 1.0]);
            attributes
                .iter()
                .map(|&it| if is_filler || it & MARK != 0 { whole } else { unpack(it, [0, 5, 10]) })
                .collect()
        }
        // VisCAM and SolidView: blue is lowest, and the mark means that there is a colour.
        None if !is_filler && attributes.iter().any(|it| it & MARK != 0) => {
            let plain = Material::neutral(false).diffuse.extend(1.0).to_array().map(|it| (it * 65535.0) as u16);
            attributes.iter().map(|&it| if it & MARK != 0 { unpack(it, [10, 5, 0]) } else { plain }).collect()
        }
        None => Vec::new(),
    }
}

fn build(
    path: &Path,
    corners: impl Iterator<Item = DVec3> + Clone,
    facet_colors: Vec<[u16; 4]>,
    solids: &[Solid],
) -> Result<Model> {
    let origin = precision::origin_for(precision::bounds_of(corners.clone()));
    let mut soup = Mesh {
        name: mesh_name(path),
        positions: corners.map(|corner| (corner - origin).as_vec3()).collect(),
        colors: facet_colors.into_iter().flat_map(|color| [color; 3]).collect(),
        ..Mesh::default()
    };
    check_size(path, 0, soup.positions.len() as u64 / 3)?;
    if solids.len() > 1 {
        let solid_of = |corner| solids.partition_point(|solid| solid.first_corner <= corner).saturating_sub(1) as u32;
        soup.nodes = (0..soup.positions.len()).map(solid_of).collect();
    }
    let mut indices = welded(&soup.positions);
    // Corners at one place share a vertex only if they share their colour and their solid too.
    let marks = |corner: u32| (soup.colors.get(corner as usize), soup.nodes.get(corner as usize));
    let mut others = FxHashMap::default();
    for (corner, index) in (0..).zip(&mut indices) {
        if marks(*index) != marks(corner) {
            *index = *others.entry((*index, marks(corner))).or_insert(corner);
        }
    }
    let mut mesh = soup.subset(Topology::Triangles, &indices);
    drop(soup);
    normals::fill(&mut mesh, Smoothing::BelowDegrees(MACHINED_DEGREES));
    let mut material = Material::neutral(false);
    if !mesh.colors.is_empty() {
        material.diffuse = Vec3::ONE;
    }
    let mut names: Vec<_> = solids.iter().map(|solid| solid.words.join(" ")).collect();
    names.resize(solids.len().max(1), String::new());
    let nodes = names.into_iter().map(|name| Node::new(if name.is_empty() { mesh_name(path) } else { name }, None));
    let piece = Piece::new(mesh.finish(), 0, DAffine3::from_translation(origin));
    Ok(Model { up: Up::Z, ..Model::still(nodes.collect(), vec![piece], vec![material]) })
}
