//! Whatever serde_json round-trips, and transcoding to and from it.

use std::collections::BTreeMap;
use std::fmt::Debug;

use gelasia::described::{self, from_slice, to_vec};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_json::{Value, json, value::RawValue};

use crate::attributes::data;
use crate::modes::Mode;
use crate::{convert, same};

fn to_json(bytes: &[u8]) -> String {
    let (mut deserializer, mut json) = (described::Deserializer::new(bytes).unwrap(), Vec::new());
    serde_transcode::transcode(&mut deserializer, &mut serde_json::Serializer::new(&mut json)).unwrap();
    deserializer.finish().unwrap();
    String::from_utf8(json).unwrap()
}

fn from_json(json: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut serializer = described::Serializer::new(&mut bytes);
    serde_transcode::transcode(&mut serde_json::Deserializer::from_str(json), &mut serializer).unwrap();
    serializer.finish().unwrap();
    bytes
}

/// The value round-trips as in JSON, transcodes to the same JSON, and can be read from transcoded JSON.
#[track_caller]
pub fn like_json<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    like_json_in_version_1(&value);
    let as_json = serde_json::to_value(&value).unwrap();
    assert_eq!(to_json(&Mode::Version2.write(&value).unwrap()), serde_json::to_string(&value).unwrap());
    for mode in Mode::compressing() {
        assert_eq!(mode.read::<Value>(&mode.write(&value).unwrap()).unwrap(), as_json);
    }
    same(value);
}

#[track_caller]
fn like_json_in_version_1<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let (json, bytes) = (serde_json::to_string(value).unwrap(), to_vec(value).unwrap());
    assert_eq!(&serde_json::from_str::<T>(&json).unwrap(), value, "JSON itself fails");
    assert_eq!(to_json(&bytes), json);
    assert_eq!(from_slice::<Value>(&bytes).unwrap(), serde_json::to_value(value).unwrap());
    assert_eq!(&from_slice::<T>(&from_json(&json)).unwrap(), value);
    assert_eq!(&from_slice::<T>(&bytes).unwrap(), value);
    let stream = crate::stream_of([value; 3]);
    Mode::Version1.reader::<T>(&stream).for_each(|read| assert_eq!(&read.unwrap(), value));
}

#[test]
fn json_values() {
    like_json(json!({
        "numbers": [0, -1, 1, u64::MAX, i64::MIN, 1.0, -0.5, 1e300, 2, 0.1, null, 3],
        "": { "": {}, "a": [[], [[]], {}], "1": "\u{0}\"é" },
        "rows": [{ "a": 1 }, { "b": 2 }, { "a": "x", "b": null }, [], true],
    }));
}

