//! Following a log, and starting near its end.

use std::fs::{self, File};
use std::io::{Cursor, SeekFrom};

use gelasia::ErrorKind;
use gelasia::io::{Reader, Writer};

use crate::{add_bytes, new_log, open, read, reader, record, records, torn, write};

#[test]
fn a_follower_outlives_the_repair_of_any_torn_tail() {
    for (part, zeros, recovers) in [0, 1, 5, 100].into_iter().flat_map(|part| {
        [0, 1, 4096, 100_000].into_iter().flat_map(move |zeros| [(part, zeros, false), (part, zeros, true)])
    }) {
        let (_folder, path) = new_log();
        write(&mut open(&path), 0..10);
        add_bytes(&path, &[&torn()[..part], &vec![0; zeros]].concat());
        let mut follower = if recovers { reader(&path).recovering() } else { reader(&path) }.following();
        let mut seen = Vec::new();
        for round in 0..3 {
            seen.extend(follower.by_ref().map(Result::unwrap));
            follower.unread_tail().unwrap();
            if round == 1 {
                write(&mut open(&path), 10..60);
            }
        }
        assert_eq!(seen, records(0..60), "{part} {zeros} {recovers}");
    }
}

#[test]
fn a_repair_while_the_follower_is_busy_costs_nothing() {
    for (part, zeros) in [(100, 0), (100, 4096), (0, 50), (0, 100_000)] {
        let (_folder, path) = new_log();
        write(&mut open(&path), 0..10);
        add_bytes(&path, &[&torn()[..part], &vec![0; zeros]].concat());
        let mut follower = reader(&path).following();
        follower.unread_tail().unwrap();
        let mut seen = vec![follower.next().unwrap().unwrap()];
        write(&mut open(&path), 10..600);
        for _ in 0..2 {
            seen.extend(follower.by_ref().map(Result::unwrap));
            follower.unread_tail().unwrap();
        }
        assert_eq!(seen, records(0..600));
    }
}

#[test]
fn zeros_with_messages_behind_them_are_damage() {
    let (_folder, path) = new_log();
    write(&mut open(&path), 0..2);
    add_bytes(&path, &[vec![0; 50_000], fs::read(&path).unwrap()].concat());
    assert_eq!(reader(&path).following().nth(2).unwrap().unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn a_follower_reports_an_emptied_log_and_starts_again() {
    for refill in [0, 3, 10, 500] {
        let (_folder, path) = new_log();
        let mut log = open(&path);
        write(&mut log, 10..20);
        let mut follower = reader(&path).following();
        assert_eq!(follower.by_ref().count(), 10);
        follower.unread_tail().unwrap();
        File::create(&path).unwrap();
        write(&mut log, 20..20 + refill);
        assert_eq!(follower.unread_tail().unwrap_err().io_error_kind(), Some(std::io::ErrorKind::Other));
        assert_eq!(follower.map(Result::unwrap).collect::<Vec<_>>(), records(20..20 + refill));
        assert_eq!(read(&path), records(20..20 + refill));
    }
}

#[test]
fn seek_before_goes_to_the_last_restart_at_or_before_any_place() {
    let (mut writer, mut starts) = (Writer::described(Vec::new()).checked().with_restart_interval(4), Vec::new());
    for number in 0..10 {
        starts.push(writer.get_ref().len() as u64);
        writer.write(&record(number)).unwrap();
    }
    let file = [writer.into_inner(), torn()].concat();
    let mut reader = Reader::<_, String>::described(Cursor::new(&file)).checked();
    for place in 0..file.len() as u64 + 5 {
        let first = starts.iter().rposition(|&start| start <= place).unwrap() / 4 * 4;
        assert_eq!(reader.seek_before(SeekFrom::Start(place)).unwrap(), starts[first]);
        assert_eq!(reader.next().unwrap().unwrap(), record(first as u32));
    }
}

#[test]
fn a_log_of_large_messages_can_be_tailed() {
    let (_folder, path) = new_log();
    let mut log = open(&path).with_restart_interval(3);
    (0..5).for_each(|number| log.write(&record(number).repeat(20_000)).unwrap());
    let mut follower = reader(&path).following();
    follower.seek_before(SeekFrom::End(-65_536)).unwrap();
    assert!(follower.map(Result::unwrap).eq((3..5).map(|number| record(number).repeat(20_000))));
}
