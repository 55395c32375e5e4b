//! Fingerprints that no release and no platform may change. `.ci/portable` compiles this file too.

#![allow(dead_code, reason = "the types are only looked at")]

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::time::{Duration, SystemTime};

use gelasia::fingerprint;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Order {
    id: u64,
    side: Side,
    note: Option<String>,
}

#[derive(Deserialize)]
pub enum Side {
    Buy,
    Sell,
}

#[derive(Deserialize)]
pub enum Tree {
    Fork(Box<Tree>, Box<Tree>),
    Leaf { size: usize },
}

#[derive(Deserialize)]
pub struct Adapted(
    #[serde(with = "gelasia::with::Offset::<-5, 3>")] i16,
    #[serde(with = "gelasia::with::Fixed")] usize,
);

type Leaves = (bool, char, (), f32, f64, (u8, u16, u32, u64, u128), (i8, i16, i32, i64, i128));
type Particular = (NonZeroU32, SocketAddr, Duration, SystemTime, isize);

/// Each fingerprint as it is, and as it must be.
pub fn fingerprints() -> [(u64, u64); 7] {
    [
        (fingerprint::<u32>(), 0xa6b245e53c3fe02a),
        (fingerprint::<Order>(), 0xbb6a40ea73662516),
        (fingerprint::<Tree>(), 0x019e3ab46abf9d5d),
        (fingerprint::<Adapted>(), 0xb407da2446370db6),
        (fingerprint::<BTreeMap<String, Vec<[u8; 3]>>>(), 0xa07324105bea5641),
        (fingerprint::<Leaves>(), 0x20348f0b746655a9),
        (fingerprint::<Particular>(), 0x4d0615d6879c2c33),
    ]
}
