//! The sending end of a described stream.

use alloc::{boxed::Box, sync::Arc};

use serde::Serialize;

use super::memory::WriterMemory;
use super::padding::Padding;
use super::serializer::Serializer;
use crate::bits::Store;
use crate::described::model::Version;
use crate::error::Result;
use crate::format::secret::MarkHere;
use crate::limits::Limits;

#[derive(Clone, Default)]
pub(crate) struct Encoder {
    /// Absent until the first message, after a panic, and after a change of settings.
    pub(super) memory: Option<Box<WriterMemory>>,
    version: Version,
    dictionary: Option<Arc<WriterMemory>>,
    spells_all_strings: bool,
    /// Of the last message.
    byte_lane_len: usize,
    pub(in crate::described) steps: u64,
}

impl Encoder {
    pub(crate) fn spell_all_strings(&mut self) {
        self.spells_all_strings = true;
    }

    /// Writes version 2 from the next message on, which is a restart if that is a change.
    pub(crate) fn compress(&mut self) {
        if self.version != Version::Two {
            (self.version, self.memory) = (Version::Two, None);
        }
    }

    /// Starts from a dictionary with the next message, and at each restart.
    pub(in crate::described) fn start_from(&mut self, dictionary: Arc<WriterMemory>) {
        (self.version, self.dictionary, self.memory) = (Version::Two, Some(dictionary), None);
    }

    /// How many messages the next one would depend on.
    #[inline]
    pub(crate) fn messages_since_restart(&self) -> u64 {
        self.memory.as_ref().map_or(0, |memory| memory.messages_since_restart())
    }

    /// Makes the next message independent of all before it.
    pub(crate) fn restart(&mut self) {
        if let Some(memory) = &mut self.memory {
            memory.messages = 0;
        }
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
        let _marks = MarkHere::new();
        let memory = self.memory.take().unwrap_or_else(|| self.new_memory());
        let mut serializer = Serializer::begin(store, envelope, limits, memory);
        serializer.remember_strings = !self.spells_all_strings;
        let message = serializer.root().and_then(|root| value.serialize(root));
        (self.byte_lane_len, self.steps) = (serializer.wire.lanes.byte_lane_len(), serializer.wire.steps);
        let message = message.and_then(|()| serializer.end());
        serializer.put_away(message.is_ok());
        self.memory = Some(serializer.memory);
        message
    }

    /// Where the last message takes padding.
    pub(crate) fn padding(&self) -> Padding {
        if self.version == Version::One { Padding::BehindSurprises } else { Padding::BetweenLanes(self.byte_lane_len) }
    }

    #[cold]
    pub(super) fn new_memory(&self) -> Box<WriterMemory> {
        Box::new(match &self.dictionary {
            Some(dictionary) => WriterMemory::clone(dictionary),
            None => WriterMemory { version: self.version, ..WriterMemory::default() },
        })
    }
}
