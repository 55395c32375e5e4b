//! Streams that lead the writer to each mechanism, whole and damaged.

use rand::Rng;

use super::assert_uses;
use crate::agreement::agree_on_damage;
use crate::modes::Mode;
use crate::random::Random;
use crate::tree::{Tree, number, record, text};
use crate::twin::Rule;

/// Checks the stream of `count` messages with and without a dictionary, and under damage.
#[track_caller]
fn check(count: usize, rules: &[Rule], mut message: impl FnMut(&mut Random, usize) -> Tree) {
    let mut random = Random::new(3, 6);
    let trees: Vec<Tree> = (0..count).map(|time| message(&mut random, time)).collect();
    assert_uses(&Mode::Version3, &trees, rules);
    let [_, from_dictionary] = Mode::learned_from(&trees[..count / 4]).in_both_versions();
    assert_uses(&from_dictionary, &trees, &[]);
    let (accepted, refused) = agree_on_damage(&mut random, &Mode::Version3, &trees[..count.min(120)]);
    assert!(accepted > 0 && refused > 0, "{accepted} {refused}");
}

fn double(value: f64) -> Tree {
    Tree::F64(value.to_bits())
}

fn single(value: f32) -> Tree {
    Tree::F32(value.to_bits())
}

fn noise(random: &mut Random, most: i64) -> i64 {
    random.rng.random_range(-most..=most)
}

/// What thing `id` reports at `time`.
fn report(random: &mut Random, id: usize, time: usize) -> Tree {
    let (id, time) = (id as i64, time as i64);
    let x = id * id * 7919 % 100_003 * 50 + time * (id % 7 + 1);
    record([
        ("x", number(x + noise(random, 1))),
        ("y", double((id * 104_729 % 9973 * 100 - time) as f64 / 100.0)),
        ("moored", Tree::Bool(id % 3 == 0)),
        ("draught", Tree::Option((id % 2 == 0).then(|| Box::new(number(id * 37 % 101))))),
        ("port", text(["Oslo", "Riga", "Cork", "Vigo", "Bari"][(id + time / 200) as usize % 5])),
        ("status", text(format!("leg {} of the voyage", id * 1013 + time / 12))),
    ])
}

/// Mostly in turn, with repeats, skips, jumps and newcomers.
fn next_id(random: &mut Random, id: &mut usize, time: usize) -> usize {
    let count = 12 + time / 60;
    *id = match random.below(20) {
        0 => *id,
        1 => *id + 2,
        2 => random.below(count as u32),
        _ => *id + 1,
    } % count;
    *id
}

const BY_KEY: &[Rule] = &[("select", 1), ("select", 2), ("select", 4), ("track of a number", 1)];

#[test]
fn things_named_by_an_integer() {
    let mut id = 0;
    check(600, &[BY_KEY, &[("track of a flag", 1), ("track of a string", 1)]].concat(), |random, time| {
        let id = next_id(random, &mut id, time);
        record([("id", number(id * 7717 % 1009)), ("report", report(random, id, time))])
    });
}

#[test]
fn things_named_by_a_string() {
    let mut id = 0;
    check(600, BY_KEY, |random, time| {
        let id = next_id(random, &mut id, time);
        record([("name", text(format!("ship {}", char::from(b'a' + id as u8)))), ("report", report(random, id, time))])
    });
}

#[test]
fn things_named_by_two_fields() {
    let mut id = 0;
    check(600, BY_KEY, |random, time| {
        let id = next_id(random, &mut id, time);
        let fleet = text(["north", "south", "east"][id % 3]);
        record([("fleet", fleet), ("hull", number(id / 3)), ("report", report(random, id, time))])
    });
}

#[test]
fn things_named_by_a_map_key() {
    check(60, &[("track of a number", 1)], |random, time| {
        let ids = (time / 10..time / 10 + 6).filter(|id| (id + time) % 7 != 0);
        Tree::Map(ids.map(|id| (number(id * 31), report(random, id, time))).collect())
    });
}

