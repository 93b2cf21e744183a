//! The driver's compiled pipelines, kept on disk between runs. It only saves time, so every failure to
//! read or write it is passed over.

use super::Gpu;
use super::owned::Owned;
use crate::Result;
use ash::vk;
use std::hash::Hasher;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub(super) struct PipelineCache {
    pub handle: Owned<vk::PipelineCache>,
    path: Option<PathBuf>,
    loaded_checksum: [u8; 8],
}

impl PipelineCache {
    pub fn default_path(gpu: &Gpu) -> Option<PathBuf> {
        let driver = u128::from_be_bytes(gpu.properties.pipeline_cache_uuid);
        Some(dirs::cache_dir()?.join(format!("shadelight/pipelines-{:x}-{driver:032x}", gpu.properties.device_id)))
    }

    pub fn open(gpu: &Rc<Gpu>, path: Option<PathBuf>) -> Result<Self> {
        let data = path.as_deref().and_then(read_intact).unwrap_or_default();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(&data);
        // SAFETY: the data is empty, or by its checksum is what this driver gave us. Some drivers crash on any other.
        let handle = Owned::new(gpu, "pipeline cache", unsafe { gpu.device.create_pipeline_cache(&info, None) })?;
        Ok(Self { handle, path, loaded_checksum: checksum(&data) })
    }

    fn save(&self) -> Option<()> {
        let path = self.path.as_ref()?;
        // SAFETY: the cache is alive.
        let data = unsafe { self.handle.gpu.device.get_pipeline_cache_data(self.handle.raw) }.ok()?;
        if checksum(&data) != self.loaded_checksum {
            std::fs::create_dir_all(path.parent()?).ok()?;
            // Renamed into place, because other processes may be reading or saving it.
            let mut file = tempfile::NamedTempFile::new_in(path.parent()?).ok()?;
            file.write_all(&[&checksum(&data), &data[..]].concat()).ok()?;
            file.persist(path).ok()?;
        }
        Some(())
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        self.save();
    }
}

fn checksum(data: &[u8]) -> [u8; 8] {
    let mut hasher = rustc_hash::FxHasher::default();
    hasher.write(data);
    hasher.finish().to_le_bytes()
}

pub(super) fn read_intact(path: &Path) -> Option<Vec<u8>> {
    let bytes = path.is_file().then(|| std::fs::read(path).ok())??;
    let (stated, data) = bytes.split_first_chunk()?;
    (*stated == checksum(data)).then(|| data.to_vec())
}
