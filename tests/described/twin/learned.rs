//! The context, cells and lists of version 2, and all else that it forgets when it is full.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Twin;
use super::history::History;
use super::input::Input;
use super::numbers::{Number, NumberCoder};
use super::patterns::Skeleton;
use super::phrases::PhraseCoder;

/// No word, no skeleton or no key.
pub const NONE: usize = 65_535;
/// Of words, the window, number coders and phrase coders.
pub const CAPS: [usize; 4] = [16_000, 434_176, 8000, 4000];

#[derive(Clone)]
pub struct Context {
    pub siblings: [Number; 2],
    pub sibling_step: i64,
    pub first_key: usize,
    pub latest_key: usize,
}

impl Default for Context {
    fn default() -> Self {
        Self { siblings: Default::default(), sibling_step: 0, first_key: NONE, latest_key: NONE }
    }
}

impl Context {
    pub fn add_key(&mut self, key: usize) {
        self.latest_key = key;
        if self.first_key == NONE {
            self.first_key = key;
        }
    }
}

/// An owner and a key.
pub type Pair = (usize, usize);

#[derive(Clone, Default)]
pub struct Cells<T>(BTreeMap<u32, (Pair, T)>);

impl<T: Copy> Cells<T> {
    fn place((owner, key): Pair) -> u32 {
        ((65_536 * owner + key) as u32).wrapping_mul(2_654_435_761) >> 20
    }

    pub fn set(&mut self, pair: Pair, entry: T) {
        self.0.insert(Self::place(pair), (pair, entry));
    }

    pub fn get(&self, pair: Pair) -> Option<T> {
        self.0.get(&Self::place(pair)).filter(|cell| cell.0 == pair).map(|cell| cell.1)
    }

    /// 0 for an empty cell, 1 for the pair's, 2 for another's, and 3 if that has replaced the pair's entry in `base`.
    pub fn case(&self, pair: Pair, base: &Self) -> u64 {
        match self.0.get(&Self::place(pair)) {
            None => 0,
            Some(cell) if cell.0 == pair => 1,
            Some(_) => 2 + u64::from(base.get(pair).is_some()),
        }
    }
}

pub trait Entry: Copy {
    const RULE: &str;
    /// Of one list.
    const FULL: usize;
    /// Of all lists together.
    const CAP: usize;
}

impl Entry for Number {
    const RULE: &str = "list of numbers";
    const FULL: usize = 64;
    const CAP: usize = 4000;
}

impl Entry for usize {
    const RULE: &str = "list of choices";
    const FULL: usize = 1024;
    const CAP: usize = 32_000;
}

/// Both parts have their newest entry first.
#[derive(Clone, Default)]
pub struct List<T> {
    pushed: Vec<T>,
    pub of_dictionary: Vec<T>,
}

impl<T: Entry> List<T> {
    pub fn len(&self) -> usize {
        self.pushed.len() + self.of_dictionary.len()
    }

    pub fn newest(&self) -> Option<T> {
        self.pushed.first().or(self.of_dictionary.first()).copied()
    }

    /// `together` counts what has been pushed on all lists of this kind.
    pub fn push(&mut self, entry: T, together: &mut usize, input: &mut Input) {
        if *together >= T::CAP {
            input.used.insert((T::RULE, 2));
            return;
        }
        if self.pushed.len() == T::FULL {
            input.used.insert((T::RULE, if self.of_dictionary.is_empty() { 1 } else { 4 }));
            self.pushed.truncate(T::FULL / 4 * 3);
            *together -= T::FULL / 4;
        }
        self.pushed.insert(0, entry);
        *together += 1;
    }

    pub fn take(&mut self, rank: u64, together: &mut usize, input: &mut Input) -> Option<T> {
        let rank = usize::try_from(rank).ok()?;
        if let Some(rank) = rank.checked_sub(self.pushed.len()) {
            input.used.insert((T::RULE, 3));
            let entry = *self.of_dictionary.get(rank)?;
            self.push(entry, together, input);
            return Some(entry);
        }
        input.used.insert((T::RULE, 0));
        self.pushed[..=rank].rotate_right(1);
        self.newest()
    }
}

#[derive(Clone, Default)]
pub struct Learned {
    /// Where each word lies in the window.
    pub words: Vec<Range<usize>>,
    pub window: Vec<u8>,
    pub skeletons: Vec<Skeleton>,
    pub number_coders: Vec<NumberCoder>,
    pub phrase_coders: Vec<PhraseCoder>,
    pub number_cells: Cells<Number>,
    pub choice_cells: Cells<usize>,
    pub pushed_numbers: usize,
    pub pushed_choices: usize,
    pub history: History,
}

impl Learned {
    /// In the order of [`CAPS`].
    pub fn counts(&self) -> [usize; 4] {
        [self.words.len(), self.window.len(), self.number_coders.len(), self.phrase_coders.len()]
    }

    pub fn word(&self, w: usize) -> Option<&[u8]> {
        Some(&self.window[self.words.get(w)?.clone()])
    }

    pub fn add_word(&mut self, word: &[u8]) -> usize {
        self.words.push(self.window.len()..self.window.len() + word.len());
        self.window.extend(word);
        self.words.len() - 1
    }

    pub fn add_number_coder(&mut self) -> usize {
        self.number_coders.push(NumberCoder::default());
        self.number_coders.len() - 1
    }

    pub fn add_phrase_coder(&mut self) -> usize {
        self.phrase_coders.push(PhraseCoder::default());
        self.phrase_coders.len() - 1
    }
}

impl Twin {
    /// Says whether it was.
    pub(super) fn forget_if_full(&mut self) -> bool {
        let (counts, base) = (self.learned.counts(), self.base.counts());
        let Some(cap) = (0..4).find(|&cap| counts[cap] - base[cap] >= CAPS[cap]) else { return false };
        self.uses(if base == [0; 4] { "forgets" } else { "forgets down to a dictionary" }, cap);
        self.uses("forgets things", !self.learned.history.things.is_empty());
        (self.learned, self.context) = (self.base.clone(), Context::default());
        for slot in &mut self.slots {
            slot.number_coder.take_if(|coder| *coder >= self.base.number_coders.len());
            slot.phrase_coder.take_if(|coder| *coder >= self.base.phrase_coders.len());
        }
        true
    }
}
