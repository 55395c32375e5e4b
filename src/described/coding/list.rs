//! Many short lists in one allocation, so that whatever has one can be copied and cleared for nothing.

use alloc::sync::Arc;
use alloc::vec::Vec;

const LEAST_ROOM: u16 = 4;

/// A list is the entries that the stream has added, and those that it had in the dictionary.
#[derive(Clone, Copy, Default)]
pub struct List {
    start: u32,
    frozen_start: u32,
    len: u16,
    frozen_len: u16,
}

impl List {
    #[inline(always)]
    pub fn len(self) -> usize {
        usize::from(self.len) + usize::from(self.frozen_len)
    }

    /// The same list, for when all that was added so far has been [frozen](Lists::frozen).
    pub fn frozen(self) -> Self {
        if self.len == 0 { self } else { Self { frozen_start: self.start, frozen_len: self.len, start: 0, len: 0 } }
    }
}

/// A list that has been given `MOST` entries loses the oldest quarter of them before it takes another. Once all the
/// lists together have `TOTAL`, none takes any.
#[derive(Clone)]
pub struct Lists<T, const MOST: u16, const TOTAL: usize> {
    /// Each list has room for the next power of two of its length, and moves to the end when it outgrows that.
    own: Vec<T>,
    frozen: Option<Arc<[T]>>,
    /// The entries of all lists together, without the dictionary's.
    added: usize,
}

impl<T, const MOST: u16, const TOTAL: usize> Default for Lists<T, MOST, TOTAL> {
    fn default() -> Self {
        Self { own: Vec::new(), frozen: None, added: 0 }
    }
}

impl<T: Copy + PartialEq, const MOST: u16, const TOTAL: usize> Lists<T, MOST, TOTAL> {
    #[inline]
    pub fn added(&self) -> usize {
        self.added
    }

    pub fn own_capacity(&self) -> usize {
        self.own.capacity() * size_of::<T>()
    }

    pub fn clear(&mut self) {
        self.own.clear();
        self.added = 0;
    }

    /// The same entries as a dictionary's. If they are that already, they stay so.
    pub fn frozen(&self) -> Self {
        Self { frozen: self.frozen.clone().or_else(|| Some(self.own.as_slice().into())), ..Self::default() }
    }

    #[inline(always)]
    fn own(&self, list: List) -> &[T] {
        &self.own[list.start as usize..][..list.len.into()]
    }

    #[inline(always)]
    fn of_dictionary(&self, list: List) -> &[T] {
        self.frozen.as_ref().map_or(&[], |frozen| &frozen[list.frozen_start as usize..][..list.frozen_len.into()])
    }

    /// Oldest first.
    pub fn entries(&self, list: List) -> impl Iterator<Item = T> {
        self.of_dictionary(list).iter().chain(self.own(list)).copied()
    }

    /// Places count from the oldest entry.
    #[inline]
    pub fn at(&self, list: List, place: u64) -> Option<T> {
        let place = usize::try_from(place).ok()?;
        match place.checked_sub(list.frozen_len.into()) {
            Some(place) => self.own(list).get(place).copied(),
            None => self.of_dictionary(list).get(place).copied(),
        }
    }

    /// The first rank that a guess which has failed leaves open, and how many there are from it on.
    #[inline(always)]
    pub fn candidates(&self, list: List, failed: T) -> (usize, usize) {
        let newest = if list.len > 0 {
            self.own.get(list.start as usize + usize::from(list.len - 1))
        } else {
            self.of_dictionary(list).last()
        };
        let first = usize::from(newest == Some(&failed));
        (first, list.len() - first)
    }

    #[inline]
    pub fn push(&mut self, list: &mut List, entry: T) {
        if self.added >= TOTAL {
            return;
        }
        if list.len == 0 {
            list.start = self.own.len() as u32;
            self.own.extend_from_slice(&[entry; LEAST_ROOM as usize]);
        } else {
            if list.len >= LEAST_ROOM && list.len.is_power_of_two() {
                self.make_room(list, entry);
            }
            self.own[list.start as usize + usize::from(list.len)] = entry;
        }
        list.len += 1;
        self.added += 1;
    }

    #[inline(never)]
    fn make_room(&mut self, list: &mut List, filler: T) {
        let (start, len) = (list.start as usize, usize::from(list.len));
        if list.len == MOST {
            self.own.copy_within(start + len / 4..start + len, start);
            list.len -= MOST / 4;
            self.added -= len / 4;
            return;
        }
        list.start = self.own.len() as u32;
        self.own.extend_from_within(start..start + len);
        self.own.resize(self.own.len() + len, filler);
    }

    /// Ranks count from the newest entry.
    #[inline]
    pub fn rank_of(&self, list: List, entry: T) -> Option<usize> {
        let in_dictionary = || Some(usize::from(list.len) + rank_in(self.of_dictionary(list), entry)?);
        rank_in(self.own(list), entry).or_else(in_dictionary)
    }

    /// Makes an entry the newest: by moving it, or by adding a copy if it is the dictionary's.
    #[inline]
    pub fn promote(&mut self, list: &mut List, rank: usize) -> Option<T> {
        let Some(place) = usize::from(list.len).checked_sub(rank.saturating_add(1)) else {
            let entry = *self.of_dictionary(*list).iter().nth_back(rank - usize::from(list.len))?;
            self.push(list, entry);
            return Some(entry);
        };
        let moving = &mut self.own[list.start as usize + place..][..=rank];
        let entry = moving[0];
        match moving {
            [_] => {}
            [first, second] => *first = *second,
            _ => moving.copy_within(1.., 0),
        }
        moving[rank] = entry;
        Some(entry)
    }
}

/// Compares a block at a time with no early exit, which the compiler turns into vector code.
#[inline]
fn rank_in<T: Copy + PartialEq>(entries: &[T], wanted: T) -> Option<usize> {
    const BLOCK: usize = 16;
    let (_, blocks) = entries.as_rchunks::<BLOCK>();
    let lacks =
        |block: &&[T; BLOCK]| size_of::<T>() <= 2 && !block.iter().fold(false, |has, &entry| has | (entry == wanted));
    let passed = blocks.iter().rev().take_while(lacks).count() * BLOCK;
    Some(passed + entries[..entries.len() - passed].iter().rev().position(|&entry| entry == wanted)?)
}
