//! The serializer of one compact message.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use serde::Serialize;

use super::ser_compound::{Counted, Fields};
use super::ser_value::ValueSerializer;
use super::{element_allowance, too_many_elements};
use crate::bits::{LaneWriter, Store};
use crate::error::Result;
use crate::format::delegate::forward_serialize_all;
use crate::frame;
use crate::limits::Limits;

/// Writes one message in the compact format, for tools such as erased-serde that need a `serde::Serializer`.
///
/// Serialize one value into `&mut serializer`, then call [`finish`](Self::finish). After an error, drop it instead.
///
/// ```
/// use serde::Serialize;
///
/// let mut buffer = [0; 16];
/// let mut serializer = gelasia::Serializer::in_slice(&mut buffer);
/// 25u32.serialize(&mut serializer)?;
/// assert_eq!(serializer.finish()?, [0x02, 0xc0, 0xc2]);
/// # Ok::<(), gelasia::Error>(())
/// ```
pub struct Serializer<'a> {
    pub(super) lanes: LaneWriter<'a>,
    /// Of all sequences and maps so far.
    pub(super) elements: u64,
    pub(super) limits: Limits,
}

impl<'a> Serializer<'a> {
    /// Appends the message to `buffer` when it is finished.
    #[cfg(feature = "alloc")]
    pub fn new(buffer: &'a mut Vec<u8>) -> Self {
        Self::begin(Store::from(buffer), 0, Limits::IN_MEMORY)
    }

    /// Writes the message at the start of `buffer`, and may use all the rest as scratch space.
    pub fn in_slice(buffer: &'a mut [u8]) -> Self {
        Self::begin(Store::slice(buffer), 0, Limits::IN_MEMORY)
    }

    /// Replaces the default limits, under which a message may have any size.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.lanes.set_max_size(limits.max_message_size());
        self.limits = limits;
        self
    }

    /// Completes the message and returns it.
    pub fn finish(mut self) -> Result<&'a mut [u8]> {
        self.end()
    }

    #[inline(always)]
    fn end(&mut self) -> Result<&'a mut [u8]> {
        self.check_elements()?;
        frame::end(&mut self.lanes)
    }

    #[inline]
    pub(super) fn begin(store: Store<'a>, envelope: usize, limits: Limits) -> Self {
        Self { lanes: frame::begin(store, envelope, limits), elements: 0, limits }
    }

    #[inline]
    pub(super) fn check_elements(&self) -> Result<()> {
        let free = self.limits.max_expansion() as u64;
        if self.elements > free && self.elements > element_allowance(self.lanes.body_len(), self.limits) {
            return Err(too_many_elements(self.elements, self.limits));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn root(&mut self) -> Result<ValueSerializer<'_, 'a>> {
        Ok(ValueSerializer { levels_left: self.limits.max_depth(), out: self })
    }
}

/// Writes `value` as one message, behind `envelope` free bytes, and returns both.
#[inline(always)]
pub(crate) fn encode<'a, T: ?Sized + Serialize>(
    value: &T,
    store: Store<'a>,
    envelope: usize,
    limits: Limits,
) -> Result<&'a mut [u8]> {
    let mut serializer = Serializer::begin(store, envelope, limits);
    value.serialize(serializer.root()?)?;
    serializer.end()
}

impl fmt::Debug for Serializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<'s, 'a> serde::Serializer for &'s mut Serializer<'a> {
    type Ok = ();
    type Error = crate::Error;
    type SerializeSeq = Counted<'s, 'a>;
    type SerializeMap = Counted<'s, 'a>;
    type SerializeTuple = Fields<'s, 'a>;
    type SerializeTupleStruct = Fields<'s, 'a>;
    type SerializeTupleVariant = Fields<'s, 'a>;
    type SerializeStruct = Fields<'s, 'a>;
    type SerializeStructVariant = Fields<'s, 'a>;

    forward_serialize_all!(root);

    fn is_human_readable(&self) -> bool {
        false
    }
}
