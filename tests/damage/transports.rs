//! Sources that grow or are reset, and destinations that stall or fail.

use std::collections::VecDeque;
use std::io::{self, ErrorKind::*, Read, Write};

use gelasia::ErrorKind::{Damaged, Io};

use crate::files::links;
use crate::link::{COMPACT, Entry, FORMATS, entries, entry, outline};
use crate::twin;

#[test]
fn a_growing_file_gives_each_message_once_and_no_error() {
    let sent = [entries(30), vec![entry(30, &[7; 200])]].concat();
    for (link, piece) in links().flat_map(|link| [(link, 1), (link, 7), (link, 64)]) {
        let (mut reader, mut read) = (link.reader::<_, Entry>(VecDeque::new()).following(), Vec::new());
        for piece in link.send(&sent).concat().chunks(piece) {
            reader.get_mut().extend(piece);
            read.extend(reader.by_ref().map(Result::unwrap));
        }
        assert_eq!(read, sent);
    }
}

struct Reset;

impl Read for Reset {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ConnectionReset.into())
    }
}

#[test]
fn messages_held_behind_a_cut_one_come_before_a_reset() {
    let sent = entries(3);
    for link in FORMATS {
        let (long, intact) = (link.send(&[entry(0, &[0; 9000])]).concat(), link.send(&sent).concat());
        for torn in [0, 12] {
            let wire = [&long[..50], &intact, &long[..torn]].concat();
            for reader in [link.reader(wire.chain(Reset)), link.reader(wire.chain(Reset)).following()] {
                let items: Vec<_> = reader.collect();
                assert_eq!(outline(&items, &sent), [Err(Damaged), Ok(0), Ok(1), Ok(2), Err(Io)]);
                let kinds = [&items[0], &items[4]].map(|item| item.as_ref().unwrap_err().io_error_kind());
                assert_eq!(kinds, [None, Some(ConnectionReset)]);
            }
        }
    }
}

#[test]
fn a_reset_at_any_byte_is_the_only_error() {
    let sent = entries(2);
    for link in links() {
        let wire = link.send(&sent).concat();
        for len in 0..=wire.len() {
            let seen = outline(&link.reader((&wire[..len]).chain(Reset)).collect::<Vec<_>>(), &sent);
            assert!(seen.iter().copied().eq((0..seen.len() - 1).map(Ok).chain([Err(Io)])), "{link:?} {len}");
        }
    }
}

/// `Framed` reports an error of I/O without asking its codec, which can be asked afterwards.
#[test]
fn a_codec_gives_up_what_it_held_when_told_that_the_input_has_ended() {
    use tokio_util::codec::Decoder;

    let sent = entries(2);
    let wire = [&twin::head(twin::COMPACT, 9000)[..], &COMPACT.send(&sent).concat()].concat();
    let (mut codec, mut buffer) = (COMPACT.codec::<Entry, ()>().recovering(), wire[..].into());
    assert!(codec.decode(&mut buffer).unwrap().is_none());
    let items: Vec<_> = std::iter::from_fn(|| codec.decode_eof(&mut buffer).unwrap()).collect();
    assert_eq!(outline(&items, &sent), [Err(Damaged), Ok(0), Ok(1)]);
}

/// Takes `room` bytes, and then gives `error` until it has more.
struct Pipe {
    bytes: Vec<u8>,
    room: usize,
    error: io::ErrorKind,
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(self.room);
        self.room -= count;
        if count == 0 { Err(self.error.into()) } else { self.bytes.write(&bytes[..count]) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_stalled_writer_resumes_with_nothing_lost_or_doubled() {
    let sent = [entries(20), vec![entry(20, &[9; 300])]].concat();
    for link in links().filter(|link| !link.recovering) {
        for (room, error) in (1..40).zip([WouldBlock, TimedOut].into_iter().cycle()) {
            let mut writer = link.writer(Pipe { bytes: Vec::new(), room: 0, error });
            for entry in sent.iter().map(Some).chain([None]) {
                while let Err(stall) = if let Some(entry) = entry { writer.write(entry) } else { writer.flush() } {
                    assert_eq!(stall.io_error_kind(), Some(error));
                    writer.get_mut().room = room;
                }
            }
            let read: Vec<Entry> = link.reader(&writer.get_ref().bytes[..]).map(Result::unwrap).collect();
            assert_eq!(read, sent, "{link:?} {room}");
        }
    }
}

#[test]
fn a_failed_message_that_lacks_only_a_mark_does_not_take_it_from_the_next() {
    let value = 0xf9 - twin::MASK;
    let room = COMPACT.send(&[value])[0].len() - 1;
    let mut writer = COMPACT.writer(Pipe { bytes: Vec::new(), room, error: StorageFull });
    writer.write(&value).unwrap_err();
    writer.get_mut().room = 100;
    writer.write(&1u8).unwrap();
    assert!(COMPACT.reader::<_, u8>(&writer.get_ref().bytes[..]).flatten().eq([1]));
}
