//! Appends to the bit lane: first to `pending`, and from there to the bytes below `back`.

#![allow(unsafe_code, reason = "one comparison guards each store; docs/architecture.md has the gain")]

use super::{Failed, LaneWriter, rotate};
use crate::bits::{BitSink, MAX_RUN, SHORT};
use crate::error::Result;
use crate::target::SMALL;

impl LaneWriter<'_> {
    /// Appends a code, if that takes no more than one store.
    #[inline(always)]
    pub(crate) fn try_put(&mut self, code: u64, count: u32) -> bool {
        let simple = self.pending_len + count < 64 && self.window.has_over(7);
        if simple {
            // SAFETY: both conditions were just checked.
            unsafe { self.store_word(code, count) };
        }
        simple
    }

    /// Appends a code and at most [`SHORT`] bytes under one capacity check, if it is that simple.
    #[inline(always)]
    pub(crate) fn try_put_short(&mut self, code: u64, count: u32, bytes: &[u8]) -> bool {
        let simple = bytes.len() <= SHORT && self.pending_len + count < 64 && self.window.has_over(bytes.len() + 7);
        if simple {
            // SAFETY: there is room for the word at `back` and, beside it, for the bytes at `front`.
            unsafe {
                self.store_word(code, count);
                self.store_bytes(bytes);
            }
        }
        simple
    }

    #[inline(always)]
    pub(crate) fn put_bit(&mut self, bit: bool) -> Result<()> {
        if SMALL {
            return self.put_slowly(bit.into(), 1);
        }
        if self.pending_len == 63 {
            self.empty_pending()?;
        }
        self.pending = self.pending << 1 | u64::from(bit);
        self.pending_len += 1;
        Ok(())
    }

    /// # Safety
    /// 8 bytes are free, and `pending_len + count` is below 64.
    #[inline(always)]
    unsafe fn store_word(&mut self, bits: u64, count: u32) {
        let (pending, len, back) = (self.pending << count | bits, self.pending_len + count, self.window.back);
        // SAFETY: 8 bytes are free below `back`.
        unsafe { back.sub(8).cast::<[u8; 8]>().write(pending.rotate_right(len).to_le_bytes()) };
        self.window.back = back.wrapping_sub((len / 8) as usize);
        self.pending = pending;
        self.pending_len = len % 8;
    }

    #[cold]
    #[inline(never)]
    fn empty_pending(&mut self) -> Result<()> {
        let stored = self.store_whole_bytes();
        self.outcome(stored)
    }

    #[cold]
    #[inline(never)]
    fn put_slowly(&mut self, bits: u64, count: u32) -> Result<()> {
        let put = self.put_exactly(bits, count);
        self.outcome(put)
    }

    /// Appends a run of bits, using no more room than it needs.
    #[inline]
    pub(crate) fn put_exactly(&mut self, bits: u64, count: u32) -> Result<(), Failed> {
        assert!(count <= MAX_RUN, "a run of bits must fit a word beside a started byte");
        self.store_whole_bytes()?;
        // A long code that stayed pending would send the next one here too.
        if SMALL || !self.try_put(bits, count) {
            self.pending = self.pending << count | bits;
            self.pending_len += count;
        }
        Ok(())
    }

    /// Leaves fewer than 8 bits pending, using no more room than they need.
    #[cold]
    #[inline(never)]
    fn store_whole_bytes(&mut self) -> Result<(), Failed> {
        if !SMALL && self.try_put(0, 0) {
            return Ok(());
        }
        let whole = (self.pending_len / 8) as usize;
        if !self.window.has_over(whole) {
            self.window.make_room(whole)?;
        }
        for _ in 0..whole {
            self.pending_len -= 8;
            self.window.back = self.window.back.wrapping_sub(1);
            // SAFETY: `whole` bytes were free below `back`.
            unsafe { self.window.back.write((self.pending >> self.pending_len) as u8) };
        }
        Ok(())
    }

    /// Pads the bit lane with zeros to a whole byte and stores all of it.
    #[inline(always)]
    pub(super) fn align(&mut self) -> Result<(), Failed> {
        let padding = self.pending_len.wrapping_neg() % 8;
        if SMALL || self.pending_len > 56 || !self.window.has_over(7) {
            return self.align_slowly(padding);
        }
        // SAFETY: 8 bytes are free, and the padded bits are at most 56.
        unsafe { self.store_word(0, padding) };
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn align_slowly(&mut self, padding: u32) -> Result<(), Failed> {
        self.put_exactly(0, padding)?;
        self.store_whole_bytes()
    }

    /// Moves the bits written since `from` back to `to`. Both are earlier values of [`bit_len`](Self::bit_len).
    pub(crate) fn move_bits_back(&mut self, from: u64, to: u64) -> Result<()> {
        if self.window.discards() {
            return Ok(());
        }
        let end = self.bit_len();
        self.align().map_err(|failed| self.error(failed))?;
        let lane = self.window.bit_lane()?;
        rotate::move_back(lane, to, from, end);
        let started = (end % 8) as u32;
        let newest = lane.iter().take(8).rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        (self.pending, self.pending_len) = (newest >> (started.wrapping_neg() % 8), started);
        self.window.back = self.window.back.wrapping_add(usize::from(started > 0));
        Ok(())
    }
}

impl BitSink for LaneWriter<'_> {
    #[inline(always)]
    fn put(&mut self, bits: u64, count: u32) -> Result<()> {
        if !SMALL && self.try_put(bits, count) { Ok(()) } else { self.put_slowly(bits, count) }
    }
}
