#!/usr/bin/env bats
# Jobs that go on from where they were stopped.
# shellcheck disable=SC2016 # ${...} is the pipeline's own
load helpers
load pipeline

@test "prove goes on from its checkpoint after all its processes are killed" {
    make_long_proof
    qpipe "${LONG_PROOF[@]}" >/dev/null 3>&- &
    wait_for has_saved_nodes .qpipe/prove
    kill -KILL -- "$!" "-$(pgrep -P "$!" job-guard)"
    wait "$!" || true
    [ ! -e results/prove.qst.gz ]
    qpipe "${LONG_PROOF[@]}" checkpoint-every=60 time=5 >/dev/null
    was_resumed .qpipe/prove
}

@test "so does its Makefile after a signal to the solver, whose result is not kept" {
    plain_only
    make_long_proof
    qpipe "${LONG_PROOF[@]}" --emit-makefile >Makefile
    setsid make -s >/dev/null 2>err 3>&- &
    wait_for has_saved_nodes .qpipe/prove
    kill -XCPU "$(pgrep -g "$!" -x qbnb)"
    status=0
    wait "$!" || status=$?
    same "$status" 2
    grep 'stage shares: step 1 (qbnb) failed with status 152' err
    same "$(find .qpipe -name 'shares-*' ! -name '*.*')" ""
    make -s >/dev/null
    was_resumed .qpipe/prove
}

@test "each job and step has its own checkpoint until it succeeds, and that is no input" {
    script_of flaky cat '[ -e fixed ]'
    cat >p.yaml <<'END'
params: {keep: yes}
stages:
  a:
    sweep: {n: 4..5}
    steps: [qgen: [random, -n, "${n}"], qbnb: {checkpoint: "${keep}"}, qbnb: {checkpoint: yes}, run: ./flaky]
END
    run qpipe p.yaml --keep-going
    same "$status" 1
    same "$(cat .qpipe/p/jobs/*.checkpoint[23] | field problem variables | sort | xargs)" "4 4 5 5"
    touch fixed
    qpipe p.yaml >first
    qpipe p.yaml --dry-run >script.sh
    sh -e script.sh >second
    agree "$(field result value <first | sort -u)" "$(field result value <second | sort -u)"
    same "$(find .qpipe -name '*.checkpoint*')" ""
    qpipe p.yaml keep=no 2>&1 >/dev/null | grep 'nothing to do'
    refuses 1 'p.yaml:5:[0-9]+: mine is a checkpoint twice' qpipe p.yaml keep=mine
}

@test "a filter's checkpoint is a file that it names" {
    mkdir sub
    echo 'steps: [qbnb: {checkpoint: yes}]' >sub/f.yaml
    refuses 1 'f.yaml:1:28: a filter keeps no files' qpipe sub/f.yaml
    echo 'steps: [qbnb: {checkpoint: saved, resume: yes}]' >sub/f.yaml
    tiny | with | qpipe sub/f.yaml >out
    same "$(field result value <sub/saved) $(field result value <out)" "4 4"
}
