//! Streams under any damage, read in any pieces, by the codec, the blocking reader and the allocator-free receiver.

mod faults;
pub mod runs;

use std::io::Read;

use arbitrary::{Arbitrary, Unstructured};
use bytes::BytesMut;
use gelasia::io::Reader;
use gelasia::{Codec, Error, Limits, RawCodec, checked};
use serde::{Deserialize, Serialize};
use tokio_util::codec::{Decoder, Encoder};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Entry {
    index: usize,
    #[serde(with = "serde_bytes")]
    payload: Vec<u8>,
    word: String,
}

#[derive(Arbitrary, Debug)]
struct Case {
    described: bool,
    checked: bool,
    recovering: bool,
    restart_interval: u8,
    max_size: Option<u16>,
    pieces: [u8; 4],
    payloads: Vec<Payload>,
    damage: Vec<(u16, Damage)>,
}

#[derive(Arbitrary, Debug)]
enum Payload {
    Short(Vec<u8>),
    Long(u8, u8),
    /// The end of the stream so far, envelopes and all.
    Nested(u8),
}

#[derive(Arbitrary, Debug)]
enum Damage {
    Flip(u8),
    Lose(u8),
    Insert(u8),
    Cut,
    /// A stretch from elsewhere in the stream, which makes false starts with sound heads.
    Copy(u16, u8),
    LoseMessage,
    RepeatMessage,
    /// The fuzzer can learn a checksum from a comparison, so these bytes may be a forged message.
    Forge(Vec<u8>),
}

const MARK: u8 = 0xf9;

/// An error is known by its offset and the bytes skipped.
type Item = Result<Entry, (Option<u64>, Option<u64>)>;

fn item(result: Result<Entry, Error>) -> Item {
    result.map_err(|error| (error.offset(), error.skipped()))
}

pub fn run(data: &[u8]) {
    if let Ok(runs) = runs::Runs::arbitrary_take_rest(Unstructured::new(data)) {
        runs.check();
    }
    let Ok(mut case) = Case::arbitrary_take_rest(Unstructured::new(data)) else { return };
    case.payloads.truncate(24);
    case.damage.truncate(24);
    let (sent, frames) = case.send();
    let wire = case.damaged(&frames);

    if let Ok(faults) = faults::Faults::arbitrary(&mut Unstructured::new(&data[data.len().saturating_sub(12)..])) {
        faults.check_source(&case, &wire);
        faults.check_destination(&case, &sent);
    }

    let items = case.through_codec(std::iter::once(&wire[..]));
    assert_eq!(case.through_codec(case.pieces(&wire)), items);
    let mut read = case.through_reader(&wire);
    if !case.recovering {
        // The blocking reader outlives a message that does not fit, and the codec does not.
        read.truncate(items.len());
    }
    assert_eq!(read, items);
    if !case.described && case.checked && case.recovering {
        assert_eq!(case.through_receiver(&wire), items);
    }
    if !case.described && !case.recovering {
        let mut raw = if case.checked { RawCodec::new().checked() } else { RawCodec::new() }.with_limits(case.limits());
        let messages = decode(&mut raw, case.pieces(&wire)).into_iter();
        let values = messages.map_while(|message| gelasia::from_slice_with_limits(&message.ok()?, case.limits()).ok());
        assert!(values.map(Ok).eq(items.iter().filter(|item| item.is_ok()).cloned()));
    }

    let fits = |frame: &Vec<u8>| frame.len() - case.overhead() <= case.limits().max_message_size();
    if wire == frames.concat() && frames.iter().all(fits) {
        assert!(items.iter().map(|item| item.as_ref().unwrap()).eq(&sent));
    }
    if case.checked && !case.damage.iter().any(|(_, damage)| matches!(damage, Damage::Forge(_))) {
        case.account_for(&wire, &items, &sent, &frames);
    }
}

impl Case {
    fn limits(&self) -> Limits {
        Limits::new().with_max_message_size(self.max_size.map_or(8192, |size| usize::from(size) % 4096 + 1))
    }

    fn overhead(&self) -> usize {
        if self.checked { checked::OVERHEAD } else { 0 }
    }

    fn codec(&self) -> Codec<Entry> {
        let codec = if self.described { Codec::described() } else { Codec::new() };
        if self.checked { codec.checked() } else { codec }
    }

    fn send(&self) -> (Vec<Entry>, Vec<Vec<u8>>) {
        let (mut codec, mut wire) = (self.codec().with_restart_interval(self.restart_interval.into()), BytesMut::new());
        let send = |(index, payload): (usize, &Payload)| {
            let payload = match *payload {
                Payload::Short(ref bytes) => bytes.clone(),
                Payload::Long(len, step) => (0..u16::from(len) * 12).map(|at| (at as u8).wrapping_mul(step)).collect(),
                Payload::Nested(len) => wire[wire.len().saturating_sub(len.into())..].to_vec(),
            };
            let (entry, start) = (Entry { index, word: format!("word {}", payload.len() % 3), payload }, wire.len());
            codec.encode(entry.clone(), &mut wire).unwrap();
            (entry, wire[start..].to_vec())
        };
        self.payloads.iter().enumerate().map(send).unzip()
    }

