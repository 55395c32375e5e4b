//! The header: a body's length in the Gelasia code of base 7, padded to whole bytes.

use super::foreign::Foreign;
use crate::bits::{LaneWriter, Lead, Store};
use crate::error::{Error, Result, error};
use crate::limits::Limits;

/// The first byte of every checked message. As a header it would announce more than 2^128 bytes.
pub(super) const CHECKED_MARK: u8 = 0xf9;

/// The length of a body below this is its own header.
const SHORT_BODY: usize = 128;

/// Bodies from `2^MAX_SIZE_BITS` bytes up are taken for garbage, which keeps all sums within `u64`.
const MAX_SIZE_BITS: u32 = 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) len: usize,
    pub(crate) body_len: u64,
}

impl Header {
    /// Reads the header that starts `bytes`, or gives `None` if more bytes are needed.
    #[inline]
    pub(crate) fn parse(bytes: &[u8]) -> Result<Option<Self>> {
        match bytes.first() {
            None => Ok(None),
            Some(&short) if short < 0x80 => Ok(Some(Self { len: 1, body_len: short.into() })),
            Some(_) => Self::parse_long(bytes).map_err(|fault| fault.into_error(bytes[0])),
        }
    }

    /// A long header is `10`, then `S - 8` in 7 bits, then `X` in `S` bits.
    pub(super) fn parse_long(bytes: &[u8]) -> Result<Option<Self>, Fault> {
        let size = 8 + u32::from(bytes[0] & 0x7f) * 2;
        if size >= MAX_SIZE_BITS {
            return Err(Fault::Absurd);
        }
        let Some(&second) = bytes.get(1) else { return Ok(None) };
        let size = size + u32::from(second >> 7);
        let len = (9 + size).div_ceil(8);
        let Some(header) = bytes.get(..len as usize) else { return Ok(None) };
        let word = header.iter().fold(0u128, |word, &byte| word << 8 | u128::from(byte));
        let padding = len * 8 - 9 - size;
        if word.trailing_zeros() < padding {
            return Err(Fault::Padding);
        }
        let extra = (word >> padding) as u64 & ((1 << size) - 1);
        Ok(Some(Self { len: len as usize, body_len: extra + (1 << size) - 128 }))
    }

    #[inline]
    pub(crate) fn message_len(self) -> u64 {
        self.len as u64 + self.body_len
    }
}

pub(super) enum Fault {
    Absurd,
    Padding,
}

impl Fault {
    #[cold]
    fn into_error(self, first: u8) -> Error {
        match self {
            Self::Absurd if first == CHECKED_MARK => {
                error!(WrongFormat, "this looks like a checked stream, and the reader is plain: use .checked()")
            }
            Self::Absurd => error!(Malformed, "no message starts with the byte {first:#04x}; is this Gelasia data?"),
            Self::Padding => error!(Malformed, "a header's padding is not zero; is this Gelasia data?"),
        }
        .at(0)
    }
}

#[inline]
pub(crate) fn header_len(body_len: usize) -> usize {
    if body_len < SHORT_BODY { 1 } else { (9 + (body_len as u64).saturating_add(128).ilog2()).div_ceil(8) as usize }
}

/// Fills `header`, which is [`header_len`] bytes long.
#[inline(never)]
pub(crate) fn write_long(header: &mut [u8], body_len: usize) {
    let (code, len) = crate::int::rule::word(body_len as u128, 7);
    header.copy_from_slice(&(code << (128 - len)).to_be_bytes()[..header.len()]);
}

/// Starts a message, with `envelope` bytes left free in front of it.
#[inline]
pub(crate) fn begin(store: Store<'_>, envelope: usize, limits: Limits) -> LaneWriter<'_> {
    LaneWriter::new(store, Lead { envelope, header_len }, limits.max_message_size())
}

/// Ends a message and returns it, behind the free bytes that [`begin`] left.
#[inline(always)]
pub(crate) fn end<'a>(lanes: &mut LaneWriter<'a>) -> Result<&'a mut [u8]> {
    let Some((frame, body_len)) = lanes.finish_short(SHORT_BODY) else { return end_slowly(lanes) };
    frame[frame.len() - body_len - 1] = body_len as u8;
    Ok(frame)
}

#[inline(never)]
fn end_slowly<'a>(lanes: &mut LaneWriter<'a>) -> Result<&'a mut [u8]> {
    let (frame, body_len) = lanes.finish(header_len)?;
    let body_start = frame.len() - body_len;
    match header_len(body_len) {
        1 => frame[body_start - 1] = body_len as u8,
        len => write_long(&mut frame[body_start - len..body_start], body_len),
    }
    Ok(frame)
}

/// A whole message, from the first byte of its header.
#[derive(Clone, Copy)]
pub(crate) struct Message<'de> {
    pub(crate) bytes: &'de [u8],
    pub(crate) header_len: usize,
}

impl<'de> Message<'de> {
    /// Splits the first message from `bytes`.
    #[inline]
    pub(crate) fn split_from(bytes: &'de [u8], limits: Limits) -> Result<(Self, &'de [u8])> {
        match bytes.first().map(|&first| usize::from(first)) {
            Some(len @ ..SHORT_BODY) if len < bytes.len().min(limits.max_message_size()) => {
                let (bytes, rest) = bytes.split_at(1 + len);
                Ok((Self { bytes, header_len: 1 }, rest))
            }
            _ => Self::split_slowly(bytes, limits),
        }
    }

    #[inline(never)]
    fn split_slowly(bytes: &'de [u8], limits: Limits) -> Result<(Self, &'de [u8])> {
        let Some(header) = Header::parse(bytes)? else {
            return Err(truncated(bytes.len() as u64, None));
        };
        let len = limits.check_size(header.message_len()).map_err(|error| error.at(0))?;
        match bytes.split_at_checked(len) {
            Some((bytes, rest)) => Ok((Self { bytes, header_len: header.len }, rest)),
            None => Err(truncated(bytes.len() as u64, Some(len as u64))),
        }
    }

    #[inline]
    pub(crate) fn body(self) -> &'de [u8] {
        &self.bytes[self.header_len..]
    }
}

/// Checks that nothing of `input` is left after its message.
#[inline]
pub(crate) fn expect_end(input: &[u8], rest: &[u8]) -> Result<()> {
    if rest.is_empty() { Ok(()) } else { Err(trailing(input, rest)) }
}

#[cold]
#[inline(never)]
fn trailing(input: &[u8], rest: &[u8]) -> Error {
    let error = error!(TrailingBytes, "{} trailing bytes follow the message; take_from_slice returns them", rest.len());
    name_foreign(error.at(input.len() - rest.len()), input)
}

/// What the input that starts with `start` looks like. Firmware is spared the code.
#[cold]
#[inline(never)]
pub(super) fn foreign(start: &[u8]) -> Option<Foreign> {
    if cfg!(feature = "alloc") { Foreign::of(start) } else { None }
}

/// Adds that to the error of a first message.
#[cold]
#[inline(never)]
pub(crate) fn name_foreign(error: Error, start: &[u8]) -> Error {
    foreign(start).map(Foreign::hint).into_iter().fold(error, Error::with_hint)
}

#[cold]
pub(crate) fn truncated(present: u64, expected: Option<u64>) -> Error {
    match expected {
        Some(expected) => {
            error!(Truncated, "truncated message: the input ends after {present} of its {expected} bytes")
        }
        None if present == 0 => error!(Truncated, "truncated input: it ends where a message should start"),
        None => error!(Truncated, "truncated message: the input ends {present} bytes into its header"),
    }
    .at(0)
}
