//! Checked compact messages without an allocator, for the far end of a serial link.
//!
//! The bytes are those of `Codec::new().checked()`. [`device`](crate::device) has a receiver for plain streams too,
//! which can own its buffer and read from a driver.
//!
//! ```
//! use gelasia::checked::{self, Receiver};
//!
//! let mut sent = [0; 32];
//! let sent = checked::to_slice(&(21.5f32, "ok"), &mut sent)?;
//!
//! let mut buffer = [0; 64];
//! let mut receiver = Receiver::new(&mut buffer)?;
//! let mut readings = 0;
//! for byte in sent {
//!     receiver.feed(&[*byte]);
//!     while let Some(message) = receiver.receive::<(f32, &str)>() {
//!         assert_eq!(message?, (21.5, "ok"));
//!         readings += 1;
//!     }
//! }
//! assert_eq!(readings, 1);
//! # Ok::<(), gelasia::Error>(())
//! ```

use core::fmt;

use serde::{Deserialize, Serialize};

use crate::bits::Store;
use crate::compact;
use crate::device::Intake;
use crate::error::{Result, error};
use crate::frame::{self, Contents, ENVELOPE_LEN};
use crate::limits::Limits;

/// How many bytes a checked message has beyond [`serialized_size`](crate::serialized_size).
pub const OVERHEAD: usize = ENVELOPE_LEN;

/// Encodes `value` as one checked message at the start of `buffer`, and returns that part.
///
/// The rest of `buffer` is scratch space and may be overwritten.
pub fn to_slice<'a, T: ?Sized + Serialize>(value: &T, buffer: &'a mut [u8]) -> Result<&'a mut [u8]> {
    let message = compact::encode(value, Store::slice(buffer), ENVELOPE_LEN, frame::checked_limits(Limits::new()))?;
    frame::seal(message, Contents::Compact, 0);
    Ok(message)
}

/// Finds checked messages in bytes that arrive in any pieces, within a buffer that the caller lends.
///
/// It is always recovering: damage, or a message too large for the buffer, is one error, and then it carries on.
pub struct Receiver<'b> {
    buffer: &'b mut [u8],
    intake: Intake,
}

impl<'b> Receiver<'b> {
    /// `buffer` must hold the largest message with its [`OVERHEAD`]. It is an error if it can hold none.
    pub fn new(buffer: &'b mut [u8]) -> Result<Self> {
        if buffer.len() <= OVERHEAD {
            return Err(error!(BufferFull, "a buffer of {} bytes cannot hold a checked message", buffer.len()));
        }
        let mut intake = Intake::new();
        intake.settings = intake.settings.checked();
        Ok(Self { buffer, intake })
    }

    /// Replaces the default limits. The buffer bounds the size as well. On a small stack, lower the depth.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.intake.settings = self.intake.settings.with_limits(limits);
        self
    }

    /// Takes in as many of `bytes` as fit, and returns how many.
    ///
    /// Once [`receive`](Self::receive) has returned `None`, there is room for at least one.
    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        self.intake.feed(self.buffer, bytes)
    }

    /// Says that the link has closed or gone quiet, so that [`receive`](Self::receive) stops waiting for the rest of a
    /// message and reports it. Feeding more bytes undoes this.
    pub fn end_of_input(&mut self) {
        self.intake.end_of_input();
    }

    /// The next message or error, or `None` if more bytes are needed. The value may borrow from the buffer.
    pub fn receive<'de, T: Deserialize<'de>>(&'de mut self) -> Option<Result<T>> {
        self.intake.receive(self.buffer)
    }
}

impl fmt::Debug for Receiver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits = self.intake.settings_within(self.buffer.len()).limits;
        f.debug_struct("Receiver").field("limits", &limits).finish_non_exhaustive()
    }
}
