//! Reading what another thread is still making, so that two stages run side by side.

use std::io::{Cursor, Read};
use std::sync::mpsc::Receiver;

pub struct Blocks {
    blocks: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Blocks {
    pub fn new(blocks: Receiver<Vec<u8>>) -> Self {
        Self { blocks, current: Cursor::default() }
    }
}

impl Read for Blocks {
    fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
        loop {
            match self.current.read(into)? {
                0 if let Ok(block) = self.blocks.recv() => self.current = Cursor::new(block),
                count => return Ok(count),
            }
        }
    }
}
