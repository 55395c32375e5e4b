//! Macros for a `Serializer` or `Deserializer` that hands each call on to another.

/// The methods of `Serializer` that never write a string, each passed on to `self.$target()?`.
#[cfg(feature = "alloc")]
macro_rules! forward_serialize_non_text {
    ($target:ident) => {
        $crate::format::delegate::forward_serialize! { $target:
            serialize_bool(value: bool) -> Ok;
            serialize_u8(value: u8) -> Ok;
            serialize_u16(value: u16) -> Ok;
            serialize_u32(value: u32) -> Ok;
            serialize_u64(value: u64) -> Ok;
            serialize_u128(value: u128) -> Ok;
            serialize_i8(value: i8) -> Ok;
            serialize_i16(value: i16) -> Ok;
            serialize_i32(value: i32) -> Ok;
            serialize_i64(value: i64) -> Ok;
            serialize_i128(value: i128) -> Ok;
            serialize_f32(value: f32) -> Ok;
            serialize_f64(value: f64) -> Ok;
            serialize_char(value: char) -> Ok;
            serialize_bytes(value: &[u8]) -> Ok;
            serialize_none() -> Ok;
            serialize_some<T>(value: &T) -> Ok;
            serialize_unit() -> Ok;
            serialize_unit_struct(name: &'static str) -> Ok;
            serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> Ok;
            serialize_newtype_variant<T>(name: &'static str, index: u32, variant: &'static str, value: &T) -> Ok;
            serialize_seq(len: Option<usize>) -> SerializeSeq;
            serialize_tuple(len: usize) -> SerializeTuple;
            serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct;
            serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
                -> SerializeTupleVariant;
            serialize_map(len: Option<usize>) -> SerializeMap;
            serialize_struct(name: &'static str, len: usize) -> SerializeStruct;
            serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
                -> SerializeStructVariant;
        }
    };
}

/// Every method of `Serializer`, passed on to `self.$target()?`.
#[cfg(feature = "alloc")]
macro_rules! forward_serialize_all {
    ($target:ident) => {
        $crate::format::delegate::forward_serialize_non_text!($target);
        $crate::format::delegate::forward_serialize! { $target:
            serialize_str(value: &str) -> Ok;
            serialize_newtype_struct<T>(name: &'static str, value: &T) -> Ok;
        }

        fn collect_str<T: ?Sized + core::fmt::Display>(self, value: &T) -> $crate::Result<()> {
            self.$target()?.collect_str(value)
        }

        #[inline]
        fn collect_seq<I: IntoIterator<Item: serde::Serialize>>(self, elements: I) -> $crate::Result<()> {
            self.$target()?.collect_seq(elements)
        }
    };
}

#[cfg(feature = "alloc")]
macro_rules! forward_serialize {
    ($target:ident: $($method:ident$(<$value:ident>)?($($argument:ident: $type:ty),*) -> $output:ident;)*) => {$(
        #[inline]
        fn $method$(<$value: ?Sized + serde::Serialize>)?(self, $($argument: $type),*) -> $crate::Result<Self::$output> {
            self.$target()?.$method($($argument),*)
        }
    )*};
}

/// Methods of `Deserializer`, each run as `self.$wrapper(|target| target.method(..))`. By default, all of them.
macro_rules! forward_deserialize {
    ($wrapper:ident) => {
        $crate::format::delegate::forward_deserialize! { $wrapper:
            deserialize_any() deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
            deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
            deserialize_identifier() deserialize_ignored_any()
            deserialize_unit_struct(name: &'static str)
            deserialize_newtype_struct(name: &'static str)
            deserialize_tuple(len: usize)
            deserialize_tuple_struct(name: &'static str, len: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
    ($wrapper:ident: $($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: serde::de::Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> $crate::Result<V::Value> {
            self.$wrapper(|target| target.$method($($argument,)* visitor))
        }
    )*};
}

pub(crate) use forward_deserialize;
#[cfg(feature = "alloc")]
pub(crate) use {forward_serialize, forward_serialize_all, forward_serialize_non_text};
