//! A hash index whose cost no choice of keys can raise.
//!
//! A search looks at a fixed number of cells, and a crowded entry is simply lost: the writer then spells its string
//! again. So the hash needs no secret key, and equal input gives equal bytes on every run and platform.

use alloc::sync::Arc;
use alloc::vec::Vec;

const PROBES: usize = 16;
const MIN_CELLS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Hash(u32);

#[inline(always)]
fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left ^ 0x243f_6a88_85a3_08d3) * u128::from(right ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Hash {
    #[inline]
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        let bytes = text.as_ref();
        let mut state = (bytes.len() as u64).wrapping_mul(0xd6e8_feb8_6659_fd93);
        let word = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let (left, right) = match (bytes.first_chunk(), bytes.last_chunk()) {
            _ if bytes.len() >= 8 => {
                let mut rest = bytes;
                while rest.len() > 16 {
                    state = fold(word(rest.first_chunk()) ^ state, word(rest[8..].first_chunk()));
                    rest = &rest[16..];
                }
                (word(bytes[bytes.len().saturating_sub(16)..].first_chunk()), word(bytes.last_chunk()))
            }
            (Some(first), Some(last)) => (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()),
            _ => (bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0),
        };
        Self::finish(fold(left ^ state, right))
    }

    #[inline(always)]
    pub fn of_words(left: u64, right: u64) -> Self {
        Self::finish(fold(left, right))
    }

    /// Never 0.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    /// The hash of the same text in one slot or scope.
    #[inline]
    pub fn within(self, slot: u16) -> Self {
        Self::finish(u64::from(self.0) << 16 | u64::from(slot))
    }

    /// Never 0, which marks an empty cell and the absence of a signature.
    #[inline(always)]
    fn finish(state: u64) -> Self {
        Self((state.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1 << 31)
    }
}

/// Packed, since padding would be a quarter of the index.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
struct Entry {
    hash: Hash,
    number: u16,
}

impl Entry {
    #[inline(always)]
    fn is_empty(self) -> bool {
        self.hash.0 == 0
    }
}

#[derive(Clone, Default)]
pub struct Index<const MAX_CELLS: usize = 16384> {
    /// Empty, or a power of two long.
    cells: Vec<Entry>,
    len: usize,
    /// A dictionary's entries.
    frozen: Option<Arc<Self>>,
}

impl<const MAX_CELLS: usize> Index<MAX_CELLS> {
    #[inline(always)]
    pub fn find(&self, hash: Hash, is_it: impl Fn(u16) -> bool + Copy) -> Option<u16> {
        let mut index = self;
        loop {
            match index.find_own(hash, is_it) {
                None => index = index.frozen.as_deref()?,
                found => return found,
            }
        }
    }

    #[inline(always)]
    fn find_own(&self, hash: Hash, is_it: impl Fn(u16) -> bool) -> Option<u16> {
        for place in probes(self.cells.len(), hash) {
            let cell = *self.cells.get(place)?;
            if cell.hash.0 == hash.0 && is_it(cell.number) {
                return Some(cell.number);
            } else if cell.is_empty() {
                break;
            }
        }
        None
    }

    pub fn insert(&mut self, hash: Hash, number: u16) {
        if self.cells.is_empty() {
            self.cells.resize(MIN_CELLS, Default::default());
        } else if self.len * 2 >= self.cells.len() && self.cells.len() < MAX_CELLS {
            self.grow();
        }
        self.len += 1;
        place(&mut self.cells, Entry { hash, number });
    }

    /// The old cells wait behind the new ones, so that an index which has been as large before allocates nothing.
    #[cold]
    fn grow(&mut self) {
        let (old, new) = (self.cells.len(), MAX_CELLS.min(self.cells.len() * 4));
        self.cells.retain(|cell| !cell.is_empty());
        let entries = self.cells.len();
        self.cells.reserve_exact(new + old / 2 - entries.min(old / 2));
        self.cells.resize(new + entries, Default::default());
        self.cells.rotate_left(entries);
        let (cells, waiting) = self.cells.split_at_mut(new);
        waiting.iter().for_each(|&entry| place(cells, entry));
        self.cells.truncate(new);
    }

    pub fn clear(&mut self) {
        self.cells.fill(Default::default());
        self.len = 0;
    }

    /// Makes it as new. Its size decides which entries it loses, so that must not outlive a restart.
    pub fn restart(&mut self) {
        self.cells.clear();
        self.len = 0;
    }

    /// The same entries as a dictionary's.
    pub fn frozen(self) -> Self {
        Self { frozen: Some(Arc::new(self)), cells: Vec::new(), len: 0 }
    }
}

#[inline(always)]
fn probes(cells: usize, hash: Hash) -> impl Iterator<Item = usize> {
    (0..PROBES).map(move |probe| (hash.0 as usize).wrapping_add(probe) & cells.wrapping_sub(1))
}

fn place(cells: &mut [Entry], entry: Entry) {
    let free = probes(cells.len(), entry.hash).find(|&place| cells[place].is_empty());
    cells[free.unwrap_or(entry.hash.0 as usize & (cells.len() - 1))] = entry;
}

/// Roughly, the keys that came lately.
#[derive(Clone, Default)]
pub struct Sightings {
    tags: Vec<u16>,
    /// The cells that have a tag, so that a restart need not wipe them all.
    used: Vec<u16>,
}

impl Sightings {
    const CELLS: usize = 4096;

    /// Notes a key, and says whether it was there already.
    pub fn repeats(&mut self, hash: Hash) -> bool {
        self.tags.resize(Self::CELLS, 0);
        let (cell, tag) = (hash.0 as usize % Self::CELLS, (hash.0 >> 16) as u16);
        let before = core::mem::replace(&mut self.tags[cell], tag);
        if before == 0 {
            self.used.push(cell as u16);
        }
        before == tag
    }

    #[inline]
    pub fn clear(&mut self) {
        self.used.drain(..).for_each(|cell| self.tags[usize::from(cell)] = 0);
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;

    use super::*;

    #[test]
    fn colliding_keys_cost_a_bounded_number_of_comparisons() {
        let (mut index, hash) = (<Index>::default(), Hash::of("same"));
        (0..5000).for_each(|number| index.insert(hash, number));
        let comparisons = Cell::new(0);
        let never = |_| comparisons.replace(comparisons.get() + 1) == usize::MAX;
        assert_eq!(index.find(hash, never), None);
        assert_eq!(comparisons.get(), PROBES);
        assert_eq!(index.find(hash, |number| number == 4999), Some(4999));
    }
}
