//! Writes a body's two lanes from the two ends of a [`Window`], and joins them when the value is done.
//!
//! ```text
//!   while writing   │ lead │ byte lane ─▶│     free     │◀─ bit lane │   and `pending`, the newest bits
//!                         base         front           back         end
//!   after `finish`  │ lead │ byte lane │ bit lane │
//! ```
//!
//! - A fast path makes one comparison of `front` with `back`, and may scribble on free bytes. Anything else goes to a
//!   slow path, which asks for no more room than it fills, so that a buffer of the exact size is enough.
//! - `pending` always holds the newest 64 bits, stored or not. A number stores a whole word each time, which costs less
//!   than a mispredicted branch on whether one is full.
//! - Only slow paths grow the window, and only they and `finish` look at the size limit.
//! - The first failure leaves the window with no room. Every later store then takes a slow path, and `finish` fails.
//! - The store's contents change only in `finish`, so a writer that is dropped leaves no trace.

mod bit_lane;
mod byte_lane;
mod rotate;
#[cfg(all(test, feature = "codec"))]
mod soundness;
mod store;
mod window;

pub(crate) use store::Store;
use window::Window;
pub(crate) use window::{Failed, Lead};

use crate::error::{Error, Result};

pub(crate) struct LaneWriter<'a> {
    window: Window<'a>,
    /// The newest bits, at the low end. Those above `pending_len` are stored already.
    pending: u64,
    /// Below 64.
    pending_len: u32,
}

impl<'a> LaneWriter<'a> {
    #[inline(always)]
    pub(crate) fn new(store: Store<'a>, lead: Lead, max_size: usize) -> Self {
        Self { window: Window::new(store, lead, max_size), pending: 0, pending_len: 0 }
    }

    pub(crate) fn set_max_size(&mut self, max_size: usize) {
        self.window.max_size = max_size;
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn byte_lane_len(&self) -> usize {
        self.window.byte_lane_len()
    }

    /// The number of bits in the bit lane.
    #[inline]
    pub(crate) fn bit_len(&self) -> u64 {
        self.window.bit_lane_len() as u64 * 8 + u64::from(self.pending_len)
    }

    /// The size that the body would have if it ended here.
    #[inline]
    pub(crate) fn body_len(&self) -> usize {
        self.window.byte_lane_len().saturating_add(self.window.bit_lane_len() + self.pending_len.div_ceil(8) as usize)
    }

    /// Returns the error that [`put_array`](Self::put_array) could not.
    #[inline(always)]
    pub(crate) fn check(&mut self) -> Result<()> {
        self.window.check()
    }

    #[inline(always)]
    pub(crate) fn error(&mut self, failed: Failed) -> Error {
        self.window.error(failed)
    }

    /// The result of a slow path, for a caller outside.
    #[inline(always)]
    pub(crate) fn outcome(&mut self, result: Result<(), Failed>) -> Result<()> {
        match result {
            Ok(()) => Ok(()),
            Err(failed) => Err(self.error(failed)),
        }
    }

    /// Commits the message if that is simple: its body is below `short` bytes, for which the lead was laid out.
    /// Returns the lead and the body together, and the body's length.
    #[inline(always)]
    pub(crate) fn finish_short(&mut self, short: usize) -> Option<(&'a mut [u8], usize)> {
        let padded = self.pending << (self.pending_len.wrapping_neg() % 8);
        self.window.join_short(padded, (self.pending_len as usize + 7) >> 3, short)
    }

    /// Commits any message. Returns the lead and the body together, and the body's length.
    #[inline]
    pub(crate) fn finish(&mut self, header_len: impl FnOnce(usize) -> usize) -> Result<(&'a mut [u8], usize), Failed> {
        self.align()?;
        self.window.join(header_len)
    }
}
