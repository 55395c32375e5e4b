//! The lanes and surprises of one message, and the sizes and flags that read from them.

use std::collections::{BTreeSet, VecDeque};

use super::Rule;
use super::codes::{Bits, k_of, length};

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub usual: i32,
    pub seen: i32,
}

impl Size {
    pub fn settled(k: usize) -> Self {
        Self { usual: 64 * k as i32, seen: 4 }
    }

    pub fn like(self) -> Self {
        Self { seen: self.seen.min(2), ..self }
    }

    pub fn k(self) -> u32 {
        k_of(self.usual)
    }

    pub fn learn(&mut self, x: u64) {
        self.usual += (64 * length(x) - self.usual) >> (self.seen - 1).max(0);
        self.seen = 4.min(self.seen + 1);
    }
}

/// `None` is blank.
pub type Doubt = Option<u8>;

pub fn missed(doubt: u8) -> u8 {
    if doubt == 0 { 4 } else { 48.min(doubt + 12) }
}

#[derive(Clone, Copy, Default)]
pub struct Flag {
    pub doubt: Doubt,
    pub usual: bool,
}

impl Flag {
    pub fn is_surely(self, answer: bool) -> bool {
        self.doubt == Some(0) && self.usual == answer
    }

    /// Says which case it was.
    pub fn learn(&mut self, answer: bool) -> u64 {
        let (case, usual, doubt) = match self.doubt {
            None => (0, answer, 2),
            Some(doubt) if answer == self.usual => (1, answer, doubt.saturating_sub(1)),
            Some(doubt) if missed(doubt) == 48 => (2, answer, 24),
            Some(doubt) => (3 + u64::from(doubt == 0), self.usual, missed(doubt)),
        };
        *self = Self { doubt: Some(doubt), usual };
        case
    }
}

#[derive(Clone, Default)]
pub struct Input {
    pub bytes: VecDeque<u8>,
    pub lane: Bits,
    /// Only version 1 has a lane for them.
    pub surprises: Bits,
    /// How many steps pass before each surprise that is known.
    pub gaps: VecDeque<u64>,
    pub steps_left: u64,
    pub repeats_left: u64,
    pub used: BTreeSet<Rule>,
}

impl Input {
    pub fn take(&mut self, count: u64) -> Option<Vec<u8>> {
        (0..count).map(|_| self.bytes.pop_front()).collect()
    }

    pub fn little_endian(&mut self, width: u64) -> Option<u128> {
        Some(self.take(width)?.iter().rev().fold(0, |number, &byte| number << 8 | u128::from(byte)))
    }

    /// Counts bytes against the limit.
    pub fn repeat(&mut self, count: usize) -> Option<()> {
        self.repeats_left = self.repeats_left.checked_sub(count as u64)?;
        Some(())
    }

    /// Reads a gap of version 1.
    pub fn next_gap(&mut self) -> Option<()> {
        self.gaps.extend(self.surprises.unsigned()?.checked_sub(1));
        Some(())
    }

    /// Takes a step, and says whether it is a surprise.
    pub fn rare(&mut self) -> Option<bool> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        match self.gaps.front_mut() {
            Some(0) => return self.gaps.pop_front().map(|_| true),
            Some(gap) => *gap -= 1,
            None => {}
        }
        Some(false)
    }

    pub fn size(&mut self, size: &mut Size) -> Option<u64> {
        self.lane.sized(size.k()).inspect(|&x| size.learn(x))
    }

    pub fn flag(&mut self, flag: &mut Flag) -> Option<bool> {
        let answer = if flag.doubt == Some(0) { flag.usual != self.rare()? } else { self.lane.bit()? };
        self.used.insert(("flag learns", flag.learn(answer)));
        Some(answer)
    }
}
