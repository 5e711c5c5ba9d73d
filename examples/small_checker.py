#!/usr/bin/env python3
"""A checker of formats/checked-proofs.md in exact fractions. It prints the bound that each proof shows.

    qbnb --proof --no-presolve --bound lowrank --plain model.qst | small_checker.py

That is branch and bound on a model without constraints. check-proof.py adds the other steps.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, product
from math import floor, gcd

Poly = Counter  # the weight of s_i s_j at (i, j), for i < j, and the constant at (0, 0)
Term = tuple[int, int, int]  # a weight and two literals
Items = list[tuple[str, list[int]]]  # each has its letter, if any, and its numbers


def need(condition: bool) -> None:
    if not condition:
        raise ValueError("a condition does not hold")


def poly(terms: Iterable[Term]) -> Poly:
    f = Poly()
    for w, a, b in terms:
        need(min(a, b) >= 0)
        f[(min(a, b) // 2, max(a, b) // 2) if a // 2 != b // 2 else (0, 0)] += w * (-1) ** (a + b)
    return f


def scaled(f: Poly, times: int) -> list[Term]:
    return [(times * w, 2 * i, 2 * j) for (i, j), w in f.items()]


def edges(f: Poly) -> list[tuple[int, int, int]]:
    return [(i, j, w) for (i, j), w in f.items() if j != 0 and w != 0]


def most(f: Poly) -> int:
    return f[0, 0] + sum(abs(w) for _, _, w in edges(f))


def maximum(f: Poly) -> int:
    free = set(sum(f, ())) - {0}
    points = (dict(zip([0, *free], s)) for s in product([1], *[(1, -1)] * len(free)))
    return max(sum(w * s[i] * s[j] for (i, j), w in f.items()) for s in points)


def termwise(f: Poly) -> tuple[int, Counter]:
    """T and the gains."""
    gains = Counter()
    for i, j, w in edges(f):
        gains.update({i: -2 * w, j: -2 * w} if i else {j: 2 * w})
    return f[0, 0] + sum(w + max(4 * w, 0) if i else -w for i, _, w in edges(f)) + sum((+gains).values()), gains


def nearest(value: float) -> int:
    return floor(abs(Fraction(value)) + Fraction(1, 2)) * (-1 if value < 0 else 1)


class Piece:
    """Each method step_WORD takes the items of that step, and returns its bound."""

    def __init__(self, m: int, f: Poly, rows: list[Poly], lemmas: dict[str, set[str]], steps: list[str]) -> None:
        self.m, self.f, self.rows, self.lemmas, self.steps = m, f, rows, lemmas, steps

    def bound(self, m: int, f: Poly, rows: list[Poly]) -> float:
        """What the next step gives for that piece."""
        word, *texts = self.steps.pop(0).split(",")
        if word.startswith("@"):
            return min([most(f), *(self.lemma(word[1:], text, m, f, rows) for text in self.lemmas.get(word[1:], ()))])
        items = [(t[: t[0].isalpha()], [int(n) for n in t[t[0].isalpha() :].split(":") if n]) for t in texts]
        return getattr(type(self)(m, f, rows, self.lemmas, self.steps), "step_" + word)(items)

    def lemma(self, node: str, text: str, m: int, f: Poly, rows: list[Poly]) -> float:
        try:
            found = type(self)(m, f, rows, self.lemmas, steps := text.split("/")).bound(m, f, rows)
            need(not steps)
            return found
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as fault:
            sys.exit(f"refused at node {node}: {fault}")

    def tied(self, ties: Iterable[tuple[int, int]]) -> float:
        image = [2 * v for v in range(self.m)]
        for v, literal in ties:
            low, high = sorted((image[v], image[literal // 2] ^ literal % 2))
            need(min(v, literal) >= 0 and low // 2 != high // 2)
            image = [low ^ (high ^ l) % 2 if l // 2 == high // 2 else l for l in image]
        kept = sorted({l // 2 for l in image})
        image = [2 * kept.index(l // 2) + l % 2 for l in image]
        f, *rows = (poly((w, image[i], image[j]) for (i, j), w in g.items()) for g in (self.f, *self.rows))
        return self.bound(len(kept), f, rows)

    def rounded(self, bound: int, h: int) -> int:
        sums = (2 * sum(w for i, j, w in edges(self.f) if v in (i, j)) for v in range(self.m))
        d = gcd(*sums, *(4 * w for _, _, w in edges(self.f))) or 1
        return (bound >> h) - ((bound >> h) - sum(self.f.values())) % d

    def margin(self, v: int, l: int) -> int:
        """The weight between v and the literal, less the sizes of v's other weights."""
        return sum(w * (-1) ** l if i + j - v == l // 2 else -abs(w) for i, j, w in edges(self.f) if v in (i, j))

    def multiplier(self, kind: str, M: int, *literals: int) -> list[Term]:
        need(kind == "k" and M >= 0 and len(literals) % 2 == 1 and max(literals) < 2 * self.m)
        return [(M * (len(literals) // 2), 0, 0), *((M, a, b) for a, b in combinations(literals, 2))]

    def lagrangian(self, times: int, items: Items) -> Poly:
        return poly(scaled(self.f, times) + [t for kind, numbers in items for t in self.multiplier(kind, *numbers)])

    def step_branch(self, items: Items) -> float:
        [(_, (u, v))] = items
        return max(self.tied([(u, 2 * v + side)]) for side in (0, 1))

    def step_follow(self, items: Items) -> float:
        leaders = dict(numbers for _, numbers in items)
        need(len(leaders) == len(items) and all(self.margin(v, l) >= 0 for v, l in leaders.items()))
        return self.tied(leaders.items())

    def step_parts(self, items: Items) -> float:
        label, total = list(range(self.m)), self.f[0, 0]
        for i, j, _ in edges(self.f):
            label = [min(label[i], label[j]) if i and l in (label[i], label[j]) else l for l in label]
        for own in ([v for v in range(self.m) if label[v] in (0, least)] for least in sorted(set(label[1:]))):
            f = poly((w, 2 * own.index(i), 2 * own.index(j)) for i, j, w in edges(self.f) if j in own)
            total += self.bound(len(own), f, [])
        return total

    def step_enumerate(self, items: Items) -> float:
        return maximum(self.f)

    def step_terms(self, items: Items) -> float:
        f = self.lagrangian(1 << (h := items[0][1][0]), items[1:])
        return self.rounded(min(termwise(f)[0], most(f)), h)

    def step_matrix(self, items: Items) -> float:
        (_, (h,)), (_, (B, *Y)), *multipliers = items
        f, claim = self.lagrangian(1 << h, multipliers), B + (self.f[0, 0] << h)
        Y = [2 * (claim - f[0, 0]) - sum(Y), *Y]
        S = [[Fraction(Y[i] if i == j else -f[min(i, j), max(i, j)]) for j in range(self.m)] for i in range(self.m)]
        while S:
            need(len(Y) == self.m and S[0][0] > 0)
            S = [[a - line[0] * b / S[0][0] for a, b in zip(line[1:], S[0][1:])] for line in S[1:]]
        return self.rounded(claim, h)

    @staticmethod
    def root_rows(constraints: list[dict], proof: dict) -> list[Poly]:
        """A bound without them is still one."""
        return []


def check(kind: type[Piece], records: dict[str, list[dict]], proof: dict) -> str:
    objective, unit, lemmas, terms = records["objective"][0], Fraction(float(proof["unit"])), {}, []
    g = 1 if objective["sense"] == "max" else -1
    rest = g * Fraction(float(objective.get("offset", 0)))
    need(unit > 0)
    for (u, v), c in objective["terms"].items():
        q = nearest(g * c / float(unit))
        q += proof.get("upwards") == "yes" and 0 < g * Fraction(c) - unit * q < unit
        rest += max(0, g * Fraction(c) - unit * q)
        terms += [(q, a, b) for a in (0, 2 * u) for b in (0, 2 * v)]
    for fields in records.get("lemma", []):
        lemmas.setdefault(fields["node"], set()).add(fields["steps"])
    m, f = int(records["problem"][0]["variables"]) + 1, poly(terms)
    rows = kind.root_rows(records.get("constraint", []), proof)
    found = kind(m, f, rows, lemmas, ["@" + proof["root"]]).bound(m, f, rows)
    if found < 2 * f[0, 0] - most(f):
        return "infeasible"
    value = g * (rest + unit * (found // 4))
    return str(value.numerator if value.denominator == 1 else float(value))


def main(kind: type[Piece] = Piece) -> None:
    records, terms = {}, Counter()
    for first, *words in (line.split() for line in sys.stdin if line.strip() and line[0] != "#"):
        if first.isdigit():
            terms[int(first) + 1, int(words[0]) + 1] += float(words[1])
        elif first == "end":
            for proof in (fields for fields in records.get("proof", []) if "row" not in fields):
                print(check(kind, records, proof))
            records = {}
        else:
            terms = Counter()
            records.setdefault(first, []).append(dict(w.partition("=")[::2] for w in words) | {"terms": terms})


if __name__ == "__main__":
    main()
