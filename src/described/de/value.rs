//! How each type of serde's data model is read: directly when the slot holds what it hopes for.

use serde::de::{Expected, Visitor};

use super::any::{Hint, visit_number};
use super::convert::Parts;
use super::deserializer::Deserializer;
use super::elements::Elements;
use super::entries::Entries;
use super::tokens::Token;
use crate::described::kind::Kind;
use crate::described::schema::place::Place;
use crate::described::schema::slots::SlotId;
use crate::described::values::form::Value;
use crate::error::{Error, Result, error};

/// serde_json's `RawValue` is written as a struct of this name, and asks for a newtype of it.
const RAW_JSON: &str = "$serde_json::private::RawValue";

impl Deserializer<'_> {
    /// One level below `place`, in `slot`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested(&mut self, place: Place, slot: SlotId) -> Result<Place> {
        place.nested(slot).ok_or_else(|| self.too_deep())
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Error {
        self.wire.lanes.fail(self.wire.limits.too_deep())
    }
}

/// Reads one value from one slot.
pub(super) struct ValueDeserializer<'s, 'de> {
    pub(super) input: &'s mut Deserializer<'de>,
    pub(super) place: Place,
}

impl ValueDeserializer<'_, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn wrapped(self) -> Result<Self> {
        Ok(Self { place: self.place.wrapped()?, ..self })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accept(&mut self, kind: Kind) -> Result<bool> {
        self.input.accept(self.place.slot(), kind)
    }
}

impl<'s, 'de> ValueDeserializer<'s, 'de> {
    /// For a value that has been seen to be a `Sequence` or a `Tuple`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_list(self, kind: Kind) -> Result<Elements<'s, 'de>> {
        self.input.wire.step();
        let slot = self.place.slot();
        let run = if kind == Kind::Tuple { self.input.tuple(slot) } else { self.input.take_sequence(slot)? };
        Elements::new(self.input, self.place, run)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_string<V: Visitor<'de>>(self, may_borrow: bool, visitor: V) -> Result<V::Value> {
        let kind = self.input.peek(self.place.slot())?;
        if !kind.is_text() {
            return self.visit_other(Hint::None, visitor);
        }
        self.input.wire.step();
        self.input.visit_text(kind, self.place.slot(), may_borrow, visitor)
    }
}

/// A number out of range is the type's fault and not the message's, so the lanes do not fail.
#[cold]
#[inline(never)]
fn out_of_range(number: i128, target: &str) -> Error {
    error!(OutOfRange, "{number} is out of range for {target}")
}

/// Reads a struct that was written as a sequence.
#[cold]
#[inline(never)]
fn visit_by_position<'de, V: Visitor<'de>>(elements: Elements<'_, 'de>, visitor: V) -> Result<V::Value> {
    elements.visit(visitor)
}

macro_rules! integers {
    ($($method:ident => $visit:ident($type:ty);)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let raw = (size_of::<$type>() == 1).then_some(Kind::raw(1, <$type>::MIN != 0));
            let taken = self.input.take_if_number(self.place.slot(), raw);
            match taken {
                Some(Ok(Value::Signed(number))) if <$type>::try_from(number).is_ok() => visitor.$visit(number as $type),
                _ => self.visit_other_integer(taken, stringify!($type), visitor, V::$visit),
            }
        }
    )*};
}

impl<'de> ValueDeserializer<'_, 'de> {
    /// For where an integer is wanted, and what has been `taken` is not one that fits: it may be inside an option.
    #[inline(never)]
    fn visit_other_integer<T: TryFrom<i128>, V: Visitor<'de>>(
        mut self,
        taken: Option<Result<Value>>,
        target: &str,
        visitor: V,
        visit: impl FnOnce(V, T) -> Result<V::Value>,
    ) -> Result<V::Value> {
        let number: i128 = match taken.map_or_else(|| self.number_inside(target, &visitor), |taken| taken.map(Some))? {
            Some(Value::Signed(number)) => number.into(),
            Some(Value::Unsigned(number)) => number.into(),
            Some(float) => return visit_number(float, visitor),
            None => return self.visit_other(Hint::None, visitor),
        };
        visit(visitor, T::try_from(number).map_err(|_| out_of_range(number, target))?)
    }

    /// `None` if the value is no number even inside its options. It has then not been read.
    #[inline(never)]
    fn number_inside(&mut self, target: &str, expected: &dyn Expected) -> Result<Option<Value>> {
        if !matches!(self.unwrap_options(expected)?, Kind::WideUnsigned | Kind::WideSigned) {
            return self.input.take_if_number(self.place.slot(), None).transpose();
        }
        match self.input.take_token(self.place.slot())? {
            Token::Unsigned(number) => Ok(Some(Value::Unsigned(number))),
            Token::Negative(number) => Ok(Some(Value::Signed(number))),
            _ => Err(error!(OutOfRange, "a number of more than 64 bits is out of range for {target}")),
        }
    }

    /// For where a float is wanted, and what has been `taken` is not of its width.
    #[inline(never)]
    fn visit_other_float<V: Visitor<'de>>(self, taken: Option<Result<Value>>, visitor: V) -> Result<V::Value> {
        match taken {
            Some(number) => visit_number(number?, visitor),
            None => self.visit_other(Hint::None, visitor),
        }
    }
}

