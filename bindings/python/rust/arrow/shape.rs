//! Finds the Arrow type that holds all the values of a field without loss.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_schema::{DataType, Field};
use gelasia_bindings::tape::{Cursor, Token};

/// Past these, keys are taken for data: every field costs memory in every row.
const MOST_FIELDS_IN_A_STRUCT: usize = 1024;
pub const MOST_FIELDS: usize = 4096;
/// Arrow's C++ library imports 64 levels, of which a map takes two.
pub const DEEPEST: u32 = 30;

#[derive(Default)]
pub enum Shape {
    #[default]
    Null,
    Bool,
    Number(Numbers),
    Text,
    Bytes,
    List(Box<Shape>),
    Struct(Fields),
    Map(Box<[Shape; 2]>),
    /// Values that no one type holds.
    Json,
}

#[derive(Clone, Copy, Default)]
pub struct Numbers {
    /// These two bound the integers, and 0.
    least: i128,
    greatest: i128,
    /// Of the widest float, in bytes.
    float_width: u8,
}

#[derive(Default)]
pub struct Fields {
    pub fields: Vec<(String, Shape)>,
    indices: HashMap<String, usize>,
    /// For each field, the last of the `visits` that had it.
    last_seen: Vec<u64>,
    visits: u64,
}

impl Fields {
    /// Fields usually come in the same order, so `guess` spares the hashing.
    #[inline]
    pub fn find(&self, name: &str, guess: usize) -> Option<usize> {
        match self.fields.get(guess) {
            Some((expected, _)) if expected == name => Some(guess),
            _ => self.indices.get(name).copied(),
        }
    }

    pub fn add(&mut self, name: &str) -> usize {
        self.indices.insert(name.to_owned(), self.fields.len());
        self.fields.push((name.to_owned(), Shape::Null));
        self.last_seen.push(0);
        self.fields.len() - 1
    }

    /// The field for this key of the map being visited, unless a struct cannot hold the key.
    #[inline]
    fn admit(&mut self, key: Token<'_>, guess: usize, room: &mut usize) -> Option<usize> {
        let Token::Text(name) = key else { return None };
        let index = match self.find(name, guess) {
            Some(index) => index,
            None if self.fields.len() == MOST_FIELDS_IN_A_STRUCT || name.contains('\0') => return None,
            None => {
                *room = room.checked_sub(1)?;
                self.add(name)
            }
        };
        (std::mem::replace(&mut self.last_seen[index], self.visits) != self.visits).then_some(index)
    }

    /// The shapes of the keys and of the values, as a map.
    fn into_entries(self) -> Box<[Shape; 2]> {
        let keys = if self.fields.is_empty() { Shape::Null } else { Shape::Text };
        Box::new([keys, self.fields.into_iter().fold(Shape::Null, |all, (_, shape)| all.joined(shape))])
    }
}

impl Numbers {
    #[inline]
    fn of(token: Token<'_>) -> Option<Self> {
        let (integer, float_width) = match token {
            Token::Signed(value) => (value.into(), 0),
            Token::Unsigned(value) => (value.into(), 0),
            Token::WideSigned(value) => (value, 0),
            Token::WideUnsigned(value) => (value.try_into().unwrap_or(i128::MAX), 0),
            Token::Single(_) => (0, 4),
            Token::Double(_) => (0, 8),
            _ => return None,
        };
        Some(Self { least: integer.min(0), greatest: integer.max(0), float_width })
    }

    #[inline]
    fn joined(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            float_width: self.float_width.max(other.float_width),
        }
    }

    fn data_type(self) -> Option<DataType> {
        let magnitude = self.least.unsigned_abs().max(self.greatest.unsigned_abs());
        Some(match self.float_width {
            0 if self.least >= i64::MIN.into() && self.greatest <= i64::MAX.into() => DataType::Int64,
            0 if self.least == 0 && self.greatest <= u64::MAX.into() => DataType::UInt64,
            0 if magnitude < 10u128.pow(38) => DataType::Decimal128(38, 0),
            4 if magnitude <= 1 << 24 => DataType::Float32,
            4 | 8 if magnitude <= 1 << 53 => DataType::Float64,
            _ => return None,
        })
    }
}

