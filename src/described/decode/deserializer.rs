//! The deserializer of one described message: its beginning and its end.

use alloc::string::String;
use core::{fmt, mem};

use serde::de::DeserializeSeed;

use super::memory::{ReaderMemory, Standing};
use super::strings::{Borrowed, Text};
use super::value::{Place, ValueDeserializer};
use crate::bits::LaneReader;
use crate::described::model::{self, ROOT, VERSION};
use crate::error::{Error, Result, error};
use crate::format::delegate::forward_deserialize;
use crate::frame::{DESCRIBED_MAGIC, Message};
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
    pub(super) lanes: LaneReader<'de>,
    pub(super) memory: ReaderMemory,
    /// Predictions used so far.
    pub(super) steps: u64,
    /// The earlier of `next_surprise` and `max_steps`, so that one comparison watches for both.
    pub(super) next_stop: u64,
    pub(super) next_surprise: Option<u64>,
    pub(super) max_steps: u64,
    pub(super) repeats_left: u64,
    /// How many more elements size hints may promise, since visitors allocate by them.
    pub(super) hints_left: usize,
    /// Its bit lane is the lane of surprises, and its byte lane's cursor marks where that ends.
    pub(super) surprises: LaneReader<'de>,
    /// For a stand-alone message, whose names and strings all lie in the input.
    pub(super) borrowed: Option<Borrowed<'de>>,
    /// The name of the variant just opened, and the last key that was a number and is wanted as a string.
    pub(super) variant_name: Text<'de>,
    pub(super) spelled_key: String,
    pub(super) limits: Limits,
    rest: &'de [u8],
}

/// A body, taken apart.
struct Parts<'de> {
    lanes: LaneReader<'de>,
    surprises: Option<LaneReader<'de>>,
    fresh: bool,
}

impl<'de> Parts<'de> {
    #[inline]
    fn of(message: Message<'de>, standing: Standing) -> Result<Self> {
        let body = message.body();
        let flags = body.last().map(|last| last >> 6);
        let fresh = flags == Some(0b11);
        if fresh || flags.is_none() || standing != Standing::InStep {
            check_start(message, fresh, standing)?;
        }
        let mut data = message.bytes;
        let mut surprises = None;
        if flags >= Some(0b10) {
            let mut head = LaneReader::new(message.bytes, message.header_len);
            head.take_bit().and(head.take_bit())?;
            let len = head.take_unsigned()?;
            let end = head.bit_offset();
            let start = (end as u64).checked_sub(len).filter(|&start| start > message.header_len as u64);
            let start =
                start.ok_or_else(|| head.fail(error!(Malformed, "the lane of surprises outruns the message")))?;
            if message.bytes[end].trailing_zeros() < (head.bits_left() % 8) as u32 {
                return Err(head.fail(error!(Malformed, "the padding before the lane of surprises is not zero")));
            }
            data = &message.bytes[..start as usize];
            surprises = (len > 0).then(|| LaneReader::new(&message.bytes[..end], start as usize));
        }
        let mut lanes = LaneReader::new(data, message.header_len);
        if fresh {
            lanes.take_array::<{ DESCRIBED_MAGIC.len() + 1 }>()?;
        }
        if lanes.take_bit()? {
            return Err(lanes.fail(error!(Malformed, "the bit lane of a described message must start with 0")));
        }
        Ok(Self { lanes, surprises, fresh })
    }
}

/// Checks a message that must be able to stand alone.
#[inline(never)]
fn check_start(message: Message<'_>, fresh: bool, standing: Standing) -> Result<()> {
    let error = match message.body().strip_prefix(&DESCRIBED_MAGIC) {
        Some([VERSION, ..]) if fresh => return Ok(()),
        Some(&[version, ..]) if version != VERSION && (fresh || standing == Standing::New) => error!(
            WrongFormat,
            "the message is in version {version} of the described format, and this reader knows version {VERSION}"
        ),
        _ if standing == Standing::Lost && !fresh => {
            error!(
                OutOfStep,
                "the message depends on an earlier one that was lost; reading resumes at the next restart"
            )
        }
        _ => error!(
            WrongFormat,
            "this is not the start of described data: it is in the compact format, or from the middle of a stream"
        ),
    };
    Err(error.at(0))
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
        let deserializer = Self::begin(message, limits, &mut ReaderMemory::default())?;
        Ok(Self { borrowed: Some(Borrowed::default()), ..deserializer })
    }

    /// Takes over `memory`, and leaves it out of step until the whole message has been read.
    #[inline]
    fn begin(message: Message<'de>, limits: Limits, memory: &mut ReaderMemory) -> Result<Self> {
        let standing = memory.standing;
        if standing == Standing::InStep {
            memory.lose_step();
        }
        let Parts { lanes, surprises, fresh } = Parts::of(message, standing)?;
        let mut memory = mem::replace(memory, ReaderMemory { standing: Standing::Lost, ..Default::default() });
        if fresh {
            memory.forget();
        }
        let (max_steps, repeats_left) = model::allowance(message.body().len(), limits);
        let has_surprises = surprises.is_some();
        let mut deserializer = Self {
            lanes,
            memory,
            steps: 0,
            next_stop: max_steps,
            next_surprise: None,
            max_steps,
            repeats_left,
            hints_left: message.body().len().saturating_mul(8),
            surprises: surprises.unwrap_or(LaneReader::new(&[], 0)),
            borrowed: None,
            variant_name: Text::Input(""),
            spelled_key: String::new(),
            limits,
            rest: &[],
        };
        if has_surprises {
            deserializer.await_surprise(0)?;
        }
        Ok(deserializer)
    }

    #[inline]
    fn with_root<T>(&mut self, read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        if self.steps > 0 {
            return Err(error!(InvalidValue, "a message holds one value, and this deserializer has given its own"));
        }
        let root = Place::new(ROOT, self.limits.max_depth());
        self.read_all(root, read).map_err(|error| error.at(self.lanes.byte_offset()))
    }

    #[inline]
    fn check_end(&mut self) -> Result<()> {
        if self.steps == 0 {
            self.skip(Place::new(ROOT, self.limits.max_depth()))?;
        }
        if self.next_surprise.is_some() && !self.lanes.failed() {
            return Err(self.lanes.fail(error!(Malformed, "a surprise is listed past the end of the value")));
        }
        self.lanes.finish()
    }
}

/// Reads the next message of a stream. `memory` stays in step unless the bytes are at fault or pass a limit.
#[inline]
pub(crate) fn decode<'de, S: DeserializeSeed<'de>>(
    seed: S,
    message: Message<'de>,
    limits: Limits,
    memory: &mut ReaderMemory,
) -> Result<S::Value> {
    decode_with(message, limits, memory, |root| seed.deserialize(root))
}

#[inline(always)]
pub(super) fn decode_with<'de, T>(
    message: Message<'de>,
    limits: Limits,
    memory: &mut ReaderMemory,
    read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>,
) -> Result<T> {
    let mut deserializer = Deserializer::begin(message, limits, memory)?;
    let result = deserializer.with_root(read);
    if let Err(fault) = deserializer.check_end() {
        return Err(result.err().unwrap_or(fault));
    }
    *memory = ReaderMemory { standing: Standing::InStep, ..deserializer.memory };
    result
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
        f.debug_struct("Deserializer").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<'de> serde::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    forward_deserialize!(with_root);
}
