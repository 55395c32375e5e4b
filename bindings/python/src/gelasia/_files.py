"""Paths and file objects."""

import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol, Self

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Readable(Protocol):
    """A seekable binary file."""

    def read(self, size: int, /) -> bytes: ...
    def seek(self, offset: int, whence: int, /) -> object: ...
    def tell(self) -> int: ...


class Writable(Protocol):
    """A binary file."""

    def write(self, data: bytes, /) -> int | None: ...


class SharedFile:
    """Lets several readers use one file object, each at a position of its own."""

    def __init__(self, file: Readable) -> None:
        self._file, self._lock = file, threading.RLock()

    def read_at(self, offset: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(offset, os.SEEK_SET)
            return self._file.read(size)

    def size(self) -> int:
        with self._lock:
            self._file.seek(0, os.SEEK_END)
            return self._file.tell()

    def __reduce__(self) -> tuple[type[Self], tuple[Readable]]:
        return type(self), (self._file,)


def absolute(path: Path) -> str:
    """The path in a form that holds in another process, or after a change of directory."""
    if isinstance(path, bytes) and b"\0" in path:
        raise TypeError("bytes are taken for a path: wrap the contents of a recording in io.BytesIO")
    return os.path.join(os.getcwd(), os.fsdecode(path))


def require_binary(file: object, *methods: str) -> None:
    if isinstance(file, io.TextIOBase) or not all(hasattr(file, method) for method in methods):
        raise TypeError(f"expected a path or a binary file with {', '.join(methods)}, not {type(file).__name__}")


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Adds the path, if `place` is one, to an error of the system."""
    try:
        yield
    except OSError as error:
        if isinstance(place, str) and error.errno is not None:
            error.filename = place
        raise
