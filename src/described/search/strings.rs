//! Writes a string as the first of these that it can be: guessed, recent here, known elsewhere, a template, spelled.

use core::mem;

use super::compressor::Coders;
use super::index::Hash;
use super::templates;
use super::templates::Filling;
use crate::described::coding::NONE;
use crate::described::values::state::{MAX_NUMBER_CODERS, MAX_STRING_CODERS, State};
use crate::described::values::string::{LONGEST_WORD, TEMPLATES, WORDS, owner};
use crate::described::values::template::LONGEST_TEMPLATE;
use crate::described::values::{choice, placeholder};
use crate::error::Result;

/// What is known of a string so far.
struct Found {
    word: u16,
    hash: Option<Hash>,
    /// What `find_template` gives.
    template: Option<(bool, u16)>,
}

impl Coders<'_, '_> {
    #[inline(always)]
    pub fn string(&mut self, id: u16, text: &str, is_token: bool) -> Result<()> {
        self.wire.repeat(text.len() as u64);
        let choice = &self.state.strings[id].choices[WORDS];
        if choice.is_constant() && self.state.words.matches(choice.last, text) {
            return self.wire.put_rare(false);
        }
        self.varying_string(id, text, is_token)
    }

    #[inline(never)]
    fn varying_string(&mut self, id: u16, text: &str, is_token: bool) -> Result<()> {
        let coder = &self.state.strings[id];
        let (is_printing, numeric) = (coder.is_printing() && !is_token, coder.side.numeric && !is_token);
        let guess = self.state.context.expected(
            coder.choices[WORDS].predictor,
            owner(id, WORDS),
            &coder.choices[WORDS],
            &self.state.word_cache,
        );
        let mut found = Found { word: NONE, hash: None, template: None };
        if guess != NONE && self.state.words.matches(guess, text) {
            found.word = guess;
        } else if numeric
            && let fitting = self.fit_expected_template(id, text, true)
            && fitting != NONE
        {
            found.template = Some((true, fitting));
        } else if text.len() <= LONGEST_WORD {
            let (words, hash) = (&self.state.words, *found.hash.insert(Hash::of(text)));
            found.word = self.compressor.words.find(hash, |word| words.matches(word, text)).unwrap_or(NONE);
        }
        if is_printing && self.printed(id, text, &mut found)? {
            return Ok(());
        }

        let State { strings, context, word_cache, word_lists, .. } = &mut *self.state;
        let coder = &mut strings[id];
        coder.side.known = coder.side.known << 1 | u32::from(found.word != NONE);
        let (choice, statistics) = (&mut coder.choices[WORDS], &mut coder.side.choices[WORDS]);
        if statistics.schedule.is_trial() && found.word != NONE {
            self.compressor.try_choice_predictors(
                owner(id, WORDS),
                choice,
                statistics,
                context,
                word_cache,
                found.word,
            );
        }
        if !choice::write(self.wire, choice, &mut statistics.retune, word_lists, guess, found.word)? {
            return self.unlisted(id, text, is_token, found);
        }
        context.settle(owner(id, WORDS), choice, word_cache, found.word);
        context.add_key(found.word);
        Ok(())
    }

    /// For a coder that is printing: writes the string by a template, or else the surprise that it is none.
    #[inline(always)]
    fn printed(&mut self, id: u16, text: &str, found: &mut Found) -> Result<bool> {
        let statistics = &mut self.state.strings[id].side;
        let is_candidate =
            found.template.is_some() || (found.word == NONE && (statistics.numeric || !statistics.wants_templated()));
        let (templated, template) = match found.template {
            None if is_candidate => *found.template.insert(self.find_template(id, text)),
            known => known.unwrap_or((false, NONE)),
        };
        let coder = &mut self.state.strings[id];
        coder.write_printed(self.wire, templated)?;
        if templated {
            coder.side.choices[WORDS].schedule.is_trial();
            self.template(id, template, text)?;
        }
        Ok(templated)
    }

    #[inline(always)]
    fn expected(&self, id: u16, which: usize) -> u16 {
        let choice = &self.state.strings[id].choices[which];
        self.state.context.expected(choice.predictor, owner(id, which), choice, &self.state.word_cache)
    }

    /// Writes a string that its coder has not listed.
    #[inline(never)]
    fn unlisted(&mut self, id: u16, text: &str, is_token: bool, found: Found) -> Result<()> {
        let (closed, mut word) = (self.is_closed(), found.word);
        let age = (word != NONE).then(|| self.state.words.len() - 1 - usize::from(word));
        self.state.strings[id].write_age(self.wire, age)?;
        if age.is_none() {
            let (templated, template) =
                if is_token { (false, NONE) } else { found.template.unwrap_or_else(|| self.find_template(id, text)) };
            if !is_token {
                self.state.strings[id].write_templated(self.wire, templated)?;
            }
            let worth =
                if templated { self.template(id, template, text)? } else { self.spell(id, text).map(|()| true)? };
            let coder = &mut self.state.strings[id];
            coder.side.numeric &= templated;
            if coder.write_remembered(self.wire, text.len(), worth)? && !closed {
                if templated {
                    self.compressor.finder.index(&self.state.words, text.as_bytes());
                }
                word = self.state.words.push(text);
                self.compressor.words.insert(found.hash.unwrap_or_else(|| Hash::of(text)), word);
            }
        }
        self.state.settle_unlisted(id, if closed { NONE } else { word });
        Ok(())
    }

