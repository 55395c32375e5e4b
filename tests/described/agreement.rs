//! On damaged messages of versions 2 and 3, and on forged dictionaries, the crate and its twin both refuse or read the same.

use gelasia::Limits;
use gelasia::described::Dictionary;
use rand::Rng;

use crate::modes::Mode;
use crate::near_misses::lines;
use crate::random::Random;
use crate::tree::{Tree, record};
use crate::twin::Twin;
use crate::{assert_holds, twin_for};

const SEEDS: u64 = 40;
/// Low, so that a damaged count is soon refused.
const MAX_EXPANSION: usize = 2000;

fn damaged(random: &mut Random, sound: &[u8]) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    // The bits that steer the reader are at the end.
    let place = bytes.len() - 1 - random.below(bytes.len().min(40) as u32 - 1);
    bytes[place] ^= if random.rng.random() { 1 << random.below(8) } else { random.rng.random() };
    bytes
}

/// Half of the seeds give any kinds, and the others patterns.
fn values(random: &mut Random, seed: u64, count: usize) -> Vec<Tree> {
    if seed.is_multiple_of(2) {
        return random.stream(count);
    }
    let pairs = lines(random, count as u64).into_iter().zip(lines(random, count as u64));
    pairs.map(|(first, second)| record([("a", first), ("b", second)])).collect()
}

/// Damages each message in six ways. Says how many messages both accepted, and how many both refused.
pub fn agree_on_damage(random: &mut Random, mode: &Mode, trees: &[Tree]) -> (usize, usize) {
    let (mut accepted, mut refused) = (0, 0);
    let frames = mode.frames_of(trees);
    let mut receiver = mode.receiver().with_limits(Limits::new().with_max_expansion(MAX_EXPANSION));
    let mut twin = twin_for(mode).with_max_expansion(MAX_EXPANSION as u64);
    for (index, frame) in frames.iter().enumerate() {
        for _ in 0..6 {
            let (mut receiver, mut twin, bytes) = (receiver.clone(), twin.clone(), damaged(random, frame));
            // The messages behind show whether both have learned the same.
            for bytes in [&bytes].into_iter().chain(frames[index + 1..].iter().take(3)) {
                let by_twin = twin.stream(bytes).map(|mut trees| trees.remove(0).untyped());
                let by_crate = receiver.decode::<Tree>(bytes);
                assert_eq!(by_twin.as_ref(), by_crate.as_ref().ok(), "message {index}: {by_crate:?}");
                if by_twin.is_none() {
                    refused += 1;
                    break;
                }
                accepted += 1;
            }
        }
        assert_eq!(twin.stream(frame).unwrap().remove(0).untyped(), receiver.decode::<Tree>(frame).unwrap());
    }
    (accepted, refused)
}

#[test]
fn on_damaged_messages_and_those_that_follow() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..SEEDS {
        let mut random = Random::new(seed, 6);
        let trees = values(&mut random, seed, 30);
        for mode in [Mode::Version2, Mode::learned_from(&trees[10..])].into_iter().flat_map(Mode::in_both_versions) {
            println!("seed {seed} in {mode:?}");
            let counts = agree_on_damage(&mut random, &mode, &trees);
            (accepted, refused) = (accepted + counts.0, refused + counts.1);
        }
    }
    assert!(accepted > 2000 && refused > 2000, "{accepted} {refused}");
}

#[test]
fn on_the_payload_of_a_unit_variant_inside_an_option() {
    for bytes in [&[0x06, 0xf8, 0x47, 0x01, 0x68, 0x4f, 0xc0][..], &[0x05, 0xf8, 0x47, 0x02, 0xed, 0xc9]] {
        let by_crate = gelasia::described::from_slice::<Tree>(bytes).unwrap();
        assert_eq!(by_crate, Tree::Option(Some(Box::new(Tree::Unit))));
        assert_eq!(Twin::default().stream(bytes).unwrap().remove(0).untyped(), by_crate);
    }
}

#[test]
fn on_dictionaries_with_a_bit_flipped_under_a_valid_checksum() {
    let (mut loaded, mut refused) = (0, 0);
    for seed in 0..SEEDS {
        let mut random = Random::new(seed, 6);
        let trees = values(&mut random, seed, 12);
        let stored = Dictionary::learn(&trees).unwrap().to_bytes();
        for _ in 0..40 {
            let mut forged = stored[..stored.len() - 4].to_vec();
            let bit = random.below(8 * forged.len() as u32);
            forged[bit / 8] ^= 1 << (bit % 8);
            forged.extend(crc32fast::hash(&forged).to_le_bytes());
            match (Twin::default().with_dictionary(&forged), Dictionary::from_bytes(&forged)) {
                (Some(mut twin), Ok(dictionary)) => {
                    for mode in Mode::From(dictionary).in_both_versions() {
                        assert_holds(&mode, &mode.stream_of(&trees[..4]), &trees[..4], &mut twin);
                    }
                    loaded += 1;
                }
                (None, Err(_)) => refused += 1,
                (_, by_crate) => panic!("seed {seed}, bit {bit}: only the crate gives {by_crate:?}"),
            }
        }
    }
    assert!(loaded > 200 && refused > 200, "{loaded} {refused}");
}
