//! Numbers the field names that have been met lately, so that a binding makes each one's string once.

const MAX_LEN: usize = 63;

/// A cache of a fixed size, with two slots for each hash.
pub struct Names {
    slots: Vec<Slot>,
    misses: usize,
}

#[derive(Clone)]
struct Slot {
    /// One more than the name's, and 0 while the slot is free.
    len: u8,
    name: [u8; MAX_LEN],
}

pub enum Lookup {
    Known(usize),
    /// The name has this slot from now on.
    New(usize),
    TooLong,
}

impl Names {
    pub const SLOTS: usize = 4096;

    pub const fn new() -> Self {
        Self { slots: Vec::new(), misses: 0 }
    }

    #[inline]
    pub fn find(&mut self, name: &str) -> Lookup {
        let name = name.as_bytes();
        if name.len() > MAX_LEN {
            return Lookup::TooLong;
        }
        let first = hash(name) % Self::SLOTS;
        let holds = |slot: &Slot| usize::from(slot.len) == name.len() + 1 && slot.name[..name.len()] == *name;
        match [first, first ^ 1].into_iter().find(|&index| self.slots.get(index).is_some_and(holds)) {
            Some(index) => Lookup::Known(index),
            None => Lookup::New(self.insert(name, first)),
        }
    }

    #[cold]
    fn insert(&mut self, name: &[u8], first: usize) -> usize {
        self.slots.resize(Self::SLOTS, Slot { len: 0, name: [0; MAX_LEN] });
        self.misses = self.misses.wrapping_add(1);
        let free = [first, first ^ 1].into_iter().find(|&index| self.slots[index].len == 0);
        let index = free.unwrap_or(first ^ (self.misses & 1));
        self.slots[index].len = name.len() as u8 + 1;
        self.slots[index].name[..name.len()].copy_from_slice(name);
        index
    }
}

impl Default for Names {
    fn default() -> Self {
        Self::new()
    }
}

/// Of the two ends and the length alone. Names that collide cost only their strings.
#[inline]
fn hash(name: &[u8]) -> usize {
    let ends = match (name.first_chunk(), name.last_chunk(), name.first_chunk(), name.last_chunk()) {
        (Some(&first), Some(&last), ..) => u64::from_le_bytes(first) ^ u64::from_le_bytes(last).rotate_left(29),
        (.., Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last))
        }
        _ => name.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)),
    };
    ((ends ^ ends >> 32).wrapping_add(name.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize
}
