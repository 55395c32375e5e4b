//! The described format, through the public interface.

#![cfg(feature = "codec")]

mod agreement;
mod attributes;
mod bad_input;
mod borrowing;
mod evolution;
mod golden;
mod golden_v2;
mod handmade;
mod in_step;
mod json;
mod memory;
mod near_misses;
mod owned_strings;
mod paths;
mod properties;
mod serde_buffer;
mod sizes;
mod swallowed;
mod twin;
mod untrusted;
mod version_3;

#[path = "../support/mod.rs"]
mod support;

use support::{allocator, modes, random, tree};

use std::fmt::Debug;
use std::marker::PhantomData;

use gelasia::io::{Reader, Writer};
use serde::Serialize;
use serde::de::DeserializeOwned;

use modes::Mode;
use tree::{Like, Tree};
use twin::Twin;

fn stream_of<T: Serialize>(values: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut writer = Writer::described(Vec::new());
    values.into_iter().for_each(|value| writer.write(&value).unwrap());
    writer.into_inner()
}

fn next<T: DeserializeOwned>(reader: &mut Reader<&[u8], ()>) -> gelasia::Result<T> {
    reader.next_seed(PhantomData).expect("a message")
}

/// Writes one type and reads another. Every mode must give the same value, or the same error.
#[track_caller]
fn convert<T: DeserializeOwned + Debug>(value: &impl Serialize) -> gelasia::Result<T> {
    let summary = |outcome: &gelasia::Result<T>| match outcome {
        Ok(value) => format!("{value:?}"),
        Err(error) => {
            let offset = format!("byte {}", error.offset().unwrap_or(0));
            format!("{:?}: {}", error.kind(), error.to_string().replace(&offset, "byte").replace("message 1, ", ""))
        }
    };
    let mut outcomes = Mode::all_for([value; 3]).map(|mode| mode.read(&mode.write(value).unwrap()));
    let first = outcomes.next().unwrap();
    for outcome in outcomes {
        assert_eq!(summary(&outcome), summary(&first));
    }
    first
}

/// The value comes back in every mode, alone and from a stream that learns it.
#[track_caller]
fn same<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    for mode in Mode::all_for([&value; 3]) {
        assert_eq!(mode.read::<T>(&mode.write(&value).unwrap()).unwrap(), value);
        let read: Vec<T> = mode.reader(&mode.stream_of([&value; 5])).collect::<Result<_, _>>().unwrap();
        assert_eq!(read.iter().collect::<Vec<_>>(), [&value; 5]);
    }
}

/// A twin with the dictionary of `mode`.
fn twin_for(mode: &Mode) -> Twin {
    match mode {
        Mode::From(dictionary) | Mode::Version3From(dictionary) => {
            Twin::default().with_dictionary(&dictionary.to_bytes()).expect("the twin refuses the dictionary")
        }
        _ => Twin::default(),
    }
}

/// A plain stream holds `trees`: for the twin, for a reader with their types and for one without.
#[track_caller]
fn assert_holds(mode: &Mode, stream: &[u8], trees: &[Tree], twin: &mut Twin) {
    let by_twin = twin.stream(stream).expect("the twin refuses the stream");
    assert_eq!(by_twin.len(), trees.len());
    let (mut typed, mut untyped) = (mode.reader::<()>(stream), mode.reader::<Tree>(stream));
    for (tree, by_twin) in trees.iter().zip(by_twin) {
        assert_eq!(by_twin, tree.normal());
        assert_eq!(typed.next_seed(Like(Some(tree))).unwrap().unwrap(), by_twin);
        assert_eq!(untyped.next().unwrap().unwrap(), by_twin.untyped());
    }
    assert!(untyped.next().is_none());
}
