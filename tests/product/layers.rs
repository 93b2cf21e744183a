//! glTF's layers, each beside its formula, with their maps, tangents and variants.

use crate::gltf_file::{Gltf, square};
use crate::support::*;
use glam::{Vec3, vec3};
use serde_json::{Value, json};
use std::f32::consts::PI;

const TO_LIGHT: Vec3 = vec3(0.48, 0.36, 0.8);
const BLACK: &str = "diffuse = 0, specular_factor = 0";

/// π D V (N·L) of GGX, for an eye along z and one α along each of the tangent and the bitangent.
fn ggx(normal: Vec3, tangent: Vec3, [along, across]: [f32; 2]) -> f32 {
    let local = |it: Vec3| vec3(it.dot(tangent), it.dot(normal.cross(tangent)), it.dot(normal));
    let (v, l, h) = (local(Vec3::Z), local(TO_LIGHT), local((TO_LIGHT + Vec3::Z).normalize()));
    let scale = vec3(along, across, 1.0);
    let distribution = 1.0 / (along * across * (h / scale).length_squared().powi(2));
    distribution * l.z.max(0.0) * 0.5 / (l.z.abs() * (v * scale).length() + v.z * (l * scale).length())
}

fn round_ggx(normal: Vec3, roughness: f32) -> f32 {
    ggx(normal, normal.any_orthonormal_vector(), [roughness * roughness; 2])
}

#[track_caller]
fn assert_ball_is(material: &str, tolerance: f32, formula: impl Fn(Vec3) -> Vec3) {
    let picture = Sandbox::new().light(&one(BALL, material, &sun(TO_LIGHT)), "");
    picture.assert_is(tolerance, |point| ball_normal(point).map(&formula));
}

#[test]
fn the_specular_colour_and_factor_scale_the_reflectance() {
    let material = "diffuse = 0, roughness = 0.5, specular_factor = 0.5, specular_color = [5, 1, 0]";
    assert_ball_is(material, 0.005, |n| round_ggx(n, 0.5) * vec3(0.1, 0.02, 0.0));
}

#[test]
fn specular_glossiness_states_the_reflectance_itself() {
    let material = "diffuse = 0, glossiness = 0.5, specular_color = [0.1, 0.02, 0]";
    assert_ball_is(material, 0.005, |n| round_ggx(n, 0.5) * vec3(0.1, 0.02, 0.0));
}

#[test]
fn a_clear_coat_adds_its_highlight_and_dims_what_is_beneath() {
    let material = format!("{BLACK}, clearcoat = 0.7, clearcoat_roughness = 0.4");
    assert_ball_is(&material, 0.005, |n| Vec3::splat(0.7 * 0.04 * round_ggx(n, 0.4)));
    let glowing = one(WALL, &format!("{BLACK}, clearcoat = 1, emission = 1"), "");
    Sandbox::new().light(&glowing, "").assert_is(0.002, |_| Some(Vec3::splat(0.96)));
}

#[test]
fn anisotropy_stretches_the_highlight_along_the_turned_tangent() {
    let material = "diffuse = 0.1, metallic = 1, roughness = 0.4, anisotropy = 0.5, anisotropy_rotation = 30";
    assert_ball_is(material, 0.02, |n| {
        let east = Vec3::Y.cross(n).normalize();
        let tangent = east * 30f32.to_radians().cos() + n.cross(east) * 0.5;
        Vec3::splat(0.1 * ggx(n, tangent, [0.16 + 0.84 * 0.25, 0.16]))
    });
}