#[test]
fn things_named_by_their_position() {
    check(60, &[("advance adds a thing", 0), ("advance adds a thing", 1)], |random, time| {
        Tree::Seq((0..4 + time % 3).map(|id| report(random, id, time)).collect())
    });
}

#[test]
fn lists_that_gain_and_lose_things() {
    let mut ids: Vec<usize> = (0..8).collect();
    check(80, &[("select in a list", 1), ("select in a list", 2)], |random, time| {
        ids.remove(random.below(8));
        ids.insert(random.below(8), 8 + time);
        if time % 5 == 0 {
            ids.swap(1, 6);
        }
        let level = |&id: &usize| Tree::Tuple(vec![number(id * 13), number(id * id * 7919 % 100_003 + time)]);
        Tree::Seq(ids.iter().map(level).collect())
    });
}

#[test]
fn things_with_lists_arrays_and_blobs_of_their_own() {
    let rules = [("head of a list", 1), ("track of an array", 1), ("track of a blob", 1)];
    check(200, &rules, |random, time| {
        let id = random.below(5);
        let value = |place: usize| (id + 1) * (place + 3) * (place + 3) * 7919 % 10_007;
        record([
            ("id", number(id)),
            ("level", number(value(0) * 100 + time)),
            ("limbs", Tree::Seq((0..3).map(|place| record([("angle", number(value(place) + time))])).collect())),
            ("scan", Tree::Seq((0..20).map(|place| number(value(place) + random.below(2))).collect())),
            ("packet", Tree::Bytes((0..12).map(|place| (value(place) + time * (place % 2)) as u8).collect())),
        ])
    });
}

#[test]
fn numbers_with_trends_units_and_neighbours() {
    let (mut walk, mut total) = (0, 0);
    check(500, &[("weights", 1), ("unit", 3)], |random, time| {
        walk += noise(random, 5000);
        total += random.below(50);
        let kind = random.below(4);
        record([
            ("wave", number((1e6 * (time as f64 / 9.0).sin()) as i64)),
            ("clock", number(time * 1000)),
            ("lots", number(250 * noise(random, 40) + 7)),
            ("total", number(total)),
            ("left", number(1_000_000 - total)),
            ("bid", number(walk)),
            ("ask", number(walk + noise(random, 1))),
            ("white", number(noise(random, 100))),
            ("mid", number(walk + 1)),
            ("kind", text(["a", "b", "c", "d"][kind])),
            ("fee", number([17, 90_001, 4242, 777_777][kind])),
            ("size", number([3, 50_021, 999_331, 12_345, 70_001][random.below(5)])),
        ])
    });
}

#[test]
fn things_that_move_together() {
    let (mut drift, mut speed) = (0, 0);
    check(120, &[("track of a number", 1)], |random, time| {
        speed += noise(random, 300);
        drift += noise(random, 3000);
        let (time, shared) = (time as i64, noise(random, 1 << 20));
        let marker = |id: i64| {
            let (x, y) = (id * id * 70_001 + drift, id * id * 9973 * time + speed * 20);
            record([("x", number(x)), ("y", number(y)), ("stamp", number(shared))])
        };
        Tree::Seq((0..6).map(marker).collect())
    });
}

/// NaNs with payloads, and others that lie on no grid.
const ODD_DOUBLES: [u64; 4] = [0x7ff8_0000_0000_1234, 0xfff0_0000_0000_0001, 1 << 63, 0x7ff0 << 48];
const ODD_SINGLES: [u32; 4] = [0x7fc0_1234, 0xff80_0001, 1 << 31, 0x7f80_0000];
const GRID: f64 = 0.001_065_264_436_031_695_4;

