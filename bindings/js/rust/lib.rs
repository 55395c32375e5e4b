//! The WebAssembly half of the JavaScript package. Values cross on a tape, so a message takes one call.

mod recording;
mod settings;
mod stream;
#[cfg(feature = "write")]
mod write;

use std::cell::Cell;
use std::fmt::Write;

use gelasia_bindings::tape::{Capture, Captured};
use gelasia_bindings::{Failure, Names};
use wasm_bindgen::JsValue;

/// What is thrown: the parts of a failure as lines, for `src/error.ts`.
pub struct Thrown(Box<Failure>);

type Result<T> = std::result::Result<T, Thrown>;

impl<E: Into<Box<Failure>>> From<E> for Thrown {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl From<Thrown> for JsValue {
    fn from(Thrown(failure): Thrown) -> Self {
        let (lost_start, lost_stop) = failure.lost_messages.map(|lost| (lost.start, lost.end)).unzip();
        let dictionary = failure.missing_dictionary.map(u64::from);
        let mut lines = format!("{:?}\n", failure.kind);
        for number in [failure.offset, failure.message_number, failure.skipped, dictionary, lost_start, lost_stop] {
            _ = number.map(|number| write!(lines, "{number}"));
            lines.push('\n');
        }
        _ = write!(lines, "{}\n{}", failure.path.unwrap_or_default(), failure.text);
        Self::from_str(&lines)
    }
}

/// Reads a message onto the tape. Gives the address of a header for `src/read.ts`, or 0 if there is no message.
///
/// The header has the addresses of the words, the bytes and the text, the text's length, and then `extra`.
fn capture<const N: usize>(read: impl FnOnce() -> Option<Result<(Captured, [u32; N])>>) -> Result<usize> {
    thread_local! {
        /// False once names may have been numbered on a tape that JavaScript never saw.
        static NAMES_ARE_SHARED: Cell<bool> = const { Cell::new(false) };
    }
    Capture::with(|capture| {
        capture.tape.clear();
        if !NAMES_ARE_SHARED.replace(false) {
            capture.names = Some(Names::new());
        }
    });
    let read = read().transpose()?;
    NAMES_ARE_SHARED.set(true);
    let Some((Captured, extra)) = read else { return Ok(0) };
    Ok(Capture::with(|Capture { tape, .. }| {
        let start = tape.words.len();
        tape.words.reserve(4 + N);
        let header =
            [tape.words.as_ptr().addr(), tape.bytes.as_ptr().addr(), tape.text.as_ptr().addr(), tape.text.len()];
        tape.words.extend_from_slice(&header.map(|word| word as u32));
        tape.words.extend_from_slice(&extra);
        tape.words[start..].as_ptr().addr()
    }))
}
