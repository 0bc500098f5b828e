"""Find worst cases at the sizes that papers use, and print the tables of docs/algorithms.md with their times.

Run `cargo build --release` first. It fails if a value differs from an independent implementation, or exceeds its bound.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

BINARY: str = sys.argv[1] if len(sys.argv) > 1 else str(Path(__file__).parent.parent / "target/release/hopcheck")
IGNORING_THE_SET: list[str] = ["crseq", "drds", "ideal-ch", "gos", "drseq", "synmac", "wait-for-mommy"]
# The algorithms, N, and the other flags.
SEARCHES: list[tuple[list[str], int, str]] = [
    (IGNORING_THE_SET, 256, "--async"),
    (IGNORING_THE_SET, 100, "--async --start steady"),
    (["jump-stay"], 20, "--async"),
    (["jump-stay", "enhanced-jump-stay", "ortho-ch", "drds-listen"], 50, "--async --trials 100"),
]
# The MTTR by core under a fresh start, from an independent implementation.
KNOWN: dict[tuple[str, int], dict[int, int]] = {
    ("crseq", 256): {1: 197606, 128: 197253, 256: 182557},
    ("drds", 256): {1: 198105, 128: 197771, 256: 197634},
    ("ideal-ch", 256): {1: 188476, 128: 106496, 256: 22301},
    ("jump-stay", 50): {1: 413401, 10: 341851, 25: 222601, 50: 159},
}


def search(algorithm: str, channels: int, flags: str) -> tuple[list[dict[str, Any]], float, float]:
    """The rows, the elapsed seconds and the peak megabytes."""
    words = [BINARY, "worst", "-a", algorithm, "--channels", str(channels), *flags.split(), "--format", "json"]
    start = time.perf_counter()
    process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert process.stdout is not None
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(words)} failed")
    return json.loads(output)["rows"], time.perf_counter() - start, usage.ru_maxrss / 1000


def check(algorithm: str, channels: int, rows: list[dict[str, Any]]) -> None:
    for core, mttr in KNOWN.get((algorithm, channels), {}).items():
        if rows[core - 1]["mttr"] != str(mttr):
            sys.exit(f"{algorithm} with a core of {core} takes {rows[core - 1]['mttr']}, not {mttr}")
    for row in rows:
        if row["bound"] is not None and float(row["mttr"]) > row["bound"]:
            sys.exit(f"{algorithm} exceeds its bound with a core of {row['core']} among {channels} channels")


def cell(row: dict[str, Any]) -> str:
    mttr = f"≥ {row['mttr']}" if row["lower_bound"] else row["mttr"]
    return mttr if row["bound"] is None else f"{mttr} / {row['bound']}"


print("| `-a` | N | Start | G = 1 | G = N/2 | G = N | Diversity | Time | Memory |")
print("| --- | ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
for algorithms, channels, flags in SEARCHES:
    for algorithm in algorithms:
        rows, seconds, megabytes = search(algorithm, channels, flags)
        check(algorithm, channels, rows)
        diversity = rows[0]["diversity"]
        cells = [f"`{algorithm}`", channels, rows[0]["start"]]
        cells += [cell(rows[core - 1]) for core in (1, channels // 2, channels)]
        cells += ["" if diversity is None else diversity, f"{seconds:.1f} s", f"{megabytes:.0f} MB"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
