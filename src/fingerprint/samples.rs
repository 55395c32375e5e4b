//! The values that are offered to a type, in order. They decide how much of a tuple is seen, so they are frozen.

pub(super) const BOOLS: [bool; 2] = [true, false];

/// Each is cast to the type that is asked for. From the second on they rise, but for the last.
pub(super) const NUMBERS: [i32; 11] = [1, 0, 2, 10, 100, 1000, 2000, 10_000, 1_000_000, 1_000_000_000, -1];

pub(super) const CHARS: [char; 3] = ['1', 'a', 'A'];

pub(super) const STRINGS: [&str; 16] = [
    "1",
    "",
    "a",
    "2000-01-01T00:00:00Z",
    "2000-01-01T00:00:00",
    "2000-01-01",
    "00:00:00",
    "00000000-0000-4000-8000-000000000000",
    "http://a.example/",
    "a@a.example",
    "1.0.0",
    "127.0.0.1",
    "127.0.0.1:1",
    "UTC",
    "USD",
    "en",
];

/// Byte strings are this many ones.
pub(super) const BYTE_LENS: [usize; 10] = [16, 0, 1, 4, 8, 12, 20, 32, 33, 64];
pub(super) static ONES: [u8; 64] = [1; 64];

pub(super) const SEQ_LENS: [usize; 8] = [0, 1, 2, 3, 4, 8, 16, 32];

/// The length of the longest list.
pub(super) const MOST: usize = STRINGS.len();
