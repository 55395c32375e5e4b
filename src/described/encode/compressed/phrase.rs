//! Writes a string as the first of these that it can be: guessed, recent here, known elsewhere, a pattern, spelled.

use core::mem;

use super::Writer;
use super::pattern::{self, Filling};
use crate::bits::BitSink;
use crate::described::encode::index::Hash;
use crate::described::model::leaves::{MAX_NUMBER_CODERS, MAX_PHRASE_CODERS};
use crate::described::model::phrase::{Cue, LONGEST_SKELETON, LONGEST_WORD, SKELETONS, WORDS, owner};
use crate::described::model::{NONE, hole};
use crate::error::Result;

/// After so many strings in a row with no skeleton, only one in so many is split to look for one.
const SPLITS: u8 = 16;

impl Writer<'_, '_> {
    #[inline(always)]
    pub(super) fn phrase(&mut self, id: u16, text: &str, is_token: bool) -> Result<()> {
        self.wire.repeated_bytes += text.len() as u64;
        let choice = &self.leaves.phrases[id].choices[WORDS];
        if choice.is_constant() && self.leaves.words.matches(choice.last, text) {
            return self.wire.put_rare(false);
        }
        self.varying_phrase(id, text, is_token)
    }

    #[inline(never)]
    fn varying_phrase(&mut self, id: u16, text: &str, is_token: bool) -> Result<()> {
        let guess = self.expected(id, WORDS);
        let (mut skeleton, mut hash) = (NONE, None);
        let mut word = if guess != NONE && self.leaves.words.matches(guess, text) { guess } else { NONE };
        if word == NONE && !is_token && self.leaves.phrases[id].side.numeric {
            skeleton = self.fit_expected_skeleton(id, text, true);
        }
        if word == NONE && skeleton == NONE && text.len() <= LONGEST_WORD {
            let words = &self.leaves.words;
            word = self
                .compressor
                .words
                .find(*hash.insert(Hash::of(text)), |word| words.matches(word, text))
                .unwrap_or(NONE);
        }
        let notes = &mut self.leaves.phrases[id].side;
        notes.known = notes.known << 1 | u32::from(word != NONE);

        if !self.choose(id, WORDS, guess, word)? {
            word = self.unlisted(id, text, is_token, word, skeleton, hash)?;
        }
        self.settle(id, WORDS, word);
        if word != NONE {
            self.leaves.context.add_key(word);
        }
        if !is_token && self.compressor.room.is_none() {
            self.leaves.check_caps();
        }
        Ok(())
    }

    #[inline(always)]
    fn expected(&self, id: u16, which: usize) -> u16 {
        let choice = &self.leaves.phrases[id].choices[which];
        self.leaves.context.expected(choice.cue, owner(id, which), choice, &self.leaves.word_cells)
    }

    /// Writes `entry` if it is the guess or in the list, and says whether it was.
    #[inline(always)]
    fn choose(&mut self, id: u16, which: usize, guess: u16, entry: u16) -> Result<bool> {
        let (coder, lists) = (&mut self.leaves.phrases[id], &mut self.leaves.word_lists);
        let choice = &mut coder.choices[which];
        if guess != NONE {
            if self.wire.put_flag(&mut choice.exact, entry == guess)? {
                return Ok(true);
            }
            let retune = coder.side.choices[which].retune.take();
            self.wire.put_rare(retune.is_some())?;
            if let Some(cue) = retune {
                self.wire.lanes.put(cue as u64, Cue::BITS)?;
                choice.retune(cue);
            }
        }
        let (first, count) = lists.candidates(choice.recent, guess);
        let rank = if entry == NONE { None } else { lists.rank_of(choice.recent, entry) };
        if count == 0 || !self.wire.put_flag(&mut choice.listed, rank.is_some())? {
            return Ok(false);
        }
        let rank = rank.unwrap_or(first);
        if count > 1 {
            choice.rank.write(&mut self.wire.lanes, (rank - first) as u64)?;
        }
        lists.promote(&mut choice.recent, rank);
        Ok(true)
    }

    #[inline(always)]
    fn settle(&mut self, id: u16, which: usize, entry: u16) {
        let leaves = &mut *self.leaves;
        let coder = &mut leaves.phrases[id];
        let (choice, notes) = (&mut coder.choices[which], &mut coder.side.choices[which]);
        if notes.schedule.is_trial() && entry != NONE && !choice.is_constant() {
            self.compressor.try_cues(owner(id, which), choice, notes, &leaves.context, &leaves.word_cells, entry);
        }
        leaves.context.settle(owner(id, which), choice, &mut leaves.word_cells, entry);
    }

    /// Writes a string that is `word`, or new. Returns its word, if it has one now. `skeleton` may fit it already.
    #[inline(never)]
    fn unlisted(
        &mut self,
        id: u16,
        text: &str,
        is_token: bool,
        mut word: u16,
        mut skeleton: u16,
        hash: Option<Hash>,
    ) -> Result<u16> {
        let closed = self.is_closed();
        let coder = &mut self.leaves.phrases[id];
        if self.wire.put_flag(&mut coder.elsewhere, word != NONE)? {
            coder.age.write(&mut self.wire.lanes, (self.leaves.words.len() - 1 - usize::from(word)) as u64)?;
        } else {
            let mut patterned = skeleton != NONE;
            if !is_token {
                if !patterned {
                    (patterned, skeleton) = self.find_skeleton(id, text);
                }
                self.wire.put_flag(&mut self.leaves.phrases[id].patterned, patterned)?;
            }
            let worth =
                if patterned { self.pattern(id, skeleton, text)? } else { self.spell(id, text).map(|()| true)? };
            let coder = &mut self.leaves.phrases[id];
            coder.side.numeric &= patterned;
            if text.len() > LONGEST_WORD || !self.wire.put_flag(&mut coder.remembered, worth)? || closed {
                return Ok(NONE);
            }
            word = self.leaves.words.push(text);
            self.compressor.words.insert(hash.unwrap_or_else(|| Hash::of(text)), word);
        }
        if !closed {
            self.leaves.word_lists.push(&mut self.leaves.phrases[id].choices[WORDS].recent, word);
        }
        Ok(word)
    }

