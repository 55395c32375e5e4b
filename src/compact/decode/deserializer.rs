//! The deserializer of one compact message.

#![allow(improper_ctypes_definitions, reason = "`extern \"C\"` only says that a slow path cannot unwind")]

use core::fmt;

use serde::de::DeserializeSeed;

use super::value::ValueDeserializer;
use crate::bits::LaneReader;
use crate::compact::element_allowance;
use crate::error::{Cause, Error, Result};
use crate::format::delegate::forward_deserialize;
use crate::frame::{DESCRIBED_MAGIC, Message};
use crate::limits::Limits;

/// Reads one message in the compact format, for `DeserializeSeed` and for tools such as serde_path_to_error.
///
/// Deserialize one value from `&mut deserializer`, then call [`finish`](Self::finish): only that shows that the
/// value was the whole message. After a failure part-way through a value, every later call fails too.
///
/// ```
/// use serde::Deserialize;
///
/// let mut deserializer = gelasia::Deserializer::new(&[0x02, 0xc0, 0xc2, 0xff])?;
/// assert_eq!(u32::deserialize(&mut deserializer)?, 25);
/// assert_eq!(deserializer.finish()?, [0xff]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Deserializer<'de> {
    pub(super) lanes: LaneReader<'de>,
    /// What the sequences and maps still to come may hold together.
    pub(super) elements_left: u64,
    /// The depth left to the elements of the innermost open sequence or map.
    pub(super) levels_in_sequence: u32,
    /// The elements that the visitor of the last sequence or map did not take.
    pub(super) left_in_sequence: usize,
    pub(super) limits: Limits,
    header_len: usize,
    rest: &'de [u8],
}

impl<'de> Deserializer<'de> {
    /// Starts on the first message of `bytes`, with the default limits but for its size, which may be any.
    pub fn new(bytes: &'de [u8]) -> Result<Self> {
        Self::with_limits(bytes, Limits::IN_MEMORY)
    }

    /// Starts on the first message of `bytes`.
    #[inline]
    pub fn with_limits(bytes: &'de [u8], limits: Limits) -> Result<Self> {
        let (message, rest) = Message::split_from(bytes, limits)?;
        Ok(Self::begin(message, rest, limits))
    }

    /// Checks that all of the message was read, and returns the bytes after it.
    #[inline]
    pub fn finish(mut self) -> Result<&'de [u8]> {
        if self.lanes.is_finished() { Ok(self.rest) } else { Err(self.not_finished()) }
    }

    #[inline]
    fn begin(message: Message<'de>, rest: &'de [u8], limits: Limits) -> Self {
        Self {
            lanes: LaneReader::new(message.bytes, message.header_len),
            elements_left: element_allowance(message.body().len(), limits),
            levels_in_sequence: 0,
            left_in_sequence: 0,
            limits,
            header_len: message.header_len,
            rest,
        }
    }

    #[inline]
    fn root(&mut self) -> ValueDeserializer<'_, 'de> {
        ValueDeserializer { levels_left: self.limits.max_depth(), input: self }
    }

    #[inline]
    fn with_root<T>(&mut self, read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        self.lanes.check()?;
        let value = read(self.root()).map_err(|mut error| {
            self.locate(&mut error);
            error
        })?;
        self.lanes.check()?;
        Ok(value)
    }

    /// Completes the error, and gives it its offset.
    #[cold]
    #[inline(never)]
    fn locate(&self, error: &mut Error) {
        self.lanes.first_fault().complete(error);
        error.note_offset(self.lanes.byte_offset() as u64);
    }

    #[cold]
    #[inline(never)]
    extern "C" fn not_finished(&mut self) -> Error {
        let mut error = self.lanes.not_finished(Cause::OtherType);
        self.explain(&mut error);
        error
    }

    #[cold]
    #[inline(never)]
    extern "C" fn explain(&self, error: &mut Error) {
        self.locate(error);
        if self.lanes.message().get(self.header_len..).and_then(<[u8]>::first_chunk) == Some(&DESCRIBED_MAGIC) {
            error.add_hint("the message looks like the described format, and the reader is compact");
        }
    }
}

/// Reads all of `message` as one value.
#[inline]
pub(crate) fn decode<'de, S: DeserializeSeed<'de>>(seed: S, message: Message<'de>, limits: Limits) -> Result<S::Value> {
    decode_placing(seed, message, limits, |_| {})
}

/// [`decode`] for a caller that adds to the error and wraps it, with no second result on the stack.
#[inline(always)]
pub(crate) fn decode_placing<'de, S: DeserializeSeed<'de>, E: From<Error>>(
    seed: S,
    message: Message<'de>,
    limits: Limits,
    place: impl FnOnce(&mut Error),
) -> Result<S::Value, E> {
    let mut deserializer = Deserializer::begin(message, &[], limits);
    let mut error = match seed.deserialize(deserializer.root()) {
        Ok(value) if deserializer.lanes.is_finished() => return Ok(value),
        Ok(_) => deserializer.lanes.not_finished(Cause::OtherType),
        Err(error) => error,
    };
    deserializer.explain(&mut error);
    place(&mut error);
    Err(error.into())
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    forward_deserialize!(with_root);

    fn is_human_readable(&self) -> bool {
        false
    }
}
