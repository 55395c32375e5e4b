//! Makes room for new things, by dropping those that have not been seen for long.

use alloc::vec::Vec;
use core::mem;

use super::{History, MAX_THINGS, MAX_TRACKS, NO_TRACK, ThingId};
use crate::described::coding::NONE;
use crate::described::values::track::{Track, owners};

/// A sweep looks at all of the history, so this much must have been asked of it since the last.
const REQUESTS_BETWEEN_SWEEPS: usize = 8192;

#[derive(Clone, Copy, Default)]
pub struct Calendar {
    /// The number of this message, since the history was empty.
    pub message: u64,
    /// Things last seen before this message have been dropped.
    horizon: u64,
    requests: usize,
    sweeps: u32,
}

impl Calendar {
    #[inline(always)]
    pub fn count_request(&mut self, weight: usize) {
        self.requests = self.requests.saturating_add(weight);
    }
}

impl History {
    /// Each sweep numbers the things anew.
    pub fn sweeps(&self) -> u32 {
        self.calendar.sweeps
    }

    /// Says whether tracks have been numbered anew.
    #[inline(always)]
    pub fn begin_message(&mut self) -> bool {
        self.calendar.message += 1;
        self.calendar.requests >= REQUESTS_BETWEEN_SWEEPS && self.sweep_if_nearly_full()
    }

    #[inline(never)]
    fn sweep_if_nearly_full(&mut self) -> bool {
        let is_nearly_full = self.things.len() >= MAX_THINGS / 8 * 7 || self.tracks.len() > MAX_TRACKS / 8 * 7;
        if !(is_nearly_full || self.arrays.is_nearly_full() || self.blobs.is_nearly_full()) {
            return false;
        }
        let Calendar { message, horizon, sweeps, .. } = self.calendar;
        // Half of the time that is remembered goes, and never the last message.
        self.calendar =
            Calendar { message, horizon: (horizon + message) / 2, requests: 0, sweeps: sweeps.wrapping_add(1) };
        self.sweep();
        true
    }

    fn sweep(&mut self) {
        let horizon = self.calendar.horizon.min(self.calendar.message - 1);
        let things = new_numbers(self.things.iter().map(|thing| thing.seen >= horizon));
        let renumbered = |thing: ThingId| things.get(usize::from(thing)).copied().unwrap_or(NONE);
        self.things.retain(|thing| thing.seen >= horizon);

        let mut is_kept = alloc::vec![false; self.tracks.len()];
        for start in self.things.iter().map(|thing| thing.track).chain([NO_TRACK]) {
            let mut at = usize::from(start);
            while !mem::replace(&mut is_kept[at], true) {
                at = self.tracks[at].next.into();
            }
        }
        let tracks = new_numbers(is_kept.iter().copied());
        let mut is_kept = is_kept.into_iter();
        self.tracks.retain(|_| is_kept.next() == Some(true));

        let kind = |track: &Track| track.owner & 0xf000;
        for track in &mut self.tracks {
            track.next = tracks[usize::from(track.next)];
            if kind(track) == owners::FIRST_ELEMENT {
                track.digits = renumbered(track.digits as ThingId).into();
            }
        }
        for thing in &mut self.things {
            (thing.next, thing.track) = (renumbered(thing.next), tracks[usize::from(thing.track)]);
        }
        for scope in &mut self.scopes {
            [scope.current, scope.previous, scope.home] = [scope.current, scope.previous, scope.home].map(renumbered);
            scope.upcoming = NO_TRACK;
        }
        self.homes.iter_mut().for_each(|(_, home)| *home = renumbered(*home));
        self.arrays.compact(self.tracks.iter_mut().filter(|track| kind(track) == owners::ARRAY));
        self.blobs.compact(self.tracks.iter_mut().filter(|track| kind(track) == owners::BLOB));
    }
}

/// For each entry, its number among those that are kept, or `NONE`.
fn new_numbers(is_kept: impl Iterator<Item = bool>) -> Vec<u16> {
    let mut count = 0;
    is_kept
        .map(|is_kept| {
            count += u16::from(is_kept);
            if is_kept { count - 1 } else { NONE }
        })
        .collect()
}
