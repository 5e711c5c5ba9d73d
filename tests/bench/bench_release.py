"""qbnb and the plain search beside those of an earlier release. FILTER picks instances by their names."""

from pathlib import Path
from statistics import median

from bench_proofs import SPREAD, family_members, named, prove
from bench_richer import is_wanted
from harness import Instance, Suites, geometric_mean, large_dense, located, published, row, solve, table, verdict


def compare(name: str, instances: list[Instance], rounds: int, earlier: Path, *options: str) -> float:
    """The two take turns at going first. Returns the worse of the two ratios."""
    instances = [instance for instance in instances if is_wanted(instance.name)]
    if not instances:
        return 0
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


def release_search() -> None:
    """With the same moves, so that equal values show that both did the same work."""
    earlier = located("QUBOPIPE_RELEASE", "the bin folder of an earlier release")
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


SUITES: Suites = {"release": release, "release-search": release_search}