    /// The skeleton that the coder expects, if `text` fits it. That leaves what is in its holes in `fillings`.
    #[inline]
    fn fit_expected_skeleton(&mut self, id: u16, text: &str, only_numeric: bool) -> u16 {
        let expected = self.expected(id, SKELETONS);
        if expected == NONE {
            return NONE;
        }
        let (leaves, fillings) = (&*self.leaves, &mut self.compressor.fillings);
        let skeleton = leaves.skeletons[expected];
        let bytes = leaves.words.bytes(skeleton.word);
        let holes = (skeleton.first_hole..skeleton.holes_end).map(|place| leaves.holes[place]);
        let fits = (!only_numeric || pattern::is_numeric(bytes))
            && pattern::fit(bytes, holes, text.as_bytes(), fillings).is_some();
        if fits { expected } else { NONE }
    }

    /// Whether to write `text` as a pattern, and its skeleton if that is known. A new one is worth learning when it
    /// comes a second time, or at once if it is a number or a time.
    #[inline(always)]
    fn find_skeleton(&mut self, id: u16, text: &str) -> (bool, u16) {
        let expected = self.fit_expected_skeleton(id, text, false);
        let closed = self.is_closed();
        let (leaves, compressor) = (&mut *self.leaves, &mut *self.compressor);
        let unpatterned = &mut leaves.phrases[id].side.unpatterned;
        *unpatterned = unpatterned.checked_add(1).unwrap_or(4 * SPLITS);
        let skips = *unpatterned > 4 * SPLITS && !unpatterned.is_multiple_of(SPLITS);
        if expected != NONE || skips || text.len() > LONGEST_SKELETON {
            return (expected != NONE, expected);
        }
        if !pattern::split(text, &mut compressor.skeleton, &mut compressor.fillings) {
            return (false, NONE);
        }
        let hash = Hash::of(&compressor.skeleton).within(id);
        let listed = leaves.phrases[id].choices[SKELETONS].recent;
        let is_it = |skeleton: u16| {
            leaves.words.matches(leaves.skeletons[skeleton].word, &compressor.skeleton)
                && leaves.word_lists.rank_of(listed, skeleton).is_some()
        };
        if let Some(known) = compressor.skeletons.find(hash, is_it) {
            return (true, known);
        }
        // Coders are left for the slots, or new skeletons alone could make the stream forget again and again.
        let has_room =
            leaves.numbers.own_len() < MAX_NUMBER_CODERS / 2 && leaves.phrases.own_len() < MAX_PHRASE_CODERS / 2;
        (
            has_room
                && !closed
                && (pattern::is_numeric(compressor.skeleton.as_bytes()) || compressor.met.repeats(hash)),
            NONE,
        )
    }

    /// Writes the skeleton and its `fillings`, and says whether the string is worth remembering as well.
    #[inline(always)]
    fn pattern(&mut self, id: u16, mut chosen: u16, text: &str) -> Result<bool> {
        if !self.choose(id, SKELETONS, self.expected(id, SKELETONS), chosen)? {
            chosen = self.new_skeleton(id)?;
        }
        self.settle(id, SKELETONS, chosen);
        let skeleton = self.leaves.skeletons[chosen];
        for (place, index) in (skeleton.first_hole..skeleton.holes_end).zip(0..) {
            let hole = self.leaves.holes[place];
            match self.compressor.fillings[index] {
                Filling::Number(number) => self.number(hole.coder, number)?,
                Filling::Text(start, end) => self.token(hole.coder, hole.mark, &text[start.into()..end.into()])?,
            }
        }
        let numeric = pattern::is_numeric(self.leaves.words.bytes(skeleton.word));
        let notes = &mut self.leaves.phrases[id].side;
        (notes.numeric, notes.unpatterned) = (numeric, 0);
        Ok(!numeric && notes.wants_patterned())
    }

    #[inline(never)]
    fn token(&mut self, id: u16, mark: u8, text: &str) -> Result<()> {
        if mark == hole::TOKEN {
            return self.phrase(id, text, true);
        }
        let (mut digits, mut done) = ([0; 32], 0);
        for (dashes, len) in hole::UUID_GROUPS.into_iter().enumerate() {
            digits[done..][..len].copy_from_slice(&text.as_bytes()[done + dashes..][..len]);
            done += len;
        }
        self.phrase(id, str::from_utf8(&digits).unwrap_or_default(), true)
    }

    #[cold]
    fn new_skeleton(&mut self, id: u16) -> Result<u16> {
        let text = mem::take(&mut self.compressor.skeleton);
        self.wire.repeated_bytes += text.len() as u64;
        self.spell(id, &text)?;
        let skeleton = self.leaves.add_skeleton(&text).expect("a string was split into it");
        self.leaves.word_lists.push(&mut self.leaves.phrases[id].choices[SKELETONS].recent, skeleton);
        self.compressor.skeletons.insert(Hash::of(&text).within(id), skeleton);
        self.compressor.skeleton = text;
        Ok(skeleton)
    }
}
