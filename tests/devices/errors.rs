//! An error names its cause and its place, with or without an allocator.

use gelasia::ErrorKind::{self, BufferFull, Damaged, InvalidUtf8, InvalidValue, Malformed, OutOfRange, TooDeep};
use gelasia::{Deserializer, Error, Limits, Options, from_slice, from_slice_with_limits};
use serde::de::{Deserialize, Error as _};

use crate::{checked, plain};

#[track_caller]
fn says<T>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("it should fail");
    assert_eq!((error.kind(), &*error.to_string()), (kind, words));
}

#[test]
fn a_fault_deep_in_a_value_arrives_with_its_figures() {
    let words = "70000 is out of range for u16 (at byte 2)";
    says(from_slice::<(u8, Option<(u16,)>)>(&plain((1u8, Some(70_000u32)))), OutOfRange, words);
    says(from_slice::<i16>(&plain(-40_000)), OutOfRange, "-40000 is out of range for i16 (at byte 1)");
    let words = "the value needs 8 more bytes, and the message has 4 (at byte 1)";
    says(from_slice::<[f64; 1]>(&plain(1.5f32)), Malformed, words);
    says(<[f64; 1]>::deserialize(&mut Deserializer::new(&plain(1.5f32)).unwrap()), Malformed, words);
    let bytes = plain(serde_bytes::Bytes::new(b"ok\xff"));
    says(from_slice::<&str>(&bytes), InvalidUtf8, "a string holds invalid UTF-8 (at byte 3)");
    let words = "the value nests past the depth limit of 1 levels (Limits::with_max_depth) (at byte 2)";
    says(from_slice_with_limits::<[[u8; 1]; 1]>(&plain(1u8), Limits::new().with_max_depth(1)), TooDeep, words);
}

#[test]
fn a_full_buffer_says_how_much_was_needed() {
    let words = "a buffer of 4 bytes cannot hold a message of at least 5";
    says(gelasia::to_slice(&1.5f32, &mut [0; 4]), BufferFull, words);
}

#[test]
fn a_link_places_damage_and_a_wrong_type() {
    let mut receiver = Options::compact().checked().device_receiver([0; 64]);
    receiver.feed(&[&checked(1u8)[..], b"noise", &checked(70_000u32)].concat());
    assert_eq!(receiver.receive().unwrap().ok(), Some(1u8));
    let words = "damaged data: no checked message starts here (message 2, at byte 10, 5 bytes skipped)";
    says(receiver.receive::<u16>().unwrap(), Damaged, words);
    let words = "70000 is out of range for u16 (message 3, at byte 24, 13 bytes skipped)";
    says(receiver.receive::<u16>().unwrap(), OutOfRange, words);
}

#[test]
fn an_error_that_the_type_swallows_still_fails_the_message() {
    struct Lenient;
    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            _ = u16::deserialize(deserializer);
            Ok(Self)
        }
    }
    let words = "the type ignored an error in the message (number out of range) (at byte 1)";
    says(from_slice::<Lenient>(&plain(70_000u32)), Malformed, words);
    says(from_slice::<(Lenient, f64)>(&plain(70_000u32)), Malformed, words);
}

#[test]
fn an_unknown_variant_is_named() {
    #[derive(serde::Deserialize)]
    enum Side {
        Buy,
        Sell,
    }
    let found = if cfg!(gelasia_small) { "7" } else { "integer `7`" };
    let words = format!("invalid value: {found}, expected variant index 0 <= i < 2 (at byte 1)");
    says(from_slice::<Side>(&plain(7u32)), InvalidValue, &words);
}

#[test]
fn a_types_own_words_are_escaped_and_cut_between_characters() {
    assert_eq!(Error::custom("a\nb\x1b").to_string(), r"a\nb\u{1b}");
    let kept = match (cfg!(feature = "alloc"), cfg!(gelasia_small)) {
        (true, _) => 4096,
        (false, false) => 110,
        (false, true) => 54,
    };
    let long = format!("x{}", "é".repeat(3000));
    assert_eq!(Error::custom(&long).to_string(), long[..kept - 1]);
}
