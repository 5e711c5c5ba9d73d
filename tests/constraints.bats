#!/usr/bin/env bats
# The solvers on constrained models that are too large for the property tests.
load helpers

# structured KIND SIZE: a seeded model with one-hot rows. Its optimum goes to the file "optimum".
structured() {
    awk -v kind="$1" -v size="$2" -f "$ROOT/tests/structured.awk"
}

# at_most N K: a dense model of N variables, of which at most K may be on.
at_most() {
    qgen random --variables "$1" --density 0.8 --plain | awk -v n="$1" -v k="$2" '
        /^step/ { print "constraint name=count upper=" k " terms=" n; for (i = 0; i < n; i++) print i, i, 1 }
        { print }'
}

@test "assignment, tour and colouring end at the optimum of a dynamic program or a planted one" {
    for model in "assignment 12" "tour 12" "colouring 60"; do
        # shellcheck disable=SC2086 # a kind and a size
        structured $model | qtabu-goal --moves 300000 | qcheck -o out
        agree "$(last value <out)" "$(cat optimum)"
        same "$(field solution feasible <out)" yes
    done
}

@test "qbnb proves an assignment and a short tour, with no help from a search" {
    for model in "assignment 10" "tour 7"; do
        # shellcheck disable=SC2086 # a kind and a size
        structured $model | qbnb --no-heuristics | qcheck -o out
        same "$(last status <out) $(last value <out)" "optimal $(cat optimum)"
    done
}

@test "published knapsacks and a quadratic assignment reach their listed optima" {
    need_data
    for file in qkp/jeu_100_25_1.txt qkp/jeu_200_50_1.txt other/opb/QPLIB_2512.opb; do
        qread -q "$DATA/$file" | qtabu-goal --moves 200000 | qcheck -o out
        agree "$(last value <out)" "$(listed "$file")"
    done
    qread "$DATA/qkp/jeu_100_25_1.txt" | qbnb --no-heuristics | qcheck -o out
    same "$(last status <out) $(last value <out)" "optimal $(listed qkp/jeu_100_25_1.txt)"
}

@test "a constrained proof can be stopped, resumed, split and joined" {
    at_most 26 6 >in
    best=947 # by SCIP
    qbnb in --no-heuristics --enumerate 2 --nodes 3 -o part
    same "$(last status <part)" limit
    holds "$(last bound <part) >= $best"
    same "$(qbnb part | qcheck | last value)" "$best"
    qbnb in --no-heuristics --enumerate 2 --split 3 | qbnb | qmerge | qcheck -o out
    same "$(last status <out) $(last value <out)" "optimal $best"
}

@test "infeasibility that no single row shows is proven, also in shares, and never guessed" {
    structured pigeons 6 >in
    same "$(qbnb in | qcheck | last status)" infeasible
    qbnb in --enumerate 2 --split 3 --plain | qbnb --plain >shares
    same "$(qmerge shares | qcheck | last status)" infeasible
    same "$(sed '1,/^end/d' shares | qmerge -q | last status)" limit
    qtabu-goal in --moves 5000 -o out 2>err
    grep -q 'no feasible solution was found' err
    same "$(last status <out) $(field solution feasible <out) $(qcheck out | last value)" "limit no "
}

@test "goals and counts take feasible solutions only" {
    at_most 60 12 | qtabu-goal --moves 50000 -o best
    for options in "--count 40" "--count 10 --min-distance 8" \
        "--best-known found --target 80% --count 40" \
        "--best-known found --interval 70%:90% --count 10 --min-distance 12"; do
        # shellcheck disable=SC2086 # several options
        qtabu-goal best $options --moves 200000 | qcheck -o out
        agree "$(last count <out)" "$(last wanted <out)"
        same "$(field solution feasible <out | sort -u)" yes
    done
    # Only points that break the row reach this value.
    qtabu-goal best --target "$(($(last value <best) + 100))" --moves 20000 | qcheck -o out
    same "$(last status <out) $(last count <out)" "goal-missed 0"
}