#[test]
fn sheen_is_the_charlie_distribution_with_its_fitted_masking() {
    // At a roughness of 1 the fit has one set of numbers, and the distribution is 3 sin θ / 2π.
    let fit = |x: f32| 21.5473 / (1.0 + 3.82987 * x.powf(0.19823)) - 1.9776 * x - 4.32054;
    let masking = |x: f32| (if x < 0.5 { fit(x) } else { 2.0 * fit(0.5) - fit((1.0 - x).max(0.0)) }).exp();
    assert_ball_is(&format!("{BLACK}, sheen_color = [1, 0.5, 0], sheen_roughness = 1"), 0.02, |n| {
        let sine = (1.0 - n.dot((TO_LIGHT + Vec3::Z).normalize()).powi(2)).max(0.0).sqrt();
        let lit = n.dot(TO_LIGHT);
        let value = PI * 3.0 * sine / (2.0 * PI) / (4.0 * n.z * (1.0 + masking(n.z) + masking(lit.max(0.0))));
        vec3(1.0, 0.5, 0.0) * if lit > 0.0 { value } else { 0.0 }
    });
}

#[test]
fn a_film_reflects_as_airy_says() {
    let (outer, inner) = (1.0f32 / 3.0, 1.0f32 / 7.0);
    let reflectance = |nanometres: f32| {
        let film = format!("diffuse = 0, iridescence = 1, iridescence_ior = 2, iridescence_thickness = {nanometres}");
        // Head-on, π D V is 1 / (4 α²).
        Sandbox::new().light(&one(WALL, &film, &sun(Vec3::Z)), "").at(0.0, 0.0) * 4.0 * 0.5f32.powi(4)
    };
    // A quarter of green's wave reflects the most, half of it as if there were no film, and many waves their mean.
    assert!((reflectance(550.0 / 8.0).y - ((outer + inner) / (1.0 + outer * inner)).powi(2)).abs() < 0.01);
    let half = reflectance(550.0 / 4.0);
    assert!((half.y - 0.04).abs() < 0.01 && half.z > 1.5 * half.y, "{half}");
    let [first, second] = [outer * outer, inner * inner];
    let mean = first + (1.0 - first).powi(2) * second / (1.0 - first * second);
    assert_near(reflectance(20_000.0), Vec3::splat(mean), 0.002);
}

#[test]
fn diffuse_transmission_shows_a_light_behind_that_has_shadows() {
    let leaf = "specular_factor = 0, diffuse_transmission = 0.6, diffuse_transmission_color = [1, 0.5, 0]";
    for (z, expected) in [(0.8, 0.8 * vec3(0.6, 0.3, 0.0)), (-0.8, Vec3::splat(0.8 * 0.4))] {
        let light = format!("lights = [{{ type = 'directional', direction = [0.6, 0, {z}] }}]");
        Sandbox::new().light(&one(WALL, leaf, &light), "").assert_is(0.005, |_| Some(expected));
    }
}

#[test]
fn under_a_white_sky_a_white_stack_shows_nearly_one_in_one_frame_and_refined() {
    let sandbox = Sandbox::new();
    sandbox.image("white.exr", [16, 8], |_| Vec3::ONE);
    let stack = "clearcoat = 1, sheen_color = 0.5, anisotropy = 0.5, iridescence = 0.3, diffuse_transmission = 0.3";
    for flags in ["", "--samples 128 --no-shadows"] {
        let picture =
            sandbox.light(&one(BALL, stack, "environment.sky = 'white.exr'"), &format!("--size 24x24 {flags}"));
        // Each cover takes a little that it does not give back.
        picture.assert_is(0.07, |point| ball_normal(point).map(|_| Vec3::splat(0.95)));
    }
}

/// The square, filling the picture. Its second set of coordinates is 0.375 throughout.
fn gltf_wall(sandbox: &Sandbox, primitive: Value, keys: Value) {
    let mut file = Gltf::new();
    let mut primitive = primitive;
    primitive["attributes"] = json!({
        "NORMAL": file.floats(&[[0.0, 0.0, 1.0]; 4]),
        "TANGENT": file.floats(&[[0.0, 1.0, 0.0, 1.0]; 4]),
        "TEXCOORD_0": file.floats(&[[0.0; 2]; 4]),
        "TEXCOORD_1": file.floats(&[[0.375; 2]; 4]),
    });
    let mut keys = keys;
    keys["meshes"] = json!([square(primitive)]);
    sandbox.write("m.glb", file.finish(keys));
}

