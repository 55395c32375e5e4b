//! Makes the inputs of the fuzz targets that depend on version 2's bits.

use gelasia::described::Dictionary;
use gelasia::int::Code;
use gelasia::stream::Sender;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bodies::described::SEPARATOR;
use crate::bodies::dictionary::MARK_AND_VERSION;
use crate::bodies::lines::{Line, MOST_LINES, lines};

pub const COUNT: u64 = 16;

fn noise(seed: u64, len: u64) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..len).map(|_| rng.random()).collect()
}

/// A message without its header.
fn body(message: &[u8]) -> Vec<u8> {
    let header = |len: usize| Code::UNSIGNED.with_const_base::<7>().pack_to_vec([len]).unwrap();
    let start = (1..message.len()).find(|&start| header(message.len() - start) == message[..start]);
    message[start.unwrap()..].to_vec()
}

fn bodies(mut sender: Sender, lines: &[Line]) -> Vec<Vec<u8>> {
    let encode = |line| {
        let mut message = Vec::new();
        sender.encode(line, &mut message).unwrap();
        body(&message)
    };
    lines.iter().map(encode).collect()
}

pub fn described(seed: u64) -> Vec<u8> {
    bodies(Sender::described().compressed(), &lines(&noise(seed, 10 + 8 * seed), MOST_LINES)).join(SEPARATOR)
}

pub fn compressed(seed: u64) -> Vec<u8> {
    noise(seed, 100 + 25 * seed)
}

pub fn dictionary(seed: u64) -> Vec<u8> {
    let changes = noise(seed, 20 * seed);
    let lines = lines(&changes, MOST_LINES);
    let dictionary = Dictionary::learn(&lines[..lines.len() * 2 / 3]).unwrap();
    let stored = dictionary.to_bytes();
    let contents = body(stored.strip_prefix(MARK_AND_VERSION).unwrap().split_last_chunk::<4>().unwrap().0);
    let sender = Sender::described().with_dictionary(&dictionary).with_restart_interval(2);
    let messages = bodies(sender, &lines[lines.len().saturating_sub(6)..]);
    [vec![contents, changes[..changes.len().min(60)].to_vec()], messages].concat().join(SEPARATOR)
}

pub fn recording(seed: u64) -> Vec<u8> {
    noise(seed, 12 + 6 * seed)
}
