//! The deserializer of one described message: its beginning and its end.

use alloc::boxed::Box;
use core::fmt;

use serde::de::DeserializeSeed;

use super::arena::Lender;
use super::memory::ReaderMemory;
use super::opening::Opening;
use super::strings::{Borrowed, Text};
use super::value::ValueDeserializer;
use crate::described::schema::place::Place;
use crate::described::schema::slots::ROOT;
use crate::described::version::CoderSet;
use crate::described::wire::head::Standing;
use crate::described::wire::reader::WireReader;
use crate::error::{Error, Result, error};
use crate::format::delegate::forward_deserialize;
use crate::frame::Message;
use crate::limits::Limits;

/// Reads one stand-alone message in the described format, for `DeserializeSeed` and tools such as serde-transcode.
///
/// Deserialize one value from `&mut deserializer`, then call [`finish`](Self::finish).
///
/// ```
/// let bytes = gelasia::described::to_vec(&("ready", [1, 2]))?;
/// let mut deserializer = gelasia::described::Deserializer::new(&bytes)?;
/// let mut json = Vec::new();
/// serde_transcode::transcode(&mut deserializer, &mut serde_json::Serializer::new(&mut json))?;
/// deserializer.finish()?;
/// assert_eq!(json, br#"["ready",[1,2]]"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Deserializer<'de> {
    pub(super) wire: WireReader<'de>,
    pub(super) memory: Box<ReaderMemory>,
    /// The step whose shape is known already, though its value has not been read.
    pub(super) settled_at: u64,
    /// Containers that a type has been given and has not come back from. A panic that it catches leaves one.
    pub(super) unfinished: u32,
    /// How many more elements size hints may promise, since visitors allocate by them.
    pub(super) hints_left: usize,
    /// For a stand-alone message of version 1, whose names and strings all lie in the input.
    pub(super) borrowed: Option<Box<Borrowed<'de>>>,
    /// Where strings that are not in the input can be put, to be borrowed.
    pub(super) lender: Option<Lender<'de>>,
    /// The name of the variant just opened.
    pub(super) variant_name: Text<'de>,
    rest: &'de [u8],
}

impl<'de> Deserializer<'de> {
    /// Starts on the first message of `bytes`, with the default limits but for its size, which may be any.
    pub fn new(bytes: &'de [u8]) -> Result<Self> {
        Self::with_limits(bytes, Limits::IN_MEMORY)
    }

    /// Starts on the first message of `bytes`.
    pub fn with_limits(bytes: &'de [u8], limits: Limits) -> Result<Self> {
        let (message, rest) = Message::split_from(bytes, limits)?;
        Ok(Self { rest, ..Self::alone(message, limits)? })
    }

    /// Checks that all of the message was read, and returns the bytes after it.
    pub fn finish(mut self) -> Result<&'de [u8]> {
        self.check_end().map(|()| self.rest)
    }

    fn alone(message: Message<'de>, limits: Limits) -> Result<Self> {
        let (mut wire, mut memory) = (WireReader::new(message, limits), Box::<ReaderMemory>::default());
        Opening { message, standing: Standing::New, dictionaries: &[] }.read(&mut wire, &mut memory)?;
        let borrowed = matches!(wire.version.coders(), CoderSet::Adaptive).then(Box::default);
        Ok(Self { borrowed, ..Self::new_on(message, wire, memory, None) })
    }

    #[inline(always)]
    pub(super) fn new_on(
        message: Message<'de>,
        wire: WireReader<'de>,
        memory: Box<ReaderMemory>,
        lender: Option<Lender<'de>>,
    ) -> Self {
        let free_hints = match memory.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => 0,
            // Elements that have not changed take no bits.
            CoderSet::Tracking => wire.limits.max_expansion().min(1024),
        };
        Self {
            wire,
            memory,
            settled_at: u64::MAX,
            unfinished: 0,
            hints_left: message.bytes.len().saturating_mul(8).saturating_add(free_hints),
            borrowed: None,
            lender,
            variant_name: Text::Input(""),
            rest: &[],
        }
    }

    #[inline(always)]
    pub(super) fn root(&mut self) -> ValueDeserializer<'_, 'de> {
        ValueDeserializer { place: Place::new(ROOT, self.wire.limits.max_depth()), input: self }
    }

    #[inline]
    fn with_root<T>(&mut self, read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        if self.wire.steps() > 0 {
            return Err(error!(InvalidValue, "a message holds one value, and this deserializer has given its own"));
        }
        let root = self.root().place;
        self.read_all(root, read).map_err(|error| error.at(self.wire.lanes.byte_offset()))
    }

    #[inline]
    pub(super) fn check_end(&mut self) -> Result<()> {
        if self.wire.steps() == 0 {
            self.skip(Place::new(ROOT, self.wire.limits.max_depth()))?;
        }
        if self.unfinished > 0 {
            return Err(error!(InvalidValue, "a Deserialize implementation caught a panic and went on reading"));
        }
        self.wire.finish()
    }
}

/// Reads a stand-alone message.
#[inline]
pub(crate) fn decode_alone<'de, S: DeserializeSeed<'de>>(
    seed: S,
    message: Message<'de>,
    limits: Limits,
) -> Result<S::Value> {
    let mut deserializer = Deserializer::alone(message, limits)?;
    let value = deserializer.with_root(|root| seed.deserialize(root))?;
    deserializer.check_end().map(|()| value)
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").field("limits", &self.wire.limits).finish_non_exhaustive()
    }
}

impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    forward_deserialize!(with_root);
}
