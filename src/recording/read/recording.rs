//! A recording that is open for reading: one file, or a folder of them.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;
use core::ops::{Range, RangeBounds};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use super::messages::{Held, Messages};
use super::plan::Plan;
use super::selection::Selection;
use super::unpacker::ReadSettings;
use super::volume::{Source, Volume};
use crate::error::{ErrorKind, Result};
use crate::recording::folder;
use crate::recording::format::scanner::Tail;

/// Reads a recording by number, by time and by topic. The [module](crate::recording) has an example.
///
/// Opening reads little more than the last segment, whether the file was closed or torn by a crash. It then stays as
/// it was at that moment, until [`refresh`](Self::refresh) or [`follow`](Self::follow).
pub struct Recording<R = File> {
    /// The file that is open, of which an empty folder has none.
    source: Option<R>,
    pub(super) volume: Volume,
    folder: Option<Folder<R>>,
    numbers: Range<u64>,
    /// How the last file ends, and how many bytes it has.
    pub(super) tail: Tail,
    last_size: u64,
    pub(super) settings: ReadSettings,
}

struct Folder<R> {
    path: PathBuf,
    open: fn(PathBuf) -> io::Result<R>,
    /// The names of its files, and of the one that is open.
    firsts: Vec<u64>,
    current: Option<u64>,
}

impl Recording<File> {
    /// Opens a file, or a [folder](crate::recording::Recorder::open_folder) of them as one recording.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), ReadSettings::default())
    }

    pub(crate) fn open_with(path: &Path, settings: ReadSettings) -> Result<Self> {
        if !path.is_dir() {
            return Self::new_with(File::open(path)?, settings);
        }
        let folder = Folder { path: path.into(), open: File::open, firsts: Vec::new(), current: None };
        Self::of(None, Some(folder), settings)
    }
}

impl<R: Read + Seek> Recording<R> {
    /// Reads the recording that `source` holds from its first byte on. It needs no buffer in front.
    pub fn new(source: R) -> Result<Self> {
        Self::new_with(source, ReadSettings::default())
    }

    pub(crate) fn new_with(source: R, settings: ReadSettings) -> Result<Self> {
        Self::of(Some(source), None, settings)
    }

    fn of(source: Option<R>, folder: Option<Folder<R>>, settings: ReadSettings) -> Result<Self> {
        let mut recording = Self {
            source,
            volume: Volume::empty(0),
            folder,
            numbers: 0..0,
            tail: Tail::default(),
            last_size: 0,
            settings,
        };
        recording.refresh().map(|()| recording)
    }

    /// Takes in what has been written, and pruned, since it was opened.
    pub fn refresh(&mut self) -> Result<()> {
        self.list_files()?;
        match &mut self.folder {
            Some(folder) => {
                folder.current = None;
                self.open_file_of(u64::MAX)?;
            }
            None => self.survey(self.volume.first)?,
        }
        let first = self.folder.as_ref().and_then(|folder| folder.firsts.first().copied());
        let end = self.volume.tail.next_number;
        (self.tail, self.last_size) = (self.volume.tail, self.volume.size);
        self.numbers = first.unwrap_or(self.volume.first).min(end)..end;
        Ok(())
    }

    /// How many messages have been recorded, which is the number of the next. Lost and pruned ones count.
    pub fn len(&self) -> u64 {
        self.numbers.end
    }

    /// Whether no message has ever been recorded.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The numbers of its messages. They start at 0 unless older files have been pruned or left behind.
    pub fn numbers(&self) -> Range<u64> {
        self.numbers.clone()
    }

    /// The bytes at its end that are only the start of a block, as when it was cut off or is being written. Reading
    /// passes over them without an error.
    pub fn unfinished_len(&self) -> u64 {
        if self.tail.is_damaged { 0 } else { self.last_size.saturating_sub(self.tail.offset) }
    }