#[test]
fn in_version_1_bytes_behave_as_in_json_inside_serdes_buffer() {
    data! {
        #[serde(untagged)]
        enum Payload { Text(String), Binary(ByteBuf) }
        #[serde(tag = "t")]
        enum OneSided { V { #[serde(serialize_with = "serde_bytes::serialize")] bytes: Vec<u8> } }
    }
    like_json_in_version_1(&[Payload::Binary(ByteBuf::from("valid UTF-8")), Payload::Text("text".into())]);
    like_json_in_version_1(&OneSided::V { bytes: vec![0, 255] });
}

#[test]
fn wide_integers_transcode_exactly() {
    assert_eq!(to_json(&to_vec(&(u128::MAX, i128::MIN)).unwrap()), format!("[{},{}]", u128::MAX, i128::MIN));
}

#[test]
fn small_wide_integers_pass_through_serdes_buffer() {
    data! {
        #[serde(untagged)]
        enum Buffered { Pair(u64, i64) }
    }
    assert_eq!(convert::<Buffered>(&(7u128, -7i128)).unwrap(), Buffered::Pair(7, -7));
}

#[test]
fn raw_json() {
    let raw = RawValue::from_string(r#"{ "kept":  "as it is" }"#.into()).unwrap();
    assert_eq!(convert::<(Box<RawValue>, u8)>(&(&raw, 1)).unwrap().0.get(), raw.get());
}

#[test]
fn standard_library_types() {
    use std::{ffi::CString, num::NonZeroU8, ops::Bound, path::PathBuf, time};
    like_json((time::Duration::new(1, 2), time::UNIX_EPOCH, PathBuf::from("/a"), CString::from(c"c"), 1..=2));
    like_json((Ok::<u8, ()>(1), Err::<u8, ()>(()), Bound::<u8>::Unbounded, Bound::Included(1), NonZeroU8::MIN));
}

#[test]
fn the_deepest_values_that_serde_json_reads() {
    data! {
        enum End { Here }
        struct Link { next: Option<Box<Link>>, end: Option<End> }
    }
    let link = |next: Option<Link>| Link { next: next.map(Box::new), end: Some(End::Here) };
    let chain = (1..127).fold(link(None), |inner, _| link(Some(inner)));
    let deeper = serde_json::to_string(&link(Some(chain.clone()))).unwrap();
    assert!(serde_json::from_str::<Link>(&deeper).is_err());
    like_json(Some(chain));
    like_json(
        (1..127).fold(json!([]), |inner, level| if level % 2 == 0 { json!([inner]) } else { json!({ "k": inner }) }),
    );
}

#[test]
fn millions_of_nulls() {
    for mode in [Mode::Version1, Mode::Version2, Mode::Version3] {
        let bytes = mode.write(&vec![(); 3_000_000]).unwrap();
        assert!(bytes.len() < 3_000_000 / 32, "{}", bytes.len());
        assert_eq!(mode.read::<Vec<Option<bool>>>(&bytes).unwrap(), vec![None; 3_000_000]);
    }
}

#[test]
fn a_field_that_swallows_its_errors() {
    fn or_default<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
        Ok(Vec::deserialize(input).unwrap_or_default())
    }
    data! {
        struct Lenient { #[serde(deserialize_with = "or_default")] a: Vec<u8>, b: String }
    }
    let bad = [json!("word"), json!([1, 300, { "k": "word" }]), json!({ "b": ["word"] }), json!(null), json!([[1]])];
    let rows: Vec<_> = bad.iter().map(|a| json!({ "a": a, "b": "word" })).collect();
    assert_eq!(convert::<Vec<Lenient>>(&rows).unwrap(), vec![Lenient { a: vec![], b: "word".into() }; 5]);
}

#[test]
fn keys_pass_between_numbers_and_strings() {
    let strings = BTreeMap::from([("-1".to_owned(), ()), ("2".to_owned(), ())]);
    assert_eq!(convert::<BTreeMap<i8, ()>>(&strings).unwrap(), [(-1, ()), (2, ())].into());
    assert_eq!(convert::<BTreeMap<Option<i8>, ()>>(&strings).unwrap(), [(Some(-1), ()), (Some(2), ())].into());
    assert_eq!(convert::<BTreeMap<String, ()>>(&BTreeMap::from([(-1, ()), (2, ())])).unwrap(), strings);
    assert!(convert::<BTreeMap<u8, IgnoredAny>>(&strings).unwrap_err().to_string().contains("\"-1\""));
}

#[test]
fn transcoding_into_the_format_itself_keeps_the_json() {
    let bytes = to_vec(&crate::attributes::untaggeds()).unwrap();
    let mut copy = Vec::new();
    let mut serializer = described::Serializer::new(&mut copy);
    serde_transcode::transcode(&mut described::Deserializer::new(&bytes).unwrap(), &mut serializer).unwrap();
    assert_eq!(to_json(serializer.finish().unwrap()), to_json(&bytes));
}

#[test]
fn raw_json_is_an_object_to_other_types_and_cannot_be_made_from_a_value() {
    let raw = RawValue::from_string("[1, 2]".into()).unwrap();
    assert_eq!(convert::<Value>(&raw).unwrap(), json!([1, 2]));
    let as_map = convert::<BTreeMap<String, String>>(&raw).unwrap();
    assert_eq!(as_map, [("$serde_json::private::RawValue".into(), "[1, 2]".into())].into());
    assert!(convert::<Box<RawValue>>(&json!([1, 2])).is_err());
    assert!(convert::<Box<RawValue>>(&json!({ "a": 1 })).is_err());
}

#[test]
fn keys_that_are_no_strings_become_strings_in_a_value() {
    let numbers = BTreeMap::from([(-1i64, 1), (i64::MAX, 2)]);
    assert_eq!(convert::<Value>(&numbers).unwrap(), json!({ "-1": 1, "9223372036854775807": 2 }));
    assert_eq!(convert::<Value>(&BTreeMap::from([(true, 1)])).unwrap(), json!({ "true": 1 }));
    assert!(convert::<Value>(&BTreeMap::from([((1, 2), 1)])).is_err());
}
