//! The blocking reader.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData, panic::AssertUnwindSafe};
use std::io::{self, Read};

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::buffer::Buffer;
use super::seeking::Landmark;
use crate::described::Dictionary;
use crate::described::usage::Ledger;
use crate::error::{ErrorKind, Result};
use crate::frame::{self, Event, Format, Found, Framing, Input, Settings, Step};
use crate::limits::Limits;
use crate::stream::Receiver;
use crate::stream::sniff::Mode;

/// An iterator over the messages of type `T` in a file, a pipe or a socket, from
/// [`Options::reader`](crate::Options::reader).
///
/// It has its own buffer, so it may read past the message it returns, but it never waits for more than that message.
///
/// After a whole message that cannot be decoded, and after `WouldBlock` or a time-out, the next call carries on. Any
/// other error ends the iteration, but for those that a [`recovering`](Self::recovering) reader steps over. The
/// messages that had arrived before the source failed come before its error.
pub struct Reader<R, T> {
    pub(super) source: R,
    pub(super) receiver: Receiver,
    pub(super) buffer: Buffer,
    pub(super) state: State,
    pub(super) follows: bool,
    /// What [`unread_tail`](Self::unread_tail) saw before the place where reading goes on.
    pub(super) landmark: Landmark,
    /// Where the last whole message ended at the last read, once the program has shown that it gives tails back.
    pub(super) intact_at_last_read: Option<u64>,
    measured_mode: Option<Mode>,
    item: PhantomData<fn() -> T>,
}

pub(super) enum State {
    Reading,
    /// The source has ended, and what is in the buffer is all there is.
    AtEnd,
    /// The same, but the source failed. Its error comes after the messages in the buffer.
    /// The wrapper keeps the reader `UnwindSafe`, which `io::Error` is not.
    Broken(AssertUnwindSafe<io::Error>),
    /// That error has been given.
    Closed,
    /// The stream cannot be read past the front of the buffer.
    Stopped,
}

impl<R: Read, T> Reader<R, T> {
    /// The older form of `Options::compact().reader(source)`.
    #[doc(hidden)]
    pub fn new(source: R) -> Self {
        Self::of(Format::Compact, source)
    }

    /// The older form of `Options::described().reader(source)`.
    #[doc(hidden)]
    pub fn described(source: R) -> Self {
        Self::of(Format::Described, source)
    }

    pub(super) fn of(format: Format, source: R) -> Self {
        Self::around(Receiver::of(format), source)
    }

    pub(crate) fn around(receiver: Receiver, source: R) -> Self {
        Self {
            source,
            receiver,
            buffer: Buffer::default(),
            state: State::Reading,
            follows: false,
            landmark: Landmark::default(),
            intact_at_last_read: None,
            measured_mode: None,
            item: PhantomData,
        }
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { receiver: self.receiver.with_limits(limits), ..self }
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub fn checked(self) -> Self {
        Self { receiver: self.receiver.checked(), ..self }
    }

    /// The older form of `Options::with_receive_dictionary`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dictionary(self, dictionary: &Dictionary) -> Self {
        Self { receiver: self.receiver.with_dictionary(dictionary), ..self }
    }

    /// Carries on after a message over the limit and, on a checked stream, after damage. Each is one `Err` item.
    ///
    /// Described messages that build on a skipped one are errors too, until the writer restarts. A plain writer does
    /// so only if given [`with_restart_interval`](crate::Options::with_restart_interval).
    #[must_use]
    pub fn recovering(self) -> Self {
        Self { receiver: self.receiver.configured(Settings::recovering), ..self }
    }

    /// Reads a file that is still being written: its end means "nothing yet", even inside a message.
    ///
    /// The reader then gives `None` and no error, and the next call looks again. It never sleeps.
    ///
    /// ```
    /// let message = gelasia::to_vec("late")?;
    /// let file = std::collections::VecDeque::from(message[..3].to_vec());
    /// let mut reader = gelasia::Options::compact().reader::<_, String>(file).following();
    /// assert!(reader.next().is_none());
    /// reader.get_mut().extend(&message[3..]);
    /// assert_eq!(reader.next().unwrap()?, "late");
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    #[must_use]
    pub fn following(self) -> Self {
        Self { follows: true, ..self }
    }

    /// The offset at which the last whole message ended, even one that was over the limit or built on a lost one.
    ///
    /// If a file ends in a [`Truncated`](crate::ErrorKind::Truncated) error, cut it here and append. For a checked
    /// log, [`open_log`](crate::Options::open_log) does it all.
    ///
    /// After an error that ends the iteration, whole messages behind the fault count too. If the reader stopped with
    /// more of a file still unread, the answer is `u64::MAX`, since no cut is known to be safe.
    pub fn position(&self) -> u64 {
        match self.state {
            State::Stopped if self.buffer.was_filled() => u64::MAX,
            State::Stopped => self.receiver.splitter().intact_through(self.buffer.unused()),
            _ => self.receiver.splitter().intact_until(),
        }
    }

    /// Reads the next message with a seed in place of `T`. The value may borrow from the reader's buffer.
    ///
    /// ```
    /// use std::marker::PhantomData;
    ///
    /// let file = gelasia::to_vec("borrowed")?;
    /// let mut reader = gelasia::Options::compact().reader::<_, ()>(&file[..]);
    /// assert_eq!(reader.next_seed(PhantomData::<&str>).transpose()?, Some("borrowed"));
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    #[inline]
    pub fn next_seed<'de, S: DeserializeSeed<'de>>(&'de mut self, seed: S) -> Option<Result<S::Value>> {
        match self.find().transpose()? {
            Ok(found) => Some(self.receiver.read::<true, S>(seed, found.message(self.buffer.last_used()))),
            Err(error) => Some(Err(error)),
        }
    }

