#!/usr/bin/env python3
"""Compares the CPU time of `codeless process` on one two-bit sky, stored as ci8 and packed as Pocket SDR RAW8.

Usage: benchmarks/packed-input.py PATH-TO-CODELESS
"""
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROUNDS = 5
SCENARIO = """
seconds = 10
[front_end]
rate_hz = 24e6
bits = 2
[[satellite]]
prn = 1
doppler_hz = 1000
"""


def codes(levels, shift):
    """A table from a signed byte to its two-bit code, moved into place."""
    return bytes(levels.index(n) << shift if n in levels else 0 for n in [*range(128), *range(-128, 0)])


def pack(sky, path):
    with open(sky / "l1.sigmf-data", "rb") as l1, open(sky / "l2.sigmf-data", "rb") as l2, open(path, "wb") as packed:
        while first := l1.read(1 << 22):
            word = 0
            for band, shift in (first, 0), (l2.read(1 << 22), 4):
                word |= int.from_bytes(band[0::2].translate(codes([1, 3, -1, -3], shift)), "big")
                word |= int.from_bytes(band[1::2].translate(codes([-1, -3, 1, 3], shift + 2)), "big")
            packed.write(word.to_bytes(len(first) // 2, "big"))


def cpu_seconds(*arguments):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.argv[1], *arguments], check=True, stdout=subprocess.DEVNULL)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    sky = folder / "sky"
    (folder / "sky.toml").write_text(SCENARIO)
    cpu_seconds("simulate", folder / "sky.toml", "--out", sky)
    pack(sky, folder / "packed")
    inputs = {"ci8": [(sky / f"l{n}.sigmf-data").rename(folder / f"l{n}") for n in (1, 2)], "raw8": [folder / "packed"]}
    times = {form: [] for form in inputs}
    for _ in range(ROUNDS):
        for form, paths in inputs.items():
            options = ["--format", form, "--rate", "24e6", "--mode", "codeless", "--out", folder / form]
            times[form].append(cpu_seconds("process", *paths, *options))

    if len({(folder / form / "tec.csv").read_bytes() for form in inputs}) > 1:
        sys.exit("The two forms gave different rows.")

    for form, seconds in times.items():
        print(f"{form}: {statistics.median(seconds):.2f} s of CPU (from {min(seconds):.2f} to {max(seconds):.2f})")

    print(f"raw8 / ci8: {statistics.median(times['raw8']) / statistics.median(times['ci8']):.2f}")
