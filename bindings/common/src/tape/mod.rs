//! Values laid out flat. A tape crosses to JavaScript in one call, and needs no lock of Python's.
//!
//! Each value starts with a word that has its tag in the low 4 bits. `js/src/tape.ts` has the same tags.
//!
//! | Tag | The other 28 bits | Then |
//! |---|---|---|
//! | `NULL`, `FALSE`, `TRUE` | | |
//! | `SMALL` | a signed integer | |
//! | `U64`, `I64`, `U128`, `I128`, `F32`, `F64` | | its words, the lowest first |
//! | `TEXT`, `BYTES` | | its length in bytes, which are next in `text` or `bytes` |
//! | `LIST` | a count | the elements |
//! | `MAP`, and `OBJECT` if all keys are known to be text | a count | keys and values in turn |
//! | `NAME` | twice a slot of [`Names`](crate::Names), plus 1 if the name is new | a `TEXT`, if it is new |

mod capture;
mod cursor;
mod replay;

pub use capture::{Capture, Captured};
pub use cursor::{Cursor, Playback, Token};

const NULL: u32 = 0;
const FALSE: u32 = 1;
const TRUE: u32 = 2;
const SMALL: u32 = 3;
const U64: u32 = 4;
const I64: u32 = 5;
const U128: u32 = 6;
const I128: u32 = 7;
const F32: u32 = 8;
const F64: u32 = 9;
const TEXT: u32 = 10;
const BYTES: u32 = 11;
const LIST: u32 = 12;
const OBJECT: u32 = 13;
const MAP: u32 = 14;
const NAME: u32 = 15;

#[derive(Default)]
pub struct Tape {
    pub words: Vec<u32>,
    pub text: String,
    pub bytes: Vec<u8>,
}

/// A place on a tape.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize, usize);

impl Tape {
    /// The most bytes that one message may take on a tape. Every count then fits its 28 bits.
    pub const MAX_SIZE: usize = 1 << 29;
    pub const TOO_LARGE: &str = "the value takes more than 512 MiB in memory";

    pub const fn new() -> Self {
        Self { words: Vec::new(), text: String::new(), bytes: Vec::new() }
    }

    #[inline]
    pub fn size(&self) -> usize {
        4 * self.words.len() + self.text.len() + self.bytes.len()
    }

    /// Keeps the room that small messages need, and gives back that of a large one.
    #[inline]
    pub fn clear(&mut self) {
        match self.size() > 1 << 20 {
            true => *self = Self::new(),
            false => self.truncate(Mark(0, 0, 0)),
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.words.len(), self.text.len(), self.bytes.len())
    }

    #[inline]
    pub fn truncate(&mut self, Mark(words, text, bytes): Mark) {
        self.words.truncate(words);
        self.text.truncate(text);
        self.bytes.truncate(bytes);
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(&self.words, &self.text, &self.bytes)
    }

    #[inline]
    pub fn null(&mut self) {
        self.words.push(NULL);
    }

    #[inline]
    pub fn bool(&mut self, value: bool) {
        self.words.push(if value { TRUE } else { FALSE });
    }

    #[inline]
    pub fn signed(&mut self, value: i64) {
        match value {
            -0x800_0000..0x800_0000 => self.words.push((value as u32) << 4 | SMALL),
            _ => self.long(I64, value as u64),
        }
    }

    #[inline]
    pub fn unsigned(&mut self, value: u64) {
        match i64::try_from(value) {
            Ok(value) => self.signed(value),
            Err(_) => self.long(U64, value),
        }
    }

    pub fn wide_signed(&mut self, value: i128) {
        match (i64::try_from(value), u128::try_from(value)) {
            (Ok(value), _) => self.signed(value),
            (_, Ok(value)) => self.wide_unsigned(value),
            _ => self.wide(I128, value as u128),
        }
    }

    pub fn wide_unsigned(&mut self, value: u128) {
        match u64::try_from(value) {
            Ok(value) => self.unsigned(value),
            Err(_) => self.wide(U128, value),
        }
    }

    #[inline]
    pub fn single(&mut self, value: f32) {
        self.words.extend_from_slice(&[F32, value.to_bits()]);
    }

    #[inline]
    pub fn double(&mut self, value: f64) {
        self.long(F64, value.to_bits());
    }

    #[inline]
    pub fn string(&mut self, value: &str) {
        self.words.extend_from_slice(&[TEXT, value.len() as u32]);
        self.text.push_str(value);
    }

    pub fn blob(&mut self, value: &[u8]) {
        self.words.extend_from_slice(&[BYTES, value.len() as u32]);
        self.bytes.extend_from_slice(value);
    }

    /// Starts a list or a map, and gives the place by which to close it.
    #[inline]
    pub fn open(&mut self) -> usize {
        self.null();
        self.words.len() - 1
    }

    #[inline]
    pub fn close_list(&mut self, place: usize, count: u32) {
        self.words[place] = count << 4 | LIST;
    }

    #[inline]
    pub fn close_map(&mut self, place: usize, count: u32) {
        self.words[place] = count << 4 | MAP;
    }

    #[inline]
    fn long(&mut self, tag: u32, bits: u64) {
        self.words.extend_from_slice(&[tag, bits as u32, (bits >> 32) as u32]);
    }

    fn wide(&mut self, tag: u32, bits: u128) {
        self.words.push(tag);
        self.words.extend([0, 32, 64, 96].map(|shift| (bits >> shift) as u32));
    }
}
