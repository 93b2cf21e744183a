//! The buffers that hold paths while they are under way.

use super::course::Course;
use super::world::World;
use crate::Result;
use crate::gpu::{Buffer, Gpu, TexelBuffer};
use crate::render::shared::{FIRST_MATERIAL_GROUP, PATH_TEXELS, Queue, Tallies};
use std::rc::Rc;

pub struct Storage {
    pub paths: TexelBuffer,
    /// The tallies, and then a queue for each group.
    pub queues: Buffer,
    pub lists: Buffer,
    pub buckets: Buffer,
    sizes: [u32; 3],
}

pub fn bucket_count(course: &Course) -> u32 {
    (2 * course.aiming.photon_count).max(1)
}

pub fn place_of_group(group: u32) -> usize {
    size_of::<Tallies>() + group as usize * size_of::<Queue>()
}

impl Storage {
    /// Keeps what is in `slot`, if it fits.
    pub fn keep_in<'a>(slot: &'a mut Option<Self>, gpu: &Rc<Gpu>, course: &Course, world: &World) -> Result<&'a Self> {
        const LISTS: usize = 3;
        let group_count = FIRST_MATERIAL_GROUP + world.groups.len() as u32;
        let sizes = [course.capacity, course.aiming.photon_count, group_count];
        let new = || {
            Ok(Self {
                paths: TexelBuffer::storage(
                    gpu,
                    "paths",
                    ((course.capacity + course.aiming.photon_count) * PATH_TEXELS) as usize,
                )?,
                queues: Buffer::storage(gpu, "queues of paths", place_of_group(group_count))?,
                lists: Buffer::storage(gpu, "lists of paths", LISTS * course.capacity as usize * size_of::<u32>())?,
                buckets: Buffer::storage(gpu, "photon buckets", bucket_count(course) as usize * size_of::<[u32; 2]>())?,
                sizes,
            })
        };
        let storage = slot.take().filter(|it| it.sizes == sizes).map_or_else(new, Result::Ok)?;
        Ok(slot.insert(storage))
    }
}
