//! The serializer of one compact message.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use serde::Serialize;

use super::value::ValueSerializer;
use crate::bits::{LaneWriter, Store};
use crate::compact::{element_allowance, too_many_elements};
use crate::error::{Error, Result, error};
use crate::frame;
use crate::limits::Limits;

/// Writes one message in the compact format, for tools such as erased-serde that need a `serde::Serializer`.
///
/// Serialize one value into `&mut serializer`, then call [`finish`](Self::finish). That fails if the value did.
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
    /// Kept only for a caller who drives the serializer.
    pub(super) progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Unused,
    /// A value has begun. If another call finds it so, that value failed.
    Unfinished,
    Whole,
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
        if self.progress != Progress::Whole {
            return Err(error!(InvalidValue, "no whole value was written: the caller ignored an error, or gave none"));
        }
        self.end()
    }

    #[inline(always)]
    fn end(&mut self) -> Result<&'a mut [u8]> {
        self.check_elements()?;
        frame::end(&mut self.lanes)
    }

    #[inline]
    fn begin(store: Store<'a>, envelope: usize, limits: Limits) -> Self {
        Self { lanes: frame::begin(store, envelope, limits), elements: 0, limits, progress: Progress::Unused }
    }

    #[inline]
    fn check_elements(&self) -> Result<()> {
        let free = self.limits.max_expansion() as u64;
        if self.elements > free && self.elements > element_allowance(self.lanes.body_len(), self.limits) {
            return Err(self.too_many_elements());
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn too_many_elements(&self) -> Error {
        Error::of(too_many_elements(self.elements, self.limits))
    }

    #[inline]
    pub(super) fn root(&mut self) -> ValueSerializer<'_, 'a> {
        ValueSerializer { levels_left: self.limits.max_depth(), out: self }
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
    encode_with(|root| value.serialize(root), store, envelope, limits)
}

/// Writes a value whose type is erased, so that the code around it is compiled once for all types.
#[cfg(feature = "codec")]
pub(crate) type WriteValue<'v> = &'v dyn Fn(ValueSerializer<'_, '_>) -> Result<()>;

/// [`encode`] for the value that `write` writes.
#[inline(always)]
pub(crate) fn encode_with<'a>(
    write: impl FnOnce(ValueSerializer<'_, '_>) -> Result<()>,
    store: Store<'a>,
    envelope: usize,
    limits: Limits,
) -> Result<&'a mut [u8]> {
    let mut serializer = Serializer::begin(store, envelope, limits);
    write(serializer.root())?;
    serializer.end()
}

/// The length of the message for `value`.
pub(crate) fn measure<T: ?Sized + Serialize>(value: &T) -> Result<usize> {
    let mut scratch = [0; 256];
    let mut serializer = Serializer::begin(Store::discarding(&mut scratch), 0, Limits::IN_MEMORY);
    value.serialize(serializer.root())?;
    serializer.lanes.check()?;
    serializer.check_elements()?;
    let body_len = serializer.lanes.body_len();
    Ok(body_len.saturating_add(frame::header_len(body_len)))
}

impl fmt::Debug for Serializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Serializer").field("limits", &self.limits).finish_non_exhaustive()
    }
}
