#!/usr/bin/env bats
load helpers

@test "the report has the answer, the names, the bound and the steps" {
    tiny | with 'variable index=1 name=gas%20stove' 'variable index=2 name=größe' 'bound value=9 by=loose' 'bound value=5 by=hand' |
        qtabu-goal --count 3 | qhamming | qreport >report
    grep -Fx 'test: maximise, 3 variables, 5 terms' report
    grep -Ex ' +Best value 4' report
    grep -Ex ' +Bound +5 by hand, gap 1 \(25%\)' report
    grep -F '2 of 3 in the best solution: gas stove, größe' report
    grep -E 'Diversity +3 solutions, bits apart: min 1, mean 2.0, median 2, max 3' report
    grep -E 'Steps +qtabu-goal count=3' report
}

@test "feasible solutions come first, and the others show their broken rows" {
    tiny | with 'constraint name=room upper=1 terms=2' '1 1 1' '2 2 1' 'solution value=4 feasible=no x=011' 'solution value=2 feasible=yes x=100' | qreport >report
    grep -Ex ' +Best value 2' report
    same "$(grep -E ' [01]{3}' report | xargs)" "2 100 4 011 infeasible: breaks room"
}

@test "goals are shown with what was found" {
    tiny | with | qtabu-goal --target 3,-1 | qreport >report
    grep -F '1: value = 3; found 1 of 1' report
    grep -E '2: value = -1; found 0 of 1; closest (0|-2)' report
}

@test "names cannot control the terminal" {
    tiny | with 'variable index=1 name=a%1B[2Jb%0A%C2%9B' | qtabu-goal | qreport >report
    grep -F 'a?[2Jb???' report
}

@test "each problem gets a section, and long lists are cut" {
    { tiny | with && qgen random -n 300 | qtabu-goal --target 99 --count 500 --plain; } | qreport >report
    grep -q 'none: the stream has no solution' report
    grep -q '500, of which the best 5' report
    holds "$(wc -l <report) < 25"
}
