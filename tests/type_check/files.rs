//! The check on readers, writers and logs.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{Cursor, SeekFrom};
use std::path::Path;

use gelasia::{ErrorKind, Options, Result};

use crate::{CHECKED, PLAIN, assert_asks_for_check, assert_mismatch, written};

fn numbers(path: &Path) -> Vec<u32> {
    CHECKED.reader(File::open(path).unwrap()).collect::<Result<_>>().unwrap()
}

#[test]
fn a_reader_stops_where_another_type_was_appended() {
    for options in [PLAIN, CHECKED] {
        let same = [written(&options, &[1u32]), written(&options, &[2u32])].concat();
        let file = [same.clone(), written(&options, &[3u64, 4])].concat();
        let mut reader = options.reader::<_, u32>(&file[..]).recovering();
        assert_eq!([reader.next().unwrap().unwrap(), reader.next().unwrap().unwrap()], [1, 2]);
        let error = reader.next().unwrap().unwrap_err();
        assert_mismatch(&error);
        assert_eq!((error.message_number(), error.offset()), (Some(3), Some(same.len() as u64)));
        assert!(reader.next().is_none());
    }
}

#[test]
fn a_check_at_one_end_only_is_an_error() {
    for (options, usual) in [(PLAIN, Options::compact()), (CHECKED, Options::compact().checked())] {
        let file = written(&options, &[1u32, 2]);
        assert_asks_for_check(&usual.reader::<_, u32>(&file[..]).next().unwrap().unwrap_err());
        assert_asks_for_check(&usual.reader::<_, u32>(&file[..]).recovering().next().unwrap().unwrap_err());
        assert_asks_for_check(&usual.from_slice::<u32>(&file).unwrap_err());
        let mut reader = options.reader::<_, u32>(&file[15..]).recovering();
        assert_asks_for_check(&reader.next().unwrap().unwrap_err());
        assert!(reader.next().is_none());
    }
}

#[test]
fn a_follower_waits_for_the_announcement() {
    let mut reader = PLAIN.reader::<_, u32>(VecDeque::new()).following();
    let file = written(&PLAIN, &[1u32]);
    for &byte in &file {
        assert!(reader.next().is_none());
        reader.get_mut().push_back(byte);
    }
    assert_eq!(reader.next().unwrap().unwrap(), 1);
    assert_eq!(reader.position(), file.len() as u64);
}

#[test]
fn a_reader_that_seeks_checks_the_start() {
    let file = written(&CHECKED, &[1u32, 2, 3]);
    let mut reader = CHECKED.reader::<_, u32>(Cursor::new(&file));
    for (place, first) in [(16, 2), (0, 1), (7, 1), (15, 1)] {
        reader.seek(SeekFrom::Start(place)).unwrap();
        assert_eq!(reader.next().unwrap().unwrap(), first);
    }
    reader.seek_before(SeekFrom::End(0)).unwrap();
    assert_eq!(reader.next().unwrap().unwrap(), 3);

    let mut other = CHECKED.reader::<_, u64>(Cursor::new(&file));
    assert_mismatch(&other.seek(SeekFrom::Start(16)).unwrap_err());
    assert_mismatch(&other.next().unwrap().unwrap_err());
}

#[test]
fn a_new_destination_is_told_the_type() {
    let mut writer = PLAIN.writer(Vec::new());
    writer.write(&1u32).unwrap();
    assert_eq!(writer.replace_destination(Vec::new()), written(&PLAIN, &[1u32]));
    writer.write(&2u32).unwrap();
    assert_eq!(writer.into_inner(), written(&PLAIN, &[2u32]));
}

#[test]
fn a_log_has_one_announcement_whoever_writes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    let [mut first, mut second, mut other] = [(); 3].map(|()| CHECKED.open_log(&path).unwrap().0);
    first.write(&1u32).unwrap();
    second.write(&2u32).unwrap();
    assert_mismatch(&other.write(&3u64).unwrap_err());
    let (mut reopened, repair) = CHECKED.open_log(&path).unwrap();
    assert!(repair.damage.is_empty() && repair.removed.is_empty());
    reopened.write(&3u32).unwrap();
    assert_eq!(fs::read(&path).unwrap(), written(&CHECKED, &[1u32, 2, 3]));

    let mut follower = CHECKED.reader::<_, u32>(File::open(&path).unwrap()).following();
    assert_eq!(follower.by_ref().flatten().count(), 3);
    File::create(&path).unwrap();
    first.write(&4u32).unwrap();
    assert_eq!(numbers(&path), [4]);

    // The follower does not carry its trust over to a file that was begun again.
    fs::write(&path, &written(&CHECKED, &[5u32])[15..]).unwrap();
    assert_eq!(follower.unread_tail().unwrap_err().kind(), ErrorKind::Io);
    assert_asks_for_check(&follower.next().unwrap().unwrap_err());
}

#[test]
fn a_log_is_repaired_wherever_it_is_torn() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    let whole = written(&CHECKED, &[1u32, 2]);
    for (len, zeros) in (0..whole.len()).flat_map(|len| [(len, 0), (len, 40)]) {
        fs::write(&path, [&whole[..len], &vec![0; zeros]].concat()).unwrap();
        let (mut log, repair) = CHECKED.open_log(&path).unwrap();
        assert!(repair.damage.is_empty(), "{len} {zeros} {repair:?}");
        log.write(&9u32).unwrap();
        assert_eq!(numbers(&path), if len < 25 { &[9][..] } else { &[1, 9] }, "{len} {zeros}");
    }

    let mut damaged = whole.clone();
    damaged[20] ^= 1;
    fs::write(&path, damaged).unwrap();
    assert_eq!(CHECKED.open_log(&path).unwrap().1.damage.pop(), Some(15..25));
}

#[test]
fn a_log_keeps_its_check_or_its_lack_of_one() {
    let folder = tempfile::tempdir().unwrap();
    let (path, usual) = (folder.path().join("log"), Options::compact().checked());
    let with = written(&CHECKED, &[1u32, 2, 3]);
    fs::write(&path, &with).unwrap();
    assert_asks_for_check(&usual.open_log(&path).unwrap_err());
    assert_eq!(fs::read(&path).unwrap(), with);
    for without in [&with[15..], &with[15..25], b"notes"] {
        fs::write(&path, without).unwrap();
        assert_asks_for_check(&CHECKED.open_log(&path).unwrap_err());
        assert_eq!(fs::read(&path).unwrap(), without);
    }
    assert_eq!(PLAIN.open_log(&path).unwrap_err().kind(), ErrorKind::InvalidParameter);
}
