//! Several copies of tobj, which parse one file side by side.
//!
//! A face may name any vertex, so each parser is sent all of those. The faces, which are most of the work, are dealt out
//! in batches.

use crate::import::blocks::Blocks;
use std::io::BufReader;
use std::sync::mpsc::{self, SyncSender};

/// tobj holds a hundred bytes for each face until a group ends, so we end one this often.
const FACES_PER_BATCH: usize = 100_000;
const BLOCK_BYTES: usize = 1 << 18;
/// Room for a batch, so that the next parser can be given its own meanwhile.
const WAITING_BLOCKS: usize = 32;
/// About a batch's text.
const BYTES_PER_PARSER: usize = 4 << 20;
/// Each holds all the vertices, and more than this would wait for their text.
const MOST_PARSERS: usize = 4;

/// Takes the text that the parsers are to read.
pub struct Feed {
    outlets: Vec<Outlet>,
    pub face_count: usize,
}

struct Outlet {
    block: Vec<u8>,
    sender: SyncSender<Vec<u8>>,
}

impl Outlet {
    fn add_line(&mut self, keyword: &str, rest: &str) {
        self.block.extend_from_slice(keyword.as_bytes());
        self.block.extend_from_slice(rest.as_bytes());
        self.block.push(b'\n');
        if self.block.len() > BLOCK_BYTES {
            self.send();
        }
    }

    fn send(&mut self) {
        // A parser hangs up only with an error, which `parse` returns.
        let _ = self.sender.send(std::mem::replace(&mut self.block, Vec::with_capacity(BLOCK_BYTES + 256)));
    }
}

impl Feed {
    /// A position, coordinates or a normal.
    pub fn add_attribute(&mut self, keyword: &str, numbers: &str) {
        self.outlets.iter_mut().for_each(|outlet| outlet.add_line(keyword, numbers));
    }

    pub fn add_face(&mut self, corners: &str) {
        let turn = self.face_count / FACES_PER_BATCH % self.outlets.len();
        let outlet = &mut self.outlets[turn];
        outlet.add_line("f ", corners);
        self.face_count += 1;
        if self.face_count.is_multiple_of(FACES_PER_BATCH) {
            outlet.add_line("g", "");
            outlet.send();
        }
    }
}

/// How many serve a file of this size.
pub fn count_for(bytes: usize) -> usize {
    (bytes / BYTES_PER_PARSER).clamp(1, rayon::current_num_threads().min(MOST_PARSERS))
}

/// Parses the text as `write` gives it, so that it never exists whole. The batches are returned in their order.
pub fn parse<T>(count: usize, write: impl FnOnce(&mut Feed) -> T) -> (T, Result<Vec<tobj::Mesh>, tobj::LoadError>) {
    std::thread::scope(|scope| {
        let (mut outlets, mut threads) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let (sender, blocks) = mpsc::sync_channel(WAITING_BLOCKS);
            outlets.push(Outlet { block: Vec::new(), sender });
            threads.push(scope.spawn(|| {
                let mut reader = BufReader::with_capacity(1 << 16, Blocks::new(blocks));
                // The defaults neither triangulate nor merge indices, and no `mtllib` reaches it.
                tobj::load_obj_buf(&mut reader, &tobj::LoadOptions::default(), |_| Err(tobj::LoadError::OpenFileFailed))
            }));
        }
        let mut feed = Feed { outlets, face_count: 0 };
        let written = write(&mut feed);
        feed.outlets.into_iter().for_each(|mut outlet| outlet.send());

        let joined = threads.into_iter().map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        let shares: Result<Vec<_>, _> = joined.map(|parsed| parsed.map(|(models, _)| models)).collect();
        (written, shares.map(in_order))
    })
}

fn in_order(shares: Vec<Vec<tobj::Model>>) -> Vec<tobj::Mesh> {
    let mut batches: Vec<_> = shares.into_iter().flat_map(|share| share.into_iter().enumerate()).collect();
    // The sort is stable, so within a round the parsers keep their turns.
    batches.sort_by_key(|&(round, _)| round);
    batches.into_iter().map(|(_, model)| model.mesh).filter(|mesh| !mesh.indices.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faces_keep_their_order_and_their_vertices_among_any_number_of_parsers() {
        let count = 3 * FACES_PER_BATCH + 7;
        for parsers in [1, 2] {
            let write = |feed: &mut Feed| {
                for face in 0..count {
                    if face % 1000 == 0 {
                        feed.add_attribute("v ", &format!("{} 0 0", face / 1000));
                    }
                    feed.add_face("-1");
                }
            };
            let batches = parse(parsers, write).1.unwrap();
            let xs = batches.iter().flat_map(|it| it.indices.iter().map(|&index| it.positions[3 * index as usize]));
            assert!(xs.eq((0..count).map(|face| (face / 1000) as f64)), "{parsers} parsers");
        }
    }
}
