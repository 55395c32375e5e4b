//! Reads a new string: its length, and then runs of letters and copies by turns.

use alloc::vec::Vec;

use crate::bits::{BitSource, MAX_RUN};
use crate::described::decode::wire::Wire;
use crate::described::model::phrase::{SHORTEST_COPY, WORDS};
use crate::described::model::{Leaves, Texts, alphabet};
use crate::error::{Result, error};

/// Most copies are no longer, and a whole block of this size is copied with no call and no branch.
const SHORT_COPY: usize = 48;

/// Fills `out`, which is empty, with at most `longest` bytes.
#[inline(never)]
pub(super) fn take(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    out: &mut Vec<u8>,
    longest: usize,
) -> Result<()> {
    let coder = &mut leaves.phrases[id];
    let mut distance = leaves.words.distance_to(coder.choices[WORDS].last) as u64;
    let spelling = &mut coder.spelling;
    let len = if wire.take_flag(&mut spelling.same_len)? {
        spelling.len.into()
    } else {
        spelling.new_len.read(&mut wire.lanes)?
    };
    wire.repeat(len)?;
    if len > isize::MAX as u64 / 2 {
        return Err(wire.lanes.fail(error!(TooLarge, "a string of {len} bytes is too large for this machine")));
    } else if len > longest as u64 {
        return Err(wire.malformed("a token or a skeleton is longer than the format allows"));
    }
    spelling.len = len.min(u16::MAX.into()) as u16;
    if !wire.take_flag(&mut spelling.same_alphabet)? {
        spelling.alphabet = wire.lanes.take(alphabet::NUMBER_BITS)? as u8;
    }

    let left = |out: &Vec<u8>| len - out.len() as u64;
    while left(out) > 0 {
        if wire.take_flag(&mut spelling.letters_to_end)? {
            return take_letters(wire, spelling.alphabet, left(out) as usize, out);
        }
        let letters = spelling.letters.read(&mut wire.lanes)?;
        if letters >= left(out) {
            return Err(wire.malformed("a run of letters passes the end of its string"));
        }
        take_letters(wire, spelling.alphabet, letters as usize, out)?;
        let copied = match wire.take_flag(&mut spelling.copy_to_end)? {
            true => left(out),
            false => spelling.copy.read(&mut wire.lanes)?.saturating_add(SHORTEST_COPY as u64),
        };
        if !wire.take_flag(&mut spelling.same_distance)? {
            distance = spelling.distance.read(&mut wire.lanes)?;
        }
        if copied > left(out) {
            return Err(wire.malformed("a copy passes the end of its string"));
        }
        copy(&leaves.words, distance, copied as usize, out)
            .ok_or_else(|| wire.malformed("a copy points outside the window"))?;
    }
    Ok(())
}

#[inline(always)]
fn take_letters(wire: &mut Wire<'_>, alphabet: u8, count: usize, out: &mut Vec<u8>) -> Result<()> {
    const GROUP: usize = MAX_RUN as usize / 7;
    let Some(letters) = alphabet::LETTERS.get(usize::from(alphabet)) else {
        out.extend_from_slice(wire.lanes.take_bytes(count as u64)?);
        return Ok(());
    };
    let (width, end) = (alphabet::WIDTHS[usize::from(alphabet)], out.len() + count);
    loop {
        // Most runs are one group, or none, and take the same branches.
        let len = (end - out.len()).min(GROUP) as u32 * width;
        let mut codes = wire.lanes.take_padded_with(|window| Some((window, len)))?.unwrap_or(0);
        // A listed alphabet repeats in its table, so the bits of earlier letters need no mask.
        let mut group = [0; GROUP];
        for letter in &mut group {
            codes = codes.rotate_left(width);
            *letter = letters[codes as usize % 128];
        }
        out.extend_from_slice(&group);
        if out.len() >= end {
            out.truncate(end);
            return Ok(());
        }
    }
}

/// A copy lies in the dictionary's words, in the others, or in the string itself.
#[inline(always)]
fn copy(words: &Texts, distance: u64, len: usize, out: &mut Vec<u8>) -> Option<()> {
    let distance = usize::try_from(distance).ok().filter(|&distance| distance > 0)?;
    let Some(start) = out.len().checked_sub(distance) else {
        let (source, end) = (words.from(words.end().checked_sub(distance - out.len())?), out.len() + len);
        match source.first_chunk::<SHORT_COPY>() {
            Some(block) if len <= SHORT_COPY => out.extend_from_slice(block),
            _ => out.extend_from_slice(source.get(..len)?),
        }
        out.truncate(end);
        return Some(());
    };
    // Where it overlaps what it makes, each round doubles the part that can be copied.
    let end = out.len() + len;
    while out.len() < end {
        out.extend_from_within(start..out.len().min(start + (end - out.len())));
    }
    Some(())
}
