//! A short list for each vertex, all in one allocation.

#[derive(Clone, Debug, PartialEq)]
pub struct Lists<T> {
    /// Where each list ends.
    ends: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { ends: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// From items in any order, each with the number of its list, which is below `count`.
    pub fn gathered(count: usize, mut numbered: Vec<(u32, T)>) -> Self {
        let mut lists = Self::default();
        if !numbered.is_empty() {
            numbered.sort_by_key(|(number, _)| *number);
            lists.ends =
                (0..count as u32).map(|list| numbered.partition_point(|(number, _)| *number <= list)).collect();
            lists.items = numbered.into_iter().map(|(_, item)| item).collect();
        }
        lists
    }

    /// Whether there are no lists at all. Any list then reads as empty.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn of(&self, list: usize) -> &[T] {
        let Some(&end) = self.ends.get(list) else { return &[] };
        &self.items[list.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn push(&mut self, list: &[T]) {
        self.items.extend(list);
        self.ends.push(self.items.len());
    }

    pub fn picked(&self, lists: &[u32]) -> Self {
        let mut picked = Self::default();
        if !self.is_empty() {
            lists.iter().for_each(|&list| picked.push(self.of(list as usize)));
        }
        picked
    }
}
