"""Runs the suites named in SUITES, or all, and prints Markdown. See docs/benchmarks.md."""

import importlib
import os
import sys
from pathlib import Path

from harness import Missing, Suites

# Each bench_*.py beside this file lists its suites in SUITES.
SUITES: Suites = {
    name: suite
    for file in sorted(Path(__file__).parent.glob("bench_*.py"))
    for name, suite in importlib.import_module(file.stem).SUITES.items()
}


def main() -> None:
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}{os.pathsep}{os.environ['PATH']}"
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OMP_THREAD_LIMIT="1")
    names = os.environ.get("SUITES", "").split() or list(SUITES)
    if not set(names) <= set(SUITES):
        sys.exit(f"bench: SUITES takes some of: {' '.join(SUITES)}")
    for name in names:
        print(f"\n## {name}", flush=True)
        try:
            SUITES[name]()
        except Missing as missing:
            print(f"\nSKIPPED: {missing}")


if __name__ == "__main__":
    main()
