//! Chooses how bytes are written when compressing: as text, in hexadecimal, or by their positions.

use core::mem;

use super::compressor::LONGEST_COMPRESSED;
use super::index::Hash;
use super::things::survey::Mark;
use super::writer::{Coding, Writer};
use crate::described::kind::{Kind, blob_bits};
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::ScopeId;
use crate::described::values::blob::LONGEST_BY_POSITION;
use crate::described::values::form::{Form, Number};
use crate::described::values::{blob, hex};
use crate::described::wire::REPEATED_BYTES_PER_STEP;
use crate::error::Result;

/// Binary blobs of a slot go both ways by turns, and then for a while in the way that took fewer bits.
#[derive(Clone, Copy, Default)]
pub struct BlobContest {
    /// Blobs since the contest began.
    count: u16,
    /// Bits for 256 bytes, lately: by position, and in hexadecimal.
    rates: [u16; 2],
    last_len: u16,
    is_resized: bool,
    /// A new scope starts a new contest.
    scope: ScopeId,
}

impl BlobContest {
    const TURN: u16 = 24;
    const PERIOD: u16 = 2048;

    fn goes_by_position(&mut self, len: usize, scope: ScopeId) -> bool {
        if mem::replace(&mut self.scope, scope) != scope || self.count == Self::PERIOD {
            *self = Self { scope, ..Self::default() };
        }
        self.is_resized |= mem::replace(&mut self.last_len, len as u16) != len as u16 && self.count > 0;
        // A turn is short where it costs much.
        let turn = if len > 256 { Self::TURN / 8 } else { Self::TURN };
        self.count += 1;
        // Blobs of one length that positions predict well are packets, which have no text to copy.
        let needs_contest = self.rates[0] > 256 * if self.is_resized { 3 } else { 6 }
            || (len <= 256 && usize::from(self.rates[0]) * len > 256 * 32);
        match self.count {
            count if count <= turn => true,
            count if self.rates[1] == 0 => count > turn + 1 || !needs_contest,
            count if count <= 2 * turn => false,
            _ => self.rates[0] - self.rates[0] / 8 <= self.rates[1],
        }
    }

    fn note(&mut self, by_position: bool, len: usize, bits: u64) {
        let (rate, usual) =
            ((bits * 256 / len.max(1) as u64).clamp(1, 4096) as u16, &mut self.rates[usize::from(!by_position)]);
        // Each way starts with nothing to go by, so the first blobs count for little.
        *usual =
            if *usual == 0 || (len > 256 && self.count < Self::TURN) { rate } else { (*usual * 7 + rate) / 8 }.max(1);
    }
}

impl Writer<'_> {
    #[inline]
    pub fn compresses_bytes(&self, len: usize) -> bool {
        self.coding.compresses() && self.remember_strings && len <= LONGEST_COMPRESSED / 2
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

    #[inline(never)]
    pub fn blob(&mut self, slot: SlotId, bytes: &[u8], is_list: bool) -> Result<()> {
        /// Binary data this short is often UTF-8 by chance.
        const CHANCE: usize = 8;
        let before = self.memory.slots[slot].shape.now;
        let stays_binary =
            before.kind == Kind::Blob && before.parameter & !blob_bits::LIST != 0 && bytes.len() < CHANCE;
        let list = if is_list { blob_bits::LIST } else { 0 };
        self.wire.repeat(bytes.len() as u64 * REPEATED_BYTES_PER_STEP);
        if self.coding != Coding::Tracking {
            return self.blob_as_string(slot, bytes, str::from_utf8(bytes).ok().filter(|_| !stays_binary), list);
        }
        let has_controls = || bytes.iter().take(64).any(|byte| *byte < b' ' && !byte.is_ascii_whitespace());
        let text = (!stays_binary && !has_controls()).then(|| str::from_utf8(bytes).ok()).flatten();
        if text.is_some() || self.stands_alone || bytes.len() > LONGEST_BY_POSITION {
            return self.blob_as_string(slot, bytes, text, list);
        }

        self.spill_if_collecting()?;
        let (scope, start) = (self.memory.slots[slot].tracking.scope, self.wire.bits());
        let by_position = self.memory.planner().plan(slot).blobs.goes_by_position(bytes.len(), scope);
        if by_position {
            let shape = Shape { kind: Kind::Blob, parameter: list | blob_bits::BY_POSITION };
            let scope = self.begin_value(slot, shape, || Hash::of(bytes).bits().into())?;
            self.count(slot, bytes.len() as u64)?;
            blob::write(&mut self.wire, &mut self.memory.state.history, (scope, slot), bytes)?;
        } else {
            self.blob_as_string(slot, bytes, None, list)?;
        }
        let bits = self.wire.bits() - start;
        self.memory.planner().plan(slot).blobs.note(by_position, bytes.len(), bits);
        let first = || bytes.iter().take(8).fold(0, |first, &byte| first << 8 | i64::from(byte));
        self.survey_value(slot, Mark::Bytes, || Number { digits: first(), form: Form::INTEGER });
        Ok(())
    }

    /// Bytes go as they are if they are `text`, and else in hexadecimal, at four bits a letter.
    fn blob_as_string(&mut self, slot: SlotId, bytes: &[u8], text: Option<&str>, list: u8) -> Result<()> {
        let shape = Shape { kind: Kind::Blob, parameter: list | if text.is_none() { blob_bits::HEX } else { 0 } };
        let mut hex = mem::take(&mut self.memory.compressor().hex);
        let text = text.unwrap_or_else(|| {
            hex::to_hex(bytes, &mut hex);
            &hex
        });
        let outcome = match self.coding {
            Coding::Tracking => self.tracked_string(slot, shape, text),
            _ => self.expect_shape(slot, shape).and_then(|()| self.coded_string(slot, text)),
        };
        self.memory.compressor().hex = hex;
        outcome
    }
}
