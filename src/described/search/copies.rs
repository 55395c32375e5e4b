//! Finds pieces of a new string in earlier text. Each position costs a fixed number of looks, so time is linear.

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::described::coding::texts::Texts;
use crate::described::values::spelling::{Match, SHORTEST_COPY};

/// Places are found by their first few bytes and by many, since the latest place with the few is seldom the best.
const FEW: usize = 5;
const MANY: usize = 16;
const STRIDE: usize = 3;
const LEAST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 16;
const SPARED: usize = 4096;

/// What a copy must save beyond its distance: its own bits, and a few for the time that it takes.
const COPY_BITS: usize = 16;

/// A cell has a position modulo this, which spans the window, and above it some more bits of its hash.
const POSITIONS: u32 = 1 << 20;

/// For each hash, the latest position that had it. Any position is harmless, since its bytes are compared.
#[derive(Clone, Default)]
struct Table(Vec<u32>);

impl Table {
    #[inline(always)]
    fn place(&self, hash: u64) -> usize {
        (((hash >> 32) * self.0.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn grow_for(&mut self, bytes: usize) {
        if self.0.len() < bytes.saturating_mul(2).clamp(1, MOST_CELLS) {
            self.grow(bytes.saturating_mul(2).clamp(LEAST_CELLS, MOST_CELLS));
        }
    }

    /// A cell is chosen by the top bits of a hash, so each one becomes several.
    #[inline(never)]
    fn grow(&mut self, cells: usize) {
        if self.0.is_empty() {
            // Sizes are powers of four.
            self.0.resize(1 << cells.next_power_of_two().ilog2().next_multiple_of(2), 0);
        }
        while self.0.len() < cells {
            let mut old = self.0.len();
            self.0.resize(old * 4, 0);
            // From the top down, so that no cell is overwritten before it is read.
            while old > 1 {
                let (lower, upper) = self.0.split_at_mut(old);
                upper.as_chunks_mut().0.iter_mut().zip(&lower[old / 4..]).for_each(|(four, &cell)| *four = [cell; 4]);
                old /= 4;
            }
            self.0.copy_within(..1, 1);
            self.0.copy_within(..2, 2);
        }
    }

    /// How far before `here` the hash was last seen. Most others that share its cell give `None`, at no look at the text.
    #[inline(always)]
    fn get(&self, hash: u64, here: usize) -> Option<usize> {
        let cell = self.0[self.place(hash)];
        ((cell ^ hash as u32) < POSITIONS).then_some(((here as u32).wrapping_sub(cell) % POSITIONS) as usize)
    }

    #[inline(always)]
    fn set(&mut self, hash: u64, position: usize) {
        let place = self.place(hash);
        self.0[place] = (hash as u32 & !(POSITIONS - 1)) | (position as u32 % POSITIONS);
    }

    #[inline(always)]
    fn insert(&mut self, text: &[u8], position: usize) {
        if let Some(hash) = hash_of_few(text) {
            self.set(hash, position);
        }
        if let Some(hash) = hash_of_many(text) {
            self.set(hash, position);
        }
    }
}

const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
fn hash_of_few(text: &[u8]) -> Option<u64> {
    let &[a, b, c, d, e] = text.first_chunk::<FEW>()?;
    Some((u64::from(u32::from_le_bytes([a, b, c, d])) | u64::from(e) << 32).wrapping_mul(ODD))
}

#[inline(always)]
fn hash_of_many(text: &[u8]) -> Option<u64> {
    let both = u128::from_le_bytes(*text.first_chunk::<MANY>()?);
    Some(((both as u64).wrapping_mul(ODD).rotate_left(32) ^ (both >> 64) as u64).wrapping_mul(ODD))
}

#[inline(always)]
fn common_len(left: &[u8], right: &[u8]) -> usize {
    let mut len = 0;
    while let (Some(left), Some(right)) = (left[len..].first_chunk(), right[len..].first_chunk()) {
        match u64::from_le_bytes(*left) ^ u64::from_le_bytes(*right) {
            0 => len += 8,
            differing => return len + differing.trailing_zeros() as usize / 8,
        }
    }
    len + left[len..].iter().zip(&right[len..]).take_while(|(left, right)| left == right).count()
}

#[derive(Clone, Default)]
pub struct Finder {
    own: Table,
    frozen: Option<Arc<Table>>,
}

impl Finder {
    /// With every position of a dictionary's words.
    pub fn of(words: &Texts) -> Self {
        let mut table = Table::default();
        table.grow_for(words.end());
        (0..words.end()).for_each(|position| table.insert(words.from(position), position));
        Self { own: Table::default(), frozen: Some(Arc::new(table)) }
    }

    pub fn clear(&mut self) {
        self.own.0.clear();
    }

    /// A message that stands alone wipes the table, so beside a dictionary's it stays small for longer.
    #[inline(always)]
    fn make_room(&mut self, words: &Texts, text: &[u8]) {
        let bytes = words.own_size().1 + text.len();
        self.own.grow_for(if self.frozen.is_some() { bytes.saturating_sub(SPARED).max(SPARED / 8) } else { bytes });
    }

    /// Notes a string that will stand behind `words` and was not searched. A copy that starts between the places noted
    /// is found at the next, and extended backwards.
    pub fn index(&mut self, words: &Texts, text: &[u8]) {
        self.make_room(words, text);
        (0..text.len()).step_by(STRIDE).for_each(|at| self.own.insert(&text[at..], words.end() + at));
    }

    /// Appends the copies of `text`, which stands behind `words`. One at `distance` is the cheapest.
    pub fn find(&mut self, words: &Texts, text: &[u8], distance: usize, letter_bits: u32, copies: &mut Vec<Match>) {
        self.make_room(words, text);
        let mut search = Search {
            words,
            text,
            at: 0,
            done: 0,
            distance,
            letter_bits: letter_bits as usize,
            best: Match::default(),
            gain: 0,
        };
        let (first, frozen) = (words.end(), self.frozen.as_deref());
        // A dictionary's table has every position, so a copy from it is found at the next and extended backwards.
        let step = if words.own_size().1 < words.end() / 8 { 2 } else { 1 };
        let mut aligned = search.source(distance);
        while let Some(start) = text.get(search.at..).and_then(<[u8]>::first_chunk::<SHORTEST_COPY>) {
            let (rest, here) = (&text[search.at..], first + search.at);
            // A string that differs from an earlier one in a few places goes on at the same distance.
            if aligned.get(search.at - search.done..).and_then(<[u8]>::first_chunk) == Some(start) {
                search.consider(Some(search.distance));
            }
            if let Some(few) = hash_of_few(rest) {
                let (own, of_dictionary) = (self.own.get(few, here), frozen.and_then(|frozen| frozen.get(few, here)));
                let many = hash_of_many(rest);
                if own.is_some() | of_dictionary.is_some() {
                    search.consider(many.and_then(|many| self.own.get(many, here)));
                    search.consider(own);
                    search.consider(many.and_then(|many| frozen?.get(many, here)));
                    search.consider(of_dictionary);
                }
                self.own.set(few, here);
                many.into_iter().for_each(|many| self.own.set(many, here));
            }
            if search.gain == 0 {
                // Text with nothing to find is passed ever faster.
                search.at += step + (search.at - search.done) / 64;
                continue;
            }
            let (best, end) = (search.best, (search.best.start + search.best.len) as usize);
            // What straddles the copy's end is new.
            for start in [end.saturating_sub(12), end.saturating_sub(6), end - 2] {
                if start > search.at {
                    self.own.insert(&text[start..], first + start);
                }
            }
            copies.push(best);
            (search.at, search.done, search.distance, search.gain) = (end, end, best.distance as usize, 0);
            aligned = search.source(search.distance);
        }
    }
}

/// The best copy so far at one place in a string.
struct Search<'a> {
    words: &'a Texts,
    text: &'a [u8],
    at: usize,
    /// The end of the last copy, and its distance.
    done: usize,
    distance: usize,
    letter_bits: usize,
    best: Match,
    /// The bits that it saves.
    gain: usize,
}

impl<'a> Search<'a> {
    /// The bytes among which a copy from `distance` lies, and where it starts in them.
    #[inline(always)]
    fn around(&self, distance: usize) -> (&'a [u8], usize) {
        match (self.at.checked_sub(distance), (self.words.end() + self.at).checked_sub(distance)) {
            _ if distance == 0 => (&[], 0),
            (Some(start), _) => (self.text, start),
            (None, Some(position)) => self.words.around(position),
            (None, None) => (&[], 0),
        }
    }

    #[inline(always)]
    fn source(&self, distance: usize) -> &'a [u8] {
        let (bytes, start) = self.around(distance);
        &bytes[start..]
    }

    #[inline(always)]
    fn consider(&mut self, distance: Option<usize>) {
        if let Some(distance) = distance.filter(|&distance| self.gain == 0 || distance != self.best.distance as usize) {
            self.measure(distance);
        }
    }

    #[inline(never)]
    fn measure(&mut self, distance: usize) {
        let (source, start) = self.around(distance);
        let ahead = common_len(&source[start..], &self.text[self.at..]);
        if ahead < SHORTEST_COPY {
            return;
        }
        let before = self.text[self.done..self.at].iter().rev();
        let behind = before.zip(source[..start].iter().rev()).take_while(|(a, b)| a == b).count();
        let cost = COPY_BITS + if distance == self.distance { 0 } else { 3 + distance.ilog2().max(10) as usize };
        let gain = ((ahead + behind) * self.letter_bits).saturating_sub(cost);
        if gain > self.gain {
            self.best =
                Match { start: (self.at - behind) as u32, len: (ahead + behind) as u32, distance: distance as u32 };
            self.gain = gain;
        }
    }
}
