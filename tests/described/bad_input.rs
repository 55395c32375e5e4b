//! Limits, and bytes that are not what the reader expects.

use std::collections::BTreeMap;

use gelasia::described::{from_slice, from_slice_with_limits, take_from_slice, to_vec};
use gelasia::int::{BitWriter, Code};
use gelasia::io::Reader;
use gelasia::{ErrorKind, Limits};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use crate::allocator::measure;
use crate::attributes::data;
use crate::modes::Mode;
use crate::{next, stream_of};

#[track_caller]
fn assert_error<T>(result: gelasia::Result<T>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("an error");
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

/// A fresh message with no surprises, from the bits after its bit lane's first, as pairs of a base and a number.
fn message(codes: impl IntoIterator<Item = (u32, u64)>) -> Vec<u8> {
    let pack = |codes: &mut dyn Iterator<Item = (u32, u64)>| {
        let mut buffer = vec![0; 1 << 16];
        let mut writer = BitWriter::new(&mut buffer);
        codes.for_each(|(base, number)| Code::UNSIGNED.with_base(base).unwrap().write(&mut writer, number).unwrap());
        writer.finish().to_vec()
    };
    let mut lane = pack(&mut [(0, 0)].into_iter().chain(codes));
    lane.reverse();
    let body = [&[0xf8, b'G', 1], &lane[..], &[0xc0]].concat();
    [pack(&mut [(7, body.len() as u64)].into_iter()), body].concat()
}

/// The codes that open a sequence in a new slot. The four low bits of its length are zeros.
fn sequence(sixteens: u64) -> [(u32, u64); 6] {
    [(1, 3), (0, sixteens), (0, 0), (0, 0), (0, 0), (0, 0)]
}

const UNIT: (u32, u64) = (1, 12);

#[test]
fn a_few_bytes_that_claim_very_many_elements() {
    assert_eq!(from_slice::<Vec<()>>(&message(sequence(2).into_iter().chain([UNIT]))).unwrap().len(), 32);
    let flat = message(sequence(1 << 56).into_iter().chain([UNIT]));
    let nested = message([sequence(60_000); 100].concat());
    let ((), usage) = measure(|| {
        assert_error(from_slice::<Vec<()>>(&flat), ErrorKind::Expansion, "with_max_expansion");
        assert_error(from_slice::<Value>(&flat), ErrorKind::Expansion, "with_max_expansion");
        assert_error(from_slice::<IgnoredAny>(&flat), ErrorKind::Expansion, "with_max_expansion");
        assert!(from_slice::<Vec<Vec<Vec<u64>>>>(&nested).is_err());
    });
    assert!(usage.peak < 100_000, "{usage:?}");
}

#[test]
fn the_writer_pads_for_a_reader_with_the_same_limits() {
    for mode in Mode::all() {
        let word = "w".repeat(1000);
        for expansion in [0, 1, 100, 5000] {
            let limits = Limits::new().with_max_expansion(expansion);
            for count in (0..700).step_by(7).chain([20_000]) {
                let (units, words) = (vec![(); count], vec![&word[..]; count / 4]);
                let bytes = mode.write_under(&units, limits).unwrap();
                assert_eq!(mode.read_under::<Vec<()>>(&bytes, limits).unwrap(), units);
                assert!(bytes.len() <= 16 + count / 32, "{count} units in {} bytes", bytes.len());
                let bytes = mode.write_under(&words, limits).unwrap();
                assert_eq!(mode.receiver().with_limits(limits).decode::<Vec<&str>>(&bytes).unwrap(), words);
                if matches!(mode, Mode::Version1) {
                    assert_eq!(from_slice_with_limits::<Vec<&str>>(&bytes, limits).unwrap(), words);
                }
            }
            let mut writer = mode.writer().with_limits(limits);
            (0..300).for_each(|count| writer.write(&(vec![(); count], &word)).unwrap());
            let reader = mode.reader::<(Vec<()>, String)>(writer.get_ref()).with_limits(limits);
            assert!(reader.map(|message| message.unwrap().0.len()).eq(0..300));
        }
    }
}

#[test]
fn a_reader_with_lower_limits_refuses() {
    for mode in Mode::all() {
        let low = Limits::new().with_max_expansion(1000);
        for bytes in [mode.write(&vec![vec![(); 100]; 100]).unwrap(), mode.write(&vec!["w".repeat(1000); 900]).unwrap()]
        {
            assert!(mode.read::<Value>(&bytes).is_ok());
            assert_error(mode.read_under::<Value>(&bytes, low), ErrorKind::Expansion, "1000");
            assert_error(mode.read_under::<IgnoredAny>(&bytes, low), ErrorKind::Expansion, "1000");
        }
    }
}

#[test]
fn the_writer_refuses_at_once_what_no_message_could_pay_for() {
    for mode in Mode::all() {
        let mut writer = mode.writer();
        assert_error(writer.write(&[(); usize::MAX][..]), ErrorKind::TooLarge, "with_max_message_size");
    }
}

#[test]
fn a_type_cannot_swallow_a_fault_in_the_bytes() {
    struct Lenient;
    impl<'de> Deserialize<'de> for Lenient {
        fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            _ = Value::deserialize(input);
            Ok(Self)
        }
    }
    let mut stream = stream_of([["fine", "text"]; 2]);
    let place = stream.iter().position(|&byte| byte == b'x').unwrap();
    stream[place] = 0xff;
    let error = take_from_slice::<Vec<String>>(&stream).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::InvalidUtf8, Some(place as u64)));
    let mut reader = Reader::described(&stream[..]);
    assert_error(next::<Vec<Lenient>>(&mut reader), ErrorKind::Malformed, "ignored");
    assert_error(next::<Value>(&mut reader), ErrorKind::OutOfStep, "next restart");
}

