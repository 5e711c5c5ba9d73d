#!/usr/bin/env bats
load helpers
load foreign

TINY="0 1 -3 4 2 3 -5 2"
TINY_PLUS_7="7 8 4 11 9 10 2 9"

@test "each format is told from its content, gzipped and piped, and gives the right function" {
    for format in orlib coo mtx dense csv qkp qbsolv qs bqm bqpjson lp mps opb qplib; do
        gzip <"$(sample $format)" | qread -q >out
        same "$(field step format <out)" $format
        case $format in
        orlib | coo | mtx | dense | csv | qkp) same "$(values <out)" "$TINY" ;;
        *) same "$(values <out)" "$TINY_PLUS_7" ;;
        esac
    done
    qread -q --format qubist "$(sample qubist)" >out
    same "$(values <out)" "-0.5 0.5 -3.5 3.5 1.5 2.5 -5.5 1.5"
    same "$(field problem domain <out)" spin
}

@test "names and rows survive" {
    for format in lp mps dense csv; do
        same "$(qread -q "$(sample $format)" | names)" "a b größe"
    done
    for format in lp mps qplib; do
        same "$(qread "$(sample $format)" | rows)" "room -inf 2 0:1 1:0.5 2:1"
    done
    same "$(qread "$(sample qplib)" | names)" "a x2 größe"
    same "$(qread -q "$(sample bqm)" | names)" 'a ["b",1] größe'
    same "$(qread -q "$(sample bqpjson)" | names)" "10 20 30"
    same "$(qread "$(sample opb)" | rows)" "c1 -4 inf 0:-2 1:-1 2:-2"
    same "$(qread "$(sample qkp)" | rows)" "capacity -inf 4 0:2 1:1 2:2"
    same "$(qread "$(sample qkp)" | field objective sense)" max
}

@test "every format is read alike however it was saved" {
    for format in orlib qbsolv coo bqm bqpjson qs mtx dense csv lp mps opb qplib qkp; do
        cp "$(sample $format)" clean
        { printf '\357\273\277' && sed 's/$/\r/' clean; } >windows
        iconv -f UTF-8 -t UTF-16 clean >utf16
        iconv -f UTF-8 -t WINDOWS-1252 clean | head -c -1 >legacy
        sed '1!s/ /\t/g; s/$/ /; G' clean >spaced
        expected=$(qread -q clean | model_text)
        for file in windows utf16 legacy spaced; do
            same "$(qread -q $file | model_text)" "$expected"
        done
    done
    qread legacy >/dev/null
    iconv -f UTF-8 -t WINDOWS-1252 "$(sample lp)" | qread 2>&1 >/dev/null | finds 'read as Windows-1252'
}

@test "keywords may be in any letter case" {
    for format in qbsolv coo qs mtx lp mps opb qplib; do
        for change in 'a-z A-Z' 'A-Z a-z'; do
            # shellcheck disable=SC2086 # the two sets
            same "$(tr $change <"$(sample $format)" | qread -q | values)" "$(qread -q "$(sample $format)" | values)"
        done
    done
}

@test "a spreadsheet's separators, quotes, titles, margins and blank rows change nothing" {
    for format in dense csv; do
        cp "$(sample $format)" clean
        sed 's/,/;/g; s/\./,/g' clean >semicolons
        sed 's/,/\t/g; s/\./,/g' clean >tabbed
        sed 's/[^,]*/"&"/g' clean >quoted
        sed 's/-[12]\.5/"&"/; s/\./,/' clean >quoted-commas
        sed 's/,/ , /g; s/-/−/' clean >typeset
        { lines 'Costs of 2031,,,' ',,,' && sed 's/$/,,/; 2a,,,' clean; } >titled
        { echo Costs && sed 's/^/,,/' clean; } >margin
        { echo 'sep=|' && tr , '|' <clean; } >hinted
        expected=$(qread -q clean | model_text)
        for file in semicolons tabbed quoted quoted-commas typeset titled margin hinted; do
            same "$(qread -q $file | model_text)" "$expected"
        done
    done
    same "$(lines 'My graph;;' '3;2;' ';;' '"1";"2";"0,5"' '2;3;2' | qread -q --format maxcut | values)" "0 2 2.5 0.5 0.5 2.5 2 0"
    same "$(lines 3,2, 1,2,0.5 2,3,2 | qread --format maxcut | values)" "0 2 2.5 0.5 0.5 2.5 2 0"
}

