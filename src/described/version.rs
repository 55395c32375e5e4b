//! What each version of the format has. Nothing else compares versions, and every `match` here is exhaustive.

use super::kind::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Version {
    #[default]
    One = 1,
    Two = 2,
    Three = 3,
}

/// Where a message lists the predictions that fail.
#[derive(Clone, Copy)]
pub enum Layout {
    /// In a lane of their own, with their corrections.
    SurprisesApart,
    /// At the start of the bit lane. Predictions can then be uncertain, and a message can name a dictionary.
    SurprisesFirst,
}

/// Which coders write numbers, strings, lengths and flags.
#[derive(Clone, Copy)]
pub enum CoderSet {
    Adaptive,
    Compressing,
    /// The compressing coders, with a history for each thing.
    Tracking,
}

impl Version {
    pub const ALL: [Self; 3] = [Self::One, Self::Two, Self::Three];

    pub const LATEST: Self = Self::Three;

    /// The version whose state a stored dictionary holds.
    pub const OF_DICTIONARIES: Self = Self::Two;

    pub fn from_number(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&version| version as u8 == number)
    }

    #[inline(always)]
    pub fn layout(self) -> Layout {
        match self {
            Self::One => Layout::SurprisesApart,
            Self::Two | Self::Three => Layout::SurprisesFirst,
        }
    }

    #[inline(always)]
    pub fn coders(self) -> CoderSet {
        match self {
            Self::One => CoderSet::Adaptive,
            Self::Two => CoderSet::Compressing,
            Self::Three => CoderSet::Tracking,
        }
    }

    /// How many of the predictors of numbers it has, from the first.
    pub const fn predictors(self) -> usize {
        match self {
            Self::One => 0,
            Self::Two => 8,
            Self::Three => 13,
        }
    }

    /// The highest style of number that it has.
    pub const fn last_style(self) -> u8 {
        match self {
            Self::One | Self::Two => 26,
            Self::Three => 30,
        }
    }

    /// The highest parameter of a `Blob`.
    pub fn last_blob_parameter(self) -> u8 {
        match self {
            Self::One | Self::Two => 3,
            Self::Three => 7,
        }
    }

    /// The longest tuple whose elements get a slot each.
    pub fn longest_row(self) -> u8 {
        match self {
            Self::One => 8,
            Self::Two | Self::Three => 16,
        }
    }

    /// Its kinds in the order of their numbers on the wire, common ones first.
    #[rustfmt::skip]
    pub const fn kinds(self) -> &'static [Kind] {
        use Kind::*;
        match self {
            Self::One => &[
                Unsigned, Word, Record, Sequence, Bool, Option, Signed, Decimal, F64, F32, Variant, Bare, Unit, Tuple,
                Text, Bytes, OpenSequence, RawU8, RawU16, RawU32, RawU64, RawI8, RawI16, RawI32, RawI64,
                WideUnsigned, WideSigned,
            ],
            Self::Two | Self::Three => &[
                Number, Str, Record, Sequence, Flag, Option, Unit, Bool, F64, F32, Variant, Bare, Blob, Tuple,
                Text, Bytes, OpenSequence, RawU8, RawU16, RawU32, RawU64, RawI8, RawI16, RawI32, RawI64,
                WideUnsigned, WideSigned,
            ],
        }
    }
}
