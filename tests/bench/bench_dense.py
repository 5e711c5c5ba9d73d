"""The search of large dense models: beside MQLib's MST2 and an earlier release, and on threads.

FILTER is a regular expression for the instances. By default it takes those of up to 4,000 variables and the
first of each larger size; FILTER=. takes all. TIME_SCALE multiplies our limit, and PEERS=no leaves the others out.
"""

import math
import os
import re
from pathlib import Path
from statistics import median

from bench_peers import MST2, mqlib, mqlib_program
from critical_path import parallelism
from harness import (
    SCRATCH, Instance, Suites, earlier_release, geometric_mean, published, read_table, row, run, scaled, seeds,
    solve, table, verdict, with_peers,
)  # fmt: skip

SECONDS = scaled(3)
WITH_PEERS = with_peers()
# MQLib cannot stop at a value. It gets so many times our time, and no less than so many seconds.
MST2_FACTOR, MST2_LEAST_SECONDS = 25, 3


def instances(usual: str) -> list[Instance]:
    generated = [
        Instance(entry["instance"], int(entry["n"]), int(entry["best_known_max"]), None)
        for entry in read_table("palubeckis.tsv")
    ]
    pattern = os.environ.get("FILTER") or usual
    return [instance for instance in published("orlib/bqp2500") + generated if re.search(pattern, instance.name)]


def attempts(tool: str, stream: Path, goal: float) -> tuple[float, float]:
    """The median value and the median seconds. A run that misses the goal takes for ever."""
    options = ("-q", "--stop-at", goal, "--time-limit", SECONDS)
    results = [solve(tool, stream, *options, "--seed", seed) for seed in seeds("SEEDS", 3)]
    times = (float(result["seconds"]) if result["status"] == "goal-met" else math.inf for result in results)
    return median(float(result["value"]) for result in results), median(times)


def mst2_seconds(stream: Path, goal: float, limit: float) -> float:
    """The median. It is settled once most of the seeds have missed the goal."""
    matrix = SCRATCH / "matrix"
    run("qwrite", "--format", "mqlib", stream, "-o", matrix)
    times = []
    for seed in (planned := seeds("PEER_SEEDS", 3)):
        history = mqlib("-fQ", matrix, MST2, limit, seed)
        times.append(min((moment for value, moment in history.items() if value >= goal), default=math.inf))
        if 2 * times.count(math.inf) > len(planned):
            break
    return median(times)


def against(ours: float, theirs: float, limit: float, ratios: list[float]) -> list[str]:
    """Whoever never got there is credited with the limit, which understates the ratio."""
    mark, theirs = ("over ", limit) if math.isinf(theirs) else ("", theirs)
    ratios.append(theirs / ours)
    return [f"{mark}{theirs:.3g}", f"{mark}{ratios[-1]:.1f}"]


def dense() -> None:
    """Where we miss the best known value, the goal of the others is our median value, and our time is the limit."""
    release = earlier_release() if WITH_PEERS else None
    if WITH_PEERS:
        mqlib_program()
    table(["Instance", "Short by", "Ours, s", *["Release, s", "Ratio"] * bool(release), *["MST2, s", "Ratio"] * WITH_PEERS])
    to_release: list[float] = []
    to_mst2: list[float] = []
    reached = 0
    for instance in (chosen := instances(r"bqp|p[34]000|000\.1")):
        stream = instance.stream()
        goal, ours = attempts("qtabu-goal", stream, instance.best)
        reached += math.isfinite(ours)
        ours = ours if math.isfinite(ours) else SECONDS
        cells = [f"{instance.best - goal:g}", f"{ours:.3f}"]
        if release:
            cells += against(ours, attempts(f"{release}/qtabu-goal", stream, goal)[1], SECONDS, to_release)
        if WITH_PEERS:
            limit = max(MST2_FACTOR * ours, MST2_LEAST_SECONDS)
            cells += against(ours, mst2_seconds(stream, goal, limit), limit, to_mst2)
        row(instance.name, *cells)
    print(f"\nOur median run reached the best known value of {reached} of {len(chosen)} within {SECONDS:g} s.")
    if to_release:
        print(f"The release took {geometric_mean(to_release):.1f} times as long.")
    if to_mst2:
        mean = geometric_mean(to_mst2)
        verdict("the same value 20 times sooner than MST2", f"{mean:.1f} times", mean >= 20)


def threads() -> None:
    """The default search."""
    table(["Instance", "One thread, s", "Two, s", "Ratio", "Work over the longest chain", "The same in CPU time"])
    gains, shares = [], []
    for instance in instances(r"bqp2500-1$|p[35]000\.1"):
        stream = instance.stream()
        runs = [[solve("qtabu-goal", stream, "--seed", seed, threads=count) for count in (1, 2)] for seed in seeds("SEEDS", 3)]
        assert all(one | {"seconds": ""} == two | {"seconds": ""} for one, two in runs)
        alone, together = (median(float(pair[k]["seconds"]) for pair in runs) for k in (0, 1))
        counted = parallelism("qtabu-goal", stream)
        gains.append(alone / together)
        shares.append(counted.counted)
        row(instance.name, f"{alone:.2f}", f"{together:.2f}", f"{gains[-1]:.2f}", f"{counted.counted:.1f}", f"{counted.timed:.1f}")
    verdict("1.8 times as fast on two threads", f"at least {min(gains):.2f} times", min(gains) >= 1.8)
    verdict("a longest chain of at most 1/16 of the work", f"at most 1/{min(shares):.1f}", min(shares) >= 16)


SUITES: Suites = {"dense": dense, "dense-threads": threads}
