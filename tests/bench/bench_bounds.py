"""qsdp-bound beside three interior-point solvers, its plane projection, and qfix beside D-Wave's."""

import re
import shutil
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean, median

from harness import (
    SCRATCH, Missing, Suites, geometric_mean, has_module, peak_megabytes, published, read_terms, records, row, run,
    solve, table, timed_shell, verdict,
)  # fmt: skip

TOLERANCE = 1e-4
# Each prints the optimum where its pattern matches.
SDP_PEERS = {
    "sdpa": ("sdpa -ds cut.dat-s -o sdpa.out -p sdpa.param -numThreads 1", r"objValPrimal = (\S+)"),
    "dsdp5": (f"dsdp5 cut.dat-s -gaptol {TOLERANCE}", r"DSDP Solution: +(\S+)"),
    "csdp": ("csdp cut.dat-s", r"Dual objective value: (\S+)"),
}


def write_peer_inputs(stream: Path, n: int) -> None:
    """Maximise <L / 4, X> with a unit diagonal, and the peers' defaults but for the tolerance."""
    lines = [f"{n}\n1\n{n}", " ".join(["1"] * n)]
    lines += [f"0 1 {i + 1} {j + 1} {v / 4 if i == j else v / 8}" for i, j, v in read_terms(stream)]
    lines += [f"{i} 1 {i} {i} 1" for i in range(1, n + 1)]
    (SCRATCH / "cut.dat-s").write_text("\n".join(lines) + "\n")
    (SCRATCH / "param.csdp").write_text(f"axtol={TOLERANCE}\natytol={TOLERANCE}\nobjtol={TOLERANCE}\n")
    sdpa = [100, TOLERANCE, 100, 2, -1e5, 1e5, 0.1, 0.2, 0.9, TOLERANCE] + ["NOPRINT"] * 3 + ["%+10.16e"]
    (SCRATCH / "sdpa.param").write_text("".join(f"{value}\n" for value in sdpa))


def sdp() -> None:
    if not all(shutil.which(name) for name in SDP_PEERS):
        raise Missing("install sdpa, dsdp and coinor-csdp")
    graphs = {instance.name: instance for instance in published("gset/")}
    table(["Graph", "Bound", "Ours, s", *(f"{name}, s" for name in SDP_PEERS), "Ratio"])
    ratios = []
    for name in "G1", "G11", "G14", "G22", "G43":
        write_peer_inputs(graphs[name].stream(), graphs[name].n)
        ours = median(timed_shell("qsdp-bound model --plain -o solved") for _ in range(5))
        run("qcheck", SCRATCH / "solved", "-o", "/dev/null")
        bound = float(next(records(SCRATCH / "solved", "bound"))["value"])
        theirs = []
        for command, pattern in SDP_PEERS.values():
            theirs.append(timed_shell(f"{command} >peer.log"))
            found = re.search(pattern, (SCRATCH / "peer.log").read_text())
            if found is None or abs(abs(float(found[1])) / bound - 1) > 3 * TOLERANCE:
                raise RuntimeError(f"{name}: {command} does not agree with the bound {bound}")
        ratios.append(min(theirs) / ours)
        row(name, f"{bound:.2f}", f"{ours:.3f}", *(f"{t:.2f}" for t in theirs), f"{ratios[-1]:.1f}")
    ratio = geometric_mean(ratios)
    verdict("20 times faster than the fastest peer", f"{ratio:.1f} times", ratio >= 20)

    solved = SCRATCH / "solved"
    peak = peak_megabytes("qsdp-bound", graphs["G81"].stream(), "--timings", "--plain", "-o", solved)
    run("qcheck", solved, "-o", "/dev/null")
    result = next(records(solved, "result"))
    reached = f"{float(result['bound']):.1f} in {float(result['seconds']):.1f} s and {peak:.0f} MB"
    verdict("G81 certified in under 1 GB", reached, peak < 1000 and result["status"] == "done")


