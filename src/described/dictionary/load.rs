//! Reads a stored dictionary. It is outside input, so every number is checked before anything can use it.

use alloc::vec::Vec;

use super::store::{MARK, MAX_STORED_LEN, VERSION};
use crate::bits::{BitSource, LaneReader};
use crate::described::model::cells::CELLS;
use crate::described::model::leaves::{self, WordLists};
use crate::described::model::number::{Form, Guess, Number, NumberCoder};
use crate::described::model::phrase::{Choice, Cue, LONGEST_WORD, PhraseCoder, Spelling};
use crate::described::model::{
    BLANK, Contents, Doubt, END, Flag, Kind, Leaves, List, MAX_LISTED_VARIANTS, MAX_NAME_LEN, MAX_SLOTS, NAMES, NONE,
    Prediction, ROOT, SPARE, Shape, Size, Slot, SlotId, Surroundings, Texts, Version, alphabet, hole,
};
use crate::error::{Result, error};
use crate::frame::{self, Message};
use crate::limits::Limits;

const CHECKSUM_LEN: usize = 4;

pub(super) fn load(stored: &[u8]) -> Result<(u32, Contents)> {
    if !stored.iter().zip(MARK).all(|(&byte, mark)| byte == mark) {
        return Err(error!(WrongFormat, "this is not a stored dictionary"));
    } else if let Some(version) = stored.get(MARK.len()).filter(|&&version| version != VERSION) {
        return Err(error!(
            WrongFormat,
            "the dictionary is of version {version}, and this reader knows version {VERSION}"
        ));
    } else if stored.len() > MAX_STORED_LEN {
        return Err(error!(
            TooLarge,
            "a dictionary of {} bytes is over the limit of {MAX_STORED_LEN} bytes",
            stored.len()
        ));
    }
    let cut =
        || error!(Truncated, "the dictionary is cut short after {} bytes, or its length is damaged", stored.len());
    let damaged = || error!(Damaged, "the dictionary is damaged: it fails its checksum");
    let (summed, checksum) = stored.split_last_chunk::<CHECKSUM_LEN>().ok_or_else(cut)?;
    let framed = summed.get(MARK.len() + 1..).ok_or_else(cut)?;
    let split = Message::split_from(framed, Limits::IN_MEMORY);
    if crc32fast::hash(summed) != u32::from_le_bytes(*checksum) {
        return Err(if split.is_err_and(|error| error.kind() == crate::ErrorKind::Truncated) {
            cut()
        } else {
            damaged()
        });
    }
    let contents = split.and_then(|(message, rest)| {
        frame::expect_end(framed, rest)?;
        In(LaneReader::new(message.bytes, message.header_len)).contents()
    });
    let contents = contents.map_err(|cause| error!(Malformed, "the dictionary breaks the format's rules: {cause}"))?;
    Ok((u32::from_le_bytes(*checksum), contents))
}

struct In<'a>(LaneReader<'a>);

fn require(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(error!(Malformed, "{what}")) }
}

