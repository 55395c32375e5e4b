"""The exceptions."""

from collections.abc import Sequence
from typing import Any, Literal

Kind = Literal[
    "Truncated",
    "TrailingBytes",
    "Malformed",
    "InvalidUtf8",
    "OutOfRange",
    "TooLarge",
    "TooDeep",
    "Expansion",
    "Unsupported",
    "WrongFormat",
    "Damaged",
    "OutOfStep",
    "InvalidParameter",
    "InvalidValue",
    "Io",
]


class Error(ValueError):
    """Bytes that cannot be read, or a value that cannot be written."""

    __module__ = "gelasia"

    kind: Kind = "InvalidValue"
    """The class of the error, by its name in Rust's `ErrorKind`."""
    path: str | None = None
    """The part of the value, such as `lines[1].quantity`."""
    offset: int | None = None
    """Where in the input it happened, in bytes."""
    message_number: int | None = None
    """Which message of a stream failed. The first is 1."""
    skipped: int | None = None
    """How many bytes were stepped over to carry on."""
    missing_dictionary: int | None = None
    """The id of the dictionary that the message needs."""
    lost_messages: range | None = None
    """The numbers of the messages of a recording that damage has cost."""
    messages: Sequence[Any] = ()
    """The messages that `Decoder.feed` had read before the error."""


class UnsupportedTypeError(Error, TypeError):
    """An object of a type that cannot be written. It is a `TypeError`, as in `json`."""

    __module__ = "gelasia"
