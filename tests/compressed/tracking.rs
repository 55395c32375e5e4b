//! What version 3 makes of numbers: things that are followed, arrays, and values close to a prediction.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::modes::Mode;
use crate::support::random::Random;

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone)]
struct Fix {
    id: u32,
    x: i64,
    y: i64,
}

/// The size of the stream in versions 2 and 3. Both must give the values back.
#[track_caller]
fn sizes<T: Serialize + DeserializeOwned + PartialEq + Debug>(values: &[T]) -> [usize; 2] {
    [Mode::Version2, Mode::Version3].map(|mode| {
        let stream = mode.stream_of(values);
        let read: Vec<T> = mode.reader(&stream).collect::<Result<_, _>>().unwrap();
        assert!(read == values, "{mode:?}");
        stream.len()
    })
}

/// Reports of things that each move in a straight line, in no order.
fn fleet(random: &mut Random, things: u32, reports: usize) -> Vec<Fix> {
    let mut place = || random.below(1 << 30) as i64;
    let mut fixes: Vec<Fix> = (0..things).map(|id| Fix { id: id * 7919, x: place(), y: place() }).collect();
    let mut report = || {
        let fix = &mut fixes[random.below(things)];
        (fix.x, fix.y) = (fix.x + i64::from(fix.id % 101), fix.y - i64::from(fix.id % 37));
        fix.clone()
    };
    (0..reports).map(|_| report()).collect()
}

#[test]
fn interleaved_things_are_predicted_from_their_own_past() {
    let [before, now] = sizes(&fleet(&mut Random::new(1, 1), 40, 8000));
    assert!(now * 2 < before, "{now} against {before}");
}

#[test]
fn things_are_followed_through_lists_that_change_their_order() {
    let reports = fleet(&mut Random::new(2, 1), 40, 8000);
    let frames: Vec<Vec<Fix>> = reports.chunks(20).map(<[Fix]>::to_vec).collect();
    let [before, now] = sizes(&frames);
    assert!(now * 2 < before, "{now} against {before}");
}

#[test]
fn more_things_than_are_remembered_come_back() {
    let mut random = Random::new(3, 1);
    let mut reports = fleet(&mut random, 40, 2000);
    for id in 0..20_000 {
        reports.extend([0, 1].map(|part| Fix { id: 1_000_000 + 2 * id + part, x: id.into(), y: 0 }));
        reports.push(reports[random.below(2000)].clone());
    }
    sizes(&reports);
}

#[test]
fn things_are_found_by_a_string_and_by_a_map_key() {
    let reports = fleet(&mut Random::new(6, 1), 40, 8000);
    let named: Vec<_> = reports.iter().map(|fix| (format!("ship {:x}", fix.id), fix.x, fix.y)).collect();
    let by_id = |fixes: &[Fix]| fixes.iter().map(|fix| (fix.id, (fix.x, fix.y))).collect::<BTreeMap<_, _>>();
    for [before, now] in [sizes(&named), sizes(&reports.chunks(10).map(by_id).collect::<Vec<_>>())] {
        assert!(now * 3 < before * 2, "{now} against {before}");
    }
}

#[test]
fn a_list_that_comes_again_or_slides_costs_only_what_is_new() {
    let mut random = Random::new(7, 1);
    let numbers: Vec<u32> = (0..1100).map(|_| random.below(1 << 30) as u32).collect();
    let windows: Vec<_> = [0, 0, 1, 2, 3, 50].map(|start| numbers[start..start + 1000].to_vec()).into();
    let lens: Vec<_> = Mode::Version3.frames_of(&windows).iter().map(Vec::len).collect();
    assert!(lens[0] > 3500 && lens[1..5].iter().all(|&len| len <= 16) && lens[5] < 47 * 5, "{lens:?}");
    sizes(&windows);
}

#[test]
fn each_named_thing_has_a_window_of_its_own() {
    let mut random = Random::new(9, 1);
    let mut windows: Vec<Vec<i64>> = (0..30).map(|_| (0..40).map(|_| random.below(10_000) as i64).collect()).collect();
    let mut next = || {
        let sensor = random.below(30);
        let window = &mut windows[sensor];
        window.push(window[39] + random.below(64) as i64 - 32);
        window.remove(0);
        (format!("sensor {sensor:x}"), window.clone())
    };
    let messages: Vec<_> = (0..3000).map(|_| next()).collect();
    let late: usize = Mode::Version3.frames_of(&messages)[2000..].iter().map(Vec::len).sum();
    assert!(late < 6 * 1000, "{late}");
    sizes(&messages);
}

