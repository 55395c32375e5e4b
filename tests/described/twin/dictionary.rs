//! The stored form of a dictionary.

use super::codes::{Bits, split_message};
use super::input::{Doubt, Flag, Input, Size};
use super::learned::{CAPS, Entry, Learned, List};
use super::numbers::{Form, Number, NumberCoder};
use super::patterns::{Skeleton, marks, takes_a_token};
use super::phrases::{Choice, PhraseCoder, SKELETONS, WORDS};
use super::require;
use super::slots::{Field, MAX_SLOTS, Prediction, Shape, Slot, parameters};
use super::tracked_numbers::Tracking;
use super::values::MAX_VARIANTS;

#[derive(Clone)]
pub struct Dictionary {
    pub id: u16,
    pub slots: Vec<Slot>,
    pub learned: Learned,
}

impl Dictionary {
    pub fn load(stored: &[u8]) -> Option<Self> {
        let (summed, &sum) = stored.split_last_chunk()?;
        let sum = u32::from_le_bytes(sum);
        require(stored.len() <= 225_280 && sum == crc32fast::hash(summed))?;
        let (body, []) = split_message(summed.strip_prefix(b"\xf8\x47\x64\x69\x02")?)? else { return None };

        let input = Input { bytes: body.iter().copied().collect(), lane: Bits::backwards(body), ..Input::default() };
        let mut parser = Parser { input, names: Vec::new(), learned: Learned::default() };
        parser.names = parser.many(4096, |parser| parser.string().filter(|name| name.len() <= 64))?;
        parser.learned()?;
        let slots = parser.slots()?;
        require(parser.input.lane.end()? == parser.input.bytes.len())?;
        Some(Self { id: sum as u16, slots, learned: parser.learned })
    }
}

struct Parser {
    input: Input,
    names: Vec<String>,
    learned: Learned,
}

impl Parser {
    fn below(&mut self, end: usize) -> Option<usize> {
        usize::try_from(self.input.lane.unsigned()?).ok().filter(|&number| number < end)
    }

    fn maybe_below(&mut self, end: usize) -> Option<Option<usize>> {
        Some(self.below(end + 1)?.checked_sub(1))
    }

