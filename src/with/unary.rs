//! Adapters that write a field as a word of a [unary code](crate::unary), `WIDTH` bits wide.
//!
//! Writing fails for a negative value, one past the code's largest, or parameters that make no code. Reading fails
//! for bits that are no code word.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Level(#[serde(with = "gelasia::with::unary::Spread::<8, 3>")] u8);
//!
//! assert_eq!(gelasia::to_slice(&Level(2), &mut [0; 8])?, [1, 0b0000_1110]);
//! assert!(gelasia::from_slice::<Level>(&[1, 0b0000_1010]).is_err());
//! # Ok::<(), gelasia::Error>(())
//! ```

use core::fmt::{self, Display};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bridge;
use super::field::{Named, PerNumber, ReadField, Sink, Source, WriteField, for_primitives};
use crate::error::{Result, error};
use crate::unary::{Code, Kind};

fn write<T: Copy + Display + TryInto<u64>>(code: Code, number: T, sink: &mut impl Sink) -> Result<()> {
    let out_of_range =
        |_| error!(OutOfRange, "{number} is out of range: the code counts from 0 to {}", code.max_value());
    code.encode(number.try_into().map_err(out_of_range)?)?.bits().try_for_each(|bit| sink.put(bit.into(), 1))
}

fn read<T: TryFrom<u64>>(code: Code, source: &mut impl Source) -> Result<T> {
    let mut input = Ok(());
    let bits = (0..code.width()).map_while(|_| source.take(1).map_err(|error| input = Err(error)).ok());
    let value = code.decode(bits.map(|bit| bit == 1));
    let value = input.and(value)?;
    T::try_from(value).map_err(|_| error!(OutOfRange, "{value} is out of range for {}", core::any::type_name::<T>()))
}

trait Unary {
    /// The kind and the width.
    const CODE: (Kind, u32);

    fn code() -> Result<Code> {
        Code::new(Self::CODE.0, Self::CODE.1)
    }
}

impl<A: Unary> Named for A {
    fn name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match A::CODE {
            (Kind::Standard, width) => write!(f, "unary standard {width}"),
            (Kind::Spatial, width) => write!(f, "unary spatial {width}"),
            (Kind::Spread { ones }, width) => write!(f, "unary spread {width} {ones}"),
            (Kind::Increasing, width) => write!(f, "unary increasing {width}"),
            (Kind::Fixed { ones }, width) => write!(f, "unary fixed {width} {ones}"),
        }
    }
}

impl<A: Unary> PerNumber for A {}

/// The code of [`Kind::Standard`].
#[derive(Debug)]
pub enum Standard<const WIDTH: u32> {}

impl<const WIDTH: u32> Standard<WIDTH> {
    /// Writes a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: ?Sized + Serialize + WriteField<Self>,
        S: Serializer,
    {
        bridge::serialize::<Self, T, S>(field, serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
    where
        T: Deserialize<'de> + ReadField<Self>,
        D: Deserializer<'de>,
    {
        bridge::deserialize::<Self, T, D>(deserializer)
    }
}

impl<const WIDTH: u32> Unary for Standard<WIDTH> {
    const CODE: (Kind, u32) = (Kind::Standard, WIDTH);
}

/// The code of [`Kind::Spatial`].
#[derive(Debug)]
pub enum Spatial<const WIDTH: u32> {}

impl<const WIDTH: u32> Spatial<WIDTH> {
    /// Writes a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: ?Sized + Serialize + WriteField<Self>,
        S: Serializer,
    {
        bridge::serialize::<Self, T, S>(field, serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
    where
        T: Deserialize<'de> + ReadField<Self>,
        D: Deserializer<'de>,
    {
        bridge::deserialize::<Self, T, D>(deserializer)
    }
}

impl<const WIDTH: u32> Unary for Spatial<WIDTH> {
    const CODE: (Kind, u32) = (Kind::Spatial, WIDTH);
}

/// The code of [`Kind::Spread`].
#[derive(Debug)]
pub enum Spread<const WIDTH: u32, const ONES: u32> {}

impl<const WIDTH: u32, const ONES: u32> Spread<WIDTH, ONES> {
    /// Writes a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: ?Sized + Serialize + WriteField<Self>,
        S: Serializer,
    {
        bridge::serialize::<Self, T, S>(field, serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
    where
        T: Deserialize<'de> + ReadField<Self>,
        D: Deserializer<'de>,
    {
        bridge::deserialize::<Self, T, D>(deserializer)
    }
}

impl<const WIDTH: u32, const ONES: u32> Unary for Spread<WIDTH, ONES> {
    const CODE: (Kind, u32) = (Kind::Spread { ones: ONES }, WIDTH);
}

/// The code of [`Kind::Increasing`].
#[derive(Debug)]
pub enum Increasing<const WIDTH: u32> {}

impl<const WIDTH: u32> Increasing<WIDTH> {
    /// Writes a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: ?Sized + Serialize + WriteField<Self>,
        S: Serializer,
    {
        bridge::serialize::<Self, T, S>(field, serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
    where
        T: Deserialize<'de> + ReadField<Self>,
        D: Deserializer<'de>,
    {
        bridge::deserialize::<Self, T, D>(deserializer)
    }
}

impl<const WIDTH: u32> Unary for Increasing<WIDTH> {
    const CODE: (Kind, u32) = (Kind::Increasing, WIDTH);
}

/// The code of [`Kind::Fixed`].
#[derive(Debug)]
pub enum Fixed<const WIDTH: u32, const ONES: u32> {}

impl<const WIDTH: u32, const ONES: u32> Fixed<WIDTH, ONES> {
    /// Writes a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn serialize<T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
    where
        T: ?Sized + Serialize + WriteField<Self>,
        S: Serializer,
    {
        bridge::serialize::<Self, T, S>(field, serializer)
    }

    /// Reads a field. serde's derive calls this.
    #[expect(private_bounds)]
    #[inline]
    pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
    where
        T: Deserialize<'de> + ReadField<Self>,
        D: Deserializer<'de>,
    {
        bridge::deserialize::<Self, T, D>(deserializer)
    }
}

impl<const WIDTH: u32, const ONES: u32> Unary for Fixed<WIDTH, ONES> {
    const CODE: (Kind, u32) = (Kind::Fixed { ones: ONES }, WIDTH);
}

macro_rules! fields {
    ($($type:ty)+) => {$(
        impl<A: Unary> WriteField<A> for $type {
            fn write(&self, sink: &mut impl Sink) -> Result<()> {
                write(A::code()?, *self, sink)
            }
        }

        impl<A: Unary> ReadField<A> for $type {
            fn read(source: &mut impl Source) -> Result<Self> {
                read(A::code()?, source)
            }
        }
    )+};
}

for_primitives!(fields);
