#!/usr/bin/env bats
load helpers
load foreign

# solutions FILE INPUT [OPTION...]: "x:value" for each solution that qread adds.
solutions() {
    qread -q --solutions "$@" >with-solutions || return
    qcheck -q with-solutions >/dev/null || return
    paste -d : <(field solution x <with-solutions) <(field solution value <with-solutions) | xargs
}

# sampleset TYPE PACKED LABELS DATA
sampleset() {
    printf '{"type": "SampleSet", "version": {"sampleset_schema": "3.2.0"},
        "sample_data": {"type": "array", "data": %s, "use_bytes": false}, "sample_packed": %s,
        "vectors": {"energy": {"data": [99, 99]}}, "variable_labels": %s, "variable_type": "%s"}' "$4" "$2" "$3" "$1"
}

@test "every kind of file gives the same solutions, best first, with their true values" {
    labels='["größe", "a", "b"]'
    sampleset BINARY true "$labels" '[[5], [6], [5]]' >packed
    sampleset SPIN false "$labels" '[[1, -1, 1], [-1, 1, 1]]' >spins
    sampleset BINARY false '[2, 0, 1]' '[[1, 0, 1], [0, 1, 1]]' >positions
    lines 011 110 >bits
    lines 'Samples' '-++' '++-' >signs
    lines '0 1 1' '1 1 0' >rows
    lines ',b,a,größe,energy,num_occurrences' '0,1,0,1,-3.5,7' '1,1.0,1.0,0.0,1,1' >frame
    lines 'Run 1;;' 'a;b;größe' 'FALSE;TRUE;TRUE' '1,0;1;-0' | iconv -f UTF-8 -t UTF-16 >sheet
    lines 'energy,bitstring' '3,011' '4,110' >column
    for file in packed spins positions bits signs rows frame sheet column; do
        same "$(solutions $file "$(sample lp)")" "110:2 011:11"
    done
    lines '# Objective value = 2' 'a 1' 'b 0.9999999' 'größe -0' >gurobi.sol
    same "$(solutions gurobi.sol "$(sample lp)")" "110:2"
}

@test "packed samples span words" {
    model max 34 0 '0 0 1' '31 31 2' '33 33 4' | with >in
    sampleset BINARY true "[$(seq -s , 0 33)]" '[[2147483648, 2]]' >packed
    same "$(solutions packed in)" "$(printf '%031d' 0)101:6"
}

@test "feasible samples come first, and a table of ours comes back" {
    sed 's/<= 2/<= 1/; s/\<a\>/value/g; s/\<b\>/x/g' "$(sample lp)" | qread >in
    lines 110 100 >bits
    same "$(solutions bits in)" "100:9 110:2"
    same "$(field solution feasible <with-solutions | xargs)" "yes no"
    qwrite --table solution with-solutions >table
    same "$(solutions table in)" "100:9 110:2"
    tiny | with >unnamed
    qread --solutions bits unnamed | qwrite --table solution >table
    same "$(solutions table unnamed)" "100:2 110:-5"
}

@test "samples of the working model regain the fixed variables and lose the slack bits" {
    tiny min | with 'constraint name=cap upper=9 terms=3' '0 0 4' '1 1 4' '2 2 3' | qreduce-slack -q | gzip -d |
        sed '$i fix index=0 value=1 rule=mine' >in
    n=$(qwrite -q --format bqm in | qread -q | field problem variables)
    printf '1%0*d\n' $((n - 1)) 0 >working
    same "$(solutions working in --variables working)" "110:-5"
    sampleset BINARY false '["slack_cap_0", "x2", "x1"]' '[[1, 1, 0]]' >named
    same "$(solutions named in)" "101:3"
}

@test "samples that fit both models need --variables" {
    tiny min | with 'constraint name=cap upper=2 terms=3' '0 0 1' '1 1 1' '2 2 1' \
        'penalty constraint=cap row=0 weight=9 rho=1 slacks=1' 'fix index=0 value=1 rule=mine' >in
    echo 010 >sample
    refuses 1 'fit both.*--variables' qread --solutions sample in
    same "$(solutions sample in --variables user)" "010:-3"
    same "$(solutions sample in --variables working)" "101:3"
}

@test "a cut of the written graph is taken from the side of the added vertex" {
    tiny | with >in
    lines 1001 0110 >cuts
    same "$(solutions cuts in --variables cut)" "011:4"
    refuses 1 'have 4 variables, but problem "test" has 3' qread --solutions cuts in
}

@test "the names that an LP file was given are understood" {
    lines '"x[1]",end,1' | qread -q >in
    qwrite -q --format lp in | sed -n '/^Binaries/{n;p}' | xargs -n 1 | sed 's/$/ 1/' >answer.sol
    same "$(xargs <answer.sol)" "x(1) 1 _end 1"
    same "$(solutions answer.sol in)" "11:1"
}

@test "faulty samples are refused with their place" {
    while IFS='|' read -r samples message; do
        tr / '\n' <<<"$samples" >bad
        refuses 1 "^qread: bad:$message" qread --solutions bad "$(sample lp)"
    done <<'END'
011/11|2: this sample has 2 bits and the first has 3
01x|1: expected a string of 0 and 1
a,b,größe/0,2,1|2: expected 0, 1 or -1 in the column b
a,b,größe/0,1,1/1,-1,1|3: this line has -1 and line 2 has 0
a,b,c/0,1,1|1: the samples have no value for "größe"
a,b,größe|1: the file has no sample
END
    sampleset BINARY false '["a", "b", "größe"]' '[[1, 0]]' >bad
    refuses 1 'has 3 numbers, but these have 2' qread --solutions bad "$(sample lp)"
    refuses 1 'this is a BinaryQuadraticModel' qread --solutions "$(sample bqm)" "$(sample lp)"
}
