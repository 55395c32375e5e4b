//! The receiving end, in a buffer that it owns or borrows.

use core::fmt;

use serde::Deserialize;

#[cfg(feature = "embedded-io")]
use super::LinkError;
use super::intake::Intake;
use crate::error::Result;
use crate::frame::{Format, Settings};
use crate::limits::Limits;

/// Finds compact messages in bytes that arrive in any pieces. It comes from
/// [`Options::device_receiver`](crate::Options::device_receiver), and `B` is its buffer.
///
/// A message that is too large or does not fit its type is one error, and then it carries on. So is damage, if it is
/// checked. On a plain stream nothing marks the next message after a bad header or a cut: further
/// input is discarded, with an error each time, until [`reset`](Self::reset).
pub struct Receiver<B> {
    buffer: B,
    intake: Intake,
}

impl<B: AsMut<[u8]>> Receiver<B> {
    /// The older form of `Options::compact().device_receiver(buffer)`.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn new(buffer: B) -> Self {
        Self::around(buffer, Settings::of(Format::Compact))
    }

    #[inline(always)]
    pub(crate) const fn around(buffer: B, settings: Settings) -> Self {
        Self { buffer, intake: Intake::new(settings) }
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub const fn checked(mut self) -> Self {
        self.intake.set_checked();
        self
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub const fn with_limits(mut self, limits: Limits) -> Self {
        self.intake.settings = self.intake.settings.with_limits(limits);
        self
    }

    /// Takes in as many of `bytes` as fit, and returns how many.
    ///
    /// Once [`receive`](Self::receive) has returned `None`, it takes at least one.
    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        self.intake.feed(self.buffer.as_mut(), bytes)
    }

    /// Says that the link has closed or gone quiet, so that an unfinished message is reported and not awaited.
    /// Feeding more bytes undoes this.
    pub fn end_of_input(&mut self) {
        self.intake.end_of_input();
    }

    /// Forgets all input, and takes the next byte for the start of a new stream.
    pub fn reset(&mut self) {
        self.intake.reset();
    }

    /// The next message or error, or `None` if more bytes are needed. The value may borrow from the buffer.
    pub fn receive<'de, T: Deserialize<'de>>(&'de mut self) -> Option<Result<T>> {
        self.intake.receive(self.buffer.as_mut())
    }
}

#[cfg(feature = "embedded-io")]
impl<B: AsMut<[u8]>> Receiver<B> {
    /// Reads from `source` until there is a message or an error. `None` is the end of its input.
    ///
    /// An error of the source, such as a time-out, loses nothing that had arrived: call again.
    pub fn read<'de, T: Deserialize<'de>, R: ?Sized + embedded_io::Read>(
        &'de mut self,
        source: &mut R,
    ) -> Option<Result<T, LinkError<R::Error>>> {
        let mut may_have_more = true;
        loop {
            match self.intake.find(self.buffer.as_mut()) {
                Some(found) => return Some(self.intake.decode(self.buffer.as_mut(), found)),
                None if !may_have_more => return None,
                None => {}
            }
            match source.read(self.room()) {
                Ok(count) => may_have_more = self.note_read(count),
                Err(error) => return Some(Err(LinkError::Io(error))),
            }
        }
    }

    /// [`read`](Self::read) for an async source.
    ///
    /// It is cancel-safe if the source's `read` is: what has arrived stays in the receiver.
    #[cfg(feature = "embedded-io-async")]
    pub async fn read_async<'de, T: Deserialize<'de>, R: ?Sized + embedded_io_async::Read>(
        &'de mut self,
        source: &mut R,
    ) -> Option<Result<T, LinkError<R::Error>>> {
        let mut may_have_more = true;
        loop {
            match self.intake.find(self.buffer.as_mut()) {
                Some(found) => return Some(self.intake.decode(self.buffer.as_mut(), found)),
                None if !may_have_more => return None,
                None => {}
            }
            match source.read(self.room()).await {
                Ok(count) => may_have_more = self.note_read(count),
                Err(error) => return Some(Err(LinkError::Io(error))),
            }
        }
    }

    fn room(&mut self) -> &mut [u8] {
        self.intake.room(self.buffer.as_mut(), usize::MAX)
    }

    /// Whether the source may have more, after a read of `count` bytes.
    fn note_read(&mut self, count: usize) -> bool {
        match count {
            0 => self.intake.end_of_input(),
            _ => self.intake.filled(count),
        }
        count > 0
    }
}

impl<B> fmt::Debug for Receiver<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.intake.settings.debug_as("Receiver", f)
    }
}