const IN_VIEW: &str = "objects = [{ mesh = 'm.glb', position = [-1, -1, 0], scale = 2 }]\n";

/// With each factor that has a map times `scale`.
fn every_layer(scale: f32) -> Value {
    let extensions = json!({
        "transmission": { "transmissionFactor": 0.6 * scale },
        "volume": { "thicknessFactor": scale, "attenuationColor": [0.2, 0.5, 0.9], "attenuationDistance": 1 },
        "specular": { "specularFactor": scale, "specularColorFactor": [8.0 * scale, 4.0 * scale, scale] },
        "clearcoat": { "clearcoatFactor": scale, "clearcoatRoughnessFactor": 0.8 * scale },
        "sheen": { "sheenColorFactor": [0.0, scale, 0.5 * scale], "sheenRoughnessFactor": scale },
        "anisotropy": { "anisotropyStrength": scale, "anisotropyRotation": if scale < 1.0 { PI / 4.0 } else { 0.0 } },
        "iridescence": { "iridescenceFactor": scale, "iridescenceThicknessMinimum": 0, "iridescenceThicknessMaximum": 400.0 * scale },
        "diffuse_transmission": { "diffuseTransmissionFactor": scale, "diffuseTransmissionColorFactor": [scale, scale, 0.0] },
    });
    let extensions =
        extensions.as_object().unwrap().iter().map(|(name, it)| (format!("KHR_materials_{name}"), it.clone()));
    json!({
        "pbrMetallicRoughness": { "baseColorFactor": [scale, scale, scale, 1], "metallicFactor": 0.4 * scale, "roughnessFactor": 0.7 * scale },
        "emissiveFactor": [0.1 * scale, 0, 0],
        "extensions": extensions.collect::<Value>(),
    })
}

#[test]
fn each_of_gltfs_maps_has_its_own_channel_coordinates_transform_and_sampler() {
    // The extension, the key, and the channels that count. The others are 0.
    let maps = [
        ("", "baseColorTexture", "rgb"),
        ("", "metallicRoughnessTexture", "gb"),
        ("top", "emissiveTexture", "rgb"),
        ("transmission", "transmissionTexture", "r"),
        ("volume", "thicknessTexture", "g"),
        ("specular", "specularTexture", "a"),
        ("specular", "specularColorTexture", "rgb"),
        ("clearcoat", "clearcoatTexture", "r"),
        ("clearcoat", "clearcoatRoughnessTexture", "g"),
        ("sheen", "sheenColorTexture", "rgb"),
        ("sheen", "sheenRoughnessTexture", "a"),
        ("anisotropy", "anisotropyTexture", "rgb"),
        ("iridescence", "iridescenceTexture", "r"),
        ("iridescence", "iridescenceThicknessTexture", "g"),
        ("diffuse_transmission", "diffuseTransmissionTexture", "a"),
        ("diffuse_transmission", "diffuseTransmissionColorTexture", "rgb"),
    ];
    let (sandbox, mut material, mut textures, mut images) = (Sandbox::new(), every_layer(1.0), vec![], vec![]);
    for (index, (extension, key, channels)) in maps.into_iter().enumerate() {
        // At u = 1.375, repeating, mirroring and clamping find columns 1, 2 and 3.
        let (wrap, set) = (index % 3, index % 2);
        let right = ['r', 'g', 'b', 'a'].map(|channel| if channels.contains(channel) { 0.75 } else { 0.0 });
        sandbox.image_with_alpha(
            &format!("{key}.exr"),
            4,
            |x, _| if x as usize == wrap + 1 { right } else { [0.0; 4] },
        );
        images.push(json!({ "uri": format!("{key}.exr") }));
        textures.push(json!({ "source": index, "sampler": wrap }));
        let owner = match extension {
            "" => &mut material["pbrMetallicRoughness"],
            "top" => &mut material,
            name => &mut material["extensions"][format!("KHR_materials_{name}")],
        };
        let transform = json!({ "offset": [if set == 0 { 1.375 } else { 1.0 }, 0.5] });
        owner[key] = json!({ "index": index, "texCoord": set, "extensions": { "KHR_texture_transform": transform } });
    }
    let samplers = [10497, 33648, 33071].map(|wrap| json!({ "wrapS": wrap }));
    let scene = format!("{FROM_FRONT}{IN_VIEW}environment.sky = 'studio'\n{}", sun(TO_LIGHT));
    let draw = |keys| {
        gltf_wall(&sandbox, json!({ "material": 0 }), keys);
        sandbox.light(&scene, "--size 8x8").at(0.0, 0.0)
    };
    let mapped = draw(json!({ "materials": [material], "textures": textures, "images": images, "samplers": samplers }));
    assert_near(mapped, draw(json!({ "materials": [every_layer(0.75)] })), 0.001);
}

