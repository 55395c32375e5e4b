//! Reads the messages of a recording's block, each of which starts where the one before it left the two lanes.

use serde::de::DeserializeSeed;

use super::decoder::Decoder;
use super::deserializer::Deserializer;
use super::inspect::{self, Ledger};
use super::opening::Opening;
use super::tokens::Token;
use super::value::ValueDeserializer;
use crate::described::schema::slots::TIME;
use crate::described::wire::head::Standing;
use crate::described::wire::reader::WireReader;
use crate::error::{Result, error};
use crate::frame::Message;
use crate::limits::Limits;

/// A place between two messages of a block.
#[derive(Clone, Copy, Default)]
pub(crate) struct BlockCursor {
    bytes_read: usize,
    bits_read: u64,
    /// The messages that are still to come.
    pub(crate) left: u64,
    pub(crate) has_times: bool,
}

impl BlockCursor {
    pub(crate) fn new(messages: u64, has_times: bool) -> Self {
        Self { left: messages, has_times, ..Self::default() }
    }
}

/// The value of a message, before it is read.
pub(crate) struct Root<'s, 'de>(ValueDeserializer<'s, 'de>);

impl<'de> Root<'_, 'de> {
    #[inline(always)]
    pub(crate) fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.0)
    }

    pub(crate) fn measure(self, ledger: &mut dyn Ledger) -> Result<()> {
        inspect::measure(ledger, self.0)
    }
}

impl Decoder {
    /// Gives the time and the value of the next message of `block` to `read`, which need not look at the value.
    ///
    /// The outer error is a fault of the bytes or a limit, after which only a fresh message can be read.
    #[inline]
    pub(crate) fn read_in_block<T>(
        &mut self,
        block: &[u8],
        cursor: &mut BlockCursor,
        limits: Limits,
        read: impl FnOnce(Option<i64>, Root<'_, '_>) -> Result<T>,
    ) -> Result<Result<T>> {
        let Self { memory, standing, dictionaries, arena } = self;
        let end = block.len() - (cursor.bits_read / 8) as usize;
        let message = Message { bytes: &block[..end], header_len: cursor.bytes_read.min(end) };
        let wire = WireReader::in_block(message, limits);
        let mut input = Deserializer::new_on(message, wire, memory.take().unwrap_or_default(), Some(arena.lender()));
        let opening = Opening { message, standing: core::mem::replace(standing, Standing::Lost), dictionaries };
        let outcome = input.open_in_block(opening, cursor).and_then(|time| {
            let root = input.root().place;
            let value = input.read_all(root, |root| read(time, Root(root)));
            match input.close_in_block(block.len(), cursor) {
                Ok(()) => Ok(value),
                Err(fault) => Err(value.err().unwrap_or(fault)),
            }
        });
        if outcome.is_ok() {
            *standing = Standing::InStep;
        }
        input.memory.tidy();
        *memory = Some(input.memory);
        outcome
    }
}

impl<'de> Deserializer<'de> {
    /// Reads all that precedes the value, and gives the time.
    #[inline(never)]
    fn open_in_block(&mut self, opening: Opening<'de, '_>, cursor: &BlockCursor) -> Result<Option<i64>> {
        opening.read_in_block(&mut self.wire, &mut self.memory, (cursor.bits_read % 8) as u32)?;
        if !cursor.has_times {
            return Ok(None);
        }
        match self.take_token(TIME)? {
            Token::Unit => Ok(None),
            Token::Negative(nanos) => Ok(Some(nanos)),
            Token::Unsigned(nanos) if nanos <= i64::MAX as u64 => Ok(Some(nanos as i64)),
            _ => Err(self.wire.malformed("the time of a message is not a number of nanoseconds")),
        }
    }

    /// Checks the message by its own bits, and moves `cursor` past it.
    #[inline(never)]
    fn close_in_block(&mut self, block_len: usize, cursor: &mut BlockCursor) -> Result<()> {
        if self.unfinished > 0 {
            return Err(error!(InvalidValue, "a Deserialize implementation caught a panic and went on reading"));
        }
        cursor.left -= 1;
        if cursor.left == 0 { self.wire.finish() } else { self.wire.finish_in_block() }?;
        let bytes_read = self.wire.lanes.byte_offset();
        let bits_read = (block_len - bytes_read) as u64 * 8 - self.wire.lanes.bits_left();
        let len = (bytes_read - cursor.bytes_read) as u64 + (bits_read - cursor.bits_read).div_ceil(8);
        let rest_len = self.wire.lanes.message().len() - cursor.bytes_read;
        (cursor.bytes_read, cursor.bits_read) = (bytes_read, bits_read);
        self.wire.check_paid_by(len, rest_len)
    }
}
