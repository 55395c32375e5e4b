//! The field adapters: exact bits in the compact format, and ordinary values in all others.

#![cfg(feature = "alloc")]

use std::collections::BTreeSet;
use std::fmt::Debug;

use gelasia::int::Code;
use gelasia::{ErrorKind, from_slice, to_vec, with};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// A value in a struct that gives it an adapter.
macro_rules! adapted {
    ($adapter:literal, $type:ty, $value:expr) => {{
        #[derive(Serialize, Deserialize, PartialEq, Debug)]
        struct Field(#[serde(with = $adapter)] $type);
        Field($value)
    }};
}

/// The short message whose bit lane is `bits`.
fn message(bits: &str) -> Vec<u8> {
    let digits = bits.replace(' ', "");
    let byte = |digits: &[u8]| digits.iter().zip((0..8).rev()).map(|(digit, shift)| (digit - b'0') << shift).sum();
    let body = digits.as_bytes().chunks(8).rev().map(byte);
    [body.len() as u8].into_iter().chain(body).collect()
}

#[track_caller]
fn assert_bytes<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, bytes: &[u8]) {
    assert_eq!(to_vec(&value).unwrap(), bytes);
    assert_eq!(gelasia::to_slice(&value, &mut vec![0; bytes.len()]).unwrap(), bytes);
    assert_eq!(gelasia::serialized_size(&value).unwrap(), bytes.len());
    assert_eq!(from_slice::<T>(bytes).unwrap(), value);
}

#[track_caller]
fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_eq!(from_slice::<T>(&to_vec(&value).unwrap()).unwrap(), value);
}

/// Reads `bytes` as the type of `_like`, which must fail.
fn refusal<T: DeserializeOwned + Debug>(_like: T, bytes: &[u8]) -> gelasia::Error {
    from_slice::<T>(bytes).unwrap_err()
}

#[test]
fn each_adapter_writes_exactly_its_bits() {
    assert_bytes(adapted!("with::Base::<3>", u32, 24), &message("10 001 00000"));
    assert_bytes(adapted!("with::Base::<0>", i8, -1), &message("1 0"));
    assert_bytes(adapted!("with::Offset::<2020>", u16, 2026), &message("10 1 000"));
    assert_bytes(adapted!("with::Offset::<-40, 3>", i16, -43), &message("1 0 010"));
    assert_bytes(adapted!("with::Base::<3>", Option<u8>, Some(5)), &message("1 0 101"));
    assert_bytes(adapted!("with::Base::<3>", Option<u8>, None), &message("0"));
    assert_bytes(adapted!("with::Base::<2>", Vec<u64>, vec![1, 3]), &message("10000 001 011"));
    assert_bytes(adapted!("with::Fixed", i16, -2), &[2, 0xfe, 0xff]);
    assert_bytes(adapted!("with::Fixed", usize, 1), &[8, 1, 0, 0, 0, 0, 0, 0, 0]);
    assert_bytes(adapted!("with::Differences::<2>", Vec<i32>, vec![-3, -3, 0]), &message("10001 110000 000 011"));
    assert_bytes(adapted!("with::Differences::<2>", BTreeSet<u8>, [3, 1].into()), &message("10000 01 010"));
    assert_bytes(adapted!("with::Differences::<2>", Vec<u8>, vec![]), &message("00"));
    assert_bytes(adapted!("with::unary::Standard::<6>", u8, 5), &message("011111"));
    assert_bytes(adapted!("with::unary::Spatial::<6>", i64, 5), &message("010000"));
    assert_bytes(adapted!("with::unary::Spread::<7, 3>", u32, 5), &message("1110000"));
    assert_bytes(adapted!("with::unary::Increasing::<11>", u16, 48), &message("00011111100"));
    assert_bytes(adapted!("with::unary::Fixed::<11, 2>", u128, 46), &message("00001100001"));
    assert_bytes(adapted!("with::unary::Spatial::<200>", u8, 200), &message(&format!("1{}", "0".repeat(199))));
}

#[test]
fn fields_share_bytes_with_their_neighbours() {
    assert_bytes((true, adapted!("with::Base::<3>", u32, 5), 1u16, true), &message("1 0101 01 1"));
}

