//! Finds what names the things of each site in a survey: a field, two fields, their position, or nothing.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::rows::{Key, LEAST_SAVING, Saving, Site, Span, find_rows};
use super::survey::{Entry, MESSAGES};
use crate::described::schema::slots::SlotId;
use crate::described::schema::tracking::{ScopeId, UNTRACKED};
use crate::described::search::memory::WriterMemory;

/// The keys that a site can have, for different kinds of row.
const MOST_KEYS: usize = 3;
/// Only the latest rows are compared, up to so many entries for all sites of one depth.
const MOST_COMPARED: usize = 1024;
/// Room for the work, kept for its allocations.
#[derive(Clone, Default)]
pub struct Tallies {
    rows: Vec<Span>,
    /// By slot, and the slots of the present site, each with whether it is no deeper than that.
    savings: Vec<Saving>,
    slots: Vec<(SlotId, bool)>,
    keys: Vec<(u32, u16)>,
    /// For the rows so far that have a chosen partner: the depth, and the entries of both.
    pairs: Vec<(u8, Range<u16>, Range<u16>)>,
}

impl WriterMemory {
    /// The entries before `fresh` are only compared with. Until the survey `is_complete`, it takes more to turn a
    /// history off than to turn one on.
    pub(super) fn find_keys(&mut self, entries: &[Entry], fresh: usize, tallies: &mut Tallies, is_complete: bool) {
        let Tallies { rows, savings, slots, keys, pairs } = tallies;
        find_rows(entries, rows);
        savings.clear();
        savings.resize(self.slots.len(), Saving::default());
        pairs.clear();
        let mut depth = 0;
        for rows in rows.chunk_by_mut(|left, right| (left.depth, left.site) == (right.depth, right.site)) {
            let id = rows[0].site;
            if mem::replace(&mut depth, rows[0].depth) != depth {
                pairs.retain(|pair| pair.0 + 1 == depth);
                pairs.sort_unstable_by_key(|pair| pair.1.start);
            }
            // The things that messages are about can take long to come back, so all their rows count.
            let from = if id == MESSAGES { fresh } else { fresh.max(entries.len().saturating_sub(MOST_COMPARED)) };
            let first_compared = rows.partition_point(|row| usize::from(row.start) < from);
            slots.clear();
            for entry in rows[first_compared..].iter().flat_map(|row| &entries[row.start.into()..row.end.into()]) {
                let saving = &mut savings[usize::from(entry.slot)];
                if !saving.is_listed {
                    slots.push((entry.slot, entry.depth == depth));
                    *saving = Saving { is_listed: true, ..Saving::default() };
                }
                saving.values += 1;
            }
            slots.iter().for_each(|&(slot, _)| savings[usize::from(slot)].is_listed = false);
            let is_list = id != MESSAGES && !self.slots[id].loose;
            let mut site = Site { entries, rows, first_compared, is_list, is_final: false, savings, slots, keys };
            let compared = site.compare_by_position(&pairs[..pairs.partition_point(|pair| pair.0 < depth)]);
            if is_list {
                self.plan_list(id, &mut site, compared, is_complete);
            } else {
                self.plan_keyed(id, &mut site, is_complete);
            }
            let span = |row: &Span| row.start..row.end;
            pairs.extend(rows.iter().filter_map(|row| Some((depth, span(row), span(&rows[usize::from(row.chosen?)])))));
        }
    }

    /// The key that a list has now.
    fn incumbent(&mut self, site: &Site<'_>) -> Option<Key> {
        let key = site.slots.iter().find(|&&(slot, is_direct)| is_direct && self.slots[slot].tracking.is_key)?.0;
        Some(self.with_part(key, site))
    }

    fn with_part(&mut self, key: SlotId, site: &Site<'_>) -> Key {
        let scope = self.slots[key].tracking.scope;
        (key, site.slots.iter().map(|&(slot, _)| slot).find(|&slot| self.planner().plan(slot).part_of == scope))
    }

