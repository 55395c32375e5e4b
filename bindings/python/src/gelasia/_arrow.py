"""Hands native columns to pyarrow."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from ._native import Batch, Columns

if TYPE_CHECKING:
    import pyarrow

Pass = Callable[[bool], Iterator[Batch]]
"""Reads the batches. Its argument says that they have been read before, and their errors reported."""


def to_table(columns: Columns, read: Pass) -> "pyarrow.Table":
    arrow, is_stale = _pyarrow(), False
    built: list[object] = []
    for batch in read(False):
        # Types seldom change after the first batch, so one pass usually does.
        is_stale |= columns.observe(batch) and bool(built)
        if not is_stale:
            built.append(columns.build(batch))
    if is_stale:
        built.clear()
        built.extend(map(columns.build, read(True)))
    return arrow.Table.from_batches([arrow.record_batch(batch) for batch in built or [columns.build(None)]])


def to_reader(columns: Columns, read: Pass) -> "pyarrow.RecordBatchReader":
    arrow = _pyarrow()
    for batch in read(False):
        columns.observe(batch)
    batches = (arrow.record_batch(columns.build(batch)) for batch in read(True))
    return arrow.RecordBatchReader.from_batches(arrow.record_batch(columns.build(None)).schema, batches)


def _pyarrow() -> Any:
    try:
        import pyarrow
    except ImportError as error:
        raise ImportError("tables need pyarrow: pip install pyarrow") from error
    return pyarrow
