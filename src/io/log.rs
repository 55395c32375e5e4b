//! Opens a checked log for appending, after a crash or a clean end.

use alloc::vec::Vec;
use core::ops::Range;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::{Reader, Writer};
use crate::error::{ErrorKind, Result, error};
use crate::frame::{self, Format, Link, REMEMBERED_LINKS, SHORTEST};

const MOST_LISTED: usize = 1024;

/// What [`Writer::open_log`] did to a log, and what it left. Ranges are of byte offsets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The torn tail that was cut off, which is empty if there was none. New messages go at its start.
    pub removed: Range<u64>,
    /// The stretches that cannot be read and are still there, in order. A [recovering](Reader::recovering) reader
    /// steps over them. At most 1,024 are listed, and the last then reaches over all the others.
    pub damage: Vec<Range<u64>>,
}

impl Writer<File> {
    /// Opens or creates a checked log in the compact format, to append to it.
    ///
    /// It reads the log through and removes a torn tail: an unfinished last message, and the zeros that a crash can
    /// leave. Other damage stays, and is reported. Any other kind of file is refused, and left as it is.
    ///
    /// A log must have one writer at a time. A record is on the disk once `writer.get_ref().sync_data()` returns.
    ///
    /// ```no_run
    /// let (mut log, repair) = gelasia::io::Writer::open_log("transfers.log")?;
    /// println!("removed {:?}, left damage at {:?}", repair.removed, repair.damage);
    /// log.write(&("savings", 1200))?;
    /// log.get_ref().sync_data()?;
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub fn open_log(path: impl AsRef<Path>) -> Result<(Self, Repair)> {
        open(path.as_ref(), Format::Compact)
    }

    /// Like [`open_log`](Self::open_log), in the [described](crate::described) format.
    ///
    /// The writer can be made [`compressed`](Self::compressed) or given a [dictionary](Self::with_dictionary), however
    /// the log was written so far. Opening needs no dictionary.
    pub fn open_described_log(path: impl AsRef<Path>) -> Result<(Self, Repair)> {
        open(path.as_ref(), Format::Described)
    }
}

fn open(path: &Path, format: Format) -> Result<(Writer<File>, Repair)> {
    // Windows cannot shorten a file through a handle that appends.
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(error!(InvalidParameter, "a log must be a regular file"));
    }
    let len = metadata.len();
    let Survey { intact_until, mut damage, checksums } = survey(&file, format)?;
    let cut = torn_tail(&file, intact_until..len)?;
    if cut < len {
        file.set_len(cut)?;
        file.sync_data()?;
    }
    if len == 0 {
        sync_folder(path);
    }
    damage.iter_mut().for_each(|stretch| stretch.end = stretch.end.min(cut));
    damage.retain(|stretch| !stretch.is_empty());
    let file = File::options().read(true).append(true).open(path)?;
    let mut writer = Writer::of(format, file).checked();
    checksums.windows(2).for_each(|pair| writer.sender.remember(Link { checksum: pair[1], previous: pair[0] }));
    Ok((writer, Repair { removed: cut..len, damage }))
}

struct Survey {
    /// The end of the last whole message.
    intact_until: u64,
    /// The stretches that cannot be read.
    damage: Vec<Range<u64>>,
    /// Of the last messages of a described log, from which new ones must be kept apart.
    checksums: Vec<u32>,
}

fn survey(file: &File, format: Format) -> Result<Survey> {
    let mut checksums = Vec::new();
    let mut reader = Reader::<_, ()>::of(format, file).checked().recovering();
    let (mut damage, mut large_until) = (Vec::<Range<u64>>::new(), None);
    while let Some(found) = reader.find().transpose() {
        let Err(error) = found else {
            if format == Format::Described {
                if checksums.len() == 4 * REMEMBERED_LINKS {
                    checksums.drain(..3 * REMEMBERED_LINKS - 1);
                }
                checksums.extend(reader.receiver.splitter().last_checksum());
            }
            continue;
        };
        let (Some(start), Some(len)) = (error.offset(), error.skipped()) else { return Err(error) };
        let end = start + len;
        let is_full = damage.len() == MOST_LISTED;
        match (error.kind(), damage.last_mut()) {
            (ErrorKind::WrongFormat, _) => return Err(error),
            // A reader with a higher limit takes these, and the messages that build on them.
            (ErrorKind::TooLarge, _) if reader.position() == end => large_until = Some(end),
            (ErrorKind::OutOfStep, _) if large_until == Some(start) => large_until = Some(end),
            (_, Some(last)) if last.end == start || is_full => last.end = end,
            _ => damage.push(start..end),
        }
    }
    checksums.drain(..checksums.len().saturating_sub(REMEMBERED_LINKS + 1));
    Ok(Survey { intact_until: reader.position(), damage, checksums })
}

/// Where the torn part of `tail` starts, or its end if none is torn. No whole message lies in it.
fn torn_tail(file: &File, tail: Range<u64>) -> Result<u64> {
    let zeros = start_of_zeros(file, tail.clone())?;
    let (mut at, mut start) = (tail.start, [0; SHORTEST]);
    while at < zeros {
        let start = &mut start[..(zeros - at).min(SHORTEST as u64) as usize];
        read_at(file, at, start)?;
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
fn start_of_zeros(file: &File, mut range: Range<u64>) -> io::Result<u64> {
    let mut block = [0; 4096];
    while !range.is_empty() {
        let block = &mut block[..(range.end - range.start).min(4096) as usize];
        range.end -= block.len() as u64;
        read_at(file, range.end, block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte != 0) {
            return Ok(range.end + last as u64 + 1);
        }
    }
    Ok(range.start)
}

fn read_at(mut file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(bytes)
}

/// A new file outlives a crash only once its name is on the disk. Not every system can sync a folder.
fn sync_folder(path: &Path) {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    _ = File::open(folder).and_then(|folder| folder.sync_all());
}
