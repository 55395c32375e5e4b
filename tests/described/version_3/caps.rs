//! Streams that fill the history, so that it is swept or forgotten.

use super::assert_uses;
use crate::modes::Mode;
use crate::random::Random;
use crate::tree::{Tree, number, record, text};

fn value(id: usize, place: usize) -> usize {
    (id + place + 1).pow(2) * 7919 % 1_000_003
}

/// Eight things report until the writer knows their key. Then `newcomers` join, and some old things return.
fn reports(newcomers: usize, state: impl Fn(usize, usize) -> Tree) -> Vec<Tree> {
    let mut random = Random::new(5, 6);
    let mut ids: Vec<usize> = (0..240).map(|_| random.below(8)).collect();
    for id in 8..8 + newcomers {
        ids.extend([id, random.below(8), id - random.below(id as u32) / 4]);
    }
    let report = |(id, time)| {
        let level = number(value(id, 0) + time / 16);
        record([("id", number(id * 7919 % 1_000_003)), ("level", level), ("state", state(id, time))])
    };
    ids.into_iter().zip(0..).map(report).collect()
}

fn row(id: usize, first: usize, time: usize) -> Tree {
    Tree::Tuple((first..first + 16).map(|place| number(value(id, place) + time / 16)).collect())
}

/// Lists in which each position is a thing with `width` tracks. The short ones show the writer that it is.
fn lists(width: usize, lens: &[usize]) -> Vec<Tree> {
    let thing = |id, time: usize| Tree::Tuple((0..width).map(|place| number(value(id, place) + time)).collect());
    let list = |(&len, time)| Tree::Seq((0..len).map(|id| thing(id, time)).collect());
    [40; 30].iter().chain(lens).zip(0..).map(list).collect()
}

#[test]
fn things() {
    let trees = lists(1, &[33_000, 40, 40, 40, 33_000, 40, 40]);
    assert_uses(&Mode::Version3, &trees, &[("things are full", 1), ("sweep", 0)]);
}

#[test]
fn tracks() {
    assert_uses(&Mode::Version3, &lists(3, &[22_000, 22_000, 40]), &[("tracks are full", 1), ("sweep", 1)]);
}

#[test]
fn tracks_of_things_that_come_and_go() {
    let trees = reports(3600, |id, time| row(id, 1, time));
    assert_uses(&Mode::Version3, &trees, &[("sweep", 1), ("sweep drops things", 1)]);
}

#[test]
fn tracks_of_one_thing() {
    let rows = |id, first: usize, time| Tree::Tuple((first..first + 9).map(|nth| row(id, 16 * nth, time)).collect());
    let trees = reports(4, |id, time| Tree::Tuple(vec![rows(id, 0, time), rows(id, 9, time)]));
    assert_uses(&Mode::Version3, &trees, &[("tracks are full", 0)]);
}

#[test]
fn the_pool_of_arrays() {
    let scan = |len: usize, id, time: usize| {
        Tree::Seq((0..len).map(|place| number(value(id, place) + time * usize::from(place == 9))).collect())
    };
    let trees = reports(60, |id, time| scan(if id < 8 { 20 } else { 2000 }, id, time));
    assert_uses(&Mode::Version3, &trees, &[("sweep", 2), ("sweep drops things", 1)]);
    let trees = reports(6, |id, time| scan(if id < 8 { 20 } else { 29_000 }, id, time));
    assert_uses(&Mode::Version3, &trees, &[("room for an array", 2), ("sweep", 4)]);
}

#[test]
fn the_pool_of_blobs() {
    let packet = |len: usize, id, time: usize| {
        Tree::Bytes((0..len).map(|place| (value(id, place) + time * (place % 2)) as u8).collect())
    };
    let trees = reports(60, |id, time| packet(if id < 8 { 20 } else { 4000 }, id, time));
    assert_uses(&Mode::Version3, &trees, &[("sweep", 3), ("sweep drops things", 1)]);
    let trees = reports(6, |id, time| packet(if id < 8 { 20 } else { 59_000 }, id, time));
    assert_uses(&Mode::Version3, &trees, &[("room for a blob", 2), ("sweep", 5)]);
}

#[test]
fn forgetting_in_the_middle_of_a_list() {
    let note = |id: usize, time: usize| {
        let letters = (0..500).map(|place| char::from(b'g' + (value(id * 977 + time / 2 * 31, place) % 20) as u8));
        Tree::Tuple(vec![number(value(id, 0) + time), text(letters.collect::<String>())])
    };
    let trees: Vec<Tree> = (0..24).map(|time| Tree::Seq((0..100).map(|id| note(id, time)).collect())).collect();
    assert_uses(&Mode::Version3, &trees, &[("forgets things", 1)]);
}
