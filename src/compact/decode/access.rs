//! Hands the parts of structs, tuples, sequences, maps and enums to a visitor.

use serde::Deserializer as _;
use serde::de::value::U32Deserializer;
use serde::de::{Deserialize, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::deserializer::Deserializer;
use super::value::{ValueDeserializer, watch};
use crate::error::{Error, Result};

/// Parts whose number the type knows.
pub(super) struct Fields<'s, 'de> {
    pub(super) inner: ValueDeserializer<'s, 'de>,
    pub(super) left: usize,
}

/// Parts that follow their count.
///
/// It is two words and goes to the visitor by value, so that a loop over the elements keeps its state in registers.
/// Its depth therefore waits in the deserializer, and its drop reports there how many elements are left.
pub(super) struct Counted<'s, 'de> {
    pub(super) input: &'s mut Deserializer<'de>,
    pub(super) left: usize,
}

impl<'de> Counted<'_, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&mut self) -> ValueDeserializer<'_, 'de> {
        ValueDeserializer { levels_left: self.input.levels_in_sequence, input: self.input }
    }

    /// Visitors allocate by this, so it claims no more elements than there are bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn credible_len(&self) -> Option<usize> {
        Some((self.left as u64).min(self.input.lanes.bits_left()) as usize)
    }
}

impl Drop for Counted<'_, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        self.input.left_in_sequence = self.left;
    }
}

impl<'de> Fields<'_, 'de> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&mut self) -> ValueDeserializer<'_, 'de> {
        self.inner.reborrow()
    }
}

/// serde's own forwarding methods are not always inlined, so each is spelled out.
macro_rules! next_element {
    () => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
            if self.left == 0 {
                return Ok(None);
            }
            self.left -= 1;
            let mut watched = self.element().watched();
            let element = seed.deserialize(watched.value())?;
            watched.done();
            Ok(Some(element))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
            if self.left == 0 {
                return Ok(None);
            }
            self.left -= 1;
            let mut watched = self.element().watched();
            let element = T::deserialize(watched.value())?;
            watched.done();
            Ok(Some(element))
        }
    };
}

impl<'de> SeqAccess<'de> for Fields<'_, 'de> {
    type Error = Error;

    next_element!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left)
    }
}

impl<'de> SeqAccess<'de> for Counted<'_, 'de> {
    type Error = Error;

    next_element!();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        self.credible_len()
    }
}

impl<'de> MapAccess<'de> for Counted<'_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.next_element_seed(seed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        watch!(value = self.element() => seed.deserialize(value))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        self.credible_len()
    }
}

#[inline]
fn take_index(input: &mut Deserializer<'_>) -> Result<u32> {
    let number = input.lanes.take_unsigned()?;
    u32::try_from(number).map_err(|_| input.lanes.unsigned_out_of_range(number, "a variant's index").error())
}

impl<'de> EnumAccess<'de> for ValueDeserializer<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        let index = take_index(self.input)?;
        match watch!(_payload = self.reborrow() => seed.deserialize(U32Deserializer::<Error>::new(index))) {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error.at(self.input.lanes.bit_offset())),
        }
    }
}

impl<'de> VariantAccess<'de> for ValueDeserializer<'_, 'de> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        watch!(inner = self.nested()? => seed.deserialize(inner))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(len, visitor)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(fields.len(), visitor)
    }
}
