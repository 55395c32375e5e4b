//! The sending end of a described stream.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::mem;

use serde::Serialize;

use super::value::ValueSerializer;
use crate::bits::Store;
use crate::described::search::memory::WriterMemory;
use crate::described::search::writer::Writer;
use crate::described::values::contents::Contents;
use crate::described::version::{CoderSet, Layout, Version};
use crate::described::wire::padding::Padding;
use crate::error::Result;
use crate::format::secret::MarkHere;
use crate::limits::Limits;

/// Writes the value of a message, whose type it hides.
pub(crate) type WriteValue<'v> = &'v dyn Fn(ValueSerializer<'_, '_>) -> Result<()>;

#[derive(Clone, Default)]
pub(crate) struct Encoder {
    /// Absent until the first message, after a panic, and after a change of settings.
    pub(super) memory: Option<Box<WriterMemory>>,
    version: Version,
    dictionary: Option<Arc<WriterMemory>>,
    spells_all_strings: bool,
    /// Whether every message is followed by a restart.
    stands_alone: bool,
    /// Of the last message.
    byte_lane_len: usize,
    pub(in crate::described) steps: u64,
}

impl Encoder {
    pub(crate) fn spell_all_strings(&mut self) {
        self.spells_all_strings = true;
    }

    /// Says whether each message will be followed by a restart, so that it need keep no history.
    pub(crate) fn set_stands_alone(&mut self, stands_alone: bool) {
        self.stands_alone = stands_alone;
    }

    /// Writes `version` from the next message on, which is a restart if that is a change.
    pub(crate) fn set_version(&mut self, version: Version) {
        if mem::replace(&mut self.version, version) != version {
            self.memory = None;
        }
    }

    /// Starts from a dictionary with the next message, and at each restart.
    pub(in crate::described) fn start_from(&mut self, dictionary: Arc<WriterMemory>) {
        (self.dictionary, self.memory) = (Some(dictionary), None);
        if let CoderSet::Adaptive = self.version.coders() {
            self.version = Version::OF_DICTIONARIES;
        }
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
    #[inline(always)]
    pub(crate) fn encode<'a, T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        store: Store<'a>,
        envelope: usize,
        limits: Limits,
    ) -> Result<&'a mut [u8]> {
        self.encode_with(&|root| value.serialize(root), store, envelope, limits)
    }

    /// It knows no type, so it is compiled once.
    #[inline]
    pub(crate) fn encode_with<'a>(
        &mut self,
        write: WriteValue<'_>,
        store: Store<'a>,
        envelope: usize,
        limits: Limits,
    ) -> Result<&'a mut [u8]> {
        let _marks = MarkHere::new();
        let mut writer = self.begin(store, envelope, limits);
        let message = ValueSerializer::root(&mut writer).and_then(write);
        (self.byte_lane_len, self.steps) = (writer.wire.lanes.byte_lane_len(), writer.wire.steps());
        let message = message.and_then(|()| writer.end());
        writer.put_away(message.is_ok());
        self.memory = Some(writer.memory);
        message
    }

    /// The writer of the next message. It has the memory, which must be given back.
    #[inline(always)]
    pub(super) fn begin<'a>(&mut self, store: Store<'a>, envelope: usize, limits: Limits) -> Writer<'a> {
        let memory = self.memory.take().unwrap_or_else(|| self.new_memory());
        let mut writer = Writer::begin(store, envelope, limits, memory);
        (writer.remember_strings, writer.stands_alone) = (!self.spells_all_strings, self.stands_alone);
        writer
    }

    /// Where the last message takes padding.
    pub(crate) fn padding(&self) -> Padding {
        match self.version.layout() {
            Layout::SurprisesApart => Padding::BehindSurprises,
            Layout::SurprisesFirst => Padding::BetweenLanes(self.byte_lane_len),
        }
    }

    #[cold]
    pub(super) fn new_memory(&self) -> Box<WriterMemory> {
        Box::new(match &self.dictionary {
            Some(dictionary) => WriterMemory { version: self.version, ..WriterMemory::clone(dictionary) },
            None => WriterMemory { version: self.version, ..WriterMemory::default() },
        })
    }
}

impl Encoder {
    /// An encoder whose messages are thrown away. It never restarts, and takes in no more strings past `room` bytes.
    pub(in crate::described) fn learner(room: usize) -> Self {
        let mut learner = Self::default();
        learner.set_version(Version::OF_DICTIONARIES);
        let mut memory = learner.new_memory();
        memory.forget();
        (memory.messages, memory.compressor().room) = (1, Some(room));
        learner.memory = Some(memory);
        learner
    }

    /// To be called before each sample.
    pub(in crate::described) fn keep_learning(&mut self) {
        self.memory.iter_mut().for_each(|memory| memory.crowded = false);
    }

    /// What a learner has learned.
    pub(in crate::described) fn into_contents(self) -> Contents {
        self.memory.map_or_else(Contents::default, |memory| memory.into_contents())
    }
}
