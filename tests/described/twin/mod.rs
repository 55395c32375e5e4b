//! A plain decoder that follows docs/described-format.md section by section and shares no code with the crate.
//!
//! It gives `None` for whatever the page calls an error.

mod arrays;
mod blobs;
mod codes;
mod dictionary;
mod floats;
mod history;
mod input;
mod learned;
mod messages;
mod numbers;
mod patterns;
mod phrases;
mod scopes;
mod slots;
mod tracked;
mod tracked_numbers;
mod values;
mod words;

use std::collections::BTreeSet;

use crate::tree::Tree;
use dictionary::Dictionary;
use input::Input;
pub use input::{Flag, Size};
use learned::{Context, Learned};
use slots::Slot;

/// A rule of the page, with the number that picks its case.
pub type Rule = (&'static str, u64);

#[derive(Clone, Default)]
pub struct Twin {
    dictionaries: Vec<Dictionary>,
    max_expansion: Option<u64>,

    /// That of the last fresh message, or 0 before the first.
    version: u8,
    slots: Vec<Slot>,
    listed_variants: usize,

    vocabulary: Vec<String>,
    spelled_bytes: usize,

    gap_size: Size,
    learned: Learned,
    /// What forgetting returns to. It is empty without a dictionary.
    base: Learned,

    input: Input,
    context: Context,
    /// That of the slot whose string is being read.
    scope_of_holes: u8,

    /// Which rules of the page have been used.
    pub used: BTreeSet<Rule>,
}

impl Twin {
    pub fn with_dictionary(mut self, stored: &[u8]) -> Option<Self> {
        self.dictionaries.push(Dictionary::load(stored)?);
        Some(self)
    }

    pub fn with_max_expansion(self, elements: u64) -> Self {
        Self { max_expansion: Some(elements), ..self }
    }

    pub fn stream(&mut self, mut stream: &[u8]) -> Option<Vec<Tree>> {
        let mut values = Vec::new();
        while !stream.is_empty() {
            let (body, rest) = codes::split_message(stream)?;
            values.push(self.body(body)?);
            self.used.append(&mut self.input.used);
            stream = rest;
        }
        Some(values)
    }

    fn uses(&mut self, rule: &'static str, case: impl TryInto<u64>) {
        self.used.extend(case.try_into().ok().map(|case| (rule, case)));
    }
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
