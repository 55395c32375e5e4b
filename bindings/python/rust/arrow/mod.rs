//! Turns batches of messages into Arrow's record batches, with the GIL released.

mod column;
mod json;
mod shape;

use arrow_buffer::{Buffer, NullBuffer};
use arrow_data::ArrayData;
use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{ArrowError, DataType, Field, Fields, TimeUnit};
use gelasia::ErrorKind;
use gelasia_bindings::tape::{Cursor, Tape, Token};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use self::column::{Column, Members, Misfit};
use self::shape::{DEEPEST, MOST_FIELDS, Shape};
use crate::error::refusal;
use crate::recording::Batch;

/// The columns of a table, which widen as they observe messages.
#[pyclass(module = "gelasia._native")]
pub struct Columns {
    rows: Shape,
    /// Whether `rows` is a struct of the chosen fields alone.
    is_choice: bool,
    /// Whether a row is what its message holds under its topic.
    is_in_topic: bool,
    time_column: Option<String>,
    /// Unknown until there is a row. A table with none gets the column, since some engines refuse one with no columns.
    has_times: Option<bool>,
    room: usize,
}

#[pymethods]
impl Columns {
    #[new]
    fn new(choice: Option<Vec<String>>, is_in_topic: bool, time_column: Option<String>) -> Self {
        let is_choice = choice.is_some();
        let rows = choice.map_or(Shape::Null, |names| {
            let mut fields = shape::Fields::default();
            names.iter().for_each(|name| _ = fields.find(name, 0).unwrap_or_else(|| fields.add(name)));
            Shape::Struct(fields)
        });
        Self { rows, is_choice, is_in_topic, time_column, has_times: None, room: MOST_FIELDS }
    }

    /// Says whether the schema has changed.
    fn observe(&mut self, py: Python<'_>, batch: &Batch) -> bool {
        py.detach(|| {
            let before = (self.fields(), self.has_times);
            let has_times = self.time_column.is_some() && batch.times.iter().any(Option::is_some);
            self.has_times = self.has_times.max(Some(has_times));
            let _ = each_row(&batch.tape, self.is_in_topic, |row| {
                self.observe_row(row);
                Ok(())
            });
            before != (self.fields(), self.has_times)
        })
    }

    /// With no batch, it gives one that is empty.
    fn build(&self, py: Python<'_>, batch: Option<&Batch>) -> PyResult<ArrowBatch> {
        let built = py.detach(|| self.table(batch.unwrap_or(&Batch::default())));
        built.map(ArrowBatch).map_err(|error| to_exception(py, &error))
    }
}

fn to_exception(py: Python<'_>, error: &ArrowError) -> PyErr {
    refusal(py, ErrorKind::InvalidValue, format!("cannot make a table: {error}"))
}

fn each_row(
    tape: &Tape,
    is_in_topic: bool,
    mut visit: impl FnMut(&mut Cursor<'_>) -> Result<(), Misfit>,
) -> Result<(), Misfit> {
    let (mut cursor, mut nothing) = (tape.cursor(), Tape::new());
    nothing.null();
    while !cursor.is_empty() {
        match is_in_topic.then(|| cursor.take()) {
            None => visit(&mut cursor)?,
            Some(Token::Map(1)) => {
                cursor.skip(1);
                visit(&mut cursor)?;
            }
            Some(bare_variant) => {
                cursor.skip(bare_variant.parts());
                visit(&mut nothing.cursor())?;
            }
        }
    }
    Ok(())
}

impl Columns {
    fn observe_row(&mut self, row: &mut Cursor<'_>) {
        let (true, Shape::Struct(chosen)) = (self.is_choice, &mut self.rows) else {
            return self.rows.observe(row, DEEPEST, &mut self.room);
        };
        let count = match row.take() {
            Token::Map(count) => count,
            other => return row.skip(other.parts()),
        };
        for _ in 0..count {
            let key = row.take();
            match if let Token::Text(name) = key { chosen.find(name, 0) } else { None } {
                Some(index) => chosen.fields[index].1.observe(row, DEEPEST - 1, &mut self.room),
                None => row.skip(key.parts() + 1),
            }
        }
    }

    /// The fields of the rows, if they have any.
    fn members(&self) -> Option<&shape::Fields> {
        if let Shape::Struct(members) = &self.rows { Some(members) } else { None }
    }

    fn fields(&self) -> Fields {
        match self.members() {
            Some(members) => members.fields.iter().map(|(name, shape)| shape.field(name)).collect(),
            None if matches!(self.rows, Shape::Null) => Fields::empty(),
            None => vec![self.rows.field("value")].into(),
        }
    }

    fn table(&self, batch: &Batch) -> Result<ArrayData, ArrowError> {
        let fields = self.fields();
        let misfit =
            |_| ArrowError::InvalidArgumentError("the recording has changed, or a field is there twice".into());
        let mut arrays = if self.members().is_some() || fields.is_empty() {
            let mut members = Members::new(&fields);
            let push = |row: &mut Cursor<'_>| match row.take() {
                Token::Map(count) => members.push(count, row, self.is_choice),
                other if self.is_choice || matches!(other, Token::Null) => {
                    row.skip(other.parts());
                    members.push_nulls();
                    Ok(())
                }
                _ => Err(Misfit),
            };
            each_row(&batch.tape, self.is_in_topic, push).map_err(misfit)?;
            members.finish()?
        } else {
            let mut column = Column::new(&fields[0]);
            each_row(&batch.tape, self.is_in_topic, |row| column.push(row)).map_err(misfit)?;
            vec![column.finish()?]
        };
        let mut fields = fields.to_vec();
        if let Some(mut name) = self.time_column.clone().filter(|_| self.has_times != Some(false)) {
            while fields.iter().any(|field| *field.name() == name) {
                name.insert(0, '_');
            }
            arrays.insert(0, times(&batch.times)?);
            fields.insert(0, Field::new(name, arrays[0].data_type().clone(), true).into());
        }
        ArrayData::builder(DataType::Struct(fields.into())).len(batch.numbers.len()).child_data(arrays).build()
    }
}

fn times(times: &[Option<i64>]) -> Result<ArrayData, ArrowError> {
    ArrayData::builder(DataType::Timestamp(TimeUnit::Nanosecond, Some("UTC".into())))
        .len(times.len())
        .add_buffer(times.iter().map(|time| time.unwrap_or(0)).collect::<Buffer>())
        .nulls(Some(times.iter().map(Option::is_some).collect::<NullBuffer>()))
        .build()
}

/// A record batch, which pyarrow takes over through Arrow's C interface with no copy.
#[pyclass(frozen, module = "gelasia._native")]
pub struct ArrowBatch(ArrayData);

#[pymethods]
impl ArrowBatch {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Py<PyAny>>,
    ) -> PyResult<(Bound<'py, PyCapsule>, Bound<'py, PyCapsule>)> {
        // The interface lets a producer keep its own schema.
        drop(requested_schema);
        let schema = FFI_ArrowSchema::try_from(self.0.data_type()).map_err(|error| to_exception(py, &error))?;
        Ok((
            PyCapsule::new_with_value(py, schema, c"arrow_schema")?,
            PyCapsule::new_with_value(py, FFI_ArrowArray::new(&self.0), c"arrow_array")?,
        ))
    }
}
