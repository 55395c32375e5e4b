//! The adapter for sorted sequences.

#[cfg(feature = "alloc")]
use alloc::{collections::BTreeSet, vec::Vec};
use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::bridge;
use super::field::{Named, ReadField, Sink, WriteField, for_primitives, write_count};
#[cfg(feature = "alloc")]
use super::field::{Source, read_sequence};
use crate::error::{Result, error};
use crate::int::Code;
#[cfg(feature = "alloc")]
use crate::int::number::ReadCode;
use crate::int::number::WriteCode;

/// An ascending sequence as its count, its first number, and the step to each next one in base `BASE`.
///
/// It takes a `Vec`, slice or `BTreeSet` of any primitive integer, or an `Option` of one. Numbers may repeat. A
/// sequence that descends anywhere fails to be written, and the error says where. A good base is the bit length of
/// the usual step.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Hits<'a>(#[serde(with = "gelasia::with::Differences::<3>")] &'a [u64]);
///
/// let hits: Vec<u64> = (1_000_000..).step_by(5).take(100).collect();
/// assert_eq!(gelasia::serialized_size(&hits)?, 380);
/// assert_eq!(gelasia::serialized_size(&Hits(&hits))?, 56);
/// # Ok::<(), gelasia::Error>(())
/// ```
#[derive(Debug)]
pub enum Differences<const BASE: u32> {}

impl<const BASE: u32> Differences<BASE> {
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

    const STEP: Code = Code::UNSIGNED.with_const_base::<BASE>();

    fn write<'a, T: Steps + 'a>(numbers: impl ExactSizeIterator<Item = &'a T>, sink: &mut impl Sink) -> Result<()> {
        write_count(numbers.len(), sink)?;
        let mut previous = None;
        for (index, &number) in numbers.enumerate() {
            match previous.replace(number) {
                None => number.write_code(T::FIRST, sink)?,
                Some(before) if before <= number => before.step_to(number).write_code(Self::STEP, sink)?,
                Some(before) => {
                    return Err(error!(
                        OutOfRange,
                        "Differences needs ascending numbers, but {number} at index {index} follows {before}"
                    ));
                }
            }
        }
        Ok(())
    }

    #[cfg(feature = "alloc")]
    fn read<T: Steps + ReadCode>(source: &mut impl Source) -> Result<Vec<T>> {
        let mut previous: Option<T> = None;
        read_sequence(source, |source| {
            let number = match previous {
                None => T::read_code(T::FIRST, source, u64::MAX)?,
                Some(before) => {
                    let step = u128::read_code(Self::STEP, source, u64::MAX)?;
                    let name = core::any::type_name::<T>();
                    before
                        .after(step)
                        .ok_or_else(|| error!(OutOfRange, "{before} + {step} is out of range for {name}"))?
                }
            };
            Ok(*previous.insert(number))
        })
    }
}

trait Steps: Copy + Ord + fmt::Display + WriteCode {
    /// The code of a sequence's first number.
    const FIRST: Code;

    fn step_to(self, higher: Self) -> u128;

    #[cfg(feature = "alloc")]
    fn after(self, step: u128) -> Option<Self>;
}

macro_rules! steps {
    ($($type:ty)+) => {$(
        impl Steps for $type {
            const FIRST: Code = if <$type>::MIN == 0 { Code::UNSIGNED } else { Code::SIGNED };

            fn step_to(self, higher: Self) -> u128 {
                self.abs_diff(higher) as u128
            }

            #[cfg(feature = "alloc")]
            fn after(self, step: u128) -> Option<Self> {
                (step <= self.step_to(Self::MAX)).then(|| self.wrapping_add(step as Self))
            }
        }
    )+};
}

for_primitives!(steps);

impl<const BASE: u32> Named for Differences<BASE> {
    fn name(f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "differences {BASE}")
    }
}

impl<const BASE: u32, T: Steps> WriteField<Differences<BASE>> for [T] {
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        Differences::<BASE>::write(self.iter(), sink)
    }
}

#[cfg(feature = "alloc")]
impl<const BASE: u32, T: Steps> WriteField<Differences<BASE>> for BTreeSet<T> {
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        Differences::<BASE>::write(self.iter(), sink)
    }
}

#[cfg(feature = "alloc")]
impl<const BASE: u32, T: Steps + ReadCode> ReadField<Differences<BASE>> for Vec<T> {
    fn read(source: &mut impl Source) -> Result<Self> {
        Differences::<BASE>::read(source)
    }
}

#[cfg(feature = "alloc")]
impl<const BASE: u32, T: Steps + ReadCode> ReadField<Differences<BASE>> for BTreeSet<T> {
    fn read(source: &mut impl Source) -> Result<Self> {
        Differences::<BASE>::read(source).map(Self::from_iter)
    }
}
