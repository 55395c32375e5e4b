#!/usr/bin/env python3
"""Measures the build time and code size of a program with many message types, beside postcard.

It rewrites the build-cost table of docs/performance.md. It needs cargo and a Unix-like system.
"""

import argparse
import os
import random
import re
import resource
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = ROOT / "target" / "build-cost"
FIELDS = 8
PRIMITIVES = [
    "bool", "u8", "u16", "u32", "u64", "i32", "i64", "f32", "f64",
    "String", "Option<u32>", "Option<String>", "Vec<u32>", "Vec<u8>",
]  # fmt: skip

MANIFEST = f"""\
[package]
name = "build-cost"
edition = "2024"

[workspace]

[dependencies]
bytes = "1"
gelasia = {{ path = "../.." }}
postcard = {{ version = "1", default-features = false, features = ["alloc"] }}
serde = {{ version = "1", features = ["derive"] }}
tokio-util = {{ version = "0.7", features = ["codec"] }}

[profile.release]
strip = true

[profile.dev]
incremental = false
"""

# Each program's label, and how it turns `value: T` into bytes and back. The first is the baseline.
PROGRAMS = {
    "bare": ("The types alone", "black_box(value);"),
    "postcard": (
        "postcard: `to_allocvec`, `from_bytes`",
        """let bytes = black_box(postcard::to_allocvec(&value).unwrap());
        black_box(postcard::from_bytes::<T>(&bytes).unwrap());""",
    ),
    "compact": (
        "**gelasia**: `to_vec`, `from_slice`",
        """let bytes = black_box(gelasia::to_vec(&value).unwrap());
        black_box(gelasia::from_slice::<T>(&bytes).unwrap());""",
    ),
    "described": (
        "**gelasia**: `described::to_vec`, `from_slice`",
        """let bytes = black_box(gelasia::described::to_vec(&value).unwrap());
        black_box(gelasia::described::from_slice::<T>(&bytes).unwrap());""",
    ),
    "delimited": (
        "postcard in `LengthDelimitedCodec`",
        """let (mut codec, mut wire) = (tokio_util::codec::LengthDelimitedCodec::new(), bytes::BytesMut::new());
        codec.encode(bytes::Bytes::from(postcard::to_allocvec(&value).unwrap()), &mut wire).unwrap();
        let frame = codec.decode(black_box(&mut wire)).unwrap().unwrap();
        black_box(postcard::from_bytes::<T>(&frame).unwrap());""",
    ),
    "compact_codec": (
        "**gelasia**: `Options::compact().codec()`",
        """let mut codec = black_box(gelasia::Options::compact().codec::<T, T>());
        let mut wire = bytes::BytesMut::new();
        codec.encode(value, &mut wire).unwrap();
        black_box(codec.decode(black_box(&mut wire)).unwrap().unwrap());""",
    ),
    "codec": (
        "**gelasia**: `Options::described().codec()`",
        """let mut codec = black_box(gelasia::Options::described().codec::<T, T>());
        let mut wire = bytes::BytesMut::new();
        codec.encode(value, &mut wire).unwrap();
        black_box(codec.decode(black_box(&mut wire)).unwrap().unwrap());""",
    ),
}


def types(count: int) -> str:
    """Every fifth type is an enum, and one field in ten holds an earlier type."""
    rng = random.Random(1)
    items = []
    for index in range(count):
        kinds = [
            rng.choice(["Vec<T{}>", "Option<Box<T{}>>"]).format(rng.randrange(index))
            if index and rng.random() < 0.1
            else rng.choice(PRIMITIVES)
            for _ in range(FIELDS)
        ]
        if index % 5 == 4:
            variants = ", ".join(f"V{n}({kind})" for n, kind in enumerate(kinds))
            item = f"enum T{index} {{ #[default] Empty, {variants} }}"
        else:
            fields = ", ".join(f"field{index}_{n}: {kind}" for n, kind in enumerate(kinds))
            item = f"struct T{index} {{ {fields} }}"
        items.append(f"#[derive(Default, serde::Serialize, serde::Deserialize)]\n{item}\n")
    return "".join(items)


def source(count: int, round_trip: str) -> str:
    calls = "".join(f"    round_trip(black_box(T{index}::default()));\n" for index in range(count))
    return f"""\
#![allow(unused_imports)]
use std::hint::black_box;
use tokio_util::codec::{{Decoder, Encoder}};
{types(count)}
#[inline(never)]
fn round_trip<T: serde::Serialize + serde::de::DeserializeOwned>(value: T) {{
    {round_trip}
}}
fn main() {{
{calls}}}
"""


def build(*arguments: str) -> float:
    """Returns the processor time, which other load disturbs less than it does the time on the clock."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["cargo", "build", "--quiet", "--target-dir", "target", *arguments], cwd=PROJECT, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(count: int, runs: int, names: list[str]) -> str:
    programs = PROJECT / "src" / "bin"
    programs.mkdir(parents=True, exist_ok=True)
    (PROJECT / "Cargo.toml").write_text(MANIFEST)
    shutil.copy(ROOT / "Cargo.lock", PROJECT)
    for name, (_, round_trip) in PROGRAMS.items():
        (programs / f"{name}.rs").write_text(source(count, round_trip))

    best: dict[tuple[str, str], float] = {}
    for profile in ["dev", "release"]:
        build("--profile", profile, "--bin", "bare")  # The dependencies, which are not counted.
        for name in names * runs:
            os.utime(programs / f"{name}.rs")
            seconds = build("--profile", profile, "--bin", name)
            print(f"{profile} {name}: {seconds:.1f} s", flush=True)
            best[profile, name] = min(seconds, best.get((profile, name), seconds))

    binaries = PROJECT / "target" / "release"
    rows = ["| Program | Debug build, s | Release build, s | Added code, kB |", "|---|--:|--:|--:|"]
    for name in names:
        label, _ = PROGRAMS[name]
        subprocess.run([binaries / name], check=True)
        added = (binaries / name).stat().st_size - (binaries / "bare").stat().st_size
        rows.append(f"| {label} | {best['dev', name]:.1f} | {best['release', name]:.1f} | {added / 1000:,.0f} |")
    compiler = subprocess.run(["rustc", "--version"], capture_output=True, text=True, check=True).stdout.split()[1]
    return f"{count} types of {FIELDS} fields or variants, best of {runs}, Rust {compiler}:\n\n" + "\n".join(rows)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--types", type=positive, default=50, help="how many types (default: 50)")
    parser.add_argument("--runs", type=positive, default=2, help="builds of each program (default: 2)")
    parser.add_argument("--only", nargs="+", choices=list(PROGRAMS), help="measure these, and leave the docs alone")
    options = parser.parse_args()

    names = [name for name in PROGRAMS if not options.only or name in ["bare", *options.only]]
    table = measure(options.types, options.runs, names)
    print(f"\n{table}")
    if options.only:
        return
    page = ROOT / "docs" / "performance.md"
    marked = re.compile("(?<=<!-- begin build-cost -->).*(?=<!-- end build-cost -->)", re.DOTALL)
    text, found = marked.subn(lambda _: f"\n\n{table}\n\n", page.read_text(encoding="utf-8"))
    if not found:
        raise SystemExit(f"{page} has no build-cost markers")
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
