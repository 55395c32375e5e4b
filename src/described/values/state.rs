//! All that versions 2 and 3 learn of numbers and strings. When any part is full, both ends forget the whole.

use super::array::ArrayCoders;
use super::choice::Choice;
use super::context::Context;
use super::form::Number;
use super::history::History;
use super::number::NumberCoder;
use super::placeholder;
use super::string::{LONGEST_WORD, StringCoder, WORDS, owner};
use super::template::{Placeholder, Template, can_be_template};
use crate::described::coding::NONE;
use crate::described::coding::cache::{CACHE_SIZE, Cache};
use crate::described::coding::layered::Layered;
use crate::described::coding::list::Lists;
use crate::described::coding::stored::{Loader, Saver, require};
use crate::described::coding::texts::Texts;
use crate::described::schema::slots::{Graph, SlotId};
use crate::error::{Result, error};

// One string can add a little to each after the check, which is why they stop short of a power of two.
pub const MAX_WORDS: usize = 16_000;
pub const MAX_WORD_BYTES: usize = 424 << 10;
pub const MAX_NUMBER_CODERS: usize = 8000;
pub const MAX_STRING_CODERS: usize = 4000;
pub const MAX_LISTED_WORDS: usize = 32_000;
pub const MAX_LISTED_NUMBERS: usize = 4000;

pub const LONGEST_WORD_LIST: u16 = 1024;
pub const LONGEST_NUMBER_LIST: u16 = 64;
pub type WordLists = Lists<u16, LONGEST_WORD_LIST, MAX_LISTED_WORDS>;
pub type NumberLists = Lists<Number, LONGEST_NUMBER_LIST, MAX_LISTED_NUMBERS>;

/// `N` and `P` are what only the writer keeps for a coder of numbers and of strings.
#[derive(Clone, Default)]
pub struct State<N, P> {
    pub context: Context,
    /// Whether a cap has been reached. All is then forgotten before the next string, or the next new coder.
    full: bool,
    pub numbers: Layered<NumberCoder<N>>,
    pub strings: Layered<StringCoder<P>>,
    /// End to end, they are also the window from which copies come.
    pub words: Texts,
    pub templates: Layered<Template>,
    pub placeholders: Layered<Placeholder>,
    pub word_lists: WordLists,
    pub number_lists: NumberLists,
    pub word_cache: Cache<u16>,
    pub number_cache: Cache<Number>,
    /// Version 3's. A dictionary has neither.
    pub history: History,
    pub arrays: ArrayCoders,
}

impl<N: Copy + Default, P: Copy + Default> State<N, P> {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.full
    }

    #[inline(always)]
    pub fn begin_message(&mut self) {
        self.context = Context::default();
        if self.history.begin_message() {
            self.numbers.for_each_changed(|coder| coder.shared.neighbour = 0);
        }
    }

    /// Roughly, the bytes that it takes in a stored dictionary.
    pub fn weight(&self) -> usize {
        let lists = 3 * self.word_lists.added() + 8 * self.number_lists.added();
        self.words.end() + 2 * self.words.len() + 32 * (self.numbers.len() + self.strings.len()) + lists
    }

    /// Roughly, the bytes that it has allocated beyond a dictionary's.
    pub fn own_capacity(&self) -> usize {
        let coders = self.numbers.own_capacity() + self.strings.own_capacity() + self.placeholders.own_capacity();
        let lists = self.word_lists.own_capacity() + self.number_lists.own_capacity();
        coders
            + lists
            + self.history.capacity()
            + self.words.own_capacity()
            + self.word_cache.own_capacity()
            + self.number_cache.own_capacity()
    }

    /// Takes in a string that coder `id` had not listed: its word, or `NONE` if it is not remembered.
    #[inline]
    pub fn settle_unlisted(&mut self, id: u16, word: u16) {
        let choice = &mut self.strings[id].choices[WORDS];
        self.context.settle(owner(id, WORDS), choice, &mut self.word_cache, word);
        if word != NONE {
            self.word_lists.push(&mut choice.recent, word);
            self.context.add_key(word);
        }
        self.check_caps();
    }

    /// A dictionary's part is not counted.
    #[inline]
    pub fn check_caps(&mut self) {
        let (words, bytes) = self.words.own_size();
        self.full = (words >= MAX_WORDS)
            | (bytes >= MAX_WORD_BYTES)
            | (self.numbers.own_len() >= MAX_NUMBER_CODERS)
            | (self.strings.own_len() >= MAX_STRING_CODERS);
    }

    /// Returns to the dictionary, or to nothing.
    pub fn clear(&mut self) {
        (self.context, self.full) = (Context::default(), false);
        self.numbers.clear();
        self.strings.clear();
        self.words.clear();
        self.templates.clear();
        self.placeholders.clear();
        self.word_lists.clear();
        self.number_lists.clear();
        self.word_cache.clear();
        self.number_cache.clear();
        self.history.clear();
        self.arrays.clear();
    }

    /// Makes all that it holds a dictionary's, for an end whose coders have these sides.
    pub fn frozen<M: Copy, Q: Copy>(&self, for_numbers: M, for_string: impl Fn(&StringCoder<P>) -> Q) -> State<M, Q> {
        let ids = |len: usize| 0..len as u16;
        let numbers = ids(self.numbers.len()).map(|id| {
            let mut coder = self.numbers[id].with_side(for_numbers);
            coder.shared.recent = coder.shared.recent.frozen();
            coder
        });
        let strings = ids(self.strings.len()).map(|id| {
            let choices = self.strings[id].choices.map(|choice| Choice { recent: choice.recent.frozen(), ..choice });
            StringCoder { choices, ..self.strings[id].with_side(for_string(&self.strings[id])) }
        });
        State {
            context: Context::default(),
            full: false,
            numbers: Layered::frozen(numbers),
            strings: Layered::frozen(strings),
            words: self.words.clone().frozen(),
            templates: Layered::frozen(ids(self.templates.len()).map(|id| self.templates[id])),
            placeholders: Layered::frozen(ids(self.placeholders.len()).map(|id| self.placeholders[id])),
            word_lists: self.word_lists.frozen(),
            number_lists: self.number_lists.frozen(),
            word_cache: self.word_cache.frozen(),
            number_cache: self.number_cache.frozen(),
            history: History::default(),
            arrays: ArrayCoders::default(),
        }
    }

    /// Clears it in mid-stream, and takes the coders that are gone from their slots.
    #[cold]
    fn forget<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>) {
        self.clear();
        let kept = |coder: u16, len: usize| if usize::from(coder) < len { coder } else { NONE };
        slots.for_each_changed(|slot| {
            slot.number_coder = kept(slot.number_coder, self.numbers.len());
            slot.string_coder = kept(slot.string_coder, self.strings.len());
        });
    }

    /// The slot's coder of numbers, which is made if there is none.
    #[inline(always)]
    pub fn number_coder<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        match slots[slot].number_coder {
            NONE => self.add_number_coder(slots, slot),
            coder => coder,
        }
    }

    #[cold]
    fn add_number_coder<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        if self.full {
            self.forget(slots);
        }
        slots[slot].number_coder = self.numbers.push(NumberCoder::default());
        self.check_caps();
        slots[slot].number_coder
    }

    /// The slot's coder of strings, with room for one more string.
    #[inline(always)]
    pub fn string_coder<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        match slots[slot].string_coder {
            coder if coder != NONE && !self.full => coder,
            _ => self.make_room_for_string(slots, slot),
        }
    }

    #[cold]
    fn make_room_for_string<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        if self.full {
            self.forget(slots);
        }
        if slots[slot].string_coder == NONE {
            slots[slot].string_coder = self.strings.push(StringCoder::default());
        }
        slots[slot].string_coder
    }
}

