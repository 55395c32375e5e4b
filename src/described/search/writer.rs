//! The writer of one message, on which the rest of this folder builds.

use alloc::boxed::Box;
use core::mem;

use super::arrays::Collecting;
use super::memory::WriterMemory;
use crate::bits::Store;
use crate::described::schema::place::Place;
use crate::described::schema::slots::ROOT;
use crate::described::version::CoderSet;
use crate::described::wire::writer::WireWriter;
use crate::error::{Error, Result, error};
use crate::format::secret::acknowledge_mark;
use crate::limits::Limits;

pub struct Writer<'a> {
    pub wire: WireWriter<'a>,
    pub memory: Box<WriterMemory>,
    pub coding: Coding,
    pub remember_strings: bool,
    /// The rest is for version 3. Whether no message will follow this one, so that a history would be wasted.
    pub stands_alone: bool,
    pub collecting: Option<Collecting>,
    /// Whether this message is part of a survey, and whether its next value is.
    pub has_survey: bool,
    pub is_surveying: bool,
    /// Whether a part of the value failed. A `Serialize` implementation may have swallowed that error.
    failed: bool,
}

/// How numbers and bools are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Coding {
    /// By version 1's coders.
    Adaptive,
    /// By version 2's, and by version 3's.
    Compressed,
    Tracking,
    /// As they are, in any version.
    Secret,
}

impl Coding {
    #[inline(always)]
    pub fn compresses(self) -> bool {
        matches!(self, Self::Compressed | Self::Tracking)
    }
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub fn begin(store: Store<'a>, envelope: usize, limits: Limits, mut memory: Box<WriterMemory>) -> Self {
        if memory.messages_since_restart() == 0 {
            memory.forget();
        }
        memory.state.begin_message();
        let wire = WireWriter::new(store, envelope, limits, memory.version, mem::take(&mut memory.surprises));
        let coding = match memory.version.coders() {
            CoderSet::Adaptive => Coding::Adaptive,
            CoderSet::Compressing => Coding::Compressed,
            CoderSet::Tracking => Coding::Tracking,
        };
        Self {
            wire,
            memory,
            coding,
            remember_strings: true,
            stands_alone: false,
            collecting: None,
            has_survey: false,
            is_surveying: false,
            failed: false,
        }
    }

    #[inline]
    pub fn open(&mut self) -> Result<Place> {
        if self.wire.steps() > 0 {
            return Err(error!(InvalidValue, "a message holds one value, and this serializer has had its own"));
        }
        self.wire.open(self.memory.messages == 0, self.memory.dictionary)?;
        if self.coding == Coding::Tracking && !self.stands_alone {
            self.has_survey = self.memory.planner().survey.begin_message();
            self.is_surveying = self.has_survey;
        }
        Ok(Place::new(ROOT, self.wire.limits.max_depth()))
    }

    #[inline(never)]
    pub fn end(&mut self) -> Result<&'a mut [u8]> {
        if self.wire.steps() == 0 {
            return Err(error!(InvalidValue, "no value was serialized"));
        } else if self.failed {
            return Err(ignored());
        }
        self.wire.close(self.memory.messages == 0)
    }

    /// Readies the memory for the next message. If this one was not `sent`, that starts afresh and the reader stays
    /// in step.
    #[inline(always)]
    pub fn put_away(&mut self, sent: bool) {
        self.memory.messages = if sent { self.memory.messages + 1 } else { 0 };
        mem::swap(&mut self.memory.surprises, &mut self.wire.surprises);
        if self.coding == Coding::Tracking && sent && !self.stands_alone {
            self.memory.end_surveyed_message(self.wire.steps());
        }
        self.memory.tidy();
    }

    /// Passes on the outcome of writing a part, and remembers a failure.
    #[inline(always)]
    pub fn noting(&mut self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|_| self.failed = true)
    }

    /// Runs `write` with nothing remembered, copied or compared.
    pub fn secretly(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = (mem::replace(&mut self.coding, Coding::Secret), mem::replace(&mut self.remember_strings, false));
        let survey = (mem::take(&mut self.has_survey), mem::take(&mut self.is_surveying));
        acknowledge_mark();
        let outcome = write(self);
        ((self.coding, self.remember_strings), (self.has_survey, self.is_surveying)) = (before, survey);
        self.noting(outcome)
    }
}

#[cold]
pub fn ignored() -> Error {
    error!(InvalidValue, "a part of the value failed, and its error was ignored")
}
