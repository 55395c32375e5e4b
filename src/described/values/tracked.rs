//! Version 3's numbers. Each is guessed from the track of its thing if that has one, and else from its coder's own.

use super::form::Number;
use super::history::Found;
use super::number::{NumberCoder, RETUNE, Shared};
use super::predictor::{Evidence, Predictor, Setting};
use super::quick;
use super::state::{NumberLists, State};
use super::track::{Track, TrackId};
use crate::described::coding::size::Size;
use crate::described::schema::tracking::ScopeId;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::Result;

/// New settings, which hold from the next number on.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Retune {
    pub own: Option<Setting>,
    pub tracked: Option<Setting>,
    pub lists: bool,
}

/// How the writer has chosen to send a number that is not its guess.
#[derive(Clone, Copy)]
pub enum Miss<'a> {
    Listed {
        rank: usize,
    },
    /// In the form of the guess, at a difference that its setting has folded.
    Regular {
        folded: u64,
    },
    Irregular {
        retune: Option<&'a Retune>,
        new_grid: Option<f64>,
    },
}

impl Track {
    /// A number at rest is its last value again, teaches nothing, and is nobody's sibling.
    #[inline(always)]
    pub fn is_at_rest(&self, setting: &Setting) -> bool {
        self.unrest == 0 && (self.steps[0] | self.steps[1]) == 0 && setting.predictor == Predictor::Last
    }

    /// Whether a number starts with the answer to whether it is its guess.
    #[inline(always)]
    pub fn is_asked(&self) -> bool {
        self.unrest == 0 || self.credit > 0
    }
}

/// The number coder `id`, with the track from which its next number is guessed: that of `known`, or its own.
pub struct Series<'a, N, P> {
    pub state: &'a mut State<N, P>,
    pub id: u16,
    pub known: Option<TrackId>,
}

impl<N: Copy, P> Series<'_, N, P> {
    #[inline(always)]
    pub fn evidence(&self) -> (Evidence<'_>, &Setting) {
        let State { numbers, history, context, number_cache: cache, .. } = &*self.state;
        let (NumberCoder { own, shared, .. }, tracks) = (&numbers[self.id], history.tracks());
        let (track, setting) = match self.known {
            Some(track) => (&tracks[usize::from(track)], &shared.tracked),
            None => (own, &shared.own),
        };
        (
            Evidence {
                coder: self.id,
                track,
                own,
                follower: numbers.get(self.id + 1).map(|next| &next.own),
                tracks,
                neighbour: shared.neighbour,
                context,
                cache,
            },
            setting,
        )
    }

    #[inline(always)]
    pub fn parts(&mut self) -> (&mut Track, &mut Shared, &mut N, &mut NumberLists) {
        let State { numbers, history, number_lists, .. } = &mut *self.state;
        let NumberCoder { own, shared, side } = &mut numbers[self.id];
        (self.known.map_or(own, |track| history.track_mut(track)), shared, side, number_lists)
    }

    /// Takes in a number that was at rest.
    #[inline(always)]
    pub fn rest(&mut self, number: Number) {
        if let Some(track) = self.known {
            let coder = &mut self.state.numbers[self.id];
            coder.own.set_last(number);
            coder.shared.neighbour = track;
        }
    }

    /// Takes in any other, which was guessed by `predictor`.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn learn(&mut self, number: Number, predictor: Predictor) {
        let State { numbers, history, context, number_cache, .. } = &mut *self.state;
        let NumberCoder { own, shared, .. } = &mut numbers[self.id];
        let track = match self.known {
            Some(track) => {
                own.set_last(number);
                shared.neighbour = track;
                history.track_mut(track)
            }
            None => own,
        };
        track.follow(number);
        context.add_number((self.id, predictor), number_cache, number, track.steps[0]);
    }

    /// Starts the track of a thing with its first number, and with the habits of the thing before it.
    #[inline(never)]
    pub fn start(&mut self, new: TrackId) {
        let NumberCoder { own, shared, .. } = &mut self.state.numbers[self.id];
        let neighbour = *self.state.history.track_mut(shared.neighbour);
        shared.typical.blend(neighbour.difference);
        shared.neighbour = new;
        let track = self.state.history.track_mut(new);
        track.set_last(own.last());
        (track.unrest, track.credit) = (neighbour.unrest, neighbour.credit);
        track.difference = Size::like(shared.typical);
    }

    /// Writes that the number is its guess.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn write_hit(&mut self, wire: &mut WireWriter<'_>) -> Result<()> {
        let (track, shared, ..) = self.parts();
        if track.unrest == 0 {
            wire.step();
        } else if track.credit > 0 {
            wire.lanes.put_bit(true)?;
        } else {
            if shared.lists {
                wire.put_flag(&mut shared.listed, false)?;
            }
            wire.put_flag(&mut shared.regular, true)?;

            track.difference.write(&mut wire.lanes, 0)?;
        }
        track.note_hit();
        Ok(())
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn write_miss(
        &mut self,
        wire: &mut WireWriter<'_>,
        guess: Number,
        number: Number,
        miss: Miss<'_>,
    ) -> Result<()> {
        let (track, shared, _, lists) = self.parts();
        let asked = track.is_asked();
        if track.unrest == 0 {
            wire.put_rare(true)?;
        } else if asked {
            wire.lanes.put_bit(false)?;
        }
        track.note_miss();
        if let Miss::Listed { rank } = miss {
            return shared.write_listed(wire, lists, rank);
        } else if shared.lists {
            wire.put_flag(&mut shared.listed, false)?;
            lists.push(&mut shared.recent, number);
        }
        wire.put_flag(&mut shared.regular, matches!(miss, Miss::Regular { .. }))?;
        match miss {
            Miss::Regular { folded } => track.difference.write(&mut wire.lanes, folded - u64::from(asked)),
            Miss::Irregular { retune, new_grid } => {
                write_irregular(wire, (track, shared), (guess, number), retune, new_grid)
            }
            Miss::Listed { .. } => Ok(()),
        }
    }
}

