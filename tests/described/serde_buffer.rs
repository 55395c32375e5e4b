//! Bytes and unknown variants, where serde stands between the format and the type.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Visitor};
use serde_bytes::ByteBuf;

use crate::attributes::data;
use crate::modes::Mode;
use crate::{convert, same};

data! {
    #[serde(untagged)]
    enum Payload { Numbers(Vec<u32>), Blob(ByteBuf) }

    #[serde(tag = "t")]
    enum Tagged { V { #[serde(serialize_with = "serde_bytes::serialize", deserialize_with = "only_bytes")] bytes: Vec<u8> } }
}

fn only_bytes<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
    struct OnlyBytes;
    impl Visitor<'_> for OnlyBytes {
        type Value = Vec<u8>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("bytes")
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
            Ok(bytes.to_vec())
        }
    }
    input.deserialize_bytes(OnlyBytes)
}

#[test]
fn version_2_keeps_bytes_and_sequences_apart() {
    let blobs = [&b""[..], b"\x01\x02", b"\xff", b"valid text"].map(|bytes| Payload::Blob(ByteBuf::from(bytes)));
    let value = (blobs, Payload::Numbers(vec![1, 2]), Tagged::V { bytes: vec![0, 255] });
    for mode in Mode::compressing_for([&value]) {
        for mut writer in [mode.writer(), mode.writer().without_string_memory()] {
            writer.write(&value).unwrap();
            assert_eq!(mode.read::<([Payload; 4], Payload, Tagged)>(writer.get_ref()).unwrap(), value);
        }
        assert_eq!(mode.read::<Payload>(&mode.write(&vec![1u8, 2]).unwrap()).unwrap(), Payload::Numbers(vec![1, 2]));
    }
}

#[test]
fn version_1_gives_the_buffer_bytes_as_a_sequence() {
    let mode = Mode::Version1;
    let blob = mode.write(&Payload::Blob(ByteBuf::from([1, 2]))).unwrap();
    assert_eq!(mode.read::<Payload>(&blob).unwrap(), Payload::Numbers(vec![1, 2]));
    let error = mode.read::<Tagged>(&mode.write(&Tagged::V { bytes: vec![1] }).unwrap()).unwrap_err();
    assert!(error.to_string().contains("expected bytes"), "{error}");
}

#[test]
fn a_plain_vec_of_bytes_passes_through_the_buffer() {
    data! {
        #[serde(tag = "t")]
        enum Plain { V { list: Vec<u8>, array: [u8; 32], short: [u8; 4] } }
    }
    same(Plain::V { list: b"text or not".to_vec(), array: [200; 32], short: [1; 4] });
}

#[test]
fn an_unknown_variant_with_data_reads_as_other() {
    data! {
        enum New { Newtype(String), Tuple(u8, Vec<u8>), Struct { a: Option<u8> } }
        enum Old { Known, #[serde(other)] Other }
        #[serde(tag = "t")]
        enum NewInternal { Struct { a: u8 } }
        #[serde(tag = "t")]
        enum OldInternal { Known, #[serde(other)] Other }
        #[serde(tag = "t", content = "c")]
        enum NewAdjacent { Newtype(u8) }
        #[serde(tag = "t", content = "c")]
        enum OldAdjacent { Known, #[serde(other)] Other }
    }
    for new in [New::Newtype("x".into()), New::Tuple(1, vec![2]), New::Struct { a: None }] {
        assert_eq!(convert::<(Old, u8)>(&(new, 7)).unwrap(), (Old::Other, 7));
    }
    assert_eq!(convert::<OldInternal>(&NewInternal::Struct { a: 1 }).unwrap(), OldInternal::Other);
    // serde's own code asks for a unit here, in JSON too.
    assert!(serde_json::from_str::<OldAdjacent>(r#"{"t":"Newtype","c":1}"#).is_err());
    assert!(convert::<OldAdjacent>(&NewAdjacent::Newtype(1)).is_err());
}

#[derive(Debug)]
struct Erased<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Erased<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let outcome = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(input));
        outcome.map(Self).map_err(serde::de::Error::custom)
    }
}

#[test]
fn bytes_pass_through_erased_serde() {
    let (marked, plain) = (ByteBuf::from([0, 255, 7]), vec![0u8, 255, 7]);
    for value in [&marked as &dyn erased_serde::Serialize, &plain] {
        assert_eq!(convert::<Erased<ByteBuf>>(&value).unwrap().0, plain);
        assert_eq!(convert::<Erased<Vec<u8>>>(&value).unwrap().0, plain);
    }
}

#[test]
fn erased_serde_hides_that_a_json_value_takes_no_bytes() {
    let bytes = ByteBuf::from([0, 255]);
    assert_eq!(convert::<serde_json::Value>(&bytes).unwrap(), serde_json::json!([0, 255]));
    let error = convert::<Erased<serde_json::Value>>(&bytes).unwrap_err();
    assert!(error.to_string().contains("byte array"), "{error}");
}
