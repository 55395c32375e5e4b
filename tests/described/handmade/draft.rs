//! Writes versions 2 and 3 a rule at a time, whether or not the result is valid.

use std::collections::BTreeMap;

use crate::twin::{Flag, Size};

/// A scale, a style and a width.
pub type Form = (i64, u64, u64);

#[derive(Default)]
pub struct Draft {
    bits: Vec<bool>,
    bytes: Vec<u8>,
    gaps: Vec<u64>,
    steps_since_surprise: u64,
    /// Flags and sizes are known by this and their name. Any number will do that no other coder has.
    coder: usize,
    flags: BTreeMap<(usize, &'static str), Flag>,
    sizes: BTreeMap<(usize, &'static str), Size>,
    /// Of version 3: how many numbers each coder has had, and the digits of its last.
    numbers: BTreeMap<usize, (usize, i64)>,
    /// Of version 3, once the stream has a message.
    gap_size: Option<Size>,
}

impl Draft {
    pub fn bits(&mut self, count: u32, number: u64) -> &mut Self {
        self.bits.extend((0..count).rev().map(|place| number >> place & 1 == 1));
        self
    }

    pub fn bit(&mut self, bit: bool) -> &mut Self {
        self.bits(1, bit.into())
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend(bytes);
        self
    }

    fn code(&mut self, base: u32, number: u64) -> &mut Self {
        if number < 1 << base {
            return self.bit(false).bits(base, number);
        }
        let shifted = number + (1 << base);
        let size = shifted.ilog2();
        self.bit(true).code(base, (size - base - 1).into()).bits(size, shifted)
    }

    pub fn unsigned(&mut self, number: usize) -> &mut Self {
        self.code(1, number as u64)
    }

    pub fn rare(&mut self, is_surprise: bool) -> &mut Self {
        if is_surprise {
            self.gaps.push(std::mem::take(&mut self.steps_since_surprise));
        } else {
            self.steps_since_surprise += 1;
        }
        self
    }

    /// A step with a shape, which is described the first time and holds after that.
    pub fn shape(&mut self, is_first: bool, description: &[usize]) -> &mut Self {
        description.iter().filter(|_| is_first).fold(self.rare(false), |draft, &number| draft.unsigned(number))
    }

    pub fn of(&mut self, coder: usize) -> &mut Self {
        self.coder = coder;
        self
    }

    pub fn flag(&mut self, name: &'static str, answer: bool) -> &mut Self {
        let flag = self.flags.entry((self.coder, name)).or_default();
        let before = *flag;
        flag.learn(answer);
        if before.doubt == Some(0) { self.rare(answer != before.usual) } else { self.bit(answer) }
    }

    pub fn size(&mut self, name: &'static str, x: u64) -> &mut Self {
        let size = self.sizes.entry((self.coder, name)).or_default();
        let k = size.k();
        size.learn(x);
        self.sized(k, x)
    }

    /// The `x` of an array's element, by the `usual` of the array coder.
    pub fn element_size(&mut self, x: u64) -> &mut Self {
        let size = self.sizes.entry((self.coder, "elements")).or_default();
        let k = size.k();
        size.usual += (64 * (64 - x.leading_zeros() as i32) - size.usual) >> 2;
        self.sized(k, x)
    }

    pub fn sized(&mut self, k: u32, x: u64) -> &mut Self {
        self.code(0, x >> k).bits(k, x)
    }

    /// From the start of a new coder's first number to its `c`, with a change of mode on the way.
    pub fn start_in_mode(&mut self, mode: u64, lists: bool) -> &mut Self {
        self.flag("exact", false).flag("regular", false).unsigned(5).bits(3, mode).bit(lists).bits(6, 1);
        self.flags.remove(&(self.coder, "exact"));
        self.sizes.insert((self.coder, "difference"), Size::settled(1));
        self
    }

    pub fn signed(&mut self, number: i64) -> &mut Self {
        self.bit(number < 0).code(1, number.max(!number) as u64)
    }

    pub fn form(&mut self, (scale, style, width): Form) -> &mut Self {
        self.bits(5, (scale + 9) as u64).bits(5, style).bits(6, width)
    }

    /// An integer of version 3 on the coder's own track, which has had only such misses.
    pub fn integer(&mut self, digits: i64) -> &mut Self {
        let (count, last) = self.numbers.get(&self.coder).copied().unwrap_or_default();
        self.numbers.insert(self.coder, (count + 1, digits));
        // Four misses use up the credit.
        self.bits((count < 4).into(), 0).flag("regular", false).unsigned(0);
        self.flag("negative", digits < last).size("irregular", digits.abs_diff(last))
    }

    /// A number in a new form, by its difference from the guess, which is 0 for a new coder.
    pub fn number(&mut self, difference: i64, form: Form) -> &mut Self {
        self.flag("exact", false).flag("regular", false).unsigned(4).form(form);
        self.flag("negative", difference < 0).size("difference", difference.unsigned_abs())
    }

    /// The length, and the alphabet of any bytes.
    pub fn start_spelling(&mut self, len: usize) -> &mut Self {
        self.flag("same_length", false).size("new_length", len as u64).flag("same_alphabet", false).bits(3, 7)
    }

    pub fn spell(&mut self, string: &str) -> &mut Self {
        self.start_spelling(string.len()).flag("letters_to_end", true).bytes(string.as_bytes())
    }

    /// A choice that gives none, after `entries` different ones that were all pushed.
    pub fn choose_none(&mut self, [exact, listed]: [&'static str; 2], entries: usize) -> &mut Self {
        if entries > 0 {
            self.flag(exact, false).rare(false);
        }
        if entries > 1 { self.flag(listed, false) } else { self }
    }

    fn packed(&self) -> impl DoubleEndedIterator<Item = u8> {
        self.bits.chunks(8).map(|bits| (0..8).rev().zip(bits).map(|(place, &bit)| u8::from(bit) << place).sum())
    }

    /// A header, and a body of the two lanes.
    pub fn framed(&self) -> Vec<u8> {
        let body: Vec<u8> = self.bytes.iter().copied().chain(self.packed().rev()).collect();
        Self::default().code(7, body.len() as u64).packed().chain(body).collect()
    }

    /// A fresh message with this value.
    pub fn message(&self, dictionary_id: Option<u16>) -> Vec<u8> {
        let mut message = Self::default();
        message.sizes.insert((0, "gap"), Size::settled(3));
        message.bits(2, 0b11).bit(dictionary_id.is_some()).bytes(&[0xf8, 0x47, 2]);
        message.bytes.extend(dictionary_id.into_iter().flat_map(u16::to_le_bytes));
        self.after(&mut message)
    }

    /// The next message of a stream of version 3. The draft goes on with what it has learned.
    pub fn send(&mut self) -> Vec<u8> {
        let mut message = Self::default();
        message.sizes.insert((0, "gap"), self.gap_size.unwrap_or(Size::settled(3)));
        if self.gap_size.is_none() {
            message.bits(3, 0b110).bytes(&[0xf8, 0x47, 3]);
        } else if !self.gaps.is_empty() {
            message.bits(2, 0b10).size("gap", self.gaps.remove(0));
        }
        let bytes = self.after(&mut message);
        self.gap_size = Some(message.sizes[&(0, "gap")]);
        (self.bits, self.bytes, self.gaps, self.steps_since_surprise) = Default::default();
        bytes
    }

    /// Adds the gaps and the value to the start of a message.
    fn after(&self, message: &mut Self) -> Vec<u8> {
        self.gaps.iter().for_each(|&gap| _ = message.bit(true).size("gap", gap));
        message.bit(false).bytes(&self.bytes).bits.extend(&self.bits);
        message.framed()
    }
}
