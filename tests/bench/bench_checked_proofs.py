"""What qbnb --proof and its check cost, beside the same search without a proof.

FILTER is a regular expression for the instances, and TIME_SCALE multiplies the limit of each run. Among the
models with structure, it should name those that qbnb proves; without it, a quick one of each kind is taken.
"""

import math
import os
import resource
import subprocess
from collections.abc import Iterable
from pathlib import Path

from applied import applied, listed, read_applied
from bench_proofs import family_members
from harness import SCRATCH, Record, Suites, Word, geometric_mean, is_wanted, records, row, run, scaled, table, verdict

QUICK_MODELS = (
    r"QPLIB_(0067|3834|5935|10042|10072)\.|chr12a|p_hat300-1|brock200-2|es60fst02|ms_03_050_002|bhD-03-001"
    r"|bern_20_05|chimera_mis-01|imgseg_374020"
)


def cpu_seconds(*words: Word) -> float:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    run(*words)
    return spent() - before


def last_result(stream: Path) -> dict[str, str]:
    plain = SCRATCH / "results"
    subprocess.run(f"gzip -dcf '{stream}' | grep '^result ' >'{plain}'", shell=True, check=True)
    return list(records(plain, "result"))[-1]


def compare(models: Iterable[tuple[str, Path, float]], limit: float) -> None:
    """Each model has its name, its stream and its published optimum or NaN. Those that need over `limit` are left out."""
    table(["Instance", "Plain, s", "--proof, s", "Check, s", "Nodes", "Proof, kB", "Checked optimal"])
    solving, checking, sizes, tried, unproven = [], [], [], 0, []
    plain, proof, checked = (SCRATCH / name for name in ("plain", "proof", "checked"))
    for name, stream, best in models:
        common = ["qbnb", stream, "--threads", 1, "--quiet", "--time-limit"]
        without = cpu_seconds(*common, limit, "-o", plain)
        if last_result(plain)["status"] != "optimal":
            unproven.append(name)
            continue
        tried += 1
        solved = cpu_seconds(*common, 2 * limit, "--proof", "-o", proof)
        check = cpu_seconds("qcheck", proof, "--strict", "-o", checked)
        result = last_result(checked)
        proven = result["status"] == "optimal"
        for other in best, float(last_result(plain)["value"]):
            if proven and abs(float(result["value"]) - other) > 1e-6 * max(abs(other), 1):
                raise RuntimeError(f"{name}: {result} contradicts {other}")
        size = max(proof.stat().st_size - plain.stat().st_size, 1) / 1e3
        times = (f"{seconds:.3f}" for seconds in (without, solved, check))
        row(name, *times, result["nodes"], f"{size:.1f}", "yes" if proven else "no")
        if proven:
            solving.append(solved / without)
            checking.append(check / without)
            sizes.append(size)
    if unproven:
        print(f"\nNot proven without --proof either: {', '.join(unproven)}")
    verdict("all are optimal and pass qcheck --strict", f"{len(sizes)} of {tried}", len(sizes) == tried)
    if sizes:
        added, share = geometric_mean(solving) - 1, geometric_mean(checking)
        verdict("--proof adds at most 25%", f"{100 * added:.0f}%", added <= 0.25)
        verdict("checking takes at most half of the solver's time", f"{share:.2f} of it", share <= 0.5)
        print(f"\nProofs in gzip: {geometric_mean(sizes):.0f} kB in the geometric mean, and at most {max(sizes):.0f} kB")


def checked_proofs() -> None:
    compare(((i.name, i.stream(), i.best) for i in family_members() if is_wanted(i.name)), scaled(900))


def applied_model(instance: Record) -> tuple[str, Path, float]:
    file = applied() / instance["file"]
    known = instance["status"] == "optimal" and instance["value"] != "feasible"
    return file.stem, read_applied(file), float(instance["value"]) if known else math.nan


def checked_applied_proofs() -> None:
    compare(map(applied_model, listed("" if os.environ.get("FILTER") else QUICK_MODELS)), scaled(60))


SUITES: Suites = {"checked-proofs": checked_proofs, "checked-applied-proofs": checked_applied_proofs}
