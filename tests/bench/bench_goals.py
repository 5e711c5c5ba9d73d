"""The cells of Tables 1 and 2 of Verma and Lewis, counted in moves."""

from pathlib import Path

from harness import SCRATCH, Instance, Suites, large_dense, records, row, run, seeds, solve, table, verdict

TARGETS = [["--target", f"{p}%"] for p in (80, 85, 90, 95)]
INTERVALS = [["--interval", f"{p}%:{p + 5}%"] for p in (80, 85, 90, 95)]
MOVES = 2_000_000


def moves_needed(
    instance: Instance, stream: Path, goals: list[list[str]], count: int, distance: int, seed: int
) -> list[float]:
    """For each goal, the moves that it took, or infinity if its solutions fall short."""
    options = [word for goal in goals for word in goal]
    solve(
        "qtabu-goal", stream, *options, "--best-known", instance.best, "--count", count,
        "--min-distance", distance, "--moves", MOVES * len(goals), "--seed", seed,
    )  # fmt: skip
    solved = SCRATCH / "solved"
    if distance > 1:
        run("qcheck", solved, "--plain", "-o", "/dev/null")
    found: dict[str, dict[int, int]] = {}
    for solution in records(solved, "solution"):
        found.setdefault(solution["goal"], {})[int(solution["x"], 2)] = int(solution["value"])
    needed = []
    for goal in records(solved, "goal"):
        values = found.get(goal["id"], {})
        points = list(values)
        good = len(points) == count and all(
            int(goal["lower"]) <= value <= int(goal["upper"]) for value in values.values()
        )
        if distance > 1:
            good &= all((a ^ b).bit_count() >= distance for a in points for b in points if a < b)
        needed.append(float(goal["moves"]) if good else float("inf"))
    return needed


def goals() -> None:
    instances = large_dense()
    table(["Instance", "10,000 on a target", "10,000 in an interval", "100 that are n/20 apart"])
    many: list[float] = []
    apart: list[float] = []
    for instance in instances:
        stream = instance.stream()
        runs = [
            moves_needed(instance, stream, TARGETS + INTERVALS, 10_000, 1, seed)
            + moves_needed(instance, stream, TARGETS, 100, instance.n // 20, seed)
            for seed in seeds("SEEDS", 3)
        ]
        worst = [max(cell) for cell in zip(*runs)]
        many += worst[:8]
        apart += worst[8:]
        row(instance.name, *(f"{max(worst[k : k + 4]):,.0f}" for k in (0, 4, 8)))
    for what, cells in ("10,000 distinct solutions", many), ("100 solutions n/20 apart", apart):
        within = sum(moves <= MOVES for moves in cells)
        verdict(
            f"{what} within {MOVES:,} moves",
            f"{within} of {len(cells)} cells on every seed, in at most {max(cells):,.0f} moves",
            within == len(cells),
        )


SUITES: Suites = {"goals": goals}
