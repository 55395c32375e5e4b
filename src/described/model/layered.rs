//! A table whose first entries may belong to a dictionary, which is shared and never changes.

use alloc::{sync::Arc, vec::Vec};
use core::ops::{Index, IndexMut};

/// An entry of the dictionary is copied when it is first changed, so a message pays only for those that it uses.
#[derive(Clone)]
pub struct Layered<T> {
    /// The entries from `first_own` on.
    own: Vec<T>,
    first_own: usize,
    frozen: Option<Arc<[T]>>,
    /// For each entry below `first_own`, one more than its place in `thawed`, or 0. Empty until one is thawed.
    places: Vec<u16>,
    thawed: Vec<(u16, T)>,
}

impl<T> Default for Layered<T> {
    fn default() -> Self {
        Self::sparse(0)
    }
}

impl<T> Layered<T> {
    /// `len` entries that take no memory until they are [`set`](Self::set).
    pub const fn sparse(len: usize) -> Self {
        Self { own: Vec::new(), first_own: len, frozen: None, places: Vec::new(), thawed: Vec::new() }
    }

    /// A table that starts with `entries`, and returns to them when it is cleared.
    pub fn frozen(entries: impl IntoIterator<Item = T>) -> Self {
        let entries: Arc<[T]> = entries.into_iter().collect();
        Self { first_own: entries.len(), frozen: Some(entries), ..Self::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.first_own + self.own.len()
    }

    #[inline]
    pub fn own_len(&self) -> usize {
        self.own.len()
    }

    /// Appends an entry and returns its number. The format's caps keep those within `u16`.
    #[inline]
    pub fn push(&mut self, entry: T) -> u16 {
        self.own.push(entry);
        (self.len() - 1) as u16
    }

    #[inline]
    pub fn clear(&mut self) {
        self.own.clear();
        self.thawed.iter().for_each(|&(id, _)| self.places[usize::from(id)] = 0);
        self.thawed.clear();
    }

    /// The entries that are not as the dictionary has them.
    pub fn changed(&mut self) -> impl Iterator<Item = &mut T> {
        self.own.iter_mut().chain(self.thawed.iter_mut().map(|(_, entry)| entry))
    }

    /// An entry below `first_own`, unless it has never been set.
    #[inline(always)]
    pub fn lower(&self, id: u16) -> Option<&T> {
        match self.places.get(usize::from(id)) {
            Some(&place @ 1..) => Some(&self.thawed[usize::from(place - 1)].1),
            _ => self.frozen.as_ref()?.get(usize::from(id)),
        }
    }

    /// Replaces an entry below `first_own`.
    #[inline(always)]
    pub fn set(&mut self, id: u16, entry: T) {
        match self.places.get(usize::from(id)) {
            Some(&place @ 1..) => self.thawed[usize::from(place - 1)].1 = entry,
            _ => self.add_thawed(id, entry),
        }
    }

    #[cold]
    fn make_places(&mut self) {
        self.places = alloc::vec![0; self.first_own];
    }

    #[inline]
    fn add_thawed(&mut self, id: u16, entry: T) {
        if self.places.is_empty() {
            self.make_places();
        }
        self.thawed.push((id, entry));
        self.places[usize::from(id)] = self.thawed.len() as u16;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_dictionary(&self, id: u16) -> &T {
        self.lower(id).expect("numbers are checked where they enter the memory")
    }
}

impl<T: Copy> Layered<T> {
    #[inline(never)]
    fn thaw(&mut self, id: u16) -> &mut T {
        if let Some(&place @ 1..) = self.places.get(usize::from(id)) {
            return &mut self.thawed[usize::from(place - 1)].1;
        }
        if self.places.is_empty() {
            self.make_places();
        }
        let place = self.thawed.len();
        self.places[usize::from(id)] = place as u16 + 1;
        let frozen = self.frozen.as_deref().unwrap_or_default();
        self.thawed.extend(frozen[id.into()..][..1].iter().map(|&entry| (id, entry)));
        &mut self.thawed[place].1
    }
}

impl<T> Index<u16> for Layered<T> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index(&self, id: u16) -> &T {
        match self.own.get(usize::from(id).wrapping_sub(self.first_own)) {
            Some(entry) => entry,
            None => self.of_dictionary(id),
        }
    }
}

impl<T: Copy> IndexMut<u16> for Layered<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn index_mut(&mut self, id: u16) -> &mut T {
        let place = usize::from(id).wrapping_sub(self.first_own);
        if place < self.own.len() { &mut self.own[place] } else { self.thaw(id) }
    }
}
