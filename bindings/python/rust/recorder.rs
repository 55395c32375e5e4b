//! What `gelasia.Recorder` writes with.

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use gelasia::ErrorKind;
use gelasia::recording::Recorder;
use gelasia_bindings::Failure;
use gelasia_bindings::tape::Playback;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::exception;
use crate::files::Output;
use crate::settings::for_writing;
use crate::write::{LARGE, Writing};

/// A recorder to any destination.
trait Record: Send {
    fn write(&mut self, nanos: Option<i64>, value: &Playback<'_>) -> gelasia::Result<()>;
    fn flush(&mut self, syncs: bool) -> gelasia::Result<()>;
    fn close(self: Box<Self>) -> gelasia::Result<()>;
}

impl<W: Write + Send> Record for Recorder<W> {
    fn write(&mut self, nanos: Option<i64>, value: &Playback<'_>) -> gelasia::Result<()> {
        match nanos {
            Some(nanos) => self.write_at(nanos, value),
            None => self.write(value),
        }
    }

    fn flush(&mut self, syncs: bool) -> gelasia::Result<()> {
        if syncs { self.sync() } else { self.flush() }
    }

    fn close(self: Box<Self>) -> gelasia::Result<()> {
        (*self).close()
    }
}

#[pyclass(frozen, module = "gelasia._native")]
pub struct Sink {
    /// Nobody waits for this lock while holding the GIL, which its holder may need.
    recorder: Mutex<Option<Box<dyn Record>>>,
    writing: Writing,
}

#[pymethods]
impl Sink {
    #[new]
    fn new(
        destination: &Bound<'_, PyAny>,
        flush_interval: Option<Duration>,
        default: Option<Py<PyAny>>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let py = destination.py();
        let (options, writing) = for_writing(py, default, Some(options))?;
        let recorder: Box<dyn Record> = match destination.extract::<PathBuf>() {
            Ok(path) => {
                let opened = py.detach(|| options.recorder(path)).map_err(|error| exception(py, error))?;
                Box::new(opened.with_flush_interval(flush_interval))
            }
            Err(_) => Box::new(options.recorder_to(Output(destination.clone().unbind()))),
        };
        Ok(Self { recorder: Mutex::new(Some(recorder)), writing })
    }

    fn write(&self, py: Python<'_>, value: &Bound<'_, PyAny>, nanos: Option<i64>) -> PyResult<()> {
        self.writing.with_tape(value, |tape| {
            let write = |recorder: &mut Option<_>| Ok(open(recorder)?.write(nanos, &Playback::new(tape.cursor()))?);
            match (tape.size() < LARGE).then(|| self.recorder.try_lock()) {
                Some(Ok(mut recorder)) => write(&mut recorder).map_err(|failure| exception(py, failure)),
                _ => self.detached(py, write),
            }
        })
    }

    fn flush(&self, py: Python<'_>, syncs: bool) -> PyResult<()> {
        self.detached(py, |recorder| Ok(open(recorder)?.flush(syncs)?))
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.detached(py, |recorder| Ok(recorder.take().map_or(Ok(()), Record::close)?))
    }

    /// For the child of a fork, which must not write what its parent will.
    fn abandon(&self) {
        std::mem::forget(self.recorder.try_lock().map(|mut recorder| recorder.take()).ok());
    }
}

type Outcome<T> = Result<T, Box<Failure>>;

impl Sink {
    fn detached(
        &self,
        py: Python<'_>,
        work: impl Send + FnOnce(&mut Option<Box<dyn Record>>) -> Outcome<()>,
    ) -> PyResult<()> {
        let outcome = py.detach(|| work(&mut self.recorder.lock().unwrap_or_else(PoisonError::into_inner)));
        outcome.map_err(|failure| exception(py, failure))
    }
}

fn open(recorder: &mut Option<Box<dyn Record>>) -> Outcome<&mut Box<dyn Record>> {
    recorder.as_mut().ok_or_else(|| Failure::new(ErrorKind::InvalidParameter, "the recorder is closed"))
}
