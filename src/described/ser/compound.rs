//! Writes the parts of sequences, tuples, structs and maps.

use serde::{Serialize, ser};

use super::key::KeySerializer;
use super::value::ValueSerializer;
use crate::described::schema::slots::{ROOT, SlotId};
use crate::described::search::fields::Cursor;
use crate::described::search::lists::Row;
use crate::described::search::writer::ignored;
use crate::described::version::CoderSet;
use crate::error::{Error, Result, error};
use crate::format::primitive::{self, byte_of, exact_len};

/// The elements of a sequence or a tuple.
pub struct Elements<'s, 'a> {
    /// In the slot of the next element.
    next: ValueSerializer<'s, 'a>,
    /// 1 if each element has a slot of its own, else 0.
    stride: SlotId,
    watched: Option<SlotId>,
    announced: Option<usize>,
    written: usize,
    /// Fewer than `written` if an element has panicked, and that was caught.
    finished: usize,
}

impl<'s, 'a> Elements<'s, 'a> {
    #[inline]
    pub(super) fn sequence(value: ValueSerializer<'s, 'a>, len: Option<usize>) -> Result<Self> {
        let run = value.out.begin_sequence(value.place.slot(), len)?;
        Self::new(value, run, len)
    }

    #[inline]
    pub(super) fn tuple(value: ValueSerializer<'s, 'a>, len: usize) -> Result<Self> {
        let run = value.out.begin_tuple(value.place.slot(), len)?;
        Self::new(value, run, Some(len))
    }

    #[inline(always)]
    fn new(
        value: ValueSerializer<'s, 'a>,
        Row { first, stride, watched }: Row,
        announced: Option<usize>,
    ) -> Result<Self> {
        Ok(Self { next: value.nested(first)?, stride, watched, announced, written: 0, finished: 0 })
    }

    #[inline(always)]
    pub(super) fn collect<I: Iterator<Item: Serialize>>(value: ValueSerializer<'s, 'a>, mut elements: I) -> Result<()> {
        let len = exact_len(&elements);
        let of_bytes = len.filter(|_| primitive::is::<I::Item, u8>());
        if of_bytes.is_some_and(|len| value.out.compresses_bytes(len)) {
            return value.out.blob_from(value.place.slot(), elements.map(byte_of));
        }
        let mut sequence = Self::sequence(value, len)?;
        if let Some(len @ 1..) = of_bytes
            && matches!(sequence.next.out.wire.version.coders(), CoderSet::Adaptive)
        {
            // The first byte makes the slot raw, and then the rest are as predicted.
            elements.by_ref().take(1).try_for_each(|first| sequence.push(&first))?;
            let written = sequence.next.out.wire.put_run(len - 1, elements.by_ref().map(byte_of))?;

            (sequence.written, sequence.finished) = (sequence.written + written, sequence.finished + written);
        }
        for element in elements {
            ser::SerializeSeq::serialize_element(&mut sequence, &element)?;
        }
        sequence.close()
    }

    #[inline(always)]
    fn push<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        match self.announced {
            None => self.next.out.goes_on(true)?,
            Some(len) if len == self.written => return Err(Error::miscounted(len, len + 1)),
            Some(_) => {}
        }
        if let Some(list) = self.watched {
            self.next.out.next_element(list);
        }
        let place = self.next.place;
        self.next.place = place.further(self.stride);
        self.written += 1;
        value.serialize(ValueSerializer { out: self.next.out, place }).map(|()| self.finished += 1)
    }

    #[inline(always)]
    fn close(self) -> Result<()> {
        let outcome = match self.announced {
            _ if self.finished != self.written => Err(ignored()),
            None => self.next.out.goes_on(false),
            Some(len) if len == self.written => self.watched.map_or(Ok(()), |list| self.next.out.end_elements(list)),
            Some(len) => Err(Error::miscounted(len, self.written)),
        };
        self.next.out.noting(outcome)
    }
}

macro_rules! elements {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for Elements<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
                let outcome = self.push(value);
                self.next.out.noting(outcome)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

elements! {
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
}

/// The entries of a struct or a map.
pub struct Record<'s, 'a> {
    /// Only its level counts: the cursor has the slot.
    inner: ValueSerializer<'s, 'a>,
    cursor: Cursor,
    value_due: bool,
    /// Keys and values that were begun and not finished, as when one panics and that is caught.
    unfinished: u32,
}

impl<'s, 'a> Record<'s, 'a> {
    #[inline(always)]
    pub(super) fn begin(value: ValueSerializer<'s, 'a>, type_name: Option<&'static str>) -> Result<Self> {
        let cursor = value.out.begin_record(value.place.slot(), type_name)?;
        Ok(Self { inner: value.nested(ROOT)?, cursor, value_due: false, unfinished: 0 })
    }

    #[inline(always)]
    fn part(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.unfinished = self.unfinished.wrapping_add(1);
        let outcome = write(self).map(|()| self.unfinished = self.unfinished.wrapping_sub(1));
        self.inner.out.noting(outcome)
    }

    #[inline(always)]
    fn close(self) -> Result<()> {
        let outcome = if self.unfinished == 0 { self.inner.out.end_record(self.cursor) } else { Err(ignored()) };
        self.inner.out.noting(outcome)
    }

    /// Keys and values out of turn would write a message that cannot be read.
    #[inline(always)]
    fn take_turn(&mut self, is_value: bool) -> Result<()> {
        let in_turn = core::mem::replace(&mut self.value_due, !is_value) == is_value;
        if in_turn { Ok(()) } else { self.inner.out.noting(Err(out_of_turn())) }
    }
}

#[cold]
fn out_of_turn() -> Error {
    error!(InvalidValue, "a Serialize implementation gave a map's keys and values out of turn")
}

macro_rules! fields {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Record<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T: ?Sized + Serialize>(&mut self, name: &'static str, value: &T) -> Result<()> {
                self.part(#[inline(always)] |record| {
                    let slot = record.inner.out.field(&mut record.cursor, name)?;
                    value.serialize(record.inner.beside(slot))
                })
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

fields!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Record<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<()> {
        self.take_turn(false)?;
        self.part(|map| {
            key.serialize(KeySerializer { inner: map.inner.beside(map.cursor.record), cursor: &mut map.cursor })
        })
    }

    #[inline]
    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.take_turn(true)?;
        self.part(|map| value.serialize(map.inner.beside(map.cursor.link.slot())))
    }

    #[inline(always)]
    fn serialize_entry<K: ?Sized + Serialize, V: ?Sized + Serialize>(&mut self, key: &K, value: &V) -> Result<()> {
        self.part(
            #[inline(always)]
            |map| {
                if map.value_due {
                    return Err(out_of_turn());
                }
                key.serialize(KeySerializer { inner: map.inner.beside(map.cursor.record), cursor: &mut map.cursor })?;
                value.serialize(map.inner.beside(map.cursor.link.slot()))
            },
        )
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.take_turn(false)?;
        self.close()
    }
}
