//! Messages that no writer would send. They are made by splicing streams, so no test depends on exact bits.

use gelasia::{Error, ErrorKind, Limits};
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::allocator::measure;
use crate::modes::Mode;
use crate::traffic::request;
use crate::tree::Tree;
use crate::{letters, seeded};

/// Gives the last message of `foreign` to a receiver that has read `own`.
fn spliced(own: &[String], foreign: &[String]) -> Result<String, Error> {
    let mut receiver = Mode::Version2.receiver();
    Mode::Version2.frames_of(own).iter().for_each(|frame| _ = receiver.decode::<IgnoredAny>(frame).unwrap());
    receiver.decode(Mode::Version2.frames_of(foreign).last().unwrap())
}

#[track_caller]
fn assert_some_fail(outcomes: impl Iterator<Item = Result<String, Error>>, kind: ErrorKind, words: &str) {
    let errors: Vec<Error> = outcomes.filter_map(Result::err).collect();
    assert!(errors.iter().any(|error| error.kind() == kind && error.to_string().contains(words)), "{errors:#?}");
}

#[test]
fn a_copy_outside_the_window() {
    let long = letters(&mut seeded(0), 250);
    let outcomes =
        (0..20).map(|start| spliced(&[long[..200].into()], &[long.clone(), format!("{}.", &long[start..60])]));
    assert_some_fail(outcomes, ErrorKind::Malformed, "outside the window");
}

#[test]
fn a_copy_that_leaves_half_a_character() {
    let line = |end: &str| format!("abcdefghijklmnopqrstuvw{end}");
    let outcomes = [spliced(&[line("xé~")], &[line("üü"), line("ü and more")])];
    assert_some_fail(outcomes.into_iter(), ErrorKind::InvalidUtf8, "UTF-8");
}

#[test]
fn a_hole_that_overflows() {
    let countdown =
        |from: u32, len: u32| (0..len).map(|step| format!("left: {}", from - step * 10)).collect::<Vec<_>>();
    let below_zero = (20..60).map(|len| spliced(&countdown(len * 10 - 7, len), &countdown(len * 10 + 3, len + 1)));
    assert_some_fail(below_zero, ErrorKind::Malformed, "overflows its hole");

    let minutes =
        |from: u32, len: u32| (from..from + len).map(|at| format!("9999-12-31T23:{at:02}")).collect::<Vec<_>>();
    let past_9999 = (20..59).map(|len| spliced(&minutes(60 - len, len), &minutes(59 - len, len + 1)));
    assert_some_fail(past_9999, ErrorKind::Malformed, "overflows its hole");
}

#[test]
fn a_small_message_that_expands_hugely() {
    let (mode, generous) = (Mode::Version2, Limits::new().with_max_expansion(usize::MAX));
    let bombs = [
        mode.write_under(&"a".repeat(1 << 20), generous),
        mode.write_under(&serde_bytes::ByteBuf::from(vec![0; 100_000]), generous),
        mode.write_under(&vec!["a".repeat(60_000); 20], generous),
        mode.write_under(&(0..1000).map(|index| format!("{} {index}", "a ".repeat(500))).collect::<Vec<_>>(), generous),
        mode.write_under(&vec![7; 100_000], generous),
    ];
    for bomb in bombs.map(Result::unwrap) {
        assert!(bomb.len() < 500 && mode.read::<IgnoredAny>(&bomb).is_ok(), "{}", bomb.len());
        let (error, usage) = measure(|| mode.read_under::<IgnoredAny>(&bomb, Limits::untrusted(1024)).unwrap_err());
        assert!(error.kind() == ErrorKind::Expansion && error.to_string().contains("with_max_expansion"), "{error}");
        assert!(usage.peak < 500_000, "{usage:?}");
    }
}

#[test]
fn the_writer_pads_what_expands_for_a_reader_with_the_same_limits() {
    let limits = Limits::new().with_max_expansion(10);
    for mode in Mode::compressing() {
        for len in (0..3000).step_by(149) {
            let lines = (0..len / 100).map(|index| format!("{} {index} 0x{index:08x}", "a ".repeat(200))).collect();
            let value: (String, Vec<u8>, Vec<u8>, Vec<String>) =
                ("a".repeat(len * 3), vec![0xff; len], vec![b'a'; len], lines);
            let bytes = mode.write_under(&value, limits).unwrap();
            assert!(mode.read_under::<Value>(&bytes, limits).unwrap() == serde_json::to_value(&value).unwrap());
            assert!(mode.read_under::<(String, Vec<u8>, Vec<u8>, Vec<String>)>(&bytes, limits).unwrap() == value);
        }
    }
}

#[test]
fn any_flipped_bit_gives_a_value_or_an_error_with_its_place() {
    let (mut accepted, mut refused) = (0, 0);
    for mode in Mode::compressing_for((0..100).map(request)) {
        let mut receiver = mode.receiver().with_limits(Limits::untrusted(1024));
        for frame in mode.frames_of((100..112).map(request)) {
            for bit in 8..frame.len() * 8 {
                let (mut damaged, mut copy) = (frame.clone(), receiver.clone());
                damaged[bit / 8] ^= 1 << (bit % 8);
                let (outcome, usage) = measure(|| copy.decode::<Tree>(&damaged));
                assert!(usage.peak < 2 << 20, "{usage:?}");
                match outcome {
                    Ok(_) => accepted += 1,
                    Err(error) => {
                        assert!(error.offset().is_some(), "{error}");
                        refused += 1;
                    }
                }
            }
            receiver.decode::<IgnoredAny>(&frame).unwrap();
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} {refused}");
}
