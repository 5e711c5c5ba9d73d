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
    grep -E 'Steps +qtabu-goal count=3 ' report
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
    holds "$(wc -l <report) < 30"
}

# A knapsack of three items, open for further records.
knapsack() {
    tiny
    printf '%s\n' 'constraint name=room upper=1 terms=2' '1 1 1' '2 2 1' 'constraint name=some lower=1 terms=1' '0 0 1'
}

@test "penalties show their weights, their savings and their doubts" {
    knapsack | with 'penalty constraint=room weight=130 rho=10 slacks=3 shape=slack enough=no saved-bits=4 saved-terms=1200' \
        'penalty constraint=some weight=7 rho=1 slacks=1 shape=slack enough=yes saved-bits=0 saved-terms=0' | qreport >report
    grep -F '2, with 4 slack bits; rho saves 4 slack bits and 1200 quadratic terms' report
    grep -Ex ' +room +slack +130 +10 +3 +4 +1200' report
    grep -E 'Warning +the weight is not proven enough for room:' report
}

@test "a problem with no feasible solution says which rows break, or that none can exist" {
    knapsack | with 'solution value=4 feasible=no x=011' | qreport >report
    grep -F 'none: no solution is feasible' report
    grep -F 'room is 2, but must be at most 1' report
    grep -F 'some is 0, but must be at least 1' report
    knapsack | with 'result by=qreduce-slack status=infeasible constraint=some' >in.qst
    qreport in.qst | grep -F 'the problem is infeasible; nothing can meet the constraint some'
    qreport --html in.qst | grep -F '<p class="headline">The problem is infeasible, proven but not checked.</p>'
}

@test "a descent and a trace are summed up" {
    tiny | with 'trace by=a work=1 unit=starts value=2' 'trace by=a work=5 unit=starts value=4' 'trace by=a work=9 unit=starts' \
        'result by=a status=done value=4 rounded=3' 'trace by=b work=0 unit=nodes bound=9' 'trace by=b work=3 unit=nodes bound=4' \
        'result by=b status=limit nodes=8' >in.qst
    qreport in.qst >report
    grep -F '3 after rounding, 4 after the final descent' report
    grep -F 'a, in 9 starts: value 2 to 4, reached after 5' report
    grep -F 'b, in 8 nodes: bound 9 to 4' report
    same "$(qreport --html in.qst | grep -c '<figure class="progress"')" 2
}

@test "spins are shown as spins" {
    tiny | sed s/binary/spin/ | with 'variable index=0 name=p' 'variable index=1 name=q' 'solution value=4 x=011' \
        'fix index=0 value=0 margin=2' | qreport >report
    grep -E 'Spin \+1 +2 of 3 in the best solution: q, x2' report
    grep -E 'Spin -1 +1 of 3 in the best solution: p' report
    grep -Ex ' +4  -\+\+' report
    grep -F 'p = -1, margin 2' report
}

@test "runs of one model stand side by side, with the settings that differ" {
    for run in '1 1 2 100' '10 1 3 101' '10 2 2 100'; do
        read -r rho seed value x <<<"$run"
        knapsack | with 'step tool=qreduce-slack rho=1,10' "penalty constraint=room weight=5 rho=$rho slacks=0" \
            "step tool=qtabu-goal count=1 seed=$seed" "solution value=$value x=$x" 'result by=qtabu-goal status=done'
    done >runs.qst
    same "$(qreport --sections 0 runs.qst | tr -s ' ' | sed 2d)" "The best of 3 runs has the value 3, neither checked nor proven to be the optimum.
Side by side
 # rho seed slack bits value status
 1 1 1 0 2 done
 2 10 1 0 3 done, best
 3 10 2 0 2 done
 Best run 3 with rho=10 seed=1
 Problems 3, as runs of 1 model"
    qreport --html --sections 1 runs.qst | grep -o '<summary>.*</h2>' >folded
    same "$(xargs <folded)" "<summary><h2>1. rho=1 seed=1</h2> <summary><h2>2. rho=10 seed=1</h2>"
}

@test "a worst case states the greatest regret, and calls it exact only if it is proven" {
    # There 011 has the value 1, and 100 the value 3.
    tiny | with | qbnb | qdesign --spread 1 --worst-case -o worst.gz
    qreport worst.gz | grep -F 'not solved yet'
    qbnb worst.gz | qreport | grep -F 'greatest regret exactly 2'
    qbnb worst.gz | qfit-surface | qreport | grep -F 'greatest regret exactly 2'
    qtabu-goal worst.gz | qreport | grep -F 'greatest regret at least 2'
    tiny | with | qbnb | qdesign --spread 1% --worst-case | qbnb | qreport | grep -F 'optimal everywhere in the box'
}

@test "lines are wrapped on a terminal only" {
    qgen random -n 50 | qdesign --spread 1% --widest 2 | qtabu-goal | qfit-surface --quiet -o study.gz
    script -qec 'stty cols 90; qreport study.gz' /dev/null | tr -d '\r' >screen
    holds "$(wc -L <screen) <= 90 && $(qreport study.gz | wc -L) > 90"
    agree "$(tr -d ' \n' <screen)" "$(qreport study.gz | tr -d ' \n')"
}

@test "a page has no script and no outside resource, and names stay text in it" {
    tiny | sed 's/name=test/name=<b>/' | with 'variable index=1 name=<script>&"' | qtabu-goal --count 4 | qhamming |
        qreport --html -o page.html
    grep -F '<title>&lt;b&gt;</title>' page.html
    grep -F '&lt;script&gt;&amp;&quot;' page.html
    same "$(grep -Eic '<script|<b>|src=|href=|url\(|@import|://' page.html)" 0
    same "$(grep -c '<svg' page.html)" 2
}

@test "a real sweep over rho is told apart before and after a merge" {
    qgen knapsack -n 30 | qreduce-slack --rho 1,10 -o swept.gz
    { qtabu-goal --moves 100 swept.gz && qtabu-goal --moves 200 swept.gz; } >runs.gz
    same "$(qreport --sections 0 runs.gz | awk '$1 ~ /^[#0-9]/ { print $2, $3 }' | xargs)" "rho moves 1 100 10 100 1 200 10 200"
    qmerge runs.gz | qreport | grep -F 'by qtabu-goal rho=1 moves=200:'
    qmerge runs.gz | qbnb --nodes 1 | cat - runs.gz | qreport --sections 0 | finds -E '^ +1 +merged '
}
