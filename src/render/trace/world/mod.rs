//! A posed scene as rays meet it, packed on the host. It knows neither the camera nor the lamps, so it lasts while they move.

mod emitters;
mod members;
mod nature;
mod objects;
mod records;
mod sketches;
mod sky;
mod tables;
mod targets;

pub use members::{Group, Space};

use crate::render::shared::*;
use crate::scene::{Object, Reflection, Scene};
use crate::{Error, Result, limits};
use emitters::Emitters;
use glam::Vec4;
use members::Member;
use sketches::Sketches;
use sky::SkyTables;
use std::sync::Arc;

/// What the host keeps.
pub struct World {
    pub space: Space,
    /// From the space's origin, of all that there is.
    pub reach: f32,
    pub groups: Vec<Group>,
    pub emitters: Option<Emitters>,
    pub sky: Option<SkyTables>,
    pub photon_targets: Vec<Vec4>,
    /// The bits of the variant's `TRACED` that it decides.
    pub features: u32,
}

/// What goes to the device.
pub struct Packed {
    pub tree: Vec<records::Record>,
    pub tables: Vec<tables::Texel>,
    pub sketch_texels: Vec<[u8; 4]>,
}

pub fn build(scene: &Scene) -> Result<(World, Packed)> {
    let started = std::time::Instant::now();
    let space = Space::around(scene.bounds().or_unit());
    let (members, groups) = members::gather(scene, space);
    if groups.len() > limits::TRACED_MATERIALS {
        return Err(Error::InvalidOption(limits::exceeded(
            "materials to trace",
            groups.len(),
            limits::TRACED_MATERIALS,
        )));
    }
    let tree = records::build(&members)?;
    let mut tables = objects::new_tables(members.len());
    let sketches = Sketches::new(&mut tables, scene);
    let (emitters, first_emitters) = emitters::add(&mut tables, &members, &scene.materials, &sketches);
    objects::fill(&mut tables, &members, (&scene.materials, space), &sketches.places, &first_emitters);
    let corners = members.iter().flat_map(|it| it.object.own_bounds().corners().map(|corner| it.in_tree(corner)));
    let world = World {
        space,
        // Photons that start further out would lose their aim, and only strays lie there.
        reach: corners.map(|corner| corner.length()).fold(1.0, f32::max).min(100.0),
        features: features(scene, &members) | if emitters.is_some() { TRACE_EMITTERS } else { 0 },
        groups,
        emitters,
        sky: scene.environment.sky.as_ref().map(|sky| sky::add(&mut tables, &sky.cube)),
        photon_targets: targets::around(&members),
    };
    log::debug!("built a tree of {} records in {:.1?}", tree.len(), started.elapsed());
    Ok((world, Packed { tree, tables: tables.0, sketch_texels: sketches.texels }))
}

fn features(scene: &Scene, members: &[Member]) -> u32 {
    let of_member = |member: &Member| {
        let material = &scene.materials[member.object.material];
        let has_contour = matches!(material.reflection, Reflection::Toon | Reflection::Gooch);
        let features = [
            (TRACE_INSTANCES, member.is_instance),
            (TRACE_VEILS, member.has(TRAIT_MASKED | TRAIT_SHEET)),
            (TRACE_PROJECTED_SKETCHES, member.object.projection.is_some() && sketches::has_maps(material)),
            (
                TRACE_EMITTER_SKETCHES,
                sketches::glow_map(material).is_some() || (nature::glows(material) && !material.is_solid()),
            ),
            (
                TRACE_HISTORY,
                !material.maps.is_empty() || material.is_glass() || has_contour || material.layers.anisotropy > 0.0,
            ),
            (TRACE_GLOSS, nature::has_gloss(material) || material.is_blended()),
        ];
        bits_that_are_on(features)
    };
    members.iter().map(of_member).fold(0, |all, one| all | one)
}

/// Whether one world serves both.
pub fn is_alike(a: &Scene, b: &Scene) -> bool {
    let sky = |scene: &Scene| scene.environment.sky.as_ref().map(Arc::as_ptr);
    let is_same = |(a, b): (&Object, &Object)| {
        (a.shape(), a.material, a.world_from_object, a.shading, a.casts_shadow)
            == (b.shape(), b.material, b.world_from_object, b.shading, b.casts_shadow)
            && (a.projection, &a.substance) == (b.projection, &b.substance)
    };
    (sky(a), a.settings.filter, a.objects.len()) == (sky(b), b.settings.filter, b.objects.len())
        && a.materials == b.materials
        && a.objects.iter().zip(&b.objects).all(is_same)
}
