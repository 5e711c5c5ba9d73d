"""Proofs with constraints, on one thread: QPLIB, QAPLIB, and rows against penalties.

QUBOPIPE_APPLIED is the folder of instances, and QUBOPIPE_PENALISED one of pairs NAME.lp.gz and NAME.coo.gz.
FILTER is a regular expression for their paths, and TIME_SCALE multiplies the 60 s that each run gets.
QUBOPIPE_RELEASE and SCIP run beside us if they are there, unless PEERS=no.
"""

import math
import os
from dataclasses import dataclass
from pathlib import Path

from applied import applied, applied_table, listed, read_applied, unpacked
from harness import (
    SCRATCH, Record, Suites, earlier_release, has_module, is_wanted, located, records, row, run, scaled, solve,
    table, verdict, with_peers,
)  # fmt: skip

SECONDS = scaled(60)
# Starting a process takes about this long, so shorter runs count as equal.
LEAST_SECONDS = 0.05


@dataclass(frozen=True)
class Outcome:
    proven: bool
    value: float
    bound: float
    seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" if self.proven else f"{self.value:.8g}, bound {self.bound:.8g}"


def outcome_of(result: Record) -> Outcome:
    value, bound = (float(result.get(key, "nan")) for key in ("value", "bound"))
    return Outcome(result["status"] == "optimal", value, bound, float(result["seconds"]))


def ours(stream: Path, *options: str) -> Outcome:
    result = solve("qbnb", stream, "-q", "--time-limit", SECONDS, *options)
    run("qcheck", "-q", SCRATCH / "solved", "-o", SCRATCH / "checked")
    return outcome_of(result)


def confirm(outcome: Outcome, instance: Record) -> Outcome:
    """The published values have ten digits."""
    known, sign = float(instance["value"]), 1 if instance["sense"] == "max" else -1
    slack = 1e-8 * max(1, abs(known))
    if sign * (known - outcome.bound) > slack or (outcome.proven and abs(outcome.value - known) > slack):
        raise RuntimeError(f"{instance['file']}: {outcome!r} contradicts the published {known}")
    return outcome


def as_lp(stream: Path) -> Path:
    run("qwrite", "--format", "lp", stream, "-o", SCRATCH / "model.lp")
    return SCRATCH / "model.lp"


def release(lp: Path) -> Outcome | str:
    tools = earlier_release()
    if tools is None:
        return "-"
    run(tools / "qread", "-q", lp, "-o", SCRATCH / "read")
    run(tools / "qreduce-slack", "-q", SCRATCH / "read", "-o", SCRATCH / "reduced")
    return outcome_of(solve(str(tools / "qbnb"), SCRATCH / "reduced", "-q", "--time-limit", SECONDS))


def scip(lp: Path) -> Outcome | str:
    if not has_module("pyscipopt"):
        return "-"
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(lp))
    model.setParam("limits/time", SECONDS)
    model.optimize()
    value = model.getObjVal() if model.getNSols() else math.nan
    return Outcome(model.getStatus() == "optimal", value, model.getDualbound(), model.getSolvingTime())


def compare(instances: list[Record]) -> list[int]:
    """Prints a table, and returns how many we, the release and SCIP prove."""
    table(["Instance", "Optimum", "Ours", "Release", "SCIP"])
    counts = [0, 0, 0]
    for instance in instances:
        file = applied() / instance["file"]
        stream = read_applied(file)
        outcomes: list[Outcome | str] = [confirm(ours(stream), instance), "-", "-"]
        if with_peers(instance["file"]):
            lp = unpacked(file) if ".lp." in file.name else as_lp(stream)
            outcomes[1:] = release(lp), scip(lp)
        row(instance["instance"], instance["value"], *map(str, outcomes))
        counts = [count + (isinstance(o, Outcome) and o.proven) for count, o in zip(counts, outcomes)]
    return counts


def qplib() -> None:
    times = applied_table("qplib/published-times.tsv")
    names = {r["instance"] for r in times if r["table"].startswith("qplib")}
    instances = [r for r in listed("qplib/linear/") if r["instance"] in names]
    if instances:
        proven, earlier, peer = compare(instances)
        reached = f"{proven} of {len(instances)}; the release {earlier}, SCIP {peer}"
        verdict("38 of Mittelmann's 49 proven", reached, proven >= 38)


def qaplib() -> None:
    small = [r for r in listed("qaplib/") if int(r["n"]) <= 15]
    if small:
        proven = compare(small)[0]
        verdict("all up to 15 facilities proven", f"{proven} of {len(small)}", proven == len(small))
    for instance in listed("qaplib/(nug20|had20)"):
        root = confirm(ours(read_applied(applied() / instance["file"]), "--nodes", "1"), instance)
        gap = 100 * (1 - root.bound / float(instance["value"]))
        verdict(f"a root gap of at most 5% on {instance['instance']}", f"{gap:.2f}% in {root.seconds:.1f} s", gap <= 5)


def twins() -> list[tuple[Path, Path]]:
    graphs = [applied() / r["file"] for r in listed(r"independent-set/.*\.lp") if int(r["n"]) <= 200]
    pairs = [(lp, lp.with_name(lp.name.replace(".lp", ".qs"))) for lp in graphs]
    if os.environ.get("QUBOPIPE_PENALISED"):
        models = sorted(located("QUBOPIPE_PENALISED", "a folder of penalised models").glob("*.lp.gz"))
        pairs += [(lp, lp.with_name(lp.name.replace(".lp", ".coo"))) for lp in models if is_wanted(str(lp))]
    return pairs


def rows_against_penalties() -> None:
    pairs, alike, unproven = twins(), 0, 0
    if not pairs:
        return
    table(["Model", "Variables with rows", "With rows", "Penalised"])
    for lp, qubo in pairs:
        stream = read_applied(lp)
        size = next(records(stream, "problem"))["variables"]
        both = ours(stream), ours(read_applied(qubo))
        row(lp.name.split(".")[0], size, *map(str, both))
        seconds = [max(o.seconds, LEAST_SECONDS) for o in both]
        alike += all(o.proven for o in both) and max(seconds) <= 3 * min(seconds)
        unproven += not any(o.proven for o in both)
    reached = f"{alike} of {len(pairs)}; {unproven} more are proven in neither form"
    verdict("both forms proven within 3 times of each other", reached, alike == len(pairs))


def constrained_proofs() -> None:
    qplib()
    qaplib()
    rows_against_penalties()


SUITES: Suites = {"constrained-proofs": constrained_proofs}
