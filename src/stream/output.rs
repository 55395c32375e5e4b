//! The buffers that a sender appends to.

use alloc::vec::Vec;
use core::ops::DerefMut;

use crate::bits::Store;

/// `Vec` and `BytesMut` have no trait in common that does this quickly.
pub(crate) trait Output: DerefMut<Target = [u8]> {
    fn store(&mut self) -> Store<'_>;
    fn append(&mut self, bytes: &[u8]);
    fn truncate(&mut self, len: usize);
}

macro_rules! output {
    ($buffer:ty) => {
        impl Output for $buffer {
            #[inline(always)]
            fn store(&mut self) -> Store<'_> {
                self.into()
            }

            #[inline]
            fn append(&mut self, bytes: &[u8]) {
                self.extend_from_slice(bytes);
            }

            fn truncate(&mut self, len: usize) {
                <$buffer>::truncate(self, len);
            }
        }
    };
}

output!(Vec<u8>);
#[cfg(feature = "codec")]
output!(bytes::BytesMut);