@test "a matrix may have names on either side, both or none, and an empty triangle" {
    while IFS='|' read -r matrix expected; do
        tr / '\n' <<<"$matrix" | qread -q >out
        same "$(field step format <out) $(values <out)" "dense $TINY"
        same "$(names <out)" "$expected"
    done <<'END'
2.0e+00 -4 -0.0/0 -3 6/0 0 1|
3/2 -2 0/-2 -3 3/0 3 1|
a,b,c/2,-4,0/0,-3,6/0,0,1|a b c
a,2,-4,0/b,0,-3,6/c,0,0,1|a b c
"a" "b" "c"/"a" 2 -4 0/"b" 0 -3 6/"c" 0 0 1|a b c
item,a,b,c/c,0,0,1/a,2,-4,0/b,0,-3,6|a b c
,a,b,c/0,2,-4,0/1,0,-3,6/2,0,0,1|a b c
,0,1,2/0,2,-4,0/1,0,-3,6/2,0,0,1|
0,2,-4,0/1,0,-3,6/2,0,0,1|
id,4,7,9/4,2,-4,0/7,0,-3,6/9,0,0,1|4 7 9
2,-4,0/,-3,6/,,1|
,a,b,c/a,2,,/b,-4,-3,/c,0,6,1|a b c
END
    same "$(lines 0,1,2 2,-4,0 0,-3,6 0,0,1 | qread -q --format dense | values)" "$TINY"
    same "$(lines '1 2' '0 4' | qread -q | values)" "0 4 1 7"
    same "$(lines -5 | qread -q | values)" "0 -5"
}

@test "a list of names may lack a header, have pandas' index, or use numbers" {
    while IFS='|' read -r list expected; do
        tr / '\n' <<<"$list" | qread -q >out
        same "$(field step format <out) $(values <out)" "csv 0 -1 2 4"
        same "$(names <out)" "$expected"
    done <<'END'
a a 2/a b 3/b b -1|a b
,u,v,bias/0,a,a,2/1,a,b,3/2,b,b,-1|a b
i,j,value/1,1,-1/0,1,3/0,0,2|
weight,note,to,from/2,,a,a/3,late,b,a/-1,,b,b|a b
i,j,value/7.0,7.0,-1/5.0,7.0,3/5.0,5.0,2|5 7
"x[1,2]","x[1,2]",2/"x[1,2]",'=A1,3/=A1,=A1,-1|x[1,2] =A1
END
}

@test "names in a list that differ only in case get a notice" {
    lines cafe,shop,1 Cafe,Cafe,2 | qread 2>err >out
    same "$(names <out)" "cafe shop Cafe"
    grep -q '"cafe" and "Cafe" are read as two variables' err
}

