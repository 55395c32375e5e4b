//! What the writer keeps in order to compress, and the way from a slot to its coders.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::arrays::ArrayScratch;
use super::copies::Finder;
use super::forms::{Fit, Integer, Unsigned};
use super::index::{Hash, Index, Sightings};
use super::memory::WriterMemory;
use super::predictors::{NumberStatistics, StringStatistics};
use super::shortage::Shortage;
use super::templates::Filling;
use super::things::Planner;
use super::trials::Trials;
use super::writer::{Coding, Writer};
use crate::described::coding::KEPT_SCRATCH;
use crate::described::coding::cache::Cache;
use crate::described::kind::Kind;
use crate::described::schema::slots::SlotId;
use crate::described::values::form::Number;
use crate::described::values::spelling::Match;
use crate::described::values::state::{MAX_LISTED_WORDS, MAX_WORDS, State};
use crate::described::values::string::TEMPLATES;
use crate::described::values::template::MOST_PLACEHOLDERS;
use crate::described::version::CoderSet;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// Positions in the window are `u32`, so longer strings are written as they are.
pub const LONGEST_COMPRESSED: usize = 1 << 28;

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
    /// Version 3's.
    pub trials: Trials,
    pub planner: Planner,
    pub arrays: ArrayScratch,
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
        self.trials.clear();
        self.planner.forget_things();
    }

    /// Whether a restart would give back room that the present traffic lacks.
    #[cold]
    pub fn wants_restart(&mut self, messages: u64, state: &State<NumberStatistics, StringStatistics>) -> bool {
        let lists_are_full = state.word_lists.added() >= MAX_LISTED_WORDS;
        self.room.is_none()
            && self.shortage.review(messages, lists_are_full, |coder| {
                let NumberStatistics { schedule, wait, .. } = state.numbers[coder].side;
                schedule.seen ^ wait[0] ^ wait[1].swap_bytes()
            })
    }

    #[inline]
    pub fn tidy(&mut self) {
        if (self.bytes.capacity() | self.hex.capacity() | (self.copies.capacity() * size_of::<Match>())) > KEPT_SCRATCH
        {
            (self.bytes, self.hex, self.copies) = Default::default();
        }
        if self.arrays.capacity() > 4 * KEPT_SCRATCH {
            self.arrays = ArrayScratch::default();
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
    pub fn coders(&mut self, coder: impl FnOnce(&mut WriterMemory) -> u16) -> (Coders<'_, 'a>, u16) {
        let memory = &mut *self.memory;
        let was_full = memory.state.is_full();
        let coder = coder(memory);
        let compressor = memory.compressor.get_or_insert_with(Compressor::boxed);
        if was_full && !memory.state.is_full() {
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
        let scope = self.memory.slots[slot].tracking.scope;
        let (mut coders, coder) = self.coders(|memory| memory.state.number_coder(&mut memory.slots, slot));
        let siblings = coders.state.context.siblings;
        match coders.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => coders.number(coder, Integer(count as i64)),
            CoderSet::Tracking => coders.tracked_number(coder, scope, Integer(count as i64)),
        }
        .map(|()| coders.state.context.siblings = siblings)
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
        if self.coding == Coding::Tracking {
            return self.tracked_string(slot, Kind::Str.into(), text);
        }
        self.expect(slot, Kind::Str)?;
        self.coded_string_inline(slot, text)
    }

    #[inline(never)]
    pub fn coded_string(&mut self, slot: SlotId, text: &str) -> Result<()> {
        self.coded_string_inline(slot, text)
    }

    #[inline(always)]
    pub fn coded_string_inline(&mut self, slot: SlotId, text: &str) -> Result<()> {
        let (mut coders, coder) = self.coders(|memory| memory.state.string_coder(&mut memory.slots, slot));
        coders.string(coder, text, false)
    }
}
