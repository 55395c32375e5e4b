//! Copies short runs of bytes without calling `memmove`, whose call costs more than the copy.

#![allow(unsafe_code, reason = "part of the cursors")]

use crate::target::SMALL;

/// The most bytes that are copied without a call.
pub(crate) const SHORT: usize = 64;

/// Like [`core::ptr::copy`].
///
/// # Safety
/// `from` is valid for `len` reads of initialized bytes, and `to` for `len` writes. They may overlap.
#[inline(always)]
pub(super) unsafe fn copy(from: *const u8, to: *mut u8, len: usize) {
    /// Covers `N..=2 * N` bytes with one piece from each end. Both are loaded before either is stored.
    #[inline(always)]
    unsafe fn by_ends<const N: usize>(from: *const u8, to: *mut u8, len: usize) {
        // SAFETY: `N <= len`, so both pieces lie within what the caller vouches for.
        unsafe {
            let (first, last) = (from.cast::<[u8; N]>().read(), from.add(len - N).cast::<[u8; N]>().read());
            to.cast::<[u8; N]>().write(first);
            to.add(len - N).cast::<[u8; N]>().write(last);
        }
    }

    // SAFETY: each arm touches only the first `len` bytes.
    unsafe {
        if SMALL {
            core::ptr::copy(from, to, len);
        } else if len <= 16 {
            if len >= 4 {
                // Four pieces cover 4 to 16 bytes with no branch on the length.
                let inset = len / 8 * 4;
                let places = [0, inset, len - 4 - inset, len - 4];
                let pieces = places.map(|at| from.add(at).cast::<u32>().read_unaligned());
                for (at, piece) in places.into_iter().zip(pieces) {
                    to.add(at).cast::<u32>().write_unaligned(piece);
                }
            } else if len > 0 {
                let (first, middle, last) = (from.read(), from.add(len / 2).read(), from.add(len - 1).read());
                to.write(first);
                to.add(len / 2).write(middle);
                to.add(len - 1).write(last);
            }
        } else if len <= 32 {
            by_ends::<16>(from, to, len);
        } else if len <= SHORT {
            by_ends::<32>(from, to, len);
        } else {
            core::ptr::copy(from, to, len);
        }
    }
}
