//! An error names the part of the value that is at fault.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::attributes::data;
use crate::modes::Mode;
use crate::tree::{Tree, number, text};

data! {
    struct Order { id: u8, lines: Vec<Line> }
    struct Line { sku: String, quantity: u8 }
    enum Event { Unit, Newtype(Line), Tuple(u8, u8), Struct { inner: Option<Line> } }
}

/// The path at which `value` fails as a `T`: the same in every mode, alone and all along a stream.
#[track_caller]
fn path<T: DeserializeOwned + Debug>(value: &impl Serialize) -> Option<String> {
    let mut errors = Vec::new();
    for mode in Mode::all_for([value; 3]) {
        errors.push(mode.read::<T>(&mode.write(value).unwrap()).unwrap_err());
        errors.extend(mode.reader::<T>(&mode.stream_of([value; 6])).recovering().map(Result::unwrap_err));
    }
    let paths: Vec<_> = errors.iter().map(gelasia::Error::path).collect();
    assert_eq!(paths, [paths[0]; 42]);
    assert!(errors.iter().all(|error| error.to_string().contains(paths[0].unwrap_or(""))), "{}", errors[0]);
    paths[0].map(str::to_owned)
}

fn line(quantity: impl Serialize) -> Value {
    json!({ "sku": "A-1", "quantity": quantity })
}

#[test]
fn fields_and_elements() {
    for bad in [json!(300), json!("many"), json!(null), json!({ "deep": [1] }), json!([1]), json!(1.5)] {
        let order = json!({ "id": 1, "lines": [line(1), line(bad), line(2)] });
        assert_eq!(path::<Order>(&order).unwrap(), "lines[1].quantity");
    }
    assert_eq!(path::<Vec<(u8, [bool; 2])>>(&json!([[1, [true, true]], [2, [true, 3]]])).unwrap(), "[1][1][1]");
    assert_eq!(path::<Vec<i8>>(&vec![1u8, 2, 200]).unwrap(), "[2]");
    assert_eq!(path::<u8>(&"the whole value"), None);
}

#[test]
fn a_missing_field_is_the_fault_of_its_record() {
    let order = json!({ "id": 1, "lines": [line(1), { "sku": "B" }] });
    assert_eq!(path::<Order>(&order).unwrap(), "lines[1]");
    assert_eq!(path::<Order>(&json!({ "id": 1 })), None);
}

#[test]
fn keys_that_are_data() {
    let by_user = |bad: usize| -> Value {
        (0..400).map(|index| (format!("user-{index}"), line(if index == bad { 300 } else { 1 }))).collect()
    };
    for bad in [0, 250, 399] {
        assert_eq!(path::<BTreeMap<String, Line>>(&by_user(bad)).unwrap(), format!("user-{bad}.quantity"));
    }
    let (outer, inner) = ("o".repeat(70), "i".repeat(70));
    let path = path::<BTreeMap<String, BTreeMap<String, u8>>>(&json!({ &outer: { "fine": 1, &inner: -1 } })).unwrap();
    assert_eq!(path, format!("[{:?}…][{:?}…]", &outer[..48], &inner[..48]));
}

#[test]
fn integer_keys() {
    assert_eq!(path::<BTreeMap<u8, u8>>(&BTreeMap::from([(1u8, 1), (200, 300)])).unwrap(), "[200]");
    assert_eq!(path::<BTreeMap<i64, u8>>(&BTreeMap::from([(-9i64, 1), (-5, 300)])).unwrap(), "[-5]");
    assert_eq!(path::<BTreeMap<u64, u8>>(&BTreeMap::from([(u64::MAX, 300)])).unwrap(), format!("[{}]", u64::MAX));
    let scattered = |index: u32| (index.wrapping_mul(0x9e37_79b1), if index == 77 { 300 } else { 1 });
    let scattered_keys: BTreeMap<u32, u16> = (0..100).map(scattered).collect();
    assert_eq!(path::<BTreeMap<u32, u8>>(&scattered_keys).unwrap(), format!("[{}]", scattered(77).0));
    assert_eq!(path::<BTreeMap<(u8, u8), u8>>(&BTreeMap::from([((1, 2), 300)])).unwrap(), "[?]");
}

