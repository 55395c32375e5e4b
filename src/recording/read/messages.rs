//! The iterator over a recording: it brings the unpacker the stretches that the plan names, file after file.

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Range, RangeBounds};
use core::{fmt, time::Duration};
use std::io::{self, Read, Seek};

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::plan::{Plan, Span};
use super::recording::Recording;
use super::selection::Selection;
use super::unpacker::{Entry, Unpacker, damaged_end};
use super::volume::fill;
use crate::described::Root;
use crate::described::usage::Ledger;
use crate::error::{Error, Result, error};
use crate::io::is_stall;
use crate::recording::format::scanner::Tail;

/// How long a follower that has read everything leaves the recording alone.
const PAUSE: Duration = Duration::from_millis(20);

/// The wanted messages of a [`Recording`], each read as a `T`.
///
/// It goes on after an error. Damage is one error, whose [`lost_messages`](crate::Error::lost_messages) are those that
/// cannot be read; a message that does not fit `T` costs only itself. An error of I/O ends it, unless that is
/// `WouldBlock` or `TimedOut`.
#[must_use]
pub struct Messages<'r, R, T> {
    recording: Held<'r, R>,
    unpacker: Box<Unpacker>,
    plan: Plan,
    stage: Stage,
    follows: bool,
    waits: bool,
    value: PhantomData<fn() -> T>,
}

pub(super) enum Held<'r, R> {
    Borrowed(&'r mut Recording<R>),
    Owned(Box<Recording<R>>),
}

enum Stage {
    /// It must find the file of the next wanted message.
    BetweenFiles,
    BetweenSpans,
    Reading(Span),
    /// It has read the last file, or the last that it wants.
    Ending,
    Ended,
}

impl<'r, R: Read + Seek, T> Messages<'r, R, T> {
    pub(super) fn new(recording: Held<'r, R>, selection: Selection) -> Self {
        let mut unpacker = Box::new(Unpacker::new(recording.settings.clone(), selection));
        unpacker.stop = 0;
        let (plan, stage) = (Plan::default(), Stage::BetweenFiles);
        Self { recording, unpacker, plan, stage, follows: false, waits: false, value: PhantomData }
    }

    /// Keeps only the messages with a time in this range of nanoseconds.
    pub fn between(mut self, nanos: impl RangeBounds<i64>) -> Self {
        self.unpacker.selection.narrow_to(nanos);
        self
    }

    /// Keeps only the messages of this topic, and of any other that is named so.
    ///
    /// A topic is the name of an enum's variant. As in JSON, a bare string and a map with one key have one too.
    /// Segments in which an enum never took that variant are not read.
    pub fn topic(mut self, name: &str) -> Self {
        self.unpacker.selection.topics.push(name.into());
        self.replanned()
    }

    /// Also reads what is written from now on. `None` then means that there is nothing new yet: ask again later.
    pub fn following(mut self) -> Self {
        (self.follows, self.unpacker.rereads) = (true, true);
        self.replanned()
    }

    pub(super) fn waiting(self) -> Self {
        Self { waits: true, ..self.following() }
    }

    fn replanned(mut self) -> Self {
        self.enter(Stage::BetweenFiles);
        self
    }

    /// The numbers of each segment that may hold a wanted message, found as they are needed and without reading them.
    ///
    /// They are the smallest [parts](Recording::parts), for work that must be done in order or on few of many.
    pub fn segments(mut self) -> impl Iterator<Item = Result<Range<u64>>> {
        (self.unpacker.selection.is_fine, self.follows) = (true, false);
        self.enter(Stage::BetweenFiles);
        core::iter::from_fn(move || {
            while self.unpacker.is_done() {
                match self.advance() {
                    Ok(true) => {}
                    outcome => return outcome.err().map(|error| Err(self.after(error))),
                }
            }
            let numbers = self.next_number()..self.unpacker.stop;
            self.unpacker.selection.pass(numbers.end);
            Some(Ok(numbers))
        })
    }

    /// The number to resume from: every wanted message before it has been delivered, or reported as lost.
    pub fn next_number(&self) -> u64 {
        self.unpacker.selection.numbers.start
    }

    /// Whether nothing more can come, even to a follower.
    pub fn has_ended(&self) -> bool {
        matches!(self.stage, Stage::Ended)
    }

    /// Like `next`, with a seed in the place of `T`. The seed sees only a message that is wanted.
    pub fn next_seed<V>(&mut self, seed: impl for<'de> DeserializeSeed<'de, Value = V>) -> Option<Result<Entry<V>>> {
        self.next_with(|root| root.read(seed))
    }

    /// Books the bits of the next message, for the command.
    #[doc(hidden)]
    pub fn next_measured(&mut self, ledger: &mut dyn Ledger) -> Option<Result<Entry<()>>> {
        self.next_with(|root| root.measure(ledger))
    }

    #[inline]
    fn next_with<V>(&mut self, read: impl FnOnce(Root<'_, '_>) -> Result<V>) -> Option<Result<Entry<V>>> {
        let mut read = Some(read);
        loop {
            if let Some(item) = self.unpacker.next_with(&mut read) {
                return Some(item);
            }
            match self.advance() {
                Ok(true) => {}
                Ok(false) if self.waits && !self.has_ended() => std::thread::sleep(PAUSE),
                Ok(false) => return None,
                Err(error) => return Some(Err(self.after(error))),
            }
        }
    }

    /// After a stall it looks for its place anew, and any other error of I/O ends it.
    #[cold]
    fn after(&mut self, error: Error) -> Error {
        if let Some(kind) = error.io_error_kind() {
            self.enter(if is_stall(&kind.into()) { Stage::BetweenFiles } else { Stage::Ended });
        }
        error
    }

