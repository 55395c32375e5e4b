//! Reads what comes before a message's value: its version, its dictionary and its surprises.

use super::DictionaryId;
use super::reader::WireReader;
use crate::bits::{BitSource, LaneReader};
use crate::described::coding::size::Size;
use crate::described::version::{Layout, Version};
use crate::error::{Result, error};
use crate::frame::{DESCRIBED_MAGIC, Message};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Standing {
    /// No described message has come yet.
    #[default]
    New,
    InStep,
    Lost,
}

/// Whether the message depends on no earlier one.
#[inline]
pub fn is_fresh(message: Message<'_>) -> bool {
    message.body().last().is_some_and(|last| last >> 6 == 0b11)
}

fn names_dictionary(message: Message<'_>) -> bool {
    message.body().last().is_some_and(|last| last >> 5 == 0b111)
}

/// Leaves `wire` at the value of a message that is fresh or has surprises. `gaps` is the stream's coder of gaps.
#[inline]
pub fn read<'de>(wire: &mut WireReader<'de>, message: Message<'de>, gaps: &mut Size) -> Result<()> {
    match wire.version.layout() {
        Layout::SurprisesApart => read_apart(wire, message, is_fresh(message)),
        Layout::SurprisesFirst => read_first(wire, message, gaps, is_fresh(message)),
    }
}

fn read_apart<'de>(wire: &mut WireReader<'de>, message: Message<'de>, fresh: bool) -> Result<()> {
    let Message { bytes, header_len } = message;
    let head = &mut wire.lanes;
    head.take_bit().and(head.take_bit())?;
    let len = head.take_unsigned()?;
    let end = head.bit_offset();
    let start = (end as u64).checked_sub(len).filter(|&start| start > header_len as u64);
    let start =
        start.ok_or_else(|| head.fail(error!(Malformed, "the lane of surprises outruns the message")))? as usize;
    if bytes[end].trailing_zeros() < (head.bits_left() % 8) as u32 {
        return Err(wire.malformed("the padding before the lane of surprises is not zero"));
    }
    wire.lanes = LaneReader::new(&bytes[..start], header_len);
    if fresh {
        wire.lanes.take_array::<{ DESCRIBED_MAGIC.len() + 1 }>()?;
    }
    if wire.lanes.take_bit()? {
        return Err(wire.malformed("the bit lane of a described message must start with 0"));
    }
    if len > 0 {
        wire.surprises = LaneReader::new(&bytes[..end], start);
        wire.await_surprise(0)?;
    }
    Ok(())
}

/// The gaps come first in the bit lane. They are read twice: now to find their end, and later as they fall due.
fn read_first<'de>(wire: &mut WireReader<'de>, message: Message<'de>, gaps: &mut Size, fresh: bool) -> Result<()> {
    let mut flags = 2;
    if fresh {
        let id_len = if names_dictionary(message) { size_of::<DictionaryId>() } else { 0 };
        wire.lanes.take_bytes((DESCRIBED_MAGIC.len() + 1 + id_len) as u64)?;
        flags = 4;
    }
    if wire.lanes.take(flags)? & 1 == 0 && fresh {
        return Ok(());
    }
    read_gaps(wire, message, gaps, flags)
}

/// [`read`] for a message that is not fresh, and starts `skipped` bits into the last byte of `message`.
#[cfg(feature = "std")]
#[inline(always)]
pub fn read_in_block<'de>(
    wire: &mut WireReader<'de>,
    message: Message<'de>,
    gaps: &mut Size,
    skipped: u32,
) -> Result<()> {
    if wire.lanes.take(skipped + 1)? & 1 == 0 {
        Ok(())
    } else if wire.lanes.take_bit()? {
        Err(wire.malformed("a fresh message stands inside a segment"))
    } else {
        read_gaps(wire, message, gaps, skipped + 2)
    }
}

#[cfg(feature = "std")]
pub fn check_fit_for_blocks(wire: &mut WireReader<'_>) -> Result<()> {
    match wire.version.layout() {
        Layout::SurprisesFirst => Ok(()),
        Layout::SurprisesApart => Err(wire.malformed("a recording cannot hold version 1 of the described format")),
    }
}

/// The gaps start behind the first `flags` bits of `message`, where `wire` is.
#[inline(always)]
fn read_gaps<'de>(wire: &mut WireReader<'de>, message: Message<'de>, gaps: &mut Size, flags: u32) -> Result<()> {
    (wire.surprises, wire.gaps) = (LaneReader::new(message.bytes, message.header_len), *gaps);
    while {
        gaps.read(&mut wire.lanes)?;
        wire.lanes.take_bit()?
    } {}
    wire.surprises.take(flags)?;
    let first = wire.gaps.read(&mut wire.surprises)?;
    wire.expect_surprise(Some(first));
    Ok(())
}

/// The version of a message that must be able to stand alone.
pub fn version_of(message: Message<'_>, standing: Standing) -> Result<Version> {
    let fresh = is_fresh(message);
    let number = message.body().strip_prefix(&DESCRIBED_MAGIC).and_then(<[u8]>::first);
    let error = match number.map(|&number| Version::from_number(number).ok_or(number)) {
        Some(Ok(version)) if fresh => return Ok(version),
        Some(Err(version)) if fresh || standing == Standing::New => error!(
            WrongFormat,
            "the message is in version {version} of the described format, and this reader knows versions 1 to 3"
        ),
        _ if standing == Standing::Lost && !fresh => {
            error!(
                OutOfStep,
                "the message depends on an earlier one that was lost; reading resumes at the next restart"
            )
        }
        _ => error!(
            WrongFormat,
            "this is not the start of described data: it is in the compact format, or from the middle of a stream"
        ),
    };
    Err(error.at(0))
}

/// The dictionary that a fresh message starts from.
pub fn dictionary_named_by(message: Message<'_>) -> Result<Option<DictionaryId>> {
    match version_of(message, Standing::New)?.layout() {
        Layout::SurprisesFirst if names_dictionary(message) => {}
        Layout::SurprisesFirst | Layout::SurprisesApart => return Ok(None),
    }
    match message.body()[DESCRIBED_MAGIC.len() + 1..] {
        [low, high, _, ..] => Ok(Some(DictionaryId::from_le_bytes([low, high]))),
        _ => Err(error!(Malformed, "the message ends inside the id of its dictionary").at(0)),
    }
}
