#!/usr/bin/env bats
load helpers

# A model of six idle variables with these solutions.
solutions() {
    model max 6 0
    printf 'solution value=0 feasible=yes x=%s\n' "$@"
    echo end
}

@test "the statistics are those of all pairs" {
    # The distances are 1, 2, 6, 1, 5 and 4.
    solutions 000000 100000 110000 111111 | qhamming --plain >out
    grep -x 'diversity count=4 min=1 mean=3.1666666666666665 median=3 max=6 bin-width=1 histogram=2,1,0,1,1,1' out
}

@test "they agree with awk on long solutions" {
    qgen random -n 200 | qtabu-goal --target 900 --count 70 | qhamming >out
    field solution x <out | awk '{ x[NR] = $1 } END {
        for (a = 1; a <= NR; a++) for (b = 1; b < a; b++) {
            d = 0
            for (k = 1; k <= 200; k++) d += substr(x[a], k, 1) != substr(x[b], k, 1)
            print d
        } }' | sort -n >distances
    agree "$(field diversity min <out) $(field diversity median <out) $(field diversity max <out)" "$(sed -n '1p; 1208p; $p' distances | xargs)"
    holds "$(field diversity mean <out) == ($(paste -sd + distances)) / 2415"
    holds "$(field diversity histogram <out | tr , +) == 2415"
}

@test "fewer than two solutions give zeros" {
    same "$(tiny | with | qhamming | field diversity count)" 0
    solutions 010101 | qhamming --select 3 --plain | grep -x 'diversity count=1 min=0 mean=0 median=0 max=0'
}

@test "--select keeps the most spread out solutions" {
    solutions 000001 000000 000011 111100 001111 110011 111111 >in
    same "$(qhamming in --select 2 | field diversity min)" 6
    solutions 000001 000000 111110 111100 001111 110011 >in
    qhamming in | qhamming --select 4 | qcheck >out
    same "$(field diversity count <out) $(field solution x <out | wc -l)" "4 4"
    holds "$(field diversity min <out) >= 3"
}

@test "--select 1 keeps the best, and a selected stream still passes qcheck" {
    same "$(tiny min | with | qtabu-goal --count 5 | qhamming --select 1 | field solution x)" 110
    same "$(qgen random | qtabu-goal --count 50 | qhamming --select 3 | qcheck | field solution x | wc -l)" 3
}
