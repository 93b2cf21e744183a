//! Lights, reflection models, shading, tone maps and views, each against its formula.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};

const TO_LIGHT: Vec3 = vec3(0.48, 0.6, 0.64);

#[test]
fn lambert_gives_the_worked_example() {
    let light = "lights = [{ type = 'directional', direction = [-1, 0, -1], color = [1, 0.3, 0] }]";
    let picture = Sandbox::new().light(&one(WALL, "reflection = 'lambert', diffuse = [0.5, 1, 1]", light), "");
    picture.assert_is(5e-4, |_| Some(vec3(0.3535, 0.2121, 0.0)));
}

#[test]
fn phong_and_blinn_phong_highlights_have_their_values() {
    let cosines: [(&str, Formula<f32>); 2] = [
        ("phong", |n| (2.0 * n.dot(TO_LIGHT) * n - TO_LIGHT).z),
        ("blinn-phong", |n| n.dot((TO_LIGHT + Vec3::Z).normalize())),
    ];
    for (model, cosine) in cosines {
        let material = format!("reflection = '{model}', diffuse = [0.5, 0, 0], specular = [0, 0.8, 0], shininess = 6");
        Sandbox::new().light(&one(BALL, &material, &sun(TO_LIGHT)), "").assert_is(0.004, |point| {
            let normal = ball_normal(point).filter(|normal| normal.dot(TO_LIGHT).abs() > 0.01)?;
            Some(if normal.dot(TO_LIGHT) > 0.0 {
                vec3(0.5 * normal.dot(TO_LIGHT), 0.8 * cosine(normal).max(0.0).powi(6), 0.0)
            } else {
                Vec3::ZERO
            })
        });
    }
}

#[test]
fn a_point_light_fades_and_has_three_colours() {
    let rest = "environment.ambient = [0, 0, 0.1]
        [[lights]]\ntype = 'point'\nposition = [0.3, 0, 1]\nintensity = 2\nattenuation = [0.5, 1, 2]
        color = [1, 0, 0]\nspecular = [0, 1, 0]\nambient = [0, 0, 0.3]";
    let material = "specular = 1, shininess = 10, ambient = 0.5, emission = [0, 0, 0.25]";
    Sandbox::new().light(&one(WALL, material, rest), "").assert_is(0.002, |point| {
        let (l, d) = (vec3(0.3, 0.0, 1.0) - point.extend(0.0)).normalize_and_length();
        let strength = 2.0 / (0.5 + d + 2.0 * d * d);
        Some(vec3(strength * l.z, strength * (l + Vec3::Z).normalize().z.powi(10), 0.25 + 0.5 * 0.4))
    });
}

#[test]
fn a_spot_ramps_between_its_angles() {
    let light = "lights = [{ type = 'spot', position = [0, 0, 1], direction = [0, 0, -5], inner_angle = 15, outer_angle = 40 }]";
    Sandbox::new().light(&one(WALL, "", light), "").assert_is(0.002, |point| {
        let (distance, [inner, outer]) =
            (point.extend(1.0).length(), [15f32, 40.0].map(|angle| angle.to_radians().cos()));
        Some(Vec3::splat(((distance.recip() - outer) / (inner - outer)).clamp(0.0, 1.0).powi(2) / distance.powi(3)))
    });
}

#[test]
fn thirty_two_lights_add_up_with_eight_shadows() {
    let place = |index: usize| Vec2::from_angle(index as f32).extend(2.0);
    let light =
        |index| {
            let (kind, at) = (["directional", "point", "spot"][index % 3], place(index));
            format!(
            "[[lights]]\ntype = '{kind}'\nposition = {at}\ndirection = {}\nintensity = 0.03\nattenuation = [1, 0, 0]
            inner_angle = 80\nouter_angle = 85\nshadows = {}\n", -at, index % 4 == 0
        )
        };
    Sandbox::new().light(&one(WALL, "", &(0..32).map(light).collect::<String>()), "").assert_is(0.003, |point| {
        let cosine = |index| (place(index) - if index % 3 == 0 { Vec3::ZERO } else { point.extend(0.0) }).normalize().z;
        Some(Vec3::splat(0.03 * (0..32).map(cosine).sum::<f32>()))
    });
}

