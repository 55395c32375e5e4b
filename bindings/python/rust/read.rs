//! Makes Python objects of a message.

use std::cell::Cell;
use std::fmt;

use gelasia_bindings::{Lookup, Names};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyList, PyString, PyTuple};
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::pulse::{Pulse, keep_cause};

thread_local! {
    /// Absent while in use: a finalizer or a signal handler may read a message in the middle of another.
    static STATE: Cell<Option<Box<State>>> = const { Cell::new(None) };
}

#[derive(Default)]
struct State {
    names: Names,
    /// For each slot of `names`. A string keeps its hash, so a dict takes it without reading it.
    strings: Vec<Option<Py<PyString>>>,
    pulse: Pulse,
}

impl State {
    #[inline]
    fn name<'py>(&mut self, py: Python<'py>, name: &str) -> Bound<'py, PyString> {
        let slot = match self.names.find(name) {
            Lookup::Known(slot) => match &self.strings[slot] {
                Some(string) => return string.bind(py).clone(),
                None => slot,
            },
            Lookup::New(slot) => slot,
            Lookup::TooLong => return PyString::new(py, name),
        };
        let string = PyString::new(py, name);
        self.strings.resize_with(Names::SLOTS, || None);
        self.strings[slot] = Some(string.clone().unbind());
        string
    }
}

/// Any message, as a Python object.
pub struct Loaded(pub Py<PyAny>);

impl<'de> Deserialize<'de> for Loaded {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Python::attach(|py| {
            let mut state = STATE.take().unwrap_or_default();
            // An interruption costs the message that it falls in, so a short one is never interrupted.
            state.pulse = Pulse::default();
            let value = deserializer.deserialize_any(Maker::<false> { py, state: &mut state });
            STATE.set(Some(state));
            value.map(|value| Self(value.unbind()))
        })
    }
}

/// Within a key, all that it makes can be hashed.
struct Maker<'s, 'py, const IN_KEY: bool> {
    py: Python<'py>,
    state: &'s mut State,
}

impl<'py, const IN_KEY: bool> Maker<'_, 'py, IN_KEY> {
    #[inline]
    fn inner<const KEY: bool>(&mut self) -> Maker<'_, 'py, KEY> {
        Maker { py: self.py, state: self.state }
    }

    #[inline]
    fn step<E: Error>(&mut self) -> Result<(), E> {
        self.state.pulse.step(self.py).map_err(raised)
    }
}

#[cold]
fn raised<E: Error>(error: PyErr) -> E {
    keep_cause(error);
    E::custom("Python raised an exception")
}

impl<'de, 'py, const IN_KEY: bool> DeserializeSeed<'de> for Maker<'_, 'py, IN_KEY> {
    type Value = Bound<'py, PyAny>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! integers {
    ($($visit:ident($type:ty))*) => {$(
        #[inline]
        fn $visit<E: Error>(self, value: $type) -> Result<Self::Value, E> {
            value.into_pyobject(self.py).map(Bound::into_any).map_err(|error| raised(error.into()))
        }
    )*};
}

impl<'de, 'py, const IN_KEY: bool> Visitor<'de> for Maker<'_, 'py, IN_KEY> {
    type Value = Bound<'py, PyAny>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    integers! { visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) }

    #[inline]
    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(self.py.None().into_bound(self.py))
    }

    #[inline]
    fn visit_bool<E>(self, value: bool) -> Result<Self::Value, E> {
        Ok(PyBool::new(self.py, value).to_owned().into_any())
    }

    #[inline]
    fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
        Ok(PyFloat::new(self.py, value).into_any())
    }

    #[inline]
    fn visit_str<E>(self, value: &str) -> Result<Self::Value, E> {
        Ok(if IN_KEY { self.state.name(self.py, value) } else { PyString::new(self.py, value) }.into_any())
    }

    fn visit_bytes<E>(self, value: &[u8]) -> Result<Self::Value, E> {
        Ok(PyBytes::new(self.py, value).into_any())
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<Self::Value, A::Error> {
        let list = PyList::empty(self.py);
        while let Some(element) = elements.next_element_seed(self.inner::<IN_KEY>())? {
            list.append(element).map_err(raised)?;
            self.step()?;
        }
        Ok(if IN_KEY { list.to_tuple().into_any() } else { list.into_any() })
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self::Value, A::Error> {
        let dict = PyDict::new(self.py);
        while let Some(key) = entries.next_key_seed(self.inner::<true>())? {
            dict.set_item(key, entries.next_value_seed(self.inner::<IN_KEY>())?).map_err(raised)?;
            self.step()?;
        }
        if IN_KEY {
            PyTuple::new(self.py, dict.items()).map(Bound::into_any).map_err(raised)
        } else {
            Ok(dict.into_any())
        }
    }
}
