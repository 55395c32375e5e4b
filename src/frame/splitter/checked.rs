//! Splits a checked stream, where each message proves itself.
//!
//! | State | At the front of the buffer | Strict | Recovering |
//! |---|---|---|---|
//! | `InStep` | an intact message | deliver it | deliver it |
//! | | one of the other format | fail | report it |
//! | | part of one, and more may come | wait | wait |
//! | | anything else, also a message over the limit | fail | `Searching`, from the next byte |
//! | `Searching` | an intact message, the deadline, or no more input | | report the stretch; `InStep` |
//! | `Joining` | the head of a message that depends on no other | `InStep` | `InStep` |
//! | | anything else | drop it | drop it |

use super::claims::Claims;
use super::progress::Progress;
use super::verifier::{Flaw, Verifier};
use super::{Found, Input, Reported, Step};
use crate::error::{Cause, Error, Result};
use crate::frame::envelope::{self, Contents, ENVELOPE_LEN, Head, SHORTEST};
use crate::frame::header::CHECKED_MARK;
use crate::frame::settings::{Format, OnFault, Settings};
use crate::limits::Limits;

/// Endless garbage is reported after this many bytes, or after two of the largest messages if that is more.
const LONGEST_SILENT_SEARCH: u64 = 1 << 20;

#[derive(Clone)]
pub(super) struct Checked {
    state: State,
    pub(super) verifier: Verifier,
    claims: Claims,
    /// The end of the last message delivered.
    delivered_until: u64,
}

#[derive(Clone, Copy)]
enum State {
    InStep,
    Searching(Search),
    Joining,
}

#[derive(Clone, Copy)]
struct Search {
    start: u64,
    cause: Flaw,
    /// Where it is reported if no message has been found by then.
    deadline: u64,
}

impl Search {
    fn new(start: u64, cause: Flaw, limits: Limits) -> Self {
        let reach = match cause {
            Flaw::TooLarge(size) => size + ENVELOPE_LEN as u64,
            _ => LONGEST_SILENT_SEARCH.max((limits.max_message_size() as u64).saturating_mul(2)),
        };
        Self { start, cause, deadline: start.saturating_add(reach) }
    }
}

impl Checked {
    pub(super) const fn new() -> Self {
        Self { state: State::InStep, verifier: Verifier::new(), claims: Claims::NONE, delivered_until: 0 }
    }

    pub(super) fn joining() -> Self {
        Self { state: State::Joining, ..Self::new() }
    }

    pub(super) fn is_in_step(&self) -> bool {
        matches!(self.state, State::InStep)
    }

    pub(super) fn next(
        &mut self,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let State::Joining = self.state else { return self.next_joined(progress, settings, buffer, input) };
        self.join(progress, settings, buffer, input)
    }

    /// [`next`](Self::next) for a splitter that is not joining.
    #[inline]
    pub(super) fn next_joined(
        &mut self,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let known = match self.state {
            State::Searching(_) => None,
            _ if buffer.is_empty() => return progress.wait(0),
            _ => match self.verifier.verify(buffer, progress.position, settings.limits) {
                Ok((head, len)) if head.contents.format() != settings.format => {
                    return other_format(progress, settings, len);
                }
                Ok((head, len)) => {
                    self.delivering(head, progress, &buffer[..len]);
                    return progress.found(ENVELOPE_LEN, head.header.len, len);
                }
                Err(Flaw::Incomplete { .. }) if input == Input::Open => return progress.wait(0),
                Err(flaw) if settings.on_fault == OnFault::Stop => return fail(flaw, progress, settings),
                Err(flaw) => Some(flaw),
            },
        };
        self.search(known, progress, settings, buffer, input)
    }

    /// Gives up a search, so that it can be made again over bytes that may have changed.
    #[cfg(feature = "std")]
    pub(super) fn rewind(&mut self, progress: &mut Progress) {
        self.verifier.forget_sums();
        if let State::Searching(Search { start, .. }) = self.state {
            (self.state, self.claims) = (State::InStep, Claims::NONE);
            (progress.position, progress.intact_until) = (start, progress.intact_until.min(start));
        }
    }

    /// Where the stretch starts that has been searched and not yet reported.
    #[cfg(feature = "std")]
    pub(super) fn searching_from(&self) -> Option<u64> {
        if let State::Searching(search) = self.state { Some(search.start) } else { None }
    }

