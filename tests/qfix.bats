#!/usr/bin/env bats
load helpers

@test "dominance gives each fixing its margin, case and round" {
    # a: 10 - 4 = 6. c: -9 + 3 = -6. d has no negative pair. b, given a and c: 2 - 4 = -2.
    model max 4 0 '0 0 10' '0 1 -4' '1 1 2' '1 2 3' '2 2 -9' '3 3 5' | with | qfix --rules dominance | qcheck --plain >out
    same "$(grep '^fix' out | cut -d ' ' -f 2,3,5-8)" "index=0 value=1 margin=6 case=1 round=1 holds=every
index=2 value=0 margin=6 case=2 round=1 holds=every
index=3 value=1 margin=5 case=1a round=1 holds=every
index=1 value=0 margin=2 case=2a round=2 holds=every"
    same "$(recomputed <out) $(field result status <out) $(field bound value <out)" "1001 15 optimal 15"
}

@test "the paper's sign for Rule 2 would fix what must stay free" {
    model max 2 0 '0 0 -1' '0 1 5' '1 1 -1' | with | qfix --rules dominance >out
    same "$(field fix index <out)" ""
    same "$(field near shortfall <out | xargs) $(field near value <out | xargs)" "1 1 1 1"
    same "$(qfix out | qcheck | recomputed)" "11 3"
}

@test "minimising turns the rules round" {
    same "$(model min 2 1 '0 0 10' '0 1 -4' '1 1 -2.5' | with | qfix | qcheck | recomputed)" "01 -1.5"
}

@test "a unit beside 1e10 decides a fixing" {
    model max 2 0 '0 0 10000000001' '0 1 -10000000000' '1 1 9999999999' | with | qfix --rules dominance >out
    same "$(field fix margin <out | xargs) $(recomputed <out)" "1 1 10 10000000001"
}

@test "a tie is fixed for one optimum only, and says so" {
    model max 2 0 '0 0 1' '0 1 -2' '1 1 1' | with | qfix >out
    same "$(field fix holds <out | sort -u) $(field result value <out)" "one 1"
}

@test "dominance alone leaves the variables of a constraint free" {
    model max 2 0 '0 0 3' '1 1 2' | with 'constraint upper=0 terms=1' '1 1 1' >in
    qfix --rules dominance in | qcheck --plain >out
    same "$(field fix index <out) $(field result status <out)" "0 done"
    # That is what earlier releases wrote for all rules.
    sed 's/rules=dominance/rules=all/' out | qcheck --strict >checked
    same "$(qfix in | qcheck --strict | recomputed)" "10 3"
}

@test "rows fix by propagation, and by dominance where none stands against it" {
    # 5 x0 + x1 <= 4 forces x0 = 0, and then x0 + x2 >= 1 forces x2 = 1. No row keeps x1 from 1.
    model max 3 0 '0 0 9' '1 1 2' '2 2 -3' |
        with 'constraint upper=4 terms=2' '0 0 5' '1 1 1' 'constraint lower=1 terms=2' '0 0 1' '2 2 1' |
        qfix --plain >out
    same "$(field fix rule <out | xargs) $(field fix row <out | xargs)" "propagation propagation dominance 0 1"
    same "$(recomputed <out) $(field result status <out)" "011 -1 optimal"
    forged out <<<'s/row=1/row=0/@row 0 does not give that value'
}

@test "what every member of a group implies is fixed" {
    # One of x0, x1 and x2 is on, and each is in conflict with x3.
    model max 4 0 '0 0 1' '1 1 1' '2 2 1' '3 3 9' |
        with 'constraint lower=1 upper=1 terms=3' '0 0 1' '1 1 1' '2 2 1' \
            'constraint upper=1 terms=2' '0 0 1' '3 3 1' 'constraint upper=1 terms=2' '1 1 1' '3 3 1' \
            'constraint upper=1 terms=2' '2 2 1' '3 3 1' | qfix | qcheck --strict >out
    same "$(field fix index <out) $(field fix value <out) $(field fix rule <out) $(field fix holds <out)" "3 0 group every"
    same "$(qbnb out | qcheck | last value)" 1
}

@test "a second run adds nothing, and the solvers build on the fixings" {
    qgen random -n 60 --density 0.12 >in
    qfix --rules dominance in >once
    agree "$(qfix --rules dominance once | qcheck | field fix index)" "$(field fix index <once)"
    best=2553 # by SCIP
    same "$(qfix once | qtabu-goal | qsdp-bound | qbnb | qcheck | field result value | tail -n 1)" "$best"
}

