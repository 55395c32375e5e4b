//! Fills one Arrow array from a tape.

use std::collections::HashMap;

use arrow_buffer::{BooleanBufferBuilder, Buffer, MutableBuffer, NullBufferBuilder};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Field, Fields};
use gelasia_bindings::tape::{Cursor, Token};

use super::json;
use super::shape::JSON_MARK;

/// A value that the type, which was found from the same messages, does not hold.
pub struct Misfit;

pub struct Column<'f> {
    field: &'f Field,
    valid: NullBufferBuilder,
    data: Data<'f>,
}

enum Data<'f> {
    Null,
    Bool(BooleanBufferBuilder),
    Fixed(MutableBuffer),
    /// Strings or bytes.
    Sized(Vec<i32>, Vec<u8>),
    Json(Vec<i32>, String),
    List(Vec<i32>, Box<Column<'f>>),
    Map(Vec<i32>, Box<[Column<'f>; 2]>),
    Struct(Members<'f>),
}

/// The columns of a struct or of a table.
pub struct Members<'f> {
    columns: Vec<Column<'f>>,
    indices: HashMap<&'f str, usize>,
    len: usize,
}

impl<'f> Members<'f> {
    pub fn new(fields: &'f Fields) -> Self {
        let indices = fields.iter().enumerate().map(|(index, field)| (field.name().as_str(), index)).collect();
        Self { columns: fields.iter().map(|field| Column::new(field)).collect(), indices, len: 0 }
    }

    /// Adds a row of the next `count` entries. Other keys are passed over if `is_choice`.
    pub fn push(&mut self, count: usize, cursor: &mut Cursor<'_>, is_choice: bool) -> Result<(), Misfit> {
        let (mut guess, mut filled) = (0, 0);
        for _ in 0..count {
            let key = cursor.take();
            let index = match (key, self.columns.get(guess)) {
                (Token::Text(name), Some(column)) if column.field.name() == name => Some(guess),
                (Token::Text(name), _) => self.indices.get(name).copied(),
                _ => None,
            };
            match index {
                Some(index) if self.columns[index].len() == self.len => {
                    self.columns[index].push(cursor)?;
                    (guess, filled) = (index + 1, filled + 1);
                }
                None if is_choice => cursor.skip(key.parts() + 1),
                _ => return Err(Misfit),
            }
        }
        if filled < self.columns.len() {
            self.columns.iter_mut().filter(|column| column.len() == self.len).for_each(Column::push_null);
        }
        self.len += 1;
        Ok(())
    }

    pub fn push_nulls(&mut self) {
        self.columns.iter_mut().for_each(Column::push_null);
        self.len += 1;
    }

    pub fn finish(self) -> Result<Vec<ArrayData>, ArrowError> {
        self.columns.into_iter().map(Column::finish).collect()
    }
}

/// An offset that does not fit is refused when the array is validated.
fn offset(len: usize) -> i32 {
    len.try_into().unwrap_or(-1)
}

impl<'f> Column<'f> {
    pub fn new(field: &'f Field) -> Self {
        let data = match field.data_type() {
            DataType::Null => Data::Null,
            DataType::Boolean => Data::Bool(BooleanBufferBuilder::new(0)),
            DataType::Utf8 if field.metadata().get(JSON_MARK).is_some() => Data::Json(vec![0], String::new()),
            DataType::Utf8 | DataType::Binary => Data::Sized(vec![0], Vec::new()),
            DataType::List(element) => Data::List(vec![0], Box::new(Self::new(element))),
            DataType::Struct(fields) => Data::Struct(Members::new(fields)),
            DataType::Map(entry, _) => {
                let DataType::Struct(pair) = entry.data_type() else { unreachable!("an entry is a struct") };
                Data::Map(vec![0], Box::new([Self::new(&pair[0]), Self::new(&pair[1])]))
            }
            _ => Data::Fixed(MutableBuffer::new(0)),
        };
        Self { field, valid: NullBufferBuilder::new(0), data }
    }

    fn len(&self) -> usize {
        self.valid.len()
    }

    pub fn push(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Misfit> {
        match (&mut self.data, cursor.take()) {
            (_, Token::Null) if self.field.is_nullable() => {
                self.push_null();
                return Ok(());
            }
            (Data::Bool(bits), Token::Bool(value)) => bits.append(value),
            (Data::Fixed(values), token) => push_number(values, self.field.data_type(), token).ok_or(Misfit)?,
            (Data::Sized(offsets, bytes), Token::Text(text)) => {
                bytes.extend_from_slice(text.as_bytes());
                offsets.push(offset(bytes.len()));
            }
            (Data::Sized(offsets, bytes), Token::Bytes(value)) => {
                bytes.extend_from_slice(value);
                offsets.push(offset(bytes.len()));
            }
            (Data::Json(offsets, text), token) => {
                json::write(text, token, cursor).map_err(|_| Misfit)?;
                offsets.push(offset(text.len()));
            }
            (Data::List(offsets, elements), Token::List(count)) => {
                (0..count).try_for_each(|_| elements.push(cursor))?;
                offsets.push(offset(elements.len()));
            }
            (Data::Map(offsets, entries), Token::Map(count)) => {
                (0..2 * count).try_for_each(|index| entries[index % 2].push(cursor))?;
                offsets.push(offset(entries[0].len()));
            }
            (Data::Struct(members), Token::Map(count)) => members.push(count, cursor, false)?,
            _ => return Err(Misfit),
        }
        self.valid.append_non_null();
        Ok(())
    }

    fn push_null(&mut self) {
        self.valid.append_null();
        match &mut self.data {
            Data::Null => {}
            Data::Bool(bits) => bits.append(false),
            Data::Fixed(values) => values.extend_zeros(self.field.data_type().primitive_width().unwrap_or(0)),
            Data::Sized(offsets, _) | Data::Json(offsets, _) | Data::List(offsets, _) | Data::Map(offsets, _) => {
                offsets.push(offsets[offsets.len() - 1]);
            }
            Data::Struct(members) => members.push_nulls(),
        }
    }

    pub fn finish(mut self) -> Result<ArrayData, ArrowError> {
        let array = ArrayData::builder(self.field.data_type().clone()).len(self.len()).align_buffers(true);
        let array = match self.data {
            Data::Null => return array.build(),
            Data::Bool(mut bits) => array.add_buffer(bits.finish().into_inner()),
            Data::Fixed(values) => array.add_buffer(values.into()),
            Data::Sized(offsets, bytes) => array.buffers(vec![offsets.into(), Buffer::from_vec(bytes)]),
            Data::Json(offsets, text) => array.buffers(vec![offsets.into(), Buffer::from_vec(text.into_bytes())]),
            Data::List(offsets, elements) => array.add_buffer(offsets.into()).add_child_data(elements.finish()?),
            Data::Map(offsets, entries) => {
                let (DataType::Map(entry, _), [keys, values]) = (self.field.data_type(), *entries) else {
                    unreachable!("it was made of a map")
                };
                let entries = ArrayData::builder(entry.data_type().clone()).len(keys.len());
                let entries = entries.child_data(vec![keys.finish()?, values.finish()?]).build()?;
                array.add_buffer(offsets.into()).add_child_data(entries)
            }
            Data::Struct(members) => array.child_data(members.finish()?),
        };
        array.nulls(self.valid.finish()).build()
    }
}

#[inline]
fn push_number(values: &mut MutableBuffer, data_type: &DataType, token: Token<'_>) -> Option<()> {
    match (data_type, token) {
        (DataType::Int64, Token::Signed(value)) => values.push(value),
        (DataType::UInt64, Token::Signed(value)) => values.push(u64::try_from(value).ok()?),
        (DataType::UInt64, Token::Unsigned(value)) => values.push(value),
        (DataType::Float32, Token::Single(value)) => values.push(value),
        (DataType::Float32, Token::Signed(value)) => values.push(value as f32),
        (DataType::Float64, Token::Double(value)) => values.push(value),
        (DataType::Float64, Token::Single(value)) => values.push(f64::from(value)),
        (DataType::Float64, Token::Signed(value)) => values.push(value as f64),
        (DataType::Decimal128(..), Token::Signed(value)) => values.push(i128::from(value)),
        (DataType::Decimal128(..), Token::Unsigned(value)) => values.push(i128::from(value)),
        (DataType::Decimal128(..), Token::WideSigned(value)) => values.push(value),
        (DataType::Decimal128(..), Token::WideUnsigned(value)) => values.push(i128::try_from(value).ok()?),
        _ => return None,
    }
    Some(())
}