#[test]
fn variants() {
    let variant = |name: &str, payload| Tree::Variant(name.into(), Some(Box::new(payload)));
    let bad_line = || crate::tree::record([("sku", text("A")), ("quantity", number(300))]);
    assert_eq!(path::<Event>(&variant("Newtype", bad_line())).unwrap(), "Newtype.quantity");
    assert_eq!(path::<Event>(&variant("Tuple", Tree::Tuple(vec![number(1), number(-1)]))).unwrap(), "Tuple[1]");
    let nested = variant("Struct", crate::tree::record([("inner", Tree::Option(Some(Box::new(bad_line()))))]));
    assert_eq!(path::<Vec<Event>>(&[nested]).unwrap(), "[0].Struct.inner.quantity");
    assert_eq!(path::<Event>(&json!({ "Newtype": line(300) })).unwrap(), "Newtype.quantity");
}

#[test]
fn a_variant_whose_name_is_too_long_for_a_slot() {
    let name = "V".repeat(70);
    let value = Tree::Variant(name.clone(), Some(Box::new(Tree::Seq(vec![text("other text"), number(1)]))));
    let path = path::<BTreeMap<String, Vec<String>>>(&value).unwrap();
    assert!(path == "[?][1]" || path == format!("[{:?}…][1]", &name[..48]), "{path}");
}

#[test]
fn variants_as_keys() {
    #[derive(Serialize, serde::Deserialize, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Side {
        Buy,
        Sell,
    }
    assert_eq!(path::<BTreeMap<Side, u8>>(&BTreeMap::from([(Side::Buy, 1), (Side::Sell, 300)])).unwrap(), "Sell");
}

#[test]
fn names_are_escaped() {
    let cases = [("a b", r#"["a b"]"#), ("", r#"[""]"#), ("a.b", r#"["a.b"]"#), ("é", "é"), ("\"]\n", r#"["\"]\n"]"#)];
    let hostile = [("\x1b[2J", r#"["\u{1b}[2J"]"#), ("a\u{202e}b", r#"["a\u{202e}b"]"#)];
    for (key, shown) in cases.into_iter().chain(hostile) {
        assert_eq!(path::<BTreeMap<String, u8>>(&json!({ key: -1 })).unwrap(), shown);
    }
}

#[test]
fn long_keys_and_deep_paths_are_cut() {
    data! { struct Deep(BTreeMap<String, Deep>); }
    let long = "é".repeat(5000);
    assert_eq!(path::<Deep>(&json!({ &long: 1 })).unwrap(), format!("[{:?}…]", &long[..96]));
    let deep = (0..100).fold(json!({ "last": 1 }), |inner, level| json!({ format!("level-{level}"): inner }));
    let path = path::<Deep>(&deep).unwrap();
    assert!(path.starts_with('…') && path.ends_with("last") && path.len() < 1000, "{path}");
}

#[test]
fn a_path_is_of_its_own_message() {
    let key = |index: u32| format!("key {index} {}", "k".repeat(70));
    let messages: Vec<_> = (0..30).map(|index| json!({ key(index): if index % 3 == 2 { -1 } else { 1 } })).collect();
    for mode in Mode::all_for(&messages) {
        let stream = mode.stream_of(&messages);
        for (index, outcome) in (0..).zip(mode.reader::<BTreeMap<String, u8>>(&stream).recovering()) {
            let expected = (index % 3 == 2).then(|| format!("[{:?}…]", &key(index)[..48]));
            assert_eq!(outcome.err().map(|error| error.path().unwrap().to_owned()), expected);
        }
    }
}
