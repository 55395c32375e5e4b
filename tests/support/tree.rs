//! A value that can take every form of serde's data model, and a reader for it with or without its type.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Mutex;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct, SerializeTuple};
use serde::{Deserialize, Serialize, Serializer};

#[derive(Clone, Debug, PartialEq)]
pub enum Tree {
    Unit,
    Bool(bool),
    /// A number, and the width in bytes of its type.
    Unsigned(u128, u8),
    Signed(i128, u8),
    /// Floats as their bits, so that NaNs compare.
    F32(u32),
    F64(u64),
    Char(char),
    Str(String),
    Bytes(Vec<u8>),
    Option(Option<Box<Tree>>),
    Newtype(Box<Tree>),
    Seq(Vec<Tree>),
    OpenSeq(Vec<Tree>),
    Tuple(Vec<Tree>),
    Map(Vec<(Tree, Tree)>),
    Struct(&'static str, Vec<(String, Tree)>),
    Variant(String, Option<Box<Tree>>),
}

pub fn text(text: impl Into<String>) -> Tree {
    Tree::Str(text.into())
}

pub fn number(number: impl TryInto<i128, Error: fmt::Debug>) -> Tree {
    match number.try_into().unwrap() {
        negative @ ..0 => Tree::Signed(negative, 8),
        other => Tree::Unsigned(other as u128, 8),
    }
}

pub fn record<const N: usize>(fields: [(&str, Tree); N]) -> Tree {
    Tree::Struct("Record", fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

impl Tree {
    /// Without the distinctions that the format does not keep.
    pub fn normal(&self) -> Self {
        let boxed = |inner: &Option<Box<Self>>| inner.as_ref().map(|inner| Box::new(inner.normal()));
        match self {
            &Self::Unsigned(number, _) => Self::Unsigned(number, 16),
            &Self::Signed(number, _) if number < 0 => Self::Signed(number, 16),
            &Self::Signed(number, _) => Self::Unsigned(number as u128, 16),
            &Self::Char(letter) => text(letter),
            Self::Option(inner) => Self::Option(boxed(inner)),
            Self::Newtype(inner) => inner.normal(),
            Self::Seq(all) | Self::OpenSeq(all) | Self::Tuple(all) => Self::Seq(all.iter().map(Self::normal).collect()),
            Self::Map(all) => Self::Map(all.iter().map(|(key, value)| (key.normal(), value.normal())).collect()),
            Self::Struct(_, all) => Self::Map(all.iter().map(|(name, value)| (text(name), value.normal())).collect()),
            Self::Variant(name, payload) => Self::Variant(name.clone(), boxed(payload)),
            other => other.clone(),
        }
    }

    /// How a normal tree shows to a reader that does not know its type.
    pub fn untyped(self) -> Self {
        match self {
            Self::Option(None) => Self::Unit,
            Self::Option(Some(inner)) if matches!(*inner, Self::Option(_) | Self::Unit) => {
                Self::Option(Some(Box::new(inner.untyped())))
            }
            Self::Option(Some(inner)) => inner.untyped(),
            Self::Seq(all) => Self::Seq(all.into_iter().map(Self::untyped).collect()),
            Self::Map(all) => Self::Map(all.into_iter().map(|(key, value)| (key.untyped(), value.untyped())).collect()),
            Self::Variant(name, None) => text(name),
            Self::Variant(name, Some(payload)) => Self::Map(vec![(text(name), payload.untyped())]),
            other => other,
        }
    }
}

fn literal(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap();
    names.get(name).copied().unwrap_or_else(|| {
        let name: &str = String::leak(name.to_owned());
        names.insert(name);
        name
    })
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unit => out.serialize_unit(),
            &Self::Bool(value) => out.serialize_bool(value),
            &Self::Unsigned(number, 1) => out.serialize_u8(number as u8),
            &Self::Unsigned(number, 2) => out.serialize_u16(number as u16),
            &Self::Unsigned(number, 4) => out.serialize_u32(number as u32),
            &Self::Unsigned(number, 8) => out.serialize_u64(number as u64),
            &Self::Unsigned(number, _) => out.serialize_u128(number),
            &Self::Signed(number, 1) => out.serialize_i8(number as i8),
            &Self::Signed(number, 2) => out.serialize_i16(number as i16),
            &Self::Signed(number, 4) => out.serialize_i32(number as i32),
            &Self::Signed(number, 8) => out.serialize_i64(number as i64),
            &Self::Signed(number, _) => out.serialize_i128(number),
            &Self::F32(bits) => out.serialize_f32(f32::from_bits(bits)),
            &Self::F64(bits) => out.serialize_f64(f64::from_bits(bits)),
            &Self::Char(letter) => out.serialize_char(letter),
            Self::Str(text) => out.serialize_str(text),
            Self::Bytes(bytes) => out.serialize_bytes(bytes),
            Self::Option(inner) => inner.serialize(out),
            Self::Newtype(inner) => out.serialize_newtype_struct("Newtype", inner),
            Self::Seq(all) => out.collect_seq(all),
            Self::OpenSeq(all) => {
                let mut sequence = out.serialize_seq(None)?;
                all.iter().try_for_each(|element| sequence.serialize_element(element))?;
                sequence.end()
            }
            Self::Tuple(all) => {
                let mut tuple = out.serialize_tuple(all.len())?;
                all.iter().try_for_each(|element| tuple.serialize_element(element))?;
                tuple.end()
            }
            Self::Map(all) => {
                let mut map = out.serialize_map(None)?;
                all.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
                map.end()
            }
            Self::Struct(name, all) => {
                let mut fields = out.serialize_struct(name, all.len())?;
                all.iter().try_for_each(|(name, value)| fields.serialize_field(literal(name), value))?;
                fields.end()
            }
            Self::Variant(name, None) => out.serialize_unit_variant("Enum", 0, literal(name)),
            Self::Variant(name, Some(payload)) => out.serialize_newtype_variant("Enum", 0, literal(name), payload),
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Like(None).deserialize(input)
    }
}

/// Reads a normal tree, asking at each place for the type that the given tree has there, or else for any.
#[derive(Clone, Copy)]
pub struct Like<'t>(pub Option<&'t Tree>);

impl<'de> DeserializeSeed<'de> for Like<'_> {
    type Value = Tree;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Tree, D::Error> {
        let Some(tree) = self.0 else { return input.deserialize_any(self) };
        match tree {
            Tree::Unit => input.deserialize_unit(self),
            Tree::Bool(_) => input.deserialize_bool(self),
            Tree::Unsigned(_, 1) => input.deserialize_u8(self),
            Tree::Unsigned(_, 2) => input.deserialize_u16(self),
            Tree::Unsigned(_, 4) => input.deserialize_u32(self),
            Tree::Unsigned(_, 8) => input.deserialize_u64(self),
            Tree::Unsigned(..) => input.deserialize_u128(self),
            Tree::Signed(_, 1) => input.deserialize_i8(self),
            Tree::Signed(_, 2) => input.deserialize_i16(self),
            Tree::Signed(_, 4) => input.deserialize_i32(self),
            Tree::Signed(_, 8) => input.deserialize_i64(self),
            Tree::Signed(..) => input.deserialize_i128(self),
            Tree::F32(_) => input.deserialize_f32(self),
            Tree::F64(_) => input.deserialize_f64(self),
            Tree::Char(_) => input.deserialize_char(self),
            Tree::Str(_) => input.deserialize_string(self),
            Tree::Bytes(_) => input.deserialize_bytes(self),
            Tree::Option(_) => input.deserialize_option(self),
            Tree::Newtype(_) => input.deserialize_newtype_struct("Newtype", self),
            Tree::Seq(_) | Tree::OpenSeq(_) => input.deserialize_seq(self),
            Tree::Tuple(all) => input.deserialize_tuple(all.len(), self),
            Tree::Map(_) => input.deserialize_map(self),
            Tree::Struct(name, _) => input.deserialize_struct(name, &[], self),
            Tree::Variant(..) => input.deserialize_enum("Enum", &[], self),
        }
    }
}

