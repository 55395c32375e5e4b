//! The bits of each place in the data, in a tree whose size is bounded whatever the keys are.

use std::collections::BTreeMap;

use gelasia::described::usage::{FieldId, Ledger, Part, ROOT_FIELD};

use crate::text::escaped;

/// Past any of these three, a new key is taken for data and joins `*`.
const MAX_NAME_LEN: usize = 64;
const MAX_NAMES_PER_RECORD: usize = 512;
const MAX_FIELDS_FOR_NAMES: usize = 16_000;

/// Past this, a new place is counted with the one that holds it.
const MAX_FIELDS: usize = 20_000;

#[derive(Clone, PartialEq)]
enum Step {
    Root,
    Name(Box<str>),
    /// The values under keys that are data.
    Any,
    /// Those keys themselves.
    Keys,
    Element,
    Position(u8),
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub bits: u64,
    pub values: u64,
}

struct Field {
    parent: FieldId,
    step: Step,
    named: BTreeMap<Box<str>, FieldId>,
    unnamed: Vec<FieldId>,
    total: Tally,
    /// Of the message being read, which may yet turn out to be damaged.
    pending: Tally,
    /// What most of its values are predicted from, and by how many votes that leads.
    basis: (String, u64),
}

pub struct Fields {
    fields: Vec<Field>,
    /// The fields with something pending.
    touched: Vec<FieldId>,
}

impl Fields {
    pub fn new() -> Self {
        let mut fields = Self { fields: Vec::new(), touched: Vec::new() };
        fields.add(ROOT_FIELD, Step::Root);
        fields
    }

    /// Keeps what was booked for a `sound` message, and drops it for any other. Gives its bits.
    pub fn end_message(&mut self, sound: bool) -> u64 {
        self.book(ROOT_FIELD, 0, 1);
        let mut bits = 0;
        for id in self.touched.drain(..) {
            let Field { total, pending, .. } = &mut self.fields[id];
            let pending = std::mem::take(pending);
            if sound {
                *total = Tally { bits: total.bits + pending.bits, values: total.values + pending.values };
                bits += pending.bits;
            }
        }
        bits
    }

    /// The fields that take any bits, the largest first. A container's own bits leave out those of its parts.
    pub fn by_size(&self) -> Vec<(FieldId, Tally)> {
        let mut tallies: Vec<_> = self.fields.iter().map(|field| field.total).enumerate().collect();
        tallies.retain(|(_, tally)| tally.bits > 0);
        tallies.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.bits));
        tallies
    }

    /// What a field is predicted from, or nothing.
    pub fn basis(&self, id: FieldId) -> String {
        escaped(&self.fields[id].basis.0).to_string()
    }

    /// The way to a field, much as jq would write it.
    pub fn path(&self, id: FieldId) -> String {
        let path = self.steps_to(id);
        if path.starts_with('.') { path } else { format!(".{path}") }
    }

    fn steps_to(&self, id: FieldId) -> String {
        let Field { parent, step, .. } = &self.fields[id];
        let is_bare = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let last = match step {
            Step::Root => return String::new(),
            Step::Name(name) if is_bare(name) => format!(".{}", escaped(name)),
            Step::Name(name) => format!(".{name:?}"),
            Step::Any => ".*".into(),
            Step::Keys => ".* (the keys)".into(),
            Step::Element => "[]".into(),
            Step::Position(position) => format!("[{position}]"),
        };
        self.steps_to(*parent) + &last
    }

    fn add(&mut self, parent: FieldId, step: Step) -> FieldId {
        let (total, pending) = Default::default();
        self.fields.push(Field {
            parent,
            step,
            named: BTreeMap::new(),
            unnamed: Vec::new(),
            total,
            pending,
            basis: Default::default(),
        });
        self.fields.len() - 1
    }

    /// The field of this name, unless the name is data or there is no room for it.
    fn named(&mut self, parent: FieldId, name: &str) -> Option<FieldId> {
        let siblings = &self.fields[parent].named;
        if let Some(&id) = siblings.get(name) {
            return Some(id);
        }
        let is_full = siblings.len() >= MAX_NAMES_PER_RECORD || self.fields.len() >= MAX_FIELDS_FOR_NAMES;
        if is_full || name.len() > MAX_NAME_LEN || is_data(name) {
            return None;
        }
        let id = self.add(parent, Step::Name(name.into()));
        self.fields[parent].named.insert(name.into(), id);
        Some(id)
    }

    fn unnamed(&mut self, parent: FieldId, step: Step) -> FieldId {
        match self.fields[parent].unnamed.iter().find(|&&id| self.fields[id].step == step) {
            Some(&id) => id,
            None if self.fields.len() >= MAX_FIELDS => parent,
            None => {
                let id = self.add(parent, step);
                self.fields[parent].unnamed.push(id);
                id
            }
        }
    }

    fn book(&mut self, id: FieldId, bits: u64, values: u64) {
        let pending = &mut self.fields[id].pending;
        if pending.bits + pending.values == 0 && bits + values > 0 {
            self.touched.push(id);
        }
        *pending = Tally { bits: pending.bits + bits, values: pending.values + values };
    }
}

impl Ledger for Fields {
    fn enter(&mut self, parent: FieldId, part: Part<'_>, mut bits: u64) -> FieldId {
        let known = match part {
            Part::Named(name) => self.named(parent, name),
            Part::Unnamed => None,
            Part::Element => Some(self.unnamed(parent, Step::Element)),
            Part::Position(position) => Some(self.unnamed(parent, Step::Position(position))),
        };
        let id = known.unwrap_or_else(|| {
            let keys = self.unnamed(parent, Step::Keys);
            self.book(keys, std::mem::take(&mut bits), 1);
            self.unnamed(parent, Step::Any)
        });
        self.book(id, bits, 1);
        id
    }

    fn charge(&mut self, field: FieldId, bits: u64) {
        self.book(field, bits, 0);
    }

    fn wants_basis(&self, field: FieldId) -> bool {
        let Field { total, pending, .. } = &self.fields[field];
        total.values + pending.values < 64 || (total.values + pending.values).is_multiple_of(17)
    }

    /// Later values have more votes, since the writer has learned by then and fewer of them are asked about.
    fn note_basis(&mut self, field: FieldId, basis: &str) {
        let Field { total, basis: (leader, lead), .. } = &mut self.fields[field];
        let votes = if total.values < 64 { 1 } else { 17 };
        if leader != basis && *lead <= votes {
            basis.clone_into(leader);
        }
        *lead = if leader == basis { *lead + votes } else { *lead - votes };
    }
}

/// Whether a key looks like a number, a date, an address or a hexadecimal identifier.
fn is_data(key: &str) -> bool {
    let is_hexadecimal = key.len() >= 16 && key.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-');
    key.contains(|c: char| c.is_ascii_digit()) && (is_hexadecimal || !key.contains(char::is_alphabetic))
}
