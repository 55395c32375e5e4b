//! Every way to write and to read a stream, behind one interface.

use std::io::Read;

use bytes::BytesMut;
use gelasia::io::{Reader, Writer};
use gelasia::{Codec, ErrorKind, Limits, Result, checked};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio_util::codec::{Decoder, Encoder};

use crate::modes::Kind;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub index: usize,
    pub word: String,
    #[serde(with = "serde_bytes")]
    pub payload: Vec<u8>,
}

pub fn entry(index: usize, payload: &[u8]) -> Entry {
    Entry { index, word: ["north", "south", "east"][index % 3].into(), payload: payload.into() }
}

pub fn entries(count: usize) -> Vec<Entry> {
    (0..count).map(|index| entry(index, &[index as u8; 3])).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub described: bool,
    pub checked: bool,
    pub recovering: bool,
    pub restart_interval: Option<u32>,
    /// The reader's. The writer has the defaults.
    pub limits: Limits,
}

pub const COMPACT: Link =
    Link { described: false, checked: true, recovering: true, restart_interval: None, limits: Limits::new() };
pub const DESCRIBED: Link = Link { described: true, ..COMPACT };
pub const FORMATS: [Link; 2] = [COMPACT, DESCRIBED];

impl Link {
    pub fn plain(self) -> Self {
        Self { checked: false, ..self }
    }

    pub fn strict(self) -> Self {
        Self { recovering: false, ..self }
    }

    pub fn restarting(self, interval: u32) -> Self {
        Self { restart_interval: Some(interval), ..self }
    }

    pub fn limited(self, size: usize) -> Self {
        Self { limits: self.limits.with_max_message_size(size), ..self }
    }

    fn kind(self) -> Kind {
        Kind { described: self.described, checked: self.checked }
    }

    pub fn codec<In, Out>(self) -> Codec<In, Out> {
        let codec = self.kind().codec();
        self.restart_interval.into_iter().fold(codec, Codec::with_restart_interval)
    }

    pub fn writer<W: std::io::Write>(self, destination: W) -> Writer<W> {
        let writer = self.kind().writer(destination);
        self.restart_interval.into_iter().fold(writer, Writer::with_restart_interval)
    }

    pub fn reader<R: Read, T>(self, source: R) -> Reader<R, T> {
        let reader = self.kind().reader(source).with_limits(self.limits);
        if self.recovering { reader.recovering() } else { reader }
    }

    /// The bytes of each message, on which the codec and the writer must agree.
    pub fn send<T: Serialize>(self, values: &[T]) -> Vec<Vec<u8>> {
        let (mut codec, mut writer) = (self.codec::<(), &T>(), self.writer(Vec::new()));
        let send = |value| {
            let mut frame = BytesMut::new();
            codec.encode(value, &mut frame).unwrap();
            writer.write(value).unwrap();
            assert_eq!(*writer.get_ref(), frame);
            std::mem::take(writer.get_mut())
        };
        values.iter().map(send).collect()
    }

    /// What the codec gives for pieces of `piece` bytes. Unless `ends`, the link stays open after them.
    pub fn decode<T: DeserializeOwned>(self, wire: &[u8], piece: usize, ends: bool) -> Vec<Result<T>> {
        let codec = self.codec::<T, ()>().with_limits(self.limits);
        if self.recovering {
            drive(codec.recovering(), wire, piece, ends).into_iter().map(|item| item?).collect()
        } else {
            drive(codec, wire, piece, ends)
        }
    }

    /// The items of a finished stream, on which every reader must agree, however the bytes arrive.
    pub fn receive<T: DeserializeOwned + PartialEq + std::fmt::Debug>(self, wire: &[u8]) -> Vec<Result<T>> {
        let items = self.decode(wire, usize::MAX, true);
        let context = format!("{self:?}");
        let most = if self.recovering { usize::MAX } else { items.len().max(1) };
        let mut others = vec![
            self.decode(wire, 1, true),
            self.reader(wire).take(most).collect(),
            self.reader(Trickle(wire)).take(most).collect(),
        ];
        if !self.described && self.checked && self.recovering {
            let mut buffer = vec![0; self.limits.max_message_size().min(4096) + checked::OVERHEAD];
            others.push(crate::no_allocator::receive_all(&mut buffer, wire, 7));
        }
        for other in others {
            assert_eq!(places(&other), places(&items), "{context}");
        }
        items
    }
}

/// Calls a decoder as `Framed` does, up to its first error.
fn drive<D: Decoder>(mut decoder: D, wire: &[u8], piece: usize, ends: bool) -> Vec<Result<D::Item, D::Error>> {
    let (mut buffer, mut items) = (BytesMut::new(), Vec::new());
    for piece in wire.chunks(piece).map(Some).chain(ends.then_some(None)) {
        buffer.extend_from_slice(piece.unwrap_or_default());
        let next = if piece.is_some() { D::decode } else { D::decode_eof };
        while let Some(item) = next(&mut decoder, &mut buffer).transpose() {
            items.push(item);
            if items.last().is_some_and(Result::is_err) {
                return items;
            }
        }
    }
    items
}

/// Gives three bytes a call.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(3).read(buffer)
    }
}

type Place = (Option<u64>, Option<u64>, Option<u64>);

fn places<T>(items: &[Result<T>]) -> Vec<Result<&T, Place>> {
    let place = |error: &gelasia::Error| (error.message_number(), error.offset(), error.skipped());
    items.iter().map(|item| item.as_ref().map_err(place)).collect()
}

/// The index of each entry, which must be the one that was sent, and the kind of each error.
pub fn outline(items: &[Result<Entry>], sent: &[Entry]) -> Vec<Result<usize, ErrorKind>> {
    let checked_index = |entry: &Entry| {
        assert_eq!(entry, &sent[entry.index]);
        entry.index
    };
    items.iter().map(|item| item.as_ref().map(checked_index).map_err(gelasia::Error::kind)).collect()
}

pub fn total_len(frames: &[Vec<u8>]) -> usize {
    frames.iter().map(Vec::len).sum()
}

#[track_caller]
pub fn assert_says<T: std::fmt::Debug>(item: &Result<T>, kind: ErrorKind, words: &str) {
    let error = item.as_ref().unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}
