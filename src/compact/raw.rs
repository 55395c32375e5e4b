//! Direct access to the lanes, for the field adapters.
//!
//! An adapter asks for it with a newtype struct called [`NAME`]. Other formats see an ordinary newtype. The compact
//! format answers with the types below, which say that they are human-readable although their parent is not: that is
//! how the adapter knows. Only serde's own calls are used, so wrappers such as erased-serde change nothing.
//!
//! - Writing: a tuple of any length. A `u64` element is a run of bits under a leading one, and a `u8` goes to the
//!   byte lane.
//! - Reading: a tuple that never ends. In it, `deserialize_tuple(count, _)` visits the next `count` bits as a `u64`,
//!   and `deserialize_u8` the next byte.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::ser::{Impossible, Serialize, SerializeTuple};

use crate::bits::{BitSink, BitSource, LaneReader, LaneWriter, MAX_RUN};
use crate::error::{Error, Result, error};
use crate::format::primitive::refuse_most;

pub(crate) const NAME: &str = "$gelasia::raw";

fn misused() -> Error {
    error!(InvalidValue, "the name {NAME} is reserved for gelasia::with")
}

pub(super) struct RawSerializer<'s, 'a>(pub(super) &'s mut LaneWriter<'a>);

impl serde::Serializer for RawSerializer<'_, '_> {
    type Ok = ();
    type SerializeTuple = Self;

    refuse_most!(misused());

    #[inline]
    fn serialize_bool(self, bit: bool) -> Result<()> {
        self.0.put_bit(bit)
    }

    #[inline]
    fn serialize_u8(self, byte: u8) -> Result<()> {
        self.0.put_array([byte]);
        Ok(())
    }

    #[inline]
    fn serialize_u64(self, run: u64) -> Result<()> {
        match run.checked_ilog2() {
            Some(count @ 1..=MAX_RUN) => self.0.put(run ^ (1 << count), count),
            _ => Err(misused()),
        }
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }
}

impl SerializeTuple for RawSerializer<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        value.serialize(RawSerializer(self.0))
    }

    #[inline]
    fn end(self) -> Result<()> {
        Ok(())
    }
}

pub(super) struct RawDeserializer<'s, 'de>(pub(super) &'s mut LaneReader<'de>);

impl<'de> serde::Deserializer<'de> for RawDeserializer<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self)
    }

    serde::forward_to_deserialize_any! {
        bool u8 u16 u32 u64 i8 i16 i32 i64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> SeqAccess<'de> for RawDeserializer<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        seed.deserialize(Piece(self.0)).map(Some)
    }
}

struct Piece<'s, 'de>(&'s mut LaneReader<'de>);

impl<'de> serde::Deserializer<'de> for Piece<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(misused())
    }

    #[inline]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(u8::from_le_bytes(self.0.take_array()?))
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value> {
        match u32::try_from(count) {
            Ok(count @ 1..=MAX_RUN) => visitor.visit_u64(self.0.take(count)?),
            _ => Err(misused()),
        }
    }

    serde::forward_to_deserialize_any! {
        bool u16 u32 u64 i8 i16 i32 i64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}
