//! The serializer of one described message: its beginning, its predictions and its end.

use alloc::vec::Vec;
use core::{fmt, mem};

use serde::Serialize;

use super::compound::{Elements, Record};
use super::memory::WriterMemory;
use super::value::ValueSerializer;
use crate::bits::{LaneWriter, Store};
use crate::described::model::{self, Kind, ROOT, Shape, SlotId, VERSION};
use crate::error::{Result, error};
use crate::format::delegate::forward_serialize_all;
use crate::frame::{self, DESCRIBED_MAGIC};
use crate::limits::{Limits, too_large};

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
    pub(super) lanes: LaneWriter<'a>,
    pub(super) memory: WriterMemory,
    /// Predictions made so far, and how many had been made after the last surprise.
    pub(super) steps: u64,
    steps_at_surprise: u64,
    pub(super) repeated_bytes: u64,
    pub(super) limits: Limits,
    pub(super) remember_strings: bool,
    /// Whether a part of the value failed. A `Serialize` implementation may have swallowed that error.
    pub(super) failed: bool,
}

impl<'a> Serializer<'a> {
    /// Appends the message to `buffer` when it is finished.
    pub fn new(buffer: &'a mut Vec<u8>) -> Self {
        Self::begin(Store::from(buffer), 0, Limits::IN_MEMORY, WriterMemory::default())
    }

