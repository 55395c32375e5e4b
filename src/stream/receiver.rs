//! Turns the messages of one stream into values.

use serde::de::DeserializeSeed;

use crate::compact;
use crate::described::{self, Decoder};
use crate::error::Result;
use crate::frame::{Event, Found, Message, Splitter, Step};

#[derive(Clone, Default)]
pub(crate) struct Receiver {
    pub(crate) splitter: Splitter,
    memory: Decoder,
}

impl Receiver {
    #[inline]
    pub(crate) fn split(&mut self, buffer: &mut [u8], at_end: bool) -> Step {
        let step = self.splitter.next(buffer, at_end);
        // On a checked stream the chain of checksums tells whether what was skipped mattered.
        if matches!(step.event, Event::Skipped(_)) && !self.splitter.checked {
            self.memory.lose_step();
        }
        step
    }

    /// Reads the message that [`split`](Self::split) has just found in the bytes it `used`.
    #[inline]
    pub(crate) fn decode<'de, S: DeserializeSeed<'de>>(
        &'de mut self,
        seed: S,
        found: Found,
        used: &'de [u8],
    ) -> Result<S::Value> {
        let message = found.message(used);
        let result = if self.splitter.described {
            Self::decode_described(&mut self.memory, seed, message, self.splitter.limits)
        } else {
            compact::decode(seed, message, self.splitter.limits)
        };
        result.map_err(|error| self.splitter.locate(error, message))
    }

    /// Like [`decode`](Self::decode), but books the bits of a described message and gives the message's length.
    #[cfg(feature = "cli")]
    pub(crate) fn measure(
        &mut self,
        ledger: &mut dyn described::usage::Ledger,
        found: Found,
        used: &[u8],
    ) -> Result<usize> {
        let message = found.message(used);
        if self.splitter.described {
            self.memory
                .measure(ledger, message, self.splitter.limits)
                .map_err(|error| self.splitter.locate(error, message))?;
        }
        Ok(message.bytes.len())
    }

    /// Out of line, so that the compact path keeps its small stack frame.
    #[inline(never)]
    fn decode_described<'de, S: DeserializeSeed<'de>>(
        decoder: &'de mut Decoder,
        seed: S,
        message: Message<'de>,
        limits: crate::Limits,
    ) -> Result<S::Value> {
        decoder.decode(seed, message, limits)
    }
}
