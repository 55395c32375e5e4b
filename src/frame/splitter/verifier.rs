//! Judges whether a checked message starts at a place in a stream, and says why not.

use core::num::NonZeroU64;

use super::sums::Sums;
use crate::error::Cause;
use crate::frame::crc::extend_sum;
use crate::frame::envelope::{Contents, ENVELOPE_LEN, Head, Linking, SHORTEST};
use crate::frame::header::CHECKED_MARK;
use crate::limits::Limits;

#[derive(Clone)]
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
        present: usize,
        expected: Option<NonZeroU64>,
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
    pub(super) const fn new() -> Self {
        Self { previous: None, linking: Linking::Linear, sums: Sums::new() }
    }

    /// The head and the length of the intact message that starts `bytes`, which lie at `position` in the stream.
    pub(super) fn verify(&mut self, bytes: &[u8], position: u64, limits: Limits) -> Result<(Head, usize), Flaw> {
        let present = bytes.len();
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
        if (present as u64) < len {
            return Err(Flaw::Incomplete { present, expected: NonZeroU64::new(len) });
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
        self.sums = Sums::new();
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
    pub(super) fn cause(self, unproven: bool, limits: Limits) -> Cause {
        match self {
            Self::Incomplete { present, expected } => Cause::truncated(present as u64, expected.map(NonZeroU64::get)),
            Self::NoEnvelope if unproven => Cause::LooksPlain,
            Self::Mark if unproven => Cause::NoMark,
            Self::NoEnvelope | Self::Mark => Cause::NoEnvelope,
            Self::Zeros => Cause::Zeros,
            Self::Head => Cause::BadHead,
            Self::Chain(_) => Cause::BadChain,
            Self::Checksum => Cause::BadChecksum,
            Self::Orphan(_) => Cause::Orphan,
            Self::TooLarge(size) => limits.exceeded_by(size),
        }
    }
}
