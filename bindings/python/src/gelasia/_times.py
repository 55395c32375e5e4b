"""The times of a recording, which are nanoseconds since 1970."""

import operator
from datetime import UTC, datetime, timedelta

from ._errors import Error

Time = datetime | int

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
EARLIEST, LATEST = -(2**63), 2**63 - 1


def to_nanos(time: Time) -> int:
    """A naive `datetime` is local time, as it is to `datetime.timestamp`."""
    if isinstance(time, datetime):
        # pandas's subclass has nanoseconds, and its own arithmetic.
        nanos: int = getattr(time, "nanosecond", 0)
        plain = datetime.combine(time.date(), time.timetz())
        if plain.utcoffset() is None:
            plain = plain.astimezone() if 1 < plain.year < 9999 else plain.replace(tzinfo=UTC)
        return (plain - _EPOCH) // _MICROSECOND * 1000 + nanos
    if not hasattr(time, "__index__"):
        raise TypeError(f"a time is a datetime or an int of nanoseconds (time.time_ns), not {type(time).__name__}")
    return operator.index(time)


def to_recorded_nanos(time: Time) -> int:
    nanos = to_nanos(time)
    if not EARLIEST <= nanos <= LATEST:
        error = Error("a recording holds times from the years 1678 to 2261")
        error.kind = "OutOfRange"
        raise error
    return nanos


def to_datetime(nanos: int) -> datetime:
    return _EPOCH + nanos // 1000 * _MICROSECOND
