"""How closely the solvers keep a time limit and obey a signal, on generated models of every kind."""

import os
import random
import select
import signal
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import SCRATCH, Suites, row, run, solve, table, verdict

Term = tuple[int, int, int]
Maker = Callable[[Path], None]

SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU]
SIGNAL_AFTER = 1.0


def allowance(limit: float) -> float:
    return limit / 10 + 0.2


def generated(recipe: str) -> Maker:
    def make(path: Path) -> None:
        run("qgen", *recipe.split(), "--plain", "-o", path)
        if recipe.startswith("knapsack"):
            run("qreduce-slack", path, "-q", "--plain", "-o", path)

    return make


def write_model(path: Path, n: int, sense: str, terms: Iterable[Term], rows: Iterable[str] = ()) -> None:
    lines = [f"{i} {j} {value}\n" for i, j, value in terms]
    with open(path, "w", encoding="ascii") as file:
        file.write(f"qst 1\nproblem name={path.name} variables={n}\n")
        file.write(f"objective name=value sense={sense} terms={len(lines)}\n")
        file.writelines([*lines, *rows, "end\n"])


def spin_glass(n: int, edges: Callable[[], Iterator[tuple[int, int]]]) -> Maker:
    """Max-cut with weights of both signs, in which presolve finds little."""

    def make(path: Path) -> None:
        draw = random.Random(1)
        pairs = [(i, j, 2 * draw.getrandbits(3) - 7) for i, j in edges()]
        degrees = [0] * n
        for i, j, weight in pairs:
            degrees[i] += weight
            degrees[j] += weight
        linear = [(i, i, degree) for i, degree in enumerate(degrees)]
        write_model(path, n, "max", linear + [(i, j, -2 * weight) for i, j, weight in pairs])

    return make


def grid(side: int) -> Maker:
    n = side * side
    return spin_glass(n, lambda: ((i, i + step) for i in range(n) for step in (1, side) if i + step < n))


def components(n: int, size: int) -> Maker:
    return spin_glass(n, lambda: ((i, i + step) for i in range(n) for step in (1, 3) if i % size + step < size))


def cover(n: int, count: int, length: int) -> Maker:
    def make(path: Path) -> None:
        draw = random.Random(1)
        rows = (
            f"constraint lower=1 terms={length}\n" + "".join(f"{i} {i} 1\n" for i in draw.sample(range(n), length))
            for _ in range(count)
        )
        write_model(path, n, "min", ((i, i, 1 + draw.getrandbits(6)) for i in range(n)), rows)
        run("qreduce-slack", path, "-q", "--plain", "-o", path)

    return make


@dataclass(frozen=True)
class Solver:
    tool: str
    options: str = ""
    resumed: bool = False

    def __str__(self) -> str:
        return f"`{self.tool} {self.options}".strip() + ("`, resumed" if self.resumed else "`")


BEST = Solver("qtabu-goal")
COUNT = Solver("qtabu-goal", "--count 20")
GOAL = Solver("qtabu-goal", "--interval 20000:20010 --count 20 --min-distance 10")
BASIC = Solver("qtabu-goal", "--method basic")
EXPANDED = Solver("qtabu-goal", "--expanded")
CONTINUOUS = Solver("qcontinuous")
FIX = Solver("qfix")
LOWRANK = Solver("qsdp-bound")
CUTS = Solver("qsdp-bound", "--cuts")
PLANE = Solver("qsdp-bound", "--method plane")
TREE = Solver("qbnb")
SPLIT = Solver("qbnb", "--split 4")
RESUMED = Solver("qbnb", resumed=True)
USUAL = [BEST, CONTINUOUS, FIX, LOWRANK, TREE]

MODELS: dict[str, tuple[Maker, list[Solver]]] = {
    "dense 1,900": (generated("random -n 1900 --density 0.5"), [CUTS, TREE, SPLIT, RESUMED]),
    "dense 3,000": (generated("random -n 3000 --density 0.5"), [*USUAL, GOAL, PLANE]),
    "dense real 2,000": (generated("random -n 2000 --density 1 --real"), [BEST, COUNT, TREE]),
    "sparse 4,900": (generated("maxcut -n 4900 --pairs 30000"), [CUTS]),
    "sparse 8,000": (generated("maxcut -n 8000 --pairs 60000"), [LOWRANK, PLANE]),
    "sparse 50,000": (generated("maxcut -n 50000 --pairs 150000"), [LOWRANK, TREE]),
    "grid 160,000": (grid(400), [LOWRANK, TREE]),
    "sparse 1,000,000": (generated("random -n 1000000 --pairs 2000000"), [*USUAL, COUNT, GOAL, BASIC]),
    "components 1,000,000": (components(1000000, 25), [FIX, TREE, RESUMED]),
    "knapsack 1,500": (generated("knapsack -n 1500 --density 0.5"), [EXPANDED, LOWRANK, TREE]),
    "knapsack 1,000,000": (generated("knapsack -n 1000000 --pairs 0"), [BEST, CONTINUOUS, TREE]),
    "cover 200,000": (cover(200000, 100000, 8), [*USUAL, GOAL, EXPANDED]),
}


def overrun_at_limit(solver: Solver, model: Path, limit: float) -> float:
    result = solve(solver.tool, model, "-q", *solver.options.split(), "--time-limit", limit)
    return float(result["seconds"]) - limit


def overrun_at_signal(solver: Solver, model: Path, number: int) -> float:
    """Seconds from the signal to the first output. The model comes through a pipe, so it has been read."""
    command = [solver.tool, *solver.options.split(), "-q", "--threads", "1", "--plain"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin is not None and process.stdout is not None
        process.stdin.write(model.read_bytes())
        process.stdin.close()
        select.select([process.stdout], [], [], SIGNAL_AFTER)
        sent = time.perf_counter()
        process.send_signal(number)
        select.select([process.stdout], [], [])
        overrun = time.perf_counter() - sent
        whole = process.stdout.read().endswith(b"\nend\n")
    if not whole or process.returncode not in (0, 128 + number):
        raise subprocess.CalledProcessError(process.returncode, command)
    return overrun


def limits() -> None:
    seconds = [float(word) for word in (os.environ.get("TIME_LIMITS") or "0 0.5").split()]
    worst: dict[Solver, list[tuple[float, str]]] = {}
    kept = []
    model, stopped = SCRATCH / "model", SCRATCH / "stopped"
    for name, (make, solvers) in MODELS.items():
        make(model)
        for solver in solvers:
            if solver.resumed:
                run(solver.tool, model, "-q", "--time-limit", 1, "--plain", "-o", stopped)
            given = stopped if solver.resumed else model
            overruns = [overrun_at_limit(solver, given, limit) for limit in seconds]
            overruns.append(overrun_at_signal(solver, given, SIGNALS[len(kept) % len(SIGNALS)]))
            kept.append([over <= allowance(limit) for over, limit in zip(overruns, [*seconds, SIGNAL_AFTER])])
            here = [(over, name) for over in overruns]
            worst[solver] = [max(pair) for pair in zip(here, worst.get(solver, here))]
    table(["Solver", *(f"Past {limit:g} s" for limit in seconds), "Past a signal", "Slowest model"])
    for solver in sorted(worst, key=str):
        row(str(solver), *(f"{max(over, 0):.2f}" for over, _ in worst[solver]), max(worst[solver])[1])
    runs = [met for case in kept for met in case]
    verdict("every run ends within a tenth of its time plus 0.2 s", f"{sum(runs)} of {len(runs)}", all(runs))


SUITES: Suites = {"limits": limits}