#[inline(never)]
fn write_irregular(
    wire: &mut WireWriter<'_>,
    (track, shared): (&mut Track, &mut Shared),
    (guess, number): (Number, Number),
    retune: Option<&Retune>,
    new_grid: Option<f64>,
) -> Result<()> {
    if let Some(retune) = retune {
        wire.lanes.put_unsigned(RETUNE)?;
        for setting in [retune.own, retune.tracked] {
            wire.lanes.put_bit(setting.is_some())?;
            setting.map_or(Ok(()), |setting| setting.write(&mut wire.lanes))?;
        }
        wire.lanes.put_bit(retune.lists)?;
        retune.apply(track, shared);
    }
    shared.write_form(wire, number.form, new_grid)?;
    let difference = number.digits.wrapping_sub(guess.rebased(number.form));
    wire.put_flag(&mut track.negative, difference < 0)?;
    shared.irregular.write(&mut wire.lanes, difference.unsigned_abs())
}

#[inline(never)]
fn read_irregular(wire: &mut WireReader<'_>, track: &mut Track, shared: &mut Shared, guess: Number) -> Result<Number> {
    let mut code = wire.lanes.take_unsigned()?;
    if code == RETUNE {
        let mut setting = || wire.lanes.take_bit()?.then(|| Setting::read(wire)).transpose();
        Retune { own: setting()?, tracked: setting()?, lists: wire.lanes.take_bit()? }.apply(track, shared);
        code = wire.lanes.take_unsigned()?;
    }
    let form = shared.read_form(wire, code)?;
    let (negative, distance) = (wire.take_flag(&mut track.negative)?, shared.irregular.read(&mut wire.lanes)? as i64);
    let difference = if negative { distance.wrapping_neg() } else { distance };
    Ok(Number { digits: guess.rebased(form).wrapping_add(difference), form })
}

impl Retune {
    fn apply(&self, track: &mut Track, shared: &mut Shared) {
        (shared.own, shared.tracked) = (self.own.unwrap_or(shared.own), self.tracked.unwrap_or(shared.tracked));
        (shared.lists, track.difference) = (self.lists, Size::like(track.difference));
    }
}

#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub fn read(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16, scope: ScopeId) -> Result<Number> {
    match quick::read(wire, state, id, scope) {
        Some((number, _)) => Ok(number),
        None => read_any(wire, state, id, scope),
    }
}

#[inline(never)]
pub fn read_any(wire: &mut WireReader<'_>, state: &mut State<(), ()>, id: u16, scope: ScopeId) -> Result<Number> {
    let new = match state.history.find(scope, id) {
        Found::Known(track) => return Series { state, id, known: Some(track) }.read(wire),
        Found::New(track) => Some(track),
        Found::Nothing => None,
    };
    let mut series = Series { state, id, known: None };
    let number = series.read(wire)?;
    new.into_iter().for_each(|track| series.start(track));
    Ok(number)
}

impl Series<'_, (), ()> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, wire: &mut WireReader<'_>) -> Result<Number> {
        let (evidence, &setting) = self.evidence();
        if evidence.track.is_at_rest(&setting) && !wire.is_due() {
            let number = evidence.track.last();
            wire.step();
            self.rest(number);
            return Ok(number);
        }
        let mut number = setting.guess(&evidence);
        let (track, shared, (), lists) = self.parts();
        let asked = track.is_asked();
        if if track.unrest == 0 { !wire.take_rare()? } else { asked && wire.lanes.take_bit()? } {
            track.note_hit();
        } else if shared.lists && wire.take_flag(&mut shared.listed)? {
            track.note_miss();
            number = shared.read_listed(wire, lists)?;
        } else {
            let (listing, mut is_miss) = (shared.lists, true);
            if wire.take_flag(&mut shared.regular)? {
                // A number that is known not to be its guess counts from 1.
                let folded = track.difference.read(&mut wire.lanes)?.wrapping_add(asked.into());
                number.digits = number.digits.wrapping_add(setting.unfold(folded));
                is_miss = folded != 0;
            } else {
                number = read_irregular(wire, track, shared, number)?;
            }
            if is_miss {
                track.note_miss()
            } else {
                track.note_hit()
            }
            if listing && is_miss {
                lists.push(&mut shared.recent, number);
            }
        }
        self.learn(number, setting.predictor);
        Ok(number)
    }
}
