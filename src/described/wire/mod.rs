//! A message's lanes, its count of steps, and the surprises that those steps place.

pub mod head;
pub mod padding;
pub mod reader;
pub mod surprises;
pub mod writer;

use crate::limits::Limits;

/// Where a shape or a key is described. Only version 1's corrections lie among its surprises.
#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    Bits,
    Surprises,
}

/// The low bits of a stored dictionary's checksum.
pub type DictionaryId = u16;

const STEPS_PER_BYTE: u64 = 32;

pub const REPEATED_BYTES_PER_STEP: u64 = 16;

/// How many predictions a body may use, and how many bytes of strings it may repeat.
pub fn allowance(body_len: usize, limits: Limits) -> (u64, u64) {
    let steps = (body_len as u64).saturating_mul(STEPS_PER_BYTE).saturating_add(limits.max_expansion() as u64);
    (steps, steps.saturating_mul(REPEATED_BYTES_PER_STEP))
}

/// The shortest body whose [`allowance`] covers so much.
pub fn least_body_len(steps: u64, repeated_bytes: u64, limits: Limits) -> u64 {
    let steps = steps.max(repeated_bytes.div_ceil(REPEATED_BYTES_PER_STEP));
    steps.saturating_sub(limits.max_expansion() as u64).div_ceil(STEPS_PER_BYTE)
}
