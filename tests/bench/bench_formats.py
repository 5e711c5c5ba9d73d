"""qread beside dimod's readers, and its growth with the size of the file."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from harness import SCRATCH, Missing, Suites, Word, peak_megabytes, row, run, table, verdict

# The peer times itself, so that starting Python and importing dimod do not count against it.
PEER = """
import sys, time, dimod, dimod.serialization.coo
started = time.perf_counter()
if sys.argv[1] == "lp":
    dimod.lp.load(sys.argv[2])
else:
    dimod.serialization.coo.load(open(sys.argv[2]))
open(sys.argv[3], "w").write(str(time.perf_counter() - started))
"""

FORMATS = ("biqmac", "maxcut", "qbsolv", "coo", "bqm", "bqpjson", "mtx", "dense", "csv", "lp", "mps", "qplib")


def generate(*recipe: Word) -> Path:
    model = SCRATCH / "model"
    run("qgen", "random", *recipe, "--plain", "-o", model)
    return model


def convert(model: Path, format: str) -> Path:
    file = SCRATCH / "foreign"
    run("qwrite", "-q", "--format", format, model, "-o", file)
    return file


def measure(*words: Word, runs: int = 3) -> tuple[float, float]:
    """The median seconds, and the peak megabytes."""
    seconds, peak = [], 0.0
    for _ in range(runs):
        started = time.perf_counter()
        peak = peak_megabytes(*words)
        seconds.append(time.perf_counter() - started)
    return median(seconds), peak


def readers() -> None:
    if subprocess.run([sys.executable, "-c", "import dimod"], stderr=subprocess.DEVNULL).returncode != 0:
        raise Missing("set PYTHON to a Python that has dimod")
    table(["A million terms", "qread, s", "with --plain, s", "dimod, s", "Ratio", "qread, MB", "dimod, MB"])
    ratios: dict[str, list[float]] = {"coo": [], "lp": []}
    leaner = True
    for name, flags in ("whole", []), ("real", ["--real"]):
        model = generate("--variables", 20000, "--pairs", 980000, *flags)
        for format in ratios:
            file = convert(model, format)
            ours, our_peak = measure("qread", "-q", file, "-o", "/dev/null")
            plain, _ = measure("qread", "-q", "--plain", file, "-o", "/dev/null")
            their_peak = peak_megabytes(sys.executable, "-c", PEER, format, file, SCRATCH / "seconds")
            theirs = float((SCRATCH / "seconds").read_text())
            ratios[format].append(theirs / ours)
            leaner &= our_peak < their_peak
            row(f"{format}, {name}", *(f"{v:.2f}" for v in (ours, plain, theirs)), f"{theirs / ours:.1f}",
                f"{our_peak:.0f}", f"{their_peak:.0f}")  # fmt: skip
    for format, factor in ("coo", 10), ("lp", 1):
        least = min(ratios[format])
        verdict(f"{factor} times the speed of dimod's {format} reader", f"at least {least:.1f}", least >= factor)
    verdict("less memory than dimod", "in every case" if leaner else "not in every case", leaner)


def growth() -> None:
    """bqp1000.txt, the largest published file, has half a million entries."""
    table(["Format", "MB of text", "0.5M terms, s", "5M terms, s", "Ratio", "0.5M terms, MB", "5M terms, MB", "Ratio"])
    results: dict[str, list[tuple[float, float]]] = {format: [] for format in FORMATS}
    sizes = {}
    for variables in 1000, 3163:
        model = generate("--variables", variables, "--density", 1)
        for format in FORMATS:
            file = convert(model, format)
            sizes[format] = file.stat().st_size / 1e6
            command = ("qread", "-q", "--plain", "--format", format, file, "-o", "/dev/null")
            results[format].append(measure(*command))
    worst = 0.0
    for format, ((small, lean), (large, full)) in results.items():
        worst = max(worst, large / small, full / lean)
        row(format, f"{sizes[format]:.0f}", f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}",
            f"{lean:.0f}", f"{full:.0f}", f"{full / lean:.1f}")  # fmt: skip
    verdict("ten times the input costs at most 15 times the time and memory", f"at most {worst:.1f}", worst <= 15)


SUITES: Suites = {"readers": readers, "growth": growth}
