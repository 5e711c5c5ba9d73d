"""Studies of bqp50: the paper's table, speed against SCIP, the upper estimate, and memory."""

import os
import shlex
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

from harness import (
    SCRATCH, Missing, Record, Suites, data_folder, peak_megabytes, published, records, row, run, table, timed_shell,
    verdict,
)  # fmt: skip

Terms = list[tuple[int, int, float]]

# Table 1 of the paper on robust design: scenarios, distinct optima, and the percentage of the
# scenarios that the nominal optimum covers.
PAPER = [
    (256, 4, 25), (256, 1, 100), (512, 1, 100), (256, 1, 100), (512, 6, 69),
    (256, 1, 100), (256, 6, 50), (512, 2, 75), (512, 6, 84), (256, 13, 32),
]  # fmt: skip
WORST_REGRETS = [4.4, 0, 0, 5.9, 31.1, 0, 58.9, 3.6, 73.75, 63.9]


def piped(command: str, kind: str) -> list[Record]:
    """The records of one kind that a pipe of tools writes."""
    timed_shell(f"{command} --plain -o piped")
    return list(records(SCRATCH / "piped", kind))


def robustness() -> None:
    table(["Instance", "Scenarios", "Paper", "Optima", "Paper", "Nominal covers, %", "Paper", "Greatest regret"])
    agreeing = 0
    for instance, paper, regret in zip(published("orlib/bqp50.txt"), PAPER, WORST_REGRETS):
        instance.stream()
        choices = piped("qdesign --spread 5% model | qbnb | qfit-surface", "robust")
        scenarios = int(next(records(SCRATCH / "piped", "study"))["solved"])
        covered = 100 * max(float(c["share"]) for c in choices if float(c["centre"]) == instance.best)
        [worst] = piped("qbnb model | qdesign --spread 5% --worst-case | qbnb | qfit-surface", "regret")
        row(instance.name, scenarios, paper[0], len(choices), paper[1], f"{covered:.0f}", paper[2], worst["value"])
        exact = worst["exact"] == "yes" and float(worst["value"]) == regret
        agreeing += scenarios == paper[0] and (covered == 100) == (paper[2] == 100) and exact
    verdict("the paper's counts and full covers, and the greatest regrets", f"{agreeing} of 10", agreeing == 10)


def scenario_terms(path: Path) -> Iterator[Terms]:
    terms: Terms = []
    for line in path.read_text().splitlines():
        if line[0].isdigit():
            i, j, value = line.split()
            terms.append((int(i), int(j), float(value)))
        elif line == "end":
            yield terms
            terms = []


def scip_optimum(terms: Terms, linearise: bool) -> tuple[float, float]:
    """The maximum, and the seconds that SCIP took once the model was built."""
    try:
        import pyscipopt
    except ImportError as error:
        raise Missing("install pyscipopt for PYTHON") from error
    model = pyscipopt.Model()
    model.hideOutput()
    x = {i: model.addVar(vtype="B") for i in sorted({k for term in terms for k in term[:2]})}
    if linearise:
        summands = []
        for i, j, value in terms:
            both = x[i] if i == j else model.addVar(ub=1)
            if i != j and value > 0:
                model.addCons(both <= x[i])
                model.addCons(both <= x[j])
            elif i != j:
                model.addCons(both >= x[i] + x[j] - 1)
            summands.append(value * both)
        model.setObjective(pyscipopt.quicksum(summands), "maximize")
    else:
        total = model.addVar(lb=None)
        model.addCons(total <= pyscipopt.quicksum(v * (x[i] if i == j else x[i] * x[j]) for i, j, v in terms))
        model.setObjective(total, "maximize")
    started = time.perf_counter()
    model.optimize()
    return model.getObjVal(), time.perf_counter() - started


