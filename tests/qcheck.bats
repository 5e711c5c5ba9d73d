#!/usr/bin/env bats
load helpers

@test "a true stream is passed on with only a step added" {
    qgen random | qtabu-goal --count 20 | qhamming --plain >in
    qcheck in --plain | grep -v '^step tool=qcheck ' | cmp - in
}

@test "each kind of false claim is caught" {
    while IFS='|' read -r claim message; do
        tiny | with 'solution value=4 feasible=yes x=011 goal=1' "$claim" >in
        refuses 1 "^qcheck: in:$message" qcheck in
    done <<'END'
solution value=3 x=100|10: the solution states the value 3, but objective "value" is 2
solution value=2.0000001 x=100|10: the solution states
solution value=2 values=1 x=100|10: the solution states the value 1
solution value=2 feasible=no x=100|10: .*breaks no constraint
bound value=3.99 by=me|10: the bound 3.99 is false
result status=done value=5|10: .*which no feasible solution has
result status=limit value=4 bound=3|10: the bound 3 is false
result status=optimal value=4 bound=5|10: .*does not meet its value
result status=infeasible|10: .*there is no constraint
goal id=1 objective=1 lower=5 upper=9|9: the solution claims goal 1
diversity count=2 min=0 mean=0 median=0 max=0|10: .*count=2
END
    tiny | with 'solution value=4 x=011' 'solution value=2 x=100' 'result status=optimal value=2' >in
    refuses 1 'in:11: the optimum 2 is false' qcheck in
}

@test "one wrong value among many is caught" {
    qgen random -n 200 | qtabu-goal --interval 0:9000 --count 600 --plain >good
    line=$(grep -n '^solution' good | sed -n '431s/:.*//p')
    sed -E "${line}s/x=0/x=2/; ${line}s/x=1/x=0/; ${line}s/x=2/x=1/" good >bad
    refuses 1 "bad:$line: the solution states" qcheck bad
}

@test "feasibility is checked against the rows, with room for decimals" {
    row=('constraint name=weight lower=-inf upper=0.3 terms=3' '0 0 0.3' '1 1 0.1' '2 2 0.2')
    tiny | with "${row[@]}" 'solution value=4 feasible=yes x=011' 'solution value=3 feasible=no x=101' | qcheck >/dev/null
    tiny | with "${row[@]}" 'solution value=3 feasible=yes x=101' >in
    refuses 1 'breaks constraint "weight"' qcheck in
    tiny | with "${row[@]}" 'solution value=4 x=011' 'result status=infeasible' >in
    refuses 1 'infeasible, but there is a feasible solution' qcheck in
}

@test "a real value may differ by the order of summing, and by no more" {
    model max 2 0 '0 0 0.1' '1 1 0.2' >open
    with 'solution value=0.3 x=11' <open | qcheck >/dev/null
    with 'solution value=0.300000000001 x=11' <open >in
    refuses 1 'the solution states' qcheck in
}

@test "what a search cannot have shown is refused" {
    qgen random -n 14 --density 0.4 | qtabu-goal --moves 1 --plain >good
    forged good <<'END'
s/status=limit/status=optimal/@its tool has proven no such bound
s/status=limit value=([0-9]+)/status=limit value=\1 bound=9999/@no bound record proves
s/status=limit/status=done exhaustive=yes/@cannot have visited all points of 14
s/status=limit(.*) moves=1/status=done\1 moves=16383 exhaustive=yes/@missed a point
s/by=qtabu-goal status=limit/by=me status=optimal/@a feasible point has the value
s/^result .*/result by=qbnb status=optimal/@it has no value
s/^result .*/bound value=9999 by=qfix/@lost the step of qfix
s/^result .*/bound value=9999 by=qmerge/@qmerge had no bound
s/^result .*/trace work=1 bound=-1/@the bound -1 is false
s/^result .*/bound value=9999\ntrace work=1 value=10000/@beyond the bound
END
    tiny | with 'constraint name=on lower=1 terms=1' '1 1 1' 'result by=qbnb status=infeasible' >bad
    refuses 1 'a point of value -3 is feasible' qcheck bad
}

@test "what qfix did not find is refused" {
    qgen random -n 16 --density 0.3 --seed 4 | qfix --rules dominance --plain >good
    forged good <<'END'
s/^end/step tool=other\nfix index=1 value=0 by=qfix\nend/@has lost its step of qfix
/^step tool=qfix/d@has lost its step of qfix
s/ rule=dominance//@has lost its rule
s/shortfall=/shortfall=1/@falls short of being fixed
s/^near index=[0-9]+/near index=0/@is fixed, so it is no near miss
s/round=2/round=1/@states the margin|may lose
s/^end/fix index=0 value=1\nend/@fixed at both 0 and 1
s/ fixed=/ fixed=1/@the fix records leave
s/ free=/ free=1/@the fix records leave
END
    tiny | with 'fix index=1 value=0 holds=every' 'solution value=4 x=011' 'bound value=4' >bad
    refuses 1 'bad:9: .*an optimal solution breaks it' qcheck bad
}

@test "open nodes and shares that contradict themselves are refused" {
    qgen maxcut -n 11 --density 1 --low 1 --high 9 --seed 2 | qbnb --bound plane --enumerate 2 --no-presolve --split 1 --nodes 1 --plain >good
    forged good <<'END'
/^result/s/gap=[^ ]+/gap=0/@states the gap 0
0,/^node/{/^node/d}@checksum
/^tree/d@lost its tree record
s/finished=no/finished=yes/@called finished
/^share/s/bound=/bound=-/@the share's bound
/^share/s/value=[0-9]+ bound=[0-9]+/value=999 bound=999/@which no solution reaches
/^share/s/value=[0-9]+ bound=[0-9]+/bound=1/@the shares' bound 1 is false
/^share/s/index=1/index=2/@there is no share 2 of 1
END
    qmerge -q good | qbnb --nodes 0 --plain >stopped
    forged stopped <<<'s/^end/bound value=178 by=qbnb\nresult by=qbnb status=optimal value=178 bound=178\nend/@it has open nodes'
    qgen maxcut -n 11 --density 1 | qbnb --plain >good
    forged good <<<'s/open=0/open=1/@it has open nodes'
}

@test "what could not be verified is named once, fails --strict, and shows in the report" {
    qgen maxcut -n 30 --density 0.5 | qbnb -o in
    qcheck in in 2>err >out
    same "$(cat err)" "qcheck: not verified, in 2 of 2 problems: the tree of qbnb"
    refuses 1 'in:[0-9]+: not verified: the tree of qbnb$' qcheck --strict in
    qreport in | finds 'Checked  *no; '
    qcheck -q in | qcheck -q | qreport | finds 'Checked  *in part; qcheck could not verify the tree of qbnb$'
    tiny | with 'fix index=1 value=1' 'solution value=4 x=011' 'result status=optimal value=4' >in
    refuses 1 'not verified: fixings of other programs; claims of other programs$' qcheck --strict in
}

@test "values, fixings, certificates and a bound that they imply pass --strict" {
    qgen random -n 40 --density 0.3 | qfix | qtabu-goal | qsdp-bound | qcheck --strict 2>err >out
    same "$(cat err)" ""
    qreport out | finds 'Checked  *yes'
    qcontinuous out | qreport | finds 'Checked  *no'
    qmerge out <(qgen random -n 40 --density 0.3 | qcontinuous | qcheck) | qreport | finds 'Checked  *no'
    qgen maxcut -n 4 --density 1 | qsdp-bound | qbnb | qcheck --strict >out
    same "$(last status <out) $(last value <out)" "optimal 4"
}
