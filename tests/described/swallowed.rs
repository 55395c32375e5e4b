//! An error that a type swallows, or a panic that it catches, never changes a value.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use gelasia::Limits;
use serde::de::{SeqAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};
use serde_with::{DefaultOnError, serde_as};

use crate::modes::{Mode, frame};
use crate::random::Random;
use crate::tree::{number, record, text};

/// Panics without the noise of the panic hook.
#[derive(Debug)]
struct Panics;

impl Serialize for Panics {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        resume_unwind(Box::new(()))
    }
}

impl<'de> Deserialize<'de> for Panics {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        resume_unwind(Box::new(()))
    }
}

#[derive(Clone, Copy, Debug)]
enum Container {
    Sequence,
    Struct,
    Map,
}

/// Writes a part that panics, catches that, and goes on.
struct CatchesWriting<T>(Container, T);

impl<T: Serialize> Serialize for CatchesWriting<T> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Container::Sequence => {
                let mut elements = out.serialize_seq(None)?;
                _ = catch_unwind(AssertUnwindSafe(|| elements.serialize_element(&self.1)));
                elements.serialize_element("after").and_then(|()| elements.end())
            }
            Container::Struct => {
                let mut fields = out.serialize_struct("S", 2)?;
                _ = catch_unwind(AssertUnwindSafe(|| fields.serialize_field("lost", &self.1)));
                fields.serialize_field("kept", "after").and_then(|()| fields.end())
            }
            Container::Map => {
                let mut entries = out.serialize_map(None)?;
                _ = catch_unwind(AssertUnwindSafe(|| entries.serialize_entry("lost", &self.1)));
                entries.serialize_entry("kept", "after").and_then(|()| entries.end())
            }
        }
    }
}

#[test]
fn a_panic_caught_inside_serialize_fails_the_message() {
    fn check(mode: &Mode, value: &impl Serialize) {
        let (mut sender, mut receiver, mut output) = (mode.sender(), mode.receiver(), Vec::new());
        assert_eq!(receiver.decode::<String>(&frame(&mut sender, "before")).unwrap(), "before");
        assert!(sender.encode(value, &mut output).is_err(), "read as {:?}", receiver.decode::<Value>(&output));
        assert_eq!(receiver.decode::<String>(&frame(&mut sender, "after")).unwrap(), "after");
    }
    for mode in Mode::all() {
        for container in [Container::Sequence, Container::Struct, Container::Map] {
            println!("{container:?}");
            check(&mode, &CatchesWriting(container, Panics));
            check(&mode, &CatchesWriting(container, (1, "half", Panics)));
        }
    }
}

#[test]
fn a_panic_caught_inside_deserialize_changes_no_neighbour() {
    #[derive(Debug)]
    struct Catches<T>(Option<T>);
    impl<'de, T: Deserialize<'de>> Deserialize<'de> for Catches<T> {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            catch_unwind(AssertUnwindSafe(|| T::deserialize(input).map(Some))).unwrap_or(Ok(None)).map(Self)
        }
    }
    fn check<T: serde::de::DeserializeOwned>(part: impl Fn(bool) -> Value) {
        let value = |index: u32| (part(index.is_multiple_of(3)), index.is_multiple_of(2), index * index);
        for mode in Mode::all() {
            // Each round has a stream learn for longer before the panic.
            for fault in 0..12 {
                let mut receiver = mode.receiver();
                for (index, frame) in (0..).zip(mode.frames_of((0..14).map(value))) {
                    if index != fault {
                        let read = receiver.decode::<(Value, bool, u32)>(&frame);
                        assert!(read.map_or(index > fault, |read| read == value(index)), "{fault} {index}");
                    } else if let Ok((Catches(_), flag, square)) = receiver.decode::<(Catches<T>, bool, u32)>(&frame) {
                        assert_eq!((flag, square), (value(index).1, value(index).2), "{fault}");
                    }
                }
            }
        }
    }
    check::<Panics>(|flag| json!([flag, 5]));
    check::<(bool, Panics, u8)>(|flag| json!([flag, !flag, 5]));
    check::<Vec<Panics>>(|flag| json!([flag, !flag]));
    check::<BTreeMap<String, Panics>>(|flag| json!({ "a": flag, "b": !flag }));
    check::<Option<(Panics, bool)>>(|flag| json!([flag, !flag]));
}

