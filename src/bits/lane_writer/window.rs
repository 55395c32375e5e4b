//! The part of a buffer in which a body's two lanes grow towards each other, and how it gets larger.
//!
//! ```text
//!   -lead      0            front      back         end
//!     │ header │ byte lane ─▶│  free   │◀─ bit lane  │
//! ```

#![allow(unsafe_code, reason = "part of the lane writer")]

use core::ptr;

use super::Store;
use super::copy::copy;
use crate::error::{Error, Result, error};
use crate::limits::too_large;

/// Windows end just past the sizes at which the header grows, so that a body moves while it is still small.
const FIRST_WINDOW: usize = 66_000;
const WINDOW_GROWTH: usize = 256;

/// Keeps every sum of offsets and lengths far from overflow.
const MAX_SIZE: usize = isize::MAX as usize / 2;

/// What goes in front of a body.
#[derive(Clone, Copy)]
pub(crate) struct Lead {
    /// Bytes that do not count towards the size limit.
    pub(crate) envelope: usize,
    /// The header's length for a body's length. It never shrinks as the body grows.
    pub(crate) header_len: fn(usize) -> usize,
}

/// Cursors are offsets from `base`, so they keep their values when the buffer moves. In a run of fields each place is
/// then a constant distance from the first, and no store waits for the one before.
///
/// Invariant, unless `back` is 0: `front <= back <= end`, and `front..end` is in the store's free space. If the store
/// does not discard, so is `-lead..front`, and all but `front..back` is initialized.
///
/// When `back` is 0 nothing fits, whatever `front` is.
pub(super) struct Window<'a> {
    pub(super) base: *mut u8,
    pub(super) front: usize,
    pub(super) back: usize,
    end: usize,
    lead: usize,
    /// Bytes of the bit lane that a discarding store has dropped.
    discarded: usize,
    pub(super) max_size: usize,
    /// Set once bytes have been lost, after which every slow path fails.
    failure: Option<Error>,
    shape: Lead,
    store: Store<'a>,
}

// SAFETY: the pointer stands for the store's exclusive borrow of plain bytes.
unsafe impl Send for Window<'_> {}
// SAFETY: nothing is written through `&self`.
unsafe impl Sync for Window<'_> {}

impl<'a> Window<'a> {
    #[inline(always)]
    pub(super) fn new(mut store: Store<'a>, shape: Lead, max_size: usize) -> Self {
        let spare = store.spare();
        let (start, len) = (spare.cast::<u8>(), spare.len().min(FIRST_WINDOW));
        let lead = (shape.envelope + (shape.header_len)(0)).min(len);
        // SAFETY: `lead <= len`, which is within the free space.
        let base = unsafe {
            // One byte is one store, where a loop would become a call.
            if lead == 1 {
                start.write(0)
            } else {
                zero(start, lead)
            }
            start.add(lead)
        };
        let end = len - lead;
        Self { base, front: 0, back: end, end, lead, discarded: 0, max_size, failure: None, shape, store }
    }

    /// Whether more than `count` bytes are free. An exact fit is left to [`make_room`](Self::make_room).
    #[inline(always)]
    pub(super) fn has_over(&self, count: usize) -> bool {
        // With `back` above 0 both terms are at most `isize::MAX`, so only a window that refuses everything wraps.
        self.front.wrapping_add(count) < self.back
    }

    #[inline(always)]
    pub(super) fn at(&self, offset: usize) -> *mut u8 {
        self.base.wrapping_add(offset)
    }

    #[inline(always)]
    pub(super) fn discards(&self) -> bool {
        self.store.discards()
    }

    /// The whole bytes of the bit lane.
    #[inline(always)]
    pub(super) fn bit_lane_len(&self) -> usize {
        self.discarded + (self.end - self.back)
    }

