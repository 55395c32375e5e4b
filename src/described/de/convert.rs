//! Opens a value as what a type asks for, when it was written as something else.
//!
//! None of this depends on the visitor, so it is compiled once and not for each of a program's types.

use core::fmt::Write;

use serde::de::{Error as _, Expected, Unexpected};

use super::deserializer::Deserializer;
use super::elements::Elements;
use super::entries::Entries;
use super::strings::Text;
use super::tokens::{Run, Token};
use super::value::ValueDeserializer;
use crate::described::kind::Kind;
use crate::described::schema::place::Place;
use crate::described::schema::slots::NAMES;
use crate::error::{Error, Result};

/// A struct can be read from either.
pub(super) enum Parts<'s, 'de> {
    Entries(Entries<'s, 'de>),
    Elements(Elements<'s, 'de>),
}

impl<'s, 'de> ValueDeserializer<'s, 'de> {
    /// Steps inside any `Some`s, and gives the kind of what is there.
    pub(super) fn unwrap_options(&mut self, expected: &dyn Expected) -> Result<Kind> {
        while self.input.peek(self.place.slot())? == Kind::Option {
            match self.input.take_token(self.place.slot())? {
                Token::Some(inner) => self.place = self.input.nested(self.place, inner)?,
                _ => return Err(Error::invalid_type(Unexpected::Other("None"), expected)),
            }
        }
        self.input.peek(self.place.slot())
    }

    #[inline(never)]
    pub(super) fn into_elements(mut self, expected: &dyn Expected) -> Result<Elements<'s, 'de>> {
        let kind = self.unwrap_options(expected)?;
        if kind == Kind::Bytes {
            return self.input.open_bytes(self.place);
        }
        match self.input.take_token(self.place.slot())? {
            Token::Elements(run) => Elements::new(self.input, self.place, run),
            Token::Blob { .. } => self.input.open_blob(),
            Token::Unit if kind == Kind::Bare => Elements::new(self.input, Place::new(NAMES, 1), Run::of(NAMES, 0)),
            other => Err(self.mismatch(other, expected)),
        }
    }

    #[inline(never)]
    pub(super) fn into_entries(mut self, expected: &dyn Expected) -> Result<Entries<'s, 'de>> {
        let kind = self.unwrap_options(expected)?;
        match self.input.take_token(self.place.slot())? {
            Token::Unit if kind == Kind::Bare => Ok(Entries::none(self.input)),
            Token::Record => Entries::new(self.input, self.place),
            Token::Variant(name, payload) => {
                let payload = self.input.nested(self.place, payload)?;
                if self.input.accept(payload.slot(), Kind::Bare)? {
                    return Err(self.mismatch(Token::Text(name), expected));
                }
                Ok(Entries::variant(self.input, name, payload))
            }
            other => Err(self.mismatch(other, expected)),
        }
    }

    #[inline(never)]
    pub(super) fn into_parts(mut self, expected: &dyn Expected) -> Result<Parts<'s, 'de>> {
        match self.unwrap_options(expected)? {
            Kind::Sequence | Kind::OpenSequence | Kind::Tuple | Kind::Blob => {
                self.into_elements(expected).map(Parts::Elements)
            }
            _ => self.into_entries(expected).map(Parts::Entries),
        }
    }

    /// As in JSON, a string is a unit variant, and a record with one entry is any variant.
    #[inline(never)]
    pub(super) fn into_variant(mut self, expected: &dyn Expected) -> Result<Entries<'s, 'de>> {
        if self.input.accept(self.place.slot(), Kind::Variant)? {
            let (name, payload) = self.input.take_variant(self.place.slot())?;
            let payload = self.input.nested(self.place, payload)?;
            return Ok(Entries::variant(self.input, name, payload));
        }
        if self.unwrap_options(expected)? == Kind::Variant {
            return self.into_variant(expected);
        }
        match self.input.take_token(self.place.slot())? {
            Token::Text(name) => Ok(Entries::name_alone(self.input, name)),
            Token::Record => Entries::new(self.input, self.place),
            other => Err(self.mismatch(other, expected)),
        }
    }

    /// A map's key as JSON would have it: a number, a bool or a unit variant is spelled out.
    #[inline(never)]
    pub(super) fn take_key_text(mut self, expected: &dyn Expected) -> Result<Text<'de>> {
        self.unwrap_options(expected)?;
        let token = self.input.take_token(self.place.slot())?;
        match token {
            Token::Text(text) => return Ok(text),
            Token::Variant(name, payload) if self.input.accept(payload, Kind::Bare)? => return Ok(name),
            _ => {}
        }
        let text = &mut self.input.memory.built;
        text.clear();
        _ = match token {
            Token::Bool(value) => write!(text, "{value}"),
            Token::Unsigned(value) => write!(text, "{value}"),
            Token::Negative(value) => write!(text, "{value}"),
            Token::WideUnsigned(bytes) => write!(text, "{}", u128::from_le_bytes(bytes)),
            Token::WideNegative(bytes) => write!(text, "{}", i128::from_le_bytes(bytes)),
            Token::F32(value) => write!(text, "{value:?}"),
            Token::F64(value) => write!(text, "{value:?}"),
            other => return Err(self.mismatch(other, expected)),
        };
        Ok(Text::Built)
    }

    /// Says what the value that begins with `token` is not, and skips the rest of it.
    #[cold]
    fn mismatch(&mut self, token: Token<'de>, expected: &dyn Expected) -> Error {
        let found = match token {
            Token::Unit => Unexpected::Unit,
            Token::Bool(value) => Unexpected::Bool(value),
            Token::Unsigned(value) => Unexpected::Unsigned(value),
            Token::Negative(value) => Unexpected::Signed(value),
            Token::WideUnsigned(_) | Token::WideNegative(_) => Unexpected::Other("a 128-bit integer"),
            Token::F32(value) => Unexpected::Float(value.into()),
            Token::F64(value) => Unexpected::Float(value),
            Token::Text(text) => Unexpected::Str(self.input.resolve(text).as_str()),
            Token::Bytes(bytes) => Unexpected::Bytes(bytes),
            Token::Blob { is_list: false } => Unexpected::Bytes(&self.input.memory.blob),
            Token::Some(_) => Unexpected::Option,
            Token::Elements(_) | Token::Blob { is_list: true } => Unexpected::Seq,
            Token::Record => Unexpected::Map,
            Token::Variant(..) => Unexpected::Enum,
        };
        let error = Error::invalid_type(found, expected).at(self.input.wire.lanes.byte_offset());
        self.input.skip_after(token, self.place).err().unwrap_or(error)
    }
}

impl<'de> Deserializer<'de> {
    /// Reads the start of a value of kind `Bytes`, and makes the rest look like a sequence.
    fn open_bytes(&mut self, place: Place) -> Result<Elements<'_, 'de>> {
        self.wire.step();
        let len = self.take_unsigned(place.slot())?;
        if len > self.wire.lanes.bits_left() / 8 {
            return Err(self.wire.malformed("a value has more bytes than the message"));
        }
        self.open_as_sequence(Kind::RawU8, len)
    }

    /// Makes the `Blob` just read look like a sequence.
    pub(super) fn open_blob(&mut self) -> Result<Elements<'_, 'de>> {
        self.open_as_sequence(Kind::BlobByte, self.memory.blob.len() as u64)
    }

    /// Bytes are no level of nesting.
    fn open_as_sequence(&mut self, kind: Kind, len: u64) -> Result<Elements<'_, 'de>> {
        let run = self.stand_in(kind, len);
        Elements::new(self, Place::new(NAMES, 1), run)
    }
}
