//! A panic that the program catches costs its message, and no other is invented or changed.

use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use bytes::BytesMut;
use gelasia::stream::{Receiver, Sender};
use gelasia::{Result, checked};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser::SerializeTuple};
use tokio_util::codec::{Decoder, Encoder};

use crate::files::links;
use crate::link::{COMPACT, Entry, entries, entry};

/// Unwinds without the noise of the panic hook.
fn bug() -> ! {
    resume_unwind(Box::new("a bug in the user's code"))
}

fn caught<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// What `next` gives until it has no more, with errors and panics left out.
fn survivors(mut next: impl FnMut() -> Option<Result<Touchy>>) -> Vec<usize> {
    let outcomes = (0..20).map(|_| caught(&mut next)).take_while(|outcome| !matches!(outcome, Some(None)));
    outcomes.filter_map(|outcome| Some(outcome??.ok()?.0.index)).collect()
}

/// An entry that panics if its index is 1: after it has been read, or when half of it has been written.
struct Touchy(Entry);

impl<'de> Deserialize<'de> for Touchy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Entry::deserialize(deserializer).map(|entry| if entry.index == 1 { bug() } else { Self(entry) })
    }
}

impl Serialize for Touchy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.index != 1 {
            return self.0.serialize(serializer);
        }
        let mut pair = serializer.serialize_tuple(2)?;
        pair.serialize_element(&self.0)?;
        bug()
    }
}

#[test]
fn every_end_can_be_moved_into_catch_unwind() {
    let ends = (COMPACT.reader::<_, u8>(io::empty()), COMPACT.writer(io::sink()), COMPACT.codec::<u8, u8>());
    assert!(catch_unwind(move || drop(ends)).is_ok());
}

#[test]
fn in_deserialize_it_does_not_let_a_nested_message_out() {
    for link in links() {
        let link = link.restarting(2);
        let frames = link.send(&[entry(0, b""), entry(1, &link.send(&[entry(99, b"")])[0]), entry(2, b"")]);
        let wire = frames.concat();

        let (mut codec, mut buffer) = (link.codec::<Touchy, ()>(), BytesMut::from(&wire[..]));
        let read = if link.recovering {
            let mut codec = codec.recovering();
            survivors(|| codec.decode_eof(&mut buffer).unwrap())
        } else {
            survivors(|| codec.decode_eof(&mut buffer).transpose())
        };
        assert_eq!(read, [0, 2], "{link:?}");

        let mut reader = link.reader(&wire[..]);
        assert_eq!(survivors(|| reader.next()), [0, 2]);

        let receiver = if link.described { Receiver::described() } else { Receiver::new() };
        let (mut receiver, mut frames) = (if link.checked { receiver.checked() } else { receiver }, frames.iter());
        assert_eq!(survivors(|| Some(receiver.decode(frames.next()?))), [0, 2]);
    }

    let wire = COMPACT.send(&[entry(1, &COMPACT.send(&[entry(99, b"")])[0]), entry(2, b"")]).concat();
    let mut buffer = [0; 256];
    let mut receiver = checked::Receiver::new(&mut buffer).unwrap();
    receiver.feed(&wire);
    assert_eq!(survivors(|| receiver.receive()), [2]);
}

#[test]
fn in_deserialize_it_changes_no_message_that_builds_on_the_lost_one() {
    let sent = entries(6);
    for link in links() {
        let wire = link.send(&sent).concat();
        let mut reader = link.reader::<_, Touchy>(&wire[..]);
        let read: Vec<_> = (0..6).filter_map(|_| caught(|| reader.next())??.ok()).collect();
        assert!(read.iter().all(|Touchy(entry)| *entry == sent[entry.index]));
        assert!(read.len() >= if link.described { 1 } else { 5 });
    }
}

#[test]
fn in_serialize_it_writes_nothing() {
    let sent = [entry(0, b""), entry(1, &[1; 20_000]), entry(2, b""), entry(3, b"")];
    for link in links() {
        let (mut codec, mut writer) = (link.codec::<(), Touchy>(), link.writer(Vec::new()));
        let sender = if link.described { Sender::described() } else { Sender::new() };
        let mut sender = if link.checked { sender.checked() } else { sender };
        let (mut wire, mut frames) = (BytesMut::new(), Vec::new());
        for entry in &sent {
            caught(|| codec.encode(Touchy(entry.clone()), &mut wire).unwrap());
            caught(|| writer.write(&Touchy(entry.clone())).unwrap());
            caught(|| sender.encode(&Touchy(entry.clone()), &mut frames).unwrap());
        }
        for bytes in [&wire[..], writer.get_ref(), &frames] {
            assert!(link.reader::<_, Entry>(bytes).map(Result::unwrap).eq([0, 2, 3].map(|index| entry(index, b""))));
        }
    }
}

/// Moves up to 7 bytes a call, and panics in one call.
struct Buggy<T> {
    inner: T,
    calls_left: u32,
}

impl<T> Buggy<T> {
    fn tick(&mut self) {
        self.calls_left = self.calls_left.wrapping_sub(1);
        if self.calls_left == 0 {
            bug()
        }
    }
}

impl Read for Buggy<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.tick();
        (&mut self.inner).take(7).read(buffer)
    }
}

impl Write for Buggy<Vec<u8>> {
    /// It has taken a byte when it panics, which the writer cannot know.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.push(bytes[0]);
        self.tick();
        Ok(1 + self.inner.write(&bytes[1..bytes.len().min(7)])?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn in_the_source_it_loses_nothing() {
    let sent = entries(5);
    for (link, calls_left) in links().flat_map(|link| (1..8).map(move |calls| (link, calls))) {
        let wire = link.send(&sent).concat();
        let mut reader = link.reader::<_, Entry>(Buggy { inner: &wire[..], calls_left });
        let read: Vec<_> = (0..7).filter_map(|_| caught(|| reader.next())?).map(Result::unwrap).collect();
        assert_eq!(read, sent);
    }
}

#[test]
fn in_the_destination_it_loses_no_acknowledged_message() {
    let sent = entries(8);
    for (link, calls_left) in
        links().filter(|link| link.recovering).flat_map(|link| (1..9).map(move |calls| (link, calls)))
    {
        let mut writer = link.writer(Buggy { inner: Vec::new(), calls_left });
        let acknowledged: Vec<_> =
            sent.iter().filter(|entry| matches!(caught(|| writer.write(entry)), Some(Ok(())))).collect();
        let read: Vec<Entry> = link.reader(&writer.get_ref().inner[..]).flatten().collect();
        assert!(read.iter().all(|entry| *entry == sent[entry.index]), "{link:?}");
        assert!(acknowledged.iter().all(|entry| read.contains(entry)), "{link:?}");
        assert!(!link.checked || acknowledged.len() == 7);
    }
}
