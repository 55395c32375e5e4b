//! Gets an adapter's bits and bytes through calls of a `Deserializer`.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::Lanes;
use crate::bits::BitSource;
use crate::error::{Result, error};
use crate::format::RAW;
use crate::with::field::{Named, ReadField, Source};

#[inline]
pub(in crate::with) fn deserialize<'de, A: Named, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: Deserialize<'de> + ReadField<A>,
    D: Deserializer<'de>,
{
    if deserializer.is_human_readable() {
        return T::deserialize(deserializer);
    }
    deserializer.deserialize_newtype_struct(RAW, Incoming(PhantomData))
}

/// Visits the newtype.
struct Incoming<A, T>(PhantomData<(A, T)>);

impl<'de, A: Named, T: Deserialize<'de> + ReadField<A>> Visitor<'de> for Incoming<A, T> {
    type Value = T;

    /// The alternate form tells a fingerprint which adapter this is.
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { A::name(f) } else { f.write_str("a newtype struct around the field") }
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        if !deserializer.is_human_readable() {
            return T::deserialize(deserializer);
        }
        deserializer.deserialize_tuple(0, Coded::<A, T>(PhantomData))
    }
}

/// Visits the lanes.
struct Coded<A, T>(PhantomData<(A, T)>);

impl<'de, A, T: ReadField<A>> Visitor<'de> for Coded<A, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the lanes of the compact format")
    }

    #[inline]
    fn visit_seq<L: SeqAccess<'de>>(self, lanes: L) -> Result<T, L::Error> {
        let mut source = Lanes { lanes: Pieces(lanes, PhantomData), failure: None };
        T::read(&mut source).map_err(|error| source.failure.unwrap_or_else(|| de::Error::custom(error)))
    }
}

struct Pieces<'de, L>(L, PhantomData<&'de ()>);

impl<'de, L: SeqAccess<'de>> Lanes<Pieces<'de, L>, L::Error> {
    #[inline]
    fn next<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let outcome = self.lanes.0.next_element_seed(seed);
        self.keep_failure(outcome)?.ok_or_else(|| error!(Truncated, "the field ends inside its code"))
    }
}

impl<'de, L: SeqAccess<'de>> BitSource for Lanes<Pieces<'de, L>, L::Error> {
    #[inline]
    fn take(&mut self, count: u32) -> Result<u64> {
        self.next(Run(count))
    }
}

impl<'de, L: SeqAccess<'de>> Source for Lanes<Pieces<'de, L>, L::Error> {
    #[inline]
    fn take_byte(&mut self) -> Result<u8> {
        self.next(PhantomData)
    }
}

/// Asks for this many bits.
struct Run(u32);

impl<'de> DeserializeSeed<'de> for Run {
    type Value = u64;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u64, D::Error> {
        deserializer.deserialize_tuple(self.0 as usize, self)
    }
}

impl Visitor<'_> for Run {
    type Value = u64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits", self.0)
    }

    #[inline]
    fn visit_u64<E>(self, bits: u64) -> Result<u64, E> {
        Ok(bits)
    }
}
