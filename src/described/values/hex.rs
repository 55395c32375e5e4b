//! Bytes that are no text, as a string in hexadecimal: its letters take four bits, and it can be copied and remembered.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

use super::alphabet::HEX;

pub fn to_hex(bytes: &[u8], hex: &mut String) {
    let mut letters = mem::take(hex).into_bytes();
    letters.clear();
    letters.extend(bytes.iter().flat_map(|byte| [byte >> 4, byte & 15].map(|half| HEX[usize::from(half)])));
    *hex = String::from_utf8(letters).unwrap_or_default();
}

/// Appends the bytes that `hex` stands for, if it stands for any.
#[inline]
pub fn from_hex(hex: &[u8], bytes: &mut Vec<u8>) -> Option<()> {
    let (pairs, []) = hex.as_chunks() else { return None };
    let nibble = |letter: u8| (letter & 15) + 9 * (letter >> 6);
    let is_hex = hex.iter().fold(true, |is_hex, letter| is_hex & matches!(letter, b'0'..=b'9' | b'a'..=b'f'));
    is_hex.then(|| bytes.extend(pairs.iter().map(|&[high, low]| nibble(high) << 4 | nibble(low))))
}
