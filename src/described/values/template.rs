//! Strings that differ only in their numbers and ids: a template, and a coder for each of its placeholders.

use alloc::string::String;

use super::number::NumberCoder;
use super::state::State;
use super::string::{LONGEST_TOKEN, StringCoder, TEMPLATES, owner};
use super::{choice, number, placeholder, string, tracked};
use crate::bits::push_ascii;
use crate::described::coding::NONE;
use crate::described::version::CoderSet;
use crate::described::wire::reader::WireReader;
use crate::error::{Result, error};

pub const LONGEST_TEMPLATE: usize = 8 << 10;

pub const MOST_PLACEHOLDERS: usize = 64;

/// A word with marks in it. Its placeholders are consecutive in the table of placeholders.
#[derive(Clone, Copy)]
pub struct Template {
    pub word: u16,
    pub first_placeholder: u16,
    pub placeholders_end: u16,
    /// What stands after the last placeholder.
    pub tail: Literal,
}

#[derive(Clone, Copy)]
pub struct Placeholder {
    /// Where its mark stands in the template.
    pub at: u16,
    pub mark: u8,
    /// A string coder for a token or a UUID, and else a number coder.
    pub coder: u16,
    /// What stands between it and the placeholder before.
    pub lead: Literal,
}

/// A piece of a template if it is short and ASCII, as most are: up to 7 bytes, and then their count.
#[derive(Clone, Copy)]
pub struct Literal(u64);

impl Literal {
    pub fn of(piece: &[u8]) -> Self {
        let mut literal = [u8::MAX; 8];
        if piece.len() < literal.len() && piece.is_ascii() {
            literal[..piece.len()].copy_from_slice(piece);
            literal[7] = piece.len() as u8;
        }
        Self(u64::from_le_bytes(literal))
    }

    /// The piece as a little-endian word, and its length.
    #[inline(always)]
    pub fn get(self) -> Option<(u64, usize)> {
        (self.0 >> 56 < 8).then_some((self.0, (self.0 >> 56) as usize))
    }
}

impl<N: Copy + Default, P: Copy + Default> State<N, P> {
    /// Makes `text` a word and the template that coder `id` has chosen, with a new coder for each placeholder. `None` if it can be no template.
    pub fn add_template(&mut self, id: u16, text: &str) -> Option<u16> {
        can_be_template(text).then_some(())?;
        let word = self.words.push(text);
        let template = self.make_template(word, |state, mark| {
            Some(match placeholder::holds_text(mark) {
                true => state.strings.push(StringCoder::default()),
                false => state.numbers.push(NumberCoder::default()),
            })
        })?;
        let choice = &mut self.strings[id].choices[TEMPLATES];
        self.word_lists.push(&mut choice.recent, template);
        self.context.settle(owner(id, TEMPLATES), choice, &mut self.word_cache, template);
        self.check_caps();
        Some(template)
    }

    /// Makes a template of a word that [can be one](can_be_template). `coder` gives the coder of each mark.
    pub fn make_template(&mut self, word: u16, mut coder: impl FnMut(&mut Self, u8) -> Option<u16>) -> Option<u16> {
        let (first_placeholder, mut start) = (self.placeholders.len() as u16, 0);
        for at in 0..self.words.bytes(word).len() {
            let mark = self.words.bytes(word)[at];
            if placeholder::is_mark(mark) {
                let coder = coder(self, mark)?;
                self.placeholders.push(Placeholder {
                    at: at as u16,
                    mark,
                    coder,
                    lead: Literal::of(&self.words.bytes(word)[start..at]),
                });
                start = at + 1;
            }
        }
        let tail = Literal::of(&self.words.bytes(word)[start..]);
        Some(self.templates.push(Template {
            word,
            first_placeholder,
            placeholders_end: self.placeholders.len() as u16,
            tail,
        }))
    }
}

pub fn can_be_template(text: &str) -> bool {
    text.len() <= LONGEST_TEMPLATE
        && (1..=MOST_PLACEHOLDERS).contains(&text.bytes().filter(|&byte| placeholder::is_mark(byte)).count())
}

/// Reads a template and what fills it into `out`. `token` is room for the strings in its placeholders.
#[inline(never)]
pub fn read(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    out: &mut String,
    token: &mut String,
) -> Result<()> {
    let choice = &state.strings[id].choices[TEMPLATES];
    let chosen = if choice.is_constant() && !wire.is_due() {
        wire.step();
        choice.last
    } else {
        read_choice(wire, state, id, token)?
    };

    out.clear();
    let (template, mut printed) = (state.templates[chosen], 0);
    for place in template.first_placeholder..template.placeholders_end {
        let placeholder = state.placeholders[place];
        match placeholder.lead.get() {
            Some((word, len)) => push_ascii(out, word, len),
            None => out.push_str(&state.words.get(template.word)[printed..placeholder.at.into()]),
        }
        printed = usize::from(placeholder.at) + 1;
        if placeholder::holds_text(placeholder.mark) {
            read_token(wire, state, placeholder.coder, placeholder.mark, out, token)?;
        } else {
            let number = match wire.version.coders() {
                CoderSet::Adaptive | CoderSet::Compressing => number::read(wire, state, placeholder.coder)?,
                CoderSet::Tracking => tracked::read(wire, state, placeholder.coder, state.context.scope)?,
            };
            placeholder::print(placeholder.mark, number, out)
                .ok_or_else(|| wire.malformed("a number has the wrong form, or overflows its hole in a string"))?;
        }
    }
    match template.tail.get() {
        Some((word, len)) => push_ascii(out, word, len),
        None => out.push_str(&state.words.get(template.word)[printed..]),
    }
    wire.repeat(out.len() as u64)
}

#[inline(never)]
fn read_choice(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16, scratch: &mut String) -> Result<u16> {
    let choice = &mut state.strings[id].choices[TEMPLATES];
    let guess = state.context.expected(choice.predictor, owner(id, TEMPLATES), choice, &state.word_cache);
    match choice::read(wire, choice, guess, &mut state.word_lists)? {
        NONE => read_new(wire, state, id, scratch),
        known => {
            state.context.settle(owner(id, TEMPLATES), choice, &mut state.word_cache, known);
            Ok(known)
        }
    }
}

#[inline(never)]
fn read_token(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    mark: u8,
    out: &mut String,
    built: &mut String,
) -> Result<()> {
    let mut text = match string::read(wire, state, id, built, None)? {
        NONE => built.as_str(),
        word => state.words.get(word),
    };
    if text.len() > LONGEST_TOKEN || (mark == placeholder::UUID && text.len() != 32) {
        return Err(wire.malformed("a token overflows its hole in a string"));
    }
    if mark == placeholder::UUID {
        for &len in &placeholder::UUID_GROUPS[..placeholder::UUID_GROUPS.len() - 1] {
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
fn read_new(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16, scratch: &mut String) -> Result<u16> {
    string::read_spelled(wire, state, id, scratch, LONGEST_TEMPLATE)?;
    state.add_template(id, scratch).ok_or_else(|| wire.malformed("a template has no placeholders, or too many"))
}
