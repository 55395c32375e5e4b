//! Reads a whole stream, and counts its messages, its damage and the bits of its fields.

use std::collections::BTreeSet;
use std::io;

use gelasia::io::Reader;
use gelasia::stream::sniff::Mode;
use gelasia::{ErrorKind, checked};

use super::fields::Fields;
use super::recording::Facts;
use crate::detect::Stream;
use crate::failure::{Failure, explain};
use crate::input::Input;

const MAX_LISTED_FAULTS: usize = 20;

pub struct Survey {
    pub stream: Stream,
    /// Whether any restart is compressed, and whether any is not.
    pub has_compressed: bool,
    pub has_uncompressed: bool,
    /// The ids of those that the stream needs.
    pub dictionaries: BTreeSet<u16>,
    /// The first error for want of one.
    pub missing_dictionary: Option<gelasia::Error>,
    pub bytes: u64,
    /// This and the sizes are of the messages that could be read, with their headers and envelopes.
    pub messages: u64,
    pub message_bytes: u64,
    pub smallest: u64,
    pub largest: u64,
    /// The bits of those messages that belong to no field and no envelope.
    pub framing_bits: u64,
    pub faults: u64,
    /// The first few faults in words.
    pub damage: Vec<String>,
    pub fields: Fields,
    pub recording: Facts,
}

impl Survey {
    pub fn new(stream: Stream) -> Self {
        Self {
            stream,
            has_compressed: false,
            has_uncompressed: false,
            dictionaries: BTreeSet::new(),
            missing_dictionary: None,
            bytes: 0,
            messages: 0,
            message_bytes: 0,
            smallest: u64::MAX,
            largest: 0,
            framing_bits: 0,
            faults: 0,
            damage: Vec::new(),
            fields: Fields::new(),
            recording: Facts::default(),
        }
    }

    pub fn of(stream: Stream, reader: Reader<Input<'_>, ()>) -> Result<Self, Failure> {
        let (mut survey, mut reader) = (Self::new(stream), reader.recovering());
        let mut last_fault = None;
        while let Some(result) = reader.next_measured(&mut survey.fields) {
            let fault = result.as_ref().err().map(gelasia::Error::kind);
            let field_bits = survey.fields.end_message(result.is_ok());
            survey.add_mode(reader.measured_mode());
            match result {
                Ok(len) => survey.add_message(len as u64, field_bits),
                Err(error) if error.kind() == ErrorKind::Io => return Err(Failure::Io(error.into())),
                Err(error) if error.missing_dictionary().is_some() => {
                    survey.missing_dictionary.get_or_insert(error);
                }
                // The messages up to the next restart are all part of one loss.
                Err(_) if fault == Some(ErrorKind::OutOfStep) && last_fault == fault => {}
                Err(error) => survey.add_fault(&error),
            }
            last_fault = fault;
        }
        // A plain stream can fail before its end, and the rest counts towards its size.
        io::copy(reader.get_mut(), &mut io::sink())?;
        survey.bytes = reader.get_ref().bytes_taken();
        Ok(survey)
    }

    /// The bytes around each message.
    pub fn envelope_len(&self) -> u64 {
        if self.stream.is_checked() { checked::OVERHEAD as u64 } else { 0 }
    }

    pub fn unreadable_bytes(&self) -> u64 {
        self.bytes - self.message_bytes
    }

    fn add_mode(&mut self, mode: Option<Mode>) {
        let Some(mode) = mode else { return };
        self.has_compressed |= mode.compressed;
        self.has_uncompressed |= !mode.compressed;
        self.dictionaries.extend(mode.dictionary);
    }

    fn add_message(&mut self, len: u64, field_bits: u64) {
        let size = len + self.envelope_len();
        self.messages += 1;
        self.message_bytes += size;
        self.smallest = self.smallest.min(size);
        self.largest = self.largest.max(size);
        self.framing_bits += len * 8 - field_bits;
    }

    pub fn add_fault(&mut self, error: &gelasia::Error) {
        self.faults += 1;
        if self.damage.len() < MAX_LISTED_FAULTS {
            self.damage.push(explain(error));
        }
    }
}
