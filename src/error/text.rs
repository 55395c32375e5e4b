//! The kind and the words of an error, kept with or without an allocator.

use core::fmt::{self, Write};

use super::ErrorKind;

/// Messages can quote their input, so they are cut at this many bytes.
const CAPACITY: usize = if cfg!(feature = "alloc") { 4096 } else { 110 };

/// The kind is in here so that, with no allocator, it fills the buffer's last word and holds the enum's tag.
pub(super) enum Text {
    Literal(ErrorKind, &'static str),
    Formatted(ErrorKind, Buffer),
}

impl Text {
    pub(super) fn new(kind: ErrorKind, words: fmt::Arguments<'_>) -> Self {
        if let Some(literal) = words.as_str() {
            return Self::Literal(kind, literal);
        }
        let mut buffer = Buffer::new();
        // Formatting fails when the buffer is full, and the start is worth keeping.
        _ = buffer.write_fmt(words);
        Self::Formatted(kind, buffer)
    }

    pub(super) fn kind(&self) -> ErrorKind {
        let (Self::Literal(kind, _) | Self::Formatted(kind, _)) = self;
        *kind
    }

    pub(super) fn as_str(&self) -> &str {
        match self {
            Self::Literal(_, text) => text,
            Self::Formatted(_, buffer) => buffer.as_str(),
        }
    }
}

#[cfg(feature = "alloc")]
pub(super) struct Buffer(alloc::string::String);

#[cfg(feature = "alloc")]
impl Buffer {
    fn new() -> Self {
        Self(alloc::string::String::new())
    }

    fn push(&mut self, character: char) -> fmt::Result {
        if self.0.len() + character.len_utf8() > CAPACITY {
            return Err(fmt::Error);
        }
        self.0.write_char(character)
    }

    fn as_str(&self) -> &str {
        &self.0
    }
}

#[cfg(not(feature = "alloc"))]
pub(super) struct Buffer {
    bytes: [u8; CAPACITY],
    len: u8,
}

#[cfg(not(feature = "alloc"))]
impl Buffer {
    fn new() -> Self {
        Self { bytes: [0; CAPACITY], len: 0 }
    }

    fn push(&mut self, character: char) -> fmt::Result {
        let room = self.bytes[self.len.into()..].get_mut(..character.len_utf8()).ok_or(fmt::Error)?;
        self.len += character.encode_utf8(room).len() as u8;
        Ok(())
    }

    fn as_str(&self) -> &str {
        core::str::from_utf8(&self.bytes[..self.len.into()]).unwrap_or_default()
    }
}

impl Write for Buffer {
    /// Escapes control characters: quoted input must not steer a terminal or forge a line in a log.
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| {
            if character.is_control() {
                character.escape_default().try_for_each(|escaped| self.push(escaped))
            } else {
                self.push(character)
            }
        })
    }
}
