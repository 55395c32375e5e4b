//! What `gelasia.Recording` reads with. Messages are decoded in batches, with the GIL released.

use std::fs::File;
use std::io::{Read, Seek};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use gelasia::ErrorKind;
use gelasia::recording::{Entry, Recording};
use gelasia_bindings::Selection;
use gelasia_bindings::tape::{Capture, Captured, Tape};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Deserialize;

use crate::error::{exception, refusal};
use crate::files::Input;
use crate::pulse::Pulse;
use crate::read::Loaded;
use crate::settings;

type Entries<'r> = Box<dyn Iterator<Item = gelasia::Result<Entry<Captured>>> + Send + 'r>;

/// A recording from any source.
trait Open: Send {
    fn numbers(&self) -> Range<u64>;
    fn parts(&mut self, count: usize) -> gelasia::Result<Vec<Range<u64>>>;
    fn one(&mut self, number: u64) -> Entries<'_>;
    fn select(self: Box<Self>, selection: &Selection, follows: bool) -> Entries<'static>;
}

impl<R: Read + Seek + Send + 'static> Open for Recording<R> {
    fn numbers(&self) -> Range<u64> {
        self.numbers()
    }

    fn parts(&mut self, count: usize) -> gelasia::Result<Vec<Range<u64>>> {
        self.parts(count)
    }

    fn one(&mut self, number: u64) -> Entries<'_> {
        Box::new(self.messages(number..=number))
    }

    fn select(self: Box<Self>, selection: &Selection, follows: bool) -> Entries<'static> {
        let messages = selection.of(*self);
        Box::new(if follows { messages.following() } else { messages })
    }
}

/// Runs `work` without the GIL, which the holder of the lock may need.
fn locked<T: Send, R: Send>(py: Python<'_>, lock: &Mutex<T>, work: impl Send + FnOnce(&mut T) -> R) -> R {
    py.detach(|| work(&mut lock.lock().unwrap_or_else(PoisonError::into_inner)))
}

/// An open recording.
#[pyclass(frozen, module = "gelasia._native")]
pub struct Source {
    recording: Mutex<Option<Box<dyn Open>>>,
    #[pyo3(get)]
    start: u64,
    #[pyo3(get)]
    stop: u64,
}

#[pymethods]
impl Source {
    #[new]
    fn new(py: Python<'_>, place: &Bound<'_, PyAny>, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (options, path) = (settings::options(py, Some(options))?, place.extract::<PathBuf>().ok());
        let object = place.clone().unbind();
        let opened = py.detach(|| -> gelasia::Result<Box<dyn Open>> {
            let input = match path {
                Some(folder) if folder.is_dir() => return Ok(Box::new(options.recording(folder)?)),
                Some(path) => Input::Path(File::open(path)?, Pulse::default()),
                None => Input::Object(object, 0),
            };
            Ok(Box::new(options.recording_from(input)?))
        });
        let recording = opened.map_err(|error| exception(py, error))?;
        let Range { start, end: stop } = recording.numbers();
        Ok(Self { recording: Mutex::new(Some(recording)), start, stop })
    }

    fn parts(&self, py: Python<'_>, count: usize) -> PyResult<Vec<(u64, u64)>> {
        let parts = self.with(py, |recording| recording.as_mut().map(|recording| recording.parts(count)))?;
        Ok(parts.map_err(|error| exception(py, error))?.into_iter().map(|part| (part.start, part.end)).collect())
    }

    fn one(&self, py: Python<'_>, number: u64) -> PyResult<Batch> {
        let read =
            self.with(py, |recording| recording.as_mut().map(|recording| read(&mut recording.one(number), 1)))?;
        Ok(Batch::of(py, read))
    }

    /// Uses the source up.
    fn select(
        &self,
        py: Python<'_>,
        numbers: (Option<u64>, Option<u64>),
        nanos: Option<(Option<i64>, Option<i64>)>,
        topic: Option<String>,
        follows: bool,
    ) -> PyResult<Messages> {
        let selection = Selection { numbers, nanos, topic };
        let entries = self.with(py, |recording| Some(recording.take()?.select(&selection, follows)))?;
        Ok(Messages(Mutex::new(entries)))
    }

    fn close(&self, py: Python<'_>) {
        locked(py, &self.recording, Option::take);
    }
}

impl Source {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl Send + FnOnce(&mut Option<Box<dyn Open>>) -> Option<T>,
    ) -> PyResult<T> {
        let closed = || refusal(py, ErrorKind::InvalidParameter, "the recording is closed");
        locked(py, &self.recording, work).ok_or_else(closed)
    }
}

#[pyclass(frozen, module = "gelasia._native")]
pub struct Messages(Mutex<Entries<'static>>);

#[pymethods]
impl Messages {
    /// The next batch, of at most so many messages. One with no message and no error is the end.
    fn read(&self, py: Python<'_>, most: usize) -> Batch {
        Batch::of(py, locked(py, &self.0, |entries| read(entries, most)))
    }
}

/// Messages, and the error that came behind them.
#[pyclass(frozen, module = "gelasia._native")]
#[derive(Default)]
pub struct Batch {
    pub tape: Tape,
    #[pyo3(get)]
    pub numbers: Vec<u64>,
    #[pyo3(get)]
    pub times: Vec<Option<i64>>,
    #[pyo3(get)]
    error: Option<Py<PyAny>>,
}

fn read(entries: &mut Entries<'_>, most: usize) -> (Batch, Option<gelasia::Error>) {
    const FULL: usize = 16 << 20;
    let (mut batch, mut error) = (Batch::default(), None);
    // A file object may itself read from a recording.
    let outer = Capture::with(std::mem::take);
    while batch.numbers.len() < most {
        let (mark, size) = Capture::with(|capture| (capture.tape.mark(), capture.tape.size()));
        match (size < FULL).then(|| entries.next()).flatten() {
            Some(Ok(entry)) => {
                batch.numbers.push(entry.number);
                batch.times.push(entry.time);
            }
            failed => {
                Capture::with(|capture| capture.tape.truncate(mark));
                error = failed.and_then(Result::err);
                break;
            }
        }
    }
    batch.tape = Capture::with(|capture| std::mem::replace(capture, outer)).tape;
    (batch, error)
}

impl Batch {
    fn of(py: Python<'_>, (batch, error): (Self, Option<gelasia::Error>)) -> Self {
        Self { error: error.map(|error| exception(py, error).into_value(py).into_any()), ..batch }
    }
}

#[pymethods]
impl Batch {
    fn __len__(&self) -> usize {
        self.numbers.len()
    }

    fn values(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        let mut cursor = self.tape.cursor();
        let values = self.numbers.iter().map(|_| Loaded::deserialize(&mut cursor).map(|value| value.0));
        values.collect::<Result<_, _>>().map_err(|error| refusal(py, ErrorKind::InvalidValue, error.to_string()))
    }
}
