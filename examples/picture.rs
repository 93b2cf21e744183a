//! Lists a model's parts and clips, poses it under a sky, and refines a picture while it shows its progress.
//!
//! `cargo run --release --example picture -- OUT.png [MODEL]`

use shadelight::{Pass, RenderOptions, Renderer, Scene, Side, Sky};
use std::time::{Duration, Instant};

fn main() -> shadelight::Result<()> {
    let mut words = std::env::args().skip(1);
    let output = words.next().unwrap_or("picture.png".into());
    let mut scene = Scene::load(words.next().unwrap_or("demo:octopus".into()))?;

    println!("{} parts", scene.parts().len());
    if let Some(clip) = scene.animations().first() {
        println!("halfway through {:?}", clip.name);
        scene.set_animation(Some(&clip.name))?;
        scene.set_time(0.5 * clip.seconds)?;
    }
    scene.set_sky(&Sky::load("sunset")?);
    scene.look_from(Side::Iso);

    let mut options = RenderOptions::default();
    (options.width, options.height, options.samples) = (480, 360, Some(8));
    let deadline = Instant::now() + Duration::from_secs(600);
    let frame = Renderer::new()?.render_with_progress(&scene, &options, &[Pass::Color], &mut |progress| {
        eprint!("\r{} of {}", progress.done, progress.total);
        Instant::now() < deadline
    })?;
    eprintln!();
    frame.color.expect("it was asked for").save(output)
}
