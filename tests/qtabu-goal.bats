#!/usr/bin/env bats
# The search without a goal.
load helpers

# One model for each layout and width of the kernels.
each_shape() {
    qgen random -n 150 --density 0.5
    qgen random -n 150 --density 0.5 --low -9000 --high 9000
    qgen random -n 150 --density 0.5 --low -1e9 --high 1e9
    qgen maxcut -n 300 --density 0.02 --low -1 --high 1
    qgen random -n 300 --density 0.02
    qgen random -n 300 --density 0.02 --low -1e10 --high 1e10
}

@test "tiny models are answered exactly, in both senses" {
    same "$(tiny max | with | qtabu-goal | recomputed)" "011 4"
    same "$(tiny min | with | qtabu-goal | recomputed)" "110 -5"
    same "$(model min 1 0 '0 0 -2' | with | qtabu-goal --time-limit 0 | field result value)" -2
    for method in auto basic; do
        same "$(model max 0 7 | with | qtabu-goal --method $method | qcheck | field result value)" 7
        same "$(model min 1 0 '0 0 -2' | with | qtabu-goal --method $method | field result value)" -2
        same "$(model max 50 3 | with | qtabu-goal --method $method | field result value)" 3
        same "$(model max 900 0 '5 5 2' '7 7 -1' | with | qtabu-goal --method $method | field result value)" 2
    done
}

@test "a model without pairs takes a few moves for each variable" {
    qgen random -n 3000 --pairs 0 --plain >in
    qtabu-goal in >out
    agree "$(field result value <out)" "$(awk '/^[0-9]/ && $3 > 0 { sum += $3 } END { print sum }' in)"
    holds "$(field result moves <out) <= 9000"
}

@test "every value is that of a plain recomputation" {
    each_shape | qtabu-goal --count 3 --moves 60000 >out
    agree "$(field solution value <out)" "$(recomputed <out | cut -d ' ' -f 2)"
    same "$(field solution value <out | wc -l)" 18
}

@test "the text is the same for any threads and any instruction set" {
    each_shape >in
    for options in "--moves 1500000" "--count 5 --moves 40000" "--count 4 --min-distance 9 --moves 40000" \
        "--stop-at 3000 --moves 90000" "--interval 100:4000 --count 90 --moves 40000"; do
        read -ra words <<<"$options"
        qtabu-goal in "${words[@]}" --threads 5 >five
        # Under the sanitizers the portable kernels are slow, and the short searches cover them.
        if is_sanitized && [ "$options" = "--moves 1500000" ]; then continue; fi
        is_sanitized || qtabu-goal in "${words[@]}" --threads 1 | cmp - five
        QUBOPIPE_SIMD=portable qtabu-goal in "${words[@]}" --threads 2 | cmp - five
    done
}

@test "the default search finds the proven optimum of a long lattice" {
    awk -v width=5 -v height=60 -f "$BATS_TEST_DIRNAME/lattice.awk" | qread --format maxcut >in
    qbnb in >proven
    same "$(field result status <proven)" optimal
    same "$(qtabu-goal in --moves 3e6 | qcheck | field result value)" "$(field result value <proven)"
}

@test "a model that elimination solves needs no restarts and none of its time limit" {
    # A ring of odd length, whose best cut misses only its lightest edge.
    awk 'BEGIN { print 999, 999; for (k = 1; k <= 999; k++) print k, k % 999 + 1, 2 + k % 3 }' |
        qread --format maxcut >in
    for limit in "" --time-limit=1000; do
        qtabu-goal in $limit >out
        same "$(field result value <out)" 2995
        holds "$(field result moves <out) < 30000"
        same "$(grep -c restarts= out)" 0
    done
}

@test "the seed changes the search" {
    qgen random -n 300 >in
    [ "$(qtabu-goal in --moves 50 --seed 1 | field solution x)" != "$(qtabu-goal in --moves 50 --seed 2 | field solution x)" ]
}

