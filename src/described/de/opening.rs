//! Readies the memory for a message: restarts it if the message is fresh, from the dictionary that it names.

use alloc::sync::Arc;

use super::memory::ReaderMemory;
use crate::described::wire::head::{Standing, dictionary_named_by};
use crate::described::wire::reader::WireReader;
use crate::described::wire::{DictionaryId, head};
use crate::error::{Error, Result, error};
use crate::frame::Message;

#[derive(Clone, Copy)]
pub(super) struct Opening<'de, 'd> {
    pub(super) message: Message<'de>,
    pub(super) standing: Standing,
    /// The memories that a fresh message can ask to start from.
    pub(super) dictionaries: &'d [Arc<ReaderMemory>],
}

impl<'de> Opening<'de, '_> {
    /// Leaves `wire` at the value, and `memory` as the value needs it.
    #[inline(always)]
    pub(super) fn read(self, wire: &mut WireReader<'de>, memory: &mut ReaderMemory) -> Result<()> {
        wire.version = memory.version;
        memory.state.begin_message();
        match self.message.body().last() {
            Some(..0x80) if self.standing == Standing::InStep => wire.lanes.take_bit().map(drop),
            _ => self.read_head(wire, memory),
        }
    }

    /// [`read`](Self::read) in a recording, where the first `skipped` bits are of the message before. Only the first
    /// message of a segment is fresh.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub(super) fn read_in_block(
        self,
        wire: &mut WireReader<'de>,
        memory: &mut ReaderMemory,
        skipped: u32,
    ) -> Result<()> {
        if self.standing != Standing::InStep {
            self.read(wire, memory)?;
            return head::check_fit_for_blocks(wire);
        }
        wire.version = memory.version;
        memory.state.begin_message();
        head::read_in_block(wire, self.message, &mut memory.gaps, skipped)
    }

    #[inline(never)]
    fn read_head(self, wire: &mut WireReader<'de>, memory: &mut ReaderMemory) -> Result<()> {
        let fresh = head::is_fresh(self.message);
        if fresh || self.message.body().is_empty() || self.standing != Standing::InStep {
            wire.version = head::version_of(self.message, self.standing)?;
        }
        if fresh {
            let dictionary = dictionary_named_by(self.message)?.map(|id| self.find(id)).transpose()?;
            memory.restart(wire.version, dictionary);
        }
        head::read(wire, self.message, &mut memory.gaps)
    }

    fn find(&self, id: DictionaryId) -> Result<&ReaderMemory> {
        let mut named = self.dictionaries.iter().filter(|memory| memory.dictionary == Some(id));
        let found = named.next().ok_or_else(|| self.lacking(id))?;
        if named.any(|other| other.checksum != found.checksum) {
            return Err(
                error!(WrongFormat, "the message needs dictionary {id}, and the reader has two with that id").at(0)
            );
        }
        Ok(found)
    }

    #[cold]
    fn lacking(&self, needed: DictionaryId) -> Error {
        let ids = self.dictionaries.iter().filter_map(|memory| memory.dictionary);
        let held = ids.map(|id| alloc::format!("dictionary {id}")).collect::<alloc::vec::Vec<_>>().join(" and ");
        let held = if held.is_empty() { "none" } else { &held };
        error!(WrongFormat, "the message needs dictionary {needed}, and the reader has {held}")
            .at(0)
            .for_want_of(needed)
    }
}
