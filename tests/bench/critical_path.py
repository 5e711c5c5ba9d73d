"""The work of a solver and its longest chain of dependent jobs, as the solver counts them."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import SCRATCH, Word


@dataclass(frozen=True)
class Parallelism:
    """The work over the longest chain."""

    counted: float  # in the units that the solver books
    timed: float  # in CPU seconds, which also cover the work that it does not book


def parallelism(tool: str, stream: Path, *options: Word) -> Parallelism:
    """Runs a solver into SCRATCH/solved. The options must not silence its notices."""
    command = [str(word) for word in (tool, stream, "--threads", 1, "--plain", "-o", SCRATCH / "solved", *options)]
    environment = os.environ | {"QUBOPIPE_COUNT_WORK": "1"}
    notices = subprocess.run(command, check=True, stderr=subprocess.PIPE, text=True, env=environment).stderr
    found = re.search(r"work=(\d+) chain=(\d+) work_seconds=(\S+) chain_seconds=(\S+)", notices)
    if found is None:
        raise RuntimeError(f"{tool} did not count its work")
    work, chain, work_seconds, chain_seconds = (float(figure) for figure in found.groups())
    return Parallelism(work / max(chain, 1), work_seconds / chain_seconds)
