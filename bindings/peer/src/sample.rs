//! The values that every language writes, in the types that a Rust programmer would declare.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug)]
pub struct Sample {
    pub number: u64,
    integers: (u64, i64, u128, i128, i64, u64),
    floats: [f64; 5],
    singles: Vec<f32>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    text: String,
    absent: Option<bool>,
    when: DateTime<Utc>,
    id: uuid::Uuid,
    price: rust_decimal::Decimal,
    events: Vec<Event>,
    by_number: BTreeMap<i32, String>,
    by_pair: BTreeMap<(u8, String), bool>,
}

#[derive(Serialize, Deserialize, Debug)]
enum Event {
    Started,
    Moved { x: i16 },
}

pub fn samples() -> Vec<Sample> {
    let sample = |number| Sample {
        number,
        integers: (u64::MAX, i64::MIN, u128::MAX, i128::MIN, 1 - (1 << 53), 1 << 53),
        floats: [f64::NAN, -0.0, f64::NEG_INFINITY, 0.1, 3.0],
        singles: vec![0.1, -2.5],
        bytes: vec![0, 255, number as u8],
        text: format!("\u{feff}żółw 🐢 \0 {number}"),
        absent: None,
        when: DateTime::from_timestamp_millis(1_700_000_000_250).unwrap_or_default(),
        id: uuid::Uuid::from_u128(7),
        price: rust_decimal::Decimal::new(1250, 2),
        events: vec![Event::Started, Event::Moved { x: -3 }],
        by_number: [(-1, "minus".into())].into(),
        by_pair: [((1, "a".into()), true)].into(),
    };
    (0..300).map(sample).collect()
}

pub fn time_of(number: u64) -> i64 {
    1_700_000_000_000_000_001 + number as i64 * 1_000_000_000
}
