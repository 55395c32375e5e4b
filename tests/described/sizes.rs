//! What the learning is worth, and that hard data does not put an end to it.

use std::collections::BTreeMap;

use gelasia::described::{self, from_slice, to_vec};
use gelasia::io::{Reader, Writer};
use serde::Serialize;
use serde_json::{Value, json};

use crate::modes::Mode;
use crate::stream_of;

#[derive(Serialize)]
struct Reading {
    sequence: u64,
    station: &'static str,
    celsius: f64,
    alarm: Option<bool>,
}

fn reading(index: u64) -> Reading {
    let station = ["north gate", "south gate"][index as usize % 2];
    Reading { sequence: 1_700_000_000 + index, station, celsius: (200 + index % 9) as f64 / 10.0, alarm: None }
}

#[test]
fn a_later_message_costs_little_more_than_its_data() {
    for mode in Mode::all() {
        let (some, more) = (mode.stream_of((0..100).map(reading)), mode.stream_of((0..200).map(reading)));
        assert!(more.len() - some.len() <= 4 * 100, "{}", more.len() - some.len());
    }
}

/// Rows of a new type cost as much after `hard` as they do alone, whether they are structs or JSON.
#[track_caller]
fn learning_survives(hard: &impl Serialize) {
    #[track_caller]
    fn check(hard: &impl Serialize, rows: &impl Serialize) {
        for mode in [Mode::Version1, Mode::Version2, Mode::Version3] {
            let alone = mode.write(rows).unwrap().len();
            let after = mode.write(&Some((hard, rows))).unwrap().len() - mode.write(&Some((hard, ()))).unwrap().len();
            assert!(after <= alone + alone / 10, "{after} bytes, and {alone} alone");
        }
    }
    let rows: Vec<_> = (0..1000).map(reading).collect();
    check(hard, &rows);
    check(hard, &serde_json::to_value(&rows).unwrap());
}

#[test]
fn keys_that_are_data_leave_room_for_the_rest() {
    let by_name = |count: u64, value: &dyn Fn(u64) -> Value| -> Value {
        (0..count).map(|index| (format!("user-{index}"), value(index))).collect()
    };
    learning_survives(&by_name(20_000, &|index| json!(index)));
    learning_survives(&by_name(5000, &|index| json!({ "age": index, "tags": [{ "a": 1 }] })));
    learning_survives(&by_name(5000, &|index| json!({ format!("only-{index}"): { format!("in-{index}"): 1 } })));
    learning_survives(&vec![by_name(70, &|_| by_name(70, &|index| json!([index]))); 3]);
    learning_survives(&vec![by_name(150, &|_| by_name(30, &|index| json!(index))); 4]);
}

#[test]
fn records_under_data_keys_are_learned() {
    let keyed: BTreeMap<String, Reading> = (0..1000).map(|index| (format!("id{index:04}"), reading(index))).collect();
    let apart = (keyed.keys().collect::<Vec<_>>(), keyed.values().collect::<Vec<_>>());
    let (keyed, apart) = (to_vec(&keyed).unwrap().len(), to_vec(&apart).unwrap().len());
    assert!(keyed <= apart + apart / 20, "{keyed} bytes, and {apart} apart");
}

#[test]
fn recursive_types_leave_room_for_the_rest() {
    #[derive(Serialize)]
    struct Node(Option<Box<(Node, Node)>>);
    #[derive(Serialize)]
    struct Branch {
        left: Option<Box<Branch>>,
        right: Option<Box<Branch>>,
    }
    #[derive(Serialize)]
    enum Expression {
        Leaf,
        Sum(Box<Expression>, Box<Expression>),
    }
    fn grow<T>(depth: u32, node: &impl Fn(Option<(T, T)>) -> T) -> T {
        node(depth.checked_sub(1).map(|below| (grow(below, node), grow(below, node))))
    }
    fn check(tree: impl Serialize) {
        learning_survives(&tree);
        let size = to_vec(&tree).unwrap().len();
        assert!(size < 2 << 14, "{size} bytes for 2^14 nodes");
    }
    check(grow(13, &|pair| Node(pair.map(Box::new))));
    let branch = grow(13, &|pair: Option<(Branch, Branch)>| {
        let (left, right) = pair.map(|(left, right)| (Box::new(left), Box::new(right))).unzip();
        Branch { left, right }
    });
    check(serde_json::to_value(&branch).unwrap());
    check(branch);
    let expression = grow(13, &|pair| {
        pair.map_or(Expression::Leaf, |(left, right)| Expression::Sum(Box::new(left), Box::new(right)))
    });
    check(serde_json::to_value(&expression).unwrap());
    check(expression);
}

#[test]
fn a_stream_that_ran_out_of_slots_learns_again() {
    use crate::tree::{Tree, number};
    for mode in Mode::all() {
        let mut writer = mode.writer();
        writer.write(&Tree::Struct("Wide", (0..5000).map(|index| (format!("f{index}"), number(0))).collect())).unwrap();
        (0..1100).for_each(|index| writer.write(&reading(index)).unwrap());
        let before = writer.get_ref().len();
        (1100..1200).for_each(|index| writer.write(&reading(index)).unwrap());
        assert!(writer.get_ref().len() - before <= 4 * 100);
    }
}

#[test]
fn a_field_seen_once_costs_about_two_bytes_more_than_its_text() {
    let fields = [("name", "left-pad"), ("version", "1.3.0"), ("main", "index.js"), ("license", "MIT")];
    let text: usize = fields.iter().map(|(name, value)| name.len() + value.len()).sum();
    let empty = to_vec(&json!({})).unwrap().len();
    assert_eq!(empty, 6);
    assert!(to_vec(&BTreeMap::from(fields)).unwrap().len() <= empty + text + 2 * fields.len());
}

#[test]
fn without_string_memory_sizes_do_not_tell_equal_strings() {
    let messages = |guess: &str| [json!({ "secret": "hunter2", "hunter2": 1 }), json!({ "secret": guess, guess: 1 })];
    let spelled = |guess| {
        let mut writer = Writer::described(Vec::new()).without_string_memory();
        messages(guess).iter().for_each(|message| writer.write(message).unwrap());
        let read: Result<Vec<Value>, _> = Reader::described(&writer.get_ref()[..]).collect();
        assert_eq!(read.unwrap(), messages(guess));

        let mut alone = Vec::new();
        let mut serializer = described::Serializer::new(&mut alone).without_string_memory();
        messages(guess).serialize(&mut serializer).unwrap();
        assert_eq!(from_slice::<[Value; 2]>(serializer.finish().unwrap()).unwrap(), messages(guess));
        (writer.into_inner().len(), alone.len())
    };
    assert!(stream_of(messages("hunter2")).len() < stream_of(messages("hunter3")).len());
    assert_eq!(spelled("hunter2"), spelled("hunter3"));
}
