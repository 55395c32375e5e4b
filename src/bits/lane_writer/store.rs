//! The memory behind a [`LaneWriter`](super::LaneWriter): the free end of some buffer.

#![allow(unsafe_code, reason = "writes into spare capacity, which saves zeroing it first")]

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A buffer that takes one more message. Its contents change only when the message is committed.
pub(crate) struct Store<'a>(Buffer<'a>);

enum Buffer<'a> {
    /// A raw slice, because moving a `&mut [u8]` would invalidate the writer's pointers into it.
    Fixed { bytes: *mut [u8], discards: bool, borrow: PhantomData<&'a mut [u8]> },
    #[cfg(feature = "alloc")]
    Vec(&'a mut Vec<u8>),
    #[cfg(feature = "codec")]
    Bytes(&'a mut bytes::BytesMut),
}

/// Runs `$growable` on a `Vec` or a `BytesMut`, which have the same methods and no common trait.
macro_rules! by_buffer {
    ($store:expr, $bytes:ident => $fixed:expr, $buffer:ident => $growable:expr) => {
        match &mut $store.0 {
            Buffer::Fixed { bytes: $bytes, .. } => $fixed,
            #[cfg(feature = "alloc")]
            Buffer::Vec($buffer) => $growable,
            #[cfg(feature = "codec")]
            Buffer::Bytes($buffer) => $growable,
        }
    };
}

#[cfg(feature = "alloc")]
struct OnDrop<'b, B, F: Fn(&mut B)>(&'b mut B, F);

#[cfg(feature = "alloc")]
impl<B, F: Fn(&mut B)> Drop for OnDrop<'_, B, F> {
    fn drop(&mut self) {
        self.1(self.0);
    }
}

/// Enough for most small messages, so that they never take the slow path.
#[cfg(feature = "alloc")]
const FIRST_RESERVATION: usize = 128;

#[cfg(feature = "alloc")]
impl<'a> From<&'a mut Vec<u8>> for Store<'a> {
    #[inline]
    fn from(buffer: &'a mut Vec<u8>) -> Self {
        buffer.reserve(FIRST_RESERVATION);
        Self(Buffer::Vec(buffer))
    }
}

#[cfg(feature = "codec")]
impl<'a> From<&'a mut bytes::BytesMut> for Store<'a> {
    #[inline]
    fn from(buffer: &'a mut bytes::BytesMut) -> Self {
        buffer.reserve(FIRST_RESERVATION);
        Self(Buffer::Bytes(buffer))
    }
}

impl<'a> Store<'a> {
    /// A vector that needs no second allocation for a small message.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn new_vec() -> Vec<u8> {
        Vec::with_capacity(FIRST_RESERVATION)
    }

    #[inline]
    pub(crate) fn slice(bytes: &'a mut [u8]) -> Self {
        Self(Buffer::Fixed { bytes, discards: false, borrow: PhantomData })
    }

    /// A store that is emptied whenever it is full, to measure a message without keeping it.
    #[inline]
    pub(crate) fn discarding(scratch: &'a mut [u8; 256]) -> Self {
        Self(Buffer::Fixed { bytes: scratch.as_mut_slice(), discards: true, borrow: PhantomData })
    }

    #[inline]
    pub(super) fn discards(&self) -> bool {
        matches!(self.0, Buffer::Fixed { discards: true, .. })
    }

    /// The free space, writable until the next call on the store. It may be uninitialized.
    #[inline]
    pub(super) fn spare(&mut self) -> *mut [u8] {
        by_buffer!(self, bytes => *bytes, buffer => {
            let spare: *mut [core::mem::MaybeUninit<u8>] = buffer.spare_capacity_mut();
            spare as *mut [u8]
        })
    }

    /// Tries to make the free space `wanted` bytes long, keeping its first `kept`.
    ///
    /// # Safety
    /// The first `kept` bytes of the free space are initialized.
    #[cfg_attr(not(feature = "alloc"), expect(unused_variables))]
    pub(super) unsafe fn grow(&mut self, kept: usize, wanted: usize) {
        by_buffer!(self, _bytes => {}, buffer => {
            let len = buffer.len();
            // `reserve` may panic.
            let restored = OnDrop(&mut **buffer, |buffer| buffer.truncate(len));
            // SAFETY: the caller initialized these bytes. They count as contents only so that `reserve` moves them.
            unsafe { restored.0.set_len(len + kept) };
            restored.0.reserve(wanted - kept);
        })
    }

    /// Makes the first `len` bytes of the free space part of the contents, and returns them. The store is
    /// left empty.
    ///
    /// # Safety
    /// Those bytes exist and are initialized.
    #[inline(always)]
    pub(super) unsafe fn commit(&mut self, len: usize) -> &'a mut [u8] {
        #[cfg(feature = "alloc")]
        macro_rules! extend {
            ($buffer:ident) => {{
                let start = $buffer.len();
                // SAFETY: promised by the caller.
                unsafe { $buffer.set_len(start + len) };
                &mut $buffer[start..]
            }};
        }
        match core::mem::replace(self, Self::slice(&mut [])).0 {
            // SAFETY: the slice is borrowed for `'a`, and the caller promises that `len` is within it.
            Buffer::Fixed { bytes, .. } => unsafe { core::slice::from_raw_parts_mut(bytes.cast(), len) },
            #[cfg(feature = "alloc")]
            Buffer::Vec(buffer) => extend!(buffer),
            #[cfg(feature = "codec")]
            Buffer::Bytes(buffer) => extend!(buffer),
        }
    }
}
