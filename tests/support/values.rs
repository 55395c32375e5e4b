//! A type that uses all of serde's data model, random values of it, and types with unusual `Serialize` code.

use std::fmt;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::ser::{Error as _, SerializeTuple};
use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;

/// No two values have the same bytes, and no two messages the same value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    Nothing,
    Bool(bool),
    Unsigned(u8, u16, u32),
    Signed(i8, i16, i32),
    U64(u64),
    I64(i64),
    Wide { unsigned: u128, signed: i128 },
    Floats(f32, f64),
    Char(char),
    Text(String),
    Shown(Shown),
    Bytes(ByteBuf),
    Octets(Vec<u8>),
    Flags(Vec<bool>),
    Numbers(Vec<u32>),
    Maybe(Option<Box<Value>>),
    List(Vec<Value>),
    Uncounted(Uncounted<Value>),
    Map(#[serde(with = "pairs")] Vec<(Value, Value)>),
    Record(Box<Record>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    unit: (),
    marker: Marker,
    id: Id,
    point: Point,
    array: [bool; 3],
    inner: Value,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Marker;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id(u64);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Point(i16, u8);

/// A sequence that does not announce its length.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(transparent)]
pub struct Uncounted<T>(pub Vec<T>);

impl<T: Serialize> Serialize for Uncounted<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().filter(|_| true))
    }
}

/// A string that is written through `collect_str`, a character at a time.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(transparent)]
pub struct Shown(pub String);

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| write!(f, "{character}"))
    }
}

impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A value so many times, with no count in front.
pub struct Repeated<T>(pub T, pub usize);

impl<T: Serialize> Serialize for Repeated<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.1)?;
        (0..self.1).try_for_each(|_| tuple.serialize_element(&self.0))?;
        tuple.end()
    }
}

/// Writes its value and then, if it `fails`, gives up.
pub struct Fallible<T> {
    pub value: T,
    pub fails: bool,
}

impl<T: Serialize> Serialize for Fallible<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(1)?;
        tuple.serialize_element(&self.value)?;
        if self.fails { Err(S::Error::custom("gave up half-way")) } else { tuple.end() }
    }
}

/// A map that keeps its order and its duplicates.
mod pairs {
    use serde::de::{Deserializer, MapAccess, Visitor};

    use super::{Serializer, Value, fmt};

    pub fn serialize<S: Serializer>(pairs: &[(Value, Value)], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(Value, Value)>, D::Error> {
        struct Pairs;
        impl<'de> Visitor<'de> for Pairs {
            type Value = Vec<(Value, Value)>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a map")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect()
            }
        }
        deserializer.deserialize_map(Pairs)
    }
}

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A number whose length is uniform up to `max_bits`.
fn unsigned(rng: &mut ChaCha8Rng, max_bits: u32) -> u128 {
    rng.random::<u128>().unbounded_shr(128 - rng.random_range(0..=max_bits))
}

fn signed(rng: &mut ChaCha8Rng, max_bits: u32) -> i128 {
    rng.random::<i128>() >> (128 - rng.random_range(1..=max_bits))
}

fn character(rng: &mut ChaCha8Rng) -> char {
    if rng.random_ratio(1, 30) { rng.random() } else { rng.random_range('\0'..='\x7f') }
}

/// Up to `2^len_bits` elements, mostly few.
fn several<T, C: FromIterator<T>>(
    rng: &mut ChaCha8Rng,
    len_bits: u32,
    mut element: impl FnMut(&mut ChaCha8Rng) -> T,
) -> C {
    (0..unsigned(rng, len_bits)).map(|_| element(rng)).collect()
}

impl Value {
    /// A value with at most `depth` other values around any of its parts.
    pub fn random(rng: &mut ChaCha8Rng, depth: u32) -> Self {
        if depth == 0 || rng.random_ratio(1, 3) {
            return Self::random_leaf(rng);
        }
        let inner = |rng: &mut ChaCha8Rng| Self::random(rng, depth - 1);
        match rng.random_range(0..5) {
            0 => Self::Maybe(rng.random_ratio(3, 4).then(|| Box::new(inner(rng)))),
            1 => Self::List(several(rng, 4, inner)),
            2 => Self::Uncounted(Uncounted(several(rng, 4, inner))),
            3 => Self::Map(several(rng, 3, |rng| (inner(rng), inner(rng)))),
            _ => Self::Record(Box::new(Record {
                unit: (),
                marker: Marker,
                id: Id(unsigned(rng, 64) as u64),
                point: Point(signed(rng, 16) as i16, rng.random()),
                array: rng.random(),
                inner: inner(rng),
            })),
        }
    }

    fn random_leaf(rng: &mut ChaCha8Rng) -> Self {
        match rng.random_range(0..15) {
            0 => Self::Nothing,
            1 => Self::Bool(rng.random()),
            2 => Self::Unsigned(rng.random(), unsigned(rng, 16) as u16, unsigned(rng, 32) as u32),
            3 => Self::Signed(rng.random(), signed(rng, 16) as i16, signed(rng, 32) as i32),
            4 => Self::U64(unsigned(rng, 64) as u64),
            5 => Self::I64(signed(rng, 64) as i64),
            6 => Self::Wide { unsigned: unsigned(rng, 128), signed: signed(rng, 128) },
            7 => Self::Floats(rng.random(), rng.random_range(-1e300..1e300)),
            8 => Self::Char(rng.random()),
            9 => Self::Text(several(rng, 8, character)),
            10 => Self::Shown(Shown(several(rng, 6, character))),
            11 => Self::Bytes(ByteBuf::from(several::<u8, Vec<u8>>(rng, 9, Rng::random))),
            12 => Self::Octets(several(rng, 9, Rng::random::<u8>)),
            13 => Self::Flags(several(rng, 8, Rng::random::<bool>)),
            _ => Self::Numbers(several(rng, 6, |rng| unsigned(rng, 32) as u32)),
        }
    }
}
