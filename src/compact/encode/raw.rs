//! Lets a field adapter write to the lanes. `with::bridge` is the other side, and has the protocol.

use serde::ser::{Impossible, Serialize, SerializeTuple};

use crate::bits::{BitSink, LaneWriter, MAX_RUN};
use crate::error::{Error, Result};
use crate::format::primitive::{refuse, refuse_most};
use crate::format::raw_misused;

pub(super) struct RawSerializer<'s, 'a>(pub(super) &'s mut LaneWriter<'a>);

impl serde::Serializer for RawSerializer<'_, '_> {
    type Ok = ();
    type SerializeTuple = Self;

    refuse_most!(raw_misused());
    refuse! { raw_misused(); serialize_f32(f32) -> Ok; serialize_f64(f64) -> Ok; }

    #[inline]
    fn serialize_bool(self, bit: bool) -> Result<()> {
        self.0.put_bit(bit)
    }

    #[inline]
    fn serialize_u8(self, byte: u8) -> Result<()> {
        self.0.put_array([byte]);
        Ok(())
    }

    #[inline]
    fn serialize_u64(self, run: u64) -> Result<()> {
        match run.checked_ilog2() {
            Some(count @ 1..=MAX_RUN) => self.0.put(run ^ (1 << count), count),
            _ => Err(raw_misused()),
        }
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }
}

impl SerializeTuple for RawSerializer<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        value.serialize(RawSerializer(self.0))
    }

    #[inline]
    fn end(self) -> Result<()> {
        Ok(())
    }
}
