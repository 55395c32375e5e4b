//! Chooses the form and the route of a number, whether it stands alone or in a placeholder.

use super::compressor::Coders;
use super::forms::Fit;
use super::predictors::NumberStatistics;
use crate::described::values::form::{Form, Number};
use crate::described::values::number;
use crate::described::values::number::{NumberCoder, Route};
use crate::described::values::predictor::Predictor;
use crate::described::values::state::State;
use crate::error::Result;

/// After so many numbers in a row with a zero to spare at the end, the scale is too fine.
const ROOMY: u8 = 8;

impl Coders<'_, '_> {
    #[inline(always)]
    pub fn number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let coder = &self.state.numbers[id];
        if coder.is_constant() && value.in_form(coder.last.form) == Some(coder.last.digits) {
            return self.wire.put_rare(false);
        }
        self.varying_number(id, value)
    }

    #[inline(never)]
    fn varying_number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let State { numbers, context, number_cache, number_lists, .. } = &mut *self.state;
        let (wire, coder) = (&mut *self.wire, &mut numbers[id]);
        let guess = context.guess(coder.predictor, id, coder, number_cache);
        let fitted = value.in_form(guess.form);
        let (number, route) = if fitted == Some(guess.digits) {
            (guess, Route::Exact)
        } else {
            let number = match fitted {
                Some(digits) if keeps_scale(coder, digits) => Number { digits, ..guess },
                _ => reform(value, guess.form, fitted, coder),
            };
            let retune = coder.side.retune.take();
            let (off, reformed) = (number.digits.wrapping_sub(guess.digits).unsigned_abs(), number.form != guess.form);
            let searches = coder.lists && (reformed || off > 4) && retune.is_none();
            match searches.then(|| number_lists.rank_of(coder.recent, number)).flatten() {
                Some(rank) if reformed || (rank as u64) < off => (number, Route::Listed { rank }),
                _ => (number, Route::Difference { retune }),
            }
        };
        let guess_again = |coder: &NumberCoder<_>| context.guess(coder.predictor, id, coder, number_cache);
        number::write(wire, coder, number_lists, (guess, number), route, guess_again)?;
        if coder.side.schedule.is_trial() {
            self.compressor.try_predictors(id, coder, context, number_cache, number);
        }
        context.learn(id, coder, number_cache, number);
        Ok(())
    }
}

/// Whether to stay with the guess's scale, at which the number has these digits.
#[inline(always)]
fn keeps_scale(coder: &mut NumberCoder<NumberStatistics>, digits: i64) -> bool {
    let statistics = &mut coder.side;
    if digits != 0 {
        statistics.roomy = core::hint::select_unpredictable(digits % 10 == 0, statistics.roomy + 1, 0);
    }
    // With no guess to subtract, every zero at the end costs bits.
    let wastes = || digits != 0 && digits % if coder.regular.is_surely(true) { 10_000 } else { 100 } == 0;
    statistics.roomy < ROOMY && !(coder.predictor == Predictor::Zero && wastes())
}

#[inline(never)]
fn reform(value: impl Fit, usual: Form, fitted: Option<i64>, coder: &mut NumberCoder<NumberStatistics>) -> Number {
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
