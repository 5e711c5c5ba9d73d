#!/usr/bin/env bats
# Running pipelines: each result is compared with the same tools chained by hand.
# shellcheck disable=SC2016 # ${...} is the pipeline's own
load helpers
load pipeline

write_sweep() {
    make_tally
    printf '3 3\n1 2 1\n2 3 1\n1 3 2\n' >graph.txt
    cat >p.yaml <<'END'
params: {seeds: [1, 2], size: 12}
stages:
  best:
    from: tries
    steps: [qmerge, qcheck, run: [./tally, best]]
    output: out/best.qst.gz
  model:
    steps:
      - qread: {format: maxcut, args: graph.txt}
      - run: [./tally, model]
  tries:
    from: model
    sweep: {seed: "${seeds}"}
    steps:
      - qtabu-goal: {seed: "${seed}"}
      - run: [./tally, "try${seed}"]
  other:
    steps:
      - qgen: {args: random, variables: "${size}"}
      - run: [./tally, other]
      - qhamming
    output: other.qst
END
}

sweep_by_hand() {
    for seed in "$@"; do qread --format maxcut graph.txt | qtabu-goal --seed "$seed"; done |
        qmerge | qcheck --plain
}

@test "a filter gives what the shell pipe gives, from standard input or files" {
    cat >f.yaml <<'END'
params: {seed: 1}
steps:
  - run: [awk, '{ sub(/name=random[^ ]*/, "name=renamed") } 1']
  - qtabu-goal: {seed: "${seed}", count: 3, timings: no}
  - qhamming: [--select, 2]
  - qcheck
END
    qgen random -n 30 -o in.gz
    gzip -dc in.gz | sed 's/name=random[^ ]*/name=renamed/' | qtabu-goal --seed 7 --count 3 |
        qhamming --select 2 | qcheck --plain >expected
    qpipe f.yaml seed=7 <in.gz | gzip -dc | cmp - expected
    qpipe f.yaml seed=7 in.gz --plain -o got
    cmp got expected
    qpipe f.yaml seed=7 --dry-run >pipe.sh
    sh pipe.sh <in.gz | gzip -dc | cmp - expected
    qpipe f.yaml seed=7 --emit-makefile -o f.mk
    make -f f.mk <in.gz | gzip -dc | cmp - expected
    [ ! -e .qpipe ]
}

@test "a filter that starts with its own source does not wait for standard input" {
    tiny | with >tiny.qst
    echo 'steps: [run: [cat, tiny.qst], qbnb]' >f.yaml
    mkfifo silent
    exec 8<>silent
    same "$(timeout 10 qpipe f.yaml <&8 | field result value)" 4
}

@test "a failing step fails a filter by name, and -o keeps the old file" {
    echo 'steps: [qgen: random, run: [sh, -c, "cat; echo broken >&2; exit 3"], qcheck]' >f.yaml
    echo precious >out
    run qpipe f.yaml -o out
    same "$status" 1
    same "$output" "broken
qpipe: step 2 (sh) failed with status 3"
    same "$(cat out)" precious
}

@test "a signal to a filter reaches its steps, which still report" {
    echo 'steps: [qgen: random, qtabu-goal: {moves: 1e14}, qreport]' >f.yaml
    qpipe f.yaml >report &
    # Before the run, qpipe starts the tool once to ask for its options.
    wait_for pgrep -P "$!" -f 'qtabu-goal --moves'
    wait_for is_busy "$(pgrep -P "$!" qtabu-goal)"
    kill -TERM "$!"
    status=0
    wait "$!" || status=$?
    same "$status" 143
    grep -q 'interrupted by qtabu-goal' report
}

@test "a graph gives what the tools give, and a second run does nothing" {
    write_sweep
    qpipe p.yaml -j 2
    same "$(ran)" "best model other try1 try2"
    gzip -dc out/best.qst.gz | cmp - <(sweep_by_hand 1 2)
    qgen random -n 12 | qhamming --plain | cmp - other.qst
    same "$(field result by <.qpipe/p/stages/tries | xargs)" "qtabu-goal qtabu-goal"
    before=$(stat -c %y out/best.qst.gz)
    same "$(qpipe p.yaml 2>&1)" "qpipe: nothing to do; all is up to date"
    same "$(ran)" ""
    same "$(stat -c %y out/best.qst.gz)" "$before"
}

