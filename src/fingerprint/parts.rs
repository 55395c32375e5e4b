//! How a probe hands out the parts of a compound type.

use serde::de::value::{U32Deserializer, U64Deserializer};
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::probe::Probe;
use super::shape::{Kind, Names, Origin};
use super::tracer::Stop;

/// `len` values, which go round the node's `width` parts.
pub(super) struct Parts<'p, 't> {
    probe: &'p mut Probe<'t>,
    node: usize,
    width: usize,
    len: usize,
    given: usize,
}

impl<'p, 't> Parts<'p, 't> {
    pub(super) fn new(probe: &'p mut Probe<'t>, node: usize, width: usize, len: usize) -> Self {
        Self { probe, node, width, len, given: 0 }
    }

    fn next<'de, S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Stop> {
        if self.given >= self.len {
            return Ok(None);
        }
        self.given += 1;
        self.probe.part(self.node, (self.given - 1) % self.width, |probe| seed.deserialize(probe)).map(Some)
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, '_> {
    type Error = Stop;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Stop> {
        self.next(seed)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.len - self.given)
    }
}

impl<'de> MapAccess<'de> for Parts<'_, '_> {
    type Error = Stop;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Stop> {
        self.next(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Stop> {
        self.next(seed)?.ok_or(Stop)
    }

    /// The usual maps ask for both at once, so the value can be seen with no key.
    fn next_entry_seed<K: DeserializeSeed<'de>, V: DeserializeSeed<'de>>(
        &mut self,
        key: K,
        value: V,
    ) -> Result<Option<(K::Value, V::Value)>, Stop> {
        if self.given == 0 && self.probe.wanted() == Some(1) {
            self.given = 1;
            return self.next(value).and(Err(Stop));
        }
        let Some(key) = self.next(key)? else { return Ok(None) };
        Ok(Some((key, self.next_value_seed(value)?)))
    }

    fn size_hint(&self) -> Option<usize> {
        Some((self.len - self.given) / 2)
    }
}

/// A struct as a map of one field, whose key is its number.
pub(super) struct OneField<'t> {
    probe: Probe<'t>,
    node: usize,
    index: usize,
    has_given_key: bool,
}

impl<'t> OneField<'t> {
    pub(super) fn new(probe: Probe<'t>, node: usize, index: usize) -> Self {
        Self { probe, node, index, has_given_key: false }
    }
}

impl<'de> MapAccess<'de> for OneField<'_> {
    type Error = Stop;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Stop> {
        if core::mem::replace(&mut self.has_given_key, true) {
            return Ok(None);
        }
        seed.deserialize(U64Deserializer::new(self.index as u64)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Stop> {
        self.probe.part(self.node, self.index, |probe| seed.deserialize(probe))
    }
}

pub(super) struct Variant<'t> {
    pub(super) probe: Probe<'t>,
    pub(super) node: usize,
    pub(super) index: usize,
}

impl Variant<'_> {
    fn fields<'de, V: Visitor<'de>>(mut self, kind: Kind, visitor: V) -> Result<V::Value, Stop> {
        self.probe.part(self.node, self.index, |probe| {
            let origin = Origin::Variant(probe.place);
            probe.fields(origin, kind, visitor)
        })
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Stop;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Stop> {
        Ok((seed.deserialize(U32Deserializer::new(self.index as u32))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Stop;

    fn unit_variant(mut self) -> Result<(), Stop> {
        self.probe.part(self.node, self.index, |probe| probe.unit())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value, Stop> {
        self.probe.part(self.node, self.index, |probe| seed.deserialize(probe))
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Stop> {
        self.fields(Kind::Tuple(len), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, names: Names, visitor: V) -> Result<V::Value, Stop> {
        self.fields(Kind::Struct(names), visitor)
    }
}
