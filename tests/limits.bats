#!/usr/bin/env bats
load helpers
load foreign

@test "a header that promises more than the file holds is refused in little memory" {
    need_cap
    while IFS='|' read -r format file message; do
        tr / '\n' <<<"$file" >bad
        refuses 1 "^qread: bad:$message" capped qread -q --format "$format" bad
    done <<'END'
biqmac|20000000 9000000000000/1 1 1|2: the file ends after 1 entries
maxcut|20000001 1/1 2 1|1: 20000001 is out of range
orlib|2000000000/1 1/1 1 1|3: expected the number of variables
qubist|20000000 9000000000000/0 0 1|2: the file ends after 1
qbsolv|p qubo 0 20000000 20000000 9000000000000/0 0 1|2: the file ends after 1
mtx|%%MatrixMarket matrix array real general/20000000 20000000/1|3: the file ends after 1
qkp|name/20000000/1 2 3|3: expected the profit of an item
qplib|a/QBN/minimize/20000000/9000000000000/1 1 1|6: expected an index
qplib|a/LBN/minimize/20000000/1/0/0/1e30/0/0/0/0/0/0|4: the header promises 20000000 variables
qplib|a/LBL/minimize/1/10000000/0/0/0/0/1e30/0/0/0/0/0/0/0/0/0/0/0/0|4: the header promises 10000000 constraints
opb|* #variable= 20000000/min: +1 x1 ;|1: the header promises
END
    model max 20000000 0 | sed 's/terms=0/terms=9000000000000/' | with '0 0 1' >bad
    refuses 1 'says terms=9000000000000, but 1 come' capped qcheck bad
}

@test "large indices and counts alone cost no memory" {
    need_cap
    same "$(lines '20000000 1' '1 20000000 1' | capped qread --format maxcut | field objective terms)" 3
    same "$(lines '0 2000000000 1' | capped qread -q --format coo | field problem variables)" 2
    sed 's/"use_bytes"/"num_variables": 1e15, &/' "$(sample bqm)" | capped qread -q >out
    model min 30000 0 | with >wide
    refuses 1 'past the limit of 20000; write mtx' capped qwrite --format dense wide
}

@test "an endless line, name, string or nesting is refused in little memory" {
    need_cap
    head -c 40000000 /dev/zero | tr '\0' 1 | gzip -1 >line
    for format in biqmac dense lp; do
        refuses 1 'line:1: the line is longer than 32 MiB' capped qread --format $format line
    done
    refuses 1 'line:1: ' capped qread line
    { printf '{"' && gzip -dc line; } >string
    refuses 1 'a string is longer than the limit' capped qread --format bqm string
    { printf '{"info": ' && gzip -dc line | tr 1 '['; } >nested
    refuses 1 'nesting is deeper than the limit of 64' capped qread --format bqm nested
    { lines Minimize && printf 'x%05000d\n' 0; } >name
    refuses 1 'longer than the limit of 4096 bytes' capped qread name
    { printf 1 && head -c 30000000 /dev/zero | tr '\0' ,; } >cells
    refuses 1 'more cells than the limit' capped qread --format csv cells
}

@test "LP and OPB may have a whole model on one line" {
    awk 'BEGIN { printf "min:"; while (k++ < 400000) printf " +1 x1 x2"; print ";" }' >model.opb
    same "$(qread model.opb | values)" "0 0 0 400000"
    { printf 'Minimize\n\\ ' && cat model.opb && sed 's/min://; s/ x2//g; s/;/\nBinary\n x1\nEnd/' model.opb; } >model.lp
    same "$(qread model.lp | values)" "0 400000"
}
