//! Lambert and Phong, and the physical materials of 3ds Max, Maya, Arnold and Blender, which ufbx gives one shape.

use super::textures::Textures;
use crate::import::checked::Notes;
use crate::import::images::Remap;
use crate::import::looks::{Draft, Wanted, radiance, set_highlight, share, within};
use crate::names::name_or;
use crate::scene::{Material, Reflection, Slot};
use glam::{DVec3, Vec3};
use std::collections::HashMap;
use ufbx::{MaterialMap, ShaderType};

struct Reader<'a, 'b, 'c> {
    source: &'a ufbx::Material,
    textures: &'b Textures<'a>,
    second_set: Option<&'b str>,
    notes: &'b mut Notes<'c>,
    draft: Draft<'a>,
}

/// One for each of the file's. Those that no node has get no maps.
pub fn drafts<'a>(scene: &'a ufbx::Scene, notes: &mut Notes) -> Vec<Draft<'a>> {
    let (textures, mut second_sets) = (Textures::new(scene), HashMap::new());
    for node in &scene.nodes {
        let sets = node.mesh.as_ref().map_or(&[][..], |mesh| mesh.uv_sets.as_ref());
        let second_set = sets.get(1).map(|set| &*set.name).filter(|&name| name != &*sets[0].name);
        for material in &node.materials {
            let known = second_sets.entry(material.element.typed_id).or_insert(None);
            *known = known.or(second_set);
        }
    }
    let draft = |source: &'a ufbx::Ref<ufbx::Material>| {
        let name = name_or(Some(&source.element.name), "material", source.element.typed_id as usize);
        let draft = Draft { guesses_cutout: true, ..Draft::new(Material { name, ..Material::default() }) };
        let Some(&second_set) = second_sets.get(&source.element.typed_id) else { return draft };
        let mut reader = Reader { source, textures: &textures, second_set, notes, draft };
        match source.features.pbr.enabled || source.shader_type == ShaderType::BlenderPhong {
            true => reader.read_physical(),
            false => reader.read_classical(),
        }
        reader.read_relief();
        reader.draft
    };
    scene.materials.iter().map(draft).collect()
}

fn number(map: &MaterialMap) -> Option<f32> {
    map.has_value.then_some(map.value_vec4.x as f32)
}

fn color(map: &MaterialMap) -> Option<Vec3> {
    let it = map.value_vec4;
    map.has_value
        .then(|| if map.value_components == 1 { DVec3::splat(it.x) } else { DVec3::new(it.x, it.y, it.z) }.as_vec3())
}

fn product(color_map: &MaterialMap, factor: &MaterialMap) -> Option<Vec3> {
    Some(color(color_map)? * number(factor).unwrap_or(1.0))
}

