//! Writes version 2's numbers, strings and bytes, and makes every choice that the format leaves open for them.

mod copies;
mod forms;
mod number;
mod pattern;
mod phrase;
mod shortage;
mod spell;
mod tuning;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::mem;

use copies::{Copy, Finder};
use forms::{Integer, Unsigned};
use pattern::Filling;
pub(super) use tuning::{NumberNotes, PhraseNotes};

use super::index::{Hash, Index, Sightings};
use super::memory::WriterMemory;
use super::serializer::{Manner, Serializer};
use super::wire::Wire;
use crate::described::model::leaves::{MAX_LISTED_WORDS, MAX_WORDS};
use crate::described::model::number::Number;
use crate::described::model::phrase::MOST_HOLES;
use crate::described::model::{
    Cells, KEPT_SCRATCH, Kind, Leaves, REPEATED_BYTES_PER_STEP, Shape, SlotId, alphabet, blob,
};
use crate::error::Result;

/// Positions in the window are `u32`, so longer strings are written as they are.
const LONGEST_COMPRESSED: usize = 1 << 28;

/// What only the writer keeps: its indexes, what it would have under other guesses, and scratch space.
#[derive(Clone, Default)]
pub(super) struct Compressor {
    words: Index<32768>,
    /// By text and coder.
    skeletons: Index,
    /// Skeletons that have come once.
    met: Sightings,
    finder: Finder,
    trial_numbers: Cells<Number>,
    trial_words: Cells<u16>,
    /// When a coder last had a number, by the count of its numbers.
    trial_lists: Cells<u16>,
    shortage: shortage::Shortage,
    /// For a dictionary's learner: the bytes that it may fill.
    pub(super) room: Option<usize>,

    copies: Vec<Copy>,
    fillings: Vec<Filling>,
    skeleton: String,
    bytes: Vec<u8>,
    hex: String,
}

impl Compressor {
    #[cold]
    pub(super) fn boxed() -> Box<Self> {
        Box::default()
    }

    /// With the indexes of a dictionary.
    pub(super) fn of(leaves: &Leaves<(), ()>) -> Self {
        let mut compressor = Self { finder: Finder::of(&leaves.words), ..Self::default() };
        (0..leaves.words.len() as u16)
            .for_each(|word| compressor.words.insert(Hash::of(leaves.words.bytes(word)), word));
        for coder in 0..leaves.phrases.len() as u16 {
            let listed = leaves.phrases[coder].choices[crate::described::model::phrase::SKELETONS].recent;
            for skeleton in leaves.word_lists.entries(listed) {
                let hash = Hash::of(leaves.words.bytes(leaves.skeletons[skeleton].word));
                compressor.skeletons.insert(hash.within(coder), skeleton);
            }
        }
        Self { words: compressor.words.frozen(), skeletons: compressor.skeletons.frozen(), ..compressor }
    }

    pub(super) fn clear(&mut self) {
        self.words.restart();
        self.skeletons.restart();
        self.met.clear();
        self.finder.clear();
        self.trial_numbers.clear();
        self.trial_words.clear();
        self.trial_lists.clear();
        self.shortage.clear();
    }

    /// Whether a restart would give back room that the present traffic lacks.
    pub(super) fn wants_restart(&mut self, messages: u64, leaves: &Leaves<NumberNotes, PhraseNotes>) -> bool {
        let lists_are_full = leaves.word_lists.added() >= MAX_LISTED_WORDS;
        self.room.is_none()
            && self.shortage.review(messages, lists_are_full, |coder| leaves.numbers[coder].side.schedule.seen)
    }

    #[inline]
    pub(super) fn tidy(&mut self) {
        if (self.bytes.capacity() | self.hex.capacity() | (self.copies.capacity() * size_of::<Copy>())) > KEPT_SCRATCH {
            (self.bytes, self.hex, self.copies) = Default::default();
        }
    }
}

/// Everything that writing a number or a string touches.
struct Writer<'w, 'a> {
    wire: &'w mut Wire<'a>,
    leaves: &'w mut Leaves<NumberNotes, PhraseNotes>,
    compressor: &'w mut Compressor,
}

impl Writer<'_, '_> {
    /// Whether a dictionary's learner has taken in all that it may. Its messages need not be readable.
    #[inline(always)]
    fn is_closed(&self) -> bool {
        self.compressor
            .room
            .is_some_and(|room| self.leaves.weight() > room || self.leaves.words.len() > MAX_WORDS - 2 * MOST_HOLES)
    }
}

impl<'a> Serializer<'a> {
    /// `coder` finds the slot's coder, and may forget all that was learned to make room for it.
    #[inline(always)]
    fn writer(&mut self, coder: impl FnOnce(&mut WriterMemory) -> u16) -> (Writer<'_, 'a>, u16) {
        let memory = &mut *self.memory;
        let was_full = memory.leaves.is_full();
        let coder = coder(memory);
        let compressor = memory.compressor.get_or_insert_with(Compressor::boxed);
        if was_full && memory.leaves.words.own_size().0 == 0 {
            compressor.clear();
        }
        (Writer { wire: &mut self.wire, leaves: &mut memory.leaves, compressor }, coder)
    }

