//! Reads every golden file, as its name says.

use std::collections::BTreeMap;
use std::io::Cursor;

use gelasia::described::Dictionary;
use gelasia::io::{Reader, Writer};
use gelasia::recording::Recording;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::output::{digest_of_values, say};
use crate::tree::Tree;

const FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/golden_files.rs"));

/// The type of the compact files, which never change.
#[derive(Serialize, Deserialize, Debug)]
enum Compact {
    Unit,
    Unsigned(u8, u16, u32, u64, u128),
    Signed(i8, i16, i32, i64, i128),
    Scalars { yes: bool, letter: char, single: f32, double: f64, nothing: () },
    Text(String),
    Bytes(ByteBuf),
    Options(Option<Option<bool>>, Option<u32>),
    List(Vec<Compact>),
    Map(BTreeMap<u16, [bool; 2]>),
}

pub fn report() {
    let (stored, streams): (Vec<_>, Vec<_>) = FILES.iter().partition(|(name, _)| name.starts_with("dictionary"));
    assert!(!streams.is_empty(), "there are no golden files");
    let dictionaries: Vec<_> = stored.into_iter().map(|(name, bytes)| load(name, bytes)).collect();
    for (name, bytes) in streams {
        if name.starts_with("compact") {
            rewrite(name, bytes, &read::<Compact>(name, Reader::new(bytes)));
        } else if name.starts_with("recording") {
            let mut recording = Recording::new(Cursor::new(bytes)).expect(name);
            let entries: Vec<_> = recording.messages::<Tree>(..).collect::<Result<_, _>>().expect(name);
            assert!(!entries.is_empty(), "{name} holds nothing");
            say(format!("{name}: {}", digest_of_values(&entries)));
        } else {
            let needed = if name.contains("dictionary") { &dictionaries[..] } else { &[] };
            read::<Tree>(name, needed.iter().fold(Reader::described(bytes), Reader::with_dictionary));
        }
    }
}

fn load(name: &str, bytes: &[u8]) -> Dictionary {
    let dictionary = Dictionary::from_bytes(bytes).expect(name);
    say(format!("{name}: dictionary {}", dictionary.id()));
    dictionary
}

fn read<T: DeserializeOwned + std::fmt::Debug>(name: &str, reader: Reader<&[u8], T>) -> Vec<T> {
    let reader = if name.contains("checked") { reader.checked() } else { reader };
    let values: Vec<T> = reader.collect::<Result<_, _>>().expect(name);
    assert!(!values.is_empty(), "{name} holds nothing");
    say(format!("{name}: {}", digest_of_values(&values)));
    values
}

fn rewrite(name: &str, bytes: &[u8], values: &[Compact]) {
    let writer = Writer::new(Vec::new());
    let mut writer = if name.contains("checked") { writer.checked() } else { writer };
    values.iter().for_each(|value| writer.write(value).expect(name));
    assert_eq!(writer.into_inner(), bytes, "{name} is written otherwise");
}
