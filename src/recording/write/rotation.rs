//! When a folder gets a new file, and when it loses an old one.

use alloc::vec::Vec;
use core::time::Duration;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::encoder::Position;
use super::repair::{self, Repair};
use crate::error::Result;
use crate::io::folder::sync_folder_of;
use crate::recording::{ReadSettings, folder};

/// The limits of a [folder](crate::recording::Recorder::open_folder). By default a file ends at 256 MiB, and none is
/// deleted.
///
/// They are applied when the folder is opened and when a file ends. The newest file is never deleted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Rotation {
    file_size: u64,
    file_age: Option<Duration>,
    kept_size: Option<u64>,
    kept_age: Option<Duration>,
}

impl Rotation {
    /// The defaults.
    pub const fn new() -> Self {
        Self { file_size: 256 << 20, file_age: None, kept_size: None, kept_age: None }
    }

    /// Starts a new file for the first message after one has this many bytes.
    pub const fn with_file_size(mut self, bytes: u64) -> Self {
        self.file_size = bytes;
        self
    }

    /// Starts a new file for the first message after one has reached this age.
    pub const fn with_file_age(mut self, age: Duration) -> Self {
        self.file_age = Some(age);
        self
    }

    /// Deletes the oldest files, so that the folder stays within this many bytes as the newest fills. No file then
    /// grows past a quarter of that.
    pub const fn with_kept_size(mut self, bytes: u64) -> Self {
        self.kept_size = Some(bytes);
        self
    }

    /// Deletes the files that were last written longer ago than this.
    pub const fn with_kept_age(mut self, age: Duration) -> Self {
        self.kept_age = Some(age);
        self
    }

    fn largest_file(&self) -> u64 {
        self.file_size.min(self.kept_size.map_or(u64::MAX, |bytes| bytes / 4))
    }
}

impl Default for Rotation {
    fn default() -> Self {
        Self::new()
    }
}

/// A folder that is being written.
pub struct Folder {
    path: PathBuf,
    rotation: Rotation,
    /// The number of the newest file's first message, and when that file is too old.
    first: u64,
    deadline: Option<SystemTime>,
    /// Once a new file may exist, followers leave the old one.
    is_rotating: bool,
    _lock: Option<File>,
}

impl Folder {
    pub fn open(path: &Path, rotation: Rotation, settings: &ReadSettings) -> Result<(Self, File, Position, Repair)> {
        fs::create_dir_all(path)?;
        let path = path.canonicalize()?;
        let lock = cfg!(unix).then(|| File::open(&path)).transpose()?;
        lock.iter().try_for_each(repair::hold)?;
        sync_folder_of(&path)?;
        let first = folder::list(&path)?.pop().unwrap_or(0);
        let mut folder = Self { path, rotation, first, deadline: None, is_rotating: false, _lock: lock };
        let (file, position, repair) = folder.open_file(first, settings)?;
        folder.prune()?;
        Ok((folder, file, position, repair))
    }

    #[inline]
    pub fn is_due(&self, file_size: u64, next_number: u64) -> bool {
        let is_old = || self.deadline.is_some_and(|deadline| deadline <= SystemTime::now());
        next_number > self.first && (self.is_rotating || file_size >= self.rotation.largest_file() || is_old())
    }

    /// Makes the file that starts at the number `first` the newest. After a failure it can be called again.
    pub fn open_file(&mut self, first: u64, settings: &ReadSettings) -> Result<(File, Position, Repair)> {
        self.is_rotating = true;
        let path = folder::path_of(&self.path, first);
        let mut file = repair::open_locked(&path)?;
        let (position, repair) = repair::resume(&mut file, first, settings)?;
        sync_folder_of(&path)?;
        let born = file.metadata()?.created().unwrap_or_else(|_| SystemTime::now());
        self.deadline = self.rotation.file_age.and_then(|age| born.checked_add(age));
        (self.first, self.is_rotating) = (first, false);
        Ok((file, position, repair))
    }

    pub fn prune(&self) -> io::Result<()> {
        let Rotation { kept_size, kept_age, .. } = self.rotation;
        if kept_size.is_none() && kept_age.is_none() {
            return Ok(());
        }
        let mut older = Vec::new();
        for first in folder::list(&self.path)?.into_iter().filter(|&first| first < self.first) {
            let path = folder::path_of(&self.path, first);
            older.extend(unless_gone(fs::metadata(&path))?.map(|metadata| (path, metadata)));
        }
        let mut size =
            older.iter().fold(self.rotation.largest_file(), |size, (_, file)| size.saturating_add(file.len()));
        for (path, metadata) in older {
            let age = metadata.modified().ok().and_then(|time| time.elapsed().ok());
            if kept_size.is_none_or(|kept| size <= kept) && kept_age.zip(age).is_none_or(|(kept, age)| age <= kept) {
                break;
            }
            unless_gone(fs::remove_file(path))?;
            size -= metadata.len();
        }
        Ok(())
    }
}

/// Someone else may move old files away.
fn unless_gone<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(None) } else { Err(error) })
}
