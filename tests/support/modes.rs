//! The ways in which the described format can be written, so that one test covers them all.

#![allow(dead_code, reason = "each test binary uses only some of these")]

use std::sync::LazyLock;

use gelasia::described::{self, Dictionary};
use gelasia::io::{Reader, Writer};
use gelasia::stream::{Receiver, Sender};
use gelasia::{Codec, Limits, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

pub const ANY_SIZE: Limits = Limits::new().with_max_message_size(usize::MAX);

#[derive(Clone, Debug)]
pub enum Mode {
    Version1,
    Version2,
    From(Dictionary),
}

/// Gives a sending end the settings of a mode.
macro_rules! sending {
    ($mode:expr, $end:expr) => {
        match $mode {
            Mode::Version1 => $end,
            Mode::Version2 => $end.compressed(),
            Mode::From(dictionary) => $end.with_dictionary(dictionary),
        }
    };
}

/// A test's output is shown when it fails, and then ends with the mode at fault.
fn announced(modes: impl IntoIterator<Item = Mode>) -> impl Iterator<Item = Mode> {
    modes.into_iter().inspect(|mode| println!("in {mode:?}"))
}

impl Mode {
    /// Both versions, and a dictionary of values that no test writes.
    pub fn all() -> impl Iterator<Item = Self> {
        announced([Self::Version1, Self::Version2, Self::unrelated()])
    }

    pub fn compressing() -> impl Iterator<Item = Self> {
        announced([Self::Version2, Self::unrelated()])
    }

    /// [`all`](Self::all), and a dictionary of `samples`.
    pub fn all_for(samples: impl IntoIterator<Item: Serialize>) -> impl Iterator<Item = Self> {
        announced([Self::Version1, Self::Version2, Self::unrelated(), Self::learned_from(samples)])
    }

    pub fn compressing_for(samples: impl IntoIterator<Item: Serialize>) -> impl Iterator<Item = Self> {
        announced([Self::Version2, Self::unrelated(), Self::learned_from(samples)])
    }

    pub fn learned_from(samples: impl IntoIterator<Item: Serialize>) -> Self {
        Self::From(Dictionary::learn(samples).unwrap())
    }

    fn unrelated() -> Self {
        static UNRELATED: LazyLock<Mode> = LazyLock::new(|| {
            Mode::learned_from((0..60).map(|index| {
                let (id, name) = (index * 7, format!("word {index} at 10:{index:02}"));
                json!({ "a": [index, -1.5], "id": id, "k": { "b": index % 2 == 0, "x": null }, "name": name })
            }))
        });
        UNRELATED.clone()
    }

    pub fn sender(&self) -> Sender {
        sending!(self, Sender::described())
    }

    pub fn writer(&self) -> Writer<Vec<u8>> {
        sending!(self, Writer::described(Vec::new()))
    }

    pub fn codec<In, Out>(&self) -> Codec<In, Out> {
        sending!(self, Codec::described())
    }

    pub fn receiver(&self) -> Receiver {
        match self {
            Self::From(dictionary) => Receiver::described().with_dictionary(dictionary),
            _ => Receiver::described(),
        }
    }

    pub fn reader<'a, T>(&self, stream: &'a [u8]) -> Reader<&'a [u8], T> {
        match self {
            Self::From(dictionary) => Reader::described(stream).with_dictionary(dictionary),
            _ => Reader::described(stream),
        }
    }

    pub fn frames_of<T: Serialize>(&self, values: impl IntoIterator<Item = T>) -> Vec<Vec<u8>> {
        let mut sender = self.sender();
        values.into_iter().map(|value| frame(&mut sender, &value)).collect()
    }

    pub fn stream_of<T: Serialize>(&self, values: impl IntoIterator<Item = T>) -> Vec<u8> {
        self.frames_of(values).concat()
    }

    pub fn write<T: ?Sized + Serialize>(&self, value: &T) -> Result<Vec<u8>> {
        self.write_under(value, ANY_SIZE)
    }

    /// A message that stands alone.
    pub fn write_under<T: ?Sized + Serialize>(&self, value: &T, limits: Limits) -> Result<Vec<u8>> {
        let mut message = Vec::new();
        match self {
            Self::Version1 => described::to_vec_with_limits(value, limits),
            Self::Version2 => self.sender().with_limits(limits).encode(value, &mut message).map(|_| message),
            Self::From(dictionary) => dictionary.clone().with_limits(limits).to_vec(value),
        }
    }

    pub fn read<T: DeserializeOwned>(&self, message: &[u8]) -> Result<T> {
        self.read_under(message, ANY_SIZE)
    }

    pub fn read_under<T: DeserializeOwned>(&self, message: &[u8], limits: Limits) -> Result<T> {
        match self {
            Self::From(dictionary) => dictionary.clone().with_limits(limits).from_slice(message),
            _ => described::from_slice_with_limits(message, limits),
        }
    }
}

pub fn frame<T: ?Sized + Serialize>(sender: &mut Sender, value: &T) -> Vec<u8> {
    let mut frame = Vec::new();
    sender.encode(value, &mut frame).unwrap();
    frame
}
