//! What compression is worth, and that hostile text does not make it slow.

use crate::allocator::measure;
use crate::modes::Mode;
use crate::traffic::{Request, request};
use crate::{letters, seeded};

#[test]
fn a_stream_takes_less_than_half_of_version_1() {
    let [plain, compressed] = [Mode::Version1, Mode::Version2].map(|mode| mode.stream_of((0..1000).map(request)).len());
    assert!(compressed < plain / 2, "{compressed} {plain}");
}

#[test]
fn one_large_value_gains_too() {
    let requests: Vec<Request> = (0..1000).map(request).collect();
    let [plain, compressed] = [Mode::Version1, Mode::Version2].map(|mode| mode.write(&requests).unwrap());
    assert!(compressed.len() < plain.len() / 2, "{} {}", compressed.len(), plain.len());
    assert_eq!(gelasia::described::from_slice::<Vec<Request>>(&compressed).unwrap(), requests);

    let document = serde_json::to_string(&requests).unwrap();
    let compressed = Mode::Version2.write(&document).unwrap();
    assert!(compressed.len() < document.len() / 2, "{} {}", compressed.len(), document.len());
    assert!(gelasia::described::from_slice::<String>(&compressed).unwrap() == document);
}

#[test]
fn noise_grows_by_little() {
    use rand::Rng;
    let mut rng = seeded(0);
    let noise: Vec<u8> = (0..100_000).map(|_| rng.random()).collect();
    let size = Mode::Version2.write(&noise).unwrap().len();
    assert!(size < noise.len() * 102 / 100, "{size}");
}

/// Tests are not timed, so the sizes are such that quadratic work would not end, and allocation stands for copying.
#[track_caller]
fn is_linear(make: impl Fn(usize) -> Vec<String>) {
    let requested = |scale: usize| {
        let texts = make(scale);
        let (read, usage) = measure(|| Mode::Version2.read::<Vec<String>>(&Mode::Version2.write(&texts).unwrap()));
        assert!(read.unwrap() == texts);
        usage.requested
    };
    let (small, large) = (requested(1), requested(10));
    assert!(large < 15 * small, "{small} {large}");
}

#[test]
fn one_repeated_byte() {
    for unit in ["a", "0", "0.", "0x", "1:", "é"] {
        is_linear(|scale| vec![unit.repeat(scale * 100_000 / unit.len())]);
        is_linear(|scale| (0..scale * 3).map(|index| unit.repeat(4000 - index)).collect());
    }
}

#[test]
fn very_many_distinct_skeletons() {
    is_linear(|scale| {
        (0..scale as u64 * 2500).map(|index| format!("{} {index}", letters(&mut seeded(index / 2), 6))).collect()
    });
}

#[test]
fn room_that_earlier_traffic_took_is_given_back() {
    let large = |seed: u64| (seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24;
    let pick = |seed: u64, among: u64| large(large(large(seed)) % among);
    let wide = |index: u64| (0..70).map(move |field| (format!("field{field}"), pick(index * 70 + field, 60))).collect();
    let narrow = |index: u64| std::collections::BTreeMap::from([("id".to_owned(), pick(index, 8))]);
    for mode in Mode::compressing() {
        let last = |frames: Vec<Vec<u8>>| frames.iter().rev().take(2000).map(Vec::len).sum::<usize>();
        let used = last(mode.frames_of((0..300).map(wide).chain((0..5000).map(narrow))));
        let fresh = last(mode.frames_of((0..5000).map(narrow)));
        assert!(used <= fresh + fresh / 10, "{used} {fresh}");
    }
}
