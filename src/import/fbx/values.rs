//! ufbx's values as ours.

use glam::{DAffine3, DQuat, DVec3, DVec4};

pub fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

pub fn rotation(ufbx::Quat { x, y, z, w }: ufbx::Quat) -> DQuat {
    DQuat::from_vec4(DVec4::new(x, y, z, w).normalize_or(DVec4::W))
}

pub fn matrix(it: ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols_array(&[
        it.m00, it.m10, it.m20, it.m01, it.m11, it.m21, it.m02, it.m12, it.m22, it.m03, it.m13, it.m23,
    ])
}

/// How much ufbx may allocate for a file of this size, whose arrays may be compressed.
pub fn memory_for(file_bytes: usize) -> usize {
    crate::limits::unpacked(file_bytes) as usize
}

pub fn allocator(memory_limit: usize) -> ufbx::AllocatorOpts {
    ufbx::AllocatorOpts { memory_limit, ..Default::default() }
}
