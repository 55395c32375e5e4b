//! Chooses the form and the route of version 3's number, whether it stands alone or in a placeholder.

use core::mem;

use super::compressor::{Coders, Compressor};
use super::floats;
use super::forms::Fit;
use super::numbers::{ROOMY, keeps_scale, reform, roomy_after};
use super::predictors::{NumberStatistics, StringStatistics};
use crate::described::schema::tracking::ScopeId;
use crate::described::values::form::{Form, Number, Value, style};
use crate::described::values::history::Found;
use crate::described::values::number::Shared;
use crate::described::values::predictor::Setting;
use crate::described::values::quick;
use crate::described::values::quick::Offer;
use crate::described::values::track::Track;
use crate::described::values::tracked::{Miss, Retune, Series};
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

type Writing<'a> = Series<'a, NumberStatistics, StringStatistics>;

/// A value, as the quick way of writing numbers sees it.
pub struct Quick<V>(pub V);

impl<V: Fit> Offer<NumberStatistics> for Quick<V> {
    #[inline(always)]
    fn digits(&self, track: &Track, shared: &Shared) -> Option<i64> {
        self.0.digits(track.form, shared.grid)
    }

    #[inline(always)]
    fn admit(
        &self,
        (statistics, is_tracked): (&mut NumberStatistics, bool),
        track: &mut Track,
        miss: Option<i64>,
        put: impl FnOnce() -> bool,
    ) -> bool {
        let (wait, mut roomy) = (&mut statistics.wait[usize::from(is_tracked)], track.roomy);
        let suits = match miss {
            None => true,
            Some(_) if statistics.has_news => false,
            Some(_) if statistics.preferred != Form::INTEGER => track.form == statistics.preferred,
            Some(digits) => {
                roomy = roomy_after(roomy, digits);
                roomy < ROOMY && track.form.style() < style::DOUBLE
            }
        };
        let is_written = suits && *wait > 0 && put();
        if is_written {
            (*wait, track.roomy) = (*wait - 1, roomy);
        }
        is_written
    }
}

impl Coders<'_, '_> {
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn tracked_number(&mut self, id: u16, scope: ScopeId, value: impl Fit) -> Result<()> {
        if quick::write(self.wire, self.state, id, scope, Quick(value)) {
            Ok(())
        } else {
            self.any_number(id, scope, value)
        }
    }

    #[inline(never)]
    fn any_number(&mut self, id: u16, scope: ScopeId, value: impl Fit) -> Result<()> {
        let found = self.state.history.find(scope, id);
        let mut series =
            Series { state: self.state, id, known: if let Found::Known(track) = found { Some(track) } else { None } };
        write(self.wire, &mut series, self.compressor, value)?;
        if let Found::New(track) = found {
            series.start(track);
        }
        Ok(())
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn write(
    wire: &mut WireWriter<'_>,
    series: &mut Writing<'_>,
    compressor: &mut Compressor,
    value: impl Fit,
) -> Result<()> {
    let grid = series.state.numbers[series.id].shared.grid;
    let (evidence, &setting) = series.evidence();
    let (is_at_rest, guess) = (evidence.track.is_at_rest(&setting), setting.guess(&evidence));
    let fitted = value.digits(guess.form, grid);
    let mut number = guess;
    if fitted != Some(guess.digits) {
        number = write_miss(wire, series, compressor, value, (guess, setting), fitted)?;
    } else if is_at_rest {
        wire.step();
        series.rest(number);
        return Ok(());
    } else {
        series.write_hit(wire)?;
    }
    let wait = &mut series.state.numbers[series.id].side.wait[usize::from(series.known.is_some())];
    match wait.checked_sub(1) {
        Some(left) => *wait = left,
        None => compressor.try_settings(series, number, value.value()),
    }
    series.learn(number, setting.predictor);
    Ok(())
}

/// For a number that is not its guess, and has the digits `fitted` in the form of that.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
fn write_miss(
    wire: &mut WireWriter<'_>,
    series: &mut Writing<'_>,
    compressor: &mut Compressor,
    value: impl Fit,
    (guess, setting): (Number, Setting),
    fitted: Option<i64>,
) -> Result<Number> {
    let (id, is_tracked) = (series.id, series.known.is_some());
    let (track, shared, statistics, lists) = series.parts();
    let (mut retune, mut new_grid) = (None, None);
    if mem::take(&mut statistics.has_news) {
        (retune, new_grid) =
            compressor.trials.take_news(id, statistics, |form, grid| value.digits(form, grid).is_some());
    }
    let suits = |&digits: &i64| match statistics.preferred {
        Form::INTEGER => guess.form.style() < style::DOUBLE && keeps_scale(track, shared, setting.predictor, digits),
        preferred => guess.form == preferred && new_grid.is_none(),
    };
    let number = match fitted.filter(suits) {
        Some(digits) => Number { digits, ..guess },
        None => in_another_form(value, guess.form, new_grid.unwrap_or(shared.grid), track, statistics),
    };
    let (difference, is_plain) = (number.digits.wrapping_sub(guess.digits), retune.is_none() && new_grid.is_none());
    let folded = setting.fold(difference).filter(|_| number.form == guess.form);
    let rank = (shared.lists && is_plain && folded.is_none_or(|folded| folded > 8))
        .then(|| lists.rank_of(shared.recent, number));
    let miss = match (rank.flatten(), folded) {
        (Some(rank), _) if folded.is_none_or(|folded| 2 * (rank as u64) < folded) => Miss::Listed { rank },
        (_, Some(folded @ 1..)) if is_plain => Miss::Regular { folded },
        _ => {
            if number.form == guess.form && is_plain {
                let looser = compressor.trials.loosen(id, statistics, setting, difference);
                let (own, tracked) = if is_tracked { (None, looser) } else { (looser, None) };
                retune = looser.map(|_| Retune { own, tracked, lists: shared.lists });
            }
            Miss::Irregular { retune: retune.as_ref(), new_grid }
        }
    };
    series.write_miss(wire, guess, number, miss).map(|()| number)
}

/// The number in the form that its coder prefers, or else in one that holds it.
#[inline(never)]
fn in_another_form(
    value: impl Fit,
    usual: Form,
    grid: f64,
    track: &mut Track,
    statistics: &mut NumberStatistics,
) -> Number {
    let in_form = |form| Some(Number { digits: value.digits(form, grid)?, form });
    let is_float = matches!(value.value(), Value::F32(_) | Value::F64(_));
    let as_bits = in_form(floats::bits_form(value.value(), 0));
    if statistics.preferred != Form::INTEGER && is_float {
        let number = in_form(statistics.preferred);
        statistics.count_outlier(number.is_none());
        if let Some(number) = number.or(as_bits) {
            return number;
        }
    }
    let usual = if usual.style() < style::DOUBLE { usual } else { Form::INTEGER };
    let number = reform(value, usual, value.in_form(usual), track, statistics);
    match as_bits.filter(|_| !number.form.is_decimal()) {
        // A coder that starts with a long float is taken to have more of them.
        Some(bits) if statistics.round == [0; 2] => {
            statistics.preferred = bits.form;
            bits
        }
        Some(bits) => {
            statistics.count_outlier(true);
            bits
        }
        None => number,
    }
}
