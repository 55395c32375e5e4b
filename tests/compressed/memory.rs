//! What a compressed connection holds and allocates.

use std::collections::BTreeMap;
use std::ops::Range;

use gelasia::stream::{Receiver, Sender};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::allocator::measure;
use crate::caps;
use crate::modes::Mode;
use crate::traffic::{Request, request};
use crate::tree::{self, Tree};

/// The most that the sending and the receiving end hold after any of `values`.
fn held<T: Serialize>(mode: &Mode, values: &[T]) -> (isize, isize) {
    let (mut sender, mut receiver, mut frame) = (mode.sender(), mode.receiver(), Vec::with_capacity(1 << 20));
    let (mut now, mut most) = ((0, 0), (0, 0));
    for value in values {
        frame.clear();
        now.0 += measure(|| sender.encode(value, &mut frame).unwrap()).1.retained;
        now.1 += measure(|| receiver.decode::<IgnoredAny>(&frame).unwrap()).1.retained;
        most = (most.0.max(now.0), most.1.max(now.1));
    }
    println!("{} messages: {} KiB to send and {} KiB to receive", values.len(), most.0 >> 10, most.1 >> 10);
    (most.0 >> 10, most.1 >> 10)
}

#[test]
fn an_unused_codec_allocates_nothing() {
    assert_eq!(measure(|| gelasia::Codec::<String>::described().compressed().checked()).1.allocations, 0);
    let options = gelasia::Options::compressed().checked();
    assert_eq!(measure(|| (options.codec::<String, String>(), options.sender(), options.receiver())).1.allocations, 0);
}

#[test]
fn after_ten_messages_and_after_ten_thousand() {
    let requests: Vec<Request> = (0..10_000).map(request).collect();
    for mode in [Mode::Version2, Mode::learned_from(&requests[..1000])] {
        let (few, many) = (held(&mode, &requests[..10]), held(&mode, &requests));
        assert!(few.0 <= 64 && few.1 <= 32, "{few:?}");
        assert!(many.0 <= 1536 && many.1 <= 768, "{many:?}");
    }
}

#[test]
fn values_that_fill_every_table_stay_within_the_bounds() {
    let fillings = [
        caps::many_listed_numbers,
        caps::many_listed_words,
        caps::many_skeletons,
        caps::many_coders,
        caps::many_words,
        caps::many_bytes,
    ];
    let mut trees: Vec<_> = fillings.iter().flat_map(|filling| filling()).collect();
    // A tree keeps its names for ever the first time it is written, which is not the sender's doing.
    trees.iter().for_each(|tree| drop(gelasia::described::to_vec(tree)));
    let (sending, receiving) = held(&Mode::Version2, &trees);
    assert!(sending <= 5 << 10 && receiving <= 3 << 10, "{sending} {receiving}");
    trees.extend(full_history());
    let (sending, receiving) = held(&Mode::Version3, &trees);
    assert!(sending <= 16 << 10 && receiving <= 11 << 10, "{sending} {receiving}");
}

/// More things, tracks, arrays and blobs than version 3 has room for.
fn full_history() -> Vec<Tree> {
    let number = |number: u64| tree::number(number.wrapping_mul(0x9e37_79b9) % 100_000);
    let by_id =
        |ids: Range<u64>, value: &dyn Fn(u64) -> Tree| Tree::Map(ids.map(|id| (tree::number(id), value(id))).collect());
    let array = |id| Tree::Seq((id..id + 2000).map(number).collect());
    let blob = |id| Tree::Bytes((id..id + 2000).map(|byte: u64| (byte * byte) as u8 | 0x80).collect());
    let pair = |id| Tree::Tuple(vec![number(id), number(id + 1)]);
    let message = |at: u64| {
        Tree::Tuple(vec![
            by_id(at * 8000..at * 8000 + 8000, &pair),
            by_id(at * 20..at * 20 + 20, &array),
            by_id(0..at * 40, &blob),
        ])
    };
    (0..7).map(message).collect()
}

#[test]
fn a_million_ids_take_no_more_memory_than_a_tenth_of_them() {
    let held_by = |messages: u64| {
        // Multiples of a power of two are what would crowd a weak hash.
        let ids = |at: u64| (at * 1000..at * 1000 + 1000).map(|id| (id << 32, id as u32)).collect::<BTreeMap<_, _>>();
        held(&Mode::Version3, &(0..messages).map(ids).collect::<Vec<_>>())
    };
    let (tenth, all) = (held_by(100), held_by(1000));
    assert!(all.0 <= tenth.0 + 64 && all.1 <= tenth.1 + 64, "{tenth:?} {all:?}");
}

#[test]
fn the_room_for_a_huge_string_is_given_back() {
    let (mut sender, mut receiver) = (Mode::Version2.sender(), Mode::Version2.receiver());
    let ((), usage) = measure(|| {
        for (text, bytes) in [("ab".repeat(1 << 20), vec![0xffu8; 1 << 19]), ("small".into(), vec![1])] {
            let frame = crate::modes::frame(&mut sender, &(&text, &bytes));
            assert!(receiver.decode::<(&str, &[u8])>(&frame).unwrap() == (&text, &bytes));
        }
    });
    assert!(usage.retained < 512 << 10, "{usage:?}");
}

#[derive(Deserialize)]
struct Lent<'a> {
    id: u64,
    time: &'a str,
    path: &'a str,
}

/// Tables and scratch space grow when more is asked of them than ever before, so `warming` must ask the most.
#[track_caller]
fn allocates_nothing(mut sender: Sender, mut receiver: Receiver, warming: &[Request], warm: &[Request]) {
    let mut frame = Vec::with_capacity(4096);
    let mut pass = |requests: &[Request]| {
        for request in requests {
            frame.clear();
            sender.encode(request, &mut frame).unwrap();
            let lent: Lent<'_> = receiver.decode(&frame).unwrap();
            assert_eq!((lent.id, lent.time, lent.path), (request.id, &request.time[..], &request.path[..]));
        }
    };
    pass(warming);
    let usage = measure(|| pass(warm)).1;
    assert_eq!(usage.allocations, 0, "{usage:?}");
}

#[test]
fn a_warm_stream_allocates_nothing() {
    // The warm part is long enough for version 2 to fill its memory and forget.
    let requests: Vec<Request> = (0..66_000).map(request).collect();
    for mode in [Mode::Version1, Mode::Version2, Mode::Version3]
        .into_iter()
        .chain(Mode::learned_from((0..500).map(request)).in_both_versions())
    {
        println!("{mode:?}");
        allocates_nothing(mode.sender(), mode.receiver(), &requests[..50_000], &requests[50_000..]);
    }
}

#[test]
fn a_warm_stream_with_restarts_allocates_nothing() {
    let requests: Vec<Request> = (0..512).map(request).collect();
    for mode in Mode::all_for((0..500).map(request)) {
        allocates_nothing(mode.sender().checked(), mode.receiver().checked(), &requests, &requests);
        allocates_nothing(
            mode.sender().checked().with_restart_interval(1),
            mode.receiver().checked(),
            &requests,
            &requests,
        );
    }
}
