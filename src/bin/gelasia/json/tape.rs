//! One JSON value, held flat, so that its buffers serve the next one too and each sequence knows its length.

use std::borrow::Cow;
use std::iter::successors;

use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

/// Indices are of 32 bits, which keeps a node at 16 bytes.
pub const MAX_TAPE_SIZE: usize = u32::MAX as usize;

/// The parts of a container follow it, up to the node at `end`. In an object they are keys and values in turn.
#[derive(Clone)]
pub enum Node {
    Null,
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    WideUnsigned(Box<u128>),
    WideNegative(Box<i128>),
    Float(f64),
    Text { start: u32, end: u32 },
    Array { len: u32, end: u32 },
    Object { len: u32, end: u32 },
}

#[derive(Clone, Default)]
pub struct Tape {
    pub nodes: Vec<Node>,
    /// All strings and keys, back to back.
    pub text: String,
}

impl Tape {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.text.clear();
    }

    /// The string or the number at `path`, as text, or `None` for a null. A path is a key, or keys and indices joined
    /// by dots.
    pub fn text_of(&self, path: &str) -> Result<Option<Cow<'_, str>>, &'static str> {
        let root = Value { tape: self, index: 0 };
        let nested = || path.trim_start_matches('.').split('.').try_fold(root, Value::part);
        let missing = if let Node::Array { .. } = self.nodes[0] {
            "is missing; --array takes each element as a value"
        } else {
            "is missing"
        };
        Ok(Some(match self.nodes[root.part(path).or_else(nested).ok_or(missing)?.index] {
            Node::Null => return Ok(None),
            Node::Text { start, end } => self.text[start as usize..end as usize].into(),
            Node::Unsigned(number) => number.to_string().into(),
            Node::Negative(number) => number.to_string().into(),
            Node::Float(number) => number.to_string().into(),
            _ => return Err("holds no time"),
        }))
    }

    /// The bytes in use.
    pub fn size(&self) -> usize {
        self.nodes.len() * size_of::<Node>() + self.text.len()
    }
}

impl Serialize for Tape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value { tape: self, index: 0 }.serialize(serializer)
    }
}

#[derive(Clone, Copy)]
struct Value<'t> {
    tape: &'t Tape,
    index: usize,
}

impl Value<'_> {
    /// The value under a key of an object, or at an index of an array.
    fn part(self, name: &str) -> Option<Self> {
        let first = Some(Self { index: self.index + 1, ..self });
        let (Node::Array { len, end } | Node::Object { len, end }) = self.tape.nodes[self.index] else { return None };
        let mut parts = successors(first, |part| (part.index < end as usize).then(|| part.next_sibling()));
        if let Node::Array { .. } = self.tape.nodes[self.index] {
            return parts.nth(name.parse().ok().filter(|&index| index < len as usize)?);
        }
        let is_name = |key: &Self| match self.tape.nodes[key.index] {
            Node::Text { start, end } => self.tape.text[start as usize..end as usize] == *name,
            _ => false,
        };
        parts.step_by(2).take(len as usize).find(is_name).map(Self::next_sibling)
    }

    fn next_sibling(self) -> Self {
        match self.tape.nodes[self.index] {
            Node::Array { end, .. } | Node::Object { end, .. } => Self { index: end as usize, ..self },
            _ => Self { index: self.index + 1, ..self },
        }
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut part = Self { index: self.index + 1, ..*self };
        match self.tape.nodes[self.index] {
            Node::Null => serializer.serialize_unit(),
            Node::Bool(value) => serializer.serialize_bool(value),
            Node::Unsigned(value) => serializer.serialize_u64(value),
            Node::Negative(value) => serializer.serialize_i64(value),
            Node::WideUnsigned(ref value) => serializer.serialize_u128(**value),
            Node::WideNegative(ref value) => serializer.serialize_i128(**value),
            Node::Float(value) => serializer.serialize_f64(value),
            Node::Text { start, end } => serializer.serialize_str(&self.tape.text[start as usize..end as usize]),
            Node::Array { len, .. } => {
                let mut array = serializer.serialize_seq(Some(len as usize))?;
                for _ in 0..len {
                    array.serialize_element(&part)?;
                    part = part.next_sibling();
                }
                array.end()
            }
            Node::Object { len, .. } => {
                let mut object = serializer.serialize_map(Some(len as usize))?;
                for _ in 0..len {
                    let value = part.next_sibling();
                    object.serialize_entry(&part, &value)?;
                    part = value.next_sibling();
                }
                object.end()
            }
        }
    }
}
