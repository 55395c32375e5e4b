//! Every string comes back to the byte, however nearly it matches what was learned.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::modes::Mode;
use crate::tree::{Tree, text};
use crate::{letters, pick, round_trips, round_trips_in, seeded};

#[rustfmt::skip]
const NEAR_MISSES: &[&str] = &[
    "", "0", "00", "007", "7", "-0", "-0.0", "+1", "1.50", "1.5", "1.", ".5", "1.0", "0.000", "00.10", "1e5", "1.2.3", "100",
    "1000000000", "10000000000000", "999999999999999999", "1000000000000000000", "9223372036854775807", "9223372036854775808",
    "18446744073709551616", "123456789012345678901234567890", "000000000000000000", "0000000000000000000000001",
    "0.00000000000000001", "0.000000000000000001", "0.0000000000000000001", "99999999999999999.9", "900000000000000000", "٣",
    "0x", "0x1F", "0x1f", "0X1f", "0xg", "deadBEEF01", "DEADBEEF01", "deadbeef01",
    "123e4567-e89b-12d3-a456-426614174000", "123E4567-E89B-12D3-A456-426614174000", "123e4567-E89b-12d3-A456-426614174000",
    "123e4567-e89b-12d3-a456-42661417400", "123e4567-e89b-12d3-a456-4266141740000", "123e4567-e89b-12d3-a456-42661417400g",
    "123e4567e89b-12d3-a456--426614174000", "123e4567-e89b-12d3-a456-4266141740é",
    "00:00", "23:59", "24:00", "99:59", "9:05", "10:60", "10:5", "23:59:59", "23:59:60", "10:15:3", "10:15:301", "10:15.5",
    "10:15:30.", "10:15:30.0", "10:15:30.5", "10:15:30.500", "10:15:30.000000001", "10:15:30.0000000001", "00:00:00.000",
    "2016-12-31T23:59:60", "2024-02-29T00:00:00", "2023-02-29T00:00:00", "2024-02-30T00:00:00", "2100-02-29T00:00:00",
    "2024-04-31 10:00", "2024-13-01T00:00", "2024-00-10T00:00", "2024-01-00T00:00", "2024/01-02 03:04", "2024/01/02 03:04:05",
    "1969-12-31T23:59:59", "1970-01-01T00:00:00", "0000-01-01T00:00:00", "9999-12-31T23:59:59", "2026-03-14t10:00:00",
    "9999-12-31T23:59:59.999999999", "2262-04-11T23:47:16.854775807", "2262-04-11T23:47:16.854775808", "2026-03-14",
    "\x01", "\x02", "\x03", "\x04", "\x05", "\x10", "\x11", "\x12", "\x13", "\x14", "\x15", "\x16", "\x17", "1\x012", "\0", "\x7f",
    "é", "è", "漢", "漣", "😀", "😁",
];

/// One of each kind of hole, in its `step`th state.
fn hole(kind: usize, step: u64) -> String {
    let mixed = step.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    match kind {
        0 => (95 + step).to_string(),
        1 => format!("{:03}", step * 7),
        2 => format!("{:.2}", step as f64 / 4.0),
        3 => (step as f64 / 8.0).to_string(),
        4 => (step * 1000).to_string(),
        5 => format!("0x{mixed:x}"),
        6 => uuid::Uuid::from_u64_pair(mixed, !mixed).to_string(),
        7 => format!("{:02}:{:02}", step / 60 % 24, step % 60),
        8 => format!("23:59:{:02}.{:03}", step % 60, mixed % 1000),
        9 => format!("2024-02-{:02}T23:59:{:02}", 1 + step % 29, step % 60),
        10 => {
            format!("2026/03/14 10:15:{:02}.{}", step % 60, (1 + mixed % 999_999_999).to_string().trim_end_matches('0'))
        }
        _ => format!("10.0.{}.{}", step % 3, mixed % 256),
    }
}
const KINDS: usize = 12;

#[test]
fn each_near_miss_in_each_learned_hole() {
    for kind in 0..KINDS {
        for (before, after) in [("", ""), ("took ", " ms"), ("é-", ".é")] {
            let line = |middle: &str| text(format!("{before}{middle}{after}"));
            let mut steps = (0..).map(|step| line(&hole(kind, step)));
            let mut trees: Vec<Tree> = steps.by_ref().take(30).collect();
            let learned = Mode::learned_from(&trees);
            for miss in NEAR_MISSES {
                assert_eq!(learned.read::<Tree>(&learned.write(&line(miss)).unwrap()).unwrap(), line(miss));
                trees.extend([line(miss)].into_iter().chain(steps.by_ref().take(3)));
            }
            round_trips_in(&Mode::Version2, &trees);
        }
    }
}

#[test]
fn near_misses_after_one_another() {
    let mut rng = seeded(0);
    round_trips(
        &(0..6000)
            .map(|_| text(pick(&mut rng, NEAR_MISSES).to_owned() + pick(&mut rng, &["", "", "Z", "0"])))
            .collect::<Vec<_>>(),
    );
}

fn mutate(rng: &mut ChaCha8Rng, line: &mut String) {
    let mut chars: Vec<char> = line.chars().collect();
    let (place, letter) =
        (rng.random_range(0..=chars.len()), pick(rng, &['0', '0', '9', '6', '.', ':', '-', 'A', 'é', '\x01']));
    match rng.random_range(0..3) {
        0 if place < chars.len() => chars[place] = letter,
        1 if place < chars.len() => _ = chars.remove(place),
        _ => chars.insert(place, letter),
    }
    *line = chars.into_iter().collect();
}

