"""Races the installed package against its peers:  python bench.py FILE.jsonl[.gz] ...

It needs msgpack, orjson, zstandard, pandas and pyarrow. Each message is sent by itself, as on a live connection.
"""

import gzip
import io
import json
import sys
import timeit
from collections import defaultdict, deque
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import msgpack
import orjson
import pandas
import zstandard

import gelasia

Step = Callable[[Any], Any]
Figures = dict[tuple[str, str], float]


def encoder(name: str) -> Step:
    if name == "gelasia":
        return gelasia.Encoder().encode
    pack = msgpack.Packer().pack if name == "msgpack" else orjson.dumps
    stream = zstandard.ZstdCompressor().compressobj()
    return lambda value: stream.compress(pack(value)) + stream.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK)


def decoder(name: str) -> Step:
    if name == "gelasia":
        feed = gelasia.Decoder().feed
        return lambda frame: feed(frame)[0]
    unpack = msgpack.unpackb if name == "msgpack" else orjson.loads
    stream = zstandard.ZstdDecompressor().decompressobj()
    return lambda frame: unpack(stream.decompress(frame))


def best_ms(work: Callable[[], object]) -> float:
    return 1000 * min(timeit.repeat(work, "import gc; gc.enable()", number=1, repeat=7))


def stream_figures(name: str, values: list[Any]) -> Figures:
    frames = list(map(encoder(name), values))
    if list(map(decoder(name), frames)) != values:
        sys.exit(f"{name} has changed the values")
    return {
        ("bytes", name): sum(map(len, frames)),
        ("encode ms", name): best_ms(lambda: deque(map(encoder(name), values), maxlen=0)),
        ("decode ms", name): best_ms(lambda: deque(map(decoder(name), frames), maxlen=0)),
    }


def table_figures(lines: bytes, values: list[Any]) -> Figures:
    recording, packed = io.BytesIO(), zstandard.compress(lines)
    with gelasia.Recorder(recording) as recorder:
        deque(map(recorder.write, values), maxlen=0)
    return {
        ("DataFrame ms", "gelasia"): best_ms(lambda: gelasia.open(recording).to_arrow().to_pandas()),
        ("DataFrame ms", "read_json"): best_ms(
            lambda: pandas.read_json(io.BytesIO(packed), lines=True, dtype=False, compression="zstd")
        ),
    }


def main(paths: list[Path]) -> None:
    ratios: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for path in paths:
        lines = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        values = [json.loads(line) for line in lines.splitlines() if line.strip()]
        figures = table_figures(lines, values) if all(isinstance(value, dict) for value in values) else {}
        for name in ("gelasia", "msgpack", "orjson"):
            figures |= stream_figures(name, values)
        for (what, name), figure in sorted(figures.items()):
            print(f"{path.name.split('.')[0]:<12}{what:<14}{name:<10}{figure:>12.1f}")
            if name != "gelasia":
                ratios[what, name].append(figures[what, "gelasia"] / figure)
    for (what, name), each in sorted(ratios.items()):
        print(f"gelasia / {name:<10}{what:<14}{geometric_mean(each):.2f}, and {max(each):.2f} at worst")


if __name__ == "__main__":
    main(list(map(Path, sys.argv[1:])) or sys.exit(__doc__))
