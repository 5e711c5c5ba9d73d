"""Random models with integers, quadratic rows and higher terms, against enumeration over the user's variables.

Usage: integers.py CHECK FIRST COUNT, with the tools on the PATH. It writes files into the present folder.
"""
import csv
import io
import itertools
import math
import random
import re
import subprocess
import sys
from fractions import Fraction


def run(command, text=None):
    done = subprocess.run(["bash", "-o", "pipefail", "-c", command], input=text, text=True, capture_output=True)
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done.stdout


def number(value):
    return repr(int(value)) if value == int(value) else repr(float(value))


def close(a, b):
    return abs(float(a) - float(b)) <= 1e-9 * max(1, abs(float(b)))


def evaluate(terms, point):
    return sum(value * math.prod(point[i] for i in factors) for factors, value in terms.items())


class Model:
    """Terms map tuples of variables to fractions. A row is (terms, relation, limit)."""

    def __init__(self, seed, higher=False, unit=None):
        rng = self.rng = random.Random(seed)
        self.name, self.higher = f"m{seed}", higher
        self.unit = unit or rng.choice([1, 1, Fraction(1, 10)])
        self.maximise = not higher and rng.random() < 0.5
        self.n = rng.randint(4, 6) if higher else rng.randint(2, 3)
        self.names = [f"x{i + 1}" for i in range(self.n)]
        self.bounds = [(0, 1) if higher else self.draw_bounds() for _ in self.names]
        self.objective = self.draw_terms(7, 5 if higher else 2) | {(): rng.randint(-9, 9) * self.unit}
        self.rows = [self.draw_row() for _ in range(rng.randint(0, 2))]
        self.list_feasible()

    def draw_bounds(self):
        low = self.rng.choice([0, 0, 0, -1, -3, 2, 1000])
        return low, low + self.rng.choice([1, 1, 2, 3, 4, 5])

    def draw_terms(self, count, degree):
        pick = self.rng.sample if self.higher else self.rng.choices
        return {
            tuple(sorted(pick(range(self.n), k=self.rng.randint(1, min(degree, self.n))))):
            self.rng.choice([-9, -7, -4, -3, -1, 1, 2, 3, 5, 8]) * self.unit
            for _ in range(count)
        }

    def draw_row(self):
        terms = self.draw_terms(3, 3 if self.higher else self.rng.choice([1, 2]))
        point = [self.rng.randint(*bounds) for bounds in self.bounds]
        return terms, self.rng.choice(["<=", ">=", "<=", ">=", "="]), evaluate(terms, point)

    def list_feasible(self):
        holds = {"<=": lambda a, b: a <= b, ">=": lambda a, b: a >= b, "=": lambda a, b: a == b}
        self.points = {
            point: evaluate(self.objective, point)
            for point in itertools.product(*(range(low, high + 1) for low, high in self.bounds))
            if all(holds[relation](evaluate(terms, point), limit) for terms, relation, limit in self.rows)
        }
        self.best = (max if self.maximise else min)(self.points.values(), default=None)

    def lp_sum(self, terms, halved):
        def show(degree, factor):
            return " ".join(
                f"{'-' if value < 0 else '+'} {number(abs(factor * value))} {' * '.join(self.names[i] for i in factors)}"
                for factors, value in terms.items() if len(factors) == degree)

        pairs = show(2, 2 if halved else 1)
        return f"{show(1, 1)} {f'+ [ {pairs} ]' if pairs else ''}{' / 2' if pairs and halved else ''} {show(0, 1)}"

    def lp(self, bounds_as_rows=False):
        lines = ["Maximize" if self.maximise else "Minimize"]
        lines += [" obj: " + " ".join(f"+ 0 {name}" for name in self.names) + " " + self.lp_sum(self.objective, True)]
        lines += ["Subject To"]
        lines += [f" r{k}: {self.lp_sum(terms, False)} {relation} {number(limit)}"
                  for k, (terms, relation, limit) in enumerate(self.rows)]
        ranges = [f" {low} <= {name} <= {high}" for name, (low, high) in zip(self.names, self.bounds)]
        lines += ranges + ["Bounds"] + [f" {name} free" for name in self.names] if bounds_as_rows else ["Bounds"] + ranges
        return "\n".join(lines + ["Generals", " " + " ".join(self.names), "End", ""])

    def opb_sum(self, terms):
        """Writes some terms with a negated variable: x y = y - ~x y."""
        words = []
        for factors, value in terms.items():
            names = [self.names[i] for i in factors]
            if names and self.rng.random() < 0.3:
                words += [number(value), *names[1:], number(-value), "~" + names[0], *names[1:]]
            else:
                words += [number(value), *names]
        return " ".join(words)

    def opb(self):
        lines = [f"* #variable= {self.n} #constraint= {len(self.rows)}", f"min: {self.opb_sum(self.objective)} ;"]
        lines += [f"{self.opb_sum(terms)} {relation} {number(limit)} ;" for terms, relation, limit in self.rows]
        return "\n".join(lines + [""])

    def save(self, **options):
        path = self.name + (".opb" if self.higher else ".lp")
        with open(path, "w") as file:
            file.write(self.opb() if self.higher else self.lp(**options))
        return path


def draw_models(seeds):
    models = [Model(seed, higher=seed % 3 == 0) for seed in seeds]
    paths = [model.save(bounds_as_rows=seed % 4 == 1) for seed, model in zip(seeds, models)]
    return models, run("qread --plain " + " ".join(paths))


