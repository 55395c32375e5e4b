//! Version 3's memory of things: whatever a stream talks about again and again, such as a ship or a price level.
//!
//! A thing has a track for each coder that has had a value for it, and knows the thing that came after it last time.
//! A scope walks along that chain, and a key can send it elsewhere.

pub mod pool;
pub mod selection;
mod sweep;

use alloc::vec::Vec;
use core::mem;

use self::pool::{ByteSamples, Pool, Sample};
use self::selection::Selector;
use super::track::{Track, TrackId, owners};
use crate::described::coding::NONE;
use crate::described::coding::flag::{Flag, Uncertainty};
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::{ScopeId, Tracking, UNTRACKED};

pub const MAX_THINGS: usize = 32_000;
pub const MAX_TRACKS: usize = 64_000;
const MAX_TRACKS_OF_A_THING: usize = 256;

/// Things are numbered from 0 in the order of their creation. `NONE` is no thing.
pub type ThingId = u16;

/// No thing has this track, and no coder owns it. It ends a search without a test of its own.
pub const NO_TRACK: TrackId = 0;

#[derive(Clone, Copy)]
pub struct Thing {
    pub next: ThingId,
    /// Where its ring of tracks starts.
    track: TrackId,
    /// Whether a key selects `next` after it.
    follows: Flag,
    /// For the writer alone: the hash of its key, or 0.
    pub name: u32,
    /// The last message in which it was current.
    seen: u64,
}

#[derive(Clone, Copy)]
struct Scope {
    current: ThingId,
    /// The thing that was current before it, or the last one if `current` is none.
    previous: ThingId,
    /// The track of `current` that is likely to be wanted next.
    upcoming: TrackId,
    /// Whether `current` was reached along the chain, and no key has confirmed it yet.
    is_presumed: bool,
    /// What stands before the first element of a list that belongs to no thing.
    home: ThingId,
    selector: Selector,
}

