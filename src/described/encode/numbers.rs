//! Chooses how each number is written. In version 1: adaptive or raw integers, decimal or raw floats.

use super::serializer::{Manner, Serializer};
use crate::described::model::{Kind, Shape, SlotId, Version, decimal};
use crate::error::Result;

/// A slot changes between raw and adaptive integers after this many in a row that favour the other.
const STREAK_TO_SWITCH: u8 = 24;

impl Serializer<'_> {
    /// Writes an integer of a type that is `BYTES` wide. A signed one is given in two's complement.
    #[inline]
    pub(super) fn integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        if self.manner != Manner::Adaptive {
            return self.other_integer::<BYTES, SIGNED>(id, number);
        }
        let slot = self.memory.slots.in_version_1(id);
        if slot.shape.now.kind == Kind::raw(BYTES, SIGNED) && slot.side.streak < STREAK_TO_SWITCH {
            self.wire.steps += 1;
            return self.raw_integer::<BYTES>(id, number);
        }
        self.adaptive_integer::<BYTES, SIGNED>(id, number)
    }

    #[inline(never)]
    fn other_integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        if self.manner == Manner::Compressed && !(BYTES == 1 && !SIGNED && self.memory.slots[id].side.holds_elements) {
            return self.compressed_integer(id, number, SIGNED);
        }
        self.expect(id, Kind::raw(BYTES, SIGNED))?;
        self.wire.lanes.put_array::<BYTES>(core::array::from_fn(|index| number.to_le_bytes()[index]));
        Ok(())
    }

    #[inline(always)]
    fn raw_integer<const BYTES: usize>(&mut self, id: SlotId, number: u64) -> Result<()> {
        let notes = &mut self.memory.slots.in_version_1(id).side;
        let top_bits = (number >> (BYTES * 8 - 3)) as u8;
        notes.streak = core::hint::select_unpredictable(top_bits == notes.last_raw, notes.streak + 1, 0);
        notes.last_raw = top_bits;
        self.wire.lanes.put_array::<BYTES>(core::array::from_fn(|index| number.to_le_bytes()[index]));
        Ok(())
    }

    #[inline(never)]
    fn adaptive_integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        let slot = self.memory.slots.in_version_1(id);
        let adaptive = if SIGNED { Kind::Signed } else { Kind::Unsigned };
        let always_raw = BYTES == 1 && !SIGNED && slot.side.holds_elements;
        if slot.shape.now.kind != adaptive || slot.side.streak >= STREAK_TO_SWITCH || always_raw {
            return self.unexpected_integer::<BYTES, SIGNED>(id, number);
        }
        self.wire.steps += 1;
        let random = slot.number.looks_random(BYTES as u32 * 8);
        slot.side.streak = core::hint::select_unpredictable(random, slot.side.streak + 1, 0);
        slot.number.write::<SIGNED>(&mut self.wire.lanes, number)
    }

    #[inline(never)]
    fn unexpected_integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        let slot = self.memory.slots.in_version_1(id);
        let (now, adaptive) = (slot.shape.now.kind, if SIGNED { Kind::Signed } else { Kind::Unsigned });
        // Bytes in a sequence are always raw, so that they can be borrowed as a slice.
        if now == adaptive || (BYTES == 1 && !SIGNED && slot.side.holds_elements) {
            slot.side.streak = 0;
            self.expect(id, Kind::raw(BYTES, SIGNED))?;
            return self.raw_integer::<BYTES>(id, number);
        }
        // JSON gives negative numbers as signed and the rest as unsigned, and one kind can hold both.
        let signed = SIGNED || (now == Kind::Signed && number as i64 >= 0);
        self.expect(id, if signed { Kind::Signed } else { Kind::Unsigned })?;
        let coder = &mut self.memory.slots[id].number;
        if signed {
            coder.write::<true>(&mut self.wire.lanes, number)
        } else {
            coder.write::<false>(&mut self.wire.lanes, number)
        }
    }

    #[inline(never)]
    pub(super) fn sequence_len(&mut self, slot: SlotId, len: usize) -> Result<()> {
        if self.wire.version == Version::One { self.length(slot, len) } else { self.count(slot, len as u64) }
    }

    #[inline]
    pub(super) fn length(&mut self, slot: SlotId, len: usize) -> Result<()> {
        self.memory.slots[slot].number.write::<false>(&mut self.wire.lanes, len as u64)
    }

    #[inline(never)]
    pub(super) fn choice(&mut self, slot: SlotId, choice: u64) -> Result<()> {
        match self.wire.version {
            Version::One => self.memory.slots.in_version_1(slot).choice.write::<false>(&mut self.wire.lanes, choice),
            Version::Two => self.count(slot, choice),
        }
    }

    #[inline]
    pub(super) fn float(&mut self, id: SlotId, value: f64) -> Result<()> {
        if self.manner != Manner::Adaptive {
            return self.other_float(id, value);
        }
        let slot = self.memory.slots.in_version_1(id);
        if slot.side.float_wait > 0 && slot.shape.now.kind == Kind::F64 {
            slot.side.float_wait -= 1;
            self.wire.steps += 1;
            self.wire.lanes.put_array(value.to_le_bytes());
            return Ok(());
        }
        self.float_or_decimal(id, value)
    }

    #[inline(never)]
    fn other_float(&mut self, id: SlotId, value: f64) -> Result<()> {
        if self.manner == Manner::Compressed {
            return self.compressed_f64(id, value);
        }
        self.expect(id, Kind::F64).map(|()| self.wire.lanes.put_array(value.to_le_bytes()))
    }

    #[inline]
    pub(super) fn single(&mut self, id: SlotId, value: f32) -> Result<()> {
        if self.manner == Manner::Compressed {
            return self.compressed_f32(id, value);
        }
        self.expect(id, Kind::F32).map(|()| self.wire.lanes.put_array(value.to_le_bytes()))
    }

    #[inline]
    pub(super) fn bool(&mut self, id: SlotId, value: bool) -> Result<()> {
        if self.manner == Manner::Compressed {
            return self.flag(id, Kind::Flag, value);
        }
        self.expect(id, Kind::Bool)?;
        self.wire.lanes.put_bit(value)
    }

    /// Writes whether an option has a value.
    #[inline]
    pub(super) fn presence(&mut self, id: SlotId, present: bool) -> Result<()> {
        if self.wire.version == Version::Two {
            return self.flag(id, Kind::Option, present);
        }
        self.expect(id, Kind::Option)?;
        self.wire.lanes.put_bit(present)
    }

    #[inline(never)]
    fn float_or_decimal(&mut self, id: SlotId, value: f64) -> Result<()> {
        let slot = self.memory.slots.in_version_1(id);
        if let Shape { kind: Kind::Decimal, parameter } = slot.shape.now
            && slot.side.float_wait == 0
            && let Some(digits) = decimal::to_digits(value, parameter)
        {
            slot.side.float_penalty = slot.side.float_penalty.saturating_sub(1);
            self.wire.steps += 1;
            return slot.number.write::<true>(&mut self.wire.lanes, digits as u64);
        }
        self.float_in_another_shape(id, value)
    }

    #[inline(never)]
    fn float_in_another_shape(&mut self, id: SlotId, value: f64) -> Result<()> {
        let slot = self.memory.slots.in_version_1(id);
        // Keeping to the last scale saves corrections. After raw floats the search starts over.
        let least_scale = match (slot.shape.now, slot.shape.previous) {
            (Shape { kind: Kind::F64, .. }, _) => 0,
            (Shape { kind: Kind::Decimal, parameter }, _) | (_, Shape { kind: Kind::Decimal, parameter }) => parameter,
            _ => 0,
        };
        let notes = &mut slot.side;
        let at_scale = |scale| decimal::to_digits(value, scale).map(|digits| (scale, digits));
        if notes.float_wait > 0 {
            notes.float_wait -= 1;
        } else if let Some((scale, digits)) = (least_scale..=decimal::MAX_SCALE).find_map(at_scale) {
            notes.float_penalty = notes.float_penalty.saturating_sub(1);
            self.expect_shape(id, Shape { kind: Kind::Decimal, parameter: scale })?;
            return self.memory.slots[id].number.write::<true>(&mut self.wire.lanes, digits as u64);
        } else {
            notes.float_wait = notes.float_penalty;
            notes.float_penalty = notes.float_penalty.saturating_mul(2).saturating_add(2);
        }
        self.expect(id, Kind::F64)?;
        self.wire.lanes.put_array(value.to_le_bytes());
        Ok(())
    }
}
