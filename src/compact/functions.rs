//! One value to one message, and back.

use serde::Serialize;

use super::{Serializer, decode, encode};
use crate::bits::Store;
use crate::error::Result;
use crate::frame;
use crate::limits::Limits;

#[cfg(feature = "alloc")]
fn append<T: ?Sized + Serialize>(value: &T, bytes: &mut alloc::vec::Vec<u8>, limits: Limits) -> Result<()> {
    encode(value, Store::from(bytes), 0, limits).map(drop)
}

crate::format::one_message::message_functions!("gelasia", append, decode);

/// Encodes `value` as one message at the start of `buffer`, and returns that part. It needs no allocator.
///
/// The rest of `buffer` is scratch space and may be overwritten. [`serialized_size`] bytes are always enough.
///
/// ```
/// let mut buffer = [0; 32];
/// assert_eq!(gelasia::to_slice(&625u64, &mut buffer)?, [0x02, 0x73, 0xd2]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub fn to_slice<'a, T: ?Sized + Serialize>(value: &T, buffer: &'a mut [u8]) -> Result<&'a mut [u8]> {
    encode(value, Store::slice(buffer), 0, Limits::IN_MEMORY)
}

/// The exact length of the message for `value`, with its header. It takes about as long as encoding.
///
/// ```
/// assert_eq!(gelasia::serialized_size(&[true; 9])?, 3);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub fn serialized_size<T: ?Sized + Serialize>(value: &T) -> Result<usize> {
    let mut scratch = [0; 256];
    let mut serializer = Serializer::begin(Store::discarding(&mut scratch), 0, Limits::IN_MEMORY);
    value.serialize(serializer.root()?)?;
    serializer.lanes.check()?;
    serializer.check_elements()?;
    let body_len = serializer.lanes.body_len();
    Ok(body_len.saturating_add(frame::header_len(body_len)))
}
