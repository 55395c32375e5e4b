//! Puts the mark on a secret, and on each of its parts where serde drops the mark on the whole.
//!
//! Under `flatten`, and in an internally tagged variant, serde merges a value into the map around it. The format then
//! sees only its entries, and no newtype around them.

use serde::ser::{
    Serialize, SerializeMap, SerializeSeq, SerializeStruct, SerializeStructVariant, SerializeTuple,
    SerializeTupleStruct, SerializeTupleVariant, Serializer,
};

use super::copy::{Copier, Node, Shape};
use crate::format::secret::{SECRET, mark_arrived};

#[inline]
pub(super) fn serialize<T: ?Sized + Serialize, S: Serializer>(field: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_newtype_struct(SECRET, &InsideMark(field))
}

struct InsideMark<'a, T: ?Sized>(&'a T);

impl<T: ?Sized + Serialize> Serialize for InsideMark<'_, T> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if mark_arrived() || !serializer.is_human_readable() {
            return self.0.serialize(serializer);
        }
        // A wrapper around `serializer` would need no copy, but a recursive type would nest such wrappers without end.
        self.0.serialize(Copier::new())?.serialize(serializer)
    }
}

struct Part<'a>(&'a Node);

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(SECRET, self.0)
    }
}

/// Writes what was copied, with a mark on each part.
impl Serialize for Node {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (shape, parts) = match self {
            Self::Scalar(scalar) => return scalar.serialize(out),
            Self::UnitStruct(name) => return out.serialize_unit_struct(name),
            Self::UnitVariant(variant) => return out.serialize_unit_variant(variant.of, variant.index, variant.name),
            Self::Some(inner) => return out.serialize_some(&Part(inner)),
            Self::Newtype(name, inner) => return out.serialize_newtype_struct(name, &Part(inner)),
            Self::NewtypeVariant(variant, inner) => {
                return out.serialize_newtype_variant(variant.of, variant.index, variant.name, &Part(inner));
            }
            Self::Compound(shape, parts) => (*shape, parts),
        };
        macro_rules! write_parts {
            ($begun:expr, $method:ident($($name:ident)?)) => {{
                let mut compound = $begun?;
                for (_name, part) in parts {
                    $(let $name = *_name;)?
                    compound.$method($($name,)? &Part(part))?;
                }
                compound.end()
            }};
        }
        let len = parts.len();
        match shape {
            Shape::Sequence => write_parts!(out.serialize_seq(Some(len)), serialize_element()),
            Shape::Tuple => write_parts!(out.serialize_tuple(len), serialize_element()),
            Shape::TupleStruct(name) => write_parts!(out.serialize_tuple_struct(name, len), serialize_field()),
            Shape::Struct(name) => write_parts!(out.serialize_struct(name, len), serialize_field(field)),
            Shape::TupleVariant(variant) => write_parts!(
                out.serialize_tuple_variant(variant.of, variant.index, variant.name, len),
                serialize_field()
            ),
            Shape::StructVariant(variant) => write_parts!(
                out.serialize_struct_variant(variant.of, variant.index, variant.name, len),
                serialize_field(field)
            ),
            Shape::Map => {
                let mut map = out.serialize_map(Some(len / 2))?;
                for entry in parts.chunks(2) {
                    map.serialize_key(&Part(&entry[0].1))?;
                    entry.get(1).map(|(_, value)| map.serialize_value(&Part(value))).transpose()?;
                }
                map.end()
            }
        }
    }
}
