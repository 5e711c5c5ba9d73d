#!/usr/bin/env bats
# When a value may be called optimal, and what becomes of the claims that release 0.1.0 stored.
load helpers

# forbidding PENALTY A B: choose one of two profits, beside a third variable that must stay off.
forbidding() {
    model max 3 0 "0 0 $2" "1 1 $3" "2 2 -$1" |
        with 'constraint name=one upper=1 terms=2' '0 0 1' '1 1 1' "solution value=$2 x=100" | qreduce-slack --plain
}

@test "one huge term does not hide a real gap" {
    for penalty in 1e9 1e13 1e15 1e20; do
        forbidding $penalty 2.5 7 | qfix | qmerge | qcheck >out
        same "$(last status <out) $(last value <out)" "done 2.5"
        same "$(qreport --html out | grep -c 'The optimum is')" 0
    done
    forbidding 1e13 2.5 7 | qbnb | qcheck >out
    same "$(last status <out) $(last value <out)" "optimal 7"
    holds "$(last bound <out) >= 7 && $(last bound <out) < 7 + 1e-12"
    forbidding 1e13 2.1 7.3 | qfix | qbnb | qcheck >out
    same "$(last status <out) $(last value <out)" "optimal 7.3"
}

@test "a gap far below the value is still one" {
    forbidding 1e13 1000000.0001 1000000.0003 | sed '$d' | with 'bound value=1000000.0003 by=me' | qmerge >out
    same "$(last status <out)" "done"
    model max 1 1e13 '0 0 0.5' | with 'solution value=1e13 x=0' | qsdp-bound | qmerge >out
    same "$(last status <out)" "done"
}

@test "terms too far apart for the grid get a true bound, and an optimum only once qfix has removed the huge one" {
    model max 3 0 '0 0 1.5' '0 1 -4' '1 1 1.9' '2 2 -1e20' | with >in
    qbnb in 2>err | qcheck >out
    grep -q 'the value is not proven' err
    same "$(last status <out)" limit
    holds "$(last bound <out) >= 1.9"
    qfix in | qbnb | qcheck >out
    same "$(field fix index <out) $(last status <out) $(last value <out)" "2 optimal 1.9"
}

@test "penalties that cancel do not hide a real gap either" {
    for case in "1e3 optimal" "1e9 limit"; do
        awk -v CONVFMT=%.17g -v weight="${case% *}" 'BEGIN { n = 14; k = 4
            print "qst 1\nproblem variables=" n "\nobjective sense=min offset=" weight * k * k, "terms=" n * (n + 1) / 2
            for (i = 0; i < n; i++) for (j = i; j < n; j++)
                printf "%d %d %.17g\n", i, j, sin(7 * i + j * j) / 1000 + weight * (i == j ? 1 - 2 * k : 2)
            print "end" }' | qbnb | qcheck >out
        same "$(last status <out)" "${case#* }"
    done
}

@test "values that differ by their rounding are one optimum" {
    model max 3 0 '0 0 0.3' '0 1 -1' '0 2 -1' '1 1 0.1' '2 2 0.2' |
        with 'solution value=0.3 x=100' | qbnb | qtabu-goal --count 2 | qcheck >out
    same "$(field solution value <out | xargs) $(field result status <out | xargs)" "0.3 0.30000000000000004 optimal done"
}

@test "a bound that a solution beats ends the tool with no result" {
    tiny | with 'solution value=4 x=011' 'bound value=3 by=me' >in
    refuses 1 'a solution of value 4 refutes the bound 3' qmerge in
    tiny | with 'solution value=4 x=011' 'bound value=3 by=qbnb' >in
    refuses 1 'refutes the bound 3' qbnb in
    tiny | with 'fix index=1 value=0' 'solution value=4 x=011' >in
    refuses 1 'in:9: the fixings exclude every optimum' qfix in
    tiny | with 'fix index=0 value=0' 'fix index=1 value=0' 'fix index=2 value=0' 'solution value=4 x=011' >in
    refuses 1 'refutes the bound' qsdp-bound in
    tiny | with 'constraint name=on lower=1 terms=1' '1 1 1' 'fix index=1 value=0' 'solution value=4 x=011' >in
    for tool in qbnb qtabu-goal qcontinuous; do
        refuses 1 'refutes that the problem is infeasible' $tool in
    done
}

@test "qbnb rests no claim on the bound of another program" {
    tiny | with 'solution value=3 x=101' 'bound value=3 by=me' >in
    same "$(qbnb in | last value) $(qmerge in | qbnb | last value)" "4 4"
}

@test "a threshold that does not exist, or is out of range, is refused" {
    tiny | with >in
    QUBOPIPE_THRESHOLDS=large=3 refuses 2 'no threshold "large"' qbnb in
    QUBOPIPE_THRESHOLDS=large-part=601 refuses 2 'from 0 to 600' qbnb in
}

# Dynamic programming gives 165428 for this knapsack.
@test "a false optimum of release 0.1.0 brings a warning, and qbnb mends it" {
    old=$STORED/false-optimum.qst.gz
    same "$(last status <"$old") $(last value <"$old")" "optimal 165426"
    qcheck "$old" 2>err | qreport >report
    grep -q 'warning: qbnb 0.1.0 .* run qbnb again' err
    grep -q 'Warning .* run qbnb again' report
    qreport "$old" "$old" --sections 0 | finds 'run qbnb again'
    same "$(qreport --html "$old" | grep -c 'The optimum is')" 0
    if qcheck --strict "$old" >out 2>err; then return 1; fi
    grep -q 'not verified: claims of a faulty release' err
    same "$(qmerge "$old" "$old" | qcheck | field result status)" "done"
    qbnb "$old" --no-heuristics | qcheck 2>err >out
    same "$(last status <out) $(last value <out)" "optimal 165428"
    same "$(grep -c warning err)" 0
}

@test "a gap that release 0.1.0 hid brings a warning" {
    qcheck "$STORED/hidden-gap.qst" 2>err | qreport >report
    grep -q 'warning: .*more than rounding' err
    grep -q 'Warning .*more than rounding' report
    qbnb "$STORED/hidden-gap.qst" | qcheck >out
    same "$(field result status <out | xargs) $(last value <out)" "done optimal 7"
}

@test "sound claims of release 0.1.0 bring no warning" {
    cat "$ROOT"/tests/fixtures/format-1*.qst | qcheck 2>err | qreport >report
    same "$(cat err report | grep -ci warning)" 0
}
