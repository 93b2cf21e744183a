//! What lies under the pointer, and hiding single parts.

use super::sections::{cube, faces};
use super::*;
use crate::scene::{Camera, Hiding, Part, Sight};
use glam::{DVec3, UVec2, Vec2};
use proptest::prelude::*;

/// Toward (x, y) in the plane z = 0, from 10 units before it. A unit there is 50 pixels.
fn sight(x: f32, y: f32, is_ortho: bool) -> Sight {
    let camera = Camera { position: 10.0 * Vec3::Z, fov_degrees: 90.0, ..Camera::default() };
    Sight::new(&camera.with_ortho(is_ortho), UVec2::splat(1000), 500.0 + 50.0 * Vec2::new(x, -y))
}

#[test]
fn the_nearest_surface_that_shows_is_hit_with_its_part() {
    let front = faces([[0.0, 0.0, 2.0], [1.0, 1.0, 3.0]]).concat();
    let document = open("m.obj", format!("g back\n{}g front\n{front}g wire\nv 5 -1 0\nv 5 1 0\nl -2 -1\n", cube(2.0)));
    let found = |sight| {
        let hit = document.scene.hit(sight)?;
        Some((document.part_names()[hit.part.node], (hit.position * 1e5).round().to_array().map(|it| it / 1e5)))
    };
    assert_eq!(found(sight(0.5, 0.5, true)), Some(("front", [0.5, 0.5, 3.0])));
    assert_eq!(found(sight(0.5, 0.5, false)), Some(("front", [0.35, 0.35, 3.0])));
    assert_eq!(found(sight(-1.0, 1.0, false)), Some(("back", [-0.8, 0.8, 2.0])));
    assert_eq!(found(sight(5.04, 0.5, true)), Some(("wire", [5.0, 0.5, 0.0])));
    assert_eq!(found(sight(5.1, 0.5, true)), None);
}

#[test]
fn the_pointer_goes_through_a_cut_out_s_holes() {
    let image = image::RgbaImage::from_fn(2, 1, |x, _| [255, 255, 255, 255 * x as u8].into());
    let model = format!("mtllib m.mtl\nusemtl leaf\n{MAPPED_TRIANGLE}");
    let files: [(&str, &[u8]); 3] = [
        ("m.obj", model.as_bytes()),
        ("m.mtl", b"newmtl leaf\nmap_Kd leaf.png\nmap_d leaf.png"),
        ("leaf.png", &encoded(image, image::ImageFormat::Png)),
    ];
    let scene = try_files(&files).unwrap().scene;
    assert_eq!([0.3, 0.7].map(|x| scene.hit(sight(x, 0.1, true)).is_some()), [false, true]);
}

#[test]
fn snapping_takes_the_vertex_that_is_seen_even_from_beside_the_model() {
    let scene = open("m.obj", cube(2.0)).scene;
    for (x, y) in [(1.9, 1.9), (2.1, 2.1)] {
        assert_eq!(scene.vertex_near(sight(x, y, true), 10.0), Some(DVec3::splat(2.0)));
    }
    assert_eq!(scene.vertex_near(sight(2.45, 2.55, false), 10.0), Some(DVec3::splat(2.0)));
    assert_eq!(scene.vertex_near(sight(2.0 / 1.2, 2.0 / 1.2, false), 10.0), None, "the far corner is hidden");
    assert_eq!(scene.vertex_near(sight(1.0, 1.0, true), 10.0), None);
}

/// Names that the filters could confuse, each with its parent.
const TREE: [(&str, Option<usize>); 7] =
    [("a", None), ("b", Some(0)), ("b", Some(1)), ("b#2", Some(0)), ("*", None), ("b", Some(4)), ("c", Some(4))];

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn each_change_does_what_it_says_and_a_saved_scene_keeps_it(changes in prop::collection::vec((0..7, 0..TREE.len()), 1..8)) {
        let nodes: Vec<_> = (0..TREE.len()).map(|node| {
            let children: Vec<_> = (0..TREE.len()).filter(|&child| TREE[child].1 == Some(node)).collect();
            serde_json::json!({ "name": TREE[node].0, "mesh": 0, "children": children })
        }).collect();
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("m.glb"), gltf_file::Gltf::new().finish(serde_json::json!({ "nodes": nodes }))).unwrap();
        let load = |name| crate::document::load(&folder.path().join(name), LoadOptions::default()).unwrap();
        let shown = |document: &Document| Vec::from_iter(document.scene.objects.iter().map(|it| it.part.node));
        let mut document = load("m.glb");
        let nodes = document.model().nodes.clone();
        for (kind, node) in changes {
            let (part, before) = (Part { instance: 0, node }, shown(&document));
            let change = [Hiding::Hide(part), Hiding::Show(part), Hiding::Isolate(part), Hiding::ShowAll][kind as usize / 2];
            document.scene.change_parts(change);
            let line = |from: usize| Vec::from_iter(std::iter::successors(Some(from), |&it| nodes[it].parent));
            for other in 0..nodes.len() {
                let (is_below, shows) = (line(other).contains(&node), shown(&document).contains(&other));
                let expected = match change {
                    Hiding::Hide(_) => before.contains(&other) && !is_below,
                    Hiding::Show(_) if !is_below && line(node).contains(&other) => shows,
                    Hiding::Show(_) => before.contains(&other) || is_below,
                    Hiding::Isolate(_) => is_below,
                    Hiding::ShowAll => true,
                };
                prop_assert_eq!(shows, expected, "{:?} and node {}", change, other);
            }
        }
        std::fs::write(folder.path().join("s.toml"), document.to_scene_file(folder.path())).unwrap();
        prop_assert_eq!(shown(&load("s.toml")), shown(&document));
    }
}
