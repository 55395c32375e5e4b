//! Version 2's strings. Each is a word that has been before, a template with its placeholders filled, or spelled with copies.

use alloc::string::String;
use core::mem;

use super::choice::Choice;
use super::spelling::Spelling;
use super::state::{State, WordLists};
use super::{alphabet, choice, spelling, template};
use crate::described::coding::NONE;
use crate::described::coding::flag::Flag;
use crate::described::coding::size::Size;
use crate::described::coding::stored::{Loader, Saver};
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Result, error};

/// The longest string that can be remembered, and the longest in a placeholder.
pub const LONGEST_WORD: usize = 64 << 10;
pub const LONGEST_TOKEN: usize = 256;

/// The two choices of a coder.
pub const WORDS: usize = 0;
pub const TEMPLATES: usize = 1;

/// The number under which the guesses of a coder's choice are kept.
#[inline(always)]
pub fn owner(coder: u16, choice: usize) -> u16 {
    coder * 2 + choice as u16
}

/// `Side` is what only the writer keeps.
#[derive(Clone, Copy, Default)]
pub struct StringCoder<Side> {
    pub choices: [Choice; 2],
    /// Whether the string is a word that the list lacks, named by its age.
    pub elsewhere: Flag,
    pub templated: Flag,
    pub remembered: Flag,
    pub age: Size,
    pub spelling: Spelling,
    pub side: Side,
}

impl<Side> StringCoder<Side> {
    /// Whether its strings, such as clocks and prices, are taken to be templates that are not worth remembering.
    #[inline(always)]
    pub fn is_printing(&self) -> bool {
        self.templated.is_surely(true) && self.remembered.is_surely(false) && self.choices[WORDS].last == NONE
    }

    pub fn with_side<Other>(self, side: Other) -> StringCoder<Other> {
        let Self { choices, elsewhere, templated, remembered, age, spelling, .. } = self;
        StringCoder { choices, elsewhere, templated, remembered, age, spelling, side }
    }
}

/// The writer's steps, in the order in which [`read`] takes them. Between them come the bits of other coders.
impl<Side> StringCoder<Side> {
    /// For a coder that is printing: whether this string has a template too.
    #[inline(always)]
    pub fn write_printed(&mut self, wire: &mut WireWriter<'_>, templated: bool) -> Result<()> {
        if !templated {
            self.remembered.learn(true);
        }
        wire.put_rare(!templated)
    }

    /// For a string that the choice of words did not name: its age among the words, if it is one.
    #[inline(always)]
    pub fn write_age(&mut self, wire: &mut WireWriter<'_>, age: Option<usize>) -> Result<()> {
        wire.put_flag(&mut self.elsewhere, age.is_some())?;
        age.map_or(Ok(()), |age| self.age.write(&mut wire.lanes, age as u64))
    }

    /// For a new string that is no token.
    #[inline(always)]
    pub fn write_templated(&mut self, wire: &mut WireWriter<'_>, templated: bool) -> Result<()> {
        wire.put_flag(&mut self.templated, templated).map(drop)
    }

    /// After a new string. Says whether it becomes a word.
    #[inline(always)]
    pub fn write_remembered(&mut self, wire: &mut WireWriter<'_>, len: usize, wanted: bool) -> Result<bool> {
        Ok(len <= LONGEST_WORD && wire.put_flag(&mut self.remembered, wanted)?)
    }
}

/// Returns the string's word, or else `NONE` with the string in `built`.
///
/// `token` is room for the strings in its placeholders. Those have none, and can have no placeholders themselves.
#[inline(always)]
pub fn read(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let coder = &state.strings[id];
    let choice = &coder.choices[WORDS];
    if !wire.is_due() {
        if choice.is_constant() {
            wire.step();
            return wire.repeat(state.words.len_of(choice.last) as u64).map(|()| choice.last);
        } else if coder.is_printing()
            && let Some(token) = token
        {
            wire.step();
            return template::read(wire, state, id, built, token).map(|()| NONE);
        }
    }
    read_varying(wire, state, id, built, token)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read_varying(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let State { strings, context, word_cache, word_lists, words, .. } = state;
    let coder = &mut strings[id];
    if coder.is_printing() && token.is_some() {
        // This is the surprise that it is not.
        wire.take_rare()?;
        coder.remembered.learn(true);
    }
    let choice = &mut coder.choices[WORDS];
    let word = choice::read(
        wire,
        choice,
        context.expected(choice.predictor, owner(id, WORDS), choice, word_cache),
        word_lists,
    )?;
    if word == NONE {
        return read_unlisted(wire, state, id, built, token);
    }
    context.settle(owner(id, WORDS), choice, word_cache, word);
    context.add_key(word);
    wire.repeat(words.len_of(word) as u64).map(|()| word)
}

#[inline(never)]
fn read_unlisted(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    built: &mut String,
    token: Option<&mut String>,
) -> Result<u16> {
    let (coder, is_token) = (&mut state.strings[id], token.is_none());
    let word = if wire.take_flag(&mut coder.elsewhere)? {
        let word = (state.words.len() as u64).checked_sub(coder.age.read(&mut wire.lanes)?.saturating_add(1));
        let word = word.ok_or_else(|| wire.malformed("a reference to an earlier string names none"))? as u16;
        wire.repeat(state.words.len_of(word) as u64).map(|()| word)?
    } else {
        match token {
            Some(token) if wire.take_flag(&mut coder.templated)? => template::read(wire, state, id, built, token)?,
            _ => read_spelled(wire, state, id, built, if is_token { LONGEST_TOKEN } else { usize::MAX })?,
        }
        let remembered = built.len() <= LONGEST_WORD && wire.take_flag(&mut state.strings[id].remembered)?;
        if remembered { state.words.push(built) } else { NONE }
    };
    state.settle_unlisted(id, word);
    Ok(word)
}

pub fn read_spelled(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    built: &mut String,
    longest: usize,
) -> Result<()> {
    let mut bytes = mem::take(built).into_bytes();
    bytes.clear();
    spelling::read(wire, state, id, &mut bytes, longest)?;
    // A copy can split a character, so only the finished string can be checked.
    *built =
        String::from_utf8(bytes).map_err(|_| wire.lanes.fail(error!(InvalidUtf8, "a string holds invalid UTF-8")))?;
    Ok(())
}

impl Saver<'_> {
    pub fn string_coder(&mut self, coder: &StringCoder<()>, lists: &WordLists) -> Result<()> {
        coder.choices.iter().try_for_each(|choice| self.choice(choice, lists))?;
        let Spelling { len, alphabet, same_len, same_alphabet, letters_to_end, copy_to_end, same_distance, .. } =
            coder.spelling;
        let Spelling { new_len, letters, copy, distance, .. } = coder.spelling;
        self.put([len, alphabet.into()])?;
        self.flags([coder.elsewhere, coder.templated, coder.remembered])?;
        self.flags([same_len, same_alphabet, letters_to_end, copy_to_end, same_distance])?;
        self.sizes([coder.age, new_len, letters, copy, distance])
    }
}

impl Loader<'_> {
    /// `ends` are the counts of words and of templates.
    pub fn string_coder(&mut self, ends: [usize; 2], lists: &mut WordLists) -> Result<StringCoder<()>> {
        let choices = [self.choice(ends[0], lists)?, self.choice(ends[1], lists)?];
        let (len, alphabet) = (self.any()?, self.up_to(alphabet::BYTES.into())? as u8);
        let (elsewhere, templated, remembered) = (self.flag()?, self.flag()?, self.flag()?);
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
        Ok(StringCoder { choices, elsewhere, templated, remembered, age, spelling, side: () })
    }
}
