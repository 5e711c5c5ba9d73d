"""run.py FIRST COUNT: runs seeded random chains of the tools on the PATH, and compares all that they
claim with enumeration. With QUBOPIPE_RELEASE, the folder of an earlier release's tools, those take
the first steps of each chain."""

import collections
import os
import subprocess
import sys
import tempfile
from random import Random

from model import KINDS, Problem, exact, random_stream, split_problems

THRESHOLDS = {"search-enumeration": 3, "sparse-layout-share": 0, "presolve-enumeration": 2,
              "dense-factor": 0, "well-connected-factor": 0, "large-part": 4,
              "constrained-guess": 1, "continuous-start": 1, "packing-crowding": 0}
STEPS = 10
seen = collections.Counter()


def check_solutions(p):
    for s in p.of("solution"):
        assert (s["x"] in p.values) == (s.get("feasible") != "no"), s
        if s["x"] in p.values:
            assert float(s["value"]) == float(p.values[s["x"]]), s
            for goal in p.of("goal"):
                if s.get("goal") == goal["id"] and s.get("met") != "no":
                    miss = max(float(goal["lower"]) - float(s["value"]),
                               float(s["value"]) - float(goal["upper"]))
                    assert miss <= 1e-5 * max(1, abs(float(goal["lower"]))), (s, goal)
                    seen["goal"] += 1


def check_claims(p):
    check_solutions(p)
    for bound in p.of("bound"):
        assert p.allows(exact(bound["value"])), bound
    for r in p.of("result") + p.of("trace"):
        assert "bound" not in r or p.allows(exact(r["bound"])), r
        assert r.get("status") != "optimal" or p.is_optimal(exact(r["value"])), r
        assert r.get("status") != "infeasible" or p.best is None, r
        seen[r.get("by"), r.get("status")] += 1
    fixings = [(int(f["index"]), f["value"]) for f in p.of("fix")]
    kept = [v for x, v in p.values.items() if all(x[i] == bit for i, bit in fixings)] if fixings else []
    assert not fixings or p.best is None or p.is_optimal(max(kept, key=lambda v: p.sign * v)), fixings
    for split in {share["split"] for share in p.of("share")}:
        shares = [share for share in p.of("share") if share["split"] == split]
        if len({share["index"] for share in shares}) == int(shares[0]["of"]):
            tightest = {s["index"]: s for s in sorted(shares, key=lambda s: -p.sign * float(s["bound"]))}
            assert any(p.allows(exact(s["bound"])) for s in tightest.values()), shares
            seen["complete split"] += 1


def tightest_bound(p):
    return min((p.sign * float(bound["value"]) for bound in p.of("bound")), default=float("inf"))