def speed() -> None:
    """SCIP solves every STRIDE-th scenario, 1 by default, and its time is scaled up."""
    stride = int(os.environ.get("STRIDE") or 1)
    run("qread", "--format", "orlib", data_folder() / "orlib/bqp50.txt", "-o", SCRATCH / "models")
    ours = piped("qdesign --spread 5% models | qbnb", "result")
    scenarios = list(scenario_terms(SCRATCH / "piped"))
    chain = "qdesign --spread 5% models | qbnb | qfit-surface -o fitted"
    cpu = min(os.sched_getaffinity(0))
    alone = median(timed_shell(f"taskset -c {cpu} bash -o pipefail -c '{chain}'") for _ in range(5))
    spread = median(timed_shell(chain) for _ in range(5))
    print(f"\n{len(scenarios)} scenarios designed, proven and fitted: {alone:.2f} s on one CPU, {spread:.2f} s on all.")
    if release := os.environ.get("QUBOPIPE_RELEASE"):
        on_one = f"PATH={shlex.quote(release)}:$PATH taskset -c {cpu} bash -o pipefail -c '{chain}'"
        print(f"The release takes {median(timed_shell(on_one) for _ in range(3)):.2f} s on one CPU.")
    table(["SCIP's model", "Loop, s", "Of which solving, s", "Loop / ours on one CPU", "Loop / ours on all"])
    loops: dict[str, float] = {}
    for name, linearise in ("quadratic", False), ("linearised", True):
        started = time.perf_counter()
        theirs = [scip_optimum(terms, linearise) for terms in scenarios[::stride]]
        scale = len(scenarios) / len(theirs)
        loop = loops[name] = (time.perf_counter() - started) * scale
        for result, (value, _) in zip(ours[::stride], theirs):
            assert result["status"] == "optimal" and abs(float(result["value"]) - value) < 1e-3, (result, value)
        solving = scale * sum(seconds for _, seconds in theirs)
        row(name, f"{loop:.1f}", f"{solving:.1f}", f"{loop / alone:.0f}", f"{loop / spread:.0f}")
    for name, loop in loops.items():
        target = f"200 times faster than a loop over SCIP on the {name} model, on one CPU each"
        verdict(target, f"{loop / alone:.0f} times", loop >= 200 * alone)


def estimates() -> None:
    table(["Study", "Covered, %", "Upper estimate, % above", "Sum of positives, % above", "After fixing, % above"])
    examples = Path(__file__).resolve().parents[2] / "examples"
    launch = f"--lower '{examples}/launch-tactical.qst' --upper '{examples}/launch-strategic.qst'"
    shares = []
    for instance in [*published("orlib/bqp50.txt"), None]:
        box = launch if instance is None else f"--spread 5% {instance.stream().name}"
        timed_shell(f"qdesign {box} --random 1000 | qbnb -o drawn")
        found = piped(f"qdesign {box} | qbnb | qfit-surface --predict drawn", "prediction")
        assert len(found) == 1000 and all(p["proven"] == p["inside"] == "yes" for p in found)
        shares.append(100 * mean(float(p["upper"]) >= float(p["actual"]) for p in found))
        above = [mean(float(p[key]) / float(p["actual"]) - 1 for p in found) for key in ("upper", "simple", "fixed")]
        row("launch" if instance is None else instance.name, f"{shares[-1]:.1f}", *(f"{100 * a:.2f}" for a in above))
    verdict("the upper estimate covers 99% of 1,000 random scenarios", f"at least {min(shares):.1f}%", min(shares) >= 99)


def design_peak(count: int) -> float:
    return peak_megabytes("qdesign", SCRATCH / "model", "--spread", "5%", "--random", count, "-o", "/dev/null")


def memory() -> None:
    run("qgen", "random", "-n", 50, "-o", SCRATCH / "model")
    few, many = design_peak(100), design_peak(20_000)
    verdict("qdesign's memory does not grow", f"{few:.1f} MB for 100 scenarios, {many:.1f} MB for 20,000", many < 1.1 * few)


SUITES: Suites = {
    "robustness": robustness,
    "study-speed": speed,
    "estimates": estimates,
    "design-memory": memory,
}
