//! What a slot predicts about its next value.

use super::Version;

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    Unsigned,
    /// A string that is remembered, or an index of one.
    Word,
    Record,
    Sequence,
    Bool,
    Option,
    Signed,
    /// An `f64` that is an integer over a power of ten. The parameter is the exponent.
    Decimal,
    F64,
    F32,
    Variant,
    /// The payload of a unit variant.
    Bare,
    Unit,
    /// The parameter is the length.
    Tuple,
    /// A string that is not remembered.
    Text,
    Bytes,
    /// A sequence with a bit before each element in place of a length.
    OpenSequence,
    RawU8,
    RawU16,
    RawU32,
    RawU64,
    RawI8,
    RawI16,
    RawI32,
    RawI64,
    WideUnsigned,
    WideSigned,
    /// Version 2's integer or float.
    Number,
    /// Version 2's string.
    Phrase,
    /// Version 2's bool.
    Flag,
    /// Version 2's bytes, sent as a string. The parameter is made of [`blob`]'s bits.
    Blob,
    /// No value has been in the slot yet.
    Blank,
    /// The reader's own: an element of a `Blob` that a type takes as a sequence.
    BlobByte,
}

/// The bits of a `Blob`'s parameter.
pub mod blob {
    /// The string is the bytes in hexadecimal, and not the bytes themselves.
    pub const HEX: u8 = 1;
    /// They were given as a sequence.
    pub const LIST: u8 = 2;
}

impl Kind {
    /// The kinds in the order of their numbers on the wire, common ones first.
    pub const fn all(version: Version) -> &'static [Self] {
        use Kind::*;
        match version {
            Version::One => &[
                Unsigned,
                Word,
                Record,
                Sequence,
                Bool,
                Option,
                Signed,
                Decimal,
                F64,
                F32,
                Variant,
                Bare,
                Unit,
                Tuple,
                Text,
                Bytes,
                OpenSequence,
                RawU8,
                RawU16,
                RawU32,
                RawU64,
                RawI8,
                RawI16,
                RawI32,
                RawI64,
                WideUnsigned,
                WideSigned,
            ],
            Version::Two => &[
                Number,
                Phrase,
                Record,
                Sequence,
                Flag,
                Option,
                Unit,
                Bool,
                F64,
                F32,
                Variant,
                Bare,
                Blob,
                Tuple,
                Text,
                Bytes,
                OpenSequence,
                RawU8,
                RawU16,
                RawU32,
                RawU64,
                RawI8,
                RawI16,
                RawI32,
                RawI64,
                WideUnsigned,
                WideSigned,
            ],
        }
    }

    pub fn from_number(number: u64, version: Version) -> Option<Self> {
        Self::all(version).get(usize::try_from(number).ok()?).copied()
    }

    /// A kind that the version lacks gets the number after the last.
    pub fn number(self, version: Version) -> u64 {
        Self::all(version).iter().take_while(|&&kind| kind != self).count() as u64
    }

    /// The kind of a little-endian integer of so many bytes.
    #[inline(always)]
    pub const fn raw(bytes: usize, signed: bool) -> Self {
        let kinds = if signed {
            [Self::RawI8, Self::RawI16, Self::RawI32, Self::RawI64]
        } else {
            [Self::RawU8, Self::RawU16, Self::RawU32, Self::RawU64]
        };
        kinds[bytes.ilog2() as usize]
    }

    /// The bytes of a raw integer, and whether it is signed.
    pub fn raw_width(self) -> Option<(usize, bool)> {
        let place = (self as u8).checked_sub(Self::RawU8 as u8).filter(|&place| place < 8)?;
        Some((1 << (place % 4), place >= 4))
    }

    #[inline(always)]
    pub fn is_text(self) -> bool {
        matches!(self, Self::Word | Self::Text | Self::Phrase)
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Unsigned | Self::Signed | Self::BlobByte)
            || (Self::RawU8 as u8..=Self::WideSigned as u8).contains(&(self as u8))
    }

    /// The values that its parameter can take, if it has one.
    pub fn parameters(self, version: Version) -> Option<core::ops::RangeInclusive<u8>> {
        match self {
            Self::Decimal => Some(0..=super::decimal::MAX_SCALE),
            Self::Tuple => Some(1..=version.longest_row()),
            Self::Blob => Some(0..=blob::HEX | blob::LIST),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub kind: Kind,
    pub parameter: u8,
}

impl From<Kind> for Shape {
    fn from(kind: Kind) -> Self {
        Self { kind, parameter: 0 }
    }
}
