//! A message's topic: the name of its variant. As in JSON, that is also a bare string, or the key of a map with one.

use core::cell::Cell;
use core::fmt::{self, Display};

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{Serialize, Serializer};

/// A set of topics, in which each name has one of 64 bits. Different names can share one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Topics(pub(super) u64);

impl Topics {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    #[inline]
    pub fn of(name: &str) -> Self {
        let hash = name.bytes().fold(0x811c_9dc5, |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        Self(1 << ((hash ^ hash >> 16) % 64))
    }

    pub fn joined(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// Reads a message for its topic, and gives what the function makes of that. A message with none fails or gives `None`.
pub struct TopicSeed<F>(pub F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for TopicSeed<F> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, message: D) -> Result<Option<T>, D::Error> {
        message.deserialize_any(self)
    }
}

impl<'de, T, F: FnOnce(&str) -> T> Visitor<'de> for TopicSeed<F> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a variant")
    }

    fn visit_str<E>(self, name: &str) -> Result<Option<T>, E> {
        Ok(Some(self.0(name)))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Option<T>, A::Error> {
        let Some((mut topic, IgnoredAny)) = entries.next_entry_seed(self, core::marker::PhantomData)? else {
            return Ok(None);
        };
        while entries.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {
            topic = None;
        }
        Ok(topic)
    }
}

/// Wraps a value, and then its serializer, to note the topic if the value is a variant.
pub struct Noting<'n, T>(pub T, pub &'n Cell<Topics>);

impl<T: Serialize> Serialize for Noting<'_, T> {
    #[inline(always)]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(Noting(serializer, self.1))
    }
}

macro_rules! pass_on {
    ($(
        $method:ident $(<$generic:ident: $bound:path>)? ($($name:ident: $type:ty),*)
        -> $output:ident $(as $topic:ident)?;
    )*) => {$(
        #[inline(always)]
        fn $method$(<$generic: ?Sized + $bound>)?(self, $($name: $type),*) -> Result<S::$output, S::Error> {
            $(self.1.set(Topics::of($topic));)?
            self.0.$method($($name),*)
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Noting<'_, S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = S::SerializeSeq;
    type SerializeTuple = S::SerializeTuple;
    type SerializeTupleStruct = S::SerializeTupleStruct;
    type SerializeTupleVariant = S::SerializeTupleVariant;
    type SerializeMap = S::SerializeMap;
    type SerializeStruct = S::SerializeStruct;
    type SerializeStructVariant = S::SerializeStructVariant;

    pass_on! {
        serialize_bool(value: bool) -> Ok; serialize_char(value: char) -> Ok;
        serialize_u8(value: u8) -> Ok; serialize_u16(value: u16) -> Ok; serialize_u32(value: u32) -> Ok;
        serialize_i8(value: i8) -> Ok; serialize_i16(value: i16) -> Ok; serialize_i32(value: i32) -> Ok;
        serialize_u64(value: u64) -> Ok; serialize_u128(value: u128) -> Ok; serialize_f32(value: f32) -> Ok;
        serialize_i64(value: i64) -> Ok; serialize_i128(value: i128) -> Ok; serialize_f64(value: f64) -> Ok;
        serialize_str(value: &str) -> Ok; serialize_bytes(value: &[u8]) -> Ok;
        collect_str<T: Display>(value: &T) -> Ok;
        serialize_none() -> Ok; serialize_some<T: Serialize>(value: &T) -> Ok;
        serialize_unit() -> Ok; serialize_unit_struct(name: Name) -> Ok;
        serialize_newtype_struct<T: Serialize>(name: Name, value: &T) -> Ok;
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: Name, len: usize) -> SerializeStruct;
        serialize_unit_variant(name: Name, index: u32, variant: Name) -> Ok as variant;
        serialize_newtype_variant<T: Serialize>(name: Name, index: u32, variant: Name, value: &T) -> Ok as variant;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeTupleVariant as variant;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize)
            -> SerializeStructVariant as variant;
    }

    #[inline(always)]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<S::Ok, S::Error> {
        self.0.collect_seq(elements)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}
