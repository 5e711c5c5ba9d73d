#!/usr/bin/env bats
# Models whose constraints come folded in as penalties, and the effort of the search.
load helpers

# folded AWK: the QUBO that the program builds with term(i, j, v), and with square(weight, target)
# for the coefficients in the array `a`, which it empties. Its variables are shuffled.
folded() {
    awk 'function term(i, j, v) { q[i " " j] += v; n = i >= n ? i + 1 : n }
        function square(w, b,    i, j) {
            offset += w * b * b
            for (i in a) for (j in a) term(+i, +j, w * a[i] * (a[j] - (i == j ? 2 * b : 0)))
            delete a
        }
        function draw(bound) { state = (state * 16807 + 11) % 2147483647; return state % bound }
        BEGIN {
            '"$1"'
            for (i = 0; i < n; i++) { j = draw(i + 1); place[i] = place[j]; place[j] = i }
            printf "# vartype=BINARY\n# offset : %d\n", offset
            for (key in q) { split(key, ends); printf "%d %d %d\n", place[ends[1]], place[ends[2]], q[key] }
        }' | qread -q --format coo --minimize
}

queens() {
    folded 'for (r = 0; r < 7; r++) {
        for (c = 0; c < 7; c++) a[7 * r + c] = 1
        square(1, 1)
        for (c = 0; c < 7; c++) a[7 * c + r] = 1
        square(1, 1)
    }
    for (i = 0; i < 49; i++) for (j = 0; j < i; j++)
        if ((int(i / 7) - int(j / 7)) ^ 2 == (i % 7 - j % 7) ^ 2) term(i, j, 1)'
}

# 40 items and a capacity of 511. Dynamic programming writes the optimum to the file `optimum`.
knapsack() {
    folded 'for (i = 0; i < 40; i++) {
        a[i] = 5 + draw(90); profit = 1 + draw(99); term(i, i, -profit)
        for (c = 511; c >= a[i]; c--) if (best[c - a[i]] + profit > best[c]) best[c] = best[c - a[i]] + profit
    }
    for (k = 0; k < 9; k++) a[40 + k] = 2 ^ k
    square(100, 511)
    print -best[511] >"optimum"'
}

@test "a penalised knapsack is solved, and the report tells its structure" {
    knapsack >in
    qtabu-goal in | qcheck >out
    same "$(field result value <out)" "$(cat optimum)"
    qreport out >report
    finds 'Structure  *1 weighted constraint, satisfied' <report
    finds 'recovered from the penalties in the model, with 9 slack bits' <report
    same "$(qtabu-goal --target "$(cat optimum)" in | qcheck | field result status)" goal-met
    same "$(qtabu-goal --count 3 --min-distance 4 --moves 100000 in | qcheck | field result value)" "$(cat optimum)"
    same "$(qbnb --nodes 1 in | qcheck -q | field result value)" "$(cat optimum)"
}

@test "without recovery, with --expanded and with basic, only flips are made" {
    knapsack >in
    qtabu-goal --moves 20000 --trace in | qcheck >with
    for option in --no-recover --expanded --method=basic; do
        holds "$(qtabu-goal --moves 20000 $option in | field result value) > $(field result value <with)"
    done
    same "$(field trace value <with | tail -n 1)" "$(field result value <with)"
}

@test "qcontinuous descends on the recovered rows" {
    knapsack >in
    qcontinuous --count 3 in | qcheck >out
    same "$(field solution value <out | wc -l)" 3
    holds "$(field result value <out) < $(qcontinuous --no-recover in | field result value)"
    holds "$(field result value <out) <= 0.97 * $(cat optimum)"
}

@test "all 40 solutions of seven queens are found, on any threads" {
    queens >in
    qtabu-goal --target 0 --count 40 --threads 1 --plain in >one
    qtabu-goal --target 0 --count 40 --threads 3 --plain in >three
    cmp one three
    same "$(qcheck one | field result status)" goal-met
    qreport one | finds 'Structure  *14 one-hot groups in a 7 x 7 permutation, 182 conflicts, all satisfied'
    # Only a point that breaks a rule has this value.
    same "$(qtabu-goal --target 30 --count 5 in | qcheck | field result status)" goal-met
}

@test "a penalty that is too weak is broken" {
    # Six items each pay more than the penalty for taking one too many.
    folded 'for (i = 0; i < 40; i++) { a[i] = 1; term(i, i, i < 6 ? -130 : 0); term(i, (i + 1) % 40, 1) }
        square(100, 5)' >in
    qtabu-goal in | qcheck >out
    same "$(field result value <out)" -675
}

@test "the report tells what a solution breaks" {
    queens | qread -q --solutions <(printf '%049d\n' 0) | qreport | finds 'the best solution breaks 14 one-hot groups'
}

@test "a spin model is recovered as its binary form is" {
    queens | gzip -dcf | awk 'BEGIN { print "# vartype=SPIN" }
        /^[0-9]/ && $1 == $2 { print $1, $1, -$3 / 2 }
        /^[0-9]/ && $1 != $2 { print $1, $2, -$3 / 4; print $1, $1, -$3 / 4; print $2, $2, -$3 / 4 }' |
        qread -q --format coo --maximize | qreport >report
    finds '49 spins' <report
    finds '14 one-hot groups in a 7 x 7 permutation' <report
}

@test "a model without structure is searched the same with and without recovery" {
    { qgen random -n 200 --density 0.1; qgen random -n 300 --density 0.9; qgen maxcut -n 300 --density 0.02; } >in
    qtabu-goal --moves 100000 in | field solution x >with
    qtabu-goal --moves 100000 --expanded in | field solution x >without
    same "$(wc -l <with)" 3
    cmp with without
    qreport in >report
    same "$(grep -c Structure report || true)" 0
}

@test "where restarts disagree, a small model is enumerated" {
    folded 'for (r = 0; r < 3; r++) {
        b = 0
        for (i = 0; i < 27; i++) { a[i] = draw(100); b += i % 2 * a[i] }
        square(1, b)
    }' >in
    qtabu-goal in | qcheck -q >out
    same "$(field result value <out) $(field result exhaustive <out)" "0 yes"
    same "$(qtabu-goal --stop-at -1 in | qcheck -q | field result status)" goal-missed
    same "$(qtabu-goal --time-limit 1000 in | field result exhaustive)" yes
}

@test "the result counts the restarts that agree, and the report advises more time after one" {
    qgen random -n 100 --density 0.5 | qtabu-goal --plain >easy
    holds "$(field result hits <easy) >= 3 && $(field result hits <easy) <= $(field result restarts <easy)"
    holds "$(field result moves <easy) <= 60000"
    qreport easy >report
    same "$(grep -c Advice report || true)" 0
    qgen random -n 900 --density 0.1 | qtabu-goal --moves 2000 | qreport | finds 'Advice .*found only once'
    forged easy <<'END'
s/ hits=/ hits=9999/@more hits than restarts
s/ hits=/ hits=-/@hits
END
}
