//! Writes a string as the first of these that it can be: guessed, recent here, known elsewhere, a pattern, spelled.

use core::mem;

use super::Writer;
use super::pattern::{self, Filling};
use super::tuning::ChoiceNotes;
use crate::bits::BitSink;
use crate::described::encode::index::Hash;
use crate::described::encode::wire::Wire;
use crate::described::model::leaves::{MAX_NUMBER_CODERS, MAX_PHRASE_CODERS, WordLists};
use crate::described::model::phrase::{Choice, Cue, LONGEST_SKELETON, LONGEST_WORD, SKELETONS, WORDS, owner};
use crate::described::model::{Leaves, NONE, hole};
use crate::error::Result;

/// What is known of a string so far.
struct Found {
    word: u16,
    hash: Option<Hash>,
    /// What `find_skeleton` gives.
    skeleton: Option<(bool, u16)>,
}

/// Writes `entry` if it is the guess or in the list, and says whether it was.
#[inline(always)]
fn choose(
    wire: &mut Wire<'_>,
    choice: &mut Choice,
    notes: &mut ChoiceNotes,
    lists: &mut WordLists,
    guess: u16,
    entry: u16,
) -> Result<bool> {
    if guess != NONE {
        if wire.put_flag(&mut choice.exact, entry == guess)? {
            return Ok(true);
        }
        wire.put_rare(notes.retune.is_some())?;
        if let Some(cue) = notes.retune.take() {
            wire.lanes.put(cue as u64, Cue::BITS)?;
            choice.retune(cue);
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
        let coder = &self.leaves.phrases[id];
        let (is_printing, numeric) = (coder.is_printing() && !is_token, coder.side.numeric && !is_token);
        let guess = self.leaves.context.expected(
            coder.choices[WORDS].cue,
            owner(id, WORDS),
            &coder.choices[WORDS],
            &self.leaves.word_cells,
        );
        let mut found = Found { word: NONE, hash: None, skeleton: None };
        if guess != NONE && self.leaves.words.matches(guess, text) {
            found.word = guess;
        } else if numeric
            && let fitting = self.fit_expected_skeleton(id, text, true)
            && fitting != NONE
        {
            found.skeleton = Some((true, fitting));
        } else if text.len() <= LONGEST_WORD {
            let (words, hash) = (&self.leaves.words, *found.hash.insert(Hash::of(text)));
            found.word = self.compressor.words.find(hash, |word| words.matches(word, text)).unwrap_or(NONE);
        }
        if is_printing && self.printed(id, text, &mut found)? {
            return Ok(());
        }

        let Leaves { phrases, context, word_cells, word_lists, .. } = &mut *self.leaves;
        let coder = &mut phrases[id];
        coder.side.known = coder.side.known << 1 | u32::from(found.word != NONE);
        let (choice, notes) = (&mut coder.choices[WORDS], &mut coder.side.choices[WORDS]);
        if notes.schedule.is_trial() && found.word != NONE {
            self.compressor.try_cues(owner(id, WORDS), choice, notes, context, word_cells, found.word);
        }
        if !choose(self.wire, choice, notes, word_lists, guess, found.word)? {
            return self.unlisted(id, text, is_token, found);
        }
        context.settle(owner(id, WORDS), choice, word_cells, found.word);
        context.add_key(found.word);
        Ok(())
    }

    /// For a coder that is printing: writes the string as a pattern, or else the surprise that it is none.
    #[inline(always)]
    fn printed(&mut self, id: u16, text: &str, found: &mut Found) -> Result<bool> {
        let notes = &mut self.leaves.phrases[id].side;
        let is_candidate =
            found.skeleton.is_some() || (found.word == NONE && (notes.numeric || !notes.wants_patterned()));
        let (patterned, skeleton) = match found.skeleton {
            None if is_candidate => *found.skeleton.insert(self.find_skeleton(id, text)),
            known => known.unwrap_or((false, NONE)),
        };
        self.wire.put_rare(!patterned)?;
        let coder = &mut self.leaves.phrases[id];
        if patterned {
            coder.side.choices[WORDS].schedule.is_trial();
            self.pattern(id, skeleton, text)?;
        } else {
            coder.remembered.learn(true);
        }
        Ok(patterned)
    }

    #[inline(always)]
    fn expected(&self, id: u16, which: usize) -> u16 {
        let choice = &self.leaves.phrases[id].choices[which];
        self.leaves.context.expected(choice.cue, owner(id, which), choice, &self.leaves.word_cells)
    }

    /// Writes a string that its coder has not listed.
    #[inline(never)]
    fn unlisted(&mut self, id: u16, text: &str, is_token: bool, found: Found) -> Result<()> {
        let (closed, mut word) = (self.is_closed(), found.word);
        let coder = &mut self.leaves.phrases[id];
        if self.wire.put_flag(&mut coder.elsewhere, word != NONE)? {
            coder.age.write(&mut self.wire.lanes, (self.leaves.words.len() - 1 - usize::from(word)) as u64)?;
        } else {
            let (patterned, skeleton) =
                if is_token { (false, NONE) } else { found.skeleton.unwrap_or_else(|| self.find_skeleton(id, text)) };
            if !is_token {
                self.wire.put_flag(&mut self.leaves.phrases[id].patterned, patterned)?;
            }
            let worth =
                if patterned { self.pattern(id, skeleton, text)? } else { self.spell(id, text).map(|()| true)? };
            let coder = &mut self.leaves.phrases[id];
            coder.side.numeric &= patterned;
            if text.len() <= LONGEST_WORD && self.wire.put_flag(&mut coder.remembered, worth)? && !closed {
                if patterned {
                    self.compressor.finder.index(&self.leaves.words, text.as_bytes());
                }
                word = self.leaves.words.push(text);
                self.compressor.words.insert(found.hash.unwrap_or_else(|| Hash::of(text)), word);
            }
        }
        self.leaves.settle_unlisted(id, if closed { NONE } else { word });
        Ok(())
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
    #[inline(never)]
    fn find_skeleton(&mut self, id: u16, text: &str) -> (bool, u16) {
        let expected = self.fit_expected_skeleton(id, text, false);
        let closed = self.is_closed();
        let (leaves, compressor) = (&mut *self.leaves, &mut *self.compressor);
        let skips = !leaves.phrases[id].side.wants_split();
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
        compressor.shortage.wants_skeleton |= !has_room;
        (
            has_room
                && !closed
                && (pattern::is_numeric(compressor.skeleton.as_bytes()) || compressor.met.repeats(hash)),
            NONE,
        )
    }

    /// Writes the skeleton and its `fillings`, and says whether the string is worth remembering as well.
    #[inline(never)]
    fn pattern(&mut self, id: u16, mut chosen: u16, text: &str) -> Result<bool> {
        let Leaves { phrases, context, word_cells, word_lists, .. } = &mut *self.leaves;
        let coder = &mut phrases[id];
        let (choice, notes) = (&mut coder.choices[SKELETONS], &mut coder.side.choices[SKELETONS]);
        let guess = context.expected(choice.cue, owner(id, SKELETONS), choice, word_cells);
        if !choice.is_constant() && notes.schedule.is_trial() && chosen != NONE {
            self.compressor.try_cues(owner(id, SKELETONS), choice, notes, context, word_cells, chosen);
        }
        if choose(self.wire, choice, notes, word_lists, guess, chosen)? {
            context.settle(owner(id, SKELETONS), choice, word_cells, chosen);
        } else {
            chosen = self.new_skeleton(id)?;
        }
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
        let skeleton = self.leaves.add_skeleton(id, &text).expect("a string was split into it");
        self.compressor.skeletons.insert(Hash::of(&text).within(id), skeleton);
        self.compressor.skeleton = text;
        Ok(skeleton)
    }
}
