"""The hot kernels against the machine's limits, and whole runs on each instruction set."""

import os
import shutil
import subprocess
from pathlib import Path
from statistics import median

from harness import SCRATCH, Suites, row, run, seeds, solve, table

JOBS = {
    "Dense search": ("random -n 1000 --density 1", "qtabu-goal --moves 1e6"),
    "Sparse search": ("maxcut -n 2000 --pairs 20000", "qtabu-goal --moves 2e7"),
    "Sparse search, weighted": ("maxcut -n 2000 --pairs 8000 --low -1000 --high 1000", "qtabu-goal --moves 2e7"),
    "Goal": ("random -n 1000 --density 1", "qtabu-goal --target 100000 --count 2000"),
    "DCA": ("random -n 1000 --density 1", "qcontinuous --starts 16"),
    "Bound": ("maxcut -n 2000 --pairs 20000", "qsdp-bound"),
    "Proof": ("maxcut -n 80 --density 0.5", "qbnb"),
}


def is_supported(level: str) -> bool:
    trial = subprocess.run(["qgen", "random"], env={**os.environ, "QUBOPIPE_SIMD": level}, capture_output=True)
    return trial.returncode == 0


def levels() -> list[str]:
    return [level for level in ("portable", "avx2", "avx512") if is_supported(level)]


def kernels() -> None:
    """The best of several runs, for kernels and limits alike, as other work may share the core."""
    program = Path(shutil.which("qgen") or "").parents[1] / "bench/kernels"
    runs: dict[str, list[list[list[str]]]] = {level: [] for level in levels()}
    for _ in seeds("SEEDS", 5):
        for level, outputs in runs.items():
            outputs.append([line.split("\t") for line in run("env", f"QUBOPIPE_SIMD={level}", program).splitlines()])
    widest = list(runs)[-1]
    table(["Kernel", "Work", "In a cycle", "Limit", "Share, %", *(f"{level} over the set below" for level in list(runs)[1:])])
    hertz = max(float(lines[-1][0]) for lines in runs[widest])
    for k, (name, unit, *_) in enumerate(runs[widest][0][:-1]):
        rates = [max(float(lines[k][2]) for lines in outputs) / hertz for outputs in runs.values()]
        limit = max(float(lines[k][3]) for lines in runs[widest]) / hertz
        gains = (f"{above / below:.2f}" for below, above in zip(rates, rates[1:]))
        row(name, unit, f"{rates[-1]:.1f}", f"{limit:.1f}", f"{100 * rates[-1] / limit:.0f}", *gains)
    print(f"\nThe clock ran at {hertz / 1e9:.1f} GHz. The rates are for the {widest} kernels.")


def instruction_sets() -> None:
    table(["Job", *(f"{level}, s" for level in levels())])
    before = os.environ.get("QUBOPIPE_SIMD", "")
    for name, (recipe, command) in JOBS.items():
        run("qgen", *recipe.split(), "-o", SCRATCH / "model")
        tool, *options = command.split()
        cells = []
        for level in levels():
            os.environ["QUBOPIPE_SIMD"] = level
            runs = [solve(tool, SCRATCH / "model", *options, "--seed", seed) for seed in seeds("SEEDS", 3)]
            cells.append(f"{median(float(result['seconds']) for result in runs):.2f}")
        row(name, *cells)
    os.environ["QUBOPIPE_SIMD"] = before


SUITES: Suites = {"kernels": kernels, "instruction-sets": instruction_sets}