#[test]
fn a_material_with_22_maps_fits_a_device_with_16_samplers() {
    let sandbox = Sandbox::new();
    let maps = "diffuse specular_color emission opacity normal bump roughness metallic occlusion transmission thickness \
        specular_factor clearcoat clearcoat_roughness clearcoat_normal sheen_color sheen_roughness anisotropy iridescence \
        iridescence_thickness diffuse_transmission diffuse_transmission_color";
    let keys: Vec<_> = maps.split_whitespace().map(|map| format!("{map}_map = '{map}.exr'")).collect();
    assert_eq!(keys.len(), 22);
    // All that can be seen is a light from behind, through the last two maps.
    for map in maps.split_whitespace() {
        sandbox.image(&format!("{map}.exr"), [2, 2], |_| match map {
            "diffuse_transmission_color" => vec3(1.0, 0.5, 0.25),
            "diffuse_transmission" => Vec3::splat(0.5),
            "normal" | "clearcoat_normal" => vec3(0.5, 0.5, 1.0),
            "opacity" => Vec3::ONE,
            _ => Vec3::ZERO,
        });
    }
    sandbox.write("s.toml", format!("version = 1\n{}", one(WALL, &keys.join(", "), &sun(Vec3::NEG_Z))));
    let draw = |faults| {
        let mut command = sandbox.command(&format!("render s.toml -o s.exr --size 8x8 --msaa 1 --strict {CHECKED}"));
        command.env("SHADELIGHT_FAULTS", faults).assert()
    };
    draw("16-samplers").success();
    Picture::open(&sandbox.path("s.exr")).assert_is(0.003, |_| Some(vec3(0.5, 0.25, 0.125)));
    assert_says(&draw("8-samplers").failure(), &["samplers"]);
}

#[test]
fn wild_values_are_clamped_with_a_warning_and_give_finite_light() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", format!("version = 1\n{FROM_FRONT}{IN_VIEW}environment.sky = 'studio'\n{}", sun(TO_LIGHT)));
    for scale in [-3.0, 1e30] {
        let mut material = every_layer(scale);
        material["extensions"]["KHR_materials_volume"]["attenuationDistance"] = 1e-30.into();
        material["extensions"]["KHR_materials_volume"]["attenuationColor"] = json!([0, -1, 2]);
        material["emissiveFactor"] = json!([0, 0, 0]);
        material["extensions"]["KHR_materials_ior"] = json!({ "ior": scale });
        material["extensions"]["KHR_materials_dispersion"] = json!({ "dispersion": 1e300 });
        gltf_wall(&sandbox, json!({ "material": 0 }), json!({ "materials": [material] }));
        assert_says(&sandbox.render("s.toml -o s.exr --size 8x8 --msaa 1").success(), &["m.glb", "out of range"]);
        assert!(
            Picture::open(&sandbox.path("s.exr")).pixels().all(|(_, it)| it.is_finite() && it.max_element() < 100.0)
        );
    }
}

