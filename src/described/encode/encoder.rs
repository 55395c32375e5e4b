//! The sending end of a described stream.

use serde::Serialize;

use super::memory::WriterMemory;
use crate::bits::Store;
use crate::error::Result;
use crate::limits::Limits;

#[derive(Clone, Default)]
pub(crate) struct Encoder {
    memory: WriterMemory,
    spells_all_strings: bool,
}

impl Encoder {
    pub(crate) fn spell_all_strings(&mut self) {
        self.spells_all_strings = true;
    }

    /// How many messages the next one would depend on.
    pub(crate) fn messages_since_restart(&self) -> u64 {
        self.memory.messages_since_restart()
    }

    /// Makes the next message independent of all before it.
    pub(crate) fn restart(&mut self) {
        self.memory.restart();
    }

    /// Writes the next message behind `envelope` free bytes, and returns both. A failure or a panic is a restart.
    #[inline]
    pub(crate) fn encode<'a, T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        store: Store<'a>,
        envelope: usize,
        limits: Limits,
    ) -> Result<&'a mut [u8]> {
        super::serializer::encode(value, store, envelope, limits, &mut self.memory, !self.spells_all_strings)
    }
}
