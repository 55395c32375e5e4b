//! Writes a dictionary's stored form: a mark, one body of two lanes, and a checksum. `load` is its mirror.

use alloc::vec::Vec;

use crate::bits::Store;
use crate::described::coding::stored::Saver;
use crate::described::values::contents::Contents;
use crate::error::Result;
use crate::frame;
use crate::frame::crc32;
use crate::limits::Limits;

pub(super) const MARK: [u8; 4] = *b"\xf8Gdi";
pub(super) const VERSION: u8 = 2;
pub(super) const MAX_STORED_LEN: usize = 220 << 10;

pub(super) fn store(contents: &Contents) -> Result<Vec<u8>> {
    let mut stored = [&MARK[..], &[VERSION]].concat();
    let mut out = Saver(frame::begin(Store::from(&mut stored), 0, Limits::new().with_max_message_size(MAX_STORED_LEN)));
    out.texts(&contents.names)?;
    out.state(&contents.state)?;
    out.each(contents.slots.iter(), Saver::slot)?;
    frame::end(&mut out.0)?;
    stored.extend(crc32(&stored).to_le_bytes());
    Ok(stored)
}

impl Saver<'_> {}
