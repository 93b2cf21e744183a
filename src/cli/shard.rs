//! One machine's share of a batch.

use crate::names::{composed, map_text, stable_hash};
use std::ffi::OsStr;

#[derive(Clone, Copy)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// It goes by the output's name alone, so the order of the inputs and where they are mounted do not matter.
    pub fn has(self, name: &OsStr) -> bool {
        stable_hash(&map_text(name, composed)) % self.count == self.index
    }
}

/// Shard N is shard 0, so that schedulers which count from 0 and those which count from 1 both cover all inputs once.
impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (index, count) = text.split_once('/')?;
            let (index, count): (u64, u64) = (index.parse().ok()?, count.parse().ok()?);
            (count > 0 && index <= count).then(|| Self { index: index % count, count })
        };
        parse().ok_or("give a shard and how many there are, as in 3/8")
    }
}
