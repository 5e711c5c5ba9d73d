#!/usr/bin/env bats
# qcontinuous: the penalty functions, the box, starts and warm starts.
load helpers

@test "every penalty and form of the box finds the optimum of a small model" {
    qgen random --variables 30 --density 0.5 -o in
    best=2040 # of all 2^30 points, by NumPy
    for penalty in p1 p2 p3 product min; do
        for box in project squared absolute; do
            qcontinuous in --penalty "$penalty" --box "$box" | qcheck -o out
            same "$(field result value <out)" "$best"
            holds "$(field result rounded <out) <= $best"
        done
    done
}

@test "the reformulation itself comes close, on dense and sparse models and at any scale" {
    plain_only
    # The best values are those of D-Wave's annealing sampler.
    for case in "0.05 32437" "0.9 130666"; do
        read -r density best <<<"$case"
        qgen random --variables 400 --density "$density" --plain -o in
        for scale in 1 0.001 1000000; do
            awk -v scale="$scale" '/^[0-9]/ { $3 = sprintf("%.15g", $3 * scale) } { print }' in |
                qcontinuous --starts 16 | qcheck -o out
            holds "$(field result rounded <out) > 0.99 * $best * $scale"
        done
    done
}

@test "a single step leaves the descent much to do" {
    qgen random --variables 200 | qcontinuous --iterations 1 --starts 1 --inertia 0 -o out
    holds "$(field result rounded <out) < 0.9 * $(field result value <out)"
    same "$(field result starts <out)" 1
}

@test "it is within half a percent on a published instance" {
    need_data
    qread --format mqlib "$DATA/orlib/bqp2500-1.sparse.gz" | qcontinuous --starts 16 -o out
    holds "$(field result value <out) > 0.995 * $(listed orlib/bqp2500-1.sparse.gz)"
}

@test "it never ends worse than the stream, and writes distinct solutions for the next tool" {
    qgen random --variables 300 | qtabu-goal -o in
    qcontinuous in --starts 1 --iterations 2 | qcheck | field result value | repeats 2
    qgen random --variables 300 | qcontinuous --count 5 --iterations 10 -o out
    same "$(field solution x <out | sort -u | wc -l)" 5
    qtabu-goal out --moves 0 | field result value | repeats 2
}

@test "tiny models are answered" {
    same "$(model max 0 7 | with | qcontinuous | field result value)" 7
    same "$(model min 1 0 '0 0 -2' | with | qcontinuous --time-limit 100 | field result value)" -2
    same "$(model max 5 0 | with | qcontinuous | field result value)" 0
}

@test "with constraints, its answer is feasible and good" {
    qgen knapsack --variables 60 -o in
    qcontinuous in | qcheck -o out
    same "$(field solution feasible <out)" yes
    holds "$(field result value <out) > 0.99 * 7323" # the optimum, by SCIP
}
