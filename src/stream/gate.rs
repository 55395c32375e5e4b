//! Keeps a byte stream's messages from a reader until their type has been announced and is the reader's.

use super::announcement;
use crate::frame::{Event, Input, Splitter, Step};

/// It sits in the splitter's slow path, which the first message and every announcement take.
#[derive(Clone, Copy)]
pub(crate) struct Gate {
    pub(super) own: u64,
    pub(super) announced: Option<u64>,
    /// Always [`next`]. As a pointer, it is linked only into programs that check types.
    pub(super) next: fn(&mut Self, &mut Splitter, &mut [u8], Input) -> Step,
}

impl Gate {
    pub(super) fn new(own: u64, announced: Option<u64>) -> Self {
        Self { own, announced, next }
    }
}

/// [`Splitter::next`], behind any announcements. What it refuses stays in the buffer, and is refused again.
fn next(gate: &mut Gate, splitter: &mut Splitter, buffer: &mut [u8], input: Input) -> Step {
    let mut used = 0;
    let error = loop {
        let rest = &mut buffer[used..];
        if !announcement::starts(rest) || !splitter.is_between_messages() {
            if gate.announced == Some(gate.own) {
                return splitter.next(rest, input).behind(used);
            }
            match announcement::compare(gate.announced, gate.own) {
                Err(error) if !rest.is_empty() => break error,
                _ => return Step { used, event: Event::Wait },
            }
        }
        if rest.len() < announcement::LEN && input == Input::Open {
            return Step { used, event: Event::Wait };
        }
        if let Err(error) = announcement::read(rest).and_then(|other| announcement::compare(Some(other), gate.own)) {
            break error;
        }
        gate.announced = Some(gate.own);
        splitter.pass(announcement::LEN);
        used += announcement::LEN;
    };
    Step { used, event: Event::Failed(splitter.locate_next(error)) }
}