@test "a changed option, input or script reruns only what depends on it" {
    write_sweep
    qpipe p.yaml
    ran
    qpipe p.yaml seeds=1..3
    same "$(ran)" "best try3"
    gzip -dc out/best.qst.gz | cmp - <(sweep_by_hand 1 2 3)
    qpipe p.yaml size=13
    same "$(ran)" "other"
    gzip -dc out/best.qst.gz | cmp - <(sweep_by_hand 1 2)
    # Neither the size nor the time gives this edit away.
    cp -p graph.txt old
    sed -i 's/1 3 2/1 3 9/' graph.txt
    touch -r old graph.txt
    rm other.qst
    qpipe p.yaml
    same "$(ran)" "best model try1 try2"
    same "$(field result value <out/best.qst.gz | tail -n 1)" 10
    same "$(field problem variables <other.qst)" 12
    echo >>tally
    qpipe p.yaml --prune
    same "$(ran)" "best model other try1 try2"
    same "$(find .qpipe -name 'tries-*' ! -name '*.*' | wc -l)" 3
}

@test "another version of a tool reruns only the jobs that use it" {
    write_sweep
    mkdir bin
    cp "$BUILD/bin/qpipe" bin/
    bin/qpipe p.yaml
    ran
    script_of bin/qmerge "exec '$BUILD/bin/qmerge' \"\$@\""
    bin/qpipe p.yaml
    same "$(ran)" "best"
}

@test "a file that a program writes on the side is not taken for its input" {
    echo 'stages: {a: {steps: [qgen: random, run: [tee, -a, copy]], output: a.qst}}' >p.yaml
    qpipe p.yaml
    qpipe p.yaml
    cmp copy a.qst
}

@test "each runs for every file in natural order, with one output for each or for all" {
    mkdir 'in [1]'
    for n in 2 10 9; do qgen random -n "$n" -o "in [1]/m$n.qst.gz"; done
    cat >'in [1]/p.yaml' <<'END'
params: {files: ["m*.gz"]}
stages:
  solved: {each: "${files}", steps: [qbnb], output: "${cwd}/solved/${stem}.qst"}
  sizes:
    each: ${files}
    sweep: {top: [1, 1]}
    steps: [qcheck: "${file}"]
END
    same "$(qpipe 'in [1]/p.yaml' -j 3 | field problem variables | xargs)" "2 2 9 9 10 10"
    qbnb 'in [1]/m9.qst.gz' --plain | cmp - solved/m9.qst
    same "$(qpipe 'in [1]/p.yaml' 'files=in*/m1*,in [1]/m2.qst.gz' | field problem variables | xargs)" "10 10 2 2"
}

@test "shards keep the order, whatever their number and however many problems a step writes" {
    cat >p.yaml <<'END'
params: {shards: 1}
stages:
  models:
    sweep: {n: 20..26}
    steps: [qgen: {args: random, n: "${n}", density: 1}]
  parts: {from: models, shards: "${shards}", steps: [qbnb: {split: 2, enumerate: 4}]}
END
    for n in $(seq 20 26); do qgen random -n "$n" --density 1; done | qbnb --split 2 --enumerate 4 --plain >expected
    same "$(grep -c '^end' expected)" 14
    for shards in 1 3 9; do qpipe p.yaml shards=$shards -j 3 --plain | cmp - expected; done
    qpipe p.yaml shards=9 --dry-run | sh -e | cmp - expected
}

@test "a sweep wider than one command line keeps its order" {
    plain_only
    echo 'stages: {a: {sweep: {i: 1..26, j: 1..20}, steps: [run: [echo, "${i}.${j}"]]}}' >p.yaml
    qpipe p.yaml -j 2 | cmp - <(printf '%s\n' {1..26}.{1..20})
}

@test "from joins text and gzip in order; a stage can be an option's file, or be skipped" {
    qgen random -n 3 --seed 2 --plain -o high.qst
    cat >p.yaml <<'END'
params: {extra: no}
stages:
  a: {steps: [qgen: [random, -n, 3]]}
  b: {steps: [run: [cat, high.qst]]}
  c: {when: "${extra}", steps: [qgen: [random, --variables=5]]}
  d: {unless: "${extra}", steps: [qgen: [random, --variables=6]]}
  joined: {from: [c, d, b, a], steps: [qcheck], output: joined.qst}
  study: {steps: [qdesign: {lower: "${stages.a}", upper: "${stages.b}"}], output: study.qst}
  copy: {steps: [run: [gzip, -dc, "${stages.a}"]], output: copy.qst}
END
    qpipe p.yaml
    same "$(field problem variables <joined.qst | xargs)" "6 3 3"
    qgen random -n 3 --plain | cmp - copy.qst
    qdesign --lower copy.qst --upper high.qst --plain | grep -v ^step | cmp - <(grep -v ^step study.qst)
    cp study.qst before.qst
    qpipe p.yaml --dry-run --work-dir other | sh -e
    cmp study.qst before.qst
    qpipe p.yaml extra=yes
    same "$(field problem variables <joined.qst | xargs)" "5 3 3"
}

