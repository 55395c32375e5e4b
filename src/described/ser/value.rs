//! How each type of serde's data model is written.

use core::fmt::{Display, Write};

use serde::Serialize;

use super::compound::{Elements, Record};
use crate::described::kind::Kind;
use crate::described::schema::place::Place;
use crate::described::schema::slots::SlotId;
use crate::described::search::writer::Writer;
use crate::error::{Error, Result, error};
use crate::format::secret::SECRET;

/// Writes one value into one slot.
pub struct ValueSerializer<'s, 'a> {
    pub(super) out: &'s mut Writer<'a>,
    pub(super) place: Place,
}

impl<'s, 'a> ValueSerializer<'s, 'a> {
    /// Opens the message, for its one value.
    #[inline(always)]
    pub(super) fn root(out: &'s mut Writer<'a>) -> Result<Self> {
        Ok(Self { place: out.open()?, out })
    }
    /// One level down, in `slot`.
    #[inline(always)]
    pub(super) fn nested(self, slot: SlotId) -> Result<Self> {
        match self.place.nested(slot) {
            Some(place) => Ok(Self { place, ..self }),
            None => self.out.noting(Err(self.out.wire.limits.too_deep())).map(|()| self),
        }
    }

    /// On the same level, in `slot`.
    #[inline(always)]
    pub(super) fn beside(&mut self, slot: SlotId) -> ValueSerializer<'_, 'a> {
        ValueSerializer { out: self.out, place: self.place.beside(slot) }
    }

    /// Inside a newtype, which writes nothing.
    #[inline(always)]
    pub(super) fn wrapped(self) -> Result<Self> {
        Ok(Self { place: self.place.wrapped()?, ..self })
    }

    /// Writes the value inside an option or a variant. Whoever drives the serializer may ignore its failure.
    #[inline(always)]
    fn write<T: ?Sized + Serialize>(mut self, value: &T) -> Result<()> {
        let outcome = value.serialize(self.beside(self.place.slot()));
        self.out.noting(outcome)
    }

    #[inline]
    fn variant(self, enum_name: &str, name: &str) -> Result<Self> {
        let payload = self.out.variant(self.place.slot(), enum_name, name)?;
        self.nested(payload)
    }
}

/// Formats `value` and passes the text on. Short texts, such as dates and addresses, need no allocation.
pub(super) fn with_text(value: &dyn Display, write: impl FnOnce(&str) -> Result<()>) -> Result<()> {
    struct Buffer([u8; 96], usize, alloc::vec::Vec<u8>);
    impl Write for Buffer {
        fn write_str(&mut self, piece: &str) -> core::fmt::Result {
            let Self(short, len, long) = self;
            match short.get_mut(*len..*len + piece.len()) {
                Some(room) => room.copy_from_slice(piece.as_bytes()),
                None if long.is_empty() => *long = [&short[..*len], piece.as_bytes()].concat(),
                None => long.extend_from_slice(piece.as_bytes()),
            }
            *len += piece.len();
            Ok(())
        }

        /// Dates and addresses come a digit at a time.
        fn write_char(&mut self, letter: char) -> core::fmt::Result {
            match self.0.get_mut(self.1) {
                Some(room) if letter.is_ascii() => (*room, self.1) = (letter as u8, self.1 + 1),
                _ => self.write_str(letter.encode_utf8(&mut [0; 4]))?,
            }
            Ok(())
        }
    }
    let mut buffer = Buffer([0; 96], 0, alloc::vec::Vec::new());
    let formatted = write!(buffer, "{value}");
    match (formatted, core::str::from_utf8(buffer.0.get(..buffer.1).unwrap_or(&buffer.2))) {
        (Ok(()), Ok(text)) => write(text),
        _ => Err(error!(InvalidValue, "a Display implementation failed")),
    }
}

macro_rules! integers {
    ($($method:ident($type:ty);)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.out.integer::<{ size_of::<$type>() }, { <$type>::MIN != 0 }>(self.place.slot(), value as u64)
        }
    )*};
}

impl<'s, 'a> serde::Serializer for ValueSerializer<'s, 'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Elements<'s, 'a>;
    type SerializeTuple = Elements<'s, 'a>;
    type SerializeTupleStruct = Elements<'s, 'a>;
    type SerializeTupleVariant = Elements<'s, 'a>;
    type SerializeMap = Record<'s, 'a>;
    type SerializeStruct = Record<'s, 'a>;
    type SerializeStructVariant = Record<'s, 'a>;

    integers! {
        serialize_u8(u8); serialize_u16(u16); serialize_u32(u32); serialize_u64(u64);
        serialize_i8(i8); serialize_i16(i16); serialize_i32(i32); serialize_i64(i64);
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        if let Ok(value) = u64::try_from(value) {
            return self.serialize_u64(value);
        }
        self.out.wide_unsigned(self.place.slot(), value)
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        if let Ok(value) = i64::try_from(value) {
            return self.serialize_i64(value);
        }
        self.out.wide_signed(self.place.slot(), value)
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.out.bool(self.place.slot(), value)
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.out.single(self.place.slot(), value)
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.out.float(self.place.slot(), value)
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.out.string(self.place.slot(), value)
    }

    fn collect_str<T: ?Sized + Display>(self, value: &T) -> Result<()> {
        with_text(&value, |text| self.serialize_str(text))
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<()> {
        self.out.bytes(self.place.slot(), value)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.out.presence(self.place.slot(), false)
    }

    #[inline]
    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<()> {
        self.out.presence(self.place.slot(), true)?;
        let inner = self.out.memory.slots[self.place.slot()].inner;
        self.nested(inner)?.write(value)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.out.expect(self.place.slot(), Kind::Unit)
    }

    #[inline]
    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_unit()
    }

    #[inline]
    fn serialize_newtype_struct<T: ?Sized + Serialize>(self, name: &'static str, value: &T) -> Result<()> {
        if name == SECRET {
            let Self { out, place } = self.wrapped()?;
            return out.secretly(|out| value.serialize(ValueSerializer { out, place }));
        }
        value.serialize(self.wrapped()?)
    }

    #[inline]
    fn serialize_unit_variant(self, enum_name: &'static str, _: u32, name: &'static str) -> Result<()> {
        let payload = self.variant(enum_name, name)?;
        payload.out.expect(payload.place.slot(), Kind::Bare)
    }

    #[inline]
    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        enum_name: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.variant(enum_name, name)?.write(value)
    }

    #[inline]
    fn serialize_seq(self, len: Option<usize>) -> Result<Elements<'s, 'a>> {
        Elements::sequence(self, len)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        Elements::collect(self, elements.into_iter())
    }

    #[inline]
    fn serialize_tuple(self, len: usize) -> Result<Elements<'s, 'a>> {
        Elements::tuple(self, len)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Elements<'s, 'a>> {
        Elements::tuple(self, len)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        enum_name: &'static str,
        _: u32,
        name: &'static str,
        len: usize,
    ) -> Result<Elements<'s, 'a>> {
        Elements::tuple(self.variant(enum_name, name)?, len)
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Record<'s, 'a>> {
        Record::begin(self, None)
    }

    #[inline(always)]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Record<'s, 'a>> {
        Record::begin(self, Some(name))
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        enum_name: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Record<'s, 'a>> {
        Record::begin(self.variant(enum_name, name)?, Some(name))
    }
}
