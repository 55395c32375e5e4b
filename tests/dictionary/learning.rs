//! `learn` takes any samples.

use gelasia::described::Dictionary;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::allocator::measure;
use crate::traffic::request;
use crate::{of_requests, round_trip};

const MOST_STORED: usize = 220 << 10;

fn letters(seed: u64, len: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..len).map(|_| rng.random_range('a'..='z')).collect()
}

#[test]
fn no_samples_and_few() {
    for count in 0..4 {
        let dictionary = Dictionary::from_bytes(&of_requests(count).to_bytes()).unwrap();
        round_trip(&dictionary, &request(0));
        round_trip(&dictionary, &json!([null, "other"]));
    }
    assert!(of_requests(0).to_bytes().len() < 200);
}

#[test]
fn a_million_equal_samples() {
    let sample = ("the same line every time", 7);
    let (dictionary, usage) = measure(|| Dictionary::learn(std::iter::repeat_n(sample, 1_000_000)).unwrap());
    assert!(usage.peak < 4 << 20 && dictionary.to_bytes().len() < 1000, "{usage:?} {dictionary:?}");
    assert!(round_trip(&dictionary, &(sample.0.to_owned(), sample.1)) <= 8);
}

#[test]
fn memory_does_not_grow_with_the_samples() {
    let line = |index: usize| format!("{index} {}", "x".repeat(10_000));
    let (dictionary, usage) = measure(|| Dictionary::learn((0..2000).map(line)).unwrap());
    assert!(usage.peak < 10 << 20, "{usage:?}");
    round_trip(&dictionary, &line(5000));
}

#[test]
fn one_huge_sample_leaves_room_for_the_others() {
    let ordinary = |id| serde_json::to_value(request(id)).unwrap();
    let alone = round_trip(&Dictionary::learn((0..50).map(ordinary)).unwrap(), &ordinary(60));
    let huge: Value = (0..600).map(|seed| letters(seed, 500)).collect();
    for place in [0, 7, 20, 49] {
        let samples = (0..50).map(|id| if id == place { huge.clone() } else { ordinary(id) });
        let dictionary = Dictionary::learn(samples).unwrap();
        let size = round_trip(&dictionary, &ordinary(60));
        assert!(dictionary.to_bytes().len() <= MOST_STORED && size <= alone * 3 / 2, "at {place}: {size} {alone}");
    }
}

#[test]
fn a_single_sample_larger_than_a_dictionary() {
    let huge = letters(0, 1 << 20);
    let dictionary = Dictionary::learn([&huge]).unwrap();
    assert!(dictionary.to_bytes().len() <= MOST_STORED);
    round_trip(&dictionary, &huge[..100].to_owned());
}

#[test]
fn the_stored_form_keeps_to_its_cap() {
    let texts: Vec<Value> = (0..3000).map(|seed| json!(letters(seed, 120))).collect();
    let names = (0..200).map(|seed| (0..40).map(|key| (letters(seed / 2 * 40 + key, 64), json!([key, "x"]))).collect());
    for samples in [texts, names.collect()] {
        let dictionary = Dictionary::learn(&samples).unwrap();
        assert!((1000..=MOST_STORED).contains(&dictionary.to_bytes().len()), "{dictionary:?}");
        samples.iter().step_by(20).for_each(|sample| _ = round_trip(&dictionary, sample));
    }
}

#[test]
fn equal_samples_give_equal_bytes() {
    let stored = of_requests(300).to_bytes();
    assert_eq!(std::thread::spawn(|| of_requests(300).to_bytes()).join().unwrap(), stored);
    let requests: Vec<_> = (0..300).map(request).collect();
    let erased = requests.iter().map(|request| request as &dyn erased_serde::Serialize);
    assert_eq!(Dictionary::learn(erased).unwrap().to_bytes(), stored);
    assert_ne!(of_requests(301).to_bytes(), stored);
}

#[test]
fn a_sample_that_cannot_be_written_is_an_error() {
    let deep = (0..300).fold(json!(1), |inner, _| json!([inner]));
    assert_eq!(Dictionary::learn([json!(1), deep]).unwrap_err().kind(), gelasia::ErrorKind::TooDeep);
}

#[test]
fn memory_does_not_grow_with_samples_that_pack_well() {
    let samples = (0..1000u32).map(|number| (number, vec![0u32; 10_000]));
    let (dictionary, usage) = measure(|| Dictionary::learn(samples).unwrap());
    assert!(usage.peak < 4 << 20, "{usage:?}");
    round_trip(&dictionary, &(7u32, vec![0u32; 10]));
}