#[test]
fn other_formats_and_versions_are_named() {
    for compact in [gelasia::to_vec(&()), gelasia::to_vec(&(1u32, "text")), gelasia::to_vec(&[true; 8])] {
        let compact = compact.unwrap();
        assert_error(from_slice::<Value>(&compact), ErrorKind::WrongFormat, "compact");
        assert_error(next::<Value>(&mut Reader::described(&compact[..])), ErrorKind::WrongFormat, "compact");
    }
    let first = to_vec("text").unwrap();
    let mut future = first.clone();
    future[3] = 4;
    assert_error(from_slice::<Value>(&future), ErrorKind::WrongFormat, "version 4");
    let appended = [&first[..], &future].concat();
    assert_error(Reader::<_, Value>::described(&appended[..]).nth(1).unwrap(), ErrorKind::WrongFormat, "version 4");
    assert_error(from_slice::<Value>(&stream_of(["text"; 2])[first.len()..]), ErrorKind::WrongFormat, "middle");
}

#[test]
fn cut_and_trailing_bytes() {
    for mode in Mode::all() {
        let bytes = mode.write(&("text", 1)).unwrap();
        (0..bytes.len())
            .for_each(|len| assert_error(mode.read::<Value>(&bytes[..len]), ErrorKind::Truncated, "truncated"));
        assert_error(mode.read::<Value>(&[&bytes[..], &[9]].concat()), ErrorKind::TrailingBytes, "");
    }
    let bytes = to_vec(&("text", 1)).unwrap();
    let longer = [&bytes[..], &[9]].concat();
    assert_error(from_slice::<Value>(&longer), ErrorKind::TrailingBytes, "take_from_slice");
    assert_eq!(take_from_slice::<Value>(&longer).unwrap().1, [9]);
}

/// Serializes as so many levels of one container, with no such value to build or drop.
#[derive(Clone, Copy)]
struct Nest(Through, u32);

#[derive(Clone, Copy, Debug)]
enum Through {
    Option,
    Newtype,
    Variant,
    Sequence,
    Map,
    Key,
}

impl Serialize for Nest {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let inner = Self(self.0, self.1.saturating_sub(1));
        match (self.0, self.1) {
            (_, 0) => out.serialize_none(),
            (Through::Option, _) => out.serialize_some(&inner),
            (Through::Newtype, _) => out.serialize_newtype_struct("Nest", &inner),
            (Through::Variant, _) => out.serialize_newtype_variant("Nest", 0, "next", &inner),
            (Through::Sequence, _) => out.collect_seq([inner]),
            (Through::Map, _) => out.collect_map([("next", inner)]),
            (Through::Key, _) => out.collect_map([(inner, ())]),
        }
    }
}

