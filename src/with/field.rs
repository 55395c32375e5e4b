//! The shapes of field that an adapter takes: a number, and options and sequences of such fields.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;

use crate::bits::{BitSink, BitSource};
use crate::error::Result;
use crate::int::Code;
use crate::int::number::WriteCode;

/// Both lanes of a message being written.
pub(super) trait Sink: BitSink {
    fn put_byte(&mut self, byte: u8) -> Result<()>;
}

/// Both lanes of a message being read.
pub(super) trait Source: BitSource {
    fn take_byte(&mut self) -> Result<u8>;
}

#[diagnostic::on_unimplemented(message = "the adapter `{A}` does not take a field of type `{Self}`")]
pub(super) trait WriteField<A> {
    fn write(&self, sink: &mut impl Sink) -> Result<()>;
}

#[diagnostic::on_unimplemented(message = "the adapter `{A}` cannot read a field of type `{Self}`")]
pub(super) trait ReadField<A>: Sized {
    /// Takes at least one bit, so the input bounds the length of a sequence.
    fn read(source: &mut impl Source) -> Result<Self>;
}

/// How a fingerprint knows an adapter. The names are frozen.
pub(super) trait Named {
    fn name(f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// An adapter that codes each number of a sequence by itself.
pub(super) trait PerNumber {}

pub(super) fn write_count(count: usize, sink: &mut impl Sink) -> Result<()> {
    count.write_code(Code::UNSIGNED, sink)
}

/// A count, then that many elements.
#[cfg(feature = "alloc")]
pub(super) fn read_sequence<S: Source, T>(
    source: &mut S,
    mut element: impl FnMut(&mut S) -> Result<T>,
) -> Result<Vec<T>> {
    let count: u64 = crate::int::number::ReadCode::read_code(Code::UNSIGNED, source, u64::MAX)?;
    let count = usize::try_from(count).map_err(|_| crate::Error::count_too_large(count))?;
    // The count is only a claim, so memory follows the elements that do arrive.
    let mut elements = Vec::with_capacity(count.min(256));
    for _ in 0..count {
        elements.push(element(source)?);
    }
    Ok(elements)
}

impl<A, T: ?Sized + WriteField<A>> WriteField<A> for &T {
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        T::write(self, sink)
    }
}

impl<A, T: WriteField<A>> WriteField<A> for Option<T> {
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        sink.put(self.is_some().into(), 1)?;
        self.as_ref().map_or(Ok(()), |field| field.write(sink))
    }
}

impl<A, T: ReadField<A>> ReadField<A> for Option<T> {
    fn read(source: &mut impl Source) -> Result<Self> {
        (source.take(1)? == 1).then(|| T::read(source)).transpose()
    }
}

impl<A: PerNumber, T: WriteField<A>> WriteField<A> for [T] {
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        write_count(self.len(), sink)?;
        self.iter().try_for_each(|field| field.write(sink))
    }
}

#[cfg(feature = "alloc")]
impl<A, T> WriteField<A> for Vec<T>
where
    [T]: WriteField<A>,
{
    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        self.as_slice().write(sink)
    }
}

#[cfg(feature = "alloc")]
impl<A: PerNumber, T: ReadField<A>> ReadField<A> for Vec<T> {
    fn read(source: &mut impl Source) -> Result<Self> {
        read_sequence(source, T::read)
    }
}

/// Calls a macro with every primitive integer type.
macro_rules! for_primitives {
    ($each:ident) => {
        $each!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
    };
}
pub(super) use for_primitives;
