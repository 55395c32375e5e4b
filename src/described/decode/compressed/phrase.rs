//! Reads a string: a word that has been before, a skeleton with its holes, or a new spelling.

use alloc::{string::String, vec::Vec};
use core::mem;

use super::{number, spell};
use crate::bits::BitSource;
use crate::described::decode::wire::Wire;
use crate::described::model::phrase::{Cue, LONGEST_TOKEN, LONGEST_WORD, SKELETONS, WORDS, owner};
use crate::described::model::{Leaves, NONE, hole};
use crate::error::{Result, error};

/// Returns the string's word, or else `NONE` with the string in `built`.
///
/// `token` is room for the strings in its holes. Those have none, and can have no holes themselves.
#[inline(always)]
pub(super) fn take(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let choice = &leaves.phrases[id].choices[WORDS];
    if choice.is_constant() && !wire.is_due() {
        wire.steps += 1;
        return wire.repeat(leaves.words.bytes(choice.last).len() as u64).map(|()| choice.last);
    }
    take_varying(wire, leaves, id, built, token)
}

#[inline(never)]
fn take_varying(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let is_token = token.is_none();
    let mut word = choose(wire, leaves, id, WORDS)?;
    if word != NONE {
        wire.repeat(leaves.words.bytes(word).len() as u64)?;
    } else {
        word = take_unlisted(wire, leaves, id, built, token)?;
    }
    let choice = &mut leaves.phrases[id].choices[WORDS];
    leaves.context.settle(owner(id, WORDS), choice, &mut leaves.word_cells, word);
    if word != NONE {
        leaves.context.add_key(word);
    }
    if !is_token {
        leaves.check_caps();
    }
    Ok(word)
}

/// The word or skeleton that is guessed or listed, or `NONE`.
#[inline(always)]
fn choose(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16, which: usize) -> Result<u16> {
    let choice = &mut leaves.phrases[id].choices[which];
    let guess = leaves.context.expected(choice.cue, owner(id, which), choice, &leaves.word_cells);
    if guess != NONE && wire.take_flag(&mut choice.exact)? {
        return Ok(guess);
    }
    if guess != NONE && wire.take_rare()? {
        choice.retune(Cue::ALL[wire.lanes.take(Cue::BITS)? as usize]);
    }
    let (first, count) = leaves.word_lists.candidates(choice.recent, guess);
    if count == 0 || !wire.take_flag(&mut choice.listed)? {
        return Ok(NONE);
    }
    let rank = if count == 1 { 0 } else { choice.rank.read(&mut wire.lanes)? };
    let listed = leaves.word_lists.promote(&mut choice.recent, first + rank.min(count as u64) as usize);
    listed.ok_or_else(|| wire.malformed("a string's rank is past the end of its list"))
}

#[inline(never)]
fn take_unlisted(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let coder = &mut leaves.phrases[id];
    let word = if wire.take_flag(&mut coder.elsewhere)? {
        let word = (leaves.words.len() as u64).checked_sub(coder.age.read(&mut wire.lanes)?.saturating_add(1));
        let word = word.ok_or_else(|| wire.malformed("a reference to an earlier string names none"))? as u16;
        wire.repeat(leaves.words.bytes(word).len() as u64)?;
        word
    } else {
        let longest = if token.is_some() { LONGEST_WORD } else { LONGEST_TOKEN };
        let mut bytes = mem::take(built).into_bytes();
        bytes.clear();
        match token {
            Some(token) if wire.take_flag(&mut coder.patterned)? => take_pattern(wire, leaves, id, &mut bytes, token)?,
            Some(_) => spell::take(wire, leaves, id, &mut bytes, usize::MAX)?,
            None => spell::take(wire, leaves, id, &mut bytes, LONGEST_TOKEN)?,
        }
        *built = into_text(wire, bytes)?;
        if built.len() > longest || !wire.take_flag(&mut leaves.phrases[id].remembered)? {
            return Ok(NONE);
        }
        leaves.words.push(built)
    };
    leaves.word_lists.push(&mut leaves.phrases[id].choices[WORDS].recent, word);
    Ok(word)
}

/// A copy can split a character, so only a finished string can be checked.
#[inline(always)]
fn into_text(wire: &mut Wire<'_>, bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|_| wire.lanes.fail(error!(InvalidUtf8, "a string holds invalid UTF-8")))
}

#[inline(always)]
fn take_pattern(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    out: &mut Vec<u8>,
    token: &mut String,
) -> Result<()> {
    let chosen = match choose(wire, leaves, id, SKELETONS)? {
        NONE => take_new_skeleton(wire, leaves, id, out)?,
        known => known,
    };
    let choice = &mut leaves.phrases[id].choices[SKELETONS];
    leaves.context.settle(owner(id, SKELETONS), choice, &mut leaves.word_cells, chosen);

    let (skeleton, mut printed) = (leaves.skeletons[chosen], 0);
    for place in skeleton.first_hole..skeleton.holes_end {
        let hole = leaves.holes[place];
        if printed < usize::from(hole.at) {
            append(out, &leaves.words.bytes(skeleton.word)[printed..hole.at.into()]);
        }
        printed = usize::from(hole.at) + 1;
        if hole::holds_text(hole.mark) {
            take_token(wire, leaves, hole.coder, hole.mark, out, token)?;
        } else {
            let number = number::take(wire, leaves, hole.coder)?;
            hole::print(hole.mark, number, out)
                .ok_or_else(|| wire.malformed("a number overflows its hole in a string"))?;
        }
    }
    append(out, &leaves.words.bytes(skeleton.word)[printed..]);
    wire.repeat(out.len() as u64)
}

/// What stands between holes is often one byte, for which a call to `memcpy` is too much.
#[inline(always)]
fn append(out: &mut Vec<u8>, bytes: &[u8]) {
    match *bytes {
        [] => {}
        [byte] => out.push(byte),
        _ => out.extend_from_slice(bytes),
    }
}

#[inline(never)]
fn take_token(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    mark: u8,
    out: &mut Vec<u8>,
    built: &mut String,
) -> Result<()> {
    let mut text = match take(wire, leaves, id, built, None)? {
        NONE => built.as_bytes(),
        word => leaves.words.bytes(word),
    };
    if text.len() > LONGEST_TOKEN || (mark == hole::UUID && text.len() != 32) {
        return Err(wire.malformed("a token overflows its hole in a string"));
    }
    if mark == hole::UUID {
        for &len in &hole::UUID_GROUPS[..hole::UUID_GROUPS.len() - 1] {
            out.extend_from_slice(&text[..len]);
            out.push(b'-');
            text = &text[len..];
        }
    }
    out.extend_from_slice(text);
    Ok(())
}

/// `scratch` is empty before and after.
#[cold]
fn take_new_skeleton(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16, scratch: &mut Vec<u8>) -> Result<u16> {
    spell::take(wire, leaves, id, scratch, crate::described::model::phrase::LONGEST_SKELETON)?;
    let text = into_text(wire, mem::take(scratch))?;
    let skeleton = leaves.add_skeleton(&text).ok_or_else(|| wire.malformed("a skeleton has no holes, or too many"))?;
    leaves.word_lists.push(&mut leaves.phrases[id].choices[SKELETONS].recent, skeleton);
    *scratch = text.into_bytes();
    scratch.clear();
    Ok(skeleton)
}