    fn damaged(&self, frames: &[Vec<u8>]) -> Vec<u8> {
        let mut frames = frames.to_vec();
        for (at, damage) in &self.damage {
            let Some(at) = usize::from(*at).checked_rem(frames.len()) else { break };
            match damage {
                Damage::LoseMessage => drop(frames.remove(at)),
                Damage::RepeatMessage => frames.insert(at, frames[at].clone()),
                _ => {}
            }
        }
        let mut wire = frames.concat();
        for (at, damage) in &self.damage {
            let len = wire.len();
            let stretch = |start: u16, count: u8| {
                let start = usize::from(start) % (len + 1);
                start..len.min(start + usize::from(count))
            };
            let place = stretch(*at, 0);
            match *damage {
                Damage::Flip(bits) => wire[stretch(*at, 1)].iter_mut().for_each(|byte| *byte ^= bits),
                Damage::Lose(count) => drop(wire.drain(stretch(*at, count))),
                Damage::Insert(byte) => wire.insert(place.start, byte),
                Damage::Cut => wire.truncate(place.start),
                Damage::Copy(from, count) => drop(wire.splice(place, wire[stretch(from, count)].to_vec())),
                Damage::Forge(ref bytes) => drop(wire.splice(place, bytes.clone())),
                Damage::LoseMessage | Damage::RepeatMessage => {}
            }
        }
        wire
    }

    fn pieces<'a>(&self, mut wire: &'a [u8]) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.pieces.into_iter().cycle().map_while(move |len| {
            wire.split_off(..wire.len().min(usize::from(len) + 1)).filter(|piece| !piece.is_empty())
        })
    }

    fn through_codec<'a>(&self, pieces: impl Iterator<Item = &'a [u8]>) -> Vec<Item> {
        let mut codec = self.codec().with_limits(self.limits());
        if self.recovering {
            decode(&mut codec.recovering(), pieces)
                .into_iter()
                .map(|result| item(result.and_then(|inner| inner)))
                .collect()
        } else {
            decode(&mut codec, pieces).into_iter().map(item).collect()
        }
    }

    fn through_reader(&self, wire: &[u8]) -> Vec<Item> {
        self.reader(Pieces(self.pieces(wire), &[])).map(item).collect()
    }

    fn reader<R: Read, T>(&self, source: R) -> Reader<R, T> {
        let reader = if self.described { Reader::described(source) } else { Reader::new(source) };
        let reader = if self.checked { reader.checked() } else { reader }.with_limits(self.limits());
        if self.recovering { reader.recovering() } else { reader }
    }

    fn through_receiver(&self, wire: &[u8]) -> Vec<Item> {
        let mut buffer = vec![0; self.limits().max_message_size() + checked::OVERHEAD];
        let (mut receiver, mut items) = (checked::Receiver::new(&mut buffer).unwrap(), Vec::new());
        for mut piece in self.pieces(wire) {
            while !piece.is_empty() {
                let taken = receiver.feed(piece);
                assert!(taken > 0);
                piece = &piece[taken..];
                items.extend(std::iter::from_fn(|| receiver.receive()).map(item));
            }
        }
        receiver.end_of_input();
        items.extend(std::iter::from_fn(|| receiver.receive()).map(item));
        items
    }

    /// Every byte must belong to a message as it was sent, or to a stretch that is reported.
    fn account_for(&self, wire: &[u8], items: &[Item], sent: &[Entry], frames: &[Vec<u8>]) {
        let mut at = 0;
        for item in items {
            match *item {
                Ok(ref entry) => {
                    assert_eq!(entry, &sent[entry.index]);
                    assert!(wire[at..].starts_with(&frames[entry.index]));
                    at += frames[entry.index].len();
                }
                Err((offset, None)) => return assert!(!self.recovering && offset == Some(at as u64)),
                Err((offset, Some(skipped))) => {
                    assert_eq!(offset, Some(at as u64));
                    let mut deliverable = frames.iter().filter(|frame| {
                        !self.described && frame.len() - checked::OVERHEAD <= self.limits().max_message_size()
                    });
                    let stretch = at..at + skipped as usize;
                    let starts: Vec<usize> = stretch.clone().filter(|&at| wire[at] == MARK).collect();
                    assert!(!deliverable.any(|frame| starts.iter().any(|&at| wire[at..].starts_with(frame))));
                    at = stretch.end;
                }
            }
        }
        assert_eq!(at, wire.len());
    }
}

/// Calls a decoder as `Framed` does, up to its first error.
fn decode<'a, D: Decoder>(decoder: &mut D, pieces: impl Iterator<Item = &'a [u8]>) -> Vec<Result<D::Item, D::Error>> {
    let (mut buffer, mut items) = (BytesMut::new(), Vec::new());
    for piece in pieces.map(Some).chain([None]) {
        buffer.extend_from_slice(piece.unwrap_or_default());
        let next = if piece.is_some() { D::decode } else { D::decode_eof };
        while let Some(item) = next(decoder, &mut buffer).transpose() {
            let failed = item.is_err();
            items.push(item);
            if failed {
                return items;
            }
        }
    }
    items
}

/// A source that gives no more than one piece a call.
struct Pieces<'a, I>(I, &'a [u8]);

impl<'a, I: Iterator<Item = &'a [u8]>> Read for Pieces<'a, I> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.1.is_empty() {
            self.1 = self.0.next().unwrap_or_default();
        }
        self.1.read(buffer)
    }
}
