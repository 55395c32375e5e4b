//! Compares the rows of one site in a survey: its messages, the elements of a list, or the entries of a map.
//!
//! Each row is compared with the latest earlier one that has the same key, or the same position in the list before.
//! The bits that this would save are added up for each slot.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::survey::{Entry, Mark};
use crate::described::schema::slots::SlotId;
use crate::described::search::index::Hash;
use crate::described::values::form::Number;

/// The fields of a site that are tried as its key, and how many of those may have values that come back.
const MOST_CANDIDATES: usize = 12;
const MOST_RECURRING: usize = 4;
/// What a slot must save to pay for its declaration, and to be more than chance.
pub const LEAST_SAVING: i32 = 16;

#[derive(Clone, Copy)]
pub struct Span {
    pub site: SlotId,
    pub depth: u8,
    pub start: u16,
    pub end: u16,
    /// Its position in its list.
    pub ordinal: u16,
    /// The earlier row that it is being compared with, and the one that it will be predicted from.
    pub partner: Option<u16>,
    pub chosen: Option<u16>,
    /// Where the key that is being tried stands in it.
    pub key_place: Option<u16>,
    /// Whether a key has been chosen for it.
    pub is_keyed: bool,
}

/// The bits that a slot saves.
#[derive(Clone, Copy, Default)]
pub struct Saving {
    pub by_position: i32,
    pub by_key: i32,
    /// Its values in the rows that are compared, and those in rows that have the key.
    pub values: u16,
    pub values_with_key: u16,
    pub is_listed: bool,
}

/// A slot, and perhaps one before it that is the first part.
pub type Key = (SlotId, Option<SlotId>);

pub struct Site<'a> {
    pub entries: &'a [Entry],
    pub rows: &'a mut [Span],
    /// The rows before this one are only compared with.
    pub first_compared: usize,
    pub is_list: bool,
    /// Whether the key has been chosen, and its tallies must be whole.
    pub is_final: bool,
    pub savings: &'a mut [Saving],
    pub slots: &'a [(SlotId, bool)],
    pub keys: &'a mut Vec<(u32, u16)>,
}

/// The same for equal numbers, whatever their scales.
fn identity(Number { mut digits, form }: Number) -> u64 {
    let mut scale = form.scale();
    while form.is_decimal() && digits % 10 == 0 && digits != 0 {
        (digits, scale) = (digits / 10, scale - 1);
    }
    digits as u64 ^ if digits == 0 { 0 } else { (scale as u64) << 56 }
}

/// Fills `rows` in the order of their depths, their sites and their places.
pub fn find_rows(entries: &[Entry], rows: &mut Vec<Span>) {
    rows.clear();
    let mut open: [Option<usize>; 8] = [None; 8];
    for (entry, at) in
        entries.iter().zip(0u16..).filter(|(entry, _)| matches!(entry.mark, Mark::List | Mark::Row | Mark::End))
    {
        let depth = usize::from(entry.depth) + usize::from(entry.mark == Mark::List);
        let ordinal = open[depth].filter(|_| entry.mark == Mark::Row).map_or(0, |row| rows[row].ordinal + 1);
        open[depth..].iter_mut().filter_map(Option::take).for_each(|row| rows[row].end = at);
        if entry.mark == Mark::Row {
            open[depth] = Some(rows.len());
            rows.push(Span {
                site: entry.slot,
                depth: entry.depth,
                start: at + 1,
                end: entries.len() as u16,
                ordinal,
                partner: None,
                chosen: None,
                key_place: None,
                is_keyed: false,
            });
        }
    }
    rows.sort_unstable_by_key(|row| (row.depth, row.site, row.start));
}

