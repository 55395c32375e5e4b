//! Input that is cut, padded, of another type or made to be expensive.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use gelasia::ErrorKind::{
    Expansion, InvalidUtf8, InvalidValue, Malformed, OutOfRange, TooDeep, TrailingBytes, Truncated,
};
use gelasia::{from_reader, from_slice, take_from_slice, to_vec};
use serde::de::{DeserializeOwned, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_bytes::{ByteBuf, Bytes};

use crate::allocator::measure;
use crate::check::{fails, read_as, same};
use crate::twin;
use crate::values::{Repeated, Value};

#[test]
fn a_byte_after_the_message_is_refused_or_returned() {
    let bytes = [0x02, 0xc0, 0xc2, 0x07];
    assert_eq!(fails(from_slice::<u32>(&bytes), TrailingBytes, &["take_from_slice"]).offset(), Some(3));
    assert_eq!(take_from_slice::<u32>(&bytes).unwrap(), (25, &[0x07][..]));
}

#[test]
fn a_struct_read_as_its_first_field_leaves_the_lanes_apart() {
    fails(read_as::<u32>(&(25u32, "hi")), Malformed, &["lanes do not meet"]);
    fails(read_as::<u8>(&(1u8, 2u8)), Malformed, &["lanes do not meet"]);
    fails(read_as::<bool>(&(true, true)), Malformed, &["lanes do not meet", "padding"]);
    fails(read_as::<()>(&0u32), Malformed, &["lanes do not meet"]);
}

#[test]
fn a_type_that_wants_more_than_the_message_has_is_refused() {
    fails(read_as::<(u8, u8)>(&1u8), Malformed, &[]);
    fails(read_as::<(u8, bool)>(&1u8), Malformed, &[]);
    fails(read_as::<f64>(&1f32), Malformed, &[]);
    fails(read_as::<bool>(&()), Malformed, &[]);
    fails(read_as::<[bool; 9]>(&true), Malformed, &[]);
    fails(read_as::<[u64; 32]>(&0u64), Malformed, &[]);
    // What follows the message is not the message's to take.
    fails(take_from_slice::<(u8, u8)>(&[1, 7, 1, 7]), Malformed, &[]);
}

#[test]
fn every_bit_of_padding_must_be_zero() {
    for bit in 0..7 {
        fails(from_slice::<bool>(&[1, 0x80 | 1 << bit]), Malformed, &["padding"]);
        let mut message = to_vec(&"x".repeat(126)).unwrap();
        message[2] |= 1 << bit;
        fails(from_slice::<&str>(&message), Malformed, &["header", "padding"]);
    }
}

#[test]
fn a_header_is_not_believed() {
    for body_len in [1, 127, 128, 1 << 20, 1 << 40, 1 << 60] {
        let header = twin::header(body_len);
        let size = (header.len() as u64 + body_len).to_string();
        let error = from_slice::<()>(&header).unwrap_err();
        // A size beyond `usize` is too large before it is cut short.
        assert!(error.kind() == Truncated || usize::try_from(body_len).is_err(), "{error}");
        assert!(error.to_string().contains(&size), "{error}");
    }
    fails(from_slice::<()>(&[0xff; 40]), Malformed, &["0xff"]);
    fails(from_slice::<()>(&twin::header(1 << 62)), Malformed, &[]);
}

#[test]
fn a_code_for_more_than_128_bits_is_refused() {
    for len in [1, 2, 7, 8, 9, 40, 300] {
        let message = twin::framed(&vec![0xff; len]);
        for error in [from_slice::<u64>(&message).unwrap_err(), from_slice::<i128>(&message).unwrap_err()] {
            assert!(matches!(error.kind(), OutOfRange | Malformed), "{error:?}");
        }
    }
    let mut past_the_largest = to_vec(&u128::MAX).unwrap();
    past_the_largest[1] += 4;
    fails(from_slice::<u128>(&past_the_largest), OutOfRange, &[]);
}

fn refused_cheaply<T: DeserializeOwned>(counts: impl Serialize, kind: gelasia::ErrorKind) {
    let message = to_vec(&counts).unwrap();
    let (results, usage) = measure(|| [from_slice::<T>(&message), from_reader(&message[..])]);
    results.into_iter().for_each(|result| drop(fails(result, kind, &[])));
    assert!(usage.peak < 16 << 10, "{} bytes of input took {usage:?}", message.len());
}

#[test]
fn a_huge_count_costs_little() {
    const HUGE: u64 = 1 << 60;
    refused_cheaply::<Vec<u64>>(HUGE, Expansion);
    refused_cheaply::<Vec<u8>>(HUGE, Expansion);
    refused_cheaply::<Vec<()>>(HUGE, Expansion);
    refused_cheaply::<BTreeMap<(), ()>>(HUGE, Expansion);
    refused_cheaply::<Vec<Vec<Vec<u64>>>>([1, 1, HUGE], Expansion);
    refused_cheaply::<Vec<Vec<u64>>>([HUGE, HUGE], Expansion);
    refused_cheaply::<Vec<()>>(u64::MAX, Expansion);
    refused_cheaply::<String>(HUGE, Malformed);
    refused_cheaply::<ByteBuf>(u64::MAX, Malformed);
}

#[test]
fn a_count_within_the_budget_reserves_no_more_than_the_input_could_fill() {
    refused_cheaply::<Vec<u64>>(1_000_000u64, Malformed);
    refused_cheaply::<Vec<Vec<Vec<f64>>>>([300_000u64; 3], Malformed);
    refused_cheaply::<std::collections::HashMap<u8, u8>>(1_000_000u64, Malformed);
}

#[test]
fn empty_elements_share_one_budget() {
    same(&vec![(); 32]);
    fails(read_as::<Vec<Vec<()>>>(&[2u64, 600_000, 600_000]), Expansion, &["with_max_expansion"]);
}

#[test]
fn deep_nesting_is_an_error_on_a_small_stack() {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Options(#[expect(dead_code)] Option<Box<Options>>);
    #[derive(Deserialize)]
    struct Newtypes(#[expect(dead_code)] Box<Newtypes>);
    #[derive(Deserialize)]
    struct Structs {
        _next: Box<Structs>,
    }
    #[derive(Deserialize)]
    #[expect(dead_code)]
    enum Variants {
        Newtype(Box<Variants>),
        Tuple(Box<Variants>, ()),
        Struct { next: Box<Variants> },
    }
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Sequences(#[expect(dead_code)] Vec<Sequences>);
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Maps(#[expect(dead_code)] BTreeMap<(), Maps>);

    fn check<T: DeserializeOwned>(level: impl Serialize) {
        let message = to_vec(&Repeated(level, 100_000)).unwrap();
        let read = move || drop(fails(from_slice::<T>(&message), TooDeep, &["256", "with_max_depth"]));
        std::thread::Builder::new().stack_size(2 << 20).spawn(read).unwrap().join().unwrap();
    }
    check::<Options>(true);
    check::<Newtypes>(());
    check::<Structs>(());
    (0..3u16).for_each(check::<Variants>);
    check::<Sequences>(1u16);
    check::<Maps>(1u16);
    // `Value::List` of one element: a type with many variants has large stack frames.
    check::<Value>((16u16, 1u16));
}

#[test]
fn bad_utf8_deep_in_a_value_has_its_offset() {
    let value = (1.5f64, vec![Some(BTreeMap::from([("key", Bytes::new(b"ab\xffcd"))]))]);
    let read = read_as::<(f64, Vec<Option<BTreeMap<String, String>>>)>(&value);
    assert_eq!(fails(read, InvalidUtf8, &["UTF-8", "at byte 14"]).offset(), Some(1 + 8 + 3 + 2));
}

#[test]
fn the_words_of_a_type_survive_with_an_offset() {
    let error = fails(read_as::<(String, NonZeroU32)>(&("abc", 0u32)), InvalidValue, &["expected a nonzero u32"]);
    assert_eq!(error.offset(), Some(4));
    let error = fails(read_as::<(u8, Result<(), ()>)>(&(0u8, 2u32)), InvalidValue, &["2"]);
    assert_eq!(error.offset(), Some(2));
}

#[test]
fn elements_that_a_visitor_leaves_are_an_error() {
    struct First;
    impl<'de> Visitor<'de> for First {
        type Value = Self;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a sequence")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Self, A::Error> {
            elements.next_element::<u8>().map(|_| Self)
        }
    }
    impl<'de> Deserialize<'de> for First {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_seq(Self)
        }
    }
    // The element that is left would pass for the next field.
    fails(read_as::<(First, u8)>(&vec![1u8, 2]), InvalidValue, &["1 more element"]);
}

#[test]
fn a_fault_that_the_type_swallows_still_fails_the_message() {
    struct Lenient;
    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            Ok(f64::deserialize(deserializer).map_or(Self, |_| Self))
        }
    }
    fails(read_as::<(Lenient, u8)>(&1u8), Malformed, &["ignored"]);
}

#[test]
fn another_type_is_named_as_the_cause() {
    fails(read_as::<u8>(&(1u8, 2u8)), Malformed, &["the type read is not the type written", "described format"]);
}

#[test]
fn the_deepest_value_takes_half_a_stack_of_2_mib() {
    let value = (0..127).fold(Value::Nothing, |inner, _| Value::List(vec![inner]));
    let round_trip = || assert!(from_slice::<Value>(&to_vec(&value).unwrap()).unwrap() == value);
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(1 << 20).spawn_scoped(scope, round_trip).unwrap().join().unwrap();
    });
}
