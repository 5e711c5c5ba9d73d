#!/usr/bin/env python3
"""Adds the other steps of formats/checked-proofs.md to small_checker.py: rows, presolve and regions.

    qbnb --proof --plain model.qst | check-proof.py

For each proof it prints the bound, or "infeasible". It is for small proofs, and leaves out those of studies.
"""

from collections import Counter
from itertools import chain, combinations, repeat
from math import floor, gcd, inf, isqrt

import small_checker
from small_checker import Items, Poly, Term, edges, maximum, most, nearest, need, poly, scaled, termwise


def can_break(row: Poly) -> bool:
    return most(row) > 2 * row[0, 0]


def with_fixed(f: Poly, images: dict[int, int]) -> Poly:
    return poly((w, images.get(i, 2 * i), images.get(j, 2 * j)) for (i, j), w in f.items())


def whole_row(terms: list[tuple[int, float]], limit: float, t: float) -> Poly:
    a, lost, size = [nearest(c * t) for _, c in terms], 0.0, 0.0
    for whole, (_, c) in zip(a, terms):
        lost, size = lost + abs(whole - c * t), size + abs(c * t)
    need(t > 0)
    e = 0 if t == 1 and lost == 0 and size < 2**53 else lost + (len(a) + 4) * 2.0**-50 * size + 2.0**-1022
    H = floor(max(min(limit * t + e, sum(max(x, 0) for x in a)), sum(min(x, 0) for x in a) - 1))
    return poly([(2 * (H - H % (gcd(*a) or 1)) - sum(a), 0, 0), *((-x, 0, 2 * v) for x, (v, _) in zip(a, terms))])


