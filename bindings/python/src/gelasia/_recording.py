"""Reading a recording."""

import operator
import os
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, Self, Unpack, overload

from . import _arrow
from ._errors import Error
from ._files import Path, Readable, SharedFile, absolute, naming, require_binary
from ._native import Batch, Columns, Source
from ._options import Options
from ._times import EARLIEST, LATEST, Time, to_datetime, to_nanos

if TYPE_CHECKING:
    import pyarrow

_OBJECTS_AT_ONCE = 512
_ROWS_AT_ONCE = 65_536
_PAUSE = 0.02


class Entry(NamedTuple):
    """A message with its place in the recording."""

    number: int
    time_ns: int | None
    """In nanoseconds since 1970, if it was recorded with a time."""
    value: Any

    @property
    def time(self) -> datetime | None:
        """The time in UTC, to the microsecond."""
        return None if self.time_ns is None else to_datetime(self.time_ns)


@dataclass(frozen=True)
class _Query:
    """All that it takes to read some messages, in any process."""

    place: str | SharedFile
    options: Options
    on_error: Callable[[Error], object] | None
    start: int | None = None
    stop: int = 0
    reaches_end: bool = True
    nanos: tuple[int, int] | None = None
    topic: str | None = None

    def open(self) -> Source:
        with naming(self.place):
            return Source(self.place, self.options)

    def batches(self, size: int, is_repeat: bool = False, follows: bool = False) -> Iterator[Batch]:
        source = self.open()
        # What has been written since the opening is left out. Damage at the end is reported only to an open range.
        is_open = self.reaches_end and (follows or source.stop == self.stop)
        nanos = self.nanos and (min(self.nanos[0], LATEST), None if self.nanos[1] > LATEST else self.nanos[1])
        messages = source.select((self.start, None if is_open else self.stop), nanos, self.topic, follows)
        while True:
            batch = messages.read(size)
            if len(batch):
                yield batch
            if batch.error is not None:
                if self.on_error is None or not isinstance(batch.error, Error):
                    raise batch.error
                if not is_repeat:
                    self.on_error(batch.error)
            elif not len(batch):
                if not (follows and self.reaches_end):
                    return
                time.sleep(_PAUSE)


def _entries(batches: Iterable[Batch]) -> Iterator[Entry]:
    return chain.from_iterable(map(Entry, batch.numbers, batch.times, batch.values()) for batch in batches)


class Selection:
    """Some messages of a recording. It reads them each time that it is iterated over, and can be pickled."""

    def __init__(self, query: _Query) -> None:
        self._query = query

    def _checked_query(self) -> _Query:
        return self._query

    def __iter__(self) -> Iterator[Any]:
        """The values, in the order in which they were recorded."""
        return chain.from_iterable(map(Batch.values, self._checked_query().batches(_OBJECTS_AT_ONCE)))

    def entries(self) -> Iterator[Entry]:
        """The values with their numbers and times."""
        return _entries(self._checked_query().batches(_OBJECTS_AT_ONCE))

    def follow(self) -> Iterator[Entry]:
        """Like `entries`, and then waits for those that are yet to be written."""
        return _entries(self._checked_query().batches(_OBJECTS_AT_ONCE, follows=True))

    def between(self, start: Time | None = None, stop: Time | None = None) -> "Selection":
        """The messages with a time from `start` up to, but not including, `stop`."""
        query = self._checked_query()
        earliest, latest = query.nanos or (EARLIEST, LATEST + 1)
        if start is not None:
            earliest = max(earliest, to_nanos(start))
        if stop is not None:
            latest = min(latest, to_nanos(stop))
        return Selection(replace(query, nanos=(earliest, latest) if earliest < latest else (0, 0)))

    def topic(self, name: str) -> "Selection":
        """The messages that are this variant of a Rust enum: `{name: data}`, or `name` alone."""
        query = self._checked_query()
        if query.topic not in (None, name):
            raise ValueError(f"the topic {query.topic!r} has been chosen already")
        return Selection(replace(query, topic=name))

    def to_arrow(self, fields: Iterable[str] | None = None, *, time_column: str | None = "_time") -> "pyarrow.Table":
        """A table with a row for each message and a column for each field, or for these `fields` alone.

        Of a topic, the rows are its data. Recorded times come first, as `time_column`. A field with values that no one
        type holds becomes JSON text, and has `gelasia.encoding` in its metadata. `fields` are names at the top of a
        row, not paths, and one that no row has is a column of nulls.
        """
        query = self._checked_query()
        return _arrow.to_table(self._columns(fields, time_column), lambda again: query.batches(_ROWS_AT_ONCE, again))

    def to_batches(
        self, fields: Iterable[str] | None = None, *, time_column: str | None = "_time", rows: int = _ROWS_AT_ONCE
    ) -> "pyarrow.RecordBatchReader":
        """`to_arrow` in batches of at most so many rows, for files larger than memory.

        It reads the messages twice: now, to find the one schema that holds them all, and as the batches are taken.
        """
        if rows < 1:
            raise ValueError("a batch needs at least one row")
        query = self._checked_query()
        return _arrow.to_reader(self._columns(fields, time_column), lambda again: query.batches(rows, again))

    def _columns(self, fields: Iterable[str] | None, time_column: str | None) -> Columns:
        names = None if fields is None else [fields] if isinstance(fields, str) else list(fields)
        return Columns(names, self._query.topic is not None, time_column)

    def __reduce__(self) -> tuple[Callable[[_Query], "Selection"], tuple[_Query]]:
        return Selection, (self._query,)


