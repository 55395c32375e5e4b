//! Packs messages into the block of a recording, where they share two lanes and need no header and no padding.

use alloc::vec::Vec;

use serde::Serialize;

use super::encoder::Encoder;
use super::value::ValueSerializer;
use crate::bits::Store;
use crate::described::schema::slots::TIME;
use crate::error::Result;
use crate::format::secret::MarkHere;
use crate::limits::Limits;

/// More than this is given back after the message that needed it.
const KEPT_CAPACITY: usize = 1 << 20;

/// The bytes that are moved to the bit lane at once. With a part of a byte that is pending, they fill a word.
const CHUNK: usize = 7;

#[derive(Default)]
pub(crate) struct BlockWriter {
    byte_lane: Vec<u8>,
    /// In the order of reading, which is the reverse of the order in the block.
    bit_lane: Vec<u8>,
    pending: u64,
    /// Below 8.
    pending_len: u32,
    message: Vec<u8>,
    is_padded: bool,
}

impl BlockWriter {
    /// The bytes of the block if it ended here.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.byte_lane.len() + self.bit_lane.len() + usize::from(self.pending_len > 0)
    }

    /// Whether the last message has the zeros that pay for its expansion. No other may follow it then.
    #[inline]
    pub(crate) fn is_padded(&self) -> bool {
        self.is_padded
    }

    /// Adds a message, with a `time` in front if its segment has times, and gives its steps. After a failure or a
    /// panic the block is as it was, and the encoder's next message is fresh.
    #[inline]
    pub(crate) fn push<T: ?Sized + Serialize>(
        &mut self,
        encoder: &mut Encoder,
        time: Option<Option<i64>>,
        value: &T,
        limits: Limits,
    ) -> Result<u64> {
        let _marks = MarkHere::new();
        self.message.clear();
        let mut writer = encoder.begin(Store::from(&mut self.message), 0, limits);
        let written = ValueSerializer::root(&mut writer).and_then(|mut root| {
            time.map_or(Ok(()), |time| write_time(root.beside(TIME), time))?;
            value.serialize(root)
        });
        let wire = &writer.wire;
        let (byte_len, steps) = (wire.lanes.byte_lane_len(), wire.steps());
        let (bit_len, padding) = (wire.lanes.bit_len() + wire.surprises.bit_len(), wire.padding_len());
        let ended = written.and_then(|()| writer.end().map(drop));
        writer.put_away(ended.is_ok());
        encoder.memory = Some(writer.memory);
        ended?;
        self.is_padded = padding > 0;
        self.take_lanes(byte_len + padding as usize, bit_len);
        Ok(steps)
    }

    /// Moves the lanes of the message just encoded to those of the block.
    fn take_lanes(&mut self, byte_len: usize, mut bit_len: u64) {
        let (before, bits) = self.message.split_at(self.message.len() - bit_len.div_ceil(8) as usize);
        self.byte_lane.extend_from_slice(&before[before.len() - byte_len..]);
        for chunk in bits.rchunks(CHUNK) {
            let word = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let count = bit_len.min(chunk.len() as u64 * 8) as u32;
            bit_len -= u64::from(count);
            self.pending = self.pending << count | word >> (chunk.len() as u32 * 8 - count);
            self.pending_len += count;
            let whole = self.bit_lane.len() + self.pending_len as usize / 8;
            self.bit_lane.extend_from_slice(&(self.pending << (64 - self.pending_len)).to_be_bytes());
            self.bit_lane.truncate(whole);
            self.pending_len %= 8;
        }
        if self.message.capacity() > KEPT_CAPACITY {
            self.message = Vec::new();
        }
    }

    /// Appends the block to `output`, and begins an empty one.
    pub(crate) fn finish(&mut self, output: &mut Vec<u8>) {
        output.append(&mut self.byte_lane);
        if self.pending_len > 0 {
            output.push((self.pending << (8 - self.pending_len)) as u8);
        }
        output.extend(self.bit_lane.drain(..).rev());
        (self.pending_len, self.is_padded) = (0, false);
        self.byte_lane.shrink_to(KEPT_CAPACITY);
        self.bit_lane.shrink_to(KEPT_CAPACITY);
    }
}

#[inline(never)]
fn write_time(slot: ValueSerializer<'_, '_>, time: Option<i64>) -> Result<()> {
    match time {
        Some(nanos) => nanos.serialize(slot),
        None => ().serialize(slot),
    }
}