#[serde_as]
#[derive(Deserialize, Debug)]
struct Lenient {
    before: u32,
    #[serde_as(as = "DefaultOnError")]
    middle: Vec<(u8, String)>,
    after: String,
}

#[test]
fn default_on_error_carries_on_past_any_well_formed_value() {
    let mut random = Random::new(1, 10);
    let row = |index: u32| {
        record([("before", number(index)), ("middle", random.tree(3)), ("after", text(format!("w{}", index % 9)))])
    };
    let rows: Vec<_> = (0..400).map(row).collect();
    for mode in Mode::all_for(&rows[..100]) {
        let read: Vec<Lenient> = mode.reader(&mode.stream_of(&rows)).collect::<Result<_, _>>().unwrap();
        assert!(
            read.iter().map(|row| (row.before, row.after.clone())).eq((0..400).map(|n| (n, format!("w{}", n % 9))))
        );
        assert!(read.iter().filter(|row| row.middle.is_empty()).count() > 350);
    }
}

#[test]
fn default_on_error_cannot_hide_a_limit() {
    let row = |middle: Value| json!({ "before": 1, "middle": middle, "after": "z" });
    let deep = (0..20).fold(json!(1), |inner, _| json!([inner]));
    for mode in Mode::all() {
        for (middle, limits) in
            [(deep.clone(), Limits::new().with_max_depth(8)), (json!(vec![(); 9000]), Limits::untrusted(200))]
        {
            let bytes = mode.write(&row(middle)).unwrap();
            assert!(mode.read::<Lenient>(&bytes).is_ok() && mode.read_under::<Lenient>(&bytes, limits).is_err());
        }
    }
}

/// Asks for elements until there are none, whatever the errors, as `VecSkipError` does.
#[derive(Debug)]
struct SkipsErrors(Vec<u8>);

thread_local!(static TRIES: Cell<u32> = const { Cell::new(0) });

impl<'de> Deserialize<'de> for SkipsErrors {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_seq(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for SkipsErrors {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut input: A) -> Result<Self, A::Error> {
        TRIES.set(0);
        while let Some(element) = input.next_element::<u8>().transpose() {
            self.0.extend(element);
            assert!(TRIES.replace(TRIES.get() + 1) < 20_000, "the sequence never ends");
        }
        Ok(self)
    }
}

#[test]
fn a_type_that_skips_bad_elements_gets_the_good_ones() {
    let mixed = json!([1, "two", 3, [4, { "five": 5 }], 600, null, 7]);
    assert_eq!(crate::convert::<(SkipsErrors, u8)>(&(mixed, 9)).unwrap().0.0, [1, 3, 7]);
}

#[test]
fn a_type_that_skips_bad_elements_ends_on_damaged_bytes() {
    let elements = || vec![number(1), text("two"), number(3), record([("k", number(4))]), number(5)];
    let mut refused = 0;
    for mode in Mode::all() {
        for list in [crate::tree::Tree::Seq(elements()), crate::tree::Tree::OpenSeq(elements())] {
            let sound = mode.write(&list).unwrap();
            for bit in 8..sound.len() * 8 {
                let mut bytes = sound.clone();
                bytes[bit / 8] ^= 1 << (bit % 8);
                let lenient = mode.read_under::<SkipsErrors>(&bytes, Limits::untrusted(1024));
                if mode.read_under::<crate::tree::Tree>(&bytes, Limits::untrusted(1024)).is_err() {
                    assert!(lenient.is_err(), "bit {bit}: {lenient:?}");
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > 100, "{refused}");
}
