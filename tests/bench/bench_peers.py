"""The search for the best solution, beside MQLib and D-Wave's simulated annealing."""

from pathlib import Path
from statistics import median

from harness import SCRATCH, Missing, Suites, has_module, located, published, row, run, seeds, solve, table, verdict

PEER_SECONDS = 10
MST2 = "PALUBECKIS2004bMST2"


def mqlib_program() -> Path:
    return located("MQLIB", "the MQLib executable")


def mqlib(kind: str, file: Path, heuristic: str, seconds: float, seed: int) -> dict[float, float]:
    """Each best value so far, with the second at which it was found. Reading is left out."""
    line = run(mqlib_program(), kind, file, "-h", heuristic, "-r", seconds, "-s", seed, "-nv")
    history = line[line.rindex("[") + 1 : line.rindex("]")]
    pairs = (event.split(":") for event in history.split(";"))
    return {float(value): float(moment) for value, moment in pairs}


def dwave_cut(graph: Path, seed: int) -> float:
    """One anneal that lasts PEER_SECONDS."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    edges = [line.split() for line in graph.read_text().splitlines()[1:] if line.strip()]
    couplings = {(int(i), int(j)): float(w) for i, j, w in edges}
    model = dimod.BQM.from_ising({}, couplings)
    sampler = SimulatedAnnealingSampler()
    pilot = sampler.sample(model, num_sweeps=2000, num_reads=1, seed=seed)
    sweeps = int(2000 * PEER_SECONDS / (pilot.info["timing"]["sampling_ns"] / 1e9))
    energy = sampler.sample(model, num_sweeps=sweeps, num_reads=1, seed=seed).first.energy
    return float(sum(couplings.values()) - energy) / 2


def our_cut(stream: Path, seconds: float) -> float:
    runs = [solve("qtabu-goal", stream, "--time-limit", seconds, "--seed", s) for s in seeds("SEEDS", 5)]
    return median(float(result["value"]) for result in runs)


def sparse() -> None:
    mqlib_program()
    if not has_module("dwave"):
        raise Missing("set PYTHON to an interpreter that has dwave-samplers")
    instances = published("gset/")
    table(["Graph", "Best known", "Ours, 1/3 s", "BURER2002", "MST2", "Ours, 1 s", "D-Wave"])
    margins: dict[str, list[float]] = {"MQLib": [], "D-Wave": []}
    peer_seeds = seeds("PEER_SEEDS", 3)
    for instance in instances:
        assert instance.file is not None
        graph = SCRATCH / "graph"
        graph.write_text(instance.file.read_text())  # without CRLF, which MQLib refuses
        stream = instance.stream()
        quick, longer = our_cut(stream, PEER_SECONDS / 30), our_cut(stream, PEER_SECONDS / 10)
        burer, mst2 = (
            median(max(mqlib("-fM", graph, heuristic, PEER_SECONDS, seed)) for seed in peer_seeds)
            for heuristic in ("BURER2002", MST2)
        )
        dwave = median(dwave_cut(graph, seed) for seed in peer_seeds)
        margins["MQLib"].append(quick - max(burer, mst2))
        margins["D-Wave"].append(longer - dwave)
        row(instance.name, *(f"{v:g}" for v in (instance.best, quick, burer, mst2, longer, dwave)))
    for (peer, margin), share in zip(margins.items(), (30, 10)):
        wins, losses = sum(m > 0 for m in margin), sum(m < 0 for m in margin)
        verdict(
            f"as good as {peer} in 1/{share} of the time",
            f"{wins} wins, {len(margin) - wins - losses} ties, {losses} losses",
            losses == 0,
        )


def write_mqlib(stream: Path, n: int) -> Path:
    """The objective as the entries of a symmetric matrix."""
    out = SCRATCH / "matrix"
    program = (
        f'/^objective/ {{ sub(/.*terms=/, ""); print {n}, $1; next }}'
        " /^[0-9]/ { print $1 + 1, $2 + 1, $1 == $2 ? $3 : $3 / 2 }"
    )
    out.write_text(run("awk", program, stream))
    return out


SUITES: Suites = {"sparse": sparse}