impl Default for Scope {
    fn default() -> Self {
        Self {
            current: NONE,
            previous: NONE,
            upcoming: NO_TRACK,
            is_presumed: false,
            home: NONE,
            selector: Selector::default(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Found {
    Known(TrackId),
    New(TrackId),
    /// There is no current thing, or no room.
    Nothing,
}

/// It holds nothing until a slot is tracked.
#[derive(Clone, Default)]
pub struct History {
    things: Vec<Thing>,
    tracks: Vec<Track>,
    scopes: Vec<Scope>,
    /// For each slot that has had an array or a blob outside any thing: the thing that keeps the last one.
    homes: Vec<(SlotId, ThingId)>,
    pub arrays: Pool<Sample, { 1 << 17 }>,
    pub blobs: Pool<ByteSamples, { 1 << 14 }>,
    calendar: sweep::Calendar,
}

impl History {
    pub fn clear(&mut self) {
        self.things.clear();
        self.tracks.clear();
        self.scopes.clear();
        self.homes.clear();
        self.arrays.clear();
        self.blobs.clear();
        self.calendar = sweep::Calendar::default();
    }

    pub fn capacity(&self) -> usize {
        let things = self.things.capacity() * size_of::<Thing>() + self.tracks.capacity() * size_of::<Track>();
        things + self.arrays.capacity() + self.blobs.capacity()
    }

    #[inline(always)]
    pub fn things(&self) -> &[Thing] {
        &self.things
    }

    #[inline(always)]
    pub fn set_name(&mut self, thing: ThingId, name: u32) {
        self.things[usize::from(thing)].name = name;
    }

    #[inline(always)]
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    #[inline(always)]
    pub fn track_mut(&mut self, track: TrackId) -> &mut Track {
        &mut self.tracks[usize::from(track)]
    }

    #[inline(always)]
    pub fn current(&self, scope: ScopeId) -> ThingId {
        self.scopes.get(usize::from(scope)).map_or(NONE, |scope| scope.current)
    }

    #[inline(always)]
    fn scope(&mut self, scope: ScopeId) -> &mut Scope {
        if self.scopes.len() <= scope.into() {
            self.add_scopes(scope);
        }
        &mut self.scopes[usize::from(scope)]
    }

    #[cold]
    fn add_scopes(&mut self, last: ScopeId) {
        self.scopes.resize(usize::from(last) + 1, Scope::default());
    }

    /// The track that `owner` has in the current thing of `scope`.
    #[inline(always)]
    pub fn find(&mut self, scope: ScopeId, owner: u16) -> Found {
        if scope == UNTRACKED {
            return Found::Nothing;
        } else if let Some((upcoming, track)) = self.upcoming(scope, owner) {
            return Found::Known(mem::replace(upcoming, track.next));
        }
        self.find_out_of_turn(scope, owner)
    }

    /// The same, if it is the next of its ring. Whoever uses it moves the scope's place in the ring to its `next`.
    #[inline(always)]
    pub fn upcoming(&mut self, scope: ScopeId, owner: u16) -> Option<(&mut TrackId, &mut Track)> {
        let upcoming = &mut self.scopes.get_mut(usize::from(scope))?.upcoming;
        self.tracks.get_mut(usize::from(*upcoming)).filter(|track| track.owner == owner).map(|track| (upcoming, track))
    }

    #[inline(never)]
    fn find_out_of_turn(&mut self, scope: ScopeId, owner: u16) -> Found {
        let Scope { current, upcoming, .. } = *self.scope(scope);
        let found = self.search(current, upcoming, owner);
        if let Found::Known(track) | Found::New(track) = found {
            self.scope(scope).upcoming = self.tracks[usize::from(track)].next;
        }
        found
    }

    /// Goes round the ring of `thing` from `start`, and puts a new track before that if `owner` has none.
    fn search(&mut self, thing: ThingId, start: TrackId, owner: u16) -> Found {
        let Some(thing) = self.things.get_mut(usize::from(thing)) else { return Found::Nothing };
        let start = if start == NO_TRACK { thing.track } else { start };
        let (mut last, mut at, mut count) = (NO_TRACK, start, 0);
        while at != NO_TRACK && (at != start || count == 0) {
            if self.tracks[usize::from(at)].owner == owner {
                return Found::Known(at);
            }
            (last, at, count) = (at, self.tracks[usize::from(at)].next, count + 1);
        }
        if count == MAX_TRACKS_OF_A_THING {
            return Found::Nothing;
        }
        self.calendar.count_request(1);
        if self.tracks.len() > MAX_TRACKS {
            return Found::Nothing;
        }
        let new = self.tracks.len() as TrackId;
        self.tracks.push(Track { owner, next: if count == 0 { new } else { start }, ..Track::default() });
        if count == 0 {
            thing.track = new
        } else {
            self.tracks[usize::from(last)].next = new
        }
        Found::New(new)
    }

    /// The track for an array or a blob in `slot`: in the current thing of `scope`, or else in a thing of the slot's own.
    pub fn find_or_home(&mut self, scope: ScopeId, slot: SlotId, kind: u16) -> Option<TrackId> {
        let found = if scope == UNTRACKED {
            let place = self.homes.binary_search_by_key(&slot, |&(slot, _)| slot).unwrap_or_else(|place| {
                self.homes.insert(place, (slot, NONE));
                place
            });
            self.homes[place].1 = self.revisit(self.homes[place].1);
            self.search(self.homes[place].1, NO_TRACK, kind + slot)
        } else {
            self.find(scope, kind + slot)
        };
        match found {
            Found::Known(track) | Found::New(track) => Some(track),
            Found::Nothing => None,
        }
    }

    /// `thing`, now seen, or a new one if it is none and there is room.
    fn revisit(&mut self, thing: ThingId) -> ThingId {
        match self.things.get_mut(usize::from(thing)) {
            Some(known) => known.seen = self.calendar.message,
            None => return self.add_thing(NONE, NONE),
        }
        thing
    }

    /// Adds a thing between `previous` and `next`, if there is room.
    #[inline(never)]
    fn add_thing(&mut self, previous: ThingId, next: ThingId) -> ThingId {
        self.calendar.count_request(1);
        if self.things.len() == MAX_THINGS {
            return NONE;
        } else if self.tracks.is_empty() {
            self.tracks.push(Track::default());
        }
        let (new, mut follows) = (self.things.len() as ThingId, Flag::new(Uncertainty(1), true));
        if let Some(previous) = self.things.get_mut(usize::from(previous)) {
            (previous.next, follows) = (new, previous.follows);
        }
        self.things.push(Thing { next, track: NO_TRACK, follows, name: 0, seen: self.calendar.message });
        new
    }

    /// Makes `thing` the current one of `scope`, which exists.
    #[inline(always)]
    fn enter(&mut self, scope: ScopeId, thing: ThingId) {
        let scope = &mut self.scopes[usize::from(scope)];
        scope.current = thing;
        scope.upcoming = self.things.get_mut(usize::from(thing)).map_or(NO_TRACK, |thing| {
            thing.seen = self.calendar.message;
            thing.track
        });
    }

    /// Leaves the current thing of `scope` behind, and returns it with the one that is expected next.
    #[inline(always)]
    fn leave(&mut self, scope: ScopeId) -> (ThingId, ThingId) {
        let scope = self.scope(scope);
        let left = if scope.current == NONE { scope.previous } else { scope.current };
        scope.previous = left;
        (left, self.things.get(usize::from(left)).map_or(NONE, |thing| thing.next))
    }

    /// Before each element of a list.
    #[inline]
    pub fn advance(&mut self, id: ScopeId) {
        if let Some(scope) = self.scopes.get_mut(usize::from(id))
            && let Some(&Thing { next, .. }) = self.things.get(usize::from(scope.current))
            && let Some(thing) = self.things.get_mut(usize::from(next))
        {
            thing.seen = self.calendar.message;
            (scope.previous, scope.current, scope.upcoming, scope.is_presumed) =
                (scope.current, next, thing.track, true);
        } else {
            self.advance_slowly(id);
        }
    }

    #[inline(never)]
    fn advance_slowly(&mut self, scope: ScopeId) {
        let (left, next) = self.leave(scope);
        let next = if next == NONE { self.add_thing(left, NONE) } else { next };
        self.enter(scope, next);
        self.scopes[usize::from(scope)].is_presumed = true;
    }

    /// Before the elements of a list in `slot`. Each thing that has such a list has its own chain of elements.
    pub fn begin_list(&mut self, slot: SlotId, Tracking { scope: outer, elements, .. }: Tracking) {
        let head = match self.find(outer, owners::FIRST_ELEMENT + slot) {
            Found::Nothing => {
                let home = self.scope(elements).home;
                self.scope(elements).home = self.revisit(home);
                self.scope(elements).home
            }
            found @ (Found::Known(track) | Found::New(track)) => {
                let head = if let Found::New(_) = found { NONE } else { self.track_mut(track).digits as ThingId };
                let head = self.revisit(head);
                self.track_mut(track).digits = head.into();
                head
            }
        };
        let scope = self.scope(elements);
        (scope.current, scope.previous, scope.upcoming, scope.is_presumed) = (NONE, head, NO_TRACK, false);
    }
}
