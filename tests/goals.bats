#!/usr/bin/env bats
# qtabu-goal with goals.
load helpers

# Two objectives on n variables.
joined() {
    qgen random -n "$1" --density 0.5 --plain | grep -v '^step\|^end'
    qgen random -n "$1" --density 0.5 --plain --seed 2 | sed '1,2d; s/name=value/name=risk/'
}

@test "a target yields exactly the points that enumeration finds" {
    qgen random -n 12 --density 0.5 --low -5 --high 5 >in
    expected=$(all_points <in | awk '$2 == 6 { print $1 }')
    for moves in auto 4000; do
        qtabu-goal in --target 6 --count 5000 --moves $moves >out
        holds "$(field solution x <out | wc -l) > 0"
        same "$(field solution x <out | sort | comm -23 - <(echo "$expected"))" ""
    done
    qtabu-goal in --target 6 --count 5000 >out
    same "$(field solution x <out | sort)" "$expected"
    same "$(field result count <out) $(field result status <out)" "$(wc -l <<<"$expected") goal-missed"
}

@test "many distinct solutions on a target, dense and sparse" {
    for density in 0.3 0.01; do
        qgen random -n 300 --density $density | qtabu-goal --target 5000 --count 300 >out
        same "$(recomputed <out | sort -u | cut -d ' ' -f 2 | uniq -c | xargs)" "300 5000"
        same "$(field result status <out)" goal-met
    done
}

@test "interval solutions lie inside it and come best first, in both senses" {
    qgen random -n 80 --plain >max
    sed 's/sense=max/sense=min/' max >min
    qtabu-goal max --interval 1000:1500 --count 50 | recomputed | cut -d ' ' -f 2 >values
    sort -rnc values
    holds "$(wc -l <values) == 50 && $(head -n 1 values) <= 1500 && $(tail -n 1 values) >= 1000"
    qtabu-goal min --interval -inf:-1000 --count 50 | recomputed | cut -d ' ' -f 2 >values
    sort -nc values
    holds "$(wc -l <values) == 50 && $(tail -n 1 values) <= -1000"
}

@test "percentages are rounded, and work for a negative best value" {
    qgen random -n 80 >in
    same "$(qtabu-goal in --best-known 1999 --target 85% | field solution value)" 1699
    qtabu-goal in --best-known -1000 --interval 80%:90% >out
    same "$(field goal lower <out) $(field goal upper <out)" "-900 -800"
}

@test "several goals in one run each get their count" {
    qgen random -n 80 | qtabu-goal --target 100,-200 --target 300 --interval 7:7 --count 3 | qcheck >out
    same "$(field solution value <out | uniq -c | xargs)" "3 100 3 -200 3 300 3 7"
    same "$(field solution goal <out | uniq | xargs)" "1 2 3 4"
}

@test "solutions keep the minimum distance" {
    qgen random -n 400 | qtabu-goal --target 30000 --count 40 --min-distance 60 | qhamming >out
    holds "$(field diversity count <out) == 40 && $(field diversity min <out) >= 60"
}

@test "a goal at the optimum is met, and one beyond it reports the closest value" {
    qgen maxcut -n 400 --pairs 1500 --low -1 --high 1 >in
    best=$(qtabu-goal in | field result value)
    same "$(qtabu-goal in --target "$best" | field solution value)" "$best"
    qtabu-goal in --target $((best + 30)) --moves 3e6 >out
    same "$(field result status <out) $(field solution x <out)" "goal-missed "
    holds "$(field goal closest <out) <= $best && $(field goal closest <out) >= $best - 3"
}

