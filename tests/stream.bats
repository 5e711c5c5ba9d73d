#!/usr/bin/env bats
# The stream format.
load helpers

@test "unknown records, unknown fields, comments and names pass through every tool" {
    cat >in.qst <<'END'
qst 1
problem name=gr%C3%B6%C3%9Fe%20%25 variables=2 domain=spin owner=me
variable index=0 name=x[1,2] unit=kg
variable index=1 name==SUM(A1)%20<b>
objective name=z#1#2 sense=min offset=0.5 terms=1 colour=red
0 1 -1
# a remark
weather sky=blue%20ish empty=
solution value=0.5 feasible=yes by=hand x=10 mood=good
end
END
    qtabu-goal in.qst | qfix | qsdp-bound | qbnb | qmerge | qhamming | qcheck --plain >out
    grep -Fx 'problem name=größe%20%25 variables=2 domain=spin owner=me' out
    same "$(sed 1,2d in.qst | grep -vFxf out)" ""
}

@test "the example in the specification is a valid stream" {
    sed -n 's/^    //; /^qst 1$/,/^end$/p' "$ROOT/formats/stream.md" >example.qst
    same "$(qcheck example.qst | field result value)" 4
}

@test "the stored stream of format 1 opens whole" {
    qcheck "$ROOT/tests/fixtures/format-1.qst" --plain >out
    diff <(sed '$d' "$ROOT/tests/fixtures/format-1.qst") <(sed '$d' out | sed '$d')
}

@test "the stored shares of format 1 are finished and joined" {
    qcheck "$ROOT/tests/fixtures/format-1-proof.qst" | qbnb 2>err | qmerge | qcheck >out
    same "$(cat err)" ""
    same "$(field result status <out | tail -n 1) $(field result value <out | tail -n 1)" "optimal $(qtabu-goal out | field result value | tail -n 1)"
}

@test "terms in any order, and repeats, add up" {
    model max 2 0 '1 1 1' '0 1 2' '0 0 7' '0 1 3' | with | qcheck --plain >out
    same "$(grep '^[0-9]' out | xargs)" "0 0 7 0 1 5 1 1 1"
}

@test "whole numbers stay exact, and reals keep their bits" {
    model max 2 0 '0 0 9007199254740989' '1 1 1' | with | qtabu-goal >out
    same "$(field result value <out)" 9007199254740990
    model max 3 0 '0 0 0.1' '1 1 1e-300' '2 2 0.30000000000000004' | with | qcheck --plain >out
    same "$(grep '^[0-9]' out | cut -d ' ' -f 3 | xargs)" "0.1 1e-300 0.30000000000000004"
}

@test "a stream saved on Windows reads the same" {
    tiny | with >clean
    { printf '\357\273\277' && sed 's/ /\t/; s/$/ \r\n\r/' clean; } >saved
    agree "$(qcheck --plain saved)" "$(qcheck --plain clean)"
}

@test "a stream that is cut anywhere is refused" {
    tiny | with 'solution value=4 x=011' >plain
    gzip -c plain >packed
    for file in plain packed; do
        for length in $(seq 0 5 $(($(wc -c <"$file") - 2))); do
            head -c "$length" "$file" >part
            refuses 1 '^qreport: part:[0-9]+: ' qreport part
            same "$(cat refused.out)" ""
        done
    done
}

@test "corrupt gzip data is refused, even if only its checksum shows it" {
    tiny | with | gzip >packed
    printf 'XXXX' | dd of=packed bs=1 seek=$(($(wc -c <packed) - 8)) conv=notrunc status=none
    refuses 1 'packed:[0-9]+: the gzip data is corrupt' qcheck packed
    { tiny | with | gzip && echo 'trailing text'; } >packed
    refuses 1 'packed:[0-9]+: the gzip data is corrupt' qcheck packed
}

@test "each kind of bad line is refused with its place and cause" {
    tiny | with 'solution value=4 feasible=yes x=011' >good
    while IFS='|' read -r edit message; do
        sed "$edit" good >bad
        refuses 1 "^qcheck: bad:$message" qcheck bad
    done <<'END'
1s/1/2/|1: this release reads "qst 1"
1d|1: expected "qst 1".*qread
2d|2: a problem has one "problem" record
2p|3: a problem has one "problem" record
2s/=3/=99999999999/|2: .*more than the limit
2s/=3/=-3/|2: variables "-3" is not a whole number
3s/max/most/|3: expected sense=min.max
3s/ terms=5//|3: the objective record needs the field "terms"
3s/terms=5/terms=6/|9: line 3 says terms=6, but 5 come before
3s/terms=5/terms=999999999999999/|9: line 3 says terms=
3s/terms=5/terms=4/|8: found more terms
3s/offset=0/offset=inf/|3: offset "inf" is not a finite number
3,8d|4: the problem has no objective
5s/0 1/0 3/|5: index 3 is out of range
5s/0 1/-1 1/|5: index -1 is out of range
5s/0 1/1 0/|5: a term needs i <= j
5s/-4/nan/|5: "nan" is not a finite number
5s/-4/1e999/|5: "1e999" overflows
5s/-4/9007199254740993/|5: "9007199254740993" overflows 2\^53
5s/-4/9007199254740990/|3: overflow
5s/-4/0x10/|5: "0x10" is not a number
5s/-4//|5: expected a term
5s/-4/4 4/|5: expected a term
5s/-4/\x00/|5: found a NUL byte
9s/011/01/|9: x has 2 characters
9s/011/021/|9: character 2 of x
9s/yes/yes value=5/|9: the field "value" is given twice
9s/feasible=/feasible /|9: expected key=value
9s/.*/fix index=3 value=1/|9: index 3 is out of range
9s/.*/qst 1/|9: a new problem starts before "end"
9s/.*/constraint terms=1\n0 1 1/|10: a constraint is linear
END
}

@test "gzip unpacks large models and the records between them to the plain text" {
    for options in "--pairs 40000" "--pairs 20000 --real --low -1e-9 --high 1e-9" "--pairs 20000 --real"; do
        read -ra words <<<"$options"
        qgen random -n 1000 "${words[@]}" | qtabu-goal --count 200 --moves 2000 --plain
    done >plain
    qcheck plain -o packed
    gzip -dc packed | cmp - <(qcheck plain --plain)
    holds "$(wc -c <packed) < 0.5 * $(wc -c <plain)"
}
