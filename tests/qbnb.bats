#!/usr/bin/env bats
load helpers

# A model that needs some dozens of nodes.
hard() {
    qgen maxcut -n 64 --density 0.5 --seed 3
}

# Where a model here is too large to enumerate, its value is the best of D-Wave's annealing sampler.
HARD_OPTIMUM=601

@test "tiny models are proven at once" {
    same "$(tiny min | with | qbnb | qcheck | recomputed)" "110 -5"
    for n in 0 1 50; do
        model max $n 7 | with | qfix | qsdp-bound | qbnb | qcheck >out
        same "$(last status <out) $(last value <out) $(last bound <out)" "optimal 7 7"
    done
}

@test "both bounds prove the optimum of the complete graph" {
    for bound in lowrank plane; do
        qgen maxcut -n 19 --density 1 | qbnb --bound $bound --no-heuristics --enumerate 10 | qcheck >out
        same "$(last status <out) $(last value <out) $(last bound <out)" "optimal 90 90"
    done
}

@test "the tree alone finds the optimum" {
    qgen random -n 50 --density 0.6 >in
    best=3256
    qtabu-goal in --interval $((best - 40)):$((best - 1)) | qbnb --no-heuristics --no-presolve | qcheck >out
    same "$(last status <out) $(last value <out)" "optimal $best"
}

@test "the text is the same for any threads" {
    hard >in
    qbnb in --threads 1 >one
    holds "$(last nodes <one) > 4"
    qbnb in --threads 3 | cmp - one
    qbnb in --nodes 4 --threads 1 >one
    qbnb in --nodes 4 --threads 3 | cmp - one
}

@test "a limit leaves a true bound and open nodes, and piping them back in finishes the work" {
    hard | twice >in
    optimum=$((2 * HARD_OPTIMUM))
    qbnb in --nodes 3 | qcheck >stopped
    same "$(last status <stopped) $(last nodes <stopped)" "limit 3"
    holds "$(last bound <stopped) > $optimum && $(field node part <stopped | sort -u | wc -l) == 2"
    qbnb stopped --nodes 0 >same
    agree "$(last bound <same) $(last open <same)" "$(last bound <stopped) $(last open <stopped)"
    qbnb stopped | qcheck >finished
    same "$(last status <finished) $(last value <finished) $(field node part <finished)" "optimal $optimum "
}

@test "lost or changed open nodes are refused" {
    hard | qbnb --nodes 2 --plain >good
    sed '0,/^node/{/^node/d}' good >bad
    refuses 1 'bad:[0-9]+: the open nodes do not match their checksum' qbnb bad
    sed '/^node/s/bound=/bound=-/' good >bad
    refuses 1 'checksum' qbnb bad
}

@test "a proof goes on after further fixings" {
    hard | qbnb --nodes 2 | qfix | qbnb 2>err | qcheck >out
    same "$(last status <out) $(last value <out)" "optimal $HARD_OPTIMUM"
}

@test "a signal leaves a stream that can be resumed" {
    qgen maxcut -n 160 --density 0.5 -o in
    qbnb in -o out &
    wait_for is_busy "$!"
    kill -INT "$!"
    status=0
    wait "$!" || status=$?
    same "$status $(qcheck out | last status)" "130 interrupted"
    holds "$(qbnb out --nodes 1 | last bound) <= $(last bound <out)"
}

@test "--gap stops early and does not claim an optimum, which a later run can still prove" {
    hard | qbnb --gap 0.05 | qcheck >out
    same "$(last status <out) $(last nodes <out)" "limit 1"
    holds "$(last bound <out) <= 1.05 * $(last value <out)"
    same "$(qbnb out 2>/dev/null | last status)" optimal
}

@test "a real model is proven to its rounding" {
    qgen maxcut -n 40 --density 0.5 --real --low -1 --high 1 | qtabu-goal | qbnb | qcheck >out
    same "$(last status <out)" optimal
    field result value <out | repeats 2
    holds "$(last gap <out) < 1e-10"
}

