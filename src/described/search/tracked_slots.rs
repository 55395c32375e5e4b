//! The way from a slot to its coders in version 3, by way of the thing that its value belongs to.

use super::compressor::Coders;
use super::forms::{Fit, Integer, Printed, Unsigned};
use super::index::Hash;
use super::memory::{Statistics, WriterMemory};
use super::things::Role;
use super::things::survey::Mark;
use super::tracked::Quick;
use super::writer::Writer;
use crate::described::coding::flag::Uncertainty;
use crate::described::kind::Kind;
use crate::described::schema::shape::Shape;
use crate::described::schema::slots::{Slot, SlotId};
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::described::values::form::{Form, Number, Value};
use crate::described::values::number::NumberCoder;
use crate::described::values::quick;
use crate::described::values::string::WORDS;
use crate::described::version::CoderSet;
use crate::error::Result;

impl Writer<'_> {
    #[inline(always)]
    fn tracked_number(&mut self, slot: SlotId, value: impl Fit) -> Result<()> {
        if self.collecting.is_some() {
            return self.collect(value.value());
        }
        let Slot { shape, tracking, number_coder, side: Statistics { role, .. }, .. } = self.memory.slots[slot];
        if role == Role::Plain
            && shape.now.kind == Kind::Number
            && shape.uncertainty == Uncertainty::NONE
            && !self.is_surveying
            && quick::write(&mut self.wire, &mut self.memory.state, number_coder, tracking.scope, Quick(value))
        {
            // Neither is a surprise, so the steps of the shape and of the number can come in any order.
            self.wire.step();
            return Ok(());
        }
        self.any_tracked_number(slot, value)
    }

    #[inline(always)]
    fn collect(&mut self, value: Value) -> Result<()> {
        self.memory.compressor().arrays.values.push(value);
        Ok(())
    }

    #[inline(never)]
    fn any_tracked_number(&mut self, slot: SlotId, value: impl Fit) -> Result<()> {
        let scope = self.begin_value(slot, Kind::Number.into(), || match value.value() {
            Value::Signed(number) => number as u64,
            Value::Unsigned(number) => number,
            Value::F32(number) => number.to_bits().into(),
            Value::F64(number) => number.to_bits(),
        })?;
        let (mut coders, coder) = self.coders(|memory| memory.state.number_coder(&mut memory.slots, slot));
        coders.tracked_number(coder, scope, value)?;
        if self.is_surveying {
            self.survey_number(slot, coder, matches!(value.value(), Value::F32(_) | Value::F64(_)));
        }
        Ok(())
    }

    #[inline(never)]
    fn survey_number(&mut self, slot: SlotId, coder: u16, is_float: bool) {
        let NumberCoder { own, shared, .. } = self.memory.state.numbers[coder];
        if !own.is_at_rest(&shared.own) || self.memory.slots[slot].tracking.scope != UNTRACKED {
            self.survey_value(slot, if is_float { Mark::Float } else { Mark::Integer }, || own.last());
        }
    }

    #[inline(never)]
    pub fn tracked_integer(&mut self, slot: SlotId, number: u64, signed: bool) -> Result<()> {
        match i64::try_from(number) {
            Err(_) if !signed => self.tracked_unsigned(slot, number),
            _ => self.tracked_number(slot, Integer(number as i64)),
        }
    }

    #[inline(never)]
    fn tracked_unsigned(&mut self, slot: SlotId, number: u64) -> Result<()> {
        self.tracked_number(slot, Unsigned(number))
    }

    #[inline(never)]
    pub fn tracked_f64(&mut self, slot: SlotId, value: f64) -> Result<()> {
        self.tracked_number(slot, value)
    }

    #[inline(never)]
    pub fn tracked_f32(&mut self, slot: SlotId, value: f32) -> Result<()> {
        self.tracked_number(slot, value)
    }

    #[inline(never)]
    pub fn tracked_flag(&mut self, slot: SlotId, kind: Kind, answer: bool) -> Result<()> {
        let scope = self.begin_value(slot, kind.into(), || 0)?;
        let WriterMemory { slots, state, .. } = &mut *self.memory;
        if scope == UNTRACKED && slots[slot].flag.is_surely(answer) {
            return self.wire.put_rare(false);
        }
        state.history.with_flag((scope, slot), &mut slots[slot].flag, |flag| self.wire.put_flag(flag, answer))?;
        self.survey_value(slot, Mark::Flag, || Number { digits: answer.into(), form: Form::INTEGER });
        Ok(())
    }

    #[inline(always)]
    pub fn tracked_string(&mut self, slot: SlotId, shape: Shape, text: &str) -> Result<()> {
        let scope = self.begin_value(slot, shape, || Hash::of(text).bits().into())?;
        if scope == UNTRACKED && !self.is_surveying {
            return self.coded_string_inline(slot, text);
        }
        self.string_of_thing(slot, scope, text)
    }

    #[inline(never)]
    fn string_of_thing(&mut self, slot: SlotId, scope: ScopeId, text: &str) -> Result<()> {
        let is_surveying = self.is_surveying;
        let (mut coders, coder) = self.coders(|memory| memory.state.string_coder(&mut memory.slots, slot));
        let loan = coders.state.begin_tracked_string((scope, slot), coder);
        coders.compressor.planner.survey.string = is_surveying.then_some(slot);
        coders.string(coder, text, false)?;
        coders.compressor.planner.survey.string = None;
        coders.state.end_tracked_string(loan);
        if scope != UNTRACKED || !coders.state.strings[coder].choices[WORDS].is_constant() {
            self.survey_value(slot, Mark::Text, || Number {
                digits: Hash::of(text).bits().into(),
                form: Form::INTEGER,
            });
        }
        Ok(())
    }
}

impl Coders<'_, '_> {
    #[inline(always)]
    pub fn fill_placeholder(&mut self, coder: u16, value: Printed) -> Result<()> {
        match self.wire.version.coders() {
            CoderSet::Adaptive | CoderSet::Compressing => return self.number(coder, value),
            CoderSet::Tracking => self.tracked_number(coder, self.state.context.scope, value)?,
        }
        let survey = &mut self.compressor.planner.survey;
        if let Some(slot) = survey.string {
            let (NumberCoder { own, shared, .. }, is_tracked) =
                (&self.state.numbers[coder], self.state.context.scope != UNTRACKED);
            if is_tracked || !own.is_at_rest(&shared.own) {
                survey.add(self.wire, (slot, Some(coder)), Mark::Part, own.last(), is_tracked);
            }
        }
        Ok(())
    }
}
