//! Takes the encoder's bytes to the destination. What a failure leaves unwritten goes out with the next call.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use super::encoder::Encoder;
use super::rotation::Folder;
use crate::error::Result;
use crate::io::folder::sync_folder_of;
use crate::recording::format::block;

pub type SyncFn<W> = fn(&mut W) -> io::Result<()>;

type FromFile<W> = fn(File) -> W;

pub struct Outlet<W> {
    pub encoder: Encoder,
    /// Absent once it has been given back.
    pub destination: Option<W>,
    pub sync: Option<SyncFn<W>>,
    /// How many bytes may go without a sync, and how many have.
    pub sync_size: u64,
    unsynced: u64,
    /// A file whose name may not be on the disk yet.
    pub unsynced_name: Option<PathBuf>,

    pub folder: Option<(Folder, FromFile<W>)>,
}

impl<W: Write> Outlet<W> {
    pub fn new(encoder: Encoder, destination: W, sync: Option<SyncFn<W>>) -> Self {
        let destination = Some(destination);
        Self { encoder, destination, sync, sync_size: 16 << 20, unsynced: 0, unsynced_name: None, folder: None }
    }

    /// Does all the I/O that is due, before a message is encoded. So a call that fails has recorded nothing.
    #[inline]
    pub fn make_room(&mut self, time: Option<i64>) -> Result<()> {
        let encoder = &self.encoder;
        if self
            .folder
            .as_ref()
            .is_some_and(|(folder, _)| folder.is_due(encoder.file_size(), encoder.position.next_number))
        {
            self.rotate()?;
        }
        if self.unsynced >= self.sync_size && self.sync.is_some() {
            self.sync()?;
        }
        self.encoder.make_room(time);
        if self.encoder.output.is_empty() { Ok(()) } else { self.write_out() }
    }

    #[inline(never)]
    fn write_out(&mut self) -> Result<()> {
        let (Some(destination), output) = (&mut self.destination, &mut self.encoder.output) else { return Ok(()) };
        while !output.is_empty() {
            match destination.write(output) {
                Ok(0) => return Err(io::Error::from(io::ErrorKind::WriteZero).into()),
                Ok(count) => self.unsynced += output.drain(..count).len() as u64,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        output.shrink_to(2 * block::FULL);
        Ok(destination.flush()?)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.encoder.end_block();
        self.write_out()
    }

    pub fn sync(&mut self) -> Result<()> {
        self.flush()?;
        if let (Some(sync), Some(destination)) = (self.sync, &mut self.destination) {
            // The system may have dropped what it could not write, so nothing more may build on that.
            sync(destination).inspect_err(|_| self.encoder.end_segment())?;
        }
        self.unsynced = 0;
        self.unsynced_name.iter().try_for_each(|path| sync_folder_of(path))?;
        self.unsynced_name = None;
        Ok(())
    }

    #[cold]
    fn rotate(&mut self) -> Result<()> {
        self.encoder.close();
        self.sync()?;
        let Some((folder, wrap)) = &mut self.folder else { return Ok(()) };
        let (file, position, _) =
            folder.open_file(self.encoder.position.next_number, &self.encoder.settings.reading)?;
        (self.destination, self.encoder.position) = (Some(wrap(file)), position);
        Ok(folder.prune()?)
    }
}
