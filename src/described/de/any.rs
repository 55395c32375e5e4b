//! Shows a value to a visitor as what it is, much as JSON would.

use serde::de::Visitor;

use super::deserializer::Deserializer;
use super::elements::Elements;
use super::entries::Entries;
use super::strings::Text;
use super::tokens::Token;
use super::value::ValueDeserializer;
use crate::described::kind::Kind;
use crate::described::schema::slots::SlotId;
use crate::described::values::form::Value;
use crate::described::version::{CoderSet, Version};
use crate::error::Result;

/// What the type asked for, where that settles a close case.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hint {
    None,
    Bytes,
}

impl<'de> ValueDeserializer<'_, 'de> {
    /// The kinds that documents are made of go straight to the visitor, since a token passes through memory.
    #[inline]
    pub(super) fn visit_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.input.peek(self.place.slot())? {
            Kind::Record => self.visit_record(visitor),
            kind @ (Kind::Sequence | Kind::Tuple) => self.visit_list(kind, visitor),
            Kind::Option | Kind::Variant | Kind::OpenSequence => self.visit_other(Hint::None, visitor),
            kind => self.visit_leaf(kind, visitor),
        }
    }

    #[inline(never)]
    fn visit_record<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.input.wire.step();
        Entries::new(self.input, self.place)?.visit::<false, _>(visitor)
    }

    #[inline(never)]
    fn visit_list<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        self.open_list(kind)?.visit(visitor)
    }

    /// Apart from the containers, so that a debug build's frames for it are not on the stack at every level.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_leaf<V: Visitor<'de>>(self, kind: Kind, visitor: V) -> Result<V::Value> {
        let Self { input, place } = self;
        match kind {
            Kind::Unit => {
                input.step();
                visitor.visit_unit()
            }
            Kind::Bool => visitor.visit_bool(input.step().take_bit()?),
            Kind::Flag => visitor.visit_bool(input.step().take_flag(place.slot())?),
            Kind::Unsigned => visitor.visit_u64(input.step().take_unsigned(place.slot())?),
            Kind::Signed => visit_number(Value::Signed(input.step().take_signed(place.slot())?), visitor),
            Kind::F64 => visitor.visit_f64(f64::from_le_bytes(input.step().take_raw()?)),
            Kind::Decimal => visitor.visit_f64(input.step().take_decimal(place.slot())?),
            Kind::Number => visit_number(input.step().take_number(place.slot())?, visitor),
            Kind::Word | Kind::Str | Kind::Text => input.step().visit_text(kind, place.slot(), true, visitor),
            _ => Self { input, place }.visit_other(Hint::None, visitor),
        }
    }

    /// Any value at all, for the rarer kinds and for when the type has not got what it hoped for.
    #[inline(never)]
    pub(super) fn visit_other<V: Visitor<'de>>(self, hint: Hint, visitor: V) -> Result<V::Value> {
        let version = self.input.wire.version;
        if matches!(self.input.peek(self.place.slot())?, Kind::Bytes | Kind::Blob)
            && takes_no_bytes::<V::Value>(version)
        {
            return self.into_elements(&visitor)?.visit(visitor);
        }
        let Self { input, place } = self;
        let elements = match input.take_token(place.slot())? {
            Token::Some(inner) => return Self { input, place }.visit_inside_some(inner, hint, visitor),
            Token::Record => return Entries::new(input, place)?.visit::<false, _>(visitor),
            Token::Variant(name, payload) => return Self { input, place }.visit_variant(name, payload, visitor),
            Token::Blob { is_list: true } if hint == Hint::None => input.open_blob(),
            Token::Elements(run) => {
                if hint == Hint::Bytes
                    && let Some(bytes) = input.take_run_as_bytes(run)?
                {
                    return visitor.visit_borrowed_bytes(bytes);
                }
                Elements::new(input, place, run)
            }
            leaf => return visit_token(input, leaf, visitor),
        };
        elements?.visit(visitor)
    }

    /// `Some(x)` shows as `x`, unless that could be taken for `None`.
    #[inline(never)]
    fn visit_inside_some<V: Visitor<'de>>(self, inner: SlotId, hint: Hint, visitor: V) -> Result<V::Value> {
        let inner = self.input.nested(self.place, inner)?;
        if hint == Hint::None && matches!(self.input.peek(inner.slot())?, Kind::Option | Kind::Unit | Kind::Bare) {
            return self.input.read_all(inner, |value| visitor.visit_some(value));
        }
        ValueDeserializer { input: self.input, place: inner }.visit_other(hint, visitor)
    }

    /// Without its type, a variant shows as a string or a map of one entry: serde's buffer takes no other form.
    #[inline(never)]
    fn visit_variant<V: Visitor<'de>>(self, name: Text<'de>, payload: SlotId, visitor: V) -> Result<V::Value> {
        let payload = self.input.nested(self.place, payload)?;
        if self.input.accept(payload.slot(), Kind::Bare)? {
            return self.input.lend(name, visitor);
        }
        Entries::variant(self.input, name, payload).visit::<false, _>(visitor)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn visit_number<'de, V: Visitor<'de>>(number: Value, visitor: V) -> Result<V::Value> {
    match number {
        Value::Signed(number @ ..0) => visitor.visit_i64(number),
        Value::Signed(number) => visitor.visit_u64(number as u64),
        Value::Unsigned(number) => visitor.visit_u64(number),
        Value::F32(number) => visitor.visit_f32(number),
        Value::F64(number) => visitor.visit_f64(number),
    }
}

/// For a token that is a whole value.
#[inline]
fn visit_token<'de, V: Visitor<'de>>(input: &mut Deserializer<'de>, token: Token<'de>, visitor: V) -> Result<V::Value> {
    match token {
        Token::Bool(value) => visitor.visit_bool(value),
        Token::Unsigned(value) => visitor.visit_u64(value),
        Token::Negative(value) => visitor.visit_i64(value),
        Token::WideUnsigned(bytes) => visitor.visit_u128(u128::from_le_bytes(bytes)),
        Token::WideNegative(bytes) => visitor.visit_i128(i128::from_le_bytes(bytes)),
        Token::F32(value) => visitor.visit_f32(value),
        Token::F64(value) => visitor.visit_f64(value),
        Token::Text(text) => input.lend(text, visitor),
        Token::Bytes(bytes) => visitor.visit_borrowed_bytes(bytes),
        Token::Blob { .. } => input.lend_blob(visitor),
        _ => visitor.visit_unit(),
    }
}

/// Whether `T` gets bytes as a sequence, as from JSON. `serde_json::Value` takes no other form. In version 1 serde's
/// buffer gets that too, as it always has. Nothing but the type's name tells them from others.
fn takes_no_bytes<T>(version: Version) -> bool {
    let name = core::any::type_name::<T>();
    let is_buffer =
        ["serde::", "serde_core::"].iter().any(|krate| name.starts_with(krate)) && name.contains("::Content");
    name.starts_with("serde_json::") || (is_buffer && matches!(version.coders(), CoderSet::Adaptive))
}
