//! Tells digits, letters and control bytes apart, many at a time.

#![allow(unsafe_code, reason = "vector loads; docs/architecture.md has the gain")]

/// For each class, a bit for each byte of a block, the first lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Classes {
    pub(crate) digits: u64,
    pub(crate) letters: u64,
    /// Bytes below a space.
    pub(crate) controls: u64,
}

impl Classes {
    pub(crate) const BLOCK: usize = 64;

    /// Of the first [`BLOCK`](Self::BLOCK) bytes, or of all if they are fewer.
    #[inline]
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let bytes = &bytes[..bytes.len().min(Self::BLOCK)];
        let Some(last) = bytes.last_chunk() else { return Self::one_by_one(bytes) };
        // The last piece may overlap the one before it.
        let pieces = bytes.as_chunks().0.iter().zip((0..).step_by(16));
        pieces.fold(Self::default().with(Self::of_16(last), bytes.len() - 16), |all, (piece, at)| {
            all.with(Self::of_16(piece), at)
        })
    }

    #[inline(always)]
    fn with(self, piece: Self, at: usize) -> Self {
        Self {
            digits: self.digits | piece.digits << at,
            letters: self.letters | piece.letters << at,
            controls: self.controls | piece.controls << at,
        }
    }

    #[inline]
    fn one_by_one(bytes: &[u8]) -> Self {
        bytes.iter().rev().fold(Self::default(), |later, &byte| {
            let (digits, letters) = (byte.is_ascii_digit().into(), byte.is_ascii_alphabetic().into());
            Self { digits, letters, controls: (byte < b' ').into() }.with(later, 1)
        })
    }

    /// Every x86-64 has SSE2, so there is nothing to detect.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[inline(always)]
    fn of_16(bytes: &[u8; 16]) -> Self {
        use core::arch::x86_64::*;
        // SAFETY: SSE2 is enabled, and the unaligned load takes exactly the array.
        unsafe {
            let bytes = _mm_loadu_si128(bytes.as_ptr().cast());
            // Comparisons are signed, so the range is moved to start at -128.
            let within = |bytes: __m128i, first: u8, count: i8| {
                let moved = _mm_add_epi8(bytes, _mm_set1_epi8(128u8.wrapping_sub(first) as i8));
                _mm_movemask_epi8(_mm_cmplt_epi8(moved, _mm_set1_epi8(i8::MIN + count))) as u64
            };
            let lower_case = _mm_or_si128(bytes, _mm_set1_epi8(0x20));
            Self {
                digits: within(bytes, b'0', 10),
                letters: within(lower_case, b'a', 26),
                controls: within(bytes, 0, 32),
            }
        }
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    fn of_16(bytes: &[u8; 16]) -> Self {
        Self::one_by_one(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_the_classes_of_its_bytes() {
        assert_eq!(Classes::of(b"a1\nZ-"), Classes { digits: 0b10, letters: 0b1001, controls: 0b100 });
        let bytes: [u8; 400] = core::array::from_fn(|index| (index * 7) as u8);
        for (start, len) in (0..256).flat_map(|start| (0..70).map(move |len| (start, len))) {
            let block = &bytes[start..start + len];
            assert_eq!(Classes::of(block), Classes::one_by_one(&block[..len.min(Classes::BLOCK)]));
        }
    }
}
