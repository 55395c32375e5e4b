//! A table whose first entries may come from a dictionary, and go back to what it has at each restart.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem;
use core::ops::{Index, IndexMut};

/// It works on its own copy of the dictionary's entries, so that reading one is a plain look-up. Clearing puts back
/// only those that have changed, so a message pays for what it uses and not for the dictionary's size.
#[derive(Clone)]
pub struct Layered<T> {
    entries: Vec<Entry<T>>,
    originals: Option<Arc<[Entry<T>]>>,
    original_len: usize,
    /// The last of the dictionary's entries to have been borrowed for a change. Each names the one before.
    last_touched: u16,
}

#[derive(Clone, Copy)]
struct Entry<T> {
    value: T,
    /// A chain needs no room of its own, and so no call that would make every writer of an entry save its registers.
    touched_before: u16,
}

const UNTOUCHED: u16 = u16::MAX;
const END: u16 = u16::MAX - 1;

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), originals: None, original_len: 0, last_touched: END }
    }
}

impl<T: Copy> Layered<T> {
    /// A table that starts with `values`, and returns to them when it is cleared.
    pub fn frozen(values: impl IntoIterator<Item = T>) -> Self {
        let entries: Vec<_> = values.into_iter().map(|value| Entry { value, touched_before: UNTOUCHED }).collect();
        Self { originals: Some(entries.as_slice().into()), original_len: entries.len(), entries, last_touched: END }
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

    /// The bytes that it has allocated beyond the dictionary's entries.
    pub fn own_capacity(&self) -> usize {
        (self.entries.capacity() - self.original_len) * size_of::<Entry<T>>()
    }

    /// Appends an entry and returns its number. The format's caps keep those within `u16`.
    #[inline]
    pub fn push(&mut self, value: T) -> u16 {
        if self.entries.len() == self.entries.capacity() {
            // Only the part that is not the dictionary's doubles.
            self.entries.reserve_exact(self.own_len().max(4));
        }
        self.entries.push(Entry { value, touched_before: END });
        (self.len() - 1) as u16
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.truncate(self.original_len);
        if let Some(originals) = self.originals.as_deref() {
            let entries = &mut self.entries[..originals.len()];
            let mut id = usize::from(mem::replace(&mut self.last_touched, END));
            while let Some(entry) = entries.get_mut(id) {
                id = mem::replace(entry, originals[id]).touched_before.into();
            }
        }
    }

    #[inline(always)]
    pub fn get(&self, id: u16) -> Option<&T> {
        self.entries.get(usize::from(id)).map(|entry| &entry.value)
    }

    /// `None` if there is no such entry, or if changing it takes more than a store.
    #[inline(always)]
    pub fn get_changed(&mut self, id: u16) -> Option<&mut T> {
        self.entries
            .get_mut(usize::from(id))
            .filter(|entry| entry.touched_before != UNTOUCHED)
            .map(|entry| &mut entry.value)
    }

    /// An entry of a table that has no dictionary, so that there is nothing to undo.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn own(&mut self, id: u16) -> &mut T {
        debug_assert!(self.originals.is_none());
        &mut self.entries[usize::from(id)].value
    }

    /// Calls `change` on the entries that are not as the dictionary has them.
    pub fn for_each_changed(&mut self, mut change: impl FnMut(&mut T)) {
        let (originals, own) = self.entries.split_at_mut(self.original_len);
        let mut id = self.last_touched;
        while let Some(entry) = originals.get_mut(usize::from(id)) {
            change(&mut entry.value);
            id = entry.touched_before;
        }
        own.iter_mut().for_each(|entry| change(&mut entry.value));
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
        if entry.touched_before == UNTOUCHED {
            entry.touched_before = mem::replace(&mut self.last_touched, id);
        }
        &mut entry.value
    }
}
