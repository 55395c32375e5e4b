//! The kind and the words of an error, kept with or without an allocator.

use core::fmt::{self, Write};

use super::{Cause, ErrorKind};
use crate::target::SMALL;

/// Formatted words can quote their input, so they are cut at this many bytes.
const CAPACITY: usize = match (cfg!(feature = "alloc"), SMALL) {
    (true, _) => 4096,
    (false, false) => 110,
    (false, true) => 54,
};

/// The kind is in here so that, with no allocator, it fills the buffer's last word and holds the enum's tag.
pub(super) enum Text {
    Deferred(ErrorKind, Hints, Cause),
    Formatted(ErrorKind, Buffer),
}

impl Text {
    #[inline(always)]
    pub(super) fn of(cause: Cause) -> Self {
        Self::Deferred(cause.kind(), Hints::default(), cause)
    }

    #[inline(always)]
    pub(super) fn formatted(kind: ErrorKind, words: fmt::Arguments<'_>) -> Self {
        let mut buffer = Buffer::new();
        // Formatting fails when the buffer is full, and the start is worth keeping.
        _ = fmt::write(&mut buffer, words);
        Self::Formatted(kind, buffer)
    }

    pub(super) fn kind(&self) -> ErrorKind {
        let (Self::Deferred(kind, ..) | Self::Formatted(kind, _)) = self;
        *kind
    }

    pub(super) fn add_hint(&mut self, hint: &'static str) {
        match self {
            Self::Deferred(_, hints, _) => hints.extend([hint]),
            Self::Formatted(_, buffer) => _ = buffer.write_str("; ").and_then(|()| buffer.write_str(hint)),
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Deferred(_, hints, cause) => {
                write!(f, "{cause}")?;
                hints.iter().try_for_each(|hint| write!(f, "; {hint}"))
            }
            Self::Formatted(_, buffer) => buffer.fmt(f),
        }
    }
}

/// Escapes control characters: quoted input must not steer a terminal or forge a line in a log.
fn escape(text: &str, mut push: impl FnMut(char) -> fmt::Result) -> fmt::Result {
    text.chars().try_for_each(|character| {
        if character.is_control() { character.escape_default().try_for_each(&mut push) } else { push(character) }
    })
}

#[cfg(feature = "alloc")]
type Hints = alloc::vec::Vec<&'static str>;

/// Only with an allocator can an error get a second hint.
#[cfg(not(feature = "alloc"))]
#[derive(Default)]
pub(super) struct Hints(Option<&'static str>);

#[cfg(not(feature = "alloc"))]
impl Hints {
    fn extend(&mut self, [hint]: [&'static str; 1]) {
        self.0 = Some(hint);
    }

    fn iter(&self) -> impl Iterator<Item = &'static str> {
        self.0.into_iter()
    }
}

/// Escaped text.
#[cfg(feature = "alloc")]
pub(super) struct Buffer(alloc::string::String);

#[cfg(feature = "alloc")]
impl Buffer {
    fn new() -> Self {
        Self(alloc::string::String::new())
    }

    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(feature = "alloc")]
impl Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        escape(text, |character| match self.0.len() + character.len_utf8() {
            ..=CAPACITY => self.0.write_char(character),
            _ => Err(fmt::Error),
        })
    }
}

/// Text that is escaped only when it is printed. It may end inside a character.
#[cfg(not(feature = "alloc"))]
pub(super) struct Buffer {
    len: u8,
    bytes: [u8; CAPACITY],
}

#[cfg(not(feature = "alloc"))]
impl Buffer {
    #[inline(always)]
    fn new() -> Self {
        Self { len: 0, bytes: [0; CAPACITY] }
    }

    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.bytes[..self.len.into()].utf8_chunks().next().map_or("", |chunk| chunk.valid());
        escape(text, |character| f.write_char(character))
    }
}

#[cfg(not(feature = "alloc"))]
impl Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for &byte in text.as_bytes() {
            *self.bytes.get_mut(usize::from(self.len)).ok_or(fmt::Error)? = byte;
            self.len += 1;
        }
        Ok(())
    }
}
