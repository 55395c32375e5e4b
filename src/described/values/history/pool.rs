//! Room for the last array, or the last blob, of each track.

use alloc::vec::Vec;
use core::mem;

use super::History;
use crate::described::values::track::{Track, TrackId};

/// What is remembered of one position of an array.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub digits: i64,
    /// The low bits of the step that led to it.
    pub step: i32,
    /// The usual size of its difference from its guess, as a `Size` keeps it.
    pub size: u16,
}

pub const BLOCK: usize = 16;

/// The same for [`BLOCK`] positions of a blob, laid out so that one vector instruction serves them all.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub struct ByteSamples {
    pub bytes: [u8; BLOCK],
    pub steps: [u8; BLOCK],
    /// What is added to guess the next byte: the step, if it has come twice in a row.
    pub trends: [u8; BLOCK],
    /// In 16ths of a bit.
    pub sizes: [u8; BLOCK],
}

/// A track says where its part starts in `digits`, and its length and its room in `steps`.
#[derive(Clone, Default)]
pub struct Pool<T, const MAX: usize> {
    samples: Vec<T>,
    /// Whether a part has found no room since the last sweep.
    has_refused: bool,
}

impl<T: Copy + Default, const MAX: usize> Pool<T, MAX> {
    pub fn clear(&mut self) {
        self.samples.clear();
        self.has_refused = false;
    }

    pub fn capacity(&self) -> usize {
        self.samples.capacity() * size_of::<T>()
    }

    pub fn is_nearly_full(&self) -> bool {
        self.has_refused || self.samples.len() >= MAX / 8 * 7
    }

    #[inline(always)]
    pub fn part(&self, track: &Track) -> &[T] {
        &self.samples[track.digits as usize..][..track.steps[0] as usize]
    }

    #[inline(always)]
    pub fn part_mut(&mut self, track: &Track) -> &mut [T] {
        &mut self.samples[track.digits as usize..][..track.steps[0] as usize]
    }

    /// Gives a track's part the length `len`, or 0 if there is no room. What it had stays.
    /// Returns the room that it asked for.
    #[inline]
    pub fn resize(&mut self, track: &mut Track, len: usize) -> usize {
        let (start, kept, mut asked) = (track.digits as usize, track.steps[0] as usize, 0);
        if len > track.steps[1] as usize {
            asked = len + len / 4;
            let end = self.samples.len();
            if end + asked > MAX {
                (self.has_refused, track.steps[0]) = (true, 0);
                return asked;
            }
            // Growing to powers of two keeps the capacity within the cap.
            self.samples.reserve_exact((end + asked).next_power_of_two() - end);
            self.samples.extend_from_within(start..start + kept);
            self.samples.resize(end + asked, T::default());
            (track.digits, track.steps[1]) = (end as i64, asked as i64);
        }
        track.steps[0] = len as i64;
        asked
    }

    /// Keeps only the parts of `tracks`, and closes the gaps.
    pub fn compact<'a>(&mut self, tracks: impl Iterator<Item = &'a mut Track>) {
        let (mut tracks, mut end): (Vec<_>, _) = (tracks.collect(), 0);
        tracks.sort_unstable_by_key(|track| track.digits);
        for track in tracks {
            let (start, room) = (mem::replace(&mut track.digits, end as i64) as usize, track.steps[1] as usize);
            self.samples.copy_within(start..start + room, end);
            end += room;
        }
        self.samples.truncate(end);
        self.has_refused = false;
    }
}

impl History {
    pub fn last_array(&self, track: Option<TrackId>) -> &[Sample] {
        track.map_or(&[], |track| self.arrays.part(&self.tracks[usize::from(track)]))
    }

    /// The samples for a blob of `len` bytes, which are none if there is no room. The count says how many positions the
    /// last blob has filled, and the age how many blobs the track has had, up to 3.
    #[inline]
    pub fn next_blob(&mut self, track: Option<TrackId>, len: usize) -> (&mut [ByteSamples], usize, u8) {
        let Some(track) = track.map(|track| &mut self.tracks[usize::from(track)]) else { return (&mut [], 0, 0) };
        // The last block lacks so many bytes.
        let lacking = mem::replace(&mut track.roomy, (len.wrapping_neg() % BLOCK) as u8);
        let (known, age) = ((track.steps[0] as usize * BLOCK).saturating_sub(lacking.into()).min(len), track.blob_age);
        track.blob_age = 3.min(age + 1);
        self.calendar.count_request(self.blobs.resize(track, len.div_ceil(BLOCK)));
        let part = self.blobs.part_mut(track);
        let known = known.min(part.len() * BLOCK);
        (part, known, age)
    }

    pub fn keep_array(&mut self, track: Option<TrackId>, samples: &[Sample]) {
        let Some(track) = track.map(|track| &mut self.tracks[usize::from(track)]) else { return };
        self.calendar.count_request(self.arrays.resize(track, samples.len()) / 4);
        let part = self.arrays.part_mut(track);
        part.copy_from_slice(&samples[..part.len()]);
    }
}
