//! Series of messages in which each is nearly the one before.

use arbitrary::{Result, Unstructured};
use serde::{Deserialize, Serialize};

use super::rich::{Double, Pairs, Rich};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "0", "7", "007", "1.50", "-0", "1000", "999999999999999999", "123456789012345678901234567890", "0.000000000000000001",
    "0x1f", "deadBEEF01", "123e4567-e89b-12d3-a456-426614174000", "10.0.0.1", "23:59", "23:59:60", "10:15:30.500",
    "2024-02-29T23:59:59", "2026/02/28 00:00", "1970-01-01T00:00:00.000000001Z", "9999-12-31 23:59:59.999999",
    "GET /orders/", " took ", " ", ".", ":", "-", "é", "漢", "😀", "\x01", "\x02", "\x03", "\x05", "\x11",
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    text: String,
    count: i64,
    price: Double,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    labels: Pairs<String, String>,
    #[serde(with = "gelasia::with::Secret")]
    secret: String,
    extra: Option<Rich>,
}

impl Line {
    fn first() -> Self {
        let (text, secret) = ("GET /orders/1041 took 12.50 ms".into(), String::new());
        Self { text, count: 0, price: Double(1.5), bytes: Vec::new(), labels: Pairs(Vec::new()), secret, extra: None }
    }

    fn change(&mut self, input: &mut Unstructured<'_>) -> Result<()> {
        let mut letters: Vec<char> = self.text.chars().take(300).collect();
        let place = input.int_in_range(0..=letters.len())?;
        match input.int_in_range(0..=19)? {
            0..=6 => {
                if let Some(digit) = letters[place..].iter_mut().find(|letter| letter.is_ascii_digit()) {
                    *digit = input.int_in_range(b'0'..=b'9')?.into();
                }
            }
            7 | 8 => _ = letters.splice(place..place, input.choose(PIECES)?.chars()),
            9 => letters = input.choose(PIECES)?.chars().collect(),
            10 => letters.insert(place, input.arbitrary::<u8>()?.into()),
            11 => _ = letters.drain(place..letters.len().min(place + input.int_in_range(1..=4)?)),
            12 => letters.extend_from_within(place..),
            13 => self.count = self.count.wrapping_add(input.arbitrary::<i64>()? >> input.int_in_range(0..=63)?),
            14 => self.price = input.arbitrary()?,
            15 => self.bytes = self.text.bytes().skip(place).collect(),
            16 => self.labels.0.push((letters[place..].iter().collect(), self.text.clone())),
            17 => (self.secret, self.labels.0) = (self.text.clone(), Vec::new()),
            18 => self.extra = Unstructured::new(input.bytes(input.len().min(24))?).arbitrary()?,
            _ => self.count = self.count.wrapping_mul(10),
        }
        self.text = letters.into_iter().collect();
        Ok(())
    }
}

/// Enough for coders to retune.
pub const MOST_LINES: usize = 400;

/// One line for every few bytes of `data`, up to `most`, after a first that is always the same.
pub fn lines(data: &[u8], most: usize) -> Vec<Line> {
    let (mut input, mut line) = (Unstructured::new(data), Line::first());
    let mut lines = vec![line.clone()];
    while !input.is_empty() && lines.len() < most && line.change(&mut input).is_ok() {
        lines.push(line.clone());
    }
    lines
}