impl Shape {
    /// Widens it to hold the next value too. `room` counts the fields that may still be added.
    pub fn observe(&mut self, cursor: &mut Cursor<'_>, depth: u32, room: &mut usize) {
        let token = cursor.take();
        if matches!(self, Self::Null) {
            *self = match token {
                Token::Null => return,
                Token::Bool(_) => Self::Bool,
                Token::Text(_) => Self::Text,
                Token::Bytes(_) => Self::Bytes,
                Token::List(_) | Token::Map(_) if depth == 0 => Self::Json,
                Token::List(_) => Self::List(Box::default()),
                Token::Map(_) => Self::Struct(Fields::default()),
                _ => Self::Number(Numbers::default()),
            };
        }
        match (&mut *self, token) {
            (_, Token::Null) | (Self::Bool, Token::Bool(_)) | (Self::Text, Token::Text(_)) => {}
            (Self::Bytes, Token::Bytes(_)) => {}
            (Self::List(element), Token::List(count)) => {
                (0..count).for_each(|_| element.observe(cursor, depth - 1, room))
            }
            (Self::Struct(_) | Self::Map(_), Token::Map(count)) => self.observe_entries(count, cursor, depth - 1, room),
            (Self::Number(numbers), _) => match Numbers::of(token) {
                Some(number) => *numbers = numbers.joined(number),
                None => self.give_up(token, cursor),
            },
            _ => self.give_up(token, cursor),
        }
    }

    fn give_up(&mut self, token: Token<'_>, cursor: &mut Cursor<'_>) {
        *self = Self::Json;
        cursor.skip(token.parts());
    }

    fn observe_entries(&mut self, count: usize, cursor: &mut Cursor<'_>, depth: u32, room: &mut usize) {
        let mut guess = 0;
        if let Self::Struct(fields) = self {
            fields.visits += 1;
        }
        for _ in 0..count {
            let mut behind_key = *cursor;
            let key = behind_key.take();
            if let Self::Struct(fields) = self {
                if let Some(index) = fields.admit(key, guess, room) {
                    (*cursor, guess) = (behind_key, index + 1);
                    fields.fields[index].1.observe(cursor, depth, room);
                    continue;
                }
                *self = Self::Map(std::mem::take(fields).into_entries());
            }
            let Self::Map(entries) = self else { unreachable!("it is a struct or a map") };
            if matches!(key, Token::Null) {
                // Arrow allows no null as a key.
                entries[0] = Self::Json;
            }
            entries.iter_mut().for_each(|shape| shape.observe(cursor, depth, room));
        }
    }

    fn joined(self, other: Self) -> Self {
        match (self, other) {
            (Self::Null, shape) | (shape, Self::Null) => shape,
            (shape @ Self::Bool, Self::Bool)
            | (shape @ Self::Text, Self::Text)
            | (shape @ Self::Bytes, Self::Bytes) => shape,
            (Self::Number(one), Self::Number(other)) => Self::Number(one.joined(other)),
            (Self::List(one), Self::List(other)) => Self::List(Box::new(one.joined(*other))),
            (Self::Struct(mut one), Self::Struct(other)) => {
                for (name, shape) in other.fields {
                    let index = one.find(&name, 0).unwrap_or_else(|| one.add(&name));
                    one.fields[index].1 = std::mem::take(&mut one.fields[index].1).joined(shape);
                }
                Self::Struct(one)
            }
            (Self::Struct(fields), map @ Self::Map(_)) | (map @ Self::Map(_), Self::Struct(fields)) => {
                map.joined(Self::Map(fields.into_entries()))
            }
            (Self::Map(one), Self::Map(other)) => {
                let ([keys, values], [other_keys, other_values]) = (*one, *other);
                Self::Map(Box::new([keys.joined(other_keys), values.joined(other_values)]))
            }
            _ => Self::Json,
        }
    }

    pub fn field(&self, name: &str) -> Field {
        let map_of = |keys: &Self, values: &Self| {
            let entry = vec![keys.field("key").with_nullable(false), values.field("value")];
            DataType::Map(Arc::new(Field::new("entries", DataType::Struct(entry.into()), false)), false)
        };
        let data_type = match self {
            Self::Null => Some(DataType::Null),
            Self::Bool => Some(DataType::Boolean),
            Self::Number(numbers) => numbers.data_type(),
            Self::Text => Some(DataType::Utf8),
            Self::Bytes => Some(DataType::Binary),
            Self::List(element) => Some(DataType::List(Arc::new(element.field("item")))),
            // Parquet has no empty struct.
            Self::Struct(fields) if fields.fields.is_empty() => Some(map_of(&Self::Text, &Self::Null)),
            Self::Struct(fields) => {
                Some(DataType::Struct(fields.fields.iter().map(|(name, shape)| shape.field(name)).collect()))
            }
            Self::Map(entries) => Some(map_of(&entries[0], &entries[1])),
            Self::Json => None,
        };
        match data_type {
            Some(data_type) => Field::new(name, data_type, true),
            None => Field::new(name, DataType::Utf8, true).with_metadata([(JSON_MARK.to_owned(), "json".to_owned())]),
        }
    }
}

/// The key in the metadata of a field that holds JSON text.
pub const JSON_MARK: &str = "gelasia.encoding";
