"""The search on models with structure, as rows and as penalised QUBOs with shuffled variables.

It takes the variables of bench_richer.py. QUBOPIPE_PENALISED is a folder of NAME.coo.gz, and QUBOPIPE_OPTIMA
a table of their names and optima. Every run stops at the record, or at the value that the target asks for.
"""

import math
import random
import re
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from applied import applied, listed
from bench_richer import SECONDS, cp_sat_model
from harness import (
    SCRATCH, Suites, earlier_release, has_module, located, read_terms, records, release_tools, row, run, seeds,
    solve, table, verdict, with_peers,
)  # fmt: skip

ROWS, PENALISED = SCRATCH / "rows", SCRATCH / "penalised"
# CP-SAT needs a variable for each quadratic term, and cannot load many more in the time.
MOST_PRODUCTS = 100_000


@dataclass(frozen=True)
class Case:
    path: str
    name: str
    n: int
    sign: int  # 1 to minimise
    record: float

    def gap(self, value: float) -> float:
        """In percent; infinite if nothing was feasible."""
        shortfall = math.inf if math.isnan(value) else self.sign * (value - self.record)
        return 0 if shortfall <= self.noise() else 100 * shortfall / max(abs(self.record), 1)

    def noise(self) -> float:
        """A record that is not whole is listed to some eight digits."""
        return 0 if self.record == int(self.record) and abs(self.record) > 10 else 1e-7 * max(abs(self.record), 1)

    def read(self, *options: str) -> Path:
        run("qread", "-q", *options, applied() / self.path, "--plain", "-o", ROWS)
        return ROWS


def cases(pattern: str) -> Iterator[Case]:
    for line in listed(f"^(?:{pattern})"):
        record = 0 if line["value"] == "feasible" else float(line["value"])
        yield Case(line["file"], line["instance"], int(line["n"]), 1 if line["sense"] == "min" else -1, record)


def penalise(weight: float) -> Path:
    """Writes the model in ROWS as a plain QUBO, with its variables shuffled and without their names."""
    order = list(range(int(next(records(ROWS, "problem"))["variables"])))
    random.Random(1).shuffle(order)
    (SCRATCH / "order").write_text("\n".join(map(str, order)) + "\n")
    shuffle = "awk 'NR == FNR { to[NR - 1] = $1; next } /^#/ { print; next } { print to[$1], to[$2], $3 }' order -"
    subprocess.run(
        ["bash", "-o", "pipefail", "-c",
         f"qreduce-slack -q --plain --weight {weight!r} rows | qwrite -q --format coo | {shuffle} |"
         " qread -q --format coo --plain -o penalised"],
        check=True, cwd=SCRATCH,
    )  # fmt: skip
    return PENALISED


def largest_term() -> float:
    return float(run("awk", "/^constraint/ { exit } /^[0-9]/ && $3 > m { m = $3 } END { print m }", ROWS))


def search(tool: str | Path, stream: Path, case: Case, wanted: float, seed: int) -> tuple[float, float]:
    """The value and the seconds. A stream of the other sense has the opposite values."""
    turn = case.sign * (1 if next(records(stream, "objective"))["sense"] == "min" else -1)
    stop = turn * (wanted + case.sign * case.noise())
    result = solve(str(tool), stream, "-q", "--time-limit", SECONDS, f"--stop-at={stop!r}", "--seed", seed)
    return turn * float(result.get("value", "nan")), float(result["seconds"])


