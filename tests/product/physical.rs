//! Physical light and refinement.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::PI;

/// Six balls side by side, in a picture of 192 × 32.
fn row_of_balls(materials: [String; 6]) -> String {
    let ball = |(index, material): (usize, &String)| {
        format!(
            "[materials.m{index}]\n{}\n[[objects]]\nshape = 'sphere'\nmaterial = 'm{index}'\nposition = [{}, 0, 0]\n",
            material.replace(", ", "\n"),
            2 * index as i32 - 5
        )
    };
    format!("{FROM_FRONT}environment.sky = 'white.exr'\n{}", materials.iter().enumerate().map(ball).collect::<String>())
}

#[test]
fn a_white_furnace_shows_one_and_never_more() {
    let ggx = |rest: &str| {
        [0.0, 0.2, 0.4, 0.6, 0.8, 1.0].map(|roughness| format!("reflection = 'ggx', roughness = {roughness}, {rest}"))
    };
    for flags in ["--size 192x32", "--size 192x32 --samples 256 --no-shadows"] {
        let draw = |materials| with_white_sky().light(&row_of_balls(materials), flags);
        draw([(); 6].map(|()| "reflection = 'lambert'".into())).assert_is(0.03, |_| Some(Vec3::ONE));
        draw(ggx("metallic = 1")).assert_is(0.03, |_| Some(Vec3::ONE));
        for rest in ["metallic = 0", "metallic = 0.5"] {
            assert!(draw(ggx(rest)).reds(|_| true).iter().all(|&value| value < 1.03), "{rest} gains energy");
        }
    }
}

#[test]
fn the_brdf_is_reciprocal_and_never_negative() {
    // The eye is along z and the light along `other`. Swapping them is the same as turning each normal half a
    // turn about their bisector, so one picture of many tilted patches holds both.
    let other = vec3(0.6, 0.48, 0.64);
    let bisector = (other + Vec3::Z).normalize();
    let normals: Vec<_> = (0..8)
        .map(|index| (bisector + 0.1 * index as f32 * Vec2::from_angle(2.4 * index as f32).extend(0.0)).normalize())
        .collect();
    let swapped = normals.iter().map(|&normal| 2.0 * normal.dot(bisector) * bisector - normal);
    let all: Vec<_> = normals.iter().copied().chain(swapped).collect();
    let strip = |(index, n): (usize, &Vec3)| {
        let [left, right] = [index, index + 1].map(|edge| edge as f32 / 8.0 - 1.0);
        format!(
            "v {left} -1 0\nv {right} -1 0\nv {right} 1 0\nv {left} 1 0\nvn {} {} {}\nf -4//-1 -3//-1 -2//-1 -1//-1\n",
            n.x, n.y, n.z
        )
    };
    let sandbox = Sandbox::new();
    sandbox.write("strips.obj", all.iter().enumerate().map(strip).collect::<String>());
    for (metallic, roughness) in [(0.0, 0.3), (0.5, 0.6), (1.0, 1.0)] {
        let material =
            format!("reflection = 'ggx', diffuse = [0.9, 0.5, 0.1], metallic = {metallic}, roughness = {roughness}");
        let picture = sandbox.light(&one("mesh = 'strips.obj'", &material, &sun(other)), "");
        let brdf = |index: usize| picture.at((index as f32 + 0.5) / 8.0 - 1.0, 0.0) / (PI * all[index].dot(other));
        for index in 0..8 {
            assert!(brdf(index).min_element() > 0.0);
            assert_near(brdf(index) / brdf(index + 8), Vec3::ONE, 0.01);
        }
        assert!(
            sandbox
                .light(&one(BALL, &material, &sun(vec3(1.0, 0.0, -0.5))), "")
                .pixels()
                .all(|(_, value)| value.min_element() >= 0.0)
        );
    }
}

#[test]
fn ggx_head_on_is_the_distribution_times_fresnel_and_maps_set_its_values() {
    let sandbox = Sandbox::new();
    sandbox.image("half.exr", [2, 2], |_| Vec3::splat(0.5));
    // π D F / 4, with D = 1 / (π α²). A black half-metal has F = 0.02, and next to no multiple scattering.
    let material =
        "reflection = 'ggx', diffuse = 0, roughness = 0.6, roughness_map = 'half.exr', metallic_map = 'half.exr'";
    sandbox
        .light(&one(WALL, material, &sun(Vec3::Z)), "")
        .assert_is(0.003, |_| Some(Vec3::splat(0.02 / (4.0 * 0.3f32.powi(4)))));
}

