//! Types that ask for a `&str` and keep none of it, however their strings were sent.

use std::collections::BTreeMap;
use std::fmt::Debug;

use bytes::BytesMut;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio_util::codec::Decoder;

use crate::attributes::data;
use crate::modes::Mode;

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[serde(from = "&str")]
struct Code(String);

impl From<&str> for Code {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

/// In turn a repeated string, a pattern, a copy and a key too long to be a name.
fn code(index: usize) -> Code {
    Code(match index % 4 {
        0 => "again".to_owned(),
        1 => format!("order {index} at 10:15:{:02}", index % 60),
        2 => format!("a long shared beginning, and then {}", "xyz".repeat(index % 5)),
        _ => "long".repeat(30),
    })
}

#[track_caller]
fn round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(make: impl Fn(usize) -> T) {
    let values: Vec<T> = (0..40).map(make).collect();
    for mode in Mode::all_for(&values[..20]) {
        let (frames, mut receiver, mut codec) = (mode.frames_of(&values), mode.receiver(), mode.codec::<T, ()>());
        assert_eq!(mode.reader(&frames.concat()).collect::<Result<Vec<T>, _>>().unwrap(), values);
        for (frame, value) in frames.iter().zip(&values) {
            assert_eq!(&receiver.decode::<T>(frame).unwrap(), value);
            assert_eq!(&codec.decode(&mut BytesMut::from(&frame[..])).unwrap().unwrap(), value);
        }
        let alone = mode.write(&values).unwrap();
        let read: Vec<T> = match &mode {
            Mode::From(dictionary) | Mode::Version3From(dictionary) => dictionary.from_slice(&alone).unwrap(),
            _ => gelasia::described::from_reader(&alone[..]).unwrap(),
        };
        assert_eq!(read, values);
    }
}

#[test]
fn as_values() {
    round_trips(|index| (code(index), Some(code(index + 1)), vec![code(index); 3]));
}

#[test]
fn as_keys() {
    round_trips(|index| BTreeMap::from([(code(index), 1), (code(index + 1), 2)]));
    round_trips(|index| BTreeMap::from([((code(index), 1), Some(code(index)))]));
}

#[test]
fn as_values_inside_flatten() {
    data! {
        struct Inner { code: Code }
        struct Outer { id: usize, #[serde(flatten)] inner: Inner }
    }
    round_trips(|id| Outer { id, inner: Inner { code: code(id) } });
}

#[test]
fn as_keys_inside_flatten() {
    data! { struct Outer { id: usize, #[serde(flatten)] rest: BTreeMap<Code, u8> } }
    round_trips(|id| Outer { id, rest: [(code(id), 1)].into() });
}

#[test]
fn inside_untagged_enums() {
    data! {
        #[serde(untagged)]
        enum Untagged { Number(u8), Code(Code), Map(BTreeMap<Code, Code>) }
    }
    round_trips(|index| [Untagged::Code(code(index)), Untagged::Map([(code(index), code(index + 1))].into())]);
}

#[test]
fn inside_tagged_enums() {
    data! {
        #[serde(tag = "t")]
        enum Internal { Struct { code: Code }, Map(BTreeMap<Code, u8>) }
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Code(Code) }
    }
    round_trips(|index| (Internal::Struct { code: code(index) }, Adjacent::Code(code(index))));
    round_trips(|index| Internal::Map([(code(index), 1)].into()));
}

#[test]
fn from_variants_and_integer_keys() {
    data! { enum Side { Buy } }
    for mode in Mode::all() {
        let mut receiver = mode.receiver();
        for frame in mode.frames_of(vec![(Side::Buy, BTreeMap::from([(7, 1)])); 3]) {
            let read: (Code, BTreeMap<Code, u8>) = receiver.decode(&frame).unwrap();
            assert_eq!(read, ("Buy".into(), [("7".into(), 1)].into()));
        }
    }
}

#[test]
fn a_loan_outlives_the_memory_that_it_came_from() {
    let texts: Vec<String> = (0..1500).map(|index| format!("{:é>200}", index / 2 * 7919)).collect();
    let texts = [&texts[..], &texts].concat();
    for mode in Mode::all() {
        let mut receiver = mode.receiver();
        for frame in mode.frames_of([&texts; 2]) {
            assert!(receiver.decode::<Vec<&str>>(&frame).unwrap() == texts);
        }
    }
}
