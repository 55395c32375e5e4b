//! Reads a map's key. As in JSON, a number or a bool can stand as a string, and the other way round.

use serde::de::{Expected, Unexpected, Visitor};

use super::deserializer::Deserializer;
use super::entries::Entries;
use super::strings::Text;
use super::value::ValueDeserializer;
use crate::described::schema::place::Place;
use crate::described::schema::slots::END;
use crate::error::{Error, Result};
use crate::format::delegate::forward_deserialize;

/// `IN_MAP` says that the type asked for a map, and not for a struct.
pub(super) struct KeyDeserializer<'s, 'de, const IN_MAP: bool> {
    /// Where the key is, unless `text` holds it already.
    pub(super) value: ValueDeserializer<'s, 'de>,
    pub(super) text: Option<Text<'de>>,
}

impl<'s, 'de, const IN_MAP: bool> KeyDeserializer<'s, 'de, IN_MAP> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn into_text(self, expected: &dyn Expected) -> Result<(&'s mut Deserializer<'de>, Text<'de>)> {
        let ValueDeserializer { input, place } = self.value;
        let text = match self.text {
            Some(text) => text,
            None => ValueDeserializer { input, place }.take_key_text(expected)?,
        };
        Ok((input, text))
    }
}

macro_rules! parsed {
    ($($method:ident => $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let Some(text) = self.text else { return self.value.$method(visitor) };
            let text = self.value.input.resolve(text).as_str();
            match text.parse() {
                Ok(value) => visitor.$visit(value),
                Err(_) => Err(serde::de::Error::invalid_type(Unexpected::Str(text), &visitor)),
            }
        }
    )*};
}

macro_rules! text_or_value {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            match self.text {
                Some(text) => self.value.input.lend(text, visitor),
                None => self.value.$method($($argument,)* visitor),
            }
        }
    )*};
}

impl<'de, const IN_MAP: bool> serde::Deserializer<'de> for KeyDeserializer<'_, 'de, IN_MAP> {
    type Error = Error;

    parsed! {
        deserialize_bool => visit_bool deserialize_f32 => visit_f32 deserialize_f64 => visit_f64
        deserialize_u8 => visit_u8 deserialize_u16 => visit_u16 deserialize_u32 => visit_u32
        deserialize_u64 => visit_u64 deserialize_u128 => visit_u128
        deserialize_i8 => visit_i8 deserialize_i16 => visit_i16 deserialize_i32 => visit_i32
        deserialize_i64 => visit_i64 deserialize_i128 => visit_i128
    }

    text_or_value! {
        deserialize_any() deserialize_char() deserialize_bytes() deserialize_byte_buf() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (input, text) = self.into_text(&visitor)?;
        input.lend(text, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (input, text) = self.into_text(&visitor)?;
        input.resolve(text).visit(visitor)
    }

    /// A plain struct would take a number for a field's position, so it gets a string. One with a flattened map
    /// buffers the key, and the map could not take a string for a number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if IN_MAP { self.deserialize_any(visitor) } else { self.deserialize_string(visitor) }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text {
            Some(_) => visitor.visit_some(Self { value: self.value.wrapped()?, ..self }),
            None => self.value.deserialize_option(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(Self { value: self.value.wrapped()?, ..self })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.text {
            Some(text) => Entries::name_alone(self.value.input, text).visit_enum(visitor),
            None => self.value.deserialize_enum(name, variants, visitor),
        }
    }
}

/// A key that is the name of a field, as nearly all are. It is two words, so it is passed in registers.
pub(super) struct NameDeserializer<'s, 'de, const IN_MAP: bool> {
    pub(super) input: &'s mut Deserializer<'de>,
    pub(super) name: u16,
}

impl<'s, 'de, const IN_MAP: bool> NameDeserializer<'s, 'de, IN_MAP> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_key<T>(self, read: impl FnOnce(KeyDeserializer<'s, 'de, IN_MAP>) -> Result<T>) -> Result<T> {
        let value = ValueDeserializer { input: self.input, place: Place::new(END, 0) };
        read(KeyDeserializer { value, text: Some(Text::Name(self.name)) })
    }
}

impl<'de, const IN_MAP: bool> serde::Deserializer<'de> for NameDeserializer<'_, 'de, IN_MAP> {
    type Error = Error;

    forward_deserialize!(with_key);
}
