//! What the writer keeps from one message to the next.

use alloc::{boxed::Box, vec::Vec};

use super::compressed::{Compressor, NumberNotes, PhraseNotes};
use super::index::{Hash, Index, Sightings};
use super::surprises::Surprises;
use crate::described::model::{DictionaryId, Graph, Layered, Leaves, Size, SlotId, Texts, Version, WordCount};

/// A stream that has run out of room to learn starts afresh, but no more often than this.
const MESSAGES_BETWEEN_CLEARINGS: u64 = 1024;

#[derive(Clone, Default)]
pub(in crate::described) struct WriterMemory {
    pub(super) version: Version,
    pub(super) dictionary: Option<DictionaryId>,
    pub(super) slots: Graph<Notes>,
    pub(super) names: Texts,
    /// Named fields and variants, by scope and name.
    pub(super) fields: Index,
    pub(super) sightings: Sightings,
    pub(super) variants: Layered<Listed>,
    /// Entries of `variants`, by slot and name.
    pub(super) variant_index: Index,
    /// Version 1's strings.
    pub(super) words: Words,
    /// Version 2's numbers and strings, and what the writer needs to choose among them.
    pub(super) leaves: Leaves<NumberNotes, PhraseNotes>,
    pub(super) compressor: Option<Box<Compressor>>,
    pub(super) surprises: Surprises,
    /// Messages since the last restart. At 0, all of the above is stale.
    pub(super) messages: u64,
    /// Whether something was not learned for lack of room.
    pub(super) crowded: bool,
}

impl WriterMemory {
    /// How many messages the next one would depend on.
    #[inline]
    pub(super) fn messages_since_restart(&self) -> u64 {
        if self.crowded && self.messages >= MESSAGES_BETWEEN_CLEARINGS { 0 } else { self.messages }
    }

    pub(super) fn forget(&mut self) {
        self.slots.restart();
        self.names.clear();
        self.sightings.clear();
        self.variants.clear();
        self.fields.restart();
        self.variant_index.restart();
        self.words.index.restart();
        self.words.clear();
        self.leaves.clear();
        self.compressor.iter_mut().for_each(|compressor| compressor.clear());
        self.surprises.clear();
        self.surprises.gaps = Size::FIRST_GAP;
        (self.messages, self.crowded) = (0, false);
    }

    #[inline]
    pub(super) fn compressor(&mut self) -> &mut Compressor {
        self.compressor.get_or_insert_with(Compressor::boxed)
    }

    /// To be called after each message. Gives back the room that an unusually long string has needed.
    #[inline]
    pub(super) fn tidy(&mut self) {
        if let Some(compressor) = &mut self.compressor {
            compressor.tidy();
            if self.messages % MESSAGES_BETWEEN_CLEARINGS == MESSAGES_BETWEEN_CLEARINGS - 1 {
                self.crowded |= compressor.wants_restart(self.messages, &self.leaves);
            }
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Words {
    pub(super) count: WordCount,
    pub(super) texts: Texts,
    /// For each entry, its slot and its place in that slot's list.
    pub(super) places: Vec<(SlotId, u16)>,
    /// A string's first entry by its text, and its later ones by text and slot.
    pub(super) index: Index,
}

impl Words {
    pub(super) fn clear(&mut self) {
        self.count = WordCount::default();
        self.texts.clear();
        self.places.clear();
        self.index.clear();
    }
}

/// A variant in the list of a slot.
#[derive(Clone, Copy)]
pub(super) struct Listed {
    pub(super) slot: SlotId,
    pub(super) place: u16,
    pub(super) payload: SlotId,
}

/// All of a name of up to [`NameEnds::WHOLE`] bytes, given its length. For a constant it folds to a constant.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct NameEnds(u64, u64);

impl NameEnds {
    pub(super) const WHOLE: usize = 16;

    #[inline(always)]
    pub(super) fn of(name: &str) -> Self {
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

/// The writer's own notes on a slot, from which it makes its choices.
#[derive(Clone, Copy, Default)]
pub(super) struct Notes {
    /// For a named field: the ends of its name and its length, which settle most comparisons with a key.
    pub(super) name_ends: NameEnds,
    pub(super) name_len: u8,
    /// The slot in which this one was made: for a field, its scope.
    pub(super) parent: SlotId,
    /// How many more slots may be made below it for the sake of maps' keys.
    pub(super) share: u16,
    /// How many options, sequences and tuples lie between it and the nearest field.
    pub(super) unnamed_depth: u8,
    pub(super) holds_elements: bool,
    pub(super) listed_words: u16,
    pub(super) listed_variants: u16,

    /// For a record or an enum: the slot whose fields it uses. Recursive types share one.
    pub(super) scope: Option<SlotId>,
    /// What kind of record it is: its type's name, or else its first key.
    pub(super) signature: Hash,
    pub(super) as_scope: Scope,

    /// Integers in a row that would have been better in the other form, raw or adaptive.
    pub(super) streak: u8,
    pub(super) last_raw: u8,
    /// Floats to write raw before trying decimals again, and how many that will be after the next failure.
    pub(super) float_wait: u8,
    pub(super) float_penalty: u8,
    /// In version 2, a bit for each of the latest sequences, set if its length was not that of the one before.
    pub(super) resized: u8,
    /// Rises as strings fail to repeat. Past a point they go unremembered for a while.
    pub(super) word_doubt: i16,
    /// Version 1: the entry of the last string. Version 2: the length of the last sequence.
    pub(super) last: u16,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// Its loose field, or `END`.
    pub(super) loose: SlotId,
    pub(super) fields: u16,
    pub(super) newest_field: SlotId,
    /// How many fields in a row held records with this signature.
    pub(super) alike: u8,
    pub(super) alike_signature: Hash,
}

impl Notes {
    pub(super) fn set_name(&mut self, name: &str) {
        (self.name_ends, self.name_len) = (NameEnds::of(name), name.len() as u8);
    }
}
