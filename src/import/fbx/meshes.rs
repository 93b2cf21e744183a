//! Meshes, with their skins and blend shapes; NURBS surfaces; and lines.

use super::nodes::Places;
use super::values::{self, matrix, vector};
use crate::geometry::{Influence, morphs};
use crate::import::checked::{Checked, Notes};
use crate::import::meshes::vertex_color;
use crate::import::polygons::{Attribute, Patch, Polygons, SMOOTH_DEGREES};
use crate::limits;
use crate::names::name_or;
use crate::scene::{Joint, Material, Model, Piece, Skin};
use glam::{DVec2, Vec2, Vec3};

pub fn add(
    model: &mut Model,
    scene: &ufbx::Scene,
    places: &Places,
    needs_second_uvs: bool,
    notes: &mut Notes,
) -> Checked<()> {
    model.materials.push(Material::neutral(false));
    for mesh in &scene.meshes {
        let patches = polygons(mesh, needs_second_uvs).into_patches(SMOOTH_DEGREES, notes)?;
        for (node, place) in holders(&mesh.element, places) {
            model.nodes[place].state.weights =
                channels(mesh).flat_map(|it| morphs::in_between(&stops(it), it.weight as f32)).collect();
            let skin = skin_of(mesh).map(|skin| {
                model.skins.push(Skin { joints: joints(skin, node, place, places) });
                model.skins.len() - 1
            });
            add_pieces(model, &patches, (node, place), skin)?;
        }
    }
    for surface in &scene.nurbs_surfaces {
        let patches = notes.unless_faulty("skipped a NURBS surface", tessellated(surface));
        let patches = patches.unwrap_or_default().into_patches(SMOOTH_DEGREES, notes)?;
        holders(&surface.element, places).try_for_each(|holder| add_pieces(model, &patches, holder, None))?;
    }
    for curve in &scene.line_curves {
        let patches = lines(curve).into_patches(SMOOTH_DEGREES, notes)?;
        holders(&curve.element, places).try_for_each(|holder| add_pieces(model, &patches, holder, None))?;
    }
    Ok(())
}

/// The nodes that show something, each with its place in the model.
pub fn holders<'a>(shown: &'a ufbx::Element, places: &'a Places) -> impl Iterator<Item = (&'a ufbx::Node, usize)> {
    shown.instances.iter().filter_map(|node| Some((node.as_ref(), places[node.element.typed_id as usize]?)))
}

/// Each node has its own list of materials. The model's last is for faces with none.
fn add_pieces(
    model: &mut Model,
    patches: &[Patch],
    (node, place): (&ufbx::Node, usize),
    skin: Option<usize>,
) -> Checked<()> {
    if model.pieces.len() > limits::OBJECTS {
        return Err(limits::exceeded("parts or more", model.pieces.len(), limits::OBJECTS));
    }
    for patch in patches {
        let stated = node.materials.get(patch.slot).or(node.materials.first());
        let mut piece = patch.on(place, stated.map_or(model.materials.len() - 1, |it| it.element.typed_id as usize));
        if skin.is_none() {
            piece.node_from_mesh = matrix(node.geometry_to_node) * piece.node_from_mesh;
        }
        model.pieces.push(Piece { skin, ..piece });
    }
    Ok(())
}

fn polygons(mesh: &ufbx::Mesh, needs_second_uvs: bool) -> Polygons {
    fn attribute<S: Copy, T: Copy>(values: &[S], indices: &[u32], convert: impl Fn(S) -> T) -> Attribute<T> {
        Attribute::by_corner(values.iter().map(|&value| convert(value)).collect(), indices.into())
    }
    let uvs = |set: Option<&ufbx::UvSet>| {
        let convert = |it: ufbx::Vec2| DVec2::new(it.x, it.y).as_vec2();
        set.map_or(Attribute::<Vec2>::default(), |set| {
            attribute(&set.vertex_uv.values, &set.vertex_uv.indices, convert)
        })
    };
    // Alpha is mostly a game's mask.
    let color = |it: ufbx::Vec4| vertex_color([it.x as f32, it.y as f32, it.z as f32, 1.0]);
    let mut polygons = Polygons {
        name: name_or(Some(&mesh.element.name), "mesh", mesh.element.typed_id as usize),
        corners: mesh.vertex_indices.to_vec(),
        sizes: mesh.faces.iter().map(|face| face.num_indices).collect(),
        slots: mesh.face_material.to_vec(),
        normals: attribute(&mesh.vertex_normal.values, &mesh.vertex_normal.indices, |it| vector(it).as_vec3()),
        uvs: uvs(mesh.uv_sets.first()),
        second_uvs: uvs(mesh.uv_sets.get(1).filter(|_| needs_second_uvs)),
        colors: attribute(&mesh.vertex_color.values, &mesh.vertex_color.indices, color),
        influences: skin_of(mesh).map(|skin| influences(skin, mesh.vertices.len())).unwrap_or_default(),
        morphs: channels(mesh).flat_map(|channel| &channel.keyframes).map(|it| offsets(&it.shape)).collect(),
        ..Polygons::default()
    };
    if mesh.faces.is_empty() {
        // A cloud. Its other attributes go by corners, of which it has none.
        let count = mesh.vertices.len();
        polygons = Polygons {
            name: polygons.name,
            corners: (0..count as u32).collect(),
            sizes: vec![1; count],
            ..Polygons::default()
        };
    }
    polygons.set_positions(mesh.vertices.len(), skin_of(mesh).is_some(), |index| vector(mesh.vertices[index]));
    polygons
}

