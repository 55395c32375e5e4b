//! All of a fixed receiver but its buffer, so that it is compiled once for buffers of any type and size.

use core::{marker::PhantomData, mem, ops::Range};

use serde::Deserialize;

use crate::compact;
use crate::error::{Cause, Error, ErrorKind, Result};
use crate::frame::{Event, Found, Framing, Input, LeanSplitter, Reported, Settings, Step};

use crate::limits::Limits;

/// Every call must be given the same buffer.
pub(super) struct Intake {
    pub(super) settings: Settings,
    splitter: LeanSplitter,
    unused: Range<usize>,
    input: Input,
    stop: Option<Stop>,
}

/// A fault after which nothing shows where a message starts.
struct Stop {
    kind: ErrorKind,
    /// Whether bytes have been thrown away since the last report.
    has_discarded: bool,
}

/// Why there is no message. It is no `Error` yet, since that is dear to move.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Reported,
    NoRoom,
    Discarded(ErrorKind),
}

impl Intake {
    #[inline(always)]
    pub(super) const fn new(settings: Settings) -> Self {
        let splitter = LeanSplitter::new(settings.framing);
        Self { settings: settings.recovering(), splitter, unused: 0..0, input: Input::Open, stop: None }
    }

    pub(super) const fn set_checked(&mut self) {
        self.settings = self.settings.checked();
        self.splitter.set_framing(Framing::Checked);
    }

    pub(super) fn reset(&mut self) {
        self.splitter.start_again();
        (self.unused, self.input, self.stop) = (0..0, Input::Open, None);
    }

    /// The limits, with the size kept to what a buffer of `capacity` bytes can hold.
    fn limits_within(&self, capacity: usize) -> Limits {
        let limits = self.settings.limits;
        let size = limits.max_message_size().min(capacity.saturating_sub(self.settings.envelope_len()));
        limits.with_max_message_size(size)
    }

    pub(super) fn feed(&mut self, buffer: &mut [u8], bytes: &[u8]) -> usize {
        let mut count = bytes.len();
        if self.stop.is_none() {
            let room = self.room(buffer, count);
            count = count.min(room.len());
            room[..count].copy_from_slice(&bytes[..count]);
        }
        self.filled(count);
        count
    }

    /// Where the next bytes go. The unused ones move to the front if that is needed for `wanted` more.
    pub(super) fn room<'b>(&mut self, buffer: &'b mut [u8], wanted: usize) -> &'b mut [u8] {
        if wanted > buffer.len() - self.unused.end && self.unused.start > 0 {
            buffer.copy_within(self.unused.clone(), 0);
            self.unused = 0..self.unused.len();
        }
        &mut buffer[self.unused.end..]
    }

    /// Records that `count` bytes have been put into the [`room`](Self::room).
    pub(super) fn filled(&mut self, count: usize) {
        match &mut self.stop {
            _ if count == 0 => {}
            Some(stop) => stop.has_discarded = true,
            None => (self.unused.end, self.input) = (self.unused.end + count, Input::Open),
        }
    }

    pub(super) fn end_of_input(&mut self) {
        self.input = Input::Ended;
    }

    pub(super) fn receive<'de, T: Deserialize<'de>>(&mut self, buffer: &'de mut [u8]) -> Option<Result<T>> {
        let found = self.find(buffer)?;
        Some(self.decode(buffer, found))
    }

    /// Where the next message lies in `buffer`. After `None` there is room for a byte, unless it has none at all.
    // This and `decode` are out of line, so that their large frames are never on the stack together.
    #[inline(never)]
    pub(super) fn find(&mut self, buffer: &mut [u8]) -> Option<Result<Found, Fault>> {
        if let Some(Stop { kind, has_discarded }) = &mut self.stop {
            return mem::take(has_discarded).then_some(Err(Fault::Discarded(*kind)));
        }
        let (limits, start) = (self.limits_within(buffer.len()), self.unused.start);
        let Step { used, event } = self.splitter.next(limits, &mut buffer[self.unused.clone()], self.input);
        self.unused.start += used;
        let (fault, kind) = match event {
            Event::Message(found) => return Some(Ok(found.behind(start))),
            Event::Skipped(Reported) => return Some(Err(Fault::Reported)),
            Event::Wait if self.unused.len() < buffer.len() => return None,
            Event::Wait => (Fault::NoRoom, ErrorKind::BufferFull),
            Event::Failed(Reported) => (Fault::Reported, self.splitter.error_kind()),
        };
        (self.unused, self.stop) = (0..0, Some(Stop { kind, has_discarded: false }));
        Some(Err(fault))
    }

    /// Reads the message just found, or says why there is none.
    #[inline(never)]
    pub(super) fn decode<'de, T: Deserialize<'de>, E: From<Error>>(
        &self,
        buffer: &'de [u8],
        found: Result<Found, Fault>,
    ) -> Result<T, E> {
        let message = match found {
            Ok(found) => found.message(buffer),
            Err(fault) => return Err(self.error(fault, buffer.len()).into()),
        };
        compact::decode_placing(PhantomData, message, self.settings.limits, |error| {
            self.splitter.locate(error, message.bytes.len(), self.settings.envelope_len());
        })
    }

    #[cold]
    #[inline(never)]
    fn error(&self, fault: Fault, capacity: usize) -> Error {
        match fault {
            Fault::Reported => self.splitter.error(),
            Fault::NoRoom => Error::of(Cause::NoRoomForStart(capacity)),
            Fault::Discarded(kind) => Error::of(Cause::Discarded(kind)),
        }
    }
}
