//! Gives text as UTF-8, whichever Unicode encoding it was saved in.

use std::io::{self, BufRead, Read};

use crate::input::Input;

const CHUNK_LEN: usize = 64 << 10;

/// Stands for units that are no character. It is not UTF-8 either, so the reader reports it where it occurs.
const INVALID: u8 = 0xff;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32 { big_endian: bool },
}

impl Encoding {
    /// Goes by the byte-order mark or, since all that we read starts in ASCII, by the zeros of the first character.
    fn of(start: &[u8], ended: bool) -> Option<Self> {
        Some(match start {
            [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => Self::Utf32 { big_endian: false },
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, ..] => Self::Utf32 { big_endian: true },
            [] | [_] if !ended => return None,
            [0xff, 0xfe, ..] | [_, 0, ..] if start.len() < 4 && !ended => return None,
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => Self::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => Self::Utf16 { big_endian: true },
            _ => Self::Utf8,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
        }
    }

    /// The first character of `bytes`, if it is one, and its length. `None` if it is not all there.
    fn first_wide(self, bytes: &[u8]) -> Option<(Option<char>, usize)> {
        let big_endian = matches!(self, Self::Utf16 { big_endian: true } | Self::Utf32 { big_endian: true });
        if let Self::Utf32 { .. } = self {
            let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes }(*bytes.first_chunk()?);
            return Some((char::from_u32(unit), 4));
        }
        let from_bytes = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let first = from_bytes(*bytes.first_chunk()?);
        if !(0xd800..0xdc00).contains(&first) {
            return Some((char::from_u32(first.into()), 2));
        }
        let character = char::decode_utf16([first, from_bytes(*bytes[2..].first_chunk()?)]).next()?.ok();
        Some((character, if character.is_some() { 4 } else { 2 }))
    }
}

/// UTF-8 passes through unchecked, and a byte-order mark stays in as U+FEFF.
pub struct Utf8Reader<'o> {
    input: Input<'o>,
    encoding: Encoding,
    /// Bytes of a wide encoding that are not yet a whole character.
    pending: Vec<u8>,
    text: Vec<u8>,
    used: usize,
}

impl<'o> Utf8Reader<'o> {
    pub fn new(mut input: Input<'o>) -> io::Result<Self> {
        let mut ended = false;
        loop {
            match Encoding::of(input.peeked(), ended) {
                Some(encoding) => return Ok(Self { input, encoding, pending: Vec::new(), text: Vec::new(), used: 0 }),
                None => ended = !input.peek_more()?,
            }
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn input(&self) -> &Input<'o> {
        &self.input
    }

    #[inline(never)]
    fn refill(&mut self) -> io::Result<()> {
        self.text.clear();
        self.used = 0;
        let mut chunk = [0; CHUNK_LEN];
        while self.text.is_empty() {
            match self.input.read(&mut chunk)? {
                0 if self.pending.is_empty() => break,
                0 => {
                    self.pending.clear();
                    self.text.push(INVALID);
                }
                count if self.encoding == Encoding::Utf8 => self.text.extend_from_slice(&chunk[..count]),
                count => self.transcode(&chunk[..count]),
            }
        }
        Ok(())
    }

    fn transcode(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
        let mut done = 0;
        while let Some((character, len)) = self.encoding.first_wide(&self.pending[done..]) {
            match character {
                Some(character) => self.text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => self.text.push(INVALID),
            }
            done += len;
        }
        self.pending.drain(..done);
    }
}

impl BufRead for Utf8Reader<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.text.len() {
            self.refill()?;
        }
        Ok(&self.text[self.used..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Utf8Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