impl Like<'_> {
    fn key(self, index: usize) -> Self {
        Self(if let Some(Tree::Map(all)) = self.0 { all.get(index).map(|entry| &entry.0) } else { None })
    }

    fn part(self, index: usize) -> Self {
        Self(self.0.and_then(|tree| match tree {
            Tree::Option(inner) | Tree::Variant(_, inner) => inner.as_deref(),
            Tree::Newtype(inner) => Some(inner),
            Tree::Seq(all) | Tree::OpenSeq(all) | Tree::Tuple(all) => all.get(index),
            Tree::Map(all) => all.get(index).map(|entry| &entry.1),
            Tree::Struct(_, all) => all.get(index).map(|entry| &entry.1),
            _ => None,
        }))
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $tree:expr;)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<Tree, E> {
            Ok($tree)
        }
    )*};
}

impl<'de> Visitor<'de> for Like<'_> {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("anything")
    }

    scalars! {
        visit_unit() => Tree::Unit;
        visit_none() => Tree::Option(None);
        visit_bool(value: bool) => Tree::Bool(value);
        visit_u64(value: u64) => number(value).normal();
        visit_i64(value: i64) => number(value).normal();
        visit_u128(value: u128) => Tree::Unsigned(value, 16);
        visit_i128(value: i128) => Tree::Signed(value, 16).normal();
        visit_f32(value: f32) => Tree::F32(value.to_bits());
        visit_f64(value: f64) => Tree::F64(value.to_bits());
        visit_str(value: &str) => text(value);
        visit_bytes(value: &[u8]) => Tree::Bytes(value.to_vec());
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Tree, D::Error> {
        Ok(Tree::Option(Some(Box::new(self.part(0).deserialize(input)?))))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, input: D) -> Result<Tree, D::Error> {
        self.part(0).deserialize(input)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Tree, A::Error> {
        let mut all = Vec::new();
        while let Some(element) = input.next_element_seed(self.part(all.len()))? {
            all.push(element);
        }
        Ok(Tree::Seq(all))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Tree, A::Error> {
        let mut all = Vec::new();
        while let Some(entry) = input.next_entry_seed(self.key(all.len()), self.part(all.len()))? {
            all.push(entry);
        }
        Ok(Tree::Map(all))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<Tree, A::Error> {
        let (name, payload) = input.variant()?;
        Ok(match self.part(0) {
            Like(None) => payload.unit_variant().map(|()| Tree::Variant(name, None))?,
            like => Tree::Variant(name, Some(Box::new(payload.newtype_variant_seed(like)?))),
        })
    }
}
