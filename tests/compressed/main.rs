//! Compressed streams: versions 2 and 3 of the described format.

#![cfg(feature = "codec")]

mod bad_input;
mod caps;
mod memory;
mod numbers;
mod secrets;
mod sizes;
mod strings;
mod tracking;
mod transports;

#[path = "../support/mod.rs"]
mod support;

use modes::Mode;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use support::{allocator, modes, traffic, tree};
use tree::{Like, Tree};

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn pick<T: Clone>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices[rng.random_range(0..choices.len())].clone()
}

/// Lower-case letters, which hold no pattern.
fn letters(rng: &mut ChaCha8Rng, len: usize) -> String {
    (0..len).map(|_| rng.random_range('a'..='z')).collect()
}

/// `trees` come back from a stream, to a reader with their types and to one without.
#[track_caller]
fn round_trips_in(mode: &Mode, trees: &[Tree]) {
    let stream = mode.stream_of(trees);
    let (mut typed, mut untyped) = (mode.reader::<()>(&stream), mode.reader::<Tree>(&stream));
    for (index, tree) in trees.iter().enumerate() {
        assert_eq!(typed.next_seed(Like(Some(tree))).unwrap().unwrap(), tree.normal(), "message {index}");
        assert_eq!(untyped.next().unwrap().unwrap(), tree.normal().untyped(), "message {index}");
    }
}

/// The same from nothing and from a dictionary of the first half, with which each also stands alone.
#[track_caller]
fn round_trips(trees: &[Tree]) {
    Mode::Version2.in_both_versions().iter().for_each(|mode| round_trips_in(mode, trees));
    for learned in Mode::learned_from(&trees[..trees.len() / 2]).in_both_versions() {
        round_trips_in(&learned, trees);
        for tree in trees {
            assert_eq!(learned.read::<Tree>(&learned.write(tree).unwrap()).unwrap(), tree.normal().untyped());
        }
    }
}
