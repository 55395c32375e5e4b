//! What the envelope of a [checked](crate::Options::checked) message costs.

use core::fmt;

use serde::{Deserialize, Serialize};

use crate::bits::Store;
use crate::device;
use crate::error::{Cause, Error, Result};
use crate::frame::{ENVELOPE_LEN, Format, Settings};
use crate::limits::Limits;

/// How many bytes a checked message has beyond [`serialized_size`](crate::serialized_size).
pub const OVERHEAD: usize = ENVELOPE_LEN;

const SETTINGS: Settings = Settings::of(Format::Compact).checked();

/// The older form of `Options::compact().checked().to_slice(value, buffer)`.
#[doc(hidden)]
pub fn to_slice<'a, T: ?Sized + Serialize>(value: &T, buffer: &'a mut [u8]) -> Result<&'a mut [u8]> {
    device::encode(value, Store::slice(buffer), SETTINGS)
}

/// The older form of `Options::compact().checked().device_receiver(buffer)`, whose methods it passes on.
#[doc(hidden)]
pub struct Receiver<'b>(device::Receiver<&'b mut [u8]>);

impl<'b> Receiver<'b> {
    pub fn new(buffer: &'b mut [u8]) -> Result<Self> {
        if buffer.len() <= OVERHEAD {
            return Err(Error::of(Cause::NoRoomForEnvelope(buffer.len())));
        }
        Ok(Self(device::Receiver::around(buffer, SETTINGS)))
    }

    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self(self.0.with_limits(limits))
    }

    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        self.0.feed(bytes)
    }

    pub fn end_of_input(&mut self) {
        self.0.end_of_input();
    }

    pub fn receive<'de, T: Deserialize<'de>>(&'de mut self) -> Option<Result<T>> {
        self.0.receive()
    }
}

impl fmt::Debug for Receiver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
