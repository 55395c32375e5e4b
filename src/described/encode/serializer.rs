//! The serializer of one described message: its beginning and its end.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, mem};

use super::compound::{Elements, Record};
use super::memory::WriterMemory;
use super::value::ValueSerializer;
use super::wire::Wire;
use crate::bits::Store;
use crate::described::model::{Place, ROOT, Version, leaves::Context};
use crate::error::{Error, Result, error};
use crate::format::delegate::forward_serialize_all;
use crate::format::secret::{MarkEverywhere, acknowledge_mark};
use crate::limits::Limits;

/// Writes one stand-alone message in the described format, for tools such as serde-transcode.
///
/// Serialize one value into `&mut serializer`, then call [`finish`](Self::finish). After an error, drop it instead.
///
/// ```
/// let mut bytes = Vec::new();
/// let mut serializer = gelasia::described::Serializer::new(&mut bytes);
/// serde_transcode::transcode(&mut serde_json::Deserializer::from_str("[1, 2]"), &mut serializer)?;
/// serializer.finish()?;
/// assert_eq!(gelasia::described::from_slice::<Vec<u8>>(&bytes)?, [1, 2]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Serializer<'a> {
    pub(super) wire: Wire<'a>,
    pub(super) memory: Box<WriterMemory>,
    pub(super) manner: Manner,
    pub(super) remember_strings: bool,
    /// Whether a part of the value failed. A `Serialize` implementation may have swallowed that error.
    failed: bool,
    /// Present if a user holds this serializer.
    _marks: Option<MarkEverywhere>,
}

/// How numbers and bools are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// By version 1's coders.
    Adaptive,
    /// By version 2's.
    Compressed,
    /// As they are, in either version.
    Secret,
}

impl<'a> Serializer<'a> {
    /// Appends the message to `buffer` when it is finished.
    pub fn new(buffer: &'a mut Vec<u8>) -> Self {
        let begun = Self::begin(Store::from(buffer), 0, Limits::IN_MEMORY, Box::default());
        Self { _marks: Some(MarkEverywhere::new()), ..begun }
    }

    /// Replaces the default limits, under which a message may have any size.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.wire.lanes.set_max_size(limits.max_message_size());
        self.wire.limits = limits;
        self
    }

    /// Spells out every string and map key, so that the message's size does not reveal that two are equal.
    ///
    /// Use it when secrets travel beside text that an onlooker can choose. Field and variant names are still learned.
    #[must_use]
    pub fn without_string_memory(mut self) -> Self {
        self.remember_strings = false;
        self
    }

    /// Completes the message and returns it.
    pub fn finish(mut self) -> Result<&'a mut [u8]> {
        self.end()
    }

    #[inline(always)]
    pub(super) fn begin(store: Store<'a>, envelope: usize, limits: Limits, mut memory: Box<WriterMemory>) -> Self {
        if memory.messages_since_restart() == 0 {
            memory.forget();
        }
        memory.leaves.context = Context::default();
        let wire = Wire::new(store, envelope, limits, memory.version, mem::take(&mut memory.surprises));
        let manner = if memory.version == Version::One { Manner::Adaptive } else { Manner::Compressed };
        Self { wire, memory, manner, remember_strings: true, failed: false, _marks: None }
    }

    #[inline]
    pub(super) fn root(&mut self) -> Result<ValueSerializer<'_, 'a>> {
        if self.wire.steps > 0 {
            return Err(error!(InvalidValue, "a message holds one value, and this serializer has had its own"));
        }
        self.wire.open(self.memory.messages == 0, self.memory.dictionary)?;
        Ok(ValueSerializer { place: Place::new(ROOT, self.wire.limits.max_depth()), out: self })
    }

    #[inline(never)]
    pub(super) fn end(&mut self) -> Result<&'a mut [u8]> {
        if self.wire.steps == 0 {
            return Err(error!(InvalidValue, "no value was serialized"));
        } else if self.failed {
            return Err(ignored());
        }
        self.wire.close(self.memory.messages == 0)
    }

    /// Readies the memory for the next message. If this one was not `sent`, that starts afresh and the reader stays
    /// in step.
    #[inline(always)]
    pub(super) fn put_away(&mut self, sent: bool) {
        self.memory.messages = if sent { self.memory.messages + 1 } else { 0 };
        mem::swap(&mut self.memory.surprises, &mut self.wire.surprises);
        self.memory.tidy();
    }

    /// Passes on the outcome of writing a part, and remembers a failure.
    #[inline(always)]
    pub(super) fn noting(&mut self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.failed = true)
    }

    /// Runs `write` with nothing remembered, copied or compared.
    pub(super) fn secretly(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = (mem::replace(&mut self.manner, Manner::Secret), mem::replace(&mut self.remember_strings, false));
        acknowledge_mark();
        let outcome = write(self);
        (self.manner, self.remember_strings) = before;
        self.noting(outcome)
    }
}

#[cold]
pub(super) fn ignored() -> Error {
    error!(InvalidValue, "a part of the value failed, and its error was ignored")
}

impl fmt::Debug for Serializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("limits", &self.wire.limits).finish_non_exhaustive()
    }
}

impl<'s, 'a> serde::Serializer for &'s mut Serializer<'a> {
    type Ok = ();
    type Error = crate::Error;
    type SerializeSeq = Elements<'s, 'a>;
    type SerializeTuple = Elements<'s, 'a>;
    type SerializeTupleStruct = Elements<'s, 'a>;
    type SerializeTupleVariant = Elements<'s, 'a>;
    type SerializeMap = Record<'s, 'a>;
    type SerializeStruct = Record<'s, 'a>;
    type SerializeStructVariant = Record<'s, 'a>;

    forward_serialize_all!(root);
}
