//! Turns an adapter's bits and bytes into calls of a `Serializer`.

use core::marker::PhantomData;

use serde::ser::{self, Serialize, SerializeTuple, Serializer};

use super::Lanes;
use crate::bits::BitSink;
use crate::error::Result;
use crate::format::RAW;
use crate::with::field::{Sink, WriteField};

#[inline]
pub(in crate::with) fn serialize<A, T, S>(field: &T, serializer: S) -> Result<S::Ok, S::Error>
where
    T: ?Sized + Serialize + WriteField<A>,
    S: Serializer,
{
    if serializer.is_human_readable() {
        return field.serialize(serializer);
    }
    serializer.serialize_newtype_struct(RAW, &Outgoing(field, PhantomData))
}

struct Outgoing<'a, A, T: ?Sized>(&'a T, PhantomData<A>);

impl<A, T: ?Sized + Serialize + WriteField<A>> Serialize for Outgoing<'_, A, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return self.0.serialize(serializer);
        }
        let mut sink = Lanes { lanes: serializer.serialize_tuple(0)?, failure: None };
        match self.0.write(&mut sink) {
            Ok(()) => sink.lanes.end(),
            Err(error) => Err(sink.failure.unwrap_or_else(|| ser::Error::custom(error))),
        }
    }
}

impl<L: SerializeTuple> BitSink for Lanes<L, L::Error> {
    #[inline]
    fn put(&mut self, bits: u64, count: u32) -> Result<()> {
        let outcome = self.lanes.serialize_element(&(1 << count | bits));
        self.keep_failure(outcome)
    }
}

impl<L: SerializeTuple> Sink for Lanes<L, L::Error> {
    #[inline]
    fn put_byte(&mut self, byte: u8) -> Result<()> {
        let outcome = self.lanes.serialize_element(&byte);
        self.keep_failure(outcome)
    }
}
