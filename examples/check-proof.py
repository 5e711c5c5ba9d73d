#!/usr/bin/env python3
"""qbnb --proof --plain | check-proof.py: prints the bound that each small proof shows, or "infeasible".

It follows formats/checked-proofs.md in exact fractions, with no code of the kit.
"""

import sys
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations, product
from math import floor, gcd, inf, isqrt

Poly = Counter  # the weight of s_i s_j at (i, j), for i < j, and the constant at (0, 0)
Piece = tuple[int, Poly, list[Poly]]  # m, F and the rows


def need(condition: bool) -> None:
    if not condition:
        raise ValueError("a condition does not hold")


def poly(terms: Iterable[tuple[int, int, int]], times: int = 1, f: Poly | None = None) -> Poly:
    """Adds terms, each a weight and two literals, to a multiple of f."""
    out = Poly({pair: times * w for pair, w in (f or {}).items()})
    for w, a, b in terms:
        need(min(a, b) >= 0)
        out[(min(a, b) // 2, max(a, b) // 2) if a // 2 != b // 2 else (0, 0)] += w * (-1) ** (a + b)
    return out


def edges(f: Poly) -> list[tuple[int, int, int]]:
    return [(i, j, w) for (i, j), w in f.items() if j != 0 and w != 0]


def most(f: Poly) -> int:
    return f[0, 0] + sum(abs(w) for _, _, w in edges(f))


def toward(f: Poly, v: int, literal: int) -> int:
    """The weight between v and a literal, less the sizes of v's other weights."""
    return sum(w * (-1) ** literal if i + j - v == literal // 2 else -abs(w) for i, j, w in edges(f) if v in (i, j))


def locks(rows: list[Poly], l: int) -> int:
    return sum(most(row) > 2 * row[0, 0] and row[0, l // 2] * (-1) ** l < 0 for row in rows)


def mapped(p: Piece, image: list[int]) -> tuple[Poly, list[Poly]]:
    f, *rows = (poly((w, image[i], image[j]) for (i, j), w in g.items()) for g in (p[1], *p[2]))
    return f, rows


def tied(p: Piece, ties: Iterable[tuple[int, int]]) -> Piece:
    image = [2 * v for v in range(p[0])]
    for v, literal in ties:
        low, high = sorted((image[v], image[literal // 2] ^ literal % 2))
        need(min(v, literal) >= 0 and low // 2 != high // 2)
        image = [low ^ (high ^ l) % 2 if l // 2 == high // 2 else l for l in image]
    kept = sorted({l // 2 for l in image})
    return len(kept), *mapped(p, [2 * kept.index(l // 2) + l % 2 for l in image])


def rounded(f: Poly, scaled: int, h: int) -> int:
    sums = (2 * sum(w for i, j, w in edges(f) if v in (i, j)) for v in set(sum(f, ())))
    return (scaled >> h) - ((scaled >> h) - sum(f.values())) % (gcd(*sums, *(4 * w for _, _, w in edges(f))) or 1)


def maximum(f: Poly) -> int:
    free = set(sum(f, ())) - {0}
    points = (dict(zip([0, *free], s)) for s in product([1], *[(1, -1)] * len(free)))
    return max(sum(w * s[i] * s[j] for (i, j), w in f.items()) for s in points)


def lagrangian(p: Piece, times: int, items: list[tuple[str, list[int]]]) -> Poly:
    (m, f, rows), terms = p, []
    for kind, (M, *rest) in (item for item in items if item[0] != "v"):
        need(M >= 0 and (kind == "p" or max(rest[kind == "c" :]) < 2 * m))
        if kind == "k":
            need(len(rest) % 2 == 1)
            terms += [(M * (len(rest) // 2), 0, 0), *((M, a, b) for a, b in combinations(rest, 2))]
            continue
        if kind == "c":
            row, given, M = rows[rest.pop(0)], {l // 2: (-1) ** l for l in reversed(rest)} | {0: 1}, -M
            need(sum(given[v] * a if v in given else abs(a) for (_, v), a in row.items()) < 0)
        one, two = (poly([(1, 0, 0), (1, 0, s)]) if s < 2 * m else rows[s - 2 * m] for s in rest)
        terms += [(M * a * b, 2 * u, 2 * v) for (_, u), a in one.items() for (_, v), b in two.items()]
    return poly(terms, times, f)


def termwise(f: Poly) -> tuple[int, int, Counter]:
    """T, U and the gains."""
    gains = Counter()
    for i, j, w in edges(f):
        gains.update({i: -2 * w, j: -2 * w} if i else {j: 2 * w})
    total = f[0, 0] + sum(w + max(4 * w, 0) if i else -w for i, _, w in edges(f)) + sum((+gains).values())
    return total, min(total, most(f)), gains


def search(p: Piece, h: int, moves: list[tuple[str, list[int]]]) -> tuple[float, list[int] | None]:
    """The bound on what it drops, and the literals that it leaves fixed, if it leaves a piece."""
    fixed, untried, flows, prices, dropped = [], [], Counter(), {}, -inf
    for move, items in moves:
        need(fixed is not None and move in "znytefdvba" and all(0 <= l < 2 * p[0] for l in items * (move in "fdvba")))
        if move in "zn":
            flows = Counter({(i, j): 2 * min(w, 0) * (move == "n") for i, j, w in edges(p[1])})
        for v, T in zip(items[1::2], items[2::2]) if move == "t" else ():
            pair = (min(v, items[0]), max(v, items[0]))
            need(abs(T) <= 2 * abs(p[1][pair]))
            flows[pair] = -T if v < items[0] and p[1][pair] > 0 else T
        if move == "y":
            need(items[1] >= 0)
            prices[items[0]] = items[1]
        for k, l in enumerate([0] if move == "e" else items if move in "fdvba" else []):
            value = {l // 2: l % 2 for l in fixed} | {0: 0}
            f, rows = mapped(p, [value.get(v, 2 * v) for v in range(p[0])])
            pulls = [(-flows[i, j], i, j, w) for i, j, w in edges(f) if i]
            pulls += [(-pull if w > 0 else pull, j, i, w) for pull, i, j, w in pulls]
            linear = poly(t for pull, v, _, w in pulls for t in ((abs(w), 0, 0), (pull, 0, 2 * v)))
            linear.update({pair: 2 * w for pair, w in f.items() if pair[0] == 0})
            if k == 0:
                priced = [(M * a, 0, 2 * v) for r, M in prices.items() for (_, v), a in rows[r].items()]
                first = poly(priced * (len(value) < p[0]), 1 << h, linear)
            if move == "e":
                dropped = max(dropped, most(first) if all(most(row) >= 0 for row in rows) else -inf)
                fixed = untried.pop() if untried else None
            elif not (move == "a" and l in [0, *fixed]):
                need(l // 2 not in value and (move != "d" or toward(f, l // 2, l % 2) >= 0 == locks(rows, l)))
                need(move != "f" or any(max(most(row), 0) < 2 * row[0, l // 2] * (-1) ** l for row in rows))
                dropped = max(dropped, most(first) - 2 * max(first[0, l // 2] * (-1) ** l, 0) if move == "v" else -inf)
                untried += [[*fixed, l ^ 1]] * (move == "b")
                for x in (new := [l]) if move == "a" else ():
                    need(linear[0, x // 2] * (-1) ** x >= 0 == locks(rows, x) and x ^ 1 not in new)
                    pushes = {u: 2 * w * (-1) ** x - pull for pull, u, v, w in pulls if v == x // 2}
                    new += {2 * u + (push < 0) for u, push in pushes.items() if push} - set(new)
                fixed = fixed + (new if move == "a" else [l])
    need(not untried)
    return rounded(p[1], dropped, h + 1) if dropped > -inf else -inf, fixed


def penalties(p: Piece, items: list[list[int]]) -> tuple[float, Piece]:
    (m, f, _), rows, lines, slacks, sides = p, [], [[] for _ in range(p[0])], [], []
    for r, (Q, T, D, k, *rest) in enumerate(items):
        terms, a = list(zip(rest[::2], rest[1::2], strict=True)), rest[1::2]
        need(abs(T) < Q and len(dict(terms)) == len(a) >= k >= 0 and min(rest[::2], default=1) > 0)
        need(all(abs(a[i]) <= sum(map(abs, a[:i])) + 1 for i in range(k)))
        twice = [(0, sum(a) - 2 * D), *terms]
        f = poly([(Q * x * y, 2 * u, 2 * v) for (u, x), (v, y) in combinations(twice, 2)], 1, f)
        f = poly([(Q * sum(x * x for _, x in twice) // 2, 0, 0), *((T * x, 0, 2 * v) for v, x in twice)], 1, f)
        for g in 1, -1:
            rows.append(whole_row([(v, g * x) for v, x in terms[k:]], g * D - sum(min(g * x, 0) for x in a[:k]), 1))
            sides.append((Q - abs(T), sum(map(abs, a[:k])) + 1))
        slacks += rest[: 2 * k : 2]
        for v, x in terms:
            lines[v].append(r if (Q, T, k, x, D * D) == (items[0][0], 0, 0, D, 1) else -1)
    need(all(len(lines[v]) == 1 and not any(v in (i, j) for i, j, _ in edges(f)) for v in slacks))
    n, dropped = isqrt(m - 1), -inf

    def fills(v: int) -> bool:
        pairs = [(lines[i + j - v], w) for i, j, w in edges(f) if i and v in (i, j)]
        worst = [max([0, *(-2 * w for own, w in pairs if r in own and not {*own} & {*lines[v]})]) for r in range(2 * n)]
        return sum(w for _, w in pairs) - f[0, v] + min(sum(worst[:n]), sum(worst[n:])) <= 2 * items[0][0]

    grid = len(items) == 2 * n and sorted(lines[1:]) == [[a, n + b] for a in range(n) for b in range(n)]
    if not (grid and all(toward(f, v, 1) >= 0 and fills(v) for v in range(1, m))):
        for r, (row, (step, reach)) in enumerate(zip(rows, sides)):
            both = most(rows[r ^ 1]) > 2 * rows[r ^ 1][0, 0]
            mends = (locks(rows, 2 * v + (a < 0)) <= both and -toward(f, v, a < 0) < step and both * abs(a) <= reach
                     for _, v, a in edges(row))
            if most(row) > 2 * row[0, 0] and not (most(row) >= 0 and all(mends)):
                dropped = max(dropped, rounded(f, termwise(f)[1], 0) - 2 * step)
    return dropped, (m, f, rows)


def tie_loss(left: Poly, regions: list[Poly], v: int, l: int) -> int:
    pair, broken = (min(v, l // 2), max(v, l // 2)), {v: l ^ 1}
    held = (poly((w, broken.get(i, 2 * i), broken.get(j, 2 * j)) for (i, j), w in g.items()) for g in regions)
    return max(2 * left[pair] * (-1) ** l, 0) + sum(maximum(g) - maximum(b) for g, b in zip(regions, held) if g[pair])


def bound(p: Piece, steps: list[str], lemmas: dict[str, set[str]]) -> float:
    (m, f, rows), (word, *texts) = p, steps.pop(0).split(",")
    items = [(t[: t[0].isalpha()], [int(n) for n in t[t[0].isalpha() :].split(":") if n]) for t in texts]
    lists, h = [numbers for _, numbers in items], items[0][1][0] if items else 0

    def below(ties: Iterable[tuple[int, int]]) -> float:
        return bound(tied(p, ties), steps, lemmas)

    if word[0] == "@":
        return min([most(f), *(lemma(p, word[1:], text, lemmas) for text in lemmas.get(word[1:], ()))])
    if word == "branch":
        return max(below([(h, 2 * lists[0][1] + side)]) for side in (0, 1))
    if word == "group":
        need(len(lists) == 3 and not {*lists[1]} & {*lists[2]})
        need(most(rows[h]) < 2 * sum(min(abs(rows[h][0, v]) for v in half) for half in lists[1:]))
        return max(below((v, rows[h][0, v] < 0) for v in half) for half in lists[1:])
    if word == "force":
        need(all(most(rows[r]) < 2 * abs(rows[r][0, v]) for r, *forced in lists for v in forced))
        return below((v, rows[r][0, v] < 0) for r, *forced in lists for v in forced)
    if word == "follow":
        need(len(dict(lists)) == len(lists) and all(toward(f, v, l) >= 0 for v, l in lists))
        for row in (row for row in rows if most(row) > 2 * row[0, 0]):
            need(all(v != 0 and (row[0, v] == 0 or l == (row[0, v] < 0)) for v, l in lists))
        return below(lists)
    if word == "search":
        dropped, fixed = search(p, h, items[1:])
        return dropped if fixed is None else max(dropped, below((l // 2, l % 2) for l in fixed))
    if word == "penalties":
        dropped, p = penalties(p, lists)
        return max(dropped, below([]))
    if word == "parts":
        label, total = list(range(m)), f[0, 0]
        for i, j, _ in edges(f):
            label = [min(label[i], label[j]) if i and l in (label[i], label[j]) else l for l in label]
        for own in ([v for v in range(m) if label[v] in (0, least)] for least in sorted(set(label[1:]))):
            part = poly((w, 2 * own.index(i), 2 * own.index(j)) for i, j, w in edges(f) if j in own)
            total += bound((len(own), part, []), steps, lemmas)
        return total
    if word == "enumerate":
        return maximum(f)
    if word in ("regions", "tie"):
        regions, ties = [], [numbers for kind, numbers in items if kind == "t" and word == "tie"]
        for kind, (v, *pairs) in items[1 : len(items) - len(ties)]:
            regions += [([0], [])] * (kind == "r")
            need(kind in "r" and v not in regions[-1][0] and {*pairs[::2]} <= {*regions[-1][0]})
            regions[-1][0].append(v)
            regions[-1][1].extend((w, 2 * u, 2 * v) for u, w in zip(pairs[::2], pairs[1::2]))
        left = poly([(-w, a, b) for _, terms in regions for w, a, b in terms], 1 << h, f)
        own = [poly(terms) for _, terms in regions]
        T = most(left) + sum(map(maximum, own))
        if word == "regions":
            return rounded(f, T, h)
        return max(rounded(f, T - min(tie_loss(left, own, v, l) for v, l in ties), h), below(ties))
    total = lagrangian(p, (word != "empty") << h, items[1 + (word == "matrix") :])
    if word == "matrix":
        claim = lists[1][0] + (f[0, 0] << h)
        y = [2 * (claim - total[0, 0]) - sum(lists[1][1:]), *lists[1][1:]]
        s = [[Fraction(y[i] if i == j else -total[min(i, j), max(i, j)]) for j in range(m)] for i in range(m)]
        while s:
            need(len(y) == m and s[0][0] > 0)
            s = [[a - line[0] * b / s[0][0] for a, b in zip(line[1:], s[0][1:])] for line in s[1:]]
        return rounded(f, claim, h)
    T, U, gains = termwise(total)
    if word == "fix":
        fixed = [numbers[0] for kind, numbers in items if kind == "v"]
        return max(rounded(f, T - min(abs(gains[v]) for v in fixed), h), below((v, gains[v] < 0) for v in fixed))
    need(word == "terms" or word == "empty" and U < 0)
    return rounded(f, U, h) if word == "terms" else -inf


def lemma(p: Piece, node: str, text: str, lemmas: dict[str, set[str]]) -> float:
    try:
        found = bound(p, steps := text.split("/"), lemmas)
        need(not steps)
        return found
    except (ValueError, IndexError, RecursionError) as fault:
        sys.exit(f"refused at node {node}: {fault}")


def nearest(value: float) -> int:
    return floor(abs(Fraction(value)) + Fraction(1, 2)) * (-1 if value < 0 else 1)


def whole_row(terms: list[tuple[int, float]], limit: float, t: float) -> Poly:
    a, lost, size = [nearest(c * t) for _, c in terms], 0.0, 0.0
    for whole, (_, c) in zip(a, terms):
        lost, size = lost + abs(whole - c * t), size + abs(c * t)
    e = 0 if t == 1 and lost == 0 and size < 2**53 else lost + (len(a) + 4) * 2.0**-50 * size + 2.0**-1022
    H = floor(max(min(limit * t + e, sum(max(x, 0) for x in a)), sum(min(x, 0) for x in a) - 1))
    return poly([(2 * (H - H % (gcd(*a) or 1)) - sum(a), 0, 0), *((-x, 0, 2 * v) for x, (v, _) in zip(a, terms))])


def check(records: dict[str, list[dict]], proof: dict[str, str]) -> str:
    objective, unit, lemmas, terms, rows = records["objective"][0], float(proof["unit"]), {}, [], []
    g, scales = 1 if objective["sense"] == "max" else -1, [float(t) for t in proof.get("scales", "1").split(",")]
    need(min(unit, *scales) > 0)
    rest = g * Fraction(float(objective.get("offset", 0)))
    for (u, v), c in objective["terms"].items():
        q = nearest(g * c / unit)
        q += proof.get("upwards") == "yes" and 0 < g * Fraction(c) - Fraction(unit) * q < unit
        rest += max(0, g * Fraction(c) - Fraction(unit) * q)
        terms += [(q, a, b) for a in (0, 2 * u) for b in (0, 2 * v)]
    for row, t in zip(records.get("constraint", []), scales + [1] * len(records.get("constraint", []))):
        for side, limit in (1, float(row.get("upper", inf))), (-1, float(row.get("lower", -inf))):
            rows.append(whole_row([(v, side * c) for (v, _), c in sorted(row["terms"].items())], side * limit, t))
    for fields in records.get("lemma", []):
        lemmas.setdefault(fields["node"], set()).add(fields["steps"])
    f = poly(terms)
    found = lemma((int(records["problem"][0]["variables"]) + 1, f, rows), proof["root"], "@" + proof["root"], lemmas)
    if found < 2 * f[0, 0] - most(f):
        return "infeasible"
    value = g * (rest + Fraction(unit) * (found // 4))
    return str(value.numerator if value.denominator == 1 else float(value))


def main() -> None:
    records, terms = {}, Counter()
    for kind, *words in (line.split() for line in sys.stdin if line.strip() and line[0] != "#"):
        if kind.isdigit():
            terms[int(kind) + 1, int(words[0]) + 1] += float(words[1])
        elif kind == "end":
            for proof in (fields for fields in records.get("proof", []) if "row" not in fields):
                print(check(records, proof))
            records = {}
        else:
            terms = Counter()
            records.setdefault(kind, []).append(dict(w.partition("=")[::2] for w in words) | {"terms": terms})


if __name__ == "__main__":
    main()
