//! Writes a number, whether it stands alone or in a hole.

use super::Writer;
use super::forms::Fit;
use super::tuning::NumberNotes;
use crate::bits::BitSink;
use crate::described::encode::wire::Wire;
use crate::described::model::Leaves;
use crate::described::model::number::{Form, Guess, NEW_FORM, Number, NumberCoder, RETUNE, SETTING_BITS};
use crate::error::Result;

/// After so many numbers in a row with a zero to spare at the end, the scale is too fine.
const ROOMY: u8 = 8;

impl Writer<'_, '_> {
    #[inline(always)]
    pub(super) fn number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let coder = &self.leaves.numbers[id];
        if coder.is_constant() && value.in_form(coder.last.form) == Some(coder.last.digits) {
            return self.wire.put_rare(false);
        }
        self.varying_number(id, value)
    }

    #[inline(never)]
    fn varying_number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let Leaves { numbers, context, number_cells, number_lists, .. } = &mut *self.leaves;
        let (wire, coder) = (&mut *self.wire, &mut numbers[id]);
        let guess = context.guess(coder.guess, id, coder, number_cells);
        let fitted = value.in_form(guess.form);
        let mut number = guess;
        if !wire.put_flag(&mut coder.exact, fitted == Some(guess.digits))? {
            number = match fitted {
                Some(digits) if keeps_scale(coder, digits) => Number { digits, ..guess },
                _ => reform(value, guess.form, fitted, coder),
            };
            let retune = coder.side.retune.take();
            let off = number.digits.wrapping_sub(guess.digits);
            let is_far = number.form != guess.form || off.unsigned_abs() > 4;
            let rank = if coder.lists && is_far && retune.is_none() {
                number_lists.rank_of(coder.recent, number)
            } else {
                None
            };
            let rank = rank.filter(|&rank| number.form != guess.form || (rank as u64) < off.unsigned_abs());
            if coder.lists && wire.put_flag(&mut coder.listed, rank.is_some())? {
                coder.rank.write(&mut wire.lanes, rank.unwrap_or(0) as u64)?;
                number_lists.promote(&mut coder.recent, rank.unwrap_or(0));
            } else {
                let regular =
                    wire.put_flag(&mut coder.regular, number.form == guess.form && off != 0 && retune.is_none())?;
                let mut off = off;
                if !regular {
                    put_form(wire, coder, number.form, retune)?;
                    let guess = context.guess(coder.guess, id, coder, number_cells);
                    off = number.digits.wrapping_sub(guess.roughly_at(number.form.scale()));
                }
                wire.put_flag(&mut coder.negative, off < 0)?;
                coder.difference.write(&mut wire.lanes, off.unsigned_abs() - u64::from(regular))?;
                if coder.lists {
                    number_lists.push(&mut coder.recent, number);
                }
            }
        }
        if coder.side.schedule.is_trial() {
            self.compressor.try_guesses(id, coder, context, number_cells, number);
        }
        context.learn(id, coder, number_cells, number);
        Ok(())
    }
}

/// Whether to stay with the guess's scale, at which the number has these digits.
#[inline(always)]
fn keeps_scale(coder: &mut NumberCoder<NumberNotes>, digits: i64) -> bool {
    let notes = &mut coder.side;
    if digits != 0 {
        notes.roomy = core::hint::select_unpredictable(digits % 10 == 0, notes.roomy + 1, 0);
    }
    // With no guess to subtract, every zero at the end costs bits.
    let wastes = || digits != 0 && digits % if coder.regular.is_surely(true) { 10_000 } else { 100 } == 0;
    notes.roomy < ROOMY && !(coder.guess == Guess::Zero && wastes())
}

#[inline(never)]
fn reform(value: impl Fit, usual: Form, fitted: Option<i64>, coder: &mut NumberCoder<NumberNotes>) -> Number {
    let shortest = value.shortest(usual, &mut coder.side.padded);
    let roomy = core::mem::take(&mut coder.side.roomy) >= ROOMY;
    // The run has shown only that one zero is always there.
    let coarser = Form::new((usual.scale() - 1).max(Form::LEAST_SCALE), usual.style(), usual.width());
    match value.in_form(coarser) {
        Some(digits) if roomy && fitted.is_some() && shortest.form.scale() == coarser.scale() - 1 => {
            Number { digits, form: coarser }
        }
        _ => shortest,
    }
}

#[inline(never)]
fn put_form(wire: &mut Wire<'_>, coder: &mut NumberCoder<NumberNotes>, form: Form, retune: Option<u16>) -> Result<()> {
    if let Some(setting) = retune {
        wire.lanes.put_unsigned(RETUNE)?;
        wire.lanes.put(setting.into(), SETTING_BITS)?;
        coder.retune(setting);
    }
    let place = coder.forms.iter().position(|&known| known == form).unwrap_or(NEW_FORM as usize);
    coder.prefer(form, place);
    wire.lanes.put_unsigned(place as u64)?;
    if place == NEW_FORM as usize { wire.lanes.put(form.to_bits(), Form::BITS) } else { Ok(()) }
}
