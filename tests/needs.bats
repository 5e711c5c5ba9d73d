#!/usr/bin/env bats
# What goes wrong for users of other QUBO tools, each with its right answer.
load helpers
load foreign

SOLVERS=(qtabu-goal qbnb qcontinuous)

# lp SENSE OBJECTIVE VARIABLES [ROW...]: a stream.
lp() {
    lines "$1" " $2" 'Subject To' "${@:4}" Binaries " $3" End | qread
}

# The first feasible solution with the greatest or (-1) least value, as "value x".
best() {
    qcheck -q | qwrite -q --table solution | awk -F , -v sign="${1:-1}" '
        NR == 1 { for (k = 1; k <= NF; k++) column[$k] = k }
        $column["feasible"] == "yes" && (!found++ || sign * $column["value"] > sign * value) {
            value = $column["value"]
            x = $column["x"]
        }
        END { print value, x }'
}

@test "both triangles and repeats add, or are refused where readers disagree" {
    same "$(lines '0 1 2' '1 0 3' | qread -q --plain --format coo | grep '^[0-9]')" "0 1 5"
    same "$(lines a,b,2 b,a,3 | qread -q --plain | grep '^[0-9]')" "0 1 5"
    lines '2 2' '1 2 2' '2 1 3' >twice
    for format in biqmac mqlib maxcut; do
        refuses 1 'repeats that of line 2' qread --format $format twice
    done
}

@test "the constant and the sense survive each format, or a notice names what is lost" {
    lp Maximize '3 x + 7' x >in
    for format in lp mps qplib bqm coo qbsolv mqlib biqmac maxcut bqpjson mtx dense csv; do
        found=$(qwrite --format $format in 2>err | qread -q --format $format | qtabu-goal | field result value)
        if grep -q 'cannot hold the sense' err; then found=$((-found)); fi
        if grep -q 'cannot hold the constant offset -\?7;' err; then found=$((found + 7)); fi
        same "$format $found" "$format 10"
    done
}

@test "an exponent is read, and never written for dimod" {
    lines '0 1 1e-3' '0 0 -1.25e-9' '1 1 1e20' | qread -q --format coo >in
    same "$(qwrite --format coo in | xargs)" "# vartype=BINARY 0 0 -0.00000000125 1 1 100000000000000000000.0 0 1 0.001"
}

@test "every solver and writer takes tiny models" {
    { model max 0 5 | with && model max 1 0 '0 0 2' | with && model min 2 0 '0 0 1' '1 1 -1' | with && model min 3 0 '0 1 0' | with; } >in
    for solver in "${SOLVERS[@]}"; do
        same "$(qfix in | $solver | qcheck | gzip -d | grep "^result.* by=$solver" | field result value | xargs)" "5 2 -1 0"
    done
    same "$(qsdp-bound in | qcheck | field bound value | awk '{ print int($1 + 10.5) - 10 }' | xargs)" "5 2 -1 0"
    for format in lp mps qplib bqm coo qbsolv bqpjson mtx; do
        for k in 1 2 3 4; do
            qwrite -q --format $format --instance $k in | qread -q | field problem variables
        done >sizes
        same "$format $(xargs <sizes)" "$format 0 1 2 3"
    done
}

@test "a range with equal ends needs no slack bits" {
    lp Minimize 'a + 2 b + 3 c' 'a b c' ' 1 <= a + b + c <= 1' | qreduce-slack >in
    same "$(field penalty slacks <in)" 0
    for solver in "${SOLVERS[@]}"; do
        same "$($solver in | best -1)" "1 100"
    done
}

@test "a row of decimals is met exactly" {
    lp Maximize 'a + b + c' 'a b c' ' 0.5 a + 0.25 b + 0.3 c <= 0.55' >in
    for solver in "${SOLVERS[@]}"; do
        same "$($solver in | best)" "2 011"
    done
}

@test "a row that always holds has no penalty, and one that never does is named" {
    same "$(lp Maximize 'a + b' 'a b' ' a + b <= 5' | qreduce-slack | qwrite -q --format coo | xargs)" "# vartype=BINARY 0 0 -1 1 1 -1"
    lp Maximize 'a + b' 'a b' ' enough: a + b >= 3' | qreduce-slack >out
    same "$(field result status <out) $(field result constraint <out)" "infeasible enough"
    same "$(qbnb out | field result status | tail -1)" infeasible
    qreport out | finds enough
}

