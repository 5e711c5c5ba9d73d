#!/usr/bin/env bats
# Assignments, tours and graphs.
load helpers
load foreign

# value_of PERMUTATION...: the value in the stream on standard input, with item i in the i-th place.
value_of() {
    gzip -dcf | awk -v places="$*" '
        BEGIN { n = split(places, place); for (i = 1; i <= n; i++) on[(i - 1) * n + place[i] - 1] }
        $1 == "constraint" { rows = 1 }
        /^[0-9]/ && !rows && $1 in on && $2 in on { sum += $3 }
        END { print sum + 0 }'
}

# tour KIND LINE...
tour() {
    lines 'NAME: t' 'TYPE : TSP' 'DIMENSION:4' "EDGE_WEIGHT_TYPE : $1" "${@:2}" EOF
}

best() {
    qbnb --threads 1 | last value
}

@test "an assignment is a matrix of bits with the value of each permutation" {
    lines 3 '' '1 2 0' '0 0 3' '4 0 0' '' '5 1 7' '2 0 3' '1 6 2' >q.dat
    qread q.dat >out
    same "$(field step format <out) $(field problem name <out)" "qaplib q"
    same "$(names <out | cut -d ' ' -f 2,9)" "facility1_location2 facility3_location3"
    same "$(rows <out | cut -d '|' -f 2,6)" "facility2 1 1 3:1 4:1 5:1|location3 1 1 2:1 5:1 8:1"
    same "$(value_of 1 2 3 <out) $(value_of 2 3 1 <out) $(value_of 3 2 1 <out)" "20 13 48"
    same "$(xargs -n 5 <q.dat | qread --format qaplib | model_text)" "$(model_text <out)"
    same "$(sed '1s/$/ 13/; 3s/$/ 0/; 4s/^0//' q.dat | qread -q | model_text)" "$(model_text <out)"
    same "$(head -5 q.dat | qread -q | field step format)" dense
    sed '$d' q.dat >in
    refuses 1 'in:8: expected an entry of the second matrix' qread --format qaplib in
    echo 1 >>q.dat
    refuses 1 'q.dat:10: found "1" after two matrices' qread --format qaplib q.dat
}

@test "each layout of distances gives the same tour" {
    tour EXPLICIT 'EDGE_WEIGHT_FORMAT: FULL_MATRIX' EDGE_WEIGHT_SECTION '9 1 2 4' '1 9 8 16' \
        '2 8 9 32' '4 16 32 9' | qread >full
    same "$(value_of 1 2 3 4 <full) $(value_of 1 3 2 4 <full) $(best <full)" "45 30 30"
    same "$(names <full | cut -d ' ' -f 7)" city2_position3
    while read -r layouts distances; do
        for layout in ${layouts/,/ }; do
            tour EXPLICIT "EDGE_WEIGHT_FORMAT: $layout" EDGE_WEIGHT_SECTION "$distances" \
                DISPLAY_DATA_SECTION '1 0 0' '2 0 1' '3 1 1' '4 1 0' | qread >out
            same "$(model_text <out)" "$(model_text <full)"
        done
    done <<'END'
UPPER_ROW,LOWER_COL 1 2 4 8 16 32
LOWER_ROW,UPPER_COL 1 2 8 4 16 32
UPPER_DIAG_ROW,LOWER_DIAG_COL 0 1 2 4 0 8 16 0 32 0
LOWER_DIAG_ROW,UPPER_DIAG_COL 0 1 0 2 8 0 4 16 32 0
END
    tour EXPLICIT 'EDGE_WEIGHT_FORMAT: FULL_MATRIX' EDGE_WEIGHT_SECTION '99 1 0 0 10 99 2 0' \
        '0 20 99 3 4 0 30 99' | sed 's/ TSP/ ATSP/' | qread >out
    same "$(value_of 1 2 3 4 <out) $(value_of 4 3 2 1 <out)" "10 60"
}

@test "each kind of distance has TSPLIB's rounding" {
    # The sides are 1.4 and 10.6 long. On the globe, 1.4 is 100 minutes and 10.6 is 11 degrees.
    while read -r kind length; do
        tour "$kind" NODE_COORD_SECTION '1 0 0' '2 1.4 0' '4 0 1.06e+01' '3 1.4 10.6' | qread >out
        same "$kind $(value_of 1 2 3 4 <out)" "$kind $length"
    done <<'END'
EUC_2D 24
CEIL_2D 26
ATT 10
GEO 2822
END
    tour MAN_3D NODE_COORD_SECTION '1 0 0 0' '2 1 1 1' '3 1 1 3' '4 0 0 3' >in
    same "$(qread in | value_of 1 2 3 4) $(sed s/MAN/MAX/ in | qread | value_of 1 2 3 4)" "10 7"
}

