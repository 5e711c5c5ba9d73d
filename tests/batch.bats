#!/usr/bin/env bats
# Solvers on a stream of many problems.
load helpers

# working PID N: at least N of its threads have each used a tenth of a second.
working() {
    [ "$(cat "/proc/$1"/task/*/stat | awk '$14 + $15 >= 10' | wc -l)" -ge "$2" ]
}

@test "the text is the same for any number of threads, with small and large problems mixed" {
    {
        qgen random -n 24 --density 0.5 | qdesign --spread 30% --random 30
        qgen random -n 1100 --pairs 50
        qgen random -n 3 | qdesign --spread 1 --random 60
    } >mixed.gz
    for solver in qfix qsdp-bound "qtabu-goal --moves 2000" qbnb "qbnb --split 3 --no-presolve --nodes 5 --enumerate 4"; do
        read -ra words <<<"$solver"
        "${words[@]}" mixed.gz --threads 1 --plain >one 2>&1
        for threads in $(is_sanitized || echo 2) 7; do "${words[@]}" mixed.gz --threads "$threads" --plain 2>&1 | cmp - one; done
    done
}

@test "notices and the first error keep their places among the problems" {
    {
        qgen random -n 200 --plain
        for k in 1 2 3 4 5 6; do model max 1 0 '0 0 2' | sed "s/test/even$k/" | with; done
        tiny | with 'solution value=4'
        tiny | with
    } >in.qst
    for threads in 1 4; do
        status=0
        qtabu-goal --target 1 --count 50 in.qst --threads "$threads" --plain >"out$threads" 2>&1 || status=$?
        same "$status" 1
    done
    cmp out1 out4
    same "$(grep -c '^qtabu-goal: .*even' out4) $(grep -c '^end' out4)" "6 7"
    tail -n 1 out4 | finds 'needs the field "x"'
}

@test "finished problems do not wait for a slow producer, and neither does an error" {
    mkfifo in
    qbnb in --threads 4 --plain >out 2>err &
    exec 8>in
    tiny | with | qdesign --spread 1 --random 3 --plain >&8
    wait_for bash -c 'grep -c ^end out | grep -qx 3'
    tiny | with 'fix index=0 value=0' 'fix index=0 value=1' >&8
    status=0
    wait "$!" || status=$?
    same "$status" 1
    grep -q 'fixed at both' err
}

@test "an error stops the work on later problems" {
    qgen random -n 300 -o endless.gz
    tiny | with 'fix index=0 value=0' 'fix index=0 value=1' >bad.qst
    refuses 1 'bad.qst.*fixed at both' timeout 60 qtabu-goal --moves 1e14 --threads 4 bad.qst endless.gz endless.gz
}

@test "small problems run side by side, and a hard one among easy ones gets every thread" {
    qgen maxcut -n 400 -o hard.gz
    tiny | with >easy.qst
    # qsdp-bound has one thread for each problem.
    for command in "qsdp-bound --cuts --tolerance 1e-12 hard.gz hard.gz hard.gz" "qtabu-goal --moves 1e14 easy.qst hard.gz easy.qst"; do
        read -ra words <<<"$command"
        OPENBLAS_NUM_THREADS=1 "${words[@]}" --threads 3 -o out.gz &
        status=0
        wait_for working "$!" 3 || status=$?
        kill -TERM "$!"
        wait "$!" || same "$status $?" "0 143"
        same "$(field result by <out.gz | wc -l)" 3
    done
}
