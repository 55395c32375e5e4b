//! The outermost value of a public [`Serializer`], whose caller could ignore its failure and then call `finish`.

use core::fmt::Display;

use serde::{Serialize, ser};

use super::compound::{Counted, Fields};
use super::serializer::{Progress, Serializer};
use super::value::ValueSerializer;
use crate::error::{Error, Result};

impl<'a> Serializer<'a> {
    #[inline]
    fn open(&mut self) -> Result<ValueSerializer<'_, 'a>> {
        match core::mem::replace(&mut self.progress, Progress::Unfinished) {
            Progress::Unfinished => Err(Error::ignored_by_writer()),
            Progress::Unused | Progress::Whole => Ok(self.root()),
        }
    }
}

/// A compound whose end completes the value.
pub struct Outermost<C>(C);

macro_rules! whole {
    ($($method:ident$(<$value:ident: $bound:ident>)?($($argument:ident: $type:ty),*);)*) => {$(
        #[inline]
        fn $method$(<$value: ?Sized + $bound>)?(self, $($argument: $type),*) -> Result<()> {
            self.open()?.$method($($argument),*)?;
            self.progress = Progress::Whole;
            Ok(())
        }
    )*};
}

macro_rules! in_parts {
    ($($method:ident($($argument:ident: $type:ty),*) -> $compound:ident;)*) => {$(
        #[inline]
        fn $method(self, $($argument: $type),*) -> Result<Self::$compound> {
            self.open()?.$method($($argument),*).map(Outermost)
        }
    )*};
}

impl<'s, 'a> serde::Serializer for &'s mut Serializer<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Outermost<Counted<'s, 'a>>;
    type SerializeMap = Outermost<Counted<'s, 'a>>;
    type SerializeTuple = Outermost<Fields<'s, 'a>>;
    type SerializeTupleStruct = Outermost<Fields<'s, 'a>>;
    type SerializeTupleVariant = Outermost<Fields<'s, 'a>>;
    type SerializeStruct = Outermost<Fields<'s, 'a>>;
    type SerializeStructVariant = Outermost<Fields<'s, 'a>>;

    whole! {
        serialize_bool(value: bool); serialize_char(value: char);
        serialize_u8(value: u8); serialize_u16(value: u16); serialize_u32(value: u32); serialize_u64(value: u64);
        serialize_i8(value: i8); serialize_i16(value: i16); serialize_i32(value: i32); serialize_i64(value: i64);
        serialize_u128(value: u128); serialize_i128(value: i128);
        serialize_f32(value: f32); serialize_f64(value: f64);
        serialize_str(value: &str); serialize_bytes(value: &[u8]); collect_str<T: Display>(value: &T);
        serialize_none(); serialize_some<T: Serialize>(value: &T);
        serialize_unit(); serialize_unit_struct(name: &'static str);
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str);
        serialize_newtype_struct<T: Serialize>(name: &'static str, value: &T);
        serialize_newtype_variant<T: Serialize>(name: &'static str, index: u32, variant: &'static str, value: &T);
    }

    in_parts! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: &'static str, len: usize) -> SerializeTupleStruct;
        serialize_struct(name: &'static str, len: usize) -> SerializeStruct;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeTupleVariant;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            -> SerializeStructVariant;
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, elements: I) -> Result<()> {
        self.open()?.collect_seq(elements)?;
        self.progress = Progress::Whole;
        Ok(())
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

macro_rules! compounds {
    ($($trait:ident for $compound:ident: $($method:ident($($name:ident)?)),+ $(and $skip:ident)?;)*) => {$(
        impl ser::$trait for Outermost<$compound<'_, '_>> {
            type Ok = ();
            type Error = Error;

            $(
                #[inline]
                fn $method<T: ?Sized + Serialize>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                    ser::$trait::$method(&mut self.0, $($name,)? value)
                }
            )+

            $(
                fn $skip(&mut self, name: &'static str) -> Result<()> {
                    ser::$trait::$skip(&mut self.0, name)
                }
            )?

            #[inline]
            fn end(mut self) -> Result<()> {
                self.0.close()?;
                self.0.out().progress = Progress::Whole;
                Ok(())
            }
        }
    )*};
}

compounds! {
    SerializeSeq for Counted: serialize_element();
    SerializeMap for Counted: serialize_key(), serialize_value();
    SerializeTuple for Fields: serialize_element();
    SerializeTupleStruct for Fields: serialize_field();
    SerializeTupleVariant for Fields: serialize_field();
    SerializeStruct for Fields: serialize_field(name) and skip_field;
    SerializeStructVariant for Fields: serialize_field(name) and skip_field;
}
