"""Proofs and bounds on large sparse models, beside an earlier release and SCIP."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from applied import applied, listed, read_applied
from bench_proofs import scip_outcome, sense_of
from harness import (
    SCRATCH, Record, Suites, earlier_release, geometric_mean, has_module, row, run, scaled, solve, table, verdict,
    with_peers,
)  # fmt: skip

HEADINGS = ["Instance", "Variables", "Ours", "Release", "SCIP"]


@dataclass(frozen=True)
class Case:
    name: str
    n: int
    best: float  # NaN if there is no record
    stream: Path


@dataclass(frozen=True)
class Outcome:
    proven: bool
    seconds: float
    gap: float  # between the bound and the record, or else the run's own value

    def __str__(self) -> str:
        if self.proven:
            return f"{self.seconds:.2f} s"
        return f"bound {self.gap:.2%} off" if self.gap < 1e6 else "no bound"


def cases(*folders: str) -> Iterator[Case]:
    for entry in listed(f"^({'|'.join(folders)})"):
        # A name that ends so is scaled beyond what doubles hold exactly.
        if "_s8r" not in entry["file"]:
            stream = read_applied(applied() / entry["file"])
            yield Case(entry["instance"], int(entry["n"]), float(entry["value"] or "nan"), stream)


def judge(case: Case, proven: bool, seconds: float, value: float, bound: float) -> Outcome:
    best = value if math.isnan(case.best) else case.best
    if sense_of(case.stream) * (best - bound) > 1e-8 * abs(best):
        raise RuntimeError(f"{case.name}: the bound {bound} excludes the record {best}")
    return Outcome(proven, seconds, abs(bound - best) / abs(best))


def prove(case: Case, program: str, limit: float, threads: int) -> Outcome:
    result: Record = solve(program, case.stream, "-q", "--time-limit", limit, threads=threads)
    numbers = (float(result[key]) for key in ("seconds", "value", "bound"))
    return judge(case, result["status"] == "optimal", *numbers)


def prove_by_scip(case: Case, limit: float) -> Outcome:
    proven, seconds, value, bound = scip_outcome(case.stream, case.n, limit)
    best = value if math.isnan(case.best) else case.best
    return Outcome(proven, seconds, abs(bound - best) / max(abs(best), 1e-9))


def compare(case: Case, limit: float, threads: int = 1) -> tuple[Outcome, Outcome | None]:
    """Prints a row, and returns our outcome and the release's."""
    peers = with_peers(case.name)
    ours, release, scip = prove(case, "qbnb", limit, threads), None, None
    run("qcheck", "-q", SCRATCH / "solved", "-o", SCRATCH / "checked")
    if peers and (earlier := earlier_release()):
        release = prove(case, str(earlier / "qbnb"), limit, threads)
    if peers and has_module("pyscipopt"):
        scip = prove_by_scip(case, limit)
    row(case.name, case.n, str(ours), str(release or "-"), str(scip or "-"))
    return ours, release


def count_verdict(target: str, met: list[bool]) -> None:
    if met:
        verdict(target, f"{sum(met)} of {len(met)}", all(met))


def real() -> None:
    table(HEADINGS)
    count_verdict("each proven in 5 s", [compare(case, scaled(5))[0].proven for case in cases("sparse/real")])


def chimera() -> None:
    table(HEADINGS)
    near, proven = [], []
    for case in cases("sparse/chimera", "sparse/droplet"):
        ours = compare(case, scaled(20))[0]
        near.append(ours.gap <= 0.01)
        if case.n <= 512 and not ours.proven:
            ours = prove(case, "qbnb", scaled(300), 1)
            row(f"{case.name}, with longer", case.n, str(ours), "-", "-")
        proven += [ours.proven] if case.n <= 512 else []
    count_verdict("a bound within 1% of the record in 20 s", near)
    count_verdict("those of up to 512 variables proven", proven)


def qplib() -> None:
    table(HEADINGS)
    proven, speedups = [], []
    for case in cases("qplib/qubo"):
        ours, release = compare(case, scaled(60), threads=2)
        if ours.proven and release is not None and release.proven:
            speedups.append(release.seconds / ours.seconds)
        proven.append(ours.proven)
    if proven:
        verdict("17 of 23 proven in 60 s on two threads", f"{sum(proven)} of {len(proven)}", sum(proven) >= 17)
    if speedups:
        speedup = geometric_mean(speedups)
        verdict("3 times faster than the release", f"{speedup:.2f} times", speedup >= 3)


def sparse_proofs() -> None:
    real()
    chimera()
    qplib()


SUITES: Suites = {"sparse-proofs": sparse_proofs}
