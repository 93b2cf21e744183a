//! The laws that every lobe keeps, alone and in a stack.

use super::lobe_map::{Lobe, LobeMap, directions};
use super::*;
use crate::scene::{Layers, Reflection};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use std::cell::RefCell;

/// A right sampler passes it all but three times in 100,000.
const MOST_DEVIATIONS: f64 = 4.0;

fn eye_at(cosine: f32, azimuth: f32) -> Vec3 {
    (glam::Vec2::from_angle(azimuth) * (1.0 - cosine * cosine).sqrt()).extend(cosine)
}

fn ggx(roughness: f32, layers: Layers) -> Material {
    Material { reflection: Reflection::Ggx, roughness, layers, ..Material::default() }
}

fn every_layer() -> Layers {
    Layers {
        specular_factor: 0.9,
        specular_color: Vec3::new(3.0, 1.0, 0.5),
        clearcoat: 0.8,
        clearcoat_roughness: 0.45,
        sheen_color: Vec3::new(0.3, 0.9, 0.5),
        sheen_roughness: 0.5,
        anisotropy: 0.6,
        anisotropy_rotation: 30.0,
        iridescence: 0.7,
        diffuse_transmission: 0.4,
        thickness: Some(0.0),
        ..Layers::default()
    }
}

/// Each lobe, wide enough for the grid of directions to resolve it. Few variants serve, since each takes long to compile.
fn cases() -> Vec<(Lobe, Material)> {
    let plain = Material { metallic: 0.5, diffuse: Vec3::new(0.3, 1.0, 0.6), ..ggx(0.5, Layers::default()) };
    let sheet = Material { transmission: 0.5, metallic: 0.2, ..ggx(0.55, every_layer()) };
    let solid = Material { transmission: 0.7, ior: 1.8, ..ggx(0.75, Layers::default()) };
    let mut cases = [Lobe::Specular, Lobe::Diffuse, Lobe::Stack].map(|lobe| (lobe, plain.clone())).to_vec();
    let layered = [
        Lobe::Clearcoat,
        Lobe::Sheen,
        Lobe::Specular,
        Lobe::Diffuse,
        Lobe::DiffuseTransmission,
        Lobe::ThinGlass,
        Lobe::Stack,
    ];
    cases.extend(layered.map(|lobe| (lobe, sheet.clone())));
    cases.extend([Lobe::SolidGlass, Lobe::Stack].map(|lobe| (lobe, solid.clone())));
    cases
}

/// From below too, which is from within a solid.
fn eyes() -> [Vec3; 4] {
    [eye_at(0.97, 1.0), eye_at(0.6, 0.3), eye_at(0.25, 2.9), eye_at(-0.9, 0.2)]
}

/// `ior` is that of solid glass, across which the values differ by its square.
fn assert_keeps_the_laws(map: &LobeMap, ior: Option<f32>, context: &str) {
    for ((l, value), swapped) in directions().zip(&map.values).zip(&map.swapped) {
        assert!(value.is_finite() && value.min_element() >= 0.0, "{value} at {l}: {context}");
        let crossing = match ior.filter(|_| l.z * map.eye.z < 0.0) {
            Some(ior) if map.eye.z > 0.0 => ior * ior,
            Some(ior) => 1.0 / (ior * ior),
            None => 1.0,
        };
        let (there, back) = (value.truncate() / l.z.abs(), crossing * swapped.truncate() / map.eye.z.abs());
        let is_alike = there.abs_diff_eq(back, 0.003 + 0.02 * there.max_element());
        assert!(is_alike || l.z.abs() < 0.02, "{there} one way and {back} the other, at {l}: {context}");
    }
    assert!(map.weights.iter().all(|weight| weight.is_finite()), "{context}");
    let (albedo, doubt) = map.sampled_albedo();
    assert!(albedo.max_element() < 1.01 + doubt, "it returns {albedo}: {context}");
}

#[test]
fn each_lobe_keeps_the_laws_samples_its_density_and_knows_its_albedo() {
    with_renderer(|renderer| {
        for (lobe, material) in cases() {
            for eye in eyes() {
                let (map, context) = (LobeMap::new(renderer, &material, lobe, eye), format!("{lobe:?} from {eye}"));
                assert_keeps_the_laws(&map, material.is_solid_glass().then_some(material.ior), &context);
                let deviations = map.chi_squared(|_, density| density);
                assert!(deviations < MOST_DEVIATIONS, "χ² is {deviations} deviations high: {context}");
                if lobe != Lobe::Stack && eye.z > 0.0 {
                    // Under anisotropy or a film an albedo is an estimate, and solid glass leaves out masking.
                    let tolerance = match lobe {
                        Lobe::SolidGlass => 0.15,
                        _ if material.layers == every_layer() => 0.08,
                        _ => 0.01,
                    };
                    let (stated, found) = (map.stated_albedo(), map.sampled_albedo().0.y);
                    assert!((stated - found).abs() < tolerance, "it states {stated} and returns {found}: {context}");
                }
            }
        }
    });
}

