//! What each coder last had under a key: a table of fixed size, in which a newcomer replaces what it collides with.

use alloc::sync::Arc;
use alloc::vec::Vec;

pub const CACHE_SIZE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Cached<T> {
    pub owner: u16,
    pub key: u16,
    pub value: T,
}

impl<T> Cached<T> {
    fn place(&self) -> usize {
        place(self.owner, self.key)
    }
}

#[inline(always)]
fn place(owner: u16, key: u16) -> usize {
    ((u32::from(owner) << 16 | u32::from(key)).wrapping_mul(0x9e37_79b1) >> 20) as usize
}

/// A pair of an owner and a key has one entry, which it takes from whichever had it before. Only entries that have been
/// set take memory.
#[derive(Clone)]
pub struct Cache<T> {
    /// For each place, one more than its index in `set`, or 0. Empty until an entry is set.
    indexes: Vec<u16>,
    set: Vec<Cached<T>>,
    /// A dictionary's entries, which show wherever none has been set.
    frozen: Option<Arc<Self>>,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { indexes: Vec::new(), set: Vec::new(), frozen: None }
    }
}

impl<T: Copy + PartialEq> Cache<T> {
    #[inline(always)]
    fn own(&self, place: usize) -> Option<&Cached<T>> {
        self.set.get(usize::from(*self.indexes.get(place)?).wrapping_sub(1))
    }

    #[inline(always)]
    fn at(&self, place: usize) -> Option<&Cached<T>> {
        self.own(place).or_else(|| self.frozen.as_ref()?.own(place))
    }

    #[inline(always)]
    pub fn get(&self, owner: u16, key: u16) -> Option<T> {
        let cached = self.at(place(owner, key))?;
        (cached.owner == owner && cached.key == key).then_some(cached.value)
    }

    #[inline(always)]
    pub fn set(&mut self, owner: u16, key: u16, value: T) {
        let index = self.indexes.get(place(owner, key)).map_or(0, |&index| usize::from(index));
        if let Some(cached) = self.set.get_mut(index.wrapping_sub(1)) {
            *cached = Cached { owner, key, value };
        } else if self.get(owner, key) != Some(value) {
            self.add(Cached { owner, key, value });
        }
    }

    #[inline(never)]
    fn add(&mut self, cached: Cached<T>) {
        if self.indexes.is_empty() {
            self.indexes = alloc::vec![0; CACHE_SIZE];
        }
        self.set.push(cached);
        self.indexes[cached.place()] = self.set.len() as u16;
    }

    pub fn own_capacity(&self) -> usize {
        self.set.capacity() * size_of::<Cached<T>>()
    }

    pub fn iter(&self) -> impl Iterator<Item = Cached<T>> {
        (0..CACHE_SIZE).filter_map(|place| self.at(place).copied())
    }

    #[inline]
    pub fn clear(&mut self) {
        self.set.iter().for_each(|cached| self.indexes[cached.place()] = 0);
        self.set.clear();
    }

    /// The same entries as a dictionary's.
    pub fn frozen(&self) -> Self {
        let mut all = Self::default();
        self.iter().for_each(|cached| all.add(cached));
        Self { frozen: Some(Arc::new(all)), ..Self::default() }
    }
}