def ours(stream: Path, case: Case, allowed: int = 0) -> tuple[float, float]:
    """The run of the median gap. Runs that reach what is wanted are not repeated once they are a majority."""
    wanted, planned, runs = case.record + case.sign * allowed, seeds("SEEDS", 3), []
    for seed in planned:
        runs.append(search("qtabu-goal", stream, case, wanted, seed))
        if sum(case.gap(value) <= case.gap(wanted) for value, _ in runs) > len(planned) // 2:
            break
    return sorted(runs, key=lambda found: (case.gap(found[0]), found[1]))[len(planned) // 2]


def release(stream: Path, case: Case) -> float:
    tools = release_tools()
    run(tools / "qreduce-slack", "-q", stream, "--plain", "-o", SCRATCH / "released")
    return search(tools / "qtabu-goal", SCRATCH / "released", case, case.record, 1)[0]


def annealer(stream: Path, case: Case) -> float:
    """D-Wave's, with ten reads that fill the time. The value is the QUBO's, with its penalties."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    head = next(records(stream, "objective"))
    sign = 1 if head["sense"] == "min" else -1
    model = dimod.BQM.from_qubo({(i, j): sign * v for i, j, v in read_terms(stream)}, sign * float(head["offset"]))
    sampler = SimulatedAnnealingSampler()
    pilot = sampler.sample(model, num_sweeps=200, num_reads=1, seed=1).info["timing"]["sampling_ns"] / 1e9
    return case.sign * sampler.sample(model, num_sweeps=int(20 * SECONDS / pilot), num_reads=10, seed=1).first.energy


def cp_sat(stream: Path) -> float:
    from ortools.sat.python import cp_model

    model, solver = cp_sat_model(stream), cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = SECONDS
    return solver.objective_value if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.nan


def show(case: Case, value: float, seconds: float | None = None) -> str:
    if math.isnan(value):
        return "none"
    return f"{value:.10g}" + (f" in {seconds:.2f} s" if seconds is not None and seconds < SECONDS * 0.95 else "")


def peers(case: Case, rows: Path | None, qubo: Path | None) -> list[str]:
    """PEER_FILTER picks the instances that the peers get, with one seed."""
    if not with_peers(case.path):
        return ["-"] * 4
    has_release = earlier_release() is not None
    fits = rows is not None and int(next(records(rows, "objective"))["terms"]) <= MOST_PRODUCTS
    return [
        show(case, release(rows, case)) if rows and has_release else "-",
        show(case, release(qubo, case)) if qubo and has_release else "-",
        show(case, annealer(qubo, case)) if qubo and has_module("dwave") else "-",
        show(case, cp_sat(rows)) if rows and fits and has_module("ortools") else "-",
    ]


HEADINGS = ["Instance", "Record", "Rows", "Penalised", "Release, rows", "Release, penalised", "Annealer", "CP-SAT"]
Values = dict[str, dict[Case, float]]


def in_both_forms(pattern: str, weight: Callable[[Case], float], allowed: Callable[[Case], int]) -> Values:
    table(HEADINGS)
    values: Values = {"rows": {}, "penalised": {}}
    for case in cases(pattern):
        graph = {"clq": ["--as", "clique"], "mis": ["--as", "independent-set"]}.get(case.path[-6:-3], [])
        streams = {"rows": case.read(*graph), "penalised": penalise(weight(case))}
        found = {form: ours(stream, case, allowed(case)) for form, stream in streams.items()}
        for form, (value, _) in found.items():
            values[form][case] = value
        row(case.name, f"{case.record:.10g}", *(show(case, *run) for run in found.values()), *peers(case, ROWS, PENALISED))
    return values


def judge_hits(target: str, gaps: list[float], part: float) -> None:
    if gaps:
        verdict(target, f"{gaps.count(0)} of {len(gaps)}", gaps.count(0) >= part * len(gaps))


def judge_mean(target: str, gaps: list[float], most: float) -> None:
    if gaps:
        verdict(f"{target}, a mean gap of at most {most}%", f"{mean(gaps):.3f}% over {len(gaps)}", mean(gaps) <= most)


def size(case: Case) -> int:
    """Facilities or cities, from the name."""
    return int(re.findall(r"\d+", case.name)[0])


def gaps_up_to(values: dict[Case, float], most: int) -> list[float]:
    return [case.gap(value) for case, value in values.items() if size(case) <= most]


def qaplib() -> None:
    for form, values in in_both_forms("qaplib/", lambda case: size(case) * largest_term(), lambda _: 0).items():
        judge_hits(f"{form}: the record on 90% up to 36 facilities", gaps_up_to(values, 36), 0.9)
        judge_mean(f"{form}: up to 36", gaps_up_to(values, 36), 0.1)
        judge_mean(f"{form}: up to 50", gaps_up_to(values, 50), 0.3)


def tsplib() -> None:
    for form, values in in_both_forms("tsplib/", lambda _: 2 * largest_term(), lambda _: 0).items():
        judge_hits(f"{form}: the optimum on 90% up to 52 cities", gaps_up_to(values, 52), 0.9)
        judge_mean(f"{form}: up to 107", gaps_up_to(values, 107), 2)


def dimacs() -> None:
    def allowed(case: Case) -> int:
        return 1 if re.match("frb(45|50)", case.name) else 0

    for form, values in in_both_forms("dimacs/", lambda _: 2, allowed).items():
        for target, pattern in (
            ("the optimum of frb30 to frb40", "frb(30|35|40)"),
            ("within 1 on frb45 and frb50", "frb(45|50)"),
            ("the record on the cliques other than brock400", "(?!frb|brock400)"),
        ):
            chosen = [(case, value) for case, value in values.items() if re.match(pattern, case.name)]
            judge_hits(f"{form}: {target}", [case.gap(value + allowed(case)) for case, value in chosen], 1)


def as_published(pattern: str) -> dict[Case, float]:
    table(["Instance", "Form", "Record", "qtabu-goal", *HEADINGS[4:]])
    gaps = {}
    for case in cases(pattern):
        stream, is_qubo = case.read(), ".qs" in case.path
        value, seconds = ours(stream, case)
        gaps[case] = case.gap(value)
        others = peers(case, None if is_qubo else stream, stream if is_qubo else None)
        row(case.name, "QUBO" if is_qubo else "rows", f"{case.record:.10g}", show(case, value, seconds), *others)
    return gaps


def qoblib() -> None:
    gaps = as_published(r"qoblib/(labs|portfolio|sports|market-split/.*\.qs)")
    judge_hits("LABS optimal to length 30", [g for c, g in gaps.items() if "labs" in c.name and size(c) <= 30], 1)
    portfolios = {(c.name, ".qs" in c.path): g for c, g in gaps.items() if "portfolio" in c.path}
    judge_hits("portfolios within 0.1% of the record", [max(g - 0.1, 0) for g in portfolios.values()], 1)
    behind = [max(g - portfolios.get((name, False), g), 0) for (name, is_qubo), g in portfolios.items() if is_qubo]
    judge_hits("a portfolio's QUBO as good as its rows", behind, 1)
    judge_hits("sports feasible", [g for c, g in gaps.items() if "sports" in c.path], 1)


def qplib_linear() -> None:
    gaps = list(as_published("qplib/linear/").values())
    judge_hits("feasible on all", [math.isinf(gap) for gap in gaps], 1)
    judge_hits("the record on 62 of 64", gaps, 62 / 64)


def by_default() -> None:
    folder = located("QUBOPIPE_PENALISED", "a folder of penalised models")
    optima = located("QUBOPIPE_OPTIMA", "a table of their names and optima")
    table(["Model", "Optimum", "Seeds at it, of 5", "Longest, s"])
    misses = []
    for name, optimum in map(str.split, optima.read_text().splitlines()):
        run("qread", "-q", folder / f"{name}.coo.gz", "--plain", "-o", PENALISED)
        results = [solve("qtabu-goal", PENALISED, "-q", "--seed", seed) for seed in range(1, 6)]
        hits = sum(float(result["value"]) <= float(optimum) + 1e-6 for result in results)
        row(name, optimum, hits, f"{max(float(result['seconds']) for result in results):.2f}")
        misses.append(max(4 - hits, 0))
    judge_hits("the optimum with default options on 4 of 5 seeds", misses, 1)


SUITES: Suites = {
    "qaplib": qaplib,
    "tsplib": tsplib,
    "dimacs": dimacs,
    "qoblib": qoblib,
    "qplib-linear": qplib_linear,
    "penalised": by_default,
}
