#!/usr/bin/env python3
"""A second checker of formats/checked-proofs.md, in exact fractions and with no code of the kit.

    qbnb --proof --plain model.qst | check-proof.py

For each proof it prints the bound, or "infeasible". It is for small proofs, and leaves out those of studies.
"""

import itertools
import math
import sys
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

Terms = Counter  # of (i, j) with i < j, and of (0, 0) for the constant
Row = Counter  # of vertices
Bound = int | float  # minus infinity if there is no point


class Piece(NamedTuple):
    m: int
    f: Terms
    rows: list[Row]


def need(condition: bool, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def sign(literal: int) -> int:
    return -1 if literal % 2 else 1


def add(f: Terms, i: int, j: int, weight: int) -> None:
    f[(min(i, j), max(i, j)) if i != j else (0, 0)] += weight


def edges(f: Terms) -> list[tuple[int, int, int]]:
    return [(i, j, w) for (i, j), w in f.items() if i != j and w != 0]


def spread(f: Terms) -> int:
    return sum(abs(w) for _, _, w in edges(f))


def most(row: Row) -> int:
    return sum(abs(a) if v else a for v, a in row.items())


def rounded(p: Piece, scaled: int, shift: int) -> int:
    sums = [sum(w for i, j, w in edges(p.f) if v in (i, j)) for v in range(p.m)]
    step = math.gcd(*(4 * w for _, _, w in edges(p.f)), *(2 * s for s in sums)) or 1
    return (scaled >> shift) - ((scaled >> shift) - sum(p.f.values())) % step


def tied(p: Piece, ties: Iterable[tuple[int, int]]) -> Piece:
    image = [2 * v for v in range(p.m)]
    for v, literal in ties:
        need(0 <= v < p.m and 0 <= literal < 2 * p.m, "there is no such vertex")
        low, high = sorted((image[v], image[literal // 2] ^ literal % 2))
        need(low // 2 != high // 2, "the ties form a cycle")
        image = [low ^ (high ^ l) % 2 if l // 2 == high // 2 else l for l in image]
    number = {v: k for k, v in enumerate(sorted({l // 2 for l in image}))}
    out = Piece(len(number), Terms(), [Row() for _ in p.rows])
    for (i, j), w in p.f.items():
        add(out.f, number[image[i] // 2], number[image[j] // 2], sign(image[i] ^ image[j]) * w)
    for row, new in zip(p.rows, out.rows):
        for v, a in row.items():
            new[number[image[v] // 2]] += sign(image[v]) * a
    return out


def numbers(item: str) -> list[int]:
    return [int(word) for word in item.split(":")]


def lagrangian(p: Piece, factor: int, items: list[str]) -> Terms:
    f = Terms({pair: factor * w for pair, w in p.f.items()})
    for item in items:
        times, *rest = numbers(item[1:])
        need(item[0] in "kpc" and min(times, *rest) >= 0, f"{item} is no multiplier")
        need(item[0] == "p" or max(rest[item[0] == "c" :]) < 2 * p.m, "there is no such literal")
        if item[0] == "k":
            need(len(rest) % 2 == 1, "a cut is even")
            add(f, 0, 0, times * (len(rest) // 2))
            for a, b in itertools.combinations(rest, 2):
                add(f, a // 2, b // 2, times * sign(a ^ b))
            continue
        if item[0] == "c":
            row, given = p.rows[rest.pop(0)], {l // 2: sign(l) for l in reversed(rest)} | {0: 1}
            need(sum(given[v] * a if v in given else abs(a) for v, a in row.items()) < 0, "there is no conflict")
            times = -times
        first, second = ([(0, 1), (s // 2, sign(s))] if s < 2 * p.m else p.rows[s - 2 * p.m].items() for s in rest)
        for (i, a), (j, b) in itertools.product(first, second):
            add(f, i, j, times * a * b)
    return f


def termwise(f: Terms) -> tuple[int, int, Counter]:
    """T, U and the gains."""
    total, gains = f[0, 0], Counter()
    for i, j, w in edges(f):
        total += -w if i == 0 else w + max(4 * w, 0)
        gains.update({j: 2 * w} if i == 0 else {i: -2 * w, j: -2 * w})
    total += sum(max(gain, 0) for gain in gains.values())
    return total, min(total, f[0, 0] + spread(f)), gains


def matrix(p: Piece, shift: int, claim: int, diagonal: list[int], items: list[str]) -> int:
    f, claim = lagrangian(p, 1 << shift, items), claim + (p.f[0, 0] << shift)
    y = [2 * (claim - f[0, 0]) - sum(diagonal), *diagonal]
    need(len(y) == p.m, "the diagonal has the wrong length")
    s = [[Fraction(y[i] if i == j else -f[j, i]) for j in range(i + 1)] for i in range(p.m)]
    for k in range(p.m):
        need(s[k][k] > 0, "the matrix is not positive definite")
        for i in range(k + 1, p.m):
            ratio = s[i][k] / s[k][k]
            for j in range(k + 1, i + 1):
                s[i][j] -= ratio * s[j][k]
    return rounded(p, claim, shift)


def regions(p: Piece, shift: int, items: list[str]) -> int:
    left, total = lagrangian(p, 1 << shift, []), 0
    for text in ",".join(["", *items]).split(",r")[1:]:
        members, own = [0], Terms()
        for v, *pairs in map(numbers, text.split(",")):
            need(0 < v < p.m and v not in members and set(pairs[::2]) <= set(members), "a region is out of order")
            members.append(v)
            for u, w in zip(pairs[::2], pairs[1::2]):
                add(own, u, v, w)
        left.subtract(own)
        total += maximum(own, members)
    return rounded(p, left[0, 0] + total + spread(left), shift)


def maximum(f: Terms, vertices: Sequence[int]) -> int:
    points = (dict(zip(vertices, s)) for s in itertools.product([1], *[(1, -1) for v in vertices if v != 0]))
    return max(sum(w * s[i] * s[j] for (i, j), w in f.items()) for s in points)


def parts(p: Piece) -> Iterable[Piece]:
    label = list(range(p.m))
    for i, j, _ in edges(p.f):
        low, high = sorted((label[i], label[j]))
        label = [low if l == high and i != 0 else l for l in label]
    for least in sorted(set(label[1:])):
        place = {v: k for k, v in enumerate(v for v in range(p.m) if v == 0 or label[v] == least)}
        yield Piece(len(place), Terms({(place[i], place[j]): w for i, j, w in edges(p.f) if j in place}), [])


def check_follower(p: Piece, v: int, leader: int) -> None:
    weights = {i + j - v: w for i, j, w in edges(p.f) if v in (i, j)}
    toward = sign(leader) * weights.pop(leader // 2, 0)
    need(toward >= sum(map(abs, weights.values())), f"vertex {v} may lose")
    for row in p.rows:
        harmless = v != 0 and (row[v] == 0 or leader == (row[v] < 0))
        need(harmless or 2 * row[0] - most(row) >= 0, f"vertex {v} may break a row")


def bound(p: Piece, steps: deque[str], lemmas: dict[str, set[str]]) -> Bound:
    word, *items = steps.popleft().split(",")

    def below(ties: Iterable[tuple[int, int]]) -> Bound:
        return bound(tied(p, ties), steps, lemmas)

    if word[0] == "@":
        return min([p.f[0, 0] + spread(p.f), *(lemma(p, word[1:], text, lemmas) for text in lemmas.get(word[1:], ()))])
    if word == "parts":
        return p.f[0, 0] + sum(bound(part, steps, lemmas) for part in parts(p))
    if word == "enumerate":
        return maximum(p.f, range(p.m))
    if word == "regions":
        return regions(p, int(items[0]), items[1:])
    if word == "terms":
        return rounded(p, termwise(lagrangian(p, 1 << int(items[0]), items[1:]))[1], int(items[0]))
    if word == "empty":
        need(termwise(lagrangian(p, 0, items[1:]))[1] < 0, "some point may be feasible")
        return -math.inf
    if word == "matrix":
        return matrix(p, int(items[0]), numbers(items[1])[0], numbers(items[1])[1:], items[2:])
    if word == "fix":
        fixed = [int(item[1:]) for item in items if item[0] == "v"]
        total, _, gains = termwise(lagrangian(p, 1 << int(items[0]), items[1 : -len(fixed)]))
        dropped = rounded(p, total - min(abs(gains[v]) for v in fixed), int(items[0]))
        return max(dropped, below((v, gains[v] < 0) for v in fixed))
    lists = [numbers(item) for item in items]
    if word == "branch":
        return max(below([(lists[0][0], 2 * lists[0][1] + side)]) for side in (0, 1))
    if word == "group":
        row, halves = p.rows[lists[0][0]], lists[1:]
        need(len(halves) == 2 and not set(halves[0]) & set(halves[1]), "the halves overlap")
        need(most(row) < 2 * sum(min(abs(row[v]) for v in half) for half in halves), "there is no group")
        return max(below((v, row[v] < 0) for v in half) for half in halves)
    if word == "force":
        forced = [(p.rows[r], v) for r, *vertices in lists for v in vertices]
        need(all(most(row) < 2 * abs(row[v]) for row, v in forced), "a vertex is not forced")
        return below((v, row[v] < 0) for row, v in forced)
    need(word == "follow" and len({v for v, _ in lists}) == len(lists), f"{word} is no valid step")
    for v, leader in lists:
        check_follower(p, v, leader)
    return below((v, leader) for v, leader in lists)


def lemma(p: Piece, node: str, text: str, lemmas: dict[str, set[str]]) -> Bound:
    steps = deque(text.split("/"))
    try:
        found = bound(p, steps, lemmas)
        need(not steps, "steps are left over")
        return found
    except (ValueError, IndexError, RecursionError) as fault:
        sys.exit(f"refused at node {node}: {fault}")


def nearest(value: float) -> int:
    return math.floor(abs(Fraction(value)) + Fraction(1, 2)) * (-1 if value < 0 else 1)


def whole_row(terms: list[tuple[int, float]], limit: float, scale: float) -> Row:
    a, lost, size = {i + 1: nearest(c * scale) for i, c in terms}, 0.0, 0.0
    for i, c in terms:
        lost, size = lost + abs(a[i + 1] - c * scale), size + abs(c * scale)
    exact = scale == 1 and all(c == int(c) for _, c in terms) and size < 2**53
    reach = limit * scale + (0 if exact else lost + (len(terms) + 4) * 2.0**-50 * size)
    high = math.floor(max(min(reach, sum(max(q, 0) for q in a.values())), sum(min(q, 0) for q in a.values()) - 1))
    high -= high % (math.gcd(*a.values()) or 1)
    return Row({0: 2 * high - sum(a.values())} | {v: -q for v, q in a.items()})


def check(records: list[tuple[str, dict[str, str], Counter]], proof: dict[str, str]) -> str:
    def all_of(kind: str) -> list[tuple[dict[str, str], Counter]]:
        return [(fields, terms) for other, fields, terms in records if other == kind]

    root = Piece(int(all_of("problem")[0][0]["variables"]) + 1, Terms(), [])
    (objective, terms), unit = all_of("objective")[0], float(proof["unit"])
    g = 1 if objective["sense"] == "max" else -1
    rest = g * Fraction(float(objective.get("offset", 0)))
    scales = [float(word) for word in proof.get("scales", "1").split(",")]
    need(min(unit, *scales) > 0, "the unit and the scales must be above 0")
    for (i, j), c in terms.items():
        q = nearest(g * c / unit)
        q += proof.get("upwards") == "yes" and 0 < g * Fraction(c) - Fraction(unit) * q < unit
        rest += max(0, g * Fraction(c) - Fraction(unit) * q)
        for pair in (0, 0), (0, i + 1), (0, j + 1), (i + 1, j + 1):
            add(root.f, *pair, q)
    for (fields, terms), scale in zip(all_of("constraint"), itertools.chain(scales, itertools.repeat(1.0))):
        for side, limit in (1, float(fields.get("upper", "inf"))), (-1, float(fields.get("lower", "-inf"))):
            root.rows.append(whole_row([(i, side * c) for (i, _), c in sorted(terms.items())], side * limit, scale))
    lemmas: dict[str, set[str]] = {}
    for fields, _ in all_of("lemma"):
        lemmas.setdefault(fields["node"], set()).add(fields["steps"])
    found = lemma(root, proof["root"], "@" + proof["root"], lemmas)
    if found < root.f[0, 0] - spread(root.f):
        return "infeasible"
    value = g * (rest + Fraction(unit) * (int(found) // 4))
    return str(value.numerator if value.denominator == 1 else float(value))


def main() -> None:
    records: list[tuple[str, dict[str, str], Counter]] = []
    for kind, *words in (line.split() for line in sys.stdin if line.strip() and line[0] != "#"):
        if kind.isdigit():
            records[-1][2][int(kind), int(words[0])] += float(words[1])
        elif kind == "end":
            for proof in [fields for other, fields, _ in records if other == "proof" and "row" not in fields]:
                print(check(records, proof))
            records = []
        else:
            records.append((kind, dict(word.partition("=")[::2] for word in words), Counter()))


if __name__ == "__main__":
    main()
