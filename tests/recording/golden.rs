//! The files that freeze the container. They hold `event` and `time` of their numbers, so those never change.

use gelasia::recording::{Entry, Recorder, Recording};

use crate::{Event, entry, event, open, time};

const COUNT: u64 = 1200;

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/golden/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Some messages have no time, and for a while the clock is set back.
fn expected(number: u64) -> Entry<Event> {
    match number {
        300..340 => Entry { time: None, ..entry(number) },
        700..800 => Entry { time: Some(time(number - 600)), ..entry(number) },
        _ => entry(number),
    }
}

fn entries(read: impl Iterator<Item = gelasia::Result<Entry<Event>>>) -> Vec<Entry<Event>> {
    read.map(Result::unwrap).collect()
}

#[test]
fn both_files_are_read_and_searched() {
    for name in ["recording-v1.gelr", "recording-v1-torn.gelr"] {
        let bytes = file(name);
        let mut recording = open(&bytes);
        assert_eq!(recording.len(), COUNT, "{name}");
        assert!(entries(recording.messages(..)).into_iter().eq((0..COUNT).map(expected)), "{name}");
        assert_eq!(entries(recording.between(time(150)..time(151))), [expected(150), expected(750)]);
        let halts = (0..COUNT).filter(|&number| event(number) == Event::Halt).map(expected);
        assert!(entries(recording.messages(..).topic("Halt")).into_iter().eq(halts), "{name}");
    }
}

#[test]
fn the_torn_file_is_repaired_and_appended_to() {
    let copy = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&copy, file("recording-v1-torn.gelr")).unwrap();
    let mut recorder = Recorder::open(&copy).unwrap();
    recorder.write_at(time(COUNT), &event(COUNT)).unwrap();
    recorder.close().unwrap();
    assert!(entries(Recording::open(&copy).unwrap().messages(..)).into_iter().eq((0..=COUNT).map(expected)));
}
