#!/usr/bin/env bats
# The files of Python users, and solvers' solutions. The real programs wrote the fixtures, and
# tests/interop has them write many more.
load helpers
load foreign

TINY="0 1 -3 4 2 3 -5 2"

minimum() {
    qbnb --threads 1 | last value
}

@test "arrays, prints and dimod's binary files are told from their content" {
    for kind in npy npz sparse.npz print dict; do
        same "$kind $(qread -q <"$(sample $kind)" | values)" "$kind $TINY"
        same "$(zstd <"$(sample $kind)" | qread -q | values)" "$TINY"
    done
    for kind in binary.bqm cqm; do
        xz <"$(sample $kind)" | qread -q >out
        same "$(values <out) $(names <out)" '7 8 4 11 9 10 2 9 a ["b",1] größe'
    done
    same "$(rows <out)" "room -inf 2 0:1 1:0.5 2:1"
    same "$(echo '[[2, -4, 0], [0, -3, 6], [0, 0, 1]]' | qread -q --format dense | values)" "$TINY"
    same "$(echo "({'a': 1}, {('a', 'b'): -2}, 0.5)" | qread -q | values)" "-2.5 1.5 3.5 -0.5"
    refuses 1 'binary file of the format npy' qread --format dense "$(sample npy)"
    refuses 1 'a NumPy .npy file; give it to qread' qbnb "$(sample npy)"
}

@test "a binary file that is cut short or damaged is refused" {
    for kind in npy npz sparse.npz binary.bqm cqm; do
        size=$(wc -c <"$(sample $kind)")
        for length in 9 $((size / 2)) $((size - 9)); do
            head -c $length "$(sample $kind)" >in
            refuses 1 '^qread: in: ' qread -q in
        done
    done
    sed 's/\x80\xc0/\x80\xc1/' "$(sample npz)" >in
    refuses 1 'in: Q.npy: the zip archive is damaged' qread -q in
    cat "$(sample npy)" "$(sample npy)" >in
    refuses 1 'more bytes follow the array' qread -q in
    sed 's/(3, 3), }          /(900000, 900000), }/' "$(sample npy)" >in
    refuses 1 'ends inside the entries' qread -q in
}

@test "a print is parsed and never evaluated, and is refused if it is incomplete or unclear" {
    while IFS='|' read -r print message; do
        printf '%b\n' "$print" >in
        refuses 1 "in:$message" qread -q in
    done <<'END'
{(0, 0): __import__('os').system('touch ran')}|1: expected a number
{(0, 0): 1 + 2}|1: expected "," or "}"
[[1, 2],\n [3, 4 -1]]|2: expected "," or "]"
[[1 2 ... 3]\n ...]|1: the print is incomplete
{(0, 0): 1,\n ...}|2: the print is incomplete
{(0, 0): 1, (0, 1): 2|2: .*cut short
{(0, 0): nan}|1: "nan" is not a finite
{(0, 1): 1, (0, 1): 2}|1: the key \(0, 1\) stands twice
{(1, '1'): 1}|1: the label 1 stands with quotes and without
{(0, 1, 2): 1}|1: a key has more than two labels
[[1, 2], [3]]|1: row 2 has 1 entries
[[1, 2]]|1: the matrix has 1 rows and 2 columns
END
    [ ! -e ran ]
    { printf '{(' && printf '(%.0s' {1..100}; } >in
    refuses 1 'nesting is deeper' qread in
}

@test "pandas' default header is no entry, and a notice says where it could be one" {
    lines 0,1,2 0,0,-1 1,1,-1 2,2,1 1,2,3 >in
    same "$(qread in 2>err | minimum)" -2
    grep -q 'in:1: taken as the header that pandas writes' err
    same "$(sed '1s/$/.0/' in | qread -q | minimum)" -1
    for header in ,,0 level_0,level_1,0 i,j,0; do
        same "$(sed "1c$header" in | qread -q | values)" "0 1 -1 3 -1 0 -2 2"
    done
    same "$(lines 0,1,2 a,b,1 b,c,1 c,d,1 d,a,1 | qread --as maxcut | minimum)" 4
    head -4 in >three
    refuses 1 'can mean two things' qread three
}

@test "edge lists are read with or without weights" {
    same "$(qread --as maxcut "$(sample edges)" | minimum)" 8
    same "$(lines '0 1' '1 2' | qread --as maxcut | minimum)" 2
    same "$(lines '0 1 5' '0 2 -1' '1 2 2' | qread --as maxcut | minimum)" 7
    same "$(lines source,target a,b b,c c,a | qread --as clique | minimum)" 3
    same "$(lines '(0, 0) (0, 1)' '(0, 1) (1, 1)' | qread --as maxcut | names)" "[0,0] [0,1] [1,1]"
    refuses 1 'this is a graph; say what to find' qread "$(sample edges)"
    lines "gas stove b {'weight': 1}" >in
    refuses 1 'in:1: more than two names' qread --as maxcut in
}

@test "compressed data that expands past the limit is refused" {
    # A header, and then frames of 16 MiB of zeros.
    head -c 128 "$(sample npy)" | sed 's/(3, 3), }        /(30000, 30000), }/' | zstd >in
    head -c $((16 << 20)) /dev/zero | zstd >frame
    for _ in {1..40}; do cat frame; done >>in
    refuses 1 'in: the zstd data expands past the limit of 256 MiB' qread in
}

@test "solvers' solution files are read, with the zeros that they leave out" {
    lines Minimize ' -2 a - 3 b' st ' a + b <= 1' Binaries ' a b' End >m.lp
    for file in "$ROOT"/tests/fixtures/solutions/*; do
        same "${file##*/} $(qread --solutions "$file" m.lp | field solution x | sed -n 1p)" "${file##*/} 01"
    done
    scip=$ROOT/tests/fixtures/solutions/scip.sol
    same "$(head -1 "$scip" | qread --solutions - m.lp | field solution x)" 00
    sed 's/^b/z/' "$scip" >in
    refuses 1 'none of these variables, such as "z"' qread --solutions in m.lp
    sed '2s/ 1 / 0.5 /' "$scip" >in
    refuses 1 'in:2: expected 0, 1 or -1' qread --solutions in m.lp
    head -n -3 "$ROOT/tests/fixtures/solutions/docplex.sol" >in
    refuses 1 'cut short' qread --solutions in m.lp
}

@test "labels that are tuples match however pandas spells them" {
    echo "{(('x', 0), ('x', 0)): -2, (('x', 1), ('x', 1)): 1}" >q
    lines ,x,x,energy,num_occurrences ,1,0,, 0,0,1,-2,1 >spread
    lines "\"('x', 1)\",\"('x', 0)\"" 0,1 >printed
    for file in spread printed; do
        same "$(qread -q --solutions $file q | field solution x)" 10
    done
}

@test "a pipeline in JSON may have the surrogate pairs that json.dumps writes" {
    cp "$(sample lp)" 'é😀.lp'
    printf '%s\n' '{"description": "\\ud83d\\ude00 \"", "steps": [{"qread": "\u00e9\ud83d\ude00.lp"}]}' >p.json
    same "$(qpipe -q p.json | field problem name)" 'é😀'
}
