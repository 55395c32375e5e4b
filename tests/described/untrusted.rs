//! What a stranger can make a server do under `Limits::untrusted`.

use gelasia::{ErrorKind, Limits};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::allocator::measure;
use crate::modes::Mode;
use crate::tree::{Tree, number, text};

const SIZE: usize = 1024;
const LIMITS: Limits = Limits::untrusted(SIZE);

/// The bytes that `Value` may allocate for each byte of the limit.
const ALLOCATED_PER_BYTE: usize = 12 << 10;

struct Times<'a>(usize, &'a Tree);

impl Serialize for Times<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(std::iter::repeat_n(self.1, self.0))
    }
}

/// The largest count that `fits`, which 0 does.
fn most(fits: impl Fn(usize) -> bool) -> usize {
    (0..16).rev().fold(0, |count, bit| if fits(count | 1 << bit) { count | 1 << bit } else { count })
}

#[test]
fn a_bomb_is_refused_and_ordinary_messages_pass() {
    let ordinary =
        |id: u32| json!({ "id": id, "tags": ["a", "b"], "text": "hello ".repeat(40), "zeros": vec![0; 200] });
    for mode in Mode::all() {
        for bomb in [mode.write(&vec![(); 500_000]).unwrap(), mode.write(&vec!["w".repeat(500); 2000]).unwrap()] {
            assert_eq!(mode.read_under::<Value>(&bomb, LIMITS).unwrap_err().kind(), ErrorKind::Expansion);
        }
        let stream = mode.stream_of((0..100).map(ordinary));
        assert!(mode.reader::<Value>(&stream).with_limits(LIMITS).map(Result::unwrap).eq((0..100).map(ordinary)));
    }
}

#[test]
fn the_most_that_one_message_makes_a_value_allocate() {
    // A map of one entry takes a whole node of a B-tree, and a name is copied for nothing.
    let name = || "k".repeat(64);
    let maps = |leaf| (0..60).fold(leaf, |inner, _| Tree::Struct("S", vec![(name(), inner)]));
    let variants = |leaf| (0..60).fold(leaf, |inner, _| Tree::Variant(name(), Some(Box::new(inner))));
    let shapes = [
        ("nulls", Tree::Unit),
        ("lists", (0..60).fold(Tree::Unit, |inner, _| Tree::Tuple(vec![inner]))),
        ("strings", text("w".repeat(500))),
        ("bytes", Tree::Bytes(vec![0; 100])),
        ("long keys", (0..60).fold(Tree::Unit, |inner, _| Tree::Map(vec![(text("k".repeat(70)), inner)]))),
        ("maps", maps(Tree::Unit)),
        ("maps of strings", maps(text("w".repeat(700)))),
        ("variants", variants(Tree::Unit)),
        ("variants of strings", variants(text("w".repeat(1900)))),
        ("variants of bytes", variants(Tree::Bytes(vec![0; 110]))),
    ];
    let mut worst = 0;
    for mode in [Mode::Version1, Mode::Version2, Mode::Version3] {
        for (label, shape) in &shapes {
            // An earlier message pays for the names.
            let (mut sender, mut receiver, mut frame) =
                (mode.sender().with_limits(LIMITS), mode.receiver().with_limits(LIMITS), Vec::new());
            if sender.encode(&Times(1, shape), &mut frame).is_err() {
                continue;
            }
            receiver.decode::<Value>(&frame).unwrap();
            let count = most(|count| sender.clone().encode(&Times(count, shape), &mut Vec::new()).is_ok());
            let frame = crate::modes::frame(&mut sender, &Times(count, shape));
            let peak = measure(|| receiver.decode::<Value>(&frame).unwrap()).1.peak;
            println!("{mode:?}, {label}: {} bytes for each byte of the limit", peak / SIZE);
            worst = worst.max(peak / SIZE);
        }
    }
    assert!((ALLOCATED_PER_BYTE / 2..=ALLOCATED_PER_BYTE).contains(&worst), "{worst}");
}

#[test]
fn the_most_work_that_a_stream_of_tiny_messages_causes() {
    // The shortest message has one byte of header and one of body, and stands for at most this many steps.
    let steps = SIZE + 32;
    let shapes = [(Tree::Unit, 1, steps), (number(0), 1, steps), (text("w".repeat(512)), 512, 16 * steps)];
    for mode in [Mode::Version1, Mode::Version2, Mode::Version3] {
        for (shape, weight, bound) in &shapes {
            let settled_size = |count: usize| {
                let (mut sender, mut receiver) =
                    (mode.sender().with_limits(LIMITS), mode.receiver().with_limits(LIMITS));
                (0..12).try_fold(0, |_, _| {
                    let mut frame = Vec::new();
                    sender.encode(&Times(count, shape), &mut frame).ok()?;
                    assert_eq!(receiver.decode::<Vec<serde::de::IgnoredAny>>(&frame).unwrap().len(), count);
                    Some(frame.len())
                })
            };
            let per_byte = |size: usize| {
                weight * most(|count| count < 2 * steps && settled_size(count).is_some_and(|len| len <= size)) / size
            };
            let worst = (2..6).map(per_byte).max().unwrap();
            println!("{mode:?}: {worst} values or bytes of text for each byte received, in values of {weight}");
            assert!((1..=bound / 2).contains(&worst), "{worst}");
        }
    }
}
