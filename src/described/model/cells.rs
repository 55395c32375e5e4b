//! What version 2's coders last had under a key.

use alloc::{sync::Arc, vec::Vec};

pub const CELLS: usize = 4096;

#[derive(Clone, Copy)]
pub struct Cell<T> {
    pub owner: u16,
    pub key: u16,
    pub entry: T,
}

impl<T> Cell<T> {
    fn place(&self) -> usize {
        place(self.owner, self.key)
    }
}

#[inline(always)]
fn place(owner: u16, key: u16) -> usize {
    ((u32::from(owner) << 16 | u32::from(key)).wrapping_mul(0x9e37_79b1) >> 20) as usize
}

/// A pair of an owner and a key has one cell, which it takes from whichever had it before. Only cells that have been
/// set take memory.
#[derive(Clone)]
pub struct Cells<T> {
    /// For each place, one more than its index in `set`, or 0. Empty until a cell is set.
    indexes: Vec<u16>,
    set: Vec<Cell<T>>,
    /// A dictionary's cells, which show wherever none has been set.
    frozen: Option<Arc<Self>>,
}

impl<T> Default for Cells<T> {
    fn default() -> Self {
        Self { indexes: Vec::new(), set: Vec::new(), frozen: None }
    }
}

impl<T: Copy + PartialEq> Cells<T> {
    #[inline(always)]
    fn own(&self, place: usize) -> Option<&Cell<T>> {
        self.set.get(usize::from(*self.indexes.get(place)?).wrapping_sub(1))
    }

    #[inline(always)]
    fn at(&self, place: usize) -> Option<&Cell<T>> {
        self.own(place).or_else(|| self.frozen.as_ref()?.own(place))
    }

    #[inline(always)]
    pub fn get(&self, owner: u16, key: u16) -> Option<T> {
        let cell = self.at(place(owner, key))?;
        (cell.owner == owner && cell.key == key).then_some(cell.entry)
    }

    #[inline(always)]
    pub fn set(&mut self, owner: u16, key: u16, entry: T) {
        let index = self.indexes.get(place(owner, key)).map_or(0, |&index| usize::from(index));
        if let Some(cell) = self.set.get_mut(index.wrapping_sub(1)) {
            *cell = Cell { owner, key, entry };
        } else if self.get(owner, key) != Some(entry) {
            self.add(Cell { owner, key, entry });
        }
    }

    #[inline(never)]
    fn add(&mut self, cell: Cell<T>) {
        if self.indexes.is_empty() {
            self.indexes = alloc::vec![0; CELLS];
        }
        self.set.push(cell);
        self.indexes[cell.place()] = self.set.len() as u16;
    }

    pub fn own_capacity(&self) -> usize {
        self.set.capacity() * size_of::<Cell<T>>()
    }

    pub fn iter(&self) -> impl Iterator<Item = Cell<T>> {
        (0..CELLS).filter_map(|place| self.at(place).copied())
    }

    #[inline]
    pub fn clear(&mut self) {
        self.set.iter().for_each(|cell| self.indexes[cell.place()] = 0);
        self.set.clear();
    }

    /// The same cells as a dictionary's.
    pub fn frozen(&self) -> Self {
        let mut all = Self::default();
        self.iter().for_each(|cell| all.add(cell));
        Self { frozen: Some(Arc::new(all)), ..Self::default() }
    }
}
