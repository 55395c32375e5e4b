/// The class of an [`Error`](crate::Error), for programs to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends inside a message or a code.
    #[error("truncated input")]
    Truncated,
    /// Bytes follow the one message that was expected.
    #[error("trailing bytes")]
    TrailingBytes,
    /// The bytes break the format's rules, or were written from another type.
    #[error("malformed data")]
    Malformed,
    /// A string is not UTF-8.
    #[error("invalid UTF-8")]
    InvalidUtf8,
    /// A number does not fit its type or its code.
    #[error("number out of range")]
    OutOfRange,
    /// The output buffer is too small.
    #[error("buffer full")]
    BufferFull,
    /// A message is over [`Limits::max_message_size`](crate::Limits::max_message_size).
    #[error("message too large")]
    TooLarge,
    /// A value nests deeper than [`Limits::max_depth`](crate::Limits::max_depth).
    #[error("nesting too deep")]
    TooDeep,
    /// A message stands for more than [`Limits::max_expansion`](crate::Limits::max_expansion) allows.
    #[error("too much expansion")]
    Expansion,
    /// The type needs the described format.
    #[error("unsupported type")]
    Unsupported,
    /// The bytes are of another format, version or kind of stream than the reader's.
    #[error("wrong format")]
    WrongFormat,
    /// Part of a checked stream fails its checks.
    #[error("damaged data")]
    Damaged,
    /// A described message builds on an earlier one that this reader did not get.
    #[error("out of step")]
    OutOfStep,
    /// No code exists with these parameters, or the settings of a stream do not allow what was asked.
    #[error("invalid parameter")]
    InvalidParameter,
    /// A `Serialize` or `Deserialize` implementation refused the value, or broke serde's rules.
    #[error("invalid value")]
    InvalidValue,
    /// The underlying reader or writer failed.
    #[error("I/O error")]
    Io,
}