@test "--count gives the best values, or says how many there are" {
    qgen random -n 12 --density 0.6 >in
    best=$(all_points <in | cut -d ' ' -f 2 | sort -rn | sed -n 1,10p)
    same "$(qtabu-goal in --count 10 | field solution value)" "$best"
    same "$(qtabu-goal in --count 10 --moves 3000 | field solution value)" "$best"
    tiny | with | qtabu-goal --count 10 >out
    same "$(field result count <out) $(field solution x <out | sort -u | wc -l)" "8 8"
}

@test "--count keeps the minimum distance" {
    each_shape | qtabu-goal --count 6 --min-distance 30 --moves 100000 | qhamming >out
    same "$(field diversity count <out | sort -u)" 6
    holds "$(field diversity min <out | sort -n | head -n 1) >= 30"
}

@test "--moves is never exceeded" {
    each_shape >in
    for moves in 0 1 777 30000; do
        for options in "" "--count 4" "--target 7,8" "--method basic"; do
            read -ra words <<<"$options"
            most=$(qtabu-goal in --moves $moves "${words[@]}" | qcheck | field result moves | sort -n | tail -n 1)
            holds "$most <= $moves"
        done
    done
    same "$(qtabu-goal in --moves 5 | field result status | sort -u)" limit
}

@test "--stop-at ends the search as soon as it is reached" {
    for shape in "random -n 200" "maxcut -n 2000 --pairs 6000"; do
        read -ra words <<<"$shape"
        qgen "${words[@]}" | qtabu-goal --stop-at 4000 --moves 1e12 >out
        same "$(field result status <out)" goal-met
        holds "$(field result value <out) >= 4000"
    done
    same "$(qgen random | qtabu-goal --stop-at 1e9 --moves 9000 | field result status)" limit
}

@test "a time limit is used in full" {
    { qgen random -n 200 && qgen maxcut -n 2000 --pairs 6000; } | qtabu-goal --time-limit 0.3 >out
    holds "$(field result seconds <out | sort -n | head -n 1) >= 0.3"
    same "$(field result status <out | xargs)" "limit limit"
}

@test "a warm start never ends worse, and no solution is written twice" {
    each_shape | qtabu-goal --moves 200000 >good
    qtabu-goal good --moves 10 --seed 2 | field result value >values
    awk 'NR % 2 { before = $1; next } $1 < before { exit 1 }' values
    same "$(tiny | with | qtabu-goal | qtabu-goal | field solution x)" 011
}

@test "fixings bind the search for one best solution, and no other" {
    tiny | with 'fix index=1 value=0 rule=user' 'fix index=0 value=1 rule=user' >in
    same "$(qtabu-goal in | recomputed)" "101 3"
    same "$(qtabu-goal in --target 4 | recomputed)" "011 4"
    same "$(qtabu-goal in --count 2 | field solution value | xargs)" "4 3"
    tiny | with 'fix index=1 value=0' 'fix index=1 value=1' >in
    refuses 1 'in:10: variable 1 is fixed at both' qtabu-goal in
}

@test "the expanded QUBO of a constraint without a penalty is refused" {
    qgen knapsack >in
    refuses 1 'in:2: constraint "capacity".*qreduce-slack' qtabu-goal in --expanded
    refuses 1 'in:2: constraint "capacity".*qreduce-slack' qtabu-goal in --method basic
}

@test "scaling a model does not change the quality" {
    for shape in "--density 0.4 -n 120" "--density 0.02 -n 200"; do
        read -ra words <<<"$shape"
        qgen random "${words[@]}" --plain >in
        best=$(qtabu-goal in | field result value)
        for factor in 0.001 1e6 0.0314159265358979; do
            value=$(awk -v f=$factor '/^[0-9]/ { $3 = sprintf("%.17g", $3 * f) } 1' in | qtabu-goal | field result value)
            holds "($value / $factor - $best) ^ 2 < 1e-6"
        done
    done
}

@test "a small term counts beside huge ones" {
    for case in "40 10000000000" "400 10000000000" "40 512"; do
        read -r n big <<<"$case"
        mapfile -t terms < <(for ((i = 0, j = 1; j < n; i += 2, j += 2)); do
            printf '%s\n' "$i $i $big" "$i $j $((-2 * big))" "$j $j $((big + 1))"
        done)
        same "$(model max "$n" 0 "${terms[@]}" | with | qtabu-goal | field result value)" $((n * (big + 1) / 2))
    done
}