    /// Replaces the default limits, under which a message may have any size.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.lanes.set_max_size(limits.max_message_size());
        self.limits = limits;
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
    pub fn finish(self) -> Result<&'a mut [u8]> {
        self.finish_into(&mut WriterMemory::default())
    }

    #[inline]
    fn begin(store: Store<'a>, envelope: usize, limits: Limits, mut memory: WriterMemory) -> Self {
        if memory.messages_since_restart() == 0 {
            memory.forget();
        }
        let lanes = frame::begin(store, envelope, limits);
        Self {
            lanes,
            memory,
            steps: 0,
            steps_at_surprise: 0,
            repeated_bytes: 0,
            limits,
            remember_strings: true,
            failed: false,
        }
    }

    #[inline]
    fn root(&mut self) -> Result<ValueSerializer<'_, 'a>> {
        if self.steps > 0 {
            return Err(error!(InvalidValue, "a message holds one value, and this serializer has had its own"));
        }
        if self.memory.messages == 0 {
            self.lanes.put_array(DESCRIBED_MAGIC);
            self.lanes.put_array([VERSION]);
        }
        // When this is the body's last byte, its top bit says that no lane of surprises follows.
        self.lanes.put_bit(false)?;
        Ok(ValueSerializer { slot: ROOT, wrappers: 0, levels_left: self.limits.max_depth(), out: self })
    }

    /// Completes the message, and only then hands back what was learned.
    #[inline]
    fn finish_into(mut self, memory: &mut WriterMemory) -> Result<&'a mut [u8]> {
        if self.steps == 0 {
            return Err(error!(InvalidValue, "no value was serialized"));
        } else if self.failed {
            return Err(error!(InvalidValue, "a part of the value failed, and its error was ignored"));
        }
        // A message that stands for too much is padded until a reader with the same limits takes it.
        let least_len = model::least_body_len(self.steps, self.repeated_bytes, self.limits);
        let padding = least_len.saturating_sub(self.lanes.body_len() as u64);
        if padding > 0 && least_len > self.limits.max_message_size() as u64 {
            return Err(too_large("at least ", least_len, self.limits.max_message_size()));
        }

        let fresh = self.memory.messages == 0;
        let message = if fresh || padding > 0 || !self.memory.surprises.is_empty() {
            let surprises = self.memory.surprises.seal(fresh, padding as usize)?;
            let bit_lane_len = self.lanes.bit_len().div_ceil(8) as usize;
            self.lanes.put_bytes(surprises)?;
            let message = frame::end(&mut self.lanes)?;
            let start = message.len() - bit_lane_len - surprises.len();
            message[start..].rotate_left(surprises.len());
            self.memory.surprises.clear();
            message
        } else {
            frame::end(&mut self.lanes)?
        };
        self.memory.messages += 1;
        *memory = self.memory;
        Ok(message)
    }

    /// Writes that the value in `slot` is of a kind that has no parameter.
    #[inline(always)]
    pub(super) fn expect(&mut self, slot: SlotId, kind: Kind) -> Result<()> {
        if self.memory.slots[slot].shape.now.kind != kind {
            return self.correct_shape(slot, kind.into());
        }
        self.steps += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn expect_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        if self.memory.slots[slot].shape.now != shape {
            return self.correct_shape(slot, shape);
        }
        self.steps += 1;
        Ok(())
    }

    /// Passes on the outcome of writing a part, and remembers a failure.
    #[inline(always)]
    pub(super) fn noting(&mut self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.failed = true)
    }

    /// Refuses a sequence that no message within the limits could pay for, before time goes into its elements.
    #[cold]
    pub(super) fn check_affordable(&self, len: usize) -> Result<()> {
        match model::least_body_len(self.steps.saturating_add(len as u64), 0, self.limits) {
            least if least > self.limits.max_message_size() as u64 => {
                Err(too_large("at least ", least, self.limits.max_message_size()))
            }
            _ => Ok(()),
        }
    }

    /// Begins a correction of the prediction that is due.
    pub(super) fn surprise(&mut self) -> Result<()> {
        let size = self.memory.surprises.byte_len() + self.lanes.body_len();
        if size > self.limits.max_message_size() {
            return Err(too_large("at least ", size as u64, self.limits.max_message_size()));
        }
        self.steps += 1;
        let held_plus_one = self.steps - mem::replace(&mut self.steps_at_surprise, self.steps);
        self.memory.surprises.put_unsigned(held_plus_one)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn correct_shape(&mut self, slot: SlotId, shape: Shape) -> Result<()> {
        let predicted = self.memory.slots[slot].shape;
        let parameter = shape.kind.parameters().map(|_| u64::from(shape.parameter));
        if predicted.now.kind == Kind::Blank {
            self.steps += 1;
            self.lanes.put_unsigned(shape.kind as u64)?;
            parameter.map_or(Ok(()), |parameter| self.lanes.put_unsigned(parameter))?;
        } else if shape == predicted.previous {
            self.surprise()?;
            self.memory.surprises.put_unsigned(0)?;
        } else {
            self.surprise()?;
            self.memory.surprises.put_unsigned(1 + shape.kind as u64)?;
            parameter.map_or(Ok(()), |parameter| self.memory.surprises.put_unsigned(parameter))?;
        }

        let slots = &mut self.memory.slots;
        let first_new = slots.len() as SlotId;
        slots.reshape(slot, shape).ok_or_else(|| error!(InvalidValue, "no slots are left for a tuple"))?;
        let unnamed_depth = slots[slot].side.unnamed_depth.saturating_add(1);
        for new in first_new..slots.len() as SlotId {
            slots[new].side.unnamed_depth = unnamed_depth;
        }
        if matches!(shape.kind, Kind::Sequence | Kind::OpenSequence) {
            let inner = slots[slot].inner;
            slots[inner].side.holds_elements = true;
        }
        (slots[slot].side.streak, slots[slot].side.last_raw) = (0, 0);
        if usize::from(first_new) < slots.len() {
            self.memory.adopt(slot, first_new);
        }
        Ok(())
    }
}

/// Writes `value` as the next message of a stream, behind `envelope` free bytes, and returns both.
///
/// After a failure `memory` is empty, so the next message starts afresh and the reader stays in step.
#[inline]
pub(crate) fn encode<'a, T: ?Sized + Serialize>(
    value: &T,
    store: Store<'a>,
    envelope: usize,
    limits: Limits,
    memory: &mut WriterMemory,
    remember_strings: bool,
) -> Result<&'a mut [u8]> {
    let mut serializer = Serializer::begin(store, envelope, limits, mem::take(memory));
    serializer.remember_strings = remember_strings;
    value.serialize(serializer.root()?)?;
    serializer.finish_into(memory)
}

impl fmt::Debug for Serializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("limits", &self.limits).finish_non_exhaustive()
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
