//! The ways in which a stream can be written, so that one test covers them all.

use std::io::{Read, Write};
use std::sync::LazyLock;

use gelasia::described::{self, Dictionary};
use gelasia::io::{Reader, Writer};
use gelasia::stream::{Receiver, Sender};
use gelasia::{Codec, Limits, Options, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

pub const ANY_SIZE: Limits = Limits::new().with_max_message_size(usize::MAX);

#[derive(Clone, Debug)]
pub enum Mode {
    Compact,
    Version1,
    Version2,
    Version3,
    /// Version 2 and version 3, starting from a dictionary.
    From(Dictionary),
    Version3From(Dictionary),
}

/// The table of modes: evaluates `$use` with the options of `$mode`, whose type depends on the format.
macro_rules! with_options {
    ($mode:expr, $options:ident => $use:expr) => {{
        let described = match $mode {
            Mode::Compact => None,
            Mode::Version1 => Some(Options::described()),
            Mode::Version2 => Some(Options::compressed().with_version_2()),
            Mode::Version3 => Some(Options::compressed()),
            Mode::From(dictionary) => Some(Options::compressed().with_version_2().with_dictionary(dictionary)),
            Mode::Version3From(dictionary) => Some(Options::compressed().with_dictionary(dictionary)),
        };
        match (described, Options::compact()) {
            (Some($options), _) => $use,
            (None, $options) => $use,
        }
    }};
}

/// A test's output is shown when it fails, and then ends with the mode at fault.
fn announced(modes: impl IntoIterator<Item = Mode>) -> impl Iterator<Item = Mode> {
    modes.into_iter().inspect(|mode| println!("in {mode:?}"))
}

impl Mode {
    /// All described versions, and a dictionary of values that no test writes.
    pub fn all() -> impl Iterator<Item = Self> {
        announced(
            [Self::Version1, Self::Version2, Self::Version3].into_iter().chain(Self::unrelated().in_both_versions()),
        )
    }

    pub fn compressing() -> impl Iterator<Item = Self> {
        announced([Self::Version2, Self::Version3].into_iter().chain(Self::unrelated().in_both_versions()))
    }

    /// [`all`](Self::all), and a dictionary of `samples`.
    pub fn all_for(samples: impl IntoIterator<Item: Serialize>) -> impl Iterator<Item = Self> {
        announced(
            [Self::Version1, Self::Version2, Self::Version3, Self::unrelated()]
                .into_iter()
                .chain(Self::learned_from(samples).in_both_versions()),
        )
    }

    pub fn compressing_for(samples: impl IntoIterator<Item: Serialize>) -> impl Iterator<Item = Self> {
        announced(
            [Self::Version2, Self::Version3, Self::unrelated()]
                .into_iter()
                .chain(Self::learned_from(samples).in_both_versions()),
        )
    }

    pub fn learned_from(samples: impl IntoIterator<Item: Serialize>) -> Self {
        Self::From(Dictionary::learn(samples).unwrap())
    }

    /// A mode of version 2, and the same in version 3.
    pub fn in_both_versions(self) -> [Self; 2] {
        let newer = self.dictionary().map_or(Self::Version3, |dictionary| Self::Version3From(dictionary.clone()));
        [self, newer]
    }

    pub fn dictionary(&self) -> Option<&Dictionary> {
        match self {
            Self::From(dictionary) | Self::Version3From(dictionary) => Some(dictionary),
            _ => None,
        }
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
        with_options!(self, options => options.sender())
    }

    pub fn writer(&self) -> Writer<Vec<u8>> {
        self.writer_to(Vec::new())
    }

    pub fn writer_to<W: Write>(&self, destination: W) -> Writer<W> {
        with_options!(self, options => options.writer(destination))
    }

    #[allow(clippy::useless_conversion, reason = "the compact format's codec needs it")]
    pub fn codec<In, Out>(&self) -> Codec<In, Out> {
        with_options!(self, options => options.codec().into())
    }

    pub fn receiver(&self) -> Receiver {
        with_options!(self, options => options.receiver())
    }

    pub fn reader<'a, T>(&self, stream: &'a [u8]) -> Reader<&'a [u8], T> {
        self.reader_of(stream)
    }

    pub fn reader_of<R: Read, T>(&self, source: R) -> Reader<R, T> {
        with_options!(self, options => options.reader(source))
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
        match self {
            Self::Version1 => described::to_vec_with_limits(value, limits),
            Self::From(dictionary) => dictionary.clone().with_limits(limits).to_vec(value),
            _ => with_options!(self, options => options.with_limits(limits).to_vec(value)),
        }
    }

    pub fn read<T: DeserializeOwned>(&self, message: &[u8]) -> Result<T> {
        self.read_under(message, ANY_SIZE)
    }

    pub fn read_under<T: DeserializeOwned>(&self, message: &[u8], limits: Limits) -> Result<T> {
        match self {
            Self::From(dictionary) => dictionary.clone().with_limits(limits).from_slice(message),
            Self::Version3From(_) => with_options!(self, options => options.with_limits(limits).from_slice(message)),
            Self::Compact => gelasia::from_slice_with_limits(message, limits),
            _ => described::from_slice_with_limits(message, limits),
        }
    }
}

/// A format and a framing, for tests of transports.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub described: bool,
    pub checked: bool,
}

pub const KINDS: [Kind; 4] = [
    Kind { described: false, checked: false },
    Kind { described: false, checked: true },
    Kind { described: true, checked: false },
    Kind { described: true, checked: true },
];

/// The framing comes from the older builders, so that they stay tested.
macro_rules! framed {
    ($kind:expr, $end:expr) => {
        if $kind.checked { $end.checked() } else { $end }
    };
}

impl Kind {
    pub fn mode(self) -> Mode {
        if self.described { Mode::Version1 } else { Mode::Compact }
    }

    pub fn sender(self) -> Sender {
        framed!(self, self.mode().sender())
    }

    pub fn receiver(self) -> Receiver {
        framed!(self, self.mode().receiver())
    }

    pub fn codec<In, Out>(self) -> Codec<In, Out> {
        framed!(self, self.mode().codec())
    }

    pub fn writer<W: Write>(self, destination: W) -> Writer<W> {
        framed!(self, self.mode().writer_to(destination))
    }

    pub fn reader<R: Read, T>(self, source: R) -> Reader<R, T> {
        framed!(self, self.mode().reader_of(source))
    }
}

pub fn frame<T: ?Sized + Serialize>(sender: &mut Sender, value: &T) -> Vec<u8> {
    let mut frame = Vec::new();
    assert_eq!(sender.encode(value, &mut frame).unwrap(), frame.len());
    frame
}
