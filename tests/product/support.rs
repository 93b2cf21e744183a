//! A folder to run the program in, and pictures to hold against formulas.

use assert_cmd::assert::Assert;
use glam::{Vec2, Vec3, Vec4, Vec4Swizzles};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_shadelight");
pub const CHECKED: &str = "--device llvmpipe --validate";
pub const RAW: &str = "--trace --no-denoise";
/// Only against a hang.
pub const PATIENCE: Duration = Duration::from_secs(240);
pub const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
pub const MAPPED_TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

/// The picture shows x and y from −1 to 1, without perspective.
pub const FROM_FRONT: &str = "camera = { position = [0, 0, 9], ortho_height = 2 }\n";
/// The same from above, with −z for y.
pub const FROM_ABOVE: &str = "camera = { position = [0, 9, 0], up = [0, 0, -1], ortho_height = 2 }\n";
/// Fills the view from the front, with u = (x + 1) / 2 and v = (y + 1) / 2.
pub const WALL: &str = "shape = 'plane', rotation = [90, 0, 0]";
pub const BALL: &str = "shape = 'sphere', segments = 192";

pub type Formula<Value, Argument = Vec3> = fn(Argument) -> Value;

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn link(&self, name: &str, target: &str) {
        #[cfg(unix)]
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
        #[cfg(windows)]
        std::os::windows::fs::symlink_file(target, self.path(name)).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The names in a folder, hidden ones too, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<_> =
            self.path(folder).read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Writes an image from a function of (u, v), with v up. PNG has 8 bits, TIFF 16 and EXR floats.
    pub fn image(&self, name: &str, [width, height]: [u32; 2], texel: impl Fn(Vec2) -> Vec3) -> &Self {
        let uv = |x, y| Vec2::new((x as f32 + 0.5) / width as f32, 1.0 - (y as f32 + 0.5) / height as f32);
        let image = image::DynamicImage::from(image::Rgb32FImage::from_fn(width, height, |x, y| {
            texel(uv(x, y)).to_array().into()
        }));
        let path = self.write(name, "").path(name);
        match path.extension().unwrap().to_str().unwrap() {
            "exr" | "hdr" => image.save(path),
            "tif" => image.to_rgb16().save(path),
            _ => image.to_rgb8().save(path),
        }
        .unwrap();
        self
    }

    /// Writes a square PNG or EXR with alpha, from a function of the texel's column and row.
    pub fn image_with_alpha(&self, name: &str, side: u32, texel: impl Fn(u32, u32) -> [f32; 4]) -> &Self {
        let image = image::DynamicImage::from(image::Rgba32FImage::from_fn(side, side, |x, y| texel(x, y).into()));
        if name.ends_with(".exr") { image.save(self.path(name)) } else { image.to_rgba8().save(self.path(name)) }
            .unwrap();
        self
    }

    pub fn command(&self, words: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(PROGRAM);
        command.current_dir(self.path("")).args(words.split_whitespace()).timeout(PATIENCE);
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("SHADELIGHT_LOG");
        command
    }

    pub fn run(&self, words: &str) -> Assert {
        self.command(words).assert()
    }

    /// Runs a line of bash, in which `$0` is the program.
    pub fn shell(&self, line: &str) -> Assert {
        assert_cmd::Command::new("bash")
            .args(["-c", line, PROGRAM])
            .current_dir(self.path(""))
            .timeout(PATIENCE)
            .assert()
    }

    pub fn render(&self, words: &str) -> Assert {
        self.run(&format!("render {CHECKED} {} {words}", if words.contains("--size") { "" } else { "--size 64x64" }))
    }

    pub fn picture(&self, input: &str, output: &str, flags: &str) -> Picture {
        self.render(&format!("{input} -o {output} {flags}")).success();
        Picture::open(&self.path(output))
    }

    /// The linear light of a scene file's text, without MSAA.
    pub fn light(&self, scene: &str, flags: &str) -> Picture {
        self.write("scene.toml", format!("version = 1\n{scene}")).picture(
            "scene.toml",
            "out.exr",
            &format!("--strict --msaa 1 {flags}"),
        )
    }

    /// The same as a display's codes, from 0 to 1.
    pub fn codes(&self, scene: &str, flags: &str) -> Picture {
        self.write("scene.toml", format!("version = 1\n{scene}")).picture(
            "scene.toml",
            "out.png",
            &format!("--strict --msaa 1 {flags}"),
        )
    }
}

