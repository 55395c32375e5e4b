//! Finds pieces of a new string in earlier text. Each position costs a fixed number of looks, so time is linear.

use alloc::{sync::Arc, vec::Vec};

use crate::described::model::Texts;
use crate::described::model::phrase::SHORTEST_COPY;

/// Places are found by their first few bytes and by many, since the latest place with the few is seldom the best.
const FEW: usize = 5;
const MANY: usize = 16;
const LEAST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 16;

/// About what a copy costs, without its distance.
const COPY_BITS: usize = 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Copy {
    pub(super) start: u32,
    pub(super) len: u32,
    pub(super) distance: u32,
}

/// For each hash, the latest position that had it. Any position is harmless, since its bytes are compared.
#[derive(Clone, Default)]
struct Table(Vec<u32>);

impl Table {
    #[inline(always)]
    fn cell(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.0.len() as u64) >> 32) as usize
    }

    /// A cell is chosen by the top bits of a hash, so each one becomes two.
    fn grow_for(&mut self, bytes: usize) {
        if self.0.is_empty() {
            self.0.resize(LEAST_CELLS, 0);
        }
        while self.0.len() < bytes.saturating_mul(2).min(MOST_CELLS) {
            self.0.resize(self.0.len() * 2, 0);
            (0..self.0.len()).rev().for_each(|cell| self.0[cell] = self.0[cell / 2]);
        }
    }

    #[inline(always)]
    fn replace(&mut self, hash: u32, position: usize) -> usize {
        let cell = self.cell(hash);
        core::mem::replace(&mut self.0[cell], position as u32) as usize
    }

    #[inline(always)]
    fn insert(&mut self, text: &[u8], position: usize) {
        for hash in [hash_of_few(text), hash_of_many(text)].into_iter().flatten() {
            self.replace(hash, position);
        }
    }
}

#[inline(always)]
fn mix(word: u64) -> u32 {
    (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

#[inline(always)]
fn hash_of_few(text: &[u8]) -> Option<u32> {
    let &[a, b, c, d, e] = text.first_chunk::<FEW>()?;
    Some(mix(u64::from(u32::from_le_bytes([a, b, c, d])) << 24 | u64::from(e) << 56))
}

#[inline(always)]
fn hash_of_many(text: &[u8]) -> Option<u32> {
    let both = u128::from_le_bytes(*text.first_chunk::<MANY>()?);
    Some(mix((both as u64).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(32) ^ (both >> 64) as u64))
}

#[inline(always)]
fn common_len(left: &[u8], right: &[u8]) -> usize {
    let mut len = 0;
    while let (Some(left), Some(right)) = (left[len..].first_chunk(), right[len..].first_chunk()) {
        match u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right) {
            0 => len += 8,
            differing => return len + differing.trailing_zeros() as usize / 8,
        }
    }
    len + left[len..].iter().zip(&right[len..]).take_while(|(left, right)| left == right).count()
}

#[derive(Clone, Default)]
pub(super) struct Finder {
    own: Table,
    frozen: Option<Arc<Table>>,
}

impl Finder {
    /// With every position of a dictionary's words.
    pub(super) fn of(words: &Texts) -> Self {
        let mut table = Table::default();
        table.grow_for(words.end());
        (0..words.end()).for_each(|position| table.insert(words.from(position), position));
        Self { own: Table::default(), frozen: Some(Arc::new(table)) }
    }

    pub(super) fn clear(&mut self) {
        self.own.0.clear();
    }

    /// Appends the copies of `text`, which stands behind `words`. One at `distance` is the cheapest.
    pub(super) fn find(
        &mut self,
        words: &Texts,
        text: &[u8],
        mut distance: usize,
        letter_bits: u32,
        copies: &mut Vec<Copy>,
    ) {
        self.own.grow_for(words.own_size().1 + text.len());
        let first = words.end();
        let around =
            |position: usize| if position >= first { (text, position - first) } else { words.around(position) };
        let (mut at, mut done) = (0, 0);
        while at + SHORTEST_COPY <= text.len() {
            let (rest, here) = (&text[at..], first + at);
            let (mut best, mut best_gain) = (Copy::default(), 0);
            let mut consider = |from: usize| {
                if from >= here {
                    return;
                }
                let (source, start) = around(from);
                let ahead = common_len(&source[start..], rest);
                if ahead < SHORTEST_COPY {
                    return;
                }
                let behind =
                    text[done..at].iter().rev().zip(source[..start].iter().rev()).take_while(|(a, b)| a == b).count();
                let cost =
                    COPY_BITS + if here - from == distance { 0 } else { 3 + (here - from).ilog2().max(10) as usize };
                let gain = ((ahead + behind) * letter_bits as usize).saturating_sub(cost);
                if gain > best_gain {
                    (best, best_gain) = (
                        Copy {
                            start: (at - behind) as u32,
                            len: (ahead + behind) as u32,
                            distance: (here - from) as u32,
                        },
                        gain,
                    );
                }
            };
            // A string that differs from an earlier one in a few places goes on at the same distance.
            if at - done < 24 {
                consider(here.wrapping_sub(distance));
            }
            for hash in [hash_of_many(rest), hash_of_few(rest)].into_iter().flatten() {
                consider(self.own.replace(hash, here));
                if let Some(frozen) = &self.frozen {
                    consider(frozen.0[frozen.cell(hash)] as usize);
                }
            }
            if best_gain == 0 {
                // Text with nothing to find is passed ever faster.
                at += 1 + (at - done) / 64;
                continue;
            }
            (done, distance) = ((best.start + best.len) as usize, best.distance as usize);
            // What straddles the copy's end is new.
            for start in [done.saturating_sub(12), done.saturating_sub(6), done - 2] {
                if start > at {
                    self.own.insert(&text[start..], first + start);
                }
            }
            copies.push(best);
            at = done;
        }
    }
}
