//! The one error type of the crate.

mod cause;
#[cfg(feature = "std")]
mod io;
mod kind;
#[cfg(feature = "alloc")]
mod path;
#[cfg(feature = "std")]
mod recording;
mod refusal;
mod text;

use core::fmt;
use core::num::NonZeroU64;

use serde::de::{Expected, Unexpected};

use crate::target::SMALL;
pub(crate) use cause::{Cause, Gap};
pub use kind::ErrorKind;
pub(crate) use refusal::{FirstFault, Refusal};
use text::Text;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Builds an [`Error`] from the name of its kind and a format string. What firmware can meet is a [`Cause`] instead.
macro_rules! error {
    ($kind:ident, $($words:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format_args!($($words)+))
    };
}
pub(crate) use error;

/// What went wrong, in words, and where.
///
/// With an allocator it is the size of a pointer. Without one it takes 136 bytes, and keeps the first 110 bytes of a
/// type's own words. On a target with no operating system it takes 80, and keeps 54.
// As a plain pointer it would pin a `Result` of small fields to the stack, where reading it back stalls the processor.
// `repr(C)` makes it a block of memory that the optimizer may split.
#[repr(C)]
pub struct Error(Stored);

#[cfg(feature = "alloc")]
type Stored = alloc::boxed::Box<Details>;
#[cfg(not(feature = "alloc"))]
type Stored = crate::bits::Opaque<Details>;

// In this order a refusal is built in place, which saves firmware 24 bytes of stack.
#[repr(C)]
struct Details {
    offset: Figure,
    message_number: Figure,
    skipped: Figure,
    text: Text,
    #[cfg(feature = "alloc")]
    path: alloc::string::String,
    #[cfg(feature = "alloc")]
    missing_dictionary: Option<u16>,
    #[cfg(feature = "std")]
    lost: Option<core::ops::Range<u64>>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
}

/// An optional number in one word: it is stored plus one.
#[derive(Clone, Copy)]
struct Figure(Option<NonZeroU64>);

impl Figure {
    const NONE: Self = Self(None);

    fn of(number: u64) -> Self {
        Self(Some(NonZeroU64::MIN.saturating_add(number)))
    }

    fn get(self) -> Option<u64> {
        self.0.map(|stored| stored.get() - 1)
    }
}

impl Error {
    #[cold]
    #[inline(never)]
    pub(crate) fn of(cause: Cause) -> Self {
        Self::around(Text::of(cause))
    }

    /// [`of`](Self::of), [`at`](Self::at) an offset.
    #[cold]
    #[inline(never)]
    pub(crate) fn of_at(cause: Cause, offset: usize) -> Self {
        Self::of(cause).at(offset)
    }

