//! The ends that need no allocator.

use serde::Serialize;

use super::{Compact, Options};
use crate::bits::Store;
use crate::device;
use crate::error::Result;
use crate::limits::Limits;

impl Options<Compact> {
    /// Encodes `value` as one message at the start of `buffer`, and returns that part.
    ///
    /// The rest of `buffer` is scratch space and may be overwritten.
    #[inline]
    pub fn to_slice<'a, T: ?Sized + Serialize>(&self, value: &T, buffer: &'a mut [u8]) -> Result<&'a mut [u8]> {
        device::encode(value, Store::slice(buffer), self.sending(Limits::IN_MEMORY))
    }

    /// Receives into `buffer`, such as `[u8; 64]` or `&mut [u8]`, which must hold the largest message with its
    /// envelope. On a small stack, lower the depth limit.
    ///
    /// A buffer that cannot even hold a header, which has up to 9 bytes, stops the receiver with
    /// [`BufferFull`](crate::ErrorKind::BufferFull).
    #[inline(always)]
    pub const fn device_receiver<B: AsMut<[u8]>>(&self, buffer: B) -> device::Receiver<B> {
        device::Receiver::around(buffer, self.receiving(Limits::new()))
    }

    /// Sends from `buffer`, which must hold all that is queued between two flushes.
    #[cfg(feature = "embedded-io")]
    #[inline(always)]
    pub const fn device_sender<B: AsMut<[u8]>>(&self, buffer: B) -> device::Sender<B> {
        device::Sender::around(buffer, self.sending(Limits::new()))
    }
}
