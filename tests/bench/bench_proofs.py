"""qbnb beside BiqBin and SCIP, on whole families, and on two threads.

FILTER is a regular expression for the instances of `biqbin` and `tree-threads`, and PEERS=no leaves BiqBin out.
"""

import os
import re
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from critical_path import parallelism
from harness import (
    SCRATCH, Instance, Missing, Suites, earlier_release, geometric_mean, has_module, is_wanted, located, published,
    read_terms, records, row, seeds, solve, table, timed_shell, verdict, with_peers,
)  # fmt: skip

SPREAD = (
    "g05_60.0 g05_80.0 g05_100.0 pm1s_100.0 pm1d_80.0 w01_100.0 pw05_100.0 "
    "be100.1 be120.3.1 be120.8.1 be150.3.1 be150.8.1 bqp250-1 bqp250-3"
).split()
REQUIRED = ["orlib/bqp50.", "orlib/bqp100.", "orlib/bqp250.", "biqmac/rudy/", "biqmac/be/be1"]
OPTIONAL = ["biqmac/be/be200", "biqmac/be/be250", "biqmac/ising/t"]


def named(names: list[str]) -> list[Instance]:
    everything = {instance.name: instance for instance in published("orlib/", "biqmac/")}
    return [everything[name] for name in names]


def family_of(instance: Instance) -> str:
    gka = re.fullmatch(r"gka\d+(.)", instance.name)
    return f"gka {gka[1]}" if gka else re.sub(r"[._-]\d+$", "", instance.name)


def by_family(instances: list[Instance]) -> dict[str, list[Instance]]:
    families: dict[str, list[Instance]] = defaultdict(list)
    for instance in instances:
        families[family_of(instance)].append(instance)
    return families


def prove(instance: Instance, *options: str, tools: Path | None = None) -> tuple[float, dict[str, str]]:
    """From the published file to the result, which must agree with the published value."""
    folder = "" if tools is None else f"'{tools}'/"
    read = f"{folder}qread {' '.join(instance.read_options())} '{instance.file}'"
    seconds = timed_shell(f"{read} | {folder}qbnb --threads 1 --quiet --plain {' '.join(options)} >solved")
    result = next(records(SCRATCH / "solved", "result"))
    low, high = sorted((int(result["value"]), int(result["bound"])))
    if not low <= instance.best <= high:
        raise RuntimeError(f"{instance.name}: {result} contradicts {instance.best}")
    return seconds, result


def sense_of(stream: Path) -> int:
    return 1 if next(records(stream, "objective"))["sense"] == "max" else -1


def write_graph(stream: Path, n: int) -> None:
    """The model as a cut, with an extra vertex if it has linear terms of its own."""
    sign = sense_of(stream)
    weights: dict[tuple[int, int], float] = defaultdict(float)
    for i, j, v in read_terms(stream):
        weights[i, n] += sign * v / 2
        weights[j, n] += sign * v / 2
        if i != j:
            weights[i, j] -= sign * v / 2
    edges = [f"{i + 1} {j + 1} {w:.0f}" for (i, j), w in weights.items() if w != 0]
    size = n + any(w != 0 and j == n for (_, j), w in weights.items())
    (SCRATCH / "graph").write_text(f"{size} {len(edges)}\n" + "\n".join(edges) + "\n")


def biqbin_seconds(instance: Instance) -> float:
    """It takes no seed."""
    program = located("BIQBIN", "the biqbin executable")
    parameters = located("BIQBIN_PARAMS", "BiqBin's parameter file")
    write_graph(instance.stream(), instance.n)
    seconds = timed_shell(f"'{program}' graph '{parameters}' >peer.log")
    found = re.search(r"Maximum value = (\d+)", (SCRATCH / "peer.log").read_text())
    if found is None or int(found[1]) != abs(instance.best):
        raise RuntimeError(f"{instance.name}: BiqBin did not reach {instance.best}")
    return seconds


def biqbin() -> None:
    earlier = earlier_release()
    table(["Instance", "Ours, s", "Nodes", "Release, s", "BiqBin, s", "Ratio"])
    ratios, slow_ratios = [], []
    for instance in named([name for name in SPREAD if is_wanted(name)]):
        theirs = biqbin_seconds(instance) if with_peers() else None
        runs = [prove(instance, f"--seed {seed}") for seed in seeds("SEEDS", 3)]
        ours = median(seconds for seconds, _ in runs)
        nodes = median(int(result["nodes"]) for _, result in runs)
        before = [prove(instance, f"--seed {seed}", tools=earlier)[0] for seed in seeds("SEEDS", 3) if earlier]
        peer = ("", "") if theirs is None else (f"{theirs:.1f}", f"{theirs / ours:.0f}")
        row(instance.name, f"{ours:.3f}", nodes, f"{median(before):.3f}" if before else "", *peer)
        if theirs is not None:
            ratios.append(theirs / ours)
            slow_ratios += ratios[-1:] if theirs > 1 else []
    if slow_ratios:
        reached = f"at least {min(slow_ratios):.0f} times, and {geometric_mean(ratios):.0f} in the geometric mean of all"
        verdict("40 times faster wherever BiqBin takes over a second", reached, min(slow_ratios) >= 40)


