//! Each kind of file that people have, as small as it can be.

mod archives;
mod collada;
mod compression;
mod fbx;
mod framing;
mod gltf;
#[path = "../../../tests/product/gltf_file.rs"]
mod gltf_file;
mod images;
mod layers;
mod motion;
mod mtl;
mod obj;
mod parts;
mod pointing;
mod properties;
mod scene_file;
mod sections;
mod stl_and_ply;
mod three_mf;
mod usd;
mod usd_motion;
#[path = "../../../tests/product/zip_file.rs"]
mod zip_file;

use super::Document;
use crate::Result;
use crate::geometry::Topology;
use crate::import::LoadOptions;
use crate::scene::Material;
use glam::Vec3;
use zip_file::{three_mf, zipped};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

const MAPPED_TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";

/// Writes the files into a new folder, and loads the first.
fn try_files(files: &[(&str, &[u8])]) -> Result<Document> {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), contents).unwrap();
    }
    super::load(&folder.path().join(files[0].0), LoadOptions::default())
}

#[track_caller]
fn open(name: &str, contents: impl AsRef<[u8]>) -> Document {
    try_files(&[(name, contents.as_ref())]).unwrap()
}

#[track_caller]
fn assert_refused(name: &str, contents: impl AsRef<[u8]>, words: &[&str]) {
    let message = try_files(&[(name, contents.as_ref())]).err().expect("it is refused").to_string();
    assert!(message.contains(name) && words.iter().all(|word| message.contains(word)), "{words:?} in {message}");
}

fn encoded(image: impl Into<image::DynamicImage>, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn png(color: [u8; 4]) -> Vec<u8> {
    encoded(image::RgbaImage::from_pixel(2, 2, color.into()), image::ImageFormat::Png)
}

impl Document {
    /// In the world, in the order in which they are drawn.
    fn corners(&self, topology: Topology) -> Vec<[f32; 3]> {
        let objects = self.scene.objects.iter().filter(|object| object.mesh.topology == topology);
        let corners = objects.flat_map(|object| {
            let place = |&index: &u32| object.world_from_object.transform_point3(object.positions()[index as usize]);
            object.mesh.indices.iter().map(place)
        });
        corners.map(|corner| ((corner * 1e4).round() / 1e4).to_array()).collect()
    }

    /// One attribute of the first mesh, corner by corner.
    fn at_corners<T: Copy>(&self, attribute: impl Fn(&crate::geometry::Mesh) -> &Vec<T>) -> Vec<T> {
        let mesh = &self.scene.objects[0].mesh;
        mesh.indices.iter().map(|&index| attribute(mesh)[index as usize]).collect()
    }

    fn area(&self) -> f32 {
        let area = |corners: &[[f32; 3]; 3]| {
            let [a, b, c] = corners.map(Vec3::from);
            0.5 * (b - a).cross(c - a).length()
        };
        self.corners(Topology::Triangles).as_chunks().0.iter().map(area).sum()
    }

    /// The least and the greatest corner, in the world.
    fn extent(&self) -> [[f32; 3]; 2] {
        let corners = || self.corners(Topology::Triangles).into_iter().map(Vec3::from);
        [Vec3::min, Vec3::max].map(|extreme| corners().reduce(extreme).unwrap().to_array())
    }

    /// Of each object.
    fn materials(&self) -> Vec<&Material> {
        self.scene.objects.iter().map(|object| &self.scene.materials[object.material]).collect()
    }

    fn model(&self) -> &crate::scene::Model {
        &self.scene.instances[0].model
    }

    fn part_names(&self) -> Vec<&str> {
        self.model().nodes.iter().map(|node| node.name.as_str()).collect()
    }

    /// In its first clip.
    fn at(mut self, seconds: f32) -> Self {
        self.scene.choose_first_clips();
        self.scene.settings.time = seconds;
        self.scene.settle();
        self
    }

    fn warnings(&self) -> String {
        self.report.warnings.iter().map(|warning| format!("{warning}\n")).collect()
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let cases: [(&str, &[u8], &[&str]); 14] = [
        ("a.obj", b" \n", &["empty"]),
        ("a.obj", b"# only a comment", &["no geometry"]),
        ("a.obj", b"<!DOCTYPE html><p>Sign in", &["web page"]),
        ("a.glb", b"version https://git-lfs.github.com/spec/v1\n", &["Git LFS"]),
        ("a.obj", b"PK\x03\x04\0\0", &["archive"]),
        ("a.obj", b"Kaydara FBX Binary  \0", &["cut short"]),
        ("a.max", b"\xd0\xcf\x11\xe0", &["3ds Max", "export it as FBX"]),
        ("a.rar", b"Rar!\x1a\x07\0", &["not a ZIP"]),
        ("a.blend", b"\x28\xb5\x2f\xfd\0", &["Blender", "export it as glTF"]),
        ("a.step", b"ISO-10303-21;", &["STEP", "export it as glTF"]),
        ("a.usdz", b"PK\x03\x04\0\0", &["cut short"]),
        ("a.mtl", b"newmtl a", &["open the OBJ file"]),
        ("a.png", &png([0; 4]), &["--sky"]),
        ("a.obj", b"\x01\x02\x03", &["not a format"]),
    ];
    cases.into_iter().for_each(|(name, contents, words)| assert_refused(name, contents, words));
}

#[test]
fn content_decides_the_format() {
    for (name, text) in properties::SAMPLES.iter().filter(|(name, _)| !name.ends_with("mtl") && !name.ends_with("toml"))
    {
        assert_eq!(open("download.txt", text).format, open(name, text).format);
    }
    assert_eq!(open("wrong.stl", TRIANGLE).format, "OBJ");
}

#[test]
fn a_model_with_no_area_is_a_warning() {
    assert!(open("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3").warnings().contains("no face has any area"));
}

#[test]
fn a_wrong_value_in_gltf_is_given_with_its_place() {
    assert_refused("a.gltf", r#"{"asset": {"version": "2.0"}, "nodes": [{}, {"mesh": "one"}]}"#, &["nodes[1].mesh"]);
}
