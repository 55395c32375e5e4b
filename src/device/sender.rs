//! The sending end, in a buffer that it owns or borrows.

use core::{fmt, ops::Range};

use serde::Serialize;

use super::LinkError;
use crate::bits::Store;
use crate::compact;
use crate::error::{Result, error};
use crate::frame::{Format, Sealer, Settings};
use crate::limits::Limits;

/// Queues compact messages in its buffer `B`, and writes them to a driver.
///
/// These are two steps, so that a write that fails or is cancelled can be taken up again with no doubt about what was
/// sent.
///
/// ```
/// let (mut sender, mut wire) = (gelasia::device::Sender::new([0; 32]), [0; 3]);
/// sender.queue(&625u64)?;
/// sender.flush(&mut &mut wire[..]).unwrap();
/// assert_eq!(wire, [0x02, 0x73, 0xd2]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Sender<B> {
    buffer: B,
    unsent: Range<usize>,
    settings: Settings,
}

impl<B: AsMut<[u8]>> Sender<B> {
    /// Sends a plain stream. `buffer` must hold all that is queued between two flushes.
    pub const fn new(buffer: B) -> Self {
        Self { buffer, unsent: 0..0, settings: Settings::of(Format::Compact) }
    }

    /// Sends a checked stream, whose messages are longer by [`OVERHEAD`](crate::checked::OVERHEAD).
    #[must_use]
    pub const fn checked(mut self) -> Self {
        self.settings = self.settings.checked();
        self
    }

    /// Replaces the default limits.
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
        // Compact messages do not build on one another, so any sealer will do.
        let mut sealer = Sealer::default();
        sealer.configure(|_| self.settings);
        let room = Store::slice(&mut buffer[self.unsent.end..]);
        let frame = compact::encode(value, room, self.settings.envelope_len(), sealer.settings().limits)?;
        sealer.seal(frame);
        self.unsent.end += frame.len();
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
        if count > 0 { Ok(()) } else { Err(error!(Io, "the destination took no bytes, and gave no error")) }
    }
}

impl<B> fmt::Debug for Sender<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.settings.debug_as("Sender", f)
    }
}