@test "little memory changes the order and not the answer" {
    qgen maxcut -n 36 --density 0.5 --seed 3 >in
    qbnb in --memory 1 --no-heuristics | qcheck >little
    qbnb in --no-heuristics >much
    same "$(last status <little) $(last value <little)" "optimal 196" # as release 0.1.0 proves
    holds "$(last nodes <little) != $(last nodes <much)"
}

@test "a model whose variables crowd each other out needs no tree" {
    qgen random -n 90 --density 1 --low -200 --high -1 --plain | awk '/^[0-9]/ && $1 == $2 { $3 = 1 + -$3 % 60 } 1' >in
    qbnb in --no-heuristics >out
    same "$(last status <out) $(last nodes <out) $(last value <out)" "optimal 0 118"
}

@test "a model too large to prove gets a solution, a gap and a notice" {
    plain_only
    qgen maxcut -n 900 --pairs 5000 | qbnb 2>err | qcheck >out
    grep -q 'too large to prove' err
    same "$(last status <out)" limit
    holds "$(last gap <out) > 0 && $(last gap <out) < 0.1"
}

@test "a hopeless tree is announced early, and an easy one is not" {
    plain_only
    qgen maxcut -n 220 --density 0.5 | qbnb --nodes 30 2>err >out
    grep -q 'likely out of reach' err
    hard | qbnb 2>err >out
    same "$(cat err)" ""
}

@test "the live line has nodes, incumbent, bound and gap" {
    qgen maxcut -n 120 --density 0.5 -o in
    script -qec 'qbnb in --time-limit 2 --threads 1 -o out' /dev/null >screen
    grep -Eq 'qbnb: [0-9.]+ s, [0-9]+ nodes, best [0-9]+, bound [0-9]+, gap [0-9.]+%' screen
}

@test "false fixings are refused" {
    tiny | with 'fix index=1 value=0' 'solution value=4 x=011' >in
    refuses 1 'in:9: the fixings exclude every optimum' qbnb in
}

@test "the shares of a split join to a proof only if all are there and finished" {
    optimum=$HARD_OPTIMUM
    hard | qbnb --split 3 --no-heuristics --plain | awk '/^qst/ { k++ } { print >("share" k) }'
    for k in 1 2 3; do
        qbnb "share$k" | qcheck >"done$k"
        same "$(last status <"done$k")" "done"
        holds "$(field bound value <"done$k" | sort -n | head -n 1) >= $optimum"
    done
    qmerge done3 done1 done2 | qcheck >out
    same "$(last status <out) $(last value <out) $(last bound <out)" "optimal $optimum $optimum"
    for inputs in "done1 done2" "done1 done2 done2" "done1 done2 share3"; do
        read -ra files <<<"$inputs"
        qmerge "${files[@]}" 2>err | qcheck >out
        grep -q 'not proven' err
        same "$(last status <out)" limit
        holds "$(last bound <out) >= $optimum"
    done
    same "$(qbnb out | qcheck | last status)" optimal
    same "$(qmerge -q done1 done2 | qmerge - done3 | qcheck | last status)" optimal
    refuses 1 'cannot be split again' qbnb --split 2 share1
}

@test "a split writes all its shares even if little is left to do" {
    tiny | with | qbnb --split 4 >shares
    same "$(field share index <shares | xargs)" "1 2 3 4"
    same "$(qbnb shares | qmerge | qcheck | last status)" optimal
}

@test "published optima are proven" {
    need_data
    while read -r file options; do
        read -ra words <<<"$options"
        qread "${words[@]}" "$DATA/$file" | qfix | qbnb | qcheck >out
        agree "$(gzip -dc out | awk '/^result by=qbnb status=optimal/ { print substr($4, 7) }')" "$(listed "$file")"
    done <<'END'
orlib/bqp100.txt
biqmac/be/be100.1.sparse --format biqmac
biqmac/gka/gka10b.sparse --format biqmac
biqmac/rudy/g05_60.0 --format maxcut
biqmac/ising/t2g10_5555 --format maxcut
END
}