/// A reading of a sensor in one of eight encodings.
fn float(encoding: usize, counts: i64, odd: Option<usize>) -> Tree {
    let (on_grid, smooth) = (counts as f64 * GRID, (counts as f64 / 777.0).sinh());
    match (encoding, odd) {
        (0..5, Some(odd)) => Tree::F64(ODD_DOUBLES[odd]),
        (_, Some(odd)) => Tree::F32(ODD_SINGLES[odd]),
        (0, _) => double(on_grid),
        (1, _) => double(counts as f64 / 16_384.0 * 9.806_65 / 3.0),
        (2, _) => double(smooth),
        (3, _) => double((on_grid as f32).into()),
        (4, _) => double((smooth as f32).into()),
        (5, _) => single(on_grid as f32),
        (6, _) => single(counts as f32 / 131.0 * 0.017_453_3),
        _ => single(smooth as f32),
    }
}

#[test]
fn floats_on_grids_and_off_them() {
    check(400, &[("tracked style", 29), ("tracked style", 30)], |random, time| {
        let odd = (time % 50 == 49).then_some(time / 50 % 4);
        let centre = if time < 200 { 0 } else { 3000 };
        Tree::Tuple((0..8).map(|encoding| float(encoding, centre + noise(random, 300), odd)).collect())
    });
}

#[test]
fn arrays_of_floats_with_outliers() {
    check(48, &[("array has a grid", 1), ("outlier", 0)], |random, time| {
        let element = |place: usize| float(time / 6, noise(random, 200), (place % 9 == 8).then_some(place / 9 % 4));
        Tree::Seq((0..20 + time % 6 * 12).map(element).collect())
    });
}

#[test]
fn arrays_that_repeat_slide_gain_and_lose_elements() {
    let mut window: Vec<i64> = (0..40).map(|place| place * place * 7919 % 10_007).collect();
    check(80, &[("run of copies", 1), ("run of copies", 2), ("shift", 0), ("shift", 2)], |random, time| {
        let (place, new) = (random.below(38), noise(random, 10_000));
        match time / 2 % 6 {
            0 => {}
            1 => window = [&window[2..], &[new, new / 2]].concat(),
            2 => window = [&[new], &window[..39]].concat(),
            3 => window.insert(place, new),
            4 => _ = window.remove(place),
            _ => window[place] = new,
        }
        Tree::Seq(window.iter().map(|&value| number(value * 25)).collect())
    });
}

#[test]
fn arrays_for_each_predictor() {
    let mut lift = 0;
    check(40, &[("array mode", 2), ("array mode", 4), ("array has a stride", 1)], |random, time| {
        lift += noise(random, 5000);
        let (time, mut walk) = (time as i64, 0);
        let mut element = |kind, place: i64| {
            let (fixed, step) = (place * place * 7919 % 100_003, noise(random, 60));
            walk += step;
            number(match kind {
                0 => walk,
                1 => step,
                2 => place * place * (50 + time) + lift,
                3 => place % 3 * 100_000 + lift + step,
                4 => fixed + noise(random, 1 << (place % 4 * 4)),
                5 => fixed + time * (fixed % 1000),
                6 => fixed + lift + walk,
                _ => fixed + step + (lift + 8 * place * place) % 61 * (time % 2) + 40 * (place / 6 + time) % 160,
            })
        };
        Tree::Tuple((0..8).map(|kind| Tree::Seq((0..48).map(|place| element(kind, place)).collect())).collect())
    });
}

#[test]
fn blobs_with_constant_counting_and_random_bytes() {
    let rules = [0, 1, 2, 3].map(|case| ("byte by position", case));
    check(100, &rules, |random, time| {
        let mut packet = vec![0xa5, time as u8, (time * 3) as u8, (time / 40) as u8, 100 + random.below(4) as u8];
        packet.extend([random.rng.random::<u8>(), 0, 0, 0xff, 7, 7, 7]);
        packet.resize(12 + time / 30 % 3 * 9, 0x55);
        let as_sequence = Tree::Seq(packet.iter().map(|&byte| Tree::Unsigned(byte.into(), 1)).collect());
        Tree::Tuple(vec![Tree::Bytes(packet), as_sequence])
    });
}
