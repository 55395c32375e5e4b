//! The ways in which a value can be written. Each version numbers those that it has.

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
    Str,
    /// Version 2's bool.
    Flag,
    /// Version 2's bytes, sent as a string. The parameter is made of [`blob_bits`]'s bits.
    Blob,
    /// No value has been in the slot yet.
    Blank,
    /// The reader's own: an element of a `Blob` that a type takes as a sequence.
    BlobByte,
}

/// The bits of a `Blob`'s parameter.
pub mod blob_bits {
    /// The string is the bytes in hexadecimal, and not the bytes themselves.
    pub const HEX: u8 = 1;
    /// They were given as a sequence.
    pub const LIST: u8 = 2;
    /// In version 3: they are no string, and each is predicted from the byte at its position in the last blob.
    pub const BY_POSITION: u8 = 4;
}

impl Kind {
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
        matches!(self, Self::Word | Self::Text | Self::Str)
    }
}