    /// The messages with these numbers, in order. With a start that has been pruned, the first item is an error.
    pub fn messages<T>(&mut self, numbers: impl RangeBounds<u64>) -> Messages<'_, R, T> {
        Messages::new(Held::Borrowed(self), Selection::of(numbers))
    }

    /// [`messages`](Self::messages) as an iterator that owns the recording.
    pub fn into_messages<'r, T>(self, numbers: impl RangeBounds<u64>) -> Messages<'r, R, T> {
        Messages::new(Held::Owned(Box::new(self)), Selection::of(numbers))
    }

    /// The messages with a time in this range of nanoseconds, in the order of their numbers. Times may go backwards.
    pub fn between<T>(&mut self, nanos: impl RangeBounds<i64>) -> Messages<'_, R, T> {
        self.messages(..).between(nanos)
    }

    /// The messages with these numbers, those that are yet to be written included. It waits for each, through crashes
    /// of the recorder and rotations. [`Messages::following`] does not wait.
    pub fn follow<T>(&mut self, numbers: impl RangeBounds<u64>) -> Messages<'_, R, T> {
        self.messages(numbers).waiting()
    }

    /// Cuts the numbers into at most `count` ranges with about as many messages each, at the starts of segments, so
    /// that no work is done twice. Give each to [`messages`](Self::messages) in a thread or on a machine of its own.
    pub fn parts(&mut self, count: usize) -> Result<Vec<Range<u64>>> {
        let Range { start: first, end } = self.numbers();
        let share = (end - first).div_ceil(count.max(1) as u64);
        let (mut parts, mut start) = (Vec::new(), first);
        let mut aim = first + share;
        while aim < end {
            let segment = self.segment_of(aim)?;
            let cut = if aim - segment.start <= segment.end - aim && segment.start > start {
                segment.start
            } else {
                segment.end
            };
            if cut < end {
                parts.push(start..cut);
                start = cut;
            }
            aim += (cut.saturating_sub(aim) / share + 1) * share;
        }
        parts.extend((start < end).then_some(start..end));
        Ok(parts)
    }

    /// The numbers of the segment that holds `number`.
    fn segment_of(&mut self, number: u64) -> Result<Range<u64>> {
        self.open_file_of(number)?;
        let file_end = self.next_file().unwrap_or(self.numbers.end);
        let selection = Selection::segment_of(number);
        let mut plan = Plan::of(&self.volume);
        let span = self.source().map(|source| plan.next(source, &selection)).transpose()?.flatten();
        let segment = span.map_or(number..file_end, |span| span.numbers);
        Ok(segment.start.min(number)..segment.end.min(file_end).max(number + 1))
    }

    pub(super) fn source(&mut self) -> Option<&mut dyn Source> {
        self.source.as_mut().map(|source| source as _)
    }

    fn survey(&mut self, first: u64) -> Result<()> {
        let longest_block = self.settings.longest_block();
        self.volume =
            self.source().map_or(Ok(Volume::empty(first)), |file| Volume::survey(file, first, longest_block))?;
        Ok(())
    }

    pub(super) fn list_files(&mut self) -> io::Result<()> {
        self.folder.iter_mut().try_for_each(|folder| folder::list(&folder.path).map(|firsts| folder.firsts = firsts))
    }

    /// The first number of the file after the one that is open.
    pub(super) fn next_file(&self) -> Option<u64> {
        let folder = self.folder.as_ref()?;
        folder.firsts.get(folder.firsts.partition_point(|&first| Some(first) <= folder.current)).copied()
    }

    /// In a folder, opens the file that should hold `number`, or else the first that is left.
    pub(super) fn open_file_of(&mut self, number: u64) -> Result<()> {
        while let Some(folder) = &mut self.folder {
            let index = folder.firsts.partition_point(|&first| first <= number).saturating_sub(1);
            let Some(&first) = folder.firsts.get(index).filter(|&&first| Some(first) != folder.current) else { break };
            match (folder.open)(folder::path_of(&folder.path, first)) {
                Ok(file) => (self.source, folder.current) = (Some(file), None),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    folder.firsts.remove(index);
                    continue;
                }
                Err(error) => return Err(error.into()),
            }
            match self.survey(first) {
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                // One ruined file must not hide the others. Its messages are reported as lost.
                Err(_) => self.volume = Volume::ruined(first),
                Ok(()) => {}
            }
            self.folder.iter_mut().for_each(|folder| folder.current = Some(first));
        }
        Ok(())
    }
}

impl<R> fmt::Debug for Recording<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording").field("numbers", &self.numbers).finish_non_exhaustive()
    }
}
