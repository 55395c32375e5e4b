//! The envelope of a checked message: 8 bytes around its header.
//!
//! ```text
//! mark  kind  header  header check  checksum  body, masked
//!  1     1     1..5        2           4
//! ```

use super::crc::{SHORT, SPARES_TABLES, extend_by_array, extend_sum, mask_and_extend, scramble};
use super::header::{CHECKED_MARK, Header};
use super::settings::Format;
use super::{DESCRIBED_MAGIC, binding};
use crate::limits::Limits;

pub(crate) const ENVELOPE_LEN: usize = 8;

/// With this cap the shortest message is long enough to judge any header, so a damaged one never makes a reader wait.
const MAX_HEADER_LEN: usize = 5;
pub(crate) const SHORTEST: usize = ENVELOPE_LEN + 1;

/// Added to each byte of the body, so that checked messages inside it are not found by a reader that is searching.
/// A constant keeps the stream compressible, and an odd one cancels only at 256 levels of nesting.
const MASK: u8 = 0x35;

/// `limits`, with the size kept to what a header of [`MAX_HEADER_LEN`] bytes can announce.
pub(crate) fn checked_limits(limits: Limits) -> Limits {
    limits.with_max_message_size(limits.max_message_size().min(u32::MAX as usize - 128))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Contents {
    Compact = 0xc3,
    /// A described message that depends on no other.
    Restart = 0xdc,
    /// A described message whose checksum covers that of the one before it.
    Sequel = 0xe5,
}

impl Contents {
    pub(crate) fn format(self) -> Format {
        if self == Self::Compact { Format::Compact } else { Format::Described }
    }

    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        [Self::Compact, Self::Restart, Self::Sequel].into_iter().find(|&contents| contents as u8 == byte)
    }
}

/// Turns [`ENVELOPE_LEN`] free bytes and the plain message behind them into a checked one. Returns its checksum.
#[inline(always)]
pub(crate) fn seal(frame: &mut [u8], contents: Contents, previous: u32) -> u32 {
    // Most messages are tiny, and then take no call and no loop but one.
    if frame.len() <= SHORTEST + SHORT && !SPARES_TABLES {
        return seal_behind(1, frame, contents, previous);
    }
    seal_any(frame, contents, previous)
}

#[inline(never)]
fn seal_any(frame: &mut [u8], contents: Contents, previous: u32) -> u32 {
    let header_len = Header::judge(&frame[ENVELOPE_LEN..]).ok().flatten().map_or(1, |header| header.len);
    seal_behind(header_len, frame, contents, previous)
}

#[inline(always)]
fn seal_behind(header_len: usize, frame: &mut [u8], contents: Contents, previous: u32) -> u32 {
    let (head, body) = frame.split_at_mut(ENVELOPE_LEN + header_len);
    match header_len {
        1 => head[2] = head[ENVELOPE_LEN],
        _ => head.copy_within(ENVELOPE_LEN.., 2),
    }
    head[..2].copy_from_slice(&[CHECKED_MARK, contents as u8]);

    let (checked, checks) = head.split_at_mut(2 + header_len);
    let head_sum = match *checked {
        [_, _, short] => extend_by_array(0, [CHECKED_MARK, contents as u8, short]),
        _ => extend_sum(0, checked),
    };
    let mut sum = mask_and_extend(head_sum, body, MASK);
    if contents == Contents::Sequel {
        sum = extend_by_array(sum, previous.to_le_bytes());
    }
    checks[..2].copy_from_slice(&(head_sum as u16).to_le_bytes());
    checks[2..].copy_from_slice(&sum.to_le_bytes());
    sum
}

/// The part of a checked message before its body, with a header that has passed its check.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) contents: Contents,
    pub(super) header: Header,
    /// The CRC-32 of the mark, the kind and the header, which the checksum continues.
    pub(super) sum: u32,
}

impl Head {
    #[inline]
    pub(crate) fn parse(start: &[u8; SHORTEST]) -> Option<Self> {
        let contents = Contents::from_byte(start[1])?;
        let header = match start[2] {
            short @ ..0x80 => Header { len: 1, body_len: short.into() },
            _ => Header::parse_long(&start[2..2 + MAX_HEADER_LEN]).ok()??,
        };
        let (checked, checks) = start.split_at(2 + header.len);
        let sum = extend_sum(0, checked);
        checks.starts_with(&(sum as u16).to_le_bytes()).then_some(Self { contents, header, sum })
    }

    pub(super) fn len(self) -> usize {
        ENVELOPE_LEN + self.header.len
    }

    /// The length of the whole checked message.
    pub(crate) fn frame_len(self) -> u64 {
        self.header.message_len() + ENVELOPE_LEN as u64
    }

    pub(super) fn stored_checksum(self, frame: &[u8]) -> u32 {
        u32::from_le_bytes(core::array::from_fn(|index| frame[self.len() - 4 + index]))
    }
}

/// What the checksum of a sequel covers of the message before it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Linking {
    /// Its checksum, in runs of versions 1 and 2.
    #[default]
    Linear,
    Scrambled,
}

impl Linking {
    /// Of the run that starts with the sealed restart `frame`.
    pub(super) fn of_run(head: Head, frame: &[u8]) -> Self {
        let byte = |at: usize| frame.get(head.len() + at).map(|byte| byte.wrapping_sub(MASK));
        let start = if byte(0) == Some(binding::MARK) { binding::LEN } else { 0 };
        if matches!(byte(start + DESCRIBED_MAGIC.len()), Some(3..)) { Self::Scrambled } else { Self::Linear }
    }

    #[inline]
    pub(super) fn apply(self, checksum: u32) -> u32 {
        if self == Self::Linear { checksum } else { scramble(checksum) }
    }
}

/// Restores the plain message in place, behind the first [`ENVELOPE_LEN`] bytes.
pub(super) fn open(frame: &mut [u8], header_len: usize) {
    match header_len {
        1 => frame[ENVELOPE_LEN] = frame[2],
        _ => frame.copy_within(2..2 + header_len, ENVELOPE_LEN),
    }
    frame[ENVELOPE_LEN + header_len..].iter_mut().for_each(|byte| *byte = byte.wrapping_sub(MASK));
}

/// Whether the checked message `frame` builds on the one before it.
pub(crate) fn is_sequel(frame: &[u8]) -> bool {
    frame.get(1) == Some(&(Contents::Sequel as u8))
}

/// The sound heads in `bytes`, and where each starts.
pub(crate) fn heads(bytes: &[u8]) -> impl Iterator<Item = (usize, Head)> {
    let marked = bytes.windows(SHORTEST).enumerate().filter(|(_, start)| start[0] == CHECKED_MARK);
    marked.filter_map(|(at, start)| Some((at, Head::parse(start.first_chunk()?)?)))
}

/// How long a checked message that begins with `start` is at least. `None` if none begins so.
pub(crate) fn least_len(start: &[u8]) -> Option<u64> {
    match start {
        [CHECKED_MARK] => Some(SHORTEST as u64),
        [CHECKED_MARK, kind, ..] => match start.first_chunk() {
            Some(start) => Head::parse(start).map(Head::frame_len),
            None => Contents::from_byte(*kind).map(|_| SHORTEST as u64),
        },
        _ => None,
    }
}
