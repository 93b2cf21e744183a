//! Sends the depth of twelve views back through their cameras, and writes the points with their normals as PLY.
//!
//! `cargo run --release --example point_cloud -- OUT.ply [MODEL]`

use shadelight::{Pass, RenderOptions, Renderer, Scene, Spread};

const SIDE: u32 = 128;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut words = std::env::args().skip(1);
    let output = words.next().unwrap_or("cloud.ply".into());
    let mut scene = Scene::load(words.next().unwrap_or("demo:octopus".into()))?;
    scene.normalize();

    let (mut spread, mut options) = (Spread::default(), RenderOptions::default());
    (spread.count, spread.size) = (12, [SIDE, SIDE]);
    (options.width, options.height) = (SIDE, SIDE);
    let (mut renderer, mut rows) = (Renderer::new()?, Vec::new());
    for camera in scene.cameras_around(&spread)? {
        scene.set_camera(&camera)?;
        let frame = renderer.render_passes(&scene, &options, &[Pass::Depth, Pass::Normals])?;
        let (depths, normals) = frame.depth.zip(frame.normals).expect("they were asked for");
        let ([fx, fy], [cx, cy]) = (camera.focal_length, camera.principal_point);
        for ((pixel, depth), [nx, ny, nz]) in (0..).zip(depths).zip(normals).filter(|((_, depth), _)| *depth > 0.0) {
            let (u, v, depth) = (f64::from(pixel % SIDE) + 0.5, f64::from(pixel / SIDE) + 0.5, f64::from(depth));
            let (right, up, back) = ((u - cx) / fx * depth, (cy - v) / fy * depth, -depth);
            let [x, y, z, _] = camera.world_from_camera.map(|[a, b, c, d]| a * right + b * up + c * back + d);
            rows.push(format!("{x:.6} {y:.6} {z:.6} {nx:.4} {ny:.4} {nz:.4}\n"));
        }
    }

    let properties = ["x", "y", "z", "nx", "ny", "nz"].map(|name| format!("property float {name}\n")).concat();
    let header = format!("ply\nformat ascii 1.0\nelement vertex {}\n{properties}end_header\n", rows.len());
    println!("{} points", rows.len());
    Ok(std::fs::write(output, header + &rows.concat())?)
}
