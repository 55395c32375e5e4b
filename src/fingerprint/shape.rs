//! A type as a graph, and its hash.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};

/// How many levels below the root count.
pub(super) const LEVELS: usize = 128;
/// How many elements of a tuple are looked at.
const MOST_ELEMENTS: usize = 1 << 16;

pub(super) type Names = &'static [&'static str];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// It has no parts, and this label.
    Leaf(&'static str),
    Option,
    Seq,
    Map,
    Tuple(usize),
    Struct(Names),
    Enum(Names),
    /// A field in the code that has this name.
    Adapter(String),
}

impl Kind {
    /// The most parts that it can have. Aliases are among the names, so there may be fewer.
    pub(super) fn width(&self) -> usize {
        match *self {
            Self::Leaf(_) => 0,
            Self::Option | Self::Seq | Self::Adapter(_) => 1,
            Self::Map => 2,
            Self::Tuple(len) => len.min(MOST_ELEMENTS),
            Self::Struct(names) | Self::Enum(names) => names.len(),
        }
    }

    fn label(&self) -> String {
        let list = |word: &str, names: Names| {
            names.iter().fold(String::from(word), |label, name| label + &format!(" {}:{name}", name.len()))
        };
        match self {
            Self::Leaf(label) => String::from(*label),
            Self::Option => "option".into(),
            Self::Seq => "seq".into(),
            Self::Map => "map".into(),
            Self::Tuple(len) => format!("tuple {}", u32::try_from(*len).unwrap_or(u32::MAX)),
            Self::Struct(names) => list("struct", names),
            Self::Enum(names) => list("enum", names),
            Self::Adapter(code) => format!("with {code}"),
        }
    }
}

/// What tells two nodes of one kind apart, so that each is explored once. None of it reaches the hash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// The kind says it all.
    Anywhere,
    /// The type names of a visitor and of its value.
    Visitor(&'static str, &'static str),
    /// The variant at this place. The derived visitors of an enum's variants all have one name.
    Variant(Place),
}

/// The root, or one part of one node.
pub(super) type Place = usize;
pub(super) const ROOT: Place = 0;

pub(super) struct Node {
    pub(super) kind: Kind,
    /// The places of its first parts.
    pub(super) parts: Vec<Place>,
}

pub(super) struct Shape {
    pub(super) nodes: Vec<Node>,
    /// The node that was seen at each place.
    pub(super) seen: Vec<Option<usize>>,
    known: BTreeMap<(Origin, Kind), usize>,
}

impl Shape {
    pub(super) fn new() -> Self {
        Self { nodes: Vec::new(), seen: alloc::vec![None], known: BTreeMap::new() }
    }

    /// Gives the node of a type that was met at `place`.
    pub(super) fn note(&mut self, place: Place, origin: Origin, kind: Kind) -> usize {
        let node = *self.known.entry((origin, kind)).or_insert_with_key(|(_, kind)| {
            self.nodes.push(Node { kind: kind.clone(), parts: Vec::new() });
            self.nodes.len() - 1
        });
        self.seen[place].get_or_insert(node);
        node
    }

    pub(super) fn find(&self, origin: Origin, kind: Kind) -> Option<usize> {
        self.known.get(&(origin, kind)).copied()
    }

    pub(super) fn place(&mut self, node: usize, index: usize) -> Place {
        let parts = &mut self.nodes[node].parts;
        while parts.len() <= index {
            parts.push(self.seen.len());
            self.seen.push(None);
        }
        parts[index]
    }

    /// The index and the node of each part that has been seen.
    pub(super) fn parts(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        self.nodes[node].parts.iter().enumerate().filter_map(|(index, &place)| Some((index, self.seen[place]?)))
    }

    /// The hash of the tree that the graph unfolds to, so it does not matter which nodes are shared. Each round takes
    /// in one more level.
    pub(super) fn hash(&self) -> u64 {
        let Some(root) = self.seen[ROOT] else { return 0 };
        let labels: Vec<u64> =
            self.nodes.iter().map(|node| fnv(fnv(FNV_START, node.kind.label().as_bytes()), &[0xff])).collect();
        let mut hashes = labels.clone();
        for _ in 0..LEVELS {
            let add = |hash, (index, part): (usize, usize)| {
                fnv(fnv(hash, &(index as u32).to_le_bytes()), &hashes[part].to_le_bytes())
            };
            let deeper: Vec<u64> = (0..labels.len()).map(|node| self.parts(node).fold(labels[node], add)).collect();
            if deeper == hashes {
                break;
            }
            hashes = deeper;
        }
        hashes[root]
    }
}

const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;

/// Goes on with a 64-bit FNV-1a hash.
fn fnv(hash: u64, bytes: &[u8]) -> u64 {
    bytes.iter().fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
