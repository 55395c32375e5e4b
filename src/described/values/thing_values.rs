//! Version 3's flags and strings, where they belong to a thing: the thing's last one is the guess.

use core::mem;

use super::history::{Found, History};
use super::state::State;
use super::string::WORDS;
use super::track::owners;
use crate::described::coding::NONE;
use crate::described::coding::flag::{Flag, Uncertainty};
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::error::Result;

impl History {
    /// Runs `code` with the flag that the current thing has for `slot`, or with the slot's `own`.
    #[inline(always)]
    pub fn with_flag(
        &mut self,
        (scope, slot): (ScopeId, SlotId),
        own: &mut Flag,
        code: impl FnOnce(&mut Flag) -> Result<bool>,
    ) -> Result<bool> {
        let found = self.find(scope, owners::FLAG + slot);
        let answer = code(if let Found::Known(track) = found { &mut self.track_mut(track).exact } else { own })?;
        if let Found::New(track) = found {
            self.track_mut(track).exact = Flag::new(Uncertainty(own.uncertainty().0.min(1)), answer);
        }
        Ok(answer)
    }
}

/// A string coder that has been lent the last word of a thing, and its flag.
#[derive(Clone, Copy)]
pub struct Loan {
    coder: u16,
    found: Found,
    own_flag: Flag,
}

impl<N: Copy, P: Copy> State<N, P> {
    /// To be called before a string in `slot` that has a scope, and `end_tracked_string` after it.
    #[inline]
    pub fn begin_tracked_string(&mut self, (scope, slot): (ScopeId, SlotId), coder: u16) -> Loan {
        let (found, choice) =
            (self.history.find(scope, owners::STRING + slot), &mut self.strings[coder].choices[WORDS]);
        let loan = Loan { coder, found, own_flag: choice.exact };
        if let Found::Known(track) = found {
            let track = self.history.track_mut(track);
            (choice.last, choice.exact) = (track.digits as u16, track.exact);
        }
        self.context.scope = scope;
        loan
    }

    #[inline]
    pub fn end_tracked_string(&mut self, loan: Loan) {
        self.context.scope = UNTRACKED;
        let choice = &mut self.strings[loan.coder].choices[WORDS];
        let (track, exact) = match loan.found {
            Found::Known(track) => {
                // It may be constant for this thing, and still tell things apart.
                if choice.last != NONE {
                    self.context.add_key(choice.last);
                }
                (track, mem::replace(&mut choice.exact, loan.own_flag))
            }
            Found::New(track) => (track, Flag::new(Uncertainty(1), true)),
            Found::Nothing => return,
        };
        let track = self.history.track_mut(track);
        (track.digits, track.exact) = (choice.last.into(), exact);
    }
}