impl<'de> serde::Deserializer<'de> for ValueDeserializer<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_any(visitor)
    }

    fn deserialize_u128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_other(Hint::None, visitor)
    }

    fn deserialize_i128<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_other(Hint::None, visitor)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_other(Hint::None, visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        self.visit_other(Hint::None, visitor)
    }

    integers! {
        deserialize_u8 => visit_u8(u8);
        deserialize_u16 => visit_u16(u16);
        deserialize_u32 => visit_u32(u32);
        deserialize_u64 => visit_u64(u64);
        deserialize_i8 => visit_i8(i8);
        deserialize_i16 => visit_i16(i16);
        deserialize_i32 => visit_i32(i32);
        deserialize_i64 => visit_i64(i64);
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.accept(Kind::Bool)? {
            return visitor.visit_bool(self.input.take_bit()?);
        } else if self.accept(Kind::Flag)? {
            return visitor.visit_bool(self.input.take_flag(self.place.slot())?);
        }
        self.visit_other(Hint::None, visitor)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.input.take_if_number(self.place.slot(), Some(Kind::F32)) {
            Some(Ok(Value::F32(number))) => visitor.visit_f32(number),
            taken => self.visit_other_float(taken, visitor),
        }
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.input.take_if_number(self.place.slot(), Some(Kind::F64)) {
            Some(Ok(Value::F64(number))) => visitor.visit_f64(number),
            taken => self.visit_other_float(taken, visitor),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_string(true, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_string(false, visitor)
    }

    #[inline]
    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_string(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_other(Hint::Bytes, visitor)
    }

    /// Such a type keeps a copy, so it needs no loan.
    fn deserialize_byte_buf<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        if self.accept(Kind::Blob)? {
            self.input.take_blob(self.place.slot())?;
            return visitor.visit_bytes(&self.input.memory.blob);
        }
        self.visit_other(Hint::Bytes, visitor)
    }

    /// A value that was not written as an option reads as `Some`, so a field can become optional.
    #[inline]
    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let inner = if self.accept(Kind::Option)? {
            if !self.input.take_presence(self.place.slot())? {
                return visitor.visit_none();
            }
            let inner = self.input.memory.slots[self.place.slot()].inner;
            self.input.nested(self.place, inner)?
        } else if self.accept(Kind::Unit)? || self.accept(Kind::Bare)? {
            return visitor.visit_none();
        } else {
            self = self.wrapped()?;
            self.place
        };
        self.input.read_all(inner, |value| visitor.visit_some(value))
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name == RAW_JSON {
            return self.deserialize_map(visitor);
        }
        visitor.visit_newtype_struct(self.wrapped()?)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let elements = match self.input.peek(self.place.slot())? {
            kind @ (Kind::Sequence | Kind::Tuple) => self.open_list(kind)?,
            _ => self.into_elements(&visitor)?,
        };
        elements.visit(visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &'static str, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let entries = if self.accept(Kind::Record)? {
            Entries::new(self.input, self.place)?
        } else {
            self.into_entries(&visitor)?
        };
        entries.visit::<true, _>(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let entries = if self.accept(Kind::Record)? {
            Entries::new(self.input, self.place)?
        } else {
            match self.into_parts(&visitor)? {
                Parts::Entries(entries) => entries,
                Parts::Elements(elements) => return visit_by_position(elements, visitor),
            }
        };
        entries.visit::<false, _>(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.into_variant(&visitor)?.visit_enum(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.input.skip(self.place)?;
        visitor.visit_unit()
    }
}
