//! Whatever a `Serialize` or `Deserialize` implementation does, later messages are not misread.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gelasia::{ErrorKind, Limits, described};
use serde::de::{DeserializeOwned, EnumAccess, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::{Error as _, SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use crate::attributes::{External, data};
use crate::modes::Mode;
use crate::next;

#[derive(Clone, Copy, Debug)]
enum Faulty {
    Fails,
    Panics,
    TooFew,
    TooMany,
    KeyWithoutValue,
    ValueWithoutKey,
    SwallowsInSequence,
    SwallowsInStruct,
    SwallowsInMap,
    TooLarge,
}

impl Serialize for Faulty {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fails => Err(S::Error::custom("refused")),
            Self::Panics => panic!("as the test wants"),
            Self::TooFew | Self::TooMany => {
                let mut sequence = out.serialize_seq(Some(if matches!(self, Self::TooFew) { 3 } else { 1 }))?;
                (0..2).try_for_each(|element| sequence.serialize_element(&element))?;
                sequence.end()
            }
            Self::KeyWithoutValue => out.serialize_map(None).and_then(|mut map| map.serialize_key("k").and(map.end())),
            Self::ValueWithoutKey => out.serialize_map(None).and_then(|mut map| map.serialize_value(&1).and(map.end())),
            Self::SwallowsInSequence => {
                let mut sequence = out.serialize_seq(None)?;
                _ = sequence.serialize_element(&Self::Fails);
                sequence.end()
            }
            Self::SwallowsInStruct => {
                let mut fields = out.serialize_struct("S", 1)?;
                _ = fields.serialize_field("f", &Self::Fails);
                fields.end()
            }
            Self::SwallowsInMap => {
                let mut map = out.serialize_map(None)?;
                _ = map.serialize_entry("k", &Self::Fails);
                map.end()
            }
            Self::TooLarge => out.serialize_bytes(&noise(2000)),
        }
    }
}

fn noise(len: usize) -> Vec<u8> {
    let mut random = crate::random::Random::new(0, 1);
    (0..len).map(|_| random.below(256) as u8).collect()
}

#[test]
fn a_failed_encode_writes_nothing_and_the_stream_goes_on() {
    use Faulty::*;
    for mode in Mode::all() {
        let faults = [
            Fails,
            Panics,
            TooFew,
            TooMany,
            KeyWithoutValue,
            ValueWithoutKey,
            SwallowsInSequence,
            SwallowsInStruct,
            SwallowsInMap,
            TooLarge,
        ];
        for checked in [false, true] {
            let writer = mode.writer().with_limits(Limits::new().with_max_message_size(1000));
            let mut writer = if checked { writer.checked() } else { writer };
            let good = |fault| json!([{ format!("{fault:?}"): "first seen in the failed message" }, 1]);
            for fault in faults {
                let before = writer.get_ref().len();
                let outcome = catch_unwind(AssertUnwindSafe(|| writer.write(&(&good(fault)[0], fault))));
                assert!(!matches!(outcome, Ok(Ok(()))), "{fault:?}");
                assert_eq!(writer.get_ref().len(), before);
                writer.write(&good(fault)).unwrap();
            }
            let reader = mode.reader(writer.get_ref());
            let reader = if checked { reader.checked() } else { reader };
            assert_eq!(reader.collect::<Result<Vec<Value>, _>>().unwrap(), faults.map(good));
        }
    }
}

#[test]
fn the_public_serializer_finishes_only_one_whole_value() {
    let mut bytes = Vec::new();
    assert!(described::Serializer::new(&mut bytes).finish().is_err());
    let mut serializer = described::Serializer::new(&mut bytes);
    assert!((1, Faulty::Fails).serialize(&mut serializer).is_err());
    assert!(serializer.finish().is_err());
    let mut serializer = described::Serializer::new(&mut bytes);
    assert!(1.serialize(&mut serializer).is_ok() && 2.serialize(&mut serializer).is_err());
    assert_eq!(described::from_slice::<u8>(serializer.finish().unwrap()).unwrap(), 1);
}

/// Reads a first message as `T`, and checks that a second one, which depends on all of it, is intact.
#[track_caller]
fn outcome_as<T: DeserializeOwned>(value: &impl Serialize) -> bool {
    let outcomes = Mode::all_for([value; 3]).map(|mode| {
        let stream = mode.stream_of([value, value]);
        let mut reader = mode.reader(&stream);
        let outcome = next::<T>(&mut reader);
        assert_eq!(next::<Value>(&mut reader).unwrap(), serde_json::to_value(value).unwrap());
        outcome.is_ok()
    });
    let outcomes: Vec<bool> = outcomes.collect();
    assert_eq!(outcomes, [outcomes[0]; 6]);
    outcomes[0]
}

