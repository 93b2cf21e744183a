//! A mesh's primitives: lines, triangles, polygons, strips and fans.

use super::document::{Document, Ref, indices};
use super::sources::{Source, Sources};
use crate::geometry::Influence;
use crate::import::checked::{Checked, Notes};
use crate::import::meshes::vertex_color;
use crate::import::polygons::{Attribute, Patch, Polygons, SMOOTH_DEGREES};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const PRIMITIVES: [&str; 7] = ["triangles", "polylist", "polygons", "tristrips", "trifans", "lines", "linestrips"];

/// An `input`, with its place among a corner's indices.
#[derive(Clone, Copy)]
struct Input<'a> {
    element: Ref<'a>,
    offset: usize,
}

/// One primitive element of a mesh.
pub struct Primitive<'a> {
    pub element: Ref<'a>,
    pub mesh: Ref<'a>,
    /// The numbers of the sets that are to be its first and second coordinates. `None` is the first that it has.
    pub uv_sets: [Option<u32>; 2],
    /// For each position of the mesh, if it is skinned.
    pub influences: Option<&'a crate::geometry::Lists<Influence>>,
}

impl<'a> Primitive<'a> {
    pub fn patches(
        &self,
        name: &str,
        sources: &mut Sources,
        document: &Document<'a>,
        notes: &mut Notes,
    ) -> Checked<Vec<Patch>> {
        let (inputs, width) = self.inputs();
        let mut polygons = Polygons { name: name.into(), ..Polygons::default() };
        let rows = self.faces(width, &mut polygons);
        let all = |semantic: &'static str| inputs.iter().filter(move |it| it.element.get("semantic") == Some(semantic));
        let mut column = |input: Option<&Input>| {
            let source = sources.of(input?.element, self.mesh, document)?;
            Some(Column::new(source, rows.iter().skip(input?.offset).step_by(width).copied()))
        };

        let Some(positions) = column(all("POSITION").next()) else {
            notes.warn("skipped faces that lack real corners", format_args!("in `{name}`"));
            return Ok(Vec::new());
        };
        let point = |index: usize| DVec3::from(positions.source.row(positions.rows[index] as usize, 0.0));
        polygons.set_positions(positions.rows.len(), self.influences.is_some(), point);
        for (position, &row) in (0..).zip(&positions.rows) {
            let own = self.influences.into_iter().flat_map(|all| all.of(row as usize));
            polygons.influences.extend(own.map(|&influence| (position, influence)));
        }
        polygons.corners = positions.indices;

        let uv_set = |set: Option<u32>| all("TEXCOORD").find(|it| it.element.parsed("set") == set);
        let first_set = uv_set(self.uv_sets[0]).or(all("TEXCOORD").next());
        let second_set = self.uv_sets[1].and_then(|set| uv_set(Some(set)));
        [polygons.uvs, polygons.second_uvs] =
            [first_set, second_set].map(|set| Column::attribute(column(set), 0.0, |it| DVec2::from(it).as_vec2()));
        polygons.normals = Column::attribute(column(all("NORMAL").next()), 0.0, |it| DVec3::from(it).as_vec3());
        let color = |[r, g, b]: [f64; 3]| vertex_color([r as f32, g as f32, b as f32, 1.0]);
        polygons.colors = Column::attribute(column(all("COLOR").next()), 1.0, color);
        drop(rows);
        polygons.into_patches(SMOOTH_DEGREES, notes)
    }

    /// With those of `vertices` in the place of `VERTEX`. Also returns how many indices a corner has.
    fn inputs(&self) -> (Vec<Input<'a>>, usize) {
        let (mut inputs, mut width) = (Vec::new(), 1);
        for element in self.element.all("input") {
            let offset = usize::from(element.parsed::<u8>("offset").unwrap_or(0));
            width = width.max(offset + 1);
            match element.get("semantic") {
                Some("VERTEX") => {
                    let shared = self.mesh.at("vertices").into_iter().flat_map(|vertices| vertices.all("input"));
                    inputs.extend(shared.take(16).map(|element| Input { element, offset }));
                }
                _ => inputs.push(Input { element, offset }),
            }
        }
        (inputs, width)
    }

    /// Sets the sizes and the holes, and returns all the indices of each corner in turn.
    fn faces(&self, width: usize, polygons: &mut Polygons) -> Vec<u32> {
        let whole_corners = |list: Ref| {
            let mut all: Vec<_> = indices(list).collect();
            all.truncate(all.len() / width * width);
            all
        };
        let (kind, mut rows) = (self.element.name.as_str(), Vec::new());
        for list in self.element.all("p").map(whole_corners) {
            let count = list.len() / width;
            let mut add = |corners: &[usize]| corners.iter().for_each(|at| rows.extend(&list[at * width..][..width]));
            match kind {
                "tristrips" => (2..count).for_each(|last| add(&[last - 2, last - 1 + last % 2, last - last % 2])),
                "trifans" => (2..count).for_each(|last| add(&[0, last - 1, last])),
                "linestrips" => (1..count).for_each(|last| add(&[last - 1, last])),
                _ if rows.is_empty() => rows = list,
                _ => rows.extend(list),
            }
            polygons.sizes.extend((kind == "polygons").then_some(count as u32));
        }
        for holed in self.element.all("ph").filter(|_| kind == "polygons") {
            let (start, mut holes) = (rows.len(), Vec::new());
            for ring in
                holed.at("p").into_iter().chain(holed.all("h")).map(whole_corners).filter(|it| it.len() >= 3 * width)
            {
                holes.extend((rows.len() > start).then_some(((rows.len() - start) / width) as u32));
                rows.extend(ring);
            }
            polygons.holes.insert(polygons.sizes.len(), holes);
            polygons.sizes.push(((rows.len() - start) / width) as u32);
        }
        match kind {
            "polylist" => polygons.sizes = self.element.at("vcount").into_iter().flat_map(indices).collect(),
            "lines" | "linestrips" => polygons.sizes = vec![2; rows.len() / width / 2],
            _ => {}
        }
        rows
    }
}

/// The rows of a source that one primitive uses. Thousands of primitives may each use a few of the same source's.
struct Column {
    source: Rc<Source>,
    rows: Vec<u32>,
    /// For each corner, its place in `rows`.
    indices: Vec<u32>,
}

impl Column {
    fn new(source: Rc<Source>, wanted: impl ExactSizeIterator<Item = u32>) -> Self {
        if wanted.len() >= source.count {
            return Self { rows: (0..source.count as u32).collect(), indices: wanted.collect(), source };
        }
        let (mut rows, mut places) = (Vec::new(), FxHashMap::default());
        let place = |row: u32| match (row as usize) < source.count {
            true => *places.entry(row).or_insert_with(|| {
                rows.push(row);
                rows.len() as u32 - 1
            }),
            false => u32::MAX,
        };
        let indices = wanted.map(place).collect();
        Self { source, rows, indices }
    }

    fn attribute<const N: usize, T: Copy + Default>(
        column: Option<Self>,
        default: f64,
        convert: impl Fn([f64; N]) -> T,
    ) -> Attribute<T> {
        let Some(Self { source, rows, indices }) = column else { return Attribute::default() };
        Attribute::by_corner(rows.iter().map(|&row| convert(source.row(row as usize, default))).collect(), indices)
    }
}
