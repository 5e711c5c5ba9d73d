"""Runs the suites named in SUITES, or all, and prints Markdown. See docs/benchmarks.md."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import bench_bounds
import bench_goals
import bench_peers
import bench_proofs
import bench_scale
from harness import Missing

SUITES: dict[str, Callable[[], None]] = {
    "goals": bench_goals.goals,
    "sparse": bench_peers.sparse,
    "dense": bench_peers.dense,
    "threads": bench_scale.threads,
    "stream": bench_scale.stream,
    "memory": bench_scale.memory,
    "fix": bench_bounds.fix,
    "sdp": bench_bounds.sdp,
    "plane": bench_bounds.plane,
    "biqbin": bench_proofs.biqbin,
    "families": bench_proofs.families,
    "harder": bench_proofs.harder,
    "scip": bench_proofs.scip,
    "tree-threads": bench_proofs.tree_threads,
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
