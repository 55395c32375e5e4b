//! The four kinds of stream, and a message to send over them.

use gelasia::Codec;
use gelasia::io::{Reader, Writer};
use gelasia::stream::{Receiver, Sender};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quote {
    pub sequence: u64,
    pub symbol: String,
    pub halted: bool,
}

pub fn quote(sequence: u64) -> Quote {
    Quote { sequence, symbol: ["ACME", "INITECH", "HOOLI"][sequence as usize % 3].into(), halted: sequence % 7 == 6 }
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub described: bool,
    pub checked: bool,
}

pub const KINDS: [Kind; 4] = [
    Kind { described: false, checked: false },
    Kind { described: false, checked: true },
    Kind { described: true, checked: false },
    Kind { described: true, checked: true },
];

impl Kind {
    pub fn sender(self) -> Sender {
        let sender = if self.described { Sender::described() } else { Sender::new() };
        if self.checked { sender.checked() } else { sender }
    }

    pub fn receiver(self) -> Receiver {
        let receiver = if self.described { Receiver::described() } else { Receiver::new() };
        if self.checked { receiver.checked() } else { receiver }
    }

    pub fn codec<In, Out>(self) -> Codec<In, Out> {
        let codec = if self.described { Codec::described() } else { Codec::new() };
        if self.checked { codec.checked() } else { codec }
    }

    pub fn writer<W: std::io::Write>(self, destination: W) -> Writer<W> {
        let writer = if self.described { Writer::described(destination) } else { Writer::new(destination) };
        if self.checked { writer.checked() } else { writer }
    }

    pub fn reader<R: std::io::Read, T>(self, source: R) -> Reader<R, T> {
        let reader = if self.described { Reader::described(source) } else { Reader::new(source) };
        if self.checked { reader.checked() } else { reader }
    }

    /// A message that stands alone.
    pub fn to_vec(self, value: &impl Serialize) -> Vec<u8> {
        if self.described { gelasia::described::to_vec(value) } else { gelasia::to_vec(value) }.unwrap()
    }

    /// The first `count` quotes, a frame for each.
    pub fn frames(self, count: u64) -> Vec<Vec<u8>> {
        let mut sender = self.sender();
        (0..count).map(|sequence| frame(&mut sender, &quote(sequence))).collect()
    }

    pub fn read_all(self, wire: &[u8]) -> Vec<Quote> {
        self.reader(wire).map(Result::unwrap).collect()
    }
}

pub fn frame(sender: &mut Sender, value: &impl Serialize) -> Vec<u8> {
    let mut frame = Vec::new();
    assert_eq!(sender.encode(value, &mut frame).unwrap(), frame.len());
    frame
}
