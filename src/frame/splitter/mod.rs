//! Finds the messages in a stream whose bytes arrive in any pieces.
//!
//! [`Splitter`] is the one interface. `plain` and `checked` each have their states in a table, and `progress` is the
//! count that both keep.

mod checked;
mod claims;
mod held;
mod lean;
mod plain;
mod progress;
#[cfg(all(test, feature = "alloc"))]
mod search_cost;
mod sums;
mod verifier;

use super::envelope::{self, ENVELOPE_LEN};
use super::foreign::Foreign;
use super::header::{self, Message};
use super::settings::{Framing, OnFault, Settings};
use crate::error::{Cause, Error, ErrorKind, Result, error};
use checked::Checked;
use held::{Fate, Held};
pub(crate) use lean::LeanSplitter;
use plain::Plain;
use progress::Progress;

/// What may follow the bytes in the buffer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Input {
    /// More bytes.
    Open,
    /// Nothing, so an unfinished message is lost.
    Ended,
    /// Nothing for now. It is the end of a datagram, whose rest the caller drops, or of a stream that may resume.
    Paused,
}

/// The caller removes `used` bytes from the front of its buffer before it asks again.
pub(crate) struct Step<E = Error> {
    pub(crate) used: usize,
    pub(crate) event: Event<E>,
}

pub(crate) enum Event<E = Error> {
    /// More input is needed, or all of it has been used.
    Wait,
    Message(Found),
    /// Something was stepped over, and the stream goes on.
    Skipped(E),
    /// The stream cannot go on.
    Failed(E),
}

/// Stands for an error that waits in the splitter, which spares each step a large result.
pub(crate) struct Reported;

/// Where a plain message lies in the buffer. It ends with the last byte used.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) start: usize,
    pub(crate) end: usize,
    header_len: usize,
}

impl Found {
    #[inline]
    pub(crate) fn message(self, buffer: &[u8]) -> Message<'_> {
        Message { bytes: &buffer[self.start..self.end], header_len: self.header_len }
    }

    /// The same place, in a buffer with `dropped` more bytes in front.
    #[inline]
    pub(crate) fn behind(self, dropped: usize) -> Self {
        Self { start: self.start + dropped, end: self.end + dropped, ..self }
    }

    /// Takes a checked message out of its envelope, in place.
    pub(crate) fn open(self, buffer: &mut [u8]) {
        envelope::open(&mut buffer[self.start - ENVELOPE_LEN..self.end], self.header_len);
    }
}

impl<E> Step<E> {
    /// The same step, for a buffer with `dropped` more bytes in front.
    pub(crate) fn behind(mut self, dropped: usize) -> Self {
        if let Event::Message(found) = &mut self.event {
            *found = found.behind(dropped);
        }
        Self { used: self.used + dropped, ..self }
    }
}

#[derive(Clone)]
pub(crate) struct Splitter {
    settings: Settings,
    progress: Progress,
    state: State,
    /// A first byte below this is the whole header of a message that needs no other check. It is 0 where none is.
    short_limit: usize,
    /// What the first bytes look like, in case the first message fails.
    foreign: Option<Foreign>,
}

#[derive(Clone)]
enum State {
    Plain(Plain),
    Checked(Checked),
}

