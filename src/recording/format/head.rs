//! The head of a segment.
//!
//! ```text
//! magic  version  mark  length of the fields  fields  checksum
//!   3       1      8           1..2                      4
//! ```

use alloc::vec::Vec;

use super::summary::Summary;
use super::varint::{self, Flaw};
use crate::frame::{RECORDING_MAGIC, crc32};

pub const VERSION: u8 = 1;

/// The magic, the version and the mark.
const PREFIX_LEN: usize = 12;
const MOST_FIELD_BYTES: u64 = 4000;
pub const LONGEST: usize = 4096;
pub const MOST_SUMMARIES: usize = 64;

/// No number or offset is larger, so sums of a few cannot overflow.
pub const LAST_NUMBER: u64 = 1 << 62;

const HAS_TIMES: u64 = 1;
const HAS_DICTIONARY: u64 = 2;

/// Random for each file, and in each of its heads.
pub type Mark = [u8; 8];

#[derive(Clone, Debug, PartialEq)]
pub struct Head {
    pub mark: Mark,
    /// Where it was written in its file.
    pub offset: u64,
    /// The number of the segment's first message.
    pub first: u64,
    pub has_times: bool,
    /// The checksum of the dictionary that the segment starts from.
    pub dictionary: Option<u32>,
    /// Of ever longer runs of the segments before it.
    pub summaries: Vec<Summary>,
}

/// A head as it was read.
#[derive(Clone, Debug)]
pub struct Found {
    pub head: Head,
    pub position: u64,
    pub len: usize,
    pub checksum: u32,
}

impl Head {
    /// Appends the head, and gives its checksum.
    pub fn put(&self, output: &mut Vec<u8>) -> u32 {
        let mut fields = Vec::new();
        let flags = u64::from(self.has_times) * HAS_TIMES + u64::from(self.dictionary.is_some()) * HAS_DICTIONARY;
        [flags, self.offset, self.first].into_iter().for_each(|number| varint::put(&mut fields, number));
        fields.extend(self.dictionary.into_iter().flat_map(u32::to_le_bytes));
        self.summaries.iter().for_each(|summary| summary.put(&mut fields, self.offset, self.first));

        let start = output.len();
        output.extend(RECORDING_MAGIC.into_iter().chain([VERSION]).chain(self.mark));
        varint::put(output, fields.len() as u64);
        output.append(&mut fields);
        let checksum = crc32(&output[start..]);
        output.extend(checksum.to_le_bytes());
        checksum
    }

    fn from_fields(mark: Mark, mut fields: &[u8], position: u64) -> Result<Self, Flaw> {
        let fields = &mut fields;
        let (flags, offset, first) = (varint::take(fields)?, varint::take(fields)?, varint::take(fields)?);
        let dictionary = (flags & HAS_DICTIONARY != 0).then(|| varint::take_array(fields)).transpose()?;
        let mut summaries = Vec::new();
        while !fields.is_empty() && summaries.len() < MOST_SUMMARIES {
            summaries.push(Summary::take(fields, position, first)?);
        }
        if !fields.is_empty() || flags > HAS_TIMES | HAS_DICTIONARY || offset.max(first) > LAST_NUMBER {
            return Err(Flaw::Unsound);
        }
        let (has_times, dictionary) = (flags & HAS_TIMES != 0, dictionary.map(u32::from_le_bytes));
        Ok(Self { mark, offset, first, has_times, dictionary, summaries })
    }
}

/// Whether `bytes` are the start of a head, as far as they go. With no `mark`, that of any file will do.
pub fn could_start(bytes: &[u8], mark: Option<Mark>) -> bool {
    let prefix = RECORDING_MAGIC.into_iter().chain([VERSION]).chain(mark.into_iter().flatten());
    bytes.iter().zip(prefix).all(|(&byte, expected)| byte == expected)
}

/// Whether `bytes` start with the magic or the mark of a head.
pub fn resembles(bytes: &[u8], mark: Option<Mark>) -> bool {
    bytes.starts_with(&RECORDING_MAGIC)
        || mark.is_some_and(|mark| bytes.get(PREFIX_LEN - mark.len()..PREFIX_LEN) == Some(&mark))
}

/// The head that starts `bytes`, which lie at `position`.
pub fn parse(bytes: &[u8], position: u64, mark: Option<Mark>) -> Result<Found, Flaw> {
    if !could_start(bytes, mark) {
        return Err(Flaw::Unsound);
    }
    let mut rest = bytes;
    let [_, _, _, _, mark @ ..] = varint::take_array::<PREFIX_LEN>(&mut rest)?;
    let fields_len = Some(varint::take(&mut rest)?).filter(|&len| len <= MOST_FIELD_BYTES).ok_or(Flaw::Unsound)?;
    let (fields, mut rest) = rest.split_at_checked(fields_len as usize).ok_or(Flaw::Incomplete)?;
    let checked = &bytes[..bytes.len() - rest.len()];
    let checksum = u32::from_le_bytes(varint::take_array(&mut rest)?);
    if checksum != crc32(checked) {
        return Err(Flaw::Unsound);
    }
    let head = Head::from_fields(mark, fields, position).or(Err(Flaw::Unsound))?;
    Ok(Found { head, position, len: bytes.len() - rest.len(), checksum })
}

/// The first head in `bytes`, or else how many of them start none, whatever follows. If `is_all`, nothing does.
pub fn find(bytes: &[u8], position: u64, mark: Option<Mark>, is_all: bool) -> Result<Found, usize> {
    for (at, _) in bytes.iter().enumerate().filter(|&(_, &byte)| byte == RECORDING_MAGIC[0]) {
        match parse(&bytes[at..], position + at as u64, mark) {
            Ok(found) => return Ok(found),
            Err(Flaw::Incomplete) if !is_all => return Err(at),
            Err(_) => {}
        }
    }
    Err(bytes.len())
}
