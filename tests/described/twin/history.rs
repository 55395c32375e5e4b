//! The history of version 3: things, their tracks, the pools and sweeps.

use std::collections::BTreeMap;

use super::Twin;
use super::arrays::{ArrayCoder, Element};
use super::blobs::Position;
use super::input::Flag;
use super::scopes::Scope;
use super::tracked_numbers::NumberTrack;

const MAX_THINGS: usize = 32_000;
const MAX_TRACKS: usize = 64_000;
const MAX_TRACKS_OF_A_THING: usize = 256;

/// A number coder, or else a part of a slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    Number(usize),
    Flag(usize),
    String(usize),
    Head(usize),
    Array(usize),
    Blob(usize),
}

/// A track uses only the fields for its kind of owner.
#[derive(Clone, Default)]
pub struct Track {
    pub number: NumberTrack,
    pub flag: Flag,
    pub word: Option<usize>,
    pub head: Option<usize>,
    pub elements: Vec<Element>,
    pub positions: Vec<Position>,
    pub age: u64,
    room: usize,
}

/// Where a track is: its thing and its owner.
pub type Place = (usize, Owner);

#[derive(Clone, Copy)]
pub enum Found {
    Nothing,
    Known(Place),
    New(Place),
}

impl Found {
    pub fn place(self) -> Option<Place> {
        match self {
            Self::Nothing => None,
            Self::Known(place) | Self::New(place) => Some(place),
        }
    }

    pub fn case(self) -> u64 {
        match self {
            Self::Nothing => 0,
            Self::Known(_) => 1,
            Self::New(_) => 2,
        }
    }
}

#[derive(Clone)]
pub struct Thing {
    pub next: Option<usize>,
    pub follows: Flag,
    pub seen: u64,
    tracks: BTreeMap<Owner, Box<Track>>,
}

#[derive(Clone, Copy, Default)]
struct Pool {
    used: usize,
    refused: bool,
}

const ARRAYS: usize = 0;
const BLOBS: usize = 1;
const POOL_SIZES: [usize; 2] = [131_072, 16_384];

fn pool_of(owner: Owner) -> usize {
    if matches!(owner, Owner::Blob(_)) { BLOBS } else { ARRAYS }
}

#[derive(Clone, Default)]
pub struct History {
    pub things: Vec<Thing>,
    pub scopes: BTreeMap<u8, Scope>,
    /// By slot.
    pub array_coders: BTreeMap<usize, ArrayCoder>,
    homes: BTreeMap<usize, Option<usize>>,
    tracks: usize,
    pools: [Pool; 2],
    pub now: u64,
    horizon: u64,
    requests: usize,
}

impl History {
    pub fn track(&mut self, (thing, owner): Place) -> &mut Track {
        self.things[thing].tracks.get_mut(&owner).expect("a track stays until the next message")
    }

    /// Drops the things that were last seen before `time`.
    fn drop_things(&mut self, time: u64) {
        let mut unused = 0..;
        let numbers: Vec<_> = self.things.iter().map(|thing| (thing.seen >= time).then(|| unused.next())?).collect();
        let renumber = |link: &mut Option<usize>| *link = link.and_then(|thing| numbers[thing]);

        self.things.retain(|thing| thing.seen >= time);
        self.homes.values_mut().for_each(renumber);
        for scope in self.scopes.values_mut() {
            [&mut scope.current, &mut scope.previous, &mut scope.home].into_iter().for_each(renumber);
        }
        (self.tracks, self.pools) = Default::default();
        for thing in &mut self.things {
            renumber(&mut thing.next);
            for (&owner, track) in &mut thing.tracks {
                renumber(&mut track.head);
                self.tracks += 1;
                self.pools[pool_of(owner)].used += track.room;
            }
        }
    }
}

impl Twin {
    pub(super) fn add(&mut self, p: Option<usize>, next: Option<usize>) -> Option<usize> {
        self.uses("things are full", self.learned.history.things.len() == MAX_THINGS);
        let History { things, requests, now, .. } = &mut self.learned.history;
        *requests += 1;
        let x = Some(things.len()).filter(|&x| x < MAX_THINGS)?;
        let follows = p.map_or(Flag { doubt: Some(1), usual: true }, |p| things[p].follows);
        things.push(Thing { next, follows, seen: *now, tracks: BTreeMap::new() });
        if let Some(p) = p {
            things[p].next = Some(x);
        }
        Some(x)
    }

    pub(super) fn visit(&mut self, x: Option<usize>) -> Option<usize> {
        let Some(x) = x else { return self.add(None, None) };
        self.learned.history.things[x].seen = self.learned.history.now;
        Some(x)
    }

    pub(super) fn find(&mut self, scope: u8, owner: Owner) -> Found {
        let thing = match owner {
            Owner::Array(s) | Owner::Blob(s) if scope == 0 => {
                let home = self.visit(self.learned.history.homes.get(&s).copied().flatten());
                self.learned.history.homes.insert(s, home);
                self.uses("at the slot's home", pool_of(owner));
                home
            }
            _ if scope == 0 => None,
            _ => self.scope(scope).current,
        };
        let Some(thing) = thing else { return Found::Nothing };
        let history = &mut self.learned.history;
        let tracks = &mut history.things[thing].tracks;
        if tracks.contains_key(&owner) {
            return Found::Known((thing, owner));
        }
        if tracks.len() == MAX_TRACKS_OF_A_THING {
            self.uses("tracks are full", 0);
            return Found::Nothing;
        }
        history.requests += 1;
        if history.tracks == MAX_TRACKS {
            self.uses("tracks are full", 1);
            return Found::Nothing;
        }
        history.tracks += 1;
        tracks.insert(owner, Box::default());
        Found::New((thing, owner))
    }

    /// Says whether the track gets it.
    pub(super) fn ask_for_room(&mut self, place: Place, n: usize) -> bool {
        let (history, which) = (&mut self.learned.history, pool_of(place.1));
        let rule = ["room for an array", "room for a blob"][which];
        if n <= history.track(place).room {
            self.uses(rule, 0);
            return true;
        }
        let m = n + n / 4;
        history.requests += if which == BLOBS { m } else { m / 4 };
        let fits = history.pools[which].used + m <= POOL_SIZES[which];
        if fits {
            history.pools[which].used += m;
            history.track(place).room = m;
        } else {
            history.pools[which].refused = true;
            history.track(place).elements.clear();
            history.track(place).positions.clear();
        }
        self.uses(rule, if fits { 1 } else { 2 });
        fits
    }

    /// The start of a message that continues.
    pub(super) fn tick(&mut self) {
        let history = &mut self.learned.history;
        history.now += 1;
        let is_tight = |which: usize| 8 * history.pools[which].used >= 7 * POOL_SIZES[which];
        let causes = [
            history.things.len() >= 28_000,
            history.tracks >= 56_000,
            is_tight(ARRAYS),
            is_tight(BLOBS),
            history.pools[ARRAYS].refused,
            history.pools[BLOBS].refused,
        ];
        let Some(cause) = causes.iter().position(|&holds| holds) else { return };
        if history.requests < 8192 {
            return self.uses("sweep waits for requests", 0);
        }
        (history.horizon, history.requests) = ((history.horizon + history.now) / 2, 0);
        let before = history.things.len();
        history.drop_things(history.horizon.min(history.now - 1));
        self.used.extend([("sweep", cause as u64), ("sweep drops things", (history.things.len() < before).into())]);
        self.learned.number_coders.iter_mut().for_each(|coder| coder.tracking.neighbour = None);
    }
}