fn on_a_stack_of(bytes: usize, work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(bytes).spawn(work).unwrap().join().unwrap();
}

data! {
    struct Options(Option<Box<Options>>);
    struct Sequences(Option<Vec<Sequences>>);
    struct Maps(Option<BTreeMap<String, Maps>>);
    struct Structs { next: Option<Box<Structs>> }
    enum Variants { #[serde(rename = "next")] Next(Option<Box<Variants>>) }
    #[serde(untagged)]
    enum Buffered { End, More(Vec<Buffered>) }
}

fn nesting_is_limited<T: DeserializeOwned>(through: Through) {
    for mode in Mode::all() {
        let deepest = mode.write(&Nest(through, 256)).unwrap();
        assert_error(mode.write(&Nest(through, 257)), ErrorKind::TooDeep, "256 levels");
        assert_error(mode.write(&Nest(through, 100_000)), ErrorKind::TooDeep, "256 levels");
        assert!(mode.read::<T>(&deepest).is_ok() && mode.read::<IgnoredAny>(&deepest).is_ok(), "{through:?}");

        let (writing, far) = (mode.clone(), if matches!(mode, Mode::Version1) { 100_000 } else { 5000 });
        let written = std::thread::Builder::new().stack_size(1 << 29).spawn(move || {
            [257, far].map(|depth| writing.write_under(&Nest(through, depth), Limits::new().with_max_depth(depth)))
        });
        for bytes in written.unwrap().join().unwrap().map(Result::unwrap) {
            assert_error(mode.read::<T>(&bytes), ErrorKind::TooDeep, "with_max_depth");
            assert_error(mode.read::<IgnoredAny>(&bytes), ErrorKind::TooDeep, "with_max_depth");
            assert!(mode.read::<bool>(&bytes).is_err());
        }
    }
}

#[test]
fn the_depth_limit_fits_a_stack_of_2_mib() {
    on_a_stack_of(2 << 20, || {
        nesting_is_limited::<Options>(Through::Option);
        nesting_is_limited::<Sequences>(Through::Sequence);
        nesting_is_limited::<Buffered>(Through::Sequence);
        nesting_is_limited::<Maps>(Through::Map);
        nesting_is_limited::<Structs>(Through::Map);
        nesting_is_limited::<Variants>(Through::Variant);
        nesting_is_limited::<crate::tree::Tree>(Through::Key);
        for through in [Through::Option, Through::Sequence, Through::Map, Through::Variant] {
            nesting_is_limited::<Value>(through);
        }
    });
}

#[test]
fn wrappers_that_take_no_bytes_are_limited_too() {
    on_a_stack_of(2 << 20, || {
        for mode in Mode::all() {
            assert!(mode.write(&Nest(Through::Newtype, 32)).is_ok());
            assert_error(mode.write(&Nest(Through::Newtype, 33)), ErrorKind::TooDeep, "newtypes");
            assert_error(mode.write(&Nest(Through::Newtype, 100_000)), ErrorKind::TooDeep, "newtypes");
            assert_error(mode.read::<Options>(&mode.write(&1).unwrap()), ErrorKind::TooDeep, "newtypes");
        }
    });
}

#[test]
fn skipping_an_unknown_field_takes_no_stack() {
    #[derive(Serialize)]
    struct Sent {
        deep: Nest,
        after: u8,
    }
    data! { struct Known { after: u8 } }
    const LIMITS: Limits = Limits::new().with_max_depth(6000);
    for mode in Mode::all() {
        for through in [Through::Option, Through::Variant, Through::Sequence, Through::Map, Through::Key] {
            let mode = mode.clone();
            on_a_stack_of(1 << 28, move || {
                let bytes = mode.write_under(&Sent { deep: Nest(through, 5000), after: 7 }, LIMITS).unwrap();
                on_a_stack_of(128 << 10, move || {
                    assert_eq!(mode.read_under::<Known>(&bytes, LIMITS).unwrap().after, 7, "{through:?}");
                    assert_error(
                        mode.read_under::<bool>(&bytes, LIMITS),
                        ErrorKind::InvalidValue,
                        "expected a boolean",
                    );
                });
            });
        }
    }
}