    #[inline(always)]
    fn number(&mut self, slot: SlotId, value: impl forms::Fit) -> Result<()> {
        self.expect(slot, Kind::Number)?;
        let (mut writer, coder) = self.writer(|memory| memory.leaves.number_coder(&mut memory.slots, slot));
        writer.number(coder, value)
    }

    #[inline(never)]
    pub(super) fn compressed_integer(&mut self, slot: SlotId, number: u64, signed: bool) -> Result<()> {
        match i64::try_from(number) {
            Err(_) if !signed => self.number(slot, Unsigned(number)),
            _ => self.number(slot, Integer(number as i64)),
        }
    }

    #[inline(never)]
    pub(super) fn compressed_f64(&mut self, slot: SlotId, value: f64) -> Result<()> {
        self.number(slot, value)
    }

    #[inline(never)]
    pub(super) fn compressed_f32(&mut self, slot: SlotId, value: f32) -> Result<()> {
        self.number(slot, value)
    }

    /// A length, or which variant. It is no sibling of the numbers around it.
    #[inline(never)]
    pub(super) fn count(&mut self, slot: SlotId, count: u64) -> Result<()> {
        let (mut writer, coder) = self.writer(|memory| memory.leaves.number_coder(&mut memory.slots, slot));
        let context = writer.leaves.context;
        writer.number(coder, Integer(count as i64)).map(|()| writer.leaves.context = context)
    }

    #[inline(never)]
    pub(super) fn flag(&mut self, slot: SlotId, kind: Kind, answer: bool) -> Result<()> {
        self.expect(slot, kind)?;
        if self.memory.slots[slot].flag.is_surely(answer) {
            return self.wire.put_rare(false);
        }
        self.wire.put_flag(&mut self.memory.slots[slot].flag, answer).map(drop)
    }

    #[inline(never)]
    pub(super) fn compressed_string(&mut self, slot: SlotId, text: &str) -> Result<()> {
        if !self.remember_strings || text.len() > LONGEST_COMPRESSED {
            self.expect(slot, Kind::Text)?;
            return self.spell(slot, text.as_bytes());
        }
        self.expect(slot, Kind::Phrase)?;
        self.phrase_inline(slot, text)
    }

    #[inline(never)]
    pub(super) fn phrase(&mut self, slot: SlotId, text: &str) -> Result<()> {
        self.phrase_inline(slot, text)
    }

    #[inline(always)]
    fn phrase_inline(&mut self, slot: SlotId, text: &str) -> Result<()> {
        let (mut writer, coder) = self.writer(|memory| memory.leaves.phrase_coder(&mut memory.slots, slot));
        writer.phrase(coder, text, false)
    }

    #[inline]
    pub(super) fn compresses_bytes(&self, len: usize) -> bool {
        self.manner == Manner::Compressed && self.remember_strings && len <= LONGEST_COMPRESSED / 2
    }

    /// Writes a sequence of bytes.
    pub(super) fn blob_from(&mut self, slot: SlotId, elements: impl Iterator<Item = u8>) -> Result<()> {
        let mut bytes = mem::take(&mut self.memory.compressor().bytes);
        bytes.clear();
        bytes.extend(elements);
        let outcome = self.blob(slot, &bytes, true);
        self.memory.compressor().bytes = bytes;
        outcome
    }

    /// Bytes go as a string: as they are if they are text, and else in hexadecimal, at four bits a letter.
    #[inline(never)]
    pub(super) fn blob(&mut self, slot: SlotId, bytes: &[u8], is_list: bool) -> Result<()> {
        /// Binary data this short is often UTF-8 by chance.
        const CHANCE: usize = 8;
        let before = self.memory.slots[slot].shape.now;
        let stays_hex = before.kind == Kind::Blob && before.parameter & blob::HEX != 0 && bytes.len() < CHANCE;
        let text = str::from_utf8(bytes).ok().filter(|_| !stays_hex);
        let parameter = if is_list { blob::LIST } else { 0 } | if text.is_none() { blob::HEX } else { 0 };
        self.expect_shape(slot, Shape { kind: Kind::Blob, parameter })?;
        self.wire.repeated_bytes += bytes.len() as u64 * REPEATED_BYTES_PER_STEP;
        if let Some(text) = text {
            return self.phrase(slot, text);
        }
        let mut hex = mem::take(&mut self.memory.compressor().hex).into_bytes();
        hex.clear();
        hex.extend(bytes.iter().flat_map(|byte| [byte >> 4, byte & 15].map(|half| alphabet::HEX[usize::from(half)])));
        let hex = String::from_utf8(hex).unwrap_or_default();
        let outcome = self.phrase(slot, &hex);
        self.memory.compressor().hex = hex;
        outcome
    }
}
