//! The strings of version 2: choices, words and spelling.

use super::input::{Flag, Size};
use super::learned::{List, NONE, Pair};
use super::{Twin, require};

pub const WORDS: usize = 0;
pub const SKELETONS: usize = 1;

/// The width and the letters of each alphabet but the last two.
const ALPHABETS: [(u32, &[u8]); 6] = [
    (4, b"0123456789abcdef"),
    (4, b"0123456789ABCDEF"),
    (5, b"abcdefghijklmnopqrstuvwxyz -./:_"),
    (6, b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ -"),
    (6, b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_"),
    (6, b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ./"),
];

#[derive(Clone, Default)]
pub struct Choice {
    pub last: Option<usize>,
    pub cue: usize,
    pub exact: Flag,
    pub listed: Flag,
    pub rank: Size,
    pub list: List<usize>,
}

#[derive(Clone, Default)]
pub struct PhraseCoder {
    pub choices: [Choice; 2],
    pub length: usize,
    pub alphabet: usize,
    pub elsewhere: Flag,
    pub patterned: Flag,
    pub remembered: Flag,
    pub same_length: Flag,
    pub same_alphabet: Flag,
    pub letters_to_end: Flag,
    pub copy_to_end: Flag,
    pub same_distance: Flag,
    pub age: Size,
    pub new_length: Size,
    pub letters: Size,
    pub copy: Size,
    pub distance: Size,
}

pub enum Chosen {
    Exact(usize),
    Listed(usize),
    Neither,
}

impl Twin {
    fn cell_of_choice(&self, p: usize, which: usize) -> Option<Pair> {
        let choice = &self.learned.phrase_coders[p].choices[which];
        let keys = [choice.last.unwrap_or(NONE), self.context.first_key, self.context.latest_key];
        Some((2 * p + which, keys[choice.cue.checked_sub(1)?]))
    }

    pub(super) fn choose(&mut self, p: usize, which: usize) -> Option<Chosen> {
        let pair = self.cell_of_choice(p, which);
        if let Some(pair) = pair {
            self.uses("choice cell", self.learned.choice_cells.case(pair, &self.base.choice_cells));
        }
        let choice = &mut self.learned.phrase_coders[p].choices[which];
        let guess = pair.and_then(|pair| self.learned.choice_cells.get(pair)).or(choice.last);
        if let Some(guess) = guess {
            if self.input.flag(&mut choice.exact)? {
                self.used.insert((["exact word by cue", "exact skeleton by cue"][which], choice.cue as u64));
                return Some(Chosen::Exact(guess));
            }
            if self.input.rare()? {
                (choice.cue, choice.exact) = (self.input.lane.bits(2)? as usize, Flag::default());
                self.used.insert(("new cue", choice.cue as u64));
            }
        }
        let first = u64::from(guess.is_some() && choice.list.newest() == guess);
        let count = choice.list.len() as u64 - first;
        if count == 0 || !self.input.flag(&mut choice.listed)? {
            return Some(Chosen::Neither);
        }
        self.used.insert((["listed word", "listed skeleton"][which], 2 * u64::from(count > 1) + first));
        let rank = if count == 1 { first } else { first.checked_add(self.input.size(&mut choice.rank)?)? };
        choice.list.take(rank, &mut self.learned.pushed_choices, &mut self.input).map(Chosen::Listed)
    }

    pub(super) fn push_choice(&mut self, p: usize, which: usize, entry: usize) {
        let list = &mut self.learned.phrase_coders[p].choices[which].list;
        list.push(entry, &mut self.learned.pushed_choices, &mut self.input);
    }

    pub(super) fn settle(&mut self, p: usize, which: usize, entry: Option<usize>) {
        if let (Some(pair), Some(entry)) = (self.cell_of_choice(p, which), entry) {
            self.learned.choice_cells.set(pair, entry);
        }
        self.learned.phrase_coders[p].choices[which].last = entry;
    }

    pub(super) fn phrase(&mut self, s: usize) -> Option<String> {
        self.select_if_key(s)?;
        self.forget_if_full();
        let p = *self.slots[s].phrase_coder.get_or_insert_with(|| self.learned.add_phrase_coder());
        String::from_utf8(self.tracked_text(s, p)?).ok()
    }

    pub(super) fn text(&mut self, p: usize, is_token: bool) -> Option<Vec<u8>> {
        let string = self.uncounted_text(p, is_token)?;
        self.input.repeat(string.len())?;
        Some(string)
    }

    fn uncounted_text(&mut self, p: usize, is_token: bool) -> Option<Vec<u8>> {
        let coder = &mut self.learned.phrase_coders[p];
        let Choice { last, cue, exact, .. } = coder.choices[WORDS];
        if !is_token && coder.patterned.is_surely(true) && coder.remembered.is_surely(false) && last.is_none() {
            let rare = self.input.rare()?;
            self.used.insert(("straight to a pattern", u64::from(!rare)));
            if !rare {
                return self.pattern(p);
            }
            coder.remembered.learn(true);
        }
        let constant = cue == 0 && last.is_some() && exact.is_surely(true);
        let w = match self.choose(p, WORDS)? {
            Chosen::Exact(w) if constant => {
                self.uses("constant word", is_token);
                return self.learned.word(w).map(Vec::from);
            }
            Chosen::Exact(w) | Chosen::Listed(w) => w,
            Chosen::Neither => {
                let coder = &mut self.learned.phrase_coders[p];
                let w = if self.input.flag(&mut coder.elsewhere)? {
                    let age = usize::try_from(self.input.size(&mut coder.age)?).ok()?;
                    self.uses("word from elsewhere", is_token);
                    self.learned.words.len().checked_sub(1)?.checked_sub(age)?
                } else {
                    let patterned = !is_token && self.input.flag(&mut coder.patterned)?;
                    let string = if patterned { self.pattern(p)? } else { self.spell(p)? };
                    let fits = string.len() <= 65_536;
                    let remembered = fits && self.input.flag(&mut self.learned.phrase_coders[p].remembered)?;
                    self.uses("new string", if fits { 2 * u64::from(patterned) + u64::from(remembered) } else { 4 });
                    if !remembered {
                        self.settle(p, WORDS, None);
                        return Some(string);
                    }
                    self.learned.add_word(&string)
                };
                self.push_choice(p, WORDS, w);
                w
            }
        };
        self.settle(p, WORDS, Some(w));
        self.context.add_key(w);
        self.learned.word(w).map(Vec::from)
    }

    pub(super) fn spell(&mut self, p: usize) -> Option<Vec<u8>> {
        let coder = &mut self.learned.phrase_coders[p];
        let mut d = coder.choices[WORDS].last.map_or(0, |w| self.learned.window.len() - self.learned.words[w].start);
        let same_length = self.input.flag(&mut coder.same_length)?;
        let n = if same_length { coder.length } else { self.input.size(&mut coder.new_length)?.try_into().ok()? };
        // It will be counted, and so need not be built to be refused.
        require(n as u64 <= self.input.repeats_left)?;
        coder.length = n.min(65_535);
        if !self.input.flag(&mut coder.same_alphabet)? {
            coder.alphabet = self.input.lane.bits(3)? as usize;
        }
        let (alphabet, mut string, mut is_first_copy) = (coder.alphabet, Vec::new(), true);
        self.uses("same length", u64::from(same_length) + u64::from(same_length && n == 65_535));
        while string.len() < n {
            let (coder, lacks) = (&mut self.learned.phrase_coders[p], (n - string.len()) as u64);
            if self.input.flag(&mut coder.letters_to_end)? {
                string.extend(self.letters(alphabet, lacks)?);
                break;
            }
            let count = self.input.size(&mut coder.letters).filter(|&count| count < lacks)?;
            string.extend(self.letters(alphabet, count)?);

            let (coder, lacks) = (&mut self.learned.phrase_coders[p], lacks - count);
            let to_end = self.input.flag(&mut coder.copy_to_end)?;
            let count = if to_end { lacks } else { self.input.size(&mut coder.copy)?.checked_add(3)? };
            require(count <= lacks)?;
            let same_distance = self.input.flag(&mut coder.same_distance)?;
            if !same_distance {
                d = self.input.size(&mut coder.distance)?.try_into().ok()?;
            }
            self.uses("copy to the end", to_end);
            self.uses("same distance", u64::from(same_distance) + u64::from(same_distance && is_first_copy));
            self.copy(&mut string, count as usize, d)?;
            is_first_copy = false;
        }
        str::from_utf8(&string).ok()?;
        Some(string)
    }

    fn letters(&mut self, alphabet: usize, count: u64) -> Option<Vec<u8>> {
        if count > 0 {
            self.uses("alphabet", alphabet);
        }
        let lane = &mut self.input.lane;
        match ALPHABETS.get(alphabet) {
            Some(&(width, letters)) => (0..count).map(|_| Some(letters[lane.bits(width)? as usize])).collect(),
            None if alphabet == 6 => (0..count).map(|_| Some(lane.bits(7)? as u8)).collect(),
            None => self.input.take(count),
        }
    }

    fn copy(&mut self, string: &mut Vec<u8>, count: usize, d: usize) -> Option<()> {
        require(d > 0)?;
        if d <= string.len() {
            self.uses("copy", count > d);
            (0..count).for_each(|_| string.push(string[string.len() - d]));
            return Some(());
        }
        let start = (self.learned.window.len() + string.len()).checked_sub(d)?;
        let in_dictionary = start < self.base.window.len();
        self.uses("copy", 2 + u64::from(in_dictionary));
        let window = if in_dictionary { &self.base.window } else { &self.learned.window };
        string.extend(window.get(start..start + count)?);
        Some(())
    }
}
