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

fn decoded(bytes: &[u8]) -> crate::scene::Texture {
    crate::import::images::decode(bytes, "t".as_ref()).unwrap()
}

fn reds(bytes: &[u8]) -> Vec<f32> {
    decoded(bytes).image.into_rgb32f().pixels().map(|texel| texel[0]).collect()
}

#[test]
fn radiance_files_have_either_signature_and_any_scan_order() {
    // Two rows of three, which read 1 2 3 and 4 5 6.
    for (order, values) in [
        ("-Y 2 +X 3", [1, 2, 3, 4, 5, 6]),
        ("-Y 2 -X 3", [3, 2, 1, 6, 5, 4]),
        ("+Y 2 +X 3", [4, 5, 6, 1, 2, 3]),
        ("+Y 2 -X 3", [6, 5, 4, 3, 2, 1]),
        ("+X 3 -Y 2", [1, 4, 2, 5, 3, 6]),
        ("+X 3 +Y 2", [4, 1, 5, 2, 6, 3]),
        ("-X 3 -Y 2", [3, 6, 2, 5, 1, 4]),
        ("-X 3 +Y 2", [6, 3, 5, 2, 4, 1]),
    ] {
        let header = format!("#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n{order}\n");
        let file = [header.as_bytes(), values.map(|red| [red, 0, 0, 136]).as_flattened()].concat();
        assert_eq!(reds(&file), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0], "{order}");
    }
}

/// One row, with the named channels.
pub fn exr(channels: &[(&str, &[f32])]) -> Vec<u8> {
    use exr::prelude::*;
    let list = channels.iter().map(|(name, values)| AnyChannel::new(*name, FlatSamples::F32(values.to_vec())));
    let mut bytes = std::io::Cursor::new(Vec::new());
    let image = Image::from_channels((channels[0].1.len(), 1), AnyChannels::sort(list.collect()));
    image.write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn an_exr_may_be_grey_or_layered_and_hold_any_float() {
    assert_eq!(reds(&exr(&[("Y", &[0.5, f32::NAN, f32::INFINITY]), ("A", &[1.0; 3])])), [0.5, 0.0, 65504.0]);
    let names = ["L.AO.R", "L.AO.G", "L.AO.B", "L.Combined.R", "L.Combined.G", "L.Combined.B", "Z"];
    let layers = names.map(|name| (name, if name == "L.Combined.R" { &[0.25][..] } else { &[9.0] }));
    assert_eq!(reds(&exr(&layers)), [0.25]);
    let heights = decoded(&exr(&[("Z", &[-3.0, 0.0, 12.0])]));
    assert_eq!(heights.heights(), [0, 13107, 65535]);
    assert!((heights.height_range().0 + 3.0).abs() < 1e-5 && (heights.height_range().1 - 15.0).abs() < 1e-5);
}

/// One row of two texels, with these tags of SHORT values.
pub fn tiff(is_big: bool, tags: &[(u16, &[u16])], data: &[u8]) -> Vec<u8> {
    let word = |value: usize| value.to_le_bytes()[..if is_big { 8 } else { 4 }].to_vec();
    let mut bytes = if is_big { b"II+\0\x08\0\0\0".to_vec() } else { b"II*\0".to_vec() };
    let (start, length) = ([16], [data.len() as u16]);
    let mut tags = [&[(256, &[2][..]), (257, &[1]), (273, &start), (279, &length)], tags].concat();
    tags.sort();
    bytes.extend(word(256));
    bytes.resize(16, 0);
    bytes.extend(data);
    let mut directory = tags.len().to_le_bytes()[..if is_big { 8 } else { 2 }].to_vec();
    for (tag, values) in tags {
        let mut value: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        if value.len() > word(0).len() {
            let place = word(bytes.len());
            bytes.extend(std::mem::replace(&mut value, place));
        }
        value.resize(word(0).len(), 0);
        directory.extend([&tag.to_le_bytes()[..], &[3, 0], &word(values.len()), &value].concat());
    }
    bytes.resize(256, 0);
    [bytes, directory, word(0)].concat()
}

#[test]
fn every_kind_of_tiff_sample_is_read() {
    let (bits, photometric, samples, planar, palette, extra, format) = (258, 262, 277, 284, 320, 338, 339);
    let floats = [0.2f32, 1.0].map(f32::to_le_bytes).concat();
    let colors = [0, 13107, 0, 65535, 0, 0, 0, 0, 0, 0, 0, 0];
    type Tags<'a> = &'a [(u16, &'a [u16])];
    let kinds: [(Tags, &[u8], u8); 6] = [
        (&[(bits, &[32]), (photometric, &[1]), (format, &[3])], &floats, 255),
        (&[(bits, &[2]), (photometric, &[3]), (palette, &colors)], &[0b0111_0000], 255),
        (&[(bits, &[8; 2]), (photometric, &[1]), (samples, &[2]), (extra, &[2])], &[51, 7, 255, 7], 7),
        (&[(bits, &[8; 4]), (photometric, &[2]), (samples, &[4]), (extra, &[0])], &[51, 0, 0, 7, 255, 0, 0, 7], 255),
        (&[(bits, &[8; 4]), (photometric, &[5]), (samples, &[4]), (planar, &[1])], &[0, 0, 0, 204, 0, 9, 9, 0], 255),
        (&[(bits, &[8; 3]), (photometric, &[6]), (samples, &[3]), (530, &[1, 1])], &[51, 9, 128, 115, 128, 228], 255),
    ];
    for ((tags, data, alpha), is_big) in kinds.into_iter().flat_map(|kind| [(kind, false), (kind, true)]) {
        let image = decoded(&tiff(is_big, tags, data)).image;
        assert_eq!(
            [image.get_pixel(0, 0)[0], image.get_pixel(1, 0)[0], image.get_pixel(0, 0)[3]],
            [51, 255, alpha],
            "{tags:?}"
        );
    }
}

#[test]
fn unused_alpha_is_ignored_at_any_depth_but_never_in_gltf() {
    let deep = encoded(image::ImageBuffer::from_pixel(2, 2, image::Rgba([50_000u16, 0, 0, 0])), ImageFormat::Png);
    assert!(with_image("t.png", "in/t.png", &deep).scene.materials[0].is_solid());
    let file = super::gltf::glb(serde_json::json!({
        "images": [{ "uri": "t.png" }],
        "textures": [{ "source": 0 }],
        "materials": [{ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
    }));
    assert!(try_files(&[("a.glb", &file), ("t.png", &deep)]).unwrap().scene.materials[0].is_clear());
}
