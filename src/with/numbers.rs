//! Adapters for the Gelasia code's variants, and for fixed width.

use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bridge;
use super::field::{Named, PerNumber, ReadField, Sink, Source, WriteField, for_primitives};
use crate::error::{Result, error};
use crate::int::Code;
use crate::int::number::{ReadCode, WriteCode};

/// The Gelasia code in another base: numbers below `2^BASE` take `BASE + 1` bits, and a sign if the type has one.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Port(#[serde(with = "gelasia::with::Base::<15>")] u16);
///
/// assert_eq!(gelasia::serialized_size(&8080u16)?, 1 + 3);
/// assert_eq!(gelasia::serialized_size(&Port(8080))?, 1 + 2);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub type Base<const BASE: u32> = Offset<0, BASE>;

/// The standard code for `BigUint` and `BigInt`. The bits are those of a primitive integer of the same value and
/// signedness, other than `u8` and `i8`, so a field can be widened later.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Balance(#[serde(with = "gelasia::with::Big")] num_bigint::BigInt);
///
/// assert_eq!(gelasia::to_vec(&Balance((-5).into()))?, gelasia::to_vec(&-5i64)?);
/// # Ok::<(), gelasia::Error>(())
/// ```
#[cfg(feature = "bigint")]
pub type Big = Base<1>;

/// The Gelasia code of the distance from `OFFSET`, in base `BASE`: for timestamps, years and the like.
///
/// A signed type has a sign bit and may lie on either side. An unsigned one cannot be written below the offset.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Year(#[serde(with = "gelasia::with::Offset::<2020>")] u16);
///
/// assert_eq!(gelasia::serialized_size(&Year(2026))?, 1 + 1);
/// assert!(gelasia::serialized_size(&Year(2019)).is_err());
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Debug)]
pub enum Offset<const OFFSET: i128, const BASE: u32 = 1> {}

impl<const OFFSET: i128, const BASE: u32> Offset<OFFSET, BASE> {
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

    const fn code(signed: bool) -> Code {
        (if signed { Code::SIGNED } else { Code::UNSIGNED }).with_const_base::<BASE>().with_offset(OFFSET)
    }
}

impl<const OFFSET: i128, const BASE: u32> Named for Offset<OFFSET, BASE> {
    fn name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "offset {OFFSET} {BASE}")
    }
}

impl<const OFFSET: i128, const BASE: u32> PerNumber for Offset<OFFSET, BASE> {}

macro_rules! coded {
    ($($type:ty)+) => { $(coded!($type, signed: <$type>::MIN != 0);)+ };
    ($type:ty, signed: $signed:expr) => {
        impl<const OFFSET: i128, const BASE: u32> WriteField<Offset<OFFSET, BASE>> for $type {
            fn write(&self, sink: &mut impl Sink) -> Result<()> {
                self.write_code(Offset::<OFFSET, BASE>::code($signed), sink)
            }
        }

        impl<const OFFSET: i128, const BASE: u32> ReadField<Offset<OFFSET, BASE>> for $type {
            fn read(source: &mut impl Source) -> Result<Self> {
                Self::read_code(Offset::<OFFSET, BASE>::code($signed), source, u64::MAX)
            }
        }
    };
}

for_primitives!(coded);
#[cfg(feature = "bigint")]
coded!(num_bigint::BigUint, signed: false);
#[cfg(feature = "bigint")]
coded!(num_bigint::BigInt, signed: true);

/// All the bytes of the type, little-endian: for hashes and random ids. `usize` and `isize` take 8 everywhere.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Id(#[serde(with = "gelasia::with::Fixed")] u32);
///
/// assert_eq!(gelasia::to_slice(&Id(0xdead_beef), &mut [0; 8])?, [4, 0xef, 0xbe, 0xad, 0xde]);
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Debug)]
pub enum Fixed {}

impl Fixed {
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

impl Named for Fixed {
    fn name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("fixed")
    }
}

impl PerNumber for Fixed {}

macro_rules! fixed {
    ($($type:ty)+) => { $(fixed!($type, stored as $type);)+ };
    ($type:ty, stored as $stored:ty) => {
        impl WriteField<Fixed> for $type {
            fn write(&self, sink: &mut impl Sink) -> Result<()> {
                (*self as $stored).to_le_bytes().into_iter().try_for_each(|byte| sink.put_byte(byte))
            }
        }

        impl ReadField<Fixed> for $type {
            fn read(source: &mut impl Source) -> Result<Self> {
                let mut bytes = [0; size_of::<$stored>()];
                for byte in &mut bytes {
                    *byte = source.take_byte()?;
                }
                let number = <$stored>::from_le_bytes(bytes);
                Self::try_from(number).map_err(|_| error!(OutOfRange, "{number} is out of range for {}", stringify!($type)))
            }
        }
    };
}

fixed!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);
fixed!(usize, stored as u64);
fixed!(isize, stored as i64);
