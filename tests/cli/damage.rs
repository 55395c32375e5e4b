//! Damaged streams, with and without `--recover`.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::run::{encode, events, gelasia};

/// A checked stream that restarts at messages 256 and 512.
fn checked() -> Vec<u8> {
    gelasia(&["encode", "--checked"], events(600)).bytes()
}

fn events_from(first: usize) -> String {
    events(600).split_off(events(first).len())
}

#[test]
fn a_flipped_bit_stops_decode_unless_it_recovers() {
    let mut bytes = checked();
    bytes[500] ^= 4;
    let before = gelasia(&["decode"], &bytes).fails(1, "--recover carries on");
    assert!(!before.is_empty() && events(256).starts_with(&before));
    assert_eq!(gelasia(&["decode", "--recover"], &bytes).fails(3, "damaged data"), before + &events_from(256));
    assert_eq!(gelasia(&["decode", "--recover"], checked()).text(), events(600));
}

#[test]
fn a_checked_stream_is_found_without_its_start() {
    let bytes = checked();
    let mut damaged: Vec<Vec<u8>> = (1..60).step_by(3).map(|cut| bytes[cut..].to_vec()).collect();
    damaged.extend([0, b'{', 0x80, 0xff].map(|first| [&[first], &bytes[1..]].concat()));
    damaged.push([&[0xf9, 0xc3], &bytes[2..]].concat());
    for bytes in damaged {
        assert_eq!(gelasia(&["decode", "--recover"], &bytes).fails(3, "recovered 344 messages"), events_from(256));
        gelasia(&["decode"], &bytes).fails(1, "--recover");
    }
}

#[test]
fn recovery_searches_further_than_detection() {
    let bytes = [vec![0; 17 << 20], checked()].concat();
    assert_eq!(gelasia(&["decode", "--recover"], bytes).fails(3, "bytes skipped"), events(600));
}

#[test]
fn a_cut_stream_gives_its_whole_messages() {
    for bytes in [encode(events(600)), checked()] {
        let cut = &bytes[..bytes.len() - 1];
        assert_eq!(gelasia(&["decode"], cut).fails(1, "truncated"), events(599));
        assert_eq!(gelasia(&["decode", "--recover"], cut).fails(3, "truncated"), events(599));
        for len in 1..12 {
            gelasia(&["decode"], &bytes[..len]).fails(1, "truncated");
        }
        gelasia(&["decode", "--recover"], &bytes[..11]).fails(1, "no message could be recovered");
    }
}

#[test]
fn a_plain_stream_ends_at_a_bad_header() {
    let bytes = [encode(events(2)), vec![0xf0], encode(events(2))].concat();
    assert_eq!(gelasia(&["decode", "--recover"], bytes).fails(3, "nothing after it can be read"), events(2));
}

#[test]
fn any_damage_leaves_whole_lines_and_a_documented_exit_code() {
    let (mut rng, sound) = (ChaCha8Rng::seed_from_u64(3), encode(events(30)));
    for _ in 0..60 {
        let mut bytes = sound.clone();
        bytes[rng.random_range(0..sound.len())] = rng.random();
        let run = gelasia(&["decode", "--recover"], &bytes);
        assert!(matches!(run.code, 0 | 1 | 3), "{}", run.stderr);
        for line in str::from_utf8(&run.stdout).unwrap().lines() {
            serde_json::from_str::<serde::de::IgnoredAny>(line).unwrap();
        }
        assert!(matches!(gelasia(&["inspect"], &bytes).code, 0 | 1 | 3));
    }
}

#[test]
fn other_formats_are_named() {
    let zstd = zstd::encode_all(&b"{}"[..], 3).unwrap();
    for (input, name) in [(&zstd[..], "zstd"), (b"\x1f\x8b\x08\0\0\0", "gzip"), (b"id,name\n1,a\n", "text")] {
        for command in [&["decode"][..], &["decode", "--recover"], &["inspect"]] {
            gelasia(command, input).fails(1, &format!("looks like {name}"));
        }
    }
}
