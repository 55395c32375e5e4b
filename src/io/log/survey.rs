//! Reads a log through, to find its damage and its torn tail.

use alloc::vec::Vec;
use core::ops::Range;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use crate::error::{ErrorKind, Result, error};
use crate::frame::{self, Format, Link, REMEMBERED_LINKS, SHORTEST};
use crate::io::Reader;
use crate::stream::Sender;

const MOST_LISTED: usize = 1024;

pub(super) struct Survey<'f> {
    reader: Reader<At<'f>, ()>,
    /// Where in the file it began, from which the reader counts.
    start: u64,
    /// The stretches that cannot be read, counted likewise.
    pub(super) damage: Vec<Range<u64>>,
    /// The end of the last message that is only too large for this reader.
    large_until: Option<u64>,
    /// Of the last messages of a described log.
    checksums: Vec<u32>,
}

impl<'f> Survey<'f> {
    pub(super) fn new(file: &'f File, format: Format, start: u64) -> Self {
        let reader = Reader::of(format, At { file, offset: start }).checked().recovering();
        Self { reader, start, damage: Vec::new(), large_until: None, checksums: Vec::new() }
    }

    /// Reads all but the tail, which another writer may still be changing.
    pub(super) fn read_ahead(&mut self) -> Result<()> {
        self.reader.follows = true;
        self.read()?;
        self.reader.follows = false;
        self.reader.give_back_tail()
    }

    /// Reads to the end, and gives that of the last whole message.
    pub(super) fn read(&mut self) -> Result<u64> {
        let is_described = self.reader.receiver.settings().format == Format::Described;
        while let Some(found) = self.reader.find().transpose() {
            match found {
                Ok(_) if is_described => {
                    if self.checksums.len() == 4 * REMEMBERED_LINKS {
                        self.checksums.drain(..3 * REMEMBERED_LINKS - 1);
                    }
                    self.checksums.extend(self.reader.receiver.splitter().last_checksum());
                }
                Ok(_) => {}
                Err(error) => self.note(error)?,
            }
        }
        Ok(self.start + self.reader.position())
    }

    fn note(&mut self, error: crate::Error) -> Result<()> {
        let (Some(start), Some(len)) = (error.offset(), error.skipped()) else { return Err(error) };
        let end = start + len;
        let is_full = self.damage.len() == MOST_LISTED;
        match (error.kind(), self.damage.last_mut()) {
            (ErrorKind::WrongFormat, _) => return Err(error),
            // A reader with a higher limit takes these, and the messages that build on them.
            (ErrorKind::TooLarge, _) if self.reader.position() == end => self.large_until = Some(end),
            (ErrorKind::OutOfStep, _) if self.large_until == Some(start) => self.large_until = Some(end),
            (_, Some(last)) if last.end == start || is_full => last.end = end,
            _ => self.damage.push(start..end),
        }
        Ok(())
    }

    /// Has `sender` keep its runs apart from the last that were read.
    pub(super) fn inform(&self, sender: &mut Sender) {
        let latest = &self.checksums[self.checksums.len().saturating_sub(REMEMBERED_LINKS + 1)..];
        latest.windows(2).for_each(|pair| sender.remember(Link { checksum: pair[1], previous: pair[0] }));
    }
}

/// Where the torn part of `tail` starts, or its end if none is torn. No whole message lies in it.
pub(super) fn torn_tail(file: &File, tail: Range<u64>) -> Result<u64> {
    let zeros = start_of_zeros(file, tail.clone())?;
    let (mut at, mut start) = (tail.start, [0; SHORTEST]);
    while at < zeros {
        let start = &mut start[..(zeros - at).min(SHORTEST as u64) as usize];
        At { file, offset: at }.read_exact(start)?;
        match frame::least_len(start) {
            Some(len) if at + len > zeros => break,
            // All of it was written, so it is damaged and not torn.
            Some(len) => at += len,
            None if at == 0 => return Err(error!(WrongFormat, "the file holds no checked message, so it is no log")),
            None => return Ok(tail.end),
        }
    }
    Ok(at)
}

/// Where the zeros at the end of `range` start.
pub(super) fn start_of_zeros(file: &File, mut range: Range<u64>) -> io::Result<u64> {
    let mut block = [0; 4096];
    while !range.is_empty() {
        let block = &mut block[..(range.end - range.start).min(4096) as usize];
        range.end -= block.len() as u64;
        At { file, offset: range.end }.read_exact(block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte != 0) {
            return Ok(range.end + last as u64 + 1);
        }
    }
    Ok(range.start)
}

/// Reads a file from an offset of its own.
pub(super) struct At<'f> {
    pub(super) file: &'f File,
    pub(super) offset: u64,
}

impl Read for At<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let count = std::os::unix::fs::FileExt::read_at(self.file, bytes, self.offset)?;
        #[cfg(not(unix))]
        let count = self.file.seek(SeekFrom::Start(self.offset)).and_then(|_| self.file.read(bytes))?;
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for At<'_> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.offset = match place {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(distance) => self.file.metadata()?.len().saturating_add_signed(distance),
            SeekFrom::Current(distance) => self.offset.saturating_add_signed(distance),
        };
        Ok(self.offset)
    }
}
