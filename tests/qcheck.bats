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