#[test]
fn after_other_traffic_sizes_return_to_those_of_a_fresh_stream() {
    #[derive(Serialize)]
    enum Traffic {
        Crowd(BTreeMap<u64, (u32, u32)>),
        Fix(Fix),
    }
    let mut random = Random::new(8, 1);
    let crowd = |at: u64| Traffic::Crowd((at * 1000..at * 1000 + 1000).map(|id| (id, (id as u32, 7))).collect());
    let other_fleet =
        fleet(&mut random, 3000, 20_000).into_iter().map(|fix| Fix { id: fix.id + 1, x: fix.x / 64, y: 0 });
    let before: Vec<_> = (0..80).map(crowd).chain(other_fleet.map(Traffic::Fix)).collect();
    let fixes = fleet(&mut random, 40, 30_000);
    let late_size = |before: Vec<Traffic>| {
        let messages: Vec<_> = before.into_iter().chain(fixes.iter().cloned().map(Traffic::Fix)).collect();
        Mode::Version3.frames_of(&messages).iter().rev().take(10_000).map(Vec::len).sum::<usize>()
    };
    let (fresh, used) = (late_size(Vec::new()), late_size(before));
    assert!(used * 10 <= fresh * 11, "{used} against {fresh}");
}

#[test]
fn an_array_is_predicted_from_the_one_before() {
    let mut random = Random::new(4, 1);
    let mut scan: Vec<u32> = (0..360).map(|_| 1000 + random.below(50_000) as u32).collect();
    let mut next = || {
        scan.iter_mut().for_each(|range| *range = *range + random.below(3) as u32 - 1);
        scan.clone()
    };
    let [before, now] = sizes(&(0..100).map(|_| next()).collect::<Vec<_>>());
    assert!(now * 3 < before, "{now} against {before}");
}

#[test]
fn every_bit_of_a_number_near_its_prediction_comes_back() {
    let odd = [0.0, -0.0, f64::NAN, -f64::NAN, f64::INFINITY, f64::MIN, f64::MIN_POSITIVE, 5e-324, 1e22, 0.1 + 0.2];
    for seed in 0..12 {
        let mut random = Random::new(seed, 1);
        let mut float = |index: u32| match random.below(40) {
            0 => odd[random.below(10)],
            1 => f64::from_bits((f64::from(index) / 100.0).to_bits() + 1),
            _ => f64::from(index) / 100.0,
        };
        let len = [1, 3, 17, 200][seed as usize % 4];
        let message = |tick: u32| {
            let floats: Vec<f64> = (0..len).map(|index| float(tick + index)).collect();
            let singles: Vec<f32> = floats.iter().map(|&float| float as f32).collect();
            let wrapping: Vec<i64> =
                (0..len).map(|index| (i64::MAX - 99).wrapping_add((tick + index).into())).collect();
            (floats, singles, wrapping)
        };
        let messages: Vec<_> = (0..150).map(message).collect();
        let bits = |(floats, singles, integers): &(Vec<f64>, Vec<f32>, Vec<i64>)| -> Vec<u64> {
            let singles = singles.iter().map(|single| single.to_bits().into());
            let integers = integers.iter().map(|&integer| integer as u64);
            floats.iter().map(|float| float.to_bits()).chain(singles).chain(integers).collect()
        };
        let stream = Mode::Version3.stream_of(&messages);
        let read: Vec<_> = Mode::Version3.reader(&stream).map(|message| bits(&message.unwrap())).collect();
        assert!(read == messages.iter().map(bits).collect::<Vec<_>>(), "seed {seed}");
    }
}

#[test]
fn a_damaged_message_is_read_or_refused() {
    let mut random = Random::new(5, 1);
    let reports = fleet(&mut random, 12, 3000);
    let messages: Vec<(Vec<Fix>, Vec<i64>)> =
        reports.chunks(20).map(|fixes| (fixes.to_vec(), fixes.iter().map(|fix| fix.x / 4096).collect())).collect();
    let (mut receiver, mut refused) = (Mode::Version3.receiver(), 0);
    for (frame, message) in Mode::Version3.frames_of(&messages).iter().zip(&messages) {
        for _ in 0..20 {
            let mut damaged = frame.clone();
            damaged[random.below(frame.len() as u32)] ^= 1 << random.below(8);
            refused += usize::from(receiver.clone().decode::<(Vec<Fix>, Vec<i64>)>(&damaged).is_err());
        }
        assert_eq!(&receiver.decode::<(Vec<Fix>, Vec<i64>)>(frame).unwrap(), message);
    }
    assert!(refused > 300, "{refused}");
}
