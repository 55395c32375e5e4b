//! The bytes by which a stream names its type, and the errors of a type check.

use crate::error::{Error, Result, error};
use crate::frame::{ANNOUNCEMENT_MAGIC as MAGIC, crc32};

pub(crate) const LEN: usize = SUMMED + 4;
const SUMMED: usize = MAGIC.len() + 8;

pub(crate) fn of(fingerprint: u64) -> [u8; LEN] {
    let mut bytes = [0; LEN];
    bytes[..MAGIC.len()].copy_from_slice(&MAGIC);
    bytes[MAGIC.len()..SUMMED].copy_from_slice(&fingerprint.to_le_bytes());
    let checksum = crc32(&bytes[..SUMMED]);
    bytes[SUMMED..].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

/// Whether `bytes` start with an announcement, or with a part of one. No message does.
#[inline]
pub(crate) fn starts(bytes: &[u8]) -> bool {
    !bytes.is_empty() && bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic)
}

/// The fingerprint that is announced at the start of `bytes`.
pub(crate) fn read(bytes: &[u8]) -> Result<u64> {
    if !starts(bytes) {
        return Err(missing());
    }
    let Some(bytes) = bytes.first_chunk::<LEN>() else {
        return Err(error!(Truncated, "the input ends inside the announcement of its type"));
    };
    let fingerprint = u64::from_le_bytes(core::array::from_fn(|index| bytes[MAGIC.len() + index]));
    if *bytes != of(fingerprint) {
        return Err(error!(Damaged, "the announcement of the stream's type is damaged, so the type cannot be checked"));
    }
    Ok(fingerprint)
}

/// Checks what has been announced against the fingerprint of this end's type.
#[inline]
pub(crate) fn compare(announced: Option<u64>, own: u64) -> Result<()> {
    if announced == Some(own) { Ok(()) } else { Err(announced.map_or_else(missing, |other| mismatch(other, own))) }
}

#[cold]
fn missing() -> Error {
    error!(
        WrongFormat,
        "the stream does not start by announcing its type: write it with Options::compact().with_type_check() and \
         read it from its start, or leave the check out at this end too"
    )
}

#[cold]
fn mismatch(announced: u64, own: u64) -> Error {
    error!(
        WrongFormat,
        "the stream was written from another type (its fingerprint is {announced:#018x}, and that of this end's type \
         {own:#018x}): give both ends the same definition, or use Options::described(), in which types may change"
    )
}
