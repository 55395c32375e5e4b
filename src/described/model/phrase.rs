//! Version 2's strings. Each is a word that has been before, a skeleton with its holes filled, or spelled with copies.

use super::{Flag, List, NONE, Size};

/// The longest string that can be remembered, and the longest in a hole.
pub const LONGEST_WORD: usize = 64 << 10;
pub const LONGEST_TOKEN: usize = 256;
pub const LONGEST_SKELETON: usize = 8 << 10;
pub const MOST_HOLES: usize = 64;
pub const SHORTEST_COPY: usize = 3;

/// Under what a [`Choice`] looks up its guess.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cue {
    /// Under nothing: the guess is its last entry.
    #[default]
    None,
    Last,
    FirstKey,
    LatestKey,
}

impl Cue {
    pub const ALL: [Self; 4] = [Self::None, Self::Last, Self::FirstKey, Self::LatestKey];
    pub const BITS: u32 = 2;
}

/// Names a word or a skeleton: the one that it guesses, or one of its recent ones by rank.
#[derive(Clone, Copy)]
pub struct Choice {
    pub last: u16,
    pub cue: Cue,
    pub exact: Flag,
    pub listed: Flag,
    pub rank: Size,
    pub recent: List,
}

impl Default for Choice {
    fn default() -> Self {
        let (cue, exact, listed, rank, recent) = Default::default();
        Self { last: NONE, cue, exact, listed, rank, recent }
    }
}

impl Choice {
    /// A constant teaches nothing, and is nobody's key.
    #[inline(always)]
    pub fn is_constant(&self) -> bool {
        self.exact.is_surely(true) && self.cue == Cue::None && self.last != NONE
    }

    pub fn retune(&mut self, cue: Cue) {
        (self.cue, self.exact) = (cue, Flag::default());
    }
}

/// The two choices of a coder.
pub const WORDS: usize = 0;
pub const SKELETONS: usize = 1;

/// The number under which the guesses of a coder's choice are kept.
#[inline(always)]
pub fn owner(coder: u16, choice: usize) -> u16 {
    coder * 2 + choice as u16
}

/// Codes a new string: its length, and then runs of letters and copies by turns.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// Of the last string, or `u16::MAX` if that was longer.
    pub len: u16,
    pub alphabet: u8,
    pub same_len: Flag,
    pub same_alphabet: Flag,
    pub letters_to_end: Flag,
    pub copy_to_end: Flag,
    pub same_distance: Flag,
    pub new_len: Size,
    pub letters: Size,
    pub copy: Size,
    pub distance: Size,
}

/// `Side` is what only the writer keeps.
#[derive(Clone, Copy, Default)]
pub struct PhraseCoder<Side> {
    pub choices: [Choice; 2],
    /// Whether the string is a word that the list lacks, named by its age.
    pub elsewhere: Flag,
    pub patterned: Flag,
    pub remembered: Flag,
    pub age: Size,
    pub spelling: Spelling,
    pub side: Side,
}

impl<Side> PhraseCoder<Side> {
    /// Whether its strings, such as clocks and prices, are taken to be patterns that are not worth remembering.
    #[inline(always)]
    pub fn is_printing(&self) -> bool {
        self.patterned.is_surely(true) && self.remembered.is_surely(false) && self.choices[WORDS].last == NONE
    }

    pub fn with_side<Other>(self, side: Other) -> PhraseCoder<Other> {
        let Self { choices, elsewhere, patterned, remembered, age, spelling, .. } = self;
        PhraseCoder { choices, elsewhere, patterned, remembered, age, spelling, side }
    }
}

/// A word with marks in it. Its holes are consecutive in the table of holes.
#[derive(Clone, Copy)]
pub struct Skeleton {
    pub word: u16,
    pub first_hole: u16,
    pub holes_end: u16,
    /// What stands after the last hole.
    pub tail: Glue,
}

#[derive(Clone, Copy)]
pub struct Hole {
    /// Where its mark stands in the skeleton.
    pub at: u16,
    pub mark: u8,
    /// A phrase coder for a token or a UUID, and else a number coder.
    pub coder: u16,
    /// What stands between it and the hole before.
    pub lead: Glue,
}

/// A piece of a skeleton if it is short and ASCII, as most are: up to 7 bytes, and then their count.
#[derive(Clone, Copy)]
pub struct Glue(u64);

impl Glue {
    pub fn of(piece: &[u8]) -> Self {
        let mut glue = [u8::MAX; 8];
        if piece.len() < glue.len() && piece.is_ascii() {
            glue[..piece.len()].copy_from_slice(piece);
            glue[7] = piece.len() as u8;
        }
        Self(u64::from_le_bytes(glue))
    }

    /// The piece as a little-endian word, and its length.
    #[inline(always)]
    pub fn get(self) -> Option<(u64, usize)> {
        (self.0 >> 56 < 8).then_some((self.0, (self.0 >> 56) as usize))
    }
}
