//! Copies any value into a tree of serde's data model.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::marker::PhantomData;

use serde::ser::{self, Serialize, Serializer};

use crate::format::secret::{SECRET, acknowledge_mark};
use crate::limits::Limits;

type Name = &'static str;

pub(super) enum Node {
    Scalar(Scalar),
    UnitStruct(Name),
    UnitVariant(Variant),
    Some(Box<Node>),
    Newtype(Name, Box<Node>),
    NewtypeVariant(Variant, Box<Node>),
    /// Only fields have names. A map's keys and values take turns.
    Compound(Shape, Vec<(Name, Node)>),
}

#[derive(Clone, Copy)]
pub(super) struct Variant {
    pub(super) of: Name,
    pub(super) index: u32,
    pub(super) name: Name,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Sequence,
    Tuple,
    TupleStruct(Name),
    TupleVariant(Variant),
    Map,
    Struct(Name),
    StructVariant(Variant),
}

/// The serializer that makes a [`Node`], and fails with `E`.
pub(super) struct Copier<E> {
    depth_left: u32,
    error: PhantomData<E>,
}

pub(super) struct Parts<E>(Copier<E>, Shape, Vec<(Name, Node)>);

impl<E: ser::Error> Copier<E> {
    pub(super) fn new() -> Self {
        Self { depth_left: Limits::new().max_depth(), error: PhantomData }
    }

    fn part<T: ?Sized + Serialize>(&self, value: &T) -> Result<Node, E> {
        let too_deep = || E::custom("a secret under `flatten` or a tag nests past the default depth limit");
        value.serialize(Self { depth_left: self.depth_left.checked_sub(1).ok_or_else(too_deep)?, error: PhantomData })
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty) $variant:ident;)*) => {
        pub(super) enum Scalar {
            None,
            Unit,
            Text(String),
            Bytes(Vec<u8>),
            $($variant($type),)*
        }

        impl Serialize for Scalar {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                match self {
                    Self::None => out.serialize_none(),
                    Self::Unit => out.serialize_unit(),
                    Self::Text(text) => out.serialize_str(text),
                    Self::Bytes(bytes) => out.serialize_bytes(bytes),
                    $(Self::$variant(value) => out.$method(*value),)*
                }
            }
        }

        macro_rules! copy_scalars {
            () => {$(
                fn $method(self, value: $type) -> Result<Node, E> {
                    Ok(Node::Scalar(Scalar::$variant(value)))
                }
            )*};
        }
    };
}

scalars! {
    serialize_u8(u8) U8; serialize_u16(u16) U16; serialize_u32(u32) U32;
    serialize_u64(u64) U64; serialize_u128(u128) U128;
    serialize_i8(i8) I8; serialize_i16(i16) I16; serialize_i32(i32) I32;
    serialize_i64(i64) I64; serialize_i128(i128) I128;
    serialize_f32(f32) F32; serialize_f64(f64) F64;
    serialize_bool(bool) Bool; serialize_char(char) Char;
}

macro_rules! begin_compounds {
    ($($method:ident($($argument:tt: $type:ty),*) -> $output:ident = $shape:expr;)*) => {$(
        type $output = Parts<E>;

        fn $method(self, $($argument: $type),*) -> Result<Parts<E>, E> {
            Ok(Parts(self, $shape, Vec::new()))
        }
    )*};
}

impl<E: ser::Error> Serializer for Copier<E> {
    type Ok = Node;
    type Error = E;

    copy_scalars!();

    begin_compounds! {
        serialize_seq(_: Option<usize>) -> SerializeSeq = Shape::Sequence;
        serialize_tuple(_: usize) -> SerializeTuple = Shape::Tuple;
        serialize_tuple_struct(name: Name, _: usize) -> SerializeTupleStruct = Shape::TupleStruct(name);
        serialize_map(_: Option<usize>) -> SerializeMap = Shape::Map;
        serialize_struct(name: Name, _: usize) -> SerializeStruct = Shape::Struct(name);
        serialize_tuple_variant(of: Name, index: u32, name: Name, _: usize) -> SerializeTupleVariant
            = Shape::TupleVariant(Variant { of, index, name });
        serialize_struct_variant(of: Name, index: u32, name: Name, _: usize) -> SerializeStructVariant
            = Shape::StructVariant(Variant { of, index, name });
    }

    fn serialize_str(self, text: &str) -> Result<Node, E> {
        Ok(Node::Scalar(Scalar::Text(text.into())))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Node, E> {
        Ok(Node::Scalar(Scalar::Bytes(bytes.into())))
    }

    fn serialize_none(self) -> Result<Node, E> {
        Ok(Node::Scalar(Scalar::None))
    }

    fn serialize_unit(self) -> Result<Node, E> {
        Ok(Node::Scalar(Scalar::Unit))
    }

    fn serialize_unit_struct(self, name: Name) -> Result<Node, E> {
        Ok(Node::UnitStruct(name))
    }

    fn serialize_unit_variant(self, of: Name, index: u32, name: Name) -> Result<Node, E> {
        Ok(Node::UnitVariant(Variant { of, index, name }))
    }

    fn serialize_some<T: ?Sized + Serialize>(self, value: &T) -> Result<Node, E> {
        Ok(Node::Some(self.part(value)?.into()))
    }

    fn serialize_newtype_struct<T: ?Sized + Serialize>(self, name: Name, value: &T) -> Result<Node, E> {
        if name == SECRET {
            // All of the copy gets marks anyway.
            acknowledge_mark();
            return self.part(value);
        }
        Ok(Node::Newtype(name, self.part(value)?.into()))
    }

    fn serialize_newtype_variant<T: ?Sized + Serialize>(
        self,
        of: Name,
        index: u32,
        name: Name,
        value: &T,
    ) -> Result<Node, E> {
        Ok(Node::NewtypeVariant(Variant { of, index, name }, self.part(value)?.into()))
    }
}

macro_rules! compounds {
    ($($trait:ident: $($method:ident($($name:ident)?)),*;)*) => {$(
        impl<E: ser::Error> ser::$trait for Parts<E> {
            type Ok = Node;
            type Error = E;

            $(fn $method<T: ?Sized + Serialize>(&mut self, $($name: Name,)? value: &T) -> Result<(), E> {
                self.2.push(([$($name,)? ""][0], self.0.part(value)?));
                Ok(())
            })*

            fn end(self) -> Result<Node, E> {
                Ok(Node::Compound(self.1, self.2))
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(name);
    SerializeStructVariant: serialize_field(name);
}
