//! Many short lists, stored end to end: the cells at each node, for example.

use crate::base::error::Result;
use crate::base::memory::filled;

#[derive(Debug, Default)]
pub(crate) struct PackedLists<T = u32> {
    /// Where each list starts, and where the last ends. Empty if there is no list.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> PackedLists<T> {
    /// Makes `count` lists from pairs of a list's number and an item. Each list keeps the order given.
    pub fn grouped(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Result<Self> {
        // A counting sort. `starts[list + 1]` begins at the start of `list`, and filling advances it to the end.
        let mut starts = filled(count + 2, 0)?;
        entries.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (1..=count).for_each(|list| starts[list + 1] += starts[list]);
        let mut items = filled(starts[count + 1], T::default())?;
        for (list, item) in entries {
            items[starts[list as usize + 1]] = item;
            starts[list as usize + 1] += 1;
        }
        starts.pop();
        Ok(Self { starts, items })
    }

    /// Makes `count` lists in turn. `fill` is given a list's number, and appends its items.
    pub fn from_fn(count: usize, mut fill: impl FnMut(u32, &mut Vec<T>) -> Result) -> Result<Self> {
        let mut starts = filled(count + 1, 0)?;
        let mut items = Vec::new();
        for list in 0..count {
            fill(list as u32, &mut items)?;
            starts[list + 1] = items.len();
        }
        Ok(Self { starts, items })
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, list: u32) -> &[T] {
        &self.items[self.starts[list as usize]..self.starts[list as usize + 1]]
    }
}
