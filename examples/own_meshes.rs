//! Builds a scene from vertices and indices: golden ripples on a floor, under a spot light.
//!
//! `cargo run --release --example own_meshes -- OUT.png`

use shadelight::{Light, Mesh, RenderOptions, Renderer, Scene};

/// The graph of a function over the square from −1 to 1.
fn graph(cells: u32, height: impl Fn(f32, f32) -> f32) -> Mesh {
    let (row, place) = (cells + 1, |step| 2.0 * step as f32 / cells as f32 - 1.0);
    let points = (0..row * row).map(|index| (place(index % row), place(index / row)));
    let positions: Vec<_> = points.map(|(x, z)| [x, height(x, z), z]).collect();
    let corners = (0..cells * row).filter(|index| index % row < cells);
    let triangles: Vec<_> = corners.flat_map(|at| [[at, at + row, at + 1], [at + 1, at + row, at + row + 1]]).collect();
    Mesh::new(&positions, &triangles)
}

fn main() -> shadelight::Result<()> {
    let mut ripples = graph(96, |x, z| 0.35 + 0.25 * (10.0 * x.hypot(z)).cos() * (-1.5 * x.hypot(z)).exp());
    (ripples.material.color, ripples.material.metallic, ripples.material.roughness) = ([1.0, 0.7, 0.3], 1.0, 0.4);
    let mut floor = graph(1, |_, _| 0.0);
    (floor.transform[0][0], floor.transform[2][2], floor.material.color) = (12.0, 12.0, [0.2, 0.3, 0.4]);

    let mut lamp = Light::spot([-2.0, 4.0, -1.5], [2.0, -4.0, 1.5]);
    (lamp.intensity, lamp.size) = (25.0, 0.3);
    let mut scene = Scene::from_meshes(&[ripples, floor])?;
    scene.set_lights(&[lamp])?;
    scene.look_at([2.4, 2.4, 2.8], [0.0, 0.1, 0.0], [0.0, 1.0, 0.0], 35.0)?;

    let mut options = RenderOptions::default();
    (options.width, options.height, options.samples) = (480, 360, Some(64));
    Renderer::new()?.render(&scene, &options)?.save(std::env::args().nth(1).unwrap_or("ripples.png".into()))
}