    /// Steps over the next message, and gives its length without the envelope. It tells `ledger` which part of a
    /// described value each bit belongs to, as `gelasia inspect` shows it.
    #[doc(hidden)]
    pub fn next_measured(&mut self, ledger: &mut dyn Ledger) -> Option<Result<usize>> {
        Some(self.find().transpose()?.and_then(|found| {
            let message = found.message(self.buffer.last_used());
            if self.receiver.settings().format == Format::Described {
                self.measured_mode = Mode::of(message).or(self.measured_mode);
            }
            self.receiver.measure(ledger, message).map(|()| message.bytes.len())
        }))
    }

    /// The mode of the last restart that [`next_measured`](Self::next_measured) met, even if it could not be read.
    #[doc(hidden)]
    pub fn measured_mode(&self) -> Option<Mode> {
        self.measured_mode
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// The source. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The source, and the bytes already read from it that no message has used.
    pub fn into_parts(self) -> (R, Vec<u8>) {
        (self.source, self.buffer.unused().to_vec())
    }

    /// Finds the next message, in the bytes last used.
    #[inline]
    pub(super) fn find(&mut self) -> Result<Option<Found>> {
        self.buffer.release();
        if matches!(self.state, State::Reading)
            && let Some(found) = self.receiver.splitter_mut().next_short(self.buffer.unused())
        {
            self.buffer.consume(found.end);
            return Ok(Some(found));
        }
        self.find_slowly()
    }

    #[inline(never)]
    fn find_slowly(&mut self) -> Result<Option<Found>> {
        loop {
            let input = match self.state {
                State::Reading => Input::Open,
                State::AtEnd | State::Broken(_) => Input::Ended,
                State::Closed | State::Stopped => return Ok(None),
            };
            let Step { used, event } = self.receiver.next(self.buffer.unused_mut(), input);
            self.buffer.consume(used);
            let is_broken = matches!(self.state, State::Broken(_));
            match event {
                Event::Message(found) => return Ok(Some(found)),
                // The source's own error says better why the last message is cut off.
                Event::Skipped(error) if is_broken && error.kind() == ErrorKind::Truncated => {}
                Event::Skipped(error) => return Err(error),
                Event::Failed(error) if !is_broken => {
                    if self.follows && error.kind() == ErrorKind::Damaged && self.ends_in_zeros()? {
                        return Ok(None);
                    }
                    self.state = State::Stopped;
                    return Err(error);
                }
                Event::Wait if input == Input::Open && self.should_pause() => return Ok(None),
                Event::Wait if input == Input::Open => match self.buffer.fill(&mut self.source) {
                    Ok(0) if self.follows => return Ok(None),
                    Ok(0) => self.state = State::AtEnd,
                    Ok(_) => {}
                    Err(error) if super::is_stall(&error) => return Err(error.into()),
                    Err(error) => self.state = State::Broken(AssertUnwindSafe(error)),
                },
                Event::Wait | Event::Failed(_) => return self.end_of_input().map(|()| None),
            }
        }
    }

    /// Whether a follower holds what may be a torn tail, and has given out messages since it read that. The tail may have
    /// been replaced meanwhile, so the program gets the chance to give it back.
    fn should_pause(&mut self) -> bool {
        let Some(before) = &mut self.intact_at_last_read else { return false };
        let (splitter, unused) = (self.receiver.splitter(), self.buffer.unused());
        let is_old = core::mem::replace(before, splitter.intact_until()) != splitter.intact_until();
        let is_torn = match self.buffer.was_filled() {
            true => self.receiver.settings().framing == Framing::Checked && unused.ends_with(&[0; 8]),
            false => !unused.is_empty(),
        };
        self.follows && is_old && (is_torn || splitter.unreported() > 0)
    }

    /// Whether the rest of the source is what a crash leaves and a repair removes: zeros, behind at most a part of a
    /// message. It is then no damage yet.
    #[cold]
    fn ends_in_zeros(&mut self) -> io::Result<bool> {
        let settings = *self.receiver.settings();
        let unused = self.buffer.unused();
        let mut seen = unused.len();
        let written = unused.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let is_torn = written == 0 || frame::least_len(&unused[..written]).is_some_and(|len| len > written as u64);
        if settings.framing != Framing::Checked || written == seen || !is_torn {
            return Ok(false);
        } else if self.should_pause() {
            return Ok(true);
        }
        while seen <= settings.limits.max_message_size().saturating_add(1 << 20) {
            if self.buffer.fill(&mut self.source)? == 0 {
                return Ok(true);
            } else if self.buffer.unused()[seen..].iter().any(|&byte| byte != 0) {
                break;
            }
            seen = self.buffer.unused().len();
        }
        Ok(false)
    }

    fn end_of_input(&mut self) -> Result<()> {
        // A file may grow, so a later call tries again.
        let State::Broken(error) = core::mem::replace(&mut self.state, State::Reading) else { return Ok(()) };
        self.state = State::Closed;
        Err(error.0.into())
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for Reader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let value = self.next_seed(PhantomData);
        self.receiver.tidy();
        value
    }
}

impl<R, T> fmt::Debug for Reader<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.receiver.settings().debug_as("Reader", f)
    }
}
