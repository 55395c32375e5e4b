//! Readies a file for appending: cuts off what a crash has left unfinished, and takes up its index.

use alloc::vec::Vec;
use core::ops::Range;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::encoder::Position;
use super::index::Index;
use crate::error::{Result, error};
use crate::io::lock::{self, Attempt};
use crate::recording::ReadSettings;
use crate::recording::format::head::Found;
use crate::recording::read::volume::{Source, Volume, head_at};

/// What a [`Recorder`](crate::recording::Recorder) needs of a file, to repair it and append to it.
pub trait Storage: Read + Write + Seek {
    /// Cuts it to its first `len` bytes.
    fn truncate(&mut self, len: u64) -> io::Result<()>;

    /// Returns when all that was written would outlive a power cut.
    fn sync(&mut self) -> io::Result<()>;
}

impl Storage for File {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.sync_data()
    }
}

impl Storage for Cursor<Vec<u8>> {
    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.get_mut().truncate(len.try_into().unwrap_or(usize::MAX));
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What opening did to the end of a recording. Damage before that stays, and readers report it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// The offsets of the bytes that were cut off, which is empty if there were none. No message in them could be read.
    pub removed: Range<u64>,
    /// Whether they were more than an unfinished block and zeros. Messages from the recorder's next number on may then
    /// have been lost, to a power cut or to damage, and their numbers are used again.
    pub was_damaged: bool,
}

/// Opens or creates a file, and keeps other recorders from it.
pub fn open_locked(path: &Path) -> Result<File> {
    let mut options = File::options();
    // Others may read and delete it.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 0b101);
    let file = options.read(true).write(true).create(true).truncate(false).open(path)?;
    if !file.metadata()?.is_file() {
        return Err(error!(WrongFormat, "this is not a regular file; Recorder::new writes to a pipe or a device"));
    }
    hold(&file).map(|()| file)
}

/// It waits a little: a child that the program is starting shares the last recorder's lock until it has started.
pub fn hold(file: &File) -> Result<()> {
    for _ in 0..50 {
        match lock::try_lock(file) {
            Attempt::Locked | Attempt::Unsupported => return Ok(()),
            Attempt::Busy => std::thread::sleep(core::time::Duration::from_millis(10)),
        }
    }
    Err(io::Error::new(io::ErrorKind::ResourceBusy, "another recorder has this recording open").into())
}

/// Leaves `file` at its end. If it is empty, it is started at the number `first`.
pub fn resume(file: &mut impl Storage, first: u64, settings: &ReadSettings) -> Result<(Position, Repair)> {
    // Whatever the limits are, a sound block must not be taken for damage.
    let volume = Volume::survey(file, first, u64::MAX)?;
    if !volume.is_in_place {
        return Err(error!(WrongFormat, "this holds a recording, but its segments are not where they were written"));
    } else if volume.tail.is_foreign {
        return Err(error!(WrongFormat, "this is several recordings, one after another"));
    }
    let mut position = Position::at_start(volume.first);
    if let Some(last) = &volume.last {
        let (index, segment) = (read_index(file, last)?, Some(volume.summarize_last(file, settings)?));
        let (len, next_number) = (volume.tail.offset, volume.tail.next_number);
        position = Position { mark: last.head.mark, len, next_number, index, segment };
    }
    let repair = Repair { removed: position.len..volume.size, was_damaged: volume.tail.is_damaged };
    if !repair.removed.is_empty() {
        file.truncate(position.len)?;
        // Or else a power cut could bring the old bytes back, among the new.
        file.sync()?;
    }
    file.seek(SeekFrom::Start(position.len))?;
    if position.segment.is_none() {
        // Without this head on the disk, what a power cut leaves could be taken for a file of another kind.
        let mut head = Vec::new();
        position.put_head(false, None, &mut head);
        file.write_all(&head)?;
        file.sync()?;
    }
    Ok((position, repair))
}

/// The runs before `last`, as far back as their heads are sound. Readers find their own way past one that is not.
fn read_index(file: &mut dyn Source, last: &Found) -> io::Result<Index> {
    let (mut runs, mut head) = (Vec::new(), Some(last.head.clone()));
    while let Some(summaries) = head.map(|head| head.summaries)
        && let Some(&widest) = summaries.last()
        && runs.last().is_none_or(|&(_, level)| level < summaries.len())
    {
        runs.push((widest, summaries.len()));
        head = head_at(file, widest.start, last.head.mark)?
            .map(|found| found.head)
            .filter(|head| head.first == widest.first);
    }
    runs.reverse();
    Ok(Index(runs))
}
