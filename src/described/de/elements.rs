//! Hands the elements of a sequence or a tuple to a visitor.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::deserializer::Deserializer;
use super::skip::none_left;
use super::tokens::Run;
use super::value::ValueDeserializer;
use crate::described::schema::place::Place;
use crate::described::schema::tracking::UNTRACKED;
use crate::error::{Error, Result};

pub(super) struct Elements<'s, 'de> {
    input: &'s mut Deserializer<'de>,
    levels_left: u32,
    run: Run,
    /// The elements that have been handed out, and those that are known to be `left`.
    known: u64,
    hint: usize,
    /// The steps that had been taken when the last element was handed out, as in `Entries`.
    handed_out_at: u64,
}

impl<'s, 'de> Elements<'s, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(input: &'s mut Deserializer<'de>, place: Place, run: Run) -> Result<Self> {
        let levels_left = input.nested(place, run.slot)?.levels_left();
        let hint = run.left.min(input.hints_left as u64) as usize;
        input.hints_left -= hint;
        Ok(Self { input, levels_left, run, known: run.left, hint, handed_out_at: u64::MAX })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.input.unfinished += 1;
        let mut outcome = visitor.visit_seq(&mut self);
        self.input.unfinished -= 1;
        if outcome.is_err() || self.run.left > 0 || self.run.open || self.input.wire.steps() == self.handed_out_at {
            outcome = outcome.map_err(|error| self.abandon(error)).and_then(|value| self.end_early().map(|()| value));
        }
        outcome
    }

    #[inline(never)]
    fn end_early(&mut self) -> Result<()> {
        let offset = self.input.wire.lanes.byte_offset();
        none_left(self.skip_rest()?, offset)
    }

    #[cold]
    #[inline(never)]
    fn abandon(&mut self, error: Error) -> Error {
        let mut error = error.at(self.input.wire.lanes.byte_offset());
        if self.handed_out_at != u64::MAX {
            error = error.under_index(self.known - self.run.left - 1);
        }
        _ = self.skip_rest();
        error
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_place(&mut self) -> Result<Option<Place>> {
        if self.input.wire.steps() == self.handed_out_at {
            self.skip_unread()?;
        }
        if self.run.left > 0 {
            self.run.left -= 1;
        } else if !(self.run.open && self.goes_on()?) {
            self.handed_out_at = u64::MAX;
            return Ok(None);
        }
        if self.run.scope != UNTRACKED {
            self.input.memory.state.history.advance(self.run.scope);
        }
        let slot = self.run.slot;
        self.run.slot += self.run.stride;
        self.handed_out_at = self.input.wire.steps();
        Ok(Some(Place::new(slot, self.levels_left)))
    }

    /// After a fault the sequence ends, so that a type which swallows each error still comes to a stop.
    #[cold]
    #[inline(never)]
    fn skip_unread(&mut self) -> Result<()> {
        let skipped = self.input.skip_unread(Place::new(self.run.slot - self.run.stride, self.levels_left));
        if self.input.wire.lanes.failed() {
            (self.run.left, self.run.open, self.handed_out_at) = (0, false, u64::MAX);
        }
        skipped
    }

    #[inline(never)]
    fn goes_on(&mut self) -> Result<bool> {
        self.run.open = false;
        self.run.open = !self.input.wire.lanes.failed() && self.input.take_bit()?;
        self.known += u64::from(self.run.open);
        Ok(self.run.open)
    }

    /// Reads the next element, if there is one.
    pub(super) fn with_next<T>(
        &mut self,
        read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.next_place()?.map(|place| read(ValueDeserializer { input: self.input, place })).transpose()
    }

    fn skip_rest(&mut self) -> Result<usize> {
        let mut skipped = 0usize;
        while !self.input.wire.lanes.failed()
            && let Some(place) = self.next_place()?
        {
            self.input.skip(place)?;
            skipped = skipped.saturating_add(1);
        }
        Ok(skipped)
    }
}

impl<'de> SeqAccess<'de> for Elements<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        match self.next_place()? {
            Some(place) => seed.deserialize(ValueDeserializer { input: self.input, place }).map(Some),
            None => Ok(None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        // An exact hint lets a transcoder announce the length, and a wrong one would make it fail.
        let left = usize::try_from(self.run.left).ok()?;
        (!self.run.open && left <= self.hint).then_some(left)
    }
}
