//! How each type of serde's data model is written.

use core::fmt::Display;

use serde::Serialize;

use super::bulk;
use super::compound::{Counted, Fields};
use super::raw::RawSerializer;
use super::serializer::Serializer;
use crate::error::{Error, Result, error};
use crate::format::RAW;

/// Writes one value. It is two words, passed in registers, so that counting the depth touches no memory.
pub struct ValueSerializer<'s, 'a> {
    pub(super) out: &'s mut Serializer<'a>,
    pub(super) levels_left: u32,
}

impl<'a> ValueSerializer<'_, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested(self) -> Result<Self> {
        match self.levels_left.checked_sub(1) {
            Some(levels_left) => Ok(Self { out: self.out, levels_left }),
            None => Err(self.out.limits.too_deep()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn reborrow(&mut self) -> ValueSerializer<'_, 'a> {
        ValueSerializer { out: self.out, levels_left: self.levels_left }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant(self, index: u32) -> Result<Self> {
        self.out.lanes.put_unsigned(index.into())?;
        self.nested()
    }
}

/// Out of line, so that the arms of a derived `match` merge into one call and need no jump table.
#[inline(never)]
fn put_index(out: &mut Serializer<'_>, index: u32) -> Result<()> {
    out.lanes.put_unsigned(index.into())
}

macro_rules! fixed_width {
    ($($method:ident($type:ty);)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, value: $type) -> Result<()> {
            self.out.lanes.put_array(value.to_le_bytes());
            Ok(())
        }
    )*};
}

macro_rules! scalars {
    ($($method:ident($value:ident: $type:ty) => $put:ident($argument:expr);)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self, $value: $type) -> Result<()> {
            self.out.lanes.$put($argument)
        }
    )*};
}

impl<'s, 'a> serde::Serializer for ValueSerializer<'s, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Counted<'s, 'a>;
    type SerializeMap = Counted<'s, 'a>;
    type SerializeTuple = Fields<'s, 'a>;
    type SerializeTupleStruct = Fields<'s, 'a>;
    type SerializeTupleVariant = Fields<'s, 'a>;
    type SerializeStruct = Fields<'s, 'a>;
    type SerializeStructVariant = Fields<'s, 'a>;

    fixed_width! {
        serialize_u8(u8);
        serialize_i8(i8);
        serialize_f32(f32);
        serialize_f64(f64);
    }

    scalars! {
        serialize_bool(value: bool) => put_bit(value);
        serialize_u16(value: u16) => put_unsigned(value.into());
        serialize_u32(value: u32) => put_unsigned(value.into());
        serialize_u64(value: u64) => put_unsigned(value);
        serialize_u128(value: u128) => put_u128(value);
        serialize_char(value: char) => put_unsigned(value.into());
        serialize_i16(value: i16) => put_i32(value.into());
        serialize_i32(value: i32) => put_i32(value);
        serialize_i64(value: i64) => put_signed(value);
        serialize_i128(value: i128) => put_i128(value);
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.serialize_bytes(value.as_bytes())
    }

    #[inline]
    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.out.lanes.put_counted_bytes(value)
    }

    /// The length has a lane of its own, so it can follow the text and nothing needs a buffer.
    fn collect_str<T: ?Sized + Display>(self, value: &T) -> Result<()> {
        let len = self.out.lanes.put_display(&value)?;
        self.out.lanes.put_unsigned(len as u64)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_none(self) -> Result<()> {
        self.out.lanes.put_bit(false)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<()> {
        self.out.lanes.put_bit(true)?;
        value.serialize(self.nested()?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit(self) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_unit_variant(self, _: &'static str, index: u32, _: &'static str) -> Result<()> {
        put_index(self.out, index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_newtype_struct<T: ?Sized + Serialize>(self, name: &'static str, value: &T) -> Result<()> {
        if name == RAW {
            return value.serialize(RawSerializer(&mut self.out.lanes));
        }
        value.serialize(self.nested()?)
    }

    #[inline]
    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        _: &'static str,
        index: u32,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self.variant(index)?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_seq(self, len: Option<usize>) -> Result<Counted<'s, 'a>> {
        Counted::begin(self.nested()?, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        bulk::collect_seq(self, elements.into_iter())
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Counted<'s, 'a>> {
        if len.is_none() {
            return Err(error!(
                Unsupported,
                "the compact format cannot hold a map of unknown length, such as #[serde(flatten)] makes: \
                 use the described format (gelasia::described)"
            ));
        }
        Counted::begin(self.nested()?, len)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple(self, _: usize) -> Result<Fields<'s, 'a>> {
        Ok(Fields::begin(self.nested()?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Fields<'s, 'a>> {
        Ok(Fields::begin(self.nested()?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Fields<'s, 'a>> {
        Ok(Fields::begin(self.nested()?))
    }

    #[inline]
    fn serialize_tuple_variant(self, _: &'static str, index: u32, _: &'static str, _: usize) -> Result<Fields<'s, 'a>> {
        Ok(Fields::begin(self.variant(index)?))
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        index: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Fields<'s, 'a>> {
        Ok(Fields::begin(self.variant(index)?))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_human_readable(&self) -> bool {
        false
    }
}
