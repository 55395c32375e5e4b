//! Compressed streams, dictionaries and restarts.

use std::fs;

use gelasia::described::{self, Dictionary};
use serde_json::Value;
use tempfile::TempDir;

use crate::inspect::table;
use crate::run::{encode, events, gelasia};

/// A dictionary that `learn` has stored.
struct Learned {
    path: String,
    dictionary: Dictionary,
    _folder: TempDir,
}

impl Learned {
    fn from(samples: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("events.dict").to_str().unwrap().to_owned();
        let run = gelasia(&["learn", "-o", &path], samples);
        let dictionary = Dictionary::from_bytes(&fs::read(&path).unwrap()).unwrap();
        run.fails(0, &format!("learned dictionary {}, of", dictionary.id()));
        Self { path, dictionary, _folder: folder }
    }

    fn encode(&self, options: &[&str], json: &str) -> Vec<u8> {
        gelasia(&[&["encode", "--dictionary", &self.path], options].concat(), json).bytes()
    }

    fn name(&self) -> String {
        format!("dictionary {}", self.dictionary.id())
    }
}

#[test]
fn a_compressed_stream_is_smaller_comes_back_and_is_accounted_for() {
    let json = events(600);
    for (options, kind) in
        [(&["encode", "--compress"][..], "plain"), (&["encode", "--compress", "--checked"], "checked")]
    {
        let bytes = gelasia(options, &json).bytes();
        assert!(bytes.len() < encode(&json).len());
        assert_eq!(gelasia(&["decode"], &bytes).text(), json);
        let report = gelasia(&["inspect"], &bytes).text();
        assert!(report.starts_with(&format!("stream    described, {kind}, compressed\nsize")), "{report}");
        assert!(table(&report, bytes.len()).contains_key(".note"));
    }
    let mixed = [encode(&json), gelasia(&["encode", "--compress"], &json).bytes()].concat();
    assert!(gelasia(&["inspect"], mixed).text().contains("plain, partly compressed\n"));
}

#[test]
fn arrays_are_written_with_their_length() {
    let rows: Vec<_> = (0..200u64).map(|row| vec![row, 1_000_000 + 7 * row, 5]).collect();
    let mut writer = gelasia::io::Writer::described(Vec::new()).compressed();
    rows.iter().for_each(|row| writer.write(row).unwrap());
    let json: String = rows.iter().map(|row| format!("{row:?}\n")).collect();
    assert_eq!(gelasia(&["encode", "--compress"], json).bytes(), writer.into_inner());
}

#[test]
fn with_an_interval_of_one_every_message_stands_alone() {
    let json = events(20);
    let bytes = gelasia(&["encode", "--restart-interval", "1"], &json).bytes();
    let mut rest = &bytes[..];
    for line in json.lines() {
        let value: Value;
        (value, rest) = described::take_from_slice(rest).unwrap();
        assert_eq!(value.to_string(), line);
    }

    let learned = Learned::from(&events(300));
    let alone = |line| learned.dictionary.to_vec(&serde_json::from_str::<Value>(line).unwrap()).unwrap();
    assert_eq!(learned.encode(&["--restart-interval", "1"], &json), json.lines().flat_map(alone).collect::<Vec<_>>());
    gelasia(&["encode", "--restart-interval", "0"], "").fails(2, "from 1 to");
}

#[test]
fn a_stream_is_read_with_all_its_dictionaries_and_names_the_one_it_lacks() {
    let (json, old, new) = (events(50), Learned::from(&events(100)), Learned::from(&events(200)));
    let options = ["--checked", "--restart-interval", "5"];
    let bytes = [old.encode(&options, &json), new.encode(&options, &json)].concat();
    let with_both = |command| gelasia(&[command, "--dictionary", &new.path, "--dictionary", &old.path], &bytes).text();
    assert_eq!(with_both("decode"), json.repeat(2));
    table(&with_both("inspect"), bytes.len());

    let none = format!("needs {}, and none was given with --dictionary", old.name());
    let wrong = format!("needs {}, and --dictionary gave {}", old.name(), new.name());
    for command in ["decode", "inspect"] {
        gelasia(&[command], &bytes).fails(1, &none);
        gelasia(&[command, "--dictionary", &new.path], &bytes).fails(1, &wrong);
    }
    for report in [with_both("inspect"), gelasia(&["inspect"], &bytes).fails(1, "")] {
        assert!(report.starts_with("stream    described, checked, compressed\n"), "{report}");
        assert!([&old, &new].iter().all(|learned| report.contains(&format!("needs     {}\n", learned.name()))));
    }

    let run = gelasia(&["decode", "--recover", "--dictionary", &new.path], &bytes);
    assert_eq!(run.stderr.lines().count(), 2, "{}", run.stderr);
    assert_eq!(run.fails(3, &wrong), json);
    gelasia(&["decode", "--recover"], &bytes[3..]).fails(1, &none);
}

#[test]
fn a_file_that_is_no_sound_dictionary_is_refused() {
    let learned = Learned::from(&events(100));
    let (path, stored) = (&*learned.path, learned.dictionary.to_bytes());
    gelasia(&["encode", "--dictionary", path, "-o", path], "1").fails(2, "both the dictionary and the output");
    assert!(gelasia(&["inspect", path], "").text().contains(&learned.name()));
    gelasia(&["decode", path], "").fails(1, "this is a dictionary");
    gelasia(&["encode", path], "").fails(1, "this is a dictionary");

    gelasia(&["inspect"], &stored[..stored.len() / 2]).fails(1, "the dictionary is cut short");

    let mut damaged = stored.clone();
    damaged[stored.len() / 2] ^= 1;
    for (contents, words) in [
        (events(3).into_bytes(), "not a stored dictionary"),
        (stored[..stored.len() / 2].to_vec(), "cut short"),
        (damaged, "damaged"),
        ([stored, vec![0; 2 << 20]].concat(), "too large"),
    ] {
        fs::write(path, contents).unwrap();
        gelasia(&["decode", "--dictionary", path], "").fails(1, words);
    }
    fs::remove_file(path).unwrap();
    gelasia(&["inspect", "--dictionary", path], "").fails(4, "cannot read the dictionary");
}

#[test]
fn learning_is_repeatable_takes_no_samples_and_keeps_the_old_file_after_bad_ones() {
    let learned = Learned::from(&events(100));
    assert_eq!(gelasia(&["learn"], events(100)).stdout, learned.dictionary.to_bytes());
    gelasia(&["learn"], "").fails(0, "from 0 values");
    gelasia(&["learn", "-o", &learned.path], events(2) + "{oops}").fails(1, "line 3, column 2");
    assert_eq!(fs::read(&learned.path).unwrap(), learned.dictionary.to_bytes());
}
