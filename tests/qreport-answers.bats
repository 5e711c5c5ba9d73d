#!/usr/bin/env bats
# What a report opens with, and solutions in the shape of their model.
load helpers

# opens SENTENCE: the report on standard input's stream starts so, on a terminal and on a page.
opens() {
    cat >opened
    qreport opened >report
    same "$(head -n 1 report)" "$1"
    qreport --html opened | finds -F "<p class=\"headline\">$1</p>"
}

# Each label with its lines, on one line.
labelled() {
    awk -v label="$1" '/^  [^ ]/ { inside = $1 == label } inside' report | xargs
}

@test "an optimum is called proven and checked only as far as it is, and the advice works" {
    qgen maxcut -n 30 --density 0.5 | qbnb -o tree
    best=$(last value <tree)
    opens "The optimum is $best, proven but not checked." <tree
    qcheck -q tree | opens "The optimum is $best, proven; the solution is checked, but the proof is not."
    same "$(sed -n 2p report)" 'For a checked proof, run qbnb --proof and then qcheck --strict.'
    qbnb --proof tree | qcheck --strict -o proof
    qreport proof | finds -Fx "The optimum is $best, proven and checked."
    qcontinuous proof | qreport | finds -Fx "The optimum is $best, proven but not checked."
}

@test "what rests on another program is not called proven" {
    trust='if the unchecked claims of another program are true.'
    tiny | with 'solution value=3 x=101' 'bound value=3 by=guess' | opens "The optimum is 3, $trust"
    qreport opened opened --sections 0 >runs
    same "$(grep -c 'proven and\|[0-9] proven\|is the optimum' runs)" 0
    tiny | with 'fix index=0 value=1' | qbnb | opens "The optimum is 3, $trust"
    tiny | with 'fix index=0 value=1' | qtabu-goal |
        opens 'The best value found is 3, neither checked nor proven to be the optimum.'
}

@test "without a proof, the opening gives the bound and the next step, and no status word" {
    tiny | with 'solution value=4 x=011' 'bound value=6 by=guess' | qcheck -q |
        opens 'The best value found is 4, checked but not proven to be the optimum; an unchecked bound puts the optimum at 6 or less.'
    same "$(sed -n 2p report)" 'To close the gap, run qbnb.'
    same "$(grep -c 'optimal\|infeasible' report)" 0
    qgen maxcut -n 70 --density 0.5 | qbnb --nodes 1 | qreport | finds '^The proof is unfinished'
    tiny | with | opens 'The model is not solved yet.'
    tiny min | with 'bound value=-5.123456123456' |
        opens 'The model is not solved yet; an unchecked bound puts the optimum at -5.123457 or more.'
    tiny | with | qtabu-goal | qcheck | opens 'The best value is 4, found by trying every point, and checked.'
    tiny | with 'constraint name=c lower=1 terms=1' '0 0 1' 'solution value=4 feasible=no x=011' |
        opens 'No feasible solution was found, though one may exist.'
}

@test "a goal and a selection give one best value, and key=value only in the last lines of the text" {
    tiny | with | qtabu-goal --interval 3:4 --count 5 | qcheck |
        opens 'The search found 2 of the 5 solutions wanted for its goal; the best has the value 4, checked.'
    same "$(sed -n 2p report)" 'It tried every point, so widen the goal to get more.'
    same "$(sed '/^  Result/,$d' report | grep -c '[a-z]=')" 0
    grep -Eq '^  Result +goal-missed by qtabu-goal: value=4 count=2 wanted=5' report
    tiny | with 'solution value=3 x=101' 'result by=qtabu-goal status=done value=4' |
        opens 'The best value kept is 3, neither checked nor proven to be the optimum.'
}

# assignment NAMES ITEMS PLACES: an LP file in which item k is best at place k + 1, and the last at
# the first. NAMES is a format for an item and a place.
assignment() {
    awk -v names="$1" -v items="$2" -v places="$3" 'function x(i, p) { return sprintf(names, item[i], place[p]) }
        BEGIN {
            n = split(items, item); split(places, place)
            print "Maximize"; printf " gain:"
            for (i = 1; i <= n; i++) printf " + %s", x(i, i % n + 1)
            print "\nSubject To"
            for (p = 1; p <= n; p++) { printf " p%d:", p; for (i = 1; i <= n; i++) printf " + %s", x(i, p); print " = 1" }
            for (i = 1; i <= n; i++) { printf " i%d:", i; for (p = 1; p <= n; p++) printf " + %s", x(i, p); print " = 1" }
            print "Binary"
            for (i = 1; i <= n; i++) for (p = 1; p <= n; p++) print " " x(i, p)
            print "End"
        }' | qread
}

