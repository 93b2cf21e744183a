//! `UsdPreviewSurface`, and what MaterialX's standard surfaces have in common with it.

use super::layers::Layers;
use super::network::{self, Image, Source};
use super::prim::Prim;
use super::values;
use crate::import::checked::Notes;
use crate::import::looks::{Draft, radiance, share, within};
use crate::scene::{Channel, Material, Reflection, Slot};
use glam::{Vec3, Vec4};

/// The primvars that a material reads.
#[derive(Clone, Default, PartialEq)]
pub struct Needs {
    pub uv_names: [Option<String>; 2],
    /// With the colour for a mesh that lacks it.
    pub color: Option<(String, [f64; 3])>,
}

struct Reader<'a, 'b> {
    shader: Prim,
    layers: &'a Layers,
    notes: &'a mut Notes<'b>,
    draft: Draft<'static>,
    needs: Needs,
}

/// `None` if it has no surface that we know.
pub fn read(material: &Prim, layers: &Layers, notes: &mut Notes) -> Option<(Draft<'static>, Needs)> {
    let connected = ["outputs:surface", "outputs:mtlx:surface"].into_iter().filter_map(|name| {
        match network::source(material, name)? {
            Source::Output(shader, _) => Some(shader),
            Source::Value(_) => None,
        }
    });
    let is_known = |shader: &Prim| {
        ["UsdPreviewSurface", "standard_surface", "open_pbr_surface"].iter().any(|it| network::id(shader).contains(it))
    };
    // Beside a MaterialX network, the preview may be just a grey placeholder.
    let is_plain = |shader: &Prim| !shader.properties.iter().any(|name| shader.connection(name).is_some());
    let Some(shader) = connected.filter(is_known).min_by_key(is_plain).or_else(|| material.children().find(is_known))
    else {
        notes.warn("a material has no UsdPreviewSurface, so the display colour is drawn", material.path());
        return None;
    };
    let draft = Draft::new(Material { name: material.name(), reflection: Reflection::Ggx, ..Material::default() });
    let mut reader = Reader { shader, layers, notes, draft, needs: Needs::default() };
    if network::id(&reader.shader).contains("UsdPreviewSurface") {
        reader.read_preview()
    } else {
        reader.read_standard()
    }
    Some((reader.draft, reader.needs))
}

impl Reader<'_, '_> {
    fn read_preview(&mut self) {
        let mut material = self.draft.material.clone();
        material.diffuse = self.color(Slot::Diffuse, &["diffuseColor"], 0.18).map(share);
        material.emission = self.color(Slot::Emission, &["emissiveColor"], 0.0);
        if self.constant("useSpecularWorkflow", 0.0) == 1.0 {
            material.layers.specular_color = self.color(Slot::SpecularColor, &["specularColor"], 0.0).map(share);
            material.layers.glossiness = Some(self.glossiness());
        } else {
            material.metallic = self.share(Slot::Metallic, &["metallic"], 0.0);
            material.roughness = self.share(Slot::Roughness, &["roughness"], 0.5);
        }
        material.layers.clearcoat = self.share(Slot::Clearcoat, &["clearcoat"], 0.0);
        material.layers.clearcoat_roughness = self.share(Slot::ClearcoatRoughness, &["clearcoatRoughness"], 0.01);
        material.ior = within(self.constant("ior", 1.5), 1.0, 100.0);
        material.opacity = self.share(Slot::Opacity, &["opacity"], 1.0);
        self.draft.cutoff = Some(self.constant("opacityThreshold", 0.0)).filter(|&it| it > 0.0).map(share);
        // What is wholly transparent still reflects, unless it is said to be absent.
        let is_absent = self.draft.cutoff.is_some()
            || network::text(&self.shader, "opacityMode").is_some_and(|it| it == "presence");
        if material.opacity == 0.0 && !is_absent && !self.draft.wants(Slot::Opacity) {
            (material.opacity, material.transmission, material.layers.thickness) = (1.0, 1.0, Some(0.0));
        }
        self.share(Slot::Occlusion, &["occlusion"], 1.0);
        self.color(Slot::Normal, &["normal"], 0.0);
        if matches!(network::input(&self.shader, "displacement"), Some(Source::Output(..))) {
            self.notes.warn("a displacement map is not applied", self.shader.path());
        }
        self.draft.material = material;
    }

