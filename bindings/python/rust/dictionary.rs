//! `gelasia.Dictionary`.

use gelasia::described;
use gelasia_bindings::tape::{Playback, Tape};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use serde::{Serialize, Serializer};

use crate::error::exception;
use crate::pulse::{keep_cause, take_cause};
use crate::settings::{bytes_of, for_writing};

/// What a compressed stream would learn from some samples, for messages that must stand alone.
///
/// `Dictionary(stored)` loads what `bytes(dictionary)` gave. It holds pieces of its samples, so guard it as you do them.
#[pyclass(frozen, module = "gelasia")]
pub struct Dictionary(pub gelasia_bindings::Dictionary);

struct Sample(Tape);

impl Serialize for Sample {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Playback::new(self.0.cursor()).serialize(serializer)
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    fn new(stored: &Bound<'_, PyAny>) -> PyResult<Self> {
        let loaded = described::Dictionary::from_bytes(&bytes_of(stored)?);
        Ok(Self(loaded.map_err(|error| exception(stored.py(), error))?.into()))
    }

    /// Learns from samples of the messages to come. A few thousand are plenty.
    #[staticmethod]
    #[pyo3(signature = (samples, *, default=None))]
    fn learn(py: Python<'_>, samples: &Bound<'_, PyAny>, default: Option<Py<PyAny>>) -> PyResult<Self> {
        let (writing, samples) = (for_writing(py, default, None)?.1, samples.try_iter()?.unbind());
        // The GIL is taken for many samples at a time, since each taking may wait for another thread's turn.
        let take_some = |py: Python<'_>| {
            let (mut taken, mut size) = (Vec::new(), 0);
            py.check_signals()?;
            for sample in samples.bind(py) {
                let mut tape = Tape::new();
                writing.append(&sample?, &mut tape)?;
                size += tape.size();
                taken.push(Sample(tape));
                if size > 1 << 20 {
                    break;
                }
            }
            Ok(taken)
        };
        let next_batch = || Python::attach(take_some).map_err(keep_cause).ok().filter(|batch| !batch.is_empty());
        let learned = py.detach(|| described::Dictionary::learn(std::iter::from_fn(next_batch).fuse().flatten()));
        match take_cause() {
            Some(error) => Err(error),
            None => Ok(Self(learned.map_err(|error| exception(py, error))?.into())),
        }
    }

    /// The 16-bit number by which its messages name it.
    #[getter]
    fn id(&self) -> u16 {
        self.0.learned.id()
    }

    fn __bytes__<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.0.learned.to_bytes())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Bound<'py, PyBytes>,)) {
        (py.get_type::<Self>(), (self.__bytes__(py),))
    }

    fn __repr__(&self) -> String {
        format!("<gelasia.Dictionary {}>", self.id())
    }
}
