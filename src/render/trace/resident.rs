//! Keeps the device's world up to date with the scene.

use super::world::{self, Packed, World};
use crate::Result;
use crate::gpu::{Commands, Gpu, TexelBuffer};
use crate::scene::Scene;
use ash::vk::Format;
use std::rc::Rc;
use std::thread::JoinHandle;

/// What to do while a tree is built.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    Waits,
    None,
}

pub struct DeviceWorld {
    pub world: World,
    pub tree: TexelBuffer,
    pub tables: TexelBuffer,
    pub sketch_texels: TexelBuffer,
}

/// Each state keeps its scene, so that the addresses by which meshes are told apart are not reused.
#[derive(Default)]
pub enum Resident {
    #[default]
    Nothing,
    Building(Scene, JoinHandle<Result<(World, Packed)>>),
    Ready(Scene, Box<DeviceWorld>),
}

impl Resident {
    pub fn update(&mut self, gpu: &Rc<Gpu>, scene: &Scene, patience: Patience) -> Result<Option<&DeviceWorld>> {
        *self = match std::mem::take(self) {
            Self::Ready(source, ready) if world::is_alike(&source, scene) => Self::Ready(source, ready),
            // Even one that is no longer wanted is waited for, so that builders do not pile up.
            Self::Building(source, builder) if patience == Patience::None && !builder.is_finished() => {
                Self::Building(source, builder)
            }
            Self::Building(source, builder) if world::is_alike(&source, scene) => {
                let built = builder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
                Self::Ready(source, upload(gpu, built)?)
            }
            outdated => {
                drop(outdated);
                Self::start(gpu, scene.clone(), patience)?
            }
        };
        Ok(self.ready())
    }

    fn start(gpu: &Rc<Gpu>, scene: Scene, patience: Patience) -> Result<Self> {
        if patience == Patience::Waits {
            let ready = upload(gpu, world::build(&scene)?)?;
            return Ok(Self::Ready(scene, ready));
        }
        Ok(Self::Building(scene.clone(), std::thread::spawn(move || world::build(&scene))))
    }

    pub fn ready(&self) -> Option<&DeviceWorld> {
        if let Self::Ready(_, ready) = self { Some(ready) } else { None }
    }
}

fn upload(gpu: &Rc<Gpu>, (world, packed): (World, Packed)) -> Result<Box<DeviceWorld>> {
    let Packed { tree, tables, sketch_texels } = packed;
    let mut commands = Commands::begin(gpu)?;
    let ready = commands.pass("tree upload", |commands| {
        Ok(DeviceWorld {
            world,
            tree: commands.upload_texels("ray tree", TexelBuffer::WORDS, bytemuck::cast_slice(&{ tree }))?,
            tables: commands.upload_texels("ray tables", TexelBuffer::WORDS, bytemuck::cast_slice(&{ tables }))?,
            sketch_texels: commands.upload_texels(
                "maps for rays",
                Format::R8G8B8A8_UNORM,
                sketch_texels.as_flattened(),
            )?,
        })
    })?;
    commands.submit()?;
    Ok(ready.into())
}