@test "a table that could be misread is refused with the cause" {
    while IFS='|' read -r format table message; do
        tr / '\n' <<<"$table" | sed 's|n_a|n/a|' >bad
        refuses 1 "^qread: bad:$message" qread -q ${format:+--format "$format"} bad
    done <<'END'
|a,b,1/b,c,n_a|2: expected a number in column 3, found "n/a"
csv|a,b,n_a/b,c,1|1: expected a number in column 3
|a,b,"1,234"/b,c,1|1: .*decimals or thousands
|a;b;1.234/b;c;0,5|1: .*decimals or thousands
|a;b;1.234,5/b;c;0,5|1: .*without separators of thousands
|a,b,1/b,c,1,5|2: .*found 4 cells; put quotes
|a,b,1/#b,c,1|2: .*could be a comment or a row
|a,b,1/"b,c,1|2: a quote is opened
|1,2,3,4/5,6,7,8|2: the matrix has 2 rows and 4 columns
|1,2/3,4/5,6/7,8/9,0|5: .*must be square
dense|1,-2,3/4,,6/7,8,9|2: expected a number in column 2, found nothing
dense|1,-2,3/4,5/7,8,9|2: expected a number in column 3, found nothing
dense|1,-2,3/x,5,6/7,8,9|2: expected a number in column 1, found "x"
dense|1,nan/2,3|1: "nan" in column 2 is not a finite
dense|,a,b/a,1,2/c,3,4|3: row "c" .* no column
dense|,a,a/a,1,2/a,3,4|1: the name "a" .* twice
|,a,b,c/a,n_a,1,0/b,2,3,6/c,0,0,1|2: expected a number in column 2, found "n/a"
|,a,b,c/a,2,(1),0/b,(2),(3),6/c,0,0,1|2: expected a number in column 3
|,a,b,c/a,2,1,0/b,2,3,6/c,0,0,1/Total,4,4,7|5: the matrix has 4 rows
|0 0 1/0 1 2/1 1 3|1: .*--format dense .* coo or csv
|0 1 2/1 0 3|1: .*coo with --as qubo .* ising .* maxcut
maxcut|2;1/1;2;1.234|2: .*decimals or thousands
END
}

@test "a matrix or a list is a QUBO, an Ising model or a graph, as --as says" {
    lines '1 2 0' '2 0 -1' '0 -1 0' >dense
    lines '%%MatrixMarket matrix coordinate integer symmetric' '3 3 3' '1 1 1' '2 1 2' '3 2 -1' >symmetric
    lines '%%MatrixMarket matrix array real symmetric' '3 3' 1 2 0 0 -1 0 >array
    for file in dense symmetric array; do
        same "$(qread -q --as qubo $file | values)" "0 0 0 -2 1 1 5 3"
        same "$(qread -q --as ising $file | values)" "1 5 -3 -7 -5 -1 7 3"
        same "$(qread -q --as maxcut $file | values)" "0 -1 1 2 2 1 -1 0"
    done
    lines a,b,2 b,c,-1 | qread --as maxcut >out
    same "$(values <out) $(field objective sense <out) $(field problem domain <out)" "0 -1 1 2 2 1 -1 0 max spin"
    same "$(lines '%%MatrixMarket matrix coordinate pattern general' '2 2 1' '2 1' | qread --as maxcut | values)" "0 1 1 0"
    same "$(lines '%%MatrixMarket matrix array real general' '2 2' 1 2 4 8 | qread -q | values)" "0 8 1 15"
    qread dense 2>err >/dev/null
    grep -q 'read as a QUBO' err
    grep -q 'states no sense, so it is minimised' err
    lines '0 1' '2 0' >directed
    refuses 1 'mirror image' qread --as maxcut directed
    refuses 1 'the lp format says itself' qread --as ising "$(sample lp)"
}

@test "COO labels may have gaps, and its vartype counts" {
    lines '2000000000 4 1' '4 4 0.5' '# vartype: SPIN' | qread -q >out
    same "$(values <out) $(names <out) $(field problem domain <out)" "0.5 -1.5 -0.5 1.5 4 2000000000 spin"
    refuses 1 'vartype makes it --as qubo' qread --as ising "$(sample coo)"
    refuses_edits coo <<'END'
3s/-1.5/x/|3: expected a coefficient
3s/^0/-1/|3: -1 is out of range
3s/.*/# vartype=SPIN/|3: this vartype contradicts
END
}

