//! Chooses the copies and the alphabet of a new string.

use super::compressor::Coders;
use crate::described::values::alphabet::{BYTES, CODES, WIDTHS};
use crate::described::values::spelling;
use crate::described::values::spelling::Match;
use crate::described::values::string::WORDS;
use crate::error::Result;

/// After so many strings in a row with nothing to copy, only one in so many is searched.
const SEARCHES: u8 = 16;
/// So many of its first letters show what a letter of a string will cost.
const SAMPLED_LETTERS: usize = 48;
/// What it costs to change the alphabet, and perhaps to change it back.
const CHANGE_BITS: usize = 10;

impl Coders<'_, '_> {
    #[inline(never)]
    pub fn spell(&mut self, id: u16, text: &str) -> Result<()> {
        let (wire, words, text) = (&mut *self.wire, &self.state.words, text.as_bytes());
        let (coder, copies) = (&mut self.state.strings[id], &mut self.compressor.copies);
        let distance = words.distance_to(coder.choices[WORDS].last);
        let (spelling, uncopied) = (&mut coder.spelling, &mut coder.side.uncopied);
        copies.clear();
        *uncopied = uncopied.checked_add(1).unwrap_or(2 * SEARCHES);
        if *uncopied <= 2 * SEARCHES || uncopied.is_multiple_of(SEARCHES) || text.len() > 128 {
            let letter_bits = WIDTHS[narrowest(alphabets_of(&text[..text.len().min(SAMPLED_LETTERS)]))];
            self.compressor.finder.find(words, text, distance, letter_bits, copies);
            *uncopied = if copies.is_empty() { *uncopied } else { 0 };
        }

        let chosen = choose_alphabet(text, copies, spelling.alphabet);
        spelling::write(wire, spelling, text, chosen, copies, distance)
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
fn choose_alphabet(text: &[u8], copies: &[Match], usual: u8) -> u8 {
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
