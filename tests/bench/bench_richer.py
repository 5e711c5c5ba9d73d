"""Models with integers, quadratic rows and higher terms, beside SCIP and CP-SAT, on one thread.

QUBOPIPE_APPLIED is the folder of instances. FILTER is a regular expression for their paths, TIME_SCALE
multiplies the 10 s that each run gets, and PEERS=no leaves the peers out. Every run stops at the record.
"""

import math
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from applied import applied, listed, read_options, unpacked
from harness import SCRATCH, Suites, has_module, is_wanted, records, row, run, scaled, solve, table, verdict, with_peers

SECONDS = scaled(10)
FAMILIES = r"qplib/quadratic/|higher-order/|qoblib/(birkhoff|routing|network|market-split)/.*\.lp"


@dataclass(frozen=True)
class Outcome:
    value: float  # of the best feasible point, or NaN
    seconds: float

    def reaches(self, record: float) -> bool:
        return self.value <= tolerant(record)

    def show(self, record: float) -> str:
        if self.reaches(record):
            return f"{self.value:.10g} in {self.seconds:.2f} s"
        return "none" if math.isnan(self.value) else f"{self.value:.10g}"


def tolerant(record: float) -> float:
    """All these models minimise, and a record that is not whole has four decimals."""
    return record + 1e-4


def ours(stream: Path, record: float) -> Outcome:
    result = solve("qtabu-goal", stream, "-q", "--time-limit", SECONDS, "--stop-at", tolerant(record))
    run("qcheck", "-q", SCRATCH / "solved", "-o", SCRATCH / "checked")
    return Outcome(float(result.get("value", "nan")), float(result["seconds"]))


def scip(file: Path, record: float) -> Outcome:
    """On the published file."""
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(unpacked(file)))
    model.setParam("limits/time", SECONDS)
    model.setParam("limits/primal", tolerant(record))
    model.optimize()
    return Outcome(model.getObjVal() if model.getNSols() else math.nan, model.getSolvingTime())


def read_forms(stream: Path) -> list[tuple[dict[str, str], list[tuple[int, int, float]]]]:
    forms: list[tuple[dict[str, str], list[tuple[int, int, float]]]] = []
    for words in map(str.split, stream.read_text().splitlines()):
        if words[0] in ("objective", "constraint"):
            forms.append((dict(word.split("=", 1) for word in words[1:]), []))
        elif words[0].isdigit():
            forms[-1][1].append((int(words[0]), int(words[1]), float(words[2])))
    return forms


def cp_sat_model(stream: Path) -> Any:
    """CP-SAT reads none of these formats. It gets whole integers, and a Boolean for each product."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    n = int(next(records(stream, "problem"))["variables"])
    bits = [model.new_bool_var("") for _ in range(n)]
    (head, terms), *rows = read_forms(stream)
    paired = {i for i, j, _ in terms if i != j} | {j for i, j, _ in terms if i != j}
    paired |= {int(i) for product in records(stream, "product") for i in product["factors"].split(",")}
    for integer in records(stream, "integer"):
        places = [int(i) for i in integer["bits"].split(",")]
        if paired.isdisjoint(places):
            # Its lowest bit has its coefficient in every linear form.
            bits[places[0]] = model.new_int_var(0, 2 ** len(places) - 1, "")
            for i in places[1:]:
                bits[i] = 0
    for limits, entries in rows:
        scale = 1 if all(value == int(value) for _, _, value in entries) else 1000
        low, high = (max(-1e15, min(1e15, scale * float(limits[key]))) for key in ("lower", "upper"))
        total = sum(round(scale * value) * bits[i] for i, _, value in entries)
        model.add_linear_constraint(total, math.ceil(low), math.floor(high))

    def product(i: int, j: int) -> Any:
        if i == j:
            return bits[i]
        both = model.new_bool_var("")
        model.add_multiplication_equality(both, [bits[i], bits[j]])
        return both

    optimise = model.maximize if head["sense"] == "max" else model.minimize
    optimise(sum(value * product(i, j) for i, j, value in terms) + float(head["offset"]))
    return model


def cp_sat(stream: Path, record: float) -> Outcome:
    from ortools.sat.python import cp_model

    class StopAtRecord(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if self.objective_value <= tolerant(record):
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = SECONDS
    found = solver.solve(cp_sat_model(stream), StopAtRecord()) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(solver.objective_value if found else math.nan, solver.wall_time)


def read_all() -> None:
    files = [file for file in sorted(applied().glob("*/**/*.[gx]z")) if is_wanted(str(file))]
    refused, started = [], time.perf_counter()
    for file in files:
        if subprocess.run(["qread", "-q", *read_options(file), file, "-o", SCRATCH / "model"]).returncode != 0:
            refused.append(file.name)
    reached = f"{len(files) - len(refused)} of {len(files)}, in {time.perf_counter() - started:.0f} s"
    verdict("every file is read", " ".join([reached, *refused]), not refused)


def judge(target: str, pattern: str, allowed_misses: int, reached: dict[str, bool]) -> None:
    hits = [hit for path, hit in reached.items() if re.search(pattern, path)]
    if hits:
        verdict(target, f"{sum(hits)} of {len(hits)}", len(hits) - sum(hits) <= allowed_misses)


def richer() -> None:
    read_all()
    table(["Instance", "Bits", "Record", "qtabu-goal", "SCIP", "CP-SAT"])
    feasible, reached = {}, {}
    for line in listed(FAMILIES):
        assert line["sense"] == "min"
        path, record, stream = line["file"], float(line["value"]), SCRATCH / "model"
        run("qread", "-q", applied() / path, "--plain", "-o", stream)
        outcome = ours(stream, record)
        feasible[path], reached[path] = not math.isnan(outcome.value), outcome.reaches(record)
        row(
            line["instance"], next(records(stream, "problem"))["variables"], f"{record:.10g}", outcome.show(record),
            scip(applied() / path, record).show(record) if with_peers(path) and has_module("pyscipopt") else "-",
            cp_sat(stream, record).show(record) if with_peers(path) and has_module("ortools") else "-",
        )  # fmt: skip
    judge("quadratic rows: feasible on all", "qplib/", 0, feasible)
    judge("quadratic rows: the record on 7 of 9", "qplib/", 2, reached)
    judge("higher order: the record on all up to 30 variables", r"bern_(2\d|30)_", 0, reached)
    judge("higher order: the record on 15 of 18", "higher-order/", 3, reached)
    judge("the optimum of the 3 x 3 Birkhoff models", r"bh.-03-", 0, reached)
    judge("the optimum of the market splits with up to 4 rows", r"ms_0[34]_", 0, reached)


SUITES: Suites = {"richer": richer}
