//! Hands the elements of a sequence or a tuple to a visitor.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::deserializer::Deserializer;
use super::scalars::Run;
use super::skip::none_left;
use super::value::{Place, ValueDeserializer};
use crate::error::{Error, Result};

pub(super) struct Elements<'s, 'de> {
    input: &'s mut Deserializer<'de>,
    levels_left: u32,
    run: Run,
    hint: usize,
    /// The steps that had been taken when the last element was handed out, as in `Entries`.
    handed_out_at: u64,
}

impl<'s, 'de> Elements<'s, 'de> {
    #[inline(always)]
    pub(super) fn new(input: &'s mut Deserializer<'de>, place: Place, run: Run) -> Result<Self> {
        let levels_left = input.nested(place, run.slot)?.levels_left;
        let hint = run.left.min(input.hints_left as u64) as usize;
        input.hints_left -= hint;
        Ok(Self { input, levels_left, run, hint, handed_out_at: u64::MAX })
    }

    #[inline(always)]
    pub(super) fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match visitor.visit_seq(&mut self) {
            Ok(value) if self.run.left == 0 && !self.run.open && self.input.steps != self.handed_out_at => Ok(value),
            Ok(value) => self.end_early().map(|()| value),
            Err(error) => Err(self.abandon(error)),
        }
    }

    #[inline(never)]
    fn end_early(&mut self) -> Result<()> {
        let offset = self.input.lanes.byte_offset();
        none_left(self.skip_rest()?, offset)
    }

    #[cold]
    #[inline(never)]
    fn abandon(&mut self, error: Error) -> Error {
        let error = error.at(self.input.lanes.byte_offset());
        _ = self.skip_rest();
        error
    }

    #[inline(always)]
    fn next_place(&mut self) -> Result<Option<Place>> {
        if self.input.steps == self.handed_out_at {
            self.input.skip_unread(Place::new(self.run.slot - self.run.stride, self.levels_left))?;
        }
        if self.run.left > 0 {
            self.run.left -= 1;
        } else if !(self.run.open && self.goes_on()?) {
            return Ok(None);
        }
        let slot = self.run.slot;
        self.run.slot += self.run.stride;
        self.handed_out_at = self.input.steps;
        Ok(Some(Place::new(slot, self.levels_left)))
    }

    #[inline(never)]
    fn goes_on(&mut self) -> Result<bool> {
        self.run.open = self.input.lanes.take_bit()?;
        Ok(self.run.open)
    }

    /// Reads the next element, if there is one.
    pub(super) fn with_next<T>(
        &mut self,
        read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.next_place()?.map(|place| read(ValueDeserializer { input: self.input, place })).transpose()
    }

    pub(super) fn skip_rest(&mut self) -> Result<usize> {
        let mut skipped = 0;
        while !self.input.lanes.failed()
            && let Some(place) = self.next_place()?
        {
            self.input.skip(place)?;
            skipped += 1;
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

    #[inline(always)]
    fn size_hint(&self) -> Option<usize> {
        // An exact hint lets a transcoder announce the length, and a wrong one would make it fail.
        let left = usize::try_from(self.run.left).ok()?;
        (!self.run.open && left <= self.hint).then_some(left)
    }
}
