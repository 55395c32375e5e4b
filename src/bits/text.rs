//! Appends to a string in ways that keep it UTF-8, so that it needs no validation afterwards.

#![allow(unsafe_code, reason = "writes into spare capacity; docs/architecture.md has the gain")]

use alloc::string::String;

use super::copy::copy;

/// Appends the first `len` bytes of a little-endian word, at most 8, without their top bits.
#[inline(always)]
pub(crate) fn push_ascii(text: &mut String, word: u64, len: usize) {
    text.reserve(8);
    // SAFETY: there is room for 8 bytes, all of which are written, and ASCII after UTF-8 is UTF-8.
    unsafe {
        let bytes = text.as_mut_vec();
        bytes.as_mut_ptr().add(bytes.len()).cast::<[u8; 8]>().write((word & 0x7f7f_7f7f_7f7f_7f7f).to_le_bytes());
        bytes.set_len(bytes.len() + len.min(8));
    }
}

/// Copies `text` to the start of `room`, which is long enough. Returns the copy and the rest of the room.
#[inline(always)]
pub(crate) fn copy_text<'a>(text: &str, room: &'a mut [u8]) -> (&'a str, &'a mut [u8]) {
    let (taken, rest) = room.split_at_mut(text.len());
    // SAFETY: both slices have `text.len()` bytes, and afterwards they are the same UTF-8.
    unsafe {
        copy(text.as_ptr(), taken.as_mut_ptr(), text.len());
        (core::str::from_utf8_unchecked(taken), rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_ascii_is_appended_and_only_so_much() {
        let mut text = String::from("é");
        push_ascii(&mut text, u64::from_le_bytes(*b"abc\xc4efgh"), 4);
        push_ascii(&mut text, u64::from_le_bytes(*b"12345678"), 100);
        assert_eq!(text, "éabcD12345678");
    }

    #[test]
    fn a_copy_of_any_length_is_equal() {
        let text = "aé€".repeat(20);
        for len in (0..=text.len()).filter(|&len| text.is_char_boundary(len)) {
            let mut room = [0xff; 128];
            let (copy, rest) = copy_text(&text[..len], &mut room);
            assert_eq!((copy, &*rest), (&text[..len], &[0xff; 128][len..]));
        }
    }
}
