//! All that version 2 learns of numbers and strings. When any part is full, both ends forget the whole.

use super::number::{Guess, Number, NumberCoder};
use super::phrase::{
    Choice, Cue, Glue, Hole, LONGEST_SKELETON, MOST_HOLES, PhraseCoder, SKELETONS, Skeleton, WORDS, owner,
};
use super::{Cells, Graph, Layered, Lists, NONE, SlotId, Texts, hole};

// One string can add a little to each after the check, which is why they stop short of a power of two.
pub const MAX_WORDS: usize = 16_000;
pub const MAX_WORD_BYTES: usize = 424 << 10;
pub const MAX_NUMBER_CODERS: usize = 8000;
pub const MAX_PHRASE_CODERS: usize = 4000;
pub const MAX_LISTED_WORDS: usize = 32_000;
pub const MAX_LISTED_NUMBERS: usize = 4000;

pub const LONGEST_WORD_LIST: u16 = 1024;
pub const LONGEST_NUMBER_LIST: u16 = 64;
pub type WordLists = Lists<u16, LONGEST_WORD_LIST, MAX_LISTED_WORDS>;
pub type NumberLists = Lists<Number, LONGEST_NUMBER_LIST, MAX_LISTED_NUMBERS>;

/// Added to the slot of a variant's payload to make a key of it. Words have lower numbers.
const VARIANT_KEYS: u16 = 0x8000;

/// What the message has held so far.
#[derive(Clone, Copy)]
pub struct Context {
    /// The latest two numbers, the latest first, and the step that it made.
    pub siblings: [Number; 2],
    pub sibling_step: i64,
    /// The first word or variant, and the latest.
    pub keys: [u16; 2],
}

impl Default for Context {
    fn default() -> Self {
        Self { siblings: Default::default(), sibling_step: 0, keys: [NONE; 2] }
    }
}

impl Context {
    #[inline(always)]
    pub fn add_key(&mut self, word: u16) {
        if self.keys[0] == NONE {
            self.keys[0] = word;
        }
        self.keys[1] = word;
    }

    #[inline]
    pub fn add_variant(&mut self, payload: SlotId) {
        self.add_key(VARIANT_KEYS + payload);
    }

