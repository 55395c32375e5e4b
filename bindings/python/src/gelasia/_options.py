"""The settings of every end."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypedDict

from ._native import Dictionary


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one message may cost its reader. Writers keep to them too."""

    max_message_size: int = 64 << 20
    """In bytes."""
    max_depth: int = 256
    """In levels of nesting, up to 512."""
    max_expansion: int = 1 << 20
    """How many elements a message may hold beyond those that its bytes pay for."""

    @classmethod
    def untrusted(cls, size: int) -> Self:
        """For messages from strangers: up to `size` bytes, which stand for no more than that suggests."""
        return cls(max_message_size=size, max_depth=64, max_expansion=size)


class Options(TypedDict, total=False):
    """The keyword arguments that every end takes. Ends with equal options understand each other."""

    compressed: bool
    """True by default. Readers need no setting."""
    version: Literal[1, 2, 3] | None
    """The version to write, for older readers. Version 1 is uncompressed."""
    checked: bool
    """Adds 8 bytes to a message, by which damage is noticed. Both ends must agree."""
    dictionary: Dictionary | None
    """What to start from. The reader needs it too."""
    receive_dictionaries: Sequence[Dictionary]
    """Further dictionaries to read with."""
    restart_interval: int | None
    """Starts afresh every so many messages: by default 256 if checked, and else never."""
    string_memory: bool
    """False spells out every string, so that sizes do not reveal secrets."""
    limits: Limits | None