    /// The unpacker rests in any stage but `Reading`.
    fn enter(&mut self, stage: Stage) {
        (self.stage, self.unpacker.stop) = (stage, 0);
    }

    /// The number after the last that can be delivered.
    fn end(&self) -> u64 {
        self.unpacker.selection.numbers.end.min(if self.follows { u64::MAX } else { self.recording.len() })
    }

    /// Takes one step for an unpacker that has nothing to give, and says whether there was one to take.
    #[inline(never)]
    fn advance(&mut self) -> Result<bool> {
        match &self.stage {
            Stage::Ended => return Ok(false),
            Stage::Ending => self.finish()?,
            _ if self.next_number() >= self.end() => self.enter(Stage::Ending),
            Stage::BetweenFiles => self.start_file()?,
            Stage::BetweenSpans => self.start_span()?,
            Stage::Reading(span) if self.unpacker.is_done() && span.numbers.end < u64::MAX => {
                self.enter(Stage::BetweenSpans)
            }
            Stage::Reading(_) if self.unpacker.is_done() || self.unpacker.has_all => self.end_file()?,
            Stage::Reading(span) => return self.read(span.bytes.end),
        }
        Ok(true)
    }

    fn start_file(&mut self) -> Result<()> {
        let number = self.next_number();
        self.recording.open_file_of(number)?;
        let volume = &self.recording.volume;
        if volume.size > 0 || volume.first > 0 {
            self.unpacker.selection.start_at(volume.first);
        }
        (self.plan, self.unpacker.scanner.mark) = (Plan::of(volume), volume.mark());
        let lost = self.next_number()..volume.first.min(self.end());
        self.enter(Stage::BetweenSpans);
        if lost.is_empty() {
            return Ok(());
        }
        self.unpacker.selection.pass(lost.end);
        Err(error!(Damaged, "the file has been pruned, or is missing").losing(lost))
    }

    fn start_span(&mut self) -> Result<()> {
        let (plan, selection) = (&mut self.plan, &self.unpacker.selection);
        let span = self.recording.source().map(|source| plan.next(source, selection)).transpose()?.flatten();
        let span = span.unwrap_or_else(|| Span::open(0, self.next_number()));
        let file_end = self.recording.next_file().unwrap_or(u64::MAX);
        self.unpacker.selection.pass(span.numbers.start.min(file_end));
        self.unpacker.jump(span.bytes.start);
        self.unpacker.stop = span.numbers.end.min(self.end()).min(file_end);
        self.stage = Stage::Reading(span);
        Ok(())
    }

    /// Reads on. The span should end at `expected_end`.
    fn read(&mut self, expected_end: u64) -> Result<bool> {
        let scanner = &mut self.unpacker.scanner;
        let end = if scanner.wanted() < expected_end { expected_end } else { u64::MAX };
        if self.recording.source().map(|source| fill(source, scanner, end)).transpose()?.unwrap_or(0) > 0 {
            return Ok(true);
        } else if !self.follows || self.recording.next_file().is_some() {
            self.unpacker.has_all = true;
            return Ok(true);
        }
        let sound_end = scanner.sound_end();
        scanner.rewind();
        if self.recording.source().map(|source| source.size()).transpose()?.is_some_and(|size| size < sound_end) {
            return Err(io::Error::other("the recording has become shorter than what has been read of it").into());
        }
        self.unpacker.loss_so_far()?;
        // A recorder finishes a file before it makes the next, so this one is then read to its end once more.
        self.recording.list_files()?;
        Ok(self.recording.next_file().is_some())
    }

    fn end_file(&mut self) -> Result<()> {
        let next_file = self.recording.next_file();
        next_file.into_iter().for_each(|first| self.unpacker.selection.start_at(first));
        let loss = self.unpacker.loss_before(next_file.unwrap_or(self.recording.len()));
        self.enter(if next_file.is_some_and(|first| first <= self.next_number()) {
            Stage::BetweenFiles
        } else {
            Stage::Ending
        });
        loss
    }

    /// Reports damage at the end of the recording, if what it has cost may be wanted.
    fn finish(&mut self) -> Result<()> {
        self.enter(Stage::Ended);
        let len = self.recording.len();
        if self.follows || self.unpacker.selection.numbers.end <= len {
            return Ok(());
        }
        match self.recording.tail {
            Tail { is_foreign: true, offset, .. } => {
                let error = error!(Damaged, "another recording follows; a recording's Decoder reads one after another");
                Err(error.losing(len..u64::MAX).in_recording(None, offset))
            }
            Tail { is_damaged: true, offset, .. } => Err(damaged_end(offset, len)),
            _ => Ok(()),
        }
    }
}

impl<R: Read + Seek, T: DeserializeOwned> Iterator for Messages<'_, R, T> {
    type Item = Result<Entry<T>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_seed(PhantomData)
    }
}

impl<R, T> fmt::Debug for Messages<'_, R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").field("numbers", &self.unpacker.selection.numbers).finish_non_exhaustive()
    }
}

impl<R> Deref for Held<'_, R> {
    type Target = Recording<R>;

    fn deref(&self) -> &Recording<R> {
        match self {
            Self::Borrowed(recording) => recording,
            Self::Owned(recording) => recording,
        }
    }
}

impl<R> DerefMut for Held<'_, R> {
    fn deref_mut(&mut self) -> &mut Recording<R> {
        match self {
            Self::Borrowed(recording) => recording,
            Self::Owned(recording) => recording,
        }
    }
}
