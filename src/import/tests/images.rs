use super::*;
use crate::scene::Slot;
use image::{ColorType, DynamicImage, GenericImageView, ImageFormat};

fn with_image(written: &str, file: &str, contents: &[u8]) -> Document {
    try_files(&[
        ("in/a.obj", format!("mtllib a.mtl\nusemtl m\n{TRIANGLE}usemtl n\nf 3 2 1").as_bytes()),
        ("in/a.mtl", format!("newmtl m\nKd 1 0 0\nmap_Kd {written}\nnewmtl n\nmap_Ks {written}").as_bytes()),
        (file, contents),
    ])
    .unwrap()
}

#[test]
fn a_path_from_another_machine_is_found_and_its_image_loaded_once() {
    for (written, file) in [
        ("maps\\wood.png", "in/maps/wood.png"),
        ("\"old wood.png\"", "in/old wood.png"),
        ("old%20wood.png", "in/old wood.png"),
        ("wood #2.png", "in/wood #2.png"),
        ("wood.png # oak", "in/wood.png"),
        ("./MAPS/Wood.PNG", "in/maps/wood.png"),
        ("tür.png", "in/tu\u{308}r.png"),
        ("tu\u{308}r.png", "in/tür.png"),
        ("..\\maps\\wood.png", "maps/wood.png"),
        ("D:\\art\\wood.png", "in/wood.png"),
        ("/home/art/wood.png", "in/textures/wood.png"),
    ] {
        let materials = with_image(written, file, &png([9; 4])).scene.materials;
        assert!(materials[0].maps[&Slot::Diffuse].texture == materials[1].maps[&Slot::Specular].texture, "{written}");
    }
}

#[test]
fn every_format_and_depth_is_read_whatever_the_extension() {
    use {ColorType::*, ImageFormat::*};
    let white = DynamicImage::from(image::RgbImage::from_pixel(3, 2, [255; 3].into()));
    let kinds = [
        (Png, La16),
        (Png, L8),
        (Jpeg, Rgb8),
        (Tga, Rgba8),
        (Bmp, Rgb8),
        (Tiff, Rgb16),
        (WebP, Rgb8),
        (Gif, Rgba8),
        (Hdr, Rgb32F),
        (OpenExr, Rgba32F),
    ];
    for (format, color) in kinds {
        let mut image = DynamicImage::new(3, 2, color);
        image::imageops::replace(&mut image, &white, 0, 0);
        let document = with_image("t.jpg", "in/t.jpg", &encoded(image, format));
        let image = &document.scene.materials[0].maps[&Slot::Diffuse].texture.image;
        assert_eq!((image.dimensions(), image.get_pixel(2, 1).0), ((3, 2), [255; 4]), "{format:?}");
    }
}

#[test]
fn a_missing_or_broken_image_leaves_the_colour_and_a_warning() {
    for (file, contents, cause) in [
        ("in/other", &[][..], "missing"),
        ("in/t.png", &png([9; 4])[..40], "damaged"),
        ("in/t.png", b"text", "not PNG"),
    ] {
        let document = with_image("t.png", file, contents);
        assert!(
            document.warnings().contains("a.mtl:3: ") && document.warnings().contains(cause),
            "{}",
            document.warnings()
        );
        assert!(document.scene.materials[0].maps.is_empty() && document.scene.materials[0].diffuse == Vec3::X);
    }
}

#[test]
fn alpha_of_zero_hides_a_surface_only_if_the_image_is_blank() {
    for (texel, is_hidden) in [([200, 90, 20, 0], false), ([0; 4], true), ([255, 255, 255, 0], true)] {
        let materials = with_image("t.png", "in/t.png", &png(texel)).scene.materials;
        assert_eq!(materials[0].alpha != crate::scene::Alpha::Opaque, is_hidden, "{texel:?}");
    }
}

#[test]
fn a_map_on_a_mesh_without_coordinates_is_a_warning() {
    assert!(with_image("t.png", "in/t.png", &png([9; 4])).warnings().contains("no texture coordinates: `m`"));
}
