//! Best times from turns, so that a busy spell on the machine cannot fall on one contender alone.

use std::time::{Duration, Instant};

use crate::Result;
use crate::json::Json;
use crate::support::{Job, seconds};

const LEAST_ROUNDS: u32 = 3;

/// One contender on one stream, checked to round-trip.
pub struct Case {
    pub bytes: usize,
    pub encode: Job,
    /// It drops what it decodes.
    pub decode: Job,
}

/// For one message. Times are in nanoseconds.
#[derive(Clone, Copy)]
pub struct Score {
    pub bytes: f64,
    pub encode: f64,
    pub decode: f64,
}

pub fn run<const N: usize>(mut cases: [Case; N], messages: usize, duration: Duration) -> [Score; N] {
    let each = |total: f64| total / messages as f64;
    let mut scores =
        cases.each_ref().map(|case| Score { bytes: each(case.bytes as f64), encode: f64::MAX, decode: f64::MAX });
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds == 0 || !cfg!(debug_assertions) && (rounds < LEAST_ROUNDS || start.elapsed() < duration) {
        for (case, score) in cases.iter_mut().zip(&mut scores) {
            score.encode = score.encode.min(each(1e9 * seconds(&mut case.encode)));
            score.decode = score.decode.min(each(1e9 * seconds(&mut case.decode)));
        }
        rounds += 1;
    }
    scores
}

pub fn check_round_trip(sent: &Json, received: &Json) -> Result<()> {
    if sent == received { Ok(()) } else { Err("a contender changed a message".into()) }
}
