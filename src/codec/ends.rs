//! The two ends of a stream, working on `Framed`'s buffers. All the codecs share this, and it knows no message type.
//!
//! It also gives back the memory of those buffers, which would otherwise keep their largest size for ever.

use core::marker::PhantomData;

use bytes::{Buf, Bytes, BytesMut};
use serde::{Serialize, de::DeserializeOwned};

use crate::compact::WriteValue;
use crate::error::{Error, Result};
use crate::frame::{Event, Format, Found, Framing, Input, Sequels, Step};
use crate::limits::Limits;
use crate::stream::{Receiver, Sender, Slack};

/// What `Framed` starts with.
const USUAL_CAPACITY: usize = 8 << 10;

#[derive(Clone, Default)]
pub(crate) struct Ends {
    pub(super) sender: Sender,
    pub(super) receiver: Receiver,
    /// Whether the end of the input means "nothing yet".
    pub(super) follows: bool,
    read_slack: Slack,
    write_slack: Slack,
}

/// Why there is no message. What was used has been removed from the buffer.
pub(super) enum NoMessage {
    Wait,
    Skipped(Error),
    Failed(Error),
}

impl Ends {
    pub(super) fn of(format: Format) -> Self {
        Self::between(Sender::of(format), Receiver::of(format))
    }

    pub(crate) fn between(sender: Sender, receiver: Receiver) -> Self {
        Self { sender, receiver, ..Self::default() }
    }

    pub(super) fn map_sender(self, change: impl FnOnce(Sender) -> Sender) -> Self {
        Self { sender: change(self.sender), ..self }
    }

    pub(super) fn map_receiver(self, change: impl FnOnce(Receiver) -> Receiver) -> Self {
        Self { receiver: change(self.receiver), ..self }
    }

    pub(super) fn with_limits(self, limits: Limits) -> Self {
        self.map_sender(|sender| sender.with_limits(limits)).map_receiver(|receiver| receiver.with_limits(limits))
    }

    pub(super) fn checked(self) -> Self {
        self.map_sender(Sender::checked).map_receiver(Receiver::checked)
    }

    /// The next message, which stays in the buffer for [`read`](Self::read) or [`take`](Self::take).
    #[inline(always)]
    pub(super) fn find(&mut self, buffer: &mut BytesMut, input: Input) -> Result<Found, NoMessage> {
        match self.receiver.splitter_mut().next_short(buffer) {
            Some(found) => Ok(found),
            None => self.find_slowly(buffer, input),
        }
    }

    #[inline(never)]
    fn find_slowly(&mut self, buffer: &mut BytesMut, input: Input) -> Result<Found, NoMessage> {
        let Step { used, event } = self.receiver.next(buffer, input);
        let (needed, outcome) = match event {
            Event::Message(found) => return Ok(found),
            Event::Wait => (buffer.len(), NoMessage::Wait),
            Event::Skipped(error) => (used, NoMessage::Skipped(error)),
            Event::Failed(error) => (used, NoMessage::Failed(error)),
        };
        if used == 0 {
            // The start of the next large message must not be taken for a small one.
            self.read_slack.waiting(needed);
        } else {
            buffer.advance(used);
            trim(buffer, &mut self.read_slack, needed);
        }
        Err(outcome)
    }

    #[inline(always)]
    pub(super) fn read<const EITHER_FORMAT: bool, T: DeserializeOwned>(
        &mut self,
        found: Found,
        buffer: &mut BytesMut,
    ) -> Result<T> {
        let used = Used { buffer, len: found.end, slack: &mut self.read_slack };
        let value = self.receiver.read::<EITHER_FORMAT, _>(PhantomData, found.message(used.buffer));
        if EITHER_FORMAT {
            self.receiver.tidy();
        }
        value
    }

    pub(super) fn take(&mut self, found: Found, buffer: &mut BytesMut) -> Bytes {
        buffer.advance(found.start);
        let message = buffer.split_to(found.end - found.start).freeze();
        trim(buffer, &mut self.read_slack, found.end);
        message
    }

    #[inline(always)]
    pub(super) fn encode<const EITHER_FORMAT: bool, T: ?Sized + Serialize>(
        &mut self,
        value: &T,
        output: &mut BytesMut,
    ) -> Result<()> {
        if EITHER_FORMAT && self.sender.settings().format == Format::Described {
            let written = self.sender.encode_described(value, output);
            return self.after_writing(written, output);
        }
        self.encode_compact(&|root| value.serialize(root), output)
    }

    /// It knows no type, so it is compiled once. Reading has no such half: moving a value out of an erased call, just
    /// after it was written, stalls the processor.
    #[inline(never)]
    fn encode_compact(&mut self, write: WriteValue<'_>, output: &mut BytesMut) -> Result<()> {
        if self.sender.settings().framing == Framing::Checked {
            return self.encode_compact_checked(write, output);
        }
        let written = self.sender.encode_erased(write, output, Framing::Plain);
        self.after_writing(written, output)
    }

    #[inline(never)]
    fn encode_compact_checked(&mut self, write: WriteValue<'_>, output: &mut BytesMut) -> Result<()> {
        let written = self.sender.encode_erased(write, output, Framing::Checked);
        self.after_writing(written, output)
    }

    pub(super) fn forward(&mut self, message: &[u8], sequels: Sequels, output: &mut BytesMut) -> Result<()> {
        let written = self.sender.forward_into(message, sequels, output);
        self.after_writing(written, output)
    }

    #[inline]
    fn after_writing(&mut self, written: Result<usize>, output: &mut BytesMut) -> Result<()> {
        // A value that failed may have grown the buffer all the same.
        let needed = *written.as_ref().unwrap_or(&output.capacity());
        trim(output, &mut self.write_slack, needed);
        written.map(drop)
    }
}

/// Removes a message from the buffer once it has been read, even if its type panics.
struct Used<'a> {
    buffer: &'a mut BytesMut,
    len: usize,
    slack: &'a mut Slack,
}

impl Drop for Used<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        remove(self.buffer, self.len, self.slack);
    }
}

/// Out of line, or every message type would have two copies of it.
#[inline(never)]
fn remove(buffer: &mut BytesMut, len: usize, slack: &mut Slack) {
    buffer.advance(len);
    trim(buffer, slack, len);
}

/// To be called when `buffer` has just served for `needed` bytes.
#[inline]
fn trim(buffer: &mut BytesMut, slack: &mut Slack, needed: usize) {
    if !slack.is_small(needed) {
        trim_large(buffer, slack, needed);
    }
}

#[cold]
fn trim_large(buffer: &mut BytesMut, slack: &mut Slack, needed: usize) {
    if slack.should_shrink(needed, buffer.len()) {
        let mut smaller = BytesMut::with_capacity(buffer.len().max(USUAL_CAPACITY));
        smaller.extend_from_slice(buffer);
        *buffer = smaller;
    }
}
