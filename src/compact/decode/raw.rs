//! Lets a field adapter read from the lanes. `with::bridge` is the other side, and has the protocol.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use crate::bits::{BitSource, LaneReader, MAX_RUN};
use crate::error::{Error, Result};
use crate::format::raw_misused;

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
        Err(raw_misused())
    }

    #[inline]
    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u8(u8::from_le_bytes(self.0.take_array()?))
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value> {
        match u32::try_from(count) {
            Ok(count @ 1..=MAX_RUN) => visitor.visit_u64(self.0.take(count)?),
            _ => Err(raw_misused()),
        }
    }

    serde::forward_to_deserialize_any! {
        bool u16 u32 u64 i8 i16 i32 i64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple_struct map struct enum identifier ignored_any
    }
}
