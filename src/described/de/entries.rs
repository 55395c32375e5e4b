//! Hands the entries of a record to a visitor, and a variant, which is like a record with one entry.
//!
//! serde compiles a type's visitor once for each type of access, so this one type serves them all.
//!
//! ```text
//! a record:   Key ──a named field──▶ Value ──▶ Key
//!              │ └─a loose field──▶ LooseKey ──bit 1──▶ LooseValue ──▶ LooseKey
//!              │                       └──bit 0: on as from Key
//!              └───its end─────────▶ Nothing
//! a variant:  VariantName ──▶ Payload ──▶ End ──▶ Nothing
//! a string:   NameAlone ──▶ Nothing
//! ```
//!
//! Whatever a type is handed and leaves unread is skipped at the next move, and a fault leads to `Nothing`.

use serde::Deserializer as _;
use serde::de::{Deserialize, DeserializeSeed, EnumAccess, MapAccess, Unexpected, VariantAccess, Visitor};

use super::deserializer::Deserializer;
use super::key::{KeyDeserializer, NameDeserializer};
use super::skip::none_left;
use super::strings::Text;
use super::value::ValueDeserializer;
use crate::described::kind::Kind;
use crate::described::schema::place::Place;
use crate::described::schema::slots::{END, Link, SlotId};
use crate::error::{Error, Result, error};

pub(super) struct Entries<'s, 'de> {
    input: &'s mut Deserializer<'de>,
    levels_left: u32,
    /// After the field of the present entry.
    link: Link,
    due: Due,
    /// The steps that had been taken when the last value or loose key was handed out. If they are the same later,
    /// the type never looked at it. Finding that out later spares each value a copy.
    handed_out_at: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Due {
    Key,
    Value,
    Nothing,
    /// In a run of entries whose keys are data.
    LooseKey,
    LooseValue,
    /// The name is in the deserializer's `variant_name`.
    VariantName,
    Payload,
    /// The payload has been handed out.
    End,
    /// A string that stands for a unit variant.
    NameAlone,
}

/// A key that has been read, or else the slot from which to read it.
pub(super) type Key<'de> = core::result::Result<Text<'de>, SlotId>;

impl<'s, 'de> Entries<'s, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(input: &'s mut Deserializer<'de>, record: Place) -> Result<Self> {
        let levels_left = input.nested(record, record.slot())?.levels_left();
        Ok(Self { input, levels_left, link: Link::first(record.slot()), due: Due::Key, handed_out_at: u64::MAX })
    }

    pub(super) fn none(input: &'s mut Deserializer<'de>) -> Self {
        Self { input, levels_left: 0, link: Link::first(END), due: Due::Nothing, handed_out_at: u64::MAX }
    }

    #[inline]
    pub(super) fn variant(input: &'s mut Deserializer<'de>, name: Text<'de>, payload: Place) -> Self {
        input.variant_name = name;
        let link = Link::after(payload.slot());
        Self { levels_left: payload.levels_left(), link, due: Due::VariantName, ..Self::none(input) }
    }

    pub(super) fn name_alone(input: &'s mut Deserializer<'de>, name: Text<'de>) -> Self {
        input.variant_name = name;
        Self { due: Due::NameAlone, ..Self::none(input) }
    }

    /// `IS_MAP` says that the type asked for a map, as a struct with a flattened field does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit<const IS_MAP: bool, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.lend(|entries| visitor.visit_map(Access::<IS_MAP>(entries)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit_enum<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.lend(|entry| visitor.visit_enum(Access::<false>(entry)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lend<T>(mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.input.unfinished += 1;
        let mut outcome = read(&mut self);
        self.input.unfinished -= 1;
        if outcome.is_err() || self.due != Due::Nothing {
            outcome = outcome.map_err(|error| self.abandon(error)).and_then(|value| self.end_early().map(|()| value));
        }
        outcome
    }

    #[inline(never)]
    fn end_early(&mut self) -> Result<()> {
        let offset = self.input.wire.lanes.byte_offset();
        // A variant is one value, so a visitor that takes none of it has only ignored that value.
        let ignored = usize::from(matches!(self.due, Due::VariantName | Due::NameAlone));
        none_left(self.skip_rest()?.saturating_sub(ignored), offset)
    }

    /// A fault in the rest is recorded by the lanes, and the visitor's error came first.
    #[cold]
    #[inline(never)]
    fn abandon(&mut self, error: Error) -> Error {
        let error = error.at(self.input.wire.lanes.byte_offset());
        let error = match self.due {
            Due::Key | Due::Value | Due::End => self.input.under_field(self.link, error),
            Due::LooseKey if self.handed_out_at != u64::MAX => self.input.under_loose_key(self.levels_left, error),
            _ => error,
        };
        _ = self.skip_rest();
        error
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place(&self, slot: SlotId) -> Place {
        Place::new(slot, self.levels_left)
    }

    #[inline(never)]
    fn take_key(&mut self) -> Result<Option<Key<'de>>> {
        if self.input.wire.lanes.failed() {
            self.due = Due::Nothing;
        }
        self.advance().inspect_err(|_| self.due = Due::Nothing)
    }

    #[inline]
    fn advance(&mut self) -> Result<Option<Key<'de>>> {
        if matches!(self.due, Due::Key | Due::LooseKey | Due::End) && self.input.wire.steps() == self.handed_out_at {
            self.input.skip(self.place(self.link.slot()))?;
        }
        loop {
            match self.due {
                Due::Nothing | Due::End => {
                    self.due = Due::Nothing;
                    return Ok(None);
                }
                Due::VariantName | Due::NameAlone => {
                    self.due = if self.due == Due::NameAlone { Due::Nothing } else { Due::Payload };
                    return Ok(Some(Ok(self.input.variant_name)));
                }
                Due::Value | Due::LooseValue | Due::Payload => {
                    self.with_value(|value| value.input.skip(value.place))?
                }
                Due::LooseKey if self.input.take_more(self.link.slot())? => {
                    (self.due, self.handed_out_at) = (Due::LooseValue, self.input.wire.steps());
                    return self.input.take_loose_key(self.link.slot() + 1, self.levels_left).map(Some);
                }
                Due::Key | Due::LooseKey => {
                    let field = self.input.next_field(self.link)?;
                    self.link = Link::after(field);
                    if let Some(name) = self.input.memory.slots[field].name {
                        self.due = Due::Value;
                        return Ok(Some(Ok(Text::Name(name))));
                    }
                    self.due = if field == END { Due::Nothing } else { Due::LooseKey };
                }
            }
        }
    }

    fn skip_rest(&mut self) -> Result<usize> {
        let mut skipped = 0usize;
        while !self.input.wire.lanes.failed() && self.take_key()?.is_some() {
            skipped = skipped.saturating_add(1);
        }
        Ok(skipped)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next_key<const IS_MAP: bool, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>> {
        if self.due == Due::Key && self.input.wire.steps() != self.handed_out_at {
            let field = self.input.next_field(self.link).inspect_err(|_| self.due = Due::Nothing)?;
            self.link = Link::after(field);
            if let Some(name) = self.input.memory.slots[field].name {
                self.due = Due::Value;
                return seed.deserialize(NameDeserializer::<IS_MAP> { input: self.input, name }).map(Some);
            } else if field == END {
                self.due = Due::Nothing;
                return Ok(None);
            }
            self.due = Due::LooseKey;
        }
        self.next_other_key::<IS_MAP, S>(seed)
    }

    #[inline(never)]
    fn next_other_key<const IS_MAP: bool, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.take_key()?.map(|key| seed.deserialize(self.key::<IS_MAP>(key))).transpose()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key<const IS_MAP: bool>(&mut self, key: Key<'de>) -> KeyDeserializer<'_, 'de, IS_MAP> {
        let value = ValueDeserializer { place: self.place(key.err().unwrap_or(END)), input: self.input };
        KeyDeserializer { value, text: key.ok() }
    }

    /// Reads the value of the key just taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn with_value<T>(&mut self, read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        if self.due == Due::Value {
            self.due = Due::Key;
        } else {
            self.begin_other_value()?;
        }
        self.handed_out_at = self.input.wire.steps();
        read(ValueDeserializer { place: self.place(self.link.slot()), input: self.input })
    }

    #[inline(never)]
    fn begin_other_value(&mut self) -> Result<()> {
        match self.due {
            Due::Payload => self.due = Due::End,
            Due::LooseValue => {
                self.due = Due::LooseKey;
                if self.input.wire.steps() == self.handed_out_at {
                    self.input.skip(self.place(self.link.slot() + 1))?;
                }
                self.input.note_key_read(self.link.slot() + 1, self.levels_left);
            }
            _ => {
                return Err(error!(
                    InvalidValue,
                    "a Deserialize implementation asked for a map's value before its key"
                ));
            }
        }
        Ok(())
    }

    #[inline]
    fn with_payload<T>(&mut self, read: impl FnOnce(ValueDeserializer<'_, 'de>) -> Result<T>) -> Result<T> {
        if self.due == Due::Nothing {
            return Err(no_payload());
        }
        self.with_value(read)
    }

    #[inline(never)]
    fn skip_payload(&mut self) -> Result<()> {
        if self.due == Due::Payload && self.input.accept(self.link.slot(), Kind::Bare)? {
            self.due = Due::Nothing;
        }
        if self.due != Due::Nothing {
            self.with_value(|value| value.input.accept(value.place.slot(), Kind::Bare))?;
        }
        // Any other payload was left unread, and is skipped at the end.
        if self.due == Due::End && self.input.wire.steps() != self.handed_out_at {
            self.due = Due::Nothing;
        }
        Ok(())
    }
}

