//! Gets the primitive out of a `Serialize` value, so that sequences of bytes, bools or floats can be written in bulk.

use core::any::type_name;

use serde::Serialize;
use serde::ser::Impossible;

use crate::error::{Error, Result, error};

/// Whether `T` is `Primitive` or a reference to it. This folds to a constant.
///
/// Stable Rust has no specialization. A type's name only picks the loop: the bytes are the same either way.
#[inline(always)]
pub(crate) fn is<T, Primitive: 'static>() -> bool {
    names::<Primitive>(type_name::<T>())
}

#[inline(always)]
fn names<Primitive: 'static>(name: &str) -> bool {
    name == type_name::<&Primitive>() || name == type_name::<Primitive>()
}

/// The size of `T` if it [`is`] a byte or a float.
#[inline(always)]
pub(crate) fn width<T>() -> Option<usize> {
    match type_name::<T>() {
        name if names::<u8>(name) => Some(1),
        name if names::<f32>(name) => Some(4),
        name if names::<f64>(name) => Some(8),
        _ => None,
    }
}

/// The value of a `u8` or a `bool`, for which [`is`] has vouched.
#[cfg(feature = "alloc")]
#[inline(always)]
pub(crate) fn byte_of(value: impl Serialize) -> u8 {
    bits_of(value) as u8
}

/// The bits of a `bool`, a byte or a float, for which [`is`] has vouched.
#[inline(always)]
pub(crate) fn bits_of(value: impl Serialize) -> u64 {
    value.serialize(Probe).unwrap_or_default()
}

struct Probe;

/// Methods of `Serializer` that return `Err($error)`.
macro_rules! refuse {
    ($error:expr; $($method:ident$(<$value:ident>)?($($type:ty),*) -> $output:ident;)*) => {$(
        fn $method$(<$value: ?Sized + serde::Serialize>)?(self, $(_: $type),*) -> Result<Self::$output> {
            Err($error)
        }
    )*};
}

/// Refuses all of `Serializer` but `bool`, `u8`, `u64`, floats and tuples.
macro_rules! refuse_most {
    ($error:expr) => {
        type Error = Error;
        type SerializeSeq = Impossible<Self::Ok, Error>;
        type SerializeTupleStruct = Impossible<Self::Ok, Error>;
        type SerializeTupleVariant = Impossible<Self::Ok, Error>;
        type SerializeMap = Impossible<Self::Ok, Error>;
        type SerializeStruct = Impossible<Self::Ok, Error>;
        type SerializeStructVariant = Impossible<Self::Ok, Error>;

        $crate::format::primitive::refuse! { $error;
            serialize_u16(u16) -> Ok; serialize_u32(u32) -> Ok;
            serialize_i8(i8) -> Ok; serialize_i16(i16) -> Ok; serialize_i32(i32) -> Ok; serialize_i64(i64) -> Ok;
            serialize_char(char) -> Ok; serialize_str(&str) -> Ok; serialize_bytes(&[u8]) -> Ok;
            serialize_none() -> Ok; serialize_some<T>(&T) -> Ok;
            serialize_unit() -> Ok; serialize_unit_struct(&'static str) -> Ok;
            serialize_unit_variant(&'static str, u32, &'static str) -> Ok;
            serialize_newtype_struct<T>(&'static str, &T) -> Ok;
            serialize_newtype_variant<T>(&'static str, u32, &'static str, &T) -> Ok;
            serialize_seq(Option<usize>) -> SerializeSeq;
            serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
            serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
            serialize_map(Option<usize>) -> SerializeMap;
            serialize_struct(&'static str, usize) -> SerializeStruct;
            serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
        }

        fn collect_str<T: ?Sized + core::fmt::Display>(self, _: &T) -> Result<Self::Ok> {
            Err($error)
        }
    };
}
pub(crate) use {refuse, refuse_most};

impl serde::Serializer for Probe {
    type Ok = u64;
    type SerializeTuple = Impossible<u64, Error>;

    refuse_most!(error!(InvalidValue, "not a byte"));
    refuse! { error!(InvalidValue, "not a byte"); serialize_u64(u64) -> Ok; serialize_tuple(usize) -> SerializeTuple; }

    #[inline(always)]
    fn serialize_bool(self, value: bool) -> Result<u64> {
        Ok(value.into())
    }

    #[inline(always)]
    fn serialize_u8(self, value: u8) -> Result<u64> {
        Ok(value.into())
    }

    #[inline(always)]
    fn serialize_f32(self, value: f32) -> Result<u64> {
        Ok(value.to_bits().into())
    }

    #[inline(always)]
    fn serialize_f64(self, value: f64) -> Result<u64> {
        Ok(value.to_bits())
    }
}

/// An iterator's length, if it is sure of it.
#[inline(always)]
pub(crate) fn exact_len(elements: &impl Iterator) -> Option<usize> {
    match elements.size_hint() {
        (least, Some(most)) if least == most => Some(least),
        _ => None,
    }
}