    fn many<T>(&mut self, most: usize, mut one: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.below(most + 1)?).map(|_| one(self)).collect()
    }

    fn string(&mut self) -> Option<String> {
        let len = self.input.lane.unsigned()?;
        String::from_utf8(self.input.take(len)?).ok()
    }

    fn doubt(&mut self) -> Option<Doubt> {
        match self.input.lane.unsigned()? {
            doubt @ 0..=48 => Some(Some(doubt as u8)),
            63 => Some(None),
            _ => None,
        }
    }

    fn flag(&mut self) -> Option<Flag> {
        Some(Flag { doubt: self.doubt()?, usual: self.input.lane.bit()? })
    }

    fn size(&mut self) -> Option<Size> {
        Some(self.maybe_below(64)?.map_or(Size::default(), Size::settled))
    }

    fn form(&mut self) -> Option<Form> {
        if self.input.lane.bit()? { Form::read(&mut self.input.lane, 2) } else { Some(Form::default()) }
    }

    fn number(&mut self) -> Option<Number> {
        Some(Number { digits: self.input.lane.signed_64()?, form: self.form()? })
    }

    fn list<T: Entry + Default>(&mut self, entry: impl FnMut(&mut Self) -> Option<T>) -> Option<List<T>> {
        let mut list = List::default();
        list.of_dictionary = self.many(T::FULL, entry)?.into_iter().rev().collect();
        Some(list)
    }

    fn learned(&mut self) -> Option<()> {
        let [max_words, max_window, max_number_coders, max_phrase_coders] = CAPS;
        for word in self.many(max_words, Self::string)? {
            require(word.len() <= 65_536)?;
            self.learned.add_word(word.as_bytes());
        }
        self.learned.number_coders = self.many(max_number_coders, Self::number_coder)?;
        let phrase_coders = self.below(max_phrase_coders + 1)?;
        self.learned.skeletons = self.many(self.learned.words.len(), |parser| parser.skeleton(phrase_coders))?;
        self.learned.phrase_coders = (0..phrase_coders).map(|_| self.phrase_coder()).collect::<Option<_>>()?;
        self.many(4096, Self::number_cell)?;
        self.many(4096, Self::choice_cell)?;

        let Learned { words, window, skeletons, number_coders, .. } = &self.learned;
        let skeleton_bytes: usize = skeletons.iter().map(|skeleton| words[skeleton.word].len()).sum();
        let holes: usize = skeletons.iter().map(|skeleton| skeleton.coders.len()).sum();
        let numbers: usize = number_coders.iter().map(|coder| coder.list.len()).sum();
        let choices = self.learned.phrase_coders.iter().flat_map(|coder| &coder.choices);
        require(numbers <= Number::CAP && choices.map(|choice| choice.list.len()).sum::<usize>() <= usize::CAP)?;
        require(window.len() <= max_window && skeleton_bytes <= window.len())?;
        require(holes <= number_coders.len() + phrase_coders)
    }

    fn number_coder(&mut self) -> Option<NumberCoder> {
        let coder = NumberCoder {
            last: self.number()?,
            step: self.input.lane.signed_64()?,
            mode: self.below(8)?,
            lists: self.below(2)? == 1,
            exact: self.flag()?,
            listed: self.flag()?,
            regular: self.flag()?,
            negative: self.flag()?,
            difference: self.size()?,
            rank: self.size()?,
            forms: [self.form()?, self.form()?, self.form()?, self.form()?],
            list: self.list(Self::number)?,
            tracking: Tracking::default(),
        };
        Some(NumberCoder { tracking: Tracking::of_stored(&coder), ..coder })
    }

    fn skeleton(&mut self, phrase_coders: usize) -> Option<Skeleton> {
        let (word, number_coders) = (self.below(self.learned.words.len())?, self.learned.number_coders.len());
        let marks = marks(self.learned.word(word)?)?;
        let coder = |mark| self.below(if takes_a_token(mark) { phrase_coders } else { number_coders });
        Some(Skeleton { word, coders: marks.into_iter().map(coder).collect::<Option<_>>()? })
    }

    fn phrase_coder(&mut self) -> Option<PhraseCoder> {
        Some(PhraseCoder {
            choices: [self.choice(WORDS)?, self.choice(SKELETONS)?],
            length: self.below(65_536)?,
            alphabet: self.below(8)?,
            elsewhere: self.flag()?,
            patterned: self.flag()?,
            remembered: self.flag()?,
            same_length: self.flag()?,
            same_alphabet: self.flag()?,
            letters_to_end: self.flag()?,
            copy_to_end: self.flag()?,
            same_distance: self.flag()?,
            age: self.size()?,
            new_length: self.size()?,
            letters: self.size()?,
            copy: self.size()?,
            distance: self.size()?,
        })
    }

    fn entries(&self, which: usize) -> usize {
        if which == WORDS { self.learned.words.len() } else { self.learned.skeletons.len() }
    }

    fn choice(&mut self, which: usize) -> Option<Choice> {
        let entries = self.entries(which);
        Some(Choice {
            last: self.maybe_below(entries)?,
            cue: self.below(4)?,
            exact: self.flag()?,
            listed: self.flag()?,
            rank: self.size()?,
            list: self.list(|parser| parser.below(entries))?,
        })
    }

    fn number_cell(&mut self) -> Option<()> {
        let (pair, number) = ((self.below(self.learned.number_coders.len())?, self.below(65_536)?), self.number()?);
        self.learned.number_cells.set(pair, number);
        Some(())
    }

    fn choice_cell(&mut self) -> Option<()> {
        let (owner, key) = (self.below(2 * self.learned.phrase_coders.len())?, self.below(65_536)?);
        let entry = self.below(self.entries(owner % 2))?;
        self.learned.choice_cells.set((owner, key), entry);
        Some(())
    }

    fn prediction<T>(&mut self, read: impl Fn(&mut Self) -> Option<Option<T>>) -> Option<Prediction<T>> {
        let (doubt, now, previous) = (self.doubt()?, read(self)?, read(self)??);
        (doubt.is_none() == now.is_none()).then_some(Prediction { now, previous, doubt })
    }

    fn shape(&mut self) -> Option<Option<Shape>> {
        let (kind, parameter) = (self.below(28)? as u64, self.input.lane.unsigned()?);
        require(parameters(2, kind).unwrap_or(0..=0).contains(&parameter))?;
        Some((kind < 27).then_some((kind, parameter as usize)))
    }

    fn link(&mut self, slots: usize) -> Option<Option<Field>> {
        Some(match self.below(slots)? {
            0 => Some(None),
            1 => None,
            field => Some(Some(field)),
        })
    }

    fn slot(&mut self, s: usize, slots: usize) -> Option<Slot> {
        let slot = Slot {
            shape: self.prediction(Self::shape)?,
            keys: [self.prediction(|parser| parser.link(slots))?, self.prediction(|parser| parser.link(slots))?],
            name: self.maybe_below(self.names.len())?.map(|name| self.names[name].clone()),
            loose: self.below(2)? == 1,
            inner: Some(self.below(slots)?).filter(|&inner| inner != 0),
            row: (self.below(slots)?..).take(self.below(17)?).collect(),
            flag: self.flag()?,
            number_coder: self.maybe_below(self.learned.number_coders.len())?,
            phrase_coder: self.maybe_below(self.learned.phrase_coders.len())?,
            variants: self.many(MAX_VARIANTS, |parser| parser.below(slots))?,
            ..Slot::new(2)
        };
        let (_parent, _scope) = (self.below(s.max(1))?, self.maybe_below(slots)?);
        require(!slot.loose || slot.name.is_none() && s + 1 < slots)?;
        require(slot.inner.iter().chain(&slot.row).all(|part| (2..slots).contains(part)))?;
        match slot.shape.now {
            Some((3 | 5 | 16, _)) => require(slot.inner.is_some())?,
            Some((13, len)) => require(slot.row.len() >= len)?,
            _ => {}
        }
        Some(slot)
    }

    fn slots(&mut self) -> Option<Vec<Slot>> {
        let count = self.below(MAX_SLOTS + 1)?;
        let slots: Vec<Slot> = (0..count).map(|s| self.slot(s, count)).collect::<Option<_>>()?;
        require(count >= 4 && !slots[0].is_field() && !slots[1].is_field() && slots[2].loose)?;
        let links = slots.iter().flat_map(|slot| slot.keys).flat_map(|link| [link.now.flatten(), link.previous]);
        require(links.flatten().all(|field| slots[field].is_field()))?;
        let variants: Vec<usize> = slots.iter().flat_map(|slot| slot.variants.clone()).collect();
        require(variants.len() <= MAX_VARIANTS && variants.iter().all(|&field| slots[field].name.is_some()))?;
        Some(slots)
    }
}