impl<'a> Site<'a> {
    fn entries_of(&self, row: &Span) -> &'a [Entry] {
        &self.entries[row.start.into()..row.end.into()]
    }

    pub fn is_site(&self, slot: SlotId) -> bool {
        self.rows[self.first_compared..]
            .iter()
            .flat_map(|row| self.entries_of(row))
            .any(|entry| entry.slot == slot && entry.mark == Mark::List)
    }

    /// What the slots inside the list or the map in `slot` save. They follow it in the order of first sight.
    pub fn saving_inside(&self, slot: SlotId, by_key: bool) -> i32 {
        let inside =
            self.slots.iter().skip_while(|&&(other, _)| other != slot).skip(1).take_while(|(_, is_direct)| !is_direct);
        let saving = |Saving { by_position, by_key: keyed, .. }| {
            if by_key { keyed - by_position.max(0) * i32::from(!self.is_list) } else { by_position }
        };
        inside.map(|&(slot, _)| saving(self.savings[usize::from(slot)]).max(0)).sum()
    }

    /// The place of a slot's value in a row.
    fn place_of(&self, row: &Span, slot: SlotId) -> Option<usize> {
        self.entries_of(row).iter().position(|entry| entry.column == slot * 2 && entry.depth == row.depth)
    }

    pub fn is_covered(&self, slot: SlotId) -> bool {
        self.rows.iter().any(|row| row.is_keyed && self.place_of(row, slot).is_some())
    }

    /// Adds up what the entries of `row` from `from` on save, if each is guessed from its like in its partner.
    #[inline]
    fn compare(&mut self, row: Span, from: usize, mut add: impl FnMut(&mut Saving, i32)) {
        /// So many entries of the partner can be passed over, as when a field is missing.
        const SLACK: usize = 6;
        let mut earlier = row.partner.map_or(&[][..], |partner| self.entries_of(&self.rows[usize::from(partner)]));
        for (index, entry) in self.entries_of(&row).iter().enumerate() {
            let mut saved = 0;
            if let Some(passed) = earlier.iter().take(SLACK).position(|like| like.column == entry.column) {
                saved = i32::from(entry.baseline) - entry.cost_after(earlier[passed].value) as i32;
                earlier = &earlier[passed + 1..];
            }
            // In a list, the fields before the key are guessed from the thing that is expected, which may be wrong.
            if index >= from || self.is_list {
                add(&mut self.savings[usize::from(entry.slot)], if index >= from { saved } else { saved * 7 / 8 });
            }
        }
    }

    /// Returns what `key` saves, if it saves anything on other slots. Outside a list, that is beyond the row before.
    fn compare_by_key(&mut self, (key, part): Key) -> Option<i32> {
        self.keys.clear();
        // A small table of the latest row for each name. A collision only loses a partner.
        self.keys.resize((4 * self.rows.len()).next_power_of_two(), (0, 0));
        let (mut things, mut informative) = (0usize, 0);
        for index in 0..self.rows.len() {
            let row = self.rows[index];
            let place = if row.is_keyed { None } else { self.place_of(&row, key) };
            let word = |place: usize| identity(self.entries_of(&row)[place].value);
            let name = place.map(|place| {
                Hash::of_words(word(place), part.and_then(|part| self.place_of(&row, part)).map_or(0, word)).bits()
            });
            let partner = name.and_then(|name| {
                let cell = name as usize & (self.keys.len() - 1);
                Some(mem::replace(&mut self.keys[cell], (name, index as u16)))
                    .filter(|&(before, _)| before == name)
                    .map(|(_, row)| row)
            });
            things += usize::from(name.is_some() && partner.is_none());
            informative += usize::from(partner.is_some_and(|partner| usize::from(partner) + 1 < index));
            (self.rows[index].key_place, self.rows[index].partner) = (place.map(|place| place as u16), partner);
        }
        // A field that never comes back, or only in runs, says nothing that the row before does not.
        if informative < 1 + self.rows.len() / 256 && !self.is_final {
            return None;
        }
        self.slots.iter().for_each(|&(slot, _)| {
            let saving = &mut self.savings[usize::from(slot)];
            (saving.by_key, saving.values_with_key) = (0, 0);
        });

        // Rows are either as expected, known or new. What the key saves on itself depends on the mix.
        let (mut counts, mut key_saving) = ([0i32; 3], 0i32);
        for index in self.first_compared..self.rows.len() {
            let row = self.rows[index];
            let Some(place) = row.key_place.map(usize::from) else { continue };

            if row.partner.is_some() || self.is_final {
                self.compare(row, place + 1, |saving, saved| {
                    (saving.by_key, saving.values_with_key) = (saving.by_key + saved, saving.values_with_key + 1);
                });
            }
            let before = index.checked_sub(1).and_then(|before| self.rows[before].partner);
            let kind = match row.partner {
                None => 2,
                Some(partner) if self.is_list && row.ordinal == 0 => {
                    usize::from(self.rows[usize::from(partner)].ordinal != 0)
                }
                Some(partner) if !self.is_list && usize::from(partner) + 1 == index => 0,
                Some(partner) => usize::from(before.map(|before| before + 1) != Some(partner)),
            };
            counts[kind] += 1;
            // One of a few values is cheap even if it is no key.
            let most = if things <= 32 { things.max(1).ilog2() as u8 + 4 } else { u8::MAX };
            key_saving += if kind == 2 { 0 } else { self.entries_of(&row)[place].baseline.min(most).into() };
        }
        let (rows, [expected, known, _]) = (counts.iter().sum::<i32>(), counts);
        let unusual = rows - counts.into_iter().max().unwrap_or(0);
        let known_bits = if self.is_list && expected > known { 2 } else { (things + 1).ilog2() as i32 + 1 };
        key_saving -= known * known_bits + (rows + unusual).min(12 * unusual);

        let others = self
            .slots
            .iter()
            .filter(|&&(slot, _)| slot != key && Some(slot) != part)
            .map(|&(slot, _)| self.savings[usize::from(slot)]);

        let beyond =
            |saving: Saving| if self.is_list { saving.by_key } else { saving.by_key - saving.by_position.max(0) };
        let of_others = others.map(|saving| (beyond(saving) - LEAST_SAVING).max(0)).sum::<i32>();
        let for_time = if self.is_list { 0 } else { (expected + known) / 2 + LEAST_SAVING };
        (of_others > 0).then_some(of_others + key_saving - for_time)
    }

    /// Makes `key` that of the rows that have it, and leaves its tallies.
    pub fn choose(&mut self, key: Key) {
        self.is_final = true;
        self.compare_by_key(key);
        self.is_final = false;
        self.rows
            .iter_mut()
            .filter(|row| row.key_place.is_some())
            .for_each(|row| (row.is_keyed, row.chosen) = (true, row.partner));
    }

    /// Returns how many rows had a partner. For a list that is in the list of the partner of the `outer` row around it,
    /// and else it is the row before.
    pub fn compare_by_position(&mut self, outer: &[(u8, Range<u16>, Range<u16>)]) -> usize {
        let (mut last_list, mut compared) = (0..0, 0);
        for index in 0..self.rows.len() {
            let Span { ordinal, start, .. } = self.rows[index];
            if self.is_list && ordinal == 0 {
                let around =
                    outer.get(outer.partition_point(|pair| pair.1.end <= start)).filter(|pair| pair.1.contains(&start));
                let row_at = |entry: u16| self.rows.partition_point(|row| row.start < entry);
                last_list = around.map_or(0..0, |(_, _, partner)| row_at(partner.start)..row_at(partner.end));
            }
            let partner = if self.is_list { last_list.clone().nth(ordinal.into()) } else { index.checked_sub(1) };
            let row = &mut self.rows[index];
            (row.partner, row.chosen) = (partner.map(|partner| partner as u16), partner.map(|partner| partner as u16));
            if index >= self.first_compared && partner.is_some() {
                self.compare(self.rows[index], 0, |saving, saved| saving.by_position += saved);
                compared += 1;
            }
        }
        compared
    }

    /// An id in front of a list's elements is a key even while their order holds, since that seldom lasts.
    fn is_id(&self, (key, part): Key) -> bool {
        let first = self.rows.last().and_then(|row| self.entries_of(row).first());
        self.is_list && part.is_none() && first.is_some_and(|first| first.slot == key && first.mark != Mark::Float)
    }

    /// Whether a list does better with a key that makes this `saving`. One that `has_key` keeps it if it can.
    pub fn beats_position(&mut self, key: Key, saving: i32, has_key: bool) -> bool {
        let by_position: i32 = self
            .slots
            .iter()
            .map(|&(slot, _)| (self.savings[usize::from(slot)].by_position - LEAST_SAVING).max(0))
            .sum();

        self.compare_by_key(key);
        // A position that is now and then that of another thing costs more than its differences show.
        let has_moved =
            |row: &&Span| row.partner.zip(row.chosen).is_some_and(|(by_key, by_position)| by_key != by_position);
        let (moved, new) = (
            self.rows.iter().filter(has_moved).count(),
            self.rows.iter().filter(|row| row.partner.is_none() && row.chosen.is_some()).count(),
        );
        let eighths = if has_key {
            4
        } else if moved > new / 2 || self.is_id(key) {
            5
        } else {
            8
        };
        saving > by_position * eighths / 8
    }

    /// The key that saves the most, if any does. The `incumbent` is preferred, since its things have a history.
    pub fn best_key(&mut self, incumbent: Option<Key>) -> Option<(Key, i32)> {
        let mut count = 0;
        let compared = self.rows[self.first_compared..].iter().rev().filter(|row| !row.is_keyed).take(32);
        let direct = compared.flat_map(|row| self.entries_of(row).iter().filter(|entry| entry.depth == row.depth));
        let may_name = |mark: Mark| matches!(mark, Mark::Integer | Mark::Text) || (self.is_list && mark == Mark::Float);
        let mut named = direct.filter(|entry| entry.baseline > 1 && may_name(entry.mark)).map(|entry| entry.slot);
        let mut best = incumbent.map(|key| (key, 0));
        let mut tried = 0;
        let mut slots = [0; MOST_CANDIDATES];
        while count < slots.len()
            && let Some(slot) = named.find(|slot| !slots[..count].contains(slot))
        {
            (slots[count], count) = (slot, count + 1);
        }
        let mut consider = |site: &mut Self, key: Key| {
            let saving = site.compare_by_key(key);
            // An incumbent whose things have not come back in so short a time has not failed.
            let saving = match (saving, Some(key) == incumbent) {
                (saving, true) => saving.map_or(LEAST_SAVING, |saving| saving + saving.abs() / 4 + 4 * LEAST_SAVING),
                (Some(saving), false) if key.1.is_some() => saving - saving.abs() / 16 - LEAST_SAVING,
                (Some(saving), false) if site.is_id(key) => saving + saving.abs() / 8,
                (saving, false) => saving.unwrap_or(i32::MIN),
            };
            if saving > best.map_or(0, |(_, most)| most) {
                best = Some((key, saving));
            }
            saving
        };
        incumbent.into_iter().for_each(|key| _ = consider(self, key));
        let mut leader = (i32::MIN, slots[0]);
        for &slot in slots[..count].iter() {
            if tried < MOST_RECURRING {
                let saving = if incumbent == Some((slot, None)) { 0 } else { consider(self, (slot, None)) };
                leader = leader.max((saving, slot));
                // A field that does not come back takes little time to try.
                tried +=
                    usize::from(self.rows.iter().filter(|row| row.partner.is_some()).count() * 8 > self.rows.len());
            }
        }
        // Two fields together: the best with each of the first two, which is where names stand.
        let order = self.slots.iter().map(|&(slot, _)| slot).filter(|slot| slots[..count].contains(slot));
        let (mut early, leader) =
            (order.clone().take(2), if leader.0 == i32::MIN { order.clone().next() } else { Some(leader.1) });
        while let Some((other, leader)) = early.next().zip(leader) {
            let is_other_first = order.clone().find(|&slot| slot == other || slot == leader) == Some(other);
            let pair = if is_other_first { (leader, Some(other)) } else { (other, Some(leader)) };
            if other != leader && Some(pair) != incumbent {
                consider(self, pair);
            }
        }
        best.filter(|&(_, saving)| saving > 0)
    }
}
