//! How far a splitter has come, and the steps that move it on.

use super::held::Held;
use super::{Event, Found, Step};
use crate::error::Error;
use crate::frame::settings::{Framing, Settings};

#[derive(Clone, Default)]
pub(super) struct Progress {
    /// The offset in the stream of the buffer's first byte.
    pub(super) position: u64,
    /// Messages and reported stretches so far.
    pub(super) count: u64,
    /// The end of the last whole message.
    pub(super) intact_until: u64,
    /// Whether a plain message went unread.
    pub(super) gap: bool,
    pub(super) held: Option<Held>,
    /// Whether the input has been seen open, which that of a datagram socket never is.
    pub(super) is_byte_stream: bool,
}

impl Progress {
    /// Counts the message that takes the first `len` bytes of the buffer, with its envelope.
    #[inline(always)]
    pub(super) fn accept(&mut self, envelope_len: usize, header_len: usize, len: usize) -> Found {
        self.count += 1;
        self.position += len as u64;
        self.intact_until = self.position;
        Found { start: envelope_len, end: len, header_len }
    }

    #[inline]
    pub(super) fn found(&mut self, envelope_len: usize, header_len: usize, len: usize) -> Step {
        Step { used: len, event: Event::Message(self.accept(envelope_len, header_len, len)) }
    }

    #[inline]
    pub(super) fn wait(&mut self, used: usize) -> Step {
        self.position += used as u64;
        Step { used, event: Event::Wait }
    }

    #[cold]
    pub(super) fn failed(&self, error: Error) -> Step {
        Step { used: 0, event: Event::Failed(error.in_stream(self.count + 1, self.position)) }
    }

    /// Reports that the stream from `start` to `end` is stepped over.
    #[cold]
    pub(super) fn skipped(&mut self, used: usize, error: Error, start: u64, end: u64) -> Step {
        self.count += 1;
        self.position += used as u64;
        Step { used, event: Event::Skipped(error.in_stream(self.count, start).skipping(end - start)) }
    }

    /// Counts a frame or a datagram of `len` bytes that gave no message.
    #[cold]
    pub(super) fn lose(&mut self, len: usize, settings: &Settings) {
        self.count += 1;
        self.position += len as u64;
        self.gap = settings.framing == Framing::Plain;
    }
}
