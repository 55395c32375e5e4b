//! Copies a Python object to a tape. All of the user's code has run before the crate sees any of it.

use std::cell::Cell;

use gelasia::ErrorKind;
use gelasia_bindings::Failure;
use gelasia_bindings::tape::{Playback, Tape};
use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::error::exception;
use crate::pulse::{Pulse, is_interrupted};

/// From this size of a tape, encoding it is worth releasing the GIL.
pub const LARGE: usize = 1 << 16;

thread_local! {
    static SPARE: Cell<Tape> = const { Cell::new(Tape::new()) };
}

/// How objects are taken apart.
pub struct Writing {
    pub default: Option<Py<PyAny>>,
    pub max_depth: u32,
}

impl Writing {
    pub fn with_tape<T>(&self, value: &Bound<'_, PyAny>, work: impl FnOnce(&Tape) -> PyResult<T>) -> PyResult<T> {
        let mut tape = SPARE.take();
        let outcome = self.append(value, &mut tape).and_then(|()| work(&tape));
        tape.clear();
        SPARE.set(tape);
        outcome
    }

    pub fn encode<T: Send>(
        &self,
        value: &Bound<'_, PyAny>,
        encode: impl Send + FnOnce(&Playback<'_>) -> gelasia::Result<T>,
    ) -> PyResult<T> {
        self.with_tape(value, |tape| {
            let encoded = match tape.size() < LARGE {
                true => encode(&Playback::new(tape.cursor())),
                false => value.py().detach(|| encode(&Playback::stoppable(tape.cursor(), &is_interrupted))),
            };
            encoded.map_err(|error| exception(value.py(), error))
        })
    }

    pub fn append(&self, value: &Bound<'_, PyAny>, tape: &mut Tape) -> PyResult<()> {
        let mut walk = Walk { tape, writing: self, pulse: Pulse::default(), in_singles: false };
        walk.value(value, self.max_depth).map_err(|stop| stop.into_exception(value.py()))
    }
}

struct Walk<'w> {
    tape: &'w mut Tape,
    writing: &'w Writing,
    pulse: Pulse,
    /// Whether floats come from NumPy's `float32`.
    in_singles: bool,
}

type Walked = Result<(), Box<Stop>>;

enum Stop {
    Raised(PyErr),
    /// The trail gathers on the way out: each step of the path, and the address of the object that it was taken in.
    Refused {
        failure: Box<Failure>,
        trail: Vec<(String, usize)>,
    },
}

impl From<PyErr> for Box<Stop> {
    fn from(error: PyErr) -> Self {
        Box::new(Stop::Raised(error))
    }
}

#[cold]
fn refuse(kind: ErrorKind, text: impl Into<String>) -> Box<Stop> {
    Box::new(Stop::Refused { failure: Failure::new(kind, text), trail: Vec::new() })
}

impl Stop {
    #[cold]
    fn within(mut self: Box<Self>, container: &Bound<'_, PyAny>, step: String) -> Box<Self> {
        if let Self::Refused { trail, .. } = &mut *self {
            trail.push((step, container.as_ptr() as usize));
        }
        self
    }

    fn into_exception(self, py: Python<'_>) -> PyErr {
        let (mut failure, mut trail) = match self {
            Self::Raised(error) => return error,
            Self::Refused { failure, trail } => (failure, trail),
        };
        trail.reverse();
        let repeats = |&index: &usize| trail[..index].iter().any(|(_, outer)| *outer == trail[index].1);
        if let Some(index) = (1..trail.len()).find(repeats) {
            failure = Failure::new(ErrorKind::InvalidValue, "a circular reference: the value contains itself");
            trail.truncate(index);
        }
        trail.retain(|(step, _)| !step.is_empty());
        let mut path: String = trail.iter().take(16).map(|(step, _)| step.as_str()).collect();
        if !path.is_empty() {
            path += if trail.len() > 16 { "…" } else { "" };
            let path = path.trim_start_matches('.');
            failure.text = format!("{path}: {}", failure.text);
            failure.path = Some(path.to_owned());
        }
        exception(py, failure)
    }
}

