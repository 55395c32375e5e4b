//! Finds the heads and the sound blocks in bytes that arrive piece by piece, and steps over all else.

use alloc::vec::Vec;
use core::ops::Range;

use super::block::{self, Extent};
use super::head::{self, Found, Mark};
use super::varint::Flaw;

/// How much of a damaged stretch is kept, to count its messages if it turns out to be the end of the file.
const KEPT_DAMAGE: usize = 2 << 20;

pub enum Event {
    Head(Found),
    /// A sound block of these messages, with its unmasked body there in [`Scanner::buffer`].
    Block(Range<u64>, Range<usize>),
}

pub struct Scanner {
    /// Unknown until the first head, unless it is given.
    pub mark: Option<Mark>,
    /// Whether the head of another file may follow a sound block.
    pub joins_files: bool,
    pub longest_block: u64,
    buffer: Vec<u8>,
    /// The offset of the buffer in the file.
    start: u64,
    /// How much of the buffer has been dealt with, and how much is known to start no head.
    used: usize,
    searched: usize,
    /// The head at `searched`.
    next_head: Option<Found>,
    /// Absent until the first head.
    chain: Option<Chain>,
    /// What has been stepped over since the last head or block.
    damage: Option<Damage>,
}

#[derive(Clone, Copy)]
struct Chain {
    checksum: u32,
    next_number: u64,
}

struct Damage {
    offset: u64,
    kept: Vec<u8>,
    /// Its length without the zeros at its end.
    written_len: u64,
}

/// How the bytes end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tail {
    /// The end of the last block whose messages can be counted, or of the last head.
    pub offset: u64,
    /// The number after those messages.
    pub next_number: u64,
    /// Whether more follows than a crash leaves, which is an unfinished block or head, and zeros.
    pub is_damaged: bool,
    /// Whether what follows is the head of another file.
    pub is_foreign: bool,
}

impl Scanner {
    pub fn new(mark: Option<Mark>, longest_block: u64, position: u64) -> Self {
        let (buffer, next_head, chain, damage) = Default::default();
        let (joins_files, used, searched) = (false, 0, 0);
        Self { mark, joins_files, longest_block, buffer, start: position, used, searched, next_head, chain, damage }
    }

    pub fn buffer(&self) -> &[u8] {
        &self.buffer
    }

    /// The bytes that it has not dealt with.
    pub fn unused(&self) -> &[u8] {
        &self.buffer[self.used..]
    }

    pub fn is_in_segment(&self) -> bool {
        self.chain.is_some()
    }

    /// The offset of the byte that it wants next.
    pub fn wanted(&self) -> u64 {
        self.start + self.buffer.len() as u64
    }

    /// The end of the last head or block.
    pub fn sound_end(&self) -> u64 {
        self.damage.as_ref().map_or(self.start + self.used as u64, |damage| damage.offset)
    }

    /// Where the damage starts that it is stepping over, and its first bytes.
    pub fn damage(&self) -> Option<(u64, &[u8])> {
        self.damage.as_ref().map(|damage| (damage.offset, &damage.kept[..]))
    }

    /// The buffer, to append to. The bodies given so far are gone.
    pub fn room(&mut self) -> &mut Vec<u8> {
        self.buffer.drain(..self.used);
        self.start += self.used as u64;
        (self.used, self.searched) = (0, self.searched - self.used);
        self.buffer.shrink_to(2 * self.buffer.len() + block::FULL);
        &mut self.buffer
    }

    /// Goes on at `position`, where it looks for a head.
    pub fn jump(&mut self, position: u64) {
        self.buffer.clear();
        (self.start, self.used, self.searched) = (position, 0, 0);
        (self.next_head, self.chain, self.damage) = (None, None, None);
    }

    /// Forgets all that follows the last head or block, since a repair may have replaced it.
    pub fn rewind(&mut self) {
        let chain = self.chain;
        self.jump(self.sound_end());
        self.chain = chain;
    }

    /// Whether bytes have been stepped over, and a head follows them.
    pub fn ends_damage(&mut self, is_all: bool) -> bool {
        self.damage.is_some() && {
            self.search(is_all);
            self.next_head.is_some()
        }
    }

    /// The next head or block, unless more bytes are needed. With `is_all` there are none. It also stops where damage
    /// begins.
    pub fn next(&mut self, is_all: bool) -> Option<Event> {
        self.search(is_all);
        if self.damage.is_none() && (self.next_head.is_none() || self.used < self.searched) {
            match self.take_sound(is_all) {
                Ok(event) => return Some(event),
                Err(Flaw::Incomplete) if self.next_head.is_none() && (!is_all || self.used == self.buffer.len()) => {}
                Err(_) => self.damage = Some(Damage { offset: self.sound_end(), kept: Vec::new(), written_len: 0 }),
            }
            return None;
        }
        self.step_over();
        self.next_head.take().map(|found| self.enter(found))
    }

