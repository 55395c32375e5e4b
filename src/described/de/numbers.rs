//! Reads a number of any version. No visitor comes here, so each type's code is little more than a call.

use super::deserializer::Deserializer;
use crate::described::coding::NONE;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::slots::{NAMES, Slot, SlotId};
use crate::described::schema::tracking::Tracking;
use crate::described::values::context::Siblings;
use crate::described::values::form::Value;
use crate::described::values::{number, quick, tracked};
use crate::described::version::CoderSet;
use crate::error::{Error, Result};

impl Deserializer<'_> {
    /// Reads the value in `slot`, if it is a number of at most 64 bits. Version 1 is spared a call for one of the
    /// `raw` kind that the type usually has.
    #[inline(always)]
    pub(super) fn take_if_number(&mut self, slot: SlotId, raw: Option<Kind>) -> Option<Result<Value>> {
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => match raw {
                Some(kind) if self.is_surely(slot, kind) => self.take_number_of(kind, slot).transpose(),
                _ => self.take_if_any_number(slot),
            },
            CoderSet::Tracking if slot == NAMES => self.take_if_array_element(),
            CoderSet::Tracking => self.take_if_tracked_number(slot),
        }
    }

    #[inline(always)]
    fn is_surely(&self, slot: SlotId, kind: Kind) -> bool {
        let shape = &self.memory.slots[slot].shape;
        shape.now.kind == kind && shape.uncertainty == Uncertainty::NONE && !self.wire.is_due()
    }

    #[inline(never)]
    fn take_if_tracked_number(&mut self, slot: SlotId) -> Option<Result<Value>> {
        if !self.is_surely(slot, Kind::Number) {
            return self.take_if_any_number(slot);
        }
        self.step().tracked_number(slot)
    }

    #[inline(never)]
    fn take_if_array_element(&mut self) -> Option<Result<Value>> {
        if !self.is_surely(NAMES, Kind::Number) {
            return self.take_if_any_number(NAMES);
        }
        Some(Ok(self.step().take_array_element()))
    }

    #[inline(never)]
    fn take_if_any_number(&mut self, slot: SlotId) -> Option<Result<Value>> {
        self.peek(slot).and_then(|kind| self.take_number_of(kind, slot)).transpose()
    }

    /// The same for a value whose `kind` has been peeked at.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_number_of(&mut self, kind: Kind, slot: SlotId) -> Result<Option<Value>> {
        let unsigned = |number: u64| i64::try_from(number).map_or(Value::Unsigned(number), Value::Signed);
        Ok(Some(match kind {
            Kind::Unsigned => unsigned(self.step().adaptive::<false>(slot)?),
            Kind::Signed => Value::Signed(self.step().adaptive::<true>(slot)? as i64),
            Kind::RawU8 => Value::Signed(u8::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawU16 => Value::Signed(u16::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawU32 => Value::Signed(u32::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawU64 => unsigned(u64::from_le_bytes(self.step().take_raw()?)),
            Kind::RawI8 => Value::Signed(i8::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawI16 => Value::Signed(i16::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawI32 => Value::Signed(i32::from_le_bytes(self.step().take_raw()?).into()),
            Kind::RawI64 => Value::Signed(i64::from_le_bytes(self.step().take_raw()?)),
            Kind::F32 => Value::F32(f32::from_le_bytes(self.step().take_raw()?)),
            Kind::F64 => Value::F64(f64::from_le_bytes(self.step().take_raw()?)),
            Kind::Decimal => Value::F64(self.step().take_decimal(slot)?),
            Kind::BlobByte => Value::Signed(self.step().memory.next_blob_byte().into()),
            Kind::Number => self.step().take_number(slot)?,
            _ => return Ok(None),
        }))
    }

    /// A value of kind `Number`, whose step has been taken.
    #[inline(always)]
    pub(super) fn take_number(&mut self, slot: SlotId) -> Result<Value> {
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => self.take_plain_number(slot),
            // An array has been read whole, and this slot stands in for that of its elements.
            CoderSet::Tracking if slot == NAMES => Ok(self.take_array_element()),
            CoderSet::Tracking => self.take_tracked_number(slot),
        }
    }

    #[inline(never)]
    fn take_plain_number(&mut self, slot: SlotId) -> Result<Value> {
        let memory = &mut *self.memory;
        let coder = memory.state.number_coder(&mut memory.slots, slot);
        let value = number::read(&mut self.wire, &mut memory.state, coder)?.value(0.0);
        value.ok_or_else(|| self.misfit())
    }

    #[inline(never)]
    fn take_tracked_number(&mut self, slot: SlotId) -> Result<Value> {
        self.tracked_number(slot)
    }

    /// It gives its caller's type, since a wrapper around a last call would copy the result.
    #[inline(always)]
    fn tracked_number<R: From<Result<Value>>>(&mut self, slot: SlotId) -> R {
        let Slot { tracking: Tracking { scope, is_key, .. }, number_coder, .. } = self.memory.slots[slot];
        let state = &mut self.memory.state;
        if is_key && !state.history.read_confirmation(&mut self.wire, scope) {
            return self.take_key_number(slot);
        }
        match quick::read(&mut self.wire, state, number_coder, scope) {
            Some((number, grid)) => number.value(grid).map_or_else(|| self.refuse_misfit(), |value| Ok(value).into()),
            None => self.take_selected_number(slot),
        }
    }

    #[inline(never)]
    fn take_key_number<R: From<Result<Value>>>(&mut self, slot: SlotId) -> R {
        let (scope, coder) = match self.select(slot) {
            Ok(scope) => (scope, self.memory.slots[slot].number_coder),
            Err(error) => return Err(error).into(),
        };
        match quick::read_at_rest(&mut self.wire, &mut self.memory.state, coder, scope) {
            Some((number, grid)) => number.value(grid).ok_or_else(|| self.misfit()).into(),
            None => self.take_selected_number(slot),
        }
    }

    /// Any number of version 3 whose thing has been selected.
    #[inline(never)]
    fn take_selected_number<R: From<Result<Value>>>(&mut self, slot: SlotId) -> R {
        let memory = &mut *self.memory;
        let coder = memory.state.number_coder(&mut memory.slots, slot);
        let number = tracked::read_any(&mut self.wire, &mut memory.state, coder, memory.slots[slot].tracking.scope);
        let grid = memory.state.numbers[coder].shared.grid;
        number.and_then(|number| number.value(grid).ok_or_else(|| self.misfit())).into()
    }

    #[inline(always)]
    fn take_array_element(&mut self) -> Value {
        let memory = &mut *self.memory;
        memory.taken += 1;
        memory.elements.get(memory.taken - 1).copied().unwrap_or(Value::Signed(0))
    }

    #[cold]
    pub(super) fn misfit(&mut self) -> Error {
        self.wire.malformed("a number's digits do not fit its form")
    }

    #[cold]
    #[inline(never)]
    fn refuse_misfit<R: From<Result<Value>>>(&mut self) -> R {
        Err(self.misfit()).into()
    }

    /// A length, or which variant. It is no sibling of the numbers around it.
    #[inline(never)]
    pub(super) fn take_count(&mut self, slot: SlotId) -> Result<u64> {
        let memory = &mut *self.memory;
        // Making a coder in a full memory starts the context anew.
        let forgets = memory.slots[slot].number_coder == NONE && memory.state.is_full();
        let siblings = if forgets { Siblings::default() } else { memory.state.context.siblings };
        let count = self.take_number(slot)?;
        self.memory.state.context.siblings = siblings;
        match count {
            Value::Signed(count @ 0..) => Ok(count as u64),
            _ => Err(self.wire.malformed("a count is negative or no integer")),
        }
    }
}