def table(stream, kind):
    rows = {}
    for row in csv.DictReader(io.StringIO(run(f"qwrite --table {kind}", stream))):
        rows.setdefault(row["problem"], []).append(row)
    return rows


def feasible_solutions(model, solutions):
    """Each must have the value that the model gives it, and stand once."""
    rows = [row for row in solutions.get(model.name, []) if row["feasible"] == "yes"]
    points = [tuple(int(row[name]) for name in model.names) for row in rows]
    assert len(set(points)) == len(points), model.name
    for point, row in zip(points, rows):
        assert close(row["value"], model.points[point]), (model.name, point, row["value"])
    return points


def check_solvers(seeds):
    models, stream = draw_models(seeds)
    for chain, exact in [("qbnb", True), ("qfix | qbnb --enumerate 2", True), ("qtabu-goal --moves 5000", True),
                         ("qcontinuous --starts 2", False), ("qsdp-bound", False)]:
        solved = run(f"{chain} | qcheck --plain", stream)
        solutions, bounds = table(solved, "solution"), table(solved, "bound")
        for model in models:
            points = feasible_solutions(model, solutions)
            if exact:
                assert (model.best in [model.points[point] for point in points]) == bool(model.points), (chain, model.name)
            for bound in bounds.get(model.name, []) if model.points else []:
                gap = (float(bound["value"]) - model.best) * (1 if model.maximise else -1)
                assert gap >= 0 or close(bound["value"], model.best), (chain, model.name)


def check_distances(seeds):
    models, stream = draw_models(seeds)
    every = table(run("qtabu-goal --count 300 --moves 40000 | qcheck --plain", stream), "solution")
    for goal in ["", "--interval -1e9:1e9"]:
        apart = run(f"qtabu-goal {goal} --count 4 --min-distance 2 --moves 5000 | qhamming | qcheck --plain", stream)
        solutions, diversity = table(apart, "solution"), table(apart, "diversity")
        for model in models:
            assert set(feasible_solutions(model, every)) == set(model.points), model.name
            pairs = itertools.combinations(feasible_solutions(model, solutions), 2)
            distances = [sum(a != b for a, b in zip(*pair)) for pair in pairs]
            assert min(distances, default=2) >= 2, model.name
            assert int(diversity[model.name][0]["max"]) == max(distances, default=0), model.name


def check_exports(seeds):
    for seed in seeds:
        model = Model(seed, higher=seed % 3 == 0)
        stream = run(f"qread --plain {model.save()}")
        back = run(f"qwrite --format {['lp', 'mps', 'qplib'][seed // 3 % 3]} | qread --plain", stream)
        if model.higher:
            found = run("qtabu-goal --count 300 --moves 40000 --plain", back)
            assert set(feasible_solutions(model, table(found, "solution"))) == set(model.points), model.name
        else:
            kept = [re.sub(r"step .*|objective name=\S+", "", text) for text in (stream, back)]
            assert kept[0] == kept[1], model.name


def check_annealer(seeds):
    """The optimum of the exported QUBO, brought back, is the model's."""
    for seed in seeds:
        model = Model(seed, higher=True) if seed % 2 == 0 else Model(seed, unit=1)
        model.rows = model.rows[:1]
        model.list_feasible()
        run(f"qread {model.save()} | qreduce-slack | qcheck --plain -o penalised")
        penalties = table(open("penalised").read(), "penalty").get(model.name, [])
        assert all(row["enough"] == "yes" for row in penalties), model.name
        assert all(row["slacks"] == "0" for row in penalties if "*" in row["constraint"]), model.name
        run("qwrite --format bqm penalised | qread | qbnb --nodes 300 --plain -o solved")
        if table(open("solved").read(), "result")["stdin"][-1]["status"] != "optimal":
            continue
        back = run("qwrite --table solution solved | qread --solutions - penalised --plain")
        assert [model.points[x] for x in feasible_solutions(model, table(back, "solution"))] == [model.best], model.name


def check_studies(seeds):
    """Each scenario is the model with each of its own coefficients at an end of its range."""
    for seed in seeds:
        model = Model(seed)
        model.bounds = [(low, max(high, low + 2)) for low, high in model.bounds]
        model.list_feasible()
        if not model.points:
            continue
        stream = run(f"qread --plain {model.save()}")
        study = run("qdesign --spread 30% | qbnb | qfit-surface | qcheck --plain", stream)
        index = {name: i for i, name in enumerate(model.names)}
        factors = []
        for row in table(study, "effect")[model.name]:
            ends = [index[row["variable-i"]], index[row["variable-j"]]]
            factors.append((tuple(ends[:1] if row["i"] == row["j"] else ends), Fraction(row["low"]), Fraction(row["high"])))
        assert sorted(key for key, _, _ in factors) == sorted(key for key in model.objective if key), model.name
        assert all(low + high == 2 * model.objective[key] for key, low, high in factors), model.name
        outcomes = table(study, "outcome")[model.name]
        for row, outcome in enumerate(outcomes):
            terms = {key: ends[(bin(row & j).count("1") + (row >= len(outcomes) // 2) + 1) % 2]
                     for j, (key, *ends) in enumerate(factors)} | {(): model.objective[()]}
            best = (max if model.maximise else min)(evaluate(terms, point) for point in model.points)
            assert close(outcome["value"], best), (model.name, row)
        run("qdesign --spread 30% --random 12 | qbnb | qfit-surface | qcheck --plain", stream)


if __name__ == "__main__":
    first = int(sys.argv[2])
    globals()["check_" + sys.argv[1]](range(first, first + int(sys.argv[3])))
