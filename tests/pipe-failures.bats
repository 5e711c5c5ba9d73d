#!/usr/bin/env bats
# One failure in a pipe makes one message, and every later tool still fails.
load helpers

# fails_once STATUSES PATTERN PIPE: its tools exit so, and print one line, which matches.
fails_once() {
    # shellcheck disable=SC2016 # the inner shell expands it
    bash -c "$3"' >out; echo "${PIPESTATUS[@]}" >statuses' 2>err
    cat err >&2
    same "$(cat statuses)" "$1"
    same "$(wc -l <err)" 1
    grep -Eq "$2" err
    if qcheck out >/dev/null 2>&1; then return 1; fi
}

# A good problem, and then one with a false value.
half_true() {
    tiny | with
    tiny | with 'solution value=5 x=011'
}

@test "only the tool that fails says why: on usage, before any output, and midway" {
    half_true >half.qst
    for form in '' --plain; do
        rest="qtabu-goal --threads 2 $form | qmerge $form | qreport"
        fails_once '2 1 1 1' '^qgen: unknown option --bad' "qgen --bad $form | $rest"
        fails_once '1 1 1 1' '^qread: absent: cannot open' "qread absent $form | $rest"
        fails_once '1 1 1 1' '^qcheck: half.qst:18: ' "qcheck half.qst $form | $rest"
        fails_once '1 1' '^qcheck: half.qst:18: ' "qcheck half.qst $form | qhamming $form"
    done
}

@test "that holds for a model file, for <(...) and for -o, which leaves no file" {
    tiny | with >in.qst
    fails_once '1 1 1' '^qwrite: absent' 'qwrite --format lp absent | qread --format lp | qcheck'
    fails_once '1 1' '^qread: absent' 'qmerge in.qst <(qread absent) | qreport'
    fails_once '1 1' '^qread: absent' 'qread absent | qcheck -o kept'
    [ ! -e kept ]
}

@test "an empty or unfinished input from elsewhere is reported, and so is a stored failure" {
    half_true >half.qst
    fails_once '0 1 1' '^qcheck: <stdin>:1: the stream is empty' 'true | qcheck | qreport'
    fails_once '0 1 1' '^qcheck: <stdin>:4: .* cut short' 'head -n 4 half.qst | qcheck | qreport'
    for form in '' --plain; do
        fails_once '1 0' '^qcheck: half.qst' "qcheck half.qst $form | cat"
        mv out stored
        fails_once '0 1' '^qreport: <stdin>:.* cut short' 'cat stored | qreport'
    done
}

@test "a failure adds no byte to a pipe, and hides no other error" {
    same "$(qread absent 2>/dev/null | wc -c)" 0
    same "$({ qread absent 2>/dev/null || tiny | with; } | qbnb | field result value)" 4
    { qread absent 2>/dev/null || half_true; } | refuses 1 'states the value 5' qcheck
    mkfifo -m 600 named
    cat named >/dev/null &
    if qread absent >named 2>/dev/null; then return 1; fi
    same "$(stat -c %a named)" 600
}

@test "a filter of qpipe passes a failure on, also through a program of the user's" {
    echo 'steps: [qhamming, run: [cat], qcheck]' >middle.yaml
    echo 'steps: [run: [cat], qcheck]' >first.yaml
    half_true >half.qst
    fails_once '1 1 1' '^qread: absent' 'qread absent | qpipe middle.yaml | qreport'
    fails_once '1 1 1' '^qread: absent' 'qread absent | qpipe first.yaml | qreport'
    fails_once '1 1 1' '^qcheck: half.qst:18' 'qcheck half.qst | qpipe middle.yaml | qreport'
    fails_once '1 1' '^qpipe: absent.yaml' 'qpipe absent.yaml | qreport'
    echo 'steps: [qcheck: half.qst, run: [cat], qhamming, qreport]' >own.yaml
    run qpipe own.yaml
    same "$status ${#lines[@]} ${lines[1]}" '1 2 qpipe: step 1 (qcheck) failed with status 1'
    echo 'stages: {a: {steps: [qcheck: half.qst, qhamming, qreport]}}' >graph.yaml
    run qpipe graph.yaml
    same "$status $(grep -c 'failed with' <<<"$output")" '1 1'
}
