//! The writing end of a recording.

use alloc::sync::Arc;
use core::{fmt, time::Duration};
use std::fs::File;
use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::encoder::{Encoder, Position, WriteSettings};
use super::outlet::Outlet;
use super::repair::{self, Repair, Storage};
use super::rotation::{Folder, Rotation};
use super::timer::{Shared, Timer};
use crate::error::{Result, error};
use crate::recording::folder;
use crate::recording::format::block;

const FLUSH_INTERVAL: Duration = Duration::from_millis(250);

/// Writes a recording. The [module](crate::recording) has an example.
///
/// | A message outlives | Once this returns | Or else, by default |
/// |---|---|---|
/// | the process | [`flush`](Self::flush) | within 64 KiB, and for a path within 250 ms |
/// | a power cut | [`sync`](Self::sync) | within 16 MiB |
///
/// A call that fails has recorded nothing and lost nothing: what waits to be written goes out with the next one.
/// Dropping a recorder flushes it; [`close`](Self::close) also syncs, and reports a failure.
pub struct Recorder<W: Write = File> {
    shared: Arc<Shared<W>>,
    timer: Option<Timer>,
    /// It stands in for a timer that could not be had.
    flushes_each: bool,
    repair: Repair,
}

impl Recorder<File> {
    /// Creates a file, or repairs a recording and appends to it. It reads little more than the last segment.
    ///
    /// A file of another kind, one that another recorder has open, or an older one of a folder is refused and left as
    /// it is.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), WriteSettings::default())
    }

    /// Like [`open`](Self::open) for a folder of files, which [`Recording::open`](crate::recording::Recording::open)
    /// reads as one. Each is also a recording by itself.
    pub fn open_folder(path: impl AsRef<Path>, rotation: Rotation) -> Result<Self> {
        Self::open_folder_with(path.as_ref(), rotation, WriteSettings::default())
    }

    pub(crate) fn open_with(path: &Path, settings: WriteSettings) -> Result<Self> {
        let path = std::path::absolute(path)?;
        if folder::is_superseded(&path.canonicalize().unwrap_or_else(|_| path.clone())) {
            return Err(error!(WrongFormat, "a later file of its folder has the next numbers: append to the folder"));
        }
        let recorder = Self::append_with(repair::open_locked(&path)?, settings)?;
        recorder.shared.lock().outlet.unsynced_name = Some(path);
        Ok(recorder.with_flush_interval(Some(FLUSH_INTERVAL)))
    }

    pub(crate) fn open_folder_with(path: &Path, rotation: Rotation, settings: WriteSettings) -> Result<Self> {
        let (folder, file, position, repair) = Folder::open(path, rotation, &settings.reading)?;
        let mut outlet = Outlet::new(Encoder::new(settings, position), file, Some(File::sync));
        outlet.folder = Some((folder, |file| file));
        Ok(Self::around(outlet, repair).with_flush_interval(Some(FLUSH_INTERVAL)))
    }
}

impl<W: Storage> Recorder<W> {
    /// Like [`open`](Recorder::open) for a file that is open already, or for something like one. It takes no lock.
    pub fn append_to(file: W) -> Result<Self> {
        Self::append_with(file, WriteSettings::default())
    }

    pub(crate) fn append_with(mut file: W, settings: WriteSettings) -> Result<Self> {
        let (position, repair) = repair::resume(&mut file, 0, &settings.reading)?;
        Ok(Self::around(Outlet::new(Encoder::new(settings, position), file, Some(W::sync)), repair))
    }
}

impl<W: Write + Send + 'static> Recorder<W> {
    /// Has a thread flush each message within `interval`. With `None` there is no thread, as for any recorder that was
    /// not opened by its path.
    #[must_use]
    pub fn with_flush_interval(mut self, interval: Option<Duration>) -> Self {
        self.stop_timer();
        self.timer = interval.and_then(|interval| Timer::start(&self.shared, interval));
        self.flushes_each = interval.is_some() && self.timer.is_none();
        self
    }
}

impl<W: Write> Recorder<W> {
    /// Starts a recording in any destination, such as a pipe or a `Vec<u8>`. It needs no buffer in front.
    pub fn new(destination: W) -> Self {
        Self::new_with(destination, WriteSettings::default())
    }

    pub(crate) fn new_with(destination: W, settings: WriteSettings) -> Self {
        Self::around(Outlet::new(Encoder::new(settings, Position::at_start(0)), destination, None), Repair::default())
    }

