//! The blobs that version 3 reads by position.

use super::Twin;
use super::codes::{fold, length, unfold};
use super::history::Owner;

#[derive(Clone, Copy)]
pub struct Position {
    byte: u8,
    step: u8,
    trend: u8,
    size: i32,
}

impl Twin {
    pub(super) fn blob_by_position(&mut self, s: usize) -> Option<Vec<u8>> {
        let len = self.count(s).filter(|&len| len <= 65_536)? as usize;
        let t = self.find(self.slots[s].scope, Owner::Blob(s));
        self.uses("track of a blob", t.case());
        let has_room = t.place().is_some_and(|t| self.ask_for_room(t, len.div_ceil(16)));
        let track = t.place().map(|t| self.learned.history.track(t).clone()).unwrap_or_default();

        let mut positions = Vec::new();
        for index in 0..len {
            positions.push(match track.positions.get(index) {
                Some(&old) => self.position(old, track.age)?,
                None => Position { byte: self.input.bytes.pop_front()?, step: 0, trend: 0, size: 32 },
            });
        }
        let bytes = positions.iter().map(|position| position.byte).collect();
        if let Some(t) = t.place() {
            let track = self.learned.history.track(t);
            track.age += 1;
            if has_room {
                track.positions = positions;
            }
        }
        Some(bytes)
    }

    fn position(&mut self, Position { byte, step, trend, size }: Position, age: u64) -> Option<Position> {
        let (case, x) = match size {
            0 if self.input.rare()? => (0, self.input.lane.unsigned()?.checked_add(1)?),
            0 => (1, 0),
            1..102 => (2, self.input.lane.sized((size as u32 + 10) / 16)?),
            _ => (3, fold((self.input.bytes.pop_front()?.wrapping_sub(byte).wrapping_sub(trend) as i8).into())),
        };
        let d = trend.wrapping_add(unfold(u8::try_from(x).ok()?.into()) as u8);
        let size = match age {
            0 | 1 => 16 * length(x),
            2 => size / 2 + 8 * length(x),
            _ => size - (size + 3) / 4 + 4 * length(x),
        };
        self.uses("byte by position", case);
        self.uses("byte has a trend", trend != 0);
        self.uses("age of a blob", age.min(3));
        Some(Position { byte: byte.wrapping_add(d), step: d, trend: if d == step { d } else { 0 }, size })
    }
}
