//! Storage and caps for the strings that both ends remember.

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use super::NONE;

/// The longest key or variant name that a slot can have.
pub const MAX_NAME_LEN: usize = 64;

/// Numbered strings, end to end, behind those of a dictionary. The caps keep their numbers within `u16`.
#[derive(Clone, Default)]
pub struct Texts {
    all: String,
    spans: Vec<(u32, u32)>,
    frozen: Option<Arc<Texts>>,
    /// The dictionary's count of strings, and of their bytes.
    frozen_len: usize,
    frozen_bytes: usize,
}

impl Texts {
    #[inline]
    pub fn len(&self) -> usize {
        self.frozen_len + self.spans.len()
    }

    /// The strings that are not the dictionary's, and their bytes.
    #[inline]
    pub fn own_size(&self) -> (usize, usize) {
        (self.spans.len(), self.all.len())
    }

    pub fn own_capacity(&self) -> usize {
        self.all.capacity() + self.spans.capacity() * size_of::<(u32, u32)>()
    }

    /// The position that the next string will have.
    #[inline]
    pub fn end(&self) -> usize {
        self.frozen_bytes + self.all.len()
    }

    pub fn push(&mut self, text: &str) -> u16 {
        let needed = self.all.len() + text.len();
        if needed > self.all.capacity() {
            // Growing to powers of two keeps the capacity within the caps, which are powers of two as well.
            self.all.reserve_exact(needed.next_power_of_two().max(128) - self.all.len());
        }
        self.spans.push((self.all.len() as u32, needed as u32));
        self.all.push_str(text);
        (self.len() - 1) as u16
    }

    /// Gives an earlier string another number. Only version 1 does, which has no dictionaries.
    pub fn push_again(&mut self, number: u16) {
        self.spans.push(self.spans[usize::from(number)]);
    }

    /// The storage that holds a string, and where.
    #[inline(always)]
    fn locate(&self, number: u16) -> (&Self, usize, usize) {
        let (texts, (start, end)) =
            match (self.spans.get(usize::from(number).wrapping_sub(self.frozen_len)), &self.frozen) {
                (Some(&span), _) => (self, span),
                (None, Some(frozen)) => (&**frozen, frozen.spans[usize::from(number)]),
                (None, None) => unreachable!("numbers are checked where they enter the memory"),
            };
        (texts, start as usize, end as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, number: u16) -> &str {
        let (texts, start, end) = self.locate(number);
        &texts.all[start..end]
    }

    #[inline(always)]
    pub fn bytes(&self, number: u16) -> &[u8] {
        let (texts, start, end) = self.locate(number);
        &texts.all.as_bytes()[start..end]
    }

    #[inline(always)]
    pub fn len_of(&self, number: u16) -> usize {
        let (_, start, end) = self.locate(number);
        end - start
    }

    /// How far before the [`end`](Self::end) a string starts, or 0 for `NONE`.
    #[inline]
    pub fn distance_to(&self, number: u16) -> usize {
        if number == NONE {
            return 0;
        }
        let (texts, start, _) = self.locate(number);
        self.end() - (texts.frozen_bytes + start)
    }

    /// The bytes from a position below [`end`](Self::end), up to the end of the dictionary's or of the others.
    #[inline(always)]
    pub fn from(&self, position: usize) -> &[u8] {
        let (all, start) = self.around(position);
        &all[start..]
    }

    /// The dictionary's bytes or the others, and where `position` is in them.
    #[inline(always)]
    pub fn around(&self, position: usize) -> (&[u8], usize) {
        match (position.checked_sub(self.frozen_bytes), &self.frozen) {
            (None, Some(frozen)) => (frozen.all.as_bytes(), position),
            (start, _) => (self.all.as_bytes(), start.unwrap_or(0)),
        }
    }

    #[inline(always)]
    pub fn matches(&self, number: u16, text: &str) -> bool {
        same_bytes(self.bytes(number), text.as_bytes())
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.spans.clear();
    }

    /// The same strings as a dictionary's. If they are that already, they stay so.
    pub fn frozen(self) -> Self {
        match self.own_size() {
            (0, _) => self,
            (frozen_len, frozen_bytes) => {
                Self { frozen: Some(Arc::new(self)), frozen_len, frozen_bytes, ..Self::default() }
            }
        }
    }
}

/// Most names and words are short, and for those a call to `memcmp` costs more than the comparison.
#[inline(always)]
pub fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        (left.first_chunk::<N>() == right.first_chunk()) & (left.last_chunk::<N>() == right.last_chunk())
    }

    match left.len() {
        len if len != right.len() => false,
        0 => true,
        len @ 1..4 => same_ends::<1>(left, right) & (left[len / 2] == right[len / 2]),
        4..8 => same_ends::<4>(left, right),
        8..=16 => same_ends::<8>(left, right),
        _ => left == right,
    }
}