@test "a goal on two objectives respects the rows" {
    at_most 40 10 >one
    qgen random --variables 40 --seed 2 --plain | sed -n '/^objective/,/^step/{/^step/!p}' |
        sed 's/name=value/name=other/' >other
    sed '/^problem/r other' one | qtabu-goal --goal 1=300:400 --goal 2=-100:0 --count 20 | qcheck -o out
    same "$(last status <out)" goal-met
    same "$(field solution feasible <out | sort -u)" yes
}

@test "the solvers need no penalties, and write the same with them" {
    qgen knapsack --variables 10 --plain >in
    qreduce-slack in -q --rho 7 --weight 0.5 >penalised
    best=$(enumerated_optimum <in)
    for tool in "qtabu-goal --moves 3000" "qcontinuous --starts 4" qbnb qfix qsdp-bound "qdesign --spread 9% --widest 2"; do
        $tool in -q | qcheck --plain >without
        $tool penalised -q | qcheck --plain | grep -Ev '^(penalty|step tool=qreduce-slack) ' >with
        diff without with
    done
    same "$(qbnb in | qcheck -q | last value)" "$best"
}

@test "every solver names a row that no point satisfies" {
    tiny | with 'constraint name=far lower=3 terms=2' '0 0 1' '1 1 1' >in
    for tool in qtabu-goal "qtabu-goal --target 1" qcontinuous qbnb qfix qsdp-bound \
        "qsdp-bound --method plane"; do
        qfix in | $tool -q | qcheck --strict -o out
        same "$tool $(last status <out) $(last constraint <out)" "$tool infeasible far"
    done
}

@test "the expanded search sees rho and the weight, and still reports the user's values" {
    qgen knapsack --variables 10 -o in
    best=$(enumerated_optimum <in)
    same "$(qreduce-slack in | qtabu-goal --expanded | qcheck | last value)" "$best"
    qreduce-slack in -q --weight 1e-6 | qtabu-goal -q --expanded | qcheck -o out
    same "$(field solution feasible <out) $(last value <out)" "no "
    qreduce-slack in -q --rho 50 | qtabu-goal --method basic | qcheck -o out
    holds "$(last value <out) <= $best"
}

@test "qsdp-bound sees the rows, at any rho and weight" {
    qgen knapsack --variables 40 -o in
    best=3739 # by SCIP
    all=$(gzip -dc in | awk '/^constraint/ { exit } /^[0-9]/ { sum += $3 } END { print sum }')
    bound=$(qreduce-slack in -q --rho 100 --weight 0.001 | qsdp-bound | qcheck | last bound)
    holds "$bound >= $best && $bound < ($best + $all) / 2"
}

@test "threads and instruction sets do not change the text" {
    structured tour 9 >tour.qst
    at_most 100 20 >count.qst
    qgen knapsack --variables 200 >knapsack.qst
    for tool in "qtabu-goal --moves 40000 --count 3 --trace" "qcontinuous --starts 40"; do
        QUBOPIPE_SIMD=portable $tool tour.qst count.qst knapsack.qst --threads 1 --plain >one
        $tool tour.qst count.qst knapsack.qst --threads 3 --plain | cmp - one
    done
    at_most 30 8 >in
    qbnb in --enumerate 6 --threads 1 --plain >one
    qbnb in --enumerate 6 --threads 3 --plain | cmp - one
}

@test "a trace rises to the result" {
    at_most 200 40 | qtabu-goal --moves 100000 --trace -o out
    field trace value <out | sort -c -n -u
    agree "$(field trace value <out | tail -n 1)" "$(last value <out)"
    at_most 26 6 | qbnb --enumerate 4 --no-heuristics --trace -o out
    field trace bound <out | sort -c -n -r
    holds "$(field trace bound <out | head -n 1) > $(last value <out)"
    agree "$(field trace bound <out | tail -n 1)" "$(last value <out)"
}
