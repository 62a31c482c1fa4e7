#!/usr/bin/env python3
"""Measures how `codeless tec` scales with stations and days. They are copies of one real station-day under other names and dates."""
import argparse
import datetime
import gzip
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MEGABYTE_KB = 1024


def text_of(path):
    return subprocess.run(["gzip", "-dcf", path], capture_output=True, check=True).stdout.decode("latin-1")


def save(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress(text.encode("latin-1"), compresslevel=1))


def renamed(rinex, name):
    return re.sub(r"(?m)^.{60}(?=MARKER NAME)", name.ljust(60), rinex)


def shifted(text, days):
    """Moves the dates of RINEX 3 or SP3. Positions in SP3 are Earth-fixed, so the sky stays the same."""
    def later(found):
        date = datetime.date(*map(int, found.groups()[1:])) + datetime.timedelta(days)
        return f"{found[1]}{date:%Y %m %d}"
    text = re.sub(r"(?m)^.{60}TIME OF LAST OBS.*\n", "", text)
    return re.sub(r"(?m)^(> |\*  )(\d{4}) ([ \d]\d) ([ \d]\d)", later, text)


def measure(label, commands):
    """Runs the commands in turn. Gives the wall time and processor time in seconds, and the peak memory in MB."""
    began = time.monotonic()
    processor = 0
    peak = 0
    for command in commands:
        with tempfile.TemporaryDirectory() as out:
            child = subprocess.Popen([*command, "--out", out], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            if status != 0:
                sys.exit(f"{' '.join(map(str, command))} failed. Run it by itself to see why.")
        processor += usage.ru_utime + usage.ru_stime
        peak = max(peak, usage.ru_maxrss / MEGABYTE_KB)
    wall = time.monotonic() - began
    print(f"{label:32}{wall:8.1f} s{processor:8.1f} s{peak:8.0f} MB", flush=True)
    return wall, processor, peak


def compare(label, one, other):
    wall, processor, peak = (a / b for a, b in zip(one, other))
    print(f"{label:32}{wall:8.2f}  {processor:8.2f}  {peak:8.2f}", flush=True)


def stations(options, rinex, folder):
    files = [folder / f"s{number:03}.gz" for number in range(200)]
    for path in files:
        save(path, renamed(rinex, path.stem.upper()))
    orbits = ["--nav", options.sp3]
    few = measure("20 stations", [[options.codeless, "tec", *files[:20], *orbits]])
    many = measure("200 stations", [[options.codeless, "tec", *files, *orbits]])
    loop = measure("a loop over 20", [[options.looped or options.codeless, "tec", path, *orbits] for path in files[:20]])
    compare("  200 over 20", many, few)
    compare("  20 over the loop", few, loop)


def days(options, rinex, folder):
    sp3 = text_of(options.sp3)
    files = []
    for day in range(30):
        files += [folder / f"{day:02}.rnx.gz", folder / f"{day:02}.sp3.gz"]
        save(files[-2], shifted(rinex, day))
        save(files[-1], shifted(sp3, day))
    few = measure("3 days", [[options.codeless, "tec", *files[:6], "--each-day"]])
    many = measure("30 days", [[options.codeless, "tec", *files, "--each-day"]])
    compare("  30 over 3", many, few)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codeless", help="the program")
    parser.add_argument("rinex", help="RINEX 3 observations of up to a day, plain, Hatanaka or compressed")
    parser.add_argument("sp3", help="that day's orbits")
    parser.add_argument("--looped", help="another program for the loop, such as an earlier release")
    parser.add_argument("--only", choices=["stations", "days"])
    options = parser.parse_args()
    rinex = text_of(options.rinex)
    print(f"{'':32}{'wall':>10}{'processor':>10}{'memory':>11}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in stations, days:
            if options.only in (None, part.__name__):
                part(options, rinex, Path(scratch, part.__name__))


main()
