//! Writes the parts of structs, tuples, sequences and maps.

use serde::{Serialize, ser};

use super::serializer::Serializer;
use super::value::ValueSerializer;
use crate::error::{Cause, Error, Result};

/// Parts whose number the reader's type knows.
pub struct Fields<'s, 'a> {
    inner: ValueSerializer<'s, 'a>,
    /// Parts that began and did not succeed. In derived code the compiler sees that there are none at the end.
    unfinished: usize,
}

impl<'s, 'a> Fields<'s, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(inner: ValueSerializer<'s, 'a>) -> Self {
        Self { inner, unfinished: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.unfinished += 1;
        value.serialize(self.inner.reborrow())?;
        self.unfinished -= 1;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn out(&mut self) -> &mut Serializer<'a> {
        self.inner.out
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&self) -> Result<()> {
        if self.unfinished == 0 { Ok(()) } else { Err(Error::ignored_by_writer()) }
    }
}

macro_rules! fields {
    ($trait:ident::$method:ident($($key:ty)?) $($extra:item)?) => {
        impl ser::$trait for Fields<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: ?Sized + Serialize>(&mut self, $(_: $key,)? value: &T) -> Result<()> {
                self.push(value)
            }

            $($extra)?

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    };
    (named $trait:ident) => {
        fields! {
            $trait::serialize_field(&'static str)
            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.unfinished += 1;
                Err(skipped(name))
            }
        }
    };
}

fields!(SerializeTuple::serialize_element());
fields!(SerializeTupleStruct::serialize_field());
fields!(SerializeTupleVariant::serialize_field());
fields!(named SerializeStruct);
fields!(named SerializeStructVariant);

#[cold]
fn skipped(name: &'static str) -> Error {
    Error::of(Cause::SkippedField(name))
}

/// Parts that follow their count.
pub struct Counted<'s, 'a> {
    parts: Fields<'s, 'a>,
    /// A sequence that is not in memory can outrun a 32-bit `usize`.
    pub(super) written: u64,
    count: Count,
}

#[derive(Clone, Copy)]
enum Count {
    Announced(u64),
    /// The count goes in at this bit when it is known.
    Due(u64),
}

impl<'s, 'a> Counted<'s, 'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(inner: ValueSerializer<'s, 'a>, len: Option<usize>) -> Result<Self> {
        let count = match len {
            Some(len) => {
                inner.out.lanes.put_unsigned(len as u64)?;
                Count::Announced(len as u64)
            }
            None => Count::Due(inner.out.lanes.bit_len()),
        };
        Ok(Self { parts: Fields::begin(inner), written: 0, count })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        if let Count::Due(_) = self.count {
            // It may never end.
            self.out().lanes.check()?;
        }
        self.written += 1;
        self.parts.push(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn out(&mut self) -> &mut Serializer<'a> {
        self.parts.out()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(&mut self) -> Result<()> {
        self.parts.close()?;
        let out = self.parts.out();
        out.elements = out.elements.saturating_add(self.written);
        match self.count {
            Count::Announced(len) if len == self.written => Ok(()),
            Count::Announced(len) => Err(Error::miscounted(len, self.written)),
            Count::Due(place) => {
                let code_start = out.lanes.bit_len();
                out.lanes.put_unsigned(self.written)?;
                out.lanes.move_bits_back(code_start, place)
            }
        }
    }
}

impl ser::SerializeSeq for Counted<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_element<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.push(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}

impl ser::SerializeMap for Counted<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_key<T: ?Sized + Serialize>(&mut self, key: &T) -> Result<()> {
        self.push(key)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn serialize_value<T: ?Sized + Serialize>(&mut self, value: &T) -> Result<()> {
        self.parts.push(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}