@test "a faulty tour is refused, and a large one at once" {
    tour EUC_2D NODE_COORD_SECTION '1 0 0' '2 1 0' '3 1 1' '4 0 1' >good
    while IFS='|' read -r edit message; do
        sed "$edit" good >in
        refuses 1 "in:$message" qread in
    done <<'END'
3s/4/85900/|3: the size 85900 is past the limit of 300
2s/TSP/CVRP/|2: the TYPE is "CVRP"
4s/EUC_2D/XRAY1/|4: distances of the kind "XRAY1"
9d|9: expected the number of a city
9s/4/3/|9: city 3 stands twice
9a5 2 2|10: .*check DIMENSION
9aFIXED_EDGES_SECTION|10: "FIXED_EDGES_SECTION" is not read
5,9d|5: found no distances
END
    awk 'BEGIN { print 120; for (k = 0; k < 240 * 120; k++) printf "1%s", k % 120 < 119 ? " " : "\n" }' >in
    refuses 1 'in:1: .*101959200 quadratic terms, and the limit is 50000000' qread in
}

@test "a graph gives its cut, its independent set or its clique, in any format" {
    # A triangle with a tail of two edges, and a vertex alone.
    lines 'c both ways' 'p edge 6 6' 'e 1 2' 'e 2 1' 'e 1 3' 'e 2 3' 'e 3 4' 'e 4 5' >g.col
    same "$(qread --as maxcut g.col | best)" 4
    qread --as independent-set g.col >out
    same "$(names <out) $(best <out)" "v1 v2 v3 v4 v5 v6 3"
    same "$(rows <out | cut -d '|' -f 5-)" "conflict_v4_v5 -inf 1 3:1 4:1"
    same "$(qread --as clique g.col | qbnb | field solution x | tail -1)" 111000
    refuses 1 'g.col:2: .*--as maxcut, independent-set or clique' qread g.col
    cp g.col g.clq
    same "$(qread -q g.clq | field constraint name | wc -l)" 10
    { echo 6 5 && sed -n '4,$s/e \(.*\)/\1 1/p' g.col; } >rudy
    { lines '%%MatrixMarket matrix coordinate real symmetric' && sed '1s/6/6 6/; 2s/2 1/1 2/' rudy; } >mtx
    for file in rudy mtx; do
        same "$(qread --as independent-set $file | model_text)" "$(model_text <out)"
    done
    same "$(lines a,b,1 b,c,0 c,d,2 d,a,1 | qread -q --as independent-set | best)" 2
    same "$(lines '0 1 1 0' '1 0 1 0' '1 1 0 1' '0 0 1 0' | qread --as clique | best)" 3
    sed '$d' g.col >in
    refuses 1 'in:7: the file has 5 edges, but line 2 promises 6' qread --as clique in
    sed '4s/$/ 2/' g.col >in
    refuses 1 'the edge 1 2 is listed with the weights 1 and 2' qread --as maxcut in
    echo 'p edge 5000 0' >in
    refuses 1 '12497500 pairs of vertices conflict' qread --as clique in
}

@test "xz, bzip2 and zstd are read, joined or not, and refused if damaged" {
    for packer in xz bzip2 zstd; do
        { head -3 "$(sample lp)" | $packer && tail -n +4 "$(sample lp)" | $packer; } >in
        same "$(qread in | values)" "$(qread "$(sample lp)" | values)"
        head -c -9 in >short
        refuses 1 "short:[0-9]+: the $packer data is cut short" qread short
        { head -c 30 in && printf damaged && tail -c +38 in; } >bad
        refuses 1 "bad:[0-9]+: the $packer data is corrupt" qread bad
    done
    xz <"$(sample qs)" >model.qs.xz
    same "$(qread -q model.qs.xz | field problem name)" model
}

@test "no other tool is linked to the libraries that only qread needs" {
    ldd "$BUILD/bin/qread" | finds liblzma
    for tool in "$BUILD"/bin/*; do
        ldd "$tool" >libraries
        [ "${tool##*/}" = qread ] || same "$(grep -c 'lzma\|libbz2\|zstd\|minizip' libraries)" 0
    done
}
