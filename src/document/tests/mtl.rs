use super::*;
use crate::scene::{Alpha, Channel, Material, Reflection, Slot, Wrap};
use glam::Vec2;

/// The material of these statements, beside a few images, with its warnings.
fn read(statements: &str) -> (Material, String) {
    let mask = image::RgbaImage::from_fn(2, 2, |x, _| [9, 9, 9, 255 * x as u8].into());
    let document = try_files(&[
        ("a.obj", format!("mtllib a.mtl\nusemtl m\n{MAPPED_TRIANGLE}").as_bytes()),
        ("a.mtl", format!("newmtl m\n{statements}").as_bytes()),
        ("grey one.png", &png([99, 99, 99, 255])),
        ("normals.png", &png([128, 128, 255, 255])),
        ("veil.png", &png([9, 9, 9, 128])),
        ("mask.png", &encoded(mask, image::ImageFormat::Png)),
    ])
    .unwrap();
    (document.scene.materials[0].clone(), document.warnings())
}

#[test]
fn a_library_is_found_however_it_is_named() {
    for (before, after, file) in [
        ("mtllib my paints.mtl\nusemtl m", "", "my paints.mtl"),
        ("mtllib gone.mtl b.mtl\nusemtl m", "", "b.mtl"),
        ("usemtl m", "mtllib b.mtl", "b.mtl"),
        ("mtllib \"C:\\work\\B.MTL\"\nusemtl M # red", "", "b.mtl"),
        ("mtllib gone.mtl\nusemtl m", "", "a.mtl"),
        ("usemtl m", "", "a.mtl"),
        ("mtllib b.mtl", "", "b.mtl"),
    ] {
        let model = format!("{before}\n{TRIANGLE}{after}");
        let document = try_files(&[("a.obj", model.as_bytes()), (file, b"\xef\xbb\xbfNEWMTL m\rkd 1,0 0 0")]).unwrap();
        assert_eq!(document.scene.materials[0].diffuse, Vec3::X, "{model}");
    }
    assert!(
        open("a.obj", format!("mtllib gone.mtl\n{TRIANGLE}"))
            .warnings()
            .contains("a.obj:1: a material library is missing")
    );
}

#[test]
fn filler_values_are_seen_through() {
    for (kd, expected) in [("", Vec3::ONE), ("Kd 0 0 0", Vec3::ONE), ("Kd 0.64", Vec3::ONE), ("Kd 1 0 0", Vec3::X)] {
        assert_eq!(read(&format!("{kd}\nmap_Kd grey one.png")).0.diffuse, expected, "{kd}");
    }
    assert_eq!(read("Kd 0.5").0.diffuse, Vec3::splat(0.5));
    assert!(read("Kd 0 0 0\nmap_Kd gone.png").0.diffuse.min_element() > 0.5, "a missing map leaves it visible");
    assert_eq!(["Ka 0 0 0", "Ka 1 1 1", "Ka 0 1 0"].map(|it| read(it).0.ambient), [None, None, Some(Vec3::Y)]);
    assert_eq!(["Ks 1 1 1\nNs 0", "Ks 1 1 1\nNs 9"].map(|it| read(it).0.specular), [Vec3::ZERO, Vec3::ONE]);
}

#[test]
fn d_wins_and_nothing_hides_the_model() {
    for (statements, opacity, warns) in [
        ("d 0.25\nTr 0.25", 0.25, false),
        ("Tr 0.25", 0.75, false),
        ("Tr 1\nd 1", 1.0, false),
        ("Tr 1", 1.0, true),
        ("d 0", 1.0, true),
    ] {
        let (material, warnings) = read(statements);
        assert_eq!((material.opacity, warnings.contains("drawn opaque")), (opacity, warns), "{statements}");
    }
}

#[test]
fn the_pixels_tell_cut_outs_from_blends_and_normals_from_heights() {
    let alphas = ["map_Kd grey one.png", "map_Kd mask.png", "map_d mask.png", "map_Kd veil.png", "map_d grey one.png"];
    assert_eq!(
        alphas.map(|it| read(it).0.alpha),
        [Alpha::Opaque, Alpha::Cutout(0.5), Alpha::Cutout(0.5), Alpha::Blend, Alpha::Blend]
    );
    assert_eq!(read("map_d mask.png").0.maps[&Slot::Opacity].channel, Channel::Alpha);
    for keyword in ["bump", "map_Bump", "norm", "disp"] {
        let slot = |file| *read(&format!("{keyword} {file}")).0.maps.keys().next().unwrap();
        assert_eq!([slot("normals.png"), slot("grey one.png")], [Slot::Normal, Slot::Bump]);
    }
}

#[test]
fn options_stand_before_or_after_the_name() {
    let options = "-blendu off -s 2 3 1 -mm 0 1 -o 0.5 -clamp on";
    for statement in [format!("map_Kd {options} grey one.png"), format!("map_Kd grey one.png {options}")] {
        let map = read(&statement).0.maps[&Slot::Diffuse].clone();
        assert_eq!((map.transform.transform_point2(Vec2::ONE), map.wrap), (Vec2::new(2.5, 3.0), [Wrap::Clamp; 2]));
    }
    assert_eq!(read("bump -bm 0.5 normals.png").0.maps[&Slot::Normal].strength, 0.5);
}

