import io
import json
import sys
from datetime import UTC, datetime

import numpy
import pyarrow
import pyarrow.parquet
import pytest

import gelasia


def recording_of(values, timed=False):
    file = io.BytesIO()
    with gelasia.Recorder(file) as recorder:
        for number, value in enumerate(values):
            recorder.write(value, time=number * 10**9 if timed else None)
    return gelasia.open(file)


def table_of(values):
    """Also checks that batches of one row agree, and that Parquet takes it."""
    recording = recording_of(values)
    table = recording.to_arrow()
    table.validate(full=True)
    assert repr(recording.to_batches(rows=1).read_all().to_pylist()) == repr(table.to_pylist())
    pyarrow.parquet.write_table(table, io.BytesIO())
    return table


def test_nested_values_and_missing_fields():
    table = table_of([{"a": 1, "at": {"x": 0.5}, "tags": ["p", None]}, {"at": {"y": True}, "raw": b"\0"}, None])
    assert table.to_pylist() == [
        {"a": 1, "at": {"x": 0.5, "y": None}, "tags": ["p", None], "raw": None},
        {"a": None, "at": {"x": None, "y": True}, "tags": None, "raw": b"\0"},
        {"a": None, "at": None, "tags": None, "raw": None},
    ]


@pytest.mark.parametrize(
    ("values", "data_type"),
    [
        ([None, -1, 2**63 - 1], pyarrow.int64()),
        ([1, 2**64 - 1], pyarrow.uint64()),
        ([-1, 2**64 - 1, 10**37], pyarrow.decimal128(38)),
        ([2**53, 0.5, numpy.float32(0.25)], pyarrow.float64()),
        ([numpy.float32(0.25), 3], pyarrow.float32()),
        ([None], pyarrow.null()),
        ([[], [[1]], [[2.5]]], pyarrow.list_(pyarrow.list_(pyarrow.float64()))),
    ],
)
def test_a_type_widens(values, data_type):
    column = table_of([{"field": value} for value in values])["field"]
    assert (column.type, column.to_pylist()) == (data_type, values)


@pytest.mark.parametrize(
    "values",
    [
        [2**53 + 1, 0.5],
        [2**128 - 1],
        [1, "1", 1.0, True],
        ['"\n\\é', {"a": [float("nan"), -0.0, float("-inf"), 1e300]}],
    ],
)
def test_what_no_type_holds_becomes_json(values):
    table = table_of([{"field": value} for value in values])
    assert table.field("field").metadata == {b"gelasia.encoding": b"json"}
    assert repr([json.loads(text) for text in table["field"].to_pylist()]) == repr(values)


def test_json_marks_bytes_and_other_keys():
    assert table_of([b"\x01", {1: 2}])["value"].to_pylist() == ['{"$bytes":"01"}', '{"$map":[[1,2]]}']


def test_keys_that_are_data_make_a_map():
    values = [{"empty": {}, "numbered": {n: "x"}, "named": {f"k{n}": {"v": n}}} for n in range(1100)]
    assert table_of(values).to_pylist()[-1] == {
        "empty": [],
        "numbered": [(1099, "x")],
        "named": [("k1099", {"v": 1099})],
    }


def test_the_deepest_values_become_json():
    value = 1
    for _ in range(250):
        value = {0: value}
    recording_of([value]).to_arrow().validate(full=True)


def test_a_type_that_changes_in_a_late_batch():
    table = recording_of([*({"n": n} for n in range(70_000)), {"n": 0.5, "late": "yes"}]).to_arrow()
    assert table["n"].to_pylist() == [*range(70_000), 0.5]
    assert table["late"].null_count == 70_000


def test_times_fields_and_topics():
    recording = recording_of(
        [{"Fix": {"x": 1, "y": 2}}, "Ping", {"Note": "hi"}, {"Fix": {"y": 4, "_time": 0}}], timed=True
    )
    fixes = recording.topic("Fix")
    assert fixes.to_arrow().column_names == ["__time", "x", "y", "_time"]
    assert fixes.between(1).to_arrow(["y", "absent"], time_column="at").to_pylist() == [
        {"at": datetime(1970, 1, 1, 0, 0, 3, tzinfo=UTC), "y": 4, "absent": None}
    ]
    assert recording.topic("Note").to_arrow(time_column=None).to_pylist() == [{"value": "hi"}]
    assert recording.topic("Ping").to_arrow().shape == (1, 1)
    assert recording.to_arrow(["Note"])["Note"].to_pylist() == [None, None, "hi", None]
    assert recording.between(10**12).to_arrow().shape == recording_of([]).to_arrow().shape == (0, 1)


def test_only_tables_need_pyarrow(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match="pip install pyarrow"):
        recording_of([1]).to_arrow()


def test_an_empty_selection_has_its_time_column():
    quiet = recording_of([{"a": 1}], timed=True).between(10, 20)
    assert quiet.to_arrow().schema.names == quiet.to_batches().schema.names == ["_time"]
    assert quiet.to_arrow(["a"]).schema.names == ["_time", "a"]