impl Saver<'_> {
    pub fn state(&mut self, state: &State<(), ()>) -> Result<()> {
        let ids = |len: usize| 0..len as u16;
        self.texts(&state.words)?;
        self.each(ids(state.numbers.len()), |out, id| out.number_coder(&state.numbers[id], state))?;
        self.put([state.strings.len() as u16])?;
        self.each(ids(state.templates.len()).map(|id| state.templates[id]), |out, template| {
            out.put([template.word])?;
            (template.first_placeholder..template.placeholders_end)
                .try_for_each(|placeholder| out.put([state.placeholders[placeholder].coder]))
        })?;
        ids(state.strings.len()).try_for_each(|id| self.string_coder(&state.strings[id], &state.word_lists))?;
        // An entry that its coder no longer looks at is left out.
        let looks = |owner: u16| state.numbers[owner].predictor().key(&state.context).is_some();
        self.each(state.number_cache.iter().filter(|cached| looks(cached.owner)), |out, cached| {
            out.put([cached.owner, cached.key]).and_then(|()| out.number(cached.value))
        })?;
        self.each(state.word_cache.iter(), |out, cached| out.put([cached.owner, cached.key, cached.value]))
    }
}

impl Loader<'_> {
    pub fn state(&mut self) -> Result<State<(), ()>> {
        let mut state = State { words: self.texts(MAX_WORDS, LONGEST_WORD)?, ..State::default() };
        for _ in 0..self.up_to(MAX_NUMBER_CODERS)? {
            let coder = self.number_coder(&mut state)?;
            state.numbers.push(coder);
        }
        let (words, numbers, strings) = (state.words.len(), state.numbers.len(), self.up_to(MAX_STRING_CODERS)?.into());
        let mut unused = state.words.end();
        for _ in 0..self.up_to(words)? {
            let word = self.below(words)?;
            // Templates that shared a word could make the time to load them quadratic.
            unused = unused
                .checked_sub(state.words.bytes(word).len())
                .ok_or_else(|| error!(Malformed, "the templates are longer than all the words"))?;
            require(can_be_template(state.words.get(word)), "a template has no placeholders, or too many")?;
            let coder =
                |_: &mut _, mark| self.below(if placeholder::holds_text(mark) { strings } else { numbers }).ok();
            require(state.make_template(word, coder).is_some(), "a placeholder has no coder")?;
            require(state.placeholders.len() <= numbers + strings, "there are more placeholders than coders")?;
        }
        let ends = [words, state.templates.len()];
        for _ in 0..strings {
            let coder = self.string_coder(ends, &mut state.word_lists)?;
            state.strings.push(coder);
        }
        for _ in 0..self.up_to(CACHE_SIZE)? {
            state.number_cache.set(self.below(numbers)?, self.any()?, self.number()?);
        }
        for _ in 0..self.up_to(CACHE_SIZE)? {
            let owner = self.below(2 * strings)?;
            state.word_cache.set(owner, self.any()?, self.below(ends[usize::from(owner % 2)])?);
        }
        Ok(state.frozen((), |_| ()))
    }
}
