"""Threads, the cost of the stream, and memory, all on generated models."""

from pathlib import Path
from statistics import median

from critical_path import parallelism
from harness import SCRATCH, Suites, peak_megabytes, records, row, run, seeds, solve, table, timed_shell, verdict

DENSE = ["palubeckis", "p3000.1"]
SPARSE = ["maxcut", "--variables", "5000", "--pairs", "20000"]
REAL = ["random", "--variables", "2000", "--density", "1", "--real"]
HUGE = ["random", "--variables", "1000000", "--pairs", "2000000"]


def seconds_side_by_side(model: Path, options: list[str], seed: int) -> float:
    """The longer of two equal runs on one thread each, which shows what two cores give here."""
    command = f"qtabu-goal {model} {' '.join(options)} --seed {seed} --threads 1 --timings --plain -o"
    timed_shell(f"{command} left & {command} right && wait $!")
    return max(float(next(records(SCRATCH / side, "result"))["seconds"]) for side in ("left", "right"))


def threads() -> None:
    table(["Search", "One thread, moves/s", "Two threads, moves/s", "Ratio", "Two processes"])
    cases = {
        "dense": (DENSE, ["--moves", "3e6"]),
        "sparse, by default": (SPARSE, []),
        "goal": (DENSE, ["--target", "3800000", "--count", "2000", "--min-distance", "150"]),
    }
    model = SCRATCH / "model"
    ratios = []
    for name, (recipe, options) in cases.items():
        run("qgen", *recipe, "--plain", "-o", model)
        rates: dict[int, list[float]] = {1: [], 2: []}
        ceilings = []
        for seed in seeds("SEEDS", 9):
            results = [solve("qtabu-goal", model, *options, "--seed", seed, threads=count) for count in rates]
            for samples, result in zip(rates.values(), results):
                samples.append(int(result["moves"]) / float(result["seconds"]))
            ceilings.append(2 * float(results[0]["seconds"]) / seconds_side_by_side(model, options, seed))
        one, two = median(rates[1]), median(rates[2])
        # Runs made one after the other see the same load on a shared machine.
        ratios.append(median(b / a for a, b in zip(rates[1], rates[2])))
        row(name, f"{one:.3g}", f"{two:.3g}", f"{ratios[-1]:.2f}", f"{median(ceilings):.2f}")
    verdict("two threads give 1.8 times the throughput", f"at least {min(ratios):.2f}", min(ratios) >= 1.8)
    sparse_chains()


def sparse_chains() -> None:
    """The default sparse search. The last graph is too large for its budget to go to many anneals."""
    table(["Default search of", "Work over the longest chain, in moves", "In CPU seconds"])
    model, ratios = SCRATCH / "model", []
    lattice = Path(__file__).parents[1] / "lattice.awk"
    for name, command in {
        "2,000 vertices, degree 20": "qgen maxcut -n 2000 --pairs 20000",
        "5,000 vertices, degree 8": f"qgen {' '.join(SPARSE)}",
        "10,000 vertices, degree 2": "qgen maxcut -n 10000 --pairs 10000",
        "A torus of 100 by 200": f"awk -v width=100 -v height=200 -f '{lattice}' | qread --format maxcut",
        "15,000 vertices, degree 8": "qgen maxcut -n 15000 --pairs 60000",
    }.items():
        timed_shell(f"{command} -q --plain -o {model}")
        found = parallelism("qtabu-goal", model)
        ratios.append(found.counted)
        row(name, f"{found.counted:.1f}", f"{found.timed:.1f}")
    reached = f"on {sum(ratio >= 16 for ratio in ratios)} of {len(ratios)} graphs"
    verdict("the longest chain is at most 1/16 of the work", reached, min(ratios) >= 16)


def stream() -> None:
    table(["Model", "Read, s", "gzip -d, s", "Ratio", "Write, s", "gzip -1, s", "Ratio"])
    ratios = []
    for name, recipe in ("whole numbers", DENSE), ("17-digit reals", REAL), ("sparse", HUGE):
        run("qgen", *recipe, "-o", SCRATCH / "model.gz")
        run("qgen", *recipe, "--plain", "-o", SCRATCH / "model")
        # qreport only reads. qcheck reads the plain text, as gzip -1 does, and writes the stream.
        commands = ["qreport model.gz", "gzip -dc model.gz", "qcheck model", "gzip -1c model"]
        read, unzip, write, zipped = (
            median(timed_shell(f"{command} >/dev/null") for _ in range(5)) for command in commands
        )
        ratios += [read / unzip, write / zipped]
        row(name, *(f"{v:.2f}" for v in (read, unzip, read / unzip, write, zipped, write / zipped)))
    verdict("at most twice the time of gzip", f"at most {max(ratios):.2f} times", max(ratios) <= 2)


def memory() -> None:
    model = SCRATCH / "model"
    run("qgen", *HUGE, "-o", model)
    peak = peak_megabytes("qtabu-goal", model, "--threads", 1, "-o", SCRATCH / "solved")
    verdict("a million variables and three million terms in under 1 GB", f"{peak:.0f} MB", peak < 1000)


SUITES: Suites = {"threads": threads, "stream": stream, "memory": memory}