#[test]
fn a_wrong_type_at_any_depth() {
    data! { struct Outer<T> { a: Vec<BTreeMap<String, Option<(u8, T)>>> } }
    let value = json!({ "a": [{ "k": [1, { "deep": ["x", 300] }], "l": null }, { "m": [2, "y"] }], "z": "tail" });
    assert!(outcome_as::<Outer<IgnoredAny>>(&value));
    assert!(!outcome_as::<bool>(&value));
    assert!(!outcome_as::<Vec<u8>>(&value));
    assert!(!outcome_as::<External>(&value));
    assert!(!outcome_as::<BTreeMap<u8, Value>>(&value));
    assert!(!outcome_as::<BTreeMap<String, Vec<String>>>(&value));
    assert!(!outcome_as::<Outer<String>>(&value));
    assert!(!outcome_as::<Outer<BTreeMap<String, (String,)>>>(&value));
    assert!(!outcome_as::<Outer<BTreeMap<String, (String, u8)>>>(&value));
    assert!(!outcome_as::<Vec<Result<u8, u8>>>(&crate::attributes::externals()));
}

/// Takes `PARTS` elements, keys or variant names from a container, and never a value or a payload.
struct Stops<const PARTS: usize, const AS_ENUM: bool = false>;

impl<'de, const PARTS: usize, const AS_ENUM: bool> Deserialize<'de> for Stops<PARTS, AS_ENUM> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        if AS_ENUM { input.deserialize_enum("", &[], Self) } else { input.deserialize_any(Self) }
    }
}

impl<'de, const PARTS: usize, const AS_ENUM: bool> Visitor<'de> for Stops<PARTS, AS_ENUM> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a container")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut input: A) -> Result<Self, A::Error> {
        (0..PARTS).try_for_each(|_| input.next_element::<NeverLooks>().map(drop)).map(|()| self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut input: A) -> Result<Self, A::Error> {
        (0..PARTS).try_for_each(|_| input.next_key::<NeverLooks>().map(drop)).map(|()| self)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, input: A) -> Result<Self, A::Error> {
        if PARTS > 0 { input.variant::<NeverLooks>().map(|_| self) } else { Ok(self) }
    }
}

struct NeverLooks;

impl<'de> Deserialize<'de> for NeverLooks {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Ok(Self)
    }
}

#[test]
fn a_visitor_that_stops_early_or_never_looks() {
    for value in [json!(["a", { "b": 1 }]), json!({ "a": ["x"], "b": "y" }), json!({ "1": ["x"], "2": "y" })] {
        assert!(outcome_as::<NeverLooks>(&value));
        assert!(outcome_as::<Option<NeverLooks>>(&Some(&value)));
        assert!(!outcome_as::<Stops<0>>(&value));
        assert!(!outcome_as::<Stops<1>>(&value));
        assert!(outcome_as::<Stops<2>>(&value));
        assert!(outcome_as::<Stops<5>>(&value));
    }
    let variant = External::Tuple(1, "payload".into());
    assert!(outcome_as::<Stops<0>>(&variant) && outcome_as::<Stops<2>>(&variant));
    assert!(outcome_as::<Stops<0, true>>(&variant) && outcome_as::<Stops<1, true>>(&variant));
    assert!(outcome_as::<Stops<1, true>>(&json!({ "Tuple": [1, "payload"] })));
}

#[test]
fn after_a_panic_the_reader_refuses_messages_until_a_restart() {
    struct Panics;
    impl<'de> Deserialize<'de> for Panics {
        fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            panic!("as the test wants")
        }
    }
    for mode in Mode::all() {
        let mut writer = mode.writer().with_restart_interval(3);
        (0..4).for_each(|index| writer.write(&(index, "word")).unwrap());
        let mut reader = mode.reader(writer.get_ref());
        assert_eq!(next::<(u8, String)>(&mut reader).unwrap().0, 0);
        assert!(catch_unwind(AssertUnwindSafe(|| next::<(u8, Panics)>(&mut reader).is_ok())).is_err());
        assert_eq!(next::<Value>(&mut reader).unwrap_err().kind(), ErrorKind::OutOfStep);
        assert_eq!(next::<Value>(&mut reader).unwrap(), json!([3, "word"]));
    }
}

#[test]
fn streams_and_stand_alone_messages_can_be_joined() {
    for (first, second) in Mode::all().flat_map(|first| Mode::all().map(move |second| (first.clone(), second))) {
        let joined = [first.stream_of(["a", "a"]), second.write("b").unwrap(), first.stream_of(["c", "c"])].concat();
        let widest = if first.dictionary().is_some() { first } else { second };
        assert_eq!(widest.reader::<String>(&joined).collect::<Result<String, _>>().unwrap(), "aabcc");
    }
}
