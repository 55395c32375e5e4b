//! Reads the start of any value: all of a scalar, or the opening of a container.

use super::deserializer::Deserializer;
use super::strings::Text;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::described::values::decimal;
use crate::described::values::form::Value;
use crate::described::version::CoderSet;
use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) enum Token<'de> {
    Unit,
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    /// As bytes, so that a token needs no more than a word's alignment.
    WideUnsigned([u8; 16]),
    WideNegative([u8; 16]),
    F32(f32),
    F64(f64),
    Text(Text<'de>),
    Bytes(&'de [u8]),
    /// Bytes that are in the memory's `blob`, and whether they were written as a sequence.
    Blob {
        is_list: bool,
    },
    /// `None` is a `Unit`.
    Some(SlotId),
    Elements(Run),
    Record,
    Variant(Text<'de>, SlotId),
}

/// The elements of a sequence or a tuple that are still to come.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) slot: SlotId,
    /// 1 if each element has a slot of its own, else 0.
    pub(super) stride: SlotId,
    /// Whether more may follow the `left` ones, each after a bit.
    pub(super) open: bool,
    pub(super) left: u64,
    /// Each element is a thing of this scope.
    pub(super) scope: ScopeId,
}

impl Run {
    #[inline(always)]
    pub(super) fn of(slot: SlotId, left: u64) -> Self {
        Self { slot, stride: 0, open: false, left, scope: UNTRACKED }
    }
}

impl From<Value> for Token<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(number: Value) -> Self {
        match number {
            Value::Signed(number @ ..0) => Self::Negative(number),
            Value::Signed(number) => Self::Unsigned(number as u64),
            Value::Unsigned(number) => Self::Unsigned(number),
            Value::F32(number) => Self::F32(number),
            Value::F64(number) => Self::F64(number),
        }
    }
}

impl Token<'_> {
    fn wide(number: u128) -> Self {
        u64::try_from(number).map_or(Self::WideUnsigned(number.to_le_bytes()), Self::Unsigned)
    }
}

impl<'de> Deserializer<'de> {
    /// Takes the step of the value whose kind was just peeked at.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(&mut self) -> &mut Self {
        self.wire.step();
        self
    }

    /// A plain bool, or whether a run of entries or a sequence of unknown length goes on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_bit(&mut self) -> Result<bool> {
        self.wire.lanes.take_bit()
    }

    /// An integer or a float that is written as it is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_raw<const BYTES: usize>(&mut self) -> Result<[u8; BYTES]> {
        self.wire.lanes.take_array()
    }

    /// Version 1's integer.
    #[inline(always)]
    pub(super) fn adaptive<const SIGNED: bool>(&mut self, slot: SlotId) -> Result<u64> {
        self.memory.slots[slot].number.read::<SIGNED>(&mut self.wire.lanes)
    }

    #[inline(never)]
    pub(super) fn take_unsigned(&mut self, slot: SlotId) -> Result<u64> {
        self.adaptive::<false>(slot)
    }

    #[inline(never)]
    pub(super) fn take_signed(&mut self, slot: SlotId) -> Result<i64> {
        self.adaptive::<true>(slot).map(|number| number as i64)
    }

    #[inline]
    pub(super) fn take_decimal(&mut self, slot: SlotId) -> Result<f64> {
        Ok(decimal::to_float(self.take_signed(slot)?, self.memory.slots[slot].shape.now.parameter))
    }

    #[inline]
    pub(super) fn take_choice(&mut self, slot: SlotId) -> Result<u64> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.memory.slots[slot].choice.read::<false>(&mut self.wire.lanes),
            CoderSet::Compressing | CoderSet::Tracking => self.take_count(slot),
        }
    }

    /// Whether an option has a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_presence(&mut self, slot: SlotId) -> Result<bool> {
        match self.wire.version.coders() {
            CoderSet::Adaptive => self.take_bit(),
            CoderSet::Compressing | CoderSet::Tracking => self.take_flag(slot),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take_sequence(&mut self, slot: SlotId) -> Result<Run> {
        let left = match self.wire.version.coders() {
            CoderSet::Adaptive => self.take_unsigned(slot)?,
            CoderSet::Compressing | CoderSet::Tracking => self.take_count(slot)?,
        };
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => {
                self.wire.check_affordable(left)?;
                Ok(Run::of(self.memory.slots[slot].inner, left))
            }
            CoderSet::Tracking => self.open_tracked_sequence(slot, left),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tuple(&self, slot: SlotId) -> Run {
        let slot = &self.memory.slots[slot];
        Run { stride: 1, ..Run::of(slot.row, slot.shape.now.parameter.into()) }
    }

    #[inline(never)]
    pub(super) fn take_token(&mut self, slot: SlotId) -> Result<Token<'de>> {
        let kind = self.peek(slot)?;
        if let Some(number) = self.take_number_of(kind, slot)? {
            return Ok(number.into());
        }
        self.wire.step();
        let lanes = &mut self.wire.lanes;
        Ok(match kind {
            Kind::Unit | Kind::Bare => Token::Unit,
            Kind::Bool => Token::Bool(lanes.take_bit()?),
            Kind::WideUnsigned => Token::wide(lanes.take_u128()?),
            Kind::WideSigned => match lanes.take_i128()? {
                number @ 0.. => Token::wide(number as u128),
                number => i64::try_from(number).map_or(Token::WideNegative(number.to_le_bytes()), Token::Negative),
            },
            Kind::Word => Token::Text(self.take_word(slot)?),
            Kind::Text => Token::Text(Text::Input(self.take_spelled(slot)?)),
            Kind::Bytes => {
                let len = self.take_unsigned(slot)?;
                Token::Bytes(self.wire.lanes.take_bytes(len)?)
            }
            Kind::Flag => Token::Bool(self.take_flag(slot)?),
            Kind::Str => Token::Text(self.take_string(slot)?),
            Kind::Blob => Token::Blob { is_list: self.take_blob(slot)? },
            Kind::Option => match self.take_presence(slot)? {
                true => Token::Some(self.memory.slots[slot].inner),
                false => Token::Unit,
            },
            Kind::Sequence => Token::Elements(self.take_sequence(slot)?),
            Kind::Tuple => Token::Elements(self.tuple(slot)),
            Kind::OpenSequence => Token::Elements(Run { open: true, ..Run::of(self.memory.slots[slot].inner, 0) }),
            Kind::Record => Token::Record,
            Kind::Variant => {
                let (name, payload) = self.take_variant(slot)?;
                Token::Variant(name, payload)
            }
            _ => unreachable!("peek fills a blank, and numbers have been read"),
        })
    }

    /// Takes a whole sequence at once, if it is one run of raw bytes.
    pub(super) fn take_run_as_bytes(&mut self, run: Run) -> Result<Option<&'de [u8]>> {
        if run.open || run.stride != 0 {
            return Ok(None);
        }
        let is_raw = run.left == 0 || self.peek(run.slot)? == Kind::RawU8;
        let is_sure = run.left <= 1 || self.memory.slots[run.slot].shape.uncertainty == Uncertainty::NONE;
        if !is_raw || !is_sure || !self.wire.try_steps(run.left) {
            return Ok(None);
        }

        let bytes = self.wire.lanes.take_bytes(run.left)?;
        if run.scope != UNTRACKED {
            bytes.iter().for_each(|_| self.memory.state.history.advance(run.scope));
        }
        Ok(Some(bytes))
    }
}
