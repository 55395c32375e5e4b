//! The three bytes by which a checked restart names its dictionary in full.
//!
//! ```text
//! header  mark  high half of the dictionary's checksum  the body of a restart, which has the low half as its id
//!          1                      2
//! ```

use super::header::Message;

/// Any other restart begins with `DESCRIBED_MAGIC`.
pub(crate) const MARK: u8 = 0xfa;
pub(crate) const LEN: usize = 3;

/// The binding for the dictionary with this checksum.
pub(crate) fn of(checksum: u32) -> [u8; LEN] {
    let [_, _, low, high] = checksum.to_le_bytes();
    [MARK, low, high]
}

/// If a described message has a binding: that, and the message with the binding counted as part of its header.
#[inline]
pub(crate) fn split(message: Message<'_>) -> Option<([u8; LEN], Message<'_>)> {
    let (binding @ [MARK, ..], rest) = message.body().split_first_chunk::<LEN>()? else { return None };
    is_fresh(rest).then_some((*binding, Message { header_len: message.header_len + LEN, ..message }))
}

/// A described message, less any binding.
pub(crate) fn skip(message: Message<'_>) -> Message<'_> {
    split(message).map_or(message, |(_, rest)| rest)
}

/// Whether the described message that ends `bytes` depends on no other.
pub(crate) fn is_fresh(bytes: &[u8]) -> bool {
    bytes.last().is_some_and(|last| last >> 6 == 0b11)
}