@test "a penalty's weight is in the stream and the report, and can be set for each row" {
    lp Maximize '300 a + 200 b + 100 c' 'a b c' ' one: 2 a + 3 b + 4 c <= 5' ' two: a + b + c = 2' >in
    qreduce-slack in >out
    qreport out >report
    same "$(field penalty weight <out | wc -l)" 2
    for weight in $(field penalty weight <out); do
        holds "$weight > 0"
        grep -q "$weight" report
    done
    same "$(qreduce-slack --weight 11 --row-weight two=77 in | field penalty weight | xargs)" "11 77"
}

@test "feasible solutions come first, and the report names the rows that another breaks" {
    lp Maximize '5 a + 4 b + 3 c + d' 'a b c d' ' large: 3000 a + 2000 b + 2000 c + 1000 d <= 5000' ' small: a + b + d <= 1' >in
    for solver in "${SOLVERS[@]}"; do
        $solver in >out
        same "$(best <out) $(field solution feasible <out | head -1)" "8 1010 yes"
    done
    echo 1100 | qread --solutions - in | qreport >report
    grep -q small report
}

@test "1e10 beside 1 is fixed exactly, and a penalty past 2^53 gets a message" {
    model max 3 0 '0 0 10000000001' '0 1 -10000000000' '1 1 10000000000' '1 2 1' '2 2 -1' | with >in
    same "$(qfix in | qbnb | best | cut -d ' ' -f 1)" 10000000001
    lp Maximize '10000000000 a + b + c' 'a b c' ' 1000003 a + 2000029 b + 3000017 c <= 4000037' >in
    { qreduce-slack in | qwrite --format bqm; } >/dev/null 2>err
    grep -Eq 'not exact|2\^53' err
    same "$(qreduce-slack -q in | qbnb | best | cut -d ' ' -f 1)" 10000000001
}

@test "the scale of a model does not change the answer" {
    qgen random --variables 120 --plain >in
    for solver in qtabu-goal qcontinuous; do
        expected=$($solver in | field result value)
        for factor in 0.001 1000000; do
            found=$(awk -v factor=$factor '/^[0-9]/ { $3 = sprintf("%.15g", $3 * factor) } 1' in | $solver | field result value)
            holds "($found / $factor / $expected - 1) ^ 2 < 1e-12"
        done
    done
}

@test "a huge sparse model takes memory in step with its terms, and a dense step refuses it" {
    need_cap
    qgen random --variables 1000000 --pairs 2000000 --plain | qwrite -q --format mqlib >huge.sparse
    capped qread --plain --format mqlib huge.sparse >huge
    (ulimit -v 1500000 && qtabu-goal --threads 1 --moves 1000 --plain huge) | grep -c '^solution'
    refuses 1 'dense matrix of 1000000 variables' qwrite -q --format dense huge
    refuses 1 'variables|memory' timeout 60 qsdp-bound -q --method plane huge
}

@test "a time limit is used, and kept" {
    plain_only
    qgen random --variables 300 >in
    seconds=$(qtabu-goal --threads 1 --time-limit 2 in | field result seconds)
    holds "$seconds >= 1.99 && $seconds <= 2.2"
}

@test "a search starts from the solutions in the stream, and never ends worse" {
    plain_only
    qgen random --variables 300 | qtabu-goal >solved
    field solution x <solved >start
    qgen random --variables 300 | qread --solutions start >warm
    for search in 'qtabu-goal --moves 1' 'qcontinuous --starts 1' 'qbnb --nodes 1'; do
        agree "$($search warm | field result value)" "$(field result value <solved)"
    done
}

@test "--count gives so many distinct solutions, or says how many there were" {
    same "$(qgen random --variables 30 | qtabu-goal --count 10 | field solution x | sort -u | wc -l)" 10
    lp Maximize 'a + b + c' 'a b c' ' a + b + c <= 1' | qtabu-goal --count 10 >out
    same "$(field solution x <out | sort | xargs) $(field result count <out)" "000 001 010 100 4"
}

@test "names are kept through every tool, and stay text in CSV and HTML" {
    lines '"x[1,2]","z#1#2",-1' 'größe,=SUM(A1),-2' '<b>,<b>,-3' '"x[1,2]",<b>,1' | qread -q --at-most 4 |
        qwrite -q --format lp | qread | qwrite -q --format mps | qread | qwrite -q --format qplib | qread |
        qreduce-slack | qfix | qcontinuous | qtabu-goal --count 3 | qsdp-bound | qbnb | qhamming | qmerge | qcheck >out
    same "$(names <out)" "x[1,2] z#1#2 größe =SUM(A1) <b>"
    qwrite --table solution out | grep -F ",\"x[1,2]\",\"z#1#2\",größe,'=SUM(A1),<b>"
    qreport --html out >page
    grep -qF '&lt;b&gt;' page
    grep -qF größe page
}
