"""The low-rank bound beside the mixing method's code and an earlier release, and on two threads.

FILTER is a regular expression for the graphs. The peer has no seed, so a seed numbers the vertices
afresh for every program, which gives each vertex another start.
"""

import random
import re
from pathlib import Path
from statistics import median

from critical_path import parallelism
from harness import (
    SCRATCH, Instance, Suites, earlier_release, geometric_mean, is_wanted, located, published, row, run, seeds,
    solve, table, verdict, with_peers,
)  # fmt: skip

TOLERANCE = 1e-4


def graphs(*names: str) -> list[Instance]:
    return [graph for graph in published("gset/") if graph.name in names and is_wanted(graph.name)]


def shuffled(graph: Instance, seed: int) -> tuple[Path, Path]:
    """The graph as a file of edges and as a stream."""
    assert graph.file is not None
    head, *edges = (line.split() for line in graph.file.read_text().splitlines() if line.strip())
    numbers = random.Random(seed).sample(range(1, graph.n + 1), graph.n)
    lines = [" ".join(head), *(f"{numbers[int(i) - 1]} {numbers[int(j) - 1]} {w}" for i, j, w in edges)]
    (SCRATCH / "edges").write_text("\n".join(lines) + "\n")
    run("qread", "--format", "maxcut", SCRATCH / "edges", "--plain", "-o", SCRATCH / "model")
    return SCRATCH / "edges", SCRATCH / "model"


def mixing_seconds(program: Path, edges: Path, relaxed: float, bound: float) -> tuple[float, float]:
    """By its own clock, without reading, setting up, rounding and writing: to our value within a
    hundredth of the tolerance, and to within the tolerance of it. It proves no bound, and is credited
    with knowing when to stop."""
    log = run(program, "-s", "maxcut", "-e", relaxed * 1e-9, "-t", 5000, edges)
    sweeps = [(float(time), -float(value)) for time, value in re.findall(r"^iter +\d+ time (\S+)\sfval (\S+)", log, re.M)]
    if not relaxed * (1 - TOLERANCE) <= sweeps[-1][1] <= bound:
        raise RuntimeError(f"the mixing method ends at {sweeps[-1][1]}, and we at {relaxed} with the bound {bound}")
    same, loose = (
        next((time for time, value in sweeps if value >= relaxed * (1 - short)), sweeps[-1][0])
        for short in (TOLERANCE / 100, TOLERANCE)
    )
    return same, loose


def mixing() -> None:
    program = located("MIXING", "the executable of the mixing method")
    earlier = earlier_release()
    table(["Graph", "Ours, s", "Release, s", "Peer to our value, s", "Ratio", "Peer to within 1e-4, s", "Ratio"])
    same_ratios, loose_ratios = [], []
    for graph in graphs("G1", "G11", "G14", "G22", "G32", "G43", "G55"):
        runs = []
        for seed in seeds("SEEDS", 3):
            edges, stream = shuffled(graph, seed)
            release = solve(str(earlier / "qsdp-bound"), stream, "--seed", seed)["seconds"] if earlier else "nan"
            ours = solve("qsdp-bound", stream, "--seed", seed, "--tolerance", TOLERANCE)
            run("qcheck", SCRATCH / "solved", "-o", "/dev/null")
            if ours["status"] != "done":
                raise RuntimeError(f"{graph.name}: {ours}")
            peer = (float("nan"),) * 2
            if with_peers():
                peer = mixing_seconds(program, edges, float(ours["relaxed"]), float(ours["bound"]))
            runs.append((float(ours["seconds"]), float(release), *peer))
        own, before, same, loose = (median(column) for column in zip(*runs))
        same_ratios.append(same / own)
        loose_ratios.append(loose / own)
        row(graph.name, f"{own:.3f}", f"{before:.3f}", f"{same:.3f}", f"{same / own:.1f}", f"{loose:.3f}", f"{loose / own:.1f}")
    ratio = geometric_mean(same_ratios)
    reached = f"{ratio:.1f} times, and at least {min(same_ratios):.1f}; {geometric_mean(loose_ratios):.1f} times to within 1e-4"
    verdict("10 times faster than the mixing method, with our certificate", reached, ratio >= 10)


def bound_threads() -> None:
    table(["Graph", "Options", "One thread, s", "Two, s", "Ratio", "Work over the longest chain", "The same in CPU time"])
    jobs = [(graph, []) for graph in graphs("G1", "G22", "G55", "G81")]
    jobs += [(graph, ["--cuts", "--iterations", "300"]) for graph in graphs("G14", "G43")]
    ratios, chains = [], []
    for graph, options in jobs:
        stream = graph.stream()
        pairs = [[solve("qsdp-bound", stream, *options, "--seed", seed, threads=count) for count in (1, 2)] for seed in seeds("SEEDS", 3)]
        if any(one["bound"] != two["bound"] for one, two in pairs):
            raise RuntimeError(f"{graph.name}: threads change the bound")
        times = [[float(result["seconds"]) for result in pair] for pair in pairs]
        counted = parallelism("qsdp-bound", stream, *options)
        ratios.append(median(one / two for one, two in times))
        chains.append(counted.counted)
        medians = (f"{median(column):.3f}" for column in zip(*times))
        row(graph.name, " ".join(options[:1]), *medians, f"{ratios[-1]:.2f}", f"{counted.counted:.1f}", f"{counted.timed:.1f}")
    verdict("two threads 1.8 times faster", f"{min(ratios):.2f} to {max(ratios):.2f}", min(ratios) >= 1.8)
    verdict("work 16 times the longest chain", f"{min(chains):.1f} to {max(chains):.1f}", min(chains) >= 16)


SUITES: Suites = {"mixing": mixing, "bound-threads": bound_threads}
