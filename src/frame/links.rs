//! The checksums that a sender has lately given to sequels, so that it never gives one to two different pasts.
//!
//! A reader takes a sequel after any message with the right checksum. Before version 3 that link is linear, so a
//! difference in one message can cancel one in the next: for small, similar messages, far more often than by chance.

use alloc::vec::Vec;
use core::mem;

use super::sealer::Link;

/// At least this many of the latest distinct links are remembered, and at most twice as many.
pub(crate) const REMEMBERED_LINKS: usize = 2048;

const FIRST_CELLS: usize = 64;
const MOST_CELLS: usize = 2 * REMEMBERED_LINKS;

/// Two generations of a hash set. A link that recurs takes no room, so a repetitive stream is remembered whole.
#[derive(Clone, Default)]
pub(crate) struct Links {
    /// Empty, or a power of two of cells of which at most half are used.
    young: Vec<Link>,
    old: Vec<Link>,
    /// How many more links `young` can take.
    room: usize,
}

/// A link whose checksum happens to be 0 is not remembered, which is a chance like any other of a CRC.
const FREE: Link = Link { checksum: 0, previous: 0 };

impl Links {
    /// Remembers `link`, unless its checksum is taken by a message with another past.
    #[inline(always)]
    pub(crate) fn claim(&mut self, link: Link) -> bool {
        if self.room == 0 {
            self.make_room();
        }
        if find(&mut self.old, link).is_some_and(|known| known.checksum != 0 && *known != link) {
            return false;
        }
        match find(&mut self.young, link) {
            Some(cell) if cell.checksum == 0 => (*cell, self.room) = (link, self.room - 1),
            known => return known.is_none_or(|known| *known == link),
        }
        true
    }

    /// It allocates only the first time, and touches the memory as it is needed.
    #[cold]
    fn make_room(&mut self) {
        mem::swap(&mut self.young, &mut self.old);
        let cells = (8 * self.old.len()).clamp(FIRST_CELLS, MOST_CELLS);
        self.young.clear();
        self.young.reserve_exact(MOST_CELLS);
        self.young.resize(cells, FREE);
        self.room = cells / 2;
        if self.old.len() < MOST_CELLS {
            for link in self.old.drain(..).filter(|link| link.checksum != 0) {
                find(&mut self.young, link).into_iter().for_each(|cell| *cell = link);
                self.room -= 1;
            }
            self.old.reserve_exact(MOST_CELLS);
        }
    }
}

/// The cell that has the checksum of `link`, or else the free one where it belongs. `None` if there are no cells.
#[inline(always)]
fn find(cells: &mut [Link], link: Link) -> Option<&mut Link> {
    let mask = cells.len().checked_sub(1)?;
    let mut at = link.checksum as usize & mask;
    while cells[at].checksum != 0 && cells[at].checksum != link.checksum {
        at = (at + 1) & mask;
    }
    Some(&mut cells[at])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link(number: usize, previous: u32) -> Link {
        Link { checksum: (number as u32 + 1).wrapping_mul(0x9e37_79b1).rotate_left(13), previous }
    }

    #[test]
    fn the_latest_links_are_remembered_in_bounded_memory() {
        let mut links = Links::default();
        for number in 0..5 * REMEMBERED_LINKS {
            assert!(links.claim(link(number, 1)) && links.claim(link(number, 1)));
            assert!(!links.claim(link(number, 2)));
            assert!(!links.claim(link(number.saturating_sub(REMEMBERED_LINKS - 1), 2)));
        }
        assert_eq!(links.young.capacity() + links.old.capacity(), 4 * REMEMBERED_LINKS);
    }
}