impl In<'_> {
    fn below(&mut self, end: usize) -> Result<u16> {
        let number = self.0.take_unsigned()?;
        let valid = u16::try_from(number).ok().filter(|&number| usize::from(number) < end);
        valid.ok_or_else(|| self.0.fail(error!(Malformed, "{number} stands where a number below {end} must")))
    }

    fn up_to(&mut self, most: usize) -> Result<u16> {
        self.below(most + 1)
    }

    fn any(&mut self) -> Result<u16> {
        self.up_to(u16::MAX.into())
    }

    /// A number below `end`, or `NONE`.
    fn optional(&mut self, end: usize) -> Result<u16> {
        Ok(self.up_to(end)?.wrapping_sub(1))
    }

    fn doubt(&mut self) -> Result<Doubt> {
        let doubt = Doubt(self.up_to(Doubt::BLANK.0.into())? as u8);
        require(doubt.0 <= Doubt::MOST.0 || doubt == Doubt::BLANK, "a doubt is out of range").map(|()| doubt)
    }

    fn flag(&mut self) -> Result<Flag> {
        Ok(Flag::new(self.doubt()?, self.0.take_bit()?))
    }

    fn size(&mut self) -> Result<Size> {
        self.optional(64).map(|low_len| if low_len == NONE { Size::default() } else { Size::settled(low_len as u8) })
    }

    fn form(&mut self) -> Result<Form> {
        let form = if self.0.take_bit()? { Form::from_bits(self.0.take(Form::BITS)?) } else { Some(Form::INTEGER) };
        form.ok_or_else(|| error!(Malformed, "a number is in an unknown form"))
    }

    fn number(&mut self) -> Result<Number> {
        Ok(Number { digits: self.0.take_signed()?, form: self.form()? })
    }

    fn texts(&mut self, most: usize, longest: usize) -> Result<Texts> {
        let mut texts = Texts::default();
        for _ in 0..self.up_to(most)? {
            let len = self.0.take_unsigned()?;
            require(len <= longest as u64, "a name or a word is too long")?;
            texts.push(self.0.take_str(len)?);
        }
        Ok(texts.frozen())
    }

    fn contents(&mut self) -> Result<Contents> {
        let names = self.texts(MAX_SLOTS, MAX_NAME_LEN)?;
        let mut contents = Contents { names, leaves: self.leaves()?, slots: Vec::new() };
        let (count, mut variants_left) = (self.up_to(MAX_SLOTS)?.into(), MAX_LISTED_VARIANTS);
        for id in 0..count {
            let slot = self.slot(id, count, variants_left, &contents)?;
            variants_left -= slot.side.variants.len();
            contents.slots.push(slot);
        }
        self.0.finish()?;
        check_slots(&contents.slots).map(|()| contents)
    }

    fn leaves(&mut self) -> Result<Leaves<(), ()>> {
        let mut leaves = Leaves::default();
        leaves.words = self.texts(leaves::MAX_WORDS, LONGEST_WORD)?;
        for _ in 0..self.up_to(leaves::MAX_NUMBER_CODERS)? {
            let coder = self.number_coder(&mut leaves)?;
            leaves.numbers.push(coder);
        }
        let (words, numbers, phrases) =
            (leaves.words.len(), leaves.numbers.len(), self.up_to(leaves::MAX_PHRASE_CODERS)?.into());
        let mut unused = leaves.words.end();
        for _ in 0..self.up_to(words)? {
            let word = self.below(words)?;
            // Skeletons that shared a word could make the time to load them quadratic.
            unused = unused
                .checked_sub(leaves.words.bytes(word).len())
                .ok_or_else(|| error!(Malformed, "the skeletons are longer than all the words"))?;
            require(leaves::can_be_skeleton(leaves.words.get(word)), "a skeleton has no holes, or too many")?;
            let coder = |_: &mut _, mark| self.below(if hole::holds_text(mark) { phrases } else { numbers }).ok();
            require(leaves.make_skeleton(word, coder).is_some(), "a hole has no coder")?;
            require(leaves.holes.len() <= numbers + phrases, "there are more holes than coders")?;
        }
        let ends = [words, leaves.skeletons.len()];
        for _ in 0..phrases {
            let coder = self.phrase_coder(ends, &mut leaves.word_lists)?;
            leaves.phrases.push(coder);
        }
        for _ in 0..self.up_to(CELLS)? {
            leaves.number_cells.set(self.below(numbers)?, self.any()?, self.number()?);
        }
        for _ in 0..self.up_to(CELLS)? {
            let owner = self.below(2 * phrases)?;
            leaves.word_cells.set(owner, self.any()?, self.below(ends[usize::from(owner % 2)])?);
        }
        Ok(leaves.frozen((), |_| ()))
    }

    fn number_coder(&mut self, leaves: &mut Leaves<(), ()>) -> Result<NumberCoder<()>> {
        let mut coder = NumberCoder {
            last: self.number()?,
            step: self.0.take_signed()?,
            guess: Guess::ALL[usize::from(self.below(Guess::ALL.len())?)],
            lists: self.below(2)? == 1,
            exact: self.flag()?,
            listed: self.flag()?,
            regular: self.flag()?,
            negative: self.flag()?,
            difference: self.size()?,
            rank: self.size()?,
            forms: [self.form()?, self.form()?, self.form()?, self.form()?],
            ..NumberCoder::default()
        };
        let room = leaves::MAX_LISTED_NUMBERS - leaves.number_lists.added();
        for _ in 0..self.up_to(room.min(leaves::LONGEST_NUMBER_LIST.into()))? {
            leaves.number_lists.push(&mut coder.recent, self.number()?);
        }
        Ok(coder)
    }

    fn choice(&mut self, end: usize, lists: &mut WordLists) -> Result<Choice> {
        let (last, cue) = (self.optional(end)?, Cue::ALL[usize::from(self.below(Cue::ALL.len())?)]);
        let mut choice = Choice {
            last,
            cue,
            exact: self.flag()?,
            listed: self.flag()?,
            rank: self.size()?,
            recent: List::default(),
        };
        for _ in 0..self.up_to((leaves::MAX_LISTED_WORDS - lists.added()).min(leaves::LONGEST_WORD_LIST.into()))? {
            lists.push(&mut choice.recent, self.below(end)?);
        }
        Ok(choice)
    }

    /// `ends` are the counts of words and of skeletons.
    fn phrase_coder(&mut self, ends: [usize; 2], lists: &mut WordLists) -> Result<PhraseCoder<()>> {
        let choices = [self.choice(ends[0], lists)?, self.choice(ends[1], lists)?];
        let (len, alphabet) = (self.any()?, self.up_to(alphabet::BYTES.into())? as u8);
        let (elsewhere, patterned, remembered) = (self.flag()?, self.flag()?, self.flag()?);
        let (same_len, same_alphabet) = (self.flag()?, self.flag()?);
        let (letters_to_end, copy_to_end, same_distance) = (self.flag()?, self.flag()?, self.flag()?);
        let (age, new_len, letters, copy, distance) =
            (self.size()?, self.size()?, self.size()?, self.size()?, self.size()?);
        let spelling = Spelling {
            len,
            alphabet,
            same_len,
            same_alphabet,
            letters_to_end,
            copy_to_end,
            same_distance,
            new_len,
            letters,
            copy,
            distance,
        };
        Ok(PhraseCoder { choices, elsewhere, patterned, remembered, age, spelling, side: () })
    }

    /// The number after those of the kinds stands for a blank.
    fn shape(&mut self) -> Result<Shape> {
        let kind =
            Kind::from_number(self.up_to(Kind::all(Version::Two).len())?.into(), Version::Two).unwrap_or(Kind::Blank);
        let parameter = self.up_to(u8::MAX.into())? as u8;
        require(
            kind.parameters(Version::Two).unwrap_or(0..=0).contains(&parameter),
            "a shape's parameter is out of range",
        )?;
        Ok(Shape { kind, parameter })
    }

    fn link(&mut self, slots: usize) -> Result<Prediction<SlotId>> {
        Ok(Prediction { doubt: self.doubt()?, now: self.below(slots)?, previous: self.below(slots)? })
    }

    fn slot(
        &mut self,
        id: usize,
        slots: usize,
        variants_left: usize,
        contents: &Contents,
    ) -> Result<Slot<Surroundings>> {
        let present = |number: u16| (number != NONE).then_some(number);
        Ok(Slot {
            shape: Prediction { doubt: self.doubt()?, now: self.shape()?, previous: self.shape()? },
            links: [self.link(slots)?, self.link(slots)?],
            name: present(self.optional(contents.names.len())?),
            loose: self.below(2)? == 1,
            inner: self.below(slots)?,
            row: self.below(slots)?,
            row_len: self.up_to(Version::Two.longest_row().into())? as u8,
            flag: self.flag()?,
            number_coder: self.optional(contents.leaves.numbers.len())?,
            phrase_coder: self.optional(contents.leaves.phrases.len())?,
            side: Surroundings {
                variants: (0..self.up_to(variants_left)?).map(|_| self.below(slots)).collect::<Result<_>>()?,
                parent: self.below(id.max(1))?,
                scope: present(self.optional(slots)?),
            },
            ..Slot::default()
        })
    }
}