#[test]
fn light_is_evaluated_for_each_face_vertex_or_fragment() {
    let (sandbox, ends) = (Sandbox::new(), [vec3(-0.8, 0.0, 0.6), vec3(0.8, 0.0, 0.6)]);
    sandbox.write(
        "bent.obj",
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvn -0.8 0 0.6\nvn 0.8 0 0.6\nf 1//1 2//2 3//2 4//1\n",
    );
    let scene = |object: &str| one(&format!("mesh = 'bent.obj' {object}"), "", &sun(TO_LIGHT));
    let lit = |normal: Vec3| Vec3::splat(normal.normalize().dot(TO_LIGHT).max(0.0));
    let share = |point: Vec2| 0.5 * (point.x + 1.0);
    sandbox.light(&scene(", shading = 'gouraud'"), "--shading flat").assert_is(0.002, |_| Some(lit(Vec3::Z)));
    sandbox
        .light(&scene(", shading = 'gouraud'"), "")
        .assert_is(0.002, |point| Some(lit(ends[0]).lerp(lit(ends[1]), share(point))));
    sandbox.light(&scene(""), "").assert_is(0.002, |point| Some(lit(ends[0].lerp(ends[1], share(point)))));
}

#[test]
fn from_behind_a_surface_is_lit_or_culled() {
    let scene = |material| one("shape = 'plane', rotation = [-90, 0, 0]", material, &sun(TO_LIGHT));
    for shading in ["--shading phong", "--shading gouraud"] {
        Sandbox::new().light(&scene(""), shading).assert_is(0.002, |_| Some(Vec3::splat(TO_LIGHT.z)));
    }
    Sandbox::new().light(&scene("two_sided = false"), "").assert_is(0.0, |_| Some(Vec3::ZERO));
}

#[test]
fn normals_hold_under_uneven_and_negative_scale() {
    let axes = vec3(-1.0, 0.5, 2.0);
    let picture =
        Sandbox::new().light(&one(&format!("{BALL}, scale = {axes}"), "two_sided = false", ""), "--view normals");
    picture.assert_is(0.004, |point| Some(0.5 + 0.5 * (ball_normal(point / axes.truncate())? / axes).normalize()));
}

#[test]
fn toon_has_a_ramp_a_contour_dots_and_hatching() {
    let sandbox = Sandbox::new();
    sandbox.image("ramp.png", [2, 1], |uv| if uv.x < 0.5 { Vec3::X } else { Vec3::X + Vec3::Y });
    let material =
        "reflection = 'toon', ramp_map = 'ramp.png', filter = 'nearest', specular = [0, 0, 1], shininess = 30";
    let picture = sandbox.light(&one(BALL, material, &sun(TO_LIGHT)), "--size 256x256");
    let halfway = (TO_LIGHT + Vec3::Z).normalize();
    picture.assert_is(0.002, |point| {
        let lit = ball_normal(point).filter(|normal| normal.dot(halfway) < 0.85)?.dot(TO_LIGHT);
        (lit > 0.07 && (lit - 0.5).abs() > 0.02).then_some(if lit < 0.5 { Vec3::X } else { Vec3::X + Vec3::Y })
    });
    let outline =
        picture.reds(|point| point.length() > 0.992 && point.length() < 1.0 && point.dot(TO_LIGHT.truncate()) > 0.4);
    assert!(mean(&outline) < 0.2, "the contour is dark");
    assert!(
        deviation(&picture.reds(|point| ball_normal(point).is_some_and(|normal| normal.dot(TO_LIGHT) < 0.0))) > 0.2,
        "the shade is hatched"
    );
    let highlight = picture
        .pixels()
        .filter(|(point, _)| ball_normal(*point).is_some_and(|normal| (0.94..0.97).contains(&normal.dot(halfway))));
    assert!(deviation(&highlight.map(|(_, value)| value.z).collect::<Vec<_>>()) > 0.3, "the highlight is dotted");
}

