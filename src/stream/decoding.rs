//! The part of a receiver that reads the described format.

use alloc::vec::Vec;

use serde::de::DeserializeSeed;

use crate::described::usage::Ledger;
use crate::described::{Decoder, Dictionary};
use crate::error::{Result, error};
use crate::frame::{Message, Splitter, binding};

#[derive(Clone, Default)]
pub(super) struct Decoding {
    pub(super) decoder: Decoder,
    /// Those of the decoder's dictionaries.
    checksums: Vec<u32>,
}

impl Decoding {
    pub(super) fn use_dictionary(&mut self, dictionary: &Dictionary) {
        self.decoder.use_dictionary(dictionary);
        self.checksums.push(dictionary.checksum());
    }

    /// Reads the message that `splitter` has just found. Out of line, so that the compact path keeps its small stack
    /// frame.
    #[inline(never)]
    pub(super) fn read<'de, S: DeserializeSeed<'de>>(
        &'de mut self,
        splitter: &mut Splitter,
        seed: S,
        message: Message<'de>,
    ) -> Result<S::Value> {
        let message = self.admit(splitter, message)?;
        let value = self.decoder.decode(seed, message, splitter.settings().limits);
        value.map_err(|error| splitter.locate(error, message.bytes.len()))
    }

    /// Like [`read`](Self::read), but books the bits.
    pub(super) fn measure(
        &mut self,
        splitter: &mut Splitter,
        ledger: &mut dyn Ledger,
        message: Message<'_>,
    ) -> Result<()> {
        let message = self.admit(splitter, message)?;
        let measured = self.decoder.measure(ledger, message, splitter.settings().limits);
        measured.map_err(|error| splitter.locate(error, message.bytes.len()))
    }

    /// Tells the decoder of any message that went unread, and gives this one as the decoder takes it.
    #[inline(always)]
    fn admit<'de>(&mut self, splitter: &mut Splitter, message: Message<'de>) -> Result<Message<'de>> {
        if splitter.take_gap() {
            self.decoder.lose_step();
        }
        if message.bytes.get(message.header_len) != Some(&binding::MARK) {
            return Ok(message);
        }
        Ok(Message { header_len: self.check_binding(splitter, message)?, ..message })
    }

    /// Gives the length of what precedes the decoder's part. Whether a dictionary is missing is left to the decoder.
    #[cold]
    #[inline(never)]
    fn check_binding(&mut self, splitter: &Splitter, message: Message<'_>) -> Result<usize> {
        let Some((bound_to, rest)) = binding::split(message) else { return Ok(message.header_len) };
        let Ok(Some(id)) = Dictionary::named_by(rest) else { return Ok(rest.header_len) };
        let mut namesakes = self.checksums.iter().filter(|&&checksum| checksum as u16 == id).peekable();
        if namesakes.peek().is_none() || namesakes.any(|&checksum| binding::of(checksum) == bound_to) {
            return Ok(rest.header_len);
        }
        self.decoder.lose_step();
        let error = error!(WrongFormat, "the message needs dictionary {id}, and the reader has another with that id");
        Err(splitter.locate(error.at(0).for_want_of(id), message.bytes.len()))
    }
}
