//! Seeded trees, and changes to them that keep most of their shape.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::tree::Tree;

pub struct Random {
    pub rng: ChaCha8Rng,
    /// How many different names and strings there are.
    vocabulary: u32,
}

impl Random {
    pub fn new(seed: u64, vocabulary: u32) -> Self {
        Self { rng: ChaCha8Rng::seed_from_u64(seed), vocabulary }
    }

    pub fn below(&mut self, end: u32) -> usize {
        self.rng.random_range(0..end) as usize
    }

    fn word(&mut self) -> String {
        let number = self.below(self.vocabulary);
        match self.below(60) {
            0 => String::new(),
            1 => format!("{number:é>width$}", width = 30 + number % 6),
            2 => format!("{number:x>width$}", width = 63 + number % 3),
            3 => format!("{number:y>width$}", width = 1023 + number % 3),
            4..10 => number.to_string(),
            _ => format!("w{number}"),
        }
    }

    fn scalar(&mut self) -> Tree {
        let width = 1u8 << self.below(5);
        let unused = 128 - 8 * u32::from(width);
        let shift = unused + if self.rng.random() { 0 } else { self.below(128 - unused) as u32 };
        let bits = [self.rng.random(), self.rng.random(), u128::MAX, 1 << 127, u128::MAX >> 1][self.below(5)];
        match self.below(12) {
            0 => Tree::Unit,
            1 => Tree::Bool(self.rng.random()),
            2 | 3 => Tree::Unsigned(bits >> shift, width),
            4 => Tree::Signed(bits as i128 >> shift, width),
            5 => Tree::F32(self.rng.random()),
            6 => Tree::F64((bits >> 64) as u64),
            7 => {
                let digits = self.rng.random::<i64>() >> (10 + self.below(54));
                Tree::F64((digits as f64 / 10u64.pow(self.below(17) as u32) as f64).to_bits())
            }
            8 => Tree::Char(self.rng.random()),
            9 => Tree::Bytes((0..self.below(6)).map(|_| self.rng.random()).collect()),
            _ => Tree::Str(self.word()),
        }
    }

    fn several<T>(&mut self, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let most = if self.below(8) == 0 { 12 } else { 5 };
        (0..self.below(most)).map(|_| one(self)).collect()
    }

    pub fn tree(&mut self, depth: u32) -> Tree {
        let Some(below) = depth.checked_sub(1) else { return self.scalar() };
        let part = |random: &mut Self| random.tree(below);
        match self.below(13) {
            0 => Tree::Option(self.rng.random_ratio(3, 4).then(|| Box::new(part(self)))),
            1 => Tree::Newtype(Box::new(part(self))),
            2 => Tree::Seq(self.several(part)),
            3 => Tree::OpenSeq(self.several(part)),
            4 => Tree::Tuple(self.several(part)),
            5 => Tree::Map(self.several(|random| (random.tree(below.min(1)), part(random)))),
            6 => Tree::Map(self.several(|random| (Tree::Str(random.word()), part(random)))),
            7 | 8 => Tree::Struct(["A", "B"][self.below(2)], self.several(|random| (random.word(), part(random)))),
            9 => Tree::Variant(self.word(), self.rng.random_ratio(2, 3).then(|| Box::new(part(self)))),
            10 if below > 0 => {
                let mut element = self.tree(1);
                let alike = |_| {
                    self.change(&mut element, 60);
                    element.clone()
                };
                Tree::Seq((0..40).map(alike).collect())
            }
            _ => self.scalar(),
        }
    }

    /// Changes the numbers and strings, and the shape of one part in `rarity`.
    pub fn change(&mut self, tree: &mut Tree, rarity: u32) {
        if self.below(rarity) == 0 {
            *tree = self.tree(1);
            return;
        }
        match tree {
            Tree::Unsigned(number, width @ ..16) if *number % 3 == 0 => {
                *number = (*number + 3) % (1 << (8 * *width));
            }
            Tree::Unsigned(number, width) => *number = self.rng.random::<u128>() >> (128 - 8 * *width) | 1,
            Tree::Signed(number, width) => *number = self.rng.random::<i128>() >> (128 - 8 * *width),
            Tree::Str(word) if self.rng.random() => *word = self.word(),
            Tree::Option(Some(inner)) | Tree::Newtype(inner) | Tree::Variant(_, Some(inner)) => {
                self.change(inner, rarity);
            }
            Tree::Seq(all) | Tree::OpenSeq(all) | Tree::Tuple(all) => self.change_all(all, rarity, |part| part),
            Tree::Map(all) => self.change_all(all, rarity, |entry| &mut entry.1),
            Tree::Struct(_, all) => self.change_all(all, rarity, |entry| &mut entry.1),
            _ => {}
        }
    }

    fn change_all<T: Clone>(&mut self, all: &mut Vec<T>, rarity: u32, value: impl Fn(&mut T) -> &mut Tree) {
        if !all.is_empty() && self.below(rarity) < 3 {
            let part = all.remove(self.below(all.len() as u32));
            for _ in 0..self.below(3) {
                all.insert(self.below(all.len() as u32 + 1), part.clone());
            }
        }
        all.iter_mut().for_each(|part| self.change(value(part), rarity));
    }

    /// Messages of a few types, each of which drifts.
    pub fn stream(&mut self, len: usize) -> Vec<Tree> {
        let mut types: Vec<Tree> = (0..=self.below(4)).map(|_| self.tree(3)).collect();
        let message = |_| {
            let which = self.below(types.len() as u32);
            match self.below(12) {
                0 => types[which] = self.tree(3),
                _ => self.change(&mut types[which], 30),
            }
            types[which].clone()
        };
        (0..len).map(message).collect()
    }
}
