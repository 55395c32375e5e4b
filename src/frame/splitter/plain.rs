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
use super::{Event, Found, Input, Step};
use crate::error::{Error, Result, error};
use crate::frame::header::{Header, Message, truncated};
use crate::frame::settings::{OnFault, Settings};

#[derive(Clone, Copy)]
pub(super) enum Plain {
    Between,
    Dropping { start: u64, end: u64 },
    Cut,
}

impl Plain {
    #[inline]
    pub(super) fn next(&mut self, progress: &mut Progress, settings: &Settings, buffer: &[u8], input: Input) -> Step {
        match *self {
            Self::Dropping { start, end } => self.drop_until(start..end, progress, settings, buffer, input),
            _ if buffer.is_empty() => progress.wait(0),
            Self::Between => self.next_message(progress, settings, buffer, input),
            Self::Cut => {
                progress.failed(error!(Truncated, "more input follows a message that was reported as cut off"))
            }
        }
    }

    #[inline]
    fn next_message(&mut self, progress: &mut Progress, settings: &Settings, buffer: &[u8], input: Input) -> Step {
        let header = match Header::parse(buffer) {
            Ok(header) => header,
            Err(error) => return progress.failed(error),
        };
        if let Some(header) = header {
            match settings.limits.check_size(header.message_len()) {
                Ok(len) if len <= buffer.len() => return progress.found(0, header.len, len),
                Ok(_) => {}
                Err(error) if settings.on_fault == OnFault::Stop => return progress.failed(error),
                Err(error) => return self.start_dropping(error, header.message_len(), progress, buffer, input),
            }
        }
        if input == Input::Open {
            return progress.wait(0);
        }
        let error = truncated(buffer.len() as u64, header.map(Header::message_len));
        match settings.on_fault {
            OnFault::Stop => progress.failed(error),
            OnFault::Recover => self.cut_off(error, (progress.count + 1, progress.position), progress, buffer, input),
        }
    }

    #[cold]
    fn start_dropping(&mut self, error: Error, len: u64, progress: &mut Progress, buffer: &[u8], input: Input) -> Step {
        let (start, end) = (progress.position, progress.position + len);
        progress.gap = true;
        if len <= buffer.len() as u64 {
            progress.intact_until = end;
            return progress.skipped(len as usize, error, start, end);
        }
        *self = Self::Dropping { start, end };
        progress.held = (input == Input::Paused).then(|| Held::of(buffer));
        progress.skipped(0, error, start, end)
    }

    #[cold]
    fn drop_until(
        &mut self,
        core::ops::Range { start, end }: core::ops::Range<u64>,
        progress: &mut Progress,
        settings: &Settings,
        buffer: &[u8],
        input: Input,
    ) -> Step {
        let buffer_end = progress.position + buffer.len() as u64;
        if end <= buffer_end {
            let dropped = (end - progress.position) as usize;
            (*self, progress.position, progress.intact_until) = (Self::Between, end, end);
            self.next(progress, settings, &buffer[dropped..], input).behind(dropped)
        } else if input == Input::Open {
            progress.wait(buffer.len())
        } else {
            let error = truncated(buffer_end - start, Some(end - start));
            self.cut_off(error, (progress.count, start), progress, buffer, input)
        }
    }

    /// Reports that the input stops inside message `number`, which lies at `start`.
    #[cold]
    fn cut_off(
        &mut self,
        error: Error,
        (number, start): (u64, u64),
        progress: &mut Progress,
        buffer: &[u8],
        input: Input,
    ) -> Step {
        let buffer_end = progress.position + buffer.len() as u64;
        let event = Event::Skipped(error.in_stream(number, start).skipping(buffer_end - start));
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