#[test]
fn gooch_blends_cool_to_warm() {
    Sandbox::new().light(&one(BALL, "reflection = 'gooch', diffuse = 0.5", &sun(TO_LIGHT)), "").assert_is(
        0.003,
        |point| {
            let normal = ball_normal(point).filter(|normal| normal.z > 0.6)?;
            Some(vec3(0.1, 0.1, 0.5).lerp(vec3(0.7, 0.7, 0.3), 0.5 + 0.5 * normal.dot(TO_LIGHT)))
        },
    );
}

#[test]
fn a_preset_gives_its_colour_and_a_key_overrides_it() {
    let gold = Sandbox::new().light(&one(WALL, "preset = 'gold'", &sun(TO_LIGHT)), "").at(0.0, 0.0);
    assert!(gold.x > gold.y && gold.y > 2.0 * gold.z, "{gold} is not yellow");
    let painted =
        Sandbox::new().light(&one(WALL, "preset = 'rubber', diffuse = 0.5, specular = 0", &sun(TO_LIGHT)), "");
    painted.assert_is(0.002, |_| Some(Vec3::splat(0.5 * TO_LIGHT.z)));
}

/// From the specification of Khronos PBR Neutral.
fn neutral(color: Vec3) -> Vec3 {
    let least = color.min_element();
    let color = color - if least <= 0.08 { least - least * least / 0.16 } else { 0.04 };
    let peak = color.max_element();
    let new_peak = 1.0 - 0.24 * 0.24 / (peak + 1.0 - 2.0 * 0.76);
    if peak <= 0.76 {
        color
    } else {
        Vec3::splat(new_peak).lerp(color * new_peak / peak, 1.0 / (0.15 * (peak - new_peak) + 1.0))
    }
}

#[test]
fn each_tone_map_follows_exposure_and_precedes_srgb() {
    let sandbox = Sandbox::new();
    let light = |uv: Vec2| vec3(3.0 * uv.x * uv.x, 0.4 * uv.y, 0.1);
    sandbox.image("glow.exr", [64, 64], light);
    let operators: [(&str, Formula<Vec3>); 6] = [
        ("--tone-map clamp", |x| x),
        ("--tone-map reinhard", |x| x / (1.0 + x)),
        ("--tone-map gamma", |x| x.powf(0.7)),
        ("--tone-map neutral", neutral),
        ("--tone-map aces", |x| (0.6 * x).map(|x| x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14))),
        ("--view clipped", |x| if x.max_element() > 1.0 { Vec3::X } else { x }),
    ];
    for (flag, operator) in operators {
        let picture = sandbox.codes(&one(WALL, "emission_map = 'glow.exr'", ""), &format!("{flag} --exposure 1"));
        picture.assert_is(0.8 / 255.0, |point| Some(operator(2.0 * light(0.5 + 0.5 * point)).map(srgb)));
    }
}

#[test]
fn views_show_albedo_coordinates_depth_and_edges() {
    let sandbox = Sandbox::new();
    let wall = one(WALL, "diffuse = [0.2, 0.5, 1]", "");
    sandbox.codes(&wall, "--view albedo --exposure 3").assert_is(0.6 / 255.0, |_| Some(vec3(0.2, 0.5, 1.0).map(srgb)));
    sandbox.light(&wall, "--view uv").assert_is(0.002, |point| Some((0.5 + 0.5 * point).extend(0.0)));
    sandbox
        .light(&one(BALL, "", ""), "--view depth")
        .assert_is(0.004, |point| Some(Vec3::splat(0.5 + 0.5 * ball_normal(point)?.z)));
    let edges = sandbox.light(&wall, "--view wireframe");
    assert!(mean(&edges.reds(|point| point.x == point.y)) < 0.3 * edges.at(0.5, -0.5).x, "the diagonal is drawn");
}

#[test]
fn a_spin_turns_by_its_speed_times_the_time() {
    let picture = Sandbox::new().light(&one("shape = 'cube', spin = 15", "", ""), "--view normals --time 2");
    assert_near(picture.at(0.5, 0.0), 0.5 + 0.5 * vec3(0.5, 0.0, 0.75f32.sqrt()), 0.002);
}

