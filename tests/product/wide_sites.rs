//! Shadows from close by, on a site that is far wider than the view.

use crate::support::*;
use glam::{Vec2, Vec3, vec3};

const TO_SUN: Vec3 = vec3(-1.0, 1.0, 0.0);

/// Land with a hut in each corner, `reach` from the middle.
fn site(reach: f32, things: &str, light: &str) -> String {
    let hut = |[x, z]: [f32; 2]| format!("{{ shape = 'cube', scale = 0.2, position = {} }},", vec3(x, 0.0, z) * reach);
    let huts = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]].map(hut).concat();
    format!("objects = [{huts} {things}]\nlights = [{{ type = 'directional', direction = {}, {light} }}]\n", -TO_SUN)
}

/// It is 1 high and stands at x = −1, so its shadow's edge runs along x = 0.
const WALL_ON_LAND: &str = "{ shape = 'cube', scale = [600, 1, 600], position = [0, -1, 0] },
    { shape = 'cube', scale = [0.1, 0.5, 500], position = [-1.1, 0.5, 0] }";

#[test]
fn an_edge_runs_where_geometry_puts_it_from_the_camera_into_the_distance() {
    // The camera looks level, so a pixel below the middle shows the land at x = 1.5 × across / down.
    let scene = site(500.0, WALL_ON_LAND, "size = 0") + "camera = { position = [0, 1.5, 0], target = [0, 1.5, -9] }";
    let is_lit = |point: Vec2| {
        let is_on_land = point.y < -0.05 && 1.5 * point.x / -point.y > -0.9;
        (is_on_land && point.x.abs() > 3.0 / 128.0).then(|| Vec3::splat((point.x > 0.0).into()))
    };
    let sandbox = Sandbox::new();
    for fov in [20, 90] {
        sandbox.light(&scene, &format!("--view shadow --size 256x256 --fov {fov}")).assert_is(0.02, is_lit);
    }
    let coarse = sandbox.light(&scene, "--view shadow --size 256x256 --fov 90 --no-cascades");
    assert!(coarse.pixels().any(|(point, value)| is_lit(point).is_some_and(|it| (it.x - value.x).abs() > 0.3)));
}

#[test]
fn a_penumbra_is_as_wide_in_each_cascade_as_the_suns_size_makes_it() {
    let sandbox = Sandbox::new();
    // The edge is √2 from the land, which the light meets at 45°.
    let radius = 2.0 * 2f32.to_radians().tan();
    for height in [0.5, 0.9, 1.4, 2.0] {
        let camera = format!("camera = {{ position = [0, 9, 0], up = [0, 0, -1], ortho_height = {height} }}");
        let picture = sandbox.light(&(site(500.0, WALL_ON_LAND, "size = 2") + &camera), "--view shadow --size 128x128");
        // Of a disc, the share beyond a chord. Over one side that adds up to 2 / 3π of the radius.
        let leaked = mean(&picture.reds(|point| (-0.5..0.0).contains(&point.x))) * 0.25 * height;
        let expected = radius * 2.0 / (3.0 * std::f32::consts::PI);
        assert!((0.45..1.3).contains(&(leaked / expected)), "{leaked} for {expected}, in a view {height} high");
    }
}

#[test]
fn a_shadow_stays_as_it_is_while_the_camera_moves() {
    let (sandbox, things) =
        (Sandbox::new(), "{ shape = 'plane', scale = 600 }, { shape = 'torus', position = [0, 1, 0] }");
    // With small maps each texel shows. The camera moves by whole pixels, but by no whole number of texels.
    let from = |pixels: u32| {
        let x = pixels as f32 / 16.0;
        let camera = format!("camera = {{ position = [{x}, 9, 0], target = [{x}, 0, 0], ortho_height = 8 }}");
        sandbox.light(&(site(500.0, things, "size = 0") + &camera), "--view shadow --size 128x128 --shadow-size 200")
    };
    let still = from(0);
    assert!(still.reds(|_| true).iter().filter(|&&value| value < 0.1).count() > 100);
    for pixels in [1, 13, 27] {
        let moved = from(pixels);
        let on_floor = still.0.enumerate_pixels().filter(|&(x, ..)| x >= 83);
        assert!(on_floor.into_iter().all(|(x, y, it)| (it[0] - moved.0.get_pixel(x - pixels, y)[0]).abs() < 0.02));
    }
}

#[test]
fn the_skys_shadow_and_the_ground_are_as_fine_on_a_wide_site_as_on_a_small_one() {
    let sandbox = with_white_sky();
    let rest = "camera = { position = [1.5, 4, 1.5] }\nenvironment = { sky = 'white.exr', ground = true }";
    let crate_on_ground = "{ shape = 'cube', scale = 0.5, position = [0, 0.3, 0] }";
    for flags in ["", "--samples 32"] {
        let draw =
            |reach, more| sandbox.light(&(site(reach, crate_on_ground, "size = 0") + rest), &format!("{flags} {more}"));
        let small = draw(5.0, "");
        let differs = |picture: &Picture| {
            let pairs = picture.pixels().zip(small.pixels()).filter(|((point, _), _)| point.length() < 0.9);
            mean(&pairs.map(|((_, a), (_, b))| (a.x - b.x).abs()).collect::<Vec<_>>())
        };
        let [fine, coarse] = ["", "--no-cascades"].map(|more| differs(&draw(500.0, more)));
        assert!(fine < 0.012 && coarse > 2.0 * fine, "{fine} and {coarse} with {flags:?}");
    }
}