impl<'a> Reader<'a, '_, '_> {
    /// Takes the first of these that has a texture. A texture takes the place of its value.
    fn map(&mut self, slot: Slot, candidates: &[&'a MaterialMap]) -> Option<&mut Wanted<'a>> {
        let wanted = candidates.iter().find_map(|map| self.textures.wanted(slot, map, self.second_set, self.notes))?;
        self.draft.maps.push(wanted);
        self.draft.maps.last_mut()
    }

    fn share_or_map(&mut self, slot: Slot, map: &'a MaterialMap, default: f32) -> f32 {
        if self.map(slot, &[map]).is_some() { 1.0 } else { number(map).map_or(default, share) }
    }

    fn color_or_map(&mut self, slot: Slot, [color, factor]: [&'a MaterialMap; 2], default: Vec3) -> Vec3 {
        match self.map(slot, &[color]) {
            Some(_) => Vec3::splat(number(factor).filter(|&it| it > 0.0).map_or(1.0, share)),
            None => product(color, factor).unwrap_or(default).map(share),
        }
    }

    fn read_emission(&mut self, color: &'a MaterialMap, factor: &'a MaterialMap) {
        let strength = number(factor).unwrap_or(1.0);
        let is_mapped = strength > 0.0 && self.map(Slot::Emission, &[color]).is_some();
        self.draft.material.emission =
            radiance(if is_mapped { Vec3::splat(strength) } else { product(color, factor).unwrap_or_default() });
    }

    fn read_classical(&mut self) {
        let (maps, neutral) = (&self.source.fbx, Material::neutral(false).diffuse);
        self.draft.material.diffuse =
            self.color_or_map(Slot::Diffuse, [&maps.diffuse_color, &maps.diffuse_factor], neutral);
        if self.source.shader_type != ShaderType::FbxLambert {
            let is_mapped = self.map(Slot::Specular, &[&maps.specular_color, &maps.specular_factor]).is_some();
            let stated = product(&maps.specular_color, &maps.specular_factor).unwrap_or_default();
            let exponent = number(&maps.specular_exponent).unwrap_or(20.0);
            // Maya's is the power of Phong's cosine, which falls off four times as fast as Blinn's.
            let exponent = if exponent < 1.0 { exponent } else { 4.0 * exponent };
            set_highlight(&mut self.draft.material, if is_mapped { Vec3::ONE } else { stated }, exponent);
        }
        self.read_emission(&maps.emission_color, &maps.emission_factor);
        self.read_transparency();
    }

    /// Maya puts it in the colour, and 3ds Max and Blender in the factor. Most add `Opacity`, which is their result.
    fn read_transparency(&mut self) {
        let maps = &self.source.fbx;
        let is_maya = self.source.element.scene.metadata.original_application.name.contains("Maya");
        let color_image = self.draft.maps.iter().find(|map| map.slot == Slot::Diffuse).map(|map| map.name.clone());
        if let Some(map) = self.map(Slot::Opacity, &[&maps.transparency_color, &maps.transparency_factor]) {
            // In Maya alone white is clear, unless the artist has turned an opacity map round.
            let says_opacity = ["opac", "alpha", "mask"].iter().any(|word| map.name.to_lowercase().contains(word));
            if is_maya && !says_opacity && color_image.as_ref() != Some(&map.name) {
                map.remap = Remap::INVERT;
            }
            return;
        }
        let stated =
            self.source.element.props.props.iter().find(|it| it.name == "Opacity").map(|it| it.value_vec4.x as f32);
        let tint = color(&maps.transparency_color).map(|it| it.element_sum() / 3.0);
        let transparency = match (number(&maps.transparency_factor), tint) {
            // Blender repeats its base colour there.
            (Some(factor), _)
                if factor > 0.0 && factor < 1.0 && self.source.shader_type == ShaderType::BlenderPhong =>
            {
                factor
            }
            (factor, tint) => factor.unwrap_or(0.0) * tint.unwrap_or(1.0),
        };
        // Alone, a transparency of 1 is what some exporters write for none.
        self.draft.material.opacity =
            share(stated.unwrap_or(if transparency < 1.0 { 1.0 - transparency } else { 1.0 }));
    }

    fn read_physical(&mut self) {
        let (maps, features) = (&self.source.pbr, &self.source.features);
        self.draft.material.reflection = if features.unlit.enabled { Reflection::Unlit } else { Reflection::Ggx };
        self.draft.material.diffuse =
            self.color_or_map(Slot::Diffuse, [&maps.base_color, &maps.base_factor], Vec3::splat(0.8));
        self.draft.material.metallic = self.share_or_map(Slot::Metallic, &maps.metalness, 0.0);
        self.read_roughness();
        self.map(Slot::Occlusion, &[&maps.ambient_occlusion]);
        self.read_emission(&maps.emission_color, &maps.emission_factor);
        self.draft.material.ior = number(&maps.specular_ior).filter(|&ior| ior > 1.0).map_or(1.5, |ior| ior.min(100.0));
        if self.source.shader_type == ShaderType::BlenderPhong {
            return self.read_transparency();
        }
        if self.map(Slot::Opacity, &[&maps.opacity]).is_none() {
            self.draft.material.opacity = color(&maps.opacity).map_or(1.0, |it| share(it.element_sum() / 3.0));
        }
        self.read_layers();
    }

    fn read_roughness(&mut self) {
        let maps = &self.source.pbr;
        if self.source.shader_type == ShaderType::E3DsMaxPbrSpecGloss {
            let specular = [&maps.specular_color, &maps.specular_factor];
            self.draft.material.layers.specular_color =
                self.color_or_map(Slot::SpecularColor, specular, Vec3::splat(0.04));
            if self.source.features.roughness_as_glossiness.enabled {
                self.draft.material.layers.glossiness =
                    Some(self.share_or_map(Slot::Glossiness, &maps.glossiness, 0.5));
            } else if let Some(map) = self.map(Slot::Glossiness, &[&maps.roughness]) {
                map.remap = Remap::INVERT;
                self.draft.material.layers.glossiness = Some(1.0);
            } else {
                self.draft.material.layers.glossiness = Some(1.0 - number(&maps.roughness).map_or(0.5, share));
            }
        } else if let Some(map) = self.map(Slot::Roughness, &[&maps.glossiness]) {
            map.remap = Remap::INVERT;
            self.draft.material.roughness = 1.0;
        } else {
            self.draft.material.roughness = self.share_or_map(Slot::Roughness, &maps.roughness, 0.5);
        }
    }

    fn read_layers(&mut self) {
        let (maps, features) = (&self.source.pbr, &self.source.features);
        let mut layers = self.draft.material.layers;
        if features.specular.enabled && layers.glossiness.is_none() {
            layers.specular_factor = self.share_or_map(Slot::SpecularFactor, &maps.specular_factor, 1.0);
            layers.specular_color = color(&maps.specular_color).map_or(Vec3::ONE, |it| it.map(share));
        }
        if features.coat.enabled {
            layers.clearcoat = self.share_or_map(Slot::Clearcoat, &maps.coat_factor, 0.0);
            layers.clearcoat_roughness = self.share_or_map(Slot::ClearcoatRoughness, &maps.coat_roughness, 0.0);
        }
        if features.sheen.enabled {
            layers.sheen_color =
                self.color_or_map(Slot::SheenColor, [&maps.sheen_color, &maps.sheen_factor], Vec3::ZERO);
            layers.sheen_roughness = number(&maps.sheen_roughness).map_or(0.3, share);
        }
        if let Some(nanometres) = number(&maps.thin_film_thickness).filter(|&it| it > 0.0) {
            layers.iridescence = number(&maps.thin_film_factor).map_or(1.0, share);
            layers.iridescence_thickness = nanometres.min(100_000.0);
            layers.iridescence_ior = number(&maps.thin_film_ior).map_or(1.5, |it| within(it, 1.0, 100.0));
        }
        // In 3ds Max it is a ratio, of which 1 is none.
        if self.source.shader_type != ShaderType::E3DsMaxPhysicalMaterial {
            layers.anisotropy = number(&maps.specular_anisotropy).map_or(0.0, share);
            layers.anisotropy_rotation = 360.0 * number(&maps.specular_rotation).map_or(0.0, share);
        }
        if features.transmission.enabled {
            let through = self.share_or_map(Slot::Transmission, &maps.transmission_factor, 0.0);
            layers.thickness = (through > 0.0 && features.thin_walled.enabled).then_some(0.0);
            self.draft.material.transmission = through;
            // Our glass has the surface's own colour.
            if !self.draft.wants(Slot::Diffuse) && !self.draft.wants(Slot::Transmission) {
                let tint = color(&maps.transmission_color).map_or(Vec3::ONE, |it| it.map(share));
                self.draft.material.diffuse = self.draft.material.diffuse.lerp(tint, through);
            }
        }
        self.draft.material.layers = layers;
    }

    fn read_relief(&mut self) {
        let (maps, physical) = (&self.source.fbx, &self.source.pbr);
        let strength = number(&maps.bump_factor).filter(|&it| it != 0.0).unwrap_or(1.0);
        if self.map(Slot::Normal, &[&maps.normal_map, &physical.normal_map]).is_none()
            && let Some(map) = self.map(Slot::Bump, &[&maps.bump])
        {
            map.strength = strength;
        }
    }
}
