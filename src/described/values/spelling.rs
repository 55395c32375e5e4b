//! A new string: its length, and then runs of letters and copies by turns.

use alloc::vec::Vec;

use super::alphabet;
use super::alphabet::{CODES, WIDTHS};
use super::state::State;
use super::string::WORDS;
use crate::bits::{BitSink, BitSource, LaneWriter, MAX_RUN};
use crate::described::coding::flag::Flag;
use crate::described::coding::size::Size;
use crate::described::coding::texts::Texts;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Result, error};

pub const SHORTEST_COPY: usize = 3;

/// Codes a new string: its length, and then runs of letters and copies by turns.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// Of the last string, or `u16::MAX` if that was longer.
    pub len: u16,
    pub alphabet: u8,
    pub same_len: Flag,
    pub same_alphabet: Flag,
    pub letters_to_end: Flag,
    pub copy_to_end: Flag,
    pub same_distance: Flag,
    pub new_len: Size,
    pub letters: Size,
    pub copy: Size,
    pub distance: Size,
}

/// A piece of a string that is copied from earlier text.
#[derive(Clone, Copy, Default)]
pub struct Match {
    pub start: u32,
    pub len: u32,
    pub distance: u32,
}

/// Writes `text` in the alphabet `chosen`. `distance` is that of the coder's last word.
#[inline(always)]
pub fn write(
    wire: &mut WireWriter<'_>,
    spelling: &mut Spelling,
    text: &[u8],
    chosen: u8,
    copies: &[Match],
    mut distance: usize,
) -> Result<()> {
    if !wire.put_flag(&mut spelling.same_len, text.len() == usize::from(spelling.len))? {
        spelling.new_len.write(&mut wire.lanes, text.len() as u64)?;
    }
    spelling.len = text.len().min(u16::MAX.into()) as u16;
    if !wire.put_flag(&mut spelling.same_alphabet, chosen == spelling.alphabet)? {
        wire.lanes.put(chosen.into(), alphabet::NUMBER_BITS)?;
        spelling.alphabet = chosen;
    }

    let mut done = 0;
    for copy in copies {
        let (start, len) = (copy.start as usize, copy.len as usize);
        wire.put_flag(&mut spelling.letters_to_end, false)?;
        spelling.letters.write(&mut wire.lanes, (start - done) as u64)?;
        write_letters(&mut wire.lanes, chosen, &text[done..start])?;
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
        write_letters(&mut wire.lanes, chosen, &text[done..])?;
    }
    Ok(())
}

#[inline(always)]
fn write_letters(lanes: &mut LaneWriter<'_>, alphabet: u8, letters: &[u8]) -> Result<()> {
    let Some(codes) = CODES.0.get(usize::from(alphabet)) else { return lanes.put_bytes(letters) };
    let width = WIDTHS[usize::from(alphabet)];
    let pack =
        |group: &[u8]| group.iter().fold(0, |bits, &letter| bits << width | u64::from(codes[usize::from(letter)]));
    let (groups, rest) = letters.as_chunks::<{ MAX_RUN as usize / 7 }>();
    groups.iter().try_for_each(|group| lanes.put(pack(group), group.len() as u32 * width))?;
    if rest.is_empty() { Ok(()) } else { lanes.put(pack(rest), rest.len() as u32 * width) }
}

/// Most copies are no longer, and a whole block of this size is copied with no call and no branch.
const SHORT_COPY: usize = 48;

/// Fills `out`, which is empty, with at most `longest` bytes.
#[inline(never)]
pub fn read(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    out: &mut Vec<u8>,
    longest: usize,
) -> Result<()> {
    let coder = &mut state.strings[id];
    let mut distance = state.words.distance_to(coder.choices[WORDS].last) as u64;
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
        return Err(wire.malformed("a token or a template is longer than the format allows"));
    }
    spelling.len = len.min(u16::MAX.into()) as u16;
    if !wire.take_flag(&mut spelling.same_alphabet)? {
        spelling.alphabet = wire.lanes.take(alphabet::NUMBER_BITS)? as u8;
    }

    let left = |out: &Vec<u8>| len - out.len() as u64;
    while left(out) > 0 {
        if wire.take_flag(&mut spelling.letters_to_end)? {
            return read_letters(wire, spelling.alphabet, left(out) as usize, out);
        }
        let letters = spelling.letters.read(&mut wire.lanes)?;
        if letters >= left(out) {
            return Err(wire.malformed("a run of letters passes the end of its string"));
        }
        read_letters(wire, spelling.alphabet, letters as usize, out)?;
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
        copy(&state.words, distance, copied as usize, out)
            .ok_or_else(|| wire.malformed("a copy points outside the window"))?;
    }
    Ok(())
}

#[inline(always)]
fn read_letters(wire: &mut WireReader<'_>, alphabet: u8, count: usize, out: &mut Vec<u8>) -> Result<()> {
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
