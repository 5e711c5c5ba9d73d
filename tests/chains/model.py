"""Small random models, and the truth about them by enumeration in exact fractions."""

from fractions import Fraction

KINDS = ["whole", "whole", "whole", "decimal", "real", "huge"]


def coefficient(kind, random):
    if kind == "whole":
        return random.randint(-20, 20)
    if kind == "decimal":
        return random.randint(-30, 30) / 10
    if kind == "huge" and random.random() < 0.08:
        return -(10.0 ** random.choice([9, 13, 17]))
    if kind == "huge":
        return random.randint(-300, 300) / 100 + 0.005
    return random.uniform(-1, 1)


def random_row(n, random):
    """Returns the limits and the terms. Those with decimals have limits that no sum lies near."""
    members = random.sample(range(n), random.randint(min(n, 2), n))
    kind = random.choice(["one-hot", "count", "conflict", "knapsack", "cover", "range", "decimal"])
    if kind in ("one-hot", "conflict"):
        return (1 if kind == "one-hot" else "-inf", 1, [(i, 1) for i in members[:4]])
    if kind == "count":
        return (len(members) // 2, len(members) // 2, [(i, 1) for i in members])
    terms = [(i, random.randint(-9 if kind == "range" else 1, 20)) for i in members]
    limit = round(sum(a for _, a in terms) * random.choice([0.1, 0.5, 0.9]))
    if kind == "decimal":
        return ("-inf", limit / 10 + 0.05, [(i, a / 10) for i, a in terms])
    return ("-inf" if kind == "knapsack" else limit - 2, "inf" if kind == "cover" else limit, terms)


def random_stream(random, kinds):
    kind, sense = random.choice(kinds), random.choice(["min", "max"])
    n = random.choice([1, 5, 8, 9, 10, 10, 11])
    constrained = random.random() < 0.4
    boundary = random.choice([0, n // 2])
    density = random.choice([0, 0.4, 1] if constrained else [0.6, 1])
    terms = {}
    for i in range(n):
        for j in range(i, n):
            if i == j or ((i < boundary) == (j < boundary) and random.random() < density):
                terms[i, j] = coefficient(kind, random) * (1 if sense == "max" else -1)
    if kind == "whole" and random.random() < 0.5:
        terms = {(i, j): -2 * abs(q) * (1 if sense == "max" else -1)
                 for (i, j), q in terms.items() if i < j}
        for (i, j), q in list(terms.items()):
            for end in (i, j):
                terms[end, end] = terms.get((end, end), 0) - q // 2
    offset = 0.5 if kind == "huge" else random.choice([0, coefficient(kind, random)])
    lines = ["qst 1", f"problem name=trial variables={n}",
             f"objective sense={sense} offset={offset!r} terms={len(terms)}"]
    lines += [f"{i} {j} {q!r}" for (i, j), q in terms.items()]
    for k in range(random.randint(1, 3) if constrained else 0):
        lower, upper, row = random_row(n, random)
        lines.append(f"constraint name=r{k} lower={lower} upper={upper} terms={len(row)}")
        lines += [f"{i} {i} {a!r}" for i, a in row]
    return "\n".join(lines + ["end", ""]), kind


def split_problems(stream):
    return [text + "\nend\n" for text in stream.split("\nend\n")[:-1]]


def exact(word):
    return Fraction(float(word))


class Problem:
    """The first objective, the rows and the records of a problem, and every feasible point."""

    known = {}

    def __init__(self, text):
        self.records, forms, model = [], [], []
        for line in text.splitlines():
            kind, *words = line.split()
            if kind.isdigit():
                forms[-1][1].append((int(kind), int(words[0]), exact(words[1])))
            else:
                fields = dict(word.split("=", 1) for word in words if "=" in word)
                self.records.append((kind, fields))
                if kind in ("objective", "constraint"):
                    forms.append((fields, []))
            if kind.isdigit() or kind in ("problem", "objective", "constraint"):
                model.append(line)
        self.n = int(self.of("problem")[0]["variables"])
        self.head, self.terms = forms[0]
        self.rows = forms[1:]
        self.sign = 1 if self.head["sense"] == "max" else -1
        key = "\n".join(model)
        if key not in self.known:
            self.known[key] = self.enumerate()
        self.values = self.known[key]
        self.best = max(self.values.values(), key=lambda v: self.sign * v, default=None)

    def of(self, kind):
        return [fields for other, fields in self.records if other == kind]

    def table(self, terms, offset):
        """The value at every point, by doubling; bit i of the position is variable i."""
        scale = max([offset.denominator] + [q.denominator for _, _, q in terms])
        sums = [int(offset * scale)]
        for j in range(self.n):
            column = {i: int(q * scale) for i, other, q in terms if other == j}
            gains = [column.get(j, 0)]
            for i in range(j):
                gains += [gain + column.get(i, 0) for gain in gains]
            sums += [value + gain for value, gain in zip(sums, gains)]
        return sums, scale

    def enumerate(self):
        points = range(1 << self.n)
        for fields, terms in self.rows:
            sums, scale = self.table(terms, Fraction(0))
            lower, upper = float(fields["lower"]) * scale, float(fields["upper"]) * scale
            points = [x for x in points if lower <= sums[x] <= upper]
        sums, scale = self.table(self.terms, exact(self.head.get("offset", 0)))
        return {format(x, f"0{self.n}b")[::-1]: Fraction(sums[x], scale) for x in points}

    def is_optimal(self, value):
        """Reals may miss by a billionth of the optimum, however large the other terms are."""
        whole = all(q.denominator == 1 for _, _, q in self.terms)
        miss = abs(value - self.best)
        return miss == 0 if whole and self.best.denominator == 1 else miss <= 1e-9 * max(abs(self.best), 1)

    def allows(self, bound):
        return self.best is None or self.sign * (bound - self.best) >= 0