#[test]
fn every_integer_type_round_trips_at_its_ends() {
    macro_rules! check {
        ($($type:ty)+) => {$(
            let ends = vec![<$type>::MIN, 0, 0, 1, <$type>::MAX];
            assert_round_trip(adapted!("with::Base::<0>", Vec<$type>, ends.clone()));
            assert_round_trip(adapted!("with::Base::<127>", Vec<$type>, ends.clone()));
            assert_round_trip(adapted!("with::Offset::<100, 5>", $type, <$type>::MAX));
            assert_round_trip(adapted!("with::Fixed", Vec<$type>, ends.clone()));
            assert_round_trip(adapted!("with::Differences::<4>", Vec<$type>, ends));
            assert_round_trip(adapted!("with::Differences::<0>", Vec<$type>, vec![<$type>::MIN, <$type>::MAX]));
            assert_round_trip(adapted!("with::unary::Increasing::<16>", $type, 127));
        )+};
    }
    check!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
}

#[test]
fn a_slice_is_written_as_its_vector_is() {
    #[derive(Serialize)]
    struct Borrowed<'a>(#[serde(with = "with::Differences::<2>")] &'a [u32], #[serde(with = "with::Fixed")] &'a [u16]);
    let owned = (adapted!("with::Differences::<2>", Vec<u32>, vec![7, 9]), adapted!("with::Fixed", Vec<u16>, vec![1]));
    assert_bytes(owned, &to_vec(&Borrowed(&[7, 9], &[1])).unwrap());
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Adapted {
    #[serde(with = "with::Base::<7>")]
    base: i32,
    name: String,
    #[serde(with = "with::Offset::<1_700_000_000, 20>")]
    time: Option<u64>,
    #[serde(with = "with::Fixed")]
    id: u64,
    #[serde(with = "with::Differences::<3>")]
    hits: Vec<u32>,
    #[serde(with = "with::unary::Fixed::<11, 2>")]
    level: u8,
}

#[derive(Serialize)]
struct Plain {
    base: i32,
    name: String,
    time: Option<u64>,
    id: u64,
    hits: Vec<u32>,
    level: u8,
}

fn twins() -> (Adapted, Plain) {
    let (base, time, id, level) = (-100, Some(1_700_000_500), u64::MAX - 5, 43);
    let (name, hits) = (String::from("probe"), vec![900, 903, 903, 2000]);
    (
        Adapted { base, name: name.clone(), time, id, hits: hits.clone(), level },
        Plain { base, name, time, id, hits, level },
    )
}

#[test]
fn json_and_postcard_see_ordinary_values() {
    let (adapted, plain) = twins();
    let json = serde_json::to_string(&plain).unwrap();
    assert_eq!(serde_json::to_string(&adapted).unwrap(), json);
    assert_eq!(serde_json::from_str::<Adapted>(&json).unwrap(), adapted);

    let bytes = postcard::to_allocvec(&plain).unwrap();
    assert_eq!(postcard::to_allocvec(&adapted).unwrap(), bytes);
    assert_eq!(postcard::from_bytes::<Adapted>(&bytes).unwrap(), adapted);
}

#[test]
fn the_described_format_sees_ordinary_values() {
    let (adapted, plain) = twins();
    let bytes = gelasia::described::to_vec(&plain).unwrap();
    assert_eq!(gelasia::described::to_vec(&adapted).unwrap(), bytes);
    assert_eq!(gelasia::described::from_slice::<Adapted>(&bytes).unwrap(), adapted);
}

/// Goes through erased-serde.
#[derive(PartialEq, Debug)]
struct Erased<T>(T);

impl<T: Serialize> Serialize for Erased<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        erased_serde::serialize(&self.0, serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Erased<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut erased = <dyn erased_serde::Deserializer>::erase(deserializer);
        erased_serde::deserialize(&mut erased).map(Self).map_err(serde::de::Error::custom)
    }
}

/// Goes through serde_path_to_error.
#[derive(PartialEq, Debug)]
struct Tracked<T>(T);

impl<T: Serialize> Serialize for Tracked<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_path_to_error::serialize(&self.0, serializer).map_err(serde::ser::Error::custom)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Tracked<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_path_to_error::deserialize(deserializer).map(Self).map_err(serde::de::Error::custom)
    }
}

#[test]
fn wrappers_change_no_byte() {
    let bytes = to_vec(&twins().0).unwrap();
    assert!(bytes.len() < to_vec(&twins().1).unwrap().len());
    assert_bytes(Erased(twins().0), &bytes);
    assert_bytes(Tracked(twins().0), &bytes);
    assert_bytes(Erased(Tracked(twins().0)), &bytes);
    assert_eq!(postcard::to_allocvec(&Erased(twins().0)).unwrap(), postcard::to_allocvec(&twins().1).unwrap());
}

