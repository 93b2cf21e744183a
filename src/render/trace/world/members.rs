//! The objects that rays can hit: their place in the tree's space, their group and their traits.

use super::nature;
use crate::geometry::{Bounds, Topology};
use crate::render::shared::*;
use crate::scene::{Object, Scene};
use glam::{Affine3A, DAffine3, DVec3};
use rustc_hash::FxHashMap;

/// Entering an instance costs a ray as much as a few steps, so this many triangles may be copied to spare it that.
const MOST_COPIED_TRIANGLES: usize = 100_000;

/// The tree's space is the world, moved and scaled so that the scene lies within the unit sphere. No product of lengths
/// then leaves a float's range, however large or small the scene is.
#[derive(Clone, Copy)]
pub struct Space {
    pub center: DVec3,
    pub unit: f64,
}

impl Space {
    pub fn around(bounds: Bounds) -> Self {
        let radius = 0.5 * (bounds.max.as_dvec3() - bounds.min.as_dvec3()).length();
        Self { center: bounds.center().as_dvec3(), unit: if radius > 0.0 { radius } else { 1.0 } }
    }

    pub fn outer_from_inner(self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(DVec3::splat(self.unit), Default::default(), self.center)
    }

    pub fn inner(self, point: glam::Vec3) -> glam::Vec3 {
        ((point.as_dvec3() - self.center) / self.unit).as_vec3()
    }
}

pub struct Member<'a> {
    pub object: &'a Object,
    pub traits: u32,
    /// Its mesh's own space of that kind.
    pub local: Space,
    pub tree_from_local: DAffine3,
    /// Whether it shares its mesh's tree with others. If not, its triangles are in the scene's own.
    pub is_instance: bool,
}

impl Member<'_> {
    pub fn in_tree(&self, position: glam::Vec3) -> glam::Vec3 {
        self.tree_from_local.transform_point3((position.as_dvec3() - self.local.center) / self.local.unit).as_vec3()
    }

    pub fn local_from_tree(&self) -> Affine3A {
        if self.is_instance { self.tree_from_local.inverse().as_affine3a() } else { Affine3A::ZERO }
    }

    pub fn has(&self, traits: u32) -> bool {
        self.traits & traits != 0
    }
}

/// Objects that one dispatch can shade.
pub struct Group {
    /// Any one of them.
    pub object: Object,
    pub focuses: bool,
    pub is_sheet: bool,
}

pub fn gather(scene: &Scene, space: Space) -> (Vec<Member<'_>>, Vec<Group>) {
    let is_solid = |object: &&Object| object.mesh.topology == Topology::Triangles && object.mesh.triangle_count() > 0;
    let is_clear = |object: &&Object| scene.materials[object.material].is_clear();
    let objects = scene.substance().into_iter().map(|(object, _)| object).filter(is_solid).filter(|it| !is_clear(it));
    let (mut members, mut groups, mut numbers) = (Vec::new(), Vec::new(), FxHashMap::default());
    let tree_from_world = space.outer_from_inner().inverse();
    for object in objects {
        let (mesh, material) = (&object.mesh, &scene.materials[object.material]);
        // All that `surfaces::variant` asks of an object.
        let attributes = [mesh.colors.is_empty(), mesh.second_uvs.is_empty(), mesh.tangents.is_empty()];
        let shading = (object.shading, mesh.is_faceted && object.deformed.is_some());
        let likeness = (object.material, attributes, shading, object.projection.map(|it| (it.proxy, it.ray)));
        let number = *numbers.entry(likeness).or_insert_with(|| {
            let is_sheet = nature::is_sheet(material);
            groups.push(Group { object: object.clone(), focuses: nature::focuses(material) && !is_sheet, is_sheet });
            groups.len() - 1
        });
        let traits = [
            // A ray must be able to leave glass.
            (TRAIT_ONE_SIDED, !material.two_sided && !material.is_solid_glass()),
            (TRAIT_BACKED, mesh.is_backed),
            (TRAIT_SHADOWLESS, !object.casts_shadow),
            (TRAIT_PASSES_LIGHT, !object.casts_shadow && !nature::glows(material)),
            (TRAIT_MASKED, !material.is_solid()),
            (TRAIT_SHEET, groups[number].is_sheet),
            (TRAIT_STEERS_PHOTONS, groups[number].focuses || groups[number].is_sheet),
        ];
        let local = Space::around(object.own_bounds());
        members.push(Member {
            object,
            traits: bits_that_are_on(traits) | (FIRST_MATERIAL_GROUP + number as u32) << GROUP_SHIFT,
            local,
            tree_from_local: tree_from_world * object.world_from_object.as_daffine3() * local.outer_from_inner(),
            is_instance: false,
        });
    }
    choose_instances(&mut members);
    (members, groups)
}

fn choose_instances(members: &mut [Member]) {
    let mut uses = FxHashMap::<_, usize>::default();
    members.iter().for_each(|member| *uses.entry(member.object.shape()).or_default() += 1);
    let is_shared = |member: &Member| uses[&member.object.shape()] > 1;
    let copied: usize = members.iter().filter(|it| is_shared(it)).map(|it| it.object.mesh.triangle_count()).sum();
    for member in members {
        // No ray can be taken into a space that has been squashed flat.
        let axes = member.tree_from_local.matrix3;
        let is_flat = axes.determinant().abs() <= 1e-6 * axes.abs().to_cols_array().iter().sum::<f64>().powi(3) / 27.0;
        member.is_instance = copied > MOST_COPIED_TRIANGLES && is_shared(member) && !is_flat;
        if !member.is_instance && member.object.is_mirrored() {
            member.traits |= TRAIT_MIRRORED;
        }
    }
}