#[test]
fn blended_surfaces_draw_far_to_near_and_keep_straight_alpha() {
    let scene = format!(
        "{FROM_FRONT}objects = [{{ {WALL}, material = 'red', position = [0, 0, 1] }}, {{ {WALL}, material = 'green' }}]
        materials.red = {{ emission = [1, 0, 0], opacity = 0.5 }}\nmaterials.green = {{ emission = [0, 1, 0], opacity = 0.5 }}"
    );
    Sandbox::new().light(&scene, "").assert_is(0.002, |_| Some(vec3(0.5, 0.25, 0.0)));
    let clear = Sandbox::new().codes(&scene, "--transparent --tone-map clamp").with_alpha_at(0.0, 0.0);
    assert!(clear.abs_diff_eq(vec3(2.0 / 3.0, 1.0 / 3.0, 0.0).map(srgb).extend(0.75), 0.005), "{clear}");
}

#[test]
fn msaa_gives_partial_coverage_with_no_fringe() {
    let sandbox = Sandbox::new();
    sandbox.write("ball.toml", format!("version = 1\n{}", one(BALL, "emission = 0.5", "")));
    let picture = sandbox.picture("ball.toml", "out.png", "--msaa 4 --transparent --tone-map clamp");
    let edge: Vec<_> = picture.pixels().filter(|(_, value)| value.w > 0.0 && value.w < 1.0).collect();
    assert!(edge.len() > 100 && edge.iter().all(|(_, value)| (value.x - srgb(0.5)).abs() < 0.005));
    let covered = mean(&picture.pixels().map(|(_, value)| value.w).collect::<Vec<_>>());
    assert!((covered - std::f32::consts::FRAC_PI_4).abs() < 0.002, "{covered}");
}

#[test]
fn vertex_colours_lines_and_points_draw() {
    let sandbox = Sandbox::new();
    sandbox.write("marks.obj", "v -1 0.5 0 1 0 0\nv 1 0.5 0 1 0 0\nv 0 -0.5 0 0 1 0\nl 1 2\np 3\n");
    let picture = sandbox.light(&format!("{FROM_FRONT}objects = [{{ mesh = 'marks.obj' }}]"), "");
    let count = |color: Vec3| picture.pixels().filter(|(_, value)| value.truncate() == color).count();
    assert!(count(Vec3::X) == 2 * 64 && count(Vec3::Y) >= 4, "each is at least two pixels wide");
    assert_eq!([picture.at(0.3, 0.5), picture.at(0.0, -0.5)], [Vec3::X, Vec3::Y]);
}

#[test]
fn refinement_orders_blended_faces_that_cross_in_each_pixel() {
    let sandbox = Sandbox::new();
    // Eight sheets cross at x = 0, over a wall that hides their far ends.
    let slopes = [-0.8f32, 0.2, -0.4, 0.6, -0.2, 0.8, -0.6, 0.4];
    let color = |index: usize| [Vec3::X, Vec3::Y, Vec3::Z][index % 3];
    for count in [2, 8] {
        let mut scene = format!(
            "{FROM_FRONT}materials.wall = {{ diffuse = 0 }}\nobjects = [{{ {WALL}, material = 'wall', position = [0, 0, -0.35] }},"
        );
        for (index, slope) in slopes[..count].iter().enumerate() {
            let turn = -slope.atan().to_degrees();
            scene += &format!("{{ shape = 'plane', scale = 3, rotation = [90, {turn}, 0], material = 'm{index}' }},");
        }
        scene += "]\n";
        scene.extend((0..count).map(|it| format!("materials.m{it} = {{ diffuse = {}, opacity = 0.6 }}\n", color(it))));
        sandbox.light(&scene, "--view albedo --samples 2").assert_is(0.005, |point| {
            let mut sheets: Vec<_> = (0..count).map(|index| (slopes[index] * point.x, color(index))).collect();
            sheets.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_clear_cut = point.x.abs() > 0.05 && sheets.iter().all(|(z, _)| (z + 0.35).abs() > 0.03);
            let seen = sheets.iter().filter(|(z, _)| *z > -0.35);
            (is_clear_cut && point.abs().max_element() < 0.95)
                .then(|| seen.fold(Vec3::ZERO, |sum, (_, color)| sum.lerp(*color, 0.6)))
        });
    }
}
