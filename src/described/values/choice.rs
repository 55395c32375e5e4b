//! Names a known word or template: the one that is guessed, or a recent one by its rank.

use super::context::Context;
use super::state::{LONGEST_WORD_LIST, MAX_LISTED_WORDS, WordLists};
use crate::bits::{BitSink, BitSource};
use crate::described::coding::NONE;
use crate::described::coding::cache::Cache;
use crate::described::coding::flag::Flag;
use crate::described::coding::list::List;
use crate::described::coding::size::Size;
use crate::described::coding::stored::{Loader, Saver};
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// Under what a [`Choice`] looks up its guess.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ChoicePredictor {
    /// Under nothing: the guess is its last entry.
    #[default]
    None,
    Last,
    FirstKey,
    LatestKey,
}

impl ChoicePredictor {
    pub const ALL: [Self; 4] = [Self::None, Self::Last, Self::FirstKey, Self::LatestKey];
    pub const BITS: u32 = 2;
}

/// Names a word or a template: the one that it guesses, or one of its recent ones by rank.
#[derive(Clone, Copy)]
pub struct Choice {
    pub last: u16,
    pub predictor: ChoicePredictor,
    pub exact: Flag,
    pub listed: Flag,
    pub rank: Size,
    pub recent: List,
}

impl Default for Choice {
    fn default() -> Self {
        let (predictor, exact, listed, rank, recent) = Default::default();
        Self { last: NONE, predictor, exact, listed, rank, recent }
    }
}

impl Choice {
    /// A constant teaches nothing, and is nobody's key.
    #[inline(always)]
    pub fn is_constant(&self) -> bool {
        self.exact.is_surely(true) && self.predictor == ChoicePredictor::None && self.last != NONE
    }

    pub fn retune(&mut self, predictor: ChoicePredictor) {
        (self.predictor, self.exact) = (predictor, Flag::default());
    }
}

impl Context {
    #[inline(always)]
    pub fn key_of_choice(&self, predictor: ChoicePredictor, choice: &Choice) -> Option<u16> {
        // An index, since a jump that depends on the field is often mispredicted.
        (predictor != ChoicePredictor::None)
            .then(|| [NONE, choice.last, self.keys[0], self.keys[1]][predictor as usize])
    }

    /// The word or template that a choice expects under `predictor`, or `NONE`.
    #[inline(always)]
    pub fn expected(&self, predictor: ChoicePredictor, owner: u16, choice: &Choice, cache: &Cache<u16>) -> u16 {
        self.key_of_choice(predictor, choice).and_then(|key| cache.get(owner, key)).unwrap_or(choice.last)
    }

    /// Takes in what a choice has come to, which is `NONE` for a string that is not remembered.
    #[inline(always)]
    pub fn settle(&self, owner: u16, choice: &mut Choice, cache: &mut Cache<u16>, entry: u16) {
        if let Some(key) = self.key_of_choice(choice.predictor, choice)
            && entry != NONE
        {
            cache.set(owner, key, entry);
        }
        choice.last = entry;
    }
}

/// Writes `entry` if it is the guess or in the list, and says whether it was.
#[inline(always)]
pub fn write(
    wire: &mut WireWriter<'_>,
    choice: &mut Choice,
    retune: &mut Option<ChoicePredictor>,
    lists: &mut WordLists,
    guess: u16,
    entry: u16,
) -> Result<bool> {
    if guess != NONE {
        if wire.put_flag(&mut choice.exact, entry == guess)? {
            return Ok(true);
        }
        wire.put_rare(retune.is_some())?;
        if let Some(predictor) = retune.take() {
            wire.lanes.put(predictor as u64, ChoicePredictor::BITS)?;
            choice.retune(predictor);
        }
    }
    let (first, count) = lists.candidates(choice.recent, guess);
    let rank = if entry == NONE { None } else { lists.rank_of(choice.recent, entry) };
    if count == 0 || !wire.put_flag(&mut choice.listed, rank.is_some())? {
        return Ok(false);
    }
    let rank = rank.unwrap_or(first);
    if count > 1 {
        choice.rank.write(&mut wire.lanes, (rank - first) as u64)?;
    }
    lists.promote(&mut choice.recent, rank);
    Ok(true)
}

/// The word or template that is guessed or listed, or `NONE`.
#[inline(always)]
pub fn read(wire: &mut WireReader<'_>, choice: &mut Choice, guess: u16, lists: &mut WordLists) -> Result<u16> {
    if guess != NONE && wire.take_flag(&mut choice.exact)? {
        return Ok(guess);
    }
    if guess != NONE && wire.take_rare()? {
        choice.retune(ChoicePredictor::ALL[wire.lanes.take(ChoicePredictor::BITS)? as usize]);
    }
    let (first, count) = lists.candidates(choice.recent, guess);
    if count == 0 || !wire.take_flag(&mut choice.listed)? {
        return Ok(NONE);
    }
    let rank = if count == 1 { 0 } else { choice.rank.read(&mut wire.lanes)? };
    let listed = lists.promote(&mut choice.recent, first + rank.min(count as u64) as usize);
    listed.ok_or_else(|| wire.malformed("a string's rank is past the end of its list"))
}

impl Saver<'_> {
    pub fn choice(&mut self, choice: &Choice, lists: &WordLists) -> Result<()> {
        self.optional(choice.last)?;
        self.put([choice.predictor as u16])?;
        self.flags([choice.exact, choice.listed])?;
        self.sizes([choice.rank])?;
        self.each(lists.entries(choice.recent), |out, entry| out.put([entry]))
    }
}

impl Loader<'_> {
    pub fn choice(&mut self, end: usize, lists: &mut WordLists) -> Result<Choice> {
        let (last, predictor) =
            (self.optional(end)?, ChoicePredictor::ALL[usize::from(self.below(ChoicePredictor::ALL.len())?)]);
        let mut choice = Choice {
            last,
            predictor,
            exact: self.flag()?,
            listed: self.flag()?,
            rank: self.size()?,
            recent: List::default(),
        };
        for _ in 0..self.up_to((MAX_LISTED_WORDS - lists.added()).min(LONGEST_WORD_LIST.into()))? {
            lists.push(&mut choice.recent, self.below(end)?);
        }
        Ok(choice)
    }
}
