//! What a message costs when its dictionary is ten times as large.
//!
//! More samples would also change what a message must spell. So the dictionary grows by text that no message uses.

use gelasia::described::Dictionary;
use rand::SeedableRng;
use rand::distr::{Alphabetic, SampleString};
use rand_chacha::ChaCha8Rng;

use crate::input::Stream;
use crate::json::Json;
use crate::race::{self, Score};
use crate::{Result, alone};

const SAMPLES: usize = 100;
const MESSAGES: usize = 5000;
const FACTOR: usize = 10;
const MOST_PADDING_SAMPLES: usize = 200;

/// The stored size and the score of the small dictionary, and of the large one.
pub fn measure() -> Result<[(usize, Score); 2]> {
    let (samples, rest) = Stream::generated()?.messages.split_at(SAMPLES);
    let small = Dictionary::learn(samples)?.to_bytes();
    let large = padded(samples, FACTOR * small.len())?;
    let cases = [alone::our_case(&small, &rest[..MESSAGES])?, alone::our_case(&large, &rest[..MESSAGES])?];
    let [with_small, with_large] = race::run(cases, MESSAGES, alone::DURATION);
    Ok([(small.len(), with_small), (large.len(), with_large)])
}

fn padded(samples: &[Json], least_len: usize) -> Result<Vec<u8>> {
    let (mut random, mut padding) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    while padding.len() < MOST_PADDING_SAMPLES {
        let texts = (0..40).map(|_| Json::Text(Alphabetic.sample_string(&mut random, 100)));
        padding.push(Json::Object(vec![("padding".into(), Json::Array(texts.collect()))]));
        let stored = Dictionary::learn(samples.iter().chain(&padding))?.to_bytes();
        if stored.len() >= least_len {
            return Ok(stored);
        }
    }
    Err(format!("padding did not bring a dictionary to {least_len} bytes").into())
}
