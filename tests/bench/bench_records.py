"""The sparse search against the records of large graphs, beside an earlier release."""

import math
from collections.abc import Iterator
from statistics import mean, median

from bench_sparse import Case, cases
from harness import (
    SCRATCH, Record, Suites, Word, is_wanted, published, records, release_tools, row, scaled, seeds, solve, table,
    verdict,
)  # fmt: skip

GSET = ("G35", "G55", "G70", "G81")
# Later than the table of best known values.
NEWER_RECORDS = {"G81": 14060}
SECONDS = 20
# The droplets' ground states are given to six decimals.
ROUNDING = 1e-9


def large_cases() -> Iterator[Case]:
    for instance in published("gset/"):
        if instance.name in GSET and is_wanted(instance.name):
            yield Case(instance.name, instance.n, NEWER_RECORDS.get(instance.name, instance.best), instance.stream())
    yield from cases("sparse/droplet/droplet2048", "sparse/tori/torusg3-15")


def gap(case: Case, record: Record) -> float:
    """As a share of the record. All maxima here are positive and all minima negative."""
    share = 1 - float(record["value"]) / case.best
    return share if share > ROUNDING else 0


def search(program: Word, case: Case, seed: int, *options: Word) -> Record:
    return solve(str(program), case.stream, "-q", "--seed", seed, *options)


def ours_with_limit(case: Case, seed: int, wanted: float) -> tuple[float, float]:
    """The final gap, and the second at which the gap was first at most the wanted one."""
    limit, stop = scaled(SECONDS), case.best * (1 - ROUNDING)
    result = search("qtabu-goal", case, seed, "--time-limit", limit, f"--stop-at={stop!r}", "--trace")
    marks = [mark for mark in records(SCRATCH / "solved", "trace") if "value" in mark]
    times = (float(mark["seconds"]) for mark in marks if gap(case, mark) <= wanted)
    return gap(case, result), min(times, default=math.inf)


def by_default(program: Word, case: Case) -> tuple[float, float]:
    results = [search(program, case, seed) for seed in seeds("SEEDS", 3)]
    return mean(gap(case, result) for result in results), median(float(result["seconds"]) for result in results)


def large_records() -> None:
    release = release_tools() / "qtabu-goal"
    limit = scaled(SECONDS)
    table(["Instance", "Record", f"Release's gap at {limit:g} s, %", "Ours, %", "Our time to its value, s",
           "Release's default: gap, %", "s", "Our default: gap, %", "s"])  # fmt: skip
    their_gaps, our_gaps, times, droplets, losses = [], [], [], [], []
    for case in large_cases():
        theirs = [gap(case, search(release, case, seed, "--time-limit", limit)) for seed in seeds("SEEDS", 3)]
        gaps, seconds = zip(*(ours_with_limit(case, seed, median(theirs)) for seed in seeds("SEEDS", 3)))
        their_gaps.append(mean(theirs))
        our_gaps.append(mean(gaps))
        times.append(median(seconds))
        droplets += [share == 0 for share in gaps if case.name.startswith("droplet")]
        before, now = by_default(release, case), by_default("qtabu-goal", case)
        losses += [case.name] if now[0] > before[0] or now[1] > before[1] else []
        defaults = (cell for share, time in (before, now) for cell in (f"{100 * share:.3f}", f"{time:.2f}"))
        row(case.name, f"{case.best:.10g}", f"{100 * their_gaps[-1]:.3f}", f"{100 * our_gaps[-1]:.3f}", f"{times[-1]:.2f}", *defaults)
    if not times:
        return
    verdict("the release's value in a fifth of its time", f"in at most {max(times):.2f} s", max(times) <= limit / 5)
    ours, earlier = mean(our_gaps), mean(their_gaps)
    verdict("half the release's mean gap", f"{ours:.4%} against {earlier:.4%}", ours <= earlier / 2)
    if droplets:
        verdict("the droplets at their ground states", f"{sum(droplets)} of {len(droplets)} runs", all(droplets))
    verdict("a default no worse in value or time", f"worse on {', '.join(losses) or 'none'}", not losses)


SUITES: Suites = {"records": large_records}
