//! Chooses the form and the route of version 2's number, whether it stands alone or in a placeholder.

use core::hint::select_unpredictable;
use core::mem;

use super::compressor::Coders;
use super::forms::Fit;
use super::predictors::NumberStatistics;
use crate::described::values::form::{Form, Number};
use crate::described::values::number;
use crate::described::values::number::{NumberCoder, Route, Shared};
use crate::described::values::predictor::Predictor;
use crate::described::values::state::State;
use crate::described::values::track::Track;
use crate::error::Result;

/// After so many numbers in a row with a zero to spare at the end, the scale is too fine.
pub const ROOMY: u8 = 8;

impl Coders<'_, '_> {
    #[inline(always)]
    pub fn number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let coder = &self.state.numbers[id];
        if coder.is_constant() && value.in_form(coder.own.form) == Some(coder.own.digits) {
            return self.wire.put_rare(false);
        }
        self.varying_number(id, value)
    }

    #[inline(never)]
    fn varying_number(&mut self, id: u16, value: impl Fit) -> Result<()> {
        let State { numbers, context, number_cache, number_lists, .. } = &mut *self.state;
        let (wire, coder) = (&mut *self.wire, &mut numbers[id]);
        let guess = context.guess(coder.predictor(), id, coder, number_cache);
        let fitted = value.in_form(guess.form);
        let (number, route) = if fitted == Some(guess.digits) {
            (guess, Route::Exact)
        } else {
            let number = match fitted {
                Some(digits) if keeps_scale(&mut coder.own, &coder.shared, coder.shared.own.predictor, digits) => {
                    Number { digits, ..guess }
                }
                _ => reform(value, guess.form, fitted, &mut coder.own, &mut coder.side),
            };
            let retune = coder.side.retune.take();
            let (off, reformed) = (number.digits.wrapping_sub(guess.digits).unsigned_abs(), number.form != guess.form);
            let searches = coder.shared.lists && (reformed || off > 4) && retune.is_none();
            match searches.then(|| number_lists.rank_of(coder.shared.recent, number)).flatten() {
                Some(rank) if reformed || (rank as u64) < off => (number, Route::Listed { rank }),
                _ => (number, Route::Difference { retune }),
            }
        };
        let guess_again = |coder: &NumberCoder<_>| context.guess(coder.predictor(), id, coder, number_cache);
        number::write(wire, coder, number_lists, (guess, number), route, guess_again)?;
        if coder.side.schedule.is_trial() {
            self.compressor.try_predictors(id, coder, context, number_cache, number);
        }
        context.learn(id, coder, number_cache, number);
        Ok(())
    }
}

#[inline(always)]
pub fn roomy_after(roomy: u8, digits: i64) -> u8 {
    select_unpredictable(digits % 10 == 0, roomy + u8::from(digits != 0), 0)
}

/// Whether to stay with the guess's scale, at which the number has these digits.
#[inline(always)]
pub fn keeps_scale(track: &mut Track, shared: &Shared, predictor: Predictor, digits: i64) -> bool {
    track.roomy = roomy_after(track.roomy, digits);
    // With no guess to subtract, every zero at the end costs bits.
    let wastes = || digits != 0 && digits % if shared.regular.is_surely(true) { 10_000 } else { 100 } == 0;
    track.roomy < ROOMY && !(predictor == Predictor::Zero && wastes())
}

/// The number in another form than the `usual` one, in which it has the digits `fitted`, if any.
#[inline(never)]
pub fn reform(
    value: impl Fit,
    usual: Form,
    fitted: Option<i64>,
    track: &mut Track,
    statistics: &mut NumberStatistics,
) -> Number {
    let shortest = value.shortest(usual, &mut statistics.padded);
    let roomy = mem::take(&mut track.roomy) >= ROOMY;
    // The run has shown only that one zero is always there.
    let coarser = Form::new((usual.scale() - 1).max(Form::LEAST_SCALE), usual.style(), usual.width());
    match value.in_form(coarser) {
        Some(digits) if roomy && fitted.is_some() && shortest.form.scale() == coarser.scale() - 1 => {
            Number { digits, form: coarser }
        }
        _ => shortest,
    }
}
