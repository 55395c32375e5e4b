//! Sends UDP datagrams over loopback with a dictionary. Some are dropped and some overtake others, and every one that
//! arrives is read.
//!
//! `cargo run --example datagrams`

use std::collections::BTreeSet;
use std::error::Error;
use std::net::UdpSocket;
use std::ops::Range;
use std::time::Duration;

use gelasia::described::{self, Dictionary};
use gelasia::{Limits, Options};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SAMPLES: Range<u32> = 0..1000;
const SENT: Range<u32> = 1000..2000;
const LARGEST_DATAGRAM: usize = 1200;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Position {
    sequence: u32,
    vehicle: String,
    next_stop: String,
    metres_to_go: u16,
    delay_seconds: i16,
    doors_open: bool,
}

fn position(sequence: u32) -> Position {
    let mut random = ChaCha8Rng::seed_from_u64(sequence.into());
    Position {
        sequence,
        vehicle: format!("tram-{:04}", random.random_range(2100..2160)),
        next_stop: ["Central Station", "Harbour", "Old Market", "University"][random.random_range(0..4)].into(),
        metres_to_go: random.random_range(0..900),
        delay_seconds: random.random_range(-30..240),
        doors_open: random.random_bool(0.2),
    }
}

/// Stands for a bad network, which loopback is not: it drops one datagram in ten, and delays another.
fn mistreat(datagrams: &[Vec<u8>]) -> Vec<&[u8]> {
    let (mut random, mut arrivals) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    for (time, datagram) in datagrams.iter().enumerate() {
        match random.random_range(0..10) {
            0 => {}
            1 => arrivals.push((time + random.random_range(2..8), &datagram[..])),
            _ => arrivals.push((time, datagram)),
        }
    }
    arrivals.sort_by_key(|&(time, _)| time);
    arrivals.into_iter().map(|(_, datagram)| datagram).collect()
}

fn main() -> Result<()> {
    // It is learned once, and both ends are given its stored form.
    let stored = Dictionary::learn(SAMPLES.map(position))?.to_bytes();
    let dictionary = Dictionary::from_bytes(&stored)?;
    let options = Options::compressed().with_dictionary(&dictionary).with_limits(Limits::untrusted(LARGEST_DATAGRAM));

    let (sender, receiver) = (UdpSocket::bind("127.0.0.1:0")?, UdpSocket::bind("127.0.0.1:0")?);
    sender.connect(receiver.local_addr()?)?;
    receiver.connect(sender.local_addr()?)?;
    receiver.set_read_timeout(Some(Duration::from_secs(10)))?;

    let datagrams = SENT.map(|sequence| options.to_vec(&position(sequence))).collect::<gelasia::Result<Vec<_>>>()?;
    let surviving = mistreat(&datagrams);
    let (mut arrived, mut buffer) = (Vec::new(), [0; LARGEST_DATAGRAM]);
    for datagram in &surviving {
        sender.send(datagram)?;
        let len = receiver.recv(&mut buffer)?;
        let received: Position = options.from_slice(&buffer[..len])?;
        assert_eq!(received, position(received.sequence));
        arrived.push(received.sequence);
    }
    assert_eq!(BTreeSet::from_iter(&arrived).len(), surviving.len());

    let late = (0..arrived.len()).filter(|&at| arrived[..at].iter().any(|&before| before > arrived[at])).count();
    println!("{} datagrams, of which {} were dropped", SENT.len(), SENT.len() - arrived.len());
    println!("{} arrived, {late} of them late, and all were read: {:?} ...", arrived.len(), &arrived[..12]);
    println!("dictionary {} has {} bytes\n", dictionary.id(), stored.len());
    print_sizes(datagrams.iter().map(Vec::len).sum())
}

fn print_sizes(with_dictionary: usize) -> Result<()> {
    let (mut without, mut json) = (0, 0);
    for position in SENT.map(position) {
        without += described::to_vec(&position)?.len();
        json += serde_json::to_vec(&position)?.len();
    }
    for (name, bytes) in [("with the dictionary", with_dictionary), ("without it", without), ("as JSON", json)] {
        println!("{name:<20}{bytes:>7} bytes, {:>5.1} each", bytes as f64 / SENT.len() as f64);
    }
    assert!(with_dictionary < without / 4);
    Ok(())
}

#[test]
fn all_that_arrive_are_read() -> Result<()> {
    main()
}
