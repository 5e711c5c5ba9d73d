#!/usr/bin/env bats
# qbnb's checkpoints, and that merging and resuming keep all the work that was done.
load helpers

# A weak bound, so that a model small enough to enumerate has a tree.
slow() {
    qbnb --bound plane --enumerate 2 --no-presolve --no-heuristics "$@"
}

small_cut() {
    qgen maxcut -n 11 --density 1 --low 1 --high 9 --seed 2
}

optimum() {
    all_points | sort -n -k 2 | tail -n 1 | cut -d ' ' -f 2
}

# The nodes that finish a stream, which must end at this optimum.
nodes_left() {
    slow | qcheck -q >finished
    same "$(last status <finished) $(last value <finished)" "optimal $1" && last nodes <finished
}

has_nodes() {
    [ -s "$1" ] && [ "$(field tree nodes <"$1" | tail -n 1)" -gt 2 ] 2>/dev/null
}

@test "of an early and a late state, in any order and number, the late one goes on" {
    best=$(small_cut | optimum)
    small_cut | slow --nodes 2 >early
    slow early --nodes 9 >late
    left=$(nodes_left "$best" <late)
    holds "$left > 0 && $left < $(nodes_left "$best" <early)"
    for order in "early late" "late early" "late late early late"; do
        read -ra files <<<"$order"
        same "$(qmerge "${files[@]}" | qmerge - early | nodes_left "$best")" "$left"
    done
}

@test "states of two parts that were split, merged and resumed apart are merged and resumed again" {
    best=$((2 * $(small_cut | optimum)))
    small_cut | twice | slow --split 2 --nodes 4 | qmerge -q -o joined
    slow joined --nodes 1 -o a
    slow joined --nodes 7 -o b
    agree "$(qmerge -q a b | nodes_left $best)" "$(nodes_left $best <b)"
}

@test "each share goes on from the copy in which it has come furthest" {
    best=$(small_cut | optimum)
    small_cut | slow --split 2 --nodes 5 --plain | awk '/^qst/ { k++ } { print >("share" k) }'
    qmerge -q share1 share2 | slow --nodes 2 >both
    slow share1 >done1
    slow share2 >done2
    holds "$(last nodes <done1) > 0 && $(last nodes <done2) > 0"
    holds "$(qmerge -q both done1 | nodes_left "$best") < $(nodes_left "$best" <both)"
    same "$(qmerge -q both done1 | slow --nodes 0 | qmerge - done2 | qcheck -q | last status)" optimal
}

@test "finished shares outlast a run on the whole problem" {
    small_cut | slow --nodes 5 >whole
    slow whole --split 2 --nodes 0 --plain | awk '/^qst/ { k++ } { print >("share" k) }'
    slow share1 >done1
    slow share2 >done2
    same "$(qmerge -q whole done1 | slow --nodes 1 | qmerge - done2 | qcheck -q | last status)" optimal
}

@test "open nodes outlast other fixings, and a merge that drops their own" {
    best=$(small_cut | optimum)
    small_cut | gzip -dc | sed '$d' | with 'fix index=0 value=1' | slow --nodes 6 >stopped
    left=$(nodes_left "$best" <stopped)
    small_cut | qsdp-bound --cuts --plain >bounded
    qmerge stopped bounded >merged
    same "$(field fix index <stopped | wc -l) $(field fix index <merged | wc -l)" "1 0"
    same "$(nodes_left "$best" <merged)" "$left"
    small_cut | slow --nodes 6 >stopped
    agree "$(gzip -dc stopped | sed '$d' | with 'fix index=0 value=1' | nodes_left "$best")" "$(nodes_left "$best" <stopped)"
}

@test "short runs with a gap never lose ground, and end within it" {
    small_cut | twice | qtabu-goal >state
    bound=1e9
    for _ in $(seq 12); do
        slow state --gap 0.01 --nodes 9 -o state
        holds "$(last bound <state) <= $bound"
        bound=$(last bound <state)
    done
    same "$(last nodes <state)" 0
    holds "$bound <= 1.01 * $(last value <state)"
}

@test "a narrower gap goes on from the nodes that a wider one left" {
    best=$(small_cut | optimum)
    small_cut | qtabu-goal -o in
    slow in --gap 0.01 >wide
    holds "$(last nodes <wide) > 2 && $(last open <wide) > 0"
    holds "$(nodes_left "$best" <wide) < $(nodes_left "$best" <in)"
}