    /// Autodesk's Standard Surface, and OpenPBR.
    fn read_standard(&mut self) {
        let mut material = self.draft.material.clone();
        material.diffuse = self.color(Slot::Diffuse, &["base_color"], 0.8).map(share);
        material.metallic = self.share(Slot::Metallic, &["metalness", "base_metalness"], 0.0);
        material.roughness = self.share(Slot::Roughness, &["specular_roughness"], 0.25);
        material.transmission = self.share(Slot::Transmission, &["transmission", "transmission_weight"], 0.0);
        material.layers.clearcoat = self.share(Slot::Clearcoat, &["coat", "coat_weight"], 0.0);
        material.layers.clearcoat_roughness = self.share(Slot::ClearcoatRoughness, &["coat_roughness"], 0.05);
        material.ior = within(self.constant("specular_IOR", self.constant("specular_ior", 1.5).into()), 1.0, 100.0);
        material.opacity = self.share(Slot::Opacity, &["opacity", "geometry_opacity"], 1.0);
        // OpenPBR's is in nits, of which a thousand are about white.
        let strength = self.constant("emission", 1e-3 * f64::from(self.constant("emission_luminance", 0.0)));
        if strength > 0.0 {
            material.emission = radiance(strength * self.color(Slot::Emission, &["emission_color"], 1.0));
        }
        self.color(Slot::Normal, &["normal", "geometry_normal"], 0.0);
        self.draft.material = material;
    }

    fn constant(&self, name: &str, default: f64) -> f32 {
        network::numbers(&self.shader, name).first().copied().unwrap_or(default) as f32
    }

    fn glossiness(&mut self) -> f32 {
        let roughness = self.share(Slot::Glossiness, &["roughness"], 0.5);
        let Some(map) = self.draft.maps.last_mut().filter(|map| map.slot == Slot::Glossiness) else {
            return 1.0 - roughness;
        };
        (map.remap.scale, map.remap.bias) = (-roughness * map.remap.scale, 1.0 - roughness * map.remap.bias);
        1.0
    }

    fn share(&mut self, slot: Slot, names: &[&str], default: f32) -> f32 {
        share(self.color(slot, names, default).x)
    }

    /// The value of the first of these inputs that there is, or the factor of the map that it adds.
    fn color(&mut self, slot: Slot, names: &[&str], default: f32) -> Vec3 {
        let widened = |numbers: Vec<f64>| match numbers[..] {
            [] => Vec3::splat(default),
            [r, g, b, ..] => radiance(glam::DVec3::new(r, g, b).as_vec3()),
            [one, ..] => radiance(Vec3::splat(one as f32)),
        };
        let mut next = names.iter().find_map(|name| network::input(&self.shader, name));
        // MaterialX puts small nodes between an image and its use.
        const MOST_NODES: usize = 8;
        let mut channel = None;
        for _ in 0..MOST_NODES {
            let (shader, output) = match next {
                None => break,
                Some(Source::Value(value)) => return widened(values::numbers(value)),
                Some(Source::Output(shader, output)) => (shader, output),
            };
            if let Some(image) = network::image(slot, &shader, channel.unwrap_or(&output), self.layers) {
                return self.add_map(image);
            }
            let id = network::id(&shader);
            if let Some(name) = network::primvar(&shader).filter(|_| slot == Slot::Diffuse) {
                self.needs.color = Some((name, widened(network::numbers(&shader, "fallback")).as_dvec3().into()));
                return Vec3::ONE;
            }
            if id.contains("UsdUVTexture") || id.contains("UsdPrimvarReader") {
                return widened(network::numbers(&shader, "fallback"));
            }
            if id.starts_with("ND_extract") {
                channel = ["r", "g", "b", "a"]
                    .get(network::numbers(&shader, "index").first().map_or(0, |&it| it as usize))
                    .copied();
            } else if !["ND_normalmap", "ND_convert", "ND_constant", "ND_dot"].iter().any(|it| id.starts_with(it)) {
                self.notes.warn("a node of a shader is passed over", &id);
            }
            next = ["in", "in1", "value"].iter().find_map(|name| network::input(&shader, name));
        }
        Vec3::splat(default)
    }

    /// Returns its factor.
    fn add_map(&mut self, Image { mut wanted, uv_name, is_scaled }: Image) -> Vec3 {
        let [first, second] = &mut self.needs.uv_names;
        if uv_name.is_some() && first.is_some() && *first != uv_name {
            wanted.uses_second_uv =
                *second.get_or_insert_with(|| uv_name.clone().unwrap_or_default()) == uv_name.unwrap_or_default();
        } else {
            *first = first.take().or(uv_name);
        }
        let (remap, mut factor) = (&mut wanted.remap, Vec3::ONE);
        let read = |values: Vec4| match wanted.channel {
            Some(channel) if !wanted.slot.is_color() => Vec3::splat(values[channel as usize]),
            _ => values.truncate(),
        };
        if wanted.slot == Slot::Normal && is_scaled {
            // We apply the usual 2 and −1 ourselves.
            (remap.scale, remap.bias) = ((0.5 * remap.scale).with_w(1.0), (0.5 * remap.bias + 0.5).with_w(0.0));
        } else if read(remap.bias) == Vec3::ZERO {
            factor = read(remap.scale);
            (remap.scale, remap.bias) = (Vec4::ONE, Vec4::ZERO);
        }
        if wanted.slot == Slot::Normal || wanted.channel == Some(Channel::Alpha) {
            remap.is_srgb = None;
        }
        self.draft.maps.push(wanted);
        radiance(factor)
    }
}
