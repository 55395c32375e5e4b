//! Marks each part of a secret, for where serde would drop a mark on the whole.
//!
//! Under `flatten`, and in an internally tagged variant, serde merges a value into the map around it. The format then
//! sees only its entries, and no newtype around them.

use serde::ser::{self, Serialize, Serializer};

use super::Secret;

/// serde keeps those two serializers private, so nothing but their names tells them from a format.
pub(super) fn drops_newtypes<S>() -> bool {
    let name = core::any::type_name::<S>();
    name.contains("::FlatMapSerializer<") || name.contains("::TaggedSerializer<")
}

/// A serializer, or one of its compounds, that is given each part as a secret.
pub(super) struct Spread<S>(pub(super) S);

struct Part<'a, T: ?Sized>(&'a T);

impl<T: ?Sized + Serialize> Serialize for Part<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Secret::serialize(self.0, serializer)
    }
}

/// Neither serializer takes a number, a string or a sequence, so those are passed on only to be refused.
macro_rules! unchanged {
    ($($method:ident($($argument:ident: $type:ty),*) -> $output:ident;)*) => {$(
        fn $method(self, $($argument: $type),*) -> Result<S::$output, S::Error> {
            self.0.$method($($argument),*)
        }
    )*};
}

macro_rules! around_a_part {
    ($($method:ident($($argument:ident: $type:ty),*);)*) => {$(
        fn $method<T: ?Sized + Serialize>(self, $($argument: $type,)* value: &T) -> Result<S::Ok, S::Error> {
            self.0.$method($($argument,)* &Part(value))
        }
    )*};
}

macro_rules! around_parts {
    ($($method:ident($($argument:ident: $type:ty),*) -> $output:ident;)*) => {$(
        type $output = Spread<S::$output>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$output, S::Error> {
            self.0.$method($($argument),*).map(Spread)
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Spread<S> {
    type Ok = S::Ok;
    type Error = S::Error;
    type SerializeSeq = S::SerializeSeq;
    type SerializeTuple = S::SerializeTuple;
    type SerializeTupleStruct = S::SerializeTupleStruct;

    unchanged! {
        serialize_bool(value: bool) -> Ok; serialize_char(value: char) -> Ok;
        serialize_u8(value: u8) -> Ok; serialize_u16(value: u16) -> Ok;
        serialize_u32(value: u32) -> Ok; serialize_u64(value: u64) -> Ok;
        serialize_i8(value: i8) -> Ok; serialize_i16(value: i16) -> Ok;
        serialize_i32(value: i32) -> Ok; serialize_i64(value: i64) -> Ok;
        serialize_f32(value: f32) -> Ok; serialize_f64(value: f64) -> Ok;
        serialize_str(value: &str) -> Ok; serialize_bytes(value: &[u8]) -> Ok;
        serialize_none() -> Ok; serialize_unit() -> Ok; serialize_unit_struct(name: Name) -> Ok;
        serialize_unit_variant(name: Name, index: u32, variant: Name) -> Ok;
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct;
    }

    around_a_part! {
        serialize_some();
        serialize_newtype_struct(name: Name);
        serialize_newtype_variant(name: Name, index: u32, variant: Name);
    }

    around_parts! {
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: Name, len: usize) -> SerializeStruct;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeTupleVariant;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeStructVariant;
    }

    fn collect_str<T: ?Sized + core::fmt::Display>(self, value: &T) -> Result<S::Ok, S::Error> {
        self.0.collect_str(value)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

macro_rules! compounds {
    ($($trait:ident: $($method:ident($($argument:ident: $type:ty)?)),*;)*) => {$(
        impl<C: ser::$trait> ser::$trait for Spread<C> {
            type Ok = C::Ok;
            type Error = C::Error;

            $(fn $method<T: ?Sized + Serialize>(&mut self, $($argument: $type,)? value: &T) -> Result<(), C::Error> {
                self.0.$method($($argument,)? &Part(value))
            })*

            fn end(self) -> Result<C::Ok, C::Error> {
                self.0.end()
            }
        }
    )*};
}

compounds! {
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(name: Name);
    SerializeTupleVariant: serialize_field();
    SerializeStructVariant: serialize_field(name: Name);
}
