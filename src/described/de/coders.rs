//! Finds a slot's coder of lists, strings or bytes, and the thing that its value belongs to.

use super::deserializer::Deserializer;
use super::strings::Text;
use super::tokens::Run;
use crate::described::coding::NONE;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::{Kind, blob_bits};
use crate::described::schema::slots::{NAMES, Slot, SlotId};
use crate::described::schema::tracking::{ScopeId, Tracking, UNTRACKED};
use crate::described::values::array::{ARRAY_LENS, Progress};
use crate::described::values::blob::LONGEST_BY_POSITION;
use crate::described::values::track::owners;
use crate::described::values::{blob, hex, string};
use crate::described::version::CoderSet;
use crate::described::wire::REPEATED_BYTES_PER_STEP;
use crate::error::Result;

impl<'de> Deserializer<'de> {
    /// The scope of a value in `slot`, which selects its thing first if it is a key.
    #[inline(always)]
    pub(super) fn select(&mut self, slot: SlotId) -> Result<ScopeId> {
        let Tracking { scope, is_key, .. } = self.memory.slots[slot].tracking;
        if is_key {
            self.memory.state.history.read_selection(&mut self.wire, scope)?;
        }
        Ok(scope)
    }

    #[inline(never)]
    pub(super) fn take_flag(&mut self, slot: SlotId) -> Result<bool> {
        let memory = &mut *self.memory;
        let Slot { flag, tracking, .. } = &mut memory.slots[slot];
        memory.state.history.with_flag((tracking.scope, slot), flag, |flag| self.wire.take_flag(flag))
    }

    /// Version 3's sequence of `len` elements, which may be an array, and whose elements may be things.
    #[inline(never)]
    pub(super) fn open_tracked_sequence(&mut self, slot: SlotId, len: u64) -> Result<Run> {
        let (wire, memory) = (&mut self.wire, &mut *self.memory);
        let (Slot { inner, tracking, .. }, state) = (memory.slots[slot], &mut memory.state);
        if !(ARRAY_LENS.contains(&len) && wire.take_flag(&mut memory.slots[slot].flag)?) {
            // Only ordinary elements take steps. An array is paid for as repeated bytes.
            wire.check_affordable(len)?;
            if tracking.elements != UNTRACKED {
                state.history.begin_list(slot, tracking);
            }
            return Ok(Run { scope: tracking.elements, ..Run::of(inner, len) });
        }
        wire.repeat(len * REPEATED_BYTES_PER_STEP)?;
        let (track, coder) = (state.history.find_or_home(tracking.scope, slot, owners::ARRAY), state.arrays.of(slot));
        memory.array.clear();
        coder.read(
            wire,
            len as usize,
            Progress { past: state.history.last_array(track), samples: &mut memory.array },
        )?;
        state.history.keep_array(track, &memory.array);
        memory.taken = 0;
        coder.scale.values(&memory.array, &mut memory.elements).ok_or_else(|| self.misfit())?;
        Ok(self.stand_in(Kind::Number, len))
    }

    /// Makes what has been read whole look like `len` values of `kind`. The slot of names holds no values, so it can
    /// stand in as theirs. The writer counted no steps for them.
    pub(super) fn stand_in(&mut self, kind: Kind, len: u64) -> Run {
        let shape = &mut self.memory.slots[NAMES].shape;
        (shape.now, shape.uncertainty) = (kind.into(), Uncertainty::NONE);
        self.wire.allow_more_steps(len);
        self.hints_left = self.hints_left.saturating_add(len as usize);
        Run::of(NAMES, len)
    }

    /// Whether the run of entries in the loose `field` goes on.
    #[inline]
    pub(super) fn take_more(&mut self, field: SlotId) -> Result<bool> {
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => self.take_bit(),
            CoderSet::Tracking => self.wire.take_flag(&mut self.memory.slots[field].more),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_string_word(&mut self, slot: SlotId) -> Result<u16> {
        let memory = &mut *self.memory;
        if memory.slots[slot].tracking.scope != UNTRACKED {
            return self.take_tracked_word(slot);
        }
        let coder = memory.state.string_coder(&mut memory.slots, slot);
        string::read(&mut self.wire, &mut memory.state, coder, &mut memory.built, Some(&mut memory.token))
    }

    #[inline(never)]
    fn take_tracked_word(&mut self, slot: SlotId) -> Result<u16> {
        let (scope, memory) = (self.select(slot)?, &mut *self.memory);
        let coder = memory.state.string_coder(&mut memory.slots, slot);
        let loan = memory.state.begin_tracked_string((scope, slot), coder);
        let word = string::read(&mut self.wire, &mut memory.state, coder, &mut memory.built, Some(&mut memory.token));
        memory.state.end_tracked_string(loan);
        word
    }

    fn take_blob_by_position(&mut self, slot: SlotId) -> Result<()> {
        let len = self.take_count(slot)?;
        if len > LONGEST_BY_POSITION as u64 {
            return Err(self.wire.malformed("a blob that goes by position is longer than the format allows"));
        }
        self.wire.repeat(len * REPEATED_BYTES_PER_STEP)?;
        let memory = &mut *self.memory;
        let place = (memory.slots[slot].tracking.scope, slot);
        blob::read(&mut self.wire, &mut memory.state.history, place, len as usize, &mut memory.blob)
    }

    #[inline(never)]
    pub(super) fn take_string(&mut self, slot: SlotId) -> Result<Text<'de>> {
        self.take_string_word(slot).map(|word| if word == NONE { Text::Built } else { Text::Word(word) })
    }

    /// For a string that is used at once.
    #[inline(never)]
    pub(super) fn take_passing_string(&mut self, slot: SlotId) -> Result<&str> {
        let word = self.take_string_word(slot)?;
        Ok(if word == NONE { &self.memory.built } else { self.memory.state.words.get(word) })
    }

    /// Leaves the bytes in the memory's `blob`, and says whether they were written as a sequence.
    #[inline(never)]
    pub(super) fn take_blob(&mut self, slot: SlotId) -> Result<bool> {
        let parameter = self.memory.slots[slot].shape.now.parameter;
        self.memory.blob.clear();
        self.memory.taken = 0;
        if parameter & blob_bits::BY_POSITION != 0 {
            return self.take_blob_by_position(slot).map(|()| parameter & blob_bits::LIST != 0);
        }
        let text = self.take_string(slot)?;
        let memory = &mut *self.memory;
        let text = if let Text::Word(word) = text { memory.state.words.bytes(word) } else { memory.built.as_bytes() };
        let is_hex = parameter & blob_bits::HEX != 0;
        // A type can take each byte as a value, so each counts as much as a step.
        self.wire.repeat((text.len() as u64 >> u8::from(is_hex)) * REPEATED_BYTES_PER_STEP)?;
        if !is_hex {
            memory.blob.extend_from_slice(text);
        } else if hex::from_hex(text, &mut memory.blob).is_none() {
            return Err(self.wire.malformed("bytes that are sent in hexadecimal are not"));
        }
        Ok(parameter & blob_bits::LIST != 0)
    }
}
