//! Bytes that were reported as bad when the input paused, and left in the caller's buffer.
//!
//! tokio-util says the same at the end of a datagram as at the end of a file. After the report and one wait, a
//! datagram's bytes are dropped, and a file's stay and may be continued. Only the next buffer shows which it was.

use super::Input;
use crate::frame::crc::extend_sum;

#[derive(Clone, Copy)]
pub(super) struct Held {
    len: usize,
    sum: u32,
    has_waited: bool,
}

pub(super) enum Fate {
    /// Nothing has changed since the report, and the answer is to wait.
    JustReported,
    /// The buffer still starts with them, and is judged again.
    Kept,
    /// The caller has dropped them, so many.
    Dropped(usize),
}

impl Held {
    pub(super) fn of(bytes: &[u8]) -> Self {
        Self { len: bytes.len(), sum: extend_sum(0, bytes), has_waited: false }
    }

    pub(super) fn fate(&mut self, buffer: &[u8], input: Input, is_byte_stream: bool) -> Fate {
        // The next datagram may happen to start as the last one did.
        let is_next_datagram = !is_byte_stream && self.has_waited && buffer.len() != self.len;
        if is_next_datagram || buffer.get(..self.len).is_none_or(|start| extend_sum(0, start) != self.sum) {
            return Fate::Dropped(self.len);
        }
        let is_unchanged = input == Input::Paused && buffer.len() == self.len;
        if is_unchanged && !core::mem::replace(&mut self.has_waited, true) { Fate::JustReported } else { Fate::Kept }
    }
}