@test "whenever a time limit strikes, the fixings so far pass qcheck" {
    for seed in 1 2 3 4; do qgen random -n 70 --density 0.13 --seed $seed; done >in
    for limit in 0 0.0002 0.0005 0.001 0.002 0.004; do
        qfix in --time-limit $limit | qcheck >out
    done
    same "$(qfix in --time-limit 0 | field result status | sort -u)" limit
}

@test "qcheck catches a changed fixing, margin or bound" {
    qgen random -n 60 --density 0.12 | qfix --rules dominance --plain >good
    sed '0,/^fix.* value=1/s/^\(fix.*\) value=1/\1 value=0/' good >bad
    refuses 1 'bad:[0-9]+: the reason for fixing variable [0-9]+ does not hold' qcheck bad
    sed '0,/margin=/s/margin=/margin=9/' good >bad
    refuses 1 'states the margin' qcheck bad
    sed 's/^bound value=[0-9]*/bound value=7/' good >bad
    refuses 1 'prove the bound [0-9]+, not 7' qcheck bad
}

@test "the report lists margins and near misses by name" {
    model max 3 0 '0 0 8' '1 1 -1' '1 2 5' '2 2 -2' | with 'variable index=0 name=tent' | qfix --rules dominance | qreport >report
    grep -F 'tent = 1, margin 8 (4 on an entry of the symmetric matrix)' report
    grep -F 'x1 = 1 if it rises by over 1' report
}

@test "roof duality gives the known bounds on bqp50" {
    need_data
    qread "$DATA/orlib/bqp50.txt" | qfix --rules roof | qcheck >out
    same "$(field bound value <out | xargs)" "2098 3702 4626 3544 4012 3693 4520 4216 3800 3522"
}

# Between them, they need every rule, and both kinds of probing.
reason_models() {
    qgen maxcut -n 30 --density 0.1 --seed 3 --plain | tee cut
    awk '/^[0-9]/ { $3 = sprintf("%.17g", $3 / 997) } 1' cut
    qgen random -n 42 --density 0.13 --seed 12 --plain
    awk -v seed=179 -v count=1 -f "$ROOT/tests/small-models.awk"
}

@test "each rule gives a reason that is checked, whatever rules the step says that it ran" {
    reason_models | qfix --plain | qcheck --strict --plain >good
    same "$(field fix rule <good | sort -u | xargs)" "dominance group part probing propagation roof symmetry"
    for rule in dominance group part probing propagation roof; do
        awk -v rule="rule=$rule" '$4 == rule && !done++ { $3 = "value=" ($3 == "value=0") } 1' good >bad
        refuses 1 'bad:[0-9]+: the reason for fixing variable [0-9]+ does not hold' qcheck bad
    done
    forged good <<'END'
s/ witness=[01]+//@no witness beats the bound of its other value
s/ witness=/ witness=0/@a bit for each variable
s/rule=roof/rule=symmetry/@its part is not symmetric
s/rule=propagation/rule=roof/@takes no account of constraints
s/(rule=symmetry.*)holds=one/\1holds=every/@known to hold in one optimum
END
    tiny | with 'step tool=qfix rules=dominance' 'fix index=1 value=1 rule=roof by=qfix' | qcheck --strict >out
}

@test "a fixing that only the grid's rounding allows is refused" {
    model max 3 0 '0 0 -1e-9' '0 1 -1e-9' '1 1 1e-9' '2 2 -1.5e15' '0 2 0.123456789' |
        with 'step tool=qfix' 'fix index=1 value=0 rule=roof by=qfix' >bad
    refuses 1 'may lose the optimum' qcheck bad
}

@test "the fixings of earlier releases, which name no probe, are checked by their reasons too" {
    for release in 0.1.0 0.2.0 0.3.0; do
        gzip -dc "$ROOT/tests/fixtures/release-$release/fixings.qst.gz" >good
        finds "^step tool=qfix version=$release" <good
        qcheck --strict good >out
        for last in 0 1; do
            awk -v last=$last '/^problem name=m179/ { rows = 1 }
                /rule=probing/ && rows == last && !done++ { $3 = "value=" ($3 == "value=0") } 1' good >bad
            cmp -s good bad || refuses 1 'the reason for fixing variable [0-9]+ does not hold' qcheck bad
            [ $release$last != 0.3.01 ] || refuses 1 'propagation does not refute' qcheck bad
        done
    done
}
