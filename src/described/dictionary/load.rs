//! Reads a stored dictionary. It is outside input, so every number is checked before anything can use it.

use alloc::vec::Vec;

use super::store::{MARK, MAX_STORED_LEN, VERSION};
use crate::bits::LaneReader;
use crate::described::coding::stored::Loader;
use crate::described::coding::texts::MAX_NAME_LEN;
use crate::described::schema::slots::MAX_SLOTS;
use crate::described::schema::stored::{Counts, check_slots};
use crate::described::schema::variant::MAX_LISTED_VARIANTS;
use crate::described::values::contents::Contents;
use crate::described::values::state::State;
use crate::error::{Result, error};
use crate::frame::{self, Message, crc32};
use crate::limits::Limits;

const CHECKSUM_LEN: usize = 4;

pub(super) fn load(stored: &[u8]) -> Result<(u32, Contents)> {
    if !stored.iter().zip(MARK).all(|(&byte, mark)| byte == mark) {
        return Err(error!(WrongFormat, "this is not a stored dictionary"));
    } else if let Some(version) = stored.get(MARK.len()).filter(|&&version| version != VERSION) {
        return Err(error!(
            WrongFormat,
            "the dictionary is of version {version}, and this reader knows version {VERSION}"
        ));
    } else if stored.len() > MAX_STORED_LEN {
        return Err(error!(
            TooLarge,
            "a dictionary of {} bytes is over the limit of {MAX_STORED_LEN} bytes",
            stored.len()
        ));
    }
    let cut =
        || error!(Truncated, "the dictionary is cut short after {} bytes, or its length is damaged", stored.len());
    let damaged = || error!(Damaged, "the dictionary is damaged: it fails its checksum");
    let (summed, checksum) = stored.split_last_chunk::<CHECKSUM_LEN>().ok_or_else(cut)?;
    let framed = summed.get(MARK.len() + 1..).ok_or_else(cut)?;
    let split = Message::split_from(framed, Limits::IN_MEMORY);
    if crc32(summed) != u32::from_le_bytes(*checksum) {
        return Err(if split.is_err_and(|error| error.kind() == crate::ErrorKind::Truncated) {
            cut()
        } else {
            damaged()
        });
    }
    let contents = split.and_then(|(message, rest)| {
        frame::expect_end(framed, rest)?;
        Loader(LaneReader::new(message.bytes, message.header_len)).contents()
    });
    let contents = contents.map_err(|cause| error!(Malformed, "the dictionary breaks the format's rules: {cause}"))?;
    Ok((u32::from_le_bytes(*checksum), contents))
}

impl Loader<'_> {
    fn contents(&mut self) -> Result<Contents> {
        let names = self.texts(MAX_SLOTS, MAX_NAME_LEN)?;
        let mut contents = Contents { names, state: self.state()?, slots: Vec::new() };
        let (count, mut variants_left) = (self.up_to(MAX_SLOTS)?.into(), MAX_LISTED_VARIANTS);
        let State { numbers, strings, .. } = &contents.state;
        let counts = Counts {
            slots: count,
            names: contents.names.len(),
            number_coders: numbers.len(),
            string_coders: strings.len(),
        };
        for id in 0..count {
            let slot = self.slot(id, variants_left, counts)?;
            variants_left -= slot.side.variants.len();
            contents.slots.push(slot);
        }
        self.0.finish()?;
        check_slots(&contents.slots).map(|()| contents)
    }
}
