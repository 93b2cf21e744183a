//! Takes. ufbx blends their layers, and samples their curves and pivots into straight keys.

use super::meshes::{channels, holders, stops};
use super::nodes::Places;
use super::values::{self, rotation, vector};
use crate::import::checked::{Checked, Notes};
use crate::limits;
use crate::names::name_or;
use crate::scene::{Clip, Motion, Property};

/// A take in which nothing moves is left out, since exporters always write one.
pub fn read(scene: &ufbx::Scene, places: &Places, memory: usize, notes: &mut Notes) -> Vec<Clip> {
    let (mut clips, mut keys) = (Vec::new(), 0);
    for (number, take) in scene.anim_stacks.iter().enumerate() {
        let name = name_or(Some(&take.element.name), "take", number);
        let origin = Clip::origin(take.time_begin, take.time_end, scene.anim_stacks.len() == 1);
        let baked = bake(scene, take, memory).map_err(|cause| format!("`{name}`: {cause}"));
        let Some(baked) = notes.unless_faulty("skipped a take", baked) else { continue };
        let mut motions: Vec<_> =
            baked.nodes.iter().flat_map(|node| placings(node, origin, places)).flatten().collect();
        baked.elements.iter().for_each(|element| add_others(scene, element, origin, places, &mut motions));
        keys += motions.iter().map(|motion| motion.track.times.len()).sum::<usize>();
        if keys > limits::KEYS {
            notes.warn("skipped the last takes", limits::exceeded("keys", keys, limits::KEYS));
            break;
        }
        match (take.time_end - origin) as f32 {
            _ if motions.is_empty() => {}
            seconds if seconds.is_normal() && seconds > 0.0 => clips.push(Clip::lasting(seconds, name, motions)),
            _ => clips.push(Clip::new(name, motions)),
        }
    }
    clips
}

fn bake(scene: &ufbx::Scene, take: &ufbx::AnimStack, memory: usize) -> Checked<ufbx::BakedAnimRoot> {
    let options = ufbx::BakeOpts {
        temp_allocator: values::allocator(memory),
        result_allocator: values::allocator(memory),

        resample_rate: 60.0,
        key_reduction_enabled: true,
        ..Default::default()
    };
    ufbx::bake_anim(scene, &take.anim, options).map_err(|error| error.description.to_string())
}

fn placings(baked: &ufbx::BakedNode, origin: f64, places: &Places) -> [Option<Motion>; 3] {
    let Some(node) = places[baked.typed_id as usize] else { return Default::default() };
    let triple = |key: &ufbx::BakedVec3| (key.time - origin, vector(key.value).to_array());
    let turns = baked.rotation_keys.iter().map(|key| (key.time - origin, rotation(key.value).to_array()));
    [
        Motion::through(node, Property::Translation, baked.translation_keys.iter().map(triple)),
        Motion::through(node, Property::Rotation, turns),
        Motion::through(node, Property::Scale, baked.scale_keys.iter().map(triple)),
    ]
}

/// Of visibility and blend shapes.
fn add_others(
    scene: &ufbx::Scene,
    baked: &ufbx::BakedElement,
    origin: f64,
    places: &Places,
    motions: &mut Vec<Motion>,
) {
    let element = &scene.elements[baked.element_id as usize];
    for property in &baked.props {
        match (element.type_, &*property.name) {
            (ufbx::ElementType::Node, "Visibility") if !property.constant_value => {
                let keys = property.keys.iter().map(|key| (key.time - origin, [f64::from(key.value.x >= 0.5)]));
                motions.extend(
                    places[element.typed_id as usize].and_then(|it| Motion::through(it, Property::Visibility, keys)),
                );
            }
            (ufbx::ElementType::BlendChannel, "DeformPercent") => {
                let keys: Vec<_> = property.keys.iter().map(|key| (key.time - origin, key.value.x / 100.0)).collect();
                scene.meshes.iter().for_each(|mesh| add_morphing(mesh, baked.element_id, &keys, places, motions));
            }
            _ => {}
        }
    }
}

fn add_morphing(mesh: &ufbx::Mesh, channel_id: u32, keys: &[(f64, f64)], places: &Places, motions: &mut Vec<Motion>) {
    let mut first_target = 0;
    for channel in channels(mesh) {
        if channel.element.element_id == channel_id {
            let stops = stops(channel);
            for (_, node) in holders(&mesh.element, places) {
                motions.extend(Motion::of_channel(node, first_target, &stops, keys));
            }
        }
        first_target += channel.keyframes.len();
    }
}
