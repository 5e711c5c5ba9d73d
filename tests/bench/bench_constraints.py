"""Constrained models: knapsacks beside D-Wave's samplers, one-hot rows, and a cardinality row."""

import time
from pathlib import Path
from statistics import median

from harness import (
    SCRATCH, Missing, Suites, has_module, peak_megabytes, published, records, row, run, seeds, solve, table,
    timed_shell, verdict,
)  # fmt: skip

PEER_FACTOR = 10
STRUCTURED = Path(__file__).resolve().parents[1] / "structured.awk"


def penalised(file: Path, *options: str) -> Path:
    timed_shell(f"qread -q {' '.join(options)} '{file}' | qreduce-slack --plain -o model")
    return SCRATCH / "model"


def dwave_values(stream: Path, seconds: float) -> list[float]:
    """The best feasible value of tabu search and of annealing, each for so long; 0 for none."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

    run("qwrite", "--format", "lp", stream, "-o", SCRATCH / "model.lp")
    model = dimod.lp.load(str(SCRATCH / "model.lp"))
    qubo, invert = dimod.cqm_to_bqm(model)
    annealer = SimulatedAnnealingSampler()
    started = time.perf_counter()
    annealer.sample(qubo, num_reads=4, seed=1)
    reads = max(1, int(4 * seconds / (time.perf_counter() - started)))
    runs = (
        TabuSampler().sample(qubo, num_reads=10, timeout=max(1, int(100 * seconds)), seed=1),
        annealer.sample(qubo, num_reads=reads, seed=1),
    )
    points = ([invert(sample) for sample in samples.samples()] for samples in runs)
    return [
        max((-model.objective.energy(x) for x in some if model.check_feasible(x)), default=0)
        for some in points
    ]


def knapsack() -> None:
    has_peer = has_module("dwave")
    families: dict[str, list[list[float]]] = {}
    for instance in published("qkp/"):
        assert instance.file is not None
        stream = penalised(instance.file)
        result = solve("qtabu-goal", stream)
        value, seconds = float(result.get("value", 0)), float(result["seconds"])
        peers = dwave_values(stream, PEER_FACTOR * seconds) if has_peer else [0, 0]
        gaps = [100 * (1 - v / instance.best) for v in (value, *peers)]
        families.setdefault(f"n = {instance.n}", []).append([seconds, *gaps])
    table(["Family", "At the optimum", "Longest, s", "Tabu gap, %", "Annealing gap, %"])
    for name, runs in families.items():
        peer_gaps = (f"{median(r[k] for r in runs):.1f}" if has_peer else "-" for k in (2, 3))
        hits = sum(r[1] <= 0 for r in runs)
        row(name, f"{hits} of {len(runs)}", f"{max(r[0] for r in runs):.2f}", *peer_gaps)
    every = [r for runs in families.values() for r in runs]
    hits = sum(r[1] <= 0 and r[0] <= 1 for r in every)
    feasible = all(r[1] < 100 for r in every)
    verdict(
        "the best known value within 1 s on 95%, and feasible on all",
        f"{hits} of {len(every)}",
        feasible and hits >= 0.95 * len(every),
    )
    if not has_peer:
        raise Missing("set PYTHON to an interpreter that has dwave-samplers")
    margins = [min(r[2:]) - r[1] for r in every]
    wins, losses = sum(m > 0 for m in margins), sum(m < 0 for m in margins)
    verdict(
        f"as good as D-Wave's samplers with {PEER_FACTOR} times as long",
        f"{wins} wins, {len(every) - wins - losses} ties, {losses} losses",
        losses == 0,
    )


def one_hot() -> None:
    table(["Model", "Optimum", "Seeds that reach it", "Longest, s"])
    misses = 0

    def measure(name: str, stream: Path, optimum: float) -> None:
        nonlocal misses
        results = [solve("qtabu-goal", stream, "--seed", seed) for seed in seeds("SEEDS", 5)]
        hits = sum(float(result.get("value", "nan")) == optimum for result in results)
        misses += len(results) - hits
        longest = max(float(result["seconds"]) for result in results)
        row(name, f"{optimum:g}", f"{hits} of {len(results)}", f"{longest:.2f}")

    for kind, size in (("assignment", 16), ("colouring", 150), ("tour", 12), ("tour", 15)):
        timed_shell(f"awk -v kind={kind} -v size={size} -f '{STRUCTURED}' | qreduce-slack -o model")
        measure(f"{kind} of {size}", SCRATCH / "model", float((SCRATCH / "optimum").read_text()))
    for instance in published("other/opb/QPLIB_2512"):
        assert instance.file is not None
        measure(instance.name, penalised(instance.file), instance.best)
    verdict("the optimum of each model with one-hot rows", f"{misses} runs missed", misses == 0)


def cardinality() -> None:
    file = published("orlib/bqp2500-1.")[0].file
    assert file is not None
    table(["Row", "Value", "ns for a move", "MB"])
    costs = []
    for limit in ("", "500", "1250"):
        stream = penalised(file, "--format mqlib", f"--at-most {limit}" if limit else "")
        runs = [solve("qtabu-goal", stream, "--moves", "3e6", "--seed", s) for s in seeds("SEEDS", 5)]
        pace = median(1e9 * float(r["seconds"]) / int(r["moves"]) for r in runs)
        memory = peak_megabytes("qtabu-goal", stream, "--threads", 1, "--plain", "-o", SCRATCH / "out")
        value = next(records(SCRATCH / "out", "result"))["value"]
        costs.append((pace, memory))
        row(f"at most {limit}" if limit else "none", value, f"{pace:.0f}", f"{memory:.1f}")
    ratios = [max(cost[k] for cost in costs[1:]) / costs[0][k] for k in (0, 1)]
    verdict(
        "a cardinality row at most doubles time and memory",
        f"{ratios[0]:.2f} and {ratios[1]:.2f} times",
        max(ratios) <= 2,
    )


SUITES: Suites = {"knapsack": knapsack, "one-hot": one_hot, "cardinality": cardinality}
