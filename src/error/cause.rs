//! The errors that firmware can meet, as figures. Their words are linked only into a program that prints them.

use super::ErrorKind;

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{1}")]
    Literal(ErrorKind, &'static str),
    #[cfg(not(feature = "alloc"))]
    #[error("{0}")]
    OnlyKind(ErrorKind),

    // Limits.
    #[error("a message of {qualifier}{size} bytes is over the limit of {limit} bytes (Limits::with_max_message_size)")]
    TooLarge { qualifier: &'static str, size: u64, limit: usize },
    #[error("the value nests past the depth limit of {0} levels (Limits::with_max_depth)")]
    TooDeep(u32),
    #[error(
        "{count} elements are more than the message's bytes can hold, plus the limit of {limit} that take no input \
         (Limits::with_max_expansion)"
    )]
    TooManyElements { count: u64, limit: usize },
    #[error("a count of {0} elements does not fit this machine's usize")]
    CountTooLarge(u64),

    // Writing.
    #[error("a buffer of {len} bytes cannot hold a message of at least {least}")]
    NoRoomForMessage { len: usize, least: usize },
    #[error("a Serialize implementation announced {announced} elements and gave {given}")]
    Miscounted { announced: u64, given: u64 },
    #[error("a Serialize implementation ignored an error or caught a panic, and went on writing")]
    IgnoredByWriter,
    #[error("field `{0}` was skipped (skip_serializing_if), which needs the described format")]
    SkippedField(&'static str),
    #[cfg(feature = "embedded-io")]
    #[error("the destination took no bytes, and gave no error")]
    NothingTaken,

    // Reading a body.
    #[error("the value needs {wanted} more bytes, and the message has {left}")]
    OutOfBytes { wanted: u64, left: usize },
    #[error("the value needs more bits than the message has")]
    OutOfBits,
    #[error("a string holds invalid UTF-8")]
    InvalidUtf8,
    #[error("{0} is out of range for {1}")]
    UnsignedOutOfRange(u64, &'static str),
    #[error("{0} is out of range for {1}")]
    SignedOutOfRange(i64, &'static str),
    #[error("a number is out of range for {0}")]
    OutOfRange(&'static str),
    #[error("the message has {0} more element{plural} than the type takes", plural = if *.0 == 1 { "" } else { "s" })]
    LeftUnread(usize),
    #[error(
        "the type read is not the type written: {0}. Give both ends the same type, or use the described format for \
         types that change (the lanes do not meet)"
    )]
    OtherType(Gap),
    #[cfg(feature = "alloc")]
    #[error("the message is damaged: {0} (the lanes do not meet)")]
    LanesApart(Gap),
    #[error("the type ignored an error: DefaultOnError and other users of deserialize_any need the described format")]
    IgnoredUnsupported,
    #[error("the type ignored an error or caught a panic, and left a value half read")]
    HalfRead,
    #[error("the type ignored an error in the message ({0})")]
    IgnoredByReader(ErrorKind),

    // Finding a plain message.
    #[error("this looks like a checked stream, and the reader is plain: use .checked()")]
    LooksChecked,
    #[error("no message starts with the byte {0:#04x}; is this Gelasia data?")]
    BadFirstByte(u8),
    #[error("a header's padding is not zero; is this Gelasia data?")]
    HeaderPadding,
    #[error("truncated input: it ends where a message should start")]
    NoMessage,
    #[error("truncated message: the input ends {0} bytes into its header")]
    CutHeader(u64),
    #[error("truncated message: the input ends after {present} of its {expected} bytes")]
    CutMessage { present: u64, expected: u64 },
    #[error("more input follows a message that was reported as cut off")]
    InputAfterCut,
    #[error("{0} trailing bytes follow the message; take_from_slice returns them")]
    Trailing(usize),
    #[error("a buffer of {0} bytes cannot hold the start of a message")]
    NoRoomForStart(usize),
    #[error("a buffer of {0} bytes cannot hold a checked message")]
    NoRoomForEnvelope(usize),
    #[error("input was discarded, as an earlier error lost the place in the stream: use reset()")]
    Discarded(ErrorKind),

    // Finding a checked one.
    #[error("no checked message starts here: this looks like a plain stream, and the reader is checked")]
    LooksPlain,
    #[error("damaged data: a message lacks its mark, or this is a plain stream")]
    NoMark,
    #[error("damaged data: no checked message starts here")]
    NoEnvelope,
    #[error("damaged data: zeros stand where a checked message should start")]
    Zeros,
    #[error("damaged data: a message's header fails its check")]
    BadHead,
    #[error("damaged data: a message fails its checksum")]
    BadChecksum,
    #[error("damaged data: a message fails its checksum, or the one it depends on was lost or repeated")]
    BadChain,
    #[error("damaged data: a message is cut short by the next")]
    CutByNext,
    #[error("a described message depends on earlier ones that were not received")]
    Orphan,
    #[error("the message is in the compact format, and the reader is for the described format")]
    IsCompact,
    #[error("the message is in the described format, and the reader is for the compact format")]
    IsDescribed,
}

impl Cause {
    pub(crate) fn kind(&self) -> ErrorKind {
        use Cause::*;
        match *self {
            Literal(kind, _) | Discarded(kind) => kind,
            #[cfg(not(feature = "alloc"))]
            OnlyKind(kind) => kind,
            TooLarge { .. } | CountTooLarge(_) => ErrorKind::TooLarge,
            TooDeep(_) => ErrorKind::TooDeep,
            TooManyElements { .. } => ErrorKind::Expansion,
            NoRoomForMessage { .. } | NoRoomForStart(_) | NoRoomForEnvelope(_) => ErrorKind::BufferFull,
            Miscounted { .. } | IgnoredByWriter | LeftUnread(_) | HalfRead => ErrorKind::InvalidValue,
            SkippedField(_) | IgnoredUnsupported => ErrorKind::Unsupported,
            #[cfg(feature = "embedded-io")]
            NothingTaken => ErrorKind::Io,
            OutOfBytes { .. } | OutOfBits | OtherType(_) | IgnoredByReader(_) => ErrorKind::Malformed,
            BadFirstByte(_) | HeaderPadding => ErrorKind::Malformed,
            #[cfg(feature = "alloc")]
            LanesApart(_) => ErrorKind::Malformed,
            InvalidUtf8 => ErrorKind::InvalidUtf8,
            UnsignedOutOfRange(..) | SignedOutOfRange(..) | OutOfRange(_) => ErrorKind::OutOfRange,
            LooksChecked | LooksPlain | IsCompact | IsDescribed => ErrorKind::WrongFormat,
            NoMessage | CutHeader(_) | CutMessage { .. } | InputAfterCut => ErrorKind::Truncated,
            Trailing(_) => ErrorKind::TrailingBytes,
            NoMark | NoEnvelope | Zeros | BadHead | BadChecksum | BadChain | CutByNext => ErrorKind::Damaged,
            Orphan => ErrorKind::OutOfStep,
        }
    }

    /// The input ends after `present` bytes of a message, whose length is known if its header is whole.
    pub(crate) fn truncated(present: u64, expected: Option<u64>) -> Self {
        match expected {
            Some(expected) => Self::CutMessage { present, expected },
            None if present == 0 => Self::NoMessage,
            None => Self::CutHeader(present),
        }
    }

    /// Stands for an error of this `kind` that never reached the caller.
    pub(crate) fn ignored_by_reader(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Unsupported => Self::IgnoredUnsupported,
            ErrorKind::InvalidValue => Self::HalfRead,
            _ => Self::IgnoredByReader(kind),
        }
    }
}

/// How the two lanes of a body fail to meet.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Gap {
    #[error("{0} bytes are left unread")]
    Unread(usize),
    #[error("it needs {0} bytes more")]
    Overlap(usize),
    #[error("bits are left unread in the padding")]
    Padding,
}
