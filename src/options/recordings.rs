//! The ends of a recording.

use std::io::{Read, Seek, Write};
use std::path::Path;

use super::{Described, Options};
use crate::error::Result;
use crate::limits::Limits;
use crate::recording::{Decoder, ReadSettings, Recorder, Recording, Rotation, Storage, WriteSettings};

/// A recording is always compressed and has checksums of its own. It takes the limits, the dictionaries and
/// `without_string_memory`, and a restart interval is the most messages in a segment.
impl Options<Described> {
    /// [`Recorder::open`] with these settings.
    pub fn recorder(&self, path: impl AsRef<Path>) -> Result<Recorder> {
        Recorder::open_with(path.as_ref(), self.for_recorder())
    }

    /// [`Recorder::open_folder`] with these settings.
    pub fn folder_recorder(&self, path: impl AsRef<Path>, rotation: Rotation) -> Result<Recorder> {
        Recorder::open_folder_with(path.as_ref(), rotation, self.for_recorder())
    }

    /// [`Recorder::new`] with these settings.
    pub fn recorder_to<W: Write>(&self, destination: W) -> Recorder<W> {
        Recorder::new_with(destination, self.for_recorder())
    }

    /// [`Recorder::append_to`] with these settings.
    pub fn recorder_appending_to<W: Storage>(&self, file: W) -> Result<Recorder<W>> {
        Recorder::append_with(file, self.for_recorder())
    }

    /// [`Recording::open`] with these settings.
    pub fn recording(&self, path: impl AsRef<Path>) -> Result<Recording> {
        Recording::open_with(path.as_ref(), self.for_recording())
    }

    /// [`Recording::new`] with these settings.
    pub fn recording_from<R: Read + Seek>(&self, source: R) -> Result<Recording<R>> {
        Recording::new_with(source, self.for_recording())
    }

    /// [`Decoder::new`] with these settings.
    pub fn recording_decoder(&self) -> Decoder {
        Decoder::with_settings(self.for_recording())
    }

    fn for_recorder(&self) -> WriteSettings {
        WriteSettings {
            limits: self.sending(Limits::new()).limits,
            dictionary: self.format.send_dictionary.clone(),
            spells_all_strings: self.format.spells_all_strings,
            restart_interval: self.format.restart_interval,
            reading: self.for_recording(),
        }
    }

    fn for_recording(&self) -> ReadSettings {
        let dictionaries = self.format.receive_dictionaries.clone();
        ReadSettings { limits: self.receiving(Limits::new()).limits, dictionaries }
    }
}
