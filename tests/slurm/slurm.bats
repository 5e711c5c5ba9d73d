#!/usr/bin/env bats
# qpipe on a real Slurm of two nodes, which this file starts and stops. It needs root.
# shellcheck disable=SC2016 # ${...} is the pipeline's own
load ../helpers
load ../pipeline

# on_cluster COMMAND...: where the cluster's ports can be reached.
on_cluster() {
    nsenter --target "$CLUSTER" --net --uts "$@"
}

# The configuration is written only inside the new namespace, so no client is started outside it.
nodes_are_idle() {
    [ -s "$SLURM_CONF" ] && [ "$(on_cluster timeout 2 sinfo -h -p both -t idle -o %D 2>&1)" = 2 ]
}

setup_file() {
    local folder=$BATS_FILE_TMPDIR/cluster
    unshare -nu true || {
        echo "these tests need root, for a network namespace: sudo make test-slurm" >&2
        return 1
    }
    unset "${!SLURM_@}" "${!SRUN_@}"
    unshare -nu sh "$BATS_TEST_DIRNAME/cluster.sh" "$folder" >"$folder.log" 2>&1 3>&- &
    export CLUSTER=$! SLURM_CONF=$folder/slurm.conf
    wait_for nodes_are_idle || {
        cat "$folder.log" >&2
        return 1
    }
}

teardown_file() {
    [ -n "${CLUSTER:-}" ] || return 0
    on_cluster timeout 5 scancel --user root || true
    wait_for queue_is ""
    kill "$CLUSTER"
    wait_for is_gone "$CLUSTER"
}

queue_is() {
    [ "$(on_cluster squeue -h -o '%j:%T' | sort | xargs)" = "$1" ]
}

on_slurm() {
    on_cluster qpipe --executor slurm --work-dir cluster "$@"
}

# In the background, with $! the process of qpipe itself.
start_on_slurm() {
    nsenter --target "$CLUSTER" --net --uts qpipe --executor slurm --work-dir cluster "$@" 2>err 3>&- &
}

# The nodes that have run jobs of that name.
nodes_of() {
    on_cluster squeue -h -t all -n "$1" -o %N | sort -u | xargs
}

@test "a sharded robustness study gives the same result as a local run, on both nodes" {
    cat >p.yaml <<'END'
stages:
  design: {steps: [qgen: {args: random, variables: 24, density: 0.3}, qdesign: {spread: 20%}]}
  scenarios: {from: design, shards: 6, resources: {cpus: 2}, steps: [qbnb]}
  study: {from: scenarios, steps: [qfit-surface, qcheck]}
END
    qpipe p.yaml -j 2 --plain -o local.qst
    on_slurm p.yaml -j 2 --plain -o slurm.qst
    cmp local.qst slurm.qst
    holds "$(grep -c '^robust' slurm.qst) > 1"
    same "$(nodes_of scenarios)" "n1 n2"
    on_slurm p.yaml 2>&1 >/dev/null | grep 'nothing to do'
}

@test "a proof split by qbnb gives the same result as a local run, and the optimum" {
    cat >p.yaml <<'END'
stages:
  split: {steps: [qgen: {args: maxcut, variables: 60, density: 0.5}, qbnb: {split: 4}]}
  shares: {from: split, shards: 4, steps: [qbnb]}
  proof: {from: shares, steps: [qmerge, qcheck]}
END
    qpipe p.yaml -o local.gz
    on_slurm p.yaml -o slurm.gz
    cmp local.gz slurm.gz
    same "$(field problem variables <cluster/stages/shares | wc -l)" 4
    same "$(field result status <slurm.gz | tail -n 1)" optimal
    agree "$(field result value <slurm.gz | tail -n 1)" "$(qgen maxcut -n 60 --density 0.5 | qbnb | field result value)"
}