def prove_families(instances: list[Instance], limit: float) -> list[float]:
    """Prints a row for each family, and returns the times of the proofs."""
    table(["Family", "Proven", "Median, s", "Longest, s", "Widest gap left, %"])
    times = []
    for family, members in by_family(instances).items():
        runs = [prove(instance, f"--time-limit {limit}") for instance in members]
        proven = [seconds for seconds, result in runs if result["status"] == "optimal"]
        every = [seconds for seconds, _ in runs]
        gap = max(100 * float(result["gap"]) for _, result in runs)
        row(family, f"{len(proven)} of {len(members)}", f"{median(every):.2f}", f"{max(every):.2f}", f"{gap:.2g}")
        times += proven
    return times


def family_members() -> list[Instance]:
    return published(*REQUIRED) + [i for i in published("biqmac/gka/") if i.name[-1] != "f"]


def families() -> None:
    instances = family_members()
    times = prove_families(instances, 900)
    reached = f"{len(times)} of {len(instances)}, the longest in {max(times):.0f} s"
    verdict("all proven, none in over 15 minutes", reached, len(times) == len(instances))


def harder() -> None:
    prove_families(published(*OPTIONAL), float(os.environ.get("LIMIT") or 60))


def scip_outcome(stream: Path, n: int, limit: float) -> tuple[bool, float, float, float]:
    """Whether it is optimal, the seconds, the value and the bound, on the usual linearisation.

    Building the model is left out.
    """
    from pyscipopt import Model, quicksum

    sign = sense_of(stream)
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", limit)
    x = [model.addVar(vtype="B") for _ in range(n)]
    objective = []
    for i, j, v in read_terms(stream):
        product = x[i] if i == j else model.addVar(ub=1)
        if i != j and sign * v > 0:
            model.addCons(product <= x[i])
            model.addCons(product <= x[j])
        elif i != j:
            model.addCons(product >= x[i] + x[j] - 1)
        objective.append(sign * v * product)
    model.setObjective(quicksum(objective), "maximize")
    started = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - started
    offset = float(next(records(stream, "objective"))["offset"])
    value, bound = (offset + sign * number for number in (model.getPrimalbound(), model.getDualbound()))
    return model.getStatus() == "optimal", seconds, value, bound


def scip_seconds(stream: Path, n: int, best: int, limit: float) -> float | None:
    proven, seconds, value, _ = scip_outcome(stream, n, limit)
    if proven and round(value) != best:
        raise RuntimeError(f"SCIP proves {value}, not {best}")
    return seconds if proven else None


def scip() -> None:
    if not has_module("pyscipopt"):
        raise Missing("set PYTHON to an interpreter that has pyscipopt")
    limit = float(os.environ.get("LIMIT") or 60)
    table(["Instance", "Ours, s", "SCIP, s"])
    sparse = "bqp50-1 bqp100-1 bqp250-1 gka8a gka7c pm1s_80.0 w01_100.0 t2g10_5555 t2g20_5555 t3g5_5555"
    for instance in named(sparse.split()):
        seconds, result = prove(instance, f"--time-limit {limit}")
        theirs = scip_seconds(instance.stream(), instance.n, instance.best, limit)
        ours = seconds if result["status"] == "optimal" else None
        row(instance.name, *(f"over {limit:g}" if t is None else f"{t:.3f}" for t in (ours, theirs)))


def tree_threads() -> None:
    table(["Instance", "Nodes", "One thread, s", "Two, s", "Ratio", "Work over the longest chain", "The same in CPU time"])
    ratios, chains = [], []
    for instance in named([name for name in ("g05_100.1", "pm1d_100.1", "w09_100.1", "be200.8.2") if is_wanted(name)]):
        stream = instance.stream()
        pairs = [[solve("qbnb", stream, "--seed", seed, threads=count) for count in (1, 2)] for seed in seeds("SEEDS", 3)]
        if any(one["nodes"] != two["nodes"] for one, two in pairs):
            raise RuntimeError(f"{instance.name}: threads change the tree")
        times = [[float(result["seconds"]) for result in pair] for pair in pairs]
        counted = parallelism("qbnb", stream)
        ratios.append(median(one / two for one, two in times))
        chains.append(counted.counted)
        medians = (f"{median(column):.2f}" for column in zip(*times))
        row(instance.name, pairs[0][0]["nodes"], *medians, f"{ratios[-1]:.2f}", f"{counted.counted:.1f}", f"{counted.timed:.1f}")
    verdict("two threads 1.8 times faster", f"at least {min(ratios):.2f}", min(ratios) >= 1.8)
    verdict("work 16 times the longest chain", f"at least {min(chains):.1f}", min(chains) >= 16)


SUITES: Suites = {"biqbin": biqbin, "families": families, "harder": harder, "scip": scip, "tree-threads": tree_threads}
