//! The sending end, in a buffer that it owns or borrows.

use core::{fmt, ops::Range};

use serde::Serialize;

use super::LinkError;
use super::encode::{encode_unsealed, seal};
use crate::bits::Store;
use crate::error::{Cause, Error, Result};
use crate::frame::{Format, Framing, Settings};
use crate::limits::Limits;

/// Queues compact messages in its buffer `B`, and writes them to a driver.
///
/// These are two steps, so that a write that fails or is cancelled can be taken up again with no doubt about what was
/// sent.
///
/// ```
/// let (mut sender, mut wire) = (gelasia::Options::compact().device_sender([0; 32]), [0; 3]);
/// sender.queue(&625u64)?;
/// sender.flush(&mut &mut wire[..]).unwrap();
/// assert_eq!(wire, [0x02, 0x73, 0xd2]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Sender<B> {
    buffer: B,
    unsent: Range<usize>,
    settings: Settings,
    /// Chosen along with the framing, so that a plain link carries no code for checksums.
    seal: Option<fn(&mut [u8])>,
}

impl<B: AsMut<[u8]>> Sender<B> {
    /// The older form of `Options::compact().device_sender(buffer)`.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn new(buffer: B) -> Self {
        Self::around(buffer, Settings::of(Format::Compact))
    }

    #[inline(always)]
    pub(crate) const fn around(buffer: B, settings: Settings) -> Self {
        let sender = Self { buffer, unsent: 0..0, settings, seal: None };
        if matches!(settings.framing, Framing::Checked) { sender.checked() } else { sender }
    }

    /// The older form of `Options::checked`.
    #[doc(hidden)]
    #[must_use]
    pub const fn checked(mut self) -> Self {
        self.settings = self.settings.checked();
        self.seal = Some(seal);
        self
    }

    /// The older form of `Options::with_limits`.
    #[doc(hidden)]
    #[must_use]
    pub const fn with_limits(mut self, limits: Limits) -> Self {
        self.settings = self.settings.with_limits(limits);
        self
    }

    /// Adds one message to those unsent. After an error, such as [`BufferFull`](crate::ErrorKind::BufferFull), nothing
    /// has been added.
    pub fn queue<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        let buffer = self.buffer.as_mut();
        if self.unsent.start > 0 {
            buffer.copy_within(self.unsent.clone(), 0);
            self.unsent = 0..self.unsent.len();
        }
        let message = encode_unsealed(value, Store::slice(&mut buffer[self.unsent.end..]), self.settings)?;
        if let Some(seal) = self.seal {
            seal(message);
        }
        self.unsent.end += message.len();
        Ok(())
    }

    /// Writes all that is unsent, and flushes `destination`. After an error, the next call goes on from the same byte.
    pub fn flush<W: ?Sized + embedded_io::Write>(&mut self, destination: &mut W) -> Result<(), LinkError<W::Error>> {
        while !self.unsent.is_empty() {
            let count = destination.write(self.unsent()).map_err(LinkError::Io)?;
            self.note_written(count)?;
        }
        destination.flush().map_err(LinkError::Io)
    }

    /// [`flush`](Self::flush) for an async destination. It is cancel-safe if the destination's `write` is.
    #[cfg(feature = "embedded-io-async")]
    pub async fn flush_async<W: ?Sized + embedded_io_async::Write>(
        &mut self,
        destination: &mut W,
    ) -> Result<(), LinkError<W::Error>> {
        while !self.unsent.is_empty() {
            let count = destination.write(self.unsent()).await.map_err(LinkError::Io)?;
            self.note_written(count)?;
        }
        destination.flush().await.map_err(LinkError::Io)
    }

    /// Drops what is unsent, which may be half a message. Call it before starting on a new connection.
    pub fn reset(&mut self) {
        self.unsent = 0..0;
    }

    fn unsent(&mut self) -> &[u8] {
        &self.buffer.as_mut()[self.unsent.clone()]
    }

    fn note_written(&mut self, count: usize) -> Result<()> {
        self.unsent.start += count;
        if count > 0 { Ok(()) } else { Err(Error::of(Cause::NothingTaken)) }
    }
}

impl<B> fmt::Debug for Sender<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.debug_as("Sender", f)
    }
}
