//! The part of a buffer in which a body's two lanes grow towards each other, and how it gets larger.
//!
//! ```text
//!             base         front      back         end
//!     │  lead  │ byte lane ─▶│  free   │◀─ bit lane  │
//! ```

#![allow(unsafe_code, reason = "part of the lane writer")]

use core::ptr;

use super::Store;
use crate::bits::copy::copy;
use crate::error::{Cause, Error, Result};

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

/// The window has failed, and keeps the cause. An `Error` in its place would take stack in each slow path.
pub(crate) struct Failed;

/// Invariant: `front <= back <= end`, and `front..end` is in the store's free space. If the store does not discard
/// and nothing has failed, so is `base - lead..front`, and all but `front..back` is initialized.
pub(super) struct Window<'a> {
    pub(super) front: *mut u8,
    pub(super) back: *mut u8,
    base: *mut u8,
    end: *mut u8,
    lead: usize,
    /// Bytes of the bit lane that a discarding store has dropped.
    discarded: usize,
    pub(super) max_size: usize,
    /// Set once bytes have been lost, after which every slow path fails.
    failure: Option<Cause>,
    shape: Lead,
    store: Store<'a>,
}

// SAFETY: the pointers stand for the store's exclusive borrow of plain bytes.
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
        let end = start.wrapping_add(len);
        Self { front: base, back: end, base, end, lead, discarded: 0, max_size, failure: None, shape, store }
    }

    /// Whether more than `count` bytes are free, for a `count` that is the length of something in memory. An
    /// exact fit is left to [`make_room`](Self::make_room).
    #[inline(always)]
    pub(super) fn has_over(&self, count: usize) -> bool {
        // The sum is the next cursor anyway, which saves an instruction. It cannot wrap in these systems' programs,
        // which have only the lower half of the addresses.
        if cfg!(all(target_arch = "x86_64", target_pointer_width = "64", any(unix, windows))) {
            self.front.wrapping_add(count) < self.back
        } else {
            count < self.free()
        }
    }

    #[inline(always)]
    pub(super) fn free(&self) -> usize {
        distance(self.front, self.back)
    }

    #[inline(always)]
    pub(super) fn discards(&self) -> bool {
        self.store.discards()
    }

    #[inline(always)]
    pub(super) fn byte_lane_len(&self) -> usize {
        distance(self.base, self.front)
    }

    /// The whole bytes of the bit lane.
    #[inline(always)]
    pub(super) fn bit_lane_len(&self) -> usize {
        self.discarded + distance(self.back, self.end)
    }

    /// The stored part of the bit lane.
    pub(super) fn bit_lane(&mut self) -> Result<&mut [u8]> {
        self.check()?;
        // SAFETY: `back..end` is initialized.
        Ok(unsafe { core::slice::from_raw_parts_mut(self.back, distance(self.back, self.end)) })
    }

    #[cold]
    fn fail(&mut self, cause: Cause) -> Failed {
        self.failure = Some(cause);
        // With no room left, every later store takes a slow path and finds the failure.
        (self.back, self.end) = (self.front, self.front);
        Failed
    }

    fn expect_sound(&self) -> Result<(), Failed> {
        if self.failure.is_some() { Err(Failed) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn check(&mut self) -> Result<()> {
        if self.failure.is_some() { Err(self.error(Failed)) } else { Ok(()) }
    }

    /// The window stays failed, even if this error is ignored.
    #[cold]
    #[inline(never)]
    pub(super) fn error(&mut self, _: Failed) -> Error {
        Error::of(self.failure.replace(Cause::IgnoredByWriter).unwrap_or(Cause::IgnoredByWriter))
    }

    /// In a discarding store, drops all that is held and counts `skipped` more bytes in the byte lane.
    pub(super) fn discard(&mut self, skipped: usize) -> Result<(), Failed> {
        self.expect_sound()?;
        let size = (self.byte_lane_len() + self.bit_lane_len()).saturating_add(skipped);
        if size > MAX_SIZE {
            return Err(self.fail(Cause::TooLarge { qualifier: "at least ", size: size as u64, limit: MAX_SIZE }));
        }
        let spare = self.store.spare();
        self.discarded = self.bit_lane_len();
        self.base = spare.cast::<u8>().wrapping_sub(self.byte_lane_len() + skipped);
        self.front = spare.cast();
        self.end = self.front.wrapping_add(spare.len());
        self.back = self.end;
        Ok(())
    }

    /// Makes `needed` bytes free, all of which the body will use, and the lead as long as such a body needs.
    #[cold]
    #[inline(never)]
    pub(super) fn make_room(&mut self, needed: usize) -> Result<(), Failed> {
        if self.discards() {
            self.discard(0)?;
            assert!(self.has_over(needed), "only small writes reach a discarding store");
            return Ok(());
        }
        self.expect_sound()?;

        let (bytes, bits) = (self.byte_lane_len(), distance(self.back, self.end));
        let body = (bytes + bits).saturating_add(needed);
        let header = (self.shape.header_len)(body);
        let (size, limit) = (body.saturating_add(header), self.max_size.min(MAX_SIZE));
        if size > limit {
            return Err(self.fail(Cause::TooLarge { qualifier: "at least ", size: size as u64, limit }));
        }
        let lead = self.lead.max(self.shape.envelope + header);
        let least = lead + body;

        let old_len = self.lead + distance(self.base, self.end);
        let mut spare = self.store.spare();
        if spare.len() < least {
            // SAFETY: filling the gap leaves the whole old window initialized.
            unsafe {
                zero(spare.cast::<u8>().add(self.lead + bytes), distance(self.front, self.back));
                self.store.grow(old_len, (least + least / 16).max(old_len * 2).clamp(512, lead + MAX_SIZE));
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
            return Err(self.fail(Cause::NoRoomForMessage { len, least }));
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
            (self.base, self.front) = (start.add(lead), start.add(lead + bytes));
            (self.back, self.end) = (start.add(len - bits), start.add(len));
        }
        self.lead = lead;
        Ok(())
    }

    /// [`join`](Self::join) for a body below `short` bytes. `tail` has the newest 8 bytes of the bit lane, of which
    /// `tail_len` are not stored yet. It goes straight to its place, so a body with few bits is never copied.
    #[inline(always)]
    pub(super) fn join_short(&mut self, tail: u64, tail_len: usize, short: usize) -> Option<(&'a mut [u8], usize)> {
        // A failed window has no room, and the header of a short body is one byte.
        let (bytes, bits) = (self.byte_lane_len(), distance(self.back, self.end));
        let body = bytes + tail_len + bits;
        if !self.has_over(7) || tail_len > 8 || body >= short || body >= self.max_size || self.discards() {
            return None;
        }
        // SAFETY: 8 bytes are free at `front`, and hold the tail. The bit lane moves down to its end, after which
        // the lead and the body are initialized.
        unsafe {
            self.front.cast::<[u8; 8]>().write(tail.to_le_bytes());
            if tail_len + bits > 8 {
                self.move_bit_lane(self.front.add(tail_len));
            }
            Some((self.commit(body), body))
        }
    }

    /// Joins the lanes and commits them. Returns the lead and the body together, and the body's length.
    ///
    /// It borrows the window because moving one is slow, and leaves it with no room at all.
    #[inline]
    pub(super) fn join(&mut self, header_len: impl FnOnce(usize) -> usize) -> Result<(&'a mut [u8], usize), Failed> {
        self.expect_sound()?;
        assert!(!self.discards(), "a discarded message can only be measured");
        let (bytes, bits) = (self.byte_lane_len(), distance(self.back, self.end));
        let body = bytes + bits;
        let header = header_len(body);
        if body + header > self.max_size {
            return Err(self.fail(Cause::TooLarge {
                qualifier: "",
                size: (body + header) as u64,
                limit: self.max_size,
            }));
        }
        let growth = (self.shape.envelope + header).saturating_sub(self.lead);
        if growth > 0 && self.has_over(growth) {
            // SAFETY: the byte lane moves up into free bytes, and those that it leaves to the lead are zeroed.
            unsafe {
                ptr::copy(self.base, self.base.add(growth), bytes);
                zero(self.base, growth);
                (self.base, self.front) = (self.base.add(growth), self.front.add(growth));
            }
            self.lead += growth;
        } else if growth > 0 {
            self.make_room(0)?;
        }
        // SAFETY: `front <= back`, and once the lanes touch, the lead and the body are initialized.
        unsafe {
            self.move_bit_lane(self.front);
            Ok((self.commit(body), body))
        }
    }

    /// # Safety
    /// `to` is in `front..=back`, and the store does not discard.
    #[inline(never)]
    unsafe fn move_bit_lane(&mut self, to: *mut u8) {
        // SAFETY: `back..end` is initialized, and moves down within the window.
        unsafe { copy(self.back, to, distance(self.back, self.end)) }
    }

    /// # Safety
    /// The lead and `body` bytes after it are initialized, and in the store's free space.
    #[inline(always)]
    unsafe fn commit(&mut self, body: usize) -> &'a mut [u8] {
        // SAFETY: promised by the caller.
        let message = unsafe { self.store.commit(self.lead + body) };
        let nowhere = ptr::dangling_mut();
        (self.lead, self.base, self.front, self.back, self.end) = (0, nowhere, nowhere, nowhere, nowhere);
        message
    }
}

/// It wraps because `base` is only a count once a store has discarded.
#[inline(always)]
fn distance(from: *mut u8, to: *mut u8) -> usize {
    to.addr().wrapping_sub(from.addr())
}

/// # Safety
/// `start` is valid for `len` writes.
#[inline(never)]
unsafe fn zero(start: *mut u8, len: usize) {
    // SAFETY: promised by the caller.
    unsafe { start.write_bytes(0, len) }
}