    #[inline(always)]
    pub fn key_of_guess(&self, guess: Guess) -> Option<u16> {
        match guess {
            Guess::FirstKey => Some(self.keys[0]),
            Guess::LatestKey => Some(self.keys[1]),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn guess<Side>(&self, guess: Guess, id: u16, coder: &NumberCoder<Side>, cells: &Cells<Number>) -> Number {
        let last = coder.last;
        let moved = |step: i64| Number { digits: last.digits.wrapping_add(step), ..last };
        let sibling = |sibling: Number| if sibling.digits == 0 { last } else { sibling };
        match guess {
            Guess::Last => last,
            Guess::Zero => Number { digits: 0, ..last },
            Guess::Trend => moved(coder.step),
            Guess::Sibling => sibling(self.siblings[0]),
            Guess::ElderSibling => sibling(self.siblings[1]),
            Guess::FirstKey => cells.get(id, self.keys[0]).unwrap_or(last),
            Guess::LatestKey => cells.get(id, self.keys[1]).unwrap_or(last),
            Guess::SiblingStep => moved(self.sibling_step),
        }
    }

    /// Takes in the number that coder `id` has just had.
    #[inline(always)]
    pub fn learn<Side>(&mut self, id: u16, coder: &mut NumberCoder<Side>, cells: &mut Cells<Number>, number: Number) {
        coder.step = if number.form == coder.last.form { number.digits.wrapping_sub(coder.last.digits) } else { 0 };
        coder.last = number;
        if let Some(key) = self.key_of_guess(coder.guess) {
            cells.set(id, key, number);
        }
        (self.siblings, self.sibling_step) = ([number, self.siblings[0]], coder.step);
    }

    #[inline(always)]
    pub fn key_of_cue(&self, cue: Cue, choice: &Choice) -> Option<u16> {
        // An index, since a jump that depends on the field is often mispredicted.
        (cue != Cue::None).then(|| [NONE, choice.last, self.keys[0], self.keys[1]][cue as usize])
    }

    /// The word or skeleton that a choice expects under `cue`, or `NONE`.
    #[inline(always)]
    pub fn expected(&self, cue: Cue, owner: u16, choice: &Choice, cells: &Cells<u16>) -> u16 {
        self.key_of_cue(cue, choice).and_then(|key| cells.get(owner, key)).unwrap_or(choice.last)
    }

    /// Takes in what a choice has come to, which is `NONE` for a string that is not remembered.
    #[inline(always)]
    pub fn settle(&self, owner: u16, choice: &mut Choice, cells: &mut Cells<u16>, entry: u16) {
        if let Some(key) = self.key_of_cue(choice.cue, choice)
            && entry != NONE
        {
            cells.set(owner, key, entry);
        }
        choice.last = entry;
    }
}

/// `N` and `P` are what only the writer keeps for a coder of numbers and of phrases.
#[derive(Clone, Default)]
pub struct Leaves<N, P> {
    pub context: Context,
    /// Whether a cap has been reached. All is then forgotten before the next string, or the next new coder.
    full: bool,
    pub numbers: Layered<NumberCoder<N>>,
    pub phrases: Layered<PhraseCoder<P>>,
    /// End to end, they are also the window from which copies come.
    pub words: Texts,
    pub skeletons: Layered<Skeleton>,
    pub holes: Layered<Hole>,
    pub word_lists: WordLists,
    pub number_lists: NumberLists,
    pub word_cells: Cells<u16>,
    pub number_cells: Cells<Number>,
}

impl<N: Copy + Default, P: Copy + Default> Leaves<N, P> {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.full
    }

    /// Roughly, the bytes that it takes in a stored dictionary.
    pub fn weight(&self) -> usize {
        let lists = 3 * self.word_lists.added() + 8 * self.number_lists.added();
        self.words.end() + 2 * self.words.len() + 32 * (self.numbers.len() + self.phrases.len()) + lists
    }

    /// Roughly, the bytes that it has allocated beyond a dictionary's.
    pub fn own_capacity(&self) -> usize {
        let coders = self.numbers.own_capacity() + self.phrases.own_capacity() + self.holes.own_capacity();
        let lists = self.word_lists.own_capacity() + self.number_lists.own_capacity();
        coders + lists + self.words.own_capacity() + self.word_cells.own_capacity() + self.number_cells.own_capacity()
    }

    /// Takes in a string that coder `id` had not listed: its word, or `NONE` if it is not remembered.
    #[inline]
    pub fn settle_unlisted(&mut self, id: u16, word: u16) {
        let choice = &mut self.phrases[id].choices[WORDS];
        self.context.settle(owner(id, WORDS), choice, &mut self.word_cells, word);
        if word != NONE {
            self.word_lists.push(&mut choice.recent, word);
            self.context.add_key(word);
        }
        self.check_caps();
    }

    /// A dictionary's part is not counted.
    #[inline]
    fn check_caps(&mut self) {
        let (words, bytes) = self.words.own_size();
        self.full = (words >= MAX_WORDS)
            | (bytes >= MAX_WORD_BYTES)
            | (self.numbers.own_len() >= MAX_NUMBER_CODERS)
            | (self.phrases.own_len() >= MAX_PHRASE_CODERS);
    }

    /// Returns to the dictionary, or to nothing.
    pub fn clear(&mut self) {
        (self.context, self.full) = (Context::default(), false);
        self.numbers.clear();
        self.phrases.clear();
        self.words.clear();
        self.skeletons.clear();
        self.holes.clear();
        self.word_lists.clear();
        self.number_lists.clear();
        self.word_cells.clear();
        self.number_cells.clear();
    }

    /// Makes all that it holds a dictionary's, for an end whose coders have these sides.
    pub fn frozen<M: Copy, Q: Copy>(&self, for_numbers: M, for_phrase: impl Fn(&PhraseCoder<P>) -> Q) -> Leaves<M, Q> {
        let ids = |len: usize| 0..len as u16;
        let numbers = ids(self.numbers.len()).map(|id| NumberCoder {
            recent: self.numbers[id].recent.frozen(),
            ..self.numbers[id].with_side(for_numbers)
        });
        let phrases = ids(self.phrases.len()).map(|id| {
            let choices = self.phrases[id].choices.map(|choice| Choice { recent: choice.recent.frozen(), ..choice });
            PhraseCoder { choices, ..self.phrases[id].with_side(for_phrase(&self.phrases[id])) }
        });
        Leaves {
            context: Context::default(),
            full: false,
            numbers: Layered::frozen(numbers),
            phrases: Layered::frozen(phrases),
            words: self.words.clone().frozen(),
            skeletons: Layered::frozen(ids(self.skeletons.len()).map(|id| self.skeletons[id])),
            holes: Layered::frozen(ids(self.holes.len()).map(|id| self.holes[id])),
            word_lists: self.word_lists.frozen(),
            number_lists: self.number_lists.frozen(),
            word_cells: self.word_cells.frozen(),
            number_cells: self.number_cells.frozen(),
        }
    }

    /// Clears it in mid-stream, and takes the coders that are gone from their slots.
    #[cold]
    fn forget<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>) {
        self.clear();
        let kept = |coder: u16, len: usize| if usize::from(coder) < len { coder } else { NONE };
        slots.for_each_changed(|slot| {
            slot.number_coder = kept(slot.number_coder, self.numbers.len());
            slot.phrase_coder = kept(slot.phrase_coder, self.phrases.len());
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

    /// The slot's coder of phrases, with room for one more string.
    #[inline(always)]
    pub fn phrase_coder<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        match slots[slot].phrase_coder {
            coder if coder != NONE && !self.full => coder,
            _ => self.make_room_for_phrase(slots, slot),
        }
    }

    #[cold]
    fn make_room_for_phrase<Side: Copy + Default>(&mut self, slots: &mut Graph<Side>, slot: SlotId) -> u16 {
        if self.full {
            self.forget(slots);
        }
        if slots[slot].phrase_coder == NONE {
            slots[slot].phrase_coder = self.phrases.push(PhraseCoder::default());
        }
        slots[slot].phrase_coder
    }

    /// Makes `text` a word and the skeleton that coder `id` has chosen, with a new coder for each hole. `None` if it can be no skeleton.
    pub fn add_skeleton(&mut self, id: u16, text: &str) -> Option<u16> {
        can_be_skeleton(text).then_some(())?;
        let word = self.words.push(text);
        let skeleton = self.make_skeleton(word, |leaves, mark| {
            Some(match hole::holds_text(mark) {
                true => leaves.phrases.push(PhraseCoder::default()),
                false => leaves.numbers.push(NumberCoder::default()),
            })
        })?;
        let choice = &mut self.phrases[id].choices[SKELETONS];
        self.word_lists.push(&mut choice.recent, skeleton);
        self.context.settle(owner(id, SKELETONS), choice, &mut self.word_cells, skeleton);
        self.check_caps();
        Some(skeleton)
    }

    /// Makes a skeleton of a word that [can be one](can_be_skeleton). `coder` gives the coder of each mark.
    pub fn make_skeleton(&mut self, word: u16, mut coder: impl FnMut(&mut Self, u8) -> Option<u16>) -> Option<u16> {
        let (first_hole, mut start) = (self.holes.len() as u16, 0);
        for at in 0..self.words.bytes(word).len() {
            let mark = self.words.bytes(word)[at];
            if hole::is_mark(mark) {
                let coder = coder(self, mark)?;
                self.holes.push(Hole {
                    at: at as u16,
                    mark,
                    coder,
                    lead: Glue::of(&self.words.bytes(word)[start..at]),
                });
                start = at + 1;
            }
        }
        let tail = Glue::of(&self.words.bytes(word)[start..]);
        Some(self.skeletons.push(Skeleton { word, first_hole, holes_end: self.holes.len() as u16, tail }))
    }
}

pub fn can_be_skeleton(text: &str) -> bool {
    text.len() <= LONGEST_SKELETON
        && (1..=MOST_HOLES).contains(&text.bytes().filter(|&byte| hole::is_mark(byte)).count())
}
