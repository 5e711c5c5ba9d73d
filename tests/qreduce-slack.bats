#!/usr/bin/env bats
# qreduce-slack: shapes, slack bits, weights and warnings.
load helpers

# row NAME LOWER UPPER A...: a constraint on variables 0, 1, ...
row() {
    local k=0
    echo "constraint name=$1 lower=$2 upper=$3 terms=$(($# - 3))"
    for a in "${@:4}"; do
        echo "$k $k $a"
        k=$((k + 1))
    done
}

# The example of Verma and Lewis has the row 3a + 5b + 4c <= 7.
paper() {
    tiny max | with "$(row load -inf 7 3 5 4)"
}

@test "rho saves the slack bits and terms of the paper's example" {
    paper | qreduce-slack --rho 1,7 -q >out
    same "$(field penalty slacks <out | xargs)" "3 1"
    same "$(field penalty saved-bits <out | xargs)" "0 2"
    # Six variables have 15 pairs, and four have 6.
    same "$(field penalty saved-terms <out | xargs)" "0 9"
    same "$(field step rho <out | xargs)" "1 7"
    field penalty weight <out | repeats 2
}

@test "it writes one problem for each prime, and for each pair of rho and weight" {
    same "$(paper | qreduce-slack -q --rho primes:12 | field penalty rho | xargs)" "2 3 5 7 11"
    same "$(paper | qreduce-slack -q --rho 1,2 --weight 100,0.5 | field penalty weight | xargs)" \
        "100 0.5 100 0.5"
}

@test "known shapes need no slack" {
    tiny | with "$(row conflict -inf 1 1 1)" "$(row implies -inf 0 1 -1)" "$(row one -inf 1 1 1 1)" \
        "$(row either 1 inf 1 1)" "$(row heavy -inf 6 4 5 6)" "$(row equal 1 1 1 1 1)" \
        "$(row idle -inf 5 1 1)" "$(row range 2 5 1 2 4)" | qreduce-slack >out
    same "$(field penalty shape <out | xargs)" "pairs pairs pairs pairs pairs equal none slack"
    same "$(field penalty slacks <out | xargs)" "0 0 0 0 0 0 0 2"
}

@test "a row that no point satisfies is named, and every solver agrees" {
    tiny | with "$(row fine -inf 1 1 1)" "$(row too%20much 3 inf 1 1)" | qreduce-slack -o out 2>err
    grep -q 'no point satisfies "too much"' err
    same "$(field result constraint <out)" "too%20much"
    for tool in qtabu-goal qcontinuous qbnb "qtabu-goal --target 2"; do
        same "$($tool out | qcheck | field result status | xargs)" "infeasible infeasible"
    done
    same "$(tiny | with "$(row odd 3 3 2 4 6)" | qreduce-slack -q | field result status)" infeasible
}

@test "a weight can be set for one row, whatever its name, and a low one is said" {
    tiny | with "$(row a=b,c -inf 1 1 1)" "$(row other 2 2 1 1 1)" >in
    qreduce-slack in --weight 99 --row-weight 'a=b,c=0.25' -o out 2>err
    same "$(field penalty weight <out | xargs)" "0.25 99"
    same "$(field penalty enough <out | xargs)" "no yes"
    grep -q 'weight of "a=b,c" is not proven enough' err
    refuses 1 'no constraint "others"' qreduce-slack in --row-weight others=1
}

@test "a second run replaces the penalties" {
    same "$(paper | qreduce-slack | qreduce-slack -q --rho 2 | qcheck | field penalty rho)" 2
}

@test "it warns of a coarse slack and of a penalty past 2^53, and of nothing else" {
    qgen knapsack --variables 100 -o in
    capacity=$(field constraint upper <in)
    qreduce-slack in --rho 1,10 2>err >/dev/null
    same "$(cat err)" ""
    qreduce-slack in --rho "$capacity" 2>&1 >/dev/null | finds 'too coarse a slack'
    tiny | with "$(row wide -inf 20000000000 10000000000 10000000001 1)" | qreduce-slack -o out 2>err
    grep -q '2^53' err
    same "$(qbnb out | qcheck | field result value)" 4
}