def plane() -> None:
    families = {
        "bqp": published(*(f"orlib/bqp{n}.txt" for n in (50, 100, 250, 500))),
        "gka": published("biqmac/gka/"),
    }
    table(["Family", "Start", "Start gap, %", "Iterations", "Seconds", "Final gap, %"])
    gaps = []
    for family, instances in families.items():
        runs: dict[str, list[tuple[float, ...]]] = defaultdict(list)
        for instance in instances:
            stream = instance.stream()
            optimum = float(solve("qsdp-bound", stream, "--tolerance", 1e-6)["bound"])
            # A warm start that is at most 7% above the optimum, as the paper's are about.
            run("qsdp-bound", stream, "--tolerance", 0.07, "--plain", "-o", SCRATCH / "warm")
            for start, source in ("cold", stream), ("warm", SCRATCH / "warm"):
                first = solve("qsdp-bound", source, "--method", "plane", "--iterations", 0)
                for label, options in (start, []), (f"{start}, no restarts", ["--restarts", "0"]):
                    last = solve("qsdp-bound", source, "--method", "plane", *options)
                    before, after = (100 * (float(r["bound"]) / optimum - 1) for r in (first, last))
                    runs[label].append((before, int(last["iterations"]), float(last["seconds"]), after))
        for start, figures in runs.items():
            row(family, start, *(f"{mean(column):.3g}" for column in zip(*figures)))
        gaps.append(mean(figures[-1] for figures in runs["cold"]))
    verdict("a mean gap of at most 2.5%", " and ".join(f"{gap:.2f}%" for gap in gaps), max(gaps) <= 2.5)


def dwave_fixings(stream: Path, n: int, maximise: bool) -> tuple[int, float]:
    """Strong and weak persistencies, and the time of that call alone."""
    import dimod
    from dwave.preprocessing import roof_duality

    sign = -1 if maximise else 1
    model = dimod.BQM(n, "BINARY")
    for i, j, v in read_terms(stream):
        if i == j:
            model.add_linear(i, sign * v)
        else:
            model.add_quadratic(i, j, sign * v)
    started = time.perf_counter()
    _, fixed = roof_duality(model, strict=False)
    return len(fixed), time.perf_counter() - started


def fix() -> None:
    if not has_module("dwave"):
        raise Missing("set PYTHON to an interpreter that has dwave-preprocessing")
    table(["Family", "D-Wave fixes", "ms", "roof fixes", "ms", "all fixes", "ms"])
    fewer = 0
    totals = [0.0, 0.0, 0.0]
    for prefix in "bqp50.", "bqp100.", "bqp250.", "bqp1000.", "bqp2500", "gka", "be/be100", "G":
        folder = "orlib" if prefix.startswith("bqp") else "gset" if prefix == "G" else "biqmac"
        counts, seconds = [0, 0, 0], [0.0, 0.0, 0.0]
        for instance in published(f"{folder}/{prefix}"):
            stream = instance.stream()
            outcomes = [dwave_fixings(stream, instance.n, folder != "biqmac")]
            for rules in "roof", "all":
                result = solve("qfix", stream, "--rules", rules)
                outcomes.append((int(result["fixed"]), float(result["seconds"])))
            fewer += min(outcomes[1][0], outcomes[2][0]) < outcomes[0][0]
            counts = [a + b for a, (b, _) in zip(counts, outcomes)]
            seconds = [a + b for a, (_, b) in zip(seconds, outcomes)]
        totals = [a + b for a, b in zip(totals, seconds)]
        row(prefix.strip("."), *(cell for c, s in zip(counts, seconds) for cell in (c, f"{1000 * s:.1f}")))
    verdict(
        "at least D-Wave's fixings in no more time",
        f"fewer on {fewer} instances; {totals[1] / totals[0]:.2f} of its time with --rules roof, "
        f"{totals[2] / totals[0]:.2f} with all",
        fewer == 0 and totals[2] <= totals[0],
    )


SUITES: Suites = {"fix": fix, "sdp": sdp, "plane": plane}