#[cold]
fn step_to(key: &Bound<'_, PyAny>) -> String {
    let short = |text: &str| text.chars().take(48).collect::<String>();
    match key.cast::<PyString>().map(|key| short(&key.to_string_lossy())) {
        Ok(name) if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_') => format!(".{name}"),
        Ok(name) => format!("[{name:?}]"),
        Err(_) => key.extract::<i64>().map_or_else(|_| "[?]".to_owned(), |number| format!("[{number}]")),
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn value(&mut self, value: &Bound<'_, PyAny>, depth: u32) -> Walked {
        if let Ok(string) = value.cast_exact::<PyString>() {
            return self.string(string);
        } else if let Ok(integer) = value.cast_exact::<PyInt>() {
            return self.integer(integer);
        } else if let Ok(float) = value.cast_exact::<PyFloat>() {
            match self.in_singles {
                true => self.tape.single(float.value() as f32),
                false => self.tape.double(float.value()),
            }
            return Ok(());
        }
        self.other(value, depth)
    }

    #[inline(never)]
    fn other(&mut self, value: &Bound<'_, PyAny>, depth: u32) -> Walked {
        if value.is_none() {
            self.tape.null();
        } else if let Ok(flag) = value.cast_exact::<PyBool>() {
            self.tape.bool(flag.is_true());
        } else if let Ok(dict) = value.cast_exact::<PyDict>() {
            self.dict(dict, self.deeper(depth)?)?;
        } else if let Ok(list) = value.cast_exact::<PyList>() {
            self.list(value, list.iter(), self.deeper(depth)?)?;
        } else if let Ok(tuple) = value.cast_exact::<PyTuple>() {
            self.list(value, tuple.iter(), self.deeper(depth)?)?;
        } else if let Ok(bytes) = value.cast::<PyBytes>() {
            self.check_room(bytes.as_bytes().len())?;
            self.tape.blob(bytes.as_bytes());
        } else {
            self.simplified(value, depth)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn string(&mut self, string: &Bound<'_, PyString>) -> Walked {
        let Ok(text) = string.to_str() else {
            return Err(refuse(ErrorKind::InvalidUtf8, "a string has a lone surrogate, which UTF-8 cannot hold"));
        };
        self.check_room(text.len())?;
        self.tape.string(text);
        Ok(())
    }

    #[inline(always)]
    fn integer(&mut self, integer: &Bound<'_, PyInt>) -> Walked {
        match integer.extract() {
            Ok(value) => self.tape.signed(value),
            Err(_) => self.wide_integer(integer)?,
        }
        Ok(())
    }

    #[cold]
    fn wide_integer(&mut self, integer: &Bound<'_, PyInt>) -> Walked {
        let written = match integer.lt(0)? {
            true => integer.extract().map(|value| self.tape.wide_signed(value)),
            false => integer.extract().map(|value| self.tape.wide_unsigned(value)),
        };
        written.map_err(|error: PyErr| match error.is_instance_of::<PyOverflowError>(integer.py()) {
            true => refuse(ErrorKind::OutOfRange, "an integer takes more than 128 bits"),
            false => error.into(),
        })
    }

    fn list<'py>(
        &mut self,
        list: &Bound<'py, PyAny>,
        items: impl Iterator<Item = Bound<'py, PyAny>>,
        depth: u32,
    ) -> Walked {
        let (place, mut count) = (self.tape.open(), 0);
        for item in items {
            self.value(&item, depth).map_err(|stop| stop.within(list, format!("[{count}]")))?;
            self.step(list.py())?;
            count += 1;
        }
        self.tape.close_list(place, count);
        Ok(())
    }

    fn dict(&mut self, dict: &Bound<'_, PyDict>, depth: u32) -> Walked {
        let (place, len, mut count) = (self.tape.open(), dict.len(), 0);
        // PyO3's iterator panics if it finds the dict changed, so it is never let to.
        for (key, value) in dict.iter().take(len) {
            let written = self.value(&key, depth).and_then(|()| self.value(&value, depth));
            written.map_err(|stop| stop.within(dict, step_to(&key)))?;
            self.step(dict.py())?;
            drop((key, value));
            if dict.len() != len {
                return Err(refuse(ErrorKind::InvalidValue, "a dict changed size while it was being written"));
            }
            count += 1;
        }
        self.tape.close_map(place, count);
        Ok(())
    }

    /// Writes what `src/gelasia/_simplify.py` or the user's hook makes of `value`.
    fn simplified(&mut self, value: &Bound<'_, PyAny>, depth: u32) -> Walked {
        static SIMPLIFY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = value.py();
        let simplify = SIMPLIFY.import(py, "gelasia._simplify", "simplify")?;
        let (simpler, in_singles): (Bound<'_, PyAny>, bool) =
            simplify.call1((value, &self.writing.default))?.extract()?;
        if simpler.is(py.NotImplemented()) {
            let name = value.get_type().fully_qualified_name()?.to_string_lossy().into_owned();
            return Err(refuse(
                ErrorKind::Unsupported,
                format!("cannot write an object of type {name:?} (see default=)"),
            ));
        }
        let outer = std::mem::replace(&mut self.in_singles, in_singles);
        let written = self.value(&simpler, depth);
        self.in_singles = outer;
        written.map_err(|stop| stop.within(value, String::new()))
    }

    #[inline(always)]
    fn deeper(&self, depth: u32) -> Result<u32, Box<Stop>> {
        let limit = self.writing.max_depth;
        let text = || format!("the value nests past the depth limit of {limit} levels (limits: max_depth)");
        depth.checked_sub(1).ok_or_else(|| refuse(ErrorKind::TooDeep, text()))
    }

    #[inline(always)]
    fn step(&mut self, py: Python<'_>) -> Walked {
        self.pulse.step(py)?;
        self.check_room(0)
    }

    #[inline(always)]
    fn check_room(&self, more: usize) -> Walked {
        if self.tape.size() + more > Tape::MAX_SIZE {
            Err(refuse(ErrorKind::TooLarge, Tape::TOO_LARGE))
        } else {
            Ok(())
        }
    }
}
