//! All of a fixed receiver but its buffer, so that it is compiled once for buffers of any type and size.

use core::{marker::PhantomData, mem, ops::Range};

use serde::Deserialize;

use crate::compact;
use crate::error::{Error, ErrorKind, Result, error};
use crate::frame::{Event, Found, Input, Settings, Splitter, Step};

/// Every call must be given the same buffer.
pub(super) struct Intake {
    pub(super) settings: Settings,
    /// Made on first use, since a `const fn` cannot ask a buffer for its length.
    splitter: Option<Splitter>,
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

impl Intake {
    pub(super) const fn new(settings: Settings) -> Self {
        let settings = settings.recovering();
        Self { settings, splitter: None, unused: 0..0, input: Input::Open, stop: None }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.settings);
    }

    /// The settings, with the size limit kept to what a buffer of `capacity` bytes can hold.
    fn settings_within(&self, capacity: usize) -> Settings {
        let limits = self.settings.limits;
        let size = limits.max_message_size().min(capacity.saturating_sub(self.settings.envelope_len()));
        self.settings.with_limits(limits.with_max_message_size(size))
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
        Some(self.find(buffer)?.and_then(|found| self.decode(buffer, found)))
    }

    /// Where the next message lies in `buffer`. After `None` there is room for a byte, unless it has none at all.
    // This and `decode` are out of line, so that their large frames are never on the stack together.
    #[inline(never)]
    pub(super) fn find(&mut self, buffer: &mut [u8]) -> Option<Result<Found>> {
        if let Some(Stop { kind, has_discarded }) = &mut self.stop {
            return mem::take(has_discarded).then(|| Err(discarded(*kind)));
        }
        let (settings, start) = (self.settings_within(buffer.len()), self.unused.start);
        let splitter = self.splitter.get_or_insert_default();
        splitter.configure(|_| settings);
        let Step { used, event } = splitter.next(&mut buffer[self.unused.clone()], self.input).behind(start);
        self.unused.start = used;
        let fault = match event {
            Event::Message(found) => return Some(Ok(found)),
            Event::Skipped(error) => return Some(Err(error)),
            Event::Wait if self.unused.len() < buffer.len() => return None,
            Event::Wait => error!(BufferFull, "a buffer of {} bytes cannot hold the start of a message", buffer.len()),
            Event::Failed(error) => error,
        };
        (self.unused, self.stop) = (0..0, Some(Stop { kind: fault.kind(), has_discarded: false }));
        Some(Err(fault))
    }

    /// Reads the message just found.
    #[inline(never)]
    pub(super) fn decode<'de, T: Deserialize<'de>>(&self, buffer: &'de [u8], found: Found) -> Result<T> {
        let message = found.message(buffer);
        compact::decode(PhantomData, message, self.settings.limits).map_err(|error| match &self.splitter {
            Some(splitter) => splitter.locate(error, message.bytes.len()),
            None => error,
        })
    }
}

#[cold]
fn discarded(kind: ErrorKind) -> Error {
    Error::new(kind, format_args!("input was discarded, as an earlier error lost the place in the stream: use reset()"))
}
