"""Reading .npy, the start of qread, and the dimod sampler beside its tools and D-Wave's samplers.

QUBOPIPE_PENALISED is a folder of penalised models as NAME.coo.gz. FILTER keeps those whose names
have one of its words, and TIME_SCALE multiplies the one second that each sampler gets.
"""

import gzip
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from harness import SCRATCH, Missing, Suites, is_wanted, located, row, run, scaled, seeds, table, timed_shell, verdict

sys.path.append(str(Path(__file__).parents[2] / "examples/dimod-sampler"))


def clocked(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    return median(clocked(work) for _ in range(runs))


def read_and_write(file: Path) -> tuple[float, float]:
    """qread writes nothing until it has read all, so its first byte divides the two."""
    started = time.perf_counter()
    with subprocess.Popen(["qread", "-q", file], stdout=subprocess.PIPE, bufsize=0) as qread:
        assert qread.stdout
        qread.stdout.read(1)
        first = time.perf_counter()
        subprocess.run(["cat"], stdin=qread.stdout, stdout=subprocess.DEVNULL, check=True)
    assert qread.returncode == 0
    return first - started, time.perf_counter() - first


def dense_arrays() -> None:
    import numpy as np

    table(["3,000 variables", "Reading, s", "Writing the stream, s", "Ratio"])
    rng, worst = np.random.default_rng(1), 0.0
    whole = rng.integers(-100, 101, (3000, 3000))
    for name, matrix in ("int64", whole), ("float64", rng.normal(size=whole.shape)), ("lower triangle", np.tril(whole)):
        np.save(SCRATCH / "q.npy", matrix)
        reading, writing = map(median, zip(*(read_and_write(SCRATCH / "q.npy") for _ in range(3))))
        worst = max(worst, reading / writing)
        row(name, f"{reading:.3f}", f"{writing:.3f}", f"{reading / writing:.2f}")
    verdict("a dense .npy is read in at most twice the time of writing its stream", f"{worst:.2f} times", worst <= 2)


def start() -> None:
    """qwrite has the libraries that qread had before it gained those for compression and zip."""
    ours, plain = (seconds(partial(run, tool, "--version"), 200) for tool in ("qread", "qwrite"))
    verdict("the libraries add at most 2 ms to qread's start", f"{1000 * (ours - plain):.2f} ms", ours - plain <= 0.002)


def overhead(sampler: Any) -> None:
    import dimod

    table(["Variables", "Interactions", "Tools, s", "Sampler, s", "Added, ms"])
    met = True
    for n, pairs in (20, 100), (500, 60000), (10000, 30000), (1500, 1000000):
        bqm = dimod.generators.gnm_random_bqm(n, pairs, "SPIN", random_state=1)
        bqm.relabel_variables({k: ("x", k) for k in range(n)})
        (SCRATCH / "m.bqm").write_bytes(bqm.to_file(ignore_labels=True).read())
        chain = "qread -q --plain m.bqm | qtabu-goal -q --plain --seed 1 --threads 1 >/dev/null"
        tools = seconds(partial(timed_shell, chain), 3)
        ours = seconds(partial(sampler.sample, bqm, seed=1, threads=1), 3)
        met &= ours <= 1.2 * tools + 0.05
        row(n, pairs, f"{tools:.3f}", f"{ours:.3f}", f"{1000 * (ours - tools):.0f}")
    verdict("the sampler adds at most 50 ms and 20% to the tools' time", "see the table", met)


def annealed(bqm: Any, limit: float, seed: int) -> float:
    from dwave.samplers import SimulatedAnnealingSampler

    end = time.perf_counter() + limit
    samples = SimulatedAnnealingSampler().sample(
        bqm, num_reads=20000, seed=seed, interrupt_function=lambda: time.perf_counter() > end
    )
    return samples.first.energy


def quality(sampler: Any) -> None:
    import dimod.serialization.coo
    from dwave.samplers import TabuSampler

    files = sorted(located("QUBOPIPE_PENALISED", "a folder of penalised models, as NAME.coo.gz").glob("*.coo.gz"))
    limit = scaled(1)
    table([f"Median energy in {limit:g} s", "qubopipe", "D-Wave's annealer", "D-Wave's tabu search"])
    worse = []
    for file in (file for file in files if is_wanted(file.name)):
        bqm = dimod.serialization.coo.loads(gzip.decompress(file.read_bytes()).decode())
        runs = seeds("SEEDS", 3)
        ours = median(sampler.sample(bqm, time_limit=limit, seed=seed, threads=1).first.energy for seed in runs)
        annealer = median(annealed(bqm, limit, seed) for seed in runs)
        tabu = median(TabuSampler().sample(bqm, timeout=int(1000 * limit), seed=seed).first.energy for seed in runs)
        name = file.name.removesuffix(".coo.gz")
        row(name, *(f"{energy:.12g}" for energy in (ours, annealer, tabu)))
        if ours > min(annealer, tabu) + 1e-11 * abs(ours):
            worse.append(name)
    reached = f"worse on {', '.join(worse)}" if worse else "on every model"
    verdict("at equal time, at least as good as dwave-samplers", reached, not worse)


def python() -> None:
    try:
        from qubopipe_dimod import QubopipeSampler
    except ImportError as error:
        raise Missing("set PYTHON to a Python that has dimod and dwave-samplers") from error
    start()
    dense_arrays()
    overhead(QubopipeSampler())
    quality(QubopipeSampler())


SUITES: Suites = {"python": python}
