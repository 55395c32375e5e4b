//! Files that were torn by a crash, are appended to, or are still growing.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Write};

use gelasia::ErrorKind::{Damaged, Io, TooLarge, Truncated};

use crate::link::{COMPACT, DESCRIBED, Entry, FORMATS, Link, assert_says, entries, entry, outline, total_len};

pub fn links() -> impl Iterator<Item = Link> {
    FORMATS.into_iter().flat_map(|link| [link, link.strict(), link.plain(), link.plain().strict()])
}

#[test]
fn a_file_torn_anywhere_can_be_truncated_and_appended_to() {
    let sent = [entry(0, b"a"), entry(1, &[1; 150]), entry(2, b""), entry(3, b"new"), entry(4, b"new")];
    for link in links() {
        let frames = link.send(&sent[..3]);
        for len in 0..=total_len(&frames) {
            let mut file = frames.concat()[..len].to_vec();
            let whole = (0..=3).rfind(|&count| total_len(&frames[..count]) <= len).unwrap();
            let end = total_len(&frames[..whole]);

            let mut reader = link.reader(&file[..]);
            let items: Vec<_> = reader.by_ref().collect();
            let expected: Vec<_> = (0..whole).map(Ok).chain((end < len).then_some(Err(Truncated))).collect();
            assert_eq!((outline(&items, &sent), reader.position()), (expected.clone(), end as u64), "{link:?} {len}");
            assert_eq!(outline(&link.receive(&file), &sent), expected);
            assert!(items.iter().filter_map(|item| item.as_ref().err()).all(|torn| torn.offset() == Some(end as u64)));

            file.truncate(end);
            file.extend(link.send(&sent[3..]).concat());
            let items: Vec<_> = link.reader(&file[..]).collect();
            assert!(outline(&items, &sent).into_iter().eq((0..whole).chain(3..5).map(Ok)), "{link:?} {len}");
        }
    }
}