impl Default for Splitter {
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl Splitter {
    pub(crate) fn new(settings: Settings) -> Self {
        let state = State::Plain(Plain::Between);
        let mut splitter = Self { settings, progress: Progress::START, state, short_limit: 0, foreign: None };
        splitter.configure(|settings| settings);
        splitter
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes the settings, and keeps the place in the stream.
    pub(crate) fn configure(&mut self, change: impl FnOnce(Settings) -> Settings) {
        self.settings = change(self.settings);
        if self.settings.framing == Framing::Checked && matches!(self.state, State::Plain(_)) {
            self.state = State::Checked(Checked::new());
        }
        self.update_short_limit();
    }

    /// Starts anew at `offset` of a checked stream, and passes in silence over what precedes the next restart.
    pub(crate) fn join_at(&mut self, offset: u64) {
        self.foreign = None;
        self.progress = Progress::START;
        (self.progress.position, self.progress.intact_until) = (offset, offset);
        self.state = State::Checked(if offset == 0 { Checked::new() } else { Checked::joining() });
    }

    /// Starts anew on another stream.
    #[cfg(feature = "std")]
    pub(crate) fn start_again(&mut self) {
        *self = Self::new(self.settings);
        self.progress.gap = true;
    }

    /// How many bytes have been used, and belong to no message and no report yet.
    #[cfg(feature = "std")]
    pub(crate) fn unreported(&self) -> u64 {
        let State::Checked(checked) = &self.state else { return 0 };
        checked.searching_from().map_or(0, |start| self.progress.position - start)
    }

    /// Those bytes and the unused ones will be read again, and may have changed.
    #[cfg(feature = "std")]
    pub(crate) fn rewind(&mut self) {
        if let State::Checked(checked) = &mut self.state {
            checked.rewind(&mut self.progress);
        }
    }

    /// The checksum of the message just found, on a checked stream.
    #[cfg(feature = "std")]
    pub(crate) fn last_checksum(&self) -> Option<u32> {
        if let State::Checked(checked) = &self.state { checked.verifier.previous } else { None }
    }

    /// Whether the next byte should start a message.
    pub(crate) fn is_between_messages(&self) -> bool {
        match &self.state {
            State::Plain(plain) => matches!(plain, Plain::Between),
            State::Checked(checked) => checked.is_in_step(),
        }
    }

    /// Counts `len` sound bytes between two messages, which the caller has dealt with.
    pub(crate) fn pass(&mut self, len: usize) {
        self.progress.position += len as u64;
        self.progress.intact_until = self.progress.position;
        self.progress.held = None;
        self.update_short_limit();
    }

    /// Has [`next_short`](Self::next_short) find nothing until the slow path has been taken.
    pub(crate) fn close_fast_path(&mut self) {
        self.short_limit = 0;
    }

    /// Places an error at the next message.
    pub(crate) fn locate_next(&self, error: Error) -> Error {
        error.in_stream(self.progress.count + 1, self.progress.position)
    }

    /// The end of the last whole message so far, whether or not it could be delivered.
    pub(crate) fn intact_until(&self) -> u64 {
        self.progress.intact_until
    }

    /// What [`intact_until`](Self::intact_until) would be after recovering through all of `unused`.
    #[cold]
    pub(crate) fn intact_through(&self, mut unused: &[u8]) -> u64 {
        let mut scout = Self { settings: self.settings.recovering(), ..self.clone() };
        loop {
            let Step { used, event } = scout.step(unused, Input::Ended);
            unused = &unused[used..];
            if matches!(event, Event::Wait | Event::Failed(_)) {
                return scout.intact_until();
            }
        }
    }

    /// Whether a plain message has gone unread since the last call. On a checked stream the checksums tell.
    #[inline]
    pub(crate) fn take_gap(&mut self) -> bool {
        core::mem::take(&mut self.progress.gap)
    }

    /// Places an error in the stream. It comes from the message just found, which is `len` bytes long.
    #[cold]
    #[inline(never)]
    pub(crate) fn locate(&self, error: Error, len: usize) -> Error {
        let mut error = error.in_stream(self.progress.count, self.progress.position - len as u64);
        name_foreign(self.foreign, &mut error);
        match self.settings.on_fault {
            OnFault::Stop => error,
            OnFault::Recover => error.skipping((len + self.settings.envelope_len()) as u64),
        }
    }

    /// The fast path of [`next`](Self::next): a whole plain message with a header of one byte.
    #[inline(always)]
    pub(crate) fn next_short(&mut self, buffer: &[u8]) -> Option<Found> {
        let body_len = usize::from(*buffer.first()?);
        (body_len < self.short_limit && body_len < buffer.len()).then(|| self.progress.accept(0, 1, 1 + body_len))
    }

    /// Looks at the unused input. A checked message is unwrapped in place.
    pub(crate) fn next(&mut self, buffer: &mut [u8], input: Input) -> Step {
        self.progress.is_byte_stream |= input == Input::Open;
        if self.progress.held.is_some() && self.waits_with_held(buffer, input) {
            return Step { used: 0, event: Event::Wait };
        }
        if self.progress.position == 0 {
            self.foreign = header::foreign(buffer);
        }
        let Step { used, event } = self.step(buffer, input);
        let event = match event {
            Event::Wait => Event::Wait,
            Event::Message(found) => {
                if self.settings.framing == Framing::Checked {
                    found.open(buffer);
                }
                Event::Message(found)
            }
            Event::Skipped(Reported) => Event::Skipped(self.progress.error(self.foreign)),
            Event::Failed(Reported) => Event::Failed(self.after_failure(&buffer[used..], input)),
        };
        self.update_short_limit();
        Step { used, event }
    }

    /// Judges a frame that must be exactly one message. A checked one is left in its envelope.
    pub(crate) fn only(&mut self, frame: &[u8]) -> Result<Found> {
        if self.progress.position == 0 {
            self.foreign = header::foreign(frame);
            self.short_limit = self.short_limit_in_step();
        }
        let (progress, settings) = (&mut self.progress, &self.settings);
        let found = match &mut self.state {
            State::Plain(_) => plain::only(progress, settings, frame),
            State::Checked(checked) => checked.only(progress, settings, frame),
        };
        found.map_err(|error| {
            let error = header::name_foreign(error, frame).in_stream(progress.count + 1, progress.position);
            progress.lose(frame.len(), settings);
            error
        })
    }

    #[inline]
    fn step(&mut self, buffer: &[u8], input: Input) -> Step<Reported> {
        match &mut self.state {
            State::Plain(plain) => plain.next(&mut self.progress, &self.settings, buffer, input),
            State::Checked(checked) => checked.next(&mut self.progress, &self.settings, buffer, input),
        }
    }

    #[inline]
    fn update_short_limit(&mut self) {
        // The first message takes the slow path, which sees what it looks like.
        self.short_limit = if self.progress.position == 0 { 0 } else { self.short_limit_in_step() };
    }

    #[inline]
    fn short_limit_in_step(&self) -> usize {
        let is_simple = matches!(self.state, State::Plain(Plain::Between)) && self.progress.held.is_none();
        if is_simple { self.settings.limits.max_message_size().min(0x80) } else { 0 }
    }

    #[cold]
    fn after_failure(&mut self, unused: &[u8], input: Input) -> Error {
        // `Truncated` invites a cut, so it must not be said with whole messages behind.
        let may_hide =
            self.progress.cause().kind() == ErrorKind::Truncated && self.settings.framing == Framing::Checked;
        if may_hide && self.intact_through(unused) > self.progress.position {
            self.progress.failed(Cause::CutByNext);
        }
        if input == Input::Paused {
            self.progress.held = Some(Held::of(unused));
        }
        self.progress.error(self.foreign)
    }

    /// Sees what became of the bytes that were reported and left in the buffer.
    #[cold]
    fn waits_with_held(&mut self, buffer: &[u8], input: Input) -> bool {
        let Some(held) = &mut self.progress.held else { return false };
        match held.fate(buffer, input, self.progress.is_byte_stream) {
            Fate::JustReported => return true,
            Fate::Kept => {}
            Fate::Dropped(len) => {
                if let State::Plain(plain @ Plain::Dropping { .. }) = &mut self.state {
                    *plain = Plain::Between;
                    // It was counted when it was found to be over the limit.
                    self.progress.count -= 1;
                }
                self.progress.lose(len, &self.settings);
            }
        }
        self.progress.held = None;
        false
    }
}

/// Says what the stream looks like, in the error of its first message.
#[inline(always)]
fn name_foreign(foreign: Option<Foreign>, error: &mut Error) {
    if cfg!(feature = "alloc")
        && let (Some(foreign), Some(1)) = (foreign, error.message_number())
    {
        error.add_hint(foreign.hint());
    }
}

/// Checks that a message of `len` bytes is all of `frame`.
#[inline]
fn expect_whole_frame(len: usize, frame: &[u8]) -> Result<()> {
    match frame.len() - len {
        0 => Ok(()),
        more => Err(error!(TrailingBytes, "a frame must be one message, and {more} trailing bytes follow it").at(len)),
    }
}
