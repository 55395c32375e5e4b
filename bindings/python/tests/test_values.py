import collections
import dataclasses
import datetime
import decimal
import doctest
import enum
import pickle
import uuid

import numpy
import pandas
import pytest

import gelasia


def again(value, **options):
    return gelasia.loads(gelasia.dumps(value, **options))


def test_the_docstring_runs():
    assert doctest.testmod(gelasia) == (0, 3)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_built_in_values_come_back(version):
    edges = [sign * 2**bits + step for bits in (27, 32, 53, 63, 64, 126) for step in (-1, 0, 1) for sign in (1, -1)]
    value = [
        *edges,
        *(None, True, 2**128 - 1, -(2**127), 1.0, -0.0, float("nan"), float("inf"), b"", b"\xff", "", "żółw 🐢\0"),
        {"": [], "k" * 100: {}, 1: 2, (1, (2, "x")): None, None: b"k", b"k": 0.5},
        {f"field_of_{number}_in_a_row": number for number in range(9000)},
    ]
    assert repr(again(value, version=version)) == repr(value)


def test_a_field_name_is_made_once():
    first, second = again([{"quantity": 1}, {"quantity": 2}])
    assert next(iter(first)) is next(iter(second))


class Color(enum.Enum):
    Red = 1


class Side(enum.Enum):
    BUY = "buy"


class Level(enum.IntEnum):
    HIGH = 9


@dataclasses.dataclass(slots=True)
class Order:
    side: Side
    lines: tuple


@pytest.mark.parametrize(
    ("value", "plain"),
    [
        (Order(Side.BUY, (Color.Red, Level.HIGH)), {"side": "buy", "lines": ["Red", 9]}),
        (datetime.datetime(2024, 5, 6, 7, 8, tzinfo=datetime.UTC), "2024-05-06T07:08:00+00:00"),
        (datetime.date(2024, 5, 6), "2024-05-06"),
        (uuid.UUID(int=1), "00000000-0000-0000-0000-000000000001"),
        (decimal.Decimal("1.50"), "1.50"),
        ([bytearray(b"a"), memoryview(b"abc")[::2], {3}, collections.deque([4])], [b"a", b"ac", [3], [4]]),
        (collections.OrderedDict(b=1, a=2), {"b": 1, "a": 2}),
        ({Side.BUY: 1}, {"buy": 1}),
        (
            [numpy.uint64(2**64 - 1), numpy.bool_(True), numpy.float64(0.1), numpy.str_("a")],
            [2**64 - 1, True, 0.1, "a"],
        ),
        ([numpy.float32(0.1), 0.1], [0.10000000149011612, 0.1]),
        (numpy.arange(4).reshape(2, 2).T, [[0, 2], [1, 3]]),
        (numpy.array(["2024-05-06T07", "NaT"], "datetime64[ns]"), ["2024-05-06T07:00:00.000000000", None]),
        (numpy.array([(1, 0.5)], [("id", "i4"), ("x", "f4")]), [{"id": 1, "x": 0.5}]),
        ([pandas.NA, pandas.NaT], [None, None]),
    ],
)
def test_other_types_are_written_plainly(value, plain):
    assert repr(again(value)) == repr(plain)


def test_default_gets_what_cannot_be_written():
    assert again({"z": 1 + 2j}, default=lambda z: (z.real, z.imag)) == {"z": [1.0, 2.0]}
    assert gelasia.loads(again(1j, default=lambda z: gelasia.dumps([z.imag]))) == [1.0]
    with pytest.raises(ZeroDivisionError):
        again([1j], default=lambda _: 1 / 0)
    for useless in (lambda same: same, lambda _: object()):
        with pytest.raises(TypeError, match="complex"):
            again(1j, default=useless)
    with pytest.raises(gelasia.Error, match="depth limit"):
        again(1j, default=lambda _: [object()])


def cyclic():
    inner = {}
    inner["next"] = [inner]
    return {"top": inner}


def nested(depth):
    value = 0
    for _ in range(depth):
        value = [value]
    return value


@pytest.mark.parametrize(
    ("value", "kind", "path", "words"),
    [
        (cyclic(), "InvalidValue", "top.next[0]", "circular"),
        (nested(100_000), "TooDeep", "[0]" * 16 + "…", "256 levels"),
        ({"a b": ["\ud800"]}, "InvalidUtf8", '["a b"][0]', "lone surrogate"),
        ({"lines": [1, {"price": object()}]}, "Unsupported", "lines[1].price", '"object"'),
        (numpy.timedelta64(1, "s"), "Unsupported", None, "timedelta64"),
        ({7: 2**128}, "OutOfRange", "[7]", "128 bits"),
        (-(2**127) - 1, "OutOfRange", None, "128 bits"),
        ([bytes(1 << 20)] * 600, "TooLarge", "[511]", "512 MiB"),
    ],
    ids=lambda argument: argument if isinstance(argument, str) else "",
)
def test_a_bad_value_is_named_and_the_stream_goes_on(value, kind, path, words):
    encoder = gelasia.Encoder()
    first = encoder.encode({"n": 1})
    with pytest.raises(gelasia.Error, match=words) as caught:
        encoder.encode(value)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.path, isinstance(error, TypeError)) == (kind, path, kind == "Unsupported")
    assert gelasia.Decoder().feed(first + encoder.encode({"n": 2})) == [{"n": 1}, {"n": 2}]


def test_a_container_that_changes_meanwhile_does_no_harm():
    fields, elements = {"a": 1j, "b": 2}, [1j, 2, 3]
    with pytest.raises(gelasia.Error, match="changed size"):
        gelasia.dumps(fields, default=lambda _: fields.clear())
    assert again(elements, default=lambda _: elements.clear()) == [None]


def test_the_deepest_limit_holds():
    limits = gelasia.Limits(max_depth=512)
    message = gelasia.dumps(nested(512), limits=limits)
    assert gelasia.loads(message, limits=limits) == nested(512)
    with pytest.raises(gelasia.Error, match=r"\(limits: max_depth\)"):
        gelasia.loads(message)
    with pytest.raises(gelasia.Error, match="at most 512"):
        gelasia.Encoder(limits=gelasia.Limits(max_depth=513))
