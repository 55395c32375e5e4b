//! Writes a dictionary's stored form: a mark, one body of two lanes, and a checksum. `load` is its mirror.

use alloc::vec::Vec;

use crate::bits::{BitSink, LaneWriter, Store};
use crate::described::model::leaves::WordLists;
use crate::described::model::number::{Form, Number, NumberCoder};
use crate::described::model::phrase::{Choice, PhraseCoder, Spelling};
use crate::described::model::{Contents, Flag, Leaves, Shape, Size, Slot, Surroundings, Texts, Version};
use crate::error::Result;
use crate::frame;
use crate::limits::Limits;

pub(super) const MARK: [u8; 4] = *b"\xf8Gdi";
pub(super) const VERSION: u8 = 2;
pub(super) const MAX_STORED_LEN: usize = 220 << 10;

pub(super) fn store(contents: &Contents) -> Result<Vec<u8>> {
    let mut stored = [&MARK[..], &[VERSION]].concat();
    let mut out = Out(frame::begin(Store::from(&mut stored), 0, Limits::new().with_max_message_size(MAX_STORED_LEN)));
    out.texts(&contents.names)?;
    out.leaves(&contents.leaves)?;
    out.each(contents.slots.iter(), Out::slot)?;
    frame::end(&mut out.0)?;
    drop(out);
    stored.extend(crc32fast::hash(&stored).to_le_bytes());
    Ok(stored)
}

struct Out<'a>(LaneWriter<'a>);

impl Out<'_> {
    fn put<const N: usize>(&mut self, numbers: [u16; N]) -> Result<()> {
        numbers.into_iter().try_for_each(|number| self.0.put_unsigned(number.into()))
    }

    /// `NONE` is 0, and any other number is one more than itself.
    fn optional(&mut self, number: impl Into<Option<u16>>) -> Result<()> {
        self.put([number.into().map_or(0, |number| number.wrapping_add(1))])
    }

    fn each<T>(
        &mut self,
        entries: impl Iterator<Item = T>,
        mut put: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let entries: Vec<T> = entries.collect();
        self.0.put_unsigned(entries.len() as u64)?;
        entries.into_iter().try_for_each(|entry| put(self, entry))
    }

    fn flags<const N: usize>(&mut self, flags: [Flag; N]) -> Result<()> {
        flags
            .into_iter()
            .try_for_each(|flag| self.put([flag.doubt().0.into()]).and_then(|()| self.0.put_bit(flag.usual())))
    }

    fn sizes<const N: usize>(&mut self, sizes: [Size; N]) -> Result<()> {
        sizes.into_iter().try_for_each(|size| self.optional(size.is_used().then_some(size.low_len() as u16)))
    }

    fn texts(&mut self, texts: &Texts) -> Result<()> {
        self.each(0..texts.len() as u16, |out, number| out.0.put_counted_bytes(texts.bytes(number)))
    }

    fn form(&mut self, form: Form) -> Result<()> {
        self.0.put_bit(form != Form::INTEGER)?;
        if form == Form::INTEGER { Ok(()) } else { self.0.put(form.to_bits(), Form::BITS) }
    }

    fn number(&mut self, number: Number) -> Result<()> {
        self.0.put_signed(number.digits).and_then(|()| self.form(number.form))
    }

    fn leaves(&mut self, leaves: &Leaves<(), ()>) -> Result<()> {
        let ids = |len: usize| 0..len as u16;
        self.texts(&leaves.words)?;
        self.each(ids(leaves.numbers.len()), |out, id| out.number_coder(&leaves.numbers[id], leaves))?;
        self.put([leaves.phrases.len() as u16])?;
        self.each(ids(leaves.skeletons.len()).map(|id| leaves.skeletons[id]), |out, skeleton| {
            out.put([skeleton.word])?;
            (skeleton.first_hole..skeleton.holes_end).try_for_each(|hole| out.put([leaves.holes[hole].coder]))
        })?;
        ids(leaves.phrases.len()).try_for_each(|id| self.phrase_coder(&leaves.phrases[id], &leaves.word_lists))?;
        // A cell that its coder no longer looks at is left out.
        let looks = |owner: u16| leaves.context.key_of_guess(leaves.numbers[owner].guess).is_some();
        self.each(leaves.number_cells.iter().filter(|cell| looks(cell.owner)), |out, cell| {
            out.put([cell.owner, cell.key]).and_then(|()| out.number(cell.entry))
        })?;
        self.each(leaves.word_cells.iter(), |out, cell| out.put([cell.owner, cell.key, cell.entry]))
    }

    fn number_coder(&mut self, coder: &NumberCoder<()>, leaves: &Leaves<(), ()>) -> Result<()> {
        self.number(coder.last)?;
        self.0.put_signed(coder.step)?;
        self.put([coder.guess as u16, coder.lists.into()])?;
        self.flags([coder.exact, coder.listed, coder.regular, coder.negative])?;
        self.sizes([coder.difference, coder.rank])?;
        coder.forms.into_iter().try_for_each(|form| self.form(form))?;
        self.each(leaves.number_lists.entries(coder.recent), Self::number)
    }

    fn phrase_coder(&mut self, coder: &PhraseCoder<()>, lists: &WordLists) -> Result<()> {
        for Choice { last, cue, exact, listed, rank, recent } in coder.choices {
            self.optional(last)?;
            self.put([cue as u16])?;
            self.flags([exact, listed])?;
            self.sizes([rank])?;
            self.each(lists.entries(recent), |out, entry| out.put([entry]))?;
        }
        let Spelling { len, alphabet, same_len, same_alphabet, letters_to_end, copy_to_end, same_distance, .. } =
            coder.spelling;
        let Spelling { new_len, letters, copy, distance, .. } = coder.spelling;
        self.put([len, alphabet.into()])?;
        self.flags([coder.elsewhere, coder.patterned, coder.remembered])?;
        self.flags([same_len, same_alphabet, letters_to_end, copy_to_end, same_distance])?;
        self.sizes([coder.age, new_len, letters, copy, distance])
    }

    fn shape(&mut self, shape: Shape) -> Result<()> {
        self.put([shape.kind.number(Version::Two) as u16, shape.parameter.into()])
    }

    fn slot(&mut self, slot: &Slot<Surroundings>) -> Result<()> {
        self.put([slot.shape.doubt.0.into()])?;
        self.shape(slot.shape.now).and_then(|()| self.shape(slot.shape.previous))?;
        slot.links.iter().try_for_each(|link| self.put([link.doubt.0.into(), link.now, link.previous]))?;
        self.optional(slot.name)?;
        self.put([slot.loose.into(), slot.inner, slot.row, slot.row_len.into()])?;
        self.flags([slot.flag])?;
        self.optional(slot.number_coder).and_then(|()| self.optional(slot.phrase_coder))?;
        self.each(slot.side.variants.iter(), |out, &payload| out.put([payload]))?;
        self.put([slot.side.parent]).and_then(|()| self.optional(slot.side.scope))
    }
}