@test "LP as its writers write it" {
    while IFS='|' read -r body expected; do
        tr '~' '\n' <<<"$body~End" | qread -q >out
        same "$(values <out) $(names <out) $(rows <out)" "$expected"
    done <<'END'
max~3x+7~bin~x|7 10 x 
Minimize~ - [ 2 a*b ]/2 + 3 [ a^2 ] /2 + [ 4 b~ * a ]~ / 2~Binary~ a b|0 0 1.5 2.5 a b 
Minimize~ 2 x[1,-2] + 1e1 z#1 + 5 Constant + [ 2 x[1,-2] * Constant + 2 Constant ^ 2]/2~Bounds~ Constant = 2~Binaries~ x[1,-2] z#1|14 24 18 28 x[1,-2] z#1 
Minimize~ a + 2 b~Bounds~ 0 <= a <= 1 b <= 1~Generals~ a b|0 2 1 3 a b 
Minimize~ a + 2 b~Bounds~ b = 1~Binaries~ a b|2 3 a 
Minimize~ a + 4 K~s.t.~ one: K = 1~Binaries~ a|4 5 a one 0 0
Minimize~ bin + 2 end~st~ max: bin~ + end >= 1~Binaries~ bin~ end|0 2 1 3 bin end max 1 inf 0:1 1:1
Minimize~ a~st~ 1 <= a + b <= 2~ r: -inf <= a - b <= 0~ a + 0.1 =< 0.3~ 1 >= b~Binaries~ a b|0 0 1 1 a b c1 1 2 0:1 1:1|r -inf 0 0:1 1:-1|c3 -inf 0.2 0:1|c4 -inf 1 1:1
Minimize~ a~st~ r: a + b - Rgr = 1~Bounds~ Rgr <= 3~Binaries~ a b|0 0 1 1 a b r 1 4 0:1 1:1
Subject To~ r: a + a >= 1~ r: a <= 1~Binary~ a|0 0 a r 1 inf 0:2|r_2 -inf 1 0:1
END
}

@test "an LP that cannot be solved, or could be misread, is refused by name and line" {
    refuses_edits lp <<'END'
8s/ b//|3: variable "b" is continuous from 0 to inf
7s/.*/Bounds\n a free\nGenerals/|10: variable "a" is a general integer from -inf
6s,a +,[ a * b ] / 2 +,|6: only the objective.s brackets
3s/a \* b/a * b * a/|3: the term that starts "a \* b" is cubic
3s/\^ 2/^ 3/|3: .* is cubic
4s, / 2,,|4: .*followed by "/ 2"
6s/2$/2 a/|6: expected the end of the row
6s/0.5/0,5/|6: .*decimals with a point
6s/room:/room: a = 1 ->/|6: this is an indicator constraint
3s/2 a -/2 a/|3: expected "\+", "-"
$d|8: expected "End"
7s/^/SOS\n s: S1:: a:1\n/|8: .*SOS
7s/^/Bounds\n a >= 2\n/|10: the bounds of variable "a" leave it no value
END
}

@test "MPS with QMATRIX, ranges, blanks in names and PuLP's sense" {
    sed 's/^QUADOBJ/QMATRIX\n b a -4\n b größe 6/' "$(sample mps)" | qread | values >out
    same "$(cat out)" "$TINY_PLUS_7"
    cat >fixed <<'END'
*SENSE:Maximize
NAME
ROWS
 N  obj
 E  my row
 G  g
 L  l
COLUMNS
    M         'MARKER'                 'INTORG'
    my var    obj                  3   my row               1
    my var    g                    1   l                    1
    M         'MARKER'                 'INTEND'
RHS
              my row               1
    RHS       g                  0.1
RANGES
    RNG       my row              -2   g                  0.2
    RNG       l                   -4
ENDATA
END
    qread fixed >out 2>err
    same "$(values <out) $(names <out) $(field objective sense <out)" "0 3 my%20var max"
    same "$(rows <out)" "my%20row -1 1 0:1|g 0.1 0.3 0:1|l -4 0 0:1"
    grep -q 'without bounds, such as "my var", are taken as binary' err
    refuses_edits mps <<'END'
8d;16d|8: variable "a" is continuous
20a\ b a -4|19: the pair "a b" stands twice
10a\ b room 1|11: "b" has two entries in row "room"
19s/.*/QCMATRIX/|19: expected the name of a constraint
17s/BV\(.*\)/SC\1 1/|17: variable "b" is semi-continuous
11s/room/roof/|11: row "roof" is not in the ROWS
$d|22: expected ENDATA
END
}