@test "paths count from the file, and those on the command line from the current folder" {
    mkdir sub
    qgen random -n 4 -o sub/m.gz
    qgen random -n 5 -o m.gz
    cat >sub/p.yaml <<'END'
params: {model: m.gz, out: r.qst}
stages:
  a: {steps: [qcheck: "${model}"]}
  b: {steps: [run: [cat, "${model}"]]}
  c: {from: [a, b], steps: [qcheck], output: "${out}"}
END
    qpipe sub/p.yaml
    same "$(field problem variables <sub/r.qst | xargs)" "4 4"
    qpipe sub/p.yaml model=m.gz out=r.qst
    same "$(field problem variables <r.qst | xargs)" "5 5"
}

@test "awkward names and values stay text in a run, a dry run and a Makefile" {
    odd=$'a b\'c"d $(touch x) `touch x` ${y} #;%:=,*\\(é\n\t!\\'
    mkdir "$odd"
    qgen random -n 6 -o "$odd/$odd.gz"
    cat >"$odd/p.yaml" <<'END'
params: {model: , note: , out: }
stages:
  a: {steps: [qcheck: "${model}"], output: "${out}"}
  b: {from: a, shards: 2, steps: [qcheck]}
  c: {sweep: {v: ["${note}", "$${HOME} $HOME", "-n )(", ""]}, steps: [run: [printf, "<%s>", "${v}"]]}
  d: {from: b, steps: [run: [grep, -c, ^end]]}
END
    given=("$odd/p.yaml" "model=$odd/$odd.gz" "note=$odd" "out=$odd/$odd.qst" --work-dir "$odd/w")
    printf '<%s><${HOME} $HOME><-n )(><>1\n' "$odd" >expected
    qpipe "${given[@]}" --emit-makefile >Makefile
    qpipe "${given[@]}" --dry-run >script.sh
    for way in 'qpipe "${given[@]}"' 'make -s' 'sh -e script.sh'; do
        rm -rf "$odd/w" "$odd/$odd.qst"
        eval "$way" | cmp - expected
        same "$(field problem variables <"$odd/$odd.qst")" 6
    done
    same "$(find . -name x)" ""
    make -s >/dev/null
    qgen random -n 7 -o "$odd/$odd.gz"
    make -s >/dev/null
    same "$(field problem variables <"$odd/$odd.qst")" 7
}

@test "--dry-run runs nothing, and --emit-makefile runs without qpipe from any folder" {
    write_sweep
    qpipe p.yaml --dry-run >script.sh
    grep -qx 'qread --format maxcut graph.txt --plain | .*/tally model >.*' script.sh
    mkdir elsewhere
    qpipe p.yaml --emit-makefile >elsewhere/Makefile
    same "$(ran)$(ls -d .qpipe out 2>/dev/null || true)" ""
    PATH=/usr/bin:/bin make -C elsewhere -j 2
    same "$(ran)" "best model other try1 try2"
    gzip -dc out/best.qst.gz | cmp - <(sweep_by_hand 1 2)
    make -C elsewhere -q
    touch graph.txt
    make -C elsewhere
    same "$(ran)" "best model try1 try2"
}

