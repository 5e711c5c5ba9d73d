"""Seeded models, their streams, and their values, computed with none of the project's code."""

import itertools
import math
import os
import random
import subprocess
import sys
from dataclasses import dataclass, field
from urllib.parse import quote, unquote

AWKWARD = ["x[1,2]", "z#1#2", "größe", "=SUM(A1)", "<b>", "gas stove", "end", "info", "2nd", "e1", "RHS", "*"]


@dataclass
class Model:
    names: list
    sense: str = "min"
    offset: float = 0.0
    terms: dict = field(default_factory=dict)  # {(i, j): value}
    rows: list = field(default_factory=list)  # (lower, upper, {i: value})
    domain: str = "binary"

    def value(self, point):
        x = [point[name] for name in self.names]
        return self.offset + math.fsum(v * x[i] * x[j] for (i, j), v in self.terms.items())

    def feasible(self, point):
        return all(
            lower - 1e-9 <= sum(v * point[self.names[i]] for i, v in row.items()) <= upper + 1e-9
            for lower, upper, row in self.rows
        )

    def points(self, count=40):
        rng = random.Random(0)
        return [{name: rng.randint(0, 1) for name in self.names} for _ in range(count)]

    def optimum(self):
        every = (dict(zip(self.names, x)) for x in itertools.product((0, 1), repeat=len(self.names)))
        return (max if self.sense == "max" else min)(self.value(p) for p in every if self.feasible(p))

    def stream(self):
        lines = ["qst 1", f"problem name=m variables={len(self.names)} domain={self.domain}"]
        lines += [f"variable index={i} name={quote(name)}" for i, name in enumerate(self.names)]
        lines.append(f"objective sense={self.sense} offset={self.offset!r} terms={len(self.terms)}")
        lines += [f"{i} {j} {v!r}" for (i, j), v in self.terms.items()]
        for k, (lower, upper, row) in enumerate(self.rows):
            lines.append(f"constraint name=row%20{k} lower={lower} upper={upper} terms={len(row)}")
            lines += [f"{i} {i} {v!r}" for i, v in row.items()]
        return "\n".join(lines + ["end\n"])


def random_model(seed, n=9, rows=0, whole=False, awkward=False, spread=False):
    """Its rows are of each kind in turn, and hold at one random point."""
    rng = random.Random(seed)

    def number():
        if whole:
            return float(rng.randint(-9, 9) or 1)
        return rng.uniform(-9, 9) * (10 ** rng.randint(-12, 18) if spread else 1)

    names = rng.sample(AWKWARD, n) if awkward else [f"v{i}" for i in range(n)]
    pairs = [(i, j) for i in range(n) for j in range(i, n) if i == j or rng.random() < 0.5]
    model = Model(names, rng.choice(["min", "max"]), number(), {pair: number() for pair in pairs})
    x = [rng.randint(0, 1) for _ in range(n)]
    for k in range(rows):
        row = {i: rng.choice([-3, -1, 1, 2, 5]) / (1 if whole else 4) for i in rng.sample(range(n), 4)}
        at = sum(v * x[i] for i, v in row.items())
        model.rows.append([(-math.inf, at + 1), (at - 1, math.inf), (at, at), (at - 1, at + 2)][k % 4] + (row,))
    return model


def tool(*words, stdin=None):
    return subprocess.run([*words, "-q", "--plain"], input=stdin, stdout=subprocess.PIPE, check=True, encoding="utf-8").stdout


def records(stream, kind):
    lines = (line.split() for line in stream.splitlines() if line.startswith(kind + " "))
    return [{key: unquote(value) for key, value in (word.split("=", 1) for word in line[1:])} for line in lines]


def parse(stream):
    head = records(stream, "problem")[0]
    model = Model([str(i) for i in range(int(head["variables"]))], domain=head["domain"])
    for variable in records(stream, "variable"):
        model.names[int(variable["index"])] = variable["name"]
    for line in stream.splitlines():
        if line.startswith("objective "):
            objective = records(line, "objective")[0]
            model.sense, model.offset = objective["sense"], float(objective["offset"])
        elif line.startswith("constraint "):
            row = records(line, "constraint")[0]
            model.rows.append((float(row["lower"]), float(row["upper"]), {}))
        elif line[0].isdigit():
            i, j, v = line.split()
            if model.rows:
                model.rows[-1][2][int(i)] = float(v)
            else:
                model.terms[int(i), int(j)] = float(v)
    return model


def read(*words):
    return parse(tool("qread", *words))


def write(model, format):
    path = f"ours.{format}"
    tool("qwrite", "--format", format, "-o", path, stdin=model.stream())
    return path


def aliases(path):
    """The original of each name that the file changed."""
    with open(path, encoding="utf-8") as file:
        found = records("\n".join(line[2:].removeprefix("qubopipe ") for line in file if "qubopipe" in line), "variable")
    return {r["alias"]: r["name"] for r in found}


def close(actual, expected, tolerance=1e-9):
    assert math.isclose(actual, expected, rel_tol=tolerance, abs_tol=tolerance), f"{actual} is not {expected}"


def same_model(actual, expected, sign=1):
    assert sorted(actual.names) == sorted(expected.names), actual.names
    for point in expected.points(200):
        close(actual.value(point), sign * expected.value(point))
        assert actual.feasible(point) == expected.feasible(point), point


def run(checks, seeds=8):
    for seed in range(int(os.environ.get("SEEDS", seeds))):
        checks[sys.argv[1]](seed)
