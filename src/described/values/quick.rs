//! The usual cases of version 3's numbers, in code that makes no call: a guess from the track's own last values, and a
//! short difference. Each function changes nothing unless it succeeds, and `tracked.rs` then has the general way.

use core::mem;

use super::context::Context;
use super::form::Number;
use super::number::{NumberCoder, Shared};
use super::predictor::{Predictor, Setting};
use super::state::State;
use super::track::Track;
use crate::bits::MAX_RUN;
use crate::described::coding::size;
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;

/// Runs `code` on the track of the next number of coder `id`, with its setting, and lets all else learn the number.
/// `code` gives its digits, and whether it was at rest.
#[inline(always)]
fn with_track<N: Copy, P>(
    state: &mut State<N, P>,
    id: u16,
    scope: ScopeId,
    mut code: impl FnMut(&mut Track, &Setting, &Shared, (&mut N, bool)) -> Option<(i64, bool)>,
) -> Option<(Number, f64)> {
    let State { numbers, history, context, .. } = state;
    let NumberCoder { own, shared, side } = numbers.get_changed(id)?;
    if scope == UNTRACKED {
        return Some((
            follow(
                own,
                &shared.own,
                context,
                #[inline(always)]
                |track| code(track, &shared.own, shared, (side, false)),
            )?,
            shared.grid,
        ));
    }
    let (upcoming, track) = history.upcoming(scope, id)?;
    let number = follow(
        track,
        &shared.tracked,
        context,
        #[inline(always)]
        |track| code(track, &shared.tracked, shared, (side, true)),
    )?;
    shared.neighbour = mem::replace(upcoming, track.next);
    own.set_last(number);
    Some((number, shared.grid))
}

#[inline(always)]
fn follow(
    track: &mut Track,
    setting: &Setting,
    context: &mut Context,
    code: impl FnOnce(&mut Track) -> Option<(i64, bool)>,
) -> Option<Number> {
    (setting.predictor == Predictor::Last).then_some(())?;
    let (digits, is_at_rest) = code(track)?;
    let number = Number { digits, form: track.form };
    if !is_at_rest {
        track.follow(number);
        context.add_sibling(number, track.steps[0]);
    }
    Some(number)
}

impl Shared {
    /// Whether a number that is not its guess is taken to be regular, at the cost of one step.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        !self.lists && self.regular.is_surely(true)
    }
}

/// Gives the number, and the coder's grid.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn read(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16, scope: ScopeId) -> Option<(Number, f64)> {
    (!wire.is_due()).then_some(())?;
    with_track(
        state,
        id,
        scope,
        #[inline(always)]
        |track, setting, shared, _| {
            let mut folded = 0;
            if track.unrest == 0 {
                wire.step();
                if (track.steps[0] | track.steps[1]) == 0 {
                    return Some((track.digits, true));
                }
                track.note_hit();
            } else if track.credit > 0
                && wire.lanes.take_with(|window| (window >> 63 == 1).then_some(((), 1))).is_some()
            {
                track.note_hit();
            } else {
                let (asked, low_len) = (u32::from(track.credit > 0), track.difference.low_len());
                shared.is_plain().then_some(())?;
                // A window has one bit more than a run.
                let distance = wire.lanes.take_with(
                    #[inline(always)]
                    |window| size::parse(window << asked, low_len).map(|(distance, len)| (distance, len + asked)),
                )?;
                wire.step();
                track.difference.learn(distance);
                folded = distance + u64::from(asked);
                if folded == 0 { track.note_hit() } else { track.note_miss() }
            }
            Some((track.digits.wrapping_add(setting.trend(track)).wrapping_add(setting.unfold(folded)), false))
        },
    )
}

/// The same for a number that is at rest, as a key is.
#[inline(always)]
pub fn read_at_rest(
    wire: &mut WireReader<'_>,
    state: &mut State<(), ()>,
    id: u16,
    scope: ScopeId,
) -> Option<(Number, f64)> {
    (!wire.is_due()).then_some(())?;
    let read =
        with_track(state, id, scope, |track, setting, _, _| track.is_at_rest(setting).then_some((track.digits, true)));
    read.inspect(|_| wire.step())
}

/// The writer's part in a number that [`write`] tries.
pub trait Offer<N> {
    /// Its digits in the form of `track`, if it has any.
    fn digits(&self, track: &Track, shared: &Shared) -> Option<i64>;

    /// Whether it may go this way: as a hit, or as a `miss` with these digits. If so, and `put` says that it has written
    /// the number, the writer's statistics take it in.
    fn admit(&self, side: (&mut N, bool), track: &mut Track, miss: Option<i64>, put: impl FnOnce() -> bool) -> bool;
}

/// Says whether it has written the number.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn write<N: Copy, P>(
    wire: &mut WireWriter<'_>,
    state: &mut State<N, P>,
    id: u16,
    scope: ScopeId,
    offer: impl Offer<N>,
) -> bool {
    let written = with_track(
        state,
        id,
        scope,
        #[inline(always)]
        |track, setting, shared, side| {
            let digits = offer.digits(track, shared)?;
            if track.unrest == 0 && digits == track.digits && (track.steps[0] | track.steps[1]) == 0 {
                wire.step();
                return Some((digits, true));
            }
            let difference = digits.wrapping_sub(track.digits).wrapping_sub(setting.trend(track));
            let asked = track.is_asked();
            if difference == 0 && asked {
                let is_sure = track.unrest == 0;
                offer.admit(side, track, None, || is_sure || wire.lanes.try_put(1, 1)).then_some(())?;
                if is_sure {
                    wire.step();
                }
            } else {
                (track.unrest != 0 && shared.is_plain()).then_some(())?;
                let distance = setting.fold(difference)? - u64::from(asked);
                let (code, len) = size::code(distance, track.difference.low_len())?;
                let len = Some(len + u32::from(asked)).filter(|&len| len <= MAX_RUN)?;
                offer
                    .admit(side, track, (difference != 0).then_some(digits), || wire.lanes.try_put(code, len))
                    .then_some(())?;
                wire.step();
                track.difference.learn(distance);
            }
            if difference == 0 {
                track.note_hit()
            } else {
                track.note_miss()
            }
            Some((digits, false))
        },
    );
    written.is_some()
}
