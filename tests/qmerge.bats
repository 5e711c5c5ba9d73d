#!/usr/bin/env bats
load helpers

@test "copies become one, with each solution once and the best bound" {
    {
        tiny | with 'solution value=2 x=100' 'bound value=9 by=a' 'note text=first'
        tiny min | with 'solution value=0 x=000'
        tiny | with 'solution value=2 x=100' 'solution value=3 x=101' 'bound value=6 by=b' 'note text=second'
    } | qmerge | qcheck >out
    same "$(field objective sense <out | xargs)" "max min"
    same "$(field solution x <out | xargs)" "100 101 000"
    same "$(field note text <out | sort | xargs)" "first second"
    same "$(field result value <out | xargs) $(field result bound <out) $(field result copies <out | xargs)" "3 0 6 2 1"
}

@test "one copy's solution and another's bound make a proof" {
    { tiny | with 'solution value=4 x=011' && tiny | with 'bound value=4 by=a'; } | qmerge >out
    same "$(field result status <out)" optimal
}

@test "fixings of different copies are not mixed" {
    pair() { model max 2 0 '0 0 1' '0 1 -2' '1 1 1' | with "$1"; }
    same "$({ pair 'fix index=0 value=1' && pair 'fix index=1 value=1'; } | qmerge | qbnb | field result value)" 1
}

@test "the work of different tools on one model still passes qcheck" {
    qgen random -n 50 --density 0.2 >in
    qtabu-goal in --target 100 --count 3 | qhamming >a
    qtabu-goal in --target 200 --count 3 >b
    qfix in --rules dominance | qsdp-bound >c
    qsdp-bound in --tolerance 0.1 >d
    for order in "a b c d" "d c b a"; do
        read -ra files <<<"$order"
        qmerge "${files[@]}" | qcheck >out
        same "$(field solution value <out | sort -n | uniq -c | xargs)" "3 100 3 200"
        agree "$(field result bound <out | tail -n 1)" "$(field bound value <c | sort -n | head -n 1)"
    done
}

@test "selections of two seeds are merged, and pass qcheck" {
    qgen random -n 40 -o in
    for seed in 1 2; do
        qtabu-goal in --interval 0:2000 --count 20 --seed $seed | qhamming --select 3
    done | qmerge | qcheck >out
    same "$(field solution x <out | wc -l)" 6
}

@test "studies of one model over different boxes stay apart" {
    qgen random -n 8 -o in
    for spread in 5% 90% 5%; do
        qdesign in --spread $spread --widest 2 | qbnb | qfit-surface
    done | qmerge | qcheck >out
    same "$(field result copies <out | xargs) $(field study study <out | sort -u | wc -l)" "2 1 2"
}
