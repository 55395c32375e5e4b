//! What the writer keeps from one message to the next.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::compressor::Compressor;
use super::index::{Hash, Index, Sightings};
use super::predictors::{NumberStatistics, StringStatistics};
use super::things::Role;
use crate::described::coding::layered::Layered;
use crate::described::coding::size::Size;
use crate::described::coding::texts::Texts;
use crate::described::schema::slots::{Graph, SlotId};
use crate::described::values::state::State;
use crate::described::values::word::WordCount;
use crate::described::version::Version;
use crate::described::wire::DictionaryId;
use crate::described::wire::surprises::Surprises;

/// A stream that has run out of room to learn starts afresh, but no more often than this.
const MESSAGES_BETWEEN_CLEARINGS: u64 = 1024;

#[derive(Clone, Default)]
pub struct WriterMemory {
    pub version: Version,
    pub dictionary: Option<DictionaryId>,
    pub slots: Graph<Statistics>,
    pub names: Texts,
    /// Named fields and variants, by scope and name.
    pub fields: Index,
    pub sightings: Sightings,
    pub variants: Layered<Listed>,
    /// Entries of `variants`, by slot and name.
    pub variant_index: Index,
    /// Version 1's strings.
    pub words: Words,
    /// Version 2's numbers and strings, and what the writer needs to choose among them.
    pub state: State<NumberStatistics, StringStatistics>,
    pub compressor: Option<Box<Compressor>>,
    pub surprises: Surprises,
    /// Messages since the last restart. At 0, all of the above is stale.
    pub messages: u64,
    /// Whether something was not learned for lack of room.
    pub crowded: bool,
}

impl WriterMemory {
    /// How many messages the next one would depend on.
    #[inline]
    pub fn messages_since_restart(&self) -> u64 {
        if self.crowded && self.messages >= MESSAGES_BETWEEN_CLEARINGS { 0 } else { self.messages }
    }

    pub fn forget(&mut self) {
        self.slots.restart();
        self.names.clear();
        self.sightings.clear();
        self.variants.clear();
        self.fields.restart();
        self.variant_index.restart();
        self.words.index.restart();
        self.words.clear();
        self.state.clear();
        if let Some(compressor) = &mut self.compressor {
            compressor.clear();
            compressor.planner.restart();
        }
        self.surprises.clear();
        self.surprises.gaps = Size::FIRST_GAP;
        (self.messages, self.crowded) = (0, false);
    }

    #[inline]
    pub fn compressor(&mut self) -> &mut Compressor {
        self.compressor.get_or_insert_with(Compressor::boxed)
    }

    /// To be called after each message. Gives back the room that an unusually long string has needed.
    #[inline(always)]
    pub fn tidy(&mut self) {
        if let Some(compressor) = &mut self.compressor {
            compressor.tidy();
            if self.messages % MESSAGES_BETWEEN_CLEARINGS == MESSAGES_BETWEEN_CLEARINGS - 1 {
                self.crowded |= compressor.wants_restart(self.messages, &self.state);
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct Words {
    pub count: WordCount,
    pub texts: Texts,
    /// For each entry, its slot and its place in that slot's list.
    pub places: Vec<(SlotId, u16)>,
    /// A string's first entry by its text, and its later ones by text and slot.
    pub index: Index,
}

impl Words {
    pub fn clear(&mut self) {
        self.count = WordCount::default();
        self.texts.clear();
        self.places.clear();
        self.index.clear();
    }
}

/// A variant in the list of a slot.
#[derive(Clone, Copy)]
pub struct Listed {
    pub slot: SlotId,
    pub place: u16,
    pub payload: SlotId,
}

/// All of a name of up to [`NameEnds::WHOLE`] bytes, given its length. For a constant it folds to a constant.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct NameEnds(u64, u64);

impl NameEnds {
    pub const WHOLE: usize = 16;

    #[inline(always)]
    pub fn of(name: &str) -> Self {
        let name = name.as_bytes();
        if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
            Self(u64::from_le_bytes(*first), u64::from_le_bytes(*last))
        } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
            Self(u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into())
        } else if let (Some(&first), Some(&last)) = (name.first(), name.last()) {
            Self(u64::from(first) << 8 | u64::from(name[name.len() / 2]), last.into())
        } else {
            // Unlike the ends of a slot that has no name.
            Self(1, 1)
        }
    }
}

/// The writer's own statistics on a slot, from which it makes its choices.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    /// For a named field: the ends of its name and its length, which settle most comparisons with a key.
    pub name_ends: NameEnds,
    pub name_len: u8,
    /// The slot in which this one was made: for a field, its scope.
    pub parent: SlotId,
    /// How many more slots may be made below it for the sake of maps' keys.
    pub share: u16,
    /// How many options, sequences and tuples lie between it and the nearest field.
    pub unnamed_depth: u8,
    pub holds_elements: bool,
    pub listed_words: u16,
    pub listed_variants: u16,

    /// For a record or an enum: the slot whose fields it uses. Recursive types share one.
    pub scope: OptionalSlot,
    /// What kind of record it is: its type's name, or else its first key.
    pub signature: Hash,
    pub as_scope: Scope,

    /// Integers in a row that would have been better in the other form, raw or adaptive.
    pub streak: u8,
    pub last_raw: u8,
    /// Floats to write raw before trying decimals again, and how many that will be after the next failure.
    pub float_wait: u8,
    pub float_penalty: u8,
    /// In version 2, a bit for each of the latest sequences, set if its length was not that of the one before.
    pub resized: u8,
    /// Rises as strings fail to repeat. Past a point they go unremembered for a while.
    pub word_uncertainty: i16,
    /// Version 1: the entry of the last string. Version 2: the length of the last sequence.
    pub last: u16,
    /// Version 3: what its values need, and a count of its arrays.
    pub role: Role,
    pub arrays: u8,
}

/// An `Option<SlotId>` in half the room, which keeps the statistics of a slot at 56 bytes.
#[derive(Clone, Copy, Default)]
pub struct OptionalSlot(SlotId);

impl OptionalSlot {
    pub fn new(slot: Option<SlotId>) -> Self {
        Self(slot.map_or(0, |slot| slot + 1))
    }

    pub fn get(self) -> Option<SlotId> {
        self.0.checked_sub(1)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Scope {
    /// Its loose field, or `END`.
    pub loose: SlotId,
    pub fields: u16,
    pub newest_field: SlotId,
    /// How many fields in a row held records with this signature.
    pub alike: u8,
    /// How many keys that look like data have come for the first time.
    pub strangers: u8,
    pub alike_signature: Hash,
}

impl Statistics {
    pub fn set_name(&mut self, name: &str) {
        (self.name_ends, self.name_len) = (NameEnds::of(name), name.len() as u8);
    }
}