fn skin_of(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    mesh.skin_deformers.iter().map(AsRef::as_ref).find(|skin: &&ufbx::SkinDeformer| !skin.clusters.is_empty())
}

/// The first is the mesh's own node, which carries the vertices that no bone does.
fn joints(skin: &ufbx::SkinDeformer, node: &ufbx::Node, place: usize, places: &Places) -> Vec<Joint> {
    let own = Joint { node: place, node_from_mesh: matrix(node.geometry_to_node) };
    let of_bone = |cluster: &ufbx::SkinCluster| {
        let node = places[cluster.bone_node.as_ref()?.element.typed_id as usize]?;
        Some(Joint { node, node_from_mesh: matrix(cluster.geometry_to_bone) })
            .filter(|it| it.node_from_mesh.is_finite())
    };
    [own].into_iter().chain(skin.clusters.iter().map(|cluster| of_bone(cluster).unwrap_or(own))).collect()
}

fn influences(skin: &ufbx::SkinDeformer, vertex_count: usize) -> Vec<(u32, Influence)> {
    let mut found = Vec::with_capacity(vertex_count);
    for (joint, cluster) in (1..).zip(&skin.clusters) {
        let weights = cluster.weights.iter().map(|&weight| Influence { joint, weight: weight as f32 });
        found.extend(cluster.vertices.iter().copied().zip(weights));
    }
    found
}

/// Each has one shape or more, and each shape is a morph target.
pub fn channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels)
}

/// The values of a channel at which each of its shapes is whole.
pub fn stops(channel: &ufbx::BlendChannel) -> Vec<f32> {
    channel.keyframes.iter().map(|it| it.target_weight as f32).collect()
}

fn offsets(shape: &ufbx::BlendShape) -> Vec<(u32, Vec3)> {
    let weight = |index: usize| shape.offset_weights.get(index).copied().unwrap_or(1.0);
    let offsets = shape.position_offsets.iter().enumerate().map(|(index, &it)| (vector(it) * weight(index)).as_vec3());
    shape.offset_vertices.iter().copied().zip(offsets).collect()
}

fn tessellated(surface: &ufbx::NurbsSurface) -> Checked<Polygons> {
    const STEPS_A_SPAN: usize = 6;
    let memory = (1 << 20) + surface.control_points.len() * STEPS_A_SPAN.pow(2) * 1024;
    let options = ufbx::TessellateSurfaceOpts {
        temp_allocator: values::allocator(memory),
        result_allocator: values::allocator(memory),
        span_subdivision_u: STEPS_A_SPAN,
        span_subdivision_v: STEPS_A_SPAN,
        skip_mesh_parts: true,
    };
    let mesh = ufbx::tessellate_nurbs_surface(surface, options).map_err(|error| error.description.to_string())?;
    Ok(polygons(&mesh, false))
}

fn lines(curve: &ufbx::LineCurve) -> Polygons {
    let points =
        |it: &ufbx::LineSegment| curve.point_indices.get(it.index_begin as usize..)?.get(..it.num_indices as usize);
    let corners: Vec<_> =
        curve.segments.iter().filter_map(points).flat_map(|it| it.windows(2).flatten()).copied().collect();
    let mut polygons = Polygons { sizes: vec![2; corners.len() / 2], corners, ..Polygons::default() };
    polygons.set_positions(curve.control_points.len(), false, |index| vector(curve.control_points[index]));
    polygons
}
