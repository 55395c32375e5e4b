//! A message to send over each kind of stream.

use serde::{Deserialize, Serialize};

pub use crate::modes::{KINDS, Kind, frame};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quote {
    pub sequence: u64,
    pub symbol: String,
    pub halted: bool,
}

pub fn quote(sequence: u64) -> Quote {
    Quote { sequence, symbol: ["ACME", "INITECH", "HOOLI"][sequence as usize % 3].into(), halted: sequence % 7 == 6 }
}

impl Kind {
    /// A message that stands alone.
    pub fn to_vec(self, value: &impl Serialize) -> Vec<u8> {
        self.mode().write(value).unwrap()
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
