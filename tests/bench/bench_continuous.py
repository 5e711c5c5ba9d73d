"""qcontinuous: its gap, the time to half a percent beside BURER2002, and the penalty functions."""

import math
from pathlib import Path
from statistics import mean, median

from bench_peers import mqlib, mqlib_program, write_mqlib
from harness import Instance, Record, Suites, geometric_mean, large_dense, published, row, seeds, solve, table, verdict

GAP = 0.5
BURER_LIMITS = (0.5, 4, 20)
PENALTIES = ("p1", "product", "p2", "min", "p3")


def families() -> dict[str, list[Instance]]:
    dense = large_dense()
    return {
        "bqp1000": published("orlib/bqp1000"),
        "bqp2500": [i for i in dense if i.n == 2500],
        "p3000": [i for i in dense if i.n == 3000],
    }


def gap(instance: Instance, result: Record, key: str) -> float:
    return 100 * (1 - float(result[key]) / instance.best)


def our_seconds(instance: Instance, stream: Path, seed: int) -> float:
    """One batch of starts, with twice the steps each time. All the attempts count."""
    seconds = 0.0
    for iterations in (25, 50, 100, 200, 400):
        result = solve("qcontinuous", stream, "--starts", 16, "--iterations", iterations, "--seed", seed)
        seconds += float(result["seconds"])
        if gap(instance, result, "value") <= GAP:
            return seconds
    return math.inf


def burer_seconds(instance: Instance, matrix: Path, seed: int) -> float:
    for limit in BURER_LIMITS:
        history = mqlib("-fQ", matrix, "BURER2002", limit, seed)
        reached = [t for value, t in history.items() if value >= instance.best * (1 - GAP / 100)]
        if reached:
            return min(reached)
    return BURER_LIMITS[-1]


def continuous() -> None:
    mqlib_program()
    table(["Family", "Rounded, %", "Descended, %", "Seconds", "To 0.5%, s", "BURER2002, s", "Ratio"])
    gaps, ratios = [], []
    for name, instances in families().items():
        runs = []
        for instance in instances:
            stream = instance.stream()
            matrix = write_mqlib(stream, instance.n)
            result = solve("qcontinuous", stream)
            ours = median(our_seconds(instance, stream, seed) for seed in seeds("SEEDS", 5))
            theirs = median(burer_seconds(instance, matrix, seed) for seed in seeds("PEER_SEEDS", 3))
            runs.append([gap(instance, result, "rounded"), gap(instance, result, "value"),
                         float(result["seconds"]), ours, theirs])  # fmt: skip
        means = [mean(column) for column in zip(*runs)]
        family = [max(r[4] / r[3], 1e-9) for r in runs]
        row(name, *(f"{m:.3f}" for m in means), f"{geometric_mean(family):.1f}")
        gaps.append(means[1])
        ratios += family
    verdict("a mean gap of at most 0.5%", f"{max(gaps):.2f}% at most", max(gaps) <= GAP)
    sooner = sum(ratio > 1 for ratio in ratios)
    verdict(
        "that gap sooner than BURER2002",
        f"{geometric_mean(ratios):.1f} times, and sooner on {sooner} of {len(ratios)}",
        geometric_mean(ratios) > 1,
    )


def penalties() -> None:
    variants = [["--penalty", penalty] for penalty in PENALTIES]
    variants += [["--box", "squared"], ["--box", "absolute"], ["--inertia", "0"]]
    cells: dict[str, list[str]] = {" ".join(options): [] for options in variants}
    for instances in families().values():
        runs: dict[str, list[tuple[float, float]]] = {name: [] for name in cells}
        for instance in instances:
            stream = instance.stream()
            for name, gaps in runs.items():
                result = solve("qcontinuous", stream, "--starts", 16, *name.split())
                gaps.append((gap(instance, result, "rounded"), gap(instance, result, "value")))
        for name, gaps in runs.items():
            cells[name].append(" / ".join(f"{mean(column):.2f}" for column in zip(*gaps)))
    table(["Options", *families()])
    for name, some in cells.items():
        row(f"`{name}`", *some)


SUITES: Suites = {"continuous": continuous, "penalties": penalties}
