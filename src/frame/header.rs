//! The header: a body's length in the Gelasia code of base 7, padded to whole bytes.

use super::foreign::Foreign;
use crate::bits::{LaneWriter, Lead, Store};
use crate::error::{Cause, Error, Result};
use crate::limits::Limits;
use crate::target::SMALL;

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
        Self::judge(bytes).map_err(Fault::into_error)
    }

    /// [`parse`](Self::parse) with a small error.
    #[inline]
    pub(super) fn judge(bytes: &[u8]) -> Result<Option<Self>, Fault> {
        match bytes.first() {
            None => Ok(None),
            Some(&short) if short < 0x80 => Ok(Some(Self { len: 1, body_len: short.into() })),
            Some(_) => Self::parse_long(bytes),
        }
    }

    /// A long header is `10`, then `S - 8` in 7 bits, then `X` in `S` bits.
    pub(super) fn parse_long(bytes: &[u8]) -> Result<Option<Self>, Fault> {
        let size = 8 + u32::from(bytes[0] & 0x7f) * 2;
        if size >= MAX_SIZE_BITS {
            return Err(Fault::Absurd(bytes[0]));
        }
        let Some(&second) = bytes.get(1) else { return Ok(None) };
        let size = size + u32::from(second >> 7);
        let len = (9 + size).div_ceil(8);
        let Some(header) = bytes.get(..len as usize) else { return Ok(None) };
        let (last, padding) = (header[header.len() - 1], len * 8 - 9 - size);
        if last.trailing_zeros() < padding {
            return Err(Fault::Padding);
        }
        // A one takes the place of the last bit of `S`, which makes the sum `2^S + X`.
        let mut sum = u64::from(second | 0x80);
        for &byte in &header[2..header.len() - 1] {
            sum = sum << 8 | u64::from(byte);
        }
        sum = sum << (8 - padding) | u64::from(last >> padding);
        Ok(Some(Self { len: len as usize, body_len: sum - 128 }))
    }

    #[inline]
    pub(crate) fn message_len(self) -> u64 {
        self.len as u64 + self.body_len
    }
}

pub(super) enum Fault {
    /// With this first byte.
    Absurd(u8),
    Padding,
}

impl Fault {
    pub(super) fn cause(self) -> Cause {
        match self {
            Self::Absurd(CHECKED_MARK) => Cause::LooksChecked,
            Self::Absurd(first) => Cause::BadFirstByte(first),
            Self::Padding => Cause::HeaderPadding,
        }
    }

    #[cold]
    fn into_error(self) -> Error {
        Error::of_at(self.cause(), 0)
    }
}

#[inline]
pub(crate) fn header_len(body_len: usize) -> usize {
    if body_len < SHORT_BODY { 1 } else { (9 + (body_len as u64).saturating_add(128).ilog2()).div_ceil(8) as usize }
}

/// Fills `header`, which is [`header_len`] bytes long.
#[inline(never)]
pub(crate) fn write_long(header: &mut [u8], body_len: usize) {
    let sum = body_len + 128;
    let (size, [first, second, middle @ .., last]) = (sum.ilog2(), header) else { return };
    let padding = (9 + size).wrapping_neg() % 8;
    *last = (sum << padding) as u8;
    let mut rest = sum >> (8 - padding);
    for byte in middle.iter_mut().rev() {
        (*byte, rest) = (rest as u8, rest >> 8);
    }
    [*first, *second] = (0x8000 | (size as u16 - 8) << 7 | rest as u16 & 0x7f).to_be_bytes();
}

/// Starts a message, with `envelope` bytes left free in front of it.
#[inline]
pub(crate) fn begin(store: Store<'_>, envelope: usize, limits: Limits) -> LaneWriter<'_> {
    LaneWriter::new(store, Lead { envelope, header_len }, limits.max_message_size())
}

/// Ends a message and returns it, behind the free bytes that [`begin`] left.
#[inline(always)]
pub(crate) fn end<'a>(lanes: &mut LaneWriter<'a>) -> Result<&'a mut [u8]> {
    if SMALL {
        return end_slowly(lanes);
    }
    let Some((frame, body_len)) = lanes.finish_short(SHORT_BODY) else { return end_slowly(lanes) };
    frame[frame.len() - body_len - 1] = body_len as u8;
    Ok(frame)
}

#[inline(never)]
fn end_slowly<'a>(lanes: &mut LaneWriter<'a>) -> Result<&'a mut [u8]> {
    let (frame, body_len) = match lanes.finish(header_len) {
        Ok(message) => message,
        Err(failed) => return Err(lanes.error(failed)),
    };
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
            Some(len @ ..SHORT_BODY) if !SMALL && len < bytes.len().min(limits.max_message_size()) => {
                let (bytes, rest) = bytes.split_at(1 + len);
                Ok((Self { bytes, header_len: 1 }, rest))
            }
            _ => Self::split_slowly(bytes, limits),
        }
    }

    #[inline(never)]
    fn split_slowly(bytes: &'de [u8], limits: Limits) -> Result<(Self, &'de [u8])> {
        let cause = match Header::judge(bytes) {
            Ok(Some(header)) if header.message_len() > limits.max_message_size() as u64 => {
                limits.exceeded_by(header.message_len())
            }
            Ok(Some(header)) if header.message_len() <= bytes.len() as u64 => {
                let (bytes, rest) = bytes.split_at(header.message_len() as usize);
                return Ok((Self { bytes, header_len: header.len }, rest));
            }
            Ok(header) => Cause::truncated(bytes.len() as u64, header.map(Header::message_len)),
            Err(fault) => fault.cause(),
        };
        Err(Error::of_at(cause, 0))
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
    name_foreign(Error::of_at(Cause::Trailing(rest.len()), input.len() - rest.len()), input)
}

/// What the input that starts with `start` looks like. Firmware is spared the code.
#[cfg_attr(feature = "alloc", cold, inline(never))]
pub(super) fn foreign(start: &[u8]) -> Option<Foreign> {
    if cfg!(feature = "alloc") { Foreign::of(start) } else { None }
}

/// Adds that to the error of a first message.
#[cfg_attr(feature = "alloc", cold, inline(never))]
#[cfg_attr(not(feature = "alloc"), inline(always))]
pub(crate) fn name_foreign(error: Error, start: &[u8]) -> Error {
    match foreign(start) {
        Some(foreign) => error.with_hint(foreign.hint()),
        None => error,
    }
}
