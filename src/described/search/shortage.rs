//! Notices when the room that the format allows is held by traffic that has gone. Only a restart gives it back.

use alloc::vec::Vec;

/// Long lists are slow to search, and all of them together have a cap.
const MOST_LISTING: usize = 56;

/// After so many messages, a restart costs little enough to be tried without knowing that it will help.
const MESSAGES_BEFORE_TRYING: u64 = 16_384;

#[derive(Clone, Default)]
pub struct Shortage {
    /// The coders that have been told to list their numbers, each with its count of values at the last review.
    listing: Vec<(u16, u16)>,
    /// Since the last review: whether a coder was refused a list, and whether a string was refused a template.
    wants_list: bool,
    pub wants_template: bool,
}

impl Shortage {
    pub fn clear(&mut self) {
        self.listing.clear();
        (self.wants_list, self.wants_template) = (false, false);
    }

    pub fn has_list_to_spare(&mut self) -> bool {
        self.wants_list |= self.listing.len() >= MOST_LISTING;
        self.listing.len() < MOST_LISTING
    }

    pub fn grant_list(&mut self, coder: u16) {
        self.listing.push((coder, 0));
    }

    /// Whether to restart. `values_of` counts the values that a coder has had.
    pub fn review(&mut self, messages: u64, lists_are_full: bool, values_of: impl Fn(u16) -> u16) -> bool {
        let mut busy = 0;
        for (coder, values) in &mut self.listing {
            busy += usize::from(core::mem::replace(values, values_of(*coder)) != *values);
        }
        let (wants_list, wants_template) =
            (core::mem::take(&mut self.wants_list), core::mem::take(&mut self.wants_template));
        (wants_list && busy < MOST_LISTING / 4)
            || (messages >= MESSAGES_BEFORE_TRYING && (wants_list || wants_template || lists_are_full))
    }
}