@test "the shares of a checked proof run as jobs, and their lemmas prove the optimum together" {
    qgen maxcut -n 64 --density 0.5 --seed 3 | qwrite -q --format lp >cut.lp
    cat >p.yaml <<'END'
stages:
  split: {steps: [qread: cut.lp, qbnb: {proof: yes, split: 2, bound: lowrank, no-heuristics: yes}]}
  proving: {from: split, shards: 2, resources: {cpus: 2}, steps: [qbnb]}
  proof: {from: proving, steps: [qmerge, qcheck: {strict: yes}]}
END
    on_slurm p.yaml -j 2 --plain -o proof.qst
    same "$(last by <proof.qst) $(last status <proof.qst) $(last value <proof.qst)" "qmerge optimal 601"
    holds "$(field result status <proof.qst | grep -c 'done') > 0"
    grep -v '^lemma .*matrix' proof.qst >bad
    refuses 1 'the proof fails at node' qcheck bad
}

@test "each stage gets its CPUs, memory, time and partition, and its words stay text" {
    script_of granted 'squeue -h -j "$SLURM_JOB_ID" -o "%j %C %m %l %P"' 'echo "$1"'
    cat >p.yaml <<'END'
resources: {time: 5}
stages:
  small: {steps: [run: [./granted, "it's $HOME; # \"x\""]]}
  large:
    resources: {cpus: 2, memory: 300M, time: "1:30:00", partition: second}
    steps: [run: [./granted, "`id`"]]
END
    cat >expected <<'END'
small 1 100M 5:00 both
it's $HOME; # "x"
large 2 300M 1:30:00 second
`id`
END
    on_slurm p.yaml | diff - expected
    on_slurm p.yaml --dry-run | on_cluster sh -e | diff - expected
    on_slurm p.yaml --emit-makefile -o Makefile
    rm -r cluster
    on_cluster make -s | diff - expected
}

@test "a cancelled job fails the run, and is run again on the next call" {
    make_tally
    make_gate
    cat >p.yaml <<'END'
stages:
  first: {steps: [qgen: random, run: [./tally, first]]}
  held: {from: first, steps: [run: [./tally, held], run: ./gate], output: out.qst}
END
    start_on_slurm p.yaml
    wait_for has_lines 1 waiting
    on_cluster scancel --name held
    status=0
    wait "$!" || status=$?
    cat err
    same "$status" 1
    grep -q '^qpipe: stage held: .*srun ended with status' err
    [ ! -e out.qst ]
    same "$(ran)" "first held"
    touch open
    on_slurm p.yaml
    same "$(ran)" held
    qgen random --plain | cmp - out.qst
}

@test "Ctrl-C or SIGKILL leaves no job running or waiting on the cluster" {
    make_gate
    echo 'stages: {a: {sweep: {k: 1..3}, resources: {cpus: 2}, steps: [run: ./gate]}}' >p.yaml
    for signal in INT KILL; do
        start_on_slurm p.yaml
        wait_for queue_is "a:PENDING a:RUNNING a:RUNNING"
        wait_for has_lines 2 waiting
        kill "-$signal" "$!"
        wait "$!" || true
        wait_for queue_is ""
        same "$(find cluster/jobs -type f ! -name '*.*')" ""
        rm waiting
    done
}

@test "a failing step on a node is named, and so is a request that Slurm refuses" {
    echo 'stages: {a: {steps: [run: [echo, nonsense], qcheck]}}' >p.yaml
    run on_slurm p.yaml
    same "$status" 1
    [[ $output == *'stage a: step 2 (qcheck) failed with status 1'*'qcheck: <stdin>:1:'* ]]
    echo 'stages: {a: {resources: {partition: absent}, steps: [qgen: random]}}' >p.yaml
    run on_slurm p.yaml
    same "$status" 1
    [[ $output == *'nvalid partition'*'stage a: '* ]]
}

@test "a filter runs on a node, between the caller's input and output" {
    echo 'steps: [qtabu-goal, qcheck]' >f.yaml
    qgen random -n 300 | on_slurm f.yaml | cmp - <(qgen random -n 300 | qtabu-goal | qcheck)
    [ -n "$(nodes_of filter)" ]
}