    /// The message that must be all of `frame`.
    pub(super) fn only(&mut self, progress: &mut Progress, settings: &Settings, frame: &[u8]) -> Result<Found> {
        let verdict = self.verifier.verify(frame, progress.position, settings.limits);
        let (head, len) = verdict.map_err(|flaw| Error::of(flaw.cause(progress.intact_until == 0, settings.limits)))?;
        if head.contents.format() != settings.format {
            return Err(Error::of(wrong_format(settings.format)));
        }
        super::expect_whole_frame(len, frame)?;
        self.delivering(head, progress, frame);
        Ok(progress.accept(ENVELOPE_LEN, head.header.len, len))
    }

    #[inline]
    fn delivering(&mut self, head: Head, progress: &Progress, frame: &[u8]) {
        self.verifier.delivered(head, frame);
        self.delivered_until = progress.position + frame.len() as u64;
    }

    /// Starts a search at the `known` flaw at the front of the buffer, or goes on with one.
    #[cold]
    #[inline(never)]
    fn search(
        &mut self,
        mut known: Option<Flaw>,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        if let Some(flaw) = known {
            self.state = State::Searching(Search::new(progress.position, flaw, settings.limits));
        }
        let State::Searching(search) = self.state else { return progress.wait(0) };
        let end = (search.deadline - progress.position).min(buffer.len() as u64) as usize;
        let (mut at, mut in_vain) = (0, true);
        while at < end {
            let here = progress.position + at as u64;
            match known.take().map_or_else(|| self.verifier.verify(&buffer[at..], here, settings.limits), Err) {
                Ok(_) => {
                    (self.claims, in_vain) = (Claims::NONE, false);
                    break;
                }
                Err(Flaw::Incomplete { .. }) if input == Input::Open => break,
                // Right behind the message that it should follow, a sequel can be judged, and has failed.
                Err(Flaw::Chain(_)) if here == self.delivered_until => {}
                Err(Flaw::TooLarge(size) | Flaw::Orphan(size) | Flaw::Chain(size)) => {
                    self.claims.add(here + size + ENVELOPE_LEN as u64);
                }
                Err(_) => {}
            }
            // A lost byte moves the next message into what this one claims, so the search skips nothing.
            at += 1;
            at += buffer[at..end].iter().position(|&byte| byte == CHECKED_MARK).unwrap_or(end - at);
            self.claims.settle(progress.position + at as u64, &mut progress.intact_until);
        }
        if in_vain && input == Input::Open && progress.position + (at as u64) < search.deadline {
            return progress.wait(at);
        }
        self.end_search(search, at, in_vain, progress, settings)
    }

    /// Reports the search that ends `at` bytes into the buffer, `in_vain` or at a message.
    fn end_search(
        &mut self,
        search: Search,
        at: usize,
        in_vain: bool,
        progress: &mut Progress,
        settings: &Settings,
    ) -> Step<Reported> {
        self.state = State::InStep;
        if in_vain && matches!(search.cause, Flaw::TooLarge(_)) {
            self.verifier.passed_over();
        }
        let cause = match search.cause {
            Flaw::Incomplete { .. } if !in_vain || progress.intact_until > search.start => Cause::CutByNext,
            flaw => flaw.cause(in_vain && progress.intact_until == 0, settings.limits),
        };
        progress.skipped(at, cause, search.start, progress.position + at as u64)
    }

    #[cold]
    fn join(&mut self, progress: &mut Progress, settings: &Settings, buffer: &[u8], input: Input) -> Step<Reported> {
        let Some((at, _)) = envelope::heads(buffer).find(|(_, head)| head.contents != Contents::Sequel) else {
            // Whatever was passed over may be whole.
            progress.intact_until = progress.position + buffer.len() as u64;
            return progress.wait(buffer.len().saturating_sub(SHORTEST - 1));
        };
        progress.position += at as u64;
        (self.state, progress.intact_until) = (State::InStep, progress.position);
        self.next_joined(progress, settings, &buffer[at..], input).behind(at)
    }
}

/// Stops a strict reader.
#[cold]
fn fail(flaw: Flaw, progress: &mut Progress, settings: &Settings) -> Step<Reported> {
    let step = progress.failed(flaw.cause(progress.count == 0, settings.limits));
    if progress.count == 0 && matches!(flaw, Flaw::NoEnvelope | Flaw::Zeros | Flaw::Mark | Flaw::Orphan(_)) {
        progress.add_hint("to join a checked stream in the middle, use .recovering()");
    }
    step
}

fn wrong_format(ours: Format) -> Cause {
    if ours == Format::Described { Cause::IsCompact } else { Cause::IsDescribed }
}

#[cold]
fn other_format(progress: &mut Progress, settings: &Settings, len: usize) -> Step<Reported> {
    let cause = wrong_format(settings.format);
    if settings.on_fault == OnFault::Stop {
        return progress.failed(cause);
    }
    progress.intact_until = progress.position + len as u64;
    progress.skipped(len, cause, progress.position, progress.intact_until)
}
