//! A reader that asks for wrong types and swallows the errors.

use std::fmt;

use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::any::Any;
use super::rich::{Pairs, Rich};

/// Its number chooses what it asks for.
#[derive(Clone, Copy)]
pub struct Lenient(pub usize);

/// What is left of a value.
#[derive(Debug)]
pub enum Kept {
    Nothing,
    Whole(Any),
    Parts(Vec<Kept>),
}

impl Kept {
    /// Nothing was changed or moved by what was lost around it.
    pub fn assert_is_part_of(&self, whole: &Any) {
        let parts_of = |parts: &[Self], all: Vec<&Any>| {
            assert_eq!(parts.len(), all.len());
            parts.iter().zip(all).for_each(|(part, whole)| part.assert_is_part_of(whole));
        };
        match (self, whole) {
            (Self::Nothing, _) => {}
            (Self::Whole(value), _) => assert_eq!(value, whole),
            (Self::Parts(parts), Any::List(list)) => parts_of(parts, list.iter().collect()),
            (Self::Parts(parts), Any::Map(Pairs(pairs))) => parts_of(parts, pairs.iter().map(|pair| &pair.1).collect()),
            _ => panic!("{self:?} from {whole:?}"),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Lenient {
    type Value = Kept;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Kept, D::Error> {
        let outcome = match self.0 % 7 {
            0 => Rich::deserialize(input).map(|_| Kept::Nothing),
            1 => <(u8, String)>::deserialize(input).map(|_| Kept::Nothing),
            2 | 3 => Any::deserialize(input).map(Kept::Whole),
            _ => input.deserialize_any(self),
        };
        Ok(outcome.unwrap_or(Kept::Nothing))
    }
}

impl<'de> Visitor<'de> for Lenient {
    type Value = Kept;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a container")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Kept, A::Error> {
        let mut parts = Vec::new();
        // Like `VecSkipError`, it asks again after an error, so only the reader can end this loop.
        while let Some(part) = input.next_element_seed(Self(self.0 + 3 * parts.len() + 1)).transpose() {
            parts.push(part.unwrap_or(Kept::Nothing));
        }
        Ok(Kept::Parts(parts))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Kept, A::Error> {
        let mut parts = Vec::new();
        while input.next_key_seed(Self(self.0 + parts.len()))?.is_some() {
            if self.0 % 11 == parts.len() {
                return Err(Error::custom("it gives up half-way"));
            }
            parts.push(input.next_value_seed(Self(self.0 + 3 * parts.len() + 1)).unwrap_or(Kept::Nothing));
        }
        Ok(Kept::Parts(parts))
    }
}
