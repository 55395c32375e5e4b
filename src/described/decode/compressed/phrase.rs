//! Reads a string: a word that has been before, a skeleton with its holes, or a new spelling.

use alloc::string::String;
use core::mem;

use super::{number, spell};
use crate::bits::{BitSource, push_ascii};
use crate::described::decode::wire::Wire;
use crate::described::model::phrase::{
    Choice, Cue, LONGEST_SKELETON, LONGEST_TOKEN, LONGEST_WORD, SKELETONS, WORDS, owner,
};
use crate::described::model::{Leaves, NONE, hole, leaves::WordLists};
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
    let coder = &leaves.phrases[id];
    let choice = &coder.choices[WORDS];
    if !wire.is_due() {
        if choice.is_constant() {
            wire.steps += 1;
            return wire.repeat(leaves.words.len_of(choice.last) as u64).map(|()| choice.last);
        } else if coder.is_printing()
            && let Some(token) = token
        {
            wire.steps += 1;
            return take_pattern(wire, leaves, id, built, token).map(|()| NONE);
        }
    }
    take_varying(wire, leaves, id, built, token)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_varying(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let Leaves { phrases, context, word_cells, word_lists, words, .. } = leaves;
    let coder = &mut phrases[id];
    if coder.is_printing() && token.is_some() {
        // This is the surprise that it is not.
        wire.take_rare()?;
        coder.remembered.learn(true);
    }
    let choice = &mut coder.choices[WORDS];
    let word = choose(wire, choice, context.expected(choice.cue, owner(id, WORDS), choice, word_cells), word_lists)?;
    if word == NONE {
        return take_unlisted(wire, leaves, id, built, token);
    }
    context.settle(owner(id, WORDS), choice, word_cells, word);
    context.add_key(word);
    wire.repeat(words.len_of(word) as u64).map(|()| word)
}

/// The word or skeleton that is guessed or listed, or `NONE`.
#[inline(always)]
fn choose(wire: &mut Wire<'_>, choice: &mut Choice, guess: u16, lists: &mut WordLists) -> Result<u16> {
    if guess != NONE && wire.take_flag(&mut choice.exact)? {
        return Ok(guess);
    }
    if guess != NONE && wire.take_rare()? {
        choice.retune(Cue::ALL[wire.lanes.take(Cue::BITS)? as usize]);
    }
    let (first, count) = lists.candidates(choice.recent, guess);
    if count == 0 || !wire.take_flag(&mut choice.listed)? {
        return Ok(NONE);
    }
    let rank = if count == 1 { 0 } else { choice.rank.read(&mut wire.lanes)? };
    let listed = lists.promote(&mut choice.recent, first + rank.min(count as u64) as usize);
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
    let (coder, is_token) = (&mut leaves.phrases[id], token.is_none());
    let word = if wire.take_flag(&mut coder.elsewhere)? {
        let word = (leaves.words.len() as u64).checked_sub(coder.age.read(&mut wire.lanes)?.saturating_add(1));
        let word = word.ok_or_else(|| wire.malformed("a reference to an earlier string names none"))? as u16;
        wire.repeat(leaves.words.len_of(word) as u64).map(|()| word)?
    } else {
        match token {
            Some(token) if wire.take_flag(&mut coder.patterned)? => take_pattern(wire, leaves, id, built, token)?,
            _ => take_spelled(wire, leaves, id, built, if is_token { LONGEST_TOKEN } else { usize::MAX })?,
        }
        let remembered = built.len() <= LONGEST_WORD && wire.take_flag(&mut leaves.phrases[id].remembered)?;
        if remembered { leaves.words.push(built) } else { NONE }
    };
    leaves.settle_unlisted(id, word);
    Ok(word)
}

fn take_spelled(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    built: &mut String,
    longest: usize,
) -> Result<()> {
    let mut bytes = mem::take(built).into_bytes();
    bytes.clear();
    spell::take(wire, leaves, id, &mut bytes, longest)?;
    // A copy can split a character, so only the finished string can be checked.
    *built =
        String::from_utf8(bytes).map_err(|_| wire.lanes.fail(error!(InvalidUtf8, "a string holds invalid UTF-8")))?;
    Ok(())
}

#[inline(never)]
fn take_pattern(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    out: &mut String,
    token: &mut String,
) -> Result<()> {
    let choice = &leaves.phrases[id].choices[SKELETONS];
    let chosen = if choice.is_constant() && !wire.is_due() {
        wire.steps += 1;
        choice.last
    } else {
        take_skeleton(wire, leaves, id, token)?
    };

    out.clear();
    let (skeleton, mut printed) = (leaves.skeletons[chosen], 0);
    for place in skeleton.first_hole..skeleton.holes_end {
        let hole = leaves.holes[place];
        match hole.lead.get() {
            Some((word, len)) => push_ascii(out, word, len),
            None => out.push_str(&leaves.words.get(skeleton.word)[printed..hole.at.into()]),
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
    match skeleton.tail.get() {
        Some((word, len)) => push_ascii(out, word, len),
        None => out.push_str(&leaves.words.get(skeleton.word)[printed..]),
    }
    wire.repeat(out.len() as u64)
}

#[inline(never)]
fn take_skeleton(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16, scratch: &mut String) -> Result<u16> {
    let choice = &mut leaves.phrases[id].choices[SKELETONS];
    let guess = leaves.context.expected(choice.cue, owner(id, SKELETONS), choice, &leaves.word_cells);
    match choose(wire, choice, guess, &mut leaves.word_lists)? {
        NONE => take_new_skeleton(wire, leaves, id, scratch),
        known => {
            leaves.context.settle(owner(id, SKELETONS), choice, &mut leaves.word_cells, known);
            Ok(known)
        }
    }
}

#[inline(never)]
fn take_token(
    wire: &mut Wire<'_>,
    leaves: &mut Leaves<(), ()>,
    id: u16,
    mark: u8,
    out: &mut String,
    built: &mut String,
) -> Result<()> {
    let mut text = match take(wire, leaves, id, built, None)? {
        NONE => built.as_str(),
        word => leaves.words.get(word),
    };
    if text.len() > LONGEST_TOKEN || (mark == hole::UUID && text.len() != 32) {
        return Err(wire.malformed("a token overflows its hole in a string"));
    }
    if mark == hole::UUID {
        for &len in &hole::UUID_GROUPS[..hole::UUID_GROUPS.len() - 1] {
            let Some((group, rest)) = text.split_at_checked(len) else {
                return Err(wire.lanes.fail(error!(InvalidUtf8, "a string holds invalid UTF-8")));
            };
            out.push_str(group);
            out.push('-');
            text = rest;
        }
    }
    out.push_str(text);
    Ok(())
}

#[cold]
fn take_new_skeleton(wire: &mut Wire<'_>, leaves: &mut Leaves<(), ()>, id: u16, scratch: &mut String) -> Result<u16> {
    take_spelled(wire, leaves, id, scratch, LONGEST_SKELETON)?;
    leaves.add_skeleton(id, scratch).ok_or_else(|| wire.malformed("a skeleton has no holes, or too many"))
}
