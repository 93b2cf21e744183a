//! PLY: text or binary, meshes, edges and point clouds.

mod header;

use super::images::Request;
use super::model::{self, Contents, Part};
use super::{Loader, text};
use crate::Result;
use crate::scene::normals::{self, Smoothing};
use crate::scene::{Alpha, Map, Material, Mesh, Slot, Topology, triangulate};
use glam::{DAffine3, DVec3, Vec2, Vec3};
use header::{Element, Header, Kind, Values};
use std::path::Path;

/// A polygon as the file gives it. Faces may come before the vertices, so they are kept until the end.
struct Face {
    corners: std::ops::Range<usize>,
    line: Option<usize>,
    color: Option<[u16; 4]>,
}

#[derive(Default)]
struct Data {
    /// Its positions come last, once the origin is known.
    mesh: Mesh,
    points: Vec<DVec3>,
    faces: Vec<Face>,
    corners: Vec<u32>,
    /// For each corner, if faces carry their own.
    corner_uvs: Vec<Vec2>,
    edges: Vec<[u32; 2]>,
    /// The colours as written, if vertices have them in 16 bits.
    wide_colors: Vec<[u16; 4]>,
}

pub fn read(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Contents> {
    // A text file may have been saved in another encoding; a binary one never is.
    let recoded = (!bytes.starts_with(b"ply")).then(|| loader.decode(path, bytes));
    let (header, body) = Header::parse(path, recoded.as_deref().map_or(bytes, str::as_bytes))?;
    let text = text::decode(if header.is_big_endian.is_none() { body } else { &[] }).0;
    let words = text::lines(&text).flat_map(|(line, words)| {
        let words =
            words.split(text::is_blank).filter(|word| !word.is_empty()).take_while(|word| !word.starts_with('#'));
        words.map(move |word| (header.line_count + line, word))
    });
    let mut values = match header.is_big_endian {
        Some(is_big_endian) => Values::Binary { rest: body, is_big_endian },
        None => Values::Text { words: Box::new(words), line: header.line_count },
    };

    let mut data = Data::default();
    for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        model::check_size(
            path,
            if element.name == "vertex" { element.count } else { 0 },
            if element.name == "face" { element.count } else { 0 },
        )?;
        if let Err(done) = data.read_element(element, &mut values) {
            let detail = format_args!("after {done} of {} {} elements", element.count, element.name);
            loader.report.warn((path, values.line()), "the data is cut short or is not a number", detail);
            break;
        }
    }
    let origin = model::origin_for(model::bounds_of(data.points.iter().copied()));
    let mesh = data.into_mesh(loader, path, origin);
    let material = material(loader, path, &header, &mesh);
    Ok((vec![Part::new(mesh.finish(), 0, DAffine3::from_translation(origin))], vec![material]))
}

fn material(loader: &mut Loader, path: &Path, header: &Header, mesh: &Mesh) -> Material {
    let request = |(name, line): (String, usize)| Request {
        name,
        embedded: None,
        file: path,
        line: Some(line),
        material: "default".into(),
        role: "diffuse".into(),
    };
    let requests: Vec<_> = header.texture.clone().filter(|_| !mesh.uvs.is_empty()).map(request).into_iter().collect();
    let mut material = match loader.textures(&requests, path).pop().flatten() {
        Some(texture) => Material { maps: [(Slot::Diffuse, Map::new(texture))].into(), ..Material::default() },
        None => Material::neutral(!mesh.colors.is_empty()),
    };
    material.infer_alpha();
    // Scanners write an alpha of 0 throughout for "unused".
    if mesh.colors.iter().any(|color| color[3] < u16::MAX) && mesh.colors.iter().any(|color| color[3] > 0) {
        material.alpha = Alpha::Blend;
    }
    material
}

impl Data {
    /// The error is the number of elements that were read whole.
    fn read_element(&mut self, element: &Element, values: &mut Values) -> Result<(), u64> {
        let find = |names: &[&str], is_list| {
            element.properties.iter().position(|it| names.contains(&it.name.as_str()) && it.length.is_some() == is_list)
        };
        let scalars = |names: &[&[&str]]| names.iter().map(|names| find(names, false)).collect::<Option<Vec<_>>>();
        let (position, normal) = (
            scalars(&[&["x"], &["y"], &["z"]]),
            scalars(&[&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]),
        );
        let uv = scalars(&[&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]]);
        let color =
            scalars(&[&["red", "r", "diffuse_red"], &["green", "g", "diffuse_green"], &["blue", "b", "diffuse_blue"]]);
        let (alpha, ends) = (find(&["alpha", "a"], false), scalars(&[&["vertex1"], &["vertex2"]]));
        let (indices, face_uvs) = (find(&["vertex_indices", "vertex_index"], true), find(&["texcoord"], true));

