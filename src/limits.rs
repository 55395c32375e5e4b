//! What a message may cost its reader.

use crate::error::{Cause, Error};

/// Bounds on the memory, stack and time that one message may take. They are on by default.
///
/// Writers keep to them too, so what is written under some limits can be read under the same.
///
/// ```
/// let limits = gelasia::Limits::new().with_max_message_size(4096).with_max_depth(16);
/// assert_eq!(limits.max_depth(), 16);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    max_message_size: usize,
    max_depth: u32,
    max_expansion: usize,
}

impl Limits {
    /// For a message that is already in memory, whose size can do no more harm.
    pub(crate) const IN_MEMORY: Self = Self::new().with_max_message_size(usize::MAX);

    /// The defaults: 64 MiB a message, 256 levels of nesting and an expansion of 2^20 elements.
    pub const fn new() -> Self {
        Self { max_message_size: 64 << 20, max_depth: 256, max_expansion: 1 << 20 }
    }

    /// For a server that faces strangers: messages of up to `bytes`, which may stand for no more than their size
    /// suggests, and nest 64 deep.
    ///
    /// The defaults let a dozen bytes stand for a million values. Here the expansion is `bytes` elements, so the work
    /// and the memory that a message can cause follow from this one number. They can be thousands of times as large:
    /// `docs/limits-and-damage.md` has the figures.
    ///
    /// Give a described sender the same limits, or its reader may refuse a very repetitive message.
    ///
    /// ```
    /// use gelasia::{ErrorKind, Limits, described};
    ///
    /// let bomb = described::to_vec(&vec![(); 1_000_000])?;
    /// let read = described::from_slice_with_limits::<Vec<()>>(&bomb, Limits::untrusted(1024));
    /// assert_eq!(read.unwrap_err().kind(), ErrorKind::Expansion);
    /// # Ok::<(), gelasia::Error>(())
    /// ```
    pub const fn untrusted(bytes: usize) -> Self {
        Self { max_message_size: bytes, max_depth: 64, max_expansion: bytes }
    }

    /// The largest message in bytes, with its header and without the envelope of a checked stream.
    ///
    /// A stream buffers one whole message, in up to twice its size, as its bytes arrive.
    pub const fn max_message_size(&self) -> usize {
        self.max_message_size
    }

    /// How deep values may nest. Each struct, tuple, sequence, map, `Some` and variant with data is a level, and so
    /// is a newtype in the compact format and a unit variant in the described one.
    ///
    /// Each level takes a few stack frames of the type being read.
    pub const fn max_depth(&self) -> u32 {
        self.max_depth
    }

    /// How many elements a message may hold beyond those that its bytes pay for.
    ///
    /// Elements such as `()` take no input, so without this a few bytes could keep a reader busy for years. A byte
    /// pays for 8 elements in the compact format. In the described format it pays for 32 values and keys, and
    /// repeated strings may add up to 16 bytes for each element allowed.
    pub const fn max_expansion(&self) -> usize {
        self.max_expansion
    }

    /// Sets [`max_message_size`](Self::max_message_size).
    #[must_use]
    pub const fn with_max_message_size(mut self, bytes: usize) -> Self {
        self.max_message_size = bytes;
        self
    }

    /// Sets [`max_depth`](Self::max_depth).
    #[must_use]
    pub const fn with_max_depth(mut self, levels: u32) -> Self {
        self.max_depth = levels;
        self
    }

    /// Sets [`max_expansion`](Self::max_expansion).
    #[must_use]
    pub const fn with_max_expansion(mut self, elements: usize) -> Self {
        self.max_expansion = elements;
        self
    }

    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn check_size(&self, size: u64) -> Result<usize, Error> {
        match usize::try_from(size) {
            Ok(size) if size <= self.max_message_size => Ok(size),
            _ => Err(too_large("", size, self.max_message_size)),
        }
    }

    /// Why a message of `size` bytes is refused.
    pub(crate) fn exceeded_by(&self, size: u64) -> Cause {
        Cause::TooLarge { qualifier: "", size, limit: self.max_message_size }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn too_deep(&self) -> Error {
        Error::of(Cause::TooDeep(self.max_depth))
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// `qualifier` is "at least " when a writer gives up before it knows the whole size.
#[cfg(feature = "alloc")]
#[cold]
#[inline(never)]
pub(crate) fn too_large(qualifier: &'static str, size: u64, limit: usize) -> Error {
    Error::of(Cause::TooLarge { qualifier, size, limit })
}
