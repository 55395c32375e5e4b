//! The receiving end of a described stream.

use serde::de::DeserializeSeed;

use super::memory::ReaderMemory;
use super::usage::{self, Ledger};
use crate::error::Result;
use crate::frame::Message;
use crate::limits::Limits;

#[derive(Clone, Default)]
pub(crate) struct Decoder {
    memory: ReaderMemory,
}

impl Decoder {
    /// Records that a message went unread, so that those which depend on it are refused.
    pub(crate) fn lose_step(&mut self) {
        self.memory.lose_step();
    }

    /// Reads the next message. The value may borrow remembered strings from the decoder.
    #[inline]
    pub(crate) fn decode<'de, S: DeserializeSeed<'de>>(
        &'de mut self,
        seed: S,
        message: Message<'de>,
        limits: Limits,
    ) -> Result<S::Value> {
        super::deserializer::decode(seed, message, limits, &mut self.memory)
    }

    /// Reads the next message for `ledger` and not for a type.
    pub(crate) fn measure(&mut self, ledger: &mut dyn Ledger, message: Message<'_>, limits: Limits) -> Result<()> {
        usage::measure(ledger, message, limits, &mut self.memory)
    }
}
