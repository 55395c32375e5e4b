//! Every number comes back to the bit, whatever shares its slot.

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::tree::{Tree, number, record, text};
use crate::{pick, round_trips, seeded};

fn double(value: f64) -> Tree {
    Tree::F64(value.to_bits())
}

fn edges() -> Vec<Tree> {
    let doubles =
        [0.0, 1.0, 0.5, 0.1, 0.1 + 0.2, 100.0, 1e9, 1e10, 1e15, 1e18, 1e19, 1e22, 1e300, 1e-18, 1e-19, 5e-324];
    let limits = [f64::MAX, f64::MIN_POSITIVE, f64::INFINITY, f64::NAN, 2f64.powi(53), 2f64.powi(63), 2f64.powi(-63)];
    let signed = doubles.into_iter().chain(limits).flat_map(|value| [value, -value]);
    let floats = signed.flat_map(|value| [double(value), Tree::F32((value as f32).to_bits())]);
    let payloads = [
        Tree::F64(0x7ff0_0000_0000_0001),
        Tree::F64(u64::MAX),
        Tree::F32(0x7f80_0001),
        Tree::F32(u32::MAX),
        Tree::F32(1),
    ];
    let integers = [0, 1, 100, 1_000_000_000, 10i128.pow(18), (1 << 53) + 1, i64::MAX.into()];
    let integers = integers.into_iter().flat_map(|value| [number(value), number(-value)]);
    let wide = [
        number(i64::MIN),
        number(1u64 << 63),
        number(u64::MAX),
        Tree::Unsigned(1 << 64, 16),
        Tree::Signed(i128::MIN, 16),
    ];
    floats.chain(payloads).chain(integers).chain(wide).collect()
}

/// The `step`th number of a series that suits one of the guesses or forms.
fn series(rng: &mut ChaCha8Rng, kind: u64, step: i64) -> Tree {
    match kind % 14 {
        0 => number(7),
        1 => number(1_700_000_000 + step * 15),
        2 => number(rng.random_range(-50..50) * 1000),
        3 => number(pick(rng, &[200, 404, 1i64 << 40, -7_000_001])),
        4 => number(i64::MAX.wrapping_add(step - 100)),
        5 => number(u64::MAX - step as u64 * (u64::MAX / 1000)),
        6 => double(f64::from(rng.random_range(-9000..9000)) / 100.0),
        7 => double(step as f64),
        8 => double(f64::from(rng.random::<i16>()) / 1024.0),
        9 => double(rng.random::<f32>().into()),
        10 => Tree::F32((f32::from(rng.random::<i16>()) / 10.0).to_bits()),
        11 => {
            if step % 4 == 0 {
                number(step / 4)
            } else {
                double(step as f64 / 4.0)
            }
        }
        12 => double(
            format!("{}e{}", rng.random::<i64>() >> rng.random_range(0..64), rng.random_range(-22..22))
                .parse()
                .unwrap(),
        ),
        _ => {
            if rng.random() {
                Tree::F64(rng.random())
            } else {
                Tree::F32(rng.random())
            }
        }
    }
}

#[test]
fn every_edge_after_every_other() {
    let edges = edges();
    for first in &edges {
        let pairs = edges.iter().flat_map(|second| [first.clone(), second.clone()]);
        crate::round_trips_in(&crate::modes::Mode::Version2, &[Tree::Seq(pairs.collect())]);
    }
}

#[test]
fn edges_and_other_kinds_break_into_each_series() {
    let edges = edges();
    for seed in 0..56 {
        println!("seed {seed}");
        let (mut rng, rarity) = (seeded(seed), [3, 10, 40, 200][seed as usize / 14]);
        let value = |step| match rng.random_range(0..2 * rarity) {
            0 => pick(&mut rng, &edges),
            1 => series(&mut seeded(step as u64), rng.random(), step),
            _ => series(&mut rng, seed, step),
        };
        round_trips(&(0..400).map(value).collect::<Vec<_>>());
    }
}

#[test]
fn numbers_that_follow_their_siblings_and_keys() {
    let edges = edges();
    for seed in 0..14 {
        let mut rng = seeded(seed);
        let row = |step| {
            let key = rng.random_range(0..5u64);
            let first = if rng.random_ratio(1, 30) { pick(&mut rng, &edges) } else { series(&mut rng, seed, step) };
            let echo = if rng.random_ratio(1, 30) { pick(&mut rng, &edges) } else { first.clone() };
            let keyed = series(&mut seeded(key), seed + key, step / 50);
            record([
                ("key", text(format!("k{}", "x".repeat(key as usize)))),
                ("first", first),
                ("echo", echo),
                ("keyed", keyed),
            ])
        };
        round_trips(&(0..500).map(row).collect::<Vec<_>>());
    }
}

#[test]
fn short_lists_whose_lengths_settle_and_change() {
    for seed in 0..20 {
        let (mut rng, mut len) = (seeded(seed), seed);
        let list = |step| {
            if rng.random_ratio(1, 25) {
                len = rng.random_range(0..20);
            }
            Tree::Seq((0..len).map(|place| series(&mut rng, place, step)).collect())
        };
        round_trips(&(0..150).map(list).collect::<Vec<_>>());
    }
}
