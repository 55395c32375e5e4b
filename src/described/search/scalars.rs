//! Chooses how each number is written. In version 1: adaptive or raw integers, decimal or raw floats.

use super::writer::{Coding, Writer};
use crate::described::kind::Kind;
use crate::described::schema::shape::{MAX_DECIMAL_SCALE, Shape};
use crate::described::schema::slots::SlotId;
use crate::described::values::decimal;
use crate::described::version::CoderSet;
use crate::error::Result;

/// A slot changes between raw and adaptive integers after this many in a row that favour the other.
const STREAK_TO_SWITCH: u8 = 24;

impl Writer<'_> {
    /// Writes an integer of a type that is `BYTES` wide. A signed one is given in two's complement.
    #[inline]
    pub fn integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        if self.coding != Coding::Adaptive {
            return self.other_integer::<BYTES, SIGNED>(id, number);
        }
        let slot = self.memory.slots.in_version_1(id);
        if slot.shape.now.kind == Kind::raw(BYTES, SIGNED) && slot.side.streak < STREAK_TO_SWITCH {
            self.wire.step();
            return self.raw_integer::<BYTES>(id, number);
        }
        self.adaptive_integer::<BYTES, SIGNED>(id, number)
    }

    #[inline(never)]
    fn other_integer<const BYTES: usize, const SIGNED: bool>(&mut self, id: SlotId, number: u64) -> Result<()> {
        match self.coding {
            _ if BYTES == 1 && !SIGNED && self.memory.slots[id].side.holds_elements => {}
            Coding::Tracking => return self.tracked_integer(id, number, SIGNED),
            Coding::Compressed => return self.compressed_integer(id, number, SIGNED),
            Coding::Adaptive | Coding::Secret => {}
        }
        self.expect(id, Kind::raw(BYTES, SIGNED))?;
        self.wire.lanes.put_array::<BYTES>(core::array::from_fn(|index| number.to_le_bytes()[index]));
        Ok(())
    }

    #[inline(always)]
    fn raw_integer<const BYTES: usize>(&mut self, id: SlotId, number: u64) -> Result<()> {
        let statistics = &mut self.memory.slots.in_version_1(id).side;
        let top_bits = (number >> (BYTES * 8 - 3)) as u8;
        statistics.streak = core::hint::select_unpredictable(top_bits == statistics.last_raw, statistics.streak + 1, 0);
        statistics.last_raw = top_bits;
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
        self.wire.step();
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
    pub fn sequence_len(&mut self, slot: SlotId, len: usize) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.length(slot, len),
            CoderSet::Compressing | CoderSet::Tracking => self.count(slot, len as u64),
        }
    }

    #[inline]
    pub fn length(&mut self, slot: SlotId, len: usize) -> Result<()> {
        self.memory.slots[slot].number.write::<false>(&mut self.wire.lanes, len as u64)
    }

    #[inline(never)]
    pub fn choice(&mut self, slot: SlotId, choice: u64) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => {
                self.memory.slots.in_version_1(slot).choice.write::<false>(&mut self.wire.lanes, choice)
            }
            CoderSet::Compressing | CoderSet::Tracking => self.count(slot, choice),
        }
    }

    #[inline]
    pub fn float(&mut self, id: SlotId, value: f64) -> Result<()> {
        if self.coding != Coding::Adaptive {
            return self.other_float(id, value);
        }
        let slot = self.memory.slots.in_version_1(id);
        if slot.side.float_wait > 0 && slot.shape.now.kind == Kind::F64 {
            slot.side.float_wait -= 1;
            self.wire.step();
            self.wire.lanes.put_array(value.to_le_bytes());
            return Ok(());
        }
        self.float_or_decimal(id, value)
    }

    #[inline(never)]
    fn other_float(&mut self, id: SlotId, value: f64) -> Result<()> {
        match self.coding {
            Coding::Tracking => self.tracked_f64(id, value),
            Coding::Compressed => self.compressed_f64(id, value),
            Coding::Adaptive | Coding::Secret => {
                self.expect(id, Kind::F64).map(|()| self.wire.lanes.put_array(value.to_le_bytes()))
            }
        }
    }

    #[inline]
    pub fn single(&mut self, id: SlotId, value: f32) -> Result<()> {
        match self.coding {
            Coding::Tracking => self.tracked_f32(id, value),
            Coding::Compressed => self.compressed_f32(id, value),
            Coding::Adaptive | Coding::Secret => {
                self.expect(id, Kind::F32).map(|()| self.wire.lanes.put_array(value.to_le_bytes()))
            }
        }
    }

    #[inline]
    pub fn bool(&mut self, id: SlotId, value: bool) -> Result<()> {
        match self.coding {
            Coding::Tracking => self.tracked_flag(id, Kind::Flag, value),
            Coding::Compressed => self.flag(id, Kind::Flag, value),
            Coding::Adaptive | Coding::Secret => {
                self.expect(id, Kind::Bool).and_then(|()| self.wire.lanes.put_bit(value))
            }
        }
    }

    pub fn wide_unsigned(&mut self, id: SlotId, value: u128) -> Result<()> {
        self.expect(id, Kind::WideUnsigned).and_then(|()| self.wire.lanes.put_u128(value))
    }

    pub fn wide_signed(&mut self, id: SlotId, value: i128) -> Result<()> {
        self.expect(id, Kind::WideSigned).and_then(|()| self.wire.lanes.put_i128(value))
    }

    /// Writes whether an option has a value.
    #[inline]
    pub fn presence(&mut self, id: SlotId, present: bool) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.expect(id, Kind::Option).and_then(|()| self.wire.lanes.put_bit(present)),
            CoderSet::Compressing => self.flag(id, Kind::Option, present),
            CoderSet::Tracking => self.tracked_flag(id, Kind::Option, present),
        }
    }

    #[inline(never)]
    fn float_or_decimal(&mut self, id: SlotId, value: f64) -> Result<()> {
        let slot = self.memory.slots.in_version_1(id);
        if let Shape { kind: Kind::Decimal, parameter } = slot.shape.now
            && slot.side.float_wait == 0
            && let Some(digits) = decimal::to_digits(value, parameter)
        {
            slot.side.float_penalty = slot.side.float_penalty.saturating_sub(1);
            self.wire.step();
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
        let statistics = &mut slot.side;
        let at_scale = |scale| decimal::to_digits(value, scale).map(|digits| (scale, digits));
        if statistics.float_wait > 0 {
            statistics.float_wait -= 1;
        } else if let Some((scale, digits)) = (least_scale..=MAX_DECIMAL_SCALE).find_map(at_scale) {
            statistics.float_penalty = statistics.float_penalty.saturating_sub(1);
            self.expect_shape(id, Shape { kind: Kind::Decimal, parameter: scale })?;
            return self.memory.slots[id].number.write::<true>(&mut self.wire.lanes, digits as u64);
        } else {
            statistics.float_wait = statistics.float_penalty;
            statistics.float_penalty = statistics.float_penalty.saturating_mul(2).saturating_add(2);
        }
        self.expect(id, Kind::F64)?;
        self.wire.lanes.put_array(value.to_le_bytes());
        Ok(())
    }
}
