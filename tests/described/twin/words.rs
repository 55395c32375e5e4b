//! The coders and the vocabulary of version 1.

use super::Twin;
use super::codes::{Bits, fold, k_of, length, unfold};

#[derive(Clone, Default)]
pub struct Coder {
    last: u64,
    seen: i32,
    number_size: i32,
    difference_size: i32,
}

impl Coder {
    pub fn with_sizes(size: i32) -> Self {
        Self { number_size: size, difference_size: size, ..Self::default() }
    }

    pub fn read(&mut self, lane: &mut Bits, signed: bool) -> Option<u64> {
        let x = lane.sized(k_of(self.number_size.min(self.difference_size)))?;
        let n = match (self.difference_size < self.number_size, signed) {
            (true, _) => self.last.wrapping_add_signed(unfold(x)),
            (false, true) => unfold(x) as u64,
            (false, false) => x,
        };
        self.number_size +=
            (64 * length(if signed { fold(n as i64) } else { n }) - self.number_size) >> self.seen.min(3);
        self.difference_size +=
            (64 * length(fold(n.wrapping_sub(self.last) as i64)) - self.difference_size) >> (self.seen - 1).clamp(0, 3);
        (self.last, self.seen) = (n, self.seen + 1);
        Some(n)
    }
}

impl Twin {
    pub(super) fn by_coder(&mut self, s: usize, signed: bool) -> Option<u64> {
        self.slots[s].number.read(&mut self.input.lane, signed)
    }

    pub(super) fn spelled(&mut self, s: usize) -> Option<String> {
        let len = self.by_coder(s, false)?;
        String::from_utf8(self.input.take(len)?).ok()
    }

    pub(super) fn word(&mut self, s: usize) -> Option<String> {
        if self.vocabulary.len() == 8192 || self.spelled_bytes >= 261_120 {
            self.uses("emptied for its bytes", self.vocabulary.len() < 8192);
            (self.vocabulary, self.spelled_bytes) = Default::default();
            self.slots.iter_mut().for_each(|slot| slot.words.clear());
        }
        let choice = self.slots[s].choice.read(&mut self.input.lane, false)?;
        self.uses("word", choice.min(2));
        let word = match choice {
            0 => self.spelled(s)?,
            1 => self.vocabulary.iter().nth_back(self.input.lane.unsigned()? as usize)?.clone(),
            _ => self.slots[s].words.get(choice as usize - 2)?.clone(),
        };
        if choice > 0 {
            self.input.repeat(word.len())?;
        }
        self.uses("word too long", word.len() > 1024);
        if choice < 2 && word.len() <= 1024 {
            self.spelled_bytes += if choice == 0 { word.len() } else { 0 };
            self.vocabulary.push(word.clone());
            self.slots[s].words.push(word.clone());
        }
        Some(word)
    }
}