@test "OPB, QPLIB, knapsack and Matrix Market files are refused for their faults" {
    refuses_edits opb <<'END'
2s/x2 x3/~x1 ~x2 ~x3/;2s/~x1 ~x2 ~x3/& & & & & &/|2: .*more negated variables than the limit
3s/ ;//|3: expected ";"
2s/+6/+ 6/|2: .*lp_solve
1s/= 3/= 999999999/|1: the header promises
END
    refuses_edits qplib <<'END'
3s/QBL/QBQ/|16: expected a coefficient
3s/QBL/QCL/;24s/^/0\n0\n1\n0\n/|24: variable "a" is continuous from 0 to 1
7s/3/4/|11: expected an index
$d|33: expected an index, found the end
END
    refuses_edits qkp <<'END'
2s/3/4/|9: .* out of range: expected the type
9s/$/ 5/|9: found "5" after the last weight
END
    refuses_edits mtx <<'END'
1s/real/complex/|1: the entries are "complex"
1s/symmetric/skew-symmetric/|1: the matrix is "skew-symmetric"
3s/3 3/3 4/|3: .*must be square
7s/3 2/2 3/|7: a symmetric file lists one triangle
END
    same "$(sed '3s/QBL/QIL/; 24s/^/0\n0\n1\n0\n/' "$(sample qplib)" | qread | values)" "$TINY_PLUS_7"
}

@test "JSON models are refused for their faults" {
    refuses_edits bqm <<'END'
2s/\[0, 2\]/[0, 3]/|5: pair 2 joins positions 1 and 3
2s/, 6e0//|5: there are 1 quadratic_biases
3s/"a"/"größe"/|3: the label "größe" stands twice
3s/BINARY/INTEGER/|3: the variable_type is "INTEGER"
3s/7.0/NaN/|3: "NaN" is not a finite
3s/"offset": 7.0,//|5: the object lacks the key "offset"
1s/false/true/|1: the arrays are raw bytes
1s/BinaryQuadraticModel/SampleSet/|1: this is a SampleSet.*--solutions
4s/}$//|5: .*cut short
4s/$/{}/|4: expected nothing after
END
    refuses_edits bqpjson <<'END'
5s/, 30//|2: id 30 is not among
4s/"id": 20/"id": 10/|4: id 10 has two linear terms
2s/"id_head": 20/"id_head": 30/|2: id 30 is paired with itself
1s/0.5/-1/|1: the scale must not be negative
END
    same "$(sed 's/größe/gr\\u00f6\\ud83d\\ude00\\"/' "$(sample bqm)" | qread -q | names)" 'a ["b",1] grö😀"'
}

@test "archives and workbooks are named, with the remedy" {
    printf 'PK\003\004....[Content_Types].xml' >book
    refuses 1 'an xlsx workbook.*save the sheet as CSV' qread book
    printf 'PK\003\004....model.lp' >archive
    refuses 1 'a zip archive; unpack it' qread archive
    iconv -f UTF-8 -t UTF-32 "$(sample lp)" >wide
    refuses 1 'UTF-32' qread wide
}

@test "--at-most adds a row, and --join matches variables by name" {
    same "$(qread --at-most 1 "$(sample lp)" | rows)" "room -inf 2 0:1 1:0.5 2:1|at-most -inf 1 0:1 1:1 2:1"
    lines Maximize ' 5 größe + a' st ' room: b <= 0' Binaries ' a b größe' End >other.lp
    qread --join "$(sample lp)" "$(sample mps)" other.lp >out
    same "$(all_points <out | grep ^011)" "011 11 11 5"
    same "$(rows <out)" "room -inf 2 0:1 1:0.5 2:1|room-3 -inf 0 1:1"
    sed -i 's/größe/c/' other.lp
    refuses 1 'its variable "c" is not in' qread --join "$(sample lp)" other.lp
}

@test "the slack variable of a range becomes its row's limits, and no constant" {
    printf '%s\n' Minimize ' a + b + K' 'Subject To' ' r: a + b + Rgr = 3' Bounds ' 1 <= Rgr <= 2' \
        ' K = 5' Binaries ' a b' End | qread -q --plain >out
    same "$(rows <out)" "r 1 2 0:1 1:1"
    same "$(field constant name <out) $(field constant value <out)" "K 5"
    sed 's/^constant name=K/constant name=a/' out >in
    refuses 1 '"a" is called a constant, but it is a variable' qcheck in
}