@test "a permutation is an order or an assignment, in the user's names" {
    assignment %s_%s 'ann bob cy' 'day10 day2 day1' | qbnb | qreport >report
    same "$(labelled Order)" 'Order bob, ann, cy from day1 to day10'
    same "$(labelled Slack)" ''
    assignment 'x(%s,%s)' 'ann bob cy' 'hall bar door' | qbnb | qreport >report
    same "$(labelled Assignment)" 'Assignment ann: bar, bob: door, cy: hall'
    # These names have no parts, so the constraints give theirs.
    assignment %s%s 'a b c' 'u v w' | qbnb | qreport >report
    same "$(labelled Order)" 'Order p2, p3, p1 from i1 to i3'
    assignment %s_%s 'ann bob cy' 'day1 day2 day3' | qread -q --solutions <(printf 'ann_day1,bob_day1,cy_day3,ann_day2,ann_day3,bob_day2,bob_day3,cy_day1,cy_day2\n1,1,1,0,0,0,0,0,0\n') | qreport >report
    same "$(labelled Order)" 'Order ann + bob, (none), cy from day1 to day3'
}

@test "a permutation that is folded into a QUBO, or is a study's decision, is an order too" {
    assignment %s_%s 'ann bob cy dee' 'day1 day2 day3 day4' >model
    qreduce-slack -q model | qwrite -q --format bqm | qread -q | qbnb | qreport >report
    same "$(labelled Order)" 'Order dee, ann, bob, cy from day1 to day4'
    qdesign --spread 5% model | qbnb | qfit-surface -q | qreport >report
    same "$(labelled Order)" 'Order dee, ann, bob, cy from day1 to day4'
}

shaped() {
    printf '%s\n' Maximize ' gain: 3 size_s + 5 size_l + 2 n + a + 0.5 b' 'Subject To' ' size: size_s + size_l = 1' \
        ' room: 4 size_l + 2 n + a <= 14' ' dust: 0.1 a + 0.2 b <= 0.3' ' least: n + b >= 4' \
        Bounds ' 3 <= n <= 5' General ' n' Binary ' size_s size_l a b' End | qread
}

@test "a group shows its choice, and each constraint its slack in the user's terms" {
    shaped | qtabu-goal --count 3 -o solved
    qreport solved >report
    same "$(labelled One-hot)" 'One-hot size: l'
    same "$(labelled Slack)" 'Slack 3 other constraints, 1 binding constraint activity limit slack room 14 <= 14 0 binding dust 0.2 <= 0.3 0.1 least 6 >= 4 2'
    grep -Ex ' +15  0 1 5 0 0  without b' report
    echo 'size_s,size_l,n,a,b
0,1,5,1,1' >sample.csv
    shaped | qread -q --solutions sample.csv | qreport >report
    same "$(labelled Slack | cut -d ' ' -f 13-24)" 'room 15 <= 14 -1 broken dust 0.3 <= 0.3 0 binding'
}

@test "a page shades where solutions differ, and has no string of bits" {
    tiny | with 'variable index=2 name=<c>' 'solution value=4 x=011' 'solution value=1 x=001' 'solution value=3 x=101' |
        qreport --html >page
    same "$(grep '^<tr' page | sed 's/<td class="d">/ */g; s/<[^>]*>/ /g' | xargs)" \
        'solution 1 2 3 value 4 3 1 changes 2 1 x0 no *yes no x1 yes *no *no'
    same "$(grep -c '>[01]\{3\}<' page)" 0
}

@test "many constraints give a short report, with the broken and the tightest first" {
    awk 'BEGIN {
        n = 3000
        print "qst 1\nproblem variables=" n "\nobjective sense=max terms=0"
        for (k = 0; k < n; k += 2) print "constraint name=g" k " lower=1 upper=1 terms=2\n" k, k, 1 "\n" k + 1, k + 1, 1
        for (k = 0; k < n; k += 2) print "constraint name=c" k " upper=" (k == 2000 ? 4 : k == 2400 ? 5 : 6) " terms=1\n" k, k, 5
        for (k = 0; k < n; k += 2) x = x "10"
        print "solution value=0 feasible=no x=" x "\nend"
    }' >large
    qreport large >report
    holds "$(wc -c <report) < 3000 && $(qreport --html large | wc -c) < 20000"
    labelled Slack | finds -F '1500 other constraints, 1 binding, 1 broken; the tightest 8: constraint activity limit slack c2000 5 <= 4 -1 broken c2400 5 <= 5 0 binding c0 5'
}
