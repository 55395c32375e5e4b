//! Writes version 2's numbers, strings and bytes, and makes every choice that the format leaves open for them.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::copies::Finder;
use super::forms::{Fit, Integer, Unsigned};
use super::index::{Hash, Index, Sightings};
use super::memory::WriterMemory;
use super::predictors::{NumberStatistics, StringStatistics};
use super::shortage::Shortage;
use super::templates::Filling;
use super::writer::{Coding, Writer};
use crate::described::coding::KEPT_SCRATCH;
use crate::described::coding::cache::Cache;
use crate::described::kind::{Kind, blob_bits};
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::SlotId;
use crate::described::values::blob;
use crate::described::values::form::Number;
use crate::described::values::spelling::Match;
use crate::described::values::state::{MAX_LISTED_WORDS, MAX_WORDS, State};
use crate::described::values::string::TEMPLATES;
use crate::described::values::template::MOST_PLACEHOLDERS;
use crate::described::wire::REPEATED_BYTES_PER_STEP;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// Positions in the window are `u32`, so longer strings are written as they are.
const LONGEST_COMPRESSED: usize = 1 << 28;

/// What only the writer keeps: its indexes, what it would have under other guesses, and scratch space.
#[derive(Clone, Default)]
pub struct Compressor {
    pub words: Index<32768>,
    /// By text and coder.
    pub templates: Index,
    /// Templates that have come once.
    pub met: Sightings,
    pub finder: Finder,
    pub trial_numbers: Cache<Number>,
    pub trial_words: Cache<u16>,
    /// When a coder last had a number, by the count of its numbers.
    pub trial_lists: Cache<u16>,
    pub shortage: Shortage,
    /// For a dictionary's learner: the bytes that it may fill.
    pub room: Option<usize>,

    pub copies: Vec<Match>,
    pub fillings: Vec<Filling>,
    pub template: String,
    pub bytes: Vec<u8>,
    pub hex: String,
}

impl Compressor {
    #[cold]
    pub fn boxed() -> Box<Self> {
        Box::default()
    }

    /// With the indexes of a dictionary.
    pub fn of(state: &State<(), ()>) -> Self {
        let mut compressor = Self { finder: Finder::of(&state.words), ..Self::default() };
        (0..state.words.len() as u16).for_each(|word| compressor.words.insert(Hash::of(state.words.bytes(word)), word));
        for coder in 0..state.strings.len() as u16 {
            let listed = state.strings[coder].choices[TEMPLATES].recent;
            for template in state.word_lists.entries(listed) {
                let hash = Hash::of(state.words.bytes(state.templates[template].word));
                compressor.templates.insert(hash.within(coder), template);
            }
        }
        Self { words: compressor.words.frozen(), templates: compressor.templates.frozen(), ..compressor }
    }

    pub fn clear(&mut self) {
        self.words.restart();
        self.templates.restart();
        self.met.clear();
        self.finder.clear();
        self.trial_numbers.clear();
        self.trial_words.clear();
        self.trial_lists.clear();
        self.shortage.clear();
    }

    /// Whether a restart would give back room that the present traffic lacks.
    pub fn wants_restart(&mut self, messages: u64, state: &State<NumberStatistics, StringStatistics>) -> bool {
        let lists_are_full = state.word_lists.added() >= MAX_LISTED_WORDS;
        self.room.is_none()
            && self.shortage.review(messages, lists_are_full, |coder| state.numbers[coder].side.schedule.seen)
    }

    #[inline]
    pub fn tidy(&mut self) {
        if (self.bytes.capacity() | self.hex.capacity() | (self.copies.capacity() * size_of::<Match>())) > KEPT_SCRATCH
        {
            (self.bytes, self.hex, self.copies) = Default::default();
        }
    }
}

/// Everything that writing a number or a string touches.
pub struct Coders<'w, 'a> {
    pub wire: &'w mut WireWriter<'a>,
    pub state: &'w mut State<NumberStatistics, StringStatistics>,
    pub compressor: &'w mut Compressor,
}

impl Coders<'_, '_> {
    /// Whether a dictionary's learner has taken in all that it may. Its messages need not be readable.
    #[inline(always)]
    pub fn is_closed(&self) -> bool {
        self.compressor.room.is_some_and(|room| {
            self.state.weight() > room || self.state.words.len() > MAX_WORDS - 2 * MOST_PLACEHOLDERS
        })
    }
}

impl<'a> Writer<'a> {
    /// `coder` finds the slot's coder, and may forget all that was learned to make room for it.
    #[inline(always)]
    fn coders(&mut self, coder: impl FnOnce(&mut WriterMemory) -> u16) -> (Coders<'_, 'a>, u16) {
        let memory = &mut *self.memory;
        let was_full = memory.state.is_full();
        let coder = coder(memory);
        let compressor = memory.compressor.get_or_insert_with(Compressor::boxed);
        if was_full && memory.state.words.own_size().0 == 0 {
            compressor.clear();
        }
        (Coders { wire: &mut self.wire, state: &mut memory.state, compressor }, coder)
    }

