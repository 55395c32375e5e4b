//! Reads a whole recording for a survey.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use gelasia::options::Described;
use gelasia::recording::Entry;
use gelasia::{ErrorKind, Options};

use super::survey::Survey;
use crate::detect::{Stream, files_of};
use crate::failure::Failure;
use crate::input::Input;
use crate::progress::Progress;
use crate::text::file_name;

/// What only a recording has.
#[derive(Default)]
pub struct Facts {
    /// Of the messages that were read or reported lost.
    pub numbers: Option<Range<u64>>,
    pub lost: u64,
    /// The bytes of a block that has no end. It is not known of a pipe.
    pub unfinished: Option<u64>,
    /// The earliest and the latest.
    pub times: Option<(i64, i64)>,
}

impl Survey {
    pub fn of_recording(path: &Path, options: &Options<Described>, wants_bar: bool) -> Result<Self, Failure> {
        let (name, mut survey) = (file_name(path), Self::new(Stream::Recording));
        let mut recording = options.recording(path).map_err(|error| Failure::with_file("read", &name, error))?;
        let numbers = recording.numbers();
        survey.recording.unfinished = Some(recording.unfinished_len());
        let (mut messages, mut progress) =
            (recording.messages::<()>(..), Progress::of_messages(numbers.end - numbers.start, wants_bar));
        let mut field_bits = 0;
        while let Some(item) = messages.next_measured(&mut survey.fields) {
            field_bits += survey.add_entry(item, &name)?;
            if survey.messages % 1024 == 0 {
                progress.set(messages.next_number() - numbers.start);
            }
        }
        let bytes = files_of(path).iter().flat_map(std::fs::metadata).map(|metadata| metadata.len()).sum();
        Ok(survey.with_size(bytes, field_bits))
    }

    pub fn of_piped_recording(mut input: Input<'_>, options: &Options<Described>) -> Result<Self, Failure> {
        let (mut survey, mut decoder) = (Self::new(Stream::Recording), options.recording_decoder());
        let (mut chunk, mut field_bits) = (vec![0; 64 << 10], 0);
        loop {
            let count = input.read(&mut chunk)?;
            if count == 0 {
                decoder.end()
            } else {
                decoder.feed(&chunk[..count])
            }
            while let Some(item) = decoder.next_measured(&mut survey.fields) {
                field_bits += survey.add_entry(item, input.name())?;
            }
            if count == 0 {
                return Ok(survey.with_size(input.bytes_taken(), field_bits));
            }
        }
    }

    /// Gives the bits of its fields.
    fn add_entry(&mut self, item: gelasia::Result<Entry<()>>, name: &str) -> Result<u64, Failure> {
        let (field_bits, facts) = (self.fields.end_message(item.is_ok()), &mut self.recording);
        let numbers = match &item {
            Ok(entry) => entry.number..entry.number + 1,
            Err(error) => error.lost_messages().filter(|lost| lost.end < u64::MAX).unwrap_or(0..0),
        };
        if !numbers.is_empty() {
            facts.numbers = Some(facts.numbers.as_ref().map_or(numbers.start, |known| known.start)..numbers.end);
        }
        match item {
            Ok(Entry { time, .. }) => {
                self.messages += 1;
                let widened =
                    time.map(|time| facts.times.map_or((time, time), |(from, to)| (from.min(time), to.max(time))));
                facts.times = widened.or(facts.times);
            }
            Err(error) if error.kind() == ErrorKind::Io => return Err(Failure::with_file("read", name, error)),
            Err(error) if error.missing_dictionary().is_some() => {
                self.dictionaries.extend(error.missing_dictionary());
                self.missing_dictionary.get_or_insert(error);
            }
            Err(error) => {
                facts.lost += numbers.end - numbers.start;
                self.add_fault(&error);
            }
        }
        Ok(field_bits)
    }

    fn with_size(self, bytes: u64, field_bits: u64) -> Self {
        let framing_bits = (bytes * 8).saturating_sub(field_bits);
        Self { bytes, message_bytes: bytes, framing_bits, has_compressed: true, ..self }
    }
}
