"""The published instances with structure: their table of records, and how each kind is read."""

import csv
import gzip
import lzma
import re
from pathlib import Path

from harness import SCRATCH, Record, is_wanted, located, run


def applied() -> Path:
    return located("QUBOPIPE_APPLIED", "the folder of instances with structure")


def applied_table(name: str) -> list[Record]:
    with open(applied() / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def listed(pattern: str) -> list[Record]:
    """The entries whose path matches both the pattern and FILTER."""
    return [r for r in applied_table("best-known.tsv") if re.search(pattern, r["file"]) and is_wanted(r["file"])]


def unpacked(file: Path) -> Path:
    plain = SCRATCH / file.stem
    plain.write_bytes((lzma if file.suffix == ".xz" else gzip).decompress(file.read_bytes()))
    return plain


def read_options(file: Path) -> list[str]:
    """What neither the content nor the extension tells. One image has weights past 2^53."""
    return {
        "droplet": ["--format", "coo", "--as", "ising", "--minimize"],
        "tori": ["--format", "maxcut"],
        "real": ["--format", "maxcut", *["--inexact"] * ("_s8r" in file.name)],
    }.get(file.parent.name, [])


def read_applied(file: Path, out: Path = SCRATCH / "model") -> Path:
    run("qread", "-q", *read_options(file), file, "--plain", "-o", out)
    return out
