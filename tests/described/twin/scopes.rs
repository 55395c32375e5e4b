//! How a scope of version 3 moves from thing to thing: by a key, or by the position in a list.

use super::history::Owner;
use super::input::{Flag, Size};
use super::{Twin, require};

#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub current: Option<usize>,
    pub previous: Option<usize>,
    pub home: Option<usize>,
    presumed: bool,
    same: Flag,
    new: Flag,
    ahead: Flag,
    skip: Size,
    which: Size,
    centre: i128,
}

impl Twin {
    pub(super) fn scope(&mut self, scope: u8) -> &mut Scope {
        self.learned.history.scopes.entry(scope).or_default()
    }

    /// What follows the kind 27.
    pub(super) fn declare(&mut self, s: usize) -> Option<()> {
        let (slot, lane) = (&mut self.slots[s], &mut self.input.lane);
        slot.scope = lane.unsigned()?.try_into().ok()?;
        slot.is_key = lane.bit()?;
        slot.elements = lane.unsigned()?.try_into().ok()?;
        require(!slot.is_key || slot.scope != 0)
    }

    fn enter(&mut self, scope: u8, x: Option<usize>) {
        self.scope(scope).current = x;
        if let Some(x) = x {
            self.learned.history.things[x].seen = self.learned.history.now;
        }
    }

    fn leave(&mut self, scope: u8) -> Option<usize> {
        let scope = self.scope(scope);
        scope.previous = scope.current.or(scope.previous);
        let previous = scope.previous?;
        self.learned.history.things[previous].next
    }

    pub(super) fn begin(&mut self, scope: u8, s: usize) {
        let t = self.find(self.slots[s].scope, Owner::Head(s));
        self.uses("head of a list", t.case());
        let previous = if let Some(t) = t.place() {
            let head = self.learned.history.track(t).head;
            let head = self.visit(head);
            self.learned.history.track(t).head = head;
            head
        } else {
            let home = self.scope(scope).home;
            let home = self.visit(home);
            self.scope(scope).home = home;
            home
        };
        let scope = self.scope(scope);
        (scope.previous, scope.current, scope.presumed) = (previous, None, false);
    }

    pub(super) fn advance(&mut self, scope: u8) {
        let next = self.leave(scope);
        self.uses("advance adds a thing", next.is_none());
        let previous = self.scope(scope).previous;
        let x = next.or_else(|| self.add(previous, None));
        self.enter(scope, x);
        self.scope(scope).presumed = true;
    }

    pub(super) fn select_if_key(&mut self, s: usize) -> Option<()> {
        if !self.slots[s].is_key {
            return Some(());
        }
        let scope = self.slots[s].scope;
        let in_list = std::mem::take(&mut self.scope(scope).presumed);
        let e = if in_list { self.scope(scope).current } else { self.leave(scope) };
        let mut state = *self.scope(scope);
        let p = state.previous;
        let (case, x) = self.select(&mut state, in_list, p, p.and(e))?;
        self.uses(if in_list { "select in a list" } else { "select" }, case);
        *self.scope(scope) = state;
        self.enter(scope, x);
        Some(())
    }

    /// Says which case it was, and the thing to enter.
    fn select(
        &mut self,
        scope: &mut Scope,
        in_list: bool,
        p: Option<usize>,
        e: Option<usize>,
    ) -> Option<(u64, Option<usize>)> {
        if !in_list && p.is_some() && self.input.flag(&mut scope.same)? {
            return Some((0, p));
        }
        if e.is_some() && self.input.flag(&mut self.learned.history.things[p?].follows)? {
            return Some((1, e));
        }
        let (case, x) = if self.input.flag(&mut scope.new)? {
            (2, self.add(p, e))
        } else if e.is_some() && self.input.flag(&mut scope.ahead)? {
            let skip = self.input.size(&mut scope.skip).filter(|&skip| skip < 16)?;
            (3, Some((0..=skip).try_fold(e?, |x, _| self.learned.history.things[x].next)?))
        } else {
            let which = i128::from(self.input.size(&mut scope.which)?);
            let d = if which % 2 == 0 { which / 2 } else { -(which + 1) / 2 };
            let x = usize::try_from(scope.centre / 8 + d).ok().filter(|&x| x < self.learned.history.things.len())?;
            scope.centre += d;
            (4, Some(x))
        };
        if let (Some(p), Some(_)) = (p, x) {
            self.learned.history.things[p].next = x;
        }
        Some((case, x))
    }
}
