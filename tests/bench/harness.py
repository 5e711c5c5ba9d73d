"""What the benchmark suites share: settings, instances, running the tools, and tables."""

import csv
import importlib.util
import math
import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

Record = dict[str, str]
Suites = dict[str, Callable[[], None]]
Word = str | int | float | Path

_scratch = tempfile.TemporaryDirectory(prefix="qubopipe-bench-")
SCRATCH = Path(_scratch.name)


class Missing(Exception):
    """Data or a peer that a suite needs is not there."""


def located(variable: str, what: str) -> Path:
    value = os.environ.get(variable, "")
    if not value or not Path(value).exists():
        raise Missing(f"set {variable} to {what}")
    return Path(value).resolve()


def data_folder() -> Path:
    return located("QUBOPIPE_DATA", "the folder of published instances")


def seeds(variable: str, default: int) -> range:
    return range(1, 1 + int(os.environ.get(variable) or default))


def is_wanted(name: str) -> bool:
    return re.search(os.environ.get("FILTER", ""), name) is not None


def scaled(seconds: float) -> float:
    return seconds * float(os.environ.get("TIME_SCALE") or 1)


def with_peers(name: str | None = None) -> bool:
    """Whether the peers run at all, or on the instance of this name."""
    chosen = name is None or re.search(os.environ.get("PEER_FILTER", ""), name) is not None
    return chosen and os.environ.get("PEERS") != "no"


def has_module(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def release_tools() -> Path:
    return located("QUBOPIPE_RELEASE", "the bin folder of an earlier release")


def earlier_release() -> Path | None:
    return release_tools() if os.environ.get("QUBOPIPE_RELEASE") else None


def run(*words: Word, cwd: Path | None = None) -> str:
    command = [str(word) for word in words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=cwd).stdout


def timed_shell(command: str) -> float:
    """Seconds for a command line, run in the scratch folder."""
    started = time.perf_counter()
    subprocess.run(["bash", "-o", "pipefail", "-c", command], check=True, cwd=SCRATCH)
    return time.perf_counter() - started


def peak_megabytes(*words: Word) -> float:
    """The command's greatest resident size. It must write its output to a file.

    The usage of a child of this process would count the Python that it was forked from.
    """
    program = shutil.which("time")
    if program is None:
        raise Missing("install GNU time")
    run(program, "-f", "%M", "-o", SCRATCH / "peak", *words)
    return int((SCRATCH / "peak").read_text()) * 1024 / 1e6


def records(path: Path, kind: str) -> Iterator[Record]:
    """The records of one kind in a plain stream."""
    found = subprocess.run(["grep", f"^{kind} ", path], stdout=subprocess.PIPE, text=True)
    for line in found.stdout.splitlines():
        yield dict(field.split("=", 1) for field in line.split()[1:])


def read_terms(path: Path) -> list[tuple[int, int, float]]:
    """The terms in a plain stream."""
    lines = (line.split() for line in path.read_text().splitlines() if line[0].isdigit())
    return [(int(i), int(j), float(v)) for i, j, v in lines]


def solve(tool: str, stream: Path, *options: Word, threads: int = 1) -> Record:
    """Runs a solver into SCRATCH/solved, and returns its result record."""
    out = SCRATCH / "solved"
    run(tool, stream, "--threads", threads, "--timings", "--plain", "-o", out, *options)
    return list(records(out, "result"))[-1]


@dataclass(frozen=True)
class Instance:
    name: str
    n: int
    best: int
    file: Path | None  # None for a generated one

    def stream(self) -> Path:
        """Writes SCRATCH/model."""
        out = SCRATCH / "model"
        if self.file is None:
            run("qgen", "palubeckis", self.name, "--plain", "-o", out)
        else:
            run("qread", *self.read_options(), self.file, "--plain", "-o", out)
        return out

    def read_options(self) -> list[str]:
        assert self.file is not None
        if self.file.suffix == ".txt":
            return ["--format", "orlib", "--instance", self.name.split("-")[1]]
        by_suffix = {".gz": "mqlib", ".sparse": "biqmac"}
        return ["--format", by_suffix.get(self.file.suffix, "maxcut")]


@cache
def read_table(name: str) -> list[Record]:
    with open(data_folder() / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def published(*prefixes: str) -> list[Instance]:
    """The instances whose path starts with one of the prefixes."""
    return [
        Instance(row["instance"], int(row["n"]), int(row["value"]), data_folder() / row["file"])
        for row in read_table("best-known.tsv")
        if row["file"].startswith(prefixes)
    ]


def large_dense() -> list[Instance]:
    """bqp2500, p3000 and p4000."""
    return published("orlib/bqp2500") + [
        Instance(row["instance"], int(row["n"]), int(row["best_known_max"]), None)
        for row in read_table("palubeckis.tsv")
        if int(row["n"]) <= 4000
    ]


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def row(*cells: Word) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def table(headings: Sequence[str]) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def verdict(target: str, reached: str, met: bool) -> None:
    print(f"\n{'MET' if met else 'SHORT'}: {target}: {reached}", flush=True)
