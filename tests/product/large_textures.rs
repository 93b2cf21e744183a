//! Textures that are too large to keep whole, or that come in tiles.

use crate::support::*;
use glam::{Vec2, Vec3, Vec4Swizzles};

/// Past the side up to which images are kept whole.
const LONG: [u32; 2] = [8192, 256];
const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

fn is_odd_column(uv: Vec2) -> bool {
    (uv.x * 8192.0) as u32 % 2 == 1
}

/// The albedo of a wall with this material, and how many times it had to be read again.
fn draw(sandbox: &Sandbox, material: &str, flags: &str) -> (Picture, usize) {
    sandbox.write("s.toml", "version = 1\n".to_owned() + &one(WALL, material, ""));
    let words = format!("render s.toml -o s.exr --view albedo --size 64x64 {CHECKED} {flags}");
    let run = sandbox.command(&words).env("SHADELIGHT_LOG", "debug").assert().success();
    (Picture::open(&sandbox.path("s.exr")), stderr(&run).matches("again").count())
}

#[test]
fn a_huge_texture_is_averaged_as_light_in_any_format() {
    let sandbox = Sandbox::new();
    for name in ["t.png", "t.tif", "t.hdr"] {
        sandbox.image(name, LONG, |uv| Vec3::new(is_odd_column(uv).into(), (uv.x > 0.5).into(), 0.0));
        let (picture, repeats) = draw(&sandbox, &format!("diffuse_map = '{name}'"), "");
        let is_inside = |x: f32| (0.1..0.9).contains(&x.abs());
        picture.assert_is(0.005, |at| is_inside(at.x).then(|| Vec3::new(0.5, (at.x > 0.0).into(), 0.0)));
        assert_eq!(repeats, 0, "{name}");
    }
}

#[test]
fn a_close_look_or_a_filter_without_mips_gets_every_texel() {
    let sandbox = Sandbox::new();
    sandbox.image("t.png", LONG, |uv| Vec3::splat(is_odd_column(uv).into()));
    // Each pixel is one texel wide.
    let (close, _) = draw(&sandbox, "diffuse_map = 't.png', uv_scale = [0.0078125, 0.25]", "--msaa 1");
    close.assert_is(0.02, |at| Some(Vec3::splat((((at.x + 1.0) * 32.0) as u32 % 2) as f32)));
    let (nearest, _) = draw(&sandbox, "diffuse_map = 't.png'", "--filter nearest --msaa 1");
    assert!(nearest.reds(|_| true).iter().all(|red| (red - 0.5).abs() > 0.49));
}

#[test]
fn a_huge_cut_out_keeps_its_cover_and_its_colour() {
    let sandbox = Sandbox::new();
    let wire = |x, _| image::Rgba(if x % 8 == 0 { [0u8, 255, 0, 255] } else { [255, 0, 0, 0] });
    image::RgbaImage::from_fn(LONG[0], LONG[1], wire).save(sandbox.path("t.png")).unwrap();
    let (picture, repeats) = draw(&sandbox, "diffuse_map = 't.png'", "--transparent");
    let mean = picture.pixels().map(|(_, value)| value.xyw()).sum::<Vec3>() / 4096.0;
    assert_near(mean, Vec3::new(0.0, 0.125, 0.125), 0.01);
    assert_eq!(repeats, 0);
}

#[test]
fn udim_tiles_lie_by_their_numbers_and_a_missing_one_is_named() {
    let sandbox = Sandbox::new();
    sandbox.image("maps/t.1002.png", [32, 32], |uv| if uv.y > 0.5 { Vec3::Y } else { Vec3::ONE });
    sandbox.image("maps/t.1011.png", [16, 16], |_| Vec3::Z).image_with_alpha("maps/t.1001.png", 8, |_, _| RED);
    let square = |x: f32, y: f32| {
        let corner = |(u, v): (f32, f32)| format!("v {} {} 0\nvt {} {}\n", x + u - 1.0, y + v - 1.0, x + u, y + v);
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(corner).concat() + "f -4/-4 -3/-3 -2/-2 -1/-1\n"
    };
    let model = format!("mtllib m.mtl\nusemtl m\n{}{}{}", square(0.0, 0.0), square(1.0, 0.0), square(0.0, 1.0));
    sandbox.write("m.obj", &model).write("m.mtl", "newmtl m\nmap_Kd maps/t.<UDIM>.png");
    let picture = sandbox.light(&format!("{FROM_FRONT}objects = [{{ mesh = 'm.obj' }}]"), "--view albedo");
    for (x, y, color) in [(-0.5, -0.5, Vec3::X), (0.5, -0.25, Vec3::Y), (0.5, -0.75, Vec3::ONE), (-0.5, 0.5, Vec3::Z)] {
        assert_near(picture.at(x, y), color, 0.002);
    }
    sandbox.write("m.obj", model + &square(1.0, 1.0));
    assert_says(&sandbox.render("m.obj -o m.png --strict").code(1), &["a UDIM tile is missing: 1012"]);
}
