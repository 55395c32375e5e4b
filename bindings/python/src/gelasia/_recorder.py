"""Writing a recording."""

import os
import weakref
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Self, Unpack

from ._files import Path, Writable, absolute, naming, require_binary
from ._native import Sink
from ._options import Options
from ._times import Time, to_recorded_nanos


class Recorder:
    """Creates a recording, or repairs one and appends to it. Threads may share a recorder.

    With a path, a message outlives the process within `flush_interval` seconds. A binary file object gets a new
    recording, is written to in blocks of up to 64 KiB, and is left open.
    """

    def __init__(
        self,
        path: Path | Writable,
        *,
        default: Callable[[Any], object] | None = None,
        flush_interval: float | None = 0.25,
        **options: Unpack[Options],
    ) -> None:
        destination: str | Writable
        if isinstance(path, str | bytes | os.PathLike):
            destination = absolute(path)
        else:
            require_binary(path, "write")
            destination = path
        interval = None if flush_interval is None else timedelta(seconds=flush_interval)
        with naming(destination):
            self._sink = Sink(destination, interval, default, options)
        # One that is forgotten is closed when it is collected, or at exit.
        weakref.finalize(self, self._sink.close)
        _open_recorders.add(self)

    def write(self, value: object, time: Time | None = None) -> None:
        """Records a message, and with it a `datetime` or nanoseconds since 1970. An exception records nothing."""
        self._sink.write(value, None if time is None else to_recorded_nanos(time))

    def flush(self) -> None:
        """Returns when all messages would outlive this process."""
        self._sink.flush(False)

    def sync(self) -> None:
        """Returns when all messages would outlive a power cut. For a file object it only flushes."""
        self._sink.flush(True)

    def close(self) -> None:
        """Ends the recording and syncs it. Closing again does nothing."""
        self._sink.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


_open_recorders: weakref.WeakSet[Recorder] = weakref.WeakSet()


def _leave_to_the_parent() -> None:
    for recorder in _open_recorders:
        recorder._sink.abandon()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_the_parent)
