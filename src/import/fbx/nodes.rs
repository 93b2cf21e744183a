//! The node hierarchy, with its cameras and lights.

use super::values::{rotation, vector};
use crate::import::checked::{Checked, Notes};
use crate::import::looks::{share, within};
use crate::names::name_or;
use crate::scene::{Lens, Light, LightKind, Model, Steps, Transform, Up};
use glam::{DAffine3, DMat3, DVec3, Vec3};
use std::collections::HashSet;
use ufbx::{CoordinateAxes, CoordinateAxis, ElementType, LightDecay, LightType};

/// For each of the file's nodes, the model's. The root has none where it does nothing.
pub type Places = Vec<Option<usize>>;

pub fn add(model: &mut Model, scene: &ufbx::Scene, notes: &mut Notes) -> Checked<Places> {
    let mut places = vec![None; scene.nodes.len()];
    let turn;
    (model.up, turn) = orientation(scene.settings.axes);
    let root = &scene.root_node;
    if !turn.abs_diff_eq(DMat3::IDENTITY, 1e-9) || !root.all_attribs.is_empty() {
        let transform = Transform::Matrix(DAffine3::from_mat3(turn));
        places[root.element.typed_id as usize] = Some(model.add_node("root".into(), None, transform)?);
    }
    let names: HashSet<_> = scene.nodes.iter().map(|node| &*node.element.name).collect();
    // ufbx lists parents first.
    for (number, node) in scene.nodes.iter().enumerate().filter(|(_, node)| !node.is_root) {
        let parent = node.parent.as_ref().and_then(|parent| places[parent.element.typed_id as usize]);
        let own = node.local_transform;
        let steps =
            Steps { scale: vector(own.scale), rotation: rotation(own.rotation), translation: vector(own.translation) };
        let name = name_or(Some(&node.element.name), "node", number);
        let place = model.add_node(name.clone(), parent, Transform::Steps(steps))?;
        places[number] = Some(place);
        let serves_a_game = is_coarse_level(node) || is_spare(&name, &names);
        model.nodes[place].state.is_visible = (node.visible || !may_hide(node)) && !serves_a_game;
        if serves_a_game {
            notes.repaired("collision hulls and coarse levels of detail are hidden", &name);
        }
        if let Some(camera) = &node.camera {
            let is_ortho = camera.projection_mode == ufbx::ProjectionMode::Orthographic;
            let ortho_height = is_ortho.then_some(camera.orthographic_size.y);
            model.cameras.extend(Lens::new(name, model.cameras.len(), place, camera.field_of_view_deg.y, ortho_height));
        }
        model.lights.extend(node.light.as_ref().filter(|it| it.cast_light).map(|it| (place, light(it))));
    }
    let holders = || scene.nodes.iter().filter(|node| node.mesh.is_some());
    if holders().count() > 0 && holders().all(|node| !node.visible) {
        notes.warn("every mesh is hidden", "all are drawn");
        model.nodes.iter_mut().for_each(|node| node.state.is_visible = true);
    }
    Ok(places)
}

/// Riggers hide a skeleton, and not the things that hang from it.
fn may_hide(node: &ufbx::Node) -> bool {
    node.attrib_type != ElementType::Bone
}

/// A group of levels of detail has the same thing several times, the finest first.
fn is_coarse_level(node: &ufbx::Node) -> bool {
    let group = node.parent.as_ref().filter(|parent| parent.attrib_type == ElementType::LodGroup);
    group.is_some_and(|group| group.children[0].element.typed_id != node.element.typed_id)
}

/// Game engines know a collision hull, or a coarse level, by its name beside that of the real mesh.
fn is_spare(name: &str, names: &HashSet<&str>) -> bool {
    let hull_of = ["UCX_", "UBX_", "USP_", "UCP_"].iter().find_map(|prefix| name.strip_prefix(prefix));
    let is_hull =
        hull_of.is_some_and(|it| names.contains(it) || it.rsplit_once('_').is_some_and(|(it, _)| names.contains(it)));
    let level_of = name.rsplit_once("_LOD").filter(|(_, level)| level.parse().is_ok_and(|level: u32| level > 0));
    is_hull || level_of.is_some_and(|(it, _)| names.contains(format!("{it}_LOD0").as_str()))
}

/// The up axis, and what must come before it is turned to y, so that the model's front then faces +z.
fn orientation(axes: CoordinateAxes) -> (Up, DMat3) {
    use CoordinateAxis::*;
    let direction = |axis| match axis {
        PositiveX => DVec3::X,
        NegativeX => DVec3::NEG_X,
        PositiveY => DVec3::Y,
        NegativeY => DVec3::NEG_Y,
        PositiveZ => DVec3::Z,
        NegativeZ => DVec3::NEG_Z,
        Unknown => DVec3::ZERO,
    };
    let upright_from_file =
        DMat3::from_cols(direction(axes.right), direction(axes.up), direction(axes.front)).transpose();
    let up = match axes.up {
        _ if upright_from_file.determinant() == 0.0 => return (Up::Y, DMat3::IDENTITY),
        PositiveX | NegativeX => Up::X,
        PositiveZ | NegativeZ => Up::Z,
        _ => Up::Y,
    };
    let turn = DMat3::from_quat(up.rotation().inverse()) * upright_from_file;
    (up, DMat3::from_cols_array(&turn.to_cols_array().map(f64::round)))
}

fn light(stated: &ufbx::Light) -> Light {
    let color = vector(stated.color).as_vec3().map(share);
    // Blender's are watts, which fall off with metres.
    let scene = &stated.element.scene;
    let is_in_watts = scene.metadata.exporter == ufbx::Exporter::BlenderBinary && stated.decay == LightDecay::Quadratic;
    let is_in_watts = is_in_watts && stated.type_ != LightType::Directional;
    let per_unit = if is_in_watts { (std::f64::consts::TAU * scene.settings.unit_meters).powi(-2) } else { 1.0 };
    let outer_degrees = within(0.5 * stated.outer_angle as f32, 0.01, 90.0);
    Light {
        kind: match stated.type_ {
            LightType::Directional => LightKind::Directional,
            LightType::Spot => LightKind::Spot,
            LightType::Point | LightType::Area | LightType::Volume => LightKind::Point,
        },
        color,
        specular: color,
        intensity: within((stated.intensity * per_unit) as f32, 0.0, 1e15),
        attenuation: match stated.decay {
            LightDecay::None => Vec3::X,
            LightDecay::Linear => Vec3::Y,
            LightDecay::Quadratic | LightDecay::Cubic => Vec3::Z,
        },
        inner_degrees: within(0.5 * stated.inner_angle as f32, 0.0, outer_degrees),
        outer_degrees,
        ..Light::default()
    }
}