class Recording(Selection):
    """A recording as it was when `gelasia.open` opened it. An index is a message's number."""

    def __init__(self, query: _Query) -> None:
        self._source: Source | None = query.open()
        super().__init__(replace(query, stop=query.stop or self._source.stop))

    def _open_source(self) -> Source:
        if self._source is None:
            raise ValueError("the recording is closed")
        return self._source

    def _checked_query(self) -> _Query:
        self._open_source()
        return self._query

    def __len__(self) -> int:
        """How many messages have been recorded. Lost and pruned ones count."""
        return self._query.stop

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            wanted = range(len(self))[index]
            first, last = sorted((wanted[0], wanted[-1])) if wanted else (0, -1)
            if (index.start if wanted.step > 0 else index.stop) is None:
                # Like iteration, it starts with what pruning has left.
                first = min(max(first, self._open_source().start), last + 1)
            values = [entry.value for entry in self._part(first, last + 1).entries() if entry.number in wanted]
            return values if wanted.step > 0 else values[::-1]
        number = operator.index(index)
        if not -len(self) <= number < len(self):
            raise IndexError(f"there is no message {number} in a recording of {len(self)}")
        batch = self._open_source().one(number % len(self))
        if batch.error is not None:
            raise batch.error
        return batch.values()[0]

    def parts(self, count: int) -> list[Selection]:
        """Cuts it into at most `count` parts that share no work, for other threads, processes or machines."""
        if count < 1:
            raise ValueError("there must be at least one part")
        ranges = [
            (start, min(stop, len(self))) for start, stop in self._open_source().parts(count) if start < len(self)
        ]
        return [self._part(start, stop, reaches_end=stop == len(self)) for start, stop in ranges]

    def _part(self, start: int, stop: int, reaches_end: bool = False) -> Selection:
        return Selection(replace(self._checked_query(), start=start, stop=stop, reaches_end=reaches_end))

    def close(self) -> None:
        """Closes the file, if it was opened by its path. Selections and iterators open their own."""
        if self._source is not None:
            self._source.close()
            self._source = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Callable[[_Query], Selection], tuple[_Query]]:
        return Recording, (self._query,)

    def __repr__(self) -> str:
        return f"<gelasia.Recording of {len(self)} messages>"


def open(
    path_or_file: Path | Readable, *, on_error: Callable[[Error], object] | None = None, **options: Unpack[Options]
) -> Recording:
    """Opens a recording: a file, a folder of them, or any seekable binary file object.

    Damage raises an `Error` where reading meets it. With `on_error`, that function gets it, and reading goes on.
    """
    if isinstance(path_or_file, str | bytes | os.PathLike):
        return Recording(_Query(absolute(path_or_file), options, on_error))
    require_binary(path_or_file, "read", "seek", "tell")
    return Recording(_Query(SharedFile(path_or_file), options, on_error))
