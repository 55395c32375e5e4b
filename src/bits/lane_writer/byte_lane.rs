//! Appends to the byte lane, at `front`.

#![allow(unsafe_code, reason = "one comparison guards each store; docs/architecture.md has the gain")]

use core::{fmt, ptr};

use super::LaneWriter;
use super::copy::copy;
use super::window::Window;
use crate::error::{Error, Result, error};

impl LaneWriter<'_> {
    /// If there is no room, the error comes from the next call that can fail, or from [`check`](Self::check).
    ///
    /// With no error to pass up, a derived `serialize` for a struct of floats stays small enough to be inlined.
    #[inline(always)]
    pub(crate) fn put_array<const N: usize>(&mut self, bytes: [u8; N]) {
        let Window { base, front, back, .. } = self.window;
        let past = front.wrapping_add(N);
        // Every path overwrites all three, so a run of fields keeps them in registers and stores them once.
        (self.window.base, self.window.back) = if past < back {
            // SAFETY: `N` bytes are free at `front`.
            unsafe { base.wrapping_add(front).cast::<[u8; N]>().write(bytes) };
            (base, back)
        } else {
            (self.window.base, self.window.front, self.window.back) = (ptr::null_mut(), back, past);
            self.put_array_slowly(base, bytes)
        };
        self.window.front = past;
    }

    /// Finds the cursors swapped, with `front` already past `bytes`. Returns the new `base` and `back`.
    #[cold]
    #[inline(never)]
    fn put_array_slowly<const N: usize>(&mut self, base: *mut u8, bytes: [u8; N]) -> (*mut u8, usize) {
        let window = &mut self.window;
        (window.base, window.front, window.back) = (base, window.back.wrapping_sub(N), window.front);
        if !self.window.has_failed()
            && let Err(error) = self.put_bytes_slowly(&bytes)
        {
            self.window.fail(error);
        }
        (self.window.base, self.window.back)
    }

    #[inline(always)]
    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.window.has_over(bytes.len()) {
            return self.put_bytes_slowly(bytes);
        }
        // SAFETY: just checked.
        unsafe { self.store_bytes(bytes) };
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn put_bytes_slowly(&mut self, bytes: &[u8]) -> Result<()> {
        if self.window.discards() {
            return self.window.discard(bytes.len());
        }
        self.window.make_room(bytes.len())?;
        // SAFETY: the room was just made.
        unsafe { self.store_bytes(bytes) };
        Ok(())
    }

    /// # Safety
    /// `bytes.len()` bytes are free.
    #[inline(always)]
    pub(super) unsafe fn store_bytes(&mut self, bytes: &[u8]) {
        let front = self.window.at(self.window.front);
        self.window.front += bytes.len();
        // SAFETY: promised by the caller.
        unsafe { copy(bytes.as_ptr(), front, bytes.len()) };
    }

    /// Appends up to `count` bytes under one capacity check, in a loop that the compiler can turn into a copy.
    /// Returns how many there were. It may stop early, even at none, and leave the rest in `bytes`.
    #[inline(always)]
    pub(crate) fn put_run(&mut self, count: usize, bytes: impl Iterator<Item = u8>) -> Result<usize> {
        // An iterator can announce any count, even one too large for `has_over`.
        if count > isize::MAX as usize || !self.window.has_over(count) {
            if self.window.discards() {
                return Ok(0);
            }
            self.window.make_room(count)?;
        }
        let front = self.window.at(self.window.front);
        let mut written = 0;
        for byte in bytes.take(count) {
            // SAFETY: `written < count`, and `count` bytes are free.
            unsafe { front.add(written).write(byte) };
            written += 1;
        }
        self.window.front += written;
        Ok(written)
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
        let before = self.window.front;
        let mut adapter = Adapter(self, None);
        match (fmt::write(&mut adapter, format_args!("{text}")), adapter.1) {
            (_, Some(error)) => Err(error),
            (Err(_), None) => Err(error!(InvalidValue, "a Display implementation failed")),
            (Ok(()), None) => Ok(self.window.front - before),
        }
    }
}