class Piece(small_checker.Piece):
    @staticmethod
    def root_rows(constraints: list[dict], proof: dict) -> list[Poly]:
        scales = chain(map(float, proof.get("scales", "1").split(",")), repeat(1))
        return [
            whole_row([(v, g * c) for (v, _), c in sorted(row["terms"].items())], g * float(row.get(key, g * inf)), t)
            for row, t in zip(constraints, scales)
            for g, key in ((1, "upper"), (-1, "lower"))
        ]

    def locks(self, l: int) -> int:
        return sum(can_break(row) and row[0, l // 2] * (-1) ** l < 0 for row in self.rows)

    def multiplier(self, kind: str, M: int, *slacks: int) -> list[Term]:
        if kind == "k":
            return super().multiplier(kind, M, *slacks)
        need(kind in ("p", "c") and M >= 0)
        if kind == "c":
            (r, *slacks), M = slacks, -M
            given = {l // 2: l % 2 for l in reversed(slacks)} | {0: 0}
            need(max(slacks) < 2 * self.m and most(with_fixed(self.rows[r], given)) < 0)
        one, two = (poly([(1, 0, 0), (1, 0, p)]) if p < 2 * self.m else self.rows[p - 2 * self.m] for p in slacks)
        return [(M * a * b, 2 * u, 2 * v) for (_, u), a in one.items() for (_, v), b in two.items()]

    def step_follow(self, items: Items) -> float:
        for row in filter(can_break, self.rows):
            need(all(v != 0 and (row[0, v] == 0 or l == (row[0, v] < 0)) for _, (v, l) in items))
        return super().step_follow(items)

    def step_group(self, items: Items) -> float:
        (_, (r,)), (_, first), (_, second) = items
        row = self.rows[r]
        need(not {*first} & {*second})
        need(most(row) < 2 * sum(min(abs(row[0, v]) for v in half) for half in (first, second)))
        return max(self.tied((v, row[0, v] < 0) for v in half) for half in (first, second))

    def step_force(self, items: Items) -> float:
        forced = [(self.rows[r], v) for _, (r, *vertices) in items for v in vertices]
        need(all(most(row) < 2 * abs(row[0, v]) for row, v in forced))
        return self.tied((v, row[0, v] < 0) for row, v in forced)

    def step_fix(self, items: Items) -> float:
        h, fixed = items[0][1][0], [numbers[0] for kind, numbers in items if kind == "v"]
        T, gains = termwise(self.lagrangian(1 << h, items[1 : -len(fixed)]))
        dropped = self.rounded(T - min(abs(gains[v]) for v in fixed), h)
        return max(dropped, self.tied((v, gains[v] < 0) for v in fixed))

    def step_empty(self, items: Items) -> float:
        f = self.lagrangian(0, items[1:])
        need(min(termwise(f)[0], most(f)) < 0)
        return -inf

    def step_relax(self, items: Items) -> float:
        return self.bound(self.m, self.lagrangian(1, items), [])

    def step_packing(self, items: Items) -> float:
        [(_, (B, *order))] = items
        need(sorted(order) == [*range(1, self.m)] and all(w < 0 for i, _, w in edges(self.f) if i))
        pairs = ((most(row), a, b) for row in self.rows for a, b in combinations(edges(row), 2))
        conflicts = [{u, v} for top, (_, u, a), (_, v, b) in pairs if max(a, b) < 0 and top < -2 * (a + b)]
        sets = [{0}]
        for v in order:
            sets += [on | {v} for on in sets if not any(pair <= on | {v} for pair in conflicts)]
        need(all(sum(w if (i in on) == (j in on) else -w for (i, j), w in self.f.items()) <= B for on in sets))
        return B

    def split(self, h: int, items: Items) -> tuple[int, Poly, list[Poly]]:
        """R, what the regions leave, and the regions."""
        members, regions = [], []
        for kind, (v, *pairs) in items:
            if kind == "r":
                members, regions = [0], [*regions, []]
            need(kind in "r" and v not in members and {*pairs[::2]} <= {*members})
            members.append(v)
            regions[-1] += [(w, 2 * u, 2 * v) for u, w in zip(pairs[::2], pairs[1::2])]
        left = poly(scaled(self.f, 1 << h) + [(-w, a, b) for w, a, b in chain(*regions)])
        return most(left) + sum(maximum(poly(terms)) for terms in regions), left, [poly(terms) for terms in regions]

    def step_regions(self, items: Items) -> float:
        return self.rounded(self.split(h := items[0][1][0], items[1:])[0], h)

    def step_tie(self, items: Items) -> float:
        h, ties, losses = items[0][1][0], [numbers for kind, numbers in items if kind == "t"], []
        R, left, regions = self.split(h, items[1 : -len(ties)])
        for v, l in ties:
            pair = (min(v, l // 2), max(v, l // 2))
            within = sum(maximum(f) - maximum(with_fixed(f, {v: l ^ 1})) for f in regions if f[pair])
            losses.append(within + max(2 * left[pair] * (-1) ** l, 0))
        return max(self.rounded(R - min(losses), h), self.tied(ties))

    def step_search(self, items: Items) -> float:
        search = Search(self, h := items[0][1][0])
        for move, numbers in items[1:]:
            search.take(move, numbers)
        need(not search.untried)
        dropped = self.rounded(search.dropped, h + 1) if search.dropped > -inf else -inf
        return dropped if search.ended else max(dropped, self.tied((l // 2, l % 2) for l in search.fixed))

    def step_penalties(self, items: Items) -> float:
        terms, rows, sides, slacks, lines = scaled(self.f, 1), [], [], [], [[] for _ in range(self.m)]
        for r, (_, (Q, T, D, k, *rest)) in enumerate(items):
            vertices, a = rest[::2], rest[1::2]
            need(abs(T) < Q and len({*vertices}) == len(vertices) == len(a) >= k >= 0 and 0 not in vertices)
            need(all(abs(a[i]) <= sum(map(abs, a[:i])) + 1 for i in range(k)))
            twice = [(0, sum(a) - 2 * D), *zip(vertices, a)]  # 2 d, in spins
            terms += [(Q * x * y, 2 * u, 2 * v) for (u, x), (v, y) in combinations(twice, 2)]
            terms += [(Q * sum(x * x for _, x in twice) // 2, 0, 0), *((T * x, 0, 2 * v) for v, x in twice)]
            for g in 1, -1:
                limit = g * D - sum(min(g * x, 0) for x in a[:k])
                rows.append(whole_row([(v, g * x) for v, x in twice[1 + k :]], limit, 1))
                sides.append((2 * (Q - abs(T)), sum(map(abs, a[:k])) + 1))
            slacks += vertices[:k]
            for v, x in twice[1:]:
                lines[v].append(r if (Q, T, k, x, abs(D)) == (items[0][1][0], 0, 0, D, 1) else -1)
        new = Piece(self.m, poly(terms), rows, self.lemmas, self.steps)
        need(all(len(lines[v]) == 1 and not any(v in (i, j) for i, j, _ in edges(new.f)) for v in slacks))
        steps = [step for r, (step, reach) in enumerate(sides) if not new.is_mended(r, step, reach)]
        if not steps or new.is_permutation(lines, items[0][1][0]):
            return self.bound(new.m, new.f, rows)
        return max(new.step_terms([("", [0])]) - min(steps), self.bound(new.m, new.f, rows))

    def is_mended(self, r: int, step: int, reach: int) -> bool:
        row, two_sided = self.rows[r], can_break(self.rows[r ^ 1])
        return not can_break(row) or most(row) >= 0 and all(
            self.locks(2 * v + (a < 0)) <= two_sided
            and -2 * self.margin(v, a < 0) < step
            and (abs(a) <= reach or not two_sided)
            for _, v, a in edges(row)
        )

    def is_permutation(self, lines: list[list[int]], Q: int) -> bool:
        """`lines` has the items of each vertex, with -1 for one that is not of the right form."""
        n = isqrt(self.m - 1)

        def L(v: int) -> int:
            pairs = [(lines[i + j - v], w) for i, j, w in edges(self.f) if i and v in (i, j)]
            apart = [(own, w) for own, w in pairs if not {*own} & {*lines[v]}]
            worst = [max([0, *(-2 * w for own, w in apart if r in own)]) for r in range(2 * n)]
            return sum(w for _, w in pairs) - self.f[0, v] + min(sum(worst[:n]), sum(worst[n:]))

        grid = len(self.rows) == 4 * n and sorted(lines[1:]) == [[a, n + b] for a in range(n) for b in range(n)]
        return grid and all(self.margin(v, 1) >= 0 and L(v) <= 2 * Q for v in range(1, self.m))


class Search:
    def __init__(self, piece: Piece, h: int) -> None:
        self.piece, self.h, self.flows, self.prices = piece, h, Counter(), {}
        self.fixed, self.untried, self.dropped, self.ended = [], [], -inf, False

    def now(self) -> Piece:
        images = {l // 2: l % 2 for l in self.fixed}
        f, *rows = (with_fixed(g, images) for g in (self.piece.f, *self.piece.rows))
        return Piece(self.piece.m, f, rows, {}, [])

    def linear(self, f: Poly) -> Poly:
        """E."""
        terms = [(2 * w, 0, 2 * j) for (i, j), w in f.items() if i == 0]
        for u, v, w in (edge for edge in edges(f) if edge[0] != 0):
            terms += [(2 * abs(w), 0, 0), (-self.flows[u, v], 0, 2 * u), (self.flows[u, v], 0, 2 * v + (w < 0))]
        return poly(terms)

    def priced(self, now: Piece) -> Poly:
        """P."""
        prices = self.prices.items() if len(self.fixed) + 1 < now.m else []
        return poly(scaled(self.linear(now.f), 1 << self.h) + [t for r, M in prices for t in scaled(now.rows[r], M)])

    def implied(self, now: Piece, l: int) -> list[int]:
        E, found = self.linear(now.f), [l]
        for x in found:
            need(x ^ 1 not in found and now.locks(x) == 0 and E[0, x // 2] * (-1) ** x >= 0)
            after = self.linear(with_fixed(now.f, {x // 2: x % 2}))
            changed = (u for u in range(1, now.m) if u != x // 2 and after[0, u] != E[0, u])
            found += {2 * u + (after[0, u] < E[0, u]) for u in changed} - {*found}
        return found

    def take(self, move: str, numbers: list[int]) -> None:
        need(not self.ended)
        if move in ("z", "n"):
            self.flows = Counter({(u, v): 2 * min(w, 0) for u, v, w in edges(self.piece.f) if move == "n"})
        elif move == "t":
            for v, T in zip(numbers[1::2], numbers[2::2]):
                pair = (min(numbers[0], v), max(numbers[0], v))
                need(abs(T) <= 2 * abs(self.piece.f[pair]))
                self.flows[pair] = -T if v < numbers[0] and self.piece.f[pair] > 0 else T
        elif move == "y":
            need(numbers[1] >= 0)
            self.prices[numbers[0]] = numbers[1]
        elif move == "e":
            if all(most(row) >= 0 for row in self.now().rows):
                self.dropped = max(self.dropped, most(self.priced(self.now())))
            self.ended = not self.untried
            self.fixed = self.untried.pop() if self.untried else []
        else:
            P = self.priced(self.now())
            for l in (l for l in numbers if move != "a" or l not in [0, *self.fixed]):
                self.set(move, l, P)

    def set(self, move: str, l: int, P: Poly) -> None:
        now, v, e = self.now(), l // 2, (-1) ** l
        need(move in ("f", "d", "v", "a", "b") and 0 < v < now.m and not {l, l ^ 1} & {*self.fixed})
        need(move != "f" or any(2 * e * row[0, v] > max(most(row), 0) for row in now.rows))
        need(move != "d" or now.locks(l) == 0 and now.margin(v, l % 2) >= 0)
        if move == "v":
            self.dropped = max(self.dropped, most(P) - 2 * max(e * P[0, v], 0))
        if move == "b":
            self.untried.append([*self.fixed, l ^ 1])
        self.fixed += self.implied(now, l) if move == "a" else [l]


def main() -> None:
    small_checker.main(Piece)


if __name__ == "__main__":
    main()