    /// [`next`](Self::next) for a caller that has no interest in damage.
    pub fn next_sound(&mut self, is_all: bool) -> Option<Event> {
        self.next(is_all).or_else(|| self.damage.is_some().then(|| self.next(is_all))?)
    }

    /// No block reaches over a head, so looking for those first keeps a false length from costing time or memory.
    fn search(&mut self, is_all: bool) {
        if self.next_head.is_none() {
            match head::find(&self.buffer[self.searched..], self.start + self.searched as u64, self.mark, is_all) {
                Ok(found) => (self.searched, self.next_head) = ((found.position - self.start) as usize, Some(found)),
                Err(clear) => self.searched += clear,
            }
        }
    }

    fn take_sound(&mut self, is_all: bool) -> Result<Event, Flaw> {
        let end = if self.next_head.is_some() { self.searched } else { self.buffer.len() };
        let bytes = &self.buffer[self.used..end];
        let other_head = head::parse(bytes, self.sound_end(), self.mark.filter(|_| !self.joins_files));
        if let Ok(found) = other_head {
            self.next_head = None;
            return Ok(self.enter(found));
        }
        match self.take_block(end) {
            Err(_) if !is_all && other_head.is_err_and(|flaw| flaw == Flaw::Incomplete) => Err(Flaw::Incomplete),
            outcome => outcome,
        }
    }

    fn take_block(&mut self, end: usize) -> Result<Event, Flaw> {
        let bytes = &mut self.buffer[self.used..end];
        let extent = Extent::parse(bytes)?;
        let chain = self.chain.as_mut().filter(|_| extent.len <= self.longest_block).ok_or(Flaw::Unsound)?;
        let (checksum, is_sound) = extent.verify(bytes, chain.checksum).ok_or(Flaw::Incomplete)?;
        let (numbers, body) = (chain.next_number..chain.next_number + extent.count, extent.body());
        if !is_sound || numbers.end > head::LAST_NUMBER {
            return Err(Flaw::Unsound);
        }
        *chain = Chain { checksum, next_number: numbers.end };
        block::unmask(&mut bytes[body.clone()]);
        let body = self.used + body.start..self.used + body.end;
        self.used += extent.len as usize;
        self.searched = self.searched.max(self.used);
        Ok(Event::Block(numbers, body))
    }

    fn enter(&mut self, found: Found) -> Event {
        self.used = (found.position - self.start) as usize + found.len;
        (self.searched, self.damage, self.mark) = (self.used, None, Some(found.head.mark));
        self.chain = Some(Chain { checksum: found.checksum, next_number: found.head.first });
        Event::Head(found)
    }

    fn step_over(&mut self) {
        let (bytes, position) = (&self.buffer[self.used..self.searched], self.start + self.used as u64);
        if let Some(damage) = &mut self.damage {
            damage.kept.extend_from_slice(&bytes[..bytes.len().min(KEPT_DAMAGE - damage.kept.len())]);
            if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
                damage.written_len = position - damage.offset + last as u64 + 1;
            }
        }
        self.used = self.searched;
    }

    /// For when all bytes have been given and taken.
    pub fn tail(&self) -> Tail {
        let next_number = self.chain.map_or(0, |chain| chain.next_number);
        let mut tail = Tail { offset: self.sound_end(), next_number, ..Tail::default() };
        let Some(damage) = &self.damage else { return tail };
        let counted = self.chain.map_or(0, |chain| count_damaged(&damage.kept, chain, &mut tail));
        let written = damage.written_len.saturating_sub(counted as u64);
        let rest = &damage.kept[counted..];
        let rest = &rest[..written.min(rest.len() as u64) as usize];
        let as_head = head::parse(rest, 0, None);
        let is_torn_block = match Extent::parse(rest) {
            // A damaged head reads as the start of a long block.
            Ok(_) if head::resembles(rest, self.mark) => false,
            Ok(extent) => written < extent.len,
            Err(flaw) => flaw == Flaw::Incomplete && written == rest.len() as u64,
        };
        tail.is_foreign = as_head.is_ok();
        let is_torn = as_head.is_err_and(|flaw| flaw == Flaw::Incomplete) && written == rest.len() as u64;
        tail.is_damaged = tail.is_foreign || !(is_torn || is_torn_block && self.chain.is_some());
        tail
    }
}

/// Follows the lengths of blocks through `damage`, as far as a later checksum proves them right. Moves `tail` there,
/// and gives the distance.
fn count_damaged(damage: &[u8], mut chain: Chain, tail: &mut Tail) -> usize {
    let (mut at, mut counted) = (0, 0);
    while let Ok(extent) = Extent::parse(&damage[at..])
        && let Some((checksum, is_sound)) = extent.verify(&damage[at..], chain.checksum)
        && chain.next_number + extent.count <= head::LAST_NUMBER
    {
        (at, chain) = (at + extent.len as usize, Chain { checksum, next_number: chain.next_number + extent.count });
        if is_sound {
            (counted, tail.next_number) = (at, chain.next_number);
        }
    }
    tail.offset += counted as u64;
    counted
}
