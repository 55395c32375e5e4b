//! Reads a tape, and serializes what is on it.

use std::cell::Cell;

use serde::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::*;

#[derive(Clone, Copy)]
pub enum Token<'t> {
    Null,
    Bool(bool),
    Signed(i64),
    /// This and the next two are for what the ones before them cannot hold.
    Unsigned(u64),
    WideSigned(i128),
    WideUnsigned(u128),
    Single(f32),
    Double(f64),
    Text(&'t str),
    Bytes(&'t [u8]),
    List(usize),
    Map(usize),
}

impl Token<'_> {
    /// How many values follow it as its elements, or as its keys and values.
    #[inline]
    pub fn parts(self) -> usize {
        match self {
            Self::List(count) => count,
            Self::Map(count) => 2 * count,
            _ => 0,
        }
    }
}

/// The rest of a tape that was made without [`Names`](crate::Names).
#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    words: &'t [u32],
    text: &'t str,
    bytes: &'t [u8],
}

impl<'t> Cursor<'t> {
    pub fn new(words: &'t [u32], text: &'t str, bytes: &'t [u8]) -> Self {
        Self { words, text, bytes }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    #[inline(always)]
    pub fn take(&mut self) -> Token<'t> {
        let word = self.word();
        match word & 15 {
            NULL => Token::Null,
            FALSE => Token::Bool(false),
            TRUE => Token::Bool(true),
            SMALL => Token::Signed((word as i32 >> 4).into()),
            U64 => Token::Unsigned(self.long()),
            I64 => Token::Signed(self.long() as i64),
            U128 => Token::WideUnsigned(self.wide()),
            I128 => Token::WideSigned(self.wide() as i128),
            F32 => Token::Single(f32::from_bits(self.word())),
            F64 => Token::Double(f64::from_bits(self.long())),
            TEXT => {
                let (len, text) = (self.word() as usize, self.text);
                let (text, rest) = text.split_at(len);
                self.text = rest;
                Token::Text(text)
            }
            BYTES => {
                let (len, bytes) = (self.word() as usize, self.bytes);
                self.bytes = &bytes[len..];
                Token::Bytes(&bytes[..len])
            }
            LIST => Token::List(word as usize >> 4),
            OBJECT | MAP => Token::Map(word as usize >> 4),
            _ => unreachable!("only JavaScript reads numbered names"),
        }
    }

    /// Passes over so many whole values.
    pub fn skip(&mut self, mut values: usize) {
        while values > 0 {
            values = values - 1 + self.take().parts();
        }
    }

    #[inline(always)]
    fn word(&mut self) -> u32 {
        let word = self.words[0];
        self.words = &self.words[1..];
        word
    }

    #[inline(always)]
    fn long(&mut self) -> u64 {
        u64::from(self.word()) | u64::from(self.word()) << 32
    }

    #[inline(always)]
    fn wide(&mut self) -> u128 {
        u128::from(self.long()) | u128::from(self.long()) << 64
    }
}

/// Serializes as the next value of a cursor, as often as it is asked to.
pub struct Playback<'t> {
    start: Cursor<'t>,
    should_stop: &'t dyn Fn() -> bool,
}

impl<'t> Playback<'t> {
    pub fn new(start: Cursor<'t>) -> Self {
        Self { start, should_stop: &|| false }
    }

    /// Asks now and then whether to give up, with an error.
    pub fn stoppable(start: Cursor<'t>, should_stop: &'t dyn Fn() -> bool) -> Self {
        Self { start, should_stop }
    }
}

impl Serialize for Playback<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Next { rest: Cell::new(self.start), steps: Cell::new(0), should_stop: self.should_stop }.serialize(serializer)
    }
}

/// Serializes as another value each time.
struct Next<'t> {
    rest: Cell<Cursor<'t>>,
    steps: Cell<u16>,
    should_stop: &'t dyn Fn() -> bool,
}

impl<'t> Next<'t> {
    #[inline(always)]
    fn take(&self) -> Token<'t> {
        let mut rest = self.rest.get();
        let token = rest.take();
        self.rest.set(rest);
        token
    }

    #[inline(always)]
    fn step<E: Error>(&self) -> Result<(), E> {
        self.steps.set(self.steps.get().wrapping_add(1));
        if self.steps.get() == 0 && (self.should_stop)() { Err(E::custom("interrupted")) } else { Ok(()) }
    }
}

impl Serialize for Next<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.take() {
            Token::Null => serializer.serialize_unit(),
            Token::Bool(value) => serializer.serialize_bool(value),
            Token::Signed(value @ ..0) => serializer.serialize_i64(value),
            Token::Signed(value) => serializer.serialize_u64(value as u64),
            Token::Unsigned(value) => serializer.serialize_u64(value),
            Token::WideSigned(value) => serializer.serialize_i128(value),
            Token::WideUnsigned(value) => serializer.serialize_u128(value),
            Token::Single(value) => serializer.serialize_f32(value),
            Token::Double(value) => serializer.serialize_f64(value),
            Token::Text(value) => serializer.serialize_str(value),
            Token::Bytes(value) => serializer.serialize_bytes(value),
            Token::List(count) => {
                let mut list = serializer.serialize_seq(Some(count))?;
                for _ in 0..count {
                    self.step()?;
                    list.serialize_element(self)?;
                }
                list.end()
            }
            Token::Map(count) => {
                let mut map = serializer.serialize_map(Some(count))?;
                for _ in 0..count {
                    self.step()?;
                    let mut rest = self.rest.get();
                    match rest.take() {
                        Token::Text(name) => {
                            self.rest.set(rest);
                            map.serialize_key(name)?;
                        }
                        _ => map.serialize_key(self)?,
                    }
                    map.serialize_value(self)?;
                }
                map.end()
            }
        }
    }
}
