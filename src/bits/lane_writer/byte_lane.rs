//! Appends to the byte lane, at `front`.

#![allow(unsafe_code, reason = "one comparison guards each store; docs/architecture.md has the gain")]

use core::{fmt, mem};

use super::window::Window;
use super::{Failed, LaneWriter};
use crate::bits::copy::copy;
use crate::error::{Error, Result, error};
use crate::target::SMALL;

impl LaneWriter<'_> {
    /// If there is no room, the error comes from the next call that can fail, or from [`check`](Self::check).
    ///
    /// With no error to pass up, a derived `serialize` for a struct of floats stays small enough to be inlined.
    #[inline(always)]
    pub(crate) fn put_array<const N: usize>(&mut self, bytes: [u8; N]) {
        if SMALL {
            _ = self.put_bytes_exactly(&bytes);
            return;
        }
        let Window { front, back, .. } = self.window;
        // Both paths overwrite both cursors, so a run of fields keeps them in registers and stores them once.
        (self.window.front, self.window.back) = if self.window.has_over(N) {
            // SAFETY: `N` bytes are free at `front`.
            unsafe { front.cast::<[u8; N]>().write(bytes) };
            (front.wrapping_add(N), back)
        } else {
            (self.window.front, self.window.back) = (back, front);
            self.put_array_slowly(bytes)
        };
    }

    /// Finds the cursors swapped, and returns the new ones.
    #[cold]
    #[inline(never)]
    fn put_array_slowly<const N: usize>(&mut self, bytes: [u8; N]) -> (*mut u8, *mut u8) {
        mem::swap(&mut self.window.front, &mut self.window.back);
        _ = self.put_bytes_exactly(&bytes);
        (self.window.front, self.window.back)
    }

    #[inline(always)]
    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if SMALL || !self.window.has_over(bytes.len()) {
            return self.put_bytes_slowly(bytes);
        }
        // SAFETY: just checked.
        unsafe { self.store_bytes(bytes) };
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_bytes_slowly(&mut self, bytes: &[u8]) -> Result<()> {
        let put = self.put_bytes_exactly(bytes);
        self.outcome(put)
    }

    #[inline]
    fn put_bytes_exactly(&mut self, bytes: &[u8]) -> Result<(), Failed> {
        if !self.window.has_over(bytes.len()) {
            if self.window.discards() {
                return self.window.discard(bytes.len());
            }
            self.window.make_room(bytes.len())?;
        }
        // SAFETY: the room is there, or was just made.
        unsafe { self.store_bytes(bytes) };
        Ok(())
    }

    /// # Safety
    /// `bytes.len()` bytes are free.
    #[inline(always)]
    pub(super) unsafe fn store_bytes(&mut self, bytes: &[u8]) {
        let front = self.window.front;
        self.window.front = front.wrapping_add(bytes.len());
        // SAFETY: promised by the caller.
        unsafe { copy(bytes.as_ptr(), front, bytes.len()) };
    }

    /// [`put_fixed`](Self::put_fixed) for single bytes.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn put_run(&mut self, count: usize, mut bytes: impl Iterator<Item = u8>) -> Result<usize> {
        self.put_fixed(count, 1, || bytes.next().map(u64::from))
    }

    /// Appends the low `width` bytes of up to `count` numbers under one capacity check, in a loop that the compiler can
    /// turn into a copy. Returns how many there were. It may stop early, even at none, and leave the rest in `next`.
    #[inline(always)]
    pub(crate) fn put_fixed(
        &mut self,
        count: usize,
        width: usize,
        mut next: impl FnMut() -> Option<u64>,
    ) -> Result<usize> {
        assert!(width <= 8);
        if !self.reserve(count.saturating_mul(width))? {
            return Ok(0);
        }
        let (front, mut written) = (self.window.front, 0);
        while written < count
            && let Some(number) = next()
        {
            // SAFETY: there is room for `count` times `width` bytes, and a number has that many.
            unsafe { front.add(written * width).copy_from_nonoverlapping(number.to_le_bytes().as_ptr(), width) };
            written += 1;
        }
        self.window.front = front.wrapping_add(written * width);
        Ok(written)
    }

    /// Makes `len` bytes free, unless the store discards. Says whether they are.
    #[inline]
    fn reserve(&mut self, len: usize) -> Result<bool> {
        // An iterator can announce any count, even one too large for `has_over`.
        if len >= self.window.free() {
            if self.window.discards() {
                return Ok(false);
            }
            self.window.make_room(len).map_err(|failed| self.error(failed))?;
        }
        Ok(true)
    }

    /// Appends formatted text to the byte lane and returns its length.
    pub(crate) fn put_display(&mut self, text: &dyn fmt::Display) -> Result<usize> {
        struct Adapter<'w, 'a>(&'w mut LaneWriter<'a>, Option<Error>);
        impl fmt::Write for Adapter<'_, '_> {
            fn write_str(&mut self, piece: &str) -> fmt::Result {
                self.0.put_bytes(piece.as_bytes()).map_err(|error| {
                    self.1.get_or_insert(error);
                    fmt::Error
                })
            }
        }
        let before = self.window.byte_lane_len();
        let mut adapter = Adapter(self, None);
        match (fmt::write(&mut adapter, format_args!("{text}")), adapter.1) {
            (_, Some(error)) => Err(error),
            (Err(_), None) => Err(error!(InvalidValue, "a Display implementation failed")),
            (Ok(()), None) => Ok(self.window.byte_lane_len() - before),
        }
    }
}
