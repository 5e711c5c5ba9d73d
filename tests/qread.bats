#!/usr/bin/env bats
load helpers

# The function of `tiny`, as a symmetric matrix whose pairs count twice.
sparse() {
    printf '%s\n' '3 5' '1 1 2' '1 2 -2' '2 2 -3' '2 3 3' '3 3 1'
}

qbsolv() {
    printf '%s\n' 'c a comment' 'p qubo 0 3 3 2' '0 0 2' '1 1 -3' '2 2 1' '0 1 -4' '1 2 6'
}

is_tiny() {
    agree "$(all_points)" "$(tiny | with | all_points)"
}

@test "each format gives the right function and its customary sense" {
    sparse >sparse.txt
    { echo 1 && sparse; } >orlib.txt
    qbsolv >model.qubo
    for case in "biqmac sparse.txt min" "mqlib sparse.txt max" "orlib orlib.txt max" "qbsolv model.qubo min"; do
        read -r format file sense <<<"$case"
        qread --format "$format" "$file" >out
        is_tiny <out
        same "$(field objective sense <out)" "$sense"
        gzip <"$file" | qread --format "$format" | is_tiny
    done
}

@test "a graph becomes the weight of its cuts" {
    printf '%s\n' '3 3 ' '2 1 5' '1 3 -1' '2 3 2' | qread --format maxcut >out
    same "$(all_points <out | xargs)" "000 0 001 1 010 7 011 4 100 4 101 7 110 1 111 0"
    same "$(field problem domain <out)" spin
}

@test "a loop is in no cut, and the user is told" {
    printf '%s\n' '2 2' '1 1 9' '1 2 1' | qread --format maxcut >out 2>err
    same "$(all_points <out | xargs)" "00 0 01 1 10 1 11 0"
    grep -q 'ignored 1 loops' err
}

@test "--maximize and --minimize change the sense and not the values" {
    sparse | qread --format biqmac --maximize >out
    is_tiny <out
    same "$(field objective sense <out)" max
    same "$(sparse | qread --format mqlib --minimize | field objective sense)" min
    refuses 2 'not both' qread --maximize --minimize
}

@test "a qbsolv file's assumed sense is stated, unless it was chosen" {
    qbsolv | qread 2>err >/dev/null
    grep -q 'states no sense, so it is minimised' err
    qbsolv | qread --maximize 2>err >/dev/null
    same "$(cat err)" ""
    qbsolv | qread --quiet 2>err >/dev/null
    same "$(cat err)" ""
}

@test "a scale and an offset in comments are applied" {
    { printf 'c scale : 2\nc offset : 7\nc offset: none to speak of\n' && qbsolv; } | qread >out
    same "$(qtabu-goal out | field result value)" 4
    { echo '# ObjectiveOffset 7' && sparse; } | qread --format biqmac >out
    same "$(qtabu-goal out | field result value)" 2
}

@test "an OR-Library file gives all its problems, or the one asked for" {
    { echo 2 && sparse | xargs && printf '1 1\n1 1 9\n'; } >two.txt
    same "$(qread --format orlib two.txt | qtabu-goal | field result value | xargs)" "4 9"
    same "$(qread --format orlib --instance 2 two.txt | field problem name)" two-2
    refuses 1 'no instance 3; the file has 2' qread --format orlib --instance 3 two.txt
    sed -i 1s/2/3/ two.txt
    refuses 1 'two.txt:4: expected the number of variables' qread --format orlib two.txt
}

@test "the format is told from the content where it can be" {
    same "$(qbsolv | qread | field step format)" qbsolv
    same "$({ echo 1 && sparse; } | qread | field step format)" orlib
    sparse >in
    refuses 1 'in:1: .*biqmac \(minimise.*mqlib \(maximise.*maxcut' qread in
    tiny | with >in
    refuses 1 'a stream already' qread in
    : >in
    refuses 1 'the file is empty' qread in
    printf '\3757zXZ\0rest' >in
    refuses 1 'in:1: the xz data is' qread in
    refuses 1 'an xz file; unpack it' qcheck in
}

@test "files as people save them give the same model" {
    { printf '\357\273\277' && sparse; } >bom
    sparse | sed 's/$/\r/' >crlf
    sparse | tr '\n' '\r' >cr
    sparse | sed 's/ /\t /g; s/^/  /; G' >blanks
    sparse | head -c -1 >unterminated
    sparse | sed '2s/.*/1.0 1e0 +2.0/; 3s/.*/2 1 -2 # lower triangle/' >spelled
    sparse | iconv -f UTF-8 -t UTF-16 >utf16
    { echo '# größe 😀' && sparse; } | iconv -f UTF-8 -t UTF-16BE | gzip >utf16be
    for file in bom crlf cr blanks unterminated spelled utf16 utf16be; do
        qread --format mqlib "$file" | is_tiny
    done
}

@test "each kind of bad entry is refused with its place and cause" {
    while IFS='|' read -r edit message; do
        sparse | sed "$edit" >bad
        refuses 1 "^qread: bad:$message" qread --format mqlib bad
    done <<'END'
1s/5/6/|6: the file ends after 5 entries, but line 1 promises 6
1s/5/999999999999999/|6: the file ends after 5
1s/5/4/|6: found "3 3 1" after the 4 entries
1s/3/3000000000/|1: 3000000000 is out of range
1s/$/ 7/|1: expected the end of the line
3s/1 2/1 4/|3: 4 is out of range: expected an index from 1 to 3
3s/1 2/0 2/|3: 0 is out of range
3s/1 2/1.5 2/|3: .*not a whole number
3s/-2/NaN/|3: .*"NaN" is not a finite number
3s/-2/1e400/|3: .*overflows
3s/-2/1e308/|3: overflow
3s/-2/5000000000000000/|3: overflow
3s/-2/1,5/|3: .*write decimals with a point
3s/ -2//|3: expected a coefficient, found the end of the line
5s/2 3/# both triangles\n2 1/|6: the entry 1 2 repeats that of line 3
END
    qbsolv | sed 's/3 3 2/3 2 3/' >bad
    refuses 1 'bad:2: the header promises 2 diagonal entries' qread bad
}

@test "--join makes files the objectives of one problem" {
    sparse >profit.txt
    printf '3 1\n2 2 5\n' >risk.txt
    qread --format mqlib --join profit.txt risk.txt risk.txt >out
    same "$(field objective name <out | xargs)" "profit risk risk-3"
    same "$(all_points <out | grep '^011')" "011 4 5 5"
    printf '4 0\n' >other.txt
    refuses 1 'other.txt: it has 4 variables and profit.txt has 3' qread --format mqlib --join profit.txt other.txt
}
