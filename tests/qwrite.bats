#!/usr/bin/env bats
load helpers
load foreign

# Maximise 2a - 3b + c - 4ab + 6bc + 7 with a range and an equation, under awkward names.
awkward() {
    tiny max | sed 's/offset=0/offset=7/' | with \
        'variable index=0 name=x[1,2]' 'variable index=1 name==SUM(A1)' 'variable index=2 name=gas%20größe' \
        'constraint name=1st%20row lower=-inf upper=2.5 terms=2' '0 0 0.5' '2 2 -3' \
        'constraint name=end lower=1 upper=1 terms=2' '1 1 1' '2 2 1' "$@"
}

@test "lp, mps and qplib give back the user's model" {
    awkward | qcheck >in
    for format in lp mps qplib; do
        qwrite --format $format in 2>err | qread >out
        agree "$(model_text <out)" "$(model_text <in)"
        same "$(field problem name <out)" test
        grep -q "$format cannot hold some names" err
    done
}

@test "a range stays one, or becomes two rows with a notice" {
    tiny | with 'constraint name=r lower=0.1 upper=0.3 terms=1' '0 0 1' >in
    same "$(qwrite --format mps in | qread | rows)" "r 0.1 0.3 0:1"
    same "$(qwrite --format qplib in | qread | rows)" "r 0.1 0.3 0:1"
    same "$(qwrite --format lp in 2>err | qread | rows)" "r 0.1 inf 0:1|r_upper -inf 0.3 0:1"
    grep -q 'cannot hold a range' err
}

@test "the other formats give back the same reals, to the last bit" {
    qgen random --variables 12 --real | gzip -d | sed 's/sense=max/sense=min/' >in
    for format in bqm coo qbsolv biqmac bqpjson mtx dense csv; do
        qwrite --format $format in 2>err | qread -q --format $format >out
        agree "$(model_text <out | grep '^[0-9]')" "$(grep '^[0-9]' in)"
        same "$(cat err)" ""
    done
}

@test "a model is negated for a format of the other sense, with a notice" {
    same "$(tiny max | with | qwrite --format bqm 2>err | qread -q | values)" "0 -1 3 -4 -2 -3 5 -2"
    grep -q 'negated and must be minimised' err
    same "$(tiny min | with | qwrite --format mqlib 2>err | qread --format mqlib | values)" "0 -1 3 -4 -2 -3 5 -2"
    grep -q 'negated and must be maximised' err
}

@test "a graph stays that graph, and a QUBO gains a vertex" {
    lines '4 3' '1 2 0.1' '1 3 0.7' '2 3 -0.3' >graph
    agree "$(qread --format maxcut graph | qwrite --format maxcut 2>&1)" "$(cat graph)"
    tiny | with | qwrite --format maxcut 2>err | qread --format maxcut >out
    same "$(all_points <out | awk '$1 ~ /0$/ { print $2 }' | xargs)" "0 1 -3 4 2 3 -5 2"
    grep -q 'vertex 4 is added' err
}

@test "spins stay spins where the format has them" {
    qread -q --format qubist "$(sample qubist)" >in
    same "$(qwrite --format coo in | xargs)" "# vartype=SPIN 0 0 0 1 1 -1 2 2 2 0 1 -1 1 2 1.5"
    for format in bqm bqpjson; do
        agree "$(qwrite --format $format in | qread -q | model_text)" "$(model_text <in)"
    done
    qwrite --format qbsolv in 2>err | qread -q >out
    agree "$(values <out)" "$(values <in)"
    grep -q 'cannot hold spins' err
}

@test "the working model has the penalties and lacks the fixed variables" {
    tiny min | with 'constraint name=cap upper=3 terms=3' '0 0 2' '1 1 2' '2 2 1' >in
    refuses 1 'qreduce-slack' qwrite --format bqm in
    qreduce-slack -q in | qwrite --format bqm 2>err | qread -q >out
    same "$(all_points <out | sort -k 2,2n | head -1 | sed -E 's/^(...)[01]*/\1/')" "010 -3"
    names <out | finds '^x0 x1 x2 slack_cap_0'
    grep -q 'cannot hold constraints' err
    same "$(tiny min | with 'fix index=1 value=1 rule=mine' | qwrite -q --format bqm | qread -q | values)" "-3 4 -5 2"
}

@test "a file holds one problem, and the options must fit" {
    { tiny min | with && model min 1 0 '0 0 9' | with; } >two
    refuses 1 'several problems.*--instance' qwrite --format lp two -o out.lp
    [ ! -e out.lp ]
    same "$(qwrite --format lp --instance 2 two | qread | values)" "0 9"
    refuses 1 'no instance 3' qwrite --format lp --instance 3 two
    refuses 2 'give --format' qwrite two
    refuses 2 'csv or jsonl' qwrite --format lp --table result two
}

@test "a table has the problem, the options that led to each record, and the variables" {
    awkward 'step tool=a version=1 seed=1 rho=10' 'step tool=b version=1 seed=2' \
        'solution value=4 feasible=yes by=b x=010' 'step tool=b version=1 seed=3' \
        'solution value=-1.5 feasible=no by=@b note=a"b,c x=110' >in
    same "$(qwrite --table solution in)" "$(lines \
        "problem,a.seed,rho,b.seed,value,feasible,by,x,note,\"x[1,2]\",'=SUM(A1),gas größe" \
        'test,1,10,2,4,yes,b,010,,0,1,0' "test,1,10,3,-1.5,no,'@b,110,\"a\"\"b,c\",1,1,0")"
    same "$(qwrite --table solution --format jsonl in | tail -1)" \
        '{"problem":"test","a.seed":1,"rho":10,"b.seed":3,"value":-1.5,"feasible":false,"by":"@b","x":"110","note":"a\"b,c","variables":{"x[1,2]":1,"=SUM(A1)":1,"gas größe":0}}'
}

@test "any kind of record makes a table" {
    awkward 'fix index=1 value=1 rule=r' 'mine colour=red' >in
    same "$(qwrite --table fix in | xargs -d '\n')" "problem,index,variable,value,rule test,1,'=SUM(A1),1,r"
    same "$(qwrite --table mine in in | xargs)" "problem,colour test,red test,red"
    same "$(qwrite --table constraint in | sed -n 2p)" "test,1st row,-inf,2.5,2"
    same "$(qwrite --table solutions in 2>err)" problem
    grep -q 'no solutions record.*it has fix, mine' err
}
