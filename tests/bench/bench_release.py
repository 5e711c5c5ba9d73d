"""qbnb beside that of an earlier release, on the instances of the suites biqbin and families."""

from pathlib import Path
from statistics import median

from bench_proofs import SPREAD, family_members, named, prove
from harness import Instance, Suites, geometric_mean, located, row, table, verdict


def compare(name: str, instances: list[Instance], rounds: int, earlier: Path, *options: str) -> float:
    """The two take turns at going first. Returns the worse of the two ratios."""
    ours, theirs, same_nodes = [], [], 0
    for number, instance in enumerate(instances):
        times: dict[Path | None, list[float]] = {None: [], earlier: []}
        nodes = set()
        for turn in range(rounds):
            for tools in (None, earlier) if (number + turn) % 2 == 0 else (earlier, None):
                seconds, result = prove(instance, *options, tools=tools)
                times[tools].append(seconds)
                nodes.add((result["status"], result["nodes"]))
        ours.append(median(times[None]))
        theirs.append(median(times[earlier]))
        same_nodes += len(nodes) == 1
    total = sum(ours) / sum(theirs)
    mean = geometric_mean(a / b for a, b in zip(ours, theirs))
    row(name, len(instances), same_nodes, f"{sum(ours):.1f}", f"{sum(theirs):.1f}", f"{total:.3f}", f"{mean:.3f}")
    return max(total, mean)


def release() -> None:
    earlier = located("QUBOPIPE_RELEASE", "the bin folder of an earlier release")
    table(["Instances of", "Count", "Same nodes", "Ours, s", "Release, s", "Ratio", "Geometric mean"])
    worst = max(
        compare("biqbin", named(SPREAD), 5, earlier),
        compare("families", family_members(), 1, earlier, "--time-limit 900"),
    )
    verdict("at most 5% slower than the release", f"{worst:.3f} of its time", worst <= 1.05)


SUITES: Suites = {"release": release}