@test "a target that the gcd or the range rules out is answered at once" {
    model max 30 1 '0 0 4' '0 1 6' '5 9 -10' | with >in
    qtabu-goal in --target 6 --moves 1e14 >out 2>err
    grep -q 'steps of 2.*nearest are 5 and 7' err
    same "$(field result status <out) $(field result moves <out) $(field goal ruled-out <out)" "goal-missed 0 gcd"
    same "$(qtabu-goal in --target 13 --moves 1e14 | field goal ruled-out)" range
    same "$(qtabu-goal in --target 6 --tolerance 1 | field result status)" goal-met
}

@test "real models meet targets within the stated tolerance" {
    qgen random -n 100 --real | qtabu-goal --target 1234.5 --count 5 | qcheck >out
    tolerance=$(field goal tolerance <out)
    holds "$tolerance > 0 && $tolerance <= 1234.5e-6"
    same "$(recomputed <out | awk -v t="$tolerance" '($2 - 1234.5) ^ 2 <= t * t' | wc -l)" 5
    model max 3 0 '0 0 0.1' '1 1 0.2' '2 2 0.3' | with | qtabu-goal --target 0.3 --count 9 >out
    same "$(field solution x <out | sort | xargs)" "001 110"
}

@test "a solution in the stream that meets the goal counts, with no search" {
    qgen random -n 200 | qtabu-goal --target 4321 --count 4 | qtabu-goal --target 4321 --count 4 --moves 0 >out
    same "$(field result status <out | xargs) $(field solution x <out | wc -l)" "goal-met goal-met 4"
}

@test "--method basic visits what the paper's Algorithm 1 visits" {
    qgen random -n 30 --density 0.5 --low -9 --high 9 --plain >in
    for goal in "100 100" "120 135"; do
        read -r lb ub <<<"$goal"
        expected=$(awk -v lb="$lb" -v ub="$ub" -v tenure=10 -v moves=400 -f "$ROOT/tests/algorithm1.awk" in | sort)
        [ -n "$expected" ]
        same "$(qtabu-goal in --method basic --interval "$lb:$ub" --moves 400 --count 999 | field solution x | sort)" "$expected"
    done
}

@test "a goal on two objectives meets both" {
    joined 100 | qtabu-goal --goal value=2000 --goal risk=-500:-450 --count 5 | qcheck >out
    same "$(recomputed <out | awk '$2 == 2000 && $3 >= -500 && $3 <= -450' | sort -u | wc -l)" 5
}

@test "conflicting goals give the weighted compromise that enumeration gives" {
    joined 13 >in
    all_points <in >points
    for moves in auto 8000; do
        for weight in 0.05 1 20; do
            best=$(awk -v w=$weight '{ printf "%.2f %s\n", ($2 - 2000) ^ 2 + w * ($3 + 2000) ^ 2, $1 }' points | sort -n | sed -n '1s/.* //p')
            qtabu-goal in --goal 1=2000,2=-2000 --weights 1,$weight --moves $moves | qcheck >out
            same "$(field solution x <out) $(field solution met <out)" "$best no"
        done
    done
}

@test "lexicographic goals hold the first and then get closest to the second" {
    joined 13 >in
    least=$(all_points <in | awk '$2 >= 300 { print $3 }' | sort -n | sed -n 1p)
    for moves in auto 8000; do
        read -r _ value risk < <(qtabu-goal in --goal value=300:inf --goal risk=-9999 --lexicographic --moves $moves | recomputed)
        holds "$value >= 300 && $risk == $least"
    done
}

@test "a sweep of weights traces points that nothing dominates" {
    joined 12 >in
    qtabu-goal in --goal value=1500 --goal risk=-1500 --frontier 9 | qcheck | recomputed >frontier
    holds "$(wc -l <frontier) >= 3"
    all_points <in | awk 'NR == FNR { value[NR] = $2; risk[NR] = $3; next }
        { for (k in value) if ($2 > value[k] && $3 < risk[k]) exit 1 }' frontier -
}

