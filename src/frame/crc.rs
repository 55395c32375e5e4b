//! The CRC-32 of the envelope.

use crate::target::SMALL;

/// Up to this length, setting up `crc32fast` costs more than a byte at a time does.
pub(super) const SHORT: usize = 12;

/// Firmware and web pages are spared larger tables, and the 16 KiB of those in `crc32fast`.
pub(super) const SPARES_TABLES: bool = SMALL || cfg!(target_family = "wasm");

/// What a byte adds to a sum when `behind` more bytes follow it.
const fn table(behind: u32) -> [u32; 256] {
    let mut table = [0; 256];
    let mut index = 0;
    while index < table.len() {
        let (mut sum, mut bit) = (index as u32, 0);
        while bit < 8 * (behind + 1) {
            sum = (sum >> 1) ^ if sum & 1 == 1 { 0xedb8_8320 } else { 0 };
            bit += 1;
        }
        table[index] = sum;
        index += 1;
    }
    table
}

static TABLE: [u32; 256] = table(0);
/// The same for half a byte, in a sixteenth of the room.
static NIBBLE_TABLE: [u32; 16] = {
    let (whole, mut nibbles, mut index) = (table(0), [0; 16], 0);
    while index < nibbles.len() {
        nibbles[index] = whole[index << 4];
        index += 1;
    }
    nibbles
};
static WORD_TABLES: [[u32; 256]; 3] = [table(3), table(2), table(1)];

#[cfg(test)]
std::thread_local! {
    /// How many bytes this thread has put through [`extend_sum`].
    pub(super) static SUMMED: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// The CRC-32 of `bytes`.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn crc32(bytes: &[u8]) -> u32 {
    extend_sum(0, bytes)
}

/// The CRC-32 of some bytes whose own is `sum`, followed by `bytes`.
#[inline]
pub(super) fn extend_sum(sum: u32, bytes: &[u8]) -> u32 {
    #[cfg(test)]
    SUMMED.set(SUMMED.get() + bytes.len());
    if bytes.len() <= SHORT || SPARES_TABLES {
        return !bytes.iter().fold(!sum, add_byte);
    }
    let mut hasher = crc32fast::Hasher::new_with_initial(sum);
    hasher.update(bytes);
    hasher.finalize()
}

#[inline(always)]
fn add_byte(sum: u32, &byte: &u8) -> u32 {
    if SMALL {
        let add_nibble = |sum: u32| (sum >> 4) ^ NIBBLE_TABLE[sum as usize & 15];
        return add_nibble(add_nibble(sum ^ u32::from(byte)));
    }
    (sum >> 8) ^ TABLE[usize::from(sum as u8 ^ byte)]
}

/// [`extend_sum`] for a few bytes, with no loop.
#[inline(always)]
pub(super) fn extend_by_array<const LEN: usize>(sum: u32, bytes: [u8; LEN]) -> u32 {
    match bytes[..] {
        [first, second, third, last] if !SPARES_TABLES => {
            let word = !sum ^ u32::from_le_bytes([first, second, third, last]);
            let [first, second, third, last] = word.to_le_bytes().map(usize::from);
            !(WORD_TABLES[0][first] ^ WORD_TABLES[1][second] ^ WORD_TABLES[2][third] ^ TABLE[last])
        }
        _ => !bytes.iter().fold(!sum, add_byte),
    }
}

/// Adds `mask` to each of `bytes`, and extends `sum` by the result.
#[inline(always)]
pub(super) fn mask_and_extend(sum: u32, bytes: &mut [u8], mask: u8) -> u32 {
    let masked = |byte: &mut u8| {
        *byte = byte.wrapping_add(mask);
        *byte
    };
    if bytes.len() <= SHORT || SPARES_TABLES {
        return !bytes.iter_mut().map(masked).fold(!sum, |sum, byte| add_byte(sum, &byte));
    }
    bytes.iter_mut().map(masked).for_each(drop);
    extend_sum(sum, bytes)
}

/// A one-to-one mix that is not linear, for a checksum that goes into the next. Taken as it is, a difference in one
/// message could cancel a like difference in the next.
#[inline]
pub(crate) fn scramble(checksum: u32) -> u32 {
    let mixed = (checksum ^ checksum >> 16).wrapping_mul(0x85eb_ca6b);
    let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
    mixed ^ mixed >> 16
}