#[test]
fn the_classical_highlight_samples_its_density_and_the_test_can_tell_a_wrong_one() {
    let material = Material { specular: Vec3::ONE, shininess: 12.0, ..Material::default() };
    with_renderer(|renderer| {
        for lobe in [Lobe::Highlight, Lobe::Diffuse, Lobe::Stack] {
            let map = LobeMap::new(renderer, &material, lobe, eye_at(0.8, 0.0));
            assert!(map.chi_squared(|_, density| density) < MOST_DEVIATIONS, "{lobe:?}");
            assert!(map.chi_squared(|l, density| density * (1.0 + 0.2 * l.y)) > MOST_DEVIATIONS, "{lobe:?}");
        }
    });
}

#[test]
fn a_white_surface_returns_all_the_light_however_rough_or_metallic() {
    with_renderer(|renderer| {
        for (roughness, metallic, cosine) in [(0.0, 0.0, 0.3), (0.3, 0.5, 0.9), (0.7, 1.0, 0.1), (1.0, 0.3, 0.6)] {
            let material = Material { metallic, ..ggx(roughness, Layers::default()) };
            let (albedo, doubt) = LobeMap::new(renderer, &material, Lobe::Stack, eye_at(cosine, 0.0)).sampled_albedo();
            assert!(albedo.abs_diff_eq(Vec3::ONE, 0.01 + doubt), "{albedo} for {roughness} and {metallic}");
        }
    });
}

/// Often next to 0, where a layer is all but absent, or at 1.
fn share() -> impl Strategy<Value = f32> {
    prop_oneof![Just(1e-6f32), Just(1.0f32), 0.01f32..1.0]
}

fn any_stack() -> impl Strategy<Value = Material> {
    let shares = proptest::array::uniform::<_, 11>(share());
    (shares, 1.0f32..2.5, 1.0f32..2.5, 0.0f32..900.0, 0.0f32..30.0).prop_map(|(shares, ior, film_ior, film, tint)| {
        let [roughness, metallic, transmission, specular, coat, coat_roughness, sheen, sheen_roughness, rest @ ..] =
            shares;
        let [anisotropy, iridescence, diffuse_transmission] = rest;
        let layers = Layers {
            specular_factor: specular,
            specular_color: Vec3::new(tint, 1.0, 0.5),
            clearcoat: coat,
            clearcoat_roughness: coat_roughness,
            sheen_color: Vec3::splat(sheen),
            sheen_roughness,
            anisotropy,
            iridescence,
            iridescence_ior: film_ior,
            iridescence_thickness: film,
            diffuse_transmission,
            ..every_layer()
        };
        Material { metallic, transmission, ior, ..ggx(roughness.max(0.05), layers) }
    })
}

#[test]
fn any_stack_of_lobes_keeps_the_laws() {
    with_renderer(|renderer| {
        let renderer = RefCell::new(renderer);
        let config = proptest::test_runner::Config { max_shrink_iters: 0, ..crate::seeded(60) };
        let check = |(material, cosine, azimuth): (Material, f32, f32)| {
            let map = LobeMap::new(&mut renderer.borrow_mut(), &material, Lobe::Stack, eye_at(cosine, azimuth));
            assert_keeps_the_laws(&map, None, "");
            Ok(())
        };
        TestRunner::new(config).run(&(any_stack(), 0.05f32..1.0, 0.0f32..6.3), check).unwrap();
    });
}

#[test]
fn a_surface_is_read_with_no_varying_and_no_derivative() {
    use rspirv::spirv::{Decoration, Op, StorageClass};
    let module = rspirv::dr::load_words(bytemuck::pod_collect_to_vec::<_, u32>(shared::LOBES_FRAG.spirv)).unwrap();
    let has = |instruction: &rspirv::dr::Instruction, operand| instruction.operands.contains(&operand);
    let inputs = module.types_global_values.iter().filter(|it| it.class.opcode == Op::Variable);
    let built_ins = module.annotations.iter().filter(|it| has(it, Decoration::BuiltIn.into()));
    assert_eq!(inputs.filter(|it| has(it, StorageClass::Input.into())).count(), built_ins.count());
    let names: Vec<_> = module.all_inst_iter().map(|instruction| instruction.class.opname).collect();
    assert!(names.contains(&"ImageSampleExplicitLod"));
    assert!(
        !names.iter().any(|name| name.contains("Implicit") || name.starts_with("DPd") || name.starts_with("Fwidth"))
    );
}
