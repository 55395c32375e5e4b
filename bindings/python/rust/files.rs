//! Files, as the crate reads and writes them while the GIL is released.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::pulse::Pulse;
use crate::settings::bytes_of;

pub enum Input {
    /// It checks for signals, since one search may read through gigabytes.
    Path(File, Pulse),
    /// A `SharedFile` of `src/gelasia/_files.py`, and this reader's position in it.
    Object(Py<PyAny>, u64),
}

fn in_python<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    Python::try_attach(work).ok_or(io::ErrorKind::BrokenPipe)?.map_err(io::Error::other)
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Path(file, pulse) => {
                if pulse.is_late() {
                    in_python(|py| py.check_signals())?;
                }
                file.read(buffer)
            }
            Self::Object(file, position) => in_python(|py| {
                let read = file.bind(py).call_method1("read_at", (*position, buffer.len()))?;
                let len = (&*bytes_of(&read)?).read(buffer)?;
                *position += len as u64;
                Ok(len)
            }),
        }
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (file, position) = match self {
            Self::Path(file, _) => return file.seek(to),
            Self::Object(file, position) => (file, position),
        };
        let (from, step) = match to {
            SeekFrom::Start(offset) => (offset, 0),
            SeekFrom::Current(step) => (*position, step),
            SeekFrom::End(step) => (in_python(|py| file.bind(py).call_method0("size")?.extract())?, step),
        };
        *position = from.checked_add_signed(step).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(*position)
    }
}

/// A binary file object.
pub struct Output(pub Py<PyAny>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        in_python(|py| {
            let written: Option<usize> =
                self.0.bind(py).call_method1("write", (PyBytes::new(py, bytes),))?.extract()?;
            Ok(written.unwrap_or(bytes.len()).min(bytes.len()))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        in_python(|py| self.0.bind(py).getattr_opt("flush")?.map_or(Ok(()), |flush| flush.call0().map(drop)))
    }
}