    /// The stored part of the bit lane.
    pub(super) fn bit_lane(&mut self) -> Result<&mut [u8]> {
        self.check()?;
        // SAFETY: `back..end` is initialized.
        Ok(unsafe { core::slice::from_raw_parts_mut(self.at(self.back), self.end - self.back) })
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) {
        self.failure = Some(error);
        // With no room left, every later write takes a slow path and finds the failure.
        (self.back, self.end) = (0, 0);
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    #[inline(always)]
    pub(super) fn check(&mut self) -> Result<()> {
        if self.failure.is_some() { Err(self.take_failure()) } else { Ok(()) }
    }

    /// The window stays failed, even if this error is ignored.
    #[cold]
    #[inline(never)]
    fn take_failure(&mut self) -> Error {
        self.failure.replace(Error::ignored_by_writer()).unwrap_or_else(Error::ignored_by_writer)
    }

    /// In a discarding store, drops all that is held and counts `skipped` more bytes in the byte lane.
    pub(super) fn discard(&mut self, skipped: usize) -> Result<()> {
        self.check()?;
        let size = (self.front + self.bit_lane_len()).saturating_add(skipped);
        if size > MAX_SIZE {
            return Err(too_large("at least ", size as u64, MAX_SIZE));
        }
        let spare = self.store.spare();
        self.discarded = self.bit_lane_len();
        self.front += skipped;
        self.base = spare.cast::<u8>().wrapping_sub(self.front);
        self.end = self.front + spare.len();
        self.back = self.end;
        Ok(())
    }

    /// Makes `needed` bytes free, all of which the body will use, and the lead as long as such a body needs.
    #[cold]
    #[inline(never)]
    pub(super) fn make_room(&mut self, needed: usize) -> Result<()> {
        self.enlarge(needed).inspect_err(|_| self.fail(Error::ignored_by_writer()))
    }

    fn enlarge(&mut self, needed: usize) -> Result<()> {
        if self.discards() {
            self.discard(0)?;
            assert!(self.has_over(needed), "only small writes reach a discarding store");
            return Ok(());
        }
        self.check()?;

        let (bytes, bits) = (self.front, self.end - self.back);
        let body = (bytes + bits).saturating_add(needed);
        let header = (self.shape.header_len)(body);
        let (size, limit) = (body.saturating_add(header), self.max_size.min(MAX_SIZE));
        if size > limit {
            return Err(too_large("at least ", size as u64, limit));
        }
        let lead = self.lead.max(self.shape.envelope + header);
        let least = lead + body;

        let old_len = self.lead + self.end;
        let mut spare = self.store.spare();
        if spare.len() < least {
            // SAFETY: filling the gap leaves the whole old window initialized.
            unsafe {
                zero(spare.cast::<u8>().add(self.lead + bytes), self.back - bytes);
                self.store.grow(old_len, (least + least / 16).max(old_len * 2).max(512));
            }
            spare = self.store.spare();
        }
        let mut len = FIRST_WINDOW;
        while len < least.max(old_len) {
            len = len.saturating_mul(WINDOW_GROWTH);
        }
        let len = len.min(spare.len());
        // Only a slice cannot grow, and `base` still points into it.
        if len < least {
            return Err(error!(BufferFull, "a buffer of {len} bytes cannot hold a message of at least {least}"));
        }

        let start = spare.cast::<u8>();
        // SAFETY: the old window's contents are at the new start, and `least <= len` has room for the lead and both
        // lanes. The bit lane moves first, since the byte lane may move onto it.
        unsafe {
            ptr::copy(start.add(old_len - bits), start.add(len - bits), bits);
            if lead > self.lead {
                ptr::copy(start.add(self.lead), start.add(lead), bytes);
                zero(start, lead);
            }
            self.base = start.add(lead);
        }
        (self.lead, self.end, self.back) = (lead, len - lead, len - lead - bits);
        Ok(())
    }

    /// Joins the lanes and commits them. Returns the lead and the body together, and the body's length.
    ///
    /// It borrows the window because moving one is slow, and leaves it with no room at all.
    #[inline(always)]
    pub(super) fn join(&mut self, header_len: impl FnOnce(usize) -> usize) -> Result<(&'a mut [u8], usize)> {
        self.check()?;
        assert!(!self.discards(), "a discarded message can only be measured");
        let (bytes, bits) = (self.front, self.end - self.back);
        let body = bytes + bits;
        let header = header_len(body);
        if body + header > self.max_size {
            return Err(too_large("", (body + header) as u64, self.max_size));
        }
        if self.lead != self.shape.envelope + header {
            self.make_room(0)?;
        }
        // SAFETY: the bit lane moves down within the window, after which the lead and the body are initialized.
        let message = unsafe {
            copy(self.at(self.back), self.at(self.front), bits);
            self.store.commit(self.lead + body)
        };
        (self.lead, self.front, self.back, self.end) = (0, 0, 0, 0);
        Ok((message, body))
    }
}

/// # Safety
/// `start` is valid for `len` writes.
#[inline(never)]
unsafe fn zero(start: *mut u8, len: usize) {
    // SAFETY: promised by the caller.
    unsafe { start.write_bytes(0, len) }
}
