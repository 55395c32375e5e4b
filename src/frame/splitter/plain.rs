//! Splits a plain stream, where only a header says where the next message starts.
//!
//! | State | At the front of the buffer | Strict | Recovering |
//! |---|---|---|---|
//! | `Between` | a whole message | deliver it | deliver it |
//! | | a bad header | fail | fail: nothing marks the next message |
//! | | a message over the limit | fail | report it; `Dropping` until its end |
//! | | part of a message, and no more input | fail | report it; `Cut` if the input has ended |
//! | `Dropping` | the end of that message | | `Between` |
//! | | less, and no more input | | report it; `Cut` if the input has ended |
//! | `Cut` | anything | | fail: it would be misread |

use super::held::Held;
use super::progress::Progress;
use super::{Event, Found, Input, Reported, Step};
use crate::error::{Cause, Result};
use crate::frame::header::{Header, Message};
use crate::frame::settings::{OnFault, Settings};

#[derive(Clone, Copy)]
pub(super) enum Plain {
    Between,
    Dropping { start: u64, end: u64 },
    Cut,
}

impl Plain {
    #[inline]
    pub(super) fn next(
        &mut self,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let mut dropped = 0;
        if let Self::Dropping { start, end } = *self {
            let buffer_end = progress.position + buffer.len() as u64;
            if end > buffer_end && input == Input::Open {
                return progress.wait(buffer.len());
            } else if end > buffer_end {
                return self.cut_off(Some(end - start), (progress.count, start), progress, buffer, input);
            }
            dropped = (end - progress.position) as usize;
            (*self, progress.position, progress.intact_until) = (Self::Between, end, end);
        }
        let step = match (*self, &buffer[dropped..]) {
            (_, []) => progress.wait(0),
            (Self::Cut, _) => progress.failed(Cause::InputAfterCut),
            (_, rest) => self.next_message(progress, settings, rest, input),
        };
        step.behind(dropped)
    }

    #[inline]
    fn next_message(
        &mut self,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let header = match Header::judge(buffer) {
            Ok(header) => header,
            Err(fault) => return progress.failed(fault.cause()),
        };
        let expected = header.map(Header::message_len);
        if let (Some(header), Some(len)) = (header, expected) {
            if len > settings.limits.max_message_size() as u64 {
                let cause = settings.limits.exceeded_by(len);
                return match settings.on_fault {
                    OnFault::Stop => progress.failed(cause),
                    OnFault::Recover => self.start_dropping(cause, len, progress, buffer, input),
                };
            }
            if len <= buffer.len() as u64 {
                return progress.found(0, header.len, len as usize);
            }
        }
        match settings.on_fault {
            _ if input == Input::Open => progress.wait(0),
            OnFault::Stop => progress.failed(Cause::truncated(buffer.len() as u64, expected)),
            OnFault::Recover => {
                self.cut_off(expected, (progress.count + 1, progress.position), progress, buffer, input)
            }
        }
    }

    #[cold]
    fn start_dropping(
        &mut self,
        cause: Cause,
        len: u64,
        progress: &mut Progress,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let (start, end) = (progress.position, progress.position + len);
        progress.gap = true;
        let mut used = 0;
        if len <= buffer.len() as u64 {
            (used, progress.intact_until) = (len as usize, end);
        } else {
            *self = Self::Dropping { start, end };
            progress.held = (input == Input::Paused).then(|| Held::of(buffer));
        }
        progress.skipped(used, cause, start, end)
    }

    /// Reports that the input stops inside message `number`, which lies at `start` and has the `expected` length.
    #[cold]
    fn cut_off(
        &mut self,
        expected: Option<u64>,
        (number, start): (u64, u64),
        progress: &mut Progress,
        buffer: &[u8],
        input: Input,
    ) -> Step<Reported> {
        let buffer_end = progress.position + buffer.len() as u64;
        progress.report(Cause::truncated(buffer_end - start, expected), number, start, buffer_end);
        let event = Event::Skipped(Reported);
        if input == Input::Paused {
            progress.held = Some(Held::of(buffer));
            return Step { used: 0, event };
        }
        (*self, progress.count, progress.position) = (Self::Cut, number, buffer_end);
        Step { used: buffer.len(), event }
    }
}

/// The message that must be all of `frame`.
#[inline]
pub(super) fn only(progress: &mut Progress, settings: &Settings, frame: &[u8]) -> Result<Found> {
    let (message, rest) = Message::split_from(frame, settings.limits)?;
    super::expect_whole_frame(frame.len() - rest.len(), frame)?;
    Ok(progress.accept(0, message.header_len, frame.len()))
}
