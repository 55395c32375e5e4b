//! Walks a message and reports which part of its value each bit belongs to.

use alloc::{borrow::ToOwned, string::String};
use core::fmt;

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, Visitor};

use super::deserializer::Deserializer;
use super::elements::Elements;
use super::entries::Entries;
use super::tokens::Token;
use super::value::ValueDeserializer;
use crate::error::Result;

/// A [`Ledger`]'s number for a place in the data.
pub type FieldId = usize;

/// The place of a message's whole value.
pub const ROOT_FIELD: FieldId = 0;

/// A step from a value to something inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part<'a> {
    /// The value under a string key, or the payload of a variant.
    Named(&'a str),
    /// The value under a key of any other type.
    Unnamed,
    /// Any element of a sequence.
    Element,
    /// One element of a tuple.
    Position(u8),
}

/// Keeps the accounts. Bits that it is not told of are the message's header, its flags and its padding.
pub trait Ledger {
    /// Books the bits of a key, a variant's tag or a mark between elements, and gives the place of the value behind.
    fn enter(&mut self, parent: FieldId, part: Part<'_>, bits: u64) -> FieldId;

    /// Books bits of the value at `field` itself.
    fn charge(&mut self, field: FieldId, bits: u64);

    /// Whether to say what the value just charged is predicted from, which takes time.
    fn wants_basis(&self, _field: FieldId) -> bool {
        false
    }

    /// Is told that, in a few words. They can hold the name of a field.
    fn note_basis(&mut self, _field: FieldId, _basis: &str) {}
}

/// Reads a message's value for `ledger` and not for a type.
pub(super) fn measure(ledger: &mut dyn Ledger, root: ValueDeserializer<'_, '_>) -> Result<()> {
    Meter { ledger, unread: root.input.unread_bits(), key: String::new() }.value(root, ROOT_FIELD)
}

impl Deserializer<'_> {
    fn unread_bits(&self) -> u64 {
        self.wire.lanes.bits_left() + self.wire.surprises.bits_left()
    }
}

struct Meter<'l> {
    ledger: &'l mut dyn Ledger,
    /// The bits of the message that have not been booked.
    unread: u64,
    key: String,
}

impl Meter<'_> {
    /// The bits read since the last call.
    fn spent(&mut self, input: &Deserializer<'_>) -> u64 {
        let spent = self.unread.saturating_sub(input.unread_bits());
        self.unread -= spent;
        spent
    }

    fn value(&mut self, value: ValueDeserializer<'_, '_>, field: FieldId) -> Result<()> {
        let ValueDeserializer { input, place } = value;
        let token = input.take_token(place.slot())?;
        let bits = self.spent(input);
        self.ledger.charge(field, bits);
        if self.ledger.wants_basis(field) && !matches!(token, Token::Some(_) | Token::Unit) {
            self.key.clear();
            _ = input.describe_basis(place.slot(), token, &mut self.key);
            self.ledger.note_basis(field, &self.key);
        }
        match token {
            Token::Some(inner) => {
                let place = input.nested(place, inner)?;
                return self.value(ValueDeserializer { input, place }, field);
            }
            Token::Variant(name, payload) => {
                let field = self.ledger.enter(field, Part::Named(input.resolve(name).as_str()), 0);
                let place = input.nested(place, payload)?;
                return self.value(ValueDeserializer { input, place }, field);
            }
            Token::Elements(run) => self.elements(Elements::new(input, place, run)?, run.stride != 0, field)?,
            Token::Record => self.entries(Entries::new(input, place)?, field)?,
            _ => return Ok(()),
        }
        let closing = self.spent(input);
        self.ledger.charge(field, closing);
        Ok(())
    }

    fn elements(&mut self, mut elements: Elements<'_, '_>, is_tuple: bool, parent: FieldId) -> Result<()> {
        let mut position = 0u8;
        loop {
            let part = if is_tuple { Part::Position(position) } else { Part::Element };
            let element = elements.with_next(|value| {
                let bits = self.spent(value.input);
                let field = self.ledger.enter(parent, part, bits);
                self.value(value, field)
            });
            let Some(()) = element? else { return Ok(()) };
            position = position.saturating_add(1);
        }
    }

    fn entries(&mut self, mut entries: Entries<'_, '_>, parent: FieldId) -> Result<()> {
        while let Some(is_text) = entries.next_key::<true, _>(KeyText(&mut self.key))? {
            entries.with_value(|value| {
                let bits = self.spent(value.input);
                let field =
                    self.ledger.enter(parent, if is_text { Part::Named(&self.key) } else { Part::Unnamed }, bits);
                self.value(value, field)
            })?;
        }
        Ok(())
    }
}

/// Says whether a key is a string, and keeps it if so.
struct KeyText<'k>(&'k mut String);

impl<'de> DeserializeSeed<'de> for KeyText<'_> {
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, key: D) -> Result<bool, D::Error> {
        key.deserialize_any(self)
    }
}

macro_rules! not_text {
    ($($method:ident($($type:ty)?))*) => {$(
        fn $method<E>(self $(, _: $type)?) -> Result<bool, E> {
            Ok(false)
        }
    )*};
}

impl<'de> Visitor<'de> for KeyText<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, text: &str) -> Result<bool, E> {
        text.clone_into(self.0);
        Ok(true)
    }

    not_text! {
        visit_unit() visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_u128(u128) visit_i128(i128)
        visit_f32(f32) visit_f64(f64) visit_bytes(&[u8])
    }

    fn visit_some<D: de::Deserializer<'de>>(self, inner: D) -> Result<bool, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, elements: A) -> Result<bool, A::Error> {
        IgnoredAny.visit_seq(elements).map(|_| false)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<bool, A::Error> {
        IgnoredAny.visit_map(entries).map(|_| false)
    }
}
