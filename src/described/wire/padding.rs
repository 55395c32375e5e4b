//! Adds a zero to a finished message, which changes its checksum and not its meaning.

use alloc::vec::Vec;

use super::surprises::Surprises;
use crate::bits::LaneReader;

/// Where a message takes padding.
#[derive(Clone, Copy)]
pub(crate) enum Padding {
    /// Version 1, whose head says where that is.
    BehindSurprises,
    /// Version 2, at this offset in the body. Only its encoder and its decoder know it.
    BetweenLanes(usize),
}

impl Padding {
    /// `body` is of a message that is not fresh. `None` if it is malformed.
    pub(crate) fn add_to(self, body: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::BetweenLanes(at) => body.insert(at, 0),
            Self::BehindSurprises => {
                let (head_start, len) = if *body.last()? < 0x80 { (body.len(), 0) } else { head_of(body)? };
                body.truncate(head_start);
                body.insert(head_start.checked_sub(len)?, 0);
                body.extend(&Surprises::default().seal(false, len + 1).ok()?[len + 1..]);
            }
        }
        Some(())
    }
}

/// Where the head starts, and the length of the surprises.
fn head_of(body: &[u8]) -> Option<(usize, usize)> {
    let mut head = LaneReader::new(body, 0);
    let len = head.take_bit().and(head.take_bit()).and(head.take_unsigned()).ok()?;
    head.check().ok()?;
    Some((head.bit_offset(), len.try_into().ok()?))
}
