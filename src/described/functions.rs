//! One value to one message, and back.

use alloc::vec::Vec;
use core::marker::PhantomData;
#[cfg(feature = "std")]
use std::io::{Read, Write};

#[cfg(feature = "std")]
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[cfg(feature = "std")]
use super::Decoder;
use super::Encoder;
use super::de::deserializer::decode_alone;
use crate::error::Result;
use crate::format::one_message;
use crate::limits::Limits;

/// Encodes `value` as one message.
///
/// ```
/// use gelasia::described::{from_slice, to_vec};
///
/// let bytes = to_vec(&(25u32, "hi"))?;
/// assert_eq!(from_slice::<(u32, String)>(&bytes)?, (25, "hi".to_owned()));
/// # Ok::<(), gelasia::Error>(())
/// ```
pub fn to_vec<T: ?Sized + Serialize>(value: &T) -> Result<Vec<u8>> {
    to_vec_with_limits(value, Limits::IN_MEMORY)
}

/// [`to_vec`] for a reader that has these limits.
#[doc(hidden)]
pub fn to_vec_with_limits<T: ?Sized + Serialize>(value: &T, limits: Limits) -> Result<Vec<u8>> {
    one_message::to_vec(|store| Encoder::default().encode(value, store, 0, limits))
}

/// Writes `value` as one message, in one `write_all`. If encoding fails, nothing is written.
///
/// The message may have any size, but [`from_reader`] refuses one over 64 MiB. To keep the two in agreement, make a
/// writer and a reader from one `Options`.
///
/// For many messages, or a destination that may time out or not block, use [`io::Writer`](crate::io::Writer).
#[cfg(feature = "std")]
pub fn to_writer<W: Write, T: ?Sized + Serialize>(writer: W, value: &T) -> Result<()> {
    to_writer_with_limits(writer, value, Limits::IN_MEMORY)
}

/// [`to_writer`] for a reader that has these limits. Those of [`from_reader`] are [`Limits::new`].
#[doc(hidden)]
#[cfg(feature = "std")]
pub fn to_writer_with_limits<W: Write, T: ?Sized + Serialize>(mut writer: W, value: &T, limits: Limits) -> Result<()> {
    Ok(writer.write_all(&to_vec_with_limits(value, limits)?)?)
}

/// Decodes `bytes`, which must be exactly one message. Strings and byte slices can borrow from it.
///
/// The default [`Limits`] apply, but for the size: the message is in memory already.
///
/// ```
/// use gelasia::described::{from_slice, to_vec};
///
/// let bytes = to_vec(&["ping", "ping"])?;
/// let borrowed: [&str; 2] = from_slice(&bytes)?;
/// assert_eq!(borrowed, ["ping", "ping"]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub fn from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<T> {
    from_slice_with_limits(bytes, Limits::IN_MEMORY)
}

/// [`from_slice`] under other limits.
pub fn from_slice_with_limits<'de, T: Deserialize<'de>>(bytes: &'de [u8], limits: Limits) -> Result<T> {
    one_message::from_slice(bytes, limits, |message| decode_alone(PhantomData, message, limits))
}

/// Decodes the first message of `bytes`, and returns what follows it too.
///
/// ```
/// use gelasia::described::{from_slice, take_from_slice, to_vec};
///
/// let bytes = [to_vec(&true)?, to_vec("next")?].concat();
/// let (first, rest) = take_from_slice::<bool>(&bytes)?;
/// assert_eq!((first, from_slice(rest)?), (true, "next"));
/// # Ok::<(), gelasia::Error>(())
/// ```
pub fn take_from_slice<'de, T: Deserialize<'de>>(bytes: &'de [u8]) -> Result<(T, &'de [u8])> {
    take_from_slice_with_limits(bytes, Limits::IN_MEMORY)
}

/// [`take_from_slice`] under other limits.
pub fn take_from_slice_with_limits<'de, T: Deserialize<'de>>(
    bytes: &'de [u8],
    limits: Limits,
) -> Result<(T, &'de [u8])> {
    one_message::take_from_slice(bytes, limits, |message| decode_alone(PhantomData, message, limits))
}

/// Reads one message and not a byte more, under the default [`Limits`].
///
/// They refuse a message over 64 MiB, which [`to_writer`] does write. To keep the two in agreement, make a
/// writer and a reader from one `Options`.
///
/// A time-out or `WouldBlock` before the first byte is returned as it is, and the call can be repeated. After that
/// the bytes already read are lost, so the error is of the I/O kind `Other`. [`io::Reader`](crate::io::Reader) can
/// resume, reads many messages, and tells a clean end from a cut.
///
/// ```
/// use gelasia::described::{from_reader, to_vec};
///
/// let bytes = [to_vec(&true)?, b"rest".to_vec()].concat();
/// let mut input = &bytes[..];
/// assert!(from_reader::<_, bool>(&mut input)?);
/// assert_eq!(input, b"rest");
/// # Ok::<(), gelasia::Error>(())
/// ```
#[cfg(feature = "std")]
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    from_reader_with_limits(reader, Limits::new())
}

/// [`from_reader`] under other limits.
#[cfg(feature = "std")]
pub fn from_reader_with_limits<R: Read, T: DeserializeOwned>(mut reader: R, limits: Limits) -> Result<T> {
    one_message::from_reader(&mut reader, limits, |message| Decoder::default().decode(PhantomData, message, limits))
}
