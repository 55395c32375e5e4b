//! Values that fill each part of the memory, and go on.

use rand::Rng;

use crate::modes::Mode;
use crate::traffic::request;
use crate::tree::{Tree, number, text};
use crate::{letters, round_trips_in, seeded};

/// A different run of letters for each number.
fn word(index: usize) -> String {
    index.to_string().bytes().map(|digit| char::from(digit - b'0' + b'g')).collect()
}

fn wide(fields: usize, value: impl Fn(usize) -> Tree) -> Tree {
    Tree::Struct("Wide", (0..fields).map(|field| (word(field), value(field))).collect())
}

pub fn many_words() -> Vec<Tree> {
    (0..9).map(|part| Tree::Seq((0..2000).map(|index| text(word(part * 2000 + index))).collect())).collect()
}

pub fn many_bytes() -> Vec<Tree> {
    let mut rng = seeded(0);
    let lens = [60_000, 60_000, 60_000, 60_000, 60_000, 60_000, 60_000, 14_000, 65_536, 65_536];
    lens.map(|len| text(letters(&mut rng, len))).into()
}

/// Each field has a coder of strings and one of numbers, and holes take the rest.
pub fn many_coders() -> Vec<Tree> {
    let holes = |round: usize| wide(70, |field| text(format!("{}; ", round + field).repeat(60)));
    let rounds =
        [wide(4100, number), wide(3900, |field| text(word(field % 7))), wide(4100, |field| text(word(field % 5)))];
    (0..3).map(holes).chain(rounds).collect()
}

/// Few words, each in many lists.
pub fn many_listed_words() -> Vec<Tree> {
    let list = |round: usize| Tree::Seq((0..100).map(|index| text(word(round * 100 + index))).collect());
    (0..6).map(|round| wide(64, |_| list(round))).collect()
}

pub fn many_listed_numbers() -> Vec<Tree> {
    let mut rng = seeded(0);
    let mut list = |range: u64| {
        Tree::Seq(
            (0..150).map(|_| number(rng.random_range(0..range).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 8)).collect(),
        )
    };
    [5, 60, 60].map(|range| Tree::Struct("Wide", (0..90).map(|field| (word(field), list(range))).collect())).into()
}

pub fn many_skeletons() -> Vec<Tree> {
    let line = |index: usize| text(format!("{} {index} 0x{index:x}", word(index / 3)));
    (0..7).map(|part| Tree::Seq((part * 2000..(part + 1) * 2000).map(line).collect())).collect()
}

/// Ordinary messages stand between the filling ones, and so meet the memory in each state.
#[track_caller]
fn carries_on_through(filling: Vec<Tree>) {
    let ordinary = |id| serde_json::from_value::<Tree>(serde_json::to_value(request(id)).unwrap()).unwrap();
    let mut trees = Vec::new();
    for (round, tree) in (0..).zip(filling) {
        trees.extend((round * 20..round * 20 + 20).map(ordinary).chain([tree]));
    }
    trees.extend((500..520).map(ordinary));
    for mode in [Mode::Version2, Mode::learned_from((0..100).map(request))].into_iter().flat_map(Mode::in_both_versions)
    {
        round_trips_in(&mode, &trees);
    }
}

macro_rules! caps {
    ($($test:ident: $filling:ident,)*) => {$(
        #[test]
        fn $test() {
            carries_on_through($filling());
        }
    )*};
}

caps! {
    words: many_words,
    bytes: many_bytes,
    coders: many_coders,
    lists_of_words: many_listed_words,
    lists_of_numbers: many_listed_numbers,
    skeletons: many_skeletons,
}

#[test]
fn the_filling_values_do_make_the_stream_forget() {
    for (index, filling) in [many_words(), many_bytes(), many_coders(), many_skeletons()].into_iter().enumerate() {
        let marker = text(letters(&mut seeded(9), 200));
        let frames = Mode::Version2.frames_of([&marker, &marker].into_iter().chain(&filling).chain([&marker]));
        assert!(frames[1].len() < 10 && frames.last().unwrap().len() > 100, "filling {index}");
    }
}

#[test]
fn a_dictionary_learns_from_values_that_pass_the_caps() {
    for filling in [many_words(), many_bytes(), many_coders()] {
        round_trips_in(&Mode::learned_from(&filling), &filling);
    }
}