#[test]
fn random_templates_with_random_slips() {
    for seed in 0..40 {
        println!("seed {seed}");
        let mut rng = seeded(seed);
        let part = |rng: &mut ChaCha8Rng| {
            (rng.random_range(0..KINDS), pick(rng, &["", " ", ".", ":", "-", "/x", "é", "0", "T"]))
        };
        let template = |_| (0..rng.random_range(1..5)).map(|_| part(&mut rng)).collect();
        let templates: Vec<Vec<(usize, &str)>> = (0..=seed % 3).map(template).collect();
        let line = |step| {
            let mut line = String::new();
            for (kind, gap) in pick(&mut rng, &templates) {
                line += &if rng.random_ratio(1, 15) { pick(&mut rng, NEAR_MISSES).into() } else { hole(kind, step) };
                line += gap;
            }
            if rng.random_ratio(1, 4) {
                mutate(&mut rng, &mut line);
            }
            if seed % 4 == 0 { Tree::Map(vec![(text(&line), text(line))]) } else { text(line) }
        };
        round_trips(&(0..200).map(line).collect::<Vec<_>>());
    }
}

#[test]
fn fractions_of_every_length_padded_and_trimmed() {
    for seed in 0..30 {
        let mut rng = seeded(seed);
        let (most_whole, most_places) = (1 + seed as usize % 20, seed as usize * 7 % 21);
        let mut digits = |most: usize| -> String {
            (0..rng.random_range(0..=most)).map(|_| pick(&mut rng, &['0', '0', '0', '1', '5', '9'])).collect()
        };
        let line = |_| {
            let (whole, fraction) = (digits(most_whole), digits(most_places));
            let fraction = if seed % 2 == 0 { fraction.trim_end_matches('0') } else { &fraction };
            text(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") })
        };
        round_trips(&(0..300).map(line).collect::<Vec<_>>());
    }
}

#[test]
fn copies_that_split_characters() {
    let mut rng = seeded(0);
    // Neighbours share their first bytes or their last.
    let alphabet = ['é', 'è', 'ĩ', '漢', '漣', '缢', '😀', '😁', '🈀', 'a'];
    let mut chars: Vec<char> = (0..60).map(|_| pick(&mut rng, &alphabet)).collect();
    let line = |_| {
        chars[rng.random_range(0..60)] = pick(&mut rng, &alphabet);
        text(chars[rng.random_range(0..20)..rng.random_range(30..60)].iter().collect::<String>())
    };
    round_trips(&(0..500).map(line).collect::<Vec<_>>());
}

#[test]
fn every_letter_after_every_alphabet() {
    let alphabets = ["09afbe", "09AFBE", "az -./:_", "0aZ -", "0aZ-_", "0aZ./", "~{}"];
    let line =
        |(alphabet, byte): (&str, u8)| [text(alphabet.repeat(2)), text(format!("{}{alphabet}", char::from(byte)))];
    let pairs = alphabets.into_iter().flat_map(|alphabet| (0..=255).map(move |byte| (alphabet, byte)));
    round_trips(&pairs.flat_map(line).collect::<Vec<_>>());
}

#[test]
fn strings_at_the_limits_of_tokens_skeletons_and_words() {
    let mut rng = seeded(0);
    let mut trees = Vec::new();
    for len in [255, 256, 257] {
        trees.extend((0..4).map(|step| text(format!("id 0x{step}{} end", "a1".repeat(len).split_at(len - 1).0))));
        trees.extend((0..4).map(|step| text(format!("id {step}{} end", "a1".repeat(len).split_at(len - 1).0))));
    }
    for holes in [63, 64, 65] {
        trees.extend((0..4).map(|step| text(format!("{step}, ").repeat(holes))));
    }
    for len in [8191, 8192, 8193, 65_535, 65_536, 65_537] {
        let filler = letters(&mut rng, len - 2);
        trees.extend([0, 1, 2, 2].map(|step| text(format!("{filler} {step}"))));
    }
    round_trips(&trees);
}

#[test]
fn bytes_and_text_in_one_slot() {
    let mut rng = seeded(0);
    let value = |step| {
        let bytes: Vec<u8> = match rng.random_range(0..5) {
            0 => (0..rng.random_range(0..20)).map(|_| rng.random()).collect(),
            1 => [hole(6, step).as_bytes(), b"\xff"].concat(),
            2 => vec![pick(&mut rng, &[0, 0x12, 0x99, 0xff]); rng.random_range(0..40)],
            3 => step.to_be_bytes().into(),
            _ => pick(&mut rng, NEAR_MISSES).into(),
        };
        match rng.random_range(0..4) {
            0 => text(String::from_utf8_lossy(&bytes)),
            1 => Tree::Seq(bytes.into_iter().map(|byte| Tree::Unsigned(byte.into(), 1)).collect()),
            _ => Tree::Bytes(bytes),
        }
    };
    let trees: Vec<Tree> = (0..1500).map(value).collect();
    round_trips(&trees);

    let lists: Vec<Vec<u8>> =
        trees.into_iter().filter_map(|tree| if let Tree::Bytes(all) = tree { Some(all) } else { None }).collect();
    for mode in Mode::compressing_for(&lists[..100]) {
        assert_eq!(mode.reader(&mode.stream_of(&lists)).collect::<Result<Vec<Vec<u8>>, _>>().unwrap(), lists);
    }
}
