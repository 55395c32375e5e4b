//! Errors as the exceptions of `src/gelasia/_errors.py`.

use gelasia::ErrorKind;
use gelasia_bindings::Failure;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::PyRange;

use crate::pulse;

/// If Python code is what made the crate fail, this gives that code's own exception.
#[cold]
pub fn exception(py: Python<'_>, failure: impl Into<Box<Failure>>) -> PyErr {
    pulse::take_cause().unwrap_or_else(|| make(py, *failure.into()).unwrap_or_else(|error| error))
}

pub fn refusal(py: Python<'_>, kind: ErrorKind, text: impl Into<String>) -> PyErr {
    exception(py, Failure::new(kind, text))
}

fn make(py: Python<'_>, failure: Failure) -> PyResult<PyErr> {
    if let Some(error) = failure.io {
        return Ok(match error.raw_os_error().filter(|_| cfg!(unix)) {
            Some(errno) => PyOSError::new_err((errno, py.import("os")?.call_method1("strerror", (errno,))?.unbind())),
            // This gives back what a Python file has raised.
            None => error.into(),
        });
    }
    let class = if failure.kind == ErrorKind::Unsupported { "UnsupportedTypeError" } else { "Error" };
    let error = py.import("gelasia._errors")?.call_method1(class, (failure.text,))?;
    error.setattr("kind", format!("{:?}", failure.kind))?;
    error.setattr("path", failure.path)?;
    error.setattr("offset", failure.offset)?;
    error.setattr("message_number", failure.message_number)?;
    error.setattr("skipped", failure.skipped)?;
    error.setattr("missing_dictionary", failure.missing_dictionary)?;
    if let Some(lost) = failure.lost_messages {
        error.setattr("lost_messages", py.get_type::<PyRange>().call1((lost.start, lost.end))?)?;
    }
    Ok(PyErr::from_value(error))
}