/// Checks what a stream keeps true of its slots by the way in which it makes them.
fn check_slots(slots: &[Slot<Surroundings>]) -> Result<()> {
    let is_field = |id: SlotId| slots[usize::from(id)].name.is_some() || slots[usize::from(id)].loose;
    let starts_well = slots.len() >= 4 && !is_field(ROOT) && !is_field(NAMES) && slots[usize::from(SPARE)].loose;
    require(starts_well, "the first four slots are not those of every stream")?;
    for (id, slot) in slots.iter().enumerate() {
        let Prediction { now, previous, doubt } = slot.shape;
        require(
            (now.kind == Kind::Blank) == (doubt == Doubt::BLANK) && previous.kind != Kind::Blank,
            "a shape is half blank",
        )?;
        let needs_inner = matches!(now.kind, Kind::Option | Kind::Sequence | Kind::OpenSequence);
        require(slot.inner > NAMES || (slot.inner == ROOT && !needs_inner), "a slot lacks its inner slot")?;
        let row_fits =
            slot.row_len == 0 || (slot.row > NAMES && usize::from(slot.row) + usize::from(slot.row_len) <= slots.len());
        require(row_fits && (now.kind != Kind::Tuple || now.parameter <= slot.row_len), "a slot lacks its row")?;
        require(
            !slot.loose || (slot.name.is_none() && id + 1 < slots.len()),
            "a loose field has a name, or no slot for its keys",
        )?;
        for Prediction { now, previous, doubt } in slot.links {
            let now_is_sound = if doubt == Doubt::BLANK { now == BLANK } else { now == END || is_field(now) };
            require(now_is_sound && (previous == END || is_field(previous)), "a prediction of a key names no field")?;
        }
        require(
            slot.side.variants.iter().all(|&payload| slots[usize::from(payload)].name.is_some()),
            "a variant has no name",
        )?;
    }
    Ok(())
}