class Chain:
    """A growing pool of streams of one problem. Each step adds what a tool makes of some of them."""

    def __init__(self, seed, folder):
        self.random, self.folder, self.log = Random(seed), folder, []
        self.release = os.environ.get("QUBOPIPE_RELEASE")
        lowered = [f"{name}={value}" for name, value in THRESHOLDS.items()
                   if self.random.random() < 0.4 and not self.release]
        self.environment = dict(os.environ, QUBOPIPE_THRESHOLDS=",".join(lowered))
        stream, self.kind = random_stream(self.random, KINDS[:-1] if self.release else KINDS)
        self.pool = [self.run(["qreduce-slack" if self.release or seed % 2 else "qcheck"], stream)]
        self.model = Problem(self.pool[0])

    def run(self, words, stream):
        command = [os.path.join(self.release or "", words[0]), "--plain", *map(str, words[1:])]
        self.log.append((command, stream))
        done = subprocess.run(command, input=stream, text=True, capture_output=True, timeout=120,
                              env=self.environment)
        assert done.returncode == 0, done.stderr
        assert self.release or "afresh" not in done.stderr or "version=0.1.0" in stream, done.stderr
        return done.stdout

    def checked(self, words, stream):
        output = self.run(words, stream)
        if not self.release:
            self.run(["qcheck"], output)
        problems = split_problems(output)
        for text in problems:
            check_claims(Problem(text))
        return problems

    def pick(self):
        return self.random.choice(self.pool + self.pool[-3:] * 2)

    def maybe(self, chance, *words):
        return list(words) if self.random.random() < chance else []

    def tree_options(self):
        return ["qbnb", "--seed", self.random.randint(1, 9), "--enumerate", self.random.choice([1, 2, 14]),
                *self.maybe(0.7, "--bound", "plane"), *self.maybe(0.7, "--no-presolve"),
                *self.maybe(0.7, "--no-heuristics"), *self.maybe(0.2, "--trace")]

    def prove(self):
        before = self.pick()
        limit = self.random.choice([["--nodes", self.random.randint(0, 4)]] * 3 + [["--gap", 0.3], []])
        checkpoint = os.path.join(self.folder, "checkpoint")
        saving = [] if self.release else self.maybe(0.2, "--checkpoint", checkpoint, "--checkpoint-every", 0)
        after = self.checked(self.tree_options() + limit + saving, before)
        if saving:
            with open(checkpoint) as saved:
                after += self.checked(["qcheck"], saved.read())
        result = Problem(after[0]).of("result")[-1]
        if "bound" in result and not self.release:
            assert self.model.sign * float(result["bound"]) <= tightest_bound(Problem(before)), result
        return after

    def split(self):
        whole = [text for text in self.pool if "\nshare " not in text]
        words = ["--split", self.random.randint(1, 3), "--nodes", self.random.randint(0, 5)]
        shares = self.checked(self.tree_options() + words, self.random.choice(whole))
        if self.random.random() < 0.5:
            shares += self.checked(self.tree_options() + self.maybe(0.5, "--nodes", 1), "".join(shares))
        return shares

    def merge(self):
        copies = self.pool[-self.random.randint(1, 4):] + [self.pick() for _ in range(self.random.randint(0, 2))]
        self.random.shuffle(copies)
        merged = self.checked(["qmerge"], "".join(copies))
        assert len(merged) == 1
        assert tightest_bound(Problem(merged[0])) <= min(tightest_bound(Problem(c)) for c in copies) or \
            self.model.best is None
        return merged

    def search(self):
        values = [float(v) for v in self.model.values.values()] or [0]
        low, high = sorted(self.random.choice(values) for _ in range(2))
        goal = self.random.choice([[], [], [f"--target={low!r}"], [f"--interval={low!r}:{high!r}"],
                                   [f"--target={low + 0.25!r}"], [f"--stop-at={high!r}"]])
        words = ["qtabu-goal", "--seed", self.random.randint(1, 3), "--moves", self.random.choice([3, 50, 3000]),
                 *goal, *self.maybe(0.5, "--count", 4), *self.maybe(0.2, "--min-distance", 3),
                 *self.maybe(0.15, "--expanded"), *self.maybe(0.1, "--trace")]
        stream = self.pick()
        if "--expanded" in words and "\npenalty " not in stream:
            stream = self.run(["qreduce-slack"], stream)
        return self.checked(words, stream)

    def other(self):
        return self.checked(self.random.choice([
            ["qfix"], ["qfix"], ["qfix", "--rules", "dominance"], ["qcheck"],
            ["qsdp-bound", "--iterations", 30, *self.maybe(0.5, "--cuts")],
            ["qcontinuous", "--starts", 2], ["qreduce-slack", "--rho", 3],
            ["qhamming"], ["qhamming", "--select", 2], ["qhamming", "--select", 2]]), self.pick())

    def study(self):
        if self.kind == "huge":
            return []
        scenarios = self.checked(["qdesign", "--spread", "40%", "--widest", 2], self.pick())
        solved = self.checked(self.tree_options() + self.maybe(0.3, "--nodes", 1), "".join(scenarios))
        optima = {Problem(text).of("scenario")[0]["row"]: Problem(text) for text in solved}
        for outcome in Problem(self.checked(["qfit-surface"], "".join(solved))[0]).of("outcome"):
            if outcome["proven"] == "yes":
                assert abs(exact(outcome["value"]) - optima[outcome["row"]].best) < 1e-9, outcome
                seen["outcome"] += 1
        return []

    def grow(self):
        for step in range(STEPS):
            self.release = self.release if step < STEPS // 2 else None
            action = self.random.choices([self.prove, self.split, self.merge, self.search, self.other, self.study],
                                         [6, 3, 5, 3, 5, 0.5])[0]
            self.pool += action()
        self.random.shuffle(self.pool)
        merged = self.checked(["qmerge"], "".join(self.pool))[0]
        last = Problem(self.checked(["qbnb", "--nodes", 10**6], merged)[0]).of("result")[-1]
        # Terms that are 17 digits apart may leave a gap.
        assert last["status"] in ("optimal", "infeasible") or (self.kind == "huge" and last["open"] == "0"), last


def main(first, count):
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            chain = Chain(seed, folder)
            try:
                chain.grow()
            except BaseException:
                command, stream = chain.log[-1]
                print(f"seed {seed}, thresholds {chain.environment['QUBOPIPE_THRESHOLDS']}:",
                      *(" ".join(words) for words, _ in chain.log), "The last had:", stream, sep="\n")
                raise
    for claim in ["goal", "outcome", "complete split", ("qbnb", "optimal"), ("qbnb", "limit"),
                  ("qbnb", "done"), ("qmerge", "optimal"), ("qmerge", "limit")]:
        assert seen[claim] > 0, f"no chain came to {claim}"


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