#[cold]
fn no_payload() -> Error {
    serde::de::Error::invalid_type(Unexpected::UnitVariant, &"a variant with data")
}

#[cold]
fn no_variant() -> Error {
    error!(InvalidValue, "invalid type: an empty map, expected an enum")
}

struct Access<'e, 's, 'de, const IS_MAP: bool>(&'e mut Entries<'s, 'de>);

impl<'de, const IS_MAP: bool> MapAccess<'de> for Access<'_, '_, 'de, IS_MAP> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.0.next_key::<IS_MAP, S>(seed)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.0.with_value(|value| seed.deserialize(value))
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.0.with_value(|value| T::deserialize(value))
    }

    fn size_hint(&self) -> Option<usize> {
        (self.0.due == Due::VariantName).then_some(1)
    }
}

impl<'de> EnumAccess<'de> for Access<'_, '_, 'de, false> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let key = if self.0.due == Due::VariantName {
            self.0.due = Due::Payload;
            Ok(self.0.input.variant_name)
        } else {
            self.0.take_key()?.ok_or_else(no_variant)?
        };
        Ok((seed.deserialize(self.0.key::<false>(key))?, self))
    }
}

/// A variant may gain or lose its payload: a unit variant ignores one, and a missing one has no fields.
impl<'de> VariantAccess<'de> for Access<'_, '_, 'de, false> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        self.0.skip_payload()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.0.with_payload(|value| seed.deserialize(value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.0.with_payload(|value| value.deserialize_tuple(len, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.0.with_payload(|value| value.deserialize_struct("", fields, visitor))
    }
}
