"""Each language reads what each writes. `bindings/peer` is Rust's side, and `js/tests/peer.js` JavaScript's."""

import dataclasses
import enum
import json
import struct
import subprocess
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from uuid import UUID

import numpy
import pytest

import gelasia

BINDINGS = Path(__file__).resolve().parents[2]
GOLDEN = BINDINGS.parent / "tests" / "golden"
PEERS = {"rust": ["cargo", "run", "--quiet", "--package=peer", "--"], "javascript": ["node", "js/tests/peer.js"]}
NUMBERS = range(300)


class Event(enum.Enum):
    Started = enum.auto()


@dataclasses.dataclass
class Moved:
    x: int


def sample(number):
    return {
        "number": number,
        "integers": [2**64 - 1, -(2**63), 2**128 - 1, -(2**127), 1 - 2**53, 2**53],
        "floats": [float("nan"), -0.0, float("-inf"), 0.1, 3.0],
        "singles": numpy.array([0.1, -2.5], "float32"),
        "bytes": bytes([0, 255, number % 256]),
        "text": f"\ufeffżółw 🐢 \0 {number}",
        "absent": None,
        "when": datetime.fromtimestamp(1_700_000_000.25, UTC),
        "id": UUID(int=7),
        "price": Decimal("12.50"),
        "events": [Event.Started, {"Moved": Moved(-3)}],
        "by_number": {-1: "minus"},
        "by_pair": {(1, "a"): True},
    }


def time_of(number):
    return 1_700_000_000_000_000_001 + number * 10**9


def modes(dictionary):
    return {
        "plain": {"compressed": False},
        "version-2": {"version": 2},
        "compressed": {},
        "checked": {"checked": True},
        "from-dictionary": {"dictionary": dictionary},
    }


def write(folder):
    dictionary = gelasia.Dictionary.learn(map(sample, NUMBERS))
    (folder / "dictionary").write_bytes(bytes(dictionary))
    (folder / "alone").write_bytes(gelasia.dumps(sample(0)))
    for name, options in modes(dictionary).items():
        (folder / name).write_bytes(b"".join(map(gelasia.Encoder(**options).encode, map(sample, NUMBERS))))
    with gelasia.Recorder(folder / "recording") as recorder:
        for number in NUMBERS:
            recorder.write(sample(number), time=time_of(number))


def compare(values, numbers):
    for value, number in zip(values, numbers, strict=True):
        expected = sample(number)
        expected |= {"singles": expected["singles"].tolist(), "events": ["Started", {"Moved": {"x": -3}}]}
        value |= {
            "when": datetime.fromisoformat(value["when"]),
            "id": UUID(value["id"]),
            "price": Decimal(value["price"]),
        }
        # JavaScript cannot tell 3.0 from 3.
        value["floats"][-1] *= 1.0
        assert repr(value) == repr(expected)


def check(folder):
    compare([gelasia.loads((folder / "alone").read_bytes())], [0])
    for name, options in modes(gelasia.Dictionary((folder / "dictionary").read_bytes())).items():
        compare(gelasia.Decoder(**options).feed((folder / name).read_bytes()), NUMBERS)
    recording = gelasia.open(folder / "recording")
    compare(recording, NUMBERS)
    assert [entry.time_ns for entry in recording.entries()] == list(map(time_of, NUMBERS))


def peer(language, command, path):
    return subprocess.run([*PEERS[language], command, path], cwd=BINDINGS, check=True, stdout=subprocess.PIPE).stdout


@pytest.mark.parametrize("writer", ["python", *PEERS])
def test_all_read_what_one_writes(writer, tmp_path):
    if writer == "python":
        write(tmp_path)
    else:
        peer(writer, "write", tmp_path)
    check(tmp_path)
    for reader in PEERS:
        peer(reader, "check", tmp_path)


def unspell(spelling, in_key=False):
    match spelling:
        case "integer", digits:
            return int(digits)
        case "float", bits:
            return struct.unpack(">d", bytes.fromhex(bits))[0]
        case "text", digits:
            return bytes.fromhex(digits).decode()
        case "bytes", digits:
            return bytes.fromhex(digits)
        case "list", elements:
            return (tuple if in_key else list)(unspell(element, in_key) for element in elements)
        case "map", entries:
            fields = {unspell(key, True): unspell(value, in_key) for key, value in entries}
            return tuple(fields.items()) if in_key else fields
    return spelling[1]


@pytest.mark.parametrize("path", sorted(GOLDEN.glob("described-*.bin")), ids=lambda path: path.stem)
def test_golden_files(path):
    expected = [repr(unspell(json.loads(line))) for line in peer("rust", "spell", path).splitlines()]
    dictionary = gelasia.Dictionary((GOLDEN / "dictionary-v2.bin").read_bytes())
    with gelasia.Decoder(checked="checked" in path.name, dictionary=dictionary) as decoder:
        assert list(map(repr, decoder.feed(path.read_bytes()))) == expected != []
