//! Replays the seed corpus through the bodies of the fuzz targets.
//!
//! When version 2's bits change, `cargo test --test fuzz_seeds write_seeds -- --ignored` makes its seeds anew.

#![cfg(feature = "codec")]

#[path = "../../fuzz/bodies/mod.rs"]
mod bodies;
mod seeds;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn folder(target: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(target)
}

fn replay(target: &str, run: fn(&[u8])) {
    let seeds: Vec<_> = folder(target).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(seeds.len() >= 10, "{target} has only {} seeds", seeds.len());
    for seed in seeds {
        println!("{}", seed.display());
        run(&std::fs::read(seed).unwrap());
    }
}

macro_rules! replays {
    ($($target:ident)+) => {$(
        #[test]
        fn $target() {
            replay(stringify!($target), bodies::$target::run);
        }
    )+};
}

replays!(int unary compact described compressed numbers dictionary round_trip codec recording);

#[test]
#[ignore = "it writes to fuzz/seeds"]
fn write_seeds() {
    for (target, make) in [
        ("described", seeds::described as fn(u64) -> _),
        ("compressed", seeds::compressed),
        ("dictionary", seeds::dictionary),
        ("recording", seeds::recording),
    ] {
        std::fs::create_dir_all(folder(target)).unwrap();
        (0..seeds::COUNT)
            .for_each(|seed| std::fs::write(folder(target).join(format!("generated-{seed:02}")), make(seed)).unwrap());
    }
}

/// A little fuzzing with no fuzzer. The inputs are made here, so they are never stale.
fn mutate(make: fn(u64) -> Vec<u8>, run: fn(&[u8]), rounds: u32) {
    let scale = std::env::var("GELASIA_MUTATIONS").map_or(1, |scale| scale.parse().unwrap());
    for seed in 0..seeds::COUNT {
        let (sound, mut rng) = (make(seed), ChaCha8Rng::seed_from_u64(seed));
        for _ in 0..rounds * scale {
            let mut input = sound.clone();
            for _ in 0..rng.random_range(1..4) {
                let place = rng.random_range(0..input.len());
                input[place] ^= if rng.random_ratio(3, 4) { 1 << rng.random_range(0..8) } else { rng.random() };
            }
            assert!(std::panic::catch_unwind(|| run(&input)).is_ok(), "from seed {seed}: {}", input.escape_ascii());
        }
    }
}

#[test]
fn mutated_described_streams() {
    mutate(seeds::described, bodies::described::run, 25);
}

#[test]
fn mutated_compressed_values() {
    mutate(seeds::compressed, bodies::compressed::run, 5);
}

#[test]
fn mutated_dictionaries() {
    mutate(seeds::dictionary, bodies::dictionary::run, 25);
}

#[test]
fn mutated_recordings() {
    mutate(seeds::recording, bodies::recording::run, 25);
}
