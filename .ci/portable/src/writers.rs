//! Writes the same values in every mode, reads them back, and reads them again with runs of bits set.

use std::collections::BTreeMap;

use gelasia::described::Dictionary;
use gelasia::stream::{Receiver, Sender};
use gelasia::{Limits, Options};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::output::{ODD, digest, digest_of_values, say};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Event {
    time: u64,
    line: String,
    price: f64,
    noise: (f32, i128, u16, char),
    outcome: Outcome,
    samples: Vec<i32>,
    labels: BTreeMap<String, Option<bool>>,
    blob: ByteBuf,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Outcome {
    Done,
    Slow(u32),
    Failed { reason: String },
}

fn event(index: u64) -> Event {
    let random = |salt: u64| (0..3).fold(index << 16 | salt, |bits, _| (bits ^ bits >> 29).wrapping_mul(ODD));
    let word = |salt| ["orders", "users", "héllo", "search", "a-much-longer-name"][(random(salt) % 5) as usize];
    let prose = |len| (0..len).map(|salt| word(100 + salt)).collect::<Vec<_>>().join(" ");
    Event {
        time: 1_700_000_000_000 + index * 1000 + random(0) % 50,
        line: format!(
            "2024-03-{:02} GET /{}/{:08x} took {}.5 ms",
            1 + index % 28,
            word(1),
            random(2) >> 32,
            random(3) % 90
        ),
        price: (random(4) % 100_000) as f64 / 100.0,
        noise: (random(5) as f32, i128::from(random(6) as i64) << (random(7) % 64), random(8) as u16, '🦀'),
        outcome: match random(9) % 8 {
            0 => Outcome::Failed { reason: prose(random(10) % 300) },
            1 | 2 => Outcome::Slow(random(11) as u32),
            _ => Outcome::Done,
        },
        samples: (0..random(12) % 20).map(|salt| random(500 + salt) as i32 >> (random(13) % 32)).collect(),
        labels: (0..random(14) % 4).map(|salt| (word(20 + salt).into(), (salt > 0).then_some(salt == 1))).collect(),
        blob: ByteBuf::from(&random(15).to_le_bytes()[..(random(16) % 9) as usize]),
    }
}

pub fn report() {
    let dictionary = Dictionary::learn((1000..1300).map(event)).unwrap();
    say(format!("a learned dictionary: {}", digest(&dictionary.to_bytes())));
    let modes = [
        ("compact", Sender::new(), Receiver::new()),
        ("described", Sender::described(), Receiver::described()),
        ("compressed", Sender::described().compressed(), Receiver::described()),
        ("version 3", Options::compressed().sender(), Options::compressed().receiver()),
        (
            "dictionary",
            Sender::described().with_dictionary(&dictionary),
            Receiver::described().with_dictionary(&dictionary),
        ),
    ];
    for (mode, sender, receiver) in modes {
        say(format!("{mode}, plain: {}", round_trip(sender.clone(), receiver.clone())));
        say(format!("{mode}, checked: {}", round_trip(sender.clone().checked(), receiver.clone().checked())));
        say(format!("{mode}, spoiled: {}", spoiled(sender, receiver)));
    }
    say(format!("version 3, numbers: {}", numbers()));
}

/// Things that move, an array and a block of bytes. The floats come of operations that are exact on every platform.
fn numbers() -> String {
    type Frame = (Vec<(u32, f32, f64, f64)>, Vec<f32>, ByteBuf);
    let (mut sender, mut receiver) = (Options::compressed().sender(), Options::compressed().receiver());
    let mut stream = Vec::new();
    for tick in 0..400u32 {
        let noise = |salt: u32| (u64::from(tick * 1000 + salt).wrapping_mul(ODD) >> 61) as u32;
        let thing = |id: u32| {
            let along = f64::from(id * 7919 + tick * id + noise(id));
            (id * 31, along as f32 / 7.0, along / 100.0, along * along / 3.0)
        };
        let frame: Frame = (
            (1..30).filter(|&id| noise(id + 100) > 0).map(thing).collect(),
            (0..90).map(|beam| (beam * beam + tick + noise(beam)) as f32 / 100.0).collect(),
            (0..96).map(|at| (at * 37 + if at % 8 == 0 { tick } else { 0 }) as u8).collect::<Vec<_>>().into(),
        );
        let start = stream.len();
        sender.encode(&frame, &mut stream).unwrap();
        assert_eq!(receiver.decode::<Frame>(&stream[start..]).unwrap(), frame);
    }
    digest(&stream)
}

fn round_trip(mut sender: Sender, mut receiver: Receiver) -> String {
    let mut stream = Vec::new();
    for event in (0..600).map(event) {
        let start = stream.len();
        sender.encode(&event, &mut stream).unwrap();
        assert_eq!(receiver.decode::<Event>(&stream[start..]).unwrap(), event);
    }
    digest(&stream)
}

/// A run of ones is the start of a huge number, so each length, count and distance in a message gets to be one.
fn spoiled(mut sender: Sender, receiver: Receiver) -> String {
    let (mut receiver, mut outcomes) = (receiver.with_limits(Limits::untrusted(1 << 14)), Vec::new());
    for event in (0..3).map(event) {
        let mut frame = Vec::new();
        sender.encode(&event, &mut frame).unwrap();
        for (first, run) in (0..frame.len() * 8).flat_map(|first| [3, 7, 40].map(|run| (first, run))) {
            let mut frame = frame.clone();
            (first..(first + run).min(frame.len() * 8)).for_each(|bit| frame[bit / 8] |= 1 << (bit % 8));
            outcomes.push(receiver.clone().decode::<Event>(&frame).map_err(|error| error.kind()));
        }
        receiver.decode::<Event>(&frame).unwrap();
    }
    let refused = outcomes.iter().filter(|outcome| outcome.is_err()).count();
    format!("{refused} refused of {}", digest_of_values(&outcomes))
}
