//! Values made from the input, through both formats. What is written without an error must come back the same.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

use arbitrary::{Arbitrary, Unstructured};
use gelasia::io::{Reader, Writer};
use gelasia::{ErrorKind, Limits, Result, described};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Deserialize, Serialize, Serializer};

use super::any::Any;
use super::rich::{Double, Pairs, Rich, Row};

/// The attributes that only the described format supports.
#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attributes {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    internal: Vec<Internal>,
    adjacent: Vec<Adjacent>,
    untagged: Vec<Untagged>,
    #[serde(flatten)]
    flat: Flat,
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Flat {
    address: std::net::IpAddr,
    counts: BTreeMap<String, i16>,
    choice: Result<Option<u8>, char>,
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Empty,
    Row(Row),
    Measure { value: Double, raw: Vec<u8> },
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", content = "content")]
enum Adjacent {
    Empty,
    One(i64),
    Two(bool, String),
    Named { inner: Option<Box<Adjacent>> },
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i64),
    Text(String),
    List(Vec<Untagged>),
    Named { flag: bool },
}

/// Fails if it is `true`.
struct Tripwire(bool);

impl Serialize for Tripwire {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 { Err(S::Error::custom("tripped")) } else { serializer.serialize_bool(false) }
    }
}

/// A sequence of pairs that ignores the errors of its elements.
struct BestEffort<'a>(&'a [(&'a Rich, bool)]);

impl Serialize for BestEffort<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut pairs = serializer.serialize_seq(None)?;
        self.0.iter().for_each(|&(value, trips)| _ = pairs.serialize_element(&(value, Tripwire(trips))));
        pairs.end()
    }
}

/// Whatever is written despite a failed element holds exactly the others.
fn swallow_errors(value: &Rich, trips: bool, limits: Limits) {
    type Read = Vec<(Rich, bool)>;
    let pairs = [(&Rich::Unit, false), (value, trips), (&Rich::Unit, false)];
    let good: Read = pairs.iter().filter(|pair| !pair.1).map(|pair| (pair.0.clone(), false)).collect();
    if let Ok(bytes) = gelasia::to_vec_with_limits(&BestEffort(&pairs), limits) {
        assert_eq!(gelasia::from_slice_with_limits::<Read>(&bytes, limits).unwrap(), good);
    }
    if let Ok(bytes) = described::to_vec_with_limits(&BestEffort(&pairs), limits) {
        assert_eq!(described::from_slice_with_limits::<Read>(&bytes, limits).unwrap(), good);
    }
}

#[derive(Arbitrary, Debug)]
enum Message {
    Rich(Rich),
    Any(Any),
    Attributes(Attributes),
    /// One value many times over, which the described format makes very small.
    Repeated(Rich, u8),
    /// Enough names and words to reach the caps on what is learned.
    Crowd(u16),
    Restart,
}

#[derive(Arbitrary, Debug)]
struct Settings {
    limits: Option<(u16, u8, u8)>,
    restart_interval: Option<u8>,
    spell_strings: bool,
}

/// A stream whose messages are read as soon as they are written.
struct Link {
    writer: Writer<Vec<u8>>,
    reader: Reader<std::collections::VecDeque<u8>, ()>,
    limited: bool,
}

impl Link {
    fn pass<T: Serialize + DeserializeOwned + PartialEq + Debug>(&mut self, value: &T, ignore: bool) {
        self.pass_as(value, value, ignore);
    }

    fn pass_as<T: Serialize + DeserializeOwned + PartialEq + Debug>(&mut self, value: &T, expected: &T, ignore: bool) {
        if let Err(error) = self.writer.write(value) {
            let is_limit = matches!(error.kind(), ErrorKind::TooLarge | ErrorKind::TooDeep | ErrorKind::Expansion);
            assert!(is_limit && (self.limited || error.kind() == ErrorKind::TooDeep), "{error}");
            return assert!(self.writer.get_ref().is_empty());
        }
        self.reader.get_mut().extend(self.writer.get_mut().drain(..));
        if ignore {
            self.reader.next_seed(PhantomData::<IgnoredAny>).unwrap().unwrap();
        } else {
            assert_eq!(&self.reader.next_seed(PhantomData::<T>).unwrap().unwrap(), expected);
        }
    }
}

pub fn run(data: &[u8]) {
    _ = check(data);
}

fn check(data: &[u8]) -> arbitrary::Result<()> {
    let mut input = Unstructured::new(data);
    let settings: Settings = input.arbitrary()?;
    let limits = settings.limits.map_or(Limits::new().with_max_depth(64), |(size, depth, expansion)| {
        let limits = Limits::new().with_max_message_size(size.into()).with_max_expansion(expansion.into());
        limits.with_max_depth(u32::from(depth) % 64)
    });
    let link = |writer: Writer<_>, reader: Reader<_, _>| Link {
        writer: writer.with_limits(limits),
        reader: reader.with_limits(limits),
        limited: settings.limits.is_some(),
    };
    let mut writer = Writer::described(Vec::new());
    if let Some(interval) = settings.restart_interval {
        writer = writer.with_restart_interval(interval.into());
    }
    if settings.spell_strings {
        writer = writer.without_string_memory();
    }
    let mut learning = link(writer, Reader::described(Default::default()));
    let mut compact = link(Writer::new(Vec::new()), Reader::new(Default::default()));

    // Large messages are slow, so few inputs may have them, and only a few each.
    let lucky = data.iter().fold(0u8, |sum, &byte| sum.wrapping_add(byte)) % 64 == 0;
    let mut large_left = if lucky { 3u8 } else { 0 };
    while !input.is_empty() {
        let ignore = input.ratio(1, 8)?;
        match input.arbitrary()? {
            Message::Rich(value) => {
                compact.pass(&value, false);
                learning.pass(&value, ignore);
                swallow_errors(&value, ignore, limits);
                if let Ok(bytes) = gelasia::to_vec_with_limits(&value, limits) {
                    assert_eq!(gelasia::to_slice(&value, &mut vec![0xa5; bytes.len()]).unwrap(), bytes);
                    assert_eq!(gelasia::serialized_size(&value).unwrap(), bytes.len());
                }
                if let Ok(bytes) = described::to_vec_with_limits(&value, limits) {
                    assert_eq!(described::from_slice_with_limits::<Rich>(&bytes, limits).unwrap(), value);
                }
            }
            Message::Any(value) => learning.pass_as(&value, &value.clone().without_options(), ignore),
            Message::Attributes(value) => learning.pass(&value, ignore),
            Message::Repeated(value, count) => {
                let values = vec![value; usize::from(if large_left > 0 { count } else { count % 4 })];
                large_left = large_left.saturating_sub(1);
                compact.pass(&values, false);
                learning.pass(&values, ignore);
            }
            Message::Crowd(seed) if large_left > 0 => {
                large_left -= 1;
                learning.pass(&crowd(seed.into()), ignore);
            }
            Message::Crowd(_) => {}
            Message::Restart => learning.writer.restart(),
        }
    }
    Ok(())
}

/// Maps within a map, with up to 16,384 different names.
fn crowd(seed: usize) -> Pairs<String, Pairs<String, String>> {
    let (outer, inner) = (seed % 128 + 1, seed / 128 % 128 + 1);
    let word = |index: usize| format!("w{:x}", index / (seed / 16384 + 1));
    let entries = |row: usize| (row * inner..(row + 1) * inner).map(|index| (word(index), word(index / 2))).collect();
    Pairs((0..outer).map(|row| (word(row + seed), Pairs(entries(row)))).collect())
}
