//! What the reader keeps from one message to the next.

use alloc::string::String;
use alloc::vec::Vec;

use super::path::LooseKey;
use super::skip::Skipping;
use crate::described::coding::KEPT_SCRATCH;
use crate::described::coding::list::{List, Lists};
use crate::described::coding::size::Size;
use crate::described::coding::texts::Texts;
use crate::described::schema::slots::{Graph, SlotId};
use crate::described::values::contents::Contents;
use crate::described::values::form::Value;
use crate::described::values::history::pool::Sample;
use crate::described::values::state::State;
use crate::described::values::word::WordCount;
use crate::described::version::Version;
use crate::described::wire::DictionaryId;

/// A memory that has grown by more is dropped when the stream leaves it. The work that grew it pays for a new copy.
const MOST_PARKED: usize = 64 << 10;

/// Lists that are named by place, and so never lose an entry.
pub(in crate::described) type WholeLists = Lists<u16, { 1 << 15 }, { usize::MAX }>;

#[derive(Clone, Default)]
pub(in crate::described) struct ReaderMemory {
    pub(super) version: Version,
    pub(super) dictionary: Option<DictionaryId>,
    /// The dictionary's whole checksum, which tells two with the same id apart.
    pub(super) checksum: u32,
    pub(super) slots: Graph<ReaderLists>,
    pub(super) names: Texts,
    pub(super) variants: WholeLists,
    pub(super) listed_variants: usize,
    /// Version 1 uses only its `words`.
    pub(super) state: State<(), ()>,
    pub(super) gaps: Size,
    /// Version 1's.
    pub(super) listed_words: WholeLists,
    pub(super) word_count: WordCount,

    /// The last string that was put together, and the last token inside one.
    pub(super) built: String,
    pub(super) token: String,
    /// The last `Blob` and the last array, and how many elements of the later one a type has taken.
    pub(super) blob: Vec<u8>,
    pub(super) array: Vec<Sample>,
    pub(super) elements: Vec<Value>,
    pub(super) taken: usize,
    /// The rest is kept for its allocations.
    pub(super) loose_keys: Vec<LooseKey>,
    pub(super) skipping: Vec<Skipping>,
    /// The memories of other dictionaries, and of none. Copying one anew would cost far more than a small message.
    parked: Vec<Self>,
}

#[derive(Clone, Copy, Default)]
pub(in crate::described) struct ReaderLists {
    pub(super) words: List,
    pub(super) variants: List,
}

impl ReaderMemory {
    /// The memory that a dictionary's messages start from.
    pub(in crate::described) fn of(checksum: u32, contents: &Contents) -> Self {
        let mut variants = WholeLists::default();
        let slots = Graph::frozen(contents.slots.iter().map(|slot| {
            let mut list = List::default();
            slot.side.variants.iter().for_each(|&payload| variants.push(&mut list, payload));
            slot.with_side(ReaderLists { variants: list.frozen(), ..ReaderLists::default() })
        }));
        Self {
            version: Version::OF_DICTIONARIES,
            dictionary: Some(checksum as DictionaryId),
            checksum,
            slots,
            names: contents.names.clone(),
            listed_variants: variants.added(),
            variants: variants.frozen(),
            state: contents.state.frozen((), |_| ()),
            ..Self::default()
        }
    }

    /// Forgets all but `dictionary`.
    pub(super) fn restart(&mut self, version: Version, dictionary: Option<&Self>) {
        if self.dictionary != dictionary.and_then(|dictionary| dictionary.dictionary) || self.version != version {
            self.switch_to(version, dictionary);
        }
        self.slots.restart();
        self.names.clear();
        self.variants.clear();
        self.state.clear();
        self.listed_words.clear();
        (self.version, self.word_count, self.gaps) = (version, WordCount::default(), Size::FIRST_GAP);
        self.listed_variants = dictionary.map_or(0, |dictionary| dictionary.listed_variants);
    }

    #[cold]
    fn switch_to(&mut self, version: Version, dictionary: Option<&Self>) {
        let (id, mut parked) =
            (dictionary.and_then(|dictionary| dictionary.dictionary), core::mem::take(&mut self.parked));
        let next = match parked.iter().position(|memory| (memory.dictionary, memory.version) == (id, version)) {
            Some(place) => parked.swap_remove(place),
            None => dictionary.cloned().unwrap_or_default(),
        };
        let left = core::mem::replace(self, next);
        let lists = left.variants.own_capacity() + left.listed_words.own_capacity();
        if left.slots.own_capacity() + left.names.own_capacity() + lists + left.state.own_capacity() <= MOST_PARKED {
            parked.push(left);
        }
        self.parked = parked;
    }

    pub(super) fn list_word(&mut self, slot: SlotId, entry: u16) {
        self.listed_words.push(&mut self.slots[slot].side.words, entry);
    }

    #[inline]
    pub(super) fn next_blob_byte(&mut self) -> u8 {
        self.taken += 1;
        self.blob.get(self.taken - 1).copied().unwrap_or(0)
    }

    /// Gives back the room that an unusually long string has needed.
    #[inline]
    pub(super) fn tidy(&mut self) {
        if (self.built.capacity() | self.blob.capacity() | (self.array.capacity() * size_of::<Sample>())) > KEPT_SCRATCH
        {
            (self.built, self.blob, self.array, self.elements) = Default::default();
        }
    }
}
