//! A table whose first entries may come from a dictionary, and go back to what it has at each restart.

use alloc::{sync::Arc, vec::Vec};
use core::ops::{Index, IndexMut};

/// It works on its own copy of the dictionary's entries, so that reading one is a plain look-up. Clearing puts back
/// only those that have changed, so a message pays for what it uses and not for the dictionary's size.
#[derive(Clone)]
pub struct Layered<T> {
    entries: Vec<Entry<T>>,
    originals: Option<Arc<[Entry<T>]>>,
    original_len: usize,
    /// The dictionary's entries that have been borrowed for a change.
    touched: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Entry<T> {
    value: T,
    is_original: bool,
}

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), originals: None, original_len: 0, touched: Vec::new() }
    }
}

impl<T: Copy> Layered<T> {
    /// A table that starts with `values`, and returns to them when it is cleared.
    pub fn frozen(values: impl IntoIterator<Item = T>) -> Self {
        let entries: Vec<_> = values.into_iter().map(|value| Entry { value, is_original: true }).collect();
        Self { originals: Some(entries.as_slice().into()), original_len: entries.len(), entries, touched: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// How many entries are not the dictionary's.
    #[inline]
    pub fn own_len(&self) -> usize {
        self.entries.len() - self.original_len
    }

    /// Appends an entry and returns its number. The format's caps keep those within `u16`.
    #[inline]
    pub fn push(&mut self, value: T) -> u16 {
        if self.entries.len() == self.entries.capacity() {
            // Only the part that is not the dictionary's doubles.
            self.entries.reserve_exact(self.own_len().max(4));
        }
        self.entries.push(Entry { value, is_original: false });
        (self.len() - 1) as u16
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.truncate(self.original_len);
        if let Some(originals) = self.originals.as_deref() {
            let entries = &mut self.entries[..originals.len()];
            self.touched.iter().for_each(|&id| entries[usize::from(id)] = originals[usize::from(id)]);
            self.touched.clear();
        }
    }

    /// Calls `change` on the entries that are not as the dictionary has them.
    pub fn for_each_changed(&mut self, mut change: impl FnMut(&mut T)) {
        let ids = self.touched.iter().map(|&id| usize::from(id)).chain(self.original_len..self.entries.len());
        ids.for_each(|id| change(&mut self.entries[id].value));
    }
}

impl<T> Index<u16> for Layered<T> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, id: u16) -> &T {
        &self.entries[usize::from(id)].value
    }
}

impl<T> IndexMut<u16> for Layered<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, id: u16) -> &mut T {
        let entry = &mut self.entries[usize::from(id)];
        if entry.is_original {
            entry.is_original = false;
            self.touched.push(id);
        }
        &mut entry.value
    }
}
