//! A quick look for ASCII, which spares most strings the validation of UTF-8.

#![allow(unsafe_code, reason = "vector loads; docs/architecture.md has the gain")]

/// Whether a glance, with no branch on `len`, shows the first `len` bytes to be ASCII. It may say no to any.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn starts_with_ascii(bytes: &[u8], len: usize) -> bool {
    use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
    const GLANCE: usize = 48;
    let Some(block) = bytes.first_chunk::<GLANCE>() else {
        return false;
    };
    // SAFETY: SSE2 is enabled, and each unaligned load of 16 bytes lies within the block.
    let high_bits = |at: usize| unsafe { _mm_movemask_epi8(_mm_loadu_si128(block.as_ptr().add(at).cast())) } as u64;
    let not_ascii = high_bits(0) | high_bits(16) << 16 | high_bits(32) << 32 | 1 << GLANCE;
    not_ascii.trailing_zeros() as usize >= len
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
pub(super) fn starts_with_ascii(bytes: &[u8], len: usize) -> bool {
    bytes[..len].is_ascii()
}