#[test]
fn stored_tangents_give_the_normal_maps_frame_under_a_mirror_too() {
    let sandbox = Sandbox::new();
    let tilt = vec3(0.6, 0.3, 0.55f32.sqrt());
    sandbox.image("tilt.exr", [2, 2], |_| 0.5 + 0.5 * tilt);
    let keys = json!({
        "materials": [{ "normalTexture": { "index": 0 } }], "textures": [{ "source": 0 }], "images": [{ "uri": "tilt.exr" }],
    });
    gltf_wall(&sandbox, json!({ "material": 0 }), keys);
    // The tangent is y, and so the bitangent is −x.
    for x in [1.0, -1.0] {
        let object =
            format!("objects = [{{ mesh = 'm.glb', position = [{}, -1, 0], scale = [{}, 2, 2] }}]", -x, 2.0 * x);
        let picture = sandbox.light(&format!("{FROM_FRONT}{object}"), "--view normals");
        picture.assert_is(0.003, |_| Some(0.5 + 0.5 * vec3(-x * tilt.y, tilt.x, tilt.z)));
    }
    // Projected along z, u runs along x, whatever the file's tangents say.
    let object = "objects = [{ mesh = 'm.glb', position = [-1, -1, 0], scale = 2, uv_projection = 'planar' }]";
    sandbox.light(&format!("{FROM_FRONT}{object}"), "--view normals").assert_is(0.003, |_| Some(0.5 + 0.5 * tilt));
}

#[test]
fn a_variant_is_chosen_by_flag_or_key_and_an_unknown_one_lists_the_names() {
    let sandbox = Sandbox::new();
    let paint = |color: [f32; 4]| json!({ "pbrMetallicRoughness": { "baseColorFactor": color } });
    let mappings = json!({ "mappings": [{ "material": 1, "variants": [1] }] });
    let keys = json!({
        "materials": [paint([1.0, 0.0, 0.0, 1.0]), paint([0.0, 0.0, 1.0, 1.0])],
        "extensions": { "KHR_materials_variants": { "variants": [{ "name": "plain" }, { "name": "navy" }] } },
    });
    gltf_wall(&sandbox, json!({ "material": 0, "extensions": { "KHR_materials_variants": mappings } }), keys);
    for (key, flag, color) in [
        ("", "", Vec3::X),
        ("", "--variant navy", Vec3::Z),
        ("render.variant = 1", "", Vec3::Z),
        ("render.variant = 'navy'", "--variant plain", Vec3::X),
    ] {
        let picture = sandbox.light(&format!("{FROM_FRONT}{IN_VIEW}{key}"), &format!("--view albedo {flag}"));
        picture.assert_is(0.002, |_| Some(color));
    }
    assert_says(&sandbox.render("m.glb -o m.png --variant teal").failure(), &["m.glb", "`teal`", "`plain`, `navy`"]);
}

#[test]
fn info_has_a_line_and_an_entry_for_each_layer() {
    let sandbox = Sandbox::new();
    gltf_wall(&sandbox, json!({ "material": 0 }), json!({ "materials": [every_layer(0.5)] }));
    let text = stdout(&sandbox.run("info m.glb").success());
    let entry: Value = serde_json::from_str(&stdout(&sandbox.run("info m.glb --json").success())).unwrap();
    let layers = &entry["material_list"][0]["layers"];
    for name in ["specular", "clearcoat", "sheen", "anisotropy", "iridescence", "volume", "diffuse_transmission"] {
        assert!(text.contains(&format!("\n  {name}: ")) && layers[name].is_object(), "{name} in {text}");
    }
    assert_eq!(layers["sheen"], json!({ "sheen_color": [0.0, 0.5, 0.25], "sheen_roughness": 0.5 }));
}