    /// The template that the coder expects, if `text` fits it. That leaves what is in its placeholders in `fillings`.
    #[inline]
    fn fit_expected_template(&mut self, id: u16, text: &str, only_numeric: bool) -> u16 {
        let expected = self.expected(id, TEMPLATES);
        if expected == NONE {
            return NONE;
        }
        let (state, fillings) = (&*self.state, &mut self.compressor.fillings);
        let template = state.templates[expected];
        let bytes = state.words.bytes(template.word);
        let placeholders =
            (template.first_placeholder..template.placeholders_end).map(|place| state.placeholders[place]);
        let fits = (!only_numeric || templates::is_numeric(bytes))
            && templates::fit(bytes, placeholders, text.as_bytes(), fillings).is_some();
        if fits { expected } else { NONE }
    }

    /// Whether to write `text` by a template, and its template if that is known. A new one is worth learning when it
    /// comes a second time, or at once if it is a number or a time.
    #[inline(never)]
    fn find_template(&mut self, id: u16, text: &str) -> (bool, u16) {
        let expected = self.fit_expected_template(id, text, false);
        let closed = self.is_closed();
        let (state, compressor) = (&mut *self.state, &mut *self.compressor);
        let skips = !state.strings[id].side.wants_split();
        if expected != NONE || skips || text.len() > LONGEST_TEMPLATE {
            return (expected != NONE, expected);
        }
        if !templates::split(text, &mut compressor.template, &mut compressor.fillings) {
            return (false, NONE);
        }
        let hash = Hash::of(&compressor.template).within(id);
        let listed = state.strings[id].choices[TEMPLATES].recent;
        let is_it = |template: u16| {
            state.words.matches(state.templates[template].word, &compressor.template)
                && state.word_lists.rank_of(listed, template).is_some()
        };
        if let Some(known) = compressor.templates.find(hash, is_it) {
            return (true, known);
        }
        // Coders are left for the slots, or new templates alone could make the stream forget again and again.
        let has_room =
            state.numbers.own_len() < MAX_NUMBER_CODERS / 2 && state.strings.own_len() < MAX_STRING_CODERS / 2;
        compressor.shortage.wants_template |= !has_room;
        (
            has_room
                && !closed
                && (templates::is_numeric(compressor.template.as_bytes()) || compressor.met.repeats(hash)),
            NONE,
        )
    }

    /// Writes the template and its `fillings`, and says whether the string is worth remembering as well.
    #[inline(never)]
    fn template(&mut self, id: u16, mut chosen: u16, text: &str) -> Result<bool> {
        let State { strings, context, word_cache, word_lists, .. } = &mut *self.state;
        let coder = &mut strings[id];
        let (choice, statistics) = (&mut coder.choices[TEMPLATES], &mut coder.side.choices[TEMPLATES]);
        let guess = context.expected(choice.predictor, owner(id, TEMPLATES), choice, word_cache);
        if !choice.is_constant() && statistics.schedule.is_trial() && chosen != NONE {
            self.compressor.try_choice_predictors(
                owner(id, TEMPLATES),
                choice,
                statistics,
                context,
                word_cache,
                chosen,
            );
        }
        if choice::write(self.wire, choice, &mut statistics.retune, word_lists, guess, chosen)? {
            context.settle(owner(id, TEMPLATES), choice, word_cache, chosen);
        } else {
            chosen = self.new_template(id)?;
        }
        let template = self.state.templates[chosen];
        for (place, index) in (template.first_placeholder..template.placeholders_end).zip(0..) {
            let placeholder = self.state.placeholders[place];
            match self.compressor.fillings[index] {
                Filling::Number(number) => self.fill_placeholder(placeholder.coder, number)?,
                Filling::Text(start, end) => {
                    self.token(placeholder.coder, placeholder.mark, &text[start.into()..end.into()])?
                }
            }
        }
        let numeric = templates::is_numeric(self.state.words.bytes(template.word));
        let statistics = &mut self.state.strings[id].side;
        (statistics.numeric, statistics.untemplated) = (numeric, 0);
        Ok(!numeric && statistics.wants_templated())
    }

    #[inline(never)]
    fn token(&mut self, id: u16, mark: u8, text: &str) -> Result<()> {
        if mark == placeholder::TOKEN {
            return self.string(id, text, true);
        }
        let (mut digits, mut done) = ([0; 32], 0);
        for (dashes, len) in placeholder::UUID_GROUPS.into_iter().enumerate() {
            digits[done..][..len].copy_from_slice(&text.as_bytes()[done + dashes..][..len]);
            done += len;
        }
        self.string(id, str::from_utf8(&digits).unwrap_or_default(), true)
    }

    #[cold]
    fn new_template(&mut self, id: u16) -> Result<u16> {
        let text = mem::take(&mut self.compressor.template);
        self.wire.repeat(text.len() as u64);
        self.spell(id, &text)?;
        let template = self.state.add_template(id, &text).expect("a string was split into it");
        self.compressor.templates.insert(Hash::of(&text).within(id), template);
        self.compressor.template = text;
        Ok(template)
    }
}
