//! The keys that choose among what a model holds. In an object they are for its model, and in `[render]` for all.

use super::table::Table;
use crate::Result;
use crate::scene::{Choices, PartFilter, Scene};

pub const KEYS: &[&str] = &["animation", "use_camera", "variant", "use_lights", "hide", "only"];

pub fn make(root: Table, scene: &mut Scene) -> Result<()> {
    let render = root.table("render")?;
    scene.choose(&read(render)?).map_err(|refusal| render.error(refusal.key, refusal.cause))?;
    let section = render.text("section")?.map(str::parse).transpose();
    scene.section = section.map_err(|advice| render.error("section", format!("`section` is no plane; {advice}")))?;
    for (table, instance) in root.list("objects")?.into_iter().zip(&mut scene.instances) {
        let choices = read(table)?;
        choices.make(std::slice::from_mut(instance)).map_err(|refusal| table.error(refusal.key, refusal.cause))?;
        instance.parts = choices.parts;
    }
    Ok(())
}

fn read(table: Table) -> Result<Choices> {
    Ok(Choices {
        animation: table.pick("animation")?,
        camera: table.pick("use_camera")?,
        variant: table.pick("variant")?,
        lights: table.flag("use_lights")?.unwrap_or(false),
        parts: PartFilter { hide: table.texts("hide")?, only: table.texts("only")? },
    })
}
