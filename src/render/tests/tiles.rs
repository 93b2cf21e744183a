//! A picture in tiles beside the same picture drawn at once.

use super::*;

/// Odd, and several rims wide.
const POSTER: UVec2 = UVec2::new(301, 203);
const SIDE: u32 = 110;

/// Rounding may give a sample at an edge to the other side. A seam would be a whole row or column of such pixels.
#[track_caller]
fn assert_same_in_tiles(renderer: &mut Renderer, scene: &Scene, what: &str) {
    let (shot, mut steps) = (Shot::new(scene, POSTER), 0);
    let whole = renderer.picture(&shot, || Ok(())).unwrap().to_rgba8();
    let count_step = || {
        steps += 1;
        Ok(())
    };
    let tiled = renderer.picture_in_tiles(&shot, SIDE, count_step).unwrap().to_rgba8();
    assert_eq!((steps, tiled.len()), (scene.settings.sample_count(), whole.len()));
    let (mut in_columns, mut in_rows) = ([0; POSTER.x as usize], [0; POSTER.y as usize]);
    for (place, (a, b)) in whole.chunks(4).zip(tiled.chunks(4)).enumerate() {
        let is_off = a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > 3);
        in_columns[place % POSTER.x as usize] += u32::from(is_off);
        in_rows[place / POSTER.x as usize] += u32::from(is_off);
    }
    let (worst, all) = (in_columns.iter().chain(&in_rows).max().unwrap(), in_rows.iter().sum::<u32>());
    assert!(*worst < 20 && all < POSTER.element_product() / 200, "{what}: {all} pixels differ, {worst} in one line");
}

#[test]
fn tiles_meet_with_no_seam_in_any_effect() {
    with_renderer(|renderer| {
        for name in ["glass", "illustration", "wax"] {
            assert_same_in_tiles(renderer, &released_demo(name), name);
        }
        // A cut-out's dither also goes by how many objects are drawn before it, so it is compared alone.
        let (mut street, mut cage) = (demo("street"), in_studio(Shape::Cube.mesh(None)));
        let lattice = street.materials.iter_mut().find(|material| material.name == "lattice").unwrap();
        cage.materials[0] = std::mem::take(lattice);
        assert_same_in_tiles(renderer, &street, "cascades");
        assert_same_in_tiles(renderer, &cage, "a cut-out");
        let mut scene = in_studio(Shape::Torus.mesh(Some(24)));
        (scene.settings.edges, scene.settings.grid) = (true, true);
        assert_same_in_tiles(renderer, &scene, "the backdrop and lines");
        (scene.settings.transparent, scene.settings.samples) = (true, Some(3));
        scene.materials[0].transmission = 1.0;
        assert_same_in_tiles(renderer, &scene, "refined glass on a page");
        let cloud = Mesh { topology: crate::geometry::Topology::Points, ..Shape::Sphere.mesh(Some(24)) };
        assert_same_in_tiles(renderer, &in_studio(cloud), "points");
    });
}

#[test]
fn traced_tiles_share_their_photons_and_their_denoising() {
    let mut scene = in_studio(Shape::Sphere.mesh(Some(24)));
    (scene.settings.trace, scene.settings.samples, scene.materials[0].transmission) = (true, Some(2), 1.0);
    with_renderer(|renderer| assert_same_in_tiles(renderer, &scene, "a traced lens"));
}

#[test]
fn passes_are_the_same_in_tiles() {
    let scene = in_studio(Shape::Cube.mesh(None));
    let shot = Shot { output: Output::GBuffer, ..Shot::new(&scene, POSTER) };
    with_renderer(|renderer| {
        let (whole, tiled) = (renderer.gbuffer(&shot).unwrap(), renderer.gbuffer_in_tiles(&shot, SIDE).unwrap());
        let depths = whole.normals_and_depths.iter().zip(&tiled.normals_and_depths);
        assert!(depths.filter(|(a, b)| (a[3] - b[3]).abs() > 1e-3).count() < 5);
        assert!(whole.part_numbers.iter().zip(&tiled.part_numbers).filter(|(a, b)| a != b).count() < 5);
        assert!(whole.albedo.len() == tiled.albedo.len() && whole.part_numbers.contains(&1));
    });
}