    fn around(outlet: Outlet<W>, repair: Repair) -> Self {
        Self { shared: Shared::new(outlet), timer: None, flushes_each: false, repair }
    }

    fn changed(self, change: impl FnOnce(&mut Outlet<W>)) -> Self {
        change(&mut self.shared.lock().outlet);
        self
    }

    /// Flushes before a message once this many bytes wait, up to 1 MiB. Each flush takes about 6 bytes.
    #[must_use]
    pub fn with_block_size(self, bytes: usize) -> Self {
        self.changed(|outlet| outlet.encoder.block_size = bytes.min(block::FULL))
    }

    /// Ends a segment at this size, and not at 256 KiB. Larger ones compress better; smaller ones are quicker to
    /// search, and damage costs less.
    #[must_use]
    pub fn with_segment_size(self, bytes: u64) -> Self {
        self.changed(|outlet| outlet.encoder.segment_size = bytes)
    }

    /// Syncs before a message once this many bytes have been flushed without one.
    #[must_use]
    pub fn with_sync_size(self, bytes: u64) -> Self {
        self.changed(|outlet| outlet.sync_size = bytes.max(1))
    }

    /// Replaces the random mark of a [`new`](Self::new) recording that is still empty: for the same bytes each time,
    /// or where the standard library has no randomness, as in a browser.
    #[must_use]
    pub fn with_mark(self, mark: u64) -> Self {
        self.changed(|outlet| {
            if outlet.encoder.position.len == 0 {
                outlet.encoder.position.mark = mark.to_le_bytes();
            }
        })
    }

    /// What opening has cut from the end of the file.
    pub fn repair(&self) -> &Repair {
        &self.repair
    }

    /// The number that the next message gets.
    pub fn next_number(&self) -> u64 {
        self.shared.lock().outlet.encoder.position.next_number
    }

    /// Records a message that has no time.
    #[inline]
    pub fn write<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.record(None, value)
    }

    /// Records a message with a time, in nanoseconds since 1970. Times may repeat and go backwards.
    #[inline]
    pub fn write_at<T: ?Sized + Serialize>(&mut self, nanos: i64, value: &T) -> Result<()> {
        self.record(Some(nanos), value)
    }

    fn record<T: ?Sized + Serialize>(&mut self, time: Option<i64>, value: &T) -> Result<()> {
        let mut state = self.shared.lock();
        state.outlet.make_room(time)?;
        state.outlet.encoder.push(time, value)?;
        if self.flushes_each {
            // The message is recorded, so a failure is for the next call to report.
            _ = state.outlet.flush();
        } else if !state.is_timing {
            state.is_timing = true;
            self.shared.wake();
        }
        Ok(())
    }

    /// Hands all messages to the destination. They then outlive this process, and followers see them.
    pub fn flush(&mut self) -> Result<()> {
        self.shared.lock().outlet.flush()
    }

    /// Flushes, and returns when all messages would outlive a power cut. For a [`new`](Self::new) recorder, which
    /// knows no disk, it only flushes.
    pub fn sync(&mut self) -> Result<()> {
        self.shared.lock().outlet.sync()
    }

    /// Ends the recording and syncs it. It can be opened again to append.
    pub fn close(self) -> Result<()> {
        self.into_inner().map(drop)
    }

    /// [`close`](Self::close), which gives the destination back.
    pub fn into_inner(mut self) -> Result<W> {
        self.stop_timer();
        let outlet = &mut self.shared.lock().outlet;
        outlet.encoder.close();
        outlet.sync()?;
        outlet.destination.take().ok_or_else(given_back)
    }

    /// Lends the destination, as to take the bytes out of a `Vec<u8>`. Writing to it damages the recording.
    pub fn lend<T>(&mut self, borrower: impl FnOnce(&mut W) -> T) -> T {
        let mut state = self.shared.lock();
        borrower(state.outlet.destination.as_mut().unwrap_or_else(|| unreachable!("{}", given_back())))
    }

    fn stop_timer(&mut self) {
        if let Some(timer) = self.timer.take() {
            timer.stop(&self.shared);
        }
    }
}

fn given_back() -> crate::Error {
    error!(Io, "only closing takes the destination")
}

impl<W: Write> Drop for Recorder<W> {
    fn drop(&mut self) {
        self.stop_timer();
        let outlet = &mut self.shared.lock().outlet;
        outlet.encoder.close();
        _ = outlet.flush();
    }
}

impl<W: Write> fmt::Debug for Recorder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder").field("next_number", &self.next_number()).finish_non_exhaustive()
    }
}
