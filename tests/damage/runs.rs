//! A message of one run never passes as the sequel of another.

use gelasia::Limits;
use gelasia::io::{Reader, Writer};
use gelasia::stream::Sender;
use rand::{Rng, SeedableRng};

use crate::random::bodies::codec::runs::{Fate, Runs, Shape, Source};

const SOURCES: [Source; 8] = [
    Source::Uncompressed,
    Source::Compressed,
    Source::Dictionary,
    Source::Relayed,
    Source::Forwarding,
    Source::Version3,
    Source::Version3Dictionary,
    Source::Version3Relayed,
];
const SHAPES: [Shape; 3] = [Shape::Number, Shape::Reading, Shape::Wide];

/// Sends `frames` in each of 72 ways, and gives how many values were delivered.
fn shuffle(seed: u64, frames: usize) -> usize {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let ways = SOURCES.into_iter().flat_map(|source| SHAPES.map(|shape| (source, shape)));
    let check = |((source, shape), restart_interval)| {
        let message = |_| {
            let fate = match random.random_range(0..10) {
                0 | 1 => Fate::Lost,
                2 => Fate::Echoed(random.random_range(0..12)),
                3 => Fate::Replaced(random.random()),
                _ => Fate::Arrives,
            };
            (random.random(), fate)
        };
        Runs { source, shape, restart_interval, messages: (0..frames).map(message).collect() }.check()
    };
    ways.flat_map(|way| [2, 3, 5].map(|interval| (way, interval))).map(check).sum()
}

#[test]
fn frames_that_are_lost_repeated_and_reordered_give_no_wrong_value() {
    assert!(shuffle(1, 3000) > 72 * 1000);
}

#[test]
#[ignore = "it takes minutes, in a release build"]
fn a_hundred_million_frames_give_no_wrong_value() {
    let delivered: usize = (0..28).map(|seed| shuffle(seed, 50_000)).sum();
    println!("{delivered} values from {} frames", 28 * 72 * 50_000);
}

fn frames(mut sender: Sender, values: &[u32]) -> Vec<Vec<u8>> {
    let frame = |value| {
        let mut frame = Vec::new();
        sender.encode(value, &mut frame).unwrap();
        frame
    };
    values.iter().map(frame).collect()
}

fn read(frames: &[&[u8]]) -> Vec<u32> {
    Reader::described(&frames.concat()[..]).checked().recovering().flatten().collect()
}

/// Unless one is padded, 6 after 1 and 9 after 2 have the same checksum.
const ALIKE: [u32; 6] = [1, 6, 0, 2, 9, 10];

fn sender() -> Sender {
    Sender::described().compressed().with_restart_interval(3)
}

#[test]
fn only_the_message_whose_checksum_is_taken_is_padded() {
    let (plain, checked) = (frames(sender(), &ALIKE), frames(sender().checked(), &ALIKE));
    let added: Vec<_> = checked.iter().zip(plain).map(|(checked, plain)| checked.len() - plain.len()).collect();
    assert_eq!(added, [8, 8, 8, 8, 9, 8]);
    assert_eq!(read(&[&checked.concat()]), ALIKE);
    assert_eq!(read(&[&checked[0], &checked[1], &checked[5]]), [1, 6]);
    assert_eq!(read(&[&checked[3], &checked[4], &checked[2]]), [2, 9]);
}

#[test]
fn padding_can_lengthen_the_header_and_keeps_to_the_limit() {
    for len in 115..130 {
        let limits = Limits::new().with_max_message_size(if len % 2 == 0 { 1000 } else { len + 8 });
        for sender in [Sender::described(), Sender::described().compressed()] {
            let mut sender = sender.checked().without_string_memory().with_restart_interval(3).with_limits(limits);
            let text = |seed: usize| format!("{}{}", "x".repeat(len), char::from(b'a' + (seed * seed / 7 % 4) as u8));
            let (mut wire, mut sent) = (Vec::new(), (0..300).map(text).collect::<Vec<_>>());
            sent.retain(|text| sender.encode(text, &mut wire).is_ok());
            let read: Result<Vec<String>, _> = Reader::described(&wire[..]).checked().with_limits(limits).collect();
            assert_eq!(read.unwrap(), sent);
        }
    }
}

#[test]
fn a_log_that_is_opened_again_keeps_new_runs_apart_from_old_ones() {
    let folder = tempfile::TempDir::new().unwrap();
    let (path, mut ends) = (folder.path().join("log"), Vec::new());
    for run in ALIKE.chunks(3) {
        let mut log = Writer::open_described_log(&path).unwrap().0.compressed();
        for value in run {
            log.write(value).unwrap();
            ends.push(log.get_ref().metadata().unwrap().len() as usize);
        }
    }
    let bytes = std::fs::read(path).unwrap();
    assert_eq!(read(&[&bytes]), ALIKE);
    assert_eq!(read(&[&bytes[..ends[1]], &bytes[ends[4]..]]), [1, 6]);
}

#[test]
fn a_sequel_of_version_3_covers_the_scrambled_checksum_before_it_and_is_never_padded() {
    let options = gelasia::Options::compressed().with_restart_interval(3);
    let (plain, checked) = (frames(options.sender(), &ALIKE), frames(options.checked().sender(), &ALIKE));
    assert!(checked.iter().zip(plain).all(|(checked, plain)| checked.len() == plain.len() + 8));
    let checksum = |frame: &[u8]| u32::from_le_bytes(frame[5..9].try_into().unwrap());
    let mut link = checksum(&checked[0]);
    for (shift, factor) in [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)] {
        link = (link ^ link >> shift).wrapping_mul(factor);
    }
    let covered = [&checked[1][..3], &checked[1][9..], &link.to_le_bytes()].concat();
    assert_eq!(checksum(&checked[1]), crc32fast::hash(&covered));
}
