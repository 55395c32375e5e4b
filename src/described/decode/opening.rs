//! Reads what comes before a message's value: whether it is fresh, its version and dictionary, and its surprises.

use alloc::sync::Arc;

use super::memory::ReaderMemory;
use super::wire::Wire;
use crate::bits::{BitSource, LaneReader};
use crate::described::model::{DictionaryId, Version, leaves::Context};
use crate::error::{Error, Result, error};
use crate::frame::{DESCRIBED_MAGIC, Message};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Standing {
    /// No described message has come yet.
    #[default]
    New,
    InStep,
    Lost,
}

#[derive(Clone, Copy)]
pub(super) struct Opening<'de, 'd> {
    pub(super) message: Message<'de>,
    pub(super) standing: Standing,
    /// The memories that a fresh message can ask to start from.
    pub(super) dictionaries: &'d [Arc<ReaderMemory>],
}

impl<'de> Opening<'de, '_> {
    /// Leaves `wire` at the value, and `memory` as the value needs it.
    #[inline(always)]
    pub(super) fn read(self, wire: &mut Wire<'de>, memory: &mut ReaderMemory) -> Result<()> {
        (wire.version, memory.leaves.context) = (memory.version, Context::default());
        match self.message.body().last() {
            Some(..0x80) if self.standing == Standing::InStep => wire.lanes.take_bit().map(drop),
            _ => self.read_head(wire, memory),
        }
    }

    #[inline(never)]
    fn read_head(self, wire: &mut Wire<'de>, memory: &mut ReaderMemory) -> Result<()> {
        let flags = self.message.body().last().map(|last| last >> 6);
        let fresh = flags == Some(0b11);
        if fresh || flags.is_none() || self.standing != Standing::InStep {
            wire.version = version_of(self.message, fresh, self.standing)?;
        }
        if fresh {
            let dictionary = dictionary_named_by(self.message)?.map(|id| self.find(id)).transpose()?;
            memory.restart(wire.version, dictionary);
        }
        match wire.version {
            Version::One => self.read_head_1(wire, fresh),
            Version::Two => self.read_head_2(wire, memory, fresh),
        }
    }

    fn find(&self, id: DictionaryId) -> Result<&ReaderMemory> {
        let mut named = self.dictionaries.iter().filter(|memory| memory.dictionary == Some(id));
        let found = named.next().ok_or_else(|| self.lacking(id))?;
        if named.any(|other| other.checksum != found.checksum) {
            return Err(
                error!(WrongFormat, "the message needs dictionary {id}, and the reader has two with that id").at(0)
            );
        }
        Ok(found)
    }

    #[cold]
    fn lacking(&self, needed: DictionaryId) -> Error {
        let ids = self.dictionaries.iter().filter_map(|memory| memory.dictionary);
        let held = ids.map(|id| alloc::format!("dictionary {id}")).collect::<alloc::vec::Vec<_>>().join(" and ");
        let held = if held.is_empty() { "none" } else { &held };
        error!(WrongFormat, "the message needs dictionary {needed}, and the reader has {held}")
            .at(0)
            .for_want_of(needed)
    }

    fn read_head_1(self, wire: &mut Wire<'de>, fresh: bool) -> Result<()> {
        let Message { bytes, header_len } = self.message;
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
    fn read_head_2(self, wire: &mut Wire<'de>, memory: &mut ReaderMemory, fresh: bool) -> Result<()> {
        let mut flags = 2;
        if fresh {
            let id_len = if memory.dictionary.is_some() { size_of::<DictionaryId>() } else { 0 };
            wire.lanes.take_bytes((DESCRIBED_MAGIC.len() + 1 + id_len) as u64)?;
            flags = 4;
        }
        if wire.lanes.take(flags)? & 1 == 0 && fresh {
            return Ok(());
        }
        (wire.surprises, wire.gaps) = (LaneReader::new(self.message.bytes, self.message.header_len), memory.gaps);
        while {
            memory.gaps.read(&mut wire.lanes)?;
            wire.lanes.take_bit()?
        } {}
        wire.surprises.take(flags)?;
        let first = wire.gaps.read(&mut wire.surprises)?;
        wire.expect_surprise(Some(first));
        Ok(())
    }
}

/// The version of a message that must be able to stand alone.
fn version_of(message: Message<'_>, fresh: bool, standing: Standing) -> Result<Version> {
    let error = match message.body().strip_prefix(&DESCRIBED_MAGIC) {
        Some([1, ..]) if fresh => return Ok(Version::One),
        Some([2, ..]) if fresh => return Ok(Version::Two),
        Some(&[version @ (0 | 3..), ..]) if fresh || standing == Standing::New => error!(
            WrongFormat,
            "the message is in version {version} of the described format, and this reader knows version 1 and version 2"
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
pub(in crate::described) fn dictionary_named_by(message: Message<'_>) -> Result<Option<DictionaryId>> {
    let body = message.body();
    let flags = body.last().map_or(0, |last| last >> 5);
    if version_of(message, flags >= 0b110, Standing::New)? == Version::One || flags != 0b111 {
        return Ok(None);
    }
    match body[DESCRIBED_MAGIC.len() + 1..] {
        [low, high, _, ..] => Ok(Some(DictionaryId::from_le_bytes([low, high]))),
        _ => Err(error!(Malformed, "the message ends inside the id of its dictionary").at(0)),
    }
}