@test "srun's variables neither divert nor alter a stream, nor hide a failure" {
    echo 'stages: {a: {steps: [qgen: random, qcheck], output: a.qst}}' >p.yaml
    echo 'steps: [qcheck]' >f.yaml
    qgen random | qcheck --plain >expected
    script_of prolog 'echo print noise'
    mkdir elsewhere
    export SLURM_LABELIO=1 SLURM_UNBUFFEREDIO=1 SLURM_STDOUTMODE=$PWD/lost SRUN_OUTPUT=$PWD/lost \
        SLURM_STDINMODE=none SRUN_INPUT=none SLURM_STDERRMODE=$PWD/lost SLURM_PROLOG=$PWD/prolog \
        SLURM_EPILOG=$PWD/prolog SLURM_TASK_PROLOG=$PWD/prolog SLURM_NTASKS_PER_NODE=2 \
        SLURM_WORKING_DIR=$PWD/elsewhere SLURM_EXIT_ERROR=0 SLURM_PARTITION=second
    on_slurm p.yaml --dry-run >script.sh
    on_slurm p.yaml --emit-makefile >Makefile
    for way in 'on_slurm p.yaml' 'on_cluster sh -e script.sh' 'on_cluster make -s'; do
        rm -f a.qst
        $way
        cmp a.qst expected
    done
    qgen random | on_slurm f.yaml --plain | cmp - expected
    [ ! -e lost ]
    echo 'steps: [run: [printenv, SLURM_JOB_PARTITION]]' >f.yaml
    same "$(on_slurm f.yaml </dev/null)" second
    SLURM_PARTITION=absent run on_slurm f.yaml </dev/null
    same "$status" 1
}

@test "inside sbatch or salloc, a job is a step if it fits, and otherwise gets what it asks for" {
    script_of granted 'squeue -h -j "$SLURM_JOB_ID" -o "%j %C %m %P"'
    cat >p.yaml <<'END'
stages:
  fits: {resources: {partition: both, memory: 100M}, steps: [run: ./granted]}
  elsewhere: {resources: {partition: second}, steps: [run: ./granted]}
  wide: {resources: {cpus: 2}, steps: [run: ./granted]}
  large: {resources: {memory: 300M}, steps: [run: ./granted]}
END
    printf '%s\n' 'outer 1 200M both' 'elsewhere 1 100M second' 'wide 2 100M both' 'large 1 300M both' >expected
    outer=(--job-name outer --nodelist n1 --mem 200M)
    on_cluster timeout 60 salloc "${outer[@]}" qpipe --executor slurm p.yaml -o got 2>err
    diff got expected
    grep 'inside Slurm job' err
    rm -r .qpipe got
    on_cluster sbatch "${outer[@]}" --wrap 'qpipe --executor slurm p.yaml -o got'
    wait_for test -e got
    diff got expected
    echo 'steps: [run: ./granted]' >f.yaml
    same "$(on_cluster timeout 60 srun "${outer[@]}" qpipe --executor slurm f.yaml </dev/null)" "filter 1 100M both"
}

@test "Slurm takes the same times as qpipe" {
    for time in "${GOOD_TIMES[@]}"; do on_cluster srun --test-only --time "$time" true; done
    for time in "${BAD_TIMES[@]}"; do
        run on_cluster srun --test-only --time "$time" true
        [[ $output == *'Invalid --time'* ]]
    done
}

# Slurm looks at time limits only twice a minute, and then ends a job as scancel does.
@test "prove goes on from its checkpoint after Slurm has ended its job" {
    make_long_proof
    start_on_slurm "${LONG_PROOF[@]}" time=1
    wait_for has_saved_nodes cluster
    on_cluster scancel --name shares
    status=0
    wait "$!" || status=$?
    same "$status" 1
    same "$(find cluster -name 'shares-*' ! -name '*.*')" ""
    on_slurm "${LONG_PROOF[@]}" time=UNLIMITED >/dev/null
    was_resumed cluster
}

@test "a step has time to save its work when Slurm ends its job, which still does not count" {
    # Slurm may signal the sleep first, and the script must not take that for the end of its work.
    script_of slow 'trap "sleep 0.3; echo saved >saved; exit 0" TERM' 'echo >started' 'sleep 60 & wait' 'sleep 5 & wait'
    echo 'stages: {a: {steps: [run: ./slow], output: a.txt}}' >p.yaml
    start_on_slurm p.yaml
    wait_for test -e started
    on_cluster scancel --name a
    status=0
    wait "$!" || status=$?
    same "$status" 1
    wait_for test -e saved
    same "$(find cluster -name 'a-*' ! -name '*.*')" ""
}