#[test]
fn pr_or_pm_selects_ggx_and_ke_emits() {
    let (material, _) = read("Pm 0.75\nPr 0.25\nKe 0 4 0");
    assert_eq!((material.metallic, material.roughness, material.emission), (0.75, 0.25, 4.0 * Vec3::Y));
    let models = ["Pr 1", "map_Pm grey one.png", "Ns 9"].map(|it| read(it).0.reflection);
    assert_eq!(models, [Reflection::Ggx, Reflection::Ggx, Reflection::BlinnPhong]);
}

#[test]
fn a_bad_value_costs_only_itself() {
    let (material, warnings) = read("Ks spectral file.rfl\nNs\nKd 0 0 1");
    assert!(material.diffuse == Vec3::Z && warnings.contains("a.mtl:2: "), "{warnings}");
}

#[test]
fn the_first_library_wins() {
    let model = format!("mtllib a.mtl b.mtl\nusemtl m\n{TRIANGLE}");
    let files = [("a.obj", model.as_bytes()), ("a.mtl", b"newmtl m\nKd 1 0 0"), ("b.mtl", b"newmtl m\nKd 0 0 1")];
    assert_eq!(try_files(&files).unwrap().scene.materials[0].diffuse, Vec3::X);
}

#[test]
fn a_name_may_end_in_half_a_character_or_be_normalized_otherwise() {
    // Shift-JIS 95 5C is one character; u and U+0308 are ü.
    for (used, defined) in [(&b"\x95\x5c"[..], &b"\x95\x5c"[..]), ("gru\u{308}n".as_bytes(), "grün".as_bytes())] {
        let model = [b"mtllib a.mtl\nusemtl ", used, b"\n", TRIANGLE.as_bytes()].concat();
        let library = [b"newmtl other\nnewmtl ", defined, b"\nKd 1 0 0"].concat();
        let document = try_files(&[("a.obj", &model), ("a.mtl", &library)]).unwrap();
        assert_eq!((document.scene.materials[0].diffuse, document.area()), (Vec3::X, 0.5));
    }
}

#[test]
fn illum_makes_mirrors_and_glass_but_not_of_what_exporters_fill_in() {
    for (statements, reflectivity, transmission, ior) in [
        ("illum 3\nKd 0.5\nKs 0.25", 0.25, 0.0, 1.5),
        ("illum 5\nKd 0\nKs 0.75", 0.75, 0.0, 1.5),
        ("illum 2\nKd 0\nKs 0.75\nTf 0.5", 0.0, 0.0, 1.5),
        ("illum 7\nKd 0\nTf 0.9 0.9 0.9\nNi 1.25", 0.0, 1.0, 1.25),
        ("illum 6\nKd 0.25\nTf 0.75", 0.0, 0.75, 1.5),
        ("illum 4\nKd 0\nTf 0 1 0", 0.0, 1.0, 1.0),
        ("illum 4\nKd 0.5\nKs 0.5\nTf 1 1 1\nNi 1", 0.0, 0.0, 1.5),
        ("illum 7\nKd 0.8\nKs 1", 0.0, 0.0, 1.5),
        ("illum 4\nKd 0.5\nTf 0.3\nd 0.3", 0.0, 0.0, 1.5),
    ] {
        let (material, warnings) = read(statements);
        let found = (material.reflectivity.x, material.transmission, material.ior, warnings.as_str());
        assert_eq!(found, (reflectivity, transmission, ior, ""), "{statements}");
    }
    assert_eq!(read("illum 7\nKd 0\nTf 0.25 0.5 1").0.diffuse, Vec3::new(0.25, 0.5, 1.0));
}

#[test]
fn map_ns_and_refl_are_read_as_their_exporter_means_them() {
    let slots = |statements| read(statements).0.maps.into_keys().collect::<Vec<_>>();
    assert_eq!(slots("map_Ns grey one.png"), [Slot::Shininess]);
    assert_eq!(slots("map_Ns grey one.png\nrefl grey one.png"), [Slot::Roughness, Slot::Metallic]);
    let blender = "# Blender 4.2 MTL File\nillum 3\nNs 250\nKa 0.75 0.75 0.75\nKs 0.5 0.5 0.5";
    let Material { reflection, metallic, roughness, reflectivity, .. } = read(blender).0;
    assert_eq!((reflection, metallic, roughness, reflectivity), (Reflection::Ggx, 0.75, 0.5, Vec3::ZERO));
    assert_eq!(slots("# Blender 4.2 MTL File\nmap_Ns grey one.png"), [Slot::Roughness]);
    let (material, warnings) = read("refl -type sphere grey one.png");
    assert!(material.maps.is_empty() && warnings.contains("--sky"), "{warnings}");
}
