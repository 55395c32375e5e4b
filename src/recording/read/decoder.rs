//! The reader for bytes that are handed to it.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::RangeBounds;

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::selection::Selection;
use super::unpacker::{Entry, ReadSettings, Unpacker, damaged_end, not_a_recording};
use crate::described::Root;
use crate::described::usage::Ledger;
use crate::error::{Error, Result};

/// Reads a recording from bytes as they arrive, with no I/O and no seeking: from a pipe, a download or a socket.
///
/// The bytes may start anywhere in a file, and may be those of several files one after another.
///
/// ```
/// use gelasia::recording::{Decoder, Recorder};
///
/// let mut recorder = Recorder::new(Vec::new());
/// recorder.write("hello")?;
/// let mut decoder = Decoder::new();
/// decoder.feed(&recorder.into_inner()?);
/// decoder.end();
/// assert_eq!(decoder.next_entry::<String>().unwrap()?.value, "hello");
/// assert!(decoder.next_entry::<String>().is_none());
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Decoder {
    unpacker: Unpacker,
    /// Bytes that the unpacker gets once it has finished its block.
    waiting: Vec<u8>,
    has_ended: bool,
    has_judged_end: bool,
}

impl Decoder {
    /// A decoder with the default limits. [`Options::recording_decoder`](crate::Options::recording_decoder) has others.
    pub fn new() -> Self {
        Self::with_settings(ReadSettings::default())
    }

    pub(crate) fn with_settings(settings: ReadSettings) -> Self {
        let mut unpacker = Unpacker::new(settings, Selection::of(..));
        unpacker.scanner.joins_files = true;
        Self { unpacker, waiting: Vec::new(), has_ended: false, has_judged_end: false }
    }

    /// Keeps only the messages with a time in this range.
    #[must_use]
    pub fn between(mut self, nanos: impl RangeBounds<i64>) -> Self {
        self.unpacker.selection.narrow_to(nanos);
        self
    }

    /// Keeps only the messages of this [topic](crate::recording::Messages::topic), and of any other that is named so.
    #[must_use]
    pub fn topic(mut self, name: &str) -> Self {
        self.unpacker.selection.topics.push(name.into());
        self
    }

    /// Takes the next bytes, and holds them until their entries have been taken.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.waiting.extend_from_slice(bytes);
    }

    /// Says that no more bytes will come, so that damage at the end can be reported.
    pub fn end(&mut self) {
        self.has_ended = true;
    }

    /// The next entry, or `None` if it needs more bytes. It goes on after an error.
    pub fn next_entry<T: DeserializeOwned>(&mut self) -> Option<Result<Entry<T>>> {
        self.next_seed(PhantomData)
    }

    /// [`next_entry`](Self::next_entry) with a seed, which sees only a message that is wanted.
    pub fn next_seed<T>(&mut self, seed: impl for<'de> DeserializeSeed<'de, Value = T>) -> Option<Result<Entry<T>>> {
        self.next_with(|root| root.read(seed))
    }

    /// Books the bits of the next message, for the command.
    #[doc(hidden)]
    pub fn next_measured(&mut self, ledger: &mut dyn Ledger) -> Option<Result<Entry<()>>> {
        self.next_with(|root| root.measure(ledger))
    }

    fn next_with<T>(&mut self, read: impl FnOnce(Root<'_, '_>) -> Result<T>) -> Option<Result<Entry<T>>> {
        let mut read = Some(read);
        loop {
            if let Some(item) = self.unpacker.next_with(&mut read) {
                return Some(item);
            } else if self.waiting.is_empty() && self.unpacker.has_all == self.has_ended {
                return self.judge_end().map(Err);
            }
            self.unpacker.scanner.room().extend(core::mem::take(&mut self.waiting));
            self.unpacker.has_all = self.has_ended;
        }
    }

    /// The next error that the end of the bytes so far brings to light.
    fn judge_end(&mut self) -> Option<Error> {
        if !self.has_ended || self.has_judged_end {
            return self.unpacker.loss_so_far().err();
        }
        let tail = self.unpacker.scanner.tail();
        if let Err(loss) = self.unpacker.loss_before(tail.next_number) {
            return Some(loss);
        }
        self.has_judged_end = true;
        let (_, start) = self.unpacker.scanner.damage().filter(|_| tail.is_damaged)?;
        match self.unpacker.scanner.mark {
            None => Some(not_a_recording(start)),
            Some(_) => Some(damaged_end(tail.offset, tail.next_number)),
        }
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("next_number", &self.unpacker.selection.numbers.start).finish_non_exhaustive()
    }
}