#[test]
fn a_value_outside_the_code_is_refused_when_writing() {
    for (outcome, words) in [
        (to_vec(&adapted!("with::Offset::<10>", u8, 9)), "9 is out of range: this unsigned code starts at 10"),
        (to_vec(&adapted!("with::Differences::<1>", Vec<u8>, vec![1, 5, 4])), "4 at index 2 follows 5"),
        (to_vec(&adapted!("with::unary::Standard::<6>", u8, 6)), "ends at 5"),
        (to_vec(&adapted!("with::unary::Standard::<6>", i8, -1)), "counts from 0 to 5"),
        (to_vec(&adapted!("with::unary::Fixed::<6, 1>", u8, 0)), "k of at least 2"),
    ] {
        let error = outcome.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidValue);
        assert!(error.to_string().contains(words), "{error}");
    }
    let error = gelasia::to_slice(&adapted!("with::Fixed", u64, 0), &mut [0; 8]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BufferFull);
}

#[test]
fn bad_bits_are_refused_when_reading() {
    for (error, words) in [
        (refusal(adapted!("with::Offset::<255>", u8, 0), &message("01")), "256 is out of range for u8"),
        (refusal(adapted!("with::Differences::<8>", Vec<i8>, vec![]), &message("10000 001 0 01111111")), "1 + 127"),
        (refusal(adapted!("with::unary::Spatial::<6>", u8, 0), &message("000101")), "not a word of the spatial"),
        (refusal(adapted!("with::unary::Increasing::<24>", u8, 0), &message(&"1".repeat(24))), "300 is out of range"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_huge_claim_fails_at_the_end_of_the_input() {
    let cut_short = from_slice::<u16>(&[0]).unwrap_err().kind();
    let claim = Code::UNSIGNED.spell(usize::MAX / 32).unwrap();
    assert_eq!(refusal(adapted!("with::Differences::<0>", Vec<u128>, vec![]), &message(&claim)).kind(), cut_short);
    assert_eq!(refusal(adapted!("with::Fixed", Vec<u64>, vec![]), &message(&claim)).kind(), cut_short);
    assert_eq!(refusal(adapted!("with::unary::Spatial::<4_000_000_000>", u8, 0), &[1, 0]).kind(), cut_short);
    #[cfg(feature = "bigint")]
    assert_eq!(
        refusal(adapted!("with::Big", num_bigint::BigUint, 0u8.into()), &message(&format!("1{claim}"))).kind(),
        cut_short
    );
}

#[test]
fn damaged_messages_are_refused_or_write_back_the_same() {
    let (mut rng, bytes) = (ChaCha8Rng::seed_from_u64(4), to_vec(&twins().0).unwrap());
    let mut accepted = 0;
    for _ in 0..10_000 {
        let mut damaged = bytes.clone();
        (0..2).for_each(|_| damaged[rng.random_range(1..bytes.len())] ^= 1 << rng.random_range(0..8));
        if let Ok(value) = from_slice::<Adapted>(&damaged) {
            assert_eq!(to_vec(&value).unwrap(), damaged);
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}

#[test]
#[cfg(feature = "bigint")]
fn big_integers_have_their_code_here_and_their_own_form_elsewhere() {
    use num_bigint::{BigInt, BigUint};

    let number = -(BigInt::from(3).pow(200));
    let field = || adapted!("with::Big", BigInt, number.clone());
    assert_bytes(field(), &message(&Code::SIGNED.spell(&number).unwrap()));
    assert_eq!(serde_json::to_string(&field()).unwrap(), serde_json::to_string(&number).unwrap());
    assert_eq!(postcard::to_allocvec(&field()).unwrap(), postcard::to_allocvec(&number).unwrap());
    assert_bytes(adapted!("with::Big", BigUint, 625u32.into()), &to_vec(&625u32).unwrap());
    assert_round_trip(adapted!(
        "with::Offset::<7, 64>",
        Vec<BigUint>,
        vec![BigUint::from(1u8) << 131_072u32, 7u8.into()]
    ));
}

#[test]
fn a_secret_has_the_bytes_of_the_bare_value() {
    type Bare = (Option<String>, Vec<u32>);
    let bare: Bare = (Some("hunter2".into()), vec![1, 300]);
    let secret = adapted!("with::Secret", Bare, bare.clone());
    let json = serde_json::to_string(&secret).unwrap();
    assert_eq!(json, serde_json::to_string(&bare).unwrap());
    assert_eq!(secret, serde_json::from_str(&json).unwrap());
    assert_eq!(secret, gelasia::described::from_slice(&gelasia::described::to_vec(&secret).unwrap()).unwrap());
    assert_bytes(secret, &to_vec(&bare).unwrap());
}
