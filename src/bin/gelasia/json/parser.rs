//! Reads JSON values one after another, with or without white space between them.

use gelasia::Limits;

use super::number::{is_in_word, parse_word};
use super::scanner::Scanner;
use super::string::read_string;
use super::tape::{MAX_TAPE_SIZE, Node, Tape};
use crate::failure::Failure;
use crate::text::grouped;
use crate::unicode::Utf8Reader;

/// A value's message is made only once all of it has been read, so reading needs a limit of its own.
const TAPE_BYTES_PER_MESSAGE_BYTE: usize = 8;
const LEAST_TAPE_LIMIT: usize = 16 << 20;

/// What the values of an input are.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Any, one after another.
    Values,
    /// One on each line, so that a fault costs only its line.
    Lines,
    /// The elements of an array.
    Array,
}

pub struct Parser<'o> {
    scanner: Scanner<'o>,
    tape: Tape,
    max_depth: u32,
    max_tape_size: usize,
    layout: Layout,
    is_in_array: bool,
}

impl<'o> Parser<'o> {
    pub fn new(text: Utf8Reader<'o>, limits: Limits) -> Self {
        let max_tape_size = limits.max_message_size().saturating_mul(TAPE_BYTES_PER_MESSAGE_BYTE);
        let max_tape_size = max_tape_size.clamp(LEAST_TAPE_LIMIT, MAX_TAPE_SIZE);
        Self {
            scanner: Scanner::new(text),
            tape: Tape::default(),
            max_depth: limits.max_depth(),
            max_tape_size,
            layout: Layout::Values,
            is_in_array: false,
        }
    }

    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    pub fn is_live(&self) -> bool {
        self.scanner.input().is_live()
    }

    pub fn warn(&self, words: &str) {
        self.scanner.input().report(words)
    }

    /// The next value, as soon as its end has been seen.
    pub fn next_value(&mut self) -> Result<Option<&Tape>, Failure> {
        let has_value = match self.layout {
            Layout::Values | Layout::Lines => self.start_value()?,
            Layout::Array => self.start_element()?,
        };
        if !has_value {
            return Ok(None);
        }
        self.tape.clear();
        self.value(0)?;
        if self.layout == Layout::Lines && !matches!(self.scanner.skip_space()?, None | Some(b'\n' | b'\r')) {
            return Err(self.scanner.unexpected("the end of the line"));
        }
        Ok(Some(&self.tape))
    }

    /// The last value.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Gives up on the line in which a fault lies.
    pub fn skip_line(&mut self) -> Result<(), Failure> {
        self.scanner.skip_line()
    }

    /// Steps to the next value, and says whether there is one.
    fn start_value(&mut self) -> Result<bool, Failure> {
        loop {
            self.scanner.stays_on_line = false;
            let next = self.scanner.skip_space()?;
            (self.scanner.value_start, self.scanner.stays_on_line) =
                (self.scanner.position, self.layout == Layout::Lines);
            match next {
                // Files that were joined each bring their own byte-order mark.
                Some(0x80..) => match self.scanner.take_character()? {
                    '\u{feff}' => {}
                    other => return Err(self.scanner.found(other, "a value")),
                },
                _ => return Ok(next.is_some()),
            }
        }
    }

    /// Steps to the next element, of this array or of another behind it.
    fn start_element(&mut self) -> Result<bool, Failure> {
        let mut has_element = self.is_in_array && self.separator(b']')?;
        while !has_element {
            if self.is_in_array {
                self.scanner.advance();
            }
            self.is_in_array = self.start_value()?;
            if !self.is_in_array {
                return Ok(false);
            } else if !self.scanner.accept(b'[')? {
                return Err(self.scanner.unexpected("`[`, as --array was given"));
            }
            has_element = self.scanner.skip_space()? != Some(b']');
        }
        self.scanner.value_start = self.scanner.position;
        Ok(true)
    }

    /// The file, the line and the column at which the last value starts.
    pub fn place(&self) -> String {
        self.scanner.place(self.scanner.value_start)
    }

    fn value(&mut self, depth: u32) -> Result<(), Failure> {
        match self.scanner.skip_space()? {
            Some(b'"') => self.string(),
            Some(b'[') => self.container(depth, b']'),
            Some(b'{') => self.container(depth, b'}'),
            Some(byte) if is_in_word(byte) => self.word(),
            _ => Err(self.scanner.unexpected("a value")),
        }
    }

    fn container(&mut self, depth: u32, closing: u8) -> Result<(), Failure> {
        if depth == self.max_depth {
            let cause = format!("the value nests deeper than the limit of {depth} levels");
            return Err(self.scanner.fault(self.scanner.position, cause));
        }
        let (index, is_object) = (self.tape.nodes.len(), closing == b'}');
        self.room()?;
        self.tape.nodes.push(Node::Null);
        self.scanner.advance();
        let mut len = 0;
        let mut more = self.scanner.skip_space()? != Some(closing);
        while more {
            if is_object {
                self.key()?;
            }
            self.value(depth + 1)?;
            len += 1;
            more = self.separator(closing)?;
        }
        self.scanner.advance();
        let end = self.tape.nodes.len() as u32;
        self.tape.nodes[index] = if is_object { Node::Object { len, end } } else { Node::Array { len, end } };
        Ok(())
    }

    fn key(&mut self) -> Result<(), Failure> {
        if self.scanner.skip_space()? != Some(b'"') {
            return Err(self.scanner.unexpected("a key in double quotes"));
        }
        self.string()?;
        self.scanner.skip_space()?;
        if self.scanner.accept(b':')? { Ok(()) } else { Err(self.scanner.unexpected("`:` after the key")) }
    }

    /// Steps over a comma, or stops at `closing`. Says whether another part follows.
    fn separator(&mut self, closing: u8) -> Result<bool, Failure> {
        match self.scanner.skip_space()? {
            Some(b',') => {
                let comma = self.scanner.position;
                self.scanner.advance();
                if self.scanner.skip_space()? == Some(closing) {
                    return Err(self.scanner.fault(comma, "JSON allows no trailing comma"));
                }
                Ok(true)
            }
            next if next == Some(closing) => Ok(false),
            _ => Err(self.scanner.unexpected(&format!("`,` or `{}`", char::from(closing)))),
        }
    }

    fn string(&mut self) -> Result<(), Failure> {
        let (room, start) = (self.room()?, self.tape.text.len() as u32);
        if !read_string(&mut self.scanner, &mut self.tape.text, room)? {
            return Err(self.too_large());
        }
        self.tape.nodes.push(Node::Text { start, end: self.tape.text.len() as u32 });
        Ok(())
    }

    fn word(&mut self) -> Result<(), Failure> {
        let (room, start) = (self.room()?, self.scanner.position);
        self.scanner.take_run(room, is_in_word)?;
        if self.scanner.run.len() > room {
            return Err(self.too_large());
        }
        // A word is ASCII.
        let node = parse_word(str::from_utf8(&self.scanner.run).unwrap_or_default());
        self.tape.nodes.push(node.map_err(|cause| self.scanner.fault(start, cause))?);
        Ok(())
    }

    /// How many more bytes the value may take.
    fn room(&self) -> Result<usize, Failure> {
        self.max_tape_size.checked_sub(self.tape.size()).ok_or_else(|| self.too_large())
    }

    #[cold]
    fn too_large(&self) -> Failure {
        let cause = format!(
            "this one value takes more than {} bytes to hold; split it into JSON Lines, or raise --max-message-size; \
             --array takes an array an element at a time",
            grouped(self.max_tape_size as u64)
        );
        self.scanner.fault(self.scanner.value_start, cause)
    }
}
