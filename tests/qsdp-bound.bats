#!/usr/bin/env bats
load helpers

# The relaxation of the 5-cycle's cut is (25 + 5 sqrt 5) / 8, and the maximum cut is 4.
pentagon() {
    printf '%s\n' '5 5' '1 2 1' '2 3 1' '3 4 1' '4 5 1' '1 5 1' | qread --format maxcut
}

last_bound() {
    qcheck | field bound value | tail -n 1
}

@test "the bound is the relaxation's optimum, to the tolerance" {
    for tolerance in 1e-2 1e-4 1e-7; do
        bound=$(pentagon | qsdp-bound --tolerance $tolerance | last_bound)
        holds "$bound >= (25 + 5 * sqrt(5)) / 8 && $bound <= (25 + 5 * sqrt(5)) / 8 * (1 + $tolerance)"
    done
}

@test "triangle inequalities close the 5-cycle's gap" {
    bound=$(pentagon | qsdp-bound --cuts | last_bound)
    holds "$bound >= 4 && $bound < 4.01"
}

@test "the result has the gap to the best solution" {
    pentagon | qtabu-goal | qsdp-bound | qcheck >out
    same "$(field result value <out | xargs) $(field result gap <out)" "4 4 0.131"
}

@test "the plane projection comes near the optimum, and sooner from a warm start" {
    qgen random -n 60 --density 0.3 >in
    optimum=$(qsdp-bound in --tolerance 1e-7 | last_bound)
    qsdp-bound in --method plane >cold
    holds "$(last_bound <cold) >= $optimum * (1 - 1e-6) && $(last_bound <cold) < $optimum * 1.025"
    qsdp-bound cold --method plane | field result iterations >counts
    holds "$(tail -n 1 counts) < $(head -n 1 counts)"
}

@test "the low-rank method resumes from the stream" {
    qgen random -n 150 | qsdp-bound --tolerance 1e-5 | qsdp-bound >out
    same "$(field result start <out | xargs)" "cold warm"
    holds "$(field result iterations <out | tail -n 1) < $(field result iterations <out | head -n 1) / 2"
}

@test "stopped early, each method still proves its bound" {
    qgen random -n 100 --density 0.3 | qtabu-goal >in
    for options in "--iterations 0" "--iterations 3" "--time-limit 0" "--cuts --iterations 40" "--method plane --iterations 1"; do
        read -ra words <<<"$options"
        same "$(qsdp-bound in "${words[@]}" | qcheck | field result status | tail -n 1)" limit
    done
}

@test "the shift makes the objective concave" {
    # For 6ab, Diag(u) - Q is semidefinite if u_a u_b >= 9.
    IFS=, read -r a b < <(model max 2 0 '0 0 -4' '0 1 6' '1 1 -3' | with | qsdp-bound | field shift u)
    holds "$a > 0 && $a * $b >= 9"
}

@test "large sparse models are certified by a sparse factorisation" {
    qgen maxcut -n 3000 --pairs 3600 --low -1 --high 1 | qsdp-bound --tolerance 1e-3 --plain >good
    same "$(qcheck good | field result status)" "done"
    awk '/^certificate/ { sub(/,[^,]*$/, ",1e-3"); sub(/,[^,]*,[^,]*,[^,]*,/, ",1e-3,1e-3,1e-3,") } 1' good >bad
    refuses 1 'not positive semidefinite' qcheck bad
}

@test "threads change neither a bound nor the root of a tree" {
    qgen maxcut -n 90 --pairs 400 --low -5 --high 9 >in
    export QUBOPIPE_THRESHOLDS=team-work=0,tile-side=16
    for tool in qsdp-bound 'qsdp-bound --tolerance 1e-8' 'qsdp-bound --cuts --iterations 200' 'qbnb --nodes 1'; do
        $tool in --threads 1 --plain >one
        $tool in --threads 3 --plain | cmp - one
        QUBOPIPE_THRESHOLDS='' qcheck one >checked
    done
}

@test "the chain of dependent jobs is a small part of a bound's work" {
    qgen maxcut -n 300 --pairs 1200 >in
    QUBOPIPE_COUNT_WORK=1 qsdp-bound in --cuts --iterations 60 --threads 3 2>count >bounded
    holds "$(sed -n 's/.* work=\([0-9]*\) chain=\([0-9]*\) .*/\1 > 4 * \2 \&\& \2 > 0/p' count)"
}

@test "each kind of tampering with a proof is caught" {
    qgen random -n 30 --density 0.5 | qsdp-bound --cuts --plain >good
    while IFS='|' read -r edit message; do
        sed -E "$edit" good >bad
        refuses 1 "bad:[0-9]+: .*$message" qcheck bad
    done <<'END'
s/^bound value=[0-9]/bound value=/|the certificate proves the bound
/^result/s/ bound=[0-9]/ bound=/|no bound record proves
/^certificate/d|lost its certificate
s/ y=[0-9]+/ y=1/|not positive semidefinite
s/ y=[^,]*,/ y=/|y must have 31 numbers
s/ y=[^,]*,/ y=nan,/|not a finite number
s/ cuts=/ cuts=-/|multiplier of at least 0
s/ cuts=/ cuts=1:1:2,/|3, 5 or 7 different vertices
s/ cuts=/ cuts=1:1:-1:2,/|3, 5 or 7 different vertices
s/ cuts=/ cuts=1:1:2:31,/|3, 5 or 7 different vertices
s/ cuts=.*//|not positive semidefinite
s/^certificate fixings=0/certificate fixings=1/|more fix records
s/^0 1 -?[0-9]+$/0 1 900/; s/^0 0 .*/0 0 900/|not valid
s/ u=[0-9]+/ u=0/|does not make the objective convex
END
}

@test "a dense method that cannot fit says so before it starts" {
    qgen maxcut -n 20000 --pairs 20000 >in
    refuses 1 'cuts works on dense matrices' qsdp-bound --cuts in
    refuses 1 'method plane works on dense matrices' qsdp-bound --method plane in
    refuses 2 'cuts needs --method lowrank' qsdp-bound --cuts --method plane
}

@test "published optima are met from above" {
    need_data
    for case in "G1 12083.198" "G11 629.165" "G18 1166.010"; do
        read -r name optimum <<<"$case"
        bound=$(qread --format maxcut "$DATA/gset/$name" | qsdp-bound | last_bound)
        holds "$bound >= $optimum - 0.001 && $bound <= $optimum * 1.0001"
    done
}
