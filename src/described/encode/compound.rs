//! Writes the parts of sequences, tuples, structs and maps.

use serde::{Serialize, ser};

use super::key::KeySerializer;
use super::names::Cursor;
use super::serializer::Serializer;
use super::value::ValueSerializer;
use crate::described::model::{Kind, Link, MAX_ROW, MAX_SLOTS, Shape, SlotId};
use crate::error::{Error, Result, error};
use crate::format::primitive::{self, byte_of, exact_len};

/// Deeper in unnamed containers a tuple's elements share one slot, or a recursive tuple would branch without end.
const MAX_ROW_DEPTH: u8 = 6;

/// The elements of a sequence or a tuple.
pub struct Elements<'s, 'a> {
    /// In the slot of the next element.
    next: ValueSerializer<'s, 'a>,
    /// 1 if each element has a slot of its own, else 0.
    stride: SlotId,
    announced: Option<usize>,
    written: usize,
}

impl<'s, 'a> Elements<'s, 'a> {
    #[inline]
    pub(super) fn sequence(value: ValueSerializer<'s, 'a>, len: Option<usize>) -> Result<Self> {
        match len {
            Some(len) => {
                if len > value.out.limits.max_expansion() {
                    value.out.check_affordable(len)?;
                }
                value.out.expect(value.slot, Kind::Sequence)?;
                value.out.length(value.slot, len)?;
            }
            None => value.out.expect(value.slot, Kind::OpenSequence)?,
        }
        let inner = value.out.memory.slots[value.slot].inner;
        Ok(Self { next: value.nested(inner)?, stride: 0, announced: len, written: 0 })
    }

    #[inline]
    pub(super) fn tuple(value: ValueSerializer<'s, 'a>, len: usize) -> Result<Self> {
        let slots = &value.out.memory.slots;
        let slot = &slots[value.slot];
        let may_add_row = || slot.side.unnamed_depth < MAX_ROW_DEPTH && slots.len() < MAX_SLOTS / 4 * 3;
        match u8::try_from(len) {
            Ok(parameter @ 1..=MAX_ROW) if parameter <= slot.row_len || may_add_row() => {
                value.out.expect_shape(value.slot, Shape { kind: Kind::Tuple, parameter })?;
                let row = value.out.memory.slots[value.slot].row;
                Ok(Self { next: value.nested(row)?, stride: 1, announced: Some(len), written: 0 })
            }
            _ => Self::sequence(value, Some(len)),
        }
    }

    #[inline(always)]
    pub(super) fn collect<I: Iterator<Item: Serialize>>(value: ValueSerializer<'s, 'a>, mut elements: I) -> Result<()> {
        let len = exact_len(&elements);
        let mut sequence = Self::sequence(value, len)?;
        if let (true, Some(len @ 1..)) = (primitive::is::<I::Item, u8>(), len) {
            // The first byte makes the slot raw, and then the rest are as predicted.
            elements.by_ref().take(1).try_for_each(|first| sequence.push(&first))?;
            let written = sequence.next.out.lanes.put_run(len - 1, elements.by_ref().map(byte_of))?;
            sequence.next.out.steps += written as u64;
            sequence.written += written;
        }
        for element in elements {
            sequence.push(&element)?;
        }
        sequence.close()
    }

    #[inline(always)]
    fn push<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        match self.announced {
            None => self.next.out.lanes.put_bit(true)?,
            Some(len) if len == self.written => return Err(Error::miscounted(len, len + 1)),
            Some(_) => {}
        }
        let slot = self.next.slot;
        self.next.slot += self.stride;
        self.written += 1;
        value.serialize(self.next.beside(slot))
    }

    #[inline(always)]
    fn close(self) -> Result<()> {
        match self.announced {
            None => self.next.out.lanes.put_bit(false),
            Some(len) if len == self.written => Ok(()),
            Some(len) => Err(Error::miscounted(len, self.written)),
        }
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
    inner: ValueSerializer<'s, 'a>,
    cursor: Cursor,
    value_due: bool,
}

impl<'s, 'a> Record<'s, 'a> {
    #[inline(always)]
    pub(super) fn begin(value: ValueSerializer<'s, 'a>, type_name: Option<&'static str>) -> Result<Self> {
        let record = value.slot;
        if value.out.memory.slots[record].shape.now.kind == Kind::Record {
            value.out.steps += 1;
        } else {
            first_record(value.out, record, type_name)?;
        }
        let cursor = Cursor { record, link: Link::first(record), in_loose_run: false };
        Ok(Self { inner: value.nested(record)?, cursor, value_due: false })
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

#[cold]
#[inline(never)]
fn first_record(out: &mut Serializer<'_>, slot: SlotId, type_name: Option<&str>) -> Result<()> {
    if let Some(type_name) = type_name {
        out.memory.scope_of(slot, type_name, 2);
    }
    out.correct_shape(slot, Kind::Record.into())
}

macro_rules! fields {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Record<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_field<T: ?Sized + Serialize>(&mut self, name: &'static str, value: &T) -> Result<()> {
                let outcome = match self.inner.out.field(&mut self.cursor, name) {
                    Ok(slot) => value.serialize(self.inner.beside(slot)),
                    Err(error) => Err(error),
                };
                self.inner.out.noting(outcome)
            }

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.inner.out.end_record(self.cursor)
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
        let outcome =
            key.serialize(KeySerializer { inner: self.inner.beside(self.cursor.record), cursor: &mut self.cursor });
        self.inner.out.noting(outcome)
    }

    #[inline]
    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.take_turn(true)?;
        let outcome = value.serialize(self.inner.beside(self.cursor.link.slot()));
        self.inner.out.noting(outcome)
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.take_turn(false)?;
        self.inner.out.end_record(self.cursor)
    }
}
