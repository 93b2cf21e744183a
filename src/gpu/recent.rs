//! A map that can forget what was used longest ago.

use crate::Result;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;

pub(super) struct Recent<Key, Value> {
    /// Each with the number of its last use.
    entries: HashMap<Key, (u64, Value)>,
    uses: u64,
}

impl<Key: Eq + Hash, Value> Recent<Key, Value> {
    pub fn new() -> Self {
        Self { entries: HashMap::new(), uses: 0 }
    }

    /// Also returns whether it had to be made.
    pub fn get_or_make(&mut self, key: Key, make: impl FnOnce(&Key) -> Result<Value>) -> Result<(&Value, bool)> {
        self.uses += 1;
        let (entry, is_new) = match self.entries.entry(key) {
            Entry::Occupied(entry) => (entry.into_mut(), false),
            Entry::Vacant(entry) => {
                let value = make(entry.key())?;
                (entry.insert((0, value)), true)
            }
        };
        entry.0 = self.uses;
        Ok((&entry.1, is_new))
    }

    pub fn keep_latest(&mut self, count: usize) {
        let mut uses: Vec<_> = self.entries.values().map(|&(last_use, _)| last_use).collect();
        uses.sort_unstable();
        if let Some(&too_old) = uses.iter().nth_back(count) {
            self.entries.retain(|_, (last_use, _)| *last_use > too_old);
        }
    }
}