#[test]
fn a_real_file_is_repaired_in_place() -> gelasia::Result<()> {
    let path = format!("{}/torn-{}.log", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let (link, sent) = (DESCRIBED.strict(), entries(4));
    let torn = link.send(&sent[..3]).concat();
    fs::write(&path, &torn[..torn.len() - 2])?;

    let file = File::options().read(true).append(true).open(&path)?;
    let mut reader = link.reader::<_, Entry>(&file);
    assert_says(&reader.by_ref().last().unwrap(), Truncated, "the input ends after");
    file.set_len(reader.position())?;
    link.writer(&file).write(&sent[3])?;

    let items: Vec<_> = link.reader(File::open(&path)?).collect();
    fs::remove_file(path)?;
    assert_eq!(outline(&items, &sent), [Ok(0), Ok(1), Ok(3)]);
    Ok(())
}

#[test]
fn a_checked_file_survives_appending_without_repair_and_a_tail_of_zeros() {
    let sent = entries(4);
    for link in FORMATS {
        let frames = link.send(&sent[..2]);
        for len in frames[0].len() + 1..total_len(&frames) {
            let torn = &frames.concat()[..len];
            let appended = [torn, &link.send(&sent[2..]).concat()].concat();
            assert_eq!(outline(&link.receive(&appended), &sent), [Ok(0), Err(Damaged), Ok(2), Ok(3)]);

            let zeroed = [torn, &[0; 64]].concat();
            let mut reader = link.reader(&zeroed[..]);
            assert_eq!(outline(&reader.by_ref().collect::<Vec<_>>(), &sent), [Ok(0), Err(Damaged)]);
            assert_eq!(reader.position(), frames[0].len() as u64);
        }
    }
}

#[test]
fn whole_messages_that_were_stepped_over_lie_before_the_position() {
    let sent = [entry(0, b""), entry(1, &[0; 300]), entry(2, b"")];
    let link = COMPACT.plain().limited(100);
    let frames = link.send(&sent);
    let file = [&frames[..2].concat(), &frames[2][..4]].concat();
    let mut reader = link.reader(&file[..]);
    assert_eq!(outline(&reader.by_ref().collect::<Vec<_>>(), &sent), [Ok(0), Err(TooLarge), Err(Truncated)]);
    assert_eq!(reader.position(), total_len(&frames[..2]) as u64);

    let file = COMPACT.send(&sent).concat();
    let mut reader = DESCRIBED.reader::<_, Entry>(&file[..]);
    assert_eq!(reader.by_ref().filter(Result::is_err).count(), 3);
    assert_eq!(reader.position(), file.len() as u64);
}

#[test]
fn a_reader_follows_a_file_that_grows_by_whole_messages() {
    for link in links() {
        let mut reader = link.reader::<_, Entry>(VecDeque::new());
        for (frame, entry) in link.send(&entries(3)).into_iter().zip(entries(3)) {
            assert!(reader.next().is_none());
            reader.get_mut().extend(frame);
            assert_eq!(reader.next().unwrap().unwrap(), entry);
        }
    }
}

#[test]
fn a_follower_of_a_log_loses_nothing_when_a_torn_tail_is_replaced() {
    let sent = [entry(0, b"a"), entry(1, &[1; 150]), entry(2, b"new"), entry(3, &[3; 200])];
    for link in links() {
        let frames = link.send(&sent[..2]);
        for torn in 0..frames[1].len() {
            let file = [&frames[0], &frames[1][..torn]].concat();
            let mut reader = link.reader::<_, Entry>(io::Cursor::new(file)).following();
            assert_eq!(reader.by_ref().map(Result::unwrap).collect::<Vec<_>>(), sent[..1]);
            reader.unread_tail().unwrap();
            *reader.get_mut().get_mut() = [frames[0].clone(), link.send(&sent[2..]).concat()].concat();
            assert_eq!(reader.map(Result::unwrap).collect::<Vec<_>>(), sent[2..]);
        }
    }
}

#[test]
fn the_rest_of_a_plain_message_that_was_reported_as_cut_is_not_read_as_messages() {
    for limit in [100, 4] {
        let link = COMPACT.plain().limited(limit);
        let frame = link.send(&[[1u8; 7]]).concat();
        let mut reader = link.reader::<_, u8>(VecDeque::from(frame[..4].to_vec()));
        assert_says(&reader.by_ref().last().unwrap(), Truncated, "after 4 of its 8 bytes");
        reader.get_mut().extend(&frame[4..]);
        assert_says(&reader.next().unwrap(), Truncated, "reported as cut off");
        assert!(reader.next().is_none());
    }
}

/// Takes `room` more bytes, and then fails.
struct Disk {
    bytes: Vec<u8>,
    room: usize,
}

impl Write for Disk {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(self.room).min(5);
        self.bytes.extend(&bytes[..count]);
        self.room -= count;
        if count == 0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(count) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_goes_on_after_a_full_disk_where_a_reader_can_follow() {
    let sent = entries(4);
    for link in links().filter(|link| link.recovering) {
        let frames = link.send(&sent);
        for taken in 0..frames[1].len() {
            let mut writer = link.writer(Disk { bytes: Vec::new(), room: frames[0].len() + taken });
            writer.write(&sent[0]).unwrap();
            assert_eq!(io::Error::from(writer.write(&sent[1]).unwrap_err()).kind(), io::ErrorKind::StorageFull);
            writer.get_mut().room = usize::MAX;
            let results = [writer.write(&sent[2]), writer.write(&sent[3])];

            let seen = outline(&link.receive(&writer.get_ref().bytes), &sent);
            if taken == 0 {
                assert_eq!(seen, [Ok(0), Ok(2), Ok(3)]);
            } else if link.checked {
                assert_eq!(seen, [Ok(0), Err(Damaged), Ok(2), Ok(3)]);
            } else {
                assert_eq!(seen, [Ok(0), Err(Truncated)]);
                results.iter().for_each(|refused| assert_says(refused, Io, "cannot go on"));
            }
        }
    }
}
