"""What qpipe costs: beside a shell pipe, and beside Snakemake on a sweep of trivial jobs."""

import os
import shlex
import shutil
from statistics import median

from harness import SCRATCH, Suites, located, row, seeds, table, timed_shell, verdict

JOBS = 1000

SWEEP = f"""
stages:
  numbers:
    sweep: {{k: 1..{JOBS}}}
    steps: [run: [echo, "${{k}}"]]
    output: joined.txt
"""

SNAKEFILE = f"""
rule all:
    input: expand("numbers/{{k}}", k=range(1, {JOBS + 1}))
    output: "joined.txt"
    shell: "cat {{input}} > {{output}}"

rule number:
    output: "numbers/{{k}}"
    shell: "echo {{wildcards.k}} > {{output}}"
"""


def chain(moves: int) -> tuple[str, str]:
    """One chain as a shell pipe, and as the steps of a pipeline."""
    pipe = f"qgen random -n 500 | qfix | qtabu-goal --threads 1 --moves {moves} | qhamming | qcheck"
    steps = f"[qgen: [random, -n, 500], qfix, qtabu-goal: {{threads: 1, moves: {moves}}}, qhamming, qcheck]"
    return pipe, steps


def overhead() -> None:
    trial = 2_000_000
    pipe, steps = chain(round(trial / timed_shell(f"{chain(trial)[0]} >/dev/null")))
    (SCRATCH / "filter.yaml").write_text(f"steps: {steps}\n")
    (SCRATCH / "graph.yaml").write_text(f"stages: {{a: {{steps: {steps}, output: graph.gz}}}}\n")
    commands = {"pipe": f"{pipe} >pipe.gz", "filter": "qpipe filter.yaml >filter.gz", "graph": "qpipe -q graph.yaml"}
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for _ in seeds("SEEDS", 9):
        shutil.rmtree(SCRATCH / ".qpipe", ignore_errors=True)
        for name, command in commands.items():
            seconds[name].append(timed_shell(command))
    timed_shell("cmp pipe.gz filter.gz && cmp pipe.gz graph.gz")
    table(["The chain as a", "Seconds", "Ratio to the pipe"])
    # Runs made one after the other see the same load on a shared machine.
    ratios = {name: median(b / a for a, b in zip(seconds["pipe"], seconds[name])) for name in commands}
    for name, ratio in ratios.items():
        row(name, f"{median(seconds[name]):.3f}", f"{ratio:.3f}")
    worst = max(ratios["filter"], ratios["graph"])
    verdict("qpipe adds at most 10% to a shell pipe of a second", f"{100 * (worst - 1):+.1f}%", worst <= 1.1)


def fresh_run(command: str) -> float:
    timed_shell("rm -rf .qpipe .snakemake numbers joined.txt")
    return timed_shell(command)


def sweep() -> None:
    snakemake = shlex.quote(str(located("SNAKEMAKE", "the snakemake program (pip install snakemake)")))
    cores = len(os.sched_getaffinity(0))
    (SCRATCH / "sweep.yaml").write_text(SWEEP)
    (SCRATCH / "Snakefile").write_text(SNAKEFILE)
    commands = {"qpipe": f"qpipe -q -j {cores} sweep.yaml"}
    if release := os.environ.get("QUBOPIPE_RELEASE"):
        commands["The release"] = f"{shlex.quote(release)}/{commands['qpipe']}"
    for name, scheduler in ("Snakemake", ""), ("Snakemake, greedy scheduler", "--scheduler greedy"):
        commands[name] = f"{snakemake} --cores {cores} {scheduler} --quiet all >snakemake.log 2>&1"
    table([f"{JOBS} jobs on {cores} cores", "First run, s", "Nothing to do, s"])
    first = {}
    for name, command in commands.items():
        # Snakemake's usual scheduler takes minutes, and is far from the contest.
        first[name] = median(fresh_run(command) for _ in seeds("SEEDS", 1 if name == "Snakemake" else 3))
        row(name, f"{first[name]:.2f}", f"{timed_shell(command):.2f}")
        timed_shell(f"seq {JOBS} | cmp - joined.txt")
    ours = first.pop("qpipe")
    first.pop("The release", None)
    for name, theirs in first.items():
        verdict(f"a sweep runs 10 times faster than under {name}", f"{theirs / ours:.1f} times", theirs >= 10 * ours)


SUITES: Suites = {"pipeline-overhead": overhead, "pipeline-sweep": sweep}
