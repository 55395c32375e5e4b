//! Writes a map's key: a string may become a field's name, and anything else is data.

use serde::Serialize;

use super::compound::{Elements, Record};
use super::value::{ValueSerializer, with_text};
use crate::described::search::fields::Cursor;
use crate::error::{Error, Result};
use crate::format::delegate::forward_serialize_non_text;

pub(super) struct KeySerializer<'s, 'a> {
    pub(super) inner: ValueSerializer<'s, 'a>,
    pub(super) cursor: &'s mut Cursor,
}

impl<'s, 'a> KeySerializer<'s, 'a> {
    #[inline]
    fn loose(mut self) -> Result<ValueSerializer<'s, 'a>> {
        self.inner.place = self.inner.place.beside(self.inner.out.loose_key(self.cursor)?);
        Ok(self.inner)
    }
}

impl<'s, 'a> serde::Serializer for KeySerializer<'s, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, 'a>;
    type SerializeTuple = Elements<'s, 'a>;
    type SerializeTupleStruct = Elements<'s, 'a>;
    type SerializeTupleVariant = Elements<'s, 'a>;
    type SerializeMap = Record<'s, 'a>;
    type SerializeStruct = Record<'s, 'a>;
    type SerializeStructVariant = Record<'s, 'a>;

    forward_serialize_non_text!(loose);

    #[inline(always)]
    fn serialize_str(self, key: &str) -> Result<()> {
        self.inner.out.map_key(self.cursor, key)
    }

    fn collect_str<T: ?Sized + core::fmt::Display>(self, key: &T) -> Result<()> {
        with_text(&key, |text| self.serialize_str(text))
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(self, name: &'static str, key: &T) -> Result<()> {
        if name == crate::format::secret::SECRET {
            return self.loose()?.serialize_newtype_struct(name, key);
        }
        key.serialize(Self { inner: self.inner.wrapped()?, ..self })
    }
}
