//! Steps through text, keeps the line and the column, and words the errors. It never waits for a byte it does not need.

use std::fmt::{self, Display};
use std::io::BufRead;

use crate::failure::Failure;
use crate::input::Input;
use crate::text::quoted;
use crate::unicode::{Encoding, Utf8Reader};

/// Both count from 1, and columns count characters.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: u64,
    pub column: u64,
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

pub struct Scanner<'o> {
    text: Utf8Reader<'o>,
    pub position: Position,
    /// Where the value being read began.
    pub value_start: Position,
    /// The bytes of the last [`take_run`](Self::take_run).
    pub run: Vec<u8>,
    /// Whether the end of a line is no white space.
    pub stays_on_line: bool,
}

impl<'o> Scanner<'o> {
    pub fn new(text: Utf8Reader<'o>) -> Self {
        let position = Position { line: 1, column: 1 };
        Self { text, position, value_start: position, run: Vec::new(), stays_on_line: false }
    }

    pub fn input(&self) -> &Input<'o> {
        self.text.input()
    }

    /// Steps to the end of this line.
    pub fn skip_line(&mut self) -> Result<(), Failure> {
        while !matches!(self.peek()?, None | Some(b'\n' | b'\r')) {
            self.take_run(0, |byte| !matches!(byte, b'\n' | b'\r'))?;
        }
        Ok(())
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, Failure> {
        Ok(self.text.fill_buf()?.first().copied())
    }

    /// Steps over the ASCII character just peeked at.
    #[inline]
    pub fn advance(&mut self) {
        self.text.consume(1);
        self.position.column += 1;
    }

    #[inline]
    pub fn accept(&mut self, byte: u8) -> Result<bool, Failure> {
        let found = self.peek()? == Some(byte);
        if found {
            self.advance();
        }
        Ok(found)
    }

    /// Skips white space, and peeks at what follows.
    #[inline]
    pub fn skip_space(&mut self) -> Result<Option<u8>, Failure> {
        let mut after_return = false;
        loop {
            let next = self.peek()?;
            match next {
                Some(b' ' | b'\t') => self.advance(),
                Some(b'\n' | b'\r') if !self.stays_on_line => {
                    self.text.consume(1);
                    let line = self.position.line + u64::from(!(after_return && next == Some(b'\n')));
                    self.position = Position { line, column: 1 };
                }
                _ => return Ok(next),
            }
            after_return = next == Some(b'\r');
        }
    }

    /// Takes the bytes that `belong`, none of which ends a line. Gives up once it has more than `room`.
    #[inline]
    pub fn take_run(&mut self, room: usize, belongs: impl Fn(u8) -> bool) -> Result<(), Failure> {
        self.run.clear();
        loop {
            let buffer = self.text.fill_buf()?;
            let len = buffer.iter().position(|&byte| !belongs(byte)).unwrap_or(buffer.len());
            let ended = len < buffer.len() || buffer.is_empty();
            self.run.extend_from_slice(&buffer[..len]);
            self.text.consume(len);
            if ended || self.run.len() > room {
                self.position.column += characters_in(&self.run);
                return Ok(());
            }
        }
    }

    /// Takes the character just peeked at, and leaves the position in front of it.
    pub fn take_character(&mut self) -> Result<char, Failure> {
        let first = self.peek()?.unwrap_or(0);
        let mut bytes = Vec::new();
        // A character that is cut short must not take the end of its line with it.
        while bytes.len() < first.leading_ones().clamp(1, 4) as usize
            && let Some(byte) = self.peek()?.filter(|byte| bytes.is_empty() || byte & 0xc0 == 0x80)
        {
            bytes.push(byte);
            self.text.consume(1);
        }
        let character = str::from_utf8(&bytes).ok().and_then(|text| text.chars().next());
        character.ok_or_else(|| self.bad_encoding(self.position, first))
    }

    /// The file, the line and the column.
    pub fn place(&self, at: Position) -> String {
        format!("{}: {at}", self.input().name())
    }

    #[cold]
    pub fn fault(&self, at: Position, cause: impl Display) -> Failure {
        let mut words = format!("{}: {cause}", self.place(at));
        if self.value_start.line != at.line {
            words += &format!(" (in the value that starts on line {})", self.value_start.line);
        }
        Failure::Data(words)
    }

    #[cold]
    pub fn bad_encoding(&self, at: Position, byte: u8) -> Failure {
        match self.text.encoding() {
            Encoding::Utf8 => self.fault(
                at,
                format_args!(
                    "the byte {byte:#04x} is not UTF-8; if this is text in a legacy code page, save it as UTF-8 or \
                     convert it with iconv"
                ),
            ),
            wide => self.fault(at, format_args!("the text is not valid {} here", wide.name())),
        }
    }

    /// The error for whatever comes next, where `expected` should have.
    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> Failure {
        if let Ok(Some(b'\n' | b'\r')) = self.peek()
            && self.stays_on_line
        {
            return self.fault(self.position, format_args!("expected {expected}, but the line ends"));
        }
        match self.peek().and_then(|next| next.map(|_| self.take_character()).transpose()) {
            Ok(Some(found)) => self.found(found, expected),
            Ok(None) => self.fault(self.position, format_args!("expected {expected}, but the input ends")),
            Err(failure) => failure,
        }
    }

    #[cold]
    pub fn found(&self, found: char, expected: &str) -> Failure {
        let hint = match found {
            '/' | '#' => "; JSON has no comments",
            '\'' | '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' => "; JSON strings take plain double quotes",
            '\0' => "; is this binary data, or text in two encodings?",
            _ => "",
        };
        let found = quoted(found.encode_utf8(&mut [0; 4]));
        self.fault(self.position, format_args!("expected {expected}, found {found}{hint}"))
    }
}

pub fn characters_in(utf8: &[u8]) -> u64 {
    utf8.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u64
}