/// One object of one material, from the front.
pub fn one(object: &str, material: &str, rest: &str) -> String {
    format!("{FROM_FRONT}objects = [{{ {object}, material = 'm' }}]\nmaterials.m = {{ {material} }}\n{rest}\n")
}

pub fn sun(to_light: Vec3) -> String {
    format!("lights = [{{ type = 'directional', direction = {}, shadows = false }}]\n", -to_light)
}

/// The normal of `BALL` at a point of the picture, away from its outline.
pub fn ball_normal(point: Vec2) -> Option<Vec3> {
    (point.length() < 0.9).then(|| point.extend((1.0 - point.length_squared()).sqrt()))
}

pub fn srgb(light: f32) -> f32 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.min(1.0).powf(1.0 / 2.4) - 0.055 }
}

pub fn stdout(run: &Assert) -> String {
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

pub fn stderr(run: &Assert) -> String {
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}

#[track_caller]
pub fn assert_says(run: &Assert, words: &[&str]) {
    let said = stderr(run);
    assert!(words.iter().all(|word| said.contains(word)), "expected {words:?} in: {said}");
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: Vec3, tolerance: f32) {
    assert!(found.abs_diff_eq(expected, tolerance), "found {found}, expected {expected}");
}

#[derive(PartialEq)]
pub struct Picture(pub image::Rgba32FImage);

impl Picture {
    pub fn open(path: &Path) -> Self {
        Self(image::open(path).unwrap().into_rgba32f())
    }

    /// Each pixel's centre, with y from −1 at the bottom to 1 at the top, and its value.
    pub fn pixels(&self) -> impl Iterator<Item = (Vec2, Vec4)> {
        let half = 0.5 * Vec2::new(self.0.width() as f32, self.0.height() as f32);
        let place = move |x, y| (Vec2::new(x as f32, y as f32) + 0.5 - half) / Vec2::new(half.y, -half.y);
        self.0.enumerate_pixels().map(move |(x, y, pixel)| (place(x, y), pixel.0.into()))
    }

    pub fn with_alpha_at(&self, x: f32, y: f32) -> Vec4 {
        let distance = |pixel: &(Vec2, Vec4)| pixel.0.distance(Vec2::new(x, y));
        self.pixels().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap().1
    }

    pub fn at(&self, x: f32, y: f32) -> Vec3 {
        self.with_alpha_at(x, y).xyz()
    }

    /// The red values of a part of the picture, which must not be empty.
    pub fn reds(&self, is_inside: impl Fn(Vec2) -> bool) -> Vec<f32> {
        let values: Vec<_> = self.pixels().filter(|(point, _)| is_inside(*point)).map(|(_, value)| value.x).collect();
        assert!(!values.is_empty());
        values
    }

    /// Holds each pixel against `formula`, wherever that gives a value.
    #[track_caller]
    pub fn assert_is(&self, tolerance: f32, formula: impl Fn(Vec2) -> Option<Vec3>) {
        let pairs: Vec<_> =
            self.pixels().filter_map(|(point, value)| Some((point, value.xyz(), formula(point)?))).collect();
        let wrong: Vec<_> =
            pairs.iter().filter(|(_, found, expected)| !found.abs_diff_eq(*expected, tolerance)).collect();
        assert!(pairs.len() >= 20, "the formula covers only {} pixels", pairs.len());
        assert!(
            wrong.is_empty(),
            "{} of {} pixels are off; at, found, expected: {:?}",
            wrong.len(),
            pairs.len(),
            wrong[wrong.len() / 2]
        );
    }

    /// The mean over all pixels of the largest difference in a channel.
    pub fn distance(&self, other: &Self) -> f32 {
        assert_eq!(self.0.dimensions(), other.0.dimensions());
        mean(&self.pixels().zip(other.pixels()).map(|((_, a), (_, b))| (a - b).abs().max_element()).collect::<Vec<_>>())
    }
}

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}

pub fn deviation(values: &[f32]) -> f32 {
    let middle = mean(values);
    mean(&values.iter().map(|value| (value - middle).powi(2)).collect::<Vec<_>>()).sqrt()
}

pub fn with_white_sky() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.image("white.exr", [16, 8], |_| Vec3::ONE);
    sandbox
}

pub fn mean_color(picture: &Picture, is_inside: impl Fn(Vec2) -> bool) -> Vec3 {
    let colors: Vec<_> =
        picture.pixels().filter(|(point, _)| is_inside(*point)).map(|(_, value)| value.xyz()).collect();
    assert!(!colors.is_empty());
    colors.iter().sum::<Vec3>() / colors.len() as f32
}
