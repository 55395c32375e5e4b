//! How each type of serde's data model is read.

#![allow(improper_ctypes_definitions, reason = "`extern \"C\"` only says that a slow path cannot unwind")]

use serde::de::Visitor;

use super::access::{Counted, Fields};
use super::deserializer::Deserializer;
use super::raw::RawDeserializer;
use crate::compact::too_many_elements;
use crate::error::{Cause, Error, Refusal, Result, error};
use crate::format::RAW;

/// Reads one value. It is two words, passed in registers, so that counting the depth touches no memory.
pub(super) struct ValueDeserializer<'s, 'de> {
    pub(super) input: &'s mut Deserializer<'de>,
    pub(super) levels_left: u32,
}

impl<'s, 'de> ValueDeserializer<'s, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested(self) -> Result<Self> {
        match self.levels_left.checked_sub(1) {
            Some(levels_left) => Ok(Self { input: self.input, levels_left }),
            None => Err(too_deep(self.input).error()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reborrow(&mut self) -> ValueDeserializer<'_, 'de> {
        ValueDeserializer { input: self.input, levels_left: self.levels_left }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn watched(self) -> Watched<'s, 'de> {
        Watched(self)
    }

    /// Reads a count, and lends `visit` that many parts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn counted<T>(self, visit: impl FnOnce(Counted<'_, 'de>) -> Result<T>) -> Result<T> {
        let outer_levels = self.input.levels_in_sequence;
        let left = open_sequence(self.input, self.levels_left)?;
        let mut watched = self.watched();
        let input = watched.value().input;
        let value = visit(Counted { input, left })?;
        // After a failure the deeper level stays, which can only refuse more of a message that is lost anyway.
        input.levels_in_sequence = outer_levels;
        if input.left_in_sequence != 0 {
            return Err(left_unread(input).error());
        }
        watched.done();
        Ok(value)
    }
}

#[inline]
fn open_sequence(input: &mut Deserializer<'_>, levels_left: u32) -> Result<usize> {
    let count = input.lanes.take_unsigned()?;
    let (Some(elements_left), Ok(left)) = (input.elements_left.checked_sub(count), usize::try_from(count)) else {
        return Err(over_allowance(input, count).error());
    };
    input.elements_left = elements_left;
    input.levels_in_sequence = levels_left.checked_sub(1).ok_or_else(|| too_deep(input).error())?;
    Ok(left)
}

/// A value that foreign code is reading. Unless that succeeds, the drop records the value as half read, which covers
/// errors and panics alike at no cost to a success.
pub(super) struct Watched<'s, 'de>(ValueDeserializer<'s, 'de>);

impl<'de> Watched<'_, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value(&mut self) -> ValueDeserializer<'_, 'de> {
        self.0.reborrow()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn done(self) {
        core::mem::forget(self);
    }
}

impl Drop for Watched<'_, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.0.input.lanes.abandon();
    }
}

/// Evaluates `$read` with `$value` under watch. A closure would cost a stack frame and a copy of the result.
macro_rules! watch {
    ($value:ident = $source:expr => $read:expr) => {{
        let mut watched = $source.watched();
        let $value = watched.value();
        let result = $read;
        if let Ok(_) = result {
            watched.done();
        }
        result
    }};
}
pub(super) use watch;

#[cold]
#[inline(never)]
extern "C" fn too_deep(input: &mut Deserializer<'_>) -> Refusal {
    input.lanes.refuse(Cause::TooDeep(input.limits.max_depth()))
}

#[cold]
#[inline(never)]
extern "C" fn over_allowance(input: &mut Deserializer<'_>, count: u64) -> Refusal {
    let allowed = count <= input.elements_left;
    input.lanes.refuse(if allowed { Cause::CountTooLarge(count) } else { too_many_elements(count, input.limits) })
}

/// Elements that the visitor left would be misread as whatever comes next.
#[cold]
#[inline(never)]
extern "C" fn left_unread(input: &mut Deserializer<'_>) -> Refusal {
    input.lanes.refuse(Cause::LeftUnread(input.left_in_sequence))
}

#[cold]
fn needs_description(input: &mut Deserializer<'_>) -> Error {
    let error = error!(
        Unsupported,
        "the compact format cannot say what type comes next (deserialize_any), as untagged, adjacently tagged and \
         internally tagged enums, flattened fields and serde_json::Value ask: use the described format \
         (gelasia::described)"
    );
    input.lanes.fail(error.at(input.lanes.byte_offset()))
}

macro_rules! fixed_width {
    ($($method:ident => $visit:ident($type:ty);)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(<$type>::from_le_bytes(self.input.lanes.take_array()?))
        }
    )*};
}

macro_rules! coded {
    ($($method:ident => $visit:ident($take:ident as $type:ty, or $refuse:ident);)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let number = self.input.lanes.$take()?;
            match <$type>::try_from(number) {
                Ok(number) => visitor.$visit(number),
                Err(_) => Err(self.input.lanes.$refuse(number, stringify!($type)).error()),
            }
        }
    )*};
}

impl<'de> serde::Deserializer<'de> for ValueDeserializer<'_, 'de> {
    type Error = Error;

    fixed_width! {
        deserialize_u8 => visit_u8(u8);
        deserialize_i8 => visit_i8(i8);
        deserialize_f32 => visit_f32(f32);
        deserialize_f64 => visit_f64(f64);
    }

    coded! {
        deserialize_u16 => visit_u16(take_unsigned as u16, or unsigned_out_of_range);
        deserialize_u32 => visit_u32(take_unsigned as u32, or unsigned_out_of_range);
        deserialize_u64 => visit_u64(take_unsigned as u64, or unsigned_out_of_range);
        deserialize_i16 => visit_i16(take_signed as i16, or signed_out_of_range);
        deserialize_i32 => visit_i32(take_signed as i32, or signed_out_of_range);
        deserialize_i64 => visit_i64(take_signed as i64, or signed_out_of_range);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u128(self.input.lanes.take_u128()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_i128(self.input.lanes.take_i128()?)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(needs_description(self.input))
    }

    serde::forward_to_deserialize_any!(identifier ignored_any);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bool(self.input.lanes.take_bit()?)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let number = self.input.lanes.take_unsigned()?;
        match u32::try_from(number).ok().and_then(char::from_u32) {
            Some(character) => visitor.visit_char(character),
            None => Err(self.input.lanes.unsigned_out_of_range(number, "char").error()),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.input.lanes.take_unsigned()?;
        visitor.visit_borrowed_str(self.input.lanes.take_str(len)?)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let len = self.input.lanes.take_unsigned()?;
        visitor.visit_borrowed_bytes(self.input.lanes.take_bytes(len)?)
    }

    #[inline]
    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.input.lanes.take_bit()? {
            watch!(inner = self.nested()? => visitor.visit_some(inner))
        } else {
            visitor.visit_none()
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name == RAW {
            return watch!(field = self => visitor.visit_newtype_struct(RawDeserializer(&mut field.input.lanes)));
        }
        watch!(inner = self.nested()? => visitor.visit_newtype_struct(inner))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.counted(|elements| visitor.visit_seq(elements))
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.counted(|entries| visitor.visit_map(entries))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        watch!(inner = self.nested()? => visitor.visit_seq(Fields { inner, left: len }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &'static str, len: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    /// `fields` lists aliases too, so its length is only an upper bound.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        watch!(variant = self => visitor.visit_enum(variant))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_human_readable(&self) -> bool {
        false
    }
}