@test "goals that make no sense are refused" {
    refuses 2 'percentage needs --best-known' qtabu-goal --target 95%
    refuses 2 'interval "5:1" is empty' qtabu-goal --interval 5:1
    refuses 2 'expected LO:HI' qtabu-goal --interval 5
    refuses 2 '"high" is not a number' qtabu-goal --target high
    refuses 2 '"" is not a number' qtabu-goal --target 1,
    refuses 2 'cannot be combined' qtabu-goal --target 1 --goal a=1
    refuses 2 '1 numbers for 2 goals' qtabu-goal --goal a=1,b=2 --weights 1
    refuses 2 'stop-at is for a search without a goal' qtabu-goal --target 1 --stop-at 2
    tiny | with >in
    refuses 1 'in:2: there is no objective "cost"' qtabu-goal in --goal cost=1
}

# Its values are 0, 0.75, 2.5, 3.25, 4 and 6.5, and two beyond the huge term.
beside() {
    model min 3 0 '0 0 0.75' "0 1 $1" '1 1 2.5' '2 2 4' | with
}

@test "a huge term does not widen the tolerance of a goal" {
    for huge in 1e9 1e13 1000000000000.5 1e17; do
        beside $huge >in
        for goal in --target=7 --target=6.5001 --interval=6.51:9; do
            qtabu-goal in "$goal" -q | qcheck >out
            same "$(field result status <out) $(field solution x <out)" "goal-missed "
            holds "$(field goal tolerance <out) <= 7e-6"
        done
        for point in "100 0.75" "010 2.5" "101 4.75" "011 6.5"; do
            qtabu-goal in --target "${point#* }" | qcheck --strict >out
            same "$(field result status <out) $(recomputed <out)" "goal-met $point"
        done
    done
}

@test "a huge term does not widen --stop-at" {
    model max 3 0 '0 0 0.75' '0 1 -4e14' '1 1 2.5' '2 2 4' | with >in
    same "$(qtabu-goal in --stop-at 6.5 | qcheck | field result status)" goal-met
    same "$(qtabu-goal in --stop-at 6.6 | qcheck | field result status)" goal-missed
    model max 2 0 '0 0 0.1' '1 1 0.7' | with >in
    same "$(qtabu-goal in --stop-at 0.8 | qcheck | field result status)" goal-met
}

@test "a percentage is rounded to the objective's decimals, beside a huge term too" {
    qtabu-goal <(beside 1e13) --best-known 6.5 --target 38.5% >out
    same "$(field goal lower <out) $(field solution x <out)" "2.5 010"
}

@test "penalties decide neither the tolerance of a goal nor what meets it" {
    model max 4 0 '0 0 1.25' '1 1 7.5' '2 2 12.75' '3 3 20.5' |
        with 'constraint name=room upper=800 terms=4' '0 0 131' '1 1 270' '2 2 350' '3 3 490' |
        qreduce-slack >in
    for target in 1.25 8.75 21.5 21.75 28; do
        qtabu-goal in --expanded --target $target | qcheck --strict >out
        same "$(field result status <out) $(field solution value <out)" "goal-met $target"
        agree "$(field goal tolerance <out)" "$(qtabu-goal in --target $target | field goal tolerance)"
    done
    # The points with the last two values break the row.
    for target in 5 33.25 42; do
        qtabu-goal in --expanded --target $target | qcheck --strict >out
        same "$(field result status <out) $(field result exhaustive <out)" "goal-missed yes"
    done
}

@test "points that only their penalties put on a goal do not crowd out its solutions" {
    model max 4 0 '0 0 1' '1 1 2' '2 2 4' '3 3 8' |
        with 'constraint name=room upper=5 terms=4' '0 0 2' '1 1 2' '2 2 3' '3 3 3' |
        qreduce-slack --weight 1 -q >in
    qtabu-goal in --expanded --interval -inf:inf --count 10 | qcheck --strict >out
    same "$(field result status <out) $(field solution value <out | xargs)" \
        "goal-met 10 9 8 6 5 4 3 2 1 0"
}