#[test]
fn a_refracted_ray_lands_where_snell_puts_it() {
    let sandbox = Sandbox::new();
    sandbox.image("ruler.exr", [256, 4], |uv| vec3(uv.x, 1.0, 0.0));
    let scene = format!(
        "{FROM_FRONT}materials = {{ glass = {{ transmission = 1, ior = 1.5 }}, ruler = {{ emission_map = 'ruler.exr' }} }}
        objects = [{{ shape = 'plane', rotation = [90, 40, 0], material = 'glass' }}, {{ {WALL}, position = [0, 0, -1], material = 'ruler' }}]"
    );
    let incidence = 40f32.to_radians();
    let bend = incidence - (incidence.sin() / 1.5).asin();
    for (point, value) in
        sandbox.light(&scene, "--size 128x128").pixels().filter(|(point, _)| point.abs().max_element() < 0.5)
    {
        let expected = point.x - (1.0 - point.x * incidence.tan()) * bend.tan();
        assert!((2.0 * value.x / value.y - 1.0 - expected).abs() < 0.02, "{value} at {point}");
    }
}

#[test]
fn glass_reflects_the_fresnel_share_head_on() {
    for ior in [1.33f32, 1.5, 2.4] {
        let scene =
            one(WALL, &format!("transmission = 1, ior = {ior}, diffuse = [0, 1, 0]"), "environment.sky = 'white.exr'");
        let reflected = ((ior - 1.0) / (ior + 1.0)).powi(2);
        with_white_sky().light(&scene, "").assert_is(0.002, |_| Some(vec3(reflected, 1.0, reflected)));
    }
}

#[test]
fn the_shadow_of_the_sky_converges_to_the_closed_form() {
    let scene = format!(
        "{FROM_ABOVE}environment.sky = 'white.exr'\nmaterials.m.reflection = 'lambert'
        objects = [{{ shape = 'plane', scale = 2, material = 'm' }}, {{ shape = 'sphere', position = [0, 0.5, 0], scale = 0.4, material = 'm' }}]"
    );
    // A sphere of radius r at distance d and height h hides (r / d)² h / d of a floor's light.
    let error = |samples| {
        let picture = with_white_sky().light(&scene, &format!("--samples {samples} --size 32x32"));
        let floor = picture.pixels().filter(|(point, _)| point.length() > 0.47);
        mean(
            &floor
                .map(|(point, value)| (value.x - (1.0 - 0.16 * 0.5 / point.extend(0.5).length().powi(3))).abs())
                .collect::<Vec<_>>(),
        )
    };
    let errors = [4, 32, 256].map(error);
    assert!(errors[1] < 0.6 * errors[0] && errors[2] < 0.6 * errors[1] && errors[2] < 0.005, "{errors:?}");
}

#[test]
fn a_thin_slab_lit_from_behind_glows_more_than_a_thick_one() {
    let glow = |thickness: f32| {
        let slab = format!("shape = 'cube', scale = [1, 1, {}]", 0.5 * thickness);
        let light = "lights = [{ type = 'directional', direction = [0, 0, 1] }]";
        Sandbox::new().light(&one(&slab, "subsurface = 1, subsurface_radius = [0.4, 0.2, 0.1]", light), "").at(0.0, 0.0)
    };
    for thickness in [0.05, 0.5] {
        assert_near(glow(thickness), (-thickness / vec3(0.4, 0.2, 0.1)).exp(), 0.01);
    }
}

