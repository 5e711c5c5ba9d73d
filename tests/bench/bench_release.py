"""qbnb and the plain search beside those of an earlier release. FILTER picks instances by their names,
and TIME_SCALE multiplies the 60 s that each proof of `release-hard` gets.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from applied import applied
from bench_proofs import by_family, family_members, prove
from harness import (
    Instance, Suites, geometric_mean, is_wanted, large_dense, published, release_tools, row, scaled, seeds, solve,
    table, verdict,
)  # fmt: skip

HEADINGS = ["Family", "Count", "Ours, s", "Longest, s", "Release, s", "Ratio of the sums", "Geometric mean"]
DENSE_QPLIB = {"QPLIB_5875": (200, 43757), "QPLIB_5881": (120, 13067), "QPLIB_5882": (150, 25388), "QPLIB_5909": (250, 35726)}


class LpInstance(Instance):
    def read_options(self) -> list[str]:
        return ["--format", "lp"]


@dataclass(frozen=True)
class Comparison:
    speed: float  # the release's time over ours: the lower of the two ratios
    longest: float  # our slowest run, or infinity if one ended without a proof


def compare(name: str, instances: list[Instance], limit: float) -> Comparison:
    """Medians over the seeds. The two take turns at going first, and a run that is stopped counts with its time."""
    earlier = release_tools()
    ours, theirs, longest = [], [], 0.0
    for number, instance in enumerate(instances):
        times: dict[Path | None, list[float]] = {None: [], earlier: []}
        for seed in seeds("SEEDS", 3):
            for tools in (None, earlier) if (number + seed) % 2 == 0 else (earlier, None):
                seconds, result = prove(instance, f"--seed {seed} --time-limit {limit}", tools=tools)
                times[tools].append(seconds)
                if tools is None:
                    longest = max(longest, seconds if result["status"] == "optimal" else float("inf"))
        ours.append(median(times[None]))
        theirs.append(median(times[earlier]))
    total = sum(theirs) / sum(ours)
    mean = geometric_mean(b / a for a, b in zip(ours, theirs))
    row(name, len(instances), f"{sum(ours):.2f}", f"{longest:.2f}", f"{sum(theirs):.2f}", f"{total:.2f}", f"{mean:.2f}")
    return Comparison(min(total, mean), longest)


def wanted(instances: list[Instance]) -> list[Instance]:
    return [instance for instance in instances if is_wanted(instance.name)]


def release() -> None:
    table(HEADINGS)
    speeds = {name: compare(name, members, 900).speed for name, members in by_family(wanted(family_members())).items()}
    worst = min(speeds, key=lambda name: speeds[name])
    verdict("no slower than the release on any family", f"{speeds[worst]:.2f} times its speed on {worst}", speeds[worst] >= 1)


def release_hard() -> None:
    limit = scaled(60)
    groups = {"g05_100": wanted(published("biqmac/rudy/g05_100")), "be200": wanted(published("biqmac/be/be200"))}
    if os.environ.get("QUBOPIPE_APPLIED"):
        folder = applied() / "qplib/qubo"
        groups["dense QPLIB"] = wanted([LpInstance(name, *facts, folder / f"{name}.lp.gz") for name, facts in DENSE_QPLIB.items()])
    table(HEADINGS)
    found = {name: compare(name, members, limit) for name, members in groups.items() if members}
    for name, comparison in found.items():
        target = 3 if name == "dense QPLIB" else 2
        verdict(f"{target} times the release's speed on {name}", f"{comparison.speed:.2f} times", comparison.speed >= target)
    if "be200" in found:
        verdict("each of be200 proven in 60 s", f"the longest in {found['be200'].longest:.1f} s", found["be200"].longest <= 60)


def release_search() -> None:
    """With the same moves, so that equal values show that both did the same work."""
    earlier = release_tools()
    table(["Instances", "Count", "Same value", "Ours, s", "Release, s", "Geometric mean of the ratios"])
    worst = 0.0
    for name, instances, moves in (("Gset", published("gset/"), 20_000_000), ("bqp, Palubeckis", large_dense(), 500_000)):
        ours, theirs, same = [], [], 0
        for instance in (instance for instance in instances if is_wanted(instance.name)):
            stream, tools = instance.stream(), ("qtabu-goal", str(earlier / "qtabu-goal"))
            runs = [solve(tools[turn % 2], stream, "-q", "--moves", moves) for turn in range(6)]
            ours.append(median(float(result["seconds"]) for result in runs[0::2]))
            theirs.append(median(float(result["seconds"]) for result in runs[1::2]))
            same += runs[0]["value"] == runs[1]["value"]
        if ours:
            mean = geometric_mean(a / b for a, b in zip(ours, theirs))
            row(name, len(ours), same, f"{sum(ours):.1f}", f"{sum(theirs):.1f}", f"{mean:.3f}")
            worst = max(worst, mean)
    verdict("at most 5% slower than the release", f"{worst:.3f} of its time", worst <= 1.05)


SUITES: Suites = {"release": release, "release-hard": release_hard, "release-search": release_search}