    #[inline(always)]
    fn number(&mut self, slot: SlotId, value: impl Fit) -> Result<()> {
        self.expect(slot, Kind::Number)?;
        let (mut coders, coder) = self.coders(|memory| memory.state.number_coder(&mut memory.slots, slot));
        coders.number(coder, value)
    }

    #[inline(never)]
    pub fn compressed_integer(&mut self, slot: SlotId, number: u64, signed: bool) -> Result<()> {
        match i64::try_from(number) {
            Err(_) if !signed => self.number(slot, Unsigned(number)),
            _ => self.number(slot, Integer(number as i64)),
        }
    }

    #[inline(never)]
    pub fn compressed_f64(&mut self, slot: SlotId, value: f64) -> Result<()> {
        self.number(slot, value)
    }

    #[inline(never)]
    pub fn compressed_f32(&mut self, slot: SlotId, value: f32) -> Result<()> {
        self.number(slot, value)
    }

    /// A length, or which variant. It is no sibling of the numbers around it.
    #[inline(never)]
    pub fn count(&mut self, slot: SlotId, count: u64) -> Result<()> {
        let (mut coders, coder) = self.coders(|memory| memory.state.number_coder(&mut memory.slots, slot));
        let context = coders.state.context;
        coders.number(coder, Integer(count as i64)).map(|()| coders.state.context = context)
    }

    #[inline(never)]
    pub fn flag(&mut self, slot: SlotId, kind: Kind, answer: bool) -> Result<()> {
        self.expect(slot, kind)?;
        if self.memory.slots[slot].flag.is_surely(answer) {
            return self.wire.put_rare(false);
        }
        self.wire.put_flag(&mut self.memory.slots[slot].flag, answer).map(drop)
    }

    #[inline(never)]
    pub fn compressed_string(&mut self, slot: SlotId, text: &str) -> Result<()> {
        if !self.remember_strings || text.len() > LONGEST_COMPRESSED {
            self.expect(slot, Kind::Text)?;
            return self.spell(slot, text.as_bytes());
        }
        self.expect(slot, Kind::Str)?;
        self.coded_string_inline(slot, text)
    }

    #[inline(never)]
    pub fn coded_string(&mut self, slot: SlotId, text: &str) -> Result<()> {
        self.coded_string_inline(slot, text)
    }

    #[inline(always)]
    fn coded_string_inline(&mut self, slot: SlotId, text: &str) -> Result<()> {
        let (mut coders, coder) = self.coders(|memory| memory.state.string_coder(&mut memory.slots, slot));
        coders.string(coder, text, false)
    }

    #[inline]
    pub fn compresses_bytes(&self, len: usize) -> bool {
        self.coding == Coding::Compressed && self.remember_strings && len <= LONGEST_COMPRESSED / 2
    }

    /// Writes a sequence of bytes.
    pub fn blob_from(&mut self, slot: SlotId, elements: impl Iterator<Item = u8>) -> Result<()> {
        let mut bytes = mem::take(&mut self.memory.compressor().bytes);
        bytes.clear();
        bytes.extend(elements);
        let outcome = self.blob(slot, &bytes, true);
        self.memory.compressor().bytes = bytes;
        outcome
    }

    /// Bytes go as a string: as they are if they are text, and else in hexadecimal, at four bits a letter.
    #[inline(never)]
    pub fn blob(&mut self, slot: SlotId, bytes: &[u8], is_list: bool) -> Result<()> {
        /// Binary data this short is often UTF-8 by chance.
        const CHANCE: usize = 8;
        let before = self.memory.slots[slot].shape.now;
        let stays_hex = before.kind == Kind::Blob && before.parameter & blob_bits::HEX != 0 && bytes.len() < CHANCE;
        let text = str::from_utf8(bytes).ok().filter(|_| !stays_hex);
        let parameter = if is_list { blob_bits::LIST } else { 0 } | if text.is_none() { blob_bits::HEX } else { 0 };
        self.expect_shape(slot, Shape { kind: Kind::Blob, parameter })?;
        self.wire.repeat(bytes.len() as u64 * REPEATED_BYTES_PER_STEP);
        if let Some(text) = text {
            return self.coded_string(slot, text);
        }
        let mut hex = mem::take(&mut self.memory.compressor().hex);
        blob::to_hex(bytes, &mut hex);
        let outcome = self.coded_string(slot, &hex);
        self.memory.compressor().hex = hex;
        outcome
    }
}