@test "bad options are refused" {
    paper >in
    refuses 2 'rho needs whole numbers.*"0"' qreduce-slack in --rho 0
    refuses 2 'rho needs whole numbers.*"1.5"' qreduce-slack in --rho 1,1.5
    refuses 2 'at most 10000 values' qreduce-slack in --rho primes:999999999999
    refuses 2 'weight needs a number above 0' qreduce-slack in --weight -1
    refuses 2 'NAME=WEIGHT' qreduce-slack in --row-weight load
}

@test "qcheck catches a false penalty and a false claim of infeasibility" {
    paper | qreduce-slack --weight 1 -q --plain >out
    sed 's/enough=no/enough=yes/' out >in
    refuses 1 'called enough' qcheck in
    sed 's/slacks=3/slacks=2/' out >in
    refuses 1 '3 slack bits' qcheck in
    sed '$i result status=infeasible constraint=load' out >in
    refuses 1 'does not rule out' qcheck in
    sed 's/^penalty constraint=load/penalty constraint=lost/' out >in
    refuses 1 'no constraint "lost"' qcheck in
    refuses 1 'no constraint "lost"' qtabu-goal --expanded in
}

@test "a slack moves by the common factor of its row" {
    tiny max | with "$(row money -inf 7000 3000 2000 4000)" >in
    qreduce-slack in --rho 1,7,1000,2000 -q | qcheck --strict >out
    same "$(field penalty slacks <out | xargs)" "3 3 3 3"
    same "$(field penalty rho <out | xargs)" "1000 1000 1000 2000"
    same "$(field step rho <out | xargs)" "1 7 1000 2000"
    same "$(field penalty residual <out | xargs | cut -d ' ' -f 1-3)" "0 0 0"
    # The expanded QUBO has the optimum 4 at 011, where the slack is one step.
    qreduce-slack in | qwrite --format qbsolv -q | qread -q | all_points | sort -k 2,2g >points
    same "$(wc -l <points) $(sed -n 1p points)" "64 011100 -4"
}

@test "a penalty that counts its slack in ones keeps its expansion" {
    tiny max | with "$(row money -inf 7000 3000 2000 4000)" \
        'penalty constraint=money weight=9 rho=1 slacks=13 shape=slack enough=yes residual=0' >in
    same "$(qcheck --strict in | qwrite --format qbsolv -q | qread -q | field problem variables)" 16
}

@test "no weight is enough for a row that rounding lets a point through" {
    seventh=0.14285714285714285
    for broken in "$(row r -inf 0.28571428 $seventh $seventh $seventh)" \
        "$(row r 0.28571429 inf $seventh $seventh $seventh)" \
        "$(row r -inf 0.4285714 $seventh $seventh $seventh)" \
        "$(row r -inf 0.299999999999999 0.1 0.2 0.3)"; do
        tiny | with "$broken" | qreduce-slack --plain >out 2>err
        same "$(qcheck out | field penalty enough)" no
        grep -q 'no weight is proven enough for "r"' err
        sed 's/enough=no/enough=yes/' out >in
        refuses 1 'rounding of the row' qcheck in
    done
    for sound in "$(row r -inf 0.3 $seventh $seventh $seventh)" "$(row r -inf 0.3 0.1 0.2 0.3)"; do
        same "$(tiny | with "$sound" | qreduce-slack | qcheck --strict | field penalty enough)" yes
    done
}

@test "a weight is not enough if the rounding of the expansion outweighs it" {
    tiny | with "$(row wide -inf 2000000000 1000000000 1000000001 1)" | qreduce-slack -o out 2>err
    same "$(qcheck out | field penalty enough)" no
    grep -q 'rounding of the expanded terms' err
}

@test "qcheck works out every field of a penalty again" {
    paper | qreduce-slack --rho 3 --weight 20 -q --plain >good
    qcheck --strict good >/dev/null
    while IFS='|' read -r edit message; do
        sed "/^penalty/$edit" good >in
        refuses 1 "$message" qcheck in
    done <<'END'
s/residual=20/residual=0/|residual=0, but its row and rho give 20
s/saved-bits=1/saved-bits=2/|saved-bits=2
s/saved-terms=5/saved-terms=50/|saved-terms=50
s/row=1/row=2/|row=2
s/ coarse=yes//|coarse=yes is missing
s/$/ exact=no/|exact=no is false
END
}
