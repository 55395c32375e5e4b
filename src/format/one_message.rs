//! From one value to one message and back, given how a format writes and reads a message.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(feature = "alloc")]
use crate::bits::Store;
use crate::error::Result;
use crate::frame::{self, Message};
use crate::limits::Limits;

#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn to_vec(encode: impl FnOnce(Store<'_>) -> Result<&mut [u8]>) -> Result<Vec<u8>> {
    let mut bytes = Store::new_vec();
    encode(Store::from(&mut bytes))?;
    Ok(bytes)
}

#[inline]
pub(crate) fn from_slice<'de, T>(
    bytes: &'de [u8],
    limits: Limits,
    decode: impl FnOnce(Message<'de>) -> Result<T>,
) -> Result<T> {
    let (message, rest) = Message::split_from(bytes, limits).map_err(|error| frame::name_foreign(error, bytes))?;
    let value = decode(message).map_err(|error| frame::name_foreign(error, bytes))?;
    frame::expect_end(bytes, rest)?;
    Ok(value)
}

#[inline]
pub(crate) fn take_from_slice<'de, T>(
    bytes: &'de [u8],
    limits: Limits,
    decode: impl FnOnce(Message<'de>) -> Result<T>,
) -> Result<(T, &'de [u8])> {
    let (message, rest) = Message::split_from(bytes, limits).map_err(|error| frame::name_foreign(error, bytes))?;
    Ok((decode(message).map_err(|error| frame::name_foreign(error, bytes))?, rest))
}

#[cfg(feature = "std")]
pub(crate) fn from_reader<T>(
    reader: &mut dyn std::io::Read,
    limits: Limits,
    decode: impl FnOnce(Message<'_>) -> Result<T>,
) -> Result<T> {
    from_slice(&frame::read_one(reader, limits)?, limits, decode)
}
