#!/usr/bin/env bats
# The command-line contract that all tools share.
load helpers

@test "every tool has help within 80 columns, and a version" {
    for tool in "$BUILD"/bin/*; do
        "$tool" --help >help.txt
        grep -q "^Usage: $(basename "$tool") " help.txt
        same "$(awk 'length > 80' help.txt)" ""
        "$tool" --version | finds -E "^$(basename "$tool") \(qubopipe\) [0-9.]+$"
    done
}

@test "bad usage has status 2 and says what is wrong" {
    refuses 2 'unknown option --cuont; did you mean --count' qtabu-goal --cuont 3
    refuses 2 'count takes a whole number from 1' qtabu-goal --count 0
    refuses 2 'count takes a whole number' qtabu-goal --count 1.5
    refuses 2 'seed needs a value' qtabu-goal --seed
    refuses 2 'plain takes no value' qcheck --plain=yes
    refuses 2 'time-limit.*not a finite number' qtabu-goal --time-limit nan
    refuses 2 'unknown option --seed' qcheck --seed 1
    refuses 2 'method takes auto or basic' qtabu-goal --method best
    tiny | with >in.qst
    refuses 2 'QUBOPIPE_SIMD: expected portable' env QUBOPIPE_SIMD=mmx qtabu-goal in.qst
}

@test "output is gzip unless --plain, and both are read" {
    tiny | with | qcheck >packed
    gzip -t packed
    tiny | with | qcheck --plain >plain
    same "$(head -n 1 plain)" "qst 1"
    agree "$(qhamming --plain packed)" "$(qhamming --plain <plain)"
}

@test "files, standard input and concatenated streams are read in order" {
    for n in 1 2 3 4; do qgen random -n "$n" -o "$n.gz"; done
    same "$(cat 2.gz 3.gz | qcheck 1.gz - -- 4.gz | field problem variables | xargs)" "1 2 3 4"
}

@test "a missing file or a folder is named" {
    refuses 1 '^qcheck: absent.qst: cannot open: No such file' qcheck absent.qst
    mkdir folder
    refuses 1 '^qread: folder: cannot read: Is a directory' qread folder
}

@test "-o leaves the old file alone on failure, and nothing beside it" {
    mkdir out
    echo precious >out/result
    { tiny | with && tiny; } >cut.qst
    refuses 1 'cut short' qcheck cut.qst -o out/result
    same "$(cat out/result)" precious
    same "$(ls -A out)" result
}

@test "-o can replace its own input, and keeps the mode and a link" {
    tiny | with >real.qst
    chmod 640 real.qst
    ln -s real.qst link.qst
    qtabu-goal link.qst -o link.qst
    [ -L link.qst ]
    same "$(field result value <real.qst)" 4
    same "$(stat -c %a real.qst)" 640
}

@test "-o writes into a named pipe and does not replace it" {
    mkfifo pipe
    qgen random -n 7 -o pipe &
    same "$(field problem variables <pipe)" 7
    [ -p pipe ]
}

@test "a full disk and a missing folder are errors" {
    refuses 1 'cannot write: No space left' bash -c 'qgen random >/dev/full'
    refuses 1 'cannot write: No space left' bash -c 'qgen random | qreport >/dev/full'
    refuses 1 'no/such: cannot write' qgen random -o no/such
    mkdir out
    refuses 1 'cannot write: File too large' bash -c 'ulimit -f 1; qgen random -n 500 -o out/big'
    same "$(ls -A out)" ""
}

@test "a closed pipe ends a tool quietly, even if SIGPIPE is ignored" {
    bash -c "trap '' PIPE; qgen random -n 2000 --plain 2>err | head -n 1" >out
    same "$(cat out err)" "qst 1"
}

@test "a failure after a complete problem still leaves an incomplete stream" {
    { tiny | with && tiny | with 'solution value=5 x=011'; } >in.qst
    refuses 1 'in.qst:18: the solution states the value 5' qcheck in.qst
    refuses 1 'in.qst:18' qcheck --plain in.qst
    same "$(grep -c '^end' refused.out)" 1
}

@test "a tool passes each problem on before the next one arrives" {
    mkfifo in
    qcheck -o /dev/stdout in | qhamming --plain >out &
    exec 8>in
    tiny | with >&8
    wait_for grep -q '^end' out
    exec 8>&-
    wait "$!"
}

@test "the step record holds the options that matter, defaults included, and reruns the step" {
    qgen random -n 40 -o in.gz
    qtabu-goal in.gz --threads 2 --count 3 --seed 5 --plain >first
    step=$(grep '^step tool=qtabu-goal' first | cut -d ' ' -f 4-)
    same "$step" "count=3 min-distance=1 moves=auto method=auto tenure=auto seed=5"
    read -ra options <<<"--${step// / --}"
    qtabu-goal in.gz "${options[@]}" --plain | cmp - first
}

@test "clock readings enter a stream only on request" {
    tiny | with >in.qst
    qtabu-goal in.qst >untimed
    same "$(field result seconds <untimed)" ""
    holds "$(qtabu-goal in.qst --timings | field result seconds) >= 0"
    holds "$(qtabu-goal in.qst --time-limit 5 | field result seconds) >= 0"
}

@test "a signal makes a solver finish the stream with its best so far" {
    qgen maxcut -n 2000 --density 0.005 -o sparse.gz
    qgen random -n 300 -o dense.gz
    for case in "INT 130 sparse.gz dense.gz" "TERM 143 dense.gz sparse.gz"; do
        read -r signal code first second <<<"$case"
        qtabu-goal --moves 1e14 "$first" "$second" -o out.gz &
        wait_for is_busy "$!"
        kill "-$signal" "$!"
        status=0
        wait "$!" || status=$?
        same "$status" "$code"
        same "$(qcheck out.gz | field result status | xargs)" "interrupted interrupted"
        holds "$(field result value <out.gz | head -n 1) > 5000"
    done
}

@test "Ctrl-C on a whole pipe still prints a report" {
    qgen random -n 300 -o in.gz
    mkfifo a b
    qreport a >report &
    reporter=$!
    qcheck b >a &
    checker=$!
    qtabu-goal --target 1e5 --count 1000000 --moves 1e14 in.gz >b &
    wait_for is_busy "$!"
    kill -INT "$reporter" "$checker" "$!"
    status=0
    wait "$reporter" || status=$?
    same "$status" 130
    grep -q 'interrupted by qtabu-goal' report
}

@test "a second signal ends a tool at once and leaves no file" {
    mkdir out
    mkfifo in
    qcheck in -o out/result &
    wait_for bash -c "ls -l /proc/$!/fd | grep -q /out/"
    kill -TERM "$!"
    sleep 0.4
    kill -TERM "$!"
    status=0
    wait "$!" || status=$?
    same "$status" 143
    same "$(ls -A out)" ""
}

@test "on a terminal, a tool prints its usage instead of waiting, and writes plain text" {
    status=0
    script -qec qhamming /dev/null >screen || status=$?
    same "$status" 2
    grep -q '^Usage: qhamming' screen
    script -qec 'qgen random -n 2' /dev/null >screen
    grep -q '^qst 1' screen
}

@test "progress shows on a terminal only, and not with --quiet" {
    qgen random -n 300 -o in.gz
    script -qec 'qtabu-goal in.gz --time-limit 1 -o out' /dev/null >screen
    grep -Eq 'qtabu-goal: [0-9.]+ s, best [0-9]+' screen
    script -qec 'qtabu-goal in.gz --time-limit 0.6 -o out --quiet' /dev/null >screen
    qtabu-goal in.gz --time-limit 0.6 -o out 2>>screen
    same "$(cat screen)" ""
}
