#!/usr/bin/env bats
# What a time limit, a signal or a memory cap leaves behind. How soon is for `make bench`.
load helpers
load foreign

# with_cap KILOBYTES COMMAND...: it writes the same as the file `expected`, or says that memory ran
# out. Sets `outcome` to which. Under the lowest caps, the system cannot even load a tool.
with_cap() {
    local cap=$1 status=0
    shift
    timeout -s KILL 120 prlimit --as=$((1024 * cap)) "$@" >out 2>err || status=$?
    echo "$cap: $*: status $status: $(cat err)" >&2
    if [ "$status" = 0 ]; then
        outcome=worked
        cmp out expected
    elif [ "$status" = 127 ]; then
        outcome=unloaded
        grep -Eq 'while loading shared libraries|cannot allocate TLS' err
    else
        outcome=refused
        same "$status" 1
        grep -qi 'out of memory' err
        if qcheck out >/dev/null 2>&1; then return 1; fi
    fi
}

# sweep_caps COMMAND...: each of CAPS, and then one that is enough.
sweep_caps() {
    local cap
    "$@" >expected
    for cap in $CAPS; do
        with_cap "$cap" "$@"
    done
    with_cap 800000 "$@"
    same "$outcome" worked
}

has_second_thread() {
    grep -Eq '^Threads:\s*[2-9]' "/proc/$1/status"
}

@test "a solver that is stopped at any look at the clock has written only what is true" {
    "$BUILD/unit/cancellation" ${QUBOPIPE_SANITIZED:+5}
}

@test "a sparse factor is LL' or proves nothing, with any build of CHOLMOD" {
    "$BUILD/unit/sparse_factor"
}

@test "with no time at all, every solver writes a whole true stream for a large model" {
    qgen maxcut -n 30000 --pairs 90000 -o sparse
    qgen knapsack -n 2100 --pairs 6000 | qreduce-slack -q -o rows
    for model in sparse rows; do
        for solver in qtabu-goal 'qtabu-goal --count 3' 'qtabu-goal --expanded' \
            'qtabu-goal --interval 900:1000,0:9' qcontinuous qfix qsdp-bound qbnb 'qbnb --proof'; do
            # shellcheck disable=SC2086
            timeout -s KILL 120 $solver -q --time-limit 0 $model -o out
            qcheck -q out >/dev/null
            [[ $solver == qtabu* || $solver == qcontinuous ]] || [ -n "$(field bound value <out)" ]
        done
    done
}

@test "a goal search that had no time to begin passes qcheck, also below another one" {
    qgen maxcut -n 30 | qtabu-goal --interval 0:900 >small
    qtabu-goal -q --target 1e6 --time-limit 0 --plain small | grep -v '^goal id=2 ' >skipped
    same "$(qcheck --strict skipped | field result status | xargs)" "goal-met goal-missed"
    sed 's/ seconds=.*//' skipped >untimed
    refuses 1 'but its goals found 1' qcheck untimed
}

@test "a factorisation that cannot end in time gives way to a weaker bound that qcheck verifies" {
    qgen maxcut -n 9000 --pairs 60000 | qtabu-goal --moves 20000 -o model
    for method in lowrank plane; do
        timeout -s KILL 120 qsdp-bound --method $method --time-limit 0.1 model -o out 2>err
        grep -q 'stopped before a factorisation' err
        same "$(field result status <out | tail -1)" limit
        qcheck --strict out >/dev/null
    done
}

@test "a bound without a certificate passes only if it is no tighter than the termwise one" {
    tiny max | with 'step tool=qsdp-bound version=0.2.0' 'bound value=11 by=qsdp-bound' >loose
    qcheck --strict loose >/dev/null
    tiny max | with 'step tool=qsdp-bound version=0.2.0' 'bound value=10 by=qsdp-bound' >tight
    refuses 1 'lost its certificate' qcheck tight
}

@test "each signal ends a long factorisation on its thread, and leaves a whole true stream" {
    qgen maxcut -n 4000 --pairs 20000 -o model
    for signal in INT TERM HUP XCPU; do
        qsdp-bound -q --method plane --threads 1 model -o out &
        wait_for has_second_thread $!
        kill -$signal $!
        wait_for test -e out
        status=0
        wait $! || status=$?
        same "$status" $((128 + $(kill -l $signal)))
        same "$(field result status <out)" interrupted
        qcheck --strict out >/dev/null
        rm out
    done
}

@test "under a memory cap, the tools that factorise work or say that memory ran out" {
    need_cap
    CAPS='54000 60000 150000 190000 195000 205000 260000'
    qgen maxcut -n 40 --density 0.5 -o small
    cat small small small >several
    qgen maxcut -n 600 --pairs 1500 -o sparse
    qsdp-bound sparse -o certified
    sweep_caps qbnb --threads 1 small
    sweep_caps qbnb --threads 4 several
    sweep_caps qsdp-bound sparse
    sweep_caps qcheck certified
    with_cap 150000 qbnb small
    same "$outcome" refused
}

@test "under a memory cap, the other tools work or say that memory ran out" {
    need_cap
    CAPS='4000 5500 6000 7000 9000'
    qgen random -n 5000 --pairs 20000 -o model
    sweep_caps qgen random -n 5000 --pairs 20000
    sweep_caps qtabu-goal --threads 4 --moves 50000 --count 3 model
    sweep_caps qcontinuous --threads 4 --starts 20 --iterations 5 model
    sweep_caps qfix --rules roof model
    sweep_caps qmerge model model
    sweep_caps qwrite --format lp model
    sweep_caps qreport model
}
