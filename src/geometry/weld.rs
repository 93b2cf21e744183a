//! Finding the vertices that lie at one place.

use glam::Vec3;
use rayon::slice::ParallelSliceMut;

/// For each vertex, the first one at exactly the same place.
pub fn welded(positions: &[Vec3]) -> Vec<u32> {
    // Sorting hashes reads memory in order, which on a large mesh is several times as fast as a hash table.
    let key = |(index, &position): (usize, &Vec3)| {
        // Adding zero turns −0 into 0.
        let bits = (position + 0.0).to_array().map(f32::to_bits);
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, bits) << 32 | index as u64
    };
    let mut keys: Vec<u64> = positions.iter().enumerate().map(key).collect();
    keys.par_sort_unstable();
    let (mut places, mut firsts) = ((0..keys.len() as u32).collect::<Vec<_>>(), Vec::new());
    for alike in keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|alike| alike.len() > 1) {
        firsts.clear();
        for vertex in alike.iter().map(|&key| key as u32) {
            match firsts.iter().find(|&&first| positions[first as usize] == positions[vertex as usize]) {
                Some(&first) => places[vertex as usize] = first,
                None => firsts.push(vertex),
            }
        }
    }
    places
}
