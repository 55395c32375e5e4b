//! The blocking writer.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;
use std::io::{self, Write};

use serde::Serialize;

use super::log::Turns;
use crate::described::Dictionary;
use crate::error::{Result, error};
use crate::frame::Format;
use crate::limits::Limits;
use crate::stream::{Sender, Slack, announcement};

/// Writes messages to a file, a pipe or a socket. It can append to a finished stream of the same kind.
///
/// It comes from [`Options::writer`](crate::Options::writer). Each message is handed to the destination at once: wrap
/// a file in a `BufWriter` to gather small ones.
pub struct Writer<W> {
    destination: W,
    pub(super) sender: Sender,
    /// `buffer[sent..]` must go out before anything else.
    buffer: Vec<u8>,
    sent: usize,
    slack: Slack,
    state: State,
    /// Only a log has them.
    pub(super) turns: Option<Box<Turns>>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Ready,
    /// Seen from outside only after the destination has panicked, having taken nobody knows how much.
    InDestination,
    /// A plain stream may end in part of a message, so that whatever followed would be misread.
    Torn,
}

impl<W: Write> Writer<W> {
    /// The older form of `Options::compact().writer(destination)`.
    #[doc(hidden)]
    pub fn new(destination: W) -> Self {
        Self::of(Format::Compact, destination)
    }

    /// The older form of `Options::described().writer(destination)`.
    #[doc(hidden)]
    pub fn described(destination: W) -> Self {
        Self::of(Format::Described, destination)
    }

    pub(crate) fn map_sender(self, change: impl FnOnce(Sender) -> Sender) -> Self {
        Self { sender: change(self.sender), ..self }
    }

    pub(super) fn of(format: Format, destination: W) -> Self {
        let sender = Sender::of(format);
        Self {
            destination,
            sender,
            buffer: Vec::new(),
            sent: 0,
            slack: Slack::default(),
            state: State::Ready,
            turns: None,
        }
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        self.map_sender(|sender| sender.with_limits(limits))
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        self.map_sender(Sender::checked)
    }

