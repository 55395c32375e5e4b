//! A block: what one flush wrote.
//!
//! ```text
//! length, and whether a count follows  count  body, masked  checksum
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::varint::{self, Flaw};
use crate::frame::{crc32, scramble};

/// A writer ends a block that has this many bytes, so with its last message it has at most that message more.
pub const FULL: usize = 1 << 20;

const CHECKSUM_LEN: usize = 4;
const LONGEST_BODY: u64 = 1 << 40;

/// Added to each byte of a body, so that the heads of a recording inside a message are not found.
const MASK: u8 = 0x35;

/// Appends a block of `count` messages, whose `len` bytes `put_body` appends. Gives its checksum.
pub fn put(output: &mut Vec<u8>, count: u64, len: usize, previous: u32, put_body: impl FnOnce(&mut Vec<u8>)) -> u32 {
    let start = output.len();
    varint::put(output, (len as u64) << 1 | u64::from(count > 1));
    if count > 1 {
        varint::put(output, count);
    }
    let body = output.len();
    put_body(output);
    output[body..].iter_mut().for_each(|byte| *byte = byte.wrapping_add(MASK));
    let checksum = checksum(&output[start..], previous);
    output.extend(checksum.to_le_bytes());
    checksum
}

/// `previous` is that of the block before, or of the head.
fn checksum(bytes: &[u8], previous: u32) -> u32 {
    crc32(bytes) ^ scramble(previous)
}

pub fn unmask(body: &mut [u8]) {
    body.iter_mut().for_each(|byte| *byte = byte.wrapping_sub(MASK));
}

/// What the start of a block says of it.
#[derive(Clone, Copy)]
pub struct Extent {
    pub count: u64,
    header_len: usize,
    /// Of the whole block.
    pub len: u64,
}

impl Extent {
    pub fn parse(bytes: &[u8]) -> Result<Self, Flaw> {
        let mut rest = bytes;
        let word = varint::take(&mut rest)?;
        let (body_len, count) = (word >> 1, if word & 1 == 1 { varint::take(&mut rest)? } else { 1 });
        // Each message has a bit at least.
        if body_len > LONGEST_BODY || !(1..=body_len * 8).contains(&count) {
            return Err(Flaw::Unsound);
        }
        let header_len = bytes.len() - rest.len();
        Ok(Self { count, header_len, len: body_len + (header_len + CHECKSUM_LEN) as u64 })
    }

    /// For a block that is in memory.
    pub fn body(self) -> Range<usize> {
        self.header_len..self.len as usize - CHECKSUM_LEN
    }

    /// The checksum that the block at the start of `bytes` has, and whether it is the right one after `previous`.
    pub fn verify(self, bytes: &[u8], previous: u32) -> Option<(u32, bool)> {
        let (checked, stored) = bytes.get(..usize::try_from(self.len).ok()?)?.split_last_chunk::<CHECKSUM_LEN>()?;
        let stored = u32::from_le_bytes(*stored);
        Some((stored, stored == checksum(checked, previous)))
    }
}