#[test]
fn a_small_bright_sun_gives_no_sparkles_or_ringing() {
    let sandbox = Sandbox::new();
    // Four texels on the equator, at +z. Their strength as a light is radiance × solid angle / π.
    let radiance = PI / (4.0 * (2.0 * PI / 512.0) * (PI / 256.0));
    sandbox.image("sun.exr", [512, 256], |uv| {
        Vec3::splat(if (uv.x - 0.5).abs() > 0.498 && (uv.y - 0.5).abs() < 0.004 { radiance } else { 0.0 })
    });
    let sky = "environment = { sky = 'sun.exr', show_sky = false }";
    sandbox
        .light(&one(BALL, "reflection = 'lambert'", sky), "")
        .assert_is(0.04, |point| Some(Vec3::splat(ball_normal(point)?.z)));
    for flags in ["", "--samples 64"] {
        let metal = sandbox.light(&one(BALL, "reflection = 'ggx', metallic = 1, roughness = 0.5", sky), flags);
        let rings =
            [0.1, 0.2, 0.3, 0.45, 0.6].map(|radius| metal.reds(|point| (point.length() - radius).abs() < 0.012));
        assert!(rings.windows(2).all(|pair| mean(&pair[0]) > mean(&pair[1])), "the highlight falls off steadily");
        let unevenness = rings.map(|ring| deviation(&ring) / mean(&ring));
        assert!(unevenness.iter().all(|&share| share < 0.2), "{unevenness:?} with {flags:?}");
    }
}

#[test]
fn the_studio_lights_metal_and_gathers_a_contact_shadow_the_same_each_time() {
    let sandbox = Sandbox::new();
    sandbox.write("metal.mtl", "newmtl m\nKd 1 1 1\nPm 1\nPr 0.2\n");
    sandbox.write("roof.obj", "mtllib metal.mtl\nv -1 1 1\nv 1 1 1\nv 1 1 -1\nv -1 1 -1\nv 0 0 0\nusemtl m\nf 1 2 3 4\nf 5 2 1\nf 5 3 2\nf 5 4 3\nf 5 1 4\n");
    let flags = "--camera-position 0,3,6 --camera-target 0,0,0 --samples 32 --transparent";
    let picture = sandbox.picture("roof.obj", "a.png", flags);
    assert!(picture == sandbox.picture("roof.obj", "b.png", flags));
    assert!(picture.at(0.0, 0.5).min_element() > 0.3, "the metal is not black");
    // In front, where the key light's shadow does not reach.
    let [near, far] = [-0.15, -0.9].map(|y| picture.with_alpha_at(-0.1, y));
    assert!(near.w > 0.05 && far.w < 0.5 * near.w && near.truncate() == Vec3::ZERO, "{near} and {far}");
    let close = sandbox.picture("roof.obj", "close.png", "--samples 8 --transparent");
    assert!(
        [-0.9, -0.5, 0.0, 0.5]
            .iter()
            .all(|&at| close.with_alpha_at(at, -0.99).w + close.with_alpha_at(0.99, at).w < 0.01)
    );
    assert_eq!(sandbox.picture("roof.obj", "c.png", &format!("{flags} --no-ground")).with_alpha_at(-0.1, -0.15).w, 0.0);
}

#[test]
fn refining_under_a_small_sun_gives_what_a_lamp_of_its_strength_gives() {
    let sandbox = Sandbox::new();
    // Four texels of the face toward +z, each (2 / 128)² steradians.
    let radiance = 1024.0 * std::f32::consts::PI;
    for name in ["px", "nx", "py", "ny", "pz", "nz"] {
        let is_sun = |uv: Vec2| name == "pz" && (uv - 0.5).abs().max_element() < 1.0 / 128.0;
        sandbox.image(&format!("sky/{name}.exr"), [128; 2], |uv| Vec3::splat(if is_sun(uv) { radiance } else { 0.0 }));
    }
    let view =
        |rest: &str, material: &str| one(BALL, material, rest).replace("position = [0, 0, 9]", "position = [3, 2, 9]");
    for material in ["roughness = 1, diffuse = 0.1", "roughness = 0.4, metallic = 1", "specular = 1, shininess = 20"] {
        let by_lamp = sandbox.light(&view(&sun(Vec3::Z), material), "--samples 16");
        let by_sky = sandbox.light(&view("environment = { sky = 'sky', show_sky = false }", material), "--samples 16");
        let pairs = by_lamp.pixels().zip(by_sky.pixels()).filter(|((point, _), _)| point.length() < 0.8);
        for ((point, lamp), (_, sky)) in pairs {
            assert!((sky.x - lamp.x).abs() < 0.005 + 0.03 * lamp.x, "{sky} for {lamp} at {point} with {material}");
        }
    }
}