        let mut row: Vec<Vec<f64>> = vec![Vec::new(); element.properties.len()];
        for done in 0..element.count {
            for (property, cell) in element.properties.iter().zip(&mut row) {
                cell.clear();
                for _ in 0..property.length.map_or(Some(1.0), |kind| values.next(kind)).ok_or(done)? as u64 {
                    cell.push(values.next(property.kind).ok_or(done)?);
                }
            }
            let vector = |columns: &[usize]| {
                DVec3::from([0, 1, 2].map(|i| columns.get(i).map_or(0.0, |&column| row[column][0])))
            };
            let wide_color =
                color.as_ref().filter(|columns| matches!(element.properties[columns[0]].kind, Kind::Unsigned(2)));
            let wide_color = wide_color.map(|it| {
                [Some(it[0]), Some(it[1]), Some(it[2]), alpha]
                    .map(|column| column.map_or(u16::MAX, |column| row[column][0] as u16))
            });
            let color = color.as_ref().map(|columns| {
                let full = |column: usize| match element.properties[column].kind {
                    Kind::Float(_) if vector(columns).max_element() <= 1.5 && row[column][0] <= 1.5 => 1.0,
                    Kind::Unsigned(2) => 65535.0,
                    _ => 255.0,
                };
                let share = |column: usize| (row[column][0] / full(column)) as f32;
                model::vertex_color([share(columns[0]), share(columns[1]), share(columns[2]), alpha.map_or(1.0, share)])
            });
            let index = |value: f64| if value >= 0.0 { value as u32 } else { u32::MAX };
            match (element.name.as_str(), &position, indices, &ends) {
                ("vertex", Some(position), ..) if self.points.len() as u64 == done => {
                    self.points.push(vector(position));
                    self.mesh
                        .normals
                        .extend(normal.as_ref().map(|columns| vector(columns).normalize_or_zero().as_vec3()));
                    self.mesh.uvs.extend(uv.as_ref().map(|columns| vector(columns).as_vec3().truncate()));
                    self.mesh.colors.extend(color);
                    self.wide_colors.extend(wide_color);
                }
                ("face", _, Some(indices), _) => {
                    let start = self.corners.len();
                    self.corners.extend(row[indices].iter().copied().map(index));
                    if let Some(column) = face_uvs {
                        self.corner_uvs
                            .extend(row[column].as_chunks().0.iter().map(|&[u, v]| Vec2::new(u as f32, v as f32)));
                        self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
                    }
                    self.faces.push(Face { corners: start..self.corners.len(), line: values.line(), color });
                }
                ("tristrips", _, Some(indices), _) => {
                    for strip in row[indices].split(|&value| value < 0.0) {
                        for (step, three) in strip.windows(3).enumerate() {
                            self.corners.extend([three[step % 2], three[1 - step % 2], three[2]].map(index));
                            self.faces.push(Face {
                                corners: self.corners.len() - 3..self.corners.len(),
                                line: values.line(),
                                color,
                            });
                        }
                    }
                }
                ("edge", _, _, Some(ends)) => self.edges.push([index(row[ends[0]][0]), index(row[ends[1]][0])]),
                _ => {}
            }
        }
        Ok(())
    }

    fn into_mesh(self, loader: &mut Loader, path: &Path, origin: DVec3) -> Mesh {
        let Self { mut mesh, points, faces, mut corners, corner_uvs, edges, wide_colors } = self;
        if !wide_colors.is_empty() && wide_colors.iter().all(|color| color[..3].iter().all(|&value| value <= 255)) {
            loader.report.repaired((path, None), "16-bit colours stop at 255", "read as 8-bit");
            mesh.colors =
                wide_colors.iter().map(|color| model::vertex_color(color.map(|it| f32::from(it) / 255.0))).collect();
        }
        mesh.name = model::mesh_name(path);
        mesh.positions = points.iter().map(|&point| (point - origin).as_vec3()).collect();
        let is_usable = |index: &u32| points.get(*index as usize).is_some_and(|&point| model::is_position(point));
        let has_face_colors = mesh.colors.is_empty() && faces.iter().any(|face| face.color.is_some());
        mesh.colors.resize(if has_face_colors { points.len() } else { mesh.colors.len() }, [u16::MAX; 4]);
        mesh.uvs.resize(if corner_uvs.is_empty() { mesh.uvs.len() } else { points.len() }, Vec2::ZERO);

        let mut triangles = Vec::new();
        for face in &faces {
            if face.corners.len() < 3 || !corners[face.corners.clone()].iter().all(is_usable) {
                loader.report.warn((path, face.line), "skipped a face that lacks three real corners", "");
                continue;
            }
            // What belongs to the face needs vertices of its own.
            for corner in face.corners.clone().filter(|_| has_face_colors || !corner_uvs.is_empty()) {
                let own = mesh.push_between(corners[corner], corners[corner]);
                corner_uvs.get(corner).into_iter().for_each(|&uv| mesh.uvs[own as usize] = uv);
                face.color.into_iter().filter(|_| has_face_colors).for_each(|color| mesh.colors[own as usize] = color);
                corners[corner] = own;
            }
            triangulate::polygon(&mesh.positions, &corners[face.corners.clone()], &mut triangles);
        }

        let lines: Vec<u32> = edges.into_iter().filter(|edge| edge.iter().all(is_usable)).flatten().collect();
        let mut mesh = match () {
            _ if !triangles.is_empty() => mesh.subset(Topology::Triangles, &triangles),
            _ if !lines.is_empty() => mesh.subset(Topology::Lines, &lines),
            _ => mesh.subset(Topology::Points, &(0..points.len() as u32).filter(is_usable).collect::<Vec<_>>()),
        };
        match mesh.topology {
            Topology::Triangles => normals::fill(&mut mesh, Smoothing::BelowDegrees(60.0)),
            _ if mesh.normals.contains(&Vec3::ZERO) => mesh.normals.clear(),
            _ => {}
        }
        // Depth cameras write NaN where they saw nothing.
        if let (Topology::Points, left_out @ 1..) = (mesh.topology, points.len().saturating_sub(mesh.positions.len())) {
            loader.report.repaired((path, None), "left out points that are not finite", left_out);
        }
        mesh
    }
}
