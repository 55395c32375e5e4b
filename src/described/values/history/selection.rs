//! How a key says which thing its scope turns to. The reader needs no index of keys: the writer names the thing.

use core::mem;

use super::{History, Thing, ThingId};
use crate::described::coding::NONE;
use crate::described::coding::flag::Flag;
use crate::described::coding::size::{Size, unzigzag, zigzag};
use crate::described::schema::tracking::ScopeId;
use crate::described::wire::reader::WireReader;
use crate::described::wire::writer::WireWriter;
use crate::error::{Result, error};

/// The most things that a selection can pass over along the chain.
pub const FURTHEST_AHEAD: u64 = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    /// The current thing again.
    Same,
    /// The thing that came next last time.
    Expected,
    New,
    /// So many things further on, as when some have left a list.
    Ahead(u64),
    Numbered(ThingId),
}

#[derive(Clone, Copy, Default)]
pub struct Selector {
    is_same: Flag,
    is_new: Flag,
    is_ahead: Flag,
    ahead: Size,
    number: Size,
    /// In eighths: a running mean of the things that were selected by number. Numbers are sent as their distance from
    /// it, so that other things, however many, make them no longer.
    centre: i32,
}

impl Selector {
    fn write_number(&mut self, wire: &mut WireWriter<'_>, thing: ThingId) -> Result<()> {
        let distance = i32::from(thing) - (self.centre >> 3);
        self.centre += distance;
        self.number.write(&mut wire.lanes, zigzag(distance as u64))
    }

    /// `NONE` if the distance leads to no thing's number.
    fn read_number(&mut self, wire: &mut WireReader<'_>) -> Result<ThingId> {
        let distance = unzigzag(self.number.read(&mut wire.lanes)?) as i64;
        let Ok(thing) = ThingId::try_from(distance.saturating_add((self.centre >> 3).into())) else { return Ok(NONE) };
        self.centre += distance as i32;
        Ok(thing)
    }
}

/// A selection that is due.
#[derive(Clone, Copy)]
pub struct Turn {
    scope: ScopeId,
    pub previous: ThingId,
    /// Whether the key is that of an element of a list, whose thing has been presumed.
    pub is_in_list: bool,
    /// `NONE` if no thing is expected. There is then no question about it.
    pub expected: ThingId,
}

impl Turn {
    #[inline(always)]
    pub fn may_stay(self) -> bool {
        !self.is_in_list && self.previous != NONE
    }
}

impl History {
    #[inline(always)]
    pub fn begin_selection(&mut self, scope: ScopeId) -> Turn {
        let state = self.scope(scope);
        let is_in_list = mem::take(&mut state.is_presumed);
        let (previous, expected) = if is_in_list { (state.previous, state.current) } else { self.leave(scope) };
        Turn { scope, previous, is_in_list, expected: if previous == NONE { NONE } else { expected } }
    }

    #[inline(always)]
    pub fn write_selection(&mut self, wire: &mut WireWriter<'_>, turn: Turn, selection: Selection) -> Result<()> {
        if turn.may_stay()
            && wire
                .put_flag(&mut self.scopes[usize::from(turn.scope)].selector.is_same, selection == Selection::Same)?
        {
            self.enter(turn.scope, turn.previous);
            return Ok(());
        }
        if turn.expected != NONE
            && wire.put_flag(&mut self.things[usize::from(turn.previous)].follows, selection == Selection::Expected)?
        {
            self.enter(turn.scope, turn.expected);
            return Ok(());
        }
        let selector = &mut self.scopes[usize::from(turn.scope)].selector;
        if !wire.put_flag(&mut selector.is_new, selection == Selection::New)? && turn.expected != NONE {
            wire.put_flag(&mut selector.is_ahead, matches!(selection, Selection::Ahead(_)))?;
        }
        match selection {
            Selection::Ahead(count) => selector.ahead.write(&mut wire.lanes, count - 1)?,
            Selection::Numbered(thing) => selector.write_number(wire, thing)?,
            Selection::Same | Selection::Expected | Selection::New => {}
        }
        self.turn_to(turn, selection).ok_or_else(|| error!(InvalidValue, "a key selects no thing"))
    }

    /// Selects the thing that has been presumed for an element of a list, if that is taken for granted.
    #[inline(always)]
    pub fn confirm(&mut self, scope: ScopeId, is_right: impl FnOnce(&Thing) -> bool) -> Option<()> {
        let scope = self.scopes.get_mut(usize::from(scope)).filter(|scope| scope.is_presumed)?;
        let (previous, current) =
            (self.things.get(usize::from(scope.previous))?, self.things.get(usize::from(scope.current))?);
        (previous.follows.is_surely(true) && is_right(current)).then(|| {
            scope.is_presumed = false;
            // As the slow path does, which the other end may be taking. Otherwise their sweeps could differ.
            self.things[usize::from(scope.current)].seen = self.calendar.message;
        })
    }

    /// Reads a selection if it only [confirms](Self::confirm), and says whether it did.
    #[inline(always)]
    pub fn read_confirmation(&mut self, wire: &mut WireReader<'_>, scope: ScopeId) -> bool {
        !wire.is_due() && self.confirm(scope, |_| true).map(|()| wire.step()).is_some()
    }

    #[inline(always)]
    pub fn read_selection(&mut self, wire: &mut WireReader<'_>, scope: ScopeId) -> Result<()> {
        if self.read_confirmation(wire, scope) { Ok(()) } else { self.read_any_selection(wire, scope) }
    }

    #[inline(never)]
    fn read_any_selection(&mut self, wire: &mut WireReader<'_>, scope: ScopeId) -> Result<()> {
        let turn = self.begin_selection(scope);
        if turn.may_stay() && wire.take_flag(&mut self.scopes[usize::from(scope)].selector.is_same)? {
            self.enter(scope, turn.previous);
            return Ok(());
        }
        if turn.expected != NONE && wire.take_flag(&mut self.things[usize::from(turn.previous)].follows)? {
            self.enter(scope, turn.expected);
            return Ok(());
        }
        let selector = &mut self.scopes[usize::from(scope)].selector;
        let selection = if wire.take_flag(&mut selector.is_new)? {
            Selection::New
        } else if turn.expected != NONE && wire.take_flag(&mut selector.is_ahead)? {
            Selection::Ahead(selector.ahead.read(&mut wire.lanes)?.saturating_add(1))
        } else {
            Selection::Numbered(selector.read_number(wire)?)
        };
        self.turn_to(turn, selection).ok_or_else(|| wire.malformed("a key refers to history that is not there"))
    }

    /// The things along the chain, from the one after `thing`.
    #[inline]
    pub fn after(&self, thing: ThingId) -> impl Iterator<Item = ThingId> {
        let next =
            |thing: &ThingId| self.things.get(usize::from(*thing)).map(|thing| thing.next).filter(|&next| next != NONE);
        core::iter::successors(next(&thing), next).take(FURTHEST_AHEAD as usize)
    }

    #[inline]
    fn turn_to(&mut self, turn: Turn, selection: Selection) -> Option<()> {
        let thing = match selection {
            Selection::Same => turn.previous,
            Selection::Expected => turn.expected,
            Selection::New => self.add_thing(turn.previous, turn.expected),
            Selection::Ahead(count) => self.after(turn.expected).nth(usize::try_from(count - 1).ok()?)?,
            Selection::Numbered(thing) => self.things.get(usize::from(thing)).map(|_| thing)?,
        };
        if let Some(previous) = self.things.get_mut(usize::from(turn.previous))
            && thing != NONE
        {
            previous.next = thing;
        }
        self.enter(turn.scope, thing);
        Some(())
    }
}
