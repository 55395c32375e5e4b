//! The splitter of firmware: a recovering one, for a compact byte stream that never pauses.
//!
//! It has the states of [`Splitter`](super::Splitter), and reaches them through a function that is chosen along with the
//! framing. So a program links only the framing that it asks for.

use super::checked::Checked;
use super::plain::Plain;
use super::progress::Progress;
use super::{Event, Input, Reported, Step};
use crate::error::{Error, ErrorKind};
use crate::frame::foreign::Foreign;
use crate::frame::header;
use crate::frame::settings::{Format, Framing, Settings};
use crate::limits::Limits;

pub(crate) struct LeanSplitter {
    step: fn(&mut Self, Limits, &mut [u8], Input) -> Step<Reported>,
    progress: Progress,
    plain: Plain,
    checked: Checked,
    foreign: Option<Foreign>,
}

impl LeanSplitter {
    #[inline(always)]
    pub(crate) const fn new(framing: Framing) -> Self {
        let (progress, plain) = (Progress::START, Plain::Between);
        let mut splitter = Self { step: Self::step_plain, progress, plain, checked: Checked::new(), foreign: None };
        splitter.set_framing(framing);
        splitter
    }

    #[inline(always)]
    pub(crate) const fn set_framing(&mut self, framing: Framing) {
        self.step = match framing {
            Framing::Plain => Self::step_plain,
            Framing::Checked => Self::step_checked,
        };
    }

    /// Starts anew on another stream.
    pub(crate) fn start_again(&mut self) {
        *self = Self { step: self.step, ..Self::new(Framing::Plain) };
    }

    /// Looks at the unused input. A checked message is unwrapped in place.
    #[inline(always)]
    pub(crate) fn next(&mut self, limits: Limits, buffer: &mut [u8], input: Input) -> Step<Reported> {
        if cfg!(feature = "alloc") && self.progress.position == 0 {
            self.foreign = header::foreign(buffer);
        }
        (self.step)(self, limits, buffer, input)
    }

    /// The error that [`Reported`] stands for.
    pub(crate) fn error(&self) -> Error {
        self.progress.error(self.foreign)
    }

    pub(crate) fn error_kind(&self) -> ErrorKind {
        self.progress.cause().kind()
    }

    /// Places an error in the stream. It comes from the message just found, which is `len` bytes long.
    #[cold]
    #[inline(never)]
    pub(crate) fn locate(&self, error: &mut Error, len: usize, envelope_len: usize) {
        error.note_place(self.progress.count, self.progress.position - len as u64);
        error.note_skipped((len + envelope_len) as u64);
        super::name_foreign(self.foreign, error);
    }

    fn step_plain(&mut self, limits: Limits, buffer: &mut [u8], input: Input) -> Step<Reported> {
        self.plain.next(&mut self.progress, &settings(limits), buffer, unpaused(input))
    }

    fn step_checked(&mut self, limits: Limits, buffer: &mut [u8], input: Input) -> Step<Reported> {
        let step = self.checked.next_joined(&mut self.progress, &settings(limits).checked(), buffer, unpaused(input));
        if let Event::Message(found) = &step.event {
            found.open(buffer);
        }
        step
    }
}

/// Spelled out, like [`unpaused`], so that the compiler drops what only other splitters need.
#[inline(always)]
fn settings(limits: Limits) -> Settings {
    Settings::of(Format::Compact).recovering().with_limits(limits)
}

#[inline(always)]
fn unpaused(input: Input) -> Input {
    if input == Input::Open { Input::Open } else { Input::Ended }
}
