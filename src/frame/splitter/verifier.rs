//! Judges whether a checked message starts at a place in a stream, and says why not.

use super::sums::Sums;
use crate::error::{Error, error};
use crate::frame::crc::extend_sum;
use crate::frame::envelope::{Contents, ENVELOPE_LEN, Head, Linking, SHORTEST};
use crate::frame::header::{CHECKED_MARK, truncated};
use crate::limits::{Limits, too_large};

#[derive(Clone, Default)]
pub(super) struct Verifier {
    /// The checksum of the last message delivered.
    pub(super) previous: Option<u32>,
    linking: Linking,
    sums: Sums,
}

/// Why no message starts here. It is no `Error` yet, since a search meets many and reports one.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flaw {
    /// More bytes could still make a message of it.
    Incomplete {
        present: u64,
        expected: Option<u64>,
    },
    /// Neither of the first two bytes is that of an envelope.
    NoEnvelope,
    /// Both are zero, as in a block that a crash left unwritten.
    Zeros,
    /// Only the second is that of an envelope.
    Mark,
    Head,
    Checksum,
    /// A sequel of this size fails its checksum, which covers the last message delivered.
    Chain(u64),
    /// A sequel of this size, and nothing before it has been delivered.
    Orphan(u64),
    TooLarge(u64),
}

impl Verifier {
    /// The head and the length of the intact message that starts `bytes`, which lie at `position` in the stream.
    pub(super) fn verify(&mut self, bytes: &[u8], position: u64, limits: Limits) -> Result<(Head, usize), Flaw> {
        let present = bytes.len() as u64;
        let marked = bytes.first().is_none_or(|&first| first == CHECKED_MARK);
        match (marked, bytes.get(1).map(|&second| Contents::from_byte(second))) {
            (true, None | Some(Some(_))) => {}
            (false, _) if matches!(bytes, [0] | [0, 0, ..]) => return Err(Flaw::Zeros),
            (false, None | Some(None)) => return Err(Flaw::NoEnvelope),
            (false, Some(Some(_))) => return Err(Flaw::Mark),
            (true, Some(None)) => return Err(Flaw::Head),
        }
        let start = bytes.first_chunk::<SHORTEST>().ok_or(Flaw::Incomplete { present, expected: None })?;
        let head = Head::parse(start).ok_or(Flaw::Head)?;
        let size = head.header.message_len();
        if size > limits.max_message_size() as u64 {
            return Err(Flaw::TooLarge(size));
        }
        let previous = match head.contents {
            Contents::Sequel => Some(self.previous.ok_or(Flaw::Orphan(size))?),
            _ => None,
        };
        let len = size + ENVELOPE_LEN as u64;
        if present < len {
            return Err(Flaw::Incomplete { present, expected: Some(len) });
        }

        let sum = self.sums.extend(head.sum, &bytes[head.len()..len as usize], position + head.len() as u64);
        let sum = previous.map_or(sum, |previous| extend_sum(sum, &self.linking.apply(previous).to_le_bytes()));
        if sum != head.stored_checksum(bytes) {
            return Err(if previous.is_some() { Flaw::Chain(size) } else { Flaw::Checksum });
        }
        Ok((head, len as usize))
    }

    /// After a message that was stepped over unread, its sequels are orphans and not damaged.
    pub(super) fn passed_over(&mut self) {
        self.previous = None;
    }

    #[cfg(feature = "std")]
    pub(super) fn forget_sums(&mut self) {
        self.sums = Sums::default();
    }

    #[inline]
    pub(super) fn delivered(&mut self, head: Head, frame: &[u8]) {
        self.previous = Some(head.stored_checksum(frame));
        if cfg!(feature = "alloc") && head.contents == Contents::Restart {
            self.linking = Linking::of_run(head, frame);
        }
    }
}

impl Flaw {
    /// `unproven` says that nothing in the stream has shown it to be a checked one.
    #[cold]
    pub(super) fn into_error(self, unproven: bool, limits: Limits) -> Error {
        match self {
            Self::Incomplete { present, expected } => truncated(present, expected),
            Self::NoEnvelope if unproven => error!(
                WrongFormat,
                "no checked message starts here: this looks like a plain stream, and the reader is checked"
            ),
            Self::Mark if unproven => {
                error!(Damaged, "damaged data: a message lacks its mark, or this is a plain stream")
            }
            Self::NoEnvelope | Self::Mark => error!(Damaged, "damaged data: no checked message starts here"),
            Self::Zeros => error!(Damaged, "damaged data: zeros stand where a checked message should start"),
            Self::Head => error!(Damaged, "damaged data: a message's header fails its check"),
            Self::Chain(_) => error!(
                Damaged,
                "damaged data: a message fails its checksum, or the one it depends on was lost or repeated"
            ),
            Self::Checksum => error!(Damaged, "damaged data: a message fails its checksum"),
            Self::Orphan(_) => error!(OutOfStep, "a described message depends on earlier ones that were not received"),
            Self::TooLarge(size) => too_large("", size, limits.max_message_size()),
        }
    }
}