@test "a failure anywhere in a chain names the stage and the step, and the next run resumes" {
    make_tally
    script_of flaky '[ -e fixed ] || [ "$1" = 1 ] || { echo "no luck" >&2; exit 4; }' 'cat'
    cat >p.yaml <<'END'
stages:
  a: {steps: [qgen: random, run: [./tally, a]]}
  b:
    from: a
    sweep: {k: [1, 2]}
    steps: [qcheck, run: [./flaky, "${k}"], qhamming, run: [./tally, "b${k}"]]
    output: b.qst
  c: {steps: [qgen: random, run: [./tally, c]], output: c.qst}
END
    run qpipe p.yaml
    same "$status" 1
    same "$output" "qpipe: stage b (k=2): step 2 (./flaky) failed with status 4
qpipe:   no luck
qpipe: stopped with 2 of 5 jobs done; run it again to resume"
    [ ! -e b.qst ]
    [ ! -e c.qst ]
    run qpipe p.yaml --keep-going
    same "$status" 1
    [ -e c.qst ]
    ran
    touch fixed
    qpipe p.yaml
    same "$(ran)" b2
    same "$(grep -c '^end' b.qst)" 2
}

@test "jobs fare alike whether qpipe starts them or Make does" {
    script_of chatty 'seq 25 >&2' 'printf "%1200s" wide >&2' 'exit "$1"'
    script_of dies 'exit 3'
    echo 'echo "no first line, in $PWD"' >bare
    printf '#!/no/such/shell\n' >lost
    chmod +x bare lost
    cat >p.yaml <<'END'
stages:
  talk: {sweep: {status: [0, 5]}, steps: [run: [./chatty, "${status}"]]}
  later: {from: talk, steps: [run: cat]}
  first: {steps: [run: ./dies, qcheck, run: [./chatty, 6]]}
  cut: {steps: [run: "yes", run: "true"]}
  lost: {steps: [run: ./lost]}
  bare: {steps: [run: ./bare, run: [sh, -c, "cat; printenv PWD"]], output: bare.txt}
END
    for flags in '' -j1; do
        rm -rf .qpipe bare.txt
        status=0
        MAKEFLAGS=$flags qpipe p.yaml --keep-going 2>err || status=$?
        same "$status" 1
        same "$(cat bare.txt)" "no first line, in $PWD"$'\n'"$PWD"
        grep -v 'lost:.*\(not found\|interpreter\|No such\|cannot execute\)\|not remade' err >"said$flags"
        find .qpipe -type f | sort >"kept$flags"
    done
    cmp said said-j1
    cmp kept kept-j1
    grep -q 'stage lost: step 1 (./lost) failed with status 12[67]' said
    same "$(grep -c 'failed with status\|cut off' said)" 5
    same "$(grep -c '^qpipe:   7$' said) $(grep -c '^qpipe:   6$' said)" "2 0"
}

