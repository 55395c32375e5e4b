//! Writes a new string: its length, and then runs of letters and copies by turns.

use super::Writer;
use super::copies::Copy;
use crate::bits::{BitSink, LaneWriter, MAX_RUN};
use crate::described::model::alphabet::{self, BYTES, CODES, WIDTHS};
use crate::described::model::phrase::{SHORTEST_COPY, WORDS};
use crate::error::Result;

/// After so many strings in a row with nothing to copy, only one in so many is searched.
const SEARCHES: u8 = 16;
/// So many of its first letters show what a letter of a string will cost.
const SAMPLED_LETTERS: usize = 48;
/// What it costs to change the alphabet, and perhaps to change it back.
const CHANGE_BITS: usize = 10;

impl Writer<'_, '_> {
    #[inline(never)]
    pub(super) fn spell(&mut self, id: u16, text: &str) -> Result<()> {
        let (wire, words, text) = (&mut *self.wire, &self.leaves.words, text.as_bytes());
        let (coder, copies) = (&mut self.leaves.phrases[id], &mut self.compressor.copies);
        let mut distance = words.distance_to(coder.choices[WORDS].last);
        let (spelling, uncopied) = (&mut coder.spelling, &mut coder.side.uncopied);
        copies.clear();
        *uncopied = uncopied.checked_add(1).unwrap_or(2 * SEARCHES);
        if *uncopied <= 2 * SEARCHES || uncopied.is_multiple_of(SEARCHES) || text.len() > 128 {
            let letter_bits = WIDTHS[narrowest(alphabets_of(&text[..text.len().min(SAMPLED_LETTERS)]))];
            self.compressor.finder.find(words, text, distance, letter_bits, copies);
            *uncopied = if copies.is_empty() { *uncopied } else { 0 };
        }

        if !wire.put_flag(&mut spelling.same_len, text.len() == usize::from(spelling.len))? {
            spelling.new_len.write(&mut wire.lanes, text.len() as u64)?;
        }
        spelling.len = text.len().min(u16::MAX.into()) as u16;
        let chosen = choose_alphabet(text, copies, spelling.alphabet);
        if !wire.put_flag(&mut spelling.same_alphabet, chosen == spelling.alphabet)? {
            wire.lanes.put(chosen.into(), alphabet::NUMBER_BITS)?;
            spelling.alphabet = chosen;
        }

        let mut done = 0;
        for copy in copies.iter() {
            let (start, len) = (copy.start as usize, copy.len as usize);
            wire.put_flag(&mut spelling.letters_to_end, false)?;
            spelling.letters.write(&mut wire.lanes, (start - done) as u64)?;
            put_letters(&mut wire.lanes, chosen, &text[done..start])?;
            done = start + len;
            if !wire.put_flag(&mut spelling.copy_to_end, done == text.len())? {
                spelling.copy.write(&mut wire.lanes, (len - SHORTEST_COPY) as u64)?;
            }
            if !wire.put_flag(&mut spelling.same_distance, copy.distance as usize == distance)? {
                spelling.distance.write(&mut wire.lanes, copy.distance.into())?;
                distance = copy.distance as usize;
            }
        }
        if done < text.len() {
            wire.put_flag(&mut spelling.letters_to_end, true)?;
            put_letters(&mut wire.lanes, chosen, &text[done..])?;
        }
        Ok(())
    }
}

/// A bit for each alphabet that has all the letters.
#[inline]
fn alphabets_of(letters: &[u8]) -> u8 {
    letters.iter().fold(u8::MAX, |alphabets, &letter| alphabets & CODES.1[usize::from(letter)])
}

fn narrowest(alphabets: u8) -> usize {
    alphabets.trailing_zeros().min(BYTES.into()) as usize
}

#[inline]
fn choose_alphabet(text: &[u8], copies: &[Copy], usual: u8) -> u8 {
    let (mut alphabets, mut count, mut done) = (u8::MAX, text.len(), 0);
    for copy in copies {
        alphabets &= alphabets_of(&text[done..copy.start as usize]);
        (count, done) = (count - copy.len as usize, (copy.start + copy.len) as usize);
    }
    alphabets &= alphabets_of(&text[done..]);
    let best = narrowest(alphabets);
    let stays = alphabets >> usual & 1 == 1
        && ((WIDTHS[usize::from(usual)] - WIDTHS[best]) as usize).saturating_mul(count) < CHANGE_BITS;
    if stays { usual } else { best as u8 }
}

#[inline(always)]
fn put_letters(lanes: &mut LaneWriter<'_>, alphabet: u8, letters: &[u8]) -> Result<()> {
    let Some(codes) = CODES.0.get(usize::from(alphabet)) else { return lanes.put_bytes(letters) };
    let width = WIDTHS[usize::from(alphabet)];
    let pack =
        |group: &[u8]| group.iter().fold(0, |bits, &letter| bits << width | u64::from(codes[usize::from(letter)]));
    let (groups, rest) = letters.as_chunks::<{ MAX_RUN as usize / 7 }>();
    groups.iter().try_for_each(|group| lanes.put(pack(group), group.len() as u32 * width))?;
    if rest.is_empty() { Ok(()) } else { lanes.put(pack(rest), rest.len() as u32 * width) }
}
