//! Small, similar messages in short runs, of which whole frames are lost, repeated and reordered.

use std::sync::LazyLock;

use arbitrary::Arbitrary;
use bytes::BytesMut;
use gelasia::described::Dictionary;
use gelasia::stream::{Receiver, Sender};
use gelasia::{Options, RawCodec};
use serde::{Deserialize, Serialize};
use tokio_util::codec::Encoder;

#[derive(Arbitrary, Debug)]
pub struct Runs {
    pub source: Source,
    pub shape: Shape,
    pub restart_interval: u8,
    pub messages: Vec<(u8, Fate)>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Source {
    Uncompressed,
    Compressed,
    Dictionary,
    /// A plain stream, which a relay puts in envelopes.
    Relayed,
    /// Compressed, with every seventh message encoded elsewhere.
    Forwarding,
    /// In this and the next, each run has a sender of its own, which knows nothing of the others.
    Version3,
    Version3Dictionary,
    Version3Relayed,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Shape {
    Number,
    Reading,
    /// Long enough for a difference to cancel one in the next message anywhere in a run.
    Wide,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Fate {
    Arrives,
    Lost,
    /// It arrives, and then so does the frame this many before it.
    Echoed(u8),
    /// The frame this many before it arrives in its place.
    Replaced(u8),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Value {
    Number(u8),
    Reading { level: u8, open: bool },
    Wide([u8; 12]),
}

impl Shape {
    fn value(self, seed: u8) -> Value {
        match self {
            Self::Number => Value::Number(seed % 16),
            Self::Reading => Value::Reading { level: 20 + seed % 8, open: seed > 200 },
            Self::Wide => Value::Wide(std::array::from_fn(|at| 4 + u8::from(at == usize::from(seed % 64)))),
        }
    }
}

static DICTIONARY: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::learn((0..200u8).map(|seed| Shape::Reading.value(seed.wrapping_mul(37)))).unwrap());

impl Runs {
    /// Whatever is delivered must be the value of that very frame. Gives how many were.
    pub fn check(&self) -> usize {
        let frames = self.frames();
        let mut receiver = Receiver::described().checked().with_dictionary(&DICTIONARY);
        let arrivals = self.messages.iter().enumerate().flat_map(|(at, (_, fate))| match *fate {
            Fate::Arrives => [Some(at), None],
            Fate::Lost => [None, None],
            Fate::Echoed(back) => [Some(at), at.checked_sub(back.into())],
            Fate::Replaced(back) => [at.checked_sub(back.into()), None],
        });
        let mut delivered = 0;
        for at in arrivals.flatten() {
            match receiver.decode::<Value>(&frames[at]) {
                Ok(value) => assert_eq!(value, self.shape.value(self.messages[at].0), "frame {at}"),
                Err(error) => {
                    use gelasia::ErrorKind::{Damaged, OutOfStep};
                    assert!(matches!(error.kind(), Damaged | OutOfStep), "frame {at} passed its checksum: {error}");
                    continue;
                }
            }
            delivered += 1;
        }
        delivered
    }

    fn frames(&self) -> Vec<Vec<u8>> {
        let interval = usize::from(self.restart_interval % 8) + 1;
        let (sender, options) = (
            Sender::described().with_restart_interval(interval as u32),
            Options::compressed().with_restart_interval(interval as u32),
        );
        let mut sender = match self.source {
            Source::Uncompressed => sender.checked(),
            Source::Compressed | Source::Forwarding => sender.checked().compressed(),
            Source::Dictionary => sender.checked().with_dictionary(&DICTIONARY),
            Source::Relayed => sender,
            Source::Version3 => options.checked().sender(),
            Source::Version3Dictionary => options.checked().with_dictionary(&DICTIONARY).sender(),
            Source::Version3Relayed => options.sender(),
        };
        let unused = sender.clone();
        let mut relay = RawCodec::described().checked();
        let frame = |(at, &(seed, _)): (usize, &(u8, Fate))| {
            let (value, mut frame) = (self.shape.value(seed), Vec::new());
            if matches!(self.source, Source::Version3 | Source::Version3Dictionary) && at % interval == 0 {
                sender = unused.clone();
            }
            let len = match self.source {
                Source::Forwarding if at % 7 == 0 => {
                    sender.forward(&gelasia::described::to_vec(&value).unwrap(), &mut frame)
                }
                _ => sender.encode(&value, &mut frame),
            };
            assert_eq!(len.unwrap(), frame.len());
            if let Source::Relayed | Source::Version3Relayed = self.source {
                let mut sealed = BytesMut::new();
                relay.encode(frame.into(), &mut sealed).unwrap();
                return sealed.into();
            }
            frame
        };
        self.messages.iter().enumerate().map(frame).collect()
    }
}