    /// The older form of `Options::with_restart_interval`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_restart_interval(self, messages: u32) -> Self {
        self.map_sender(|sender| sender.with_restart_interval(messages))
    }

    /// The older form of `Options::compressed().with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn compressed(self) -> Self {
        self.map_sender(Sender::compressed)
    }

    /// The older form of `Options::with_dictionary(..).with_version_2()`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        self.map_sender(|sender| sender.with_dictionary(dictionary))
    }

    /// The older form of `Options::without_string_memory`.
    #[doc(hidden)]
    #[must_use]
    pub fn without_string_memory(self) -> Self {
        self.map_sender(Sender::without_string_memory)
    }

    /// Does nothing in the compact format. In the described one, makes the next message independent of all before it.
    pub fn restart(&mut self) {
        self.sender.restart();
    }

    /// Writes one message.
    ///
    /// After an error the message counts as not sent, and the writer can go on. The exception is a plain stream whose
    /// destination failed part-way through a message, or panicked: every later call is refused.
    ///
    /// So after `WouldBlock` or a time-out, write the same value again. If the destination stalls once it has taken
    /// part of a message, the call succeeds and the writer keeps the rest for the next call. On such a destination,
    /// end with a [`flush`](Self::flush) that succeeds.
    pub fn write<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        if self.turns.is_some() {
            return self.write_in_turn(value);
        }
        self.write_alone::<true, T>(value)
    }

    /// Writes to what is no log. Without `EITHER_FORMAT`, the described format is not compiled for `T`.
    #[inline(always)]
    pub(super) fn write_alone<const EITHER_FORMAT: bool, T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.make_room()?;
        let encoded = self.sender.encode_into::<EITHER_FORMAT, T>(value, &mut self.buffer);
        self.send(encoded)
    }

    /// Puts another destination in this one's place, and starts a new stream there with the same settings.
    ///
    /// It gives the old one as [`into_inner`](Self::into_inner) would, so [`flush`](Self::flush) first if that may stall.
    /// The new one is no log, whatever the old one was: for the next file of a log, [open](crate::Options::open_log) that.
    ///
    /// ```
    /// let mut writer = gelasia::Options::described().writer(Vec::new());
    /// writer.write("monday")?;
    /// let yesterday = writer.replace_destination(Vec::new());
    /// writer.write("tuesday")?;
    /// assert_eq!(gelasia::described::from_slice::<&str>(&yesterday)?, "monday");
    /// assert_eq!(gelasia::described::from_slice::<&str>(writer.get_ref())?, "tuesday");
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn replace_destination(&mut self, destination: W) -> W {
        self.restart();
        self.buffer.clear();
        (self.sent, self.state) = (0, State::Ready);
        self.turns = None;
        core::mem::replace(&mut self.destination, destination)
    }

    /// Writes the rest of a message that stalled, and flushes the destination.
    pub fn flush(&mut self) -> Result<()> {
        self.catch_up()?;
        Ok(self.destination.flush()?)
    }

    /// The destination.
    pub fn get_ref(&self) -> &W {
        &self.destination
    }

    /// The destination. Writing to it puts bytes into the stream, which a described stream does not survive. To go on
    /// in another, use [`replace_destination`](Self::replace_destination).
    pub fn get_mut(&mut self) -> &mut W {
        if let Some(turns) = &mut self.turns {
            turns.may_be_replaced = true;
        }
        &mut self.destination
    }

    /// The destination, which has not been flushed. It has been given every message, unless it stalled in the last.
    pub fn into_inner(self) -> W {
        self.destination
    }

    #[inline(never)]
    fn write_in_turn<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        let turn = Turn(self);
        let len_before = turn.0.begin_turn()?;
        let encoded = turn.0.sender.encode(value, &mut turn.0.buffer);
        turn.0.send_in_turn(encoded, len_before)
    }

    /// Writes a compact message behind the announcement that `due` asks for. In a log, that is asked during the turn.
    pub(super) fn write_behind<T: Serialize>(
        &mut self,
        value: &T,
        due: impl FnOnce(Option<&Turns>) -> Result<Option<[u8; announcement::LEN]>>,
    ) -> Result<()> {
        let turn = Turn(self);
        let len_before = turn.0.begin_turn()?;
        let announcement = due(turn.0.turns.as_deref())?;
        let encoded = turn.0.sender.encode_into::<false, T>(value, &mut turn.0.buffer);
        if let (Ok(_), Some(announcement)) = (&encoded, announcement) {
            turn.0.buffer.splice(..0, announcement);
        }
        turn.0.send_in_turn(encoded, len_before)
    }

    /// Gives the length of the log, if the message must show whether that is still the destination.
    fn begin_turn(&mut self) -> Result<Option<u64>> {
        self.turns.iter_mut().for_each(|turns| turns.begin());
        self.make_room()?;
        let Some(turns) = &mut self.turns else { return Ok(None) };
        turns.catch_up(&mut self.sender)?;
        turns.may_be_replaced.then(|| turns.file_len()).transpose()
    }

    fn send_in_turn(&mut self, encoded: Result<usize>, len_before: Option<u64>) -> Result<()> {
        let needed = self.needed_by(&encoded);
        let result = self.hand_over(encoded).and_then(|()| {
            let Some(turns) = &mut self.turns else { return Ok(()) };
            turns.may_be_replaced = false;
            if len_before.is_some() && len_before == turns.file_len().ok() {
                turns.end();
                self.turns = None;
                return Ok(());
            }
            turns.wrote(&self.buffer, &mut self.sender)
        });
        self.tidy(needed);
        result
    }

    #[inline]
    fn make_room(&mut self) -> Result<()> {
        if self.state != State::Ready || self.sent < self.buffer.len() {
            self.catch_up()?;
            if self.state == State::Torn {
                return Err(error!(Io, "an earlier write failed inside a message, and a plain stream cannot go on"));
            }
        }
        self.buffer.clear();
        self.sent = 0;
        Ok(())
    }

    /// Finishes what an earlier call left undone.
    fn catch_up(&mut self) -> io::Result<()> {
        if self.state == State::InDestination {
            self.abandon_message();
        }
        self.drain()
    }

    fn send(&mut self, encoded: Result<usize>) -> Result<()> {
        let needed = self.needed_by(&encoded);
        let result = self.hand_over(encoded);
        self.tidy(needed);
        result
    }

    /// A value that failed may have grown the buffer all the same.
    #[inline(always)]
    fn needed_by(&self, encoded: &Result<usize>) -> usize {
        *encoded.as_ref().unwrap_or(&self.buffer.capacity())
    }

    #[inline(always)]
    fn hand_over(&mut self, encoded: Result<usize>) -> Result<()> {
        encoded.and_then(|_| self.drain().or_else(|error| self.after_failure(error)))
    }

    #[inline(always)]
    fn tidy(&mut self, needed: usize) {
        if self.sent < self.buffer.len() {
            self.slack.waiting(needed);
        } else if self.slack.should_shrink(needed, 0) {
            (self.buffer, self.sent) = (Vec::new(), 0);
        }
    }

    fn drain(&mut self) -> io::Result<()> {
        while self.sent < self.buffer.len() {
            self.state = State::InDestination;
            let written = self.destination.write(&self.buffer[self.sent..]);
            self.state = State::Ready;
            match written {
                Ok(0) => return Err(io::Error::new(io::ErrorKind::WriteZero, "the destination takes no more bytes")),
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    #[cold]
    fn after_failure(&mut self, error: io::Error) -> Result<()> {
        if self.sent == 0 {
            self.buffer.clear();
            self.restart();
        } else if super::is_stall(&error) {
            return Ok(());
        } else {
            self.abandon_message();
        }
        Err(error.into())
    }

    /// Gives up a message of which a part may have gone out.
    #[cold]
    fn abandon_message(&mut self) {
        // After a panic in the first call of the destination, the likeliest is that nothing has.
        let unsent = if self.sent == 0 { &[] } else { &self.buffer[self.sent..] };
        let separator = self.sender.after_cut(unsent);
        self.state = if separator.is_some() { State::Ready } else { State::Torn };
        self.buffer.clear();
        self.buffer.extend(separator.unwrap_or_default());
        self.sent = 0;
    }
}

/// Ends a log's turn, even if `Serialize` panics.
struct Turn<'w, W>(&'w mut Writer<W>);

impl<W> Drop for Turn<'_, W> {
    fn drop(&mut self) {
        self.0.turns.iter_mut().for_each(|turns| turns.end());
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sender.settings().debug_as("Writer", f)
    }
}
