//! How far a splitter has come, and the steps that move it on.

use super::held::Held;
use super::{Event, Found, Reported, Step};
use crate::error::{Cause, Error};
use crate::frame::foreign::Foreign;
use crate::frame::settings::{Framing, Settings};

#[derive(Clone)]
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
    report: Report,
}

/// The last fault.
#[derive(Clone)]
struct Report {
    cause: Cause,
    hint: Option<&'static str>,
    number: u64,
    start: u64,
    /// The end of what was stepped over, or 0 if the stream cannot go on.
    end: u64,
}

impl Progress {
    pub(super) const START: Self = Self {
        position: 0,
        count: 0,
        intact_until: 0,
        gap: false,
        held: None,
        is_byte_stream: false,
        report: Report { cause: Cause::NoMessage, hint: None, number: 0, start: 0, end: 0 },
    };

    /// Counts the message that takes the first `len` bytes of the buffer, with its envelope.
    #[inline(always)]
    pub(super) fn accept(&mut self, envelope_len: usize, header_len: usize, len: usize) -> Found {
        self.count += 1;
        self.position += len as u64;
        self.intact_until = self.position;
        Found { start: envelope_len, end: len, header_len }
    }

    #[inline]
    pub(super) fn found(&mut self, envelope_len: usize, header_len: usize, len: usize) -> Step<Reported> {
        Step { used: len, event: Event::Message(self.accept(envelope_len, header_len, len)) }
    }

    #[inline]
    pub(super) fn wait(&mut self, used: usize) -> Step<Reported> {
        self.position += used as u64;
        Step { used, event: Event::Wait }
    }

    #[cold]
    pub(super) fn failed(&mut self, cause: Cause) -> Step<Reported> {
        self.report(cause, self.count + 1, self.position, 0);
        Step { used: 0, event: Event::Failed(Reported) }
    }

    /// Reports that the stream from `start` to `end` is stepped over.
    #[cold]
    pub(super) fn skipped(&mut self, used: usize, cause: Cause, start: u64, end: u64) -> Step<Reported> {
        self.count += 1;
        self.position += used as u64;
        self.report(cause, self.count, start, end);
        Step { used, event: Event::Skipped(Reported) }
    }

    #[inline(always)]
    pub(super) fn report(&mut self, cause: Cause, number: u64, start: u64, end: u64) {
        self.report = Report { cause, hint: None, number, start, end };
    }

    pub(super) fn add_hint(&mut self, hint: &'static str) {
        self.report.hint = Some(hint);
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.report.cause
    }

    /// The error that [`Reported`] stands for, in a stream that looks like `foreign`.
    #[cold]
    pub(super) fn error(&self, foreign: Option<Foreign>) -> Error {
        let Report { cause, hint, number, start, end } = self.report;
        let mut error = Error::of(cause).in_stream(number, start);
        if end > 0 {
            error.note_skipped(end - start);
        }
        if let Some(hint) = hint {
            error.add_hint(hint);
        }
        super::name_foreign(foreign, &mut error);
        error
    }

    /// Counts a frame or a datagram of `len` bytes that gave no message.
    #[cold]
    pub(super) fn lose(&mut self, len: usize, settings: &Settings) {
        self.count += 1;
        self.position += len as u64;
        self.gap = settings.framing == Framing::Plain;
    }
}