    fn plan_list(&mut self, id: SlotId, site: &mut Site<'_>, compared: usize, is_complete: bool) {
        let incumbent = self.incumbent(site);
        let key = site
            .best_key(incumbent)
            .filter(|&(key, saving)| site.beats_position(key, saving, incumbent.is_some()))
            .map(|(key, _)| key);
        key.into_iter().for_each(|key| site.choose(key));
        let saving = |slot: SlotId| {
            let saving = site.savings[usize::from(slot)];
            if key.is_some() { saving.by_key } else { saving.by_position }
        };
        let pays = site.slots.iter().any(|&(slot, _)| saving(slot) > LEAST_SAVING);
        if !pays && compared < if is_complete { 16 } else { 96 } {
            return;
        }
        let scope = if pays { self.planner().own_scope(id) } else { UNTRACKED };
        self.replan(id, |plan| (plan.wanted.elements, plan.is_barren) = (scope, !pays));
        for &(slot, _) in site.slots.iter().filter(|(_, is_direct)| *is_direct) {
            let saving = saving(slot) + site.saving_inside(slot, key.is_some());
            let is_key = key.is_some_and(|(key, _)| key == slot) && scope != UNTRACKED;
            let is_part = key.is_some_and(|(_, part)| part == Some(slot));
            self.replan(slot, |plan| {
                // What is the same for all things today may not be tomorrow.
                let stays = plan.wanted.scope == scope && saving > -LEAST_SAVING;
                plan.wanted.scope = if is_key || stays || saving > LEAST_SAVING / 2 { scope } else { UNTRACKED };
                (plan.wanted.is_key, plan.part_of) = (is_key, if is_part { scope } else { UNTRACKED });
            });
        }
        self.clear_first_part(scope);
    }

    /// For whole messages and for the entries of maps, which have no position.
    fn plan_keyed(&mut self, id: SlotId, site: &mut Site<'_>, is_complete: bool) {
        let direct = || site.slots.iter().filter(|(_, is_direct)| *is_direct).map(|&(slot, _)| slot);
        let mut keys = direct().filter(|&slot| self.slots[slot].tracking.is_key);
        let keys: [_; MOST_KEYS] = core::array::from_fn(|_| keys.next());
        let incumbents = keys.map(|key| key.map(|key| self.with_part(key, site)));
        if is_complete && site.rows.len() - site.first_compared >= 16 {
            direct().for_each(|slot| {
                self.replan(slot, |plan| (plan.wanted.scope, plan.wanted.is_key, plan.part_of) = Default::default())
            });
        }
        for _ in 0..MOST_KEYS {
            let incumbent = incumbents.into_iter().flatten().find(|&(key, _)| !site.is_covered(key));
            let Some(((key, part), _)) = site.best_key(incumbent) else { return };
            let scope = self.planner().own_scope(if id == MESSAGES { key } else { id });
            if scope == UNTRACKED {
                return self.crowded = true;
            }
            site.choose((key, part));
            for slot in direct() {
                let Saving { by_key, by_position, values, values_with_key, .. } = site.savings[usize::from(slot)];
                let saving = by_key - by_position.max(0) + site.saving_inside(slot, true);
                let was_tracked = self.slots[slot].tracking.scope == scope;
                let belongs = values_with_key >= values - values / 4
                    && saving
                        > if was_tracked { -LEAST_SAVING - i32::from(values_with_key) / 4 } else { LEAST_SAVING / 2 };
                if slot == key || belongs {
                    self.replan(slot, |plan| {
                        (plan.wanted.scope, plan.wanted.is_key, plan.part_of) = (scope, slot == key, UNTRACKED)
                    });
                    if self.slots[slot].loose && site.is_site(slot) {
                        let inner = self.planner().plan(slot).own_scope;
                        self.planner().namings[usize::from(inner)].outer = scope;
                    }
                } else if Some(slot) == part
                    || incumbent.is_some_and(|(key, part)| (key == slot || part == Some(slot)) && site.is_covered(slot))
                {
                    let part_of = if Some(slot) == part { scope } else { UNTRACKED };
                    self.replan(slot, |plan| {
                        (plan.wanted.scope, plan.wanted.is_key, plan.part_of) = (UNTRACKED, false, part_of)
                    });
                }
            }

            self.clear_first_part(scope);
        }
    }

    /// A key that has lost its first part must not keep the last value of that.
    fn clear_first_part(&mut self, scope: ScopeId) {
        self.planner().namings.get_mut(usize::from(scope)).into_iter().for_each(|naming| naming.first_part = 0);
    }
}
