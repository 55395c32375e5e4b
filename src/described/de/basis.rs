//! Puts into words what the values of a slot are predicted from.

use alloc::string::String;
use core::fmt::{self, Write};

use super::deserializer::Deserializer;
use super::strings::Text;
use super::tokens::{Run, Token};
use crate::described::coding::NONE;
use crate::described::kind::{Kind, blob_bits};
use crate::described::schema::slots::{NAMES, Slot, SlotId};
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::described::values::predictor::Setting;

impl Deserializer<'_> {
    /// For the value that has just been opened in `slot`, as `token`.
    pub(super) fn describe_basis(&self, slot: SlotId, token: Token<'_>, words: &mut String) -> fmt::Result {
        let (Slot { shape, tracking, number_coder, string_coder, .. }, state) =
            (self.memory.slots[slot], &self.memory.state);
        match (shape.now.kind, token) {
            _ if slot == NAMES => return Ok(()),
            _ if tracking.is_key => return words.write_str("key: which one came next before"),
            (_, Token::Elements(Run { slot: NAMES, .. })) => {
                words.write_str(state.arrays.get(slot).map_or("", |coder| coder.method.predictor.description()))?;
            }
            (Kind::Number, _) if number_coder != NONE => {
                let shared = &state.numbers[number_coder].shared;
                describe_setting(if tracking.scope == UNTRACKED { shared.own } else { shared.tracked }, words)?;
                words.write_str(if shared.lists { " or a recent one" } else { "" })?;
            }
            (Kind::Blob, _) if shape.now.parameter & blob_bits::BY_POSITION != 0 => words.write_str("last bytes")?,
            (Kind::Str | Kind::Blob, _) if string_coder != NONE && state.strings[string_coder].is_printing() => {
                words.write_str("template")?
            }
            (Kind::Str | Kind::Blob | Kind::Word, _) => words.write_str("earlier strings")?,
            (Kind::Flag | Kind::Variant, _) => words.write_str("last value")?,
            (Kind::Unsigned | Kind::Signed | Kind::Decimal, _) => words.write_str("last value or size")?,
            _ => return Ok(()),
        }
        self.describe_scope(tracking.scope, words)
    }

    fn describe_scope(&self, scope: ScopeId, words: &mut String) -> fmt::Result {
        if scope == UNTRACKED {
            return Ok(());
        }
        let mut slots = (0..self.memory.slots.len() as SlotId).map(|id| &self.memory.slots[id]);
        match slots.find(|slot| slot.tracking.is_key && slot.tracking.scope == scope).map(|key| key.name) {
            Some(Some(name)) => write!(words, ", for each {}", self.resolve(Text::Name(name)).as_str()),
            Some(None) => words.write_str(", for each key"),
            None => words.write_str(", for each position"),
        }
    }
}

fn describe_setting(Setting { predictor, weights, unit, .. }: Setting, words: &mut String) -> fmt::Result {
    words.write_str(match weights {
        [0, 0] => predictor.description(),
        [8, 0] => "line",
        [16, -8] => "parabola",
        [first, _] if first > 8 => "damped parabola",
        [first, _] if first >= 0 => "damped line",
        _ => "mean of the last values",
    })?;
    if unit.unsigned_abs() > 1 { write!(words, " in units of {}", unit.unsigned_abs()) } else { Ok(()) }
}
