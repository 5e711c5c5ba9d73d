#!/usr/bin/env bats
# The walks that follow a model's structure, on models with a planted or a known optimum.
load helpers

structured() {
    awk -v kind="$1" -v size="$2" -f "$ROOT/tests/structured.awk"
}

# planted_set GROUPS: cliques of 8 with random conflicts between them, but none among the first
# members. No independent set has more than one of each clique.
planted_set() {
    awk -v groups="$1" 'BEGIN {
        n = 8 * groups; state = 7
        printf "qst 1\nproblem name=set variables=%d domain=binary\n", n
        printf "objective name=size sense=max offset=0 terms=%d\n", n
        for (i = 0; i < n; i++) print i, i, 1
        for (i = 0; i < n; i++) for (j = i + 1; j < n; j++) {
            state = (state * 16807) % 2147483647
            if (int(i / 8) == int(j / 8) || (i % 8 + j % 8 > 0 && state % 100 < 22))
                printf "constraint name=e%d upper=1 terms=2\n%d %d 1\n%d %d 1\n", ++rows, i, i, j, j
        }
        print "end"
    }'
}

# planted_cover ROWS: every row is covered exactly once. One column in twelve belongs to a cover.
planted_cover() {
    awk -v rows="$1" 'BEGIN {
        n = 3 * rows; state = 11
        printf "qst 1\nproblem name=cover variables=%d domain=binary\n", n
        printf "objective name=cost sense=min offset=0 terms=0\n"
        for (i = 0; i < n; i++) for (k = 0; k < 4; k++) {
            state = (state * 16807) % 2147483647
            row = i % 12 == 5 ? 4 * int(i / 12) + k : 4 * (state % (rows / 4)) + k
            terms[row] = terms[row] i " " i " 1\n"; count[row]++
        }
        for (row = 0; row < rows; row++)
            printf "constraint name=r%d lower=1 upper=1 terms=%d\n%s", row, count[row], terms[row]
        print "end"
    }'
}

@test "a planted independent set is found by default, and restarts agree on it" {
    planted_set 18 | qtabu-goal | qcheck -o out
    same "$(last value <out)" 18
    [ "$(last hits <out)" -ge 3 ]
}

@test "a planted exact cover is found, alike on any threads" {
    planted_cover 40 >cover
    qtabu-goal --moves 200000 --threads 1 --plain cover -o one
    qtabu-goal --moves 200000 --threads 3 --plain cover -o three
    cmp one three
    same "$(qcheck one | field solution feasible)" yes
}

@test "a goal at the optimum of a tour is met" {
    structured tour 12 >model
    qtabu-goal --target "$(cat optimum)" --count 2 --moves 400000 model | qcheck -o out
    same "$(last status <out) $(last count <out)" "goal-met 2"
}

@test "written slack and forced variables leave the search, and come back in its solution and trace" {
    awk 'BEGIN {
        print "Maximize"
        for (i = 1; i <= 30; i++) printf " + %d x%d", 100 + i, i
        print " - s0 - 2 s1 - 4 s2 - 8 s3\nSubject To\n forced: x1 >= 1\n size:"
        for (i = 1; i <= 30; i++) printf " + 4 x%d", i
        print " + s0 + 2 s1 + 4 s2 + 8 s3 = 23\nBinary\n s0 s1 s2 s3"
        for (i = 1; i <= 30; i++) printf " x%d", i
        print "\nEnd"
    }' >slack.lp
    qread slack.lp | qtabu-goal --trace | qcheck -o out
    # x1 and the four best, which leave a slack of 3.
    same "$(last value <out) $(field trace value <out | tail -n 1)" "612 612"
}

@test "integers that are in no row are stepped to the minimum of a parabola" {
    printf '%s\n' Minimize ' - 1024 a - 512 b - 2046 c + [ 2 a ^ 2 + 2 b ^ 2 + 2 c ^ 2 ] / 2' Bounds \
        ' a <= 1023' ' b <= 1023' ' c <= 2047' General ' a b c' End >parabola.lp
    qread parabola.lp | qtabu-goal | qcheck -o out
    same "$(last value <out)" "$((-512 * 512 - 256 * 256 - 1023 * 1023))"
}
