//! Lone messages, and the two ends of a stream.

use gelasia::stream::Sender;
use gelasia_bindings::Feed;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use pyo3::{PyTraverseError, PyVisit};

use crate::error::exception;
use crate::pulse::{Pulse, take_cause};
use crate::read::Loaded;
use crate::settings::{self, bytes_of, for_writing};
use crate::write::Writing;

/// Encodes a value as one message that stands alone.
///
/// `default` is called with each object that cannot be written, and returns one that can.
#[pyfunction]
#[pyo3(signature = (value, *, default=None, **options))]
pub fn dumps(
    value: &Bound<'_, PyAny>,
    default: Option<Py<PyAny>>,
    options: Option<&Bound<'_, PyDict>>,
) -> PyResult<Vec<u8>> {
    let (options, writing) = for_writing(value.py(), default, options)?;
    writing.encode(value, |value| options.to_vec(value))
}

/// Decodes exactly one message that stands alone, of any version.
#[pyfunction]
#[pyo3(signature = (message, **options))]
pub fn loads(py: Python<'_>, message: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Py<PyAny>> {
    let loaded = settings::options(py, options)?.from_slice::<Loaded>(&bytes_of(message)?);
    Ok(loaded.map_err(|error| exception(py, error))?.0)
}

/// The sending end of a stream. Each message builds on those before it, so all must arrive, in order.
///
/// `default` is called with each object that cannot be written, and returns one that can.
#[pyclass(module = "gelasia")]
pub struct Encoder {
    sender: Sender,
    writing: Writing,
    frame: Vec<u8>,
}

#[pymethods]
impl Encoder {
    #[new]
    #[pyo3(signature = (*, default=None, **options))]
    fn new(py: Python<'_>, default: Option<Py<PyAny>>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let (options, writing) = for_writing(py, default, options)?;
        Ok(Self { sender: options.sender(), writing, frame: Vec::new() })
    }

    /// Returns the next message. After an exception, the stream goes on without this value.
    fn encode<'py>(&mut self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        self.writing.encode(value, |value| self.sender.encode(value, &mut self.frame))?;
        let frame = PyBytes::new(value.py(), &self.frame);
        self.frame.clear();
        self.frame.shrink_to(1 << 16);
        Ok(frame)
    }

    /// Makes the next message independent of all before it: for a reader that joins, or after one was not sent.
    fn restart(&mut self) {
        self.sender.restart();
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.writing.default)
    }

    fn __clear__(&mut self) {
        self.writing.default = None;
    }
}

/// The receiving end of a stream, of any version. It takes the bytes in chunks of any size.
///
/// With `on_error`, each error goes to that function instead of being raised, and reading carries on where it can:
/// on a checked stream, also after damage. Leaving a `with` block calls `finish`.
#[pyclass(module = "gelasia")]
pub struct Decoder {
    feed: Feed<Loaded>,
    on_error: Option<Py<PyAny>>,
    /// The messages of a call that was interrupted, for the next one to return.
    kept: Option<Py<PyList>>,
}

#[pymethods]
impl Decoder {
    #[new]
    #[pyo3(signature = (*, on_error=None, **options))]
    fn new(py: Python<'_>, on_error: Option<Py<PyAny>>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        Ok(Self { feed: Feed::new(&settings::options(py, options)?, on_error.is_some()), on_error, kept: None })
    }

    /// Returns the messages that are now whole.
    ///
    /// An `Error` has those before it as `messages`. Those behind it come from the next call.
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        self.feed.push(&bytes_of(chunk)?).map_err(|failure| exception(chunk.py(), failure))?;
        self.drain(chunk.py())
    }

    /// Says that the stream has ended, and returns any messages left. It is an error if the last one was cut off.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.feed.finish();
        self.drain(py)
    }

    fn __enter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __exit__(&mut self, kind: &Bound<'_, PyAny>, _error: Py<PyAny>, _traceback: Py<PyAny>) -> PyResult<()> {
        if kind.is_none() { self.finish(kind.py()).map(drop) } else { Ok(()) }
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.on_error)
    }

    fn __clear__(&mut self) {
        self.on_error = None;
    }
}

impl Decoder {
    #[inline]
    fn drain<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let messages = self.kept.take().map_or_else(|| PyList::empty(py), |kept| kept.into_bound(py));
        let mut pulse = Pulse::default();
        for message in &mut self.feed {
            let outcome = match message {
                Ok(Loaded(message)) => messages.append(message).and_then(|()| pulse.step(py)),
                Err(failure) => match (take_cause(), &self.on_error) {
                    (Some(cause), _) => Err(cause),
                    (None, Some(on_error)) => on_error.call1(py, (exception(py, failure).value(py),)).map(drop),
                    (None, None) => {
                        let error = exception(py, failure);
                        error.value(py).setattr("messages", messages)?;
                        return Err(error);
                    }
                },
            };
            outcome.inspect_err(|_| self.kept = Some(messages.clone().unbind()))?;
        }
        Ok(messages)
    }
}