@test "a job runs again after one that it reads has, and an output that is gone comes back" {
    make_tally
    cat >p.yaml <<'END'
stages:
  a: {steps: [qgen: random, run: [./tally, a]]}
  b: {from: a, steps: [run: [./tally, b]], output: b.qst}
END
    qpipe p.yaml
    ran
    touch -d '1 hour ago' .qpipe/p/jobs/*
    rm "$(realpath .qpipe/p/stages/a)"
    qpipe p.yaml
    same "$(ran)" "a b"
    mv b.qst before.qst
    same "$(qpipe p.yaml 2>&1)" "qpipe: wrote b.qst"
    cmp b.qst before.qst
}

@test "a step that is cut off by one that stops reading fails its stage" {
    echo 'stages: {a: {steps: [run: [seq, 1000000], run: [head, -n, 1]]}}' >p.yaml
    run qpipe p.yaml
    same "$status" 1
    [[ $output == *'step 1 (seq) was cut off'* ]]
}

write_gated() {
    make_tally
    make_gate
    cat >p.yaml <<'END'
stages:
  a: {steps: [qgen: random, run: [./tally, a]]}
  b: {from: a, sweep: {k: [1, 2]}, steps: [run: [./tally, b], run: ./gate], output: b.qst}
END
}

@test "after SIGINT, SIGTERM or SIGKILL no step runs on, nothing partial counts, and it resumes" {
    write_gated
    for case in "INT 130" "TERM 143" "KILL 137" "all 1"; do
        read -r signal code <<<"$case"
        rm -rf .qpipe waiting open b.qst
        qpipe p.yaml -j 2 3>&- &
        wait_for has_lines 2 waiting
        if [ "$signal" = all ]; then
            kill -KILL -- "-$(pgrep -P "$!")"
        else
            kill "-$signal" "$!"
        fi
        status=0
        wait "$!" || status=$?
        same "$status" "$code"
        while read -r pid; do wait_for is_gone "$pid"; done <waiting
        [ ! -e b.qst ]
        ran
        touch open
        qpipe p.yaml
        same "$(ran)" "b b"
        same "$(qcheck --plain b.qst | grep -c '^end')" 2
        same "$(find .qpipe -name '*.partial')" ""
    done
}

@test "a solver that is interrupted finishes its stream, but the job does not count" {
    echo 'stages: {a: {steps: [qgen: random, qtabu-goal: {moves: 1e14}], output: a.qst}}' >p.yaml
    qpipe p.yaml 2>err 3>&- &
    wait_for pgrep -P "$!" job-guard
    group=$(pgrep -P "$!" job-guard)
    wait_for pgrep -g "$group" qtabu-goal
    wait_for is_busy "$(pgrep -g "$group" qtabu-goal)"
    kill -INT "$!"
    wait "$!" || true
    same "$(cat err)" "qpipe: interrupted with 0 of 2 jobs done; run it again to resume"
    same "$(find .qpipe/p/jobs -type f ! -name '*.log*')" ""
}

@test "a second run in the same work folder waits for the first, and repeats nothing" {
    write_gated
    qpipe p.yaml 3>&- &
    first=$!
    wait_for has_lines 1 waiting
    qpipe p.yaml 2>err 3>&- &
    wait_for grep -q 'waiting for another run' err
    touch open
    wait "$first"
    wait "$!"
    same "$(ran)" "a b b"
    same "$(qcheck --plain b.qst | grep -c '^end')" 2
}

@test "under a parent Make it shares the job slots, and takes on no other flag" {
    make_gate
    echo 'stages: {a: {sweep: {k: 1..5}, steps: [run: ./gate], output: a.txt}}' >p.yaml
    printf 'all:\n\t+qpipe p.yaml\nalone:\n\tqpipe p.yaml\n' >Makefile
    make -n >/dev/null
    make -t >/dev/null
    [ ! -e .qpipe ]
    rm -f all
    make -j 3 WORK=wrong 3>&- &
    wait_for has_lines 3 waiting
    sleep 0.2
    same "$(wc -l <waiting)" 3
    touch open
    wait "$!"
    [ -e a.txt ]
    rm -r .qpipe a.txt
    make -j 3 alone 2>&1 | grep 'start its recipe with +'
    [ -e a.txt ]
}

@test "progress over jobs shows on a terminal only" {
    echo 'stages: {nap: {sweep: {k: [0.01, 0.7]}, steps: [run: [sleep, "${k}"]]}}' >p.yaml
    script -qec 'qpipe p.yaml' /dev/null >screen
    grep -Eq 'qpipe: [0-9.]+ s, 1 of 3 jobs done, 1 running; stage nap \(k=0.7\)' screen
    same "$(qpipe p.yaml --work-dir other 2>&1)" "qpipe: ran 3 of 3 jobs"
}

@test "cpus sets a solver's threads, and changing it reruns nothing" {
    cat >p.yaml <<'END'
params: {cpus: 2}
resources: {cpus: "${cpus}", memory: 1G}
stages: {a: {steps: [qgen: random, qtabu-goal], output: a.qst.gz}}
END
    qpipe p.yaml --dry-run | grep 'qtabu-goal --threads 2 >'
    qpipe p.yaml
    qpipe p.yaml cpus=1 2>&1 | grep 'nothing to do'
}

@test "on a file system without locks, two runs at once each give their own result" {
    echo '#include <errno.h>
int flock(int fd, int how) { errno = ENOSYS; return -1; }' | cc -shared -fPIC -x c - -o no-locks.so
    make_gate
    cat >p.yaml <<'END'
params: {last: }
stages:
  models: {sweep: {n: 4..5}, steps: [qgen: {args: random, n: "${n}"}]}
  held: {from: models, shards: 2, steps: [run: ./gate]}
  count: {from: held, steps: [run: [grep, -c, "${last}"]]}
END
    without_locks=(env "LD_PRELOAD=$PWD/no-locks.so" "ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0")
    "${without_locks[@]}" qpipe p.yaml last=^end >two 2>err 3>&- &
    first=$!
    wait_for has_lines 1 waiting
    "${without_locks[@]}" qpipe p.yaml last=^problem.*variables=5 >one 3>&- &
    wait_for has_lines 2 waiting
    touch open
    wait "$first"
    wait "$!"
    same "$(cat one two | xargs)" "1 2"
    grep 'file system without locks' err
    same "$(find .qpipe -name '*.partial')" ""
    [ -s .qpipe/p/qpipe.mk ]
}
