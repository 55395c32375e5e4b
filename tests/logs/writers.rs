//! Several writers in one process, and a writer whose file changes.

use std::fs::{self, File};
use std::panic::{AssertUnwindSafe, catch_unwind};

use gelasia::io::{Reader, Writer};

use crate::{add_bytes, new_log, open, read, records, torn, write};

#[test]
fn writers_take_turns() {
    let (_folder, path) = new_log();
    let mut logs = [open(&path), open(&path).compressed(), open(&path)];
    (0..100).for_each(|number| write(&mut logs[(number * number / 7 % 3) as usize], number..number + 1));
    assert_eq!(read(&path), records(0..100));
}

#[test]
fn a_lone_writer_writes_the_bytes_of_any_checked_stream() {
    let (_folder, path) = new_log();
    let (mut log, mut twin) = (open(&path), Writer::described(Vec::new()).checked());
    for record in records(0..300) {
        log.write(&record).and(twin.write(&record)).unwrap();
        log.get_mut().metadata().unwrap();
    }
    assert_eq!(fs::read(path).unwrap(), twin.into_inner());
}

#[test]
fn a_torn_tail_is_removed_beside_an_idle_writer_and_by_it() {
    let (_folder, path) = new_log();
    let mut idle = open(&path);
    write(&mut idle, 0..5);
    add_bytes(&path, &torn());
    write(&mut open(&path), 5..10);
    add_bytes(&path, &torn());
    write(&mut idle, 10..15);
    assert_eq!(read(&path), records(0..15));
}

#[test]
fn a_log_that_is_emptied_and_refilled_to_the_same_length_is_noticed() {
    let (_folder, path) = new_log();
    let mut log = open(&path);
    write(&mut log, 0..1);
    File::create(&path).unwrap();
    write(&mut open(&path), 1..2);
    write(&mut log, 2..5);
    assert_eq!(read(&path), records(1..5));
}

#[test]
fn a_destination_can_be_replaced() {
    let ((_first, old), (_second, new), (_third, last)) = (new_log(), new_log(), new_log());
    let mut log = open(&old);
    write(&mut log, 0..5);
    *log.get_mut() = File::create(&new).unwrap();
    log.restart();
    write(&mut log, 5..10);
    log.replace_destination(File::create(&last).unwrap());
    write(&mut log, 10..15);
    assert_eq!([read(&old), read(&new), read(&last)], [records(0..5), records(5..10), records(10..15)]);
    assert_eq!(fs::metadata(new).unwrap().len(), fs::metadata(old).unwrap().len());
}

#[test]
fn a_panic_ends_the_turn() {
    struct Panics;
    impl serde::Serialize for Panics {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            panic!("in Serialize")
        }
    }
    let (_folder, path) = new_log();
    let mut log = open(&path);
    assert!(catch_unwind(AssertUnwindSafe(|| log.write(&Panics))).is_err());
    fs4::FileExt::try_lock(&File::open(&path).unwrap()).unwrap();
}

#[test]
fn a_program_that_locks_its_log_itself_keeps_working() {
    let (_folder, path) = new_log();
    let own = File::create(&path).unwrap();
    fs4::FileExt::lock(&own).unwrap();
    let mut log = Writer::open_log(&path).unwrap().0;
    write(&mut log, 0..1000);
    assert_eq!(Reader::<_, String>::new(File::open(&path).unwrap()).checked().flatten().count(), 1000);
}

#[test]
fn a_writer_that_is_overtaken_in_a_long_turn_says_so() {
    struct Slow<'p>(&'p std::path::Path);
    impl serde::Serialize for Slow<'_> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            write(&mut open(self.0), 1..2);
            serializer.serialize_str("overtaken")
        }
    }
    let (_folder, path) = new_log();
    let mut log = open(&path);
    write(&mut log, 0..1);
    assert_eq!(log.write(&Slow(&path)).unwrap_err().kind(), gelasia::ErrorKind::Io);
    write(&mut log, 2..4);
    assert_eq!(crate::reader(&path).recovering().flatten().collect::<Vec<_>>(), records(0..4));
}