@test "a finished proof is not made again" {
    small_cut | slow | slow --nodes 0 | qcheck -q >out
    same "$(last status <out) $(last value <out)" "optimal $(small_cut | optimum)"
}

@test "states of release 0.1.0 are resumed" {
    best=$((2 * $(qgen maxcut -n 9 --density 1 --low 1 --high 9 --seed 2 | optimum)))
    for state in gap-closed thinned-merge; do
        qcheck -q "$STORED/$state.qst.gz" | slow 2>err | qcheck -q >out
        same "$(cat err)$(last status <out) $(last value <out)" "optimal $best"
    done
}

@test "a checkpoint changes nothing in the output, for any threads" {
    small_cut | qtabu-goal >in
    slow in --threads 1 >plain
    slow in --threads 3 --checkpoint saved --checkpoint-every 0 >out
    cmp plain out
    slow in --checkpoint saved >out
    cmp plain out
    same "$(qcheck -q saved | last status)" optimal
}

@test "a killed run leaves its last checkpoint, with every problem, and no other file" {
    mkdir out
    { tiny | with | gzip && qgen maxcut -n 110 --density 0.5 && tiny min | with | gzip; } >in
    qbnb in --checkpoint out/saved --checkpoint-every 0.05 -o out/result &
    wait_for has_nodes out/saved
    # A file has a name of its own only for the moment before it replaces the checkpoint.
    until kill -STOP "$!" && sleep 0.05 && [ "$(ls -A out)" = saved ]; do kill -CONT "$!"; sleep 0.01; done
    kill -KILL "$!"
    wait "$!" || true
    same "$(ls -A out) $(qcheck -q out/saved | field result status | xargs)" "saved optimal limit"
    spent=$(field tree nodes <out/saved)
    qbnb out/saved --nodes 1 | qcheck -q >direct
    same "$(field tree nodes <direct) $(last status <direct) $(last value <direct)" "$((spent + 1)) optimal -5"
    qbnb in --checkpoint out/saved --resume --nodes 1 | qcheck -q >resumed
    agree "$(field tree nodes <resumed) $(field tree nodes <out/saved)" "$((spent + 1)) $((spent + 1))"
}

@test "--resume leaves alone a checkpoint of other input" {
    tiny | with | qbnb --checkpoint saved --resume >/dev/null
    tiny min | with | qbnb --checkpoint saved --resume 2>err >out
    grep -q 'made from other input' err
    same "$(last value <out) $(last value <saved)" "-5 -5"
}

@test "--resume goes on from a checkpoint of release 0.2.0, also where the input is made anew" {
    cp "$ROOT/tests/fixtures/release-0.2.0/checkpoint.qst" saved
    qgen maxcut -n 13 --density 0.5 | qbnb --checkpoint saved --resume 2>err | qcheck -o out
    grep -q 'going on from saved' err
    same "$(last status <out) $(last value <out)" "optimal $(enumerated_optimum <out)"
}

@test "the checkpoint of a split is the whole problem" {
    small_cut | slow --split 3 --nodes 4 --checkpoint saved >shares
    same "$(field share index <shares | xargs) $(field share index <saved)$(field tree nodes <saved)" "1 2 3 4"
}

@test "a checkpoint that cannot be written is refused before the work" {
    tiny | with >in
    refuses 1 'missing/saved: cannot write' qbnb in --checkpoint missing/saved
    refuses 2 'needs an ordinary file' qbnb in --checkpoint -
    refuses 2 'needs --checkpoint' qbnb in --resume
}

@test "SIGHUP and SIGXCPU end a solver as SIGTERM does" {
    qgen maxcut -n 160 --density 0.5 -o in
    for signal in HUP XCPU; do
        for solver in "qbnb --checkpoint saved" "qtabu-goal --moves 1e14"; do
            read -ra words <<<"$solver"
            env --default-signal "${words[@]}" in -o out &
            wait_for is_busy "$!"
            kill -$signal "$!"
            status=0
            wait "$!" || status=$?
            same "$status $(qcheck -q out | last status)" "$((128 + $(kill -l $signal))) interrupted"
        done
        same "$(qcheck -q saved | last status)" interrupted
    done
}

@test "SIGXCPU, which the system repeats, does not end a tool at once" {
    mkfifo in
    qcheck in -o out &
    exec 7>in
    for _ in 1 2; do
        kill -XCPU "$!"
        sleep 0.25
    done
    tiny | with 'solution value=4 x=011' >&7
    exec 7>&-
    wait "$!" || true
    same "$(field solution value <out)" 4
}
