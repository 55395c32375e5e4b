//! The public serializer of one stand-alone message.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::compound::{Elements, Record};
use super::value::ValueSerializer;
use crate::bits::Store;
use crate::described::search::writer::Writer;
use crate::error::Result;
use crate::format::delegate::forward_serialize_all;
use crate::format::secret::MarkEverywhere;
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
    writer: Writer<'a>,
    _marks: MarkEverywhere,
}

impl<'a> Serializer<'a> {
    /// Appends the message to `buffer` when it is finished.
    pub fn new(buffer: &'a mut Vec<u8>) -> Self {
        let writer = Writer::begin(Store::from(buffer), 0, Limits::IN_MEMORY, Box::default());
        Self { writer, _marks: MarkEverywhere::new() }
    }

    /// Replaces the default limits, under which a message may have any size.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.writer.wire.lanes.set_max_size(limits.max_message_size());
        self.writer.wire.limits = limits;
        self
    }

    /// Spells out every string and map key, so that the message's size does not reveal that two are equal.
    ///
    /// Use it when secrets travel beside text that an onlooker can choose. Field and variant names are still learned.
    #[must_use]
    pub fn without_string_memory(mut self) -> Self {
        self.writer.remember_strings = false;
        self
    }

    /// Completes the message and returns it.
    pub fn finish(mut self) -> Result<&'a mut [u8]> {
        self.writer.end()
    }

    #[inline]
    fn root(&mut self) -> Result<ValueSerializer<'_, 'a>> {
        ValueSerializer::root(&mut self.writer)
    }
}

impl fmt::Debug for Serializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("limits", &self.writer.wire.limits).finish_non_exhaustive()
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
