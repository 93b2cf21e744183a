//! STL, text and binary. Stored normals are so often wrong that they are never read.

use super::model::{self, Contents, Part};
use super::{Loader, text};
use crate::scene::normals::{self, Smoothing};
use crate::scene::{Material, Mesh, Topology};
use crate::{Error, Result};
use glam::{DAffine3, DVec3};
use std::path::Path;

/// Machined parts have shallow edges that must stay sharp.
const CREASE_DEGREES: f32 = 30.0;

pub fn read_text(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Contents> {
    let text = loader.decode(path, bytes);
    let (mut corners, mut facet) = (Vec::new(), Vec::new());
    // Word by word, since some writers put a whole facet, or a whole file, on one line.
    let mut words = text::lines(&text)
        .flat_map(|(line, words)| {
            words.split(text::is_blank).filter(|word| !word.is_empty()).map(move |word| (line, word))
        })
        .peekable();
    let mut in_loop = false;
    while let Some((line, word)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        in_loop |= is("loop");
        if is("vertex") && in_loop {
            let mut number =
                || words.next_if(|(_, word)| text::number(word).is_some()).and_then(|(_, word)| text::number(word));
            facet.push(DVec3::from([(); 3].map(|()| number().unwrap_or(f64::NAN))));
        }
        if in_loop && (is("endloop") || is("endfacet") || words.peek().is_none()) {
            match facet.len() >= 3 && facet.iter().all(|&corner| model::is_position(corner)) {
                true => corners.extend(facet[1..].windows(2).flat_map(|pair| [facet[0], pair[0], pair[1]])),
                false => loader.report.warn((path, Some(line)), "skipped a facet that lacks three finite corners", ""),
            }
            facet.clear();
            in_loop = false;
        }
    }
    build(path, corners.iter().copied())
}

pub fn read_binary(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Contents> {
    let Some((&count, body)) = bytes.get(80..).and_then(|rest| rest.split_first_chunk()) else {
        return Err(Error::input(path, "the file is cut short"));
    };
    let (stated, records) = (u32::from_le_bytes(count) as usize, body.as_chunks::<50>().0);
    model::check_size(path, 0, stated as u64)?;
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
    let is_whole = |triangle: &[DVec3; 3]| triangle.iter().all(|&corner| model::is_position(corner));
    for _ in records.iter().map(corners).filter(|triangle| !is_whole(triangle)) {
        loader.report.warn((path, None), "skipped a facet that lacks three finite corners", "");
    }
    build(path, records.iter().map(corners).filter(is_whole).flatten())
}

fn build(path: &Path, corners: impl Iterator<Item = DVec3> + Clone) -> Result<Contents> {
    let origin = model::origin_for(model::bounds_of(corners.clone()));
    let soup = Mesh {
        name: model::mesh_name(path),
        positions: corners.map(|corner| (corner - origin).as_vec3()).collect(),
        ..Mesh::default()
    };
    model::check_size(path, 0, soup.positions.len() as u64 / 3)?;
    let mut mesh = soup.subset(Topology::Triangles, &soup.welded());
    drop(soup);
    normals::fill(&mut mesh, Smoothing::BelowDegrees(CREASE_DEGREES));
    Ok((
        vec![Part { mesh: mesh.finish(), material: 0, transform: DAffine3::from_translation(origin) }],
        vec![Material::neutral(false)],
    ))
}
