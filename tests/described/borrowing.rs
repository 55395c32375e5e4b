//! A stand-alone message lends its strings and bytes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use gelasia::described::{from_slice, to_vec};
use gelasia::io::Reader;
use serde::{Deserialize, Serialize};

use crate::modes::Mode;
use crate::stream_of;

#[derive(Serialize, Deserialize, Debug, PartialEq, Clone)]
struct Row<'a> {
    name: &'a str,
    #[serde(borrow)]
    echo: Cow<'a, str>,
    plain: &'a [u8],
    #[serde(with = "serde_bytes")]
    marked: &'a [u8],
    labels: BTreeMap<&'a str, Option<&'a str>>,
}

#[test]
fn repeated_strings_keys_and_plain_bytes_are_borrowed() {
    let long = "long".repeat(300);
    let row = |plain| Row {
        name: "repeated",
        echo: "repeated".into(),
        plain,
        marked: b"\xff\x00",
        labels: [("name", Some("echo")), ("1 is data", None), (&long, Some(&long))].into(),
    };
    let rows = vec![row(&[7; 100]), row(&[]), row(&[0]), row(&[200, 1, 90])];
    let bytes = to_vec(&rows).unwrap();
    assert_eq!(bytes.windows(8).filter(|window| window == b"repeated").count(), 1);
    let read: Vec<Row<'_>> = from_slice(&bytes).unwrap();
    assert_eq!(read, rows);
    assert!(read.iter().all(|row| matches!(row.echo, Cow::Borrowed(_))));
}

#[test]
fn plain_bytes_are_borrowed_from_a_slot_that_held_other_things() {
    let bytes =
        to_vec(&vec![&vec![1000u32, 2] as &dyn erased_serde::Serialize, &vec![1u8, 2, 3], &vec![-1i8], &vec![4u8; 50]]);
    let bytes = bytes.unwrap();
    let (_, first, _, second): (Vec<u32>, &[u8], Vec<i8>, &[u8]) = from_slice(&bytes).unwrap();
    assert_eq!((first, second), (&[1, 2, 3][..], &[4; 50][..]));
}

#[test]
fn strings_are_borrowed_through_serdes_buffer() {
    #[derive(Serialize, Deserialize, Debug, PartialEq)]
    #[serde(tag = "t")]
    enum Tagged<'a> {
        V { text: &'a str },
    }
    let values = vec![Tagged::V { text: "again" }, Tagged::V { text: "again" }];
    assert_eq!(from_slice::<Vec<Tagged<'_>>>(&to_vec(&values).unwrap()).unwrap(), values);
}

#[test]
fn on_a_stream_a_remembered_string_needs_a_cow() {
    #[derive(Deserialize)]
    struct Text<'a>(#[serde(borrow)] Cow<'a, str>);
    let stream = stream_of(["again"; 2]);
    let mut reader = Reader::<_, ()>::described(&stream[..]);
    let seed = std::marker::PhantomData;
    assert!(matches!(reader.next_seed(seed).unwrap().unwrap(), Text(Cow::Borrowed("again"))));
    let seed = std::marker::PhantomData;
    assert!(matches!(reader.next_seed(seed).unwrap().unwrap(), Text(Cow::Owned(text)) if text == "again"));
}

#[test]
fn a_receiver_lends_strings_and_bytes_in_every_mode() {
    let (long, texts) = ("long".repeat(300), (0..40).map(|index| format!("order {index}")).collect::<Vec<_>>());
    let row = |index: usize| Row {
        name: &texts[index],
        echo: texts[index / 2].as_str().into(),
        plain: &[7, 200, 7, 200, 7, 200][..index % 7],
        marked: [&b"\xff\x00"[..], b"plain text here"][index % 2],
        labels: [("name", Some("echo")), (&texts[index], None), (&long, Some(&long))].into(),
    };
    for mode in Mode::all_for((0..20).map(row)) {
        let mut receiver = mode.receiver();
        for (index, frame) in mode.frames_of((0..40).map(row)).iter().enumerate() {
            assert_eq!(receiver.decode::<Row<'_>>(frame).unwrap(), row(index));
        }
    }
}

#[test]
fn from_slice_cannot_lend_a_compressed_string_and_says_what_can() {
    let error = from_slice::<&str>(&Mode::Version2.write("text").unwrap()).unwrap_err();
    assert!(error.to_string().contains("stream::Receiver"), "{error}");
}