    /// Inlined into firmware, so that literal words link no formatting.
    #[cfg_attr(feature = "alloc", cold, inline(never))]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn new(kind: ErrorKind, words: fmt::Arguments<'_>) -> Self {
        match words.as_str() {
            Some(literal) => Self::of(Cause::Literal(kind, literal)),
            None => Self::formatted(kind, words),
        }
    }

    #[cold]
    #[inline(never)]
    fn formatted(kind: ErrorKind, words: fmt::Arguments<'_>) -> Self {
        Self::around(Text::formatted(kind, words))
    }

    #[inline(always)]
    fn around(text: Text) -> Self {
        let details = Details {
            text,
            offset: Figure::NONE,
            message_number: Figure::NONE,
            skipped: Figure::NONE,
            #[cfg(feature = "alloc")]
            path: alloc::string::String::new(),
            #[cfg(feature = "alloc")]
            missing_dictionary: None,
            #[cfg(feature = "std")]
            lost: None,
            #[cfg(feature = "std")]
            io: None,
        };
        Self(Stored::new(details))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.text.kind()
    }

    /// Where reading failed, in bytes from the start of the slice or the stream.
    ///
    /// For a truncated, damaged or oversized message this is where that message starts. For an error raised by the
    /// type being read, it is how far the strings, bytes and floats of the message had been read.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset.get()
    }

    /// On a stream, which message failed. The first is 1, and a damaged stretch counts as one message. In a
    /// recording it is the number of the entry, from 0.
    pub fn message_number(&self) -> Option<u64> {
        self.0.message_number.get()
    }

    /// How many bytes a recovering reader stepped over to carry on.
    pub fn skipped(&self) -> Option<u64> {
        self.0.skipped.get()
    }

    /// The [id](crate::described::Dictionary::id) of the dictionary that the message needs and the reader lacks.
    #[cfg(feature = "alloc")]
    pub fn missing_dictionary(&self) -> Option<u16> {
        self.0.missing_dictionary
    }

    #[cfg(feature = "alloc")]
    #[cold]
    pub(crate) fn for_want_of(mut self, dictionary: u16) -> Self {
        self.0.missing_dictionary = Some(dictionary);
        self
    }

    /// Sets the offset, unless code nearer to the cause already has.
    // With no allocator an error is dear to move. So what takes one by value is inlined, and changes it in place.
    #[cfg_attr(feature = "alloc", cold, inline(never))]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn at(self, offset: usize) -> Self {
        self.at_position(offset as u64)
    }

    /// [`at`](Self::at) for an input that may be larger than memory.
    #[cfg_attr(feature = "alloc", cold)]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn at_position(mut self, offset: u64) -> Self {
        self.note_offset(offset);
        self
    }

    /// The same in place, so that a `Result` around the error need not be moved.
    #[cold]
    pub(crate) fn note_offset(&mut self, offset: u64) {
        if self.0.offset.0.is_none() {
            self.0.offset = Figure::of(offset);
        }
    }

    /// Makes the offset count from the start of a stream in which message `number` starts at `start`.
    #[cfg_attr(feature = "alloc", cold)]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn in_stream(mut self, number: u64, start: u64) -> Self {
        self.note_place(number, start);
        self
    }

    #[cold]
    pub(crate) fn note_place(&mut self, number: u64, start: u64) {
        self.0.offset = Figure::of(start.saturating_add(self.offset().unwrap_or(0)));
        self.0.message_number = Figure::of(number);
    }

    #[cfg(feature = "alloc")]
    #[cold]
    pub(crate) fn in_message(mut self, number: u64) -> Self {
        self.0.message_number = Figure::of(number);
        self
    }

    #[cfg_attr(feature = "alloc", cold)]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn skipping(mut self, bytes: u64) -> Self {
        self.note_skipped(bytes);
        self
    }

    #[cold]
    pub(crate) fn note_skipped(&mut self, bytes: u64) {
        self.0.skipped = Figure::of(bytes);
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn miscounted<N: TryInto<u64>>(announced: N, given: N) -> Self {
        let [announced, given] = [announced, given].map(|count| count.try_into().unwrap_or(u64::MAX));
        Error::of(Cause::Miscounted { announced, given })
    }

    #[cfg(feature = "alloc")]
    #[cold]
    pub(crate) fn count_too_large(count: u64) -> Self {
        Error::of(Cause::CountTooLarge(count))
    }

    #[cfg(feature = "alloc")]
    #[cold]
    #[inline(never)]
    pub(crate) fn left_unread(count: usize) -> Self {
        Error::of(Cause::LeftUnread(count))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn ignored_by_writer() -> Self {
        Error::of(Cause::IgnoredByWriter)
    }

    /// Adds a likely cause to the words.
    #[cold]
    pub(crate) fn with_hint(mut self, hint: &'static str) -> Self {
        self.add_hint(hint);
        self
    }

    #[cold]
    pub(crate) fn add_hint(&mut self, hint: &'static str) {
        self.0.text.add_hint(hint);
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "std")]
        self.write_lost(f)?;
        #[cfg(feature = "alloc")]
        if let Some(path) = self.path() {
            write!(f, "{path}: ")?;
        }
        self.0.text.fmt(f)?;
        match (self.message_number(), self.offset(), self.skipped()) {
            (Some(number), Some(offset), Some(skipped)) => {
                write!(f, " (message {number}, at byte {offset}, {skipped} bytes skipped)")
            }
            (Some(number), Some(offset), None) => write!(f, " (message {number}, at byte {offset})"),
            (Some(number), None, _) => write!(f, " (message {number})"),
            (None, Some(offset), _) => write!(f, " (at byte {offset})"),
            (None, None, _) => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.io.as_ref().map(|error| error as _)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(words: T) -> Self {
        error!(InvalidValue, "{words}")
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: fmt::Display>(words: T) -> Self {
        error!(InvalidValue, "{words}")
    }

    /// Every derived enum calls this, and serde's own words would link the printing of floats into firmware.
    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found: &dyn fmt::Display = match &found {
            _ if !SMALL => &found,
            Unexpected::Unsigned(number) => number,
            Unexpected::Signed(number) => number,
            Unexpected::Str(text) | Unexpected::Other(text) => text,
            _ => &"what was read",
        };
        error!(InvalidValue, "invalid value: {found}, expected {expected}")
    }
}
